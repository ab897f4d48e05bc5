//! Left recursion as a loop, by the left-corner method. The function reads a seed, and then wraps it for as long as it can:
//!
//! ```text
//! call -> exp '(' ')'                 'n', close exp
//! exp  -> call | exp '.' 'n' | 'n'    loop: '(' ')', close call, close exp
//!                                           '.' 'n', close exp
//! ```
//!
//! Where several rules start with one another, the variable `left` says which of them has been read so far.

use indexmap::IndexMap;

use super::functions::{Alternative, Builder};
use super::operators::{Ranked, Ranking, rank};
use super::{Choice, Function, Guard, Power, Step};
use crate::grammar::{RuleId, Symbol};

/// Operators are looked for through this many rules that only wrap them, as `Sum` does in `E -> Sum`, `Sum -> E + E`.
const DEEPEST_WRAPPER: usize = 8;

/// One of the rules that start with one another.
struct Member {
    /// Its first value of `left`.
    base: u32,
    /// The power of its tightest operator, and so the number of its further values.
    tightest: Power,
    /// The alternatives that start with it, as indexes.
    users: Vec<usize>,
}

/// An alternative of a member.
struct Item<'a> {
    head: RuleId,
    /// The member that it starts with. A seed has none.
    corner: Option<RuleId>,
    ranked: Ranked<'a>,
}

struct Cycle<'a> {
    goal: RuleId,
    members: IndexMap<RuleId, Member>,
    items: Vec<Item<'a>>,
    has_nonassoc: bool,
}

impl<'a> Builder<'a> {
    pub fn left_recursive_function(&mut self, goal: RuleId) -> Function {
        let mut cycle = self.cycle(goal);
        let kept: Vec<RuleId> =
            cycle.members.keys().copied().filter(|&it| cycle.forced_wrapper(it).is_none()).collect();
        let mut lefts = 0;
        for rule in &kept {
            cycle.members[rule].base = lefts;
            lefts += cycle.members[rule].tightest + 1;
        }
        let (mut seeds, mut arms) = (Vec::new(), Vec::new());
        for item in &cycle.items {
            match item.corner {
                None => seeds.push(self.closed(&cycle, item)),
                Some(corner) if cycle.forced_wrapper(corner).is_some() => {}
                Some(corner) => {
                    let whole = self.closed(&cycle, item);
                    let mut steps = Vec::from_iter(self.fields.at(whole.production, 0).map(Step::LabelNode));
                    let rest = Alternative { symbols: &whole.symbols[1..], position: 1, repeats: true, ..whole };
                    steps.extend(self.sequence(&rest, 1));
                    let mut arm = self.arm(steps, std::slice::from_ref(&rest));
                    arm.guard = cycle.guard(corner, item.ranked.power);
                    arms.push((!rest.is_preferred, arm));
                }
            }
        }
        arms.sort_by_key(|(is_plain, _)| *is_plain);
        let mut arms: Vec<_> = arms.into_iter().map(|(_, arm)| arm).collect();
        let mut exit = self.arm(Vec::new(), &[]);
        exit.guard = cycle.guard(goal, None);
        arms.push(exit);
        self.size += lefts as usize * arms.len() / ARMS_PER_STEP;
        let mut steps = self.choice(seeds, 0);
        let can_ignore_left = kept.len() == 1 && !cycle.has_nonassoc;
        steps.push(self.add_choice(Choice { lefts, can_ignore_left, ..Choice::new(arms) }));
        Function { rule: goal, owner: self.grammar.owner(goal), steps, takes_power: cycle.members[&goal].tightest > 0 }
    }

