//! A lazy DFA: the subset construction, one transition at a time.
//!
//! A state is a list of threads: states of the NFA, in the order of their entries and then of their preference. An
//! assertion waits in the list until the next character is known. So it is the transition on that character, and not
//! the state, that says what has matched.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::LexerTooLarge;
use super::alphabet::{Side, holds};
use super::nfa::{Move, Nfa, Role, StateId};
use crate::limits::Budget;
use crate::parse::spelling::is_space;

/// The transitions and threads of all states together, which take under 100 MB.
const SIZE: usize = 8_000_000;

/// The transitions of a whole automaton. Written out, they make a source file of some megabytes.
const CELLS: usize = 2_000_000;

/// The threads that all transitions together may visit: about a second's work.
const WORK: usize = 200_000_000;

/// What a state costs beyond its threads and its row, in the units of `SIZE`.
const STATE_OVERHEAD: usize = 8;

/// A state, as the offset of its row in the table.
pub(super) type Row = u32;

/// The state with no threads, where a scan ends.
pub(super) const DEAD: Row = 0;
pub(super) const NO_ENTRY: u32 = u32::MAX;
/// Stands for an entry that does nothing but skip, where it has matched only white space.
pub(super) const BLANK: u32 = u32::MAX - 1;
pub(super) const NOT_BUILT: Row = Row::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub next: Row,
    /// The best entry whose match ends before the character, or `BLANK`, or `NO_ENTRY`.
    pub matched: u32,
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct Subset {
    threads: Vec<StateId>,
    /// What the waiting assertions see behind them.
    before: Side,
    /// Nothing has been read, so nothing can have matched.
    is_start: bool,
    /// Only white space has been read, and it may yet be skipped.
    is_blank: bool,
}

#[derive(Debug)]
pub(super) struct Dfa<'a> {
    pub nfa: &'a Nfa,
    subsets: IndexSet<Subset, FxBuildHasher>,
    /// A row for each state, with a column for each class.
    pub table: Vec<Transition>,
    /// By the mode, and the side before the match.
    starts: Vec<[Row; Side::ALL.len()]>,
    /// For each state of the NFA, the last closure that visited it.
    visited: Vec<u32>,
    closures: u32,
    size: usize,
    pub work: usize,
}

