//! The whole automaton as plain tables, for a generated lexer.

use super::LexerTooLarge;
use super::alphabet::Side;
use super::dfa::{Dfa, Row};
use super::lexicon::Outcome;
use super::nfa::Nfa;
use crate::limits::Budget;

/// Class 0 stands for either end of the text, and state 0 for no way on.
#[derive(Debug)]
pub struct LexerTables {
    pub ascii_classes: Vec<u32>,
    /// The first character of each run of one class, from the end of ASCII on.
    pub run_starts: Vec<char>,
    pub run_classes: Vec<u32>,
    /// The first state, by the class of the character before.
    pub starts: Vec<usize>,
    /// By state and class.
    pub next: Vec<Vec<usize>>,
    /// What has matched before a character, by state and class. Only an assertion makes the class matter.
    pub matched: Vec<Vec<Option<Outcome>>>,
}

impl LexerTables {
    /// Stands in for an automaton that is too large.
    pub fn matching_nothing() -> LexerTables {
        LexerTables {
            ascii_classes: vec![0; 128],
            run_starts: vec!['\u{80}'],
            run_classes: vec![0],
            starts: vec![0],
            next: vec![vec![0]],
            matched: vec![vec![None]],
        }
    }

    pub(super) fn new(nfa: &Nfa, outcomes: &[Outcome]) -> Result<LexerTables, LexerTooLarge> {
        let (dfa, alphabet) = (Dfa::complete(nfa, &mut Budget::new(usize::MAX))?, &nfa.alphabet);
        let state = |row: Row| row as usize / dfa.width();
        let rows = dfa.table.chunks(dfa.width());
        let beyond_ascii = alphabet.run_starts.iter().copied().filter(|&start| start > '\u{80}');
        let mut run_starts: Vec<char> = std::iter::once('\u{80}').chain(beyond_ascii).collect();
        run_starts.dedup_by_key(|start| alphabet.class_of(*start));
        Ok(LexerTables {
            ascii_classes: alphabet.ascii_classes.to_vec(),
            run_classes: run_starts.iter().map(|&start| alphabet.class_of(start)).collect(),
            run_starts,
            starts: alphabet.members.iter().map(|&member| state(dfa.start(Side::of(member)))).collect(),
            next: rows.clone().map(|row| row.iter().map(|cell| state(cell.next)).collect()).collect(),
            matched: rows
                .map(|row| row.iter().map(|cell| outcomes.get(cell.matched as usize).copied()).collect())
                .collect(),
        })
    }
}
