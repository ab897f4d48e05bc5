//! A state of the search, which is a draft and the steps that led to it, and the rules that a search may work on.

use std::rc::Rc;

use crate::analysis::Conflict;
use crate::grammar::RuleId;
use crate::rewrite::Step;
use crate::rewrite::facts::Facts;

#[derive(Clone)]
pub struct State {
    pub facts: Rc<Facts>,
    pub steps: Vec<Step>,
}

impl State {
    pub fn then(&self, step: Step, facts: Facts) -> State {
        State { facts: Rc::new(facts), steps: [&self.steps[..], &[step]].concat() }
    }
}

/// One rule of the user's with those that are made from it, or else the whole grammar.
#[derive(Clone, Copy)]
pub struct Scope(pub Option<RuleId>);

impl Scope {
    pub fn contains(self, facts: &Facts, rule: RuleId) -> bool {
        !facts.draft.is_broken(rule) && self.0.is_none_or(|only| facts.draft.named_ancestor(rule) == only)
    }

    pub fn conflicts(self, facts: &Facts) -> impl Iterator<Item = &Conflict> {
        facts.analysis.conflicts.iter().filter(move |conflict| self.contains(facts, facts.rule_of(conflict)))
    }

    /// One rule for each left recursion.
    pub fn recursive_rules(self, facts: &Facts) -> Vec<RuleId> {
        let member =
            |rules: &[RuleId]| rules.iter().map(|&rule| facts.owner(rule)).find(|&rule| self.contains(facts, rule));
        facts.analysis.recursions.iter().filter_map(|recursion| member(&recursion.rules)).collect()
    }

    /// Its conflicts and left recursions.
    pub fn obstacles(self, facts: &Facts) -> usize {
        self.conflicts(facts).count() + self.recursive_rules(facts).len()
    }
}
