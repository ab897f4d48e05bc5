//! Decides a cell of the table by further tokens, in the sense of strong LL(k).
//!
//! Whole FIRSTk sets are too large for real grammars, so only the prefixes that the alternatives share are explored. For
//! `S → a b c | a b d | a e`, the result is a trie that looks at a third token only after `a b`. Where several
//! alternatives fit all the tokens that may be seen, `%prefer` picks one of them.

pub(super) mod decision;
pub(super) mod resolver;

use std::ops::RangeInclusive;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::prefer::inclusion::{self, Dominance};
use super::stacks::{EMPTY, Frame, Stack, Stacks};
use super::{Branch, Conflict, Decision, TokenSet};
use crate::grammar::{END, ProductionId, Symbol, TokenId};
use crate::limits::{Budget, Exhausted};

/// The steps for one cell: a few milliseconds.
const CELL_STEPS: usize = 300_000;

/// The steps for showing that a preference needs no lookahead. That only saves work, so it is not tried for long.
const SHORTCUT_STEPS: usize = 20_000;

/// A cell of the table with several productions.
pub(super) struct Cell<'a> {
    pub token: TokenId,
    pub productions: &'a [ProductionId],
    pub is_preferred: &'a dyn Fn(ProductionId) -> bool,
}

impl Cell<'_> {
    /// The one preferred production among `productions`.
    fn sole_preferred(&self, productions: &[ProductionId]) -> Option<ProductionId> {
        sole_preferred(productions, self.is_preferred)
    }
}

/// The production that `%prefer` picks: the only one that has it.
pub(super) fn sole_preferred(
    productions: &[ProductionId],
    is_preferred: impl Fn(ProductionId) -> bool,
) -> Option<ProductionId> {
    let mut preferred = productions.iter().copied().filter(|&production| is_preferred(production));
    match (preferred.next(), preferred.next()) {
        (Some(only), None) => Some(only),
        _ => None,
    }
}

/// How a parser that may see `most` tokens chooses in the cell, or none if it would have to guess.
pub(super) fn settle(stacks: &mut Stacks, cell: &Cell, most: usize, budget: &mut Budget) -> Option<Decision> {
    stacks.trim();
    let preferred = cell.sole_preferred(cell.productions);
    let mut best = preferred.map(Decision::Prefer);
    if most == 1 || preferred.is_some_and(|chosen| is_harmless_at_once(stacks, cell, chosen, budget)) {
        return best;
    }
    budget.share(CELL_STEPS, |budget| {
        for tokens in 2..=most {
            let Ok(found) = decide(stacks, cell, tokens, budget) else { break };
            best = found.or(best.take());
            if best.as_ref().is_some_and(|decision| decision.paths().iter().all(|path| !path.by_preference)) {
                break;
            }
        }
    });
    best
}

fn is_harmless_at_once(stacks: &mut Stacks, cell: &Cell, chosen: ProductionId, budget: &mut Budget) -> bool {
    let ahead = [&[cell.token][..]];
    let mut rivals = cell.productions.iter().filter(|&&rival| rival != chosen);
    budget.share(SHORTCUT_STEPS, |budget| {
        rivals.all(|&rival| inclusion::is_proved(stacks, &Dominance { chosen, rival, ahead: &ahead }, budget))
    })
}

/// The least k, up to `most`, that tells the conflict's own alternatives apart on its tokens.
pub(super) fn deciding(
    stacks: &mut Stacks,
    conflict: &Conflict,
    most: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Exhausted> {
    let (cfg, sets) = (stacks.cfg, stacks.sets);
    let mut needed = 2;
    for &token in &conflict.tokens {
        budget.spend(conflict.rivals.len())?;
        let alternatives = [conflict.production].into_iter().chain(conflict.rivals.iter().copied());
        let productions: Vec<ProductionId> = alternatives.filter(|&p| sets.predicts(cfg, p, token)).collect();
        let cell = Cell { token, productions: &productions, is_preferred: &|_| false };
        match tokens_needed(stacks, &cell, needed..=most, budget)? {
            Some(enough) => needed = enough,
            None => return Ok(None),
        }
    }
    Ok(Some(needed))
}

/// The first of the numbers of tokens that decides the cell.
pub(super) fn tokens_needed(
    stacks: &mut Stacks,
    cell: &Cell,
    tried: RangeInclusive<usize>,
    budget: &mut Budget,
) -> Result<Option<usize>, Exhausted> {
    stacks.trim();
    budget.share(CELL_STEPS, |budget| {
        for tokens in tried {
            if decide(stacks, cell, tokens, budget)?.is_some() {
                return Ok(Some(tokens));
            }
        }
        Ok(None)
    })
}

/// The decision on at most `tokens` tokens, the cell's own included. None if they are too few.
fn decide(stacks: &mut Stacks, cell: &Cell, tokens: usize, budget: &mut Budget) -> Result<Option<Decision>, Exhausted> {
    let (cfg, sets) = (stacks.cfg, stacks.sets);
    let mut candidates = Vec::new();
    for &production in cell.productions.iter().filter(|&&production| sets.can_finish(cfg.body(production))) {
        let follow = stacks.push(Frame::Follow(cfg.head(production)), EMPTY, budget)?;
        candidates.push(Candidate { production, stacks: vec![stacks.push_all(cfg.body(production), follow, budget)?] });
    }
    let fitting: Vec<&Candidate> = candidates.iter().collect();
    DecisionBuilder { stacks, cell, known: FxHashMap::default() }.after(&fitting, cell.token, tokens - 1, budget)
}

/// An alternative that fits the tokens seen, and all that it can have left to read.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Candidate {
    production: ProductionId,
    stacks: Vec<Stack>,
}

