//! Splits one input into tokens, by longest match and in linear time.
//!
//! To find the longest match, a search reads on past the last one that it found, and an unclosed comment takes it to
//! the end of the input. The next search would do so again. So searches leave their state at checkpoints, and one that
//! comes to a checkpoint in a state that was left there stops: nothing more was found from there before.

use rustc_hash::FxHashSet;

use super::LexerTooLarge;
use super::alphabet::{END_OF_TEXT, Side};
use super::dfa::{DEAD, Dfa, NO_ENTRY, NOT_BUILT, Row, Transition};
use super::lexicon::Outcome;
use super::nfa::Nfa;
use super::tokens::{LexError, Skipped, Token, Tokens};
use crate::grammar::{END, TokenId};
use crate::parse::is_word_char;
use crate::text::Span;

/// The bytes between checkpoints. Most tokens are shorter, and so never meet one.
const STRIDE: usize = 32;

/// The states that may be left at all checkpoints together: four at each, in the longest input.
const VISITS: usize = 4 * crate::limits::FILE_BYTES / STRIDE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// None for text that is no token of any rule.
    pub token: Option<TokenId>,
    pub span: Span,
}

/// The lexemes of an input, up to and with the first that is no token.
pub struct Scan<'a> {
    dfa: Dfa<'a>,
    outcomes: &'a [Outcome],
    input: &'a str,
    at: usize,
    visits: FxHashSet<(u32, Row)>,
    is_too_large: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Match {
    /// `NO_ENTRY` if nothing matches.
    pub entry: u32,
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
    pub(super) fn new(nfa: &'a Nfa, outcomes: &'a [Outcome], input: &'a str) -> Result<Scan<'a>, LexerTooLarge> {
        Ok(Scan { dfa: Dfa::new(nfa)?, outcomes, input, at: 0, visits: FxHashSet::default(), is_too_large: false })
    }

    /// The steps that went into the automaton, or the error that cut the lexemes short.
    pub fn finish(self) -> Result<usize, LexerTooLarge> {
        if self.is_too_large { Err(LexerTooLarge) } else { Ok(self.dfa.work) }
    }

    /// Reads on past errors. `bytes` is the input as it was before its invalid UTF-8 was replaced.
    pub(super) fn tokenize(mut self, bytes: &[u8]) -> Result<Tokens, LexerTooLarge> {
        let mut all = Tokens::default();
        while self.at < self.input.len() {
            let start = self.at;
            let Match { entry, end } = self.longest_match(start)?;
            let outcome = self.outcomes.get(entry as usize);
            self.at = match outcome {
                Some(_) => end,
                None => self.unknown().map_or(start, |lexeme| lexeme.span.end()),
            };
            let text = &self.input[start..self.at];
            let (start, end) = (start as u32, self.at as u32);
            let error = match outcome {
                _ if text.is_empty() => break,
                _ if *text.as_bytes() != bytes[start as usize..self.at] => Some(LexError::NotUtf8),
                Some(&Outcome::Token(kind)) => {
                    all.tokens.push(Token { kind, start, end });
                    continue;
                }
                Some(Outcome::Skip) if text.trim().is_empty() => continue,
                Some(Outcome::Skip) => None,
                Some(Outcome::Unused) => Some(LexError::Unused),
                None => Some(LexError::Unknown),
            };
            match all.skipped.last_mut() {
                Some(last) if error.is_some() && (last.error, last.end) == (error, start) => last.end = end,
                _ => all.skipped.push(Skipped { start, end, error }),
            }
        }
        all.tokens.push(Token { kind: END, start: bytes.len() as u32, end: bytes.len() as u32 });
        Ok(all)
    }

    #[inline(always)]
    pub(super) fn longest_match(&mut self, start: usize) -> Result<Match, LexerTooLarge> {
        let (nfa, input) = (self.dfa.nfa, self.input);
        let before = if nfa.has_assertions { Side::of(input[..start].chars().next_back()) } else { Side::Edge };
        let mut search =
            Search { row: self.dfa.start(before), at: start, longest: Match { entry: NO_ENTRY, end: start } };
        let checkpoint = (start / STRIDE + 2) * STRIDE;
        if self.follow_known(&mut search, checkpoint) {
            Ok(search.longest)
        } else {
            self.finish_search(search, checkpoint)
        }
    }

    /// The quick way, over ASCII and transitions that are built, up to the checkpoint. Returns whether the search ended.
    #[inline(always)]
    fn follow_known(&self, search: &mut Search, checkpoint: usize) -> bool {
        let (table, classes) = (&self.dfa.table[..], &self.dfa.nfa.alphabet.ascii_classes);
        let bytes = &self.input.as_bytes()[..checkpoint.min(self.input.len())];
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

    /// Takes by itself each step that the quick way leaves.
    #[inline(never)]
    fn finish_search(&mut self, mut search: Search, mut checkpoint: usize) -> Result<Match, LexerTooLarge> {
        loop {
            if search.at >= checkpoint {
                if !self.is_first_visit(search.at, search.row)? {
                    return Ok(search.longest);
                }
                checkpoint += STRIDE;
            } else {
                let next = self.input[search.at..].chars().next();
                let (class, width) =
                    next.map_or((END_OF_TEXT, 0), |c| (self.dfa.nfa.alphabet.class_of(c), c.len_utf8()));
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

    /// Ends the scan with the word or the character that nothing matches.
    #[cold]
    fn unknown(&mut self) -> Option<Lexeme> {
        let (start, rest) = (self.at, &self.input[self.at..]);
        self.at = self.input.len();
        // Students end their input with the end marker.
        if self.dfa.nfa.space_readers.is_some() && rest.trim_end() == "$" {
            return None;
        }
        let word = rest.find(|c| !is_word_char(c)).unwrap_or(rest.len());
        let length = word.max(rest.chars().next().map_or(0, char::len_utf8));
        Some(Lexeme { token: None, span: Span::new(start, start + length) })
    }
}

impl Iterator for Scan<'_> {
    type Item = Lexeme;

    #[inline(always)]
    fn next(&mut self) -> Option<Lexeme> {
        while self.at < self.input.len() {
            let Ok(Match { entry, end }) = self.longest_match(self.at) else {
                (self.is_too_large, self.at) = (true, self.input.len());
                return None;
            };
            let span = Span::new(self.at, end);
            match self.outcomes.get(entry as usize) {
                None => return self.unknown(),
                Some(Outcome::Skip) => self.at = end,
                Some(&Outcome::Token(token)) => {
                    self.at = end;
                    return Some(Lexeme { token: Some(token), span });
                }
                Some(Outcome::Unused) => {
                    self.at = self.input.len();
                    return Some(Lexeme { token: None, span });
                }
            }
        }
        None
    }
}
