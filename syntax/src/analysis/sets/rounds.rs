//! FIRST and FOLLOW as a student computes them: through the productions in order, again and again, until a round
//! adds nothing.

use std::collections::BTreeSet;

use crate::grammar::{Cfg, END, RuleId, Symbol, TokenId};
use crate::limits::{Budget, Exhausted};

/// What one round added to the sets. A member of `None` is ε.
pub type Round = Vec<(RuleId, Option<TokenId>)>;

/// The last round of each list is the one that adds nothing.
#[derive(Debug)]
pub struct Rounds {
    pub first: Vec<Round>,
    pub follow: Vec<Round>,
}

type Set = BTreeSet<Option<TokenId>>;

impl Rounds {
    pub fn new(cfg: &Cfg, budget: &mut Budget) -> Result<Rounds, Exhausted> {
        let mut first = vec![Set::new(); cfg.rule_count()];
        let first_rounds = saturate(|round| {
            for production in cfg.productions() {
                let members = first_of(&first, cfg.body(production), budget)?;
                add(&mut first, cfg.head(production), members, round);
            }
            Ok(())
        })?;
        let mut follow = vec![Set::new(); cfg.rule_count()];
        let follow_rounds = saturate(|round| {
            cfg.entries().for_each(|entry| add(&mut follow, entry, Set::from([Some(END)]), round));
            for production in cfg.productions() {
                let body = cfg.body(production);
                for (at, rule) in body.iter().enumerate().filter_map(|(at, symbol)| Some((at, symbol.rule()?))) {
                    let mut members = first_of(&first, &body[at + 1..], budget)?;
                    if members.remove(&None) {
                        members.extend(&follow[cfg.head(production).index()]);
                    }
                    budget.spend(members.len())?;
                    add(&mut follow, rule, members, round);
                }
            }
            Ok(())
        })?;
        Ok(Rounds { first: first_rounds, follow: follow_rounds })
    }
}

fn saturate(mut pass: impl FnMut(&mut Round) -> Result<(), Exhausted>) -> Result<Vec<Round>, Exhausted> {
    let mut rounds: Vec<Round> = Vec::new();
    while rounds.last().is_none_or(|round| !round.is_empty()) {
        let mut round = Round::new();
        pass(&mut round)?;
        rounds.push(round);
    }
    Ok(rounds)
}

fn add(sets: &mut [Set], rule: RuleId, members: Set, round: &mut Round) {
    round.extend(members.into_iter().filter(|&member| sets[rule.index()].insert(member)).map(|member| (rule, member)));
}

fn first_of(first: &[Set], symbols: &[Symbol], budget: &mut Budget) -> Result<Set, Exhausted> {
    let mut members = Set::from([None]);
    for &symbol in symbols {
        if !members.remove(&None) {
            break;
        }
        match symbol {
            Symbol::Token(token) => members.extend([Some(token)]),
            Symbol::Rule(rule) => members.extend(&first[rule.index()]),
        }
        budget.spend(1 + members.len())?;
    }
    Ok(members)
}
