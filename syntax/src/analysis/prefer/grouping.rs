//! Finds the preferences that make an operator group to the right.
//!
//! In `sum → n ('-' sum %prefer)*` the inner `sum` takes every `-` that it can, so `n - n - n` is read as
//! `n - (n - n)`. No sentence is lost, but that is seldom what `-` means.

use rustc_hash::FxHashSet;

use crate::analysis::Sets;
use crate::grammar::{Cfg, ProductionId, Symbol};

/// The symbols that are looked at for one preference. A chain of operator levels has far fewer.
const SYMBOLS_SEARCHED: usize = 1_000;

/// The operator, if `production` is `R → operator … X R` and `X` can be just an operand followed by the loop `R`.
pub fn groups_to_the_right(cfg: &Cfg, sets: &Sets, production: ProductionId) -> Option<Symbol> {
    let &[operator, .., Symbol::Rule(right), last] = cfg.body(production) else { return None };
    if last != Symbol::Rule(cfg.head(production)) || !sets.can_vanish(&[last]) || sets.can_vanish(&[operator]) {
        return None;
    }
    let (mut work, mut seen, mut searched) = (vec![right], FxHashSet::from_iter([right]), 0);
    while let Some(rule) = work.pop() {
        for body in cfg.alternatives(rule).map(|alternative| cfg.body(alternative)) {
            searched += 1 + body.len();
            if searched > SYMBOLS_SEARCHED {
                return None;
            }
            let Some(solid) = body.iter().rposition(|&symbol| !sets.can_vanish(&[symbol])) else { continue };
            if body[solid + 1..].contains(&last) {
                return Some(operator);
            }
            if let Symbol::Rule(inner) = body[solid]
                && sets.can_vanish(&body[..solid])
                && seen.insert(inner)
            {
                work.push(inner);
            }
        }
    }
    None
}
