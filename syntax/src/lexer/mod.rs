//! The lexer: one automaton over all of a grammar's literals and patterns.
//!
//! `lexicon` lists what can be matched, `nfa` joins it all, and `dfa` makes that deterministic: state by state as
//! `scan` needs it, or whole for the `tables` of a generated lexer. Three things are beyond the automaton: the stack of
//! modes in `scan`, the search for a `closer`, and the pass for `indent`. Every generated lexer repeats those three.
//!
//! The automaton is our own, as a regular expression library matches either lazily or longest for all patterns alike,
//! and works on bytes, where each `\w` takes hundreds of states. Ours works on the classes of `alphabet`.

mod adjacency;
mod alphabet;
mod closer;
mod dfa;
mod hidden;
mod indent;
mod lexemes;
mod lexicon;
mod nfa;
mod pattern;
mod recovery;
mod scan;
mod scanner;
mod shape;
mod tables;
mod tokens;
mod warnings;
mod written;

pub use closer::Closer;
pub use lexemes::{Lexeme, Lexemes};
pub use lexicon::{Action, Outcome};
pub use scanner::Scanner;
pub use tables::LexerTables;
pub use tokens::{LexError, Skipped, Token, Tokens};

/// The automaton would be over its limits on size or work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LexerTooLarge;
