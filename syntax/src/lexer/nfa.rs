//! Thompson's construction, for all entries of a lexicon side by side.

use indexmap::IndexSet;
use regex_syntax::hir::{Hir, HirKind, Look, LookSet, Repetition};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::alphabet::{Alphabet, CharSet, Side};
use super::lexicon::{Action, Lexicon, Outcome, SPACE};
use super::{LexerTooLarge, pattern};
use crate::parse::spelling::is_space;
use crate::text::is_line_end;

/// The states of all entries together, and the ranges in all their sets. Each bound keeps its part under 100 MB.
const STATES: usize = 4_000_000;
const RANGES: usize = 4_000_000;

pub(super) type StateId = u32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    Read {
        set: u32,
        next: StateId,
    },
    /// The first is preferred, which matters after a lazy repetition.
    Split {
        first: StateId,
        second: StateId,
    },
    Assert {
        look: Look,
        next: StateId,
    },
    /// Goes on if the next character is in the set, or with `is_wanted` false if it is not.
    Peek {
        set: u32,
        is_wanted: bool,
        next: StateId,
    },
    Accept,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub onward: Move,
    /// The number of the entry that it is part of.
    pub entry: u32,
    /// A lazy repetition leads here, so it gives way to a preferred path that has matched.
    pub yields: bool,
}

/// How an entry fares against an opener of `%until` or `%nested` that has matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A longer one still wins, as the operator `(*)` does over the opener `(*`.
    Literal,
    Opener,
    /// It loses, however long: `--[[` opens a block comment, and no line comment.
    Pattern,
}

#[derive(Debug)]
pub(super) struct Nfa {
    pub states: Vec<State>,
    /// For each mode, the first states of its entries, in their order.
    pub starts: Vec<Vec<StateId>>,
    /// For each entry.
    pub roles: Vec<Role>,
    /// For each entry, whether it is skipped and has no other effect.
    pub only_skips: Vec<bool>,
    pub sets: IndexSet<CharSet, FxBuildHasher>,
    pub space: CharSet,
    pub alphabet: Alphabet,
    /// Some pattern has an assertion or a lookahead.
    pub has_assertions: bool,
    /// Some assertion depends on the character before it.
    pub looks_behind: bool,
    /// Where white space is skipped, the only states that may read it as the first character of a match.
    pub space_readers: Option<FxHashSet<StateId>>,
}

impl Nfa {
    /// Leaves out the patterns that have errors.
    pub fn new(lexicon: &Lexicon) -> Result<Nfa, LexerTooLarge> {
        let (mut builder, mut roles) = (Builder::default(), Vec::new());
        let (mut starts, mut space_readers) = (vec![Vec::new(); lexicon.recovery_mode + 1], FxHashSet::default());
        for (index, entry) in lexicon.entries.iter().enumerate() {
            let is_literal = index < lexicon.literals().len();
            let is_default_skip = !lexicon.is_whole && index + 1 == lexicon.entries.len();
            let hir = if is_literal && entry.ignores_case {
                pattern::parse(&format!("(?i){}", regex_syntax::escape(&entry.text)))
            } else if is_literal {
                Ok(Hir::literal(entry.text.as_bytes()))
            } else if is_default_skip && space_readers.is_empty() {
                // White space is skipped in runs, unless a token may start in the middle of one.
                pattern::parse(&format!("{}+", entry.text))
            } else {
                pattern::parse(&entry.text)
            };
            let start = builder.add(&hir.unwrap_or_else(|_| Hir::fail()))?;
            for &mode in entry.modes() {
                starts[mode].push(start);
            }
            if is_default_skip || lexicon.pattern_index(index as u32).is_some() {
                space_readers.extend(builder.asks_for_space(start));
            }
            roles.push(match entry.action.closer {
                Some(_) => Role::Opener,
                None if is_literal => Role::Literal,
                None => Role::Pattern,
            });
        }
        let Builder { states, mut sets, looks, has_lookahead, .. } = builder;
        let space = CharSet::named(SPACE);
        sets.extend(looks.iter().flat_map(Side::sets_seen_by));
        sets.insert(space.clone());
        Ok(Nfa {
            alphabet: Alphabet::new(sets.iter())?,
            has_assertions: has_lookahead || !looks.is_empty(),
            looks_behind: looks.iter().any(|look| !matches!(look, Look::End | Look::EndLF)),
            space_readers: (!lexicon.is_whole).then_some(space_readers),
            only_skips: lexicon.entries.iter().map(|entry| entry.action == Action::plain(Outcome::Comment)).collect(),
            states,
            starts,
            roles,
            sets,
            space,
        })
    }
}

/// Builds each expression from its end to its start, so that what comes next is always known.
#[derive(Default)]
struct Builder {
    states: Vec<State>,
    entries: u32,
    sets: IndexSet<CharSet, FxBuildHasher>,
    ranges: usize,
    looks: LookSet,
    has_lookahead: bool,
    /// The sets of the entry in hand, by where they are written, as `\w{60}` comes to one class many times.
    known_sets: FxHashMap<*const Hir, u32>,
    lazy_splits: Vec<StateId>,
}

