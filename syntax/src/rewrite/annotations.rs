//! Keeps labels, the names of alternatives and `%prec` through a rewrite, or refuses the rewrite.
//!
//! They are terms of the draft, so a step moves them with their symbols. Left-factoring `a b # X | a c # Y` gives a new
//! rule `b # X | c # Y`. The checks here catch a step that has dropped one, or has left it where it would mean
//! something else, as left-factoring `x=a b | y=a c` would.

use rustc_hash::FxHashSet;

use super::Refusal;
use super::draft::{Draft, Role};
use super::terms::{Annotation, AnnotationKind, Path, Term, visit, visit_choices};
use crate::grammar::{Grammar, ProductionId, RuleId, spelled_name};
use crate::parse::{Repeat, TokenKind};
use crate::text::Span;

const PREC: &str = "%prec ";

fn term(kind: AnnotationKind, text: &str) -> Term {
    Term::Annotation(Annotation { kind, text: text.into() })
}

/// The label of the symbol at `position`, with its `=` or `+=`.
pub(super) fn label(grammar: &Grammar, production: ProductionId, position: usize) -> Option<Term> {
    grammar.symbol_label(production, position)?;
    let start = grammar.body_spans(production)[position].start();
    let token = grammar.tree().tokens_in(Span::new(start - 1, start)).next()?;
    Some(term(AnnotationKind::Label, token.span.of(grammar.text())))
}

/// `%prec`, `%prefer` and the name, in the order in which they are written.
pub(super) fn end_marks(grammar: &Grammar, production: ProductionId) -> impl Iterator<Item = Term> {
    let level = grammar.prec_name(production).map(|name| name.of(grammar.text()));
    let prec = level.map(|level| term(AnnotationKind::Prec, &format!("{PREC}{level}")));
    let prefer = grammar.cfg().is_preferred(production).then_some(Term::Prefer);
    let name = grammar.alternative_name(production).map(|name| term(AnnotationKind::Name, &format!("# {name}")));
    [prec, prefer, name].into_iter().flatten()
}

/// The index in [`Grammar::precedence`] that a `%prec` names.
pub(super) fn level(grammar: &Grammar, prec: &Annotation) -> Option<usize> {
    grammar.level_named(&spelled_name(prec.text.strip_prefix(PREC)?))
}

/// The names that the draft has after a `%prec`.
pub(super) fn level_names(draft: &Draft) -> FxHashSet<String> {
    let annotations = annotations_in(draft, &draft.rules().collect::<Vec<_>>());
    annotations.into_iter().filter_map(|it| Some(spelled_name(it.text.strip_prefix(PREC)?).into_owned())).collect()
}

/// The text of every label and name, in order. An edit of white space or of a symbol must leave them as they are.
pub(super) fn labels_and_names(grammar: &Grammar) -> impl Iterator<Item = &str> {
    let tokens = grammar.tree().tokens_in(Span::new(0, grammar.text().len()));
    let wanted = tokens.filter(|token| matches!(token.kind, TokenKind::Label | TokenKind::AlternativeName));
    wanted.map(|token| token.span.of(grammar.text()))
}

/// Each label must be on a term that it was on before. A name or `%prec` must be outside groups, and alone of its kind.
pub(super) fn check_places(before: &Draft, after: &Draft) -> Result<(), Refusal> {
    if !before.has_annotations {
        return Ok(());
    }
    let mut labelled = FxHashSet::default();
    for rule in before.rules() {
        visit_choices(before.body(rule), &mut Path::new(), &mut |choice, _| {
            let pairs = choice.iter().flat_map(|sequence| sequence.windows(2));
            labelled.extend(pairs.filter(|pair| pair[1].is(AnnotationKind::Label)));
        });
    }
    let was_labelled = |pair: &[Term]| {
        labelled.contains(pair) || labelled.contains(&[with_epsilon(after, &pair[0]), pair[1].clone()][..])
    };
    let mut misplaced = None;
    for rule in after.changed_since(before) {
        visit_choices(after.body(rule), &mut Path::new(), &mut |choice, path| {
            for sequence in choice {
                for (at, term) in sequence.iter().enumerate() {
                    let Term::Annotation(annotation) = term else { continue };
                    let is_in_place = match annotation.kind {
                        AnnotationKind::Label => at > 0 && was_labelled(&sequence[at - 1..=at]),
                        kind => path.is_empty() && !sequence[..at].iter().any(|other| other.is(kind)),
                    };
                    if !is_in_place {
                        misplaced.get_or_insert(annotation);
                    }
                }
            }
        });
    }
    misplaced.map_or(Ok(()), |annotation| Err(Refusal::Loses(annotation.clone())))
}

/// The term that ε-elimination has made this one from: `x*` for `x+`, and a rule for its ε-free version.
fn with_epsilon(draft: &Draft, term: &Term) -> Term {
    match term {
        Term::Rule(rule) => match draft.origin(*rule) {
            Some(origin) if origin.role == Role::NonEmpty => Term::Rule(origin.ancestor),
            _ => term.clone(),
        },
        Term::Group(Repeat::AtLeastOnce, choice) => Term::Group(Repeat::Any, choice.clone()),
        Term::Group(Repeat::Once, choice) => Term::Group(Repeat::Optional, choice.clone()),
        _ => term.clone(),
    }
}

/// The annotations that the changed rules had, and have no longer.
pub(super) fn dropped<'a>(before: &'a Draft, after: &Draft) -> Vec<&'a Annotation> {
    let changed = after.changed_since(before);
    let old: Vec<RuleId> = changed.iter().copied().filter(|rule| rule.index() < before.id_count()).collect();
    let kept: FxHashSet<&Annotation> = annotations_in(after, &changed).into_iter().collect();
    annotations_in(before, &old).into_iter().filter(|annotation| !kept.contains(annotation)).collect()
}

fn annotations_in<'a>(draft: &'a Draft, rules: &[RuleId]) -> Vec<&'a Annotation> {
    let mut found = Vec::new();
    for &rule in rules {
        visit(draft.body(rule), &mut |term| {
            if let Term::Annotation(annotation) = term {
                found.push(annotation);
            }
        });
    }
    found
}
