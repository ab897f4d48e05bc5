//! Keeps a whole lowering after an edit that changes no production, such as a space or a comment.
//!
//! The touched rules are lowered again, alone. If they come out as before, only spans have changed: theirs are
//! overwritten, and all later ones are moved, in place.

use std::ops::Range;

use super::reuse::Movement;
use crate::grammar::cfg::{Cfg, RuleId, Symbol};
use crate::grammar::lowered::Lowered;
use crate::grammar::names::Use;

pub(in crate::grammar) struct Touched {
    /// The ids that the touched rules, and their helpers, have in the earlier lowering.
    pub rules: Range<usize>,
    pub helpers: Range<usize>,
    /// It has the productions and the uses of those alone, but all heads, and all helpers up to theirs.
    pub lowered: Lowered,
}

impl Touched {
    /// Each run of rules in the earlier lowering, with its place in the new one.
    fn runs(&self) -> [(Range<usize>, Range<usize>); 2] {
        let (rules, all) = (self.rules.len(), self.rules.len() + self.helpers.len());
        [(self.rules.clone(), 0..rules), (self.helpers.clone(), rules..all)]
    }

    fn uses_in(&self, earlier: &Lowered) -> Range<usize> {
        earlier.use_bounds[self.rules.start] as usize..earlier.use_bounds[self.rules.end] as usize
    }

    pub fn are_as_in(&self, earlier: &Lowered) -> bool {
        let (new, meaning) = (&self.lowered, |used: &Use| (used.token, used.is_quoted));
        // Between two definitions of a rule, a terminal's first use could have moved past another rule's.
        let is_plain = |rule: usize| {
            new.heads.definitions_of(RuleId::new(rule)).len() == 1
                && new.heads.rules[rule].broken == earlier.heads.rules[rule].broken
        };
        let is_same = |(old, fresh): (Range<usize>, Range<usize>)| {
            old.zip(fresh).all(|(old, fresh)| productions(&earlier.cfg, old).eq(productions(&new.cfg, fresh)))
        };
        new.cfg.rule_count() == self.rules.len() + self.helpers.len()
            && self.rules.clone().all(is_plain)
            && self.runs().into_iter().all(is_same)
            && earlier.uses[self.uses_in(earlier)].iter().map(meaning).eq(new.uses.iter().map(meaning))
    }

    /// Gives `kept` the spans of the new text. Its directives are left to be linked again.
    pub fn shift(self, kept: &mut Lowered, movement: Movement) {
        let (uses, runs, new) = (self.uses_in(kept), self.runs(), self.lowered);
        let pairs = kept.uses[uses.clone()].iter().zip(&new.uses);
        let first_uses = pairs.filter(|(old, _)| kept.terminals[old.token.index()].span == old.span);
        let first_uses: Vec<Use> = first_uses.map(|(_, fresh)| *fresh).collect();
        for terminal in &mut kept.terminals {
            (terminal.span, terminal.pattern) = (movement.of(terminal.span), None);
        }
        for source in &mut kept.sources {
            *source = movement.of_source(source);
        }
        for span in &mut kept.symbol_spans {
            *span = movement.of(*span);
        }
        for used in &mut kept.uses {
            used.span = movement.of(used.span);
        }
        for helper in &mut kept.helpers {
            *helper = movement.of_helper(helper);
        }

        for used in &first_uses {
            kept.terminals[used.token.index()].span = used.span;
        }
        kept.uses[uses].copy_from_slice(&new.uses);
        kept.helpers[..new.helpers.len()].copy_from_slice(&new.helpers);
        for (old, fresh) in runs {
            let ((productions, symbols), (fresh_productions, fresh_symbols)) =
                (kept.cfg.extent(old), new.cfg.extent(fresh));
            kept.sources[productions].copy_from_slice(&new.sources[fresh_productions]);
            kept.symbol_spans[symbols].copy_from_slice(&new.symbol_spans[fresh_symbols]);
        }
        kept.heads = new.heads;
    }
}

fn productions(cfg: &Cfg, rule: usize) -> impl Iterator<Item = (&[Symbol], bool)> {
    cfg.alternatives(RuleId::new(rule)).map(|production| (cfg.body(production), cfg.is_preferred(production)))
}
