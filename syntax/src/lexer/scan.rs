//! Splits an input into tokens by longest match, in linear time (Reps's memoised maximal munch).
//!
//! A search reads on past its last match, and in an unclosed comment that takes it to the end of the input. The next
//! search would do so again. So a search records its state at checkpoints, and stops at one that an earlier search
//! reached in the same state: nothing more was found from there.

use rustc_hash::FxHashSet;

use super::LexerTooLarge;
use super::alphabet::{END_OF_TEXT, Side};
use super::dfa::{BLANK, DEAD, Dfa, NO_ENTRY, NOT_BUILT, Row, Transition};
use super::lexicon::{Action, Lexicon, Outcome};
use super::nfa::Nfa;
use super::tokens::{LexError, Skipped, Token, Tokens};
use crate::grammar::{END, MAIN_MODE};

pub(super) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The bytes between checkpoints. Most tokens are shorter, and so never meet one.
const STRIDE: usize = 32;

/// The states that may be recorded at all checkpoints together: four at each, in the longest input.
const VISITS: usize = 4 * crate::limits::FILE_BYTES / STRIDE;

pub(super) struct Scan<'a> {
    dfa: Dfa<'a>,
    lexicon: &'a Lexicon,
    input: &'a [u8],
    /// The offset after the byte-order mark, if there is one.
    first: usize,
    visits: FxHashSet<(u32, Row)>,
    /// The modes that `%push` has entered. Below them is the main one.
    modes: Vec<usize>,
    /// The entry that matched the first token that no rule uses.
    pub first_unused: Option<u32>,
}

#[derive(Clone, Copy)]
struct Match {
    /// As in a `Transition`.
    entry: u32,
    end: usize,
}

/// A search for the longest match from some start.
#[derive(Clone, Copy)]
struct Search {
    row: Row,
    at: usize,
    longest: Match,
}

impl Search {
    /// Moves over a character of `width` bytes, unless there is no way on.
    #[inline(always)]
    fn take(&mut self, transition: Transition, width: usize) -> bool {
        if transition.matched != NO_ENTRY {
            self.longest = Match { entry: transition.matched, end: self.at };
        }
        (self.row, self.at) = (transition.next, self.at + width);
        transition.next != DEAD
    }
}

