//! FIRST and FOLLOW as a student computes them: through the productions in order, again and again, until a round
//! adds nothing.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::Reason;
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};
use crate::limits::{Budget, Exhausted};

/// A terminal, or none for ε.
type Member = Option<TokenId>;

/// What one round added to the sets.
pub type Round = Vec<Addition>;

#[derive(Clone, Copy, Debug)]
pub struct Addition {
    pub rule: RuleId,
    pub member: Member,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// For a terminal.
    Token(Reason),
    /// For ε: every symbol of the production can be empty.
    Empty(ProductionId),
}

/// The last round of each list is the one that adds nothing.
#[derive(Debug)]
pub struct Rounds {
    pub first: Vec<Round>,
    pub follow: Vec<Round>,
}

type Set = BTreeSet<Member>;

impl Rounds {
    pub fn new(cfg: &Cfg, budget: &mut Budget) -> Result<Rounds, Exhausted> {
        let mut first = vec![Set::new(); cfg.rule_count()];
        let first_rounds = saturate(|round| {
            for production in cfg.productions() {
                let members = first_of(&first, cfg.body(production), budget)?;
                for (member, at) in members {
                    let cause = if member.is_some() {
                        Cause::Token(Reason::Begins(production, at))
                    } else {
                        Cause::Empty(production)
                    };
                    add(&mut first, Addition { rule: cfg.head(production), member, cause }, round);
                }
            }
            Ok(())
        })?;
        let mut follow = vec![Set::new(); cfg.rule_count()];
        let follow_rounds = saturate(|round| {
            for rule in cfg.entries() {
                add(&mut follow, Addition { rule, member: Some(END), cause: Cause::Token(Reason::Start) }, round);
            }
            for production in cfg.productions() {
                let body = cfg.body(production);
                for (at, rule) in body.iter().enumerate().filter_map(|(at, symbol)| Some((at, symbol.rule()?))) {
                    let next = first_of(&first, &body[at + 1..], budget)?;
                    let mut members: BTreeMap<_, _> = next
                        .into_iter()
                        .map(|(member, offset)| (member, Reason::Precedes(production, at, at + 1 + offset)))
                        .collect();
                    if members.remove(&None).is_some() {
                        for &member in &follow[cfg.head(production).index()] {
                            members.entry(member).or_insert(Reason::Ends(production, at));
                        }
                    }
                    budget.spend(members.len())?;
                    for (member, reason) in members {
                        add(&mut follow, Addition { rule, member, cause: Cause::Token(reason) }, round);
                    }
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

fn add(sets: &mut [Set], addition: Addition, round: &mut Round) {
    if sets[addition.rule.index()].insert(addition.member) {
        round.push(addition);
    }
}

/// FIRST of the symbols, and for each terminal the position of the first symbol that supplies it.
fn first_of(first: &[Set], symbols: &[Symbol], budget: &mut Budget) -> Result<BTreeMap<Member, usize>, Exhausted> {
    let mut members = BTreeMap::from([(None, 0)]);
    for (at, &symbol) in symbols.iter().enumerate() {
        if members.remove(&None).is_none() {
            break;
        }
        let own = match symbol {
            Symbol::Token(token) => &Set::from([Some(token)]),
            Symbol::Rule(rule) => &first[rule.index()],
        };
        for &member in own {
            members.entry(member).or_insert(at);
        }
        budget.spend(1 + members.len())?;
    }
    Ok(members)
}
