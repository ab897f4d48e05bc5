//! Confirms that the predictive parser loses a sentence, and which `%prefer` is to blame.
//!
//! The parser runs on the sentence. After each preference we ask whether its stack still derives the rest of the input,
//! and the first one after which it does not has lost the sentence.

use crate::analysis::Decision;
use crate::analysis::stacks::{EMPTY, Frame, Stack, Stacks};
use crate::grammar::{END, ProductionId, RuleId, Symbol, TokenId};
use crate::limits::{Budget, Exhausted};

/// A sentence of the grammar that its predictive parser rejects.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loss {
    pub sentence: Vec<TokenId>,
    /// The entry point that derives it.
    pub entry: RuleId,
    /// The index of the token on which the parser takes the wrong alternative, or the length at the end of the input.
    pub at: usize,
}

/// The parser's decision for a rule and a token, or none where it would have to guess.
pub(in crate::analysis) type Table<'a> = dyn FnMut(RuleId, TokenId, &mut Budget) -> Option<Decision> + 'a;

/// The preferred production that makes the parser reject the sentence, and the index of the token on which it is taken.
/// Where the parser must guess, it guesses right.
pub(in crate::analysis) fn losing_preference(
    stacks: &mut Stacks,
    table: &mut Table,
    loss: &Loss,
    budget: &mut Budget,
) -> Result<Option<(ProductionId, usize)>, Exhausted> {
    let cfg = stacks.cfg;
    let (mut stack, mut input) = (stacks.push_all(&[Symbol::Rule(loss.entry)], EMPTY, budget)?, &loss.sentence[..]);
    while let Some((Frame::Symbol(top), below)) = stacks.pop(stack) {
        budget.spend(1)?;
        let Symbol::Rule(rule) = top else {
            (stack, input) = (below, input.get(1..).unwrap_or_default());
            continue;
        };
        let decision = table(rule, input.first().copied().unwrap_or(END), budget);
        match decision.as_ref().and_then(|decision| decision.leaf(input.iter().skip(1).copied())) {
            Some(&Decision::Take(production)) => stack = stacks.push_all(cfg.body(production), below, budget)?,
            Some(&Decision::Prefer(production)) => {
                stack = stacks.push_all(cfg.body(production), below, budget)?;
                if !accepts(stacks, stack, input, budget)? {
                    return Ok(Some((production, loss.sentence.len() - input.len())));
                }
            }
            _ => match guess(stacks, rule, below, input, budget)? {
                Some(right) => stack = right,
                None => break,
            },
        }
    }
    Ok(None)
}

/// The stack after the first alternative with which the input can be finished.
fn guess(
    stacks: &mut Stacks,
    rule: RuleId,
    below: Stack,
    input: &[TokenId],
    budget: &mut Budget,
) -> Result<Option<Stack>, Exhausted> {
    let cfg = stacks.cfg;
    for production in cfg.alternatives(rule) {
        let stack = stacks.push_all(cfg.body(production), below, budget)?;
        if accepts(stacks, stack, input, budget)? {
            return Ok(Some(stack));
        }
    }
    Ok(None)
}

fn accepts(stacks: &mut Stacks, stack: Stack, input: &[TokenId], budget: &mut Budget) -> Result<bool, Exhausted> {
    let mut left = vec![stack];
    for &token in input {
        left = stacks.read(&left, Symbol::Token(token), budget)?;
    }
    // An end marker that the grammar spells out matches at the end of the input, any number of times.
    while !left.is_empty() && !left.iter().any(|&stack| stacks.can_vanish(stack)) {
        left = stacks.read(&left, Symbol::Token(END), budget)?;
    }
    Ok(!left.is_empty())
}
