//! The trace of the predictive parser: its actions in order, from which each step's stack can be rebuilt.

use super::verdict::Rejection;
use crate::analysis::Derivation;
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Produce(ProductionId),
    Match(TokenId),
    /// Panic mode gives up the top of the stack.
    Pop(Symbol),
    /// Panic mode passes over the next token.
    Skip,
}

impl Action {
    /// Whether it takes a token off the input. An explicit end marker is matched and stays.
    pub fn reads(self) -> bool {
        match self {
            Action::Match(token) => token != END,
            Action::Skip => true,
            Action::Produce(_) | Action::Pop(_) => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The stack and the input are both used up. In panic mode that can be after errors.
    Accepted,
    Rejected(Rejection),
    /// The cell has several productions, and `%prefer` picks none; or its one production is left-recursive.
    Guess {
        token: TokenId,
        options: Vec<ProductionId>,
    },
}

/// A step at which `%lookahead` let the parser see more than the next token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Peek {
    pub step: usize,
    /// How many it saw, the next one included.
    pub tokens: usize,
}

/// The stack and the input at each step follow from the actions, so a trace is no larger than the tree.
#[derive(Debug)]
pub struct Trace {
    pub start: RuleId,
    /// As many of the first ones as were to be kept.
    pub actions: Vec<Action>,
    /// The number of all actions.
    pub steps: usize,
    /// The number of tokens that were matched or skipped.
    pub read: usize,
    /// Among the actions that were kept.
    pub peeks: Vec<Peek>,
    pub stop: Stop,
    /// The first action that `%prefer` decided.
    pub first_preference: Option<usize>,
    /// The errors that panic mode went past. Pops and skips with no match between them count as one.
    pub errors: Vec<Rejection>,
}

impl Trace {
    pub fn is_whole(&self) -> bool {
        self.actions.len() == self.steps
    }

    /// The number of tokens that the parser saw at a step, if it was more than one.
    pub fn tokens_seen(&self, step: usize) -> Option<usize> {
        self.peeks.binary_search_by_key(&step, |peek| peek.step).ok().map(|index| self.peeks[index].tokens)
    }

    /// Empty unless the trace is whole.
    pub fn derivation(&self) -> Derivation {
        let produced =
            |action: &Action| if let Action::Produce(production) = *action { Some(production) } else { None };
        Derivation(if self.is_whole() { self.actions.iter().filter_map(produced).collect() } else { Vec::new() })
    }

    /// Calls `visit` before each action, and in a whole trace before the stop, with the stack (top last, without the
    /// end marker) and the number of tokens read. It ends early when `visit` returns false.
    pub fn replay(&self, cfg: &Cfg, mut visit: impl FnMut(&[Symbol], usize, Option<Action>) -> bool) {
        let (mut stack, mut read) = (vec![Symbol::Rule(self.start)], 0);
        for &action in &self.actions {
            if !visit(&stack, read, Some(action)) {
                return;
            }
            if action != Action::Skip {
                stack.pop();
            }
            if let Action::Produce(production) = action {
                stack.extend(cfg.body(production).iter().rev());
            }
            read += usize::from(action.reads());
        }
        if self.is_whole() {
            visit(&stack, read, None);
        }
    }
}