impl<'a> Scan<'a> {
    pub fn new(nfa: &'a Nfa, lexicon: &'a Lexicon, input: &'a [u8]) -> Result<Scan<'a>, LexerTooLarge> {
        let first = if input.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let (visits, modes) = Default::default();
        Ok(Scan { dfa: Dfa::new(nfa)?, lexicon, input, first, visits, modes, first_unused: None })
    }

    /// The steps that went into building the automaton.
    pub fn work(&self) -> usize {
        self.dfa.work
    }

    pub fn tokenize(&mut self) -> Result<Tokens, LexerTooLarge> {
        let (input, lexicon, mut all) = (self.input, self.lexicon, Tokens::default());
        if self.first > 0 {
            all.skipped.push(Skipped { start: 0, end: self.first as u32, error: None });
        }
        let (mut start, mut valid_end) = (self.first, valid_length(input));
        while start < input.len() {
            let mut found = self.longest_match(self.modes.last().copied().unwrap_or(MAIN_MODE), start)?;
            if found.entry == NO_ENTRY {
                found = self.longest_match(lexicon.recovery_mode, start)?;
            }
            let (mut outcome, mut end) = (Outcome::Space, found.end);
            if found.entry != BLANK {
                (outcome, end) = self.act(&lexicon.entries[found.entry as usize].action, start, end);
            }
            if end > valid_end {
                (outcome, valid_end) = (Outcome::Error(LexError::NotUtf8), end + valid_length(&input[end..]));
            }
            match outcome {
                Outcome::Token(kind) => all.tokens.push(Token { kind, start: start as u32, end: end as u32 }),
                Outcome::Space => {}
                Outcome::Comment => all.skipped.push(Skipped { start: start as u32, end: end as u32, error: None }),
                Outcome::Error(error) => {
                    if error == LexError::Unused {
                        self.first_unused.get_or_insert(found.entry);
                    }
                    add_error(&mut all.skipped, error, start as u32, end as u32);
                }
            }
            start = end;
        }
        all.tokens.push(Token { kind: END, start: input.len() as u32, end: input.len() as u32 });
        Ok(match &lexicon.indent {
            Some(indent) => super::indent::add_tokens(indent, input, all),
            None => all,
        })
    }

    /// Returns what becomes of the match at `start..end`, and where that ends.
    #[inline]
    fn act(&mut self, action: &Action, start: usize, end: usize) -> (Outcome, usize) {
        if action.pops {
            self.modes.pop();
        }
        if let Some(mode) = action.pushes {
            self.modes.push(mode);
        }
        let end = match &action.closer {
            Some(closer) => closer.find_end(self.input, start, end),
            None if action.outcome == Outcome::Error(LexError::UnclosedComment) => {
                return (action.outcome, self.input.len());
            }
            None => Some(end),
        };
        match end {
            Some(end) => (action.outcome, end),
            None if action.outcome == Outcome::Comment => (Outcome::Error(LexError::UnclosedComment), self.input.len()),
            None => (Outcome::Error(LexError::UnclosedString), self.input.len()),
        }
    }

    #[inline(always)]
    fn longest_match(&mut self, mode: usize, start: usize) -> Result<Match, LexerTooLarge> {
        let before = if self.dfa.nfa.looks_behind {
            Side::of(last_character(&self.input[self.first..start]))
        } else {
            Side::Edge
        };
        let mut search =
            Search { row: self.dfa.start(mode, before), at: start, longest: Match { entry: NO_ENTRY, end: start } };
        let checkpoint = (start / STRIDE + 2) * STRIDE;
        if self.follow_known(&mut search, checkpoint) {
            Ok(search.longest)
        } else {
            self.finish_search(search, checkpoint)
        }
    }

    /// The fast path, over ASCII and transitions that are built, up to the checkpoint. Returns whether the search ended.
    #[inline(always)]
    fn follow_known(&self, search: &mut Search, checkpoint: usize) -> bool {
        let (table, classes) = (&self.dfa.table[..], &self.dfa.nfa.alphabet.ascii_classes);
        let bytes = &self.input[..checkpoint.min(self.input.len())];
        while let Some(&class) = bytes.get(search.at).and_then(|&byte| classes.get(usize::from(byte))) {
            let transition = table[search.row as usize + class as usize];
            if transition.next == NOT_BUILT {
                break;
            }
            if !search.take(transition, 1) {
                return true;
            }
        }
        false
    }

    /// Takes each step that the fast path cannot, and goes back to that in between.
    #[inline(never)]
    fn finish_search(&mut self, mut search: Search, mut checkpoint: usize) -> Result<Match, LexerTooLarge> {
        loop {
            if search.at >= checkpoint {
                if !self.is_first_visit(search.at, search.row)? {
                    return Ok(search.longest);
                }
                checkpoint += STRIDE;
            } else {
                let next = first_character(&self.input[search.at..]);
                let (class, width) =
                    next.map_or((END_OF_TEXT, 0), |(c, width)| (self.dfa.nfa.alphabet.class_of(c), width));
                if !search.take(self.dfa.step(search.row, class)?, width) {
                    return Ok(search.longest);
                }
            }
            if self.follow_known(&mut search, checkpoint) {
                return Ok(search.longest);
            }
        }
    }

    #[cold]
    fn is_first_visit(&mut self, at: usize, row: Row) -> Result<bool, LexerTooLarge> {
        if self.visits.len() > VISITS { Err(LexerTooLarge) } else { Ok(self.visits.insert((at as u32, row))) }
    }
}

/// A run of unknown characters, or of invalid UTF-8, is one error.
fn add_error(skipped: &mut Vec<Skipped>, error: LexError, start: u32, end: u32) {
    let joins = matches!(error, LexError::Unknown | LexError::NotUtf8);
    match skipped.last_mut() {
        Some(last) if joins && last.error == Some(error) && last.end == start => last.end = end,
        _ => skipped.push(Skipped { start, end, error: Some(error) }),
    }
}

fn valid_length(bytes: &[u8]) -> usize {
    str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len)
}

/// With its width. A byte that starts no valid character reads as U+FFFD, so that it ends no string or comment.
fn first_character(bytes: &[u8]) -> Option<(char, usize)> {
    let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next()?;
    Some(chunk.valid().chars().next().map_or((char::REPLACEMENT_CHARACTER, 1), |c| (c, c.len_utf8())))
}

fn last_character(bytes: &[u8]) -> Option<char> {
    let chunk = bytes[bytes.len().saturating_sub(4)..].utf8_chunks().last()?;
    if chunk.invalid().is_empty() { chunk.valid().chars().next_back() } else { Some(char::REPLACEMENT_CHARACTER) }
}
