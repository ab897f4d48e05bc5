//! The cells of the parse table, each worked out when the input first leads to it.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Analysis, Branch, Decision};
use crate::grammar::{Cfg, ProductionId, RuleId, Symbol, TokenId};

#[derive(Clone, Copy)]
pub(super) enum Cell<'a> {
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

pub(super) struct Table<'a> {
    pub cfg: &'a Cfg,
    pub analysis: &'a Analysis,
    left_recursive: FxHashSet<ProductionId>,
    /// A place for every cell, which is the quickest to look up; or none, if the input is too short to repay them.
    grid: Vec<Option<Cell<'a>>>,
    known: FxHashMap<(RuleId, TokenId), Cell<'a>>,
}

impl<'a> Table<'a> {
    /// `input_size` is in bytes.
    pub fn new(cfg: &'a Cfg, analysis: &'a Analysis, input_size: usize) -> Table<'a> {
        let corners = analysis.recursions.iter().flat_map(|recursion| &recursion.corners);
        let cells = cfg.rule_count() * cfg.token_count();
        let grid = if cells * size_of::<Cell>() <= input_size { vec![None; cells] } else { Vec::new() };
        let left_recursive = corners.map(|corner| corner.production).collect();
        Table { cfg, analysis, left_recursive, grid, known: FxHashMap::default() }
    }

    #[inline]
    pub fn cell(&mut self, rule: RuleId, token: TokenId) -> Cell<'a> {
        let place = rule.index() * self.cfg.token_count() + token.index();
        if let Some(&Some(cell)) = self.grid.get(place) { cell } else { self.fill(rule, token, place) }
    }

    #[cold]
    #[inline(never)]
    fn fill(&mut self, rule: RuleId, token: TokenId, place: usize) -> Cell<'a> {
        if let Some(&cell) = self.known.get(&(rule, token)) {
            return cell;
        }
        let options = self.options(rule, token);
        let cell = match self.analysis.choose(self.cfg, token, &options) {
            Some(Cow::Borrowed(decision)) => self.cell_of(decision),
            Some(Cow::Owned(Decision::Take(production))) => self.take(production, false),
            Some(Cow::Owned(Decision::Prefer(production))) => self.take(production, true),
            None if options.is_empty() => Cell::Empty,
            _ => Cell::Guess,
        };
        match self.grid.get_mut(place) {
            Some(slot) => *slot = Some(cell),
            None => _ = self.known.insert((rule, token), cell),
        }
        cell
    }

    pub fn cell_of(&self, decision: &'a Decision) -> Cell<'a> {
        match decision {
            &Decision::Take(production) => self.take(production, false),
            &Decision::Prefer(production) => self.take(production, true),
            Decision::Peek(branches) => Cell::Peek(branches),
        }
    }

    fn take(&self, production: ProductionId, by_preference: bool) -> Cell<'a> {
        if self.left_recursive.contains(&production) {
            return Cell::Guess;
        }
        Cell::Take { production, by_preference, body: self.cfg.body(production) }
    }

    pub fn options(&self, rule: RuleId, token: TokenId) -> Vec<ProductionId> {
        self.cfg.alternatives(rule).filter(|&option| self.analysis.sets.predicts(self.cfg, option, token)).collect()
    }
}
