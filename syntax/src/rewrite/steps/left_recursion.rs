//! Removes left recursion with Paull's algorithm, on the rules of one cycle.
//!
//! ```text
//! E -> E + T | T      E  -> T E'              or, in EBNF,    E -> T { '+' T }
//!                     E' -> + T E' | ε
//! ```

use rustc_hash::FxHashMap;

use super::separate_epsilon::{EpsilonRemover, has_empty_round};
use crate::grammar::RuleId;
use crate::limits::Budget;
use crate::rewrite::Refusal;
use crate::rewrite::draft::{Draft, Role};
use crate::rewrite::facts::Facts;
use crate::rewrite::simplify;
use crate::rewrite::terms::{Choice, Sequence, Term, concat, distinct, group, needs_own_rule, repetition, unroll};

/// Versions of rules that lack ε can bring cycles of their own, which are removed in further passes.
const PASSES: usize = 8;

pub fn applies(facts: &Facts, rule: RuleId) -> bool {
    facts.cycle_of(rule).is_some() || has_empty_round(facts, rule)
}

pub fn apply(facts: &Facts, rule: RuleId, budget: &mut Budget) -> Result<Facts, Refusal> {
    let cycle = facts.cycle_of(rule).unwrap_or_else(|| vec![rule]);
    if cycle.len() == 1 && !facts.analysis.sets.is_productive(rule) {
        return Err(Refusal::NoWayOut(facts.draft.named_ancestor(rule)));
    }
    // The order decides which rules are copied into which. The textbook's is the file's; the reverse often leaves less.
    let orders = if cycle.len() > 1 { &[true, false][..] } else { &[true] };
    let results: Vec<_> = orders.iter().map(|&reversed| remove(facts, &cycle, reversed, budget)).collect();
    results
        .into_iter()
        .min_by_key(|result| result.as_ref().map(Facts::score).map_err(|_| ()))
        .unwrap_or(Err(Refusal::TooLarge))
}

fn remove(original: &Facts, cycle: &[RuleId], reversed: bool, budget: &mut Budget) -> Result<Facts, Refusal> {
    let (mut latest, mut rule) = (None, cycle[0]);
    for _ in 0..PASSES {
        let facts = latest.as_ref().unwrap_or(original);
        let draft = match facts.cycle_of(rule) {
            Some(cycle) => remove_cycle(facts, &cycle, reversed)?,
            None => {
                let mut remover = EpsilonRemover::new(facts);
                remover.fill_rounds(rule).and_then(|()| remover.finish()).ok_or(Refusal::TooLarge)?
            }
        };
        let result = simplify::finish(original, draft, simplify::Effort::Light, budget)?;
        let is_ours = |rule: &RuleId| cycle.contains(rule) || rule.index() >= original.draft.id_count();
        let recursive = result.analysis.recursions.iter().flat_map(|recursion| &recursion.rules);
        match recursive.map(|&member| result.owner(member)).find(is_ours) {
            Some(next) => (latest, rule) = (Some(result), next),
            None => return Ok(result),
        }
    }
    Err(Refusal::TooLarge)
}

fn remove_cycle(facts: &Facts, cycle: &[RuleId], reversed: bool) -> Result<Draft, Refusal> {
    let mut remover = EpsilonRemover::new(facts);
    let is_hidden = |rule: RuleId| {
        facts.draft.body(rule).iter().any(|sequence| {
            let nullable_first = !sequence.is_empty() && facts.is_nullable(&sequence[..1]);
            let direct = sequence.first() == Some(&Term::Rule(rule)) && cycle.len() == 1;
            // `L -> L x | ε` is the textbook case, unless what follows `L` can lead back to it.
            nullable_first && remover.can_lead_to(if direct { &sequence[1..] } else { sequence }, cycle)
        })
    };
    let mut members = cycle.to_vec();
    if cycle.iter().any(|&rule| is_hidden(rule)) {
        members = remover.expose(cycle).ok_or(Refusal::TooLarge)?;
    }
    let mut sorted = members.clone();
    sorted.sort_unstable();
    if reversed {
        members.reverse();
    }
    let turns: FxHashMap<RuleId, usize> = members.iter().enumerate().map(|(turn, &rule)| (rule, turn)).collect();
    for (turn, &rule) in members.iter().enumerate() {
        let (mut body, mut work): (Choice, Choice) =
            (Choice::new(), remover.draft.body(rule).iter().rev().cloned().collect());
        while let Some(sequence) = work.pop() {
            let starts = match sequence.first() {
                Some(Term::Rule(first)) if turns.get(first).is_some_and(|&other| other < turn) => {
                    remover.draft.body(*first).clone()
                }
                Some(Term::Group(repeat, choice)) if remover.can_lead_to(&sequence[..1], &sorted) => {
                    unroll(*repeat, choice)
                }
                _ => {
                    body.push(sequence);
                    continue;
                }
            };
            let expanded: Choice = starts.iter().rev().map(|start| concat(start, &sequence[1..])).collect();
            remover.charge(&expanded).ok_or(Refusal::TooLarge)?;
            work.extend(expanded);
        }
        remove_direct(&mut remover, rule, body)?;
    }
    remover.finish().ok_or(Refusal::TooLarge)
}

fn remove_direct(remover: &mut EpsilonRemover, rule: RuleId, body: Choice) -> Result<(), Refusal> {
    let (recursive, bases): (Choice, Choice) =
        distinct(body).into_iter().partition(|sequence| sequence.first() == Some(&Term::Rule(rule)));
    if bases.is_empty() {
        return Err(Refusal::NoWayOut(remover.draft.named_ancestor(rule)));
    }
    let mut rounds = Choice::new();
    for sequence in recursive {
        rounds.extend(remover.non_empty(&sequence[1..]).ok_or(Refusal::TooLarge)?);
    }
    let (rounds, draft) = (distinct(rounds), &mut remover.draft);
    let looping =
        |tail: RuleId| rounds.iter().map(|round| concat(round, &[Term::Rule(tail)])).chain([Sequence::new()]).collect();
    let body = if rounds.is_empty() {
        bases
    } else if draft.ebnf && !needs_own_rule(&bases) && !needs_own_rule(&rounds) {
        vec![concat(&group(bases), &[repetition(rounds.clone())])]
    } else if bases == [Sequence::new()] {
        looping(rule)
    } else {
        let tail = draft.add(rule, Role::Tail, Choice::new());
        draft.set(tail, looping(tail));
        remover.nullable.insert(tail);
        bases.iter().map(|base| concat(base, &[Term::Rule(tail)])).collect()
    };
    draft.set(rule, body);
    Ok(())
}
