//! A draft with its analysis: nullable, FIRST, FOLLOWLAST and conflicts, extended from plain productions to the draft's
//! terms and groups.

use std::sync::OnceLock;

use super::draft::Draft;
use super::lower::{Lowered, lower};
use super::terms::{Choice, Sequence, Term};
use crate::analysis::graph::Graph;
use crate::analysis::{Analysis, Conflict, SetTable, TokenSet};
use crate::grammar::{Cfg, RuleId};
use crate::parse::Repeat;

/// The steps of budget that analysing even the smallest draft takes.
const BASE_COST: usize = 200;

/// How far a grammar is from LL(1). Less is better, field by field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ConflictCounts {
    pub recursions: usize,
    pub conflicts: usize,
    /// The alternatives that clash with an earlier one.
    pub(super) rivals: usize,
}

impl ConflictCounts {
    pub fn of(analysis: &Analysis) -> ConflictCounts {
        let rivals = analysis.conflicts.iter().map(|conflict| conflict.rivals.len()).sum();
        ConflictCounts { recursions: analysis.recursions.len(), conflicts: analysis.conflicts.len(), rivals }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    pub counts: ConflictCounts,
    pub size: usize,
}

#[derive(Debug)]
pub(crate) struct Facts {
    pub draft: Draft,
    pub cfg: Cfg,
    pub analysis: Analysis,
    helper_owners: Vec<RuleId>,
    follow_last: OnceLock<SetTable>,
}

impl Facts {
    pub fn new(draft: Draft) -> Facts {
        let Lowered { cfg, helper_owners, .. } = lower(&draft);
        Facts { analysis: Analysis::new(&cfg), draft, cfg, helper_owners, follow_last: OnceLock::new() }
    }

    /// The steps of budget that making these facts takes.
    pub fn cost(&self) -> usize {
        self.size_cost() + self.analysis.lookahead_steps
    }

    /// The part of that which lowering and the sets take.
    pub fn size_cost(&self) -> usize {
        let set_operations =
            self.cfg.rule_count() + self.cfg.symbols().iter().filter(|symbol| symbol.rule().is_some()).count();
        BASE_COST + self.cfg.size() + set_operations * self.cfg.token_count() / 256
    }

    /// The steps of budget that the sets of one term take.
    pub fn term_cost(&self) -> usize {
        8 + self.cfg.token_count() / 64
    }

    pub fn counts(&self) -> ConflictCounts {
        ConflictCounts::of(&self.analysis)
    }

    /// What the search minimises.
    pub fn score(&self) -> Score {
        Score { counts: self.counts(), size: self.cfg.size() }
    }

    /// The rule of the draft that a group's helper rule belongs to. Any other rule is its own owner.
    pub fn owner(&self, rule: RuleId) -> RuleId {
        rule.index().checked_sub(self.draft.id_count()).map_or(rule, |helper| self.helper_owners[helper])
    }

    /// The rule of the draft that has the conflict, itself or in a group.
    pub fn rule_of(&self, conflict: &Conflict) -> RuleId {
        self.owner(self.cfg.head(conflict.production))
    }

    /// The rules of the left recursion that `rule`, or a group in it, takes part in.
    pub fn cycle_of(&self, rule: RuleId) -> Option<Vec<RuleId>> {
        let recursion =
            self.analysis.recursions.iter().find(|recursion| recursion.rules.binary_search(&rule).is_ok())?;
        Some(recursion.rules.iter().copied().filter(|member| member.index() < self.draft.id_count()).collect())
    }

    pub fn no_tokens(&self) -> TokenSet {
        TokenSet::new(self.cfg.token_count())
    }

    pub fn all_tokens(&self) -> TokenSet {
        TokenSet::of(self.cfg.token_count(), &self.cfg.tokens().collect::<Vec<_>>())
    }

    pub fn tokens_of(&self, conflict: &Conflict) -> TokenSet {
        TokenSet::of(self.cfg.token_count(), &conflict.tokens)
    }

    pub fn is_nullable(&self, terms: &[Term]) -> bool {
        is_nullable(terms, &|rule| self.analysis.sets.is_nullable(rule))
    }

    pub fn first(&self, terms: &[Term]) -> TokenSet {
        let mut set = self.no_tokens();
        self.add_first(terms, &mut set);
        set
    }

    pub fn add_first(&self, terms: &[Term], set: &mut TokenSet) {
        for term in terms {
            match term {
                Term::Token(token) => set.insert(*token),
                Term::Rule(rule) => set.add(self.analysis.sets.first(*rule)),
                Term::Group(_, choice) => {
                    for sequence in choice {
                        self.add_first(sequence, set);
                    }
                }
                Term::Prefer | Term::Annotation(_) => {}
            }
            if !self.is_nullable(std::slice::from_ref(term)) {
                break;
            }
        }
    }

    /// FOLLOWLAST: the tokens that can continue the terms at a point where they could also end, as `b` in `a b?`.
    pub fn follow_last(&self, terms: &[Term]) -> TokenSet {
        let mut set = self.no_tokens();
        self.add_follow_last(terms, &mut set);
        set
    }

