//! What a parser for the grammar does, in no programming language. `ll1 tree` runs a plan, and `ll1 generate` prints it.
//!
//! A plan has a function for each rule, made of [`Step`]s. Left recursion becomes a loop, operators get binding
//! powers, and a shared prefix is read once. The same functions are also a [`Network`] of states, on which lookahead
//! is computed and the chart parser runs.
//!
//! The arms of each choice are in order of priority, and the tree of an input is that of the first arms that lead to a
//! whole parse. Lookahead only rules out arms that cannot, so it changes the speed and never the result.

mod automaton;
mod brackets;
mod fields;
mod functions;
mod left_recursion;
mod lookahead;
mod network;
mod operators;
mod prefixes;
mod settlement;
mod steps;

pub use crate::analysis::{Obstacle, ObstacleKind, obstacles};
pub use automaton::{Automaton, LookaheadState};
pub use brackets::Brackets;
pub use fields::Fields;
pub use lookahead::Lookahead;
pub use network::{Action, Network, State, StateId};
pub use settlement::Settlement;
pub use steps::{Arm, Choice, ChoiceId, FieldId, Function, Guard, Power, Step};

use crate::analysis::Analysis;
use crate::grammar::{Grammar, RuleId};
use crate::limits::Budget;

/// The most steps that all functions together may have.
pub const MOST_STEPS: usize = 1_500_000;

#[derive(Debug)]
pub struct Plan {
    /// The entry points that have a sentence, the start symbol first.
    pub entries: Vec<RuleId>,
    /// Those that the entry points can come to call, in the order of the file.
    pub functions: Vec<Function>,
    pub choices: Vec<Choice>,
    pub network: Network,
    pub brackets: Brackets,
    pub fields: Fields,
}

/// Why a grammar has no plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoPlan {
    EmptyLanguage,
    Obstacle(Obstacle),
    TooLarge,
}

impl Plan {
    /// The plan has no lookahead automata until [`Plan::add_lookahead`] is called.
    pub fn new(grammar: &Grammar, analysis: &Analysis) -> Result<Plan, NoPlan> {
        let (cfg, sets) = (grammar.cfg(), &analysis.sets);
        if grammar.is_empty() || !sets.is_productive(cfg.start()) {
            return Err(NoPlan::EmptyLanguage);
        }
        let is_useful = |obstacle: &Obstacle| {
            sets.is_reachable(cfg.head(obstacle.production)) && sets.can_finish(cfg.body(obstacle.production))
        };
        if let Some(obstacle) = obstacles(cfg, analysis).into_iter().find(is_useful) {
            return Err(NoPlan::Obstacle(obstacle));
        }
        let entries: Vec<RuleId> = cfg.entries().filter(|&rule| sets.is_productive(rule)).collect();
        let (brackets, fields) = (Brackets::new(grammar), Fields::new(grammar));
        let (functions, mut choices) = functions::build(grammar, analysis, &brackets, &fields, &entries)?;
        let network = Network::new(cfg, analysis, &entries, &functions, &mut choices)?;
        Ok(Plan { entries, functions, choices, network, brackets, fields })
    }

    /// Builds an automaton for each choice that one token does not decide. Choices past the budget go without.
    pub fn add_lookahead(&mut self, budget: &mut Budget) {
        for index in 0..self.choices.len() {
            self.choices[index].lookahead = lookahead::build(self, &self.choices[index], budget);
        }
    }
}
