//! Finds which of several patterns is the first to match a text.
//!
//! A literal wins every tie in an `.ll1` file, but in other tools it has a rank among the patterns. So a reader may
//! write a token as a literal only if no pattern of a higher rank matches its text.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::pattern::Pattern;
use crate::grammar::Grammar;
use crate::lexer::{LexerTooLarge, Scanner};

/// Patterns with their ranks, of which the lowest wins. Words are looked up in tables and only the other patterns are
/// run, so that 10,000 keywords take linear time.
#[derive(Default)]
pub struct TieBreaker<'a> {
    exact_words: FxHashMap<String, usize>,
    /// The words that match in any case, by their lower case.
    caseless_words: FxHashMap<String, usize>,
    /// All words, by their lower case.
    all_words: FxHashMap<String, usize>,
    others: Vec<(usize, &'a Pattern)>,
    matcher: OnceCell<Matcher>,
    caseless_matcher: OnceCell<Matcher>,
}

impl<'a> TieBreaker<'a> {
    /// Ranks must not go down from one call to the next.
    pub fn add(&mut self, rank: usize, pattern: &'a Pattern) {
        let Some(word) = pattern.as_word() else { return self.others.push((rank, pattern)) };
        self.all_words.entry(word.to_lowercase()).or_insert(rank);
        if pattern.as_text().is_some() {
            self.exact_words.entry(word).or_insert(rank);
        } else {
            self.caseless_words.entry(word.to_lowercase()).or_insert(rank);
        }
    }

    /// The rank of the first pattern that matches all of `text`.
    pub fn winner(&self, text: &str) -> Result<Option<usize>, LexerTooLarge> {
        let words = [self.exact_words.get(text).copied(), self.caseless_words.get(&text.to_lowercase()).copied()];
        let other = self.matcher.get_or_init(|| Matcher::new(&self.others, "")).winner(text)?;
        Ok(words.into_iter().chain([other]).flatten().min())
    }

    /// The rank of the first pattern that matches `text` with its letters in some case.
    pub fn winner_in_some_case(&self, text: &str) -> Result<Option<usize>, LexerTooLarge> {
        let (lower, upper) = (text.to_lowercase(), text.to_uppercase());
        let folded = self.caseless_matcher.get_or_init(|| Matcher::new(&self.others, "(?i)")).winner(text)?;
        // The flag makes a negated class such as `[^a-z]` match less, so the patterns also run without it.
        let ranks = [self.all_words.get(&lower).copied(), folded, self.winner(&lower)?, self.winner(&upper)?];
        Ok(ranks.into_iter().flatten().min())
    }
}

/// A lexer whose tokens are named by their ranks.
struct Matcher {
    grammar: Grammar,
    scanner: Scanner,
}

impl Matcher {
    fn new(patterns: &[(usize, &Pattern)], flags: &str) -> Matcher {
        let (mut declarations, mut rule) = ("%skip\n".to_owned(), "all ->".to_owned());
        for (rank, pattern) in patterns {
            declarations += &format!("%token {rank} /{flags}{pattern}/\n");
            rule += &format!(" {rank}");
        }
        let grammar = Grammar::parse(declarations + &rule);
        Matcher { scanner: Scanner::new(&grammar), grammar }
    }

    fn winner(&self, text: &str) -> Result<Option<usize>, LexerTooLarge> {
        let whole = self.scanner.scan(text)?.into_iter().find(|lexeme| lexeme.span.len() == text.len());
        Ok(whole.and_then(|lexeme| self.grammar.terminal(lexeme.token?).text.parse().ok()))
    }
}
