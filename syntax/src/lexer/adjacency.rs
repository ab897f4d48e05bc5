//! Finds the tokens that can come straight after a token: its FOLLOW set, without the cost of all the other sets.

use rustc_hash::FxHashSet;

use crate::analysis::graph::Lists;
use crate::grammar::{Cfg, ProductionId, Symbol, TokenId};

pub(super) struct Adjacency<'a> {
    cfg: &'a Cfg,
    /// For each rule and then each token, the productions that use it, each with the index after that use.
    uses: Lists<(ProductionId, u32)>,
    nullable: Vec<bool>,
}

impl<'a> Adjacency<'a> {
    pub fn new(cfg: &'a Cfg) -> Adjacency<'a> {
        let mut pairs = Vec::new();
        for production in cfg.productions() {
            for (index, &symbol) in cfg.body(production).iter().enumerate() {
                pairs.push((key(cfg, symbol) as u32, (production, index as u32 + 1)));
            }
        }
        let uses = Lists::new(cfg.rule_count() + cfg.token_count(), &pairs);
        let mut nullable = vec![false; cfg.rule_count()];
        let mut symbols_left: Vec<usize> = cfg.productions().map(|production| cfg.body(production).len()).collect();
        let mut ready: Vec<ProductionId> = cfg.productions().filter(|each| symbols_left[each.index()] == 0).collect();
        while let Some(production) = ready.pop() {
            let rule = cfg.head(production).index();
            if !std::mem::replace(&mut nullable[rule], true) {
                for &(user, _) in uses.of(rule) {
                    symbols_left[user.index()] -= 1;
                    if symbols_left[user.index()] == 0 {
                        ready.push(user);
                    }
                }
            }
        }
        Adjacency { cfg, uses, nullable }
    }

    /// A search over places in productions, which visits each place once. Unreachable rules count too, as any rule
    /// can be the start of a parse.
    pub fn followers(&self, tokens: &[TokenId]) -> Vec<TokenId> {
        let (cfg, mut followers) = (self.cfg, Vec::new());
        // First the places that can come straight after one of the tokens.
        let mut places: Vec<(ProductionId, u32)> = Vec::new();
        for &token in tokens {
            places.extend(self.uses.of(key(cfg, Symbol::Token(token))));
        }
        let (mut visited, mut ends) = (FxHashSet::default(), vec![false; cfg.rule_count()]);
        let mut starting = Vec::new();
        while let Some((production, index)) = places.pop() {
            if !visited.insert((production, index)) {
                continue;
            }
            let head = cfg.head(production).index();
            match cfg.body(production).get(index as usize) {
                Some(&symbol) => {
                    starting.push(symbol);
                    if self.is_nullable(symbol) {
                        places.push((production, index + 1));
                    }
                }
                None if std::mem::replace(&mut ends[head], true) => {}
                None => places.extend(self.uses.of(head)),
            }
        }
        // Then the tokens that the symbols there can start with.
        let mut is_known = vec![false; cfg.rule_count() + cfg.token_count()];
        while let Some(symbol) = starting.pop() {
            match symbol {
                _ if std::mem::replace(&mut is_known[key(cfg, symbol)], true) => {}
                Symbol::Token(token) => followers.push(token),
                Symbol::Rule(rule) => {
                    for body in cfg.alternatives(rule).map(|production| cfg.body(production)) {
                        let vanishing = body.iter().take_while(|&&symbol| self.is_nullable(symbol)).count();
                        starting.extend(body.iter().take(vanishing + 1));
                    }
                }
            }
        }
        followers.sort_unstable();
        followers
    }

    fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| self.nullable[rule.index()])
    }
}

fn key(cfg: &Cfg, symbol: Symbol) -> usize {
    match symbol {
        Symbol::Rule(rule) => rule.index(),
        Symbol::Token(token) => cfg.rule_count() + token.index(),
    }
}
