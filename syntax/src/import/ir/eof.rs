//! Removes `EOF` from the rules without changing the language.
//!
//! An `.ll1` grammar always reads its whole input, so an `EOF` at the end of an entry point just goes. Elsewhere it
//! says that nothing more may follow. A rule that can reach one is split into the part that does not, which may stand
//! anywhere, and the part that does, which may only stand last:
//!
//! ```text
//! file : line* EOF ;             file        ::= line* line_at_end | line*
//! line : ID (NL | EOF) ;         line        ::= ID NL
//!                                line_at_end ::= ID
//! ```

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{Names, RuleAnalysis, derives_only, is_among};
use super::model::{Alternative, Comment, Item, Model, Rule, Term, fresh_name, symbols};
use crate::import::Remark;
use crate::parse::Repeat;
use crate::text::code;

/// The rules that can reach an `EOF`.
pub fn rules_with_end<'a>(analysis: &RuleAnalysis<'a>) -> Names<'a> {
    analysis
        .rules_where(|terms, known| symbols(terms).into_iter().any(|term| *term == Term::End || is_among(term, known)))
}

pub fn remove_ends(model: &mut Model) {
    let rules: Vec<Rule> = model.rules().cloned().collect();
    let analysis = RuleAnalysis::new(rules.iter());
    let mut splitter = Splitter::new(&analysis);
    let mut taken = model.names();
    for rule in rules.iter().filter(|rule| splitter.ending.contains(rule.name.as_str())) {
        let is_split = splitter.plain.contains(rule.name.as_str());
        let name =
            || if is_split { fresh_name(&format!("{}_at_end", rule.name), &mut taken) } else { rule.name.clone() };
        splitter.ending_names.entry(&rule.name).or_insert_with(name);
    }
    for item in std::mem::take(&mut model.items) {
        match item {
            Item::Rule(rule) if splitter.with_end.contains(rule.name.as_str()) => {
                model.items.extend(splitter.split(&rule, analysis.is_used(&rule.name)));
            }
            other => model.items.push(other),
        }
    }

    // An entry point that other rules use as well may now be in two parts, and needs a rule that has both.
    for start in &mut model.starts {
        let other_part = splitter.ending_names.get(start.as_str()).filter(|name| *name != start);
        if let Some(other_part) = other_part
            && analysis.is_used(start)
        {
            let parts = vec![vec![Term::Name(start.clone())], vec![Term::Name(other_part.clone())]];
            *start = fresh_name(&format!("whole_{start}"), &mut taken);
            model.items.extend([Item::Gap, Item::Rule(Rule::new(start.as_str(), parts))]);
        }
    }
    let added = splitter.ending_names.iter().filter(|(rule, name)| *rule != name).map(|(_, name)| name.clone());
    remove_unused(model, added.collect());

    // A further entry point that had no sentence has lost its rule.
    let (kept, first) = (model.names(), model.starts.first().cloned());
    model.starts.retain(|start| {
        kept.contains(start) || !splitter.with_end.contains(start.as_str()) || Some(start) == first.as_ref()
    });
}

/// Removes those of the rules in `unused` that no other rule leads to.
fn remove_unused(model: &mut Model, mut unused: FxHashSet<String>) {
    let (added, mut waiting): (Vec<&Rule>, Vec<&Rule>) = model.rules().partition(|rule| unused.contains(&rule.name));
    while let Some(rule) = waiting.pop() {
        for name in rule.uses().into_iter().filter_map(Term::name).filter(|name| unused.remove(*name)) {
            waiting.extend(added.iter().filter(|rule| rule.name == name));
        }
    }
    model.items.retain(|item| !matches!(item, Item::Rule(rule) if unused.contains(&rule.name)));
}

struct Splitter<'a> {
    with_end: Names<'a>,
    /// The rules that can derive nothing but `EOF`s, or nothing at all.
    nullable_or_eof: Names<'a>,
    /// The rules with a sentence that has no `EOF`.
    plain: Names<'a>,
    /// The rules with a sentence that ends in `EOF`.
    ending: Names<'a>,
    ending_names: FxHashMap<&'a str, String>,
}

