//! Proves two LL(1) grammars equivalent, after Korenjak and Hopcroft (1966) and Olshansky and Pnueli (1977).
//!
//! Two stacks are equivalent if they have the same next tokens, and are equivalent after each of them. Stacks grow
//! without bound, so a goal is split as soon as it can be. For `X α ≡ β γ`, let a shortest string of `X` turn `β` into
//! `ρ`. Then the goal follows from `X ρ ≡ β` and `α ≡ ρ γ`, and goals of the first kind are few. The proof is sound for
//! any grammars, and gives up where a token does not decide.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::side::{Side, shifted, union};
use crate::analysis::shortest::Shortest;
use crate::analysis::{Sets, TokenSet};
use crate::grammar::{Cfg, Symbol, TokenId};
use crate::limits::Budget;

/// The symbols that are still to be read, the next one first.
type Stack = Vec<Symbol>;
type Goal = (Stack, Stack);

pub(super) fn is_proved(one: &Side, other: &Side, budget: &mut Budget) -> bool {
    let cfg = union(one, other, |_| None);
    let sets = Sets::new(&cfg);
    let [left, right] = [one.cfg.start(), shifted(one, other.cfg.start())].map(|start| vec![Symbol::Rule(start)]);
    let proof = Bisimulation { cfg: &cfg, shortest: Shortest::new(&cfg, &sets), sets: &sets, budget };
    proof.run((left, right)).is_some()
}

/// Its methods give none where the proof fails.
struct Bisimulation<'a, 'b> {
    cfg: &'a Cfg,
    sets: &'a Sets,
    shortest: Shortest,
    budget: &'a mut Budget<'b>,
}

impl Bisimulation<'_, '_> {
    fn run(mut self, root: Goal) -> Option<()> {
        let (mut goals, mut assumed) = (VecDeque::from([root]), FxHashSet::default());
        while let Some(goal) = goals.pop_front() {
            if goal.0 == goal.1 || !assumed.insert(goal.clone()) {
                continue;
            }
            for token in self.common_first(&goal.0, &goal.1)?.view().iter() {
                let mut rest = (self.read(goal.0.clone(), token)?, self.read(goal.1.clone(), token)?);
                while let Some((head, tail)) = self.split(&rest) {
                    goals.push_back(head);
                    rest = tail;
                }
                goals.push_back(rest);
            }
        }
        Some(())
    }

    /// FIRST of both stacks, if they agree on it and on their least length.
    fn common_first(&mut self, left: &[Symbol], right: &[Symbol]) -> Option<TokenSet> {
        self.budget.spend(2 + left.len() + right.len()).ok()?;
        let first = self.sets.first_of(self.cfg, left);
        let agree =
            first == self.sets.first_of(self.cfg, right) && self.shortest.length(left) == self.shortest.length(right);
        agree.then_some(first)
    }

    /// The stack that derives just what `stack` does after `token`, if one stack can.
    fn read(&mut self, mut stack: Stack, token: TokenId) -> Option<Stack> {
        let (cfg, sets) = (self.cfg, self.sets);
        loop {
            self.budget.spend(1 + stack.len() / 8).ok()?;
            let (&top, below) = stack.split_first()?;
            let Symbol::Rule(rule) = top else {
                return (top == Symbol::Token(token)).then(|| below.to_vec());
            };
            if !sets.first(rule).contains(token) {
                stack = sets.is_nullable(rule).then(|| below.to_vec())?;
                continue;
            }
            self.budget.spend(cfg.alternatives(rule).len() / 4).ok()?;
            let mut bodies = cfg.alternatives(rule).map(|it| cfg.body(it)).filter(|body| sets.starts_with(body, token));
            let body = bodies.next()?;
            if bodies.next().is_some() || (sets.is_nullable(rule) && sets.starts_with(below, token)) {
                return None;
            }
            stack = [body, below].concat();
        }
    }

    /// Two goals that imply this one: one for the top of the left stack, and one for the rest of it.
    fn split(&mut self, (left, right): &Goal) -> Option<(Goal, Goal)> {
        let (&top, left_rest) = left.split_first().filter(|(_, rest)| !rest.is_empty() && left != right)?;
        let (mut tail, mut right_rest) = (vec![top], right.clone());
        for token in self.shortest.string(self.cfg, &[top]).ok()? {
            (tail, right_rest) = (self.read(tail, token)?, self.read(right_rest, token)?);
        }
        // The top may go on after its shortest string. Whatever stands for that on the right is no part of the rest.
        let further = self.sets.first_of(self.cfg, &tail);
        let goes_on = |symbol: &&Symbol| {
            symbol
                .rule()
                .is_some_and(|rule| self.sets.is_nullable(rule) && self.sets.first(rule).is_subset(further.view()))
        };
        right_rest.drain(..right_rest.iter().take_while(goes_on).count());
        self.common_first(left_rest, &right_rest)?;
        let shared = right.iter().rev().zip(right_rest.iter().rev()).take_while(|(one, other)| one == other).count();
        let head =
            ([&[top], &right_rest[..right_rest.len() - shared]].concat(), right[..right.len() - shared].to_vec());
        Some((head, (left_rest.to_vec(), right_rest)))
    }
}
