//! Finds the cells of the table that have several productions, and groups them by cause.
//!
//! A token is assigned to the first alternative that can start with it, and all the later alternatives that share its
//! tokens make one conflict. So `S → a x | a y | a z` has one conflict, and not three.

use super::Sets;
use super::lookahead::resolver::Resolver;
use super::lookahead::sole_preferred;
use super::recursion::LeftRecursion;
use super::sets::token_set::TokenSet;
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ConflictKind {
    /// Both alternatives can start with the tokens.
    FirstFirst,
    /// Both can vanish, and the tokens can follow the rule.
    BothNullable,
    /// One can start with the tokens, and the rival can vanish before them.
    FirstFollow,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub kind: ConflictKind,
    pub production: ProductionId,
    pub rivals: Vec<ProductionId>,
    pub tokens: Vec<TokenId>,
}

/// Leaves out what `%prefer` and `%lookahead` settle, and what follows from left recursion.
pub(super) fn find(cfg: &Cfg, sets: &Sets, recursions: &[LeftRecursion], resolver: &mut Resolver) -> Vec<Conflict> {
    let mut recursive = vec![false; cfg.productions().len()];
    let mut hides_recursion = vec![false; cfg.rule_count()];
    for corner in recursions.iter().flat_map(|recursion| &recursion.corners) {
        recursive[corner.production.index()] = true;
        let skipped = cfg.body(corner.production)[..corner.position].iter().filter_map(|symbol| symbol.rule());
        for rule in skipped {
            hides_recursion[rule.index()] = true;
        }
    }
    let mut finder = ConflictFinder {
        cfg,
        sets,
        first: TokenSet::new(cfg.token_count()),
        seen: TokenSet::new(cfg.token_count()),
        owners: vec![None; cfg.token_count()],
        conflicts: Vec::new(),
    };
    let mut alternatives = Vec::new();
    for rule in cfg.rules().filter(|&rule| cfg.alternatives(rule).len() > 1) {
        alternatives.clear();
        alternatives.extend(cfg.alternatives(rule).filter(|production| !recursive[production.index()]));
        if finder.has_clash(rule, &alternatives) {
            let settled = resolver.settle(rule, &alternatives);
            finder.report(rule, &alternatives, &settled, hides_recursion[rule.index()]);
        }
    }
    finder.conflicts
}

struct ConflictFinder<'a> {
    cfg: &'a Cfg,
    sets: &'a Sets,
    first: TokenSet,
    seen: TokenSet,
    /// For the current rule, the first alternative that starts with each token, and whether a second does.
    owners: Vec<Option<(ProductionId, bool)>>,
    conflicts: Vec<Conflict>,
}

impl ConflictFinder<'_> {
    /// A quick test on bit sets, which clears nearly every rule.
    fn has_clash(&mut self, rule: RuleId, alternatives: &[ProductionId]) -> bool {
        self.seen.clear();
        for &production in alternatives {
            let body = self.cfg.body(production);
            if let Some(&Symbol::Token(token)) = body.first() {
                if self.seen.view().contains(token) {
                    return true;
                }
                self.seen.insert(token);
                continue;
            }
            self.first.clear();
            self.sets.add_first(body, &mut self.first);
            if self.sets.can_vanish(body) {
                self.first.add(self.sets.follow(rule));
            }
            if self.first.view().meets(self.seen.view()) {
                return true;
            }
            self.seen.add(self.first.view());
        }
        false
    }

    fn report(&mut self, rule: RuleId, alternatives: &[ProductionId], settled: &TokenSet, hides_recursion: bool) {
        let (cfg, sets) = (self.cfg, self.sets);
        let is_open = |token: &TokenId| !settled.view().contains(*token);
        let mut clashes = Clashes::default();
        let mut starts = Vec::new();
        for &production in alternatives {
            starts.clear();
            match cfg.body(production) {
                [Symbol::Token(token), ..] => starts.push(*token),
                body => starts.extend(sets.first_of(cfg, body).view().iter()),
            }
            for &token in starts.iter().filter(|token| is_open(token)) {
                match &mut self.owners[token.index()] {
                    Some((owner, contested)) => {
                        clashes.add(ConflictKind::FirstFirst, *owner, production, (!*contested).then_some(token));
                        *contested = true;
                    }
                    free => *free = Some((production, false)),
                }
            }
        }
        let nullable: Vec<ProductionId> =
            alternatives.iter().copied().filter(|&p| sets.can_vanish(cfg.body(p))).collect();
        let following: Vec<TokenId> =
            if nullable.is_empty() { Vec::new() } else { sets.follow(rule).iter().filter(is_open).collect() };
        if nullable.len() > 1 && !following.is_empty() {
            let (kind, production) = (ConflictKind::BothNullable, nullable[0]);
            let conflict = Conflict { kind, production, rivals: nullable[1..].to_vec(), tokens: following.clone() };
            clashes.0.insert((production, kind), conflict);
        }
        for token in following {
            if let Some((owner, _)) = self.owners[token.index()]
                && !hides_recursion
                && nullable.binary_search(&owner).is_err()
                && !sets.starts_with(cfg.body(nullable[0]), token)
            {
                clashes.add(ConflictKind::FirstFollow, owner, nullable[0], Some(token));
            }
        }
        for token in sets.first(rule).iter() {
            self.owners[token.index()] = None;
        }
        self.conflicts.extend(clashes.finish());
    }
}

#[derive(Default)]
struct Clashes(std::collections::BTreeMap<(ProductionId, ConflictKind), Conflict>);

impl Clashes {
    fn add(&mut self, kind: ConflictKind, production: ProductionId, rival: ProductionId, token: Option<TokenId>) {
        let fresh = || Conflict { kind, production, rivals: Vec::new(), tokens: Vec::new() };
        let conflict = self.0.entry((production, kind)).or_insert_with(fresh);
        if conflict.rivals.last() != Some(&rival) {
            conflict.rivals.push(rival);
        }
        conflict.tokens.extend(token);
    }

    fn finish(self) -> impl Iterator<Item = Conflict> {
        self.0.into_values().map(|mut conflict| {
            conflict.tokens.sort_unstable_by_key(|&token| (token == END, token));
            conflict
        })
    }
}

/// The production that the predictive parser takes in a cell: the only one, or the only preferred one.
pub fn winner(cfg: &Cfg, cell: &[ProductionId]) -> Option<ProductionId> {
    match *cell {
        [only] => Some(only),
        _ => sole_preferred(cell, |production| cfg.is_preferred(production)),
    }
}
