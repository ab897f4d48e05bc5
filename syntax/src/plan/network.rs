//! The plan's functions as a recursive transition network, with the tokens on which each arm is taken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Choice, ChoiceId, FieldId, Function, NoPlan, Power, Step};
use crate::analysis::graph::{Graph, Lists};
use crate::analysis::{Analysis, Decision, SetTable, TokenSet, Tokens};
use crate::grammar::{Cfg, END, ProductionId, RuleId, TokenId};
use crate::limits::SET_BITS;

pub type StateId = u32;

#[derive(Clone, Copy, Debug)]
pub struct State {
    pub action: Action,
    /// The state after the action. For a choice it is the arm that leads to the end of the function soonest.
    pub next: StateId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Reads a token. With the end marker, it accepts the input.
    Token(TokenId),
    /// A `$` in a rule, which tests for the end of the input and reads nothing.
    AtEnd,
    Call {
        rule: RuleId,
        power: Power,
    },
    LabelToken(FieldId),
    LabelNode(FieldId),
    Close(ProductionId),
    Choice {
        choice: ChoiceId,
        left: u32,
    },
    Return(RuleId),
}

#[derive(Debug)]
pub struct Network {
    pub states: Vec<State>,
    /// For each entry point, a state that stands for the token before the input. A call and the end marker follow it.
    pub starts: Vec<StateId>,
    /// For each rule that has a function, its first state.
    first_states: Vec<StateId>,
    /// For each rule, the states that its calls return to.
    return_sites: Lists<StateId>,
    /// For each state, the tokens that can come next.
    next_tokens: SetTable,
}

impl Network {
    /// It also fills in the states and tokens of the choices.
    pub(super) fn new(
        cfg: &Cfg,
        analysis: &Analysis,
        entries: &[RuleId],
        functions: &[Function],
        choices: &mut [Choice],
    ) -> Result<Network, NoPlan> {
        let mut compiler = Compiler { states: Vec::new(), choices, loop_state: 0 };
        let mut first_states = vec![0; cfg.rule_count()];
        for function in functions {
            let end = compiler.add(Action::Return(function.rule), 0);
            first_states[function.rule.index()] = compiler.steps(&function.steps, end);
        }
        let mut starts = Vec::new();
        for &rule in entries {
            let accept = compiler.add(Action::Token(END), 0);
            let call = compiler.add(Action::Call { rule, power: 0 }, accept);
            starts.push(compiler.add(Action::Token(END), call));
        }
        let states = compiler.states;
        if states.len().saturating_mul(cfg.token_count()) > 2 * SET_BITS {
            return Err(NoPlan::TooLarge);
        }
        let site = |state: &State| match state.action {
            Action::Call { rule, .. } => Some((rule.index() as u32, state.next)),
            _ => None,
        };
        let return_sites = Lists::new(cfg.rule_count(), &states.iter().filter_map(site).collect::<Vec<_>>());
        let next_tokens = SetTable::new(states.len(), cfg.token_count());
        let mut network = Network { states, starts, first_states, return_sites, next_tokens };
        network.find_next_tokens(analysis, choices);
        network.find_shortest_arms(choices);
        for choice in choices {
            for arm in &mut choice.arms {
                arm.tokens.keep(network.next_tokens(arm.target));
            }
            apply_preferences(cfg, analysis, choice);
        }
        Ok(network)
    }

    pub fn first_state(&self, rule: RuleId) -> StateId {
        self.first_states[rule.index()]
    }

