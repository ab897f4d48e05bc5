//! The product of two parsers, which take different alternatives of a conflict and then read the same input.
//!
//! They begin inside the conflict's rule, with no context. When one stack is empty, the context is extended by a
//! production that uses the rule, and the rest of that production goes under both stacks. So whatever they find, they
//! find in the innermost rule that has it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::example::Examples;
use crate::analysis::corners::LeftCorners;
use crate::analysis::place::{self, Place};
use crate::analysis::stacks::{EMPTY, Frame, Stack, Stacks};
use crate::analysis::{Conflict, TokenSet};
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol};
use crate::limits::{Budget, Exhausted};

/// Among this many of a conflict's rivals, each is also tried against each other.
const PAIRED_RIVALS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::analysis) struct State {
    pub stacks: [Stack; 2],
    /// The rule that both parsers are inside. An empty stack has come to its end.
    pub root: RuleId,
    /// Whether they have read anything. What they read first must begin with one of the conflict's tokens.
    pub has_read: bool,
}

pub(in crate::analysis) type Tops = [Option<Frame>; 2];

/// A move of one parser, named by its side, or of both.
#[derive(Clone, Copy)]
pub(in crate::analysis) enum Move {
    /// The rule on top derives ε.
    DeriveEmpty(usize),
    /// The top frame is the rest of a rule after a left corner, and that corner is the symbol at this place. The symbols
    /// after the place are pushed, over the rest of the rule after the production's head.
    Project(usize, Place),
    /// The top frame is the rest of a rule after the rule itself, and it is popped.
    Complete(usize),
    Read(Symbol),
    /// The root is taken to stand at this place. The symbols after it go under both stacks, and its head is the new root.
    ExtendContext(Place),
}

/// What decides which symbols both parsers can read next. It is the key of a cache.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct TopSymbols {
    tops: [Symbol; 2],
    has_read: bool,
    whole_rules: bool,
}

pub(in crate::analysis) struct Product<'a, 'g> {
    pub stacks: &'a mut Stacks<'g>,
    pub examples: &'a mut Examples<'g>,
    pub conflict: &'a Conflict,
    tokens: TokenSet,
    scratch: [TokenSet; 2],
    common: FxHashMap<TopSymbols, Rc<[Symbol]>>,
}

impl<'a, 'g> Product<'a, 'g> {
    pub fn new(stacks: &'a mut Stacks<'g>, examples: &'a mut Examples<'g>, conflict: &'a Conflict) -> Self {
        let tokens = TokenSet::of(stacks.cfg.token_count(), &conflict.tokens);
        Product {
            scratch: [tokens.clone(), tokens.clone()],
            common: FxHashMap::default(),
            tokens,
            stacks,
            examples,
            conflict,
        }
    }

    /// The pairs of alternatives to try, `likeliest` first, each with the state in which the parsers begin.
    pub fn starts(
        &mut self,
        likeliest: [ProductionId; 2],
        budget: &mut Budget,
    ) -> Result<Vec<([ProductionId; 2], State)>, Exhausted> {
        let (cfg, rivals) = (self.stacks.cfg, &self.conflict.rivals);
        let mut pairs = vec![likeliest];
        pairs.extend(rivals.iter().map(|&rival| [self.conflict.production, rival]));
        for (index, &later) in rivals.iter().enumerate().take(PAIRED_RIVALS) {
            pairs.extend(rivals[..index].iter().map(|&earlier| [earlier, later]));
        }
        let mut starts = Vec::new();
        for pair in pairs.into_iter().filter(|pair| pair.iter().all(|&side| self.examples.is_useful(side))) {
            let [one, other] = pair.map(|side| self.stacks.push_all(cfg.body(side), EMPTY, budget));
            starts.push((pair, State { stacks: [one?, other?], root: cfg.head(pair[0]), has_read: false }));
        }
        Ok(starts)
    }

    pub fn tries_every_pair(&self) -> bool {
        self.conflict.rivals.len() <= PAIRED_RIVALS
    }

    pub fn tops(&self, state: &State) -> Tops {
        state.stacks.map(|stack| self.stacks.frames(stack).next())
    }

    /// The moves after which the parsers can still agree. With `whole_rules` they may read a rule as one symbol.
    pub fn moves(
        &mut self,
        state: State,
        whole_rules: bool,
        budget: &mut Budget,
    ) -> Result<Vec<(Move, State)>, Exhausted> {
        let tops = state.stacks.map(|stack| self.stacks.pop(stack));
        let with_rest = (0..2).find(|&side| matches!(tops[side], Some((Frame::Rest { .. }, _))));
        let mut moves = Vec::new();
        for side in with_rest.map_or(0..2, |side| side..side + 1) {
            self.add_own_moves(state, side, &mut moves, budget)?;
        }
        match tops {
            _ if with_rest.is_some() => {}
            [Some((Frame::Symbol(one), _)), Some((Frame::Symbol(other), _))] => {
                let question = TopSymbols { tops: [one, other], has_read: state.has_read, whole_rules };
                for &symbol in self.common_corners(question, budget)?.iter() {
                    moves.extend(self.read(state, symbol, budget)?.map(|next| (Move::Read(symbol), next)));
                }
            }
            _ => self.add_context_moves(state, &mut moves, budget)?,
        }
        budget.spend(2 + moves.len() * (1 + self.stacks.cfg.token_count() / 256))?;
        moves.retain(|(_, next)| self.can_agree(next));
        Ok(moves)
    }

