//! Proves language inclusion by coinduction: one alternative accepts whatever a rival would, wherever their rule stands.
//!
//! A goal says that every input that the rival's stack accepts is accepted by one of the chosen alternative's stacks.
//! It holds if one of those derives the rival's stack outright. Otherwise it is split into cases: by the alternatives
//! of the rule on top, or, when the rival's stack is empty, by the places where the rule is used. A goal also holds
//! if an earlier one implies it, as each split shortens the tree that a counterexample would have.
//!
//! Take `Stmt → if Stmt Else | x` and `Else → else Stmt %prefer | ε`. The rival is `ε`, and the chosen stack is
//! `else Stmt`. The rival needs an `else` to follow, which only an outer `Else` can supply. So the one goal left is that
//! `else Stmt Else` accepts `else Stmt`, and it does because `Else` is nullable.

use rustc_hash::FxHashMap;

use crate::analysis::TokenSet;
use crate::analysis::place::{self, Place};
use crate::analysis::stacks::{EMPTY, Frame, Stack, Stacks};
use crate::grammar::{END, ProductionId, RuleId, Symbol, TokenId};
use crate::limits::{Budget, Exhausted};

/// The frames of two stacks that are compared in one step of budget.
const FRAMES_PER_STEP: usize = 32;

/// On input that begins as `ahead` says, `chosen` can be taken in place of `rival`.
pub(in crate::analysis) struct Dominance<'a> {
    pub chosen: ProductionId,
    pub rival: ProductionId,
    pub ahead: &'a [&'a [TokenId]],
}

/// How the rival's rules are read, after the tokens in [`Dominance::ahead`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::analysis) enum Granularity {
    /// A rule that both sides can read is read whole. That ends most proofs, but can miss a counterexample.
    Rules,
    Tokens,
}

/// A string that the rival accepts, and for which the chosen alternative had no way.
pub(in crate::analysis) struct Counterexample {
    /// The rule that derives it.
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
}

pub(in crate::analysis) fn is_proved(stacks: &mut Stacks, dominance: &Dominance, budget: &mut Budget) -> bool {
    let outcome =
        Proof::new(stacks, dominance, Granularity::Rules, budget).and_then(|mut proof| proof.next_failure(budget));
    matches!(outcome, Ok(None))
}

/// Whether it is proved that `outer` derives every string of `inner`. No context is needed, so none is looked at.
pub(in crate::analysis) fn includes(
    stacks: &mut Stacks,
    outer: &[Symbol],
    inner: &[Symbol],
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    if !stacks.sets.can_finish(inner) || !stacks.sets.can_finish(outer) {
        return Ok(!stacks.sets.can_finish(inner));
    }
    let (rival, chosen) = (stacks.push_all(inner, EMPTY, budget)?, vec![stacks.push_all(outer, EMPTY, budget)?]);
    let mut proof = Proof::without_goals(stacks, Granularity::Rules, Vec::new());
    proof.add(Goal { rival, chosen, rule: None, seen: 0 }, None, budget)?;
    Ok(proof.next_failure(budget)?.is_none())
}

#[derive(Clone)]
struct Goal {
    rival: Stack,
    chosen: Vec<Stack>,
    /// Under all the stacks lies whatever can follow this rule. None once the end of the input is on them.
    rule: Option<RuleId>,
    /// How many of the tokens ahead have been read.
    seen: usize,
}

/// What a goal adds to the string of its parent.
#[derive(Clone, Copy)]
enum Event {
    Read(Symbol),
    ExtendContext(Place),
}

struct Case {
    goal: Goal,
    parent: Option<usize>,
    event: Option<Event>,
}

pub(in crate::analysis) struct Proof<'a, 'g> {
    stacks: &'a mut Stacks<'g>,
    granularity: Granularity,
    ahead: Vec<TokenSet>,
    /// Breadth first, so that the goals that imply others come before them.
    cases: Vec<Case>,
    done: usize,
    /// The cases by all of their goal but the chosen stacks.
    similar: FxHashMap<(Stack, Option<RuleId>, usize), Vec<usize>>,
}

impl<'a, 'g> Proof<'a, 'g> {
    pub fn new(
        stacks: &'a mut Stacks<'g>,
        dominance: &Dominance,
        granularity: Granularity,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let (cfg, sets) = (stacks.cfg, stacks.sets);
        let rival = stacks.push_all(cfg.body(dominance.rival), EMPTY, budget)?;
        let chosen = vec![stacks.push_all(cfg.body(dominance.chosen), EMPTY, budget)?];
        let ahead = dominance.ahead.iter().map(|tokens| TokenSet::of(cfg.token_count(), tokens)).collect();
        let mut proof = Proof::without_goals(stacks, granularity, ahead);
        if sets.can_finish(cfg.body(dominance.rival)) {
            proof.add(Goal { rival, chosen, rule: Some(cfg.head(dominance.rival)), seen: 0 }, None, budget)?;
        }
        Ok(proof)
    }

