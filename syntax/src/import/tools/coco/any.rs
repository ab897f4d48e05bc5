//! Coco/R's `ANY` in a production is every token that does not start something else at that place.

use crate::import::ir::analysis::RuleAnalysis;
use crate::import::ir::model::{Item, Model, Rule, Term};
use crate::import::ir::wildcards::Wildcards;
use crate::parse::Repeat;

/// `ANY` is reserved, so no other name is this one.
const ANY: &str = "ANY";

pub fn expand_any(model: &mut Model) {
    let rules: Vec<Rule> = model.rules().cloned().collect();
    let analysis = RuleAnalysis::new(rules.iter());
    if !analysis.is_used(ANY) {
        return;
    }
    let literals = model.uses().into_iter().filter(|term| matches!(term, Term::Literal(_)));
    let tokens: indexmap::IndexSet<&Term> = model.tokens().map(|token| &token.terminal).chain(literals).collect();
    let lists = Wildcards::new(tokens.into_iter().cloned().collect(), model.names());
    let (mut expander, mut originals) = (AnyExpander { analysis: &analysis, lists }, rules.iter());
    for mut item in std::mem::take(&mut model.items) {
        if let Item::Rule(rule) = &mut item
            && let Some(original) = originals.next()
        {
            let bodies: Vec<&[Term]> = original.alternatives.iter().map(|alternative| &alternative.terms[..]).collect();
            for (alternative, terms) in rule.alternatives.iter_mut().zip(expander.choices(&bodies, &[], &[])) {
                alternative.terms = terms;
            }
        }
        model.items.push(item);
        model.items.extend(expander.lists.take_rules());
    }
}

struct AnyExpander<'a> {
    analysis: &'a RuleAnalysis<'a>,
    lists: Wildcards,
}

impl<'a> AnyExpander<'a> {
    /// `rivals` start something else where the choices start, and `next` can follow them in their rule.
    fn choices(&mut self, choices: &[&'a [Term]], rivals: &[&'a Term], next: &[&'a Term]) -> Vec<Vec<Term>> {
        let mut rivals = rivals.to_vec();
        for terms in choices {
            rivals.extend(self.first(terms, next));
        }
        choices.iter().map(|terms| self.sequence(terms, &rivals, next)).collect()
    }

    fn sequence(&mut self, terms: &'a [Term], rivals: &[&'a Term], next: &[&'a Term]) -> Vec<Term> {
        let (mut expanded, mut rivals) = (Vec::new(), rivals.to_vec());
        for (at, term) in terms.iter().enumerate() {
            expanded.push(match term {
                Term::Name(name) if name == ANY => self.lists.all_but(&rivals).unwrap_or_else(|| term.clone()),
                Term::Group(repeat, choices) => {
                    let after = self.first(&terms[at + 1..], next);
                    let way_out = if *repeat == Repeat::Once { &[][..] } else { &after };
                    let choices: Vec<&[Term]> = choices.iter().map(Vec::as_slice).collect();
                    Term::Group(*repeat, self.choices(&choices, &[&rivals, way_out].concat(), &after))
                }
                _ => term.clone(),
            });
            if self.analysis.is_nullable(&terms[at..=at]) {
                rivals.extend(self.analysis.first(&terms[at..=at]));
            } else {
                rivals.clear();
            }
        }
        expanded
    }

    fn first(&self, terms: &'a [Term], next: &[&'a Term]) -> Vec<&'a Term> {
        let next = if self.analysis.is_nullable(terms) { next } else { &[] };
        self.analysis.first(terms).into_iter().chain(next.iter().copied()).collect()
    }
}
