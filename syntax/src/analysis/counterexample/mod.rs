//! Explains a conflict with a shortest input that reaches it, and a verdict.
//!
//! The verdict is the first of these that can be shown: k tokens decide (`lookahead`), one string has two trees
//! (`ambiguity`), or no k is enough (`unbounded`).

pub(super) mod ambiguity;
pub(super) mod example;
pub(super) mod fork;
mod full_lookahead;
mod left_recursive;
mod partial_tree;
mod product;
pub(super) mod unbounded;

use self::example::Examples;
use self::product::Product;
use super::lookahead;
use super::prefer::factoring;
use super::stacks::Stacks;
use super::{Ambiguity, Conflict, Example, NoExample, Prover, Sets, Unbounded};
use crate::grammar::{Cfg, ProductionId};
use crate::limits::Budget;

/// The steps that one conflict may take, for each question.
const EXAMPLE_STEPS: usize = 20_000_000;
const LOOKAHEAD_STEPS: usize = 400_000;
const AMBIGUITY_STEPS: usize = 200_000;
const UNBOUNDED_STEPS: usize = 200_000;
const HARMLESS_STEPS: usize = 200_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub example: Result<Example, NoExample>,
    pub verdict: Verdict,
    pub harmless: Option<Harmless>,
    /// The least `%lookahead` that removes the conflict. It can be more than the verdict's, as a cell may hold others.
    pub settling_lookahead: Option<usize>,
    /// For an undecided conflict, the least k for which the choice is LL(k), though it is not strong LL(k).
    pub full_lookahead: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// This many tokens tell the alternatives apart, and fewer do not.
    Lookahead(usize),
    Ambiguous(Box<Ambiguity>),
    /// No number of tokens tells them apart, though no ambiguity was found.
    Unbounded(Unbounded),
    /// None of those was shown. It was shown that the choice is not strong LL(`too_few`).
    Undecided {
        too_few: usize,
    },
}

/// A way to settle a conflict that is proved to lose no sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Harmless {
    Prefer(ProductionId),
    /// The rival is the beginning of this alternative. Once that is factored out, the rest can be preferred.
    AfterFactoring(ProductionId),
}

pub struct Explainer<'a> {
    examples: Examples<'a>,
    stacks: Stacks<'a>,
    prover: Prover<'a>,
    named_rules: usize,
}

impl<'a> Explainer<'a> {
    pub fn new(cfg: &'a Cfg, sets: &'a Sets) -> Explainer<'a> {
        Explainer {
            examples: Examples::new(cfg, sets),
            stacks: Stacks::new(cfg, sets),
            prover: Prover::new(cfg, sets),
            named_rules: cfg.rule_count(),
        }
    }

    /// Only the first `named_rules` rules are the user's own. An ambiguity is shown in one of those.
    pub fn with_named_rules(self, named_rules: usize) -> Explainer<'a> {
        Explainer { named_rules, ..self }
    }

    /// Examples come first. The verdicts, which try up to `most` tokens, then share what is left of the budget.
    pub fn explain(&mut self, conflicts: &[Conflict], most: usize, budget: &mut Budget) -> Vec<Explanation> {
        let mut example = |conflict| budget.share(EXAMPLE_STEPS, |part| self.examples.example(conflict, part));
        let examples: Vec<_> = conflicts.iter().map(&mut example).collect();
        let mut explanations = Vec::with_capacity(conflicts.len());
        for (index, (conflict, example)) in conflicts.iter().zip(examples).enumerate() {
            let share = budget.left() / (conflicts.len() - index);
            explanations.push(budget.share(share, |part| self.explain_one(conflict, example, most, part)));
        }
        explanations
    }

    fn explain_one(
        &mut self,
        conflict: &Conflict,
        mut example: Result<Example, NoExample>,
        most: usize,
        budget: &mut Budget,
    ) -> Explanation {
        let (mut verdict, mut harmless, mut settling_lookahead) = (Verdict::Undecided { too_few: 0 }, None, None);
        let mut full_lookahead = None;
        if let Ok(example) = &mut example {
            verdict = self.verdict(conflict, example, most, budget);
            self.align(example, conflict, &verdict, budget);
            if let Verdict::Undecided { too_few: 2.. } = verdict {
                let mut product = Product::new(&mut self.stacks, &mut self.examples, conflict);
                let search = |part: &mut Budget| full_lookahead::search(&mut product, example.alternatives, most, part);
                full_lookahead = budget.share(LOOKAHEAD_STEPS.min(budget.left() / 2), search).ok().flatten();
            }
            if let Verdict::Lookahead(_) = verdict {
                let needed = budget.share(LOOKAHEAD_STEPS, |part| self.prover.lookahead_needed(conflict, most, part));
                settling_lookahead = needed.filter(|&tokens| tokens > self.stacks.cfg.lookahead());
            } else {
                harmless = budget.share(HARMLESS_STEPS, |part| self.harmless(conflict, part));
            }
        }
        Explanation { example, verdict, harmless, settling_lookahead, full_lookahead }
    }

    /// Each question may take half of the steps that are left, so that one that is hard starves no other.
    fn verdict(&mut self, conflict: &Conflict, example: &Example, most: usize, budget: &mut Budget) -> Verdict {
        let deciding = budget.share(LOOKAHEAD_STEPS.min(budget.left() / 2), |part| {
            lookahead::deciding(&mut self.stacks, conflict, most, part)
        });
        if let Ok(Some(tokens)) = deciding {
            return Verdict::Lookahead(tokens);
        }
        self.stacks.trim();
        let mut product = Product::new(&mut self.stacks, &mut self.examples, conflict);
        let ambiguity = budget.share(AMBIGUITY_STEPS.min(budget.left() / 2), |part| {
            ambiguity::search(&mut product, example.alternatives, self.named_rules, |_| true, part)
        });
        if let Ok(Some(ambiguity)) = ambiguity {
            return Verdict::Ambiguous(Box::new(ambiguity));
        }
        match budget.share(UNBOUNDED_STEPS, |part| unbounded::search(&mut product, example.alternatives, part)) {
            Ok(Some(unbounded)) => Verdict::Unbounded(unbounded),
            _ => Verdict::Undecided { too_few: if deciding.is_ok() { most } else { 1 } },
        }
    }

    /// Makes the example one of the verdict's own alternatives and token, unless that takes a longer input.
    fn align(&mut self, example: &mut Example, conflict: &Conflict, verdict: &Verdict, budget: &mut Budget) {
        let ([production, rival], token) = match verdict {
            Verdict::Ambiguous(ambiguity) => (ambiguity.fork.alternatives, ambiguity.token),
            Verdict::Unbounded(unbounded) => (unbounded.alternatives, Some(unbounded.first_token())),
            Verdict::Lookahead(_) | Verdict::Undecided { .. } => return,
        };
        let token = token.filter(|token| conflict.tokens.contains(token)).unwrap_or(example.token);
        if ([production, rival], token) == (example.alternatives, example.token) {
            return;
        }
        let narrowed = Conflict { kind: conflict.kind, production, rivals: vec![rival], tokens: vec![token] };
        if let Ok(aligned) = self.examples.example(&narrowed, budget)
            && aligned.prefix.len() <= example.prefix.len()
        {
            *example = aligned;
        }
    }

    fn harmless(&mut self, conflict: &Conflict, budget: &mut Budget) -> Option<Harmless> {
        let preferred = self.prover.harmless_choice(conflict, budget).map(Harmless::Prefer);
        preferred.or_else(|| {
            factoring::harmless_once_factored(self.stacks.cfg, conflict, budget).map(Harmless::AfterFactoring)
        })
    }
}
