//! The cells of the parse table, each worked out when the input first leads to it.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Analysis, Branch, Decision};
use crate::grammar::{Cfg, ProductionId, RuleId, Symbol, TokenId};

#[derive(Clone, Copy)]
pub(super) enum Prediction<'a> {
    Take {
        production: ProductionId,
        by_preference: bool,
        body: &'a [Symbol],
    },
    /// `%lookahead` lets a further token choose.
    Peek(&'a [Branch]),
    Empty,
    Guess,
}

pub(super) struct LazyTable<'a> {
    pub cfg: &'a Cfg,
    pub analysis: &'a Analysis,
    left_recursive: FxHashSet<ProductionId>,
    /// A dense cache, which is the quickest to look up. For a short input it is empty, and `known` is the cache.
    grid: Vec<Option<Prediction<'a>>>,
    known: FxHashMap<(RuleId, TokenId), Prediction<'a>>,
}

impl<'a> LazyTable<'a> {
    /// `input_size` is in bytes.
    pub fn new(cfg: &'a Cfg, analysis: &'a Analysis, input_size: usize) -> LazyTable<'a> {
        let corners = analysis.recursions.iter().flat_map(|recursion| &recursion.corners);
        let cells = cfg.rule_count() * cfg.token_count();
        let grid = if cells * size_of::<Prediction>() <= input_size { vec![None; cells] } else { Vec::new() };
        let left_recursive = corners.map(|corner| corner.production).collect();
        LazyTable { cfg, analysis, left_recursive, grid, known: FxHashMap::default() }
    }

    #[inline]
    pub fn cell(&mut self, rule: RuleId, token: TokenId) -> Prediction<'a> {
        let place = rule.index() * self.cfg.token_count() + token.index();
        if let Some(&Some(cell)) = self.grid.get(place) { cell } else { self.fill(rule, token, place) }
    }

    #[cold]
    #[inline(never)]
    fn fill(&mut self, rule: RuleId, token: TokenId, place: usize) -> Prediction<'a> {
        if let Some(&cell) = self.known.get(&(rule, token)) {
            return cell;
        }
        let options = self.options(rule, token);
        let cell = match self.analysis.choose(self.cfg, token, &options) {
            Some(Cow::Borrowed(decision)) => self.prediction_of(decision),
            Some(Cow::Owned(Decision::Take(production))) => self.take(production, false),
            Some(Cow::Owned(Decision::Prefer(production))) => self.take(production, true),
            None if options.is_empty() => Prediction::Empty,
            _ => Prediction::Guess,
        };
        match self.grid.get_mut(place) {
            Some(slot) => *slot = Some(cell),
            None => _ = self.known.insert((rule, token), cell),
        }
        cell
    }

    pub fn prediction_of(&self, decision: &'a Decision) -> Prediction<'a> {
        match decision {
            &Decision::Take(production) => self.take(production, false),
            &Decision::Prefer(production) => self.take(production, true),
            Decision::Peek(branches) => Prediction::Peek(branches),
        }
    }

    fn take(&self, production: ProductionId, by_preference: bool) -> Prediction<'a> {
        if self.left_recursive.contains(&production) {
            return Prediction::Guess;
        }
        Prediction::Take { production, by_preference, body: self.cfg.body(production) }
    }

    pub fn options(&self, rule: RuleId, token: TokenId) -> Vec<ProductionId> {
        self.cfg.alternatives(rule).filter(|&option| self.analysis.sets.predicts(self.cfg, option, token)).collect()
    }
}