impl<'a> Dfa<'a> {
    pub fn new(nfa: &'a Nfa) -> Result<Dfa<'a>, LexerTooLarge> {
        let (subsets, table, starts) = Default::default();
        let mut dfa =
            Dfa { nfa, subsets, table, starts, visited: vec![0; nfa.states.len()], closures: 0, size: 0, work: 0 };
        dfa.intern(Subset { threads: Vec::new(), before: Side::Edge, is_start: false, is_blank: false })?;
        for seeds in &nfa.starts {
            let (threads, mut rows) = (dfa.closure(seeds, None), [DEAD; Side::ALL.len()]);
            for before in Side::ALL {
                rows[before as usize] =
                    dfa.intern(Subset { threads: threads.clone(), before, is_start: true, is_blank: true })?;
            }
            dfa.starts.push(rows);
        }
        Ok(dfa)
    }

    /// With every state that some text leads to, if they have no more than `CELLS` transitions.
    pub fn complete(nfa: &'a Nfa, budget: &mut Budget) -> Result<Dfa<'a>, LexerTooLarge> {
        let (mut dfa, mut cell) = (Dfa::new(nfa)?, 0);
        while cell < dfa.table.len() {
            let (class, before) = (cell % dfa.width(), dfa.work);
            dfa.build((cell - class) as Row, class as u32)?;
            budget.spend(dfa.work - before).map_err(|_| LexerTooLarge)?;
            if dfa.table.len() > CELLS {
                return Err(LexerTooLarge);
            }
            cell += 1;
        }
        Ok(dfa)
    }

    /// The number of classes.
    pub fn width(&self) -> usize {
        self.nfa.alphabet.members.len()
    }

    pub fn start(&self, mode: usize, before: Side) -> Row {
        self.starts[mode][before as usize]
    }

    pub fn start_rows(&self) -> impl Iterator<Item = Row> {
        self.starts.iter().flatten().copied()
    }

    #[inline]
    pub fn step(&mut self, row: Row, class: u32) -> Result<Transition, LexerTooLarge> {
        match self.table[(row + class) as usize] {
            Transition { next: NOT_BUILT, .. } => self.build(row, class),
            transition => Ok(transition),
        }
    }

    #[cold]
    fn build(&mut self, row: Row, class: u32) -> Result<Transition, LexerTooLarge> {
        let (nfa, member) = (self.nfa, self.nfa.alphabet.members[class as usize]);
        let threads = self.threads_before(row, class);
        let matched = match self.accepted(row, &threads).next() {
            Some(entry) if self.subset(row).is_blank && nfa.only_skips[entry as usize] => BLANK,
            best => best.unwrap_or(NO_ENTRY),
        };
        let opens_with_space = self.subset(row).is_start && member.is_some_and(is_space);
        let allowed = nfa.space_readers.as_ref().filter(|_| opens_with_space);
        let mut moved = Vec::new();
        for id in threads.iter().filter(|id| allowed.is_none_or(|allowed| allowed.contains(id))) {
            if let Move::Read { set, next } = nfa.states[*id as usize].onward
                && member.is_some_and(|c| nfa.sets[set as usize].contains(c))
            {
                moved.push(next);
            }
        }
        let threads = self.closure(&moved, None);
        let is_blank = self.subset(row).is_blank && member.is_some_and(|c| nfa.space.contains(c));
        let next = self.intern(Subset { threads, before: Side::of(member), is_start: false, is_blank })?;
        let transition = Transition { next, matched };
        self.table[(row + class) as usize] = transition;
        Ok(transition)
    }

    /// All the entries whose match ends in this state before a character of the class, the best first.
    pub fn matches(&mut self, row: Row, class: u32) -> Vec<u32> {
        let threads = self.threads_before(row, class);
        self.accepted(row, &threads).collect()
    }

    fn subset(&self, row: Row) -> &Subset {
        &self.subsets[row as usize / self.width()]
    }

    /// The state's threads, with its assertions decided, and without the patterns that an opener has beaten.
    fn threads_before(&mut self, row: Row, class: u32) -> Vec<StateId> {
        let (mut threads, before) = (self.subset(row).threads.clone(), self.subset(row).before);
        self.work += 1 + threads.len();
        let nfa = self.nfa;
        if nfa.has_assertions {
            threads = self.closure(&threads, Some((before, nfa.alphabet.members[class as usize])));
        }
        if self.accepted(row, &threads).any(|entry| nfa.roles[entry as usize] == Role::Opener) {
            threads.retain(|&id| nfa.roles[nfa.states[id as usize].entry as usize] != Role::Pattern);
        }
        threads
    }

    fn accepted(&self, row: Row, threads: &[StateId]) -> impl Iterator<Item = u32> {
        let threads = if self.subset(row).is_start { &[] } else { threads };
        let states = threads.iter().map(|&id| self.nfa.states[id as usize]);
        states.filter(|state| matches!(state.onward, Move::Accept)).map(|state| state.entry)
    }

    /// Follows the moves that read nothing, the preferred first. Once an entry has matched, its later threads that
    /// have passed a lazy repetition are dropped: that is what ends `/".*?"/` at the first quote.
    ///
    /// Assertions wait until `around` is known: what is before the position, and the character after it.
    fn closure(&mut self, seeds: &[StateId], around: Option<(Side, Option<char>)>) -> Vec<StateId> {
        self.closures += 1;
        let (mut threads, mut matched) = (Vec::new(), NO_ENTRY);
        let mut stack: Vec<StateId> = seeds.iter().rev().copied().collect();
        while let Some(id) = stack.pop() {
            self.work += 1;
            let state = self.nfa.states[id as usize];
            let is_new = std::mem::replace(&mut self.visited[id as usize], self.closures) != self.closures;
            if !is_new || (state.yields && state.entry == matched) {
                continue;
            }
            match (state.onward, around) {
                (Move::Split { first, second }, _) => stack.extend([second, first]),
                (Move::Assert { look, next }, Some((before, after))) => {
                    if holds(look, before, Side::of(after)) {
                        stack.push(next);
                    }
                }
                (Move::Peek { set, is_wanted, next }, Some((_, after))) => {
                    if after.is_some_and(|c| self.nfa.sets[set as usize].contains(c)) == is_wanted {
                        stack.push(next);
                    }
                }
                (Move::Accept, _) => {
                    matched = state.entry;
                    threads.push(id);
                }
                (Move::Read { .. } | Move::Assert { .. } | Move::Peek { .. }, _) => threads.push(id),
            }
        }
        threads
    }

    fn intern(&mut self, mut subset: Subset) -> Result<Row, LexerTooLarge> {
        let state = |id: &StateId| self.nfa.states[*id as usize];
        // Differences that nothing can observe would multiply the states.
        let has_assertion =
            subset.threads.iter().any(|id| matches!(state(id).onward, Move::Assert { .. } | Move::Peek { .. }));
        for entry in subset.threads.chunk_by_mut(|a, b| state(a).entry == state(b).entry) {
            if !entry.iter().any(|id| state(id).yields) && !has_assertion {
                entry.sort_unstable();
            }
        }
        if !has_assertion || !self.nfa.looks_behind {
            subset.before = Side::Edge;
        }
        subset.is_blank &= subset.threads.iter().any(|id| self.nfa.only_skips[state(id).entry as usize]);
        let length = subset.threads.len();
        let (index, is_new) = self.subsets.insert_full(subset);
        if is_new {
            self.size += length + self.width() + STATE_OVERHEAD;
            self.table.resize(self.table.len() + self.width(), Transition { next: NOT_BUILT, matched: NO_ENTRY });
        }
        if self.size > SIZE || self.work > WORK { Err(LexerTooLarge) } else { Ok((index * self.width()) as Row) }
    }
}
