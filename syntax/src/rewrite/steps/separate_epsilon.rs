//! ε-elimination at the start of alternatives, so that each starts with a symbol that is not nullable.
//! It exposes hidden left recursion.
//!
//! ```text
//! P -> W P x | y      P -> w P x | P x | y
//! W -> w | ε
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::graph::Graph;
use crate::grammar::RuleId;
use crate::parse::Repeat;
use crate::rewrite::draft::{Draft, Role};
use crate::rewrite::facts::{Facts, is_nullable};
use crate::rewrite::terms::{
    AnnotationKind, Choice, Sequence, Term, change_choices, concat, distinct, size, split_marks, unroll, visit,
};

/// The most symbols that may be added. A larger result is of no use to a person.
const LARGEST: usize = 20_000;

pub fn applies(facts: &Facts, rule: RuleId) -> bool {
    let body = facts.draft.body(rule);
    let hides_epsilon = |sequence: &Sequence| !sequence.is_empty() && facts.is_nullable(sequence);
    let hides_recursion = facts.analysis.recursions.iter().flat_map(|recursion| &recursion.corners).any(|corner| {
        facts.cfg.head(corner.production) == rule
            && (corner.position > 0 || facts.cfg.body(corner.production).len() == 1)
    });
    hides_recursion
        || has_empty_round(facts, rule)
        || (body.len() > 1 || !facts.draft.ebnf) && body.iter().any(hides_epsilon)
}

pub fn has_empty_round(facts: &Facts, rule: RuleId) -> bool {
    let mut found = false;
    visit(facts.draft.body(rule), &mut |term| {
        found |= matches!(term, Term::Group(Repeat::Any | Repeat::AtLeastOnce, rounds) if rounds.iter().any(|round| facts.is_nullable(round)));
    });
    found
}

pub fn apply(facts: &Facts, rule: RuleId) -> Option<Draft> {
    let mut remover = EpsilonRemover::new(facts);
    if has_empty_round(facts, rule) {
        remover.fill_rounds(rule)?;
    } else if let Some(cycle) = facts.cycle_of(rule) {
        let cycle = remover.expose(&cycle)?;
        merge_unit_cycles(&mut remover.draft, &cycle);
    } else {
        let mut body = Choice::new();
        for sequence in facts.draft.body(rule) {
            body.extend(remover.non_empty(sequence)?);
        }
        body.push(Sequence::new());
        remover.draft.set(rule, distinct(body));
    }
    remover.finish()
}

/// Makes ε-free versions of rules on demand. The version of `W` derives all that `W` does except ε.
pub struct EpsilonRemover<'a> {
    facts: &'a Facts,
    pub draft: Draft,
    /// The new rules that can vanish.
    pub nullable: FxHashSet<RuleId>,
    versions: FxHashMap<RuleId, RuleId>,
    /// The rules whose versions have no body yet.
    unwritten: Vec<RuleId>,
    written: usize,
}

