//! Writes a rule for each level.
//!
//! An operator rule derives every string of operands and infix operators in turn, where an operand is an atom with any
//! prefix and postfix operators. The textbook's layers lose some of those, so three things are added:
//!
//! - A loose prefix may stand before any operand to the right of a tighter operator: `a == not b`.
//! - The tighter operators may go on after a loose postfix: `a is null == b`.
//! - A binder, such as `fun x .`, takes in all that is tighter wherever it stands. Where no LL(1) rule can say that, it
//!   becomes an atom, and the conflicts that this leaves are those of a dangling `else`.
//!
//! A prefix with a declared level is treated as a binder, and an infix operator may have a right operand of any level.
//! With greedy loops the rules then are precedence climbing, which groups as Bison does.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::convention::Tier;
use super::operators::{Fixity, OperatorRule};
use super::order::{Level, Line, Ranked, Shape};
use crate::grammar::RuleId;
use crate::rewrite::draft::{Draft, Role};
use crate::rewrite::terms::{Choice, Sequence, Term, concat, group, repetition};

pub fn write(original: &Draft, read: &OperatorRule, levels: &[Level]) -> Draft {
    let (mut kept, mut binders) = (Vec::new(), Vec::new());
    for (index, level) in levels.iter().enumerate() {
        if becomes_atom(levels, index) {
            binders.push(Binders { level, operand: kept.len() });
        } else {
            kept.push(level);
        }
    }
    let mut layers = Layers::new(original.clone(), read, kept, !binders.is_empty());
    for Binders { level, operand } in binders {
        let operand = layers.operand(operand);
        layers.atoms.extend(level.members.iter().map(|member| concat(&member.operator.terms, &operand)));
    }
    layers.write_all();
    layers.draft
}

/// A level of binders that are written as atoms.
struct Binders<'a> {
    level: &'a Level,
    /// The loosest layer that they take in.
    operand: usize,
}

fn has_binder(level: &Level) -> bool {
    let is_binder = |member: &Ranked| member.tier <= Some(Tier::Binder) || member.declared.is_some();
    level.shape == Shape::Prefix && level.members.iter().any(is_binder)
}

/// A binder can have a layer of its own above one level of infix operators, as it can end that level's loop.
fn becomes_atom(levels: &[Level], index: usize) -> bool {
    let (level, tighter) = (&levels[index], &levels[index + 1..]);
    if !has_binder(level) || tighter.is_empty() {
        return false;
    }
    // In these two cases the binder can stand where the operand is a tighter layer than its own.
    let is_declared = level.members.iter().any(|member| member.declared.is_some());
    if levels.iter().flat_map(|level| &level.members).any(|member| member.right_line.is_some())
        || (is_declared && tighter.iter().any(|level| level.shape == Shape::Prefix))
    {
        return true;
    }
    let can_end_loop = levels.iter().filter(|level| level.shape == Shape::Prefix).count() == 1
        && !tighter[0].has(Fixity::Postfix)
        && !tighter[1..].iter().any(|level| level.has(Fixity::Infix));
    tighter.iter().any(|level| level.has(Fixity::Infix)) && !can_end_loop
}

struct Layer<'a> {
    level: &'a Level,
    rule: RuleId,
    /// The rule for its further operators, unless a group does that.
    tail_rule: Option<RuleId>,
    /// What reads its further operators. It is set when the layer is written.
    tail: Sequence,
}

struct Layers<'a> {
    draft: Draft,
    read: &'a OperatorRule,
    /// Loosest first.
    layers: Vec<Layer<'a>>,
    atoms: Choice,
    /// None if the atoms are written out where they are used.
    atom_rule: Option<RuleId>,
    /// The tightest layer is any number of rounds, with no operand before them.
    is_bare_loop: bool,
    /// In BNF, the rules that put loose prefixes before the operand of each layer.
    prefixed: FxHashMap<usize, RuleId>,
}

