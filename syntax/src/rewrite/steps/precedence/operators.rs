//! Splits a rule into atoms and prefix, infix and postfix operators. Rules and groups that hold an operand are expanded
//! first: with `Sum -> E + E`, the alternative `Sum` of `E` is an infix operator.

use rustc_hash::FxHashSet;

use crate::grammar::RuleId;
use crate::parse::Repeat;
use crate::rewrite::facts::Facts;
use crate::rewrite::terms::{
    Annotation, AnnotationKind, Choice, Sequence, Term, concat, size, split_marks, unroll, uses,
};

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
    pub prec: Option<Annotation>,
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
    /// An operator had `%prefer`, which the order replaces.
    pub had_preference: bool,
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
        let mut read = OperatorRule {
            rule,
            atoms: Choice::new(),
            operators: Vec::new(),
            expanded: Vec::new(),
            old_tail,
            had_preference: false,
        };
        let mut seen = FxHashSet::default();
        for mut written in body {
            let pieces = expander.expand(&written)?;
            for piece in pieces.iter().filter(|piece| seen.insert(piece.terms.clone())) {
                read.classify(piece);
            }
            written.retain(|term| !term.is(AnnotationKind::Prec));
            read.expanded.push(Expanded { pieces: pieces.into_iter().map(|piece| piece.terms).collect(), written });
        }
        let competes = read.has(Fixity::Infix) || (read.has(Fixity::Prefix) && read.has(Fixity::Postfix));
        (competes && !read.atoms.is_empty()).then_some(read)
    }

    pub fn has(&self, fixity: Fixity) -> bool {
        self.operators.iter().any(|operator| operator.fixity == fixity)
    }

    fn classify(&mut self, piece: &Piece) {
        let itself = Term::Rule(self.rule);
        let (fixity, terms) = match &piece.terms[..] {
            [only] if *only == itself => return,
            [first, middle @ .., last] if *first == itself && *last == itself => (Fixity::Infix, middle),
            [first, rest @ ..] if *first == itself => (Fixity::Postfix, rest),
            [rest @ .., last] if *last == itself => (Fixity::Prefix, rest),
            _ => return self.atoms.push(piece.terms.clone()),
        };
        self.had_preference |= piece.is_preferred;
        self.operators.push(Operator { fixity, terms: terms.to_vec(), prec: piece.prec.clone() });
    }
}

/// An alternative with its marks set apart, so that an operand can be its last term.
#[derive(Clone, Default)]
struct Piece {
    terms: Sequence,
    prec: Option<Annotation>,
    is_preferred: bool,
}

impl Piece {
    /// The piece with other terms. A `%prec` among them is from the innermost rule, and so replaces its own.
    fn with(&self, mut terms: Sequence) -> Piece {
        let (mut prec, mut is_preferred) = (self.prec.clone(), self.is_preferred);
        for mark in terms.extract_if(.., |term| term.is_end_mark()) {
            match mark {
                Term::Annotation(annotation) if annotation.kind == AnnotationKind::Prec => prec = Some(annotation),
                _ => is_preferred |= mark == Term::Prefer,
            }
        }
        Piece { terms, prec, is_preferred }
    }
}

/// Undoes the removal of left recursion: `E -> n R` with `R -> + E R | ε` is `E -> n | E + E`, and so is `n {+ E}`.
fn with_left_recursion(facts: &Facts, rule: RuleId) -> Option<(Choice, Option<RuleId>)> {
    let body = facts.draft.body(rule);
    let tail = split_marks(body.first()?).0.last()?;
    let less_tail = |sequence: &Sequence| {
        let (terms, marks) = split_marks(sequence);
        Some(concat(terms.strip_suffix(std::slice::from_ref(tail))?, marks))
    };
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
    fn expand(&mut self, written: &Sequence) -> Option<Vec<Piece>> {
        let (mut pieces, mut work) = (Vec::new(), vec![(Piece::default().with(written.clone()), 0)]);
        while let Some((mut piece, expansions)) = work.pop() {
            self.seen += size(std::slice::from_ref(&piece.terms));
            if self.seen > MOST_TERMS || expansions > MOST_EXPANSIONS {
                return None;
            }
            let expanded: Choice = match &piece.terms[..] {
                [first, rest @ ..] if self.hides_left_operand(first) => {
                    self.alternatives(first)?.iter().map(|start| concat(start, rest)).collect()
                }
                [rest @ .., last] if self.hides_right_operand(last, rest.is_empty()) => {
                    self.alternatives(last)?.iter().map(|end| concat(rest, end)).collect()
                }
                terms => {
                    let is_atom = [terms.first(), terms.last()].iter().all(|&end| end != Some(&Term::Rule(self.rule)));
                    if is_atom && piece.is_preferred {
                        piece.terms.push(Term::Prefer);
                    }
                    pieces.push(piece);
                    continue;
                }
            };
            work.extend(expanded.into_iter().rev().map(|terms| (piece.with(terms), expansions + 1)));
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
            let terms = split_marks(sequence).0;
            terms.last().is_some_and(|last| self.ends_with_operand(last, is_alone && terms.len() == 1, depth))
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
