//! Parses one input with the predictive parser. If that meets a conflict or follows `%prefer`, Earley's parser then
//! decides whether the input is in the language.

use super::predictive::OnError;
use super::table::LazyTable;
use super::trace::{Stop, Trace};
use super::verdict::{Overrun, Parse, Rejection};
use super::{general, predictive};
use crate::analysis::{Analysis, Sets};
use crate::grammar::{Cfg, RuleId, TokenId};
use crate::lexer::Scanner;
use crate::limits::{Budget, Exhausted};

/// Building the lexer's states is this many times quicker, step for step, than parsing.
const LEXER_STEPS_PER_STEP: usize = 16;

/// A grammar to parse with, and the settings of the parse.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub cfg: &'a Cfg,
    pub analysis: &'a Analysis,
    /// It need not be the grammar's start symbol.
    pub start: RuleId,
    /// The actions that the trace keeps. Past these, the predictive parser gives a verdict but no tree.
    pub steps_kept: usize,
}

#[derive(Debug)]
pub struct Run {
    pub trace: Trace,
    /// Whether the input is in the language, whatever became of the predictive parser.
    pub result: Result<Parse, Rejection>,
    /// The result is that of a predictive parser which followed `%prefer`, as the general parser ran out of steps.
    pub is_unchecked: bool,
    /// The number of tokens, if the input is accepted.
    pub tokens: usize,
}

impl<'a> Task<'a> {
    /// From the start symbol, with the whole trace.
    pub fn new(cfg: &'a Cfg, analysis: &'a Analysis) -> Task<'a> {
        Task { cfg, analysis, start: cfg.start(), steps_kept: usize::MAX }
    }

    pub fn run_text(self, scanner: &Scanner, text: &str, budget: &mut Budget) -> Result<Run, Overrun> {
        self.with_start_as_entry(|task| task.run_from_entry(scanner, text, budget))
    }

    /// Runs the predictive parser alone, which goes on after errors. `None` in the input is text that is no token.
    pub fn run_in_panic_mode(self, input: &[Option<TokenId>], budget: &mut Budget) -> Result<Trace, Overrun> {
        self.with_start_as_entry(|task| {
            let table = LazyTable::new(task.cfg, task.analysis, size_of_val(input));
            predictive::parse(table, task.start, task.steps_kept, OnError::Recover, input.iter().copied(), budget)
        })
    }

    /// The end of the input must be able to follow the start rule, which changes sets and perhaps decisions.
    fn with_start_as_entry<T>(self, run: impl FnOnce(Task) -> T) -> T {
        if self.cfg.entries().any(|entry| entry == self.start) {
            return run(self);
        }
        let mut cfg = self.cfg.clone();
        cfg.other_entries.push(self.start);
        run(Task { cfg: &cfg, analysis: &Analysis::new(&cfg), ..self })
    }

    fn run_from_entry(self, scanner: &Scanner, text: &str, budget: &mut Budget) -> Result<Run, Overrun> {
        let (mut scan, table) = (scanner.lexemes(text)?, LazyTable::new(self.cfg, self.analysis, text.len()));
        let trace = predictive::parse(
            table,
            self.start,
            self.steps_kept,
            OnError::Stop,
            scan.by_ref().map(|lexeme| lexeme.token),
            budget,
        )?;
        budget.spend(scan.work() / LEXER_STEPS_PER_STEP)?;
        if self.is_decided_by(&trace) {
            return Ok(Run::of_predictive_parser(trace)?);
        }
        let tokens: Vec<Option<TokenId>> = scanner.lexemes(text)?.map(|lexeme| lexeme.token).collect();
        Ok(self.ask_general_parser(trace, &tokens, budget)?)
    }

    /// Until it follows `%prefer`, the predictive parser has made the only possible moves.
    fn is_decided_by(self, trace: &Trace) -> bool {
        match trace.stop {
            Stop::Accepted => trace.first_preference.is_none() || self.analysis.is_deterministic(),
            Stop::Rejected(_) => trace.first_preference.is_none(),
            Stop::Guess { .. } => false,
        }
    }

    fn ask_general_parser(
        self,
        trace: Trace,
        input: &[Option<TokenId>],
        budget: &mut Budget,
    ) -> Result<Run, Exhausted> {
        match general::parse(self.cfg, &self.analysis.sets, self.start, input, budget) {
            Ok(result) => Ok(Run { trace, result, is_unchecked: false, tokens: input.len() }),
            Err(Exhausted) if trace.stop == Stop::Accepted || self.analysis.is_deterministic() => {
                Ok(Run { is_unchecked: true, ..Run::of_predictive_parser(trace)? })
            }
            Err(Exhausted) => Err(Exhausted),
        }
    }
}

impl Run {
    fn of_predictive_parser(trace: Trace) -> Result<Run, Exhausted> {
        let result = match &trace.stop {
            Stop::Accepted => Ok(Parse { tree: trace.derivation(), other_tree: None }),
            Stop::Rejected(rejection) => Err(rejection.clone()),
            Stop::Guess { .. } => return Err(Exhausted),
        };
        Ok(Run { tokens: trace.read, trace, result, is_unchecked: false })
    }
}

/// Parses tokens from the start symbol. `None` in the input is text that is no token.
pub fn run(cfg: &Cfg, analysis: &Analysis, input: &[Option<TokenId>], budget: &mut Budget) -> Result<Run, Exhausted> {
    let (task, table) = (Task::new(cfg, analysis), LazyTable::new(cfg, analysis, size_of_val(input)));
    let trace = predictive::parse(table, task.start, task.steps_kept, OnError::Stop, input.iter().copied(), budget)
        .map_err(|_| Exhausted)?;
    if task.is_decided_by(&trace) {
        Run::of_predictive_parser(trace)
    } else {
        task.ask_general_parser(trace, input, budget)
    }
}

/// Likewise, with the general parser alone.
pub fn parse_generally(
    cfg: &Cfg,
    sets: &Sets,
    input: &[Option<TokenId>],
    budget: &mut Budget,
) -> Result<Result<Parse, Rejection>, Exhausted> {
    general::parse(cfg, sets, cfg.start(), input, budget)
}
