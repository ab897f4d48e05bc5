//! Nullable rules, FIRST sets and other least fixed points over the model's rules.
//!
//! The crate's own analysis works on a parsed `.ll1` file, and the passes need these facts before one is printed.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Rule, Term};
use crate::parse::Repeat;

pub type Names<'a> = FxHashSet<&'a str>;

pub struct RuleAnalysis<'a> {
    rules: Vec<&'a Rule>,
    definitions: FxHashMap<&'a str, Vec<&'a Rule>>,
    /// The rules in which each name occurs.
    users: FxHashMap<&'a str, Vec<&'a Rule>>,
    nullable: Names<'a>,
}

impl<'a> RuleAnalysis<'a> {
    pub fn new(rules: impl Iterator<Item = &'a Rule>) -> RuleAnalysis<'a> {
        let (definitions, users, nullable) = Default::default();
        let mut analysis = RuleAnalysis { rules: rules.collect(), definitions, users, nullable };
        for &rule in &analysis.rules {
            analysis.definitions.entry(&rule.name).or_default().push(rule);
            for name in rule.uses().into_iter().filter_map(Term::name).collect::<Names>() {
                analysis.users.entry(name).or_default().push(rule);
            }
        }
        analysis.nullable = analysis.rules_where(|terms, known| derives_only(terms, &|term| is_among(term, known)));
        analysis
    }

    /// A least fixed point, by a worklist: a rule joins the set once `holds` is true of one of its alternatives.
    pub fn rules_where(&self, holds: impl Fn(&[Term], &Names) -> bool) -> Names<'a> {
        let (mut known, mut waiting) = (Names::default(), self.rules.clone());
        while let Some(rule) = waiting.pop() {
            let name = rule.name.as_str();
            if !known.contains(name) && rule.alternatives.iter().any(|alternative| holds(&alternative.terms, &known)) {
                known.insert(name);
                waiting.extend(self.users.get(name).into_iter().flatten());
            }
        }
        known
    }

    pub fn is_rule(&self, term: &Term) -> bool {
        term.name().is_some_and(|name| self.definitions.contains_key(name))
    }

    pub fn is_used(&self, name: &str) -> bool {
        self.users.contains_key(name)
    }

    pub fn is_used_by_another(&self, name: &str) -> bool {
        self.users.get(name).is_some_and(|users| users.iter().any(|user| user.name != name))
    }

    pub fn is_nullable(&self, terms: &[Term]) -> bool {
        derives_only(terms, &|term| is_among(term, &self.nullable))
    }

    /// The terminals that `terms` can start with, in the order written.
    pub fn first(&self, terms: &'a [Term]) -> IndexSet<&'a Term> {
        let (mut first, mut seen, mut waiting) = (IndexSet::new(), Names::default(), vec![terms]);
        while let Some(terms) = waiting.pop() {
            let [term, rest @ ..] = terms else { continue };
            let term = term.unlabelled();
            if self.is_nullable(std::slice::from_ref(term)) {
                waiting.push(rest);
            }
            match (term, term.name().and_then(|name| self.definitions.get_key_value(name))) {
                (Term::Group(_, alternatives), _) => waiting.extend(alternatives.iter().rev().map(Vec::as_slice)),
                (_, Some((name, rules))) if seen.insert(name) => {
                    let alternatives = rules.iter().flat_map(|rule| &rule.alternatives);
                    waiting.extend(alternatives.rev().map(|alternative| &alternative.terms[..]));
                }
                (_, Some(_)) => {}
                (terminal, None) => _ = first.insert(terminal),
            }
        }
        first
    }
}

pub fn is_among(term: &Term, names: &Names) -> bool {
    term.name().is_some_and(|name| names.contains(name))
}

/// Whether there is a way through `terms` that meets only symbols that are `allowed`.
pub fn derives_only(terms: &[Term], allowed: &impl Fn(&Term) -> bool) -> bool {
    terms.iter().all(|term| match term {
        Term::Group(Repeat::Optional | Repeat::Any, _) => true,
        Term::Group(_, alternatives) => alternatives.iter().any(|terms| derives_only(terms, allowed)),
        symbol => allowed(symbol),
    })
}
