//! Simplifies the result of a step to what a person would have written, and analyses it.
//!
//! Unused rules are removed, equal new rules are merged, and small new rules are inlined.

use indexmap::IndexMap;

use super::draft::{Draft, Role};
use super::facts::Facts;
use super::steps::{fold, prefer, share};
use super::terms::{
    AnnotationKind, Choice, Path, Sequence, Term, change_choices, concat, distinct, group, has_marks, needs_own_rule,
    occurrences, repetition, size, substitute, uses, visit, visit_choices,
};
use super::{Refusal, annotations};
use crate::grammar::RuleId;
use crate::limits::Budget;
use crate::parse::Repeat;

/// A new rule of more than this size reads better with a name than as a group.
const LARGEST_GROUP: usize = 30;

/// New rules of up to these sizes, such as `a b` and `(a | b)`, are written out however often they are used.
const LARGEST_COPIED_SEQUENCE: usize = 3;
const LARGEST_COPIED_GROUP: usize = 4;

/// More new rules than this are left as they are, because simplifying compares them all with one another.
const MOST_RULES: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// Every new rule stays, as the user asked for exactly this step.
    None,
    /// Only the new ε-free versions of rules may be inlined.
    Light,
    /// Any new rule may be merged or inlined.
    Full,
}

/// Simplifies the draft that a step has made of `before`, and analyses it.
pub(super) fn finish(before: &Facts, mut draft: Draft, effort: Effort, budget: &mut Budget) -> Result<Facts, Refusal> {
    remove_orphans(before, &mut draft);
    let new: Vec<RuleId> = draft.rules().filter(|rule| rule.index() >= before.draft.id_count()).collect();
    let is_optional = |rule: &RuleId| {
        effort == Effort::Full || draft.origin(*rule).is_some_and(|origin| origin.role == Role::NonEmpty)
    };
    let optional: Vec<RuleId> = new.into_iter().filter(is_optional).collect();
    if effort != Effort::None && !optional.is_empty() && optional.len() <= MOST_RULES {
        let mut simplifier = Simplifier { touched: draft.changed_since(&before.draft), draft: &mut draft, optional };
        budget.spend(
            simplifier.optional.len()
                * simplifier.touched.iter().map(|&rule| size(simplifier.draft.body(rule))).sum::<usize>()
                / 4,
        )?;
        simplifier.run(effort);
        remove_orphans(before, &mut draft);
    }
    analyse(before, draft, budget)
}

/// Analyses the draft that a step has made of `before`, if it can be written and keeps the meaning of its marks.
pub(super) fn analyse(before: &Facts, mut draft: Draft, budget: &mut Budget) -> Result<Facts, Refusal> {
    annotations::check_places(&before.draft, &draft)?;
    if !draft.make_writable(&before.draft) {
        return Err(Refusal::Unwritable);
    }
    budget.spend(before.cost())?;
    if draft.id_count().saturating_mul(draft.token_count) > crate::limits::SET_BITS {
        return Err(Refusal::TooLarge);
    }
    Ok(prefer::drop_unproved(before, Facts::new(draft), budget)?)
}

/// Removes the rules that the step has left unused. Those of the user's that were unreachable before stay.
fn remove_orphans(before: &Facts, draft: &mut Draft) {
    let was_unreachable = |rule: &RuleId| draft.is_users(*rule) && !before.analysis.sets.is_reachable(*rule);
    let mut work: Vec<RuleId> =
        draft.rules().filter(|rule| draft.is_entry(*rule) || draft.is_broken(*rule) || was_unreachable(rule)).collect();
    let mut reached = vec![false; draft.id_count()];
    for rule in &work {
        reached[rule.index()] = true;
    }
    while let Some(rule) = work.pop() {
        visit(draft.body(rule), &mut |term| {
            if let Term::Rule(used) = *term
                && !std::mem::replace(&mut reached[used.index()], true)
            {
                work.push(used);
            }
        });
    }
    let orphans: Vec<RuleId> = draft.rules().filter(|rule| !reached[rule.index()]).collect();
    for rule in orphans {
        draft.remove(rule);
    }
}

struct Simplifier<'a> {
    draft: &'a mut Draft,
    /// The new rules that may be merged or inlined.
    optional: Vec<RuleId>,
    /// The rules that can use them.
    touched: Vec<RuleId>,
}