    /// Finds the members and their alternatives depth first, which puts the seeds in the order of priority.
    fn cycle(&self, goal: RuleId) -> Cycle<'a> {
        let mut cycle = Cycle { goal, members: IndexMap::new(), items: Vec::new(), has_nonassoc: false };
        let (mut pending, mut reached) = (Vec::<(RuleId, Ranked)>::new(), Some(goal));
        loop {
            if let Some(rule) = reached.filter(|rule| !cycle.members.contains_key(rule)) {
                let Ranking { alternatives, tightest, has_nonassoc } = rank(self, rule, self.unwrapped(rule, rule, 0));
                cycle.members.insert(rule, Member { base: 0, tightest, users: Vec::new() });
                cycle.has_nonassoc |= has_nonassoc;
                pending.extend(alternatives.into_iter().rev().map(|ranked| (rule, ranked)));
            }
            let Some((head, ranked)) = pending.pop() else { break };
            let first = ranked.alternative.symbols.first().and_then(|symbol| symbol.rule());
            reached = first.filter(|rule| self.recursion_of[rule.index()] == self.recursion_of[goal.index()]);
            cycle.items.push(Item { head, corner: reached, ranked });
        }
        for (index, item) in cycle.items.iter().enumerate() {
            if let Some(corner) = item.corner {
                cycle.members[&corner].users.push(index);
            }
        }
        cycle
    }

    /// The alternatives of `rule`, with those of each rule that only wraps operators of `operand` put in its place.
    fn unwrapped(&self, rule: RuleId, operand: RuleId, depth: usize) -> Vec<Alternative<'a>> {
        let is_operator =
            |it: &Alternative| [it.symbols.first(), it.symbols.last()].contains(&Some(&Symbol::Rule(operand)));
        let mut alternatives = Vec::new();
        for production in self.productive(rule) {
            let outer = self.alternative(production);
            let inner = match *outer.symbols {
                [Symbol::Rule(wrapper)]
                    if depth < DEEPEST_WRAPPER && wrapper != operand && self.is_used_once(wrapper) =>
                {
                    self.unwrapped(wrapper, operand, depth + 1)
                }
                _ => Vec::new(),
            };
            if !inner.iter().any(is_operator) {
                alternatives.push(outer);
                continue;
            }
            for mut alternative in inner {
                alternative.ending.extend(self.fields.at(production, 0).map(Step::LabelNode));
                alternative.ending.extend(&outer.ending);
                alternative.is_preferred |= outer.is_preferred;
                alternatives.push(alternative);
            }
        }
        alternatives
    }

    fn is_used_once(&self, rule: RuleId) -> bool {
        self.analysis.sets.users.of(rule.index()).len() == 1 && self.cfg.entries().all(|entry| entry != rule)
    }

    /// The alternative with its whole ending: it closes the nodes that must follow, and then sets `left`.
    fn closed(&mut self, cycle: &Cycle<'a>, item: &Item<'a>) -> Alternative<'a> {
        let (mut alternative, mut last) = (item.ranked.alternative.clone(), item);
        while let Some(wrapper) = cycle.forced_wrapper(last.head).filter(|_| self.size <= super::MOST_STEPS) {
            alternative.ending.extend(self.fields.at(wrapper.ranked.alternative.production, 0).map(Step::LabelNode));
            alternative.ending.extend(&wrapper.ranked.alternative.ending);
            self.size += 1;
            last = wrapper;
        }
        alternative.ending.push(Step::SetLeft(cycle.members[&last.head].base + last.ranked.ceiling));
        alternative
    }
}

/// A loop's arms are listed again for each value of `left`. This many of them count as one step of the plan's size.
const ARMS_PER_STEP: usize = 2;

impl<'a> Cycle<'a> {
    /// The alternative that is just this member, if nothing else can become of it. The loop then need not choose.
    fn forced_wrapper(&self, member: RuleId) -> Option<&Item<'a>> {
        let [only] = self.members[&member].users[..] else { return None };
        Some(&self.items[only]).filter(|item| member != self.goal && item.ranked.alternative.symbols.len() == 1)
    }

    fn guard(&self, corner: RuleId, power: Option<Power>) -> Guard {
        let Member { base, tightest, .. } = self.members[&corner];
        Guard { lefts: base + power.unwrap_or(0)..base + tightest + 1, power: power.filter(|_| corner == self.goal) }
    }
}