    pub fn next_tokens(&self, state: StateId) -> Tokens<'_> {
        self.next_tokens.row(state as usize)
    }

    pub(super) fn return_sites(&self, rule: RuleId) -> &[StateId] {
        self.return_sites.of(rule.index())
    }

    /// FIRST and FOLLOW for each state, by the digraph algorithm.
    fn find_next_tokens(&mut self, analysis: &Analysis, choices: &[Choice]) {
        let mut edges = Vec::new();
        for (index, &State { action, next }) in self.states.iter().enumerate() {
            let from = index as StateId;
            match action {
                Action::Token(token) => self.next_tokens.insert(index, token),
                Action::AtEnd => self.next_tokens.insert(index, END),
                Action::Call { rule, .. } => {
                    self.next_tokens.add(index, analysis.sets.first(rule));
                    if analysis.sets.is_nullable(rule) {
                        edges.push((from, next));
                    }
                }
                Action::Choice { choice, left } => {
                    edges.extend(choices[choice].arms_at(left).map(|(_, arm)| (from, arm.target)));
                }
                Action::Return(rule) => edges.extend(self.return_sites.of(rule.index()).iter().map(|&to| (from, to))),
                Action::LabelToken(_) | Action::LabelNode(_) | Action::Close(_) => edges.push((from, next)),
            }
        }
        Graph::new(self.states.len(), &edges).propagate(&mut self.next_tokens);
    }

    /// Knuth's generalisation of Dijkstra's algorithm, backwards from the ends of the functions. A cost is the tokens
    /// and then the states on the way, so following the arms that it picks always comes to an end.
    fn find_shortest_arms(&mut self, choices: &[Choice]) {
        let (mut users, mut queue) = (Vec::new(), BinaryHeap::new());
        for (index, &State { action, next }) in self.states.iter().enumerate() {
            let user = index as StateId;
            match action {
                Action::Return(_) => queue.push(Reverse(((0u64, 0u64), user, 0))),
                Action::Token(END) => {}
                Action::Call { rule, .. } => users.extend([(next, user), (self.first_state(rule), user)]),
                Action::Choice { choice, left } => {
                    users.extend(choices[choice].arms_at(left).map(|(_, arm)| (arm.target, user)));
                }
                _ => users.push((next, user)),
            }
        }
        let (users, mut costs) = (Graph::new(self.states.len(), &users), vec![None; self.states.len()]);
        while let Some(Reverse((cost, state, next))) = queue.pop() {
            if costs[state as usize].is_some() {
                continue;
            }
            costs[state as usize] = Some(cost);
            self.states[state as usize].next = next;
            for &user in users.of(state as usize) {
                let State { action, next } = self.states[user as usize];
                let (own, next) = match action {
                    Action::Token(_) => (Some((1, 1)), next),
                    Action::Call { rule, .. } => {
                        (costs[self.first_state(rule) as usize].map(|it| (it.0, it.1.saturating_add(1))), next)
                    }
                    Action::Choice { .. } => (Some((0, 1)), state),
                    _ => (Some((0, 1)), next),
                };
                if let (Some(own), Some(rest)) = (own, costs[next as usize]) {
                    queue.push(Reverse(((own.0.saturating_add(rest.0), own.1.saturating_add(rest.1)), user, next)));
                }
            }
        }
    }
}

/// `%prefer` wins its cells of the table, so the other arms lose those tokens. Where `%lookahead` looks further, where
/// two arms are preferred and on an operator, it only comes first.
fn apply_preferences(cfg: &Cfg, analysis: &Analysis, choice: &mut Choice) {
    let preferred: Vec<usize> = (0..choice.arms.len())
        .filter(|&index| choice.arms[index].productions.iter().any(|&production| cfg.is_preferred(production)))
        .collect();
    let is_loop = choice.lefts > 0;
    for &index in &preferred {
        let arm = &choice.arms[index];
        let (rule, lefts) = (cfg.head(arm.productions[0]), arm.guard.lefts.clone());
        let is_won = |&token: &TokenId| {
            let mut rivals = preferred.iter().filter(|&&other| other != index).map(|&other| &choice.arms[other]);
            matches!(analysis.decision(rule, token), None | Some(Decision::Prefer(_)))
                && !rivals.any(|rival| rival.guard.lefts == lefts && rival.tokens.view().contains(token))
        };
        let kept: Vec<TokenId> =
            cfg.tokens().filter(|token| !arm.tokens.view().contains(*token) || !is_won(token)).collect();
        let (kept, is_operator) = (TokenSet::of(cfg.token_count(), &kept), arm.guard.power.is_some());
        for (other, rival) in choice.arms.iter_mut().enumerate() {
            // The seeds of a left-recursive function can be those of several rules.
            let competes = is_loop || cfg.head(rival.productions[0]) == rule;
            if other != index && !is_operator && competes && rival.guard.lefts == lefts {
                rival.tokens.keep(kept.view());
            }
        }
    }
}

struct Compiler<'a> {
    states: Vec<State>,
    choices: &'a mut [Choice],
    /// The first state of the left-recursive loop of the function in hand.
    loop_state: StateId,
}

impl Compiler<'_> {
    fn add(&mut self, action: Action, next: StateId) -> StateId {
        self.states.push(State { action, next });
        self.states.len() as StateId - 1
    }

    /// Returns the first state of the steps, after which `next` follows.
    fn steps(&mut self, steps: &[Step], mut next: StateId) -> StateId {
        for &step in steps.iter().rev() {
            next = match step {
                Step::Token(END) => self.add(Action::AtEnd, next),
                Step::Token(token) => self.add(Action::Token(token), next),
                Step::Call { rule, power } => self.add(Action::Call { rule, power }, next),
                Step::LabelToken(field) => self.add(Action::LabelToken(field), next),
                Step::LabelNode(field) => self.add(Action::LabelNode(field), next),
                Step::Close(production) => self.add(Action::Close(production), next),
                Step::SetLeft(left) => self.loop_state + left,
                Step::Choice(choice) => self.choice(choice, next),
            };
        }
        next
    }

    fn choice(&mut self, choice: ChoiceId, next: StateId) -> StateId {
        let (state, lefts) = (self.states.len() as StateId, self.choices[choice].lefts);
        for left in 0..lefts.max(1) {
            self.add(Action::Choice { choice, left }, next);
        }
        if lefts > 0 {
            self.loop_state = state;
        }
        self.choices[choice].state = state;
        for index in 0..self.choices[choice].arms.len() {
            let arm = &self.choices[choice].arms[index];
            let (steps, after) = (arm.steps.clone(), if arm.repeats { state } else { next });
            self.choices[choice].arms[index].target = self.steps(&steps, after);
        }
        state
    }
}
