//! Simulates a top-down parser that follows all alternatives at once: given what it has still to read, what can be
//! left after one more symbol? Lookahead, the proofs about `%prefer` and the counterexamples all ask that.
//!
//! Stacks are hash-consed lists, so equal stacks have equal ids. Rules are read by the left-corner method, so left
//! recursion needs no special case. With `E → E + T | T` and `T → id`, reading `id` does not expand `E`. It replaces `E`
//! by the frame "the rest of `E` after `id`", which goes on with any number of `+ T`.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::corners::{LeftCorners, corners};
use super::place::{self, Place};
use super::sets::token_set::SetTable;
use super::{Sets, TokenSet, Tokens};
use crate::grammar::{Cfg, END, RuleId, Symbol, TokenId};
use crate::limits::{Budget, Exhausted};

/// About 20 MB of stacks may be kept from one question to the next.
const KEPT_WORDS: usize = 2_500_000;

/// The words that a stack takes, apart from its FIRST set.
const WORDS_PER_STACK: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Stack(u32);

pub(super) const EMPTY: Stack = Stack(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Frame {
    Symbol(Symbol),
    /// What remains of `rule` once it has begun with `corner`.
    Rest {
        rule: RuleId,
        corner: Symbol,
    },
    /// Whatever can follow the rule anywhere, which is all that strong LL(k) knows of the context.
    Follow(RuleId),
}

#[derive(Clone, Copy, Default)]
struct StackNode {
    top: Option<(Frame, Stack)>,
    depth: u32,
    weight: u32,
}

pub(super) struct Stacks<'a> {
    pub cfg: &'a Cfg,
    pub sets: &'a Sets,
    entries: Vec<StackNode>,
    first: SetTable,
    ids: FxHashMap<(Frame, Stack), Stack>,
    corners: FxHashMap<RuleId, Rc<LeftCorners>>,
    first_of_rests: FxHashMap<(RuleId, Symbol), TokenSet>,
    after: FxHashMap<(Stack, Symbol), Rc<[Stack]>>,
    /// The memory in use, roughly.
    words: usize,
}

