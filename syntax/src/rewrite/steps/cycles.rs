//! Removes cycles and hidden left recursion, which an `%adaptive` parser cannot take. Plain left recursion stays.
//!
//! ```text
//! P -> W P x | y      P -> w P x | P x | y          A -> A B | a      A -> A b | a
//! W -> w | ε                                        B -> b | ε
//! ```

use super::separate_epsilon::{EpsilonRemover, has_empty_round, merge_unit_cycles};
use crate::analysis::{ObstacleKind, obstacles};
use crate::grammar::RuleId;
use crate::limits::Budget;
use crate::rewrite::Refusal;
use crate::rewrite::draft::Draft;
use crate::rewrite::facts::Facts;
use crate::rewrite::simplify::{self, Effort};
use crate::rewrite::terms::{AnnotationKind, Choice, Term, concat, distinct, split_marks, unroll};

/// ε-free versions of rules can bring cycles of their own, so a rule may take this many passes.
const PASSES: usize = 8;

/// The rules that have a cycle or hidden left recursion, sorted. With `only`, just those of that kind.
pub fn rules(facts: &Facts, only: Option<ObstacleKind>) -> Vec<RuleId> {
    let found = obstacles(&facts.cfg, &facts.analysis).into_iter();
    let wanted = found.filter(|obstacle| only.is_none_or(|kind| obstacle.kind == kind));
    let mut rules: Vec<RuleId> = wanted.map(|obstacle| facts.owner(facts.cfg.head(obstacle.production))).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}

/// Works on the left recursion that `rule` takes part in.
pub fn apply(original: &Facts, rule: RuleId, budget: &mut Budget) -> Result<Facts, Refusal> {
    let members = original.cycle_of(rule).unwrap_or_else(|| vec![rule]);
    let is_ours = |rule: &RuleId| members.contains(rule) || rule.index() >= original.draft.id_count();
    let (mut latest, mut next) = (None, rule);
    for _ in 0..PASSES + members.len() {
        let facts = latest.as_ref().unwrap_or(original);
        let draft = pass(facts, next).ok_or(Refusal::TooLarge)?;
        if draft.changed_since(&facts.draft).is_empty() {
            return Err(if facts.analysis.sets.is_productive(next) {
                Refusal::NoGain
            } else {
                Refusal::NoWayOut(rule)
            });
        }
        let result = simplify::finish(original, draft, Effort::Light, budget)?;
        match rules(&result, None).into_iter().find(is_ours) {
            Some(left) => (latest, next) = (Some(result), left),
            None => return Ok(result),
        }
    }
    Err(Refusal::TooLarge)
}

fn pass(facts: &Facts, rule: RuleId) -> Option<Draft> {
    let mut remover = EpsilonRemover::new(facts);
    let members = facts.cycle_of(rule).unwrap_or_else(|| vec![rule]);
    if let Some(&repeating) = members.iter().find(|&&member| has_empty_round(facts, member)) {
        remover.fill_rounds(repeating)?;
        return remover.finish();
    }
    let mut cyclic = rules(facts, Some(ObstacleKind::Cycle));
    cyclic.retain(|rule| members.binary_search(rule).is_ok());
    let mut splitter = Splitter { remover, members: &members, cyclic: &cyclic };
    for rule in rules(facts, None).into_iter().filter(|rule| members.binary_search(rule).is_ok()) {
        let mut body = Choice::new();
        for sequence in facts.draft.body(rule) {
            let (terms, marks) = split_marks(sequence);
            body.extend(splitter.split(rule, terms)?.iter().map(|terms| concat(terms, marks)));
        }
        splitter.remover.draft.set(rule, distinct(body));
    }
    let mut draft = splitter.remover.finish()?;
    merge_unit_cycles(&mut draft, &cyclic);
    Some(draft)
}

struct Splitter<'a> {
    remover: EpsilonRemover<'a>,
    /// The rules of the left recursion, and those of them that derive themselves. Both are sorted.
    members: &'a [RuleId],
    cyclic: &'a [RuleId],
}

impl Splitter<'_> {
    /// Alternatives for the same strings, in which recursion is only in the first symbol and a cycle is only in
    /// alternatives of one symbol.
    fn split(&mut self, rule: RuleId, terms: &[Term]) -> Option<Choice> {
        let (mut done, mut work) = (Choice::new(), vec![terms.to_vec()]);
        while let Some(sequence) = work.pop() {
            let (first, rest) = split_first(&sequence);
            let is_cycle = self.cyclic.binary_search(&rule).is_ok() && self.derives_only_cyclic(&sequence);
            let parts: Choice = match first {
                _ if self.remover.is_nullable(first) && self.remover.can_lead_to(rest, self.members) => {
                    let starts = self.remover.non_empty(first)?;
                    starts.iter().map(|start| concat(start, rest)).chain([rest.to_vec()]).collect()
                }
                [Term::Group(repeat, choice), ..] if is_cycle || self.hides_recursion(first) => {
                    unroll(*repeat, choice).iter().map(|start| concat(start, &sequence[1..])).collect()
                }
                [Term::Rule(_), ..] if is_cycle && !rest.is_empty() => {
                    let ends = self.remover.non_empty(rest)?;
                    ends.iter().map(|end| concat(first, end)).chain([first.to_vec()]).collect()
                }
                _ => {
                    done.push(sequence);
                    continue;
                }
            };
            self.remover.charge(&parts)?;
            work.extend(parts.into_iter().rev());
        }
        Some(done)
    }

    /// Whether the terms start with a rule that is on a cycle, and all the rest can be empty.
    fn derives_only_cyclic(&self, terms: &[Term]) -> bool {
        let (first, rest) = split_first(terms);
        self.remover.is_nullable(rest)
            && match first.first() {
                Some(Term::Rule(rule)) => self.cyclic.binary_search(rule).is_ok(),
                Some(Term::Group(_, choice)) => choice.iter().any(|inner| self.derives_only_cyclic(inner)),
                _ => false,
            }
    }

    fn hides_recursion(&self, terms: &[Term]) -> bool {
        let (first, rest) = split_first(terms);
        (self.remover.is_nullable(first) && self.remover.can_lead_to(rest, self.members))
            || matches!(first, [Term::Group(_, choice), ..] if choice.iter().any(|inner| self.hides_recursion(inner)))
    }
}

/// The first term with its label, and the rest.
fn split_first(terms: &[Term]) -> (&[Term], &[Term]) {
    let has_label = terms.get(1).is_some_and(|term| term.is(AnnotationKind::Label));
    terms.split_at(terms.len().min(1 + usize::from(has_label)))
}
