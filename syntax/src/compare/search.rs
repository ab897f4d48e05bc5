//! Looks for a sentence that only one grammar has: it derives sentences from each, and parses them with the other.
//!
//! Going by length alone never gets to the deep rules of a real language. So after the shortest sentences come one
//! through each production, one through each production inside each that can hold it, and random variations of those.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::side::Side;
use super::{Difference, Which};
use crate::analysis::place::Place;
use crate::grammar::{END, ProductionId, RuleId, Symbol, TokenId};
use crate::limits::{Budget, DERIVATION_STEPS, Exhausted};
use crate::run::{Recognizer, parse_generally, shortest_sentences};

/// The shortest sentences that are tried from each side, and the steps for listing them.
const SHORTEST_SENTENCES: usize = 200;
const LISTING_STEPS: usize = 200_000;

/// The random sentences that are tried, and the most choices in one that are not the shortest.
const RANDOM_SENTENCES: usize = 4_000;
const RANDOM_CHOICES: usize = 24;

/// The steps for confirming a difference with the grammar that has it.
const CONFIRMING_STEPS: usize = 5_000_000;

pub(super) struct Search<'a> {
    directions: [Direction<'a>; 2],
    shortest: Option<Witness>,
}

/// Tests the sentences of one side against the other.
struct Direction<'a> {
    side: &'a Side<'a>,
    other: Recognizer<'a>,
    other_tokens: Vec<Option<TokenId>>,
    tried: FxHashSet<Vec<TokenId>>,
    /// For each production, whether the other side has nothing that is written like it.
    is_novel: Vec<bool>,
    /// For each production, whether it is in a sentence that the other side accepts.
    is_cleared: Vec<bool>,
}

/// A sentence that only the side of this direction has.
struct Witness {
    direction: usize,
    sentence: Vec<TokenId>,
    /// The productions of its tree, in preorder, and the one that it was derived for.
    tree: Vec<ProductionId>,
    target: Option<ProductionId>,
}

/// What a sentence is to go through: a production, perhaps at a given place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Target {
    direction: usize,
    parent: Option<Place>,
    production: ProductionId,
}