    fn add_own_moves(
        &mut self,
        state: State,
        side: usize,
        moves: &mut Vec<(Move, State)>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let with = |stack: Stack| {
            let mut next = state;
            next.stacks[side] = stack;
            next
        };
        match self.stacks.pop(state.stacks[side]) {
            Some((Frame::Symbol(symbol), below)) if self.stacks.sets.can_vanish(&[symbol]) => {
                moves.push((Move::DeriveEmpty(side), with(below)))
            }
            Some((Frame::Rest { rule, corner }, below)) => {
                if corner == Symbol::Rule(rule) {
                    moves.push((Move::Complete(side), with(below)));
                }
                for &place in &self.stacks.corners(rule, budget)?[&corner].places {
                    moves.push((Move::Project(side, place), with(self.stacks.project(rule, place, below, budget)?)));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn add_context_moves(
        &mut self,
        state: State,
        moves: &mut Vec<(Move, State)>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let (cfg, sets) = (self.stacks.cfg, self.stacks.sets);
        for place in place::uses(cfg, sets, state.root).filter(|place| self.examples.is_useful(place.production)) {
            let [one, other] = state.stacks.map(|stack| self.stacks.append(stack, place.after(cfg), budget));
            moves.push((Move::ExtendContext(place), State { stacks: [one?, other?], root: place.head(cfg), ..state }));
        }
        Ok(())
    }

    /// The symbols that both tops can begin with.
    fn common_corners(&mut self, question: TopSymbols, budget: &mut Budget) -> Result<Rc<[Symbol]>, Exhausted> {
        if let Some(known) = self.common.get(&question) {
            return Ok(known.clone());
        }
        let TopSymbols { tops, has_read, whole_rules } = question;
        let (cfg, sets, tokens) = (self.stacks.cfg, self.stacks.sets, self.tokens.view());
        let may_be_read = |symbol: &Symbol| match *symbol {
            Symbol::Token(END) if !whole_rules => false,
            Symbol::Token(token) => has_read || tokens.contains(token),
            Symbol::Rule(rule) => whole_rules && (has_read || tokens.meets(sets.first(rule))),
        };
        let common: Rc<[Symbol]> = match tops {
            [token @ Symbol::Token(_), _] | [_, token @ Symbol::Token(_)] => {
                [token].into_iter().filter(may_be_read).collect()
            }
            [Symbol::Rule(one), Symbol::Rule(other)] => {
                let [one, other] = [self.stacks.corners(one, budget)?, self.stacks.corners(other, budget)?];
                budget.spend(one.len() / 2)?;
                let is_needed = |symbol: &Symbol| {
                    !whole_rules || tops.contains(symbol) || !leads_the_same_way(*symbol, &one, &other)
                };
                // Of tokens that play the same part on both sides, as most keywords do, one stands for all.
                let mut parts = FxHashSet::default();
                let is_new = |symbol: &Symbol| {
                    symbol.rule().is_some() || parts.insert([&one, &other].map(|side| part(cfg, &side[symbol].places)))
                };
                let shared = one.keys().copied().filter(|symbol| other.contains_key(symbol));
                shared.filter(may_be_read).filter(is_needed).filter(is_new).collect()
            }
        };
        Ok(self.common.entry(question).or_insert(common).clone())
    }

    fn read(&mut self, state: State, symbol: Symbol, budget: &mut Budget) -> Result<Option<State>, Exhausted> {
        let mut after = |stack: Stack| match self.stacks.pop(stack) {
            Some((Frame::Symbol(Symbol::Rule(rule)), below)) => self.stacks.begin(rule, symbol, below, budget),
            top => Ok(top.filter(|&(frame, _)| frame == Frame::Symbol(symbol)).map(|(_, below)| below)),
        };
        let stacks = after(state.stacks[0])?.zip(after(state.stacks[1])?);
        Ok(stacks.map(|(one, other)| State { stacks: [one, other], has_read: true, ..state }))
    }

    /// Whether some token can come next for both parsers.
    fn can_agree(&mut self, state: &State) -> bool {
        for (next, stack) in self.scratch.iter_mut().zip(state.stacks) {
            next.clear();
            next.add(self.stacks.first(stack));
            if self.stacks.can_vanish(stack) {
                next.add(self.stacks.sets.follow(state.root));
            }
        }
        if !state.has_read {
            self.scratch[0].keep(self.tokens.view());
        }
        self.scratch[0].view().meets(self.scratch[1].view())
    }
}

/// What a corner leads to: for each of its places, the rule, and the symbols that finish it.
fn part<'g>(cfg: &'g Cfg, places: &[Place]) -> Vec<(RuleId, &'g [Symbol])> {
    places.iter().map(|place| (place.head(cfg), place.after(cfg))).collect()
}

/// Whether the corner begins one and the same production on both sides. Then that production's rule is read instead.
fn leads_the_same_way(corner: Symbol, one: &LeftCorners, other: &LeftCorners) -> bool {
    one[&corner].places.len() == 1 && one[&corner].places == other[&corner].places
}
