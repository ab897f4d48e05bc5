//! The LL(1) analysis of a grammar.
//!
//! [`Analysis`] is computed on every keystroke: the sets, the conflicts, left recursion, and what `%prefer` and
//! `%lookahead` decide. [`Explanations`] needs searches, and is computed afterwards.
//!
//! | folder | answers |
//! | --- | --- |
//! | `sets` | what are nullable, FIRST and FOLLOW, and why? |
//! | `lookahead` | do more tokens decide a cell of the table? |
//! | `counterexample` | which input reaches a conflict, and is the grammar ambiguous there? |
//! | `prefer` | does a `%prefer` lose sentences? |
//!
//! The last three all simulate a top-down parser, with `stacks`.

mod conflicts;
mod corners;
mod counterexample;
mod derivation;
mod explanations;
pub(crate) mod graph;
mod lookahead;
mod obstacles;
pub(crate) mod place;
mod prefer;
mod recursion;
mod sets;
pub(crate) mod shortest;
mod stacks;

pub use conflicts::{Conflict, ConflictKind, winner};
pub use counterexample::ambiguity::Ambiguity;
pub use counterexample::example::{Example, NoExample};
pub use counterexample::fork::Fork;
pub use counterexample::unbounded::Unbounded;
pub use counterexample::{Explainer, Explanation, Harmless, Verdict};
pub use derivation::{Derivation, Node};
pub use explanations::{Explanations, LossyPreference};
pub use lookahead::decision::{Branch, Decision, Path};
pub use obstacles::{Obstacle, ObstacleKind, obstacles};
pub use prefer::grouping::groups_to_the_right;
pub use prefer::loss::Loss;
pub use prefer::{Prover, Safety};
pub use recursion::{Corner, LeftRecursion};
pub use sets::Sets;
pub use sets::rounds::{Addition, Cause, Round, Rounds};
pub use sets::sets_k::{SetsK, TooManyStrings};
pub(crate) use sets::token_set::SetTable;
pub use sets::token_set::{TokenSet, Tokens};
pub use sets::why::{Link, Reason, why_first, why_follow, why_nullable};

use std::borrow::Cow;

use crate::grammar::{Cfg, ProductionId, RuleId, TokenId};
use lookahead::resolver::{Decisions, Resolutions, Resolver};

#[derive(Debug)]
pub struct Analysis {
    pub sets: Sets,
    pub recursions: Vec<LeftRecursion>,
    /// In the order of their productions.
    pub conflicts: Vec<Conflict>,
    /// The productions that `%prefer` makes the parser take over a rival, in order.
    pub preferences: Vec<ProductionId>,
    decisions: Decisions,
    /// The steps of budget that `%lookahead` took.
    pub lookahead_steps: usize,
}

impl Analysis {
    pub fn new(cfg: &Cfg) -> Analysis {
        let sets = Sets::new(cfg);
        let recursions = recursion::find(cfg, &sets);
        let mut resolver = Resolver::new(cfg, &sets);
        let conflicts = conflicts::find(cfg, &sets, &recursions, &mut resolver);
        let Resolutions { decisions, preferences, steps: lookahead_steps } = resolver.finish();
        Analysis { sets, recursions, conflicts, preferences, decisions, lookahead_steps }
    }

    /// How the predictive parser chooses among `cell`, the table's entries for one rule and `token`. None if the cell
    /// is empty, or if the parser would have to guess.
    pub fn choose(&self, cfg: &Cfg, token: TokenId, cell: &[ProductionId]) -> Option<Cow<'_, Decision>> {
        match *cell {
            [] => None,
            [only] => Some(Cow::Owned(Decision::Take(only))),
            [first, ..] => match self.decision(cfg.head(first), token) {
                Some(decision) => Some(Cow::Borrowed(decision)),
                None => winner(cfg, cell).map(|preferred| Cow::Owned(Decision::Prefer(preferred))),
            },
        }
    }

    /// The decision that `%lookahead` has made for a cell, if further tokens change what one token would choose.
    pub fn decision(&self, rule: RuleId, token: TokenId) -> Option<&Decision> {
        self.decisions.get(&(rule, token))
    }

    /// By rule, and then by token.
    pub fn decisions(&self) -> impl Iterator<Item = (RuleId, TokenId, &Decision)> {
        self.decisions.iter().map(|(&(rule, token), decision)| (rule, token, decision))
    }

    /// A prover for the parser that makes just the decisions of this analysis.
    pub fn prover<'a>(&'a self, cfg: &'a Cfg) -> Prover<'a> {
        Prover::new(cfg, &self.sets).with_decisions(&self.decisions)
    }

    /// The predictive parser never has to guess: the grammar is LL(1), or `%prefer` and `%lookahead` settle it.
    pub fn is_deterministic(&self) -> bool {
        self.conflicts.is_empty() && self.recursions.is_empty()
    }
}
