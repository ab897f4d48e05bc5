//! Splits a rule into atoms and prefix, infix and postfix operators. Rules and groups that hold an operand are expanded
//! first: with `Sum -> E + E`, the alternative `Sum` of `E` is an infix operator.

use crate::grammar::RuleId;
use crate::parse::Repeat;
use crate::rewrite::facts::Facts;
use crate::rewrite::terms::{Choice, Sequence, Term, concat, distinct, has_marks, size, unroll, uses};

/// The terms that may be looked at in one rule. C's fifty operators take a few hundred.
const MOST_TERMS: usize = 10_000;

/// An alternative that is expanded more often than this has a recursion of its own, and would never end.
const MOST_EXPANSIONS: usize = 20;

/// A right operand is looked for through this many rules. One that lies deeper belongs to a layer of the user's own.
const RIGHT_DEPTH: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Debug)]
pub struct Operator {
    pub fixity: Fixity,
    /// All but the outer operands: `+`, or `? E :`, or nothing for juxtaposition.
    pub terms: Sequence,
}

/// An alternative, and those that it was expanded into.
pub struct Expanded {
    pub written: Sequence,
    pub pieces: Choice,
}

pub struct OperatorRule {
    pub rule: RuleId,
    /// The alternatives that neither begin nor end with the rule.
    pub atoms: Choice,
    pub operators: Vec<Operator>,
    pub expanded: Vec<Expanded>,
    /// The rule that held the operators, if left recursion had already been removed.
    pub old_tail: Option<RuleId>,
}

impl OperatorRule {
    /// None unless two operators can compete for one operand.
    pub fn read(facts: &Facts, rule: RuleId) -> Option<OperatorRule> {
        let cycle = facts.cycle_of(rule);
        let (body, old_tail) = match cycle {
            Some(_) => (facts.draft.body(rule).clone(), None),
            None => with_left_recursion(facts, rule)?,
        };
        let mut expander = Expander { facts, rule, cycle: cycle.unwrap_or_default(), seen: 0 };
        let mut read =
            OperatorRule { rule, atoms: Choice::new(), operators: Vec::new(), expanded: Vec::new(), old_tail };
        for written in body {
            read.expanded.push(Expanded { pieces: expander.expand(&written)?, written });
        }
        let pieces = distinct(read.expanded.iter().flat_map(|expanded| expanded.pieces.clone()).collect());
        if has_marks(&pieces) {
            return None;
        }
        for piece in &pieces {
            read.classify(piece);
        }
        let competes = read.has(Fixity::Infix) || (read.has(Fixity::Prefix) && read.has(Fixity::Postfix));
        (competes && !read.atoms.is_empty()).then_some(read)
    }

    pub fn has(&self, fixity: Fixity) -> bool {
        self.operators.iter().any(|operator| operator.fixity == fixity)
    }

    fn classify(&mut self, piece: &[Term]) {
        let itself = Term::Rule(self.rule);
        let (fixity, terms) = match piece {
            [only] if *only == itself => return,
            [first, middle @ .., last] if *first == itself && *last == itself => (Fixity::Infix, middle),
            [first, rest @ ..] if *first == itself => (Fixity::Postfix, rest),
            [rest @ .., last] if *last == itself => (Fixity::Prefix, rest),
            _ => return self.atoms.push(piece.to_vec()),
        };
        self.operators.push(Operator { fixity, terms: terms.to_vec() });
    }
}

