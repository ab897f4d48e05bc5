//! The textbook's two algorithms, exactly as a course teaches them, with a record of each step.
//!
//! First Paull's algorithm removes left recursion. It takes the rules in the order of the file, substitutes the earlier
//! rules of a recursion into the later ones, and removes the direct recursion of each. Then left factoring takes the
//! longest common prefix of a rule, again and again. No rule is removed or simplified, and new ones get primes.
//!
//! ```text
//! S -> A a | b            S -> A a | b                    S  -> A a | b
//! A -> A c | S d | ε      A -> A c | A a d | b d | ε      A  -> b d A' | A'
//!                                                         A' -> c A' | a d A' | ε
//! ```

use std::cmp::Reverse;

use super::draft::{Draft, Role};
use super::facts::Facts;
use super::steps::{cycles, expand_ebnf};
use super::terms::{Choice, Sequence, Term, common_prefix, concat, distinct, size, split_marks};
use super::{Refusal, Rewrite, Rewriter, print, simplify};
use crate::analysis::ObstacleKind;
use crate::grammar::{END, Grammar, RuleId};
use crate::limits::Budget;
use crate::text::Edit;

/// Each step shows the whole grammar, so only this many can be shown.
pub const MOST_STEPS_SHOWN: usize = 200;

/// The most symbols that substitution may give one rule. It can grow exponentially.
const LARGEST_RULE: usize = 20_000;

/// The rules are named as they are in the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TextbookStep {
    ExpandEbnf,
    RemoveRepeated {
        rule: String,
    },
    Substitute {
        rule: String,
        into: String,
    },
    /// `A -> A` goes.
    RemoveSelfLoop {
        rule: String,
    },
    RemoveDirectRecursion {
        rule: String,
        new_rule: String,
    },
    LeftFactor {
        rule: String,
        prefix: String,
        new_rule: String,
    },
}

/// A condition of the algorithms that the grammar does not meet, with the rules that break it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unmet {
    EpsilonProductions(Vec<String>),
    Cycles(Vec<String>),
    /// Every alternative of these rules is left-recursive.
    NoBaseCase(Vec<String>),
    StillLeftRecursive(Vec<String>),
}

pub struct Textbook {
    pub steps: Vec<TextbookStep>,
    pub unmet: Vec<Unmet>,
    /// None if there is no step.
    pub rewrite: Option<Rewrite>,
    /// After each of the first steps.
    drafts: Vec<Draft>,
}

impl Rewriter {
    /// Takes all the steps, or with `only` just the next one for that rule or its left recursion.
    pub fn textbook(&self, grammar: &Grammar, only: Option<RuleId>, budget: &mut Budget) -> Result<Textbook, Refusal> {
        if grammar.is_adaptive() && !grammar.precedence().is_empty() && !self.facts.analysis.recursions.is_empty() {
            return Err(Refusal::NeedsLeftRecursion);
        }
        let mut expanded = expand_ebnf::apply(&self.facts.draft, None);
        expanded.has_primed_names = true;
        let plain = Facts::new(expanded);
        budget.spend(plain.cost())?;
        let mut run = Run { draft: plain.draft.clone(), steps: Vec::new(), drafts: Vec::new(), no_base: Vec::new() };
        if !plain.draft.changed_since(&self.facts.draft).is_empty() {
            run.record(Move::ExpandEbnf);
        }
        for recursion in &plain.analysis.recursions {
            // A rule with a syntax error is never changed, and so it may still have groups.
            let is_sound = recursion.rules.iter().all(|&rule| !plain.draft.is_broken(plain.owner(rule)));
            if is_sound && only.is_none_or(|rule| recursion.rules.contains(&rule)) {
                run.remove_left_recursion(&recursion.rules, budget)?;
            }
        }
        let mut index = 0;
        while index < run.draft.id_count() {
            let rule = RuleId::new(index);
            if only.is_none_or(|only| run.draft.named_ancestor(rule) == only) {
                run.left_factor(rule, budget)?;
            }
            index += 1;
        }
        if matches!(run.steps[..], [Move::ExpandEbnf]) {
            run.steps.clear();
        }
        if only.is_some() && !run.steps.is_empty() {
            run.steps.truncate(1);
            run.draft = run.drafts[0].clone();
        }
        let result = simplify::analyse(&self.facts, run.draft.clone(), budget)?;
        let names = print::names(grammar, &result.draft);
        let steps: Vec<TextbookStep> = print::with_style(grammar, &names, |write| {
            run.steps.iter().map(|step| step.named(&names, write)).collect()
        });
        let rewrite = if steps.is_empty() { None } else { Some(self.describe(&result, Vec::new())?) };
        // Rules that the file does not get have no name to go by.
        let name = |rule: RuleId| if steps.is_empty() { plain.draft.named_ancestor(rule) } else { rule };
        let unmet = unmet(&plain, &result, run.no_base, &|rule| names[name(rule).index()].clone());
        run.drafts.truncate(steps.len());
        Ok(Textbook { steps, unmet, rewrite, drafts: run.drafts })
    }