impl<'a> Search<'a> {
    pub fn new(reference: &'a Side, file: &'a Side) -> Search<'a> {
        Search { directions: [Direction::new(reference, file), Direction::new(file, reference)], shortest: None }
    }

    pub fn sentences_tried(&self) -> usize {
        self.directions.iter().map(|direction| direction.tried.len()).sum()
    }

    /// The shortest that was found. It is blamed on the outermost production that no accepted sentence has, or else on
    /// one that makes it longer than it need be. Those that the other side lacks come first.
    pub fn difference(&self) -> Option<Difference> {
        let Witness { direction, sentence, tree, target } = self.shortest.as_ref()?;
        let Direction { side, is_cleared, is_novel, .. } = &self.directions[*direction];
        let through = tree.iter().copied().min_by_key(|&production| {
            let is_shortest = side.shortest.production(side.cfg.head(production)) == Some(production);
            let (is_cleared, is_shared) = (is_cleared[production.index()], !is_novel[production.index()]);
            (is_cleared, is_shared, is_cleared && is_shortest, is_cleared && Some(production) != *target)
        })?;
        let only_in = [Which::Reference, Which::File][*direction];
        Some(Difference { only_in, sentence: sentence.clone(), through })
    }

    /// Tries the shortest sentences, and one through each production.
    pub fn try_productions(&mut self, budget: &mut Budget) -> Result<(), Exhausted> {
        let mut targets = self.productions();
        targets.sort_by_key(|target| !self.directions[target.direction].is_novel[target.production.index()]);
        // All are tried even after a difference, as those that pass tell where its cause is not.
        for target in targets {
            self.try_target(target, usize::MAX, |_, _| None, budget)?;
        }
        for direction in 0..2 {
            let Side { cfg, sets, .. } = self.directions[direction].side;
            let list = |budget: &mut Budget| shortest_sentences(cfg, sets, cfg.start(), SHORTEST_SENTENCES, budget);
            for sentence in budget.share(LISTING_STEPS, list).map_or(Vec::new(), |listed| listed.found) {
                if sentence.len() < self.length_to_beat() {
                    self.try_sentence(direction, sentence, &[], None, budget)?;
                }
            }
        }
        Ok(())
    }

    /// Tries each production at each place where its rule is used, beginning with those that the other side lacks.
    pub fn try_pairs(&mut self, budget: &mut Budget) -> Result<(), Exhausted> {
        let mut pairs = Vec::new();
        for Target { direction, production: outer, .. } in self.productions() {
            let Direction { side, is_novel, .. } = &self.directions[direction];
            for (position, symbol) in side.cfg.body(outer).iter().enumerate() {
                for &production in symbol.rule().map_or(&[][..], |rule| side.alternatives(rule)) {
                    budget.spend(4)?;
                    let is_shared = !is_novel[outer.index()] && !is_novel[production.index()];
                    pairs
                        .push((is_shared, Target { direction, parent: Some(Place::new(outer, position)), production }));
                }
            }
        }
        pairs.sort_unstable();
        for (_, target) in pairs {
            self.try_target(target, self.length_to_beat(), |_, _| None, budget)?;
        }
        Ok(())
    }

    /// Tries sentences in which the rules in and near a production take random alternatives. The seed is fixed.
    pub fn try_random(&mut self, budget: &mut Budget) -> Result<(), Exhausted> {
        let (all, mut rng) = (self.productions(), fastrand::Rng::with_seed(0));
        let is_novel = |target: &Target| self.directions[target.direction].is_novel[target.production.index()];
        let novel: Vec<Target> = all.iter().copied().filter(is_novel).collect();
        for _ in 0..RANDOM_SENTENCES {
            let pool = if novel.is_empty() || rng.u8(..4) == 0 { &all } else { &novel };
            let Some(&target) = rng.choice(pool) else { break };
            let side = self.directions[target.direction].side;
            let (mut choices, reach, odds) = (rng.usize(1..=RANDOM_CHOICES), rng.usize(..6), rng.u8(1..=3));
            let pick = |rule, distance| {
                if choices == 0 || distance > reach || rng.u8(..odds) > 0 {
                    return None;
                }
                let production = *rng.choice(side.alternatives(rule))?;
                choices -= usize::from(Some(production) != side.shortest.production(rule));
                Some(production)
            };
            self.try_target(target, self.length_to_beat(), pick, budget)?;
        }
        Ok(())
    }

    fn productions(&self) -> Vec<Target> {
        let mut targets = Vec::new();
        for (direction, Direction { side, .. }) in self.directions.iter().enumerate() {
            targets.extend(side.useful.iter().map(|&production| Target { direction, parent: None, production }));
        }
        targets
    }

    fn length_to_beat(&self) -> usize {
        self.shortest.as_ref().map_or(usize::MAX, |witness| witness.sentence.len())
    }

    /// Tries the target's sentence if it is shorter than `bound`.
    fn try_target(
        &mut self,
        target: Target,
        bound: usize,
        pick: impl FnMut(RuleId, usize) -> Option<ProductionId>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        match derive(self.directions[target.direction].side, target, pick, budget)? {
            Some((sentence, tree)) if sentence.len() < bound => {
                self.try_sentence(target.direction, sentence, &tree, Some(target.production), budget)
            }
            _ => Ok(()),
        }
    }

    fn try_sentence(
        &mut self,
        direction: usize,
        sentence: Vec<TokenId>,
        tree: &[ProductionId],
        target: Option<ProductionId>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let is_shortest = sentence.len() < self.length_to_beat();
        let Direction { side, other, other_tokens, tried, is_cleared, .. } = &mut self.directions[direction];
        if tried.contains(&sentence) {
            return Ok(());
        }
        let input: Vec<Option<TokenId>> = sentence.iter().map(|token| other_tokens[token.index()]).collect();
        if other.accepts(&input, budget)? {
            for production in tree {
                is_cleared[production.index()] = true;
            }
        } else if is_shortest {
            // A `$` in the middle of a derivation makes it no sentence, so the grammar's own parser has the last word.
            let input: Vec<Option<TokenId>> = sentence.iter().copied().map(Some).collect();
            let confirm = |budget: &mut Budget| parse_generally(side.cfg, &side.sets, &input, budget);
            if let Ok(Ok(parse)) = budget.share(CONFIRMING_STEPS, confirm) {
                let tree = if tree.is_empty() { parse.tree.0 } else { tree.to_vec() };
                self.shortest = Some(Witness { direction, sentence: sentence.clone(), tree, target });
            }
        }
        tried.insert(sentence);
        Ok(())
    }
}

