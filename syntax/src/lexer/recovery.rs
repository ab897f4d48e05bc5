//! The entries that match mistakes, so that one slip gives one error and no lexer needs code of its own for that.
//!
//! Most are in the recovery mode, which is tried only where nothing else matches. There `"abc` is one unclosed string,
//! and not a stray quote before a name.

use super::adjacency::Adjacency;
use super::lexicon::{Entry, Lexicon, Outcome};
use super::shape::QUOTES;
use super::tokens::LexError;
use super::written::Written;
use crate::grammar::Grammar;

/// A word, or else one character.
const UNKNOWN: &str = r"[0-9A-Z_a-z[^\x00-\x7f]]+|(?s:.)";

/// Students end their input with the end marker, as textbooks do.
const END_MARKER: &str = r"\$\s*(?!(?s:.))";

/// The kinds of block comment that are told to be unclosed. Each takes a search of the grammar.
const BLOCK_OPENERS: usize = 8;

pub(super) fn entries(grammar: &Grammar, lexicon: &Lexicon, written: &[Written]) -> Vec<Entry> {
    let mut entries = unclosed_comments(grammar, lexicon, written);
    let mut add = |text: &str, outcome| entries.push(Entry::in_modes(text, outcome, vec![lexicon.recovery_mode]));
    if !lexicon.is_whole {
        add(END_MARKER, Outcome::Comment);
    }
    for quote in QUOTES {
        if written.iter().any(|pattern| pattern.parsed.shape.quotes.contains(&quote)) {
            let open = format!(r"{quote}([^{quote}\\\r\n]|\\[^\r\n])*");
            add(&format!("{open}{quote}"), Outcome::Error(LexError::BadString));
            add(&format!(r"{open}\\?"), Outcome::Error(LexError::UnclosedString));
        }
    }
    add(UNKNOWN, Outcome::Error(LexError::Unknown));
    entries
}

/// An entry for the opener of each block comment, which is the longest match only if the comment does not end.
fn unclosed_comments(grammar: &Grammar, lexicon: &Lexicon, written: &[Written]) -> Vec<Entry> {
    let comments = written.iter().zip(lexicon.patterns()).filter(|(pattern, _)| pattern.outcome == Outcome::Comment);
    let openers = comments
        .flat_map(|(pattern, entry)| pattern.parsed.shape.block_openers.iter().map(move |opener| (opener, entry)));
    let (mut entries, mut adjacency) = (Vec::new(), None);
    for (opener, entry) in openers.take(BLOCK_OPENERS) {
        if !may_be_tokens(opener, grammar, lexicon, written, &mut adjacency) {
            let outcome = Outcome::Error(LexError::UnclosedComment);
            entries.push(Entry::in_modes(&regex_syntax::escape(opener), outcome, entry.modes().to_vec()));
        }
    }
    entries
}

/// Whether a sentence might hold the opener as something else, as C's `a /*p` would if comments did not win. Such an
/// opener is no error. The answer errs towards yes.
fn may_be_tokens<'a>(
    opener: &str,
    grammar: &'a Grammar,
    lexicon: &Lexicon,
    written: &[Written],
    adjacency: &mut Option<Adjacency<'a>>,
) -> bool {
    let Some(first) = opener.chars().next() else { return true };
    for (length, (at, next)) in opener.char_indices().enumerate().skip(1) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for literal in lexicon.literals() {
            let may_fold = |c: char| literal.ignores_case && c.is_alphabetic();
            if *literal.text == opener[..at] || opener[..at].contains(may_fold) {
                before.push(literal.action.outcome);
            }
            if literal.text.starts_with(next) || may_fold(next) {
                after.push(literal.action.outcome);
            }
        }
        for pattern in written {
            let shape = &pattern.parsed.shape;
            if shape.shortest_from(first).is_some_and(|shortest| shortest <= length) {
                before.push(pattern.outcome);
            }
            if shape.shortest_from(next).is_some() {
                after.push(pattern.outcome);
            }
        }
        let is_line_end_skipped = lexicon.indent.is_some() && matches!(next, '\r' | '\n');
        if before.contains(&Outcome::Comment) {
            return true;
        }
        let tokens: Vec<_> = before.iter().filter_map(|outcome| outcome.token()).collect();
        if tokens.is_empty() {
            continue;
        }
        if is_line_end_skipped || after.contains(&Outcome::Comment) {
            return true;
        }
        let followers = adjacency.get_or_insert_with(|| Adjacency::new(grammar.cfg())).followers(&tokens);
        if after.iter().filter_map(|outcome| outcome.token()).any(|token| followers.binary_search(&token).is_ok()) {
            return true;
        }
    }
    false
}