/// Undoes the removal of left recursion: `E -> n R` with `R -> + E R | ε` is `E -> n | E + E`, and so is `n {+ E}`.
fn with_left_recursion(facts: &Facts, rule: RuleId) -> Option<(Choice, Option<RuleId>)> {
    let body = facts.draft.body(rule);
    let tail = body.first()?.last()?;
    let less_tail = |sequence: &Sequence| sequence.strip_suffix(std::slice::from_ref(tail)).map(<[Term]>::to_vec);
    let (rounds, name): (Choice, _) = match *tail {
        Term::Group(Repeat::Any, ref rounds) => (rounds.clone(), None),
        Term::Rule(name) if facts.draft.body(name).contains(&Sequence::new()) && !facts.draft.is_broken(name) => {
            let rounds = facts.draft.body(name).iter().filter(|round| !round.is_empty());
            (rounds.map(less_tail).collect::<Option<_>>()?, Some(name))
        }
        _ => return None,
    };
    let mut recursive: Choice = body.iter().map(less_tail).collect::<Option<_>>()?;
    recursive.extend(rounds.iter().map(|round| concat(&[Term::Rule(rule)], round)));
    Some((recursive, name))
}

struct Expander<'a> {
    facts: &'a Facts,
    rule: RuleId,
    /// The rules that are left-recursive with it, sorted.
    cycle: Vec<RuleId>,
    seen: usize,
}

impl Expander<'_> {
    /// Alternatives for the same strings, in which an operand at either end is the rule's own name.
    fn expand(&mut self, written: &Sequence) -> Option<Choice> {
        let (mut pieces, mut work) = (Choice::new(), vec![(written.clone(), 0)]);
        while let Some((sequence, expansions)) = work.pop() {
            self.seen += size(std::slice::from_ref(&sequence));
            if self.seen > MOST_TERMS || expansions > MOST_EXPANSIONS {
                return None;
            }
            match &sequence[..] {
                [first, rest @ ..] if self.hides_left_operand(first) => {
                    work.extend(
                        self.alternatives(first)?.iter().rev().map(|start| (concat(start, rest), expansions + 1)),
                    );
                }
                [rest @ .., last] if self.hides_right_operand(last, rest.is_empty()) => {
                    work.extend(self.alternatives(last)?.iter().rev().map(|end| (concat(rest, end), expansions + 1)));
                }
                _ => pieces.push(sequence),
            }
        }
        Some(pieces)
    }

    fn alternatives(&self, term: &Term) -> Option<Choice> {
        match term {
            Term::Rule(rule) if !self.facts.draft.is_broken(*rule) => Some(self.facts.draft.body(*rule).clone()),
            Term::Group(repeat, choice) => Some(unroll(*repeat, choice)),
            _ => None,
        }
    }

    fn hides_left_operand(&self, term: &Term) -> bool {
        let leads_back = |first: &Term| *first == Term::Rule(self.rule) || self.hides_left_operand(first);
        match term {
            Term::Rule(rule) => *rule != self.rule && self.cycle.binary_search(rule).is_ok(),
            Term::Group(_, choice) => choice.iter().filter_map(|sequence| sequence.first()).any(leads_back),
            _ => false,
        }
    }

    /// A rule that only sometimes ends with an operand is expanded where it is a whole alternative. Elsewhere, as `T` in
    /// `E + T`, it is an operand itself.
    fn hides_right_operand(&self, term: &Term, is_alone: bool) -> bool {
        *term != Term::Rule(self.rule) && self.ends_with_operand(term, is_alone, RIGHT_DEPTH)
    }

    fn ends_with_operand(&self, term: &Term, is_alone: bool, depth: usize) -> bool {
        let ends = |sequence: &Sequence, depth| {
            sequence.last().is_some_and(|last| self.ends_with_operand(last, is_alone && sequence.len() == 1, depth))
        };
        match *term {
            Term::Rule(rule) if rule == self.rule => true,
            Term::Rule(rule) if depth > 0 && !uses(self.facts.draft.body(rule), rule) => {
                let mut endings = self.facts.draft.body(rule).iter().map(|sequence| ends(sequence, depth - 1));
                if is_alone { endings.any(|ends| ends) } else { endings.all(|ends| ends) }
            }
            Term::Group(Repeat::Once | Repeat::Optional, ref choice) => choice.iter().any(|each| ends(each, depth)),
            _ => false,
        }
    }
}
