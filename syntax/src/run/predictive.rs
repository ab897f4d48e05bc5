//! The table-driven predictive parser.

use rustc_hash::FxHashMap;

use super::Rejection;
use crate::analysis::{Analysis, Derivation, Sets, winner};
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};
use crate::limits::{Budget, Exhausted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Produce(ProductionId),
    Match(TokenId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Accepted,
    Rejected(Rejection),
    /// The cell has several productions, and `%prefer` picks none; or its one production is left-recursive.
    Guess {
        token: TokenId,
        options: Vec<ProductionId>,
    },
}

/// The stack and the input at each step follow from the actions, so a trace is no larger than the tree.
#[derive(Debug)]
pub struct Trace {
    pub actions: Vec<Action>,
    pub stop: Stop,
    /// The first action that `%prefer` decided.
    pub first_preference: Option<usize>,
}

impl Trace {
    pub fn derivation(&self) -> Derivation {
        let produced =
            |action: &Action| if let Action::Produce(production) = *action { Some(production) } else { None };
        Derivation(self.actions.iter().filter_map(produced).collect())
    }

    /// Calls `visit` before each action and before the stop, with the stack (top last, without the end marker) and
    /// the number of tokens read. It ends early when `visit` returns false.
    pub fn replay(&self, cfg: &Cfg, mut visit: impl FnMut(&[Symbol], usize, Option<Action>) -> bool) {
        let (mut stack, mut read) = (vec![Symbol::Rule(cfg.start())], 0);
        for &action in &self.actions {
            if !visit(&stack, read, Some(action)) {
                return;
            }
            perform(cfg, action, &mut stack, &mut read);
        }
        visit(&stack, read, None);
    }
}

fn perform(cfg: &Cfg, action: Action, stack: &mut Vec<Symbol>, read: &mut usize) {
    stack.pop();
    match action {
        Action::Produce(production) => stack.extend(cfg.body(production).iter().rev()),
        Action::Match(token) => *read += usize::from(token != END),
    }
}

pub(super) fn parse(
    cfg: &Cfg,
    analysis: &Analysis,
    input: &[Option<TokenId>],
    budget: &mut Budget,
) -> Result<Trace, Exhausted> {
    let sets = &analysis.sets;
    let recursive: rustc_hash::FxHashSet<ProductionId> =
        analysis.recursions.iter().flat_map(|recursion| &recursion.corners).map(|corner| corner.production).collect();
    let mut cells = FxHashMap::<(RuleId, TokenId), Vec<ProductionId>>::default();
    let mut trace = Trace { actions: Vec::new(), stop: Stop::Accepted, first_preference: None };
    let (mut stack, mut read) = (vec![Symbol::Rule(cfg.start())], 0);
    loop {
        budget.spend(1)?;
        let next = input.get(read).copied().unwrap_or(Some(END));
        let action = match (stack.last(), next) {
            (None, Some(END)) => return Ok(trace),
            (Some(&Symbol::Token(wanted)), Some(token)) if wanted == token => Action::Match(token),
            (Some(&Symbol::Rule(rule)), Some(token)) => {
                let fill =
                    || cfg.alternatives(rule).filter(|&production| sets.predicts(cfg, production, token)).collect();
                let cell = cells.entry((rule, token)).or_insert_with(fill);
                match winner(cfg, cell).filter(|production| !recursive.contains(production)) {
                    Some(production) => {
                        trace.first_preference =
                            trace.first_preference.or((cell.len() > 1).then_some(trace.actions.len()));
                        budget.spend(cfg.body(production).len() / 8)?;
                        Action::Produce(production)
                    }
                    None if cell.is_empty() => break,
                    None => return Ok(Trace { stop: Stop::Guess { token, options: cell.clone() }, ..trace }),
                }
            }
            _ => break,
        };
        trace.actions.push(action);
        perform(cfg, action, &mut stack, &mut read);
    }
    trace.stop = Stop::Rejected(Rejection { at: read, expected: expected(cfg, sets, &trace) });
    Ok(trace)
}

/// What could have come next, by the stack just after the last match: the ε-productions since then have hidden some.
fn expected(cfg: &Cfg, sets: &Sets, trace: &Trace) -> Vec<TokenId> {
    let mut matched =
        trace.actions.iter().rposition(|action| matches!(action, Action::Match(_))).map_or(0, |at| at + 1);
    let mut ahead = Vec::new();
    trace.replay(cfg, |stack, _, _| {
        if matched == 0 {
            ahead.extend(stack.iter().rev().copied().chain([Symbol::Token(END)]));
        }
        matched = matched.wrapping_sub(1);
        ahead.is_empty()
    });
    sets.first_of(cfg, &ahead).view().iter().collect()
}
