//! Finds a shortest chain of productions that puts a token in a FIRST or FOLLOW set, by breadth-first search.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::analysis::Sets;
use crate::analysis::shortest::Shortest;
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};

/// One application of a textbook rule: why the token is in a set of `rule`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub rule: RuleId,
    pub reason: Reason,
}

/// Positions are of symbols in the production's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// FIRST: the symbol can come first in the rule's production.
    Begins(ProductionId, usize),
    /// FOLLOW: the rule stands at the first position, and the symbol at the second can come next.
    Precedes(ProductionId, usize, usize),
    /// FOLLOW: the rule stands at the position, and can end the production.
    Ends(ProductionId, usize),
    /// FOLLOW: the rule is the start symbol, or another entry point.
    Start,
}

enum Edge {
    /// The reason needs nothing more of this kind of set.
    Found(Reason),
    Through(Reason, RuleId),
}

/// The chain from FIRST(`rule`) to the token itself. It is empty if the token is not in the set.
pub fn why_first(cfg: &Cfg, sets: &Sets, rule: RuleId, token: TokenId) -> Vec<Link> {
    search(rule, |rule, steps| {
        for production in cfg.alternatives(rule) {
            for (position, &symbol) in sets.leading(cfg.body(production)).iter().enumerate() {
                let reason = Reason::Begins(production, position);
                match symbol {
                    Symbol::Token(first) if first == token => return steps.push(Edge::Found(reason)),
                    Symbol::Rule(next) if sets.first(next).contains(token) => steps.push(Edge::Through(reason, next)),
                    _ => {}
                }
            }
        }
    })
}

/// The chain from FOLLOW(`rule`) to the place that puts the token there. Where that place is a nonterminal,
/// [`why_first`] goes on from it.
pub fn why_follow(cfg: &Cfg, sets: &Sets, rule: RuleId, token: TokenId) -> Vec<Link> {
    search(rule, |rule, steps| {
        if token == END && cfg.entries().any(|entry| entry == rule) {
            return steps.push(Edge::Found(Reason::Start));
        }
        for production in sets.users.of(rule.index()).chunk_by(|a, b| a == b).map(|uses| uses[0]) {
            let (mut supplier, mut can_end) = (None, sets.follow(cfg.head(production)).contains(token));
            for (position, &symbol) in cfg.body(production).iter().enumerate().rev() {
                if symbol == Symbol::Rule(rule) {
                    match supplier {
                        Some(next) => return steps.push(Edge::Found(Reason::Precedes(production, position, next))),
                        None if can_end => {
                            steps.push(Edge::Through(Reason::Ends(production, position), cfg.head(production)))
                        }
                        None => {}
                    }
                }
                if !sets.can_vanish(&[symbol]) {
                    (supplier, can_end) = (None, false);
                }
                if sets.starts_with(&[symbol], token) {
                    supplier = Some(position);
                }
            }
        }
    })
}

/// The production by which `rule` derives ε, and those of the rules in it. It is empty if the rule is not nullable.
pub fn why_nullable(cfg: &Cfg, sets: &Sets, rule: RuleId) -> Vec<ProductionId> {
    if !sets.is_nullable(rule) {
        return Vec::new();
    }
    let shortest = Shortest::new(cfg, sets);
    let (mut rules, mut chain) = (indexmap::IndexSet::<RuleId>::from_iter([rule]), Vec::new());
    while let Some(production) = rules.get_index(chain.len()).and_then(|&rule| shortest.production(rule)) {
        rules.extend(cfg.body(production).iter().filter_map(|symbol| symbol.rule()));
        chain.push(production);
    }
    chain
}

/// Breadth first, so that the chain is a shortest one.
fn search(origin: RuleId, steps_from: impl Fn(RuleId, &mut Vec<Edge>)) -> Vec<Link> {
    let mut came_by = FxHashMap::<RuleId, Option<Link>>::from_iter([(origin, None)]);
    let (mut queue, mut steps) = (VecDeque::from([origin]), Vec::new());
    while let Some(rule) = queue.pop_front() {
        steps_from(rule, &mut steps);
        for step in steps.drain(..) {
            match step {
                Edge::Found(reason) => {
                    let mut chain: Vec<Link> =
                        std::iter::successors(Some(Link { rule, reason }), |link| came_by[&link.rule]).collect();
                    chain.reverse();
                    return chain;
                }
                Edge::Through(reason, next) => {
                    came_by.entry(next).or_insert_with(|| {
                        queue.push_back(next);
                        Some(Link { rule, reason })
                    });
                }
            }
        }
    }
    Vec::new()
}
