//! A rule's body as a tree of choices, sequences and terms, with functions to build and walk it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::grammar::{RuleId, TokenId};
use crate::parse::Repeat;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Term {
    Token(TokenId),
    Rule(RuleId),
    Group(Repeat, Choice),
    /// `%prefer`. It derives ε, and must end up at the end of its alternative.
    Prefer,
    /// It derives ε too, so that the steps carry it along like any other term.
    Annotation(Annotation),
}

/// A label, the name of an alternative, or `%prec`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Annotation {
    pub(crate) kind: AnnotationKind,
    /// As it is printed: `left=`, `# Add` or `%prec NEG`.
    pub text: Arc<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum AnnotationKind {
    /// It comes after the term that it labels, so that the first term of an alternative is always a real one.
    Label,
    Prec,
    Name,
}

impl Term {
    pub fn is(&self, kind: AnnotationKind) -> bool {
        matches!(self, Term::Annotation(annotation) if annotation.kind == kind)
    }

    /// `%prefer` or an annotation.
    pub fn is_mark(&self) -> bool {
        matches!(self, Term::Prefer | Term::Annotation(_))
    }

    /// A mark that belongs to the whole alternative, which is any but a label.
    pub fn is_end_mark(&self) -> bool {
        self.is_mark() && !self.is(AnnotationKind::Label)
    }
}

pub(crate) type Sequence = Vec<Term>;
pub(crate) type Choice = Vec<Sequence>;

/// Leads from a rule's alternatives to those of a group inside it: an alternative and a term for each level.
pub(crate) type Path = Vec<(usize, usize)>;

pub(super) fn concat(start: &[Term], end: &[Term]) -> Sequence {
    [start, end].concat()
}

/// Keeps the first of equal alternatives.
pub(super) fn distinct(choice: Choice) -> Choice {
    let mut seen = FxHashSet::default();
    let keep: Vec<bool> = choice.iter().map(|sequence| seen.insert(sequence)).collect();
    choice.into_iter().zip(keep).filter_map(|(sequence, keep)| keep.then_some(sequence)).collect()
}

/// Replaces an alternative that is nothing but a plain group by the group's alternatives.
fn flatten(choice: Choice) -> Choice {
    let open = |mut sequence: Sequence| match &mut sequence[..] {
        [Term::Group(Repeat::Once, inner)] => std::mem::take(inner),
        _ => vec![sequence],
    };
    distinct(choice.into_iter().flat_map(open).collect())
}

/// The simplest terms that offer a choice: `a`, `(a | b)` or `[a | b]`.
pub(super) fn group(choice: Choice) -> Sequence {
    let mut choice = flatten(choice);
    if choice.len() == 1 {
        return choice.remove(0);
    }
    let opened = |sequence: Sequence| match &sequence[..] {
        [Term::Group(Repeat::Optional, inner)] => unroll(Repeat::Optional, inner),
        _ => vec![sequence],
    };
    let mut choice = distinct(choice.into_iter().flat_map(opened).collect());
    if choice.len() == 1 {
        return choice.remove(0);
    }
    let before = choice.len();
    choice.retain(|sequence| !sequence.is_empty());
    vec![Term::Group(if choice.len() < before { Repeat::Optional } else { Repeat::Once }, choice)]
}

pub(super) fn repetition(choice: Choice) -> Term {
    Term::Group(Repeat::Any, flatten(choice))
}

/// The alternatives that a group offers at its start: `{a}` is `a {a} | ε`.
pub(super) fn unroll(repeat: Repeat, choice: &Choice) -> Choice {
    let again = matches!(repeat, Repeat::Any | Repeat::AtLeastOnce).then(|| Term::Group(Repeat::Any, choice.clone()));
    let rounds = choice.iter().map(|sequence| concat(sequence, again.as_slice()));
    rounds.chain(matches!(repeat, Repeat::Optional | Repeat::Any).then(Vec::new)).collect()
}

/// The terms and alternatives in a choice, at any depth.
pub(super) fn size(choice: &[Sequence]) -> usize {
    let of = |term: &Term| if let Term::Group(_, inner) = term { size(inner) } else { 1 };
    choice.iter().map(|sequence| 1 + sequence.iter().map(of).sum::<usize>()).sum()
}

pub(super) fn visit<'a>(choice: &'a [Sequence], visitor: &mut impl FnMut(&'a Term)) {
    for term in choice.iter().flatten() {
        visitor(term);
        if let Term::Group(_, inner) = term {
            visit(inner, visitor);
        }
    }
}

/// Visits a choice and then those of the groups in it.
pub(super) fn visit_choices<'a>(choice: &'a Choice, path: &mut Path, visitor: &mut impl FnMut(&'a Choice, &Path)) {
    visitor(choice, path);
    for (alternative, sequence) in choice.iter().enumerate() {
        for (position, term) in sequence.iter().enumerate() {
            if let Term::Group(_, inner) = term {
                path.push((alternative, position));
                visit_choices(inner, path, visitor);
                path.pop();
            }
        }
    }
}

/// The choice, or the one of a group in it that the path leads to.
pub(super) fn choice_at<'a>(choice: &'a mut Choice, path: &[(usize, usize)]) -> Option<&'a mut Choice> {
    path.iter().try_fold(choice, |choice, &(alternative, term)| match choice.get_mut(alternative)?.get_mut(term)? {
        Term::Group(_, inner) => Some(inner),
        _ => None,
    })
}

