//! A working copy of a grammar for the steps to change. It keeps the EBNF groups, and unchanged rules are shared
//! between copies.

use std::hash::BuildHasher;
use std::sync::Arc;

use super::annotations;
use super::terms::{AnnotationKind, Choice, Sequence, Term, choice_at, split_marks, visit};
use crate::grammar::{END, Grammar, ProductionId, RuleId, Symbol};
use crate::parse::Repeat;

/// What a new rule is for, which its name tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// What comes after a common prefix.
    Rest,
    /// The repeated part of a recursion, as `E'` in `E -> T E'`.
    Tail,
    NonEmpty,
    Option,
    List,
    Part,
    /// A level of precedence, with a word for its operators.
    Level(&'static str),
}

impl Role {
    pub fn word(self) -> &'static str {
        match self {
            Role::Rest => "rest",
            Role::Tail => "tail",
            Role::NonEmpty => "nonempty",
            Role::Option => "opt",
            Role::List => "list",
            Role::Part => "part",
            Role::Level(word) => word,
        }
    }
}

/// Where a new rule comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    /// A rule of the user's.
    pub ancestor: RuleId,
    /// The rule that it is named after: its ancestor, or a level of that.
    pub named_after: RuleId,
    pub role: Role,
}

/// The order that a rule's operators were given, for the user to check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    /// The user's rule.
    pub rule: RuleId,
    /// Loosest first, such as "`+` `-`" and "prefix `-`".
    pub levels: Vec<String>,
    /// Such as "as declared", or "by convention, else as written".
    pub basis: String,
    /// With one level there is nothing to order. This is what the rule has become, such as "a list joined by `,`".
    pub list: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Draft {
    /// The user's rules keep their ids, and new ones follow. A removed rule has no alternatives.
    rules: Vec<Arc<Choice>>,
    origins: Vec<Origin>,
    /// The rules with syntax errors, which are never copied or changed.
    broken: Arc<[bool]>,
    /// For each rule of the text, whether an earlier round of the same fix has added it. Empty in a first round.
    pub added_earlier: Arc<[bool]>,
    pub start: RuleId,
    pub other_entries: Vec<RuleId>,
    pub lookahead: usize,
    pub token_count: usize,
    pub ebnf: bool,
    /// The orders of precedence that have been chosen.
    pub orders: Vec<Arc<Order>>,
    /// The rules that a step has given a `%prefer`.
    pub preferred: Vec<RuleId>,
    /// The user's rules from which a step has taken a `%prefer`.
    pub unpreferred: Vec<RuleId>,
    /// The user's text has a label, a name or a `%prec`.
    pub has_annotations: bool,
    /// New rules are named with primes, whatever the file's own names are like.
    pub has_primed_names: bool,
}

impl Draft {
    pub fn new(grammar: &Grammar) -> Draft {
        let cfg = grammar.cfg();
        let rules: Vec<Arc<Choice>> =
            grammar.named_rules().map(|rule| Arc::new(choice_of(grammar, cfg.alternatives(rule), 0))).collect();
        let mut has_annotations = false;
        for body in &rules {
            visit(body, &mut |term| has_annotations |= matches!(term, Term::Annotation(_)));
        }
        Draft {
            rules,
            has_annotations,
            has_primed_names: false,
            added_earlier: Arc::default(),
            preferred: Vec::new(),
            unpreferred: Vec::new(),
            origins: Vec::new(),
            broken: grammar.named_rules().map(|rule| grammar.is_broken(rule)).collect(),
            start: cfg.start(),
            other_entries: cfg.other_entries.clone(),
            lookahead: cfg.lookahead(),
            token_count: cfg.token_count(),
            ebnf: grammar.tree().notation().ebnf,
            orders: Vec::new(),
        }
    }

    /// One more than the greatest id, removed rules included.
    pub fn id_count(&self) -> usize {
        self.rules.len()
    }

    pub fn rules(&self) -> impl DoubleEndedIterator<Item = RuleId> + Clone {
        (0..self.rules.len()).map(RuleId::new).filter(|&rule| !self.body(rule).is_empty())
    }

    pub fn body(&self, rule: RuleId) -> &Choice {
        &self.rules[rule.index()]
    }

    pub fn body_mut(&mut self, rule: RuleId) -> &mut Choice {
        Arc::make_mut(&mut self.rules[rule.index()])
    }

    pub fn set(&mut self, rule: RuleId, body: Choice) {
        self.rules[rule.index()] = Arc::new(body);
    }

    pub fn remove(&mut self, rule: RuleId) {
        self.set(rule, Vec::new());
    }

    pub fn add(&mut self, parent: RuleId, role: Role, body: Choice) -> RuleId {
        let inherited = self.origin(parent).filter(|origin| !matches!(origin.role, Role::Level(_)));
        let named_after = inherited.map_or(parent, |origin| origin.named_after);
        self.origins.push(Origin { ancestor: self.named_ancestor(parent), named_after, role });
        self.rules.push(Arc::new(body));
        RuleId::new(self.rules.len() - 1)
    }

