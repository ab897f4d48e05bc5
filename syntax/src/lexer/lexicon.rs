//! All that a lexer is built from. It has no spans, so most edits to a grammar leave it equal.

use crate::grammar::{END, Grammar, Symbol, TokenId};
use crate::text::Span;

/// What becomes of text that is matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Token(TokenId),
    /// A token that no rule uses, such as a reserved word.
    Unused,
    Skip,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Entry {
    /// A literal, or a pattern without its slashes.
    pub text: Box<str>,
    pub outcome: Outcome,
}

/// The entries are numbered in the order that breaks ties: the literals, and then the patterns.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Lexicon {
    pub literals: Vec<Entry>,
    pub patterns: Vec<Entry>,
    /// The grammar has a `%skip`. Without one, white space is skipped by an entry after all the others.
    pub is_whole: bool,
}

/// Where a pattern of the lexicon was written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Written {
    /// With its slashes.
    pub span: Span,
    /// None for `%skip`.
    pub name: Option<Span>,
    pub outcome: Outcome,
}

/// The patterns that take part, in the order of the file. Without `%skip` that is the last one of each used token.
pub(super) fn written_patterns(grammar: &Grammar) -> Vec<Written> {
    let mut written = Vec::new();
    for pattern in grammar.patterns() {
        let is_last = pattern.token.is_some_and(|token| grammar.terminal(token).pattern == Some(pattern.span));
        if is_last || grammar.has_whole_lexer() {
            let outcome = pattern.token.map_or(Outcome::Unused, Outcome::Token);
            written.push(Written { span: pattern.span, name: Some(pattern.name), outcome });
        }
    }
    written.extend(grammar.skips().iter().map(|&span| Written { span, name: None, outcome: Outcome::Skip }));
    written.sort_unstable_by_key(|pattern| pattern.span);
    written
}

impl Lexicon {
    pub fn new(grammar: &Grammar, written: &[Written]) -> Lexicon {
        let is_whole = grammar.has_whole_lexer();
        let mut literals = Vec::with_capacity(grammar.cfg().token_count());
        for token in grammar.cfg().tokens().filter(|&token| token != END) {
            let (terminal, outcome) = (grammar.terminal(token), Outcome::Token(token));
            if !is_whole || terminal.pattern.is_none() {
                literals.push(Entry { text: terminal.text.clone(), outcome });
            }
            let name = grammar.name(Symbol::Token(token));
            if !is_whole && *name != *terminal.text {
                literals.push(Entry { text: name.into(), outcome });
            }
        }
        let entry = |pattern: &Written| {
            let slashed = pattern.span.of(grammar.text());
            Entry { text: slashed[1..slashed.len() - 1].into(), outcome: pattern.outcome }
        };
        Lexicon { literals, patterns: written.iter().map(entry).collect(), is_whole }
    }

    /// The index among the patterns of the entry with this number.
    pub fn pattern_index(&self, entry: u32) -> Option<usize> {
        (entry as usize).checked_sub(self.literals.len()).filter(|&index| index < self.patterns.len())
    }

    /// The outcome of each entry, by its number.
    pub fn outcomes(&self) -> Vec<Outcome> {
        let declared = self.literals.iter().chain(&self.patterns).map(|entry| entry.outcome);
        declared.chain((!self.is_whole).then_some(Outcome::Skip)).collect()
    }
}