impl Builder {
    fn add(&mut self, hir: &Hir) -> Result<StateId, LexerTooLarge> {
        if self.states.len() + pattern::states(hir) > STATES || self.ranges > RANGES {
            return Err(LexerTooLarge);
        }
        let accept = self.push(Move::Accept);
        let start = self.expression(hir, accept);
        self.mark_yielding();
        self.known_sets.clear();
        self.entries += 1;
        Ok(start)
    }

    fn push(&mut self, onward: Move) -> StateId {
        self.states.push(State { onward, entry: self.entries, yields: false });
        self.states.len() as StateId - 1
    }

    fn intern(&mut self, set: CharSet) -> u32 {
        let ranges = set.0.len();
        let (index, is_new) = self.sets.insert_full(set);
        self.ranges += if is_new { ranges } else { 0 };
        index as u32
    }

    /// Returns the state that matches `hir` and goes on to `next`.
    fn expression(&mut self, hir: &Hir, next: StateId) -> StateId {
        match hir.kind() {
            HirKind::Empty => next,
            HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().rfold(next, |next, c| {
                let set = self.intern(CharSet::single(c));
                self.push(Move::Read { set, next })
            }),
            HirKind::Class(class) => {
                let known = self.known_sets.get(&std::ptr::from_ref(hir)).copied();
                let set = known.unwrap_or_else(|| self.intern(CharSet::of_class(class)));
                self.known_sets.insert(hir, set);
                self.push(Move::Read { set, next })
            }
            &HirKind::Look(look) => {
                self.looks.set_insert(look);
                self.push(Move::Assert { look, next })
            }
            HirKind::Capture(group) => match pattern::lookahead(hir) {
                Some((tested, is_wanted)) => {
                    let set = self.intern(pattern::one_character(tested).unwrap_or(CharSet(Vec::new())));
                    self.has_lookahead = true;
                    self.push(Move::Peek { set, is_wanted, next })
                }
                None => self.expression(&group.sub, next),
            },
            HirKind::Concat(parts) => parts.iter().rfold(next, |next, part| self.expression(part, next)),
            HirKind::Alternation(parts) => {
                let starts: Vec<StateId> = parts.iter().map(|part| self.expression(part, next)).collect();
                starts
                    .into_iter()
                    .rev()
                    .reduce(|second, first| self.push(Move::Split { first, second }))
                    .unwrap_or(next)
            }
            HirKind::Repetition(repetition) => self.repetition(repetition, next),
        }
    }

    /// `x{2,}` is `x x+`, `x*` is `(x+)?`, and `x{1,3}` is `x (x x?)?`.
    fn repetition(&mut self, repetition: &Repetition, exit: StateId) -> StateId {
        let Repetition { min, max, greedy, ref sub } = *repetition;
        let (mut start, mut required) = (exit, min);
        match max {
            Some(max) => {
                for _ in min..max {
                    let round = self.expression(sub, start);
                    start = self.push(Move::Accept);
                    self.make_split(start, round, exit, greedy);
                }
            }
            None => {
                let again = self.push(Move::Accept);
                let round = self.expression(sub, again);
                self.make_split(again, round, exit, greedy);
                start = round;
                if min == 0 {
                    start = self.push(Move::Accept);
                    self.make_split(start, round, exit, greedy);
                }
                required = min.saturating_sub(1);
            }
        }
        (0..required).fold(start, |next, _| self.expression(sub, next))
    }

    /// Turns a placeholder into the choice between another round and the exit.
    fn make_split(&mut self, state: StateId, round: StateId, exit: StateId, is_greedy: bool) {
        let (first, second) = if is_greedy { (round, exit) } else { (exit, round) };
        self.states[state as usize].onward = Move::Split { first, second };
        if !is_greedy {
            self.lazy_splits.push(state);
        }
    }

    fn mark_yielding(&mut self) {
        while let Some(id) = self.lazy_splits.pop() {
            let state = &mut self.states[id as usize];
            match state.onward {
                _ if std::mem::replace(&mut state.yields, true) => {}
                Move::Read { next, .. } | Move::Assert { next, .. } | Move::Peek { next, .. } => {
                    self.lazy_splits.push(next);
                }
                Move::Split { first, second } => self.lazy_splits.extend([first, second]),
                Move::Accept => {}
            }
        }
    }

    /// The first states of a pattern that are meant to read white space: all of them if it can start with nothing else,
    /// as `/ *\n/`, or else those that list a line end, as in `/[;\n]/`. Before `/[^,]+/`, spaces are still skipped.
    fn asks_for_space(&self, start: StateId) -> Vec<StateId> {
        let (mut readers, mut seen, mut work) = (Vec::new(), FxHashSet::default(), vec![start]);
        while let Some(id) = work.pop() {
            match self.states[id as usize].onward {
                _ if !seen.insert(id) => {}
                Move::Read { set, .. } => readers.push((id, &self.sets[set as usize])),
                Move::Split { first, second } => work.extend([first, second]),
                Move::Assert { next, .. } | Move::Peek { next, .. } => work.push(next),
                Move::Accept => {}
            }
        }
        if !readers.iter().all(|(_, set)| set.chars().all(is_space)) {
            readers.retain(|(_, set)| set.is_listed() && set.chars().any(is_line_end));
        }
        readers.into_iter().map(|(id, _)| id).collect()
    }
}
