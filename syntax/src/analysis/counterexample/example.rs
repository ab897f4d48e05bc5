//! Finds a shortest input that runs into a conflict.
//!
//! Dijkstra's algorithm gives three tables: the shortest context of each rule, its shortest string that starts with a
//! token, and its shortest context in which that token follows it. Only productions that take part in some sentence
//! are used.

mod derive;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::analysis::graph::Lists;
use crate::analysis::place::Place;
use crate::analysis::shortest::{Length, Shortest, TooLong};
use crate::analysis::{Conflict, ConflictKind, Derivation, Sets};
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};
use crate::limits::{Budget, Exhausted};

/// The entries of the tables by token that are kept at one time.
const CACHED_ENTRIES: usize = 500_000;

/// Once the prefix is as short as it can be, only this many of a conflict's tokens are tried for a shorter sentence.
const TOKENS_TRIED: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    /// The input that has been read.
    pub prefix: Vec<TokenId>,
    pub token: TokenId,
    pub alternatives: [ProductionId; 2],
    /// Two sentences' derivations. They agree before step `fork`, and take the two alternatives there.
    pub derivations: [Derivation; 2],
    pub fork: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoExample {
    /// The conflict arises only through rules that are unreachable or unproductive.
    NoInputReaches,
    TooLong,
    OutOfBudget,
}

impl From<TooLong> for NoExample {
    fn from(_: TooLong) -> NoExample {
        NoExample::TooLong
    }
}

impl From<Exhausted> for NoExample {
    fn from(_: Exhausted) -> NoExample {
        NoExample::OutOfBudget
    }
}

/// The cheapest way found to put a rule in a sentence: fewest tokens before it, then fewest after.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Context {
    before: Length,
    after: Length,
    depth: u32,
    parent: Option<Place>,
    /// The wanted token comes from the rest of the parent's production.
    supplies_token: bool,
}

const ROOT: Context = Context { before: 0, after: 0, depth: 0, parent: None, supplies_token: false };

/// For each rule, its shortest string that starts with one token.
type Starts = Vec<Option<(Length, Place)>>;
type Contexts = Vec<Option<Context>>;

pub(in crate::analysis) struct Examples<'a> {
    pub cfg: &'a Cfg,
    sets: &'a Sets,
    pub shortest: Shortest,
    /// For each symbol of the grammar, the shortest lengths of what precedes and follows it in its production.
    margins: Vec<(Length, Length)>,
    /// For each rule, and then each token, the places where it can come first.
    leads: Lists<Place>,
    anywhere: Rc<Contexts>,
    starts: FxHashMap<TokenId, Rc<Starts>>,
    followed: FxHashMap<TokenId, Rc<Contexts>>,
}

/// The choices that make an example, before its derivations are written out.
struct Sketch {
    token: TokenId,
    alternatives: [ProductionId; 2],
    /// For each alternative, the position that starts with the token, or none if it vanishes.
    openings: [Option<usize>; 2],
    contexts: Rc<Contexts>,
    /// The tokens before the conflict, and a measure of those after it.
    before: Length,
    after: Length,
}

/// An alternative that applies on a token. Those that start with it come first, and of them the shortest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Applicable {
    vanishes: bool,
    /// The length of its shortest string that starts with the token, and the position that does.
    opening: Option<(Length, usize)>,
    production: ProductionId,
}

