//! Makes terminals of texts that match in any letter case, in a grammar that may also have them in one exact case.
//!
//! Terminals must not overlap. So beside an exact text, the caseless one is a choice of that and of a token for the
//! other spellings:
//!
//! ```text
//! a = "ab" "1" / %s"ab" "2"          a ::= ('ab' | ab_any_case) '1' | 'ab' '2'
//!                                    %token ab_any_case /(?i)ab/
//! ```

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::model::{Item, Model, Term, fresh_name};
use super::pattern::Pattern;
use super::spelling::declare_first;
use crate::parse::{Repeat, is_word_char};

/// A name that starts with this stands for a caseless text until all texts are known. No format has it in a name.
const PLACEHOLDER: char = '\u{1}';

#[derive(Default)]
pub struct CaselessTexts {
    /// How each was first spelt, by its lower case.
    spellings: IndexMap<String, String>,
}

impl CaselessTexts {
    pub fn term(&mut self, text: &str) -> Term {
        if text.to_lowercase() == text.to_uppercase() {
            return Term::Literal(text.to_owned());
        }
        let entry = self.spellings.entry(text.to_lowercase());
        let placeholder = Term::Name(format!("{PLACEHOLDER}{}", entry.index()));
        entry.or_insert_with(|| text.to_owned());
        placeholder
    }

    /// Replaces the placeholders, and declares what takes their place.
    pub fn finish(self, model: &mut Model) {
        let mut exact: FxHashMap<String, IndexSet<Term>> = FxHashMap::default();
        for term in model.uses() {
            if let Term::Literal(text) = term {
                exact.entry(text.to_lowercase()).or_default().insert(term.clone());
            }
        }
        let (mut taken, mut terms, mut declarations) = (model.taken_names(), Vec::new(), Vec::new());
        for (lower, text) in self.spellings {
            let Some(spellings) = exact.remove(&lower) else {
                model.caseless.insert(text.clone());
                terms.push(Term::Literal(text));
                continue;
            };
            let stem = if text.chars().all(is_word_char) { &text } else { "text" };
            let token = Term::Name(fresh_name(&format!("{stem}_any_case"), &mut taken));
            declarations.push(Item::token(token.clone(), Some(Pattern::text(&text).caseless().to_string())));
            terms
                .push(Term::Group(Repeat::Once, spellings.into_iter().chain([token]).map(|term| vec![term]).collect()));
        }
        model.change_symbols(|term| {
            if let Some(index) = term.name().and_then(|name| name.strip_prefix(PLACEHOLDER)?.parse::<usize>().ok()) {
                term.clone_from(&terms[index]);
            }
        });
        declare_first(model, declarations);
    }
}
