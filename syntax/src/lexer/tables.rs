//! The whole automaton as plain tables, for a generated lexer.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::LexerTooLarge;
use super::alphabet::Side;
use super::dfa::{BLANK, Dfa, Row};
use super::lexicon::{Action, Lexicon, Outcome};
use super::nfa::Nfa;
use crate::grammar::Indent;
use crate::limits::Budget;

/// Class 0 stands for either end of the text, and state 0 for no way on.
#[derive(Debug)]
pub struct LexerTables {
    pub ascii_classes: Vec<u32>,
    /// The first character of each run of one class, from the end of ASCII on.
    pub run_starts: Vec<char>,
    pub run_classes: Vec<u32>,
    /// The first state, by the mode and the class of the character before. The last mode is for where nothing matches
    /// in the others, and something always matches in it.
    pub starts: Vec<Vec<usize>>,
    /// By state and class.
    pub next: Vec<Vec<usize>>,
    /// The index of the action for what has matched before a character, by state and class. Only an assertion makes
    /// the class matter.
    pub matched: Vec<Vec<Option<u32>>>,
    pub actions: Vec<Action>,
    pub indent: Option<Indent>,
}

impl LexerTables {
    pub(super) fn new(nfa: &Nfa, lexicon: &Lexicon) -> Result<LexerTables, LexerTooLarge> {
        let (dfa, alphabet) = (Dfa::complete(nfa, &mut Budget::new(usize::MAX))?, &nfa.alphabet);
        let state = |row: Row| row as usize / dfa.width();
        let rows = dfa.table.chunks(dfa.width());
        let beyond_ascii = alphabet.run_starts.iter().copied().filter(|&start| start > '\u{80}');
        let mut run_starts: Vec<char> = std::iter::once('\u{80}').chain(beyond_ascii).collect();
        run_starts.dedup_by_key(|start| alphabet.class_of(*start));
        let mut actions = IndexSet::<_, FxBuildHasher>::from_iter([Action::plain(Outcome::Space)]);
        let indexes: Vec<u32> =
            lexicon.entries.iter().map(|entry| actions.insert_full(entry.action.clone()).0 as u32).collect();
        let action = |entry: u32| if entry == BLANK { Some(0) } else { indexes.get(entry as usize).copied() };
        let starts = |mode| alphabet.members.iter().map(|&member| state(dfa.start(mode, Side::of(member)))).collect();
        Ok(LexerTables {
            ascii_classes: alphabet.ascii_classes.to_vec(),
            run_classes: run_starts.iter().map(|&start| alphabet.class_of(start)).collect(),
            run_starts,
            starts: (0..=lexicon.recovery_mode).map(starts).collect(),
            next: rows.clone().map(|row| row.iter().map(|cell| state(cell.next)).collect()).collect(),
            matched: rows.map(|row| row.iter().map(|cell| action(cell.matched)).collect()).collect(),
            actions: actions.into_iter().collect(),
            indent: lexicon.indent.clone(),
        })
    }
}
