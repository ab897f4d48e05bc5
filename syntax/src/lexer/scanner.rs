//! A grammar's lexer. Making one checks the syntax of the patterns; the automaton is built when it is first used.

use std::sync::{Arc, OnceLock};

use super::hidden::{self, Hidden};
use super::lexicon::Lexicon;
use super::nfa::Nfa;
use super::scan::Scan;
use super::written::{self, Written};
use super::{LexError, Lexeme, Lexemes, LexerTables, LexerTooLarge, Tokens, warnings};
use crate::grammar::Grammar;
use crate::limits::Budget;
use crate::problem::{Code, Problem};
use crate::text::Span;

#[derive(Clone, Debug)]
pub struct Scanner {
    compiled: Arc<Compiled>,
    /// Where each pattern stands in this version of the grammar.
    written: Vec<Written>,
    /// The patterns that cannot be used.
    pub problems: Vec<Problem>,
}

/// All that follows from the lexicon, and so can be shared by many versions of a grammar.
#[derive(Debug)]
struct Compiled {
    lexicon: Lexicon,
    nfa: OnceLock<Result<Nfa, LexerTooLarge>>,
    hidden: OnceLock<Vec<Hidden>>,
}

impl Scanner {
    pub fn new(grammar: &Grammar) -> Scanner {
        Scanner::reusing(grammar, None)
    }

    /// Keeps the work of an earlier version's scanner, as far as the terminals and the patterns are the same.
    pub fn reusing(grammar: &Grammar, previous: Option<&Scanner>) -> Scanner {
        let written = written::patterns(grammar, previous.map_or(&[], |previous| &previous.written));
        let lexicon = Lexicon::new(grammar, &written);
        let compiled = match previous {
            Some(previous) if previous.compiled.lexicon == lexicon => Arc::clone(&previous.compiled),
            _ => Arc::new(Compiled { lexicon, nfa: OnceLock::new(), hidden: OnceLock::new() }),
        };
        let mut problems = Vec::new();
        for pattern in &written {
            if let Some(fault) = &pattern.parsed.fault {
                problems.push(Problem::new(
                    Code::Syntax,
                    pattern.span,
                    format!("this pattern cannot be used: {fault}"),
                ));
            }
        }
        Scanner { compiled, written, problems }
    }

    fn nfa(&self) -> Result<&Nfa, LexerTooLarge> {
        self.compiled.nfa.get_or_init(|| Nfa::new(&self.compiled.lexicon)).as_ref().map_err(|&error| error)
    }

    fn start_scan<'a>(&'a self, input: &'a [u8]) -> Result<Scan<'a>, LexerTooLarge> {
        Scan::new(self.nfa()?, &self.compiled.lexicon, input)
    }

    /// Splits the whole input, and goes on after errors. The input must be shorter than 4 GB.
    pub fn tokenize(&self, input: &[u8]) -> Result<Tokens, LexerTooLarge> {
        self.start_scan(input)?.tokenize()
    }

    /// The tokens up to the first lexical error, and then that.
    pub fn lexemes(&self, input: &str) -> Result<Lexemes, LexerTooLarge> {
        let mut scan = self.start_scan(input.as_bytes())?;
        Ok(Lexemes::new(scan.tokenize()?, scan.work()))
    }

    pub fn scan(&self, input: &str) -> Result<Vec<Lexeme>, LexerTooLarge> {
        Ok(self.lexemes(input)?.collect())
    }

    /// The lexemes with these indexes, of an input that has been scanned before.
    pub fn scan_again(&self, input: &str, indexes: std::ops::Range<usize>) -> Vec<Lexeme> {
        self.lexemes(input).map(|scan| scan.take(indexes.end).skip(indexes.start).collect()).unwrap_or_default()
    }

    /// The first lexical error. For a token that no rule uses, also the place in the grammar that names it.
    pub fn first_error(&self, input: &str) -> Option<(LexError, Option<Span>)> {
        let mut scan = self.start_scan(input.as_bytes()).ok()?;
        let error = scan.tokenize().ok()?.skipped.iter().find_map(|skipped| skipped.error)?;
        let unused = scan.first_unused.filter(|_| error == LexError::Unused);
        Some((error, unused.and_then(|entry| self.written[self.compiled.lexicon.pattern_index(entry)?].name)))
    }

    pub fn tables(&self) -> Result<LexerTables, LexerTooLarge> {
        LexerTables::new(self.nfa()?, &self.compiled.lexicon)
    }

    /// Where the lexer cannot deliver the grammar's sentences. If the automaton is too large, some are not sought.
    pub fn warnings(&self, grammar: &Grammar, budget: &mut Budget) -> Vec<Problem> {
        let Compiled { lexicon, hidden, .. } = &*self.compiled;
        if !self.problems.is_empty() {
            return Vec::new();
        }
        if hidden.get().is_none()
            && let Ok(found) = self.nfa().and_then(|nfa| hidden::find(lexicon, nfa, budget))
        {
            hidden.get_or_init(|| found);
        }
        let hidden = hidden.get().map_or(&[][..], Vec::as_slice);
        let mut found: Vec<Problem> = hidden.iter().map(|each| each.warning(grammar, lexicon, &self.written)).collect();
        for (index, pattern) in self.written.iter().enumerate() {
            if hidden.binary_search_by_key(&index, |each| each.pattern).is_err() {
                found.extend(warnings::about_pattern(grammar, pattern));
            }
        }
        found.extend(warnings::joined_tokens(grammar, lexicon, budget));
        found.extend(warnings::same_but_for_case(grammar, lexicon));
        found
    }
}