    /// The whole text after each step, up to [`MOST_STEPS_SHOWN`] of them.
    pub fn texts(&self, grammar: &Grammar, textbook: &Textbook, budget: &mut Budget) -> Result<Vec<String>, Refusal> {
        let mut texts = Vec::new();
        for draft in &textbook.drafts {
            let facts = simplify::analyse(&self.facts, draft.clone(), budget)?;
            texts.push(Edit::apply(grammar.text(), &print::edits(grammar, &self.facts.draft, &facts.draft)?));
        }
        Ok(texts)
    }
}

fn unmet(before: &Facts, after: &Facts, no_base: Vec<RuleId>, name: &dyn Fn(RuleId) -> String) -> Vec<Unmet> {
    if before.analysis.recursions.is_empty() {
        return Vec::new();
    }
    let has_epsilon = |&rule: &RuleId| before.draft.body(rule).iter().any(|it| split_marks(it).0.is_empty());
    let recursive = after.analysis.recursions.iter().flat_map(|recursion| recursion.rules.iter().copied());
    type Kind = fn(Vec<String>) -> Unmet;
    let conditions: [(Kind, Vec<RuleId>); 4] = [
        (Unmet::EpsilonProductions, before.draft.rules().filter(has_epsilon).collect()),
        (Unmet::Cycles, cycles::rules(before, Some(ObstacleKind::Cycle))),
        (Unmet::NoBaseCase, no_base),
        (Unmet::StillLeftRecursive, recursive.map(|rule| after.owner(rule)).collect()),
    ];
    let mut unmet = Vec::new();
    for (kind, rules) in conditions.into_iter().filter(|(_, rules)| !rules.is_empty()) {
        unmet.push(kind(indexmap::IndexSet::<String>::from_iter(rules.into_iter().map(name)).into_iter().collect()));
    }
    unmet
}

/// A [`TextbookStep`] before the new rules have names.
enum Move {
    ExpandEbnf,
    RemoveRepeated(RuleId),
    Substitute { rule: RuleId, into: RuleId },
    RemoveSelfLoop(RuleId),
    RemoveDirectRecursion { rule: RuleId, new_rule: RuleId },
    LeftFactor { rule: RuleId, prefix: Sequence, new_rule: RuleId },
}

impl Move {
    fn named(&self, names: &[String], write: &dyn Fn(&[Term]) -> String) -> TextbookStep {
        let name = |rule: &RuleId| names[rule.index()].clone();
        match self {
            Move::ExpandEbnf => TextbookStep::ExpandEbnf,
            Move::RemoveRepeated(rule) => TextbookStep::RemoveRepeated { rule: name(rule) },
            Move::Substitute { rule, into } => TextbookStep::Substitute { rule: name(rule), into: name(into) },
            Move::RemoveSelfLoop(rule) => TextbookStep::RemoveSelfLoop { rule: name(rule) },
            Move::RemoveDirectRecursion { rule, new_rule } => {
                TextbookStep::RemoveDirectRecursion { rule: name(rule), new_rule: name(new_rule) }
            }
            Move::LeftFactor { rule, prefix, new_rule } => {
                TextbookStep::LeftFactor { rule: name(rule), prefix: write(prefix), new_rule: name(new_rule) }
            }
        }
    }
}

struct Run {
    draft: Draft,
    steps: Vec<Move>,
    drafts: Vec<Draft>,
    no_base: Vec<RuleId>,
}

impl Run {
    fn record(&mut self, step: Move) {
        self.steps.push(step);
        if self.drafts.len() < MOST_STEPS_SHOWN {
            self.drafts.push(self.draft.clone());
        }
    }

    /// `rules` are those of one left recursion, in the order of the file. Substituting any other would be of no use.
    fn remove_left_recursion(&mut self, rules: &[RuleId], budget: &mut Budget) -> Result<(), Refusal> {
        for (index, &rule) in rules.iter().enumerate() {
            for &earlier in &rules[..index] {
                budget.spend(self.draft.body(rule).len())?;
                self.substitute(earlier, rule, budget)?;
            }
            self.remove_direct_recursion(rule);
        }
        Ok(())
    }

