//! The table-driven predictive parser. It takes its tokens one by one, and needs no more memory than its stack.
//!
//! On request it goes on after an error in panic mode (Aho, Lam, Sethi and Ullman, section 4.4.5). A `synch` entry is
//! an empty cell whose token is in FOLLOW of its rule.
//!
//! | top of the stack | the parser |
//! | --- | --- |
//! | a terminal that does not match | pops it |
//! | a rule with a `synch` entry, or any rule at the end of the input | pops it |
//! | any other rule, or nothing | skips the token |
//!
//! As in the book's example, the last symbol on the stack is not popped for a `synch` entry: that would end the parse.
//! Text that is no token is always skipped.

use std::collections::VecDeque;

use super::table::{LazyTable, Prediction};
use super::trace::{Action, Peek, Stop, Trace};
use super::verdict::{Overrun, Rejection};
use crate::analysis::Branch;
use crate::grammar::{END, RuleId, Symbol, TokenId};
use crate::limits::Budget;

/// The productions that may be unfinished at once, which then take 128 MB.
const OPEN_PRODUCTIONS: usize = 8_000_000;

/// Panic mode stops at the error after this many.
const ERRORS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum OnError {
    Stop,
    Recover,
}

/// `None` in the input is text that is no token.
pub(super) fn parse(
    table: LazyTable,
    start: RuleId,
    steps_kept: usize,
    on_error: OnError,
    mut input: impl Iterator<Item = Option<TokenId>>,
    budget: &mut Budget,
) -> Result<Trace, Overrun> {
    budget.spend(table.cfg.rule_count() / 16)?;
    let (actions, peeks, errors) = Default::default();
    let mut parser = Parser {
        next: input.next().unwrap_or(Some(END)),
        ahead: VecDeque::new(),
        expanded_at: vec![0; table.cfg.rule_count()],
        trace: Trace { start, actions, steps: 0, read: 0, peeks, stop: Stop::Accepted, first_preference: None, errors },
        steps_kept,
        table,
        input,
    };
    parser.trace.stop = parser.run_to_end(&[Symbol::Rule(start)], on_error, budget)?;
    Ok(parser.trace)
}

struct Parser<'a, I> {
    table: LazyTable<'a>,
    input: I,
    next: Option<TokenId>,
    /// The tokens after the next one that have been looked at.
    ahead: VecDeque<Option<TokenId>>,
    /// For each rule, the number of the token at which it was last expanded, counting from 1.
    expanded_at: Vec<usize>,
    trace: Trace,
    steps_kept: usize,
}

/// Why [`Parser::run`] has returned.
enum Halt {
    Stop(Stop),
    /// The next token does not fit the top of the stack.
    Mismatch,
}