    fn without_goals(stacks: &'a mut Stacks<'g>, granularity: Granularity, ahead: Vec<TokenSet>) -> Self {
        Proof { stacks, granularity, ahead, cases: Vec::new(), done: 0, similar: FxHashMap::default() }
    }

    /// Goes on to the next goal that fails. The inclusion is proved if the first call finds none.
    pub fn next_failure(&mut self, budget: &mut Budget) -> Result<Option<usize>, Exhausted> {
        while let Some((index, holds)) = self.next_goal(budget)? {
            if !holds {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Works on one more goal, if one is left. Returns its index, and whether it holds if the cases that it has do.
    pub fn next_goal(&mut self, budget: &mut Budget) -> Result<Option<(usize, bool)>, Exhausted> {
        let Some(case) = self.cases.get(self.done) else { return Ok(None) };
        let goal = case.goal.clone();
        self.done += 1;
        let is_hopeless = goal.chosen.is_empty() && goal.seen == self.ahead.len();
        let holds = !is_hopeless && (self.is_derived(&goal, budget)? || self.split(goal, budget)?);
        Ok(Some((self.done - 1, holds)))
    }

    /// Adds a case of the goal in hand, unless it is empty or an earlier one implies it.
    fn add(&mut self, mut goal: Goal, event: Option<Event>, budget: &mut Budget) -> Result<(), Exhausted> {
        let stacks = &*self.stacks;
        if let Some(wanted) = self.ahead.get(goal.seen).filter(|wanted| !stacks.first(goal.rival).meets(wanted.view()))
        {
            let may_follow = goal.rule.is_some_and(|rule| stacks.sets.follow(rule).meets(wanted.view()));
            if !may_follow || !stacks.can_vanish(goal.rival) {
                return Ok(());
            }
            goal.rival = EMPTY;
        }
        let similar = self.similar.entry((goal.rival, goal.rule, goal.seen)).or_default();
        let size: usize = goal.chosen.iter().map(|&stack| 1 + stacks.depth(stack) / 4).sum();
        for earlier in similar.iter().map(|&index| &self.cases[index].goal.chosen) {
            budget.spend(1 + size * earlier.len() / 2)?;
            if earlier.iter().all(|&inner| goal.chosen.iter().any(|&outer| stacks.embeds(inner, outer))) {
                return Ok(());
            }
        }
        similar.push(self.cases.len());
        self.cases.push(Case { goal, parent: self.done.checked_sub(1), event });
        budget.spend(8)
    }

    /// Whether a chosen stack derives the rival's, symbol for symbol.
    fn is_derived(&mut self, goal: &Goal, budget: &mut Budget) -> Result<bool, Exhausted> {
        let (mut rival, mut chosen) = (goal.rival, goal.chosen.clone());
        while !chosen.iter().any(|&stack| self.stacks.embeds(rival, stack)) {
            budget.spend(chosen.iter().map(|&stack| self.stacks.depth(stack) / FRAMES_PER_STEP).sum())?;
            match self.stacks.pop(rival) {
                Some((Frame::Symbol(symbol), below)) if !chosen.is_empty() => {
                    (rival, chosen) = (below, self.stacks.read(&chosen, symbol, budget)?)
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Returns false if there is nothing to split.
    fn split(&mut self, goal: Goal, budget: &mut Budget) -> Result<bool, Exhausted> {
        let Some((top, below)) = self.stacks.pop(goal.rival) else { return self.extend_context(&goal, budget) };
        match top {
            Frame::Symbol(symbol @ Symbol::Token(_)) => {
                let chosen = self.stacks.read(&goal.chosen, symbol, budget)?;
                // The chosen alternative may be over, and leave the token to what follows.
                let is_over = chosen.is_empty() && goal.chosen.iter().any(|&stack| self.stacks.can_vanish(stack));
                if !(is_over && self.extend_context(&goal, budget)?) {
                    let seen = self.ahead.len().min(goal.seen + 1);
                    self.add(Goal { rival: below, chosen, seen, ..goal }, Some(Event::Read(symbol)), budget)?;
                }
            }
            Frame::Symbol(symbol @ Symbol::Rule(rule)) => match self.read_whole(&goal, symbol, below, budget)? {
                Some(chosen) => self.add(Goal { rival: below, chosen, ..goal }, Some(Event::Read(symbol)), budget)?,
                None => {
                    for rival in self.expansions(rule, below, budget)? {
                        self.add(Goal { rival, ..goal.clone() }, None, budget)?;
                    }
                }
            },
            Frame::Rest { rule, corner } => {
                if corner == Symbol::Rule(rule) {
                    self.add(Goal { rival: below, ..goal.clone() }, None, budget)?;
                }
                for &place in &self.stacks.corners(rule, budget)?[&corner].places {
                    let rival = self.stacks.project(rule, place, below, budget)?;
                    self.add(Goal { rival, ..goal.clone() }, None, budget)?;
                }
            }
            Frame::Follow(_) => return Ok(false),
        }
        Ok(true)
    }

    /// The chosen stacks after the rule, if they can read it whole and then any token that the rival has next.
    fn read_whole(
        &mut self,
        goal: &Goal,
        rule: Symbol,
        below: Stack,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Stack>>, Exhausted> {
        if self.granularity == Granularity::Tokens || goal.seen < self.ahead.len() {
            return Ok(None);
        }
        let chosen = self.stacks.read(&goal.chosen, rule, budget)?;
        let mut next = TokenSet::new(self.stacks.cfg.token_count());
        for &stack in &chosen {
            next.add(self.stacks.first(stack));
        }
        let can_end = !self.stacks.can_vanish(below) || chosen.iter().any(|&stack| self.stacks.can_vanish(stack));
        let can_go_on = self.stacks.first(below).is_subset(next.view());
        Ok((!chosen.is_empty() && can_end && can_go_on).then_some(chosen))
    }

    /// The stacks that together stand for `rule` on top of `below`.
    fn expansions(&mut self, rule: RuleId, below: Stack, budget: &mut Budget) -> Result<Vec<Stack>, Exhausted> {
        let (cfg, sets) = (self.stacks.cfg, self.stacks.sets);
        let bodies = cfg.alternatives(rule).map(|production| cfg.body(production)).filter(|body| sets.can_finish(body));
        let is_in_cycle = |other: RuleId| sets.corners.of[other.index()] == sets.corners.of[rule.index()];
        let mut leading = bodies.clone().flat_map(|body| sets.leading(body)).filter_map(|symbol| symbol.rule());
        if !leading.any(is_in_cycle) {
            return bodies.map(|body| self.stacks.push_all(body, below, budget)).collect();
        }
        // The alternatives of a left-recursive rule would never reach a token, so its cases are its first tokens.
        let mut cases = if sets.is_nullable(rule) { vec![below] } else { Vec::new() };
        for token in sets.first(rule).iter().map(Symbol::Token) {
            if let Some(rest) = self.stacks.begin(rule, token, below, budget)? {
                cases.push(self.stacks.push(Frame::Symbol(token), rest, budget)?);
            }
        }
        Ok(cases)
    }

    /// Makes a case of each thing that can come after the goal's rule. Returns false after the end of the input.
    fn extend_context(&mut self, goal: &Goal, budget: &mut Budget) -> Result<bool, Exhausted> {
        let (cfg, sets) = (self.stacks.cfg, self.stacks.sets);
        let Some(rule) = goal.rule else { return Ok(false) };
        budget.spend(sets.users.of(rule.index()).len() + cfg.entries().count() / 8)?;
        if cfg.entries().any(|entry| entry == rule) {
            let wider = self.append(goal, &[Symbol::Token(END)], None, budget)?;
            self.add(wider, None, budget)?;
        }
        for place in place::uses(cfg, sets, rule).filter(|place| sets.is_reachable(place.head(cfg))) {
            let rest = place.after(cfg);
            let is_wanted = |wanted: &TokenSet| sets.first_of(cfg, rest).view().meets(wanted.view());
            if goal.rival != EMPTY || sets.can_vanish(rest) || self.ahead.get(goal.seen).is_none_or(is_wanted) {
                let wider = self.append(goal, rest, Some(place.head(cfg)), budget)?;
                self.add(wider, Some(Event::ExtendContext(place)), budget)?;
            }
        }
        Ok(true)
    }

    fn append(
        &mut self,
        goal: &Goal,
        symbols: &[Symbol],
        rule: Option<RuleId>,
        budget: &mut Budget,
    ) -> Result<Goal, Exhausted> {
        let chosen = goal.chosen.iter().map(|&stack| self.stacks.append(stack, symbols, budget));
        let chosen = chosen.collect::<Result<_, _>>()?;
        Ok(Goal { rival: self.stacks.append(goal.rival, symbols, budget)?, chosen, rule, seen: goal.seen })
    }

    /// The string that leads to a goal, with the shortest ending of the rival's stack.
    pub fn counterexample(&mut self, goal: usize, budget: &mut Budget) -> Result<Option<Counterexample>, Exhausted> {
        let cfg = self.stacks.cfg;
        let trail: Vec<&Case> =
            std::iter::successors(self.cases.get(goal), |case| self.cases.get(case.parent?)).collect();
        let Some(rule) = trail.iter().find_map(|case| case.goal.rule) else { return Ok(None) };
        let (mut symbols, mut read) = (Vec::new(), Vec::new());
        for event in trail.iter().filter_map(|case| case.event) {
            match event {
                Event::Read(symbol) => read.push(symbol),
                Event::ExtendContext(place) => symbols.extend(place.before(cfg)),
            }
        }
        symbols.extend(read.into_iter().rev());
        symbols.extend(self.stacks.shortest_ending(trail[0].goal.rival, budget)?);
        Ok(Some(Counterexample { rule, symbols }))
    }
}
