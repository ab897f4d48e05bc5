//! The lines on which a file defines its rules and names its start rules, so that errors about them get a line.

use rustc_hash::FxHashSet;

use super::model::{Item, Model, Term};
use crate::import::{Place, Unreadable};
use crate::text::code;

#[derive(Default)]
pub struct Outline {
    pub heads: Vec<Mention>,
    /// The first is the start symbol.
    pub starts: Vec<Mention>,
}

pub struct Mention {
    pub name: String,
    pub place: Place,
}

impl Mention {
    pub fn new(name: &str, place: Place) -> Mention {
        Mention { name: name.to_owned(), place }
    }

    fn error(&self, fault: &str) -> Unreadable {
        Unreadable { place: Some(self.place), message: format!("{} {fault}", code(&self.name)) }
    }
}

impl Outline {
    /// No token may have a rule, and each entry point must have one.
    pub fn check(&self, model: &Model) -> Result<(), Unreadable> {
        let terminals = model.items.iter().flat_map(|item| match item {
            Item::Token(token) => std::slice::from_ref(&token.terminal),
            Item::Precedence(level) => &level.terminals,
            _ => &[],
        });
        let tokens: FxHashSet<&str> = terminals.filter_map(Term::name).collect();
        if let Some(head) = self.heads.iter().find(|head| tokens.contains(head.name.as_str())) {
            return Err(head.error("is declared as a token, and so cannot have a rule"));
        }
        let heads: FxHashSet<&str> = self.heads.iter().map(|head| head.name.as_str()).collect();
        match self.starts.iter().find(|start| !heads.contains(start.name.as_str())) {
            Some(start) => Err(start.error("is named as a start, but has no rule")),
            None => Ok(()),
        }
    }

    pub fn start_names(&self) -> Vec<String> {
        self.starts.iter().map(|start| start.name.clone()).collect()
    }
}