impl<'a, I: Iterator<Item = Option<TokenId>>> Parser<'a, I> {
    fn run_to_end<'s>(&mut self, start: &'s [Symbol], on_error: OnError, budget: &mut Budget) -> Result<Stop, Overrun>
    where
        'a: 's,
    {
        let mut stack = vec![start];
        let (mut skipped, mut matched_at_last_error) = (0, None);
        loop {
            let further_on = match self.run(&mut stack, budget)? {
                Halt::Mismatch => None,
                Halt::Stop(Stop::Rejected(rejection)) => Some(rejection),
                Halt::Stop(stop) => return Ok(stop),
            };
            let (is_cell_empty, matched) = (further_on.is_none(), self.trace.read - skipped);
            if matched_at_last_error.replace(matched) != Some(matched) {
                let rejection = further_on.unwrap_or_else(|| self.rejection(&stack));
                if on_error == OnError::Stop || self.trace.errors.len() == ERRORS {
                    return Ok(Stop::Rejected(rejection));
                }
                self.trace.errors.push(rejection);
            }
            budget.spend(1)?;
            skipped += usize::from(self.recover(&mut stack, is_cell_empty) == Action::Skip);
        }
    }

    /// Takes one step of panic mode.
    fn recover(&mut self, stack: &mut [&[Symbol]], is_cell_empty: bool) -> Action {
        let is_last = stack.len() == 1 && stack[0].len() == 1;
        let pops = |top: Symbol| match (top, self.next) {
            (_, None) => false,
            (Symbol::Token(_), _) | (_, Some(END)) => true,
            (Symbol::Rule(rule), Some(token)) => {
                is_cell_empty && !is_last && self.table.analysis.sets.follow(rule).contains(token)
            }
        };
        let action = match stack.last_mut() {
            Some(symbols @ [_, ..]) if pops(symbols[0]) => {
                let top = symbols[0];
                *symbols = &symbols[1..];
                Action::Pop(top)
            }
            _ => {
                self.advance();
                Action::Skip
            }
        };
        self.record(action);
        action
    }

    /// Runs up to the end or an error. The textbook's stack is the `unfinished` bodies, from the last to the first.
    fn run<'s>(&mut self, unfinished: &mut Vec<&'s [Symbol]>, budget: &mut Budget) -> Result<Halt, Overrun>
    where
        'a: 's,
    {
        let (mut symbols, mut halt): (&[Symbol], _) = (&[], Halt::Mismatch);
        loop {
            match (symbols, self.next) {
                ([], next) => match unfinished.pop() {
                    Some(rest) => symbols = rest,
                    None if next == Some(END) => return Ok(Halt::Stop(Stop::Accepted)),
                    None => break,
                },
                (&[Symbol::Token(wanted), ref rest @ ..], Some(token)) if wanted == token => {
                    self.read(token);
                    symbols = rest;
                }
                (&[Symbol::Rule(rule), ref rest @ ..], Some(token)) => {
                    let mut cell = self.table.cell(rule, token);
                    if let Prediction::Peek(branches) = cell {
                        match self.look_further(branches) {
                            Ok(chosen) => cell = chosen,
                            Err(rejection) => {
                                halt = Halt::Stop(Stop::Rejected(rejection));
                                break;
                            }
                        }
                    }
                    let Prediction::Take { production, by_preference, body } = cell else {
                        if matches!(cell, Prediction::Empty) {
                            break;
                        }
                        return Ok(Halt::Stop(Stop::Guess { token, options: self.table.options(rule, token) }));
                    };
                    budget.spend(1)?;
                    if by_preference {
                        self.trace.first_preference.get_or_insert(self.trace.steps);
                    }
                    self.expanded_at[rule.index()] = self.trace.read + 1;
                    self.record(Action::Produce(production));
                    if unfinished.len() == OPEN_PRODUCTIONS {
                        return Err(Overrun::Depth);
                    }
                    if !rest.is_empty() {
                        unfinished.push(rest);
                    }
                    symbols = body;
                }
                _ => break,
            }
        }
        unfinished.push(symbols);
        Ok(halt)
    }

    /// Follows a decision of `%lookahead` to its end, or to a token that fits none of its branches.
    #[cold]
    fn look_further(&mut self, mut branches: &'a [Branch]) -> Result<Prediction<'a>, Rejection> {
        let mut distance = 1;
        let outcome = loop {
            if self.ahead.len() < distance {
                self.ahead.push_back(self.input.next().unwrap_or(Some(END)));
            }
            let token = self.ahead[distance - 1];
            let fitting = token.and_then(|token| branches.iter().find(|branch| branch.tokens.contains(&token)));
            match fitting.map(|branch| self.table.prediction_of(&branch.then)) {
                Some(Prediction::Peek(further)) => (branches, distance) = (further, distance + 1),
                Some(cell) => break Ok(cell),
                None => {
                    let mut expected: Vec<TokenId> = branches.iter().flat_map(|branch| branch.tokens.clone()).collect();
                    expected.sort_unstable_by_key(|&token| (token == END, token));
                    break Err(Rejection { at: self.trace.read + distance, expected });
                }
            }
        };
        if self.trace.steps < self.steps_kept {
            self.trace.peeks.push(Peek { step: self.trace.steps, tokens: distance + 1 });
        }
        outcome
    }

    #[inline]
    fn record(&mut self, action: Action) {
        if self.trace.steps < self.steps_kept {
            self.trace.actions.push(action);
        }
        self.trace.steps += 1;
    }

    /// An explicit end marker matches the end of the input, and leaves it there.
    #[inline]
    fn read(&mut self, token: TokenId) {
        self.record(Action::Match(token));
        if token != END {
            self.advance();
        }
    }

    #[inline]
    fn advance(&mut self) {
        self.trace.read += 1;
        self.next = self.ahead.pop_front().or_else(|| self.input.next()).unwrap_or(Some(END));
    }

    /// The expected tokens are FIRST of the stack, and FIRST of the rules that derived ε at this token.
    fn rejection(&self, unfinished: &[&[Symbol]]) -> Rejection {
        let (cfg, sets, at) = (self.table.cfg, &self.table.analysis.sets, self.trace.read);
        let mut expected = sets.first_of(cfg, &[]);
        let not_nullable = unfinished.iter().rposition(|symbols| !sets.can_vanish(symbols));
        for symbols in &unfinished[not_nullable.unwrap_or(0)..] {
            sets.add_first(symbols, &mut expected);
        }
        if not_nullable.is_none() {
            expected.insert(END);
        }
        for rule in cfg.rules() {
            if self.expanded_at[rule.index()] == at + 1 {
                expected.add(sets.first(rule));
            }
        }
        // The token that was found is among them if `%prefer` passed it over.
        Rejection { at, expected: expected.view().iter().filter(|&token| Some(token) != self.next).collect() }
    }
}
