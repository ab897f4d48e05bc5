//! Tests a preference on the left-factored grammar, where one alternative is a prefix of the other:
//!
//! ```text
//! S → if c S | if c S else S      is tested as      S → if c S Tail      Tail → else S %prefer | ε
//! ```

use crate::analysis::{Conflict, Prover, Sets};
use crate::grammar::{Cfg, ProductionId, RuleId, Symbol};
use crate::limits::Budget;

/// The longer alternative, if left-factoring leaves a conflict, and preferring the longer is then proved harmless.
pub(in crate::analysis) fn harmless_once_factored(
    cfg: &Cfg,
    conflict: &Conflict,
    budget: &mut Budget,
) -> Option<ProductionId> {
    let &[rival] = &conflict.rivals[..] else { return None };
    let mut pair = [conflict.production, rival];
    pair.sort_by_key(|&production| cfg.body(production).len());
    let [shorter, longer] = pair;
    let tail = cfg.body(longer).strip_prefix(cfg.body(shorter)).filter(|_| !cfg.body(shorter).is_empty())?;
    budget.spend(cfg.size() * (2 + cfg.token_count() / 256)).ok()?;
    let factored = factor(cfg, shorter, longer);
    let (sets, tail_rule) = (Sets::new(&factored), RuleId::new(cfg.rule_count()));
    let is_in_conflict = !sets.can_vanish(tail) && sets.first(tail_rule).meets(sets.follow(tail_rule));
    let go_on = factored.alternatives(tail_rule).next().filter(|_| is_in_conflict)?;
    Prover::new(&factored, &sets).is_harmless(go_on, budget).then_some(longer)
}

/// The grammar with the two alternatives as one, and their tails in a new last rule.
fn factor(cfg: &Cfg, shorter: ProductionId, longer: ProductionId) -> Cfg {
    let mut factored = Cfg::new();
    (factored.start, factored.token_count) = (cfg.start(), cfg.token_count());
    factored.other_entries = cfg.entries().skip(1).collect();
    for rule in cfg.rules() {
        for production in cfg.alternatives(rule).filter(|&production| production != longer) {
            let tail = (production == shorter).then_some(Symbol::Rule(RuleId::new(cfg.rule_count())));
            for symbol in cfg.body(production).iter().copied().chain(tail) {
                factored.push_symbol(symbol);
            }
            factored.end_production(false);
        }
        factored.end_rule();
    }
    for tail in [&cfg.body(longer)[cfg.body(shorter).len()..], &[]] {
        for &symbol in tail {
            factored.push_symbol(symbol);
        }
        factored.end_production(false);
    }
    factored.end_rule();
    factored
}