impl<'a> Examples<'a> {
    pub fn new(cfg: &'a Cfg, sets: &'a Sets) -> Examples<'a> {
        let shortest = Shortest::new(cfg, sets);
        let (mut margins, mut leads) = (vec![(0, 0); cfg.symbols().len()], Vec::new());
        for production in cfg.productions().filter(|&production| sets.can_finish(cfg.body(production))) {
            let (body, margins) = (cfg.body(production), &mut margins[cfg.body_range(production)]);
            for at in 1..body.len() {
                let from_end = body.len() - 1 - at;
                margins[at].0 = shortest.length(&body[at - 1..at]).saturating_add(margins[at - 1].0);
                margins[from_end].1 =
                    shortest.length(&body[from_end + 1..from_end + 2]).saturating_add(margins[from_end + 1].1);
            }
            for (position, &symbol) in sets.leading(body).iter().enumerate() {
                leads.push((key(cfg, symbol) as u32, Place::new(production, position)));
            }
        }
        let leads = Lists::new(cfg.rule_count() + cfg.token_count(), &leads);
        let (starts, followed) = Default::default();
        let mut examples = Examples { cfg, sets, shortest, margins, leads, anywhere: Rc::default(), starts, followed };
        examples.anywhere = Rc::new(examples.spread(examples.roots(), false));
        examples
    }

    fn roots(&self) -> Vec<(Context, RuleId)> {
        self.cfg.entries().filter(|&entry| self.sets.is_productive(entry)).map(|entry| (ROOT, entry)).collect()
    }

    pub fn is_useful(&self, production: ProductionId) -> bool {
        self.anywhere[self.cfg.head(production).index()].is_some() && self.sets.can_finish(self.cfg.body(production))
    }

    fn margin(&self, place: Place) -> (Length, Length) {
        self.margins[self.cfg.body_range(place.production).start + place.position as usize]
    }

    fn child_context(&self, outer: Context, place: Place, after: Length, supplies_token: bool) -> Context {
        let (before, after) = (outer.before.saturating_add(self.margin(place).0), outer.after.saturating_add(after));
        Context { before, after, depth: outer.depth + 1, parent: Some(place), supplies_token }
    }

    /// Dijkstra's algorithm, from rules down to the rules that they use. With `only_tails`, just to those that can come last.
    fn spread(&self, seeds: Vec<(Context, RuleId)>, only_tails: bool) -> Contexts {
        let mut contexts: Contexts = vec![None; self.cfg.rule_count()];
        let mut queue: BinaryHeap<_> = seeds.into_iter().map(Reverse).collect();
        while let Some(Reverse((context, rule))) = queue.pop() {
            if contexts[rule.index()].is_some() {
                continue;
            }
            contexts[rule.index()] = Some(context);
            for production in self.cfg.alternatives(rule).filter(|&p| self.sets.can_finish(self.cfg.body(p))) {
                for (position, symbol) in self.cfg.body(production).iter().enumerate() {
                    let place = Place::new(production, position);
                    let after = self.margin(place).1;
                    if let Some(child) = symbol.rule().filter(|child| contexts[child.index()].is_none())
                        && (after == 0 || !only_tails)
                    {
                        queue.push(Reverse((self.child_context(context, place, after, false), child)));
                    }
                }
            }
        }
        contexts
    }

    fn starts(&mut self, token: TokenId, budget: &mut Budget) -> Result<Rc<Starts>, Exhausted> {
        if let Some(starts) = self.starts.get(&token) {
            return Ok(starts.clone());
        }
        if self.starts.len() * self.cfg.rule_count() > CACHED_ENTRIES {
            (self.starts, self.followed) = Default::default();
        }
        let mut starts: Starts = vec![None; self.cfg.rule_count()];
        let this = &*self;
        let through = |symbol: Symbol, length: Length| {
            let places = this.leads.of(key(this.cfg, symbol)).iter();
            places.map(move |&place| Reverse((length.saturating_add(this.margin(place).1), place)))
        };
        let mut queue: BinaryHeap<_> = through(Symbol::Token(token), 1).collect();
        budget.spend(self.cfg.rule_count() / 8)?;
        while let Some(Reverse((length, place))) = queue.pop() {
            budget.spend(1)?;
            let rule = self.cfg.head(place.production);
            if starts[rule.index()].is_none() {
                starts[rule.index()] = Some((length, place));
                queue.extend(through(Symbol::Rule(rule), length));
            }
        }
        Ok(self.starts.entry(token).or_insert(Rc::new(starts)).clone())
    }

    /// The length of the shortest string that starts with the token at `place`, and runs to the production's end.
    fn start_at(&self, place: Place, token: TokenId, starts: &Starts) -> Option<Length> {
        let own = match self.cfg.body(place.production)[place.position as usize] {
            Symbol::Token(first) => (first == token).then_some(1),
            Symbol::Rule(rule) => starts[rule.index()].map(|start| start.0),
        };
        Some(own?.saturating_add(self.margin(place).1))
    }

    /// The best position at which the symbols from `from` on can start with the token.
    fn opening(
        &self,
        production: ProductionId,
        from: usize,
        token: TokenId,
        starts: &Starts,
    ) -> Option<(Length, usize)> {
        let positions = from..from + self.sets.leading(&self.cfg.body(production)[from..]).len();
        let length = |at: usize| self.start_at(Place::new(production, at), token, starts);
        positions.filter_map(|at| Some((length(at)?, at))).min()
    }

    /// The contexts in which the token comes straight after each rule.
    fn followed_by(&mut self, token: TokenId, starts: &Starts, budget: &mut Budget) -> Result<Rc<Contexts>, Exhausted> {
        if let Some(contexts) = self.followed.get(&token) {
            return Ok(contexts.clone());
        }
        budget.spend(self.cfg.size())?;
        let mut seeds = if token == END { self.roots() } else { Vec::new() };
        for production in self.cfg.productions().filter(|&production| self.is_useful(production)) {
            let (outer, mut rest) = (self.anywhere[self.cfg.head(production).index()], None);
            for (position, &symbol) in self.cfg.body(production).iter().enumerate().rev() {
                let place = Place::new(production, position);
                if let (Symbol::Rule(rule), Some(outer), Some(rest)) = (symbol, outer, rest) {
                    seeds.push((self.child_context(outer, place, rest, true), rule));
                }
                let past = rest.filter(|_| self.sets.can_vanish(&[symbol]));
                rest = self.start_at(place, token, starts).into_iter().chain(past).min();
            }
        }
        let contexts = Rc::new(self.spread(seeds, true));
        Ok(self.followed.entry(token).or_insert(contexts).clone())
    }

    pub fn example(&mut self, conflict: &Conflict, budget: &mut Budget) -> Result<Example, NoExample> {
        let Some(context) = self.anywhere[self.cfg.head(conflict.production).index()] else {
            return Err(NoExample::NoInputReaches);
        };
        budget.spend(1)?;
        let mut best: Option<Sketch> = None;
        for (tried, &token) in conflict.tokens.iter().enumerate() {
            if best.as_ref().is_some_and(|best| best.before == context.before && tried >= TOKENS_TRIED) {
                break;
            }
            match self.sketch(conflict, token, budget) {
                Ok(sketch) => best = best.into_iter().chain(sketch).min_by_key(|sketch| (sketch.before, sketch.after)),
                Err(_) if best.is_some() => break,
                Err(exhausted) => return Err(exhausted.into()),
            }
        }
        let sketch = best.ok_or(NoExample::NoInputReaches)?;
        let starts = self.starts(sketch.token, &mut Budget::new(usize::MAX))?;
        let example = self.write(&sketch, &starts);
        // Writing is paid for afterwards, so that thousands of long examples cannot take quadratic time.
        let written = |example: &Example| example.derivations[0].0.iter().map(|&p| 1 + self.cfg.body(p).len()).sum();
        _ = budget.spend(example.as_ref().map_or(self.cfg.size(), written));
        Ok(example?)
    }

    fn sketch(
        &mut self,
        conflict: &Conflict,
        token: TokenId,
        budget: &mut Budget,
    ) -> Result<Option<Sketch>, Exhausted> {
        let starts = self.starts(token, budget)?;
        budget.spend(conflict.rivals.len())?;
        let side = |production: ProductionId| {
            let opening =
                self.opening(production, 0, token, &starts).filter(|_| conflict.kind != ConflictKind::BothNullable);
            let applies = opening.is_some() || self.sets.can_vanish(self.cfg.body(production));
            (applies && self.is_useful(production)).then_some(Applicable {
                vanishes: opening.is_none(),
                opening,
                production,
            })
        };
        // The conflict's own alternative is one of the two, unless only its rivals are of any use.
        let mut rivals: Vec<_> = conflict.rivals.iter().filter_map(|&rival| side(rival)).collect();
        rivals.sort_unstable();
        let mut sides = side(conflict.production).into_iter().chain(rivals);
        let (Some(one), Some(other)) = (sides.next(), sides.next()) else { return Ok(None) };
        let contexts = if one.vanishes || other.vanishes {
            self.followed_by(token, &starts, budget)?
        } else {
            self.anywhere.clone()
        };
        let Some(context) = contexts[self.cfg.head(conflict.production).index()] else { return Ok(None) };
        let (alternatives, openings) = ([one.production, other.production], [one.opening, other.opening]);
        let after = openings.iter().flatten().fold(context.after, |sum, &(length, _)| sum.saturating_add(length));
        let openings = openings.map(|opening| opening.map(|(_, position)| position));
        Ok(Some(Sketch { token, alternatives, openings, contexts, before: context.before, after }))
    }
}

fn key(cfg: &Cfg, symbol: Symbol) -> usize {
    match symbol {
        Symbol::Rule(rule) => rule.index(),
        Symbol::Token(token) => cfg.rule_count() + token.index(),
    }
}