    fn add_follow_last(&self, terms: &[Term], set: &mut TokenSet) {
        for term in terms.iter().rev() {
            let is_nullable = self.is_nullable(std::slice::from_ref(term));
            match term {
                Term::Rule(rule) => set.add(self.follow_last.get_or_init(|| self.follow_last_sets()).row(rule.index())),
                Term::Group(repeat, choice) => {
                    for sequence in choice {
                        self.add_follow_last(sequence, set);
                    }
                    if is_nullable || *repeat == Repeat::AtLeastOnce {
                        self.add_first(std::slice::from_ref(term), set);
                    }
                }
                Term::Token(_) | Term::Prefer | Term::Annotation(_) => {}
            }
            if !is_nullable {
                break;
            }
        }
    }

    /// FOLLOWLAST of a rule is FIRST of every nullable rule that can end it, itself included.
    fn follow_last_sets(&self) -> SetTable {
        let (cfg, sets) = (&self.cfg, &self.analysis.sets);
        let (mut follow_last, mut includes) = (SetTable::new(cfg.rule_count(), cfg.token_count()), Vec::new());
        for rule in cfg.rules().filter(|&rule| sets.is_nullable(rule)) {
            follow_last.add(rule.index(), sets.first(rule));
        }
        for production in cfg.productions() {
            for rule in cfg.body(production).iter().rev().map_while(|symbol| symbol.rule()) {
                includes.push((cfg.head(production).index() as u32, rule.index() as u32));
                if !sets.is_nullable(rule) {
                    break;
                }
            }
        }
        Graph::new(cfg.rule_count(), &includes).propagate(&mut follow_last);
        follow_last
    }

    /// The tokens of FIRST/FOLLOW conflicts within the sequence, as `a` in `a? a`.
    pub fn follow_conflicts(&self, sequence: &[Term]) -> TokenSet {
        let (mut found, mut ahead) = (self.no_tokens(), self.no_tokens());
        for term in sequence.iter().rev().map(std::slice::from_ref) {
            let mut follow_last = self.follow_last(term);
            follow_last.keep(ahead.view());
            found.add(follow_last.view());
            if let [Term::Group(Repeat::Any | Repeat::AtLeastOnce, rounds)] = term {
                let mut follow_last = self.no_tokens();
                for round in rounds {
                    self.add_follow_last(round, &mut follow_last);
                }
                follow_last.keep(self.first(term).view());
                found.add(follow_last.view());
            }
            if !self.is_nullable(term) {
                ahead.clear();
            }
            self.add_first(term, &mut ahead);
        }
        found
    }

    /// The alternatives of a choice, by index, partitioned so that those with a FIRST/FIRST conflict are together.
    pub fn clusters(&self, choice: &[Sequence]) -> Vec<Vec<usize>> {
        // The last entry is for ε.
        let mut claimants: Vec<Option<u32>> = vec![None; self.cfg.token_count() + 1];
        let mut edges = Vec::new();
        for (index, sequence) in choice.iter().enumerate() {
            let claims: Vec<usize> = match sequence.first() {
                Some(Term::Token(token)) => vec![token.index()],
                _ => self.first(sequence).view().iter().map(|token| token.index()).collect(),
            };
            for claim in claims.into_iter().chain(self.is_nullable(sequence).then_some(self.cfg.token_count())) {
                let edge = (*claimants[claim].get_or_insert(index as u32), index as u32);
                if edges.last() != Some(&edge) {
                    edges.extend([(edge.1, edge.0), edge]);
                }
            }
        }
        let components = Graph::new(choice.len(), &edges).components();
        let mut clusters: Vec<Vec<usize>> =
            components.groups().map(|group| group.iter().map(|&i| i as usize).collect()).collect();
        for cluster in &mut clusters {
            cluster.sort_unstable();
        }
        clusters.sort_unstable();
        clusters
    }

    /// Whether the sequence and its groups cause no conflict. The rules that it names may have their own.
    pub fn is_conflict_free(&self, sequence: &[Term]) -> bool {
        let is_group_conflict_free = |term: &Term| match term {
            Term::Group(repeat, choice) => {
                self.is_choice_conflict_free(choice)
                    && (*repeat == Repeat::Once || !choice.iter().any(|s| self.is_nullable(s)))
            }
            _ => true,
        };
        self.follow_conflicts(sequence).view().is_empty() && sequence.iter().all(is_group_conflict_free)
    }

    pub fn is_choice_conflict_free(&self, choice: &Choice) -> bool {
        choice.iter().all(|sequence| self.is_conflict_free(sequence)) && self.clusters(choice).len() == choice.len()
    }
}

pub(super) fn is_nullable(terms: &[Term], is_rule_nullable: &impl Fn(RuleId) -> bool) -> bool {
    terms.iter().all(|term| match term {
        Term::Token(_) => false,
        Term::Rule(rule) => is_rule_nullable(*rule),
        Term::Group(Repeat::Optional | Repeat::Any, _) | Term::Prefer | Term::Annotation(_) => true,
        Term::Group(_, choice) => choice.iter().any(|sequence| is_nullable(sequence, is_rule_nullable)),
    })
}
