//! Renames the symbols that an `.ll1` file would misread, or would confuse with another symbol.
//!
//! ```text
//! a.b                        a_b         a name has only letters, digits, `_` and inner `-`
//! '\n'                       NEWLINE     quotes have no escapes, so a pattern matches it
//! 'ID', beside a token ID    ID_WORD     `'ID'` and `ID` would be one terminal
//! ```

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::model::{Item, Model, Term, fresh_name};
use super::pattern::Pattern;
use crate::import::Remark;
use crate::parse::is_word_char;
use crate::parse::spelling::{is_epsilon_letter, is_space};
use crate::text::code;

pub fn respell(model: &mut Model) {
    respell_names(model);
    name_literals(model);
}

/// The literal in quotes, if quotes can hold it.
pub fn quotation(text: &str) -> Option<String> {
    let is_invisible = |c: char| c.is_control() || (is_space(c) && c != ' ');
    if text.contains(is_invisible) || !is_nfc(text) || matches!(text, "" | "\\\\" | "\\'" | "\\\"") {
        return None;
    }
    if text == "\\" {
        return Some("'\\\\'".to_owned());
    }
    let mark = ['\'', '"'].into_iter().find(|&mark| !text.contains(mark))?;
    Some(format!("{mark}{text}{mark}"))
}

fn respell_names(model: &mut Model) {
    let mut taken = model.names();
    let mut odd: Vec<String> = taken.iter().filter(|name| as_word(name) != **name).cloned().collect();
    odd.sort_unstable();
    let mut renamed = FxHashMap::default();
    for name in odd {
        let word = fresh_name(&as_word(&name), &mut taken);
        model.remarks.push(Remark::general(format!("{} is renamed {}", code(&name), code(&word))));
        renamed.insert(name, word);
    }
    let rename = |name: &mut String| {
        if let Some(word) = renamed.get(name) {
            name.clone_from(word);
        }
    };
    for start in &mut model.starts {
        rename(start);
    }
    for rule in model.rules_mut() {
        rename(&mut rule.name);
    }
    model.change_symbols(|term| {
        if let Term::Name(name) = term {
            rename(name);
        }
    });
}

fn as_word(name: &str) -> String {
    let characters: Vec<char> = name.nfc().collect();
    let is_letter = |at: usize| characters.get(at).copied().is_some_and(is_word_char);
    let is_inner_hyphen = |at: usize| characters[at] == '-' && at > 0 && is_letter(at - 1) && is_letter(at + 1);
    let spell = |at: usize| if is_letter(at) || is_inner_hyphen(at) { characters[at] } else { '_' };
    let word: String = (0..characters.len()).map(spell).collect();
    if word.is_empty() || is_epsilon_letter(&word) { word + "_" } else { word }
}

/// Turns each literal that cannot stand in quotes into a token with a pattern.
fn name_literals(model: &mut Model) {
    let names = model.names();
    let heads: FxHashSet<&str> = model.rules().map(|rule| rule.name.as_str()).collect();
    let mut unquotable: IndexMap<String, String> = IndexMap::new();
    for term in model.uses().into_iter().chain(model.tokens().map(|token| &token.terminal)) {
        let Term::Literal(text) = term else { continue };
        let is_token_name = names.contains(text) && !heads.contains(text.as_str());
        if is_token_name || quotation(text).is_none() {
            unquotable.insert(text.clone(), String::new());
        }
    }
    let mut taken = model.taken_names();
    for (text, name) in &mut unquotable {
        *name = fresh_name(&name_for(text), &mut taken);
    }

    let with_pattern = model.tokens().filter(|token| token.pattern.is_some());
    let has_pattern: FxHashSet<&str> = with_pattern.filter_map(|token| token.terminal.literal()).collect();
    let declarations: Vec<Item> = unquotable
        .iter()
        .filter(|(text, _)| !has_pattern.contains(text.as_str()))
        .map(|(text, name)| {
            let pattern =
                if model.caseless.contains(text) { Pattern::text(text).caseless() } else { Pattern::text(text) };
            Item::token(Term::Name(name.clone()), Some(pattern.to_string()))
        })
        .collect();
    model.change_symbols(|term| {
        if let Some(name) = term.literal().and_then(|text| unquotable.get(text)) {
            *term = Term::Name(name.clone());
        }
    });
    declare_first(model, declarations);
}

/// Puts `declarations` in the main mode and before all other patterns, where they win a tie as a literal does.
pub fn declare_first(model: &mut Model, declarations: Vec<Item>) {
    if declarations.is_empty() {
        return;
    }
    let first = model.items.iter().position(|item| matches!(item, Item::Token(_) | Item::Skip(_) | Item::Mode(_)));
    let mut at = first.unwrap_or(model.items.len());
    while first.is_some() && at > 0 && matches!(model.items[at - 1], Item::Comment(_)) {
        at -= 1;
    }
    model.items.splice(at..at, [Item::Gap].into_iter().chain(declarations).chain([Item::Gap]));
}

fn name_for(text: &str) -> String {
    if text.chars().all(is_word_char) {
        return as_word(text) + "_WORD";
    }
    let word_for = |c: char| match c {
        '\n' => "NEWLINE".to_owned(),
        '\r' => "RETURN".to_owned(),
        '\t' => "TAB".to_owned(),
        ' ' => "SPACE".to_owned(),
        '\\' => "BACKSLASH".to_owned(),
        '\'' => "APOSTROPHE".to_owned(),
        '"' => "QUOTE".to_owned(),
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ => format!("U{:04X}", u32::from(c)),
    };
    text.chars().map(word_for).collect::<Vec<_>>().join("_")
}