impl<'a> EpsilonRemover<'a> {
    pub fn new(facts: &'a Facts) -> EpsilonRemover<'a> {
        let (nullable, versions) = Default::default();
        EpsilonRemover { facts, draft: facts.draft.clone(), nullable, versions, unwritten: Vec::new(), written: 0 }
    }

    pub fn is_nullable(&self, terms: &[Term]) -> bool {
        let is_old = |rule: RuleId| rule.index() < self.facts.draft.id_count();
        is_nullable(terms, &|rule| {
            if is_old(rule) { self.facts.analysis.sets.is_nullable(rule) } else { self.nullable.contains(&rule) }
        })
    }

    /// Counts towards the limit on size.
    pub fn charge(&mut self, choice: &[Sequence]) -> Option<()> {
        self.written += size(choice);
        (self.written <= LARGEST + 4 * self.facts.cfg.size()).then_some(())
    }

    /// Alternatives for all that the sequence derives but ε. It is left as it is if it cannot vanish.
    pub fn non_empty(&mut self, sequence: &[Term]) -> Option<Choice> {
        if self.is_nullable(sequence) { self.non_nullable_starts(sequence) } else { Some(vec![sequence.to_vec()]) }
    }

    /// Likewise, but each alternative starts with a symbol that cannot vanish.
    fn non_nullable_starts(&mut self, sequence: &[Term]) -> Option<Choice> {
        let mut result = Choice::new();
        for (at, term) in sequence.iter().enumerate() {
            let is_nullable = self.is_nullable(&sequence[at..=at]);
            let is_labelled = sequence.get(at + 1).is_some_and(|next| next.is(AnnotationKind::Label));
            let starts = match term {
                // A label is skipped together with its term.
                Term::Annotation(_) if term.is(AnnotationKind::Label) => continue,
                Term::Prefer | Term::Annotation(_) => return None,
                Term::Group(repeat @ (Repeat::Any | Repeat::Optional), choice)
                    if is_labelled && !choice.iter().any(|round| self.is_nullable(round)) =>
                {
                    let repeat = if *repeat == Repeat::Any { Repeat::AtLeastOnce } else { Repeat::Once };
                    vec![vec![Term::Group(repeat, choice.clone())]]
                }
                Term::Group(repeat, choice) => {
                    let mut rounds = Choice::new();
                    for round in choice {
                        rounds.extend(self.non_nullable_starts(round)?);
                    }
                    let again = matches!(repeat, Repeat::Any | Repeat::AtLeastOnce);
                    unroll(if again { Repeat::AtLeastOnce } else { Repeat::Once }, &rounds)
                }
                Term::Rule(rule) if is_nullable => {
                    Vec::from_iter(self.version(*rule)?.map(|version| vec![Term::Rule(version)]))
                }
                _ => vec![vec![term.clone()]],
            };
            for start in starts {
                result.push(concat(&start, &sequence[at + 1..]));
                self.charge(&result[result.len() - 1..])?;
            }
            if !is_nullable {
                break;
            }
        }
        Some(result)
    }

    /// The ε-free version of a rule. `Some(None)` if it derives only ε, and `None` if it cannot be copied.
    fn version(&mut self, rule: RuleId) -> Option<Option<RuleId>> {
        if self.draft.is_broken(rule) {
            return None;
        }
        if rule.index() < self.facts.draft.id_count() && self.facts.analysis.sets.first(rule).is_empty() {
            return Some(None);
        }
        Some(Some(*self.versions.entry(rule).or_insert_with(|| {
            self.unwritten.push(rule);
            self.draft.add(rule, Role::NonEmpty, Choice::new())
        })))
    }

    fn non_nullable_body(&mut self, rule: RuleId) -> Option<Choice> {
        // A body from before the step cannot lead back to the version that is made from it.
        let source = if rule.index() < self.facts.draft.id_count() { &self.facts.draft } else { &self.draft };
        let mut body = Choice::new();
        for sequence in source.body(rule).clone() {
            let (terms, marks) = split_marks(&sequence);
            if marks.contains(&Term::Prefer) && self.is_nullable(terms) {
                return None;
            }
            body.extend(self.non_nullable_starts(terms)?.iter().map(|start| concat(start, marks)));
        }
        Some(distinct(body))
    }

    pub fn write_versions(&mut self) -> Option<()> {
        while let Some(rule) = self.unwritten.pop() {
            let body = self.non_nullable_body(rule).filter(|body| !body.is_empty())?;
            self.draft.set(self.versions[&rule], body);
            self.fill_rounds(self.versions[&rule])?;
        }
        Some(())
    }

    /// Rewrites a cycle so that its recursion is all in first symbols, and returns the rules that now make it up.
    pub fn expose(&mut self, cycle: &[RuleId]) -> Option<Vec<RuleId>> {
        let mut members = Vec::new();
        for &rule in cycle {
            if self.is_nullable(&[Term::Rule(rule)]) {
                let version = self.version(rule)?;
                members.extend(version);
                self.draft.set(
                    rule,
                    version.map(|version| vec![Term::Rule(version)]).into_iter().chain([Sequence::new()]).collect(),
                );
                continue;
            }
            let mut body = Choice::new();
            for sequence in self.facts.draft.body(rule) {
                body.extend(if self.can_lead_to(sequence, cycle) {
                    self.non_nullable_starts(sequence)?
                } else {
                    vec![sequence.clone()]
                });
            }
            self.draft.set(rule, distinct(body));
            members.push(rule);
        }
        self.write_versions().map(|()| members)
    }

    /// Whether the sequence can begin with one of `rules`, which are sorted.
    pub fn can_lead_to(&self, sequence: &[Term], rules: &[RuleId]) -> bool {
        let non_nullable = (0..sequence.len()).find(|&at| !self.is_nullable(&sequence[at..=at]));
        sequence[..non_nullable.map_or(sequence.len(), |at| at + 1)].iter().any(|term| match term {
            Term::Rule(rule) => rules.binary_search(rule).is_ok(),
            Term::Group(_, choice) => choice.iter().any(|inner| self.can_lead_to(inner, rules)),
            _ => false,
        })
    }

    /// Makes the body of each repetition non-nullable: `{ [a] }` becomes `{ a }`.
    pub fn fill_rounds(&mut self, rule: RuleId) -> Option<()> {
        let (mut body, mut is_done) = (self.draft.body(rule).clone(), true);
        change_choices(&mut body, &mut |choice| {
            for sequence in choice {
                let terms: Option<Vec<Sequence>> = sequence.iter().map(|term| self.fill_round(term)).collect();
                is_done &= terms.map(|terms| *sequence = terms.concat()).is_some();
            }
        });
        self.draft.set(rule, body);
        is_done.then_some(())
    }

    fn fill_round(&mut self, term: &Term) -> Option<Sequence> {
        match term {
            Term::Group(Repeat::Any | Repeat::AtLeastOnce, rounds)
                if rounds.iter().any(|round| self.is_nullable(round)) =>
            {
                let mut non_nullable = Choice::new();
                for round in rounds {
                    // Any number of rounds of terms that can each vanish is any number of any of them.
                    let parts: Vec<&[Term]> =
                        if self.is_nullable(round) { round.chunks(1).collect() } else { vec![round] };
                    for part in parts {
                        match part {
                            [Term::Group(Repeat::Any, inner)] => non_nullable.extend(inner.clone()),
                            _ => non_nullable.extend(self.non_empty(part)?),
                        }
                    }
                }
                Some(if non_nullable.is_empty() {
                    Sequence::new()
                } else {
                    vec![Term::Group(Repeat::Any, distinct(non_nullable))]
                })
            }
            _ => Some(vec![term.clone()]),
        }
    }

    pub fn finish(mut self) -> Option<Draft> {
        self.write_versions().map(|()| self.draft)
    }
}

/// Rules that derive one another are one rule: the first takes the alternatives of all, and the others name it.
pub fn merge_unit_cycles(draft: &mut Draft, rules: &[RuleId]) {
    let unit = |sequence: &Sequence| match sequence[..] {
        [Term::Rule(rule), ref marks @ ..] if marks.iter().all(Term::is_mark) => Some(rule),
        _ => None,
    };
    let units = |&rule: &RuleId| {
        draft.body(rule).iter().filter_map(unit).map(move |to| (rule.index() as u32, to.index() as u32))
    };
    let components = Graph::new(draft.id_count(), &rules.iter().flat_map(units).collect::<Vec<_>>()).components();
    let component = |rule: RuleId| components.of[rule.index()];
    let mut rules = rules.to_vec();
    rules.sort_by_key(|&rule| component(rule));
    for cycle in rules.chunk_by(|&a, &b| component(a) == component(b)) {
        let leaves_cycle = |sequence: &&Sequence| unit(sequence).is_none_or(|to| component(to) != component(cycle[0]));
        let body: Choice = cycle.iter().flat_map(|&rule| draft.body(rule)).filter(leaves_cycle).cloned().collect();
        if !body.is_empty() {
            draft.set(cycle[0], distinct(body));
            for &rule in &cycle[1..] {
                draft.set(rule, vec![vec![Term::Rule(cycle[0])]]);
            }
        }
    }
}
