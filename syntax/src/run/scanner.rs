//! Splits input into the grammar's terminals, by longest match.

use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input};

use crate::grammar::{END, Grammar, Symbol, TokenId};
use crate::parse::spelling::is_space;
use crate::problem::{Code, Problem};
use crate::text::Span;

/// The memory that one compiled pattern may take.
const PATTERN_BYTES: usize = 4 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// None for text that is no token.
    pub token: Option<TokenId>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Scanner {
    /// Sorted by text.
    literals: Vec<(String, TokenId)>,
    /// In the order of their declarations, which breaks ties.
    patterns: Vec<(Regex, TokenId)>,
    /// The patterns that are no regular expressions. They are left out.
    pub problems: Vec<Problem>,
}

impl Scanner {
    pub fn new(grammar: &Grammar) -> Scanner {
        let (mut literals, mut declared) = (Vec::new(), Vec::new());
        for token in grammar.cfg().tokens().filter(|&token| token != END) {
            let terminal = grammar.terminal(token);
            literals
                .extend([(terminal.text.to_string(), token), (grammar.name(Symbol::Token(token)).into_owned(), token)]);
            declared.extend(terminal.pattern.map(|span| (span, token)));
        }
        literals.sort_unstable();
        literals.dedup();
        declared.sort_unstable();
        let mut scanner = Scanner { literals, patterns: Vec::new(), problems: Vec::new() };
        for (span, token) in declared {
            match compile(&span.of(grammar.text())[1..span.len() - 1]) {
                Ok(regex) => scanner.patterns.push((regex, token)),
                Err(cause) => scanner.problems.push(Problem::new(
                    Code::Syntax,
                    span,
                    format!("this pattern cannot be used: {cause}"),
                )),
            }
        }
        scanner
    }

    /// Stops after the first text that is no token. On a tie, a terminal's own text wins over a pattern.
    pub fn scan(&self, input: &str) -> Vec<Lexeme> {
        let (mut lexemes, mut at) = (Vec::new(), 0);
        while let Some(start) = input[at..].find(|c| !is_space(c)).map(|skipped| at + skipped) {
            let search = Input::new(input).range(start..).anchored(Anchored::Yes);
            let matches =
                self.patterns.iter().filter_map(|(regex, token)| Some((regex.search_half(&search)?.offset(), *token)));
            let literal = self.longest_literal(&input[start..]).map(|(length, token)| (start + length, token));
            let longest = matches.rev().chain(literal).filter(|&(end, _)| end > start).max_by_key(|&(end, _)| end);
            let Some((end, token)) = longest else {
                lexemes.push(Lexeme { token: None, span: Span::new(start, start + unknown_length(&input[start..])) });
                break;
            };
            lexemes.push(Lexeme { token: Some(token), span: Span::new(start, end) });
            at = end;
        }
        // Students end their input with the end marker.
        lexemes.pop_if(|last| last.token.is_none() && input[last.span.start()..].trim_end() == "$");
        lexemes
    }

    /// Narrows the sorted literals byte by byte, as a trie would.
    fn longest_literal(&self, text: &str) -> Option<(usize, TokenId)> {
        let (mut candidates, mut longest) = (&self.literals[..], None);
        for (at, byte) in text.bytes().enumerate() {
            let byte_of = |literal: &(String, TokenId)| literal.0.as_bytes().get(at).copied();
            candidates = &candidates[candidates.partition_point(|literal| byte_of(literal) < Some(byte))..];
            candidates = &candidates[..candidates.partition_point(|literal| byte_of(literal) == Some(byte))];
            match candidates.first() {
                Some((literal, token)) if literal.len() == at + 1 => longest = Some((at + 1, *token)),
                Some(_) => {}
                None => break,
            }
        }
        longest
    }
}

/// `MatchKind::All` makes an anchored search find the longest match, where `a|ab` would stop at `a`.
fn compile(pattern: &str) -> Result<Regex, String> {
    let config = Regex::config().match_kind(regex_automata::MatchKind::All).nfa_size_limit(Some(PATTERN_BYTES));
    let is_lazy =
        ["*?", "+?"].iter().any(|lazy| pattern.match_indices(lazy).any(|(at, _)| !pattern[..at].ends_with('\\')));
    // A lazy repetition asks for less than the longest match.
    let config = if is_lazy { config.match_kind(regex_automata::MatchKind::LeftmostFirst) } else { config };
    Regex::builder().configure(config).build(pattern).map_err(|error| match error.syntax_error() {
        Some(syntax) => syntax.to_string().lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned(),
        None => "it is too large".to_owned(),
    })
}

fn unknown_length(text: &str) -> usize {
    let word = text.find(|c| !crate::parse::is_word_char(c)).unwrap_or(text.len());
    word.max(text.chars().next().map_or(0, char::len_utf8))
}
