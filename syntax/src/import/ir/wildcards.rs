//! Expands a token wildcard, such as ANTLR's `.` and `~X` or Coco/R's `ANY`, into a choice of the tokens it matches.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::model::{Comment, Item, Rule, Term, fresh_name};
use super::print::term_text;
use crate::parse::Repeat;

/// A list of more tokens than this gets a rule of its own.
const INLINE_LIST: usize = 4;

pub struct Wildcards {
    tokens: Vec<Term>,
    taken_names: FxHashSet<String>,
    /// The name of the rule for each list of exceptions.
    names: IndexMap<Vec<Term>, String>,
    new_rules: Vec<Item>,
}

impl Wildcards {
    pub fn new(tokens: Vec<Term>, taken_names: FxHashSet<String>) -> Wildcards {
        Wildcards { tokens, taken_names, names: IndexMap::new(), new_rules: Vec::new() }
    }

    /// None if no token is left.
    pub fn all_but(&mut self, excluded: &[&Term]) -> Option<Term> {
        let excluded: FxHashSet<&Term> = excluded.iter().copied().collect();
        let (exceptions, others): (Vec<Term>, Vec<Term>) =
            self.tokens.iter().cloned().partition(|token| excluded.contains(token));
        let alternatives: Vec<Vec<Term>> = others.into_iter().map(|token| vec![token]).collect();
        if alternatives.len() <= INLINE_LIST {
            return (!alternatives.is_empty()).then_some(Term::Group(Repeat::Once, alternatives));
        }
        if let Some(name) = self.names.get(&exceptions) {
            return Some(Term::Name(name.clone()));
        }
        let (name, comment) = match exceptions.iter().map(term_text).collect::<Vec<_>>().join(" ") {
            list if list.is_empty() => ("any_token", "Every token.".to_owned()),
            list => ("other_token", format!("Every token but {list}.")),
        };
        let name = fresh_name(name, &mut self.taken_names);
        let rule = Item::Rule(Rule::new(name.as_str(), alternatives));
        self.new_rules.extend([Item::Gap, Item::Comment(Comment::Text(comment)), rule, Item::Gap]);
        self.names.insert(exceptions, name.clone());
        Some(Term::Name(name))
    }

    /// The rules that were made since the last call.
    pub fn take_rules(&mut self) -> Vec<Item> {
        std::mem::take(&mut self.new_rules)
    }
}