impl<'a> Layers<'a> {
    /// Adds the rules, still empty, in the order in which they are to be printed.
    fn new(mut draft: Draft, read: &'a OperatorRule, levels: Vec<&'a Level>, has_binders: bool) -> Layers<'a> {
        let (mut atoms, tightest) = (read.atoms.clone(), levels[levels.len() - 1]);
        let is_plain = tightest.shape == Shape::Left && levels.iter().all(|level| level.shape != Shape::Prefix);
        let only_juxtaposes = tightest.members.iter().all(|member| member.operator.terms.is_empty());
        // `S S` with an empty atom is any number of the other atoms.
        let drops_empty = is_plain && only_juxtaposes && atoms.len() > 1 && atoms.contains(&Sequence::new());
        atoms.retain(|atom| !(drops_empty && atom.is_empty()));
        let only_follows = tightest.shape == Shape::Left && !tightest.has(Fixity::Infix);
        let is_bare_loop = drops_empty || ((is_plain || only_follows) && !has_binders && atoms == [Sequence::new()]);
        let mut layers = Vec::<Layer>::new();
        for (index, &level) in levels.iter().enumerate() {
            let is_tightest = index + 1 == levels.len();
            let word = match level.tier() {
                _ if is_tightest && level.shape == Shape::Prefix => "primary",
                tier => tier.map_or("level", Tier::word),
            };
            let rule = if index == 0 { read.rule } else { draft.add(read.rule, Role::Level(word), Choice::new()) };
            let needs_tail = !draft.ebnf || (index > 0 && ends_with_binder(levels[index - 1], level));
            let tail_rule = match read.old_tail {
                _ if level.shape == Shape::Prefix || !needs_tail => None,
                _ if is_tightest && is_bare_loop => Some(rule),
                // With one level, the old tail derives just what it did.
                Some(old) if levels.len() == 1 && level.shape == Shape::Left && !has_binders => Some(old),
                _ => Some(draft.add(rule, Role::Tail, Choice::new())),
            };
            layers.push(Layer { level, rule, tail_rule, tail: Sequence::new() });
        }
        let is_short = !has_binders && matches!(&atoms[..], [only] if only.len() <= 1 || is_bare_loop);
        let atom_rule = match tightest.shape {
            Shape::Prefix => layers.last().map(|layer| layer.rule),
            _ => (!is_short).then(|| draft.add(read.rule, Role::Level("primary"), Choice::new())),
        };
        Layers { draft, read, layers, atoms, atom_rule, is_bare_loop, prefixed: FxHashMap::default() }
    }

    fn write_all(&mut self) {
        if let Some(rule) = self.atom_rule {
            self.draft.set(rule, self.restored(self.atoms.clone()));
        }
        for index in (0..self.layers.len()).rev() {
            let body = match self.layers[index].level.shape {
                Shape::Prefix if index + 1 == self.layers.len() => [self.prefixes(index), self.atoms.clone()].concat(),
                Shape::Prefix => [self.prefixes(index), vec![self.name(index + 1)]].concat(),
                Shape::Left | Shape::Right => self.operand_and_tail(index),
            };
            self.draft.set(self.layers[index].rule, self.restored(body));
        }
    }

    /// An alternative whose expansion has stayed together is put back as the user wrote it.
    fn restored(&self, mut body: Choice) -> Choice {
        for expanded in self.read.expanded.iter().filter(|expanded| expanded.pieces != [expanded.written.clone()]) {
            let first = body.iter().position(|sequence| expanded.pieces.contains(sequence));
            if let Some(first) = first.filter(|_| expanded.pieces.iter().all(|piece| body.contains(piece))) {
                body.retain(|sequence| !expanded.pieces.contains(sequence));
                body.insert(first, expanded.written.clone());
            }
        }
        body
    }

    /// The terms for a layer, or for the atoms after the last.
    fn name(&self, index: usize) -> Sequence {
        let rule = self.layers.get(index).map(|layer| layer.rule).or(self.atom_rule);
        rule.map_or_else(|| self.atoms[0].clone(), |rule| vec![Term::Rule(rule)])
    }

    /// A layer as the right operand of an operator, where looser prefixes may come before it.
    fn operand(&mut self, index: usize) -> Sequence {
        let looser = self.layers[..index].iter().filter(|layer| layer.level.shape == Shape::Prefix);
        let prefixes: Choice = looser.flat_map(|layer| operators(layer.level, Fixity::Prefix)).collect();
        let name = self.name(index);
        if prefixes.is_empty() {
            return name;
        }
        if self.draft.ebnf {
            return concat(&[repetition(prefixes)], &name);
        }
        let rule = *self.prefixed.entry(index).or_insert_with(|| {
            let rule = self.draft.add(self.read.rule, Role::Level("operand"), Choice::new());
            let prefixed = prefixes.iter().map(|prefix| concat(prefix, &[Term::Rule(rule)]));
            self.draft.set(rule, prefixed.chain([name]).collect());
            rule
        });
        vec![Term::Rule(rule)]
    }

    fn prefixes(&mut self, index: usize) -> Choice {
        let operand = self.operand(index);
        operators(self.layers[index].level, Fixity::Prefix).map(|prefix| concat(&prefix, &operand)).collect()
    }

    /// Each operator before `rest`. In EBNF, `+ T | - T` is `(+ | -) T`.
    fn before(&self, operators: impl Iterator<Item = Sequence>, rest: &[Term]) -> Choice {
        let operators: Choice = operators.collect();
        if self.draft.ebnf && operators.len() > 1 && !rest.is_empty() {
            return vec![concat(&group(operators), rest)];
        }
        operators.iter().map(|operator| concat(operator, rest)).collect()
    }

    /// The body of a layer of infix or postfix operators. The tighter layers have been written.
    fn operand_and_tail(&mut self, index: usize) -> Choice {
        let Layer { level, rule, tail_rule, .. } = self.layers[index];
        let looser = index.checked_sub(1).map(|looser| self.layers[looser].level);
        let again = Vec::from_iter(tail_rule.map(Term::Rule));
        let mut rounds = if level.shape == Shape::Right {
            // `a ^ - b ^ c` is `a ^ (- (b ^ c))`.
            let operand = self.operand(index - usize::from(looser.is_some_and(|looser| looser.shape == Shape::Prefix)));
            self.before(operators(level, Fixity::Infix), &operand)
        } else if looser.is_some_and(|looser| ends_with_binder(looser, level)) {
            self.rounds_up_to_binder(index, &again)
        } else {
            self.rounds(index, &again)
        };
        self.layers[index].tail = match tail_rule {
            None if level.shape == Shape::Left => vec![repetition(rounds)],
            None => group([rounds, vec![Sequence::new()]].concat()),
            Some(tail_rule) => {
                rounds.push(Sequence::new());
                self.draft.set(tail_rule, if self.draft.ebnf { vec![group(rounds)] } else { rounds });
                again
            }
        };
        match &self.layers[index].tail {
            _ if tail_rule == Some(rule) => self.draft.body(rule).clone(),
            tail if self.is_bare_loop && index + 1 == self.layers.len() => vec![tail.clone()],
            tail => vec![concat(&self.name(index + 1), tail)],
        }
    }

    fn rounds(&mut self, index: usize, again: &[Term]) -> Choice {
        let level = self.layers[index].level;
        let mut infixes = Vec::<(usize, Choice)>::new();
        for member in level.members.iter().filter(|member| member.operator.fixity == Fixity::Infix) {
            let operand = member.right_line.map_or(index + 1, |line| self.first_layer_within(line));
            match infixes.iter_mut().find(|(layer, _)| *layer == operand) {
                Some((_, same)) => same.push(member.operator.terms.clone()),
                None => infixes.push((operand, vec![member.operator.terms.clone()])),
            }
        }
        let mut rounds = Choice::new();
        for (operand, infixes) in infixes {
            let rest = [self.operand(operand), self.tails(index + 1..operand), again.to_vec()].concat();
            rounds.extend(self.before(infixes.into_iter(), &rest));
        }
        let rest = concat(&self.tails(index + 1..self.layers.len()), again);
        rounds.extend(self.before(operators(level, Fixity::Postfix), &rest));
        rounds
    }

    /// The loosest layer that belongs to an operand that ends by this line.
    fn first_layer_within(&self, line: Line) -> usize {
        let is_outside = |layer: &Layer| layer.level.shape != Shape::Prefix && line.stops_before(layer.level);
        self.layers.iter().rposition(is_outside).map_or(0, |outside| outside + 1)
    }

    /// What reads the further operators of these layers, tightest first.
    fn tails(&self, layers: Range<usize>) -> Sequence {
        layers.rev().flat_map(|index| self.layers[index].tail.clone()).collect()
    }

    /// After each operator comes an operand and more rounds, or a binder that takes all the rest.
    fn rounds_up_to_binder(&mut self, index: usize, again: &[Term]) -> Choice {
        let Layer { level, rule, .. } = self.layers[index];
        let next = [vec![concat(&self.name(index + 1), again)], self.prefixes(index - 1)].concat();
        let next = self.restored(next);
        if level.members.iter().all(|member| member.operator.terms.is_empty()) {
            return next;
        }
        let next = if self.draft.ebnf { group(next) } else { vec![Term::Rule(self.draft.add(rule, Role::Rest, next))] };
        self.before(operators(level, Fixity::Infix), &next)
    }
}

fn ends_with_binder(looser: &Level, level: &Level) -> bool {
    has_binder(looser) && level.shape == Shape::Left && level.has(Fixity::Infix)
}

fn operators(level: &Level, fixity: Fixity) -> impl Iterator<Item = Sequence> {
    let members = level.members.iter().filter(move |member| member.operator.fixity == fixity);
    members.map(|member| member.operator.terms.clone())
}
