//! Earley's parser: decides membership for any grammar, and gives one or two trees.

mod chart;
mod trees;

use chart::{Chart, Next};

use super::verdict::{Parse, Rejection};
use crate::analysis::Sets;
use crate::grammar::{Cfg, END, RuleId, TokenId};
use crate::limits::{Budget, Exhausted};

/// `None` in the input is text that is no token. The end marker must be in FOLLOW of `start`.
pub(super) fn parse(
    cfg: &Cfg,
    sets: &Sets,
    start: RuleId,
    input: &[Option<TokenId>],
    budget: &mut Budget,
) -> Result<Result<Parse, Rejection>, Exhausted> {
    budget.spend(cfg.size() / 4)?;
    let mut chart = Chart::new(cfg, sets, start);
    let at = read(&mut chart, input, budget)?;
    chart.fill_column(Next::Any, budget)?;
    let expected = chart.expected();
    if at == input.len() && finish(&mut chart, at, budget)? {
        return trees::read(cfg, sets, &chart, budget).map(Ok);
    }
    Ok(Err(Rejection { at, expected }))
}

/// Says only whether inputs are sentences. It keeps its tables from one input to the next.
pub(crate) struct Recognizer<'a>(Chart<'a>);

impl<'a> Recognizer<'a> {
    pub fn new(cfg: &'a Cfg, sets: &'a Sets) -> Recognizer<'a> {
        Recognizer(Chart::new(cfg, sets, cfg.start()))
    }

    pub fn accepts(&mut self, input: &[Option<TokenId>], budget: &mut Budget) -> Result<bool, Exhausted> {
        self.0.restart();
        Ok(read(&mut self.0, input, budget)? == input.len() && finish(&mut self.0, input.len(), budget)?)
    }
}

/// Reads as many tokens as can begin a sentence, and returns their number.
fn read(chart: &mut Chart, input: &[Option<TokenId>], budget: &mut Budget) -> Result<usize, Exhausted> {
    for (at, token) in input.iter().enumerate() {
        let Some(token) = *token else { return Ok(at) };
        chart.fill_column(Next::Only(token), budget)?;
        if !chart.shift() {
            return Ok(at);
        }
    }
    Ok(input.len())
}

/// Whether the input can end here. An explicit end marker matches there, once for each start rule that is still open.
fn finish(chart: &mut Chart, tokens: usize, budget: &mut Budget) -> Result<bool, Exhausted> {
    for _ in 0..=tokens + 1 {
        chart.fill_column(Next::Only(END), budget)?;
        if !chart.roots().is_empty() {
            return Ok(true);
        }
        if !chart.shift() {
            break;
        }
    }
    Ok(false)
}