impl<'a> Splitter<'a> {
    fn new(analysis: &RuleAnalysis<'a>) -> Splitter<'a> {
        let (nullable_or_eof, plain, ending, ending_names) = Default::default();
        let mut splitter =
            Splitter { with_end: rules_with_end(analysis), nullable_or_eof, plain, ending, ending_names };
        splitter.nullable_or_eof = analysis.rules_where(is_nullable_or_eof);
        splitter.plain =
            analysis.rules_where(|terms, known| derives_only(terms, &|term| splitter.is_plain(term, known)));
        splitter.ending = analysis.rules_where(|terms, known| splitter.can_end(terms, known));
        splitter
    }

    fn is_plain(&self, symbol: &Term, plain: &Names) -> bool {
        *symbol != Term::End && (is_among(symbol, plain) || !is_among(symbol, &self.with_end))
    }

    fn can_end(&self, terms: &[Term], ending: &Names) -> bool {
        terms[self.last_places(terms)].iter().any(|term| match term {
            Term::Group(_, alternatives) => alternatives.iter().any(|terms| self.can_end(terms, ending)),
            symbol => *symbol == Term::End || is_among(symbol, ending),
        })
    }

    /// The positions where the first `EOF` could be: the terms before it need none, and those after it can be empty.
    fn last_places(&self, terms: &[Term]) -> std::ops::Range<usize> {
        let is_plain = |term: &Term| derives_only(std::slice::from_ref(term), &|term| self.is_plain(term, &self.plain));
        let first = terms
            .iter()
            .rposition(|term| !is_nullable_or_eof(std::slice::from_ref(term), &self.nullable_or_eof))
            .unwrap_or(0);
        let end = terms.iter().position(|term| !is_plain(term)).map_or(terms.len(), |at| at + 1);
        first.min(end)..end
    }

    /// A rule that no other uses is only ever last, so it keeps both parts.
    fn split(&self, rule: &Rule, is_used: bool) -> Vec<Item> {
        let ending_name = self.ending_names.get(rule.name.as_str()).filter(|name| is_used && **name != rule.name);
        let (mut own, mut at_end, mut items) = (Vec::new(), Vec::new(), Vec::new());
        for alternative in &rule.alternatives {
            let mut bodies: IndexSet<Vec<Term>> = self.plain_part(&alternative.terms).into_iter().collect();
            let endings = self.ending_parts(&alternative.terms);
            if bodies.is_empty() && endings.is_empty() {
                let message =
                    format!("an alternative of {} needs input after `EOF`, and is left out", code(&rule.name));
                items.push(Item::Comment(Comment::Remark(Remark::general(message))));
            }
            if ending_name.is_some() {
                at_end.extend(endings)
            } else {
                bodies.extend(endings)
            }
            if bodies.is_empty() {
                items.extend(alternative.above.iter().cloned().map(Item::Comment));
                items.extend(alternative.beside.clone().map(Comment::Text).map(Item::Comment));
            }
            let mut original = alternative.clone();
            for terms in bodies {
                own.push(Alternative { terms, ..original.clone() });
                // Only the first part keeps the comments.
                (original.above, original.beside) = (Vec::new(), None);
            }
        }
        if !own.is_empty() {
            items.push(Item::Rule(Rule { name: rule.name.clone(), alternatives: own }));
        }
        if let Some(name) = ending_name
            && !at_end.is_empty()
        {
            let mut part = Rule::new(name.as_str(), at_end);
            part.alternatives[0].above.push(Comment::Text(format!("{} where it reaches EOF.", code(&rule.name))));
            items.extend([Item::Gap, Item::Rule(part)]);
        }
        items
    }

    /// The sentences of `terms` that have no `EOF`, if there are any.
    fn plain_part(&self, terms: &[Term]) -> Option<Vec<Term>> {
        let mut part = Vec::new();
        for term in terms {
            let Term::Group(repeat, alternatives) = term else {
                if !self.is_plain(term, &self.plain) {
                    return None;
                }
                part.push(term.clone());
                continue;
            };
            let alternatives: Vec<Vec<Term>> = alternatives.iter().filter_map(|terms| self.plain_part(terms)).collect();
            if alternatives.is_empty() && matches!(repeat, Repeat::Once | Repeat::AtLeastOnce) {
                return None;
            }
            part.extend(group(*repeat, alternatives));
        }
        Some(part)
    }

    /// The sentences of `terms` that end in `EOF`, without it.
    fn ending_parts(&self, terms: &[Term]) -> Vec<Vec<Term>> {
        let mut parts = IndexSet::new();
        for at in self.last_places(terms) {
            let Some(last) = self.ending_of(&terms[at]) else { continue };
            parts.extend(self.plain_part(&terms[..at]).map(|before| [before, last].concat()));
        }
        parts.into_iter().collect()
    }

    fn ending_of(&self, term: &Term) -> Option<Vec<Term>> {
        match term {
            Term::End => Some(Vec::new()),
            Term::Literal(_) => None,
            Term::Labelled(label, inner) => {
                let ending = self.ending_of(inner)?;
                Some(ending.into_iter().map(|term| Term::Labelled(label.clone(), Box::new(term))).collect())
            }
            Term::Name(name) => Some(vec![Term::Name(self.ending_names.get(name.as_str())?.clone())]),
            Term::Group(repeat, alternatives) => {
                let endings: Vec<Vec<Term>> = alternatives.iter().flat_map(|terms| self.ending_parts(terms)).collect();
                if endings.is_empty() {
                    return None;
                }
                let earlier_rounds = match repeat {
                    Repeat::Once | Repeat::Optional => Vec::new(),
                    Repeat::Any | Repeat::AtLeastOnce => {
                        self.plain_part(&[Term::Group(Repeat::Any, alternatives.clone())])?
                    }
                };
                Some([earlier_rounds, group(Repeat::Once, endings)].concat())
            }
        }
    }
}

fn is_nullable_or_eof(terms: &[Term], nullable_or_eof: &Names) -> bool {
    derives_only(terms, &|term| *term == Term::End || is_among(term, nullable_or_eof))
}

/// A group, without brackets that it does not need.
fn group(repeat: Repeat, mut alternatives: Vec<Vec<Term>>) -> Vec<Term> {
    match (repeat, alternatives.len()) {
        _ if alternatives.iter().all(Vec::is_empty) => Vec::new(),
        (Repeat::Once, 1) => alternatives.remove(0),
        _ => vec![Term::Group(repeat, alternatives)],
    }
}