    fn substitute(&mut self, rule: RuleId, into: RuleId, budget: &mut Budget) -> Result<(), Refusal> {
        let (old, starts) = (self.draft.body(into), self.draft.body(rule));
        let uses = old.iter().filter(|sequence| starts_with(sequence, rule)).count();
        if uses == 0 || self.no_base.contains(&rule) {
            return Ok(());
        }
        let (mut body, mut added) = (Choice::new(), 0);
        for sequence in old {
            if !starts_with(sequence, rule) {
                body.push(sequence.clone());
                continue;
            }
            added += size(starts) + starts.len() * sequence.len();
            if added > LARGEST_RULE {
                return Err(Refusal::TooLarge);
            }
            body.extend(starts.iter().map(|start| concat(start, &sequence[1..])));
        }
        budget.spend(added)?;
        self.draft.set(into, distinct(body));
        self.record(Move::Substitute { rule, into });
        Ok(())
    }

    /// `A -> A α | β` becomes `A -> β A'` and `A' -> α A' | ε`.
    fn remove_direct_recursion(&mut self, rule: RuleId) {
        let (recursive, bases): (Choice, Choice) =
            self.draft.body(rule).iter().cloned().partition(|sequence| starts_with(sequence, rule));
        if bases.is_empty() {
            return self.no_base.push(rule);
        }
        let is_self_loop = |sequence: &Sequence| split_marks(sequence).0 == [Term::Rule(rule)];
        if recursive.iter().any(is_self_loop) {
            self.draft.body_mut(rule).retain(|sequence| !is_self_loop(sequence));
            self.record(Move::RemoveSelfLoop(rule));
        }
        if recursive.iter().all(is_self_loop) {
            return;
        }
        let new_rule = self.draft.add(rule, Role::Tail, Choice::new());
        let then_tail = |terms: &[Term]| concat(terms, &[Term::Rule(new_rule)]);
        let rounds = recursive.iter().filter(|sequence| !is_self_loop(sequence)).map(|it| then_tail(&it[1..]));
        self.draft.set(new_rule, rounds.chain([Sequence::new()]).collect());
        self.draft.set(rule, bases.iter().map(|base| then_tail(base)).collect());
        self.record(Move::RemoveDirectRecursion { rule, new_rule });
    }

    /// `A -> α β | α γ` becomes `A -> α A'` and `A' -> β | γ`, until no two alternatives start alike.
    fn left_factor(&mut self, rule: RuleId, budget: &mut Budget) -> Result<(), Refusal> {
        if self.draft.is_broken(rule) || self.no_base.contains(&rule) {
            return Ok(());
        }
        let body = distinct(self.draft.body(rule).clone());
        if body.len() < self.draft.body(rule).len() {
            self.draft.set(rule, body);
            self.record(Move::RemoveRepeated(rule));
        }
        while let Some(prefix) = longest_common_prefix(self.draft.body(rule)) {
            budget.spend(size(self.draft.body(rule)))?;
            let new_rule = self.draft.add(rule, Role::Rest, Choice::new());
            let body = self.draft.body_mut(rule);
            let place = body.iter().position(|sequence| sequence.starts_with(&prefix)).unwrap_or(0);
            let family = body.extract_if(.., |sequence| sequence.starts_with(&prefix));
            let mut rests: Choice = family.map(|sequence| sequence[prefix.len()..].to_vec()).collect();
            let mut factored = concat(&prefix, &[Term::Rule(new_rule)]);
            // The end marker has to stay in the start rule.
            if rests.iter().all(|rest| rest.last() == Some(&Term::Token(END))) {
                factored.push(Term::Token(END));
                for rest in &mut rests {
                    rest.pop();
                }
            }
            rests.sort_by_key(|rest| split_marks(rest).0.is_empty());
            body.insert(place, factored);
            self.draft.set(new_rule, rests);
            self.record(Move::LeftFactor { rule, prefix, new_rule });
        }
        Ok(())
    }
}

fn starts_with(sequence: &Sequence, rule: RuleId) -> bool {
    sequence.first() == Some(&Term::Rule(rule))
}

/// Of prefixes that are equally long, the one that is written first. Sorting puts the longest between neighbours.
fn longest_common_prefix(choice: &Choice) -> Option<Sequence> {
    let mut sorted: Vec<(&Sequence, usize)> = choice.iter().zip(0..).collect();
    sorted.sort_unstable();
    let shared = sorted.windows(2).map(|pair| {
        let prefix = &pair[0].0[..common_prefix([pair[0].0, pair[1].0].into_iter())];
        (split_marks(prefix).0, pair[0].1.min(pair[1].1))
    });
    let (prefix, _) = shared.max_by_key(|&(prefix, first)| (prefix.len(), Reverse(first)))?;
    (!prefix.is_empty()).then(|| prefix.to_vec())
}