struct DecisionBuilder<'a, 'g> {
    stacks: &'a mut Stacks<'g>,
    cell: &'a Cell<'a>,
    /// A cache, by the candidates and the tokens that may still be seen. Many tokens, such as all literals, lead to one entry.
    known: FxHashMap<(Vec<Candidate>, usize), Decision>,
}

impl DecisionBuilder<'_, '_> {
    /// The decision once `token` has been seen, when `left` more may be.
    fn after(
        &mut self,
        fitting: &[&Candidate],
        token: TokenId,
        left: usize,
        budget: &mut Budget,
    ) -> Result<Option<Decision>, Exhausted> {
        let productions: Vec<ProductionId> = fitting.iter().map(|candidate| candidate.production).collect();
        if fitting.len() < 2 || left == 0 || token == END {
            return Ok(self.leaf(&productions));
        }
        let mut candidates = Vec::new();
        for candidate in fitting {
            let stacks = self.stacks.read(&candidate.stacks, Symbol::Token(token), budget)?;
            candidates.push(Candidate { production: candidate.production, stacks });
        }
        let key = (candidates, left);
        let decision = match self.known.get(&key) {
            Some(known) => known.clone(),
            None => match self.peek(&key.0, left, budget)? {
                Some(decision) => self.known.entry(key).or_insert(decision).clone(),
                None => return Ok(None),
            },
        };
        budget.spend(decision.size())?;
        Ok(Some(decision))
    }

    fn peek(
        &mut self,
        candidates: &[Candidate],
        left: usize,
        budget: &mut Budget,
    ) -> Result<Option<Decision>, Exhausted> {
        let mut claims: Vec<(TokenId, &Candidate)> = Vec::new();
        let mut next = TokenSet::new(self.stacks.cfg.token_count());
        for candidate in candidates {
            next.clear();
            for &stack in &candidate.stacks {
                next.add(self.stacks.first(stack));
            }
            budget.spend(next.view().len() + candidate.stacks.len() * (1 + self.stacks.cfg.token_count() / 256))?;
            claims.extend(next.view().iter().map(|token| (token, candidate)));
        }
        claims.sort_by_key(|&(token, _)| (token == END, token));
        let mut branches = IndexMap::<Decision, Vec<TokenId>, FxBuildHasher>::default();
        for same_token in claims.chunk_by(|a, b| a.0 == b.0) {
            let (token, fitting) = (same_token[0].0, same_token.iter().map(|claim| claim.1).collect::<Vec<_>>());
            let Some(then) = self.after(&fitting, token, left - 1, budget)? else { return Ok(None) };
            branches.entry(then).or_default().push(token);
        }
        // Where every token leads to one alternative, there is no need to look.
        let taken = branches.keys().next().map_or(Some(candidates[0].production), Decision::production);
        Ok(Some(match taken.filter(|_| branches.keys().all(|then| then.production() == taken)) {
            Some(production) if branches.contains_key(&Decision::Prefer(production)) => Decision::Prefer(production),
            Some(production) => Decision::Take(production),
            None => Decision::Peek(branches.into_iter().map(|(then, tokens)| Branch { tokens, then }).collect()),
        }))
    }

    /// If several alternatives fit and none is preferred, the cell's preferred one wins, as it would with no lookahead.
    fn leaf(&self, fitting: &[ProductionId]) -> Option<Decision> {
        match *fitting {
            [] => Some(Decision::Take(self.cell.productions[0])),
            [only] => Some(Decision::Take(only)),
            _ => self
                .cell
                .sole_preferred(fitting)
                .or(self.cell.sole_preferred(self.cell.productions))
                .map(Decision::Prefer),
        }
    }
}
