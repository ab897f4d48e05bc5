//! Sets of terminals, as bits. The sets of all rules share one allocation, which a bitset crate's do not.

use crate::grammar::{END, TokenId};

/// A borrowed set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tokens<'a>(&'a [u64]);

impl<'a> Tokens<'a> {
    pub fn contains(self, token: TokenId) -> bool {
        self.0[token.index() / 64] >> (token.index() % 64) & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn meets(self, other: Tokens) -> bool {
        self.0.iter().zip(other.0).any(|(a, b)| a & b != 0)
    }

    pub fn is_subset(self, other: Tokens) -> bool {
        self.0.iter().zip(other.0).all(|(a, b)| a & !b == 0)
    }

    /// In order of appearance, with the end marker last.
    pub fn iter(self) -> impl Iterator<Item = TokenId> + 'a {
        let members = self.0.iter().enumerate().flat_map(|(index, &word)| {
            let rests =
                std::iter::successors((word != 0).then_some(word), |&rest| Some(rest & (rest - 1)).filter(|&r| r != 0));
            rests.map(move |rest| TokenId::new(index * 64 + rest.trailing_zeros() as usize))
        });
        members.filter(|&token| token != END).chain(self.contains(END).then_some(END))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenSet(Vec<u64>);

impl TokenSet {
    pub(crate) fn new(token_count: usize) -> TokenSet {
        TokenSet(vec![0; token_count.div_ceil(64)])
    }

    pub(crate) fn of(token_count: usize, tokens: &[TokenId]) -> TokenSet {
        let mut set = TokenSet::new(token_count);
        for &token in tokens {
            set.insert(token);
        }
        set
    }

    pub fn view(&self) -> Tokens<'_> {
        Tokens(&self.0)
    }

    pub(crate) fn insert(&mut self, token: TokenId) {
        insert(&mut self.0, token);
    }

    pub(crate) fn add(&mut self, other: Tokens) {
        add(&mut self.0, other.0);
    }

    pub(crate) fn keep(&mut self, other: Tokens) {
        for (word, other) in self.0.iter_mut().zip(other.0) {
            *word &= other;
        }
    }

    pub(crate) fn clear(&mut self) {
        self.0.fill(0);
    }
}

fn insert(words: &mut [u64], token: TokenId) {
    words[token.index() / 64] |= 1 << (token.index() % 64);
}

fn add(words: &mut [u64], others: &[u64]) {
    for (word, other) in words.iter_mut().zip(others) {
        *word |= other;
    }
}

/// One set for each rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SetTable {
    width: usize,
    words: Vec<u64>,
}

impl SetTable {
    pub fn new(rows: usize, token_count: usize) -> SetTable {
        let width = token_count.div_ceil(64);
        SetTable { width, words: vec![0; rows * width] }
    }

    /// Adds an empty set, and returns its row.
    pub fn push_row(&mut self) -> usize {
        self.words.resize(self.words.len() + self.width, 0);
        self.words.len() / self.width - 1
    }

    fn range(&self, row: usize) -> std::ops::Range<usize> {
        row * self.width..(row + 1) * self.width
    }

    pub fn row(&self, row: usize) -> Tokens<'_> {
        Tokens(&self.words[self.range(row)])
    }

    pub fn insert(&mut self, row: usize, token: TokenId) {
        insert(&mut self.words[row * self.width..], token);
    }

    pub fn add(&mut self, row: usize, tokens: Tokens) {
        let range = self.range(row);
        add(&mut self.words[range], tokens.0);
    }

    pub fn add_row(&mut self, row: usize, from: usize) {
        let ranges = [self.range(row), self.range(from)];
        if let Ok([words, others]) = self.words.get_disjoint_mut(ranges) {
            add(words, others);
        }
    }
}
