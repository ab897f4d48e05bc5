//! All that a lexer is built from: its literals and patterns, each with its modes and its action.
//!
//! It has no spans, so most edits to a grammar leave it equal.

use super::closer::Closer;
use super::recovery;
use super::tokens::LexError;
use super::written::Written;
use crate::grammar::{END, Grammar, Indent, LexerLine, MAIN_MODE, Symbol, TokenId};

/// What is skipped in a file with no `%skip`, and what no list of comments has.
pub(super) const SPACE: &str = r"[\s\u{200b}\u{2060}\u{feff}]";

/// What becomes of text that is matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    Token(TokenId),
    /// Skipped text that is only white space. The automaton tells it from a comment, so no entry has this outcome.
    Space,
    Comment,
    Error(LexError),
}

impl Outcome {
    pub fn token(self) -> Option<TokenId> {
        match self {
            Outcome::Token(token) => Some(token),
            _ => None,
        }
    }
}

/// What the lexer does after a match, in this order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    /// The match is only an opener, and the text runs on to this.
    pub closer: Option<Box<Closer>>,
    pub outcome: Outcome,
    pub pops: bool,
    pub pushes: Option<usize>,
}

impl Action {
    pub fn plain(outcome: Outcome) -> Action {
        Action { closer: None, outcome, pops: false, pushes: None }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Entry {
    /// A literal, or a pattern without its slashes.
    pub text: Box<str>,
    pub action: Action,
    /// Empty for the main mode alone, which is by far the commonest.
    modes: Vec<usize>,
    pub ignores_case: bool,
}

impl Entry {
    fn new(text: &str, outcome: Outcome, line: Option<&LexerLine>) -> Entry {
        let mut entry = Entry::in_modes(text, outcome, Vec::new());
        if let Some(line) = line {
            (entry.modes, entry.action.pops, entry.action.pushes) = (line.modes.clone(), line.pops, line.pushes);
        }
        entry
    }

    pub fn in_modes(text: &str, outcome: Outcome, modes: Vec<usize>) -> Entry {
        Entry { text: text.into(), action: Action::plain(outcome), modes, ignores_case: false }
    }

    pub fn modes(&self) -> &[usize] {
        if self.modes.is_empty() { &[MAIN_MODE] } else { &self.modes }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Lexicon {
    /// In the order that breaks ties: the literals, the grammar's patterns, and then patterns of our own.
    pub entries: Vec<Entry>,
    literal_count: usize,
    pattern_count: usize,
    /// The mode after those of the grammar, which is tried where nothing else matches.
    pub recovery_mode: usize,
    /// The grammar has a `%skip` or a `%mode`. Without one, white space is skipped by an entry after all the others.
    pub is_whole: bool,
    pub indent: Option<Indent>,
}

impl Lexicon {
    pub fn new(grammar: &Grammar, written: &[Written]) -> Lexicon {
        let (directives, mut entries) = (grammar.lexer_directives(), literals(grammar));
        let literal_count = entries.len();
        for pattern in written {
            let mut entry = Entry::new(pattern.text(grammar), pattern.outcome, directives.line_at(pattern.span));
            entry.action.closer = pattern.parsed.closer.clone().map(Box::new);
            entries.push(entry);
        }
        let mut lexicon = Lexicon {
            entries,
            literal_count,
            pattern_count: written.len(),
            recovery_mode: directives.mode_count(),
            is_whole: grammar.has_whole_lexer(),
            indent: directives.indent.clone(),
        };
        if lexicon.indent.is_some() && lexicon.is_whole {
            lexicon.entries.push(Entry::new(r"[\r\n]", Outcome::Comment, None));
        }
        let error_entries = recovery::entries(grammar, &lexicon, written);
        lexicon.entries.extend(error_entries);
        if !lexicon.is_whole {
            lexicon.entries.push(Entry::new(SPACE, Outcome::Comment, None));
        }
        lexicon
    }

    pub fn literals(&self) -> &[Entry] {
        &self.entries[..self.literal_count]
    }

    /// Those that the grammar writes.
    pub fn patterns(&self) -> &[Entry] {
        &self.entries[self.literal_count..][..self.pattern_count]
    }

    /// The index among the patterns of the entry with this number.
    pub fn pattern_index(&self, entry: u32) -> Option<usize> {
        (entry as usize).checked_sub(self.literal_count).filter(|&index| index < self.pattern_count)
    }
}

/// In a file with no `%skip`, a token also matches its own name, so that samples can be written with names.
fn literals(grammar: &Grammar) -> Vec<Entry> {
    let (is_whole, directives) = (grammar.has_whole_lexer(), grammar.lexer_directives());
    let mut literals = Vec::with_capacity(grammar.cfg().token_count());
    for token in grammar.cfg().tokens().filter(|&token| token != END && !directives.is_made_by_indent(token)) {
        let (terminal, outcome, first) = (grammar.terminal(token), Outcome::Token(token), literals.len());
        if !is_whole || terminal.pattern.is_none() {
            literals
                .extend(directives.lines_of_literal(token).map(|line| Entry::new(&terminal.text, outcome, Some(line))));
            if literals.len() == first {
                literals.push(Entry::new(&terminal.text, outcome, None));
            }
        }
        let name = grammar.name(Symbol::Token(token));
        if !is_whole && *name != *terminal.text {
            literals.push(Entry::new(&name, outcome, None));
        }
        for literal in &mut literals[first..] {
            literal.ignores_case = directives.ignores_case(token);
        }
    }
    literals
}