impl<'a> Direction<'a> {
    fn new(side: &'a Side, other: &'a Side) -> Direction<'a> {
        let known: FxHashSet<u64> = other.useful.iter().map(|&production| wording(other, production)).collect();
        Direction {
            side,
            other: Recognizer::new(other.cfg, &other.sets),
            other_tokens: side.tokens_in(other),
            tried: FxHashSet::default(),
            is_novel: side.cfg.productions().map(|production| !known.contains(&wording(side, production))).collect(),
            is_cleared: vec![false; side.cfg.productions().len()],
        }
    }
}

/// A hash of how a production is written, in which all of a rule's groups look alike.
fn wording(side: &Side, production: ProductionId) -> u64 {
    let word = |&symbol: &Symbol| match symbol {
        Symbol::Token(token) => FxBuildHasher.hash_one(side.texts[token.index()]),
        Symbol::Rule(rule) => {
            FxBuildHasher.hash_one((side.grammar.rule_name(rule), side.grammar.helper(rule).is_some()))
        }
    };
    let head = Symbol::Rule(side.cfg.head(production));
    FxBuildHasher.hash_one(Vec::from_iter([head].iter().chain(side.cfg.body(production)).map(word)))
}

/// A sentence and its productions, or none if it is too long.
type Derived = Option<(Vec<TokenId>, Vec<ProductionId>)>;

/// Derives the target in its shortest surroundings. Every other rule takes its shortest alternative, unless `pick`
/// gives another. `pick` is told how many productions above the target the rule branches off.
fn derive(
    side: &Side,
    target: Target,
    mut pick: impl FnMut(RuleId, usize) -> Option<ProductionId>,
    budget: &mut Budget,
) -> Result<Derived, Exhausted> {
    let cfg = side.cfg;
    let above = |rule: RuleId| side.embeddings[rule.index()]?.parent;
    let nearest = target.parent.or_else(|| above(cfg.head(target.production)));
    let spine: Vec<Place> = std::iter::successors(nearest, |place| above(place.head(cfg))).collect();
    budget.spend(spine.len())?;
    let (mut sentence, mut tree) = (Vec::new(), Vec::new());
    // Each symbol comes with its distance from the target, and whether it holds the target.
    let mut stack = vec![(Symbol::Rule(cfg.start()), spine.len(), true)];
    while let Some((symbol, distance, holds_target)) = stack.pop() {
        budget.spend(1)?;
        let rule = match symbol {
            Symbol::Rule(rule) => rule,
            Symbol::Token(END) => continue,
            Symbol::Token(token) => {
                sentence.push(token);
                continue;
            }
        };
        let place = distance.checked_sub(1).filter(|_| holds_target).map(|nearer| spine[nearer]);
        let production = match place {
            Some(place) => Some(place.production),
            None if holds_target => Some(target.production),
            None => pick(rule, distance).or(side.shortest.production(rule)),
        };
        let Some(production) = production.filter(|_| tree.len() < DERIVATION_STEPS) else { return Ok(None) };
        tree.push(production);
        for (position, &child) in cfg.body(production).iter().enumerate().rev() {
            let leads_on = place.is_some_and(|place| place.position as usize == position);
            stack.push((child, distance - usize::from(leads_on), leads_on));
        }
    }
    Ok(Some((sentence, tree)))
}