    pub fn origin(&self, rule: RuleId) -> Option<Origin> {
        Some(self.origins[rule.index().checked_sub(self.broken.len())?])
    }

    pub fn named_ancestor(&self, rule: RuleId) -> RuleId {
        self.origin(rule).map_or(rule, |origin| origin.ancestor)
    }

    /// The user wrote it, and no step has added it.
    pub fn is_users(&self, rule: RuleId) -> bool {
        self.origin(rule).is_none() && self.added_earlier.get(rule.index()) != Some(&true)
    }

    pub fn is_entry(&self, rule: RuleId) -> bool {
        rule == self.start || self.other_entries.contains(&rule)
    }

    pub fn is_broken(&self, rule: RuleId) -> bool {
        self.broken.get(rule.index()).is_some_and(|&broken| broken)
    }

    /// The rules that were added, changed or removed since `earlier`.
    pub fn changed_since(&self, earlier: &Draft) -> Vec<RuleId> {
        let differs = |&index: &usize| match earlier.rules.get(index) {
            Some(old) => !Arc::ptr_eq(old, &self.rules[index]) && *old != self.rules[index],
            None => !self.rules[index].is_empty(),
        };
        (0..self.rules.len()).filter(differs).map(RuleId::new).collect()
    }

    /// A hash of the changes since `earlier`, by which the search skips drafts that it has seen.
    pub fn fingerprint(&self, earlier: &Draft) -> u64 {
        let changes: Vec<_> = self.changed_since(earlier).into_iter().map(|rule| (rule, self.body(rule))).collect();
        rustc_hash::FxBuildHasher.hash_one((earlier.id_count(), changes))
    }

    pub fn choice_mut(&mut self, rule: RuleId, path: &[(usize, usize)]) -> Option<&mut Choice> {
        choice_at(self.body_mut(rule), path)
    }

    /// Moves the marks to the end of each alternative. Returns whether the changed rules can then be written down
    /// and mean the same: `$` only ends the start rule, no entry point has gone, and none had a syntax error.
    pub fn make_writable(&mut self, earlier: &Draft) -> bool {
        self.changed_since(earlier).into_iter().all(|rule| {
            let is_start = rule == self.start;
            let is_lost = self.body(rule).is_empty() && self.is_entry(rule);
            !self.is_broken(rule) && !is_lost && make_writable(self.body_mut(rule), is_start, 0)
        })
    }
}

/// The inverse of lowering: rebuilds alternatives from productions, without their last `dropped` symbols.
fn choice_of(grammar: &Grammar, productions: impl Iterator<Item = ProductionId>, dropped: usize) -> Choice {
    let cfg = grammar.cfg();
    let sequence = |production: ProductionId| {
        let body = cfg.body(production);
        let mut sequence = Sequence::with_capacity(body.len());
        for (position, &symbol) in body[..body.len() - dropped].iter().enumerate() {
            sequence.push(term_of(grammar, symbol));
            sequence.extend(annotations::label(grammar, production, position));
        }
        sequence.extend(annotations::end_marks(grammar, production));
        sequence
    };
    productions.filter(|&production| !grammar.source(production).implicit).map(sequence).collect()
}

fn term_of(grammar: &Grammar, symbol: Symbol) -> Term {
    let (cfg, rule) = match symbol {
        Symbol::Token(token) => return Term::Token(token),
        Symbol::Rule(rule) => (grammar.cfg(), rule),
    };
    let Some(helper) = grammar.helper(rule) else { return Term::Rule(rule) };
    if helper.repeat != Repeat::AtLeastOnce {
        return Term::Group(
            helper.repeat,
            choice_of(grammar, cfg.alternatives(rule), usize::from(helper.repeat == Repeat::Any)),
        );
    }
    // `G R`, where `G` is a helper for the same span unless the operand is one symbol, and `R` has its `%prefer`.
    let round = cfg.alternatives(rule).next().map_or(&[][..], |production| cfg.body(production));
    let alternatives =
        match round[0].rule().filter(|&operand| grammar.helper(operand).is_some_and(|h| h.span == helper.span)) {
            Some(operand) => choice_of(grammar, cfg.alternatives(operand), 0),
            None => choice_of(grammar, round[1].rule().into_iter().flat_map(|rest| cfg.alternatives(rest)), 1),
        };
    Term::Group(Repeat::AtLeastOnce, alternatives)
}

fn make_writable(choice: &mut Choice, is_start: bool, depth: usize) -> bool {
    choice.iter_mut().all(|sequence| {
        if sequence.iter().any(Term::is_end_mark) {
            sequence.sort_by_key(|term| (term.is_end_mark(), term.is(AnnotationKind::Name), *term == Term::Prefer));
            sequence.dedup_by(|next, term| *next == Term::Prefer && *term == Term::Prefer);
        }
        let last = split_marks(sequence).0.len().checked_sub(1);
        sequence.iter_mut().enumerate().all(|(at, term)| match term {
            Term::Token(token) => *token != END || (is_start && Some(at) == last),
            Term::Group(_, inner) => depth < crate::limits::NESTING && make_writable(inner, false, depth + 1),
            _ => true,
        })
    })
}