impl Simplifier<'_> {
    fn run(&mut self, effort: Effort) {
        self.replace_aliases();
        if effort == Effort::Full {
            self.merge_equal();
            self.share_tails();
        }
        self.inline_all();
        if effort == Effort::Full {
            self.merge_equal();
            self.fold_back();
            self.inline_all();
        }
        if self.draft.ebnf {
            for &rule in &self.touched {
                let body = self.draft.body(rule);
                if body.len() > 1
                    && body.contains(&Sequence::new())
                    && self.optional.contains(&rule)
                    && !needs_own_rule(body)
                {
                    self.draft.set(rule, vec![group(body.clone())]);
                }
            }
        }
    }

    fn replace(&mut self, from: RuleId, to: RuleId) {
        fold::redirect(self.draft, self.touched.iter().copied(), from, to);
        self.discard(from);
    }

    fn discard(&mut self, rule: RuleId) {
        self.draft.remove(rule);
        self.optional.retain(|&other| other != rule);
    }

    /// `A -> N`, where `N` is new, takes the body of `N` and replaces it.
    fn replace_aliases(&mut self) {
        for rule in self.touched.clone() {
            while let [only] = &self.draft.body(rule)[..]
                && let [Term::Rule(inner)] = only[..]
                && inner != rule
                && self.optional.contains(&inner)
            {
                self.draft.set(rule, self.draft.body(inner).clone());
                self.replace(inner, rule);
            }
        }
    }

    /// Replaces each new rule that equals an earlier one, the user's included.
    fn merge_equal(&mut self) {
        let rules: Vec<RuleId> =
            self.touched.iter().copied().filter(|&rule| !self.draft.body(rule).is_empty()).collect();
        let mut representatives = share::representatives(self.draft, &rules);
        for rule in self.optional.clone() {
            let is_equal = |&other: &RuleId| {
                other < rule
                    && !fold::is_trivial(self.draft.body(other))
                    && !self.draft.is_broken(other)
                    && fold::are_equal_but_for_names(self.draft, rule, other)
            };
            if let Some(equal) = Some(representatives[&rule])
                .filter(|&representative| representative != rule)
                .or_else(|| self.draft.rules().find(is_equal))
            {
                self.replace(rule, equal);
                for representative in representatives.values_mut().filter(|representative| **representative == rule) {
                    *representative = equal;
                }
            }
        }
    }

    /// In EBNF, `a R | b R` is `(a | b) R`, after which `R` may be used only once.
    fn share_tails(&mut self) {
        let is_ebnf = self.draft.ebnf;
        let tail = |sequence: &Sequence| match sequence[..] {
            [_, Term::Rule(rule)] if is_ebnf && self.optional.contains(&rule) => Some(rule),
            _ => None,
        };
        let merge = |mut family: Choice| match family.len() {
            1 => family.remove(0),
            _ => concat(&group(family.iter().map(|sequence| sequence[..1].to_vec()).collect()), &family[0][1..]),
        };
        for &rule in &self.touched {
            let mut families = IndexMap::<Result<RuleId, usize>, Choice>::new();
            for (index, sequence) in self.draft.body(rule).iter().enumerate() {
                families.entry(tail(sequence).ok_or(index)).or_default().push(sequence.clone());
            }
            self.draft.set(rule, families.into_values().map(merge).collect());
        }
    }

    /// `L -> x R` and `R -> , x R | ε` make `R -> , L | ε`.
    fn fold_back(&mut self) {
        for &target in &self.touched {
            let pattern = self.draft.body(target).clone();
            let mut is_new = false;
            visit(&pattern, &mut |term| is_new |= matches!(term, Term::Rule(rule) if self.optional.contains(rule)));
            if !is_new || fold::is_trivial(&pattern) {
                continue;
            }
            for &rule in self.optional.iter().filter(|&&rule| rule != target) {
                change_choices(self.draft.body_mut(rule), &mut |choice| fold::fold(choice, &pattern, target));
            }
        }
    }

    fn inline_all(&mut self) {
        loop {
            let before = self.optional.len();
            for rule in self.optional.clone().into_iter().rev() {
                if self.draft.ebnf {
                    self.make_loop(rule);
                }
                if self.should_inline(rule) {
                    self.inline(rule);
                }
            }
            if self.optional.len() == before {
                break;
            }
        }
    }

    /// `R -> a R | b` is `{ a } b`.
    fn make_loop(&mut self, rule: RuleId) {
        let itself = Term::Rule(rule);
        let (mut rounds, exits): (Choice, Choice) =
            self.draft.body(rule).iter().cloned().partition(|s| s.last() == Some(&itself));
        for round in &mut rounds {
            round.pop();
        }
        if !rounds.is_empty() && !exits.is_empty() && !uses(&rounds, rule) && !uses(&exits, rule) {
            self.draft.set(rule, vec![concat(&[repetition(rounds)], &group(exits))]);
        }
    }

    fn should_inline(&self, rule: RuleId) -> bool {
        let (body, name) = (self.draft.body(rule), Term::Rule(rule));
        let bodies = || self.touched.iter().map(|&user| self.draft.body(user));
        let count: usize = bodies().map(|body| occurrences(body, &name)).sum();
        let is_whole_alternative = || bodies().flatten().any(|sequence| *sequence == [name.clone()]);
        match body.len() {
            _ if uses(body, rule) || has_marks(body) => false,
            _ if self.draft.has_annotations && bodies().any(|user| has_label_on(user, &name)) => false,
            1 if size(body) <= LARGEST_COPIED_SEQUENCE => true,
            _ if count > 1 => self.draft.ebnf && size(body) <= LARGEST_COPIED_GROUP,
            1 => true,
            _ => is_whole_alternative() || (self.draft.ebnf && size(body) <= LARGEST_GROUP),
        }
    }

    fn inline(&mut self, rule: RuleId) {
        let body = self.draft.body(rule).clone();
        for &user in &self.touched {
            if uses(self.draft.body(user), rule)
                && let Some(mut inlined) = substitute(self.draft.body(user), rule, &body, self.draft.ebnf, usize::MAX)
            {
                // An ε that has come into a group makes it an option.
                change_choices(&mut inlined, &mut |choice| choice.iter_mut().for_each(simplify_groups));
                self.draft.set(user, distinct(inlined));
            }
        }
        self.discard(rule);
    }
}

fn has_label_on(choice: &Choice, term: &Term) -> bool {
    let mut found = false;
    visit_choices(choice, &mut Path::new(), &mut |choice, _| {
        let mut pairs = choice.iter().flat_map(|sequence| sequence.windows(2));
        found |= pairs.any(|pair| pair[0] == *term && pair[1].is(AnnotationKind::Label));
    });
    found
}

fn simplify_groups(sequence: &mut Sequence) {
    let simplified = |term: Term| match term {
        Term::Group(Repeat::Once | Repeat::Optional, inner) if inner.contains(&Sequence::new()) => group(inner),
        term => vec![term],
    };
    *sequence = std::mem::take(sequence).into_iter().flat_map(simplified).collect();
}
