//! The lexer: one automaton over all of a grammar's literals and patterns.
//!
//! `lexicon` lists what can be matched, `pattern` reads a regular expression, and `nfa` joins them all. `dfa` makes
//! that deterministic, state by state as `scan` needs it, or whole for the `tables` of a generated lexer.
//!
//! The automaton is our own, as a regular expression library matches either lazily or longest for all patterns alike,
//! and works on bytes, where each `\w` takes hundreds of states. Ours works on the classes of `alphabet`.

mod alphabet;
mod dfa;
mod hidden;
mod lexicon;
mod nfa;
mod pattern;
mod scan;
mod scanner;
mod tables;
mod tokens;

pub use lexicon::Outcome;
pub use scan::{Lexeme, Scan};
pub use scanner::Scanner;
pub use tables::LexerTables;
pub use tokens::{LexError, Skipped, Token, Tokens};

/// The automaton would be over its limits on size or work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LexerTooLarge;
