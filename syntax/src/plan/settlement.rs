//! How the plan settles a conflict of the LL(1) table, for the hints of an adaptive grammar.

use super::{Arm, Choice, Plan};
use crate::grammar::ProductionId;

/// From the cheapest to the dearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Settlement {
    /// A left-recursive rule is a loop that wraps what it has read.
    Loop,
    /// Such a loop, in which binding powers decide which operator gets an operand.
    OperatorLoop,
    /// The alternatives read their common prefix once, and then one token decides.
    SharedPrefix,
    /// This many tokens decide.
    Tokens(usize),
    /// A finite automaton runs ahead through the tokens, and jumps over brackets.
    Scan,
    /// The parser tries the first alternative that lookahead leaves. If that fails, the chart parser, which is
    /// several times slower, reads the input again. In an ambiguous grammar the first alternative may always succeed.
    Search,
}

impl Plan {
    /// How the parser tells `production` from its rivals in the same rule. The plan must have its lookahead.
    pub fn settlement_of_conflict(&self, production: ProductionId, rivals: &[ProductionId]) -> Settlement {
        let mut dearest = Settlement::SharedPrefix;
        for choice in &self.choices {
            let Some(own) = choice.arms.iter().position(|arm| arm.productions.contains(&production)) else { continue };
            for (other, arm) in choice.arms.iter().enumerate() {
                if other != own && arm.productions.iter().any(|it| rivals.contains(it)) {
                    dearest = dearest.max(between(choice, own, other).unwrap_or(dearest));
                }
            }
        }
        dearest
    }

    /// How the parser decides to take a left-recursive production, and not another or to leave the loop.
    pub fn settlement_of_recursion(&self, production: ProductionId) -> Settlement {
        let mut dearest = Settlement::Loop;
        for choice in self.choices.iter().filter(|choice| choice.lefts > 0) {
            let Some(own) = choice.arms.iter().position(|arm| arm.productions.contains(&production)) else { continue };
            let is_operator = choice.arms[own].guard.power.is_some();
            if is_operator {
                dearest = dearest.max(Settlement::OperatorLoop);
            }
            // An operator always competes with leaving the loop, and its power settles that.
            let rivals = choice.arms.len() - usize::from(is_operator);
            for other in (0..rivals).filter(|&other| other != own) {
                dearest = dearest.max(between(choice, own, other).unwrap_or(dearest));
            }
        }
        dearest
    }
}

/// None if one token tells the two arms apart.
fn between(choice: &Choice, one: usize, other: usize) -> Option<Settlement> {
    let (a, b): (&Arm, &Arm) = (&choice.arms[one], &choice.arms[other]);
    if a.guard.lefts.end != b.guard.lefts.end || !a.tokens.view().meets(b.tokens.view()) {
        return None;
    }
    if choice.lookahead.undecided.iter().any(|arms| arms.contains(&one) && arms.contains(&other)) {
        return Some(Settlement::Search);
    }
    let automaton = choice.lookahead.automaton(a.guard.lefts.start)?;
    Some(automaton.depth().map_or(Settlement::Scan, Settlement::Tokens))
}
