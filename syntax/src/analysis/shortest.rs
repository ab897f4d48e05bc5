//! The shortest string that each rule derives, by Knuth's generalisation of Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Sets;
use super::place::Place;
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};
use crate::limits::DERIVATION_STEPS;

/// A number of tokens. Sums saturate, because a shortest string can double with each rule.
pub(crate) type Length = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TooLong;

/// The shortest string of a production. Of two that are as long, the one with the smaller tree is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    length: Length,
    tree_size: u32,
    production: ProductionId,
}

pub(crate) struct Shortest {
    /// For each rule that derives anything.
    best: Vec<Option<Cost>>,
    /// What a `$` that the grammar spells out counts for.
    end_length: Length,
}

/// The shortest way to put a rule in a string of a root rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Embedding {
    /// The tokens around the rule.
    pub length: Length,
    /// Where the rule stands. The root stands nowhere.
    pub parent: Option<Place>,
}

impl Shortest {
    pub fn new(cfg: &Cfg, sets: &Sets) -> Shortest {
        Shortest::counting_end_as(1, cfg, sets)
    }

    /// Measures strings as input, in which the end marker is not written.
    pub fn of_input(cfg: &Cfg, sets: &Sets) -> Shortest {
        Shortest::counting_end_as(0, cfg, sets)
    }

    fn counting_end_as(end_length: Length, cfg: &Cfg, sets: &Sets) -> Shortest {
        let count_rules = |production| cfg.body(production).iter().filter(|symbol| symbol.rule().is_some()).count();
        let mut waiting: Vec<usize> = cfg.productions().map(count_rules).collect();
        let mut shortest = Shortest { best: vec![None; cfg.rule_count()], end_length };
        let ready = cfg.productions().filter(|production| waiting[production.index()] == 0);
        let mut queue: BinaryHeap<_> = ready.map(|production| Reverse(shortest.cost(cfg, production))).collect();
        while let Some(Reverse(cost)) = queue.pop() {
            let head = cfg.head(cost.production).index();
            if shortest.best[head].is_some() {
                continue;
            }
            shortest.best[head] = Some(cost);
            for &user in sets.users.of(head) {
                waiting[user.index()] -= 1;
                if waiting[user.index()] == 0 {
                    queue.push(Reverse(shortest.cost(cfg, user)));
                }
            }
        }
        shortest
    }

    fn cost(&self, cfg: &Cfg, production: ProductionId) -> Cost {
        let subtrees = cfg.body(production).iter().filter_map(|symbol| self.best[symbol.rule()?.index()]);
        let tree_size = subtrees.map(|best| best.tree_size).fold(1, u32::saturating_add);
        Cost { length: self.length(cfg.body(production)), tree_size, production }
    }

    /// The greatest length for symbols that derive nothing.
    pub fn length(&self, symbols: &[Symbol]) -> Length {
        let of = |symbol: &Symbol| match *symbol {
            Symbol::Token(END) => self.end_length,
            Symbol::Token(_) => 1,
            Symbol::Rule(rule) => self.best[rule.index()].map_or(Length::MAX, |best| best.length),
        };
        symbols.iter().map(of).fold(0, Length::saturating_add)
    }

    pub fn production(&self, rule: RuleId) -> Option<ProductionId> {
        self.best[rule.index()].map(|best| best.production)
    }

    /// An embedding for each rule that takes part in some string of `root`, by Dijkstra's algorithm.
    pub fn embeddings(&self, cfg: &Cfg, sets: &Sets, root: RuleId) -> Vec<Option<Embedding>> {
        let mut found = vec![None; cfg.rule_count()];
        let mut queue = BinaryHeap::from([Reverse((Embedding { length: 0, parent: None }, root))]);
        while let Some(Reverse((embedding, rule))) = queue.pop() {
            if found[rule.index()].is_some() || !sets.is_productive(rule) {
                continue;
            }
            found[rule.index()] = Some(embedding);
            for production in cfg.alternatives(rule).filter(|&production| sets.can_finish(cfg.body(production))) {
                let whole = self.length(cfg.body(production));
                for (position, &symbol) in cfg.body(production).iter().enumerate() {
                    if let Some(child) = symbol.rule().filter(|child| found[child.index()].is_none()) {
                        let length = embedding.length.saturating_add(whole - self.length(&[symbol]));
                        let parent = Some(Place::new(production, position));
                        queue.push(Reverse((Embedding { length, parent }, child)));
                    }
                }
            }
        }
        found
    }

    /// The shortest string of `symbols`.
    pub fn string(&self, cfg: &Cfg, symbols: &[Symbol]) -> Result<Vec<TokenId>, TooLong> {
        let (mut tokens, mut stack) = (Vec::new(), Vec::from_iter(symbols.iter().rev()));
        for _ in 0..DERIVATION_STEPS {
            match stack.pop() {
                None => return Ok(tokens),
                Some(&Symbol::Token(token)) => tokens.push(token),
                Some(&Symbol::Rule(rule)) => stack.extend(cfg.body(self.production(rule).ok_or(TooLong)?).iter().rev()),
            }
        }
        Err(TooLong)
    }

    /// Appends the leftmost derivation of the shortest string of `symbols`.
    pub fn derive(&self, cfg: &Cfg, symbols: &[Symbol], derivation: &mut Vec<ProductionId>) -> Result<(), TooLong> {
        let mut stack: Vec<RuleId> = symbols.iter().rev().filter_map(|symbol| symbol.rule()).collect();
        while let Some(rule) = stack.pop() {
            let production = self.production(rule).filter(|_| derivation.len() < DERIVATION_STEPS).ok_or(TooLong)?;
            derivation.push(production);
            stack.extend(cfg.body(production).iter().rev().filter_map(|symbol| symbol.rule()));
        }
        Ok(())
    }
}
