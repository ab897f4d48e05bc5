//! The results that need a search: examples, verdicts and proofs. They are never computed on the typing path.

use super::{Ambiguity, Analysis, Explainer, Explanation, Loss, Safety};
use crate::grammar::{Cfg, Grammar, ProductionId};
use crate::limits::Budget;

#[derive(Debug, Default)]
pub struct Explanations {
    /// One for each of the analysis's conflicts.
    pub conflicts: Vec<Explanation>,
    /// Under `%adaptive`, for each of the analysis's left recursions, an ambiguity that no precedence settles.
    pub recursions: Vec<Option<Ambiguity>>,
    /// In the order of their productions.
    pub losses: Vec<LossyPreference>,
    /// The preferences that were neither proved harmless nor shown to lose a sentence, in the same order.
    pub unproved: Vec<ProductionId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LossyPreference {
    pub production: ProductionId,
    pub loss: Loss,
    /// The least `%lookahead` under which the preference is proved harmless.
    pub harmless_with: Option<usize>,
}

impl Explanations {
    /// Whether there can be anything to find.
    pub fn are_needed(cfg: &Cfg, analysis: &Analysis) -> bool {
        !analysis.conflicts.is_empty()
            || !analysis.preferences.is_empty()
            || (cfg.is_adaptive() && !analysis.recursions.is_empty())
    }

    /// Verdicts try up to `lookahead` tokens, or as many as the grammar's `%lookahead` if that is more.
    pub fn new(grammar: &Grammar, analysis: &Analysis, lookahead: usize, budget: &mut Budget) -> Explanations {
        let cfg = grammar.cfg();
        let (mut found, most) = (Explanations::default(), lookahead.max(cfg.lookahead()));
        let recursions = if cfg.is_adaptive() { &analysis.recursions[..] } else { &[] };
        let has_obstacles = !analysis.conflicts.is_empty() || !recursions.is_empty();
        if !analysis.preferences.is_empty() {
            let share = if has_obstacles { budget.left() / 2 } else { budget.left() };
            budget.share(share, |budget| found.check_preferences(cfg, analysis, most, budget));
        }
        if has_obstacles {
            let mut explainer = Explainer::new(cfg, &analysis.sets).with_named_rules(grammar.named_rules().len());
            for recursion in recursions {
                let search = |budget: &mut Budget| explainer.undeclared_ambiguity(grammar, recursion, budget);
                found.recursions.push(budget.share(budget.left() / 2 / recursions.len(), search));
            }
            found.conflicts = explainer.explain(&analysis.conflicts, most, budget);
        }
        found
    }

    fn check_preferences(&mut self, cfg: &Cfg, analysis: &Analysis, most: usize, budget: &mut Budget) {
        let mut prover = analysis.prover(cfg);
        // Most proofs are short. They come first, and leave their steps to the preferences that need more.
        let mut open = Vec::new();
        for (index, &production) in analysis.preferences.iter().enumerate() {
            let share = budget.left() / (analysis.preferences.len() - index) / 2;
            if !budget.share(share, |budget| prover.is_harmless(production, budget)) {
                open.push(production);
            }
        }
        for (index, &production) in open.iter().enumerate() {
            match budget.share(budget.left() / (open.len() - index), |budget| prover.safety(production, budget)) {
                Safety::Harmless => {}
                Safety::Loses(loss) => self.losses.push(LossyPreference { production, loss, harmless_with: None }),
                Safety::Unknown => self.unproved.push(production),
            }
        }
        for tokens in cfg.lookahead() + 1..=most {
            prover = prover.with_lookahead(tokens);
            for lossy in self.losses.iter_mut().filter(|lossy| lossy.harmless_with.is_none()) {
                lossy.harmless_with =
                    (!budget.is_spent() && prover.is_harmless(lossy.production, budget)).then_some(tokens);
            }
        }
    }
}
