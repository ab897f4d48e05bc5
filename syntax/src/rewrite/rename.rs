//! Renames a symbol, unless the file would then read differently.

use super::has_same_annotations;
use crate::grammar::{END, Grammar, Symbol, quoted, spelled_name};
use crate::parse::spelling::closing_quotes;
use crate::text::{Edit, Span, code};

/// The error says why the name is refused.
pub fn rename(grammar: &Grammar, symbol: Symbol, name: &str) -> Result<Vec<Edit>, String> {
    let (text, name) = (grammar.text(), name.trim());
    let is_quoted = |text: &str| text.chars().next().and_then(closing_quotes).is_some();
    if symbol == Symbol::Token(END) {
        return Err("the end marker cannot be renamed".to_owned());
    }
    let is_angled = symbol.rule().is_some() && grammar.name(symbol).starts_with('<');
    let name = if is_angled && !name.starts_with('<') { format!("<{name}>") } else { name.to_owned() };
    let key = spelled_name(&name);
    let rule = grammar.find_rule(&key).map(Symbol::Rule).filter(|_| !is_quoted(&name));
    match rule.or(grammar.find_token(&key).map(Symbol::Token)).filter(|&other| other != symbol) {
        Some(Symbol::Rule(_)) => return Err(format!("{} is already the name of a rule", code(&key))),
        Some(Symbol::Token(_)) => return Err(format!("{} is already a terminal", code(&key))),
        None if key.is_empty() => return Err("the new name is empty".to_owned()),
        None if symbol.rule().is_none()
            && grammar.find_token(&key).is_none()
            && grammar.level_named(&key).is_some() =>
        {
            return Err(format!("{} is already the name of a level of precedence", code(&key)));
        }
        None => {}
    }
    let mut spans: Vec<Span> =
        grammar.occurrences().filter(|(_, other)| *other == symbol).map(|(span, _)| span).collect();
    if let Symbol::Token(token) = symbol {
        let after_prec = grammar.cfg().productions().filter_map(|production| grammar.prec_name(production));
        spans.extend(after_prec.filter(|span| spelled_name(span.of(text)) == *grammar.terminal(token).text));
    }
    spans.sort_unstable();
    spans.dedup();
    let spelling = |span: Span| match span.of(text).chars().next() {
        Some(mark @ ('\'' | '"')) if !is_quoted(&name) => quoted(&name, mark),
        _ => name.clone(),
    };
    let edits: Vec<Edit> = spans.into_iter().map(|span| Edit::replace(span, spelling(span))).collect();
    let renamed = Grammar::parse(Edit::apply(text, &edits));
    // Ids follow the order of appearance, so an equal grammar has equal ids.
    let has_name = || match symbol {
        Symbol::Rule(rule) => renamed.rule_name(rule) == key,
        Symbol::Token(token) => *renamed.terminal(token).text == *key,
    };
    let notation = grammar.tree().notation();
    if renamed.cfg() == grammar.cfg()
        && has_name()
        && has_same_annotations(grammar, &renamed)
        && renamed.syntax_error_count() <= grammar.syntax_error_count()
        && renamed.tree().notation().to_string() == notation.to_string()
    {
        Ok(edits)
    } else {
        Err(format!("{} would change how the file is read: it is not one name in {notation}", code(&name)))
    }
}
