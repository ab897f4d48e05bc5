//! Applies `%prefer` and `%lookahead` to each cell that has several productions. It runs on every keystroke, so all
//! cells share one budget.

use std::collections::BTreeMap;

use crate::analysis::lookahead::{self, Cell};
use crate::analysis::stacks::Stacks;
use crate::analysis::{Decision, Sets, TokenSet, winner};
use crate::grammar::{Cfg, ProductionId, RuleId, TokenId};
use crate::limits::Budget;

/// The steps for all of a grammar's cells together. A cell that is not reached stays as one token leaves it.
const GRAMMAR_STEPS: usize = 6_000_000;

pub(in crate::analysis) type Decisions = BTreeMap<(RuleId, TokenId), Decision>;

/// What `%lookahead` and `%prefer` have settled.
#[derive(Default)]
pub(in crate::analysis) struct Resolutions {
    pub decisions: Decisions,
    pub preferences: Vec<ProductionId>,
    pub steps: usize,
}

pub(in crate::analysis) struct Resolver<'a> {
    stacks: Stacks<'a>,
    budget: Budget<'static>,
    found: Resolutions,
}

impl<'a> Resolver<'a> {
    pub fn new(cfg: &'a Cfg, sets: &'a Sets) -> Resolver<'a> {
        Resolver { stacks: Stacks::new(cfg, sets), budget: Budget::new(GRAMMAR_STEPS), found: Resolutions::default() }
    }

    /// The tokens on which several of the rule's `alternatives` apply, but the parser need not guess. The alternatives
    /// leave out any that are left-recursive.
    pub fn settle(&mut self, rule: RuleId, alternatives: &[ProductionId]) -> TokenSet {
        let (cfg, sets) = (self.stacks.cfg, self.stacks.sets);
        let mut settled = TokenSet::new(cfg.token_count());
        let looks_further = cfg.lookahead() > 1 && !self.budget.is_spent();
        if !looks_further && !alternatives.iter().any(|&production| cfg.is_preferred(production)) {
            return settled;
        }
        for (token, mut productions) in sets.row(cfg, rule) {
            let entries = productions.len();
            productions.retain(|production| alternatives.binary_search(production).is_ok());
            if productions.len() < 2 {
                continue;
            }
            let most = if looks_further && self.budget.spend(entries).is_ok() { cfg.lookahead() } else { 1 };
            let cell = Cell { token, productions: &productions, is_preferred: &|p| cfg.is_preferred(p) };
            let Some(decision) = lookahead::settle(&mut self.stacks, &cell, most, &mut self.budget) else { continue };
            settled.insert(token);
            let preferred = decision.paths().into_iter().filter(|path| path.by_preference);
            self.found.preferences.extend(preferred.map(|path| path.production));
            if Some(&decision) != winner(cfg, &productions).map(Decision::Prefer).as_ref()
                && productions.len() == entries
            {
                self.found.decisions.insert((rule, token), decision);
            }
        }
        settled
    }

    pub fn finish(mut self) -> Resolutions {
        self.found.preferences.sort_unstable();
        self.found.preferences.dedup();
        Resolutions { steps: GRAMMAR_STEPS - self.budget.left(), ..self.found }
    }
}