impl<'a> Stacks<'a> {
    pub fn new(cfg: &'a Cfg, sets: &'a Sets) -> Stacks<'a> {
        let (ids, corners, first_of_rests, after) = Default::default();
        let (entries, first) = (vec![StackNode::default()], SetTable::new(1, cfg.token_count()));
        Stacks { cfg, sets, entries, first, ids, corners, first_of_rests, after, words: 0 }
    }

    /// Call it between questions: it forgets every stack if they have grown many.
    pub fn trim(&mut self) {
        if self.words > KEPT_WORDS {
            *self = Stacks::new(self.cfg, self.sets);
        }
    }

    /// The top frame, and the stack below it.
    pub fn pop(&self, stack: Stack) -> Option<(Frame, Stack)> {
        self.entries[stack.0 as usize].top
    }

    pub fn frames(&self, stack: Stack) -> impl Iterator<Item = Frame> {
        std::iter::successors(self.pop(stack), |&(_, below)| self.pop(below)).map(|(frame, _)| frame)
    }

    pub fn depth(&self, stack: Stack) -> usize {
        self.entries[stack.0 as usize].depth as usize
    }

    /// The fewest symbols that finish the stack.
    pub fn weight(&self, stack: Stack) -> u32 {
        self.entries[stack.0 as usize].weight
    }

    pub fn can_vanish(&self, stack: Stack) -> bool {
        self.weight(stack) == 0
    }

    pub fn first(&self, stack: Stack) -> Tokens<'_> {
        self.first.row(stack.0 as usize)
    }

    pub fn corners(&mut self, rule: RuleId, budget: &mut Budget) -> Result<Rc<LeftCorners>, Exhausted> {
        if let Some(known) = self.corners.get(&rule) {
            return Ok(known.clone());
        }
        let found = Rc::new(corners(self.cfg, self.sets, rule, budget)?);
        self.words += WORDS_PER_STACK * found.len();
        self.corners.insert(rule, found.clone());
        Ok(found)
    }

    pub fn push(&mut self, frame: Frame, below: Stack, budget: &mut Budget) -> Result<Stack, Exhausted> {
        budget.spend(1)?;
        if let Some(&known) = self.ids.get(&(frame, below)) {
            return Ok(known);
        }
        let set_words = self.cfg.token_count() / 64;
        budget.spend(2 + set_words)?;
        let weight = match frame {
            Frame::Symbol(symbol) => u32::from(!self.sets.can_vanish(&[symbol])),
            Frame::Rest { rule, corner } => self.measure_rest(rule, corner, budget)?,
            Frame::Follow(_) => 1,
        };
        let row = self.first.push_row();
        match frame {
            Frame::Symbol(Symbol::Token(token)) => self.first.insert(row, token),
            Frame::Symbol(Symbol::Rule(rule)) => self.first.add(row, self.sets.first(rule)),
            Frame::Rest { rule, corner } => self.first.add(row, self.first_of_rests[&(rule, corner)].view()),
            Frame::Follow(rule) => self.first.add(row, self.sets.follow(rule)),
        }
        // A rule that nothing uses yet may be meant to stand alone, and its conflicts must not vanish for that.
        if matches!(frame, Frame::Follow(rule) if !self.sets.is_reachable(rule)) {
            self.first.insert(row, END);
        }
        if weight == 0 {
            self.first.add_row(row, below.0 as usize);
        }
        let (depth, weight) = (self.depth(below) as u32 + 1, weight.saturating_add(self.weight(below)));
        self.entries.push(StackNode { top: Some((frame, below)), depth, weight });
        self.ids.insert((frame, below), Stack(row as u32));
        self.words += WORDS_PER_STACK + set_words;
        Ok(Stack(row as u32))
    }

    /// Caches the FIRST set of a [`Frame::Rest`], and returns its weight.
    fn measure_rest(&mut self, rule: RuleId, corner: Symbol, budget: &mut Budget) -> Result<u32, Exhausted> {
        let corners = self.corners(rule, budget)?;
        if !self.first_of_rests.contains_key(&(rule, corner)) {
            let mut first = TokenSet::new(self.cfg.token_count());
            let (mut work, mut seen) = (vec![corner], FxHashSet::from_iter([corner]));
            while let Some(symbol) = work.pop() {
                for place in &corners[&symbol].places {
                    let (rest, head) = (place.after(self.cfg), Symbol::Rule(place.head(self.cfg)));
                    budget.spend(self.sets.leading(rest).len() * (1 + self.cfg.token_count() / 256) + 1)?;
                    self.sets.add_first(rest, &mut first);
                    if self.sets.can_vanish(rest) && seen.insert(head) {
                        work.push(head);
                    }
                }
            }
            self.first_of_rests.insert((rule, corner), first);
        }
        Ok(corners[&corner].distance)
    }

    pub fn push_all(&mut self, symbols: &[Symbol], below: Stack, budget: &mut Budget) -> Result<Stack, Exhausted> {
        symbols.iter().rev().try_fold(below, |below, &symbol| self.push(Frame::Symbol(symbol), below, budget))
    }

    /// Puts `symbols` under the stack.
    pub fn append(&mut self, stack: Stack, symbols: &[Symbol], budget: &mut Budget) -> Result<Stack, Exhausted> {
        if symbols.is_empty() {
            return Ok(stack);
        }
        let frames: Vec<Frame> = self.frames(stack).collect();
        let bottom = self.push_all(symbols, EMPTY, budget)?;
        frames.into_iter().rev().try_fold(bottom, |below, frame| self.push(frame, below, budget))
    }

    /// Pushes what remains of `rule` after `corner`, unless that is nothing. None if it is no corner of the rule.
    pub fn begin(
        &mut self,
        rule: RuleId,
        corner: Symbol,
        below: Stack,
        budget: &mut Budget,
    ) -> Result<Option<Stack>, Exhausted> {
        match self.corners(rule, budget)?.get(&corner) {
            None => Ok(None),
            Some(found) if found.places.is_empty() => Ok(Some(below)),
            Some(_) => self.push(Frame::Rest { rule, corner }, below, budget).map(Some),
        }
    }

    /// Replaces a [`Frame::Rest`] of `rule` whose corner stands at `place`: the rest of that production comes next.
    pub fn project(
        &mut self,
        rule: RuleId,
        place: Place,
        below: Stack,
        budget: &mut Budget,
    ) -> Result<Stack, Exhausted> {
        let above = self.begin(rule, Symbol::Rule(place.head(self.cfg)), below, budget)?.unwrap_or(below);
        self.push_all(place.after(self.cfg), above, budget)
    }

    /// All that can be left of any of the stacks after `symbol`, sorted. A rule is read whole, as if it were a token.
    pub fn read(&mut self, stacks: &[Stack], symbol: Symbol, budget: &mut Budget) -> Result<Vec<Stack>, Exhausted> {
        let mut left = Vec::new();
        for &stack in stacks {
            let found = match self.after.get(&(stack, symbol)) {
                Some(known) => known.clone(),
                None => self.read_one(stack, symbol, budget)?,
            };
            budget.spend(1 + found.len())?;
            left.extend_from_slice(&found);
        }
        left.sort_unstable();
        left.dedup();
        Ok(left)
    }

    fn read_one(&mut self, origin: Stack, symbol: Symbol, budget: &mut Budget) -> Result<Rc<[Stack]>, Exhausted> {
        let (cfg, sets) = (self.cfg, self.sets);
        // Whatever begins with the symbol also begins with this token, and that is quick to ask.
        let probe: Option<TokenId> = match symbol {
            Symbol::Token(token) => Some(token),
            Symbol::Rule(rule) => sets.first(rule).iter().next(),
        };
        let may_begin = |symbols: &[Symbol]| probe.is_none_or(|token| sets.starts_with(symbols, token));
        let may_lead_on = |place: &Place| may_begin(place.after(cfg)) || sets.can_vanish(place.after(cfg));
        let (mut found, mut work, mut seen) = (Vec::new(), vec![origin], FxHashSet::default());
        while let Some(stack) = work.pop() {
            budget.spend(2)?;
            let is_promising = probe.is_none_or(|token| self.first(stack).contains(token));
            let Some((top, below)) = self.pop(stack).filter(|_| is_promising && seen.insert(stack)) else { continue };
            match top {
                Frame::Symbol(token @ Symbol::Token(_)) => {
                    if token == symbol {
                        found.push(below);
                    }
                }
                Frame::Symbol(Symbol::Rule(rule)) => {
                    if may_begin(&[Symbol::Rule(rule)]) {
                        let corner = self.outermost(rule, symbol, budget)?;
                        found.extend(self.begin(rule, corner, below, budget)?);
                    }
                    if sets.is_nullable(rule) {
                        work.push(below);
                    }
                }
                Frame::Rest { rule, corner } => {
                    if corner == Symbol::Rule(rule) {
                        work.push(below);
                    }
                    let corners = self.corners(rule, budget)?;
                    budget.spend(corners[&corner].places.len() / 4)?;
                    for &place in corners[&corner].places.iter().filter(|place| may_lead_on(place)) {
                        work.push(self.project(rule, place, below, budget)?);
                    }
                }
                Frame::Follow(rule) => {
                    budget.spend(sets.users.of(rule.index()).len())?;
                    for place in place::uses(cfg, sets, rule).filter(may_lead_on) {
                        let follow = self.push(Frame::Follow(place.head(cfg)), EMPTY, budget)?;
                        work.push(self.push_all(place.after(cfg), follow, budget)?);
                    }
                }
            }
        }
        self.words += WORDS_PER_STACK + found.len();
        Ok(self.after.entry((origin, symbol)).or_insert(found.into()).clone())
    }

    /// Passes over productions such as `keyword → ABORT`, where a corner has no other way to go on. So the hundreds of
    /// keywords that SQL allows as names all leave one stack.
    fn outermost(&mut self, rule: RuleId, mut corner: Symbol, budget: &mut Budget) -> Result<Symbol, Exhausted> {
        let corners = self.corners(rule, budget)?;
        while corner != Symbol::Rule(rule)
            && let Some(&[only]) = corners.get(&corner).map(|found| &found.places[..])
            && only.after(self.cfg).is_empty()
        {
            budget.spend(1)?;
            corner = Symbol::Rule(only.head(self.cfg));
        }
        Ok(corner)
    }

    /// A shortest string of symbols that the stack derives, up to any [`Frame::Follow`].
    pub fn shortest_ending(&mut self, mut stack: Stack, budget: &mut Budget) -> Result<Vec<Symbol>, Exhausted> {
        let mut symbols = Vec::new();
        while let Some((top, below)) = self.pop(stack) {
            stack = below;
            match top {
                Frame::Symbol(symbol) => symbols.push(symbol),
                Frame::Rest { rule, corner } if corner != Symbol::Rule(rule) => {
                    let place = self.corners(rule, budget)?[&corner].places[0];
                    stack = self.project(rule, place, below, budget)?;
                }
                Frame::Rest { .. } | Frame::Follow(_) => {}
            }
        }
        Ok(symbols)
    }

    /// Whether `inner` is `outer` less some frames that can vanish. Then `outer` has every string of `inner`.
    pub fn embeds(&self, mut inner: Stack, mut outer: Stack) -> bool {
        while inner != outer && self.depth(inner) < self.depth(outer) {
            let Some((top, below)) = self.pop(outer) else { return false };
            match self.pop(inner) {
                Some((own, own_below)) if own == top => inner = own_below,
                _ if self.weight(outer) > self.weight(below) => return false,
                _ => {}
            }
            outer = below;
        }
        inner == outer
    }
}