/// The groups of a choice, at any depth.
pub(super) fn groups_in(choice: &[Sequence]) -> FxHashSet<&Term> {
    let mut groups = FxHashSet::default();
    visit(choice, &mut |term| {
        if matches!(term, Term::Group(..)) {
            groups.insert(term);
        }
    });
    groups
}

/// Simplifies the groups that something was taken out of, and leaves those that are in `old` as they are.
pub(super) fn simplify_changed_groups(mut choice: Choice, old: &Choice) -> Choice {
    let old = groups_in(old);
    let simplified = |term: Term| match term {
        Term::Group(..) if old.contains(&term) => vec![term],
        Term::Group(_, inner) if inner.iter().all(Vec::is_empty) => Sequence::new(),
        Term::Group(Repeat::Once, inner) => group(inner),
        Term::Group(Repeat::Optional, inner) => group([inner, vec![Sequence::new()]].concat()),
        Term::Group(repeat, inner) => vec![Term::Group(repeat, flatten(inner))],
        term => vec![term],
    };
    change_choices(&mut choice, &mut |choice| {
        *choice =
            distinct(choice.drain(..).map(|sequence| sequence.into_iter().flat_map(simplified).collect()).collect());
    });
    choice
}

/// Changes the choices of the innermost groups first, and `choice` itself last.
pub(super) fn change_choices(choice: &mut Choice, change: &mut impl FnMut(&mut Choice)) {
    for term in choice.iter_mut().flatten() {
        if let Term::Group(_, inner) = term {
            change_choices(inner, change);
        }
    }
    change(choice);
}

pub(super) fn occurrences(choice: &[Sequence], wanted: &Term) -> usize {
    let mut count = 0;
    visit(choice, &mut |term| count += usize::from(term == wanted));
    count
}

pub(super) fn uses(choice: &[Sequence], rule: RuleId) -> bool {
    occurrences(choice, &Term::Rule(rule)) > 0
}

/// A step that copies or merges alternatives leaves those with marks alone, as it could not keep their meaning.
pub(super) fn has_marks(choice: &[Sequence]) -> bool {
    let mut found = false;
    visit(choice, &mut |term| found |= term.is_mark());
    found
}

/// Whether an alternative has a name or `%prec`, which cannot be written inside a group.
pub(super) fn needs_own_rule(choice: &[Sequence]) -> bool {
    choice.iter().flatten().any(|term| term.is(AnnotationKind::Name) || term.is(AnnotationKind::Prec))
}

/// An alternative's symbols with their labels, and the marks at its end.
pub(super) fn split_marks(sequence: &[Term]) -> (&[Term], &[Term]) {
    sequence.split_at(sequence.iter().rposition(|term| !term.is_end_mark()).map_or(0, |last| last + 1))
}

pub(super) fn is_preferred(sequence: &[Term]) -> bool {
    split_marks(sequence).1.contains(&Term::Prefer)
}

pub(super) fn rename(choice: &mut Choice, to: &impl Fn(RuleId) -> RuleId) {
    for term in choice.iter_mut().flatten() {
        match term {
            Term::Rule(rule) => *rule = to(*rule),
            Term::Group(_, inner) => rename(inner, to),
            _ => {}
        }
    }
}

/// Puts `body` in place of each use of `rule`. With no groups to hand, an alternative becomes one for each way to
/// choose, and the result is none if those are more than `most`.
pub(super) fn substitute(choice: &[Sequence], rule: RuleId, body: &Choice, ebnf: bool, most: usize) -> Option<Choice> {
    let mut result = Choice::new();
    for sequence in choice {
        let mut variants = vec![Sequence::new()];
        for term in sequence {
            let terms = match term {
                Term::Rule(used) if *used == rule && (!ebnf || sequence.len() == 1) && body.len() > 1 => {
                    if variants.len() * body.len() > most {
                        return None;
                    }
                    variants = variants.iter().flat_map(|start| body.iter().map(|end| concat(start, end))).collect();
                    continue;
                }
                Term::Rule(used) if *used == rule => group(body.clone()),
                Term::Group(repeat, inner) if uses(inner, rule) => {
                    vec![Term::Group(*repeat, substitute(inner, rule, body, ebnf, most)?)]
                }
                _ => vec![term.clone()],
            };
            for variant in &mut variants {
                variant.extend_from_slice(&terms);
            }
        }
        result.extend(variants);
    }
    Some(result)
}

pub(super) fn common_prefix<'a>(mut sequences: impl Iterator<Item = &'a Sequence>) -> usize {
    let Some(first) = sequences.next() else { return 0 };
    sequences.fold(first.len(), |length, other| first[..length].iter().zip(other).take_while(|(a, b)| a == b).count())
}

pub(super) fn common_suffix<'a>(mut sequences: impl Iterator<Item = &'a [Term]>) -> usize {
    let Some(first) = sequences.next() else { return 0 };
    let shared = |other: &[Term]| first.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
    sequences.map(shared).min().unwrap_or(first.len())
}

/// Whether two choices have the same alternatives, in any order.
pub(super) fn same_alternatives(one: &[Sequence], other: &[Sequence]) -> bool {
    one.len() == other.len() && one.iter().collect::<FxHashSet<_>>() == other.iter().collect()
}
