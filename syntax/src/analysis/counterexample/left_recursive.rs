//! Looks for an ambiguity in left-recursive rules that no precedence settles. It matters under `%adaptive`, where such
//! rules are parsed as they are written.
//!
//! An alternative that ends with its own rule and one that begins with it always compete: with `e → - e | e ! | n`,
//! the input `- n !` has two trees. Those pairs are read off the rules. Any other ambiguity is searched for as if the
//! left-recursive alternative were in a conflict with the others.

use super::product::Product;
use super::{AMBIGUITY_STEPS, Explainer, ambiguity};
use crate::analysis::{Ambiguity, Conflict, ConflictKind, Derivation, Fork, LeftRecursion, Node};
use crate::grammar::{Cfg, Grammar, ProductionId, Symbol};
use crate::limits::{Budget, DERIVATION_STEPS};

impl Explainer<'_> {
    pub(in crate::analysis) fn undeclared_ambiguity(
        &mut self,
        grammar: &Grammar,
        recursion: &LeftRecursion,
        budget: &mut Budget,
    ) -> Option<Ambiguity> {
        let cfg = grammar.cfg();
        for &rule in &recursion.rules {
            budget.spend(1).ok()?;
            let useful = || cfg.alternatives(rule).filter(|&production| self.examples.is_useful(production));
            let before = || useful().filter(|&production| opens_right(cfg, production));
            let after = || useful().filter(|&production| opens_left(cfg, production));
            let is_unranked = |&production: &ProductionId| !self.is_ranked(grammar, production);
            let pair = match after().find(is_unranked) {
                Some(second) if opens_right(cfg, second) => Some((second, second)),
                Some(second) => before().next().zip(Some(second)),
                None => before().find(is_unranked).zip(after().next()),
            };
            if let Some((first, second)) = pair {
                let found = self.two_groupings(first, second);
                _ = budget.spend(found.as_ref().map_or(DERIVATION_STEPS, |found| found.derivations[0].0.len()));
                return found;
            }
        }
        budget.share(AMBIGUITY_STEPS, |budget| {
            recursion.corners.iter().enumerate().find_map(|(index, corner)| {
                let share = budget.left() / (recursion.corners.len() - index);
                budget.share(share, |budget| self.search_beside(corner.production, budget))
            })
        })
    }

    /// Whether an operator has `%prec` or `%prefer`, or its tokens have a level.
    fn is_ranked(&self, grammar: &Grammar, production: ProductionId) -> bool {
        let (cfg, body) = (grammar.cfg(), grammar.cfg().body(production));
        let operator =
            &body[usize::from(opens_left(cfg, production))..body.len() - usize::from(opens_right(cfg, production))];
        let last_token = operator.iter().rev().find_map(|&symbol| match symbol {
            Symbol::Token(token) => Some(token),
            Symbol::Rule(_) => None,
        });
        let has_level = |token| grammar.token_level(token).is_some();
        let goes_by_first =
            (opens_left(cfg, production) || operator.len() == 1) && !self.stacks.sets.can_vanish(operator);
        cfg.is_preferred(production)
            || grammar.prec_level(production).is_some()
            || last_token.is_some_and(has_level)
            || (goes_by_first && self.stacks.sets.first_of(cfg, operator).view().iter().all(has_level))
    }

    /// The shortest string in which the last operand of `first` can also be the first operand of `second`.
    fn two_groupings(&self, first: ProductionId, second: ProductionId) -> Option<Ambiguity> {
        let (cfg, shortest) = (self.stacks.cfg, &self.examples.shortest);
        let (rule, before, after) = (cfg.head(first), cfg.body(first), cfg.body(second));
        let mut to_the_left = vec![second, first];
        shortest.derive(cfg, &[before, &after[1..]].concat(), &mut to_the_left).ok()?;
        let mut to_the_right = vec![first];
        shortest.derive(cfg, &before[..before.len() - 1], &mut to_the_right).ok()?;
        to_the_right.push(second);
        shortest.derive(cfg, after, &mut to_the_right).ok()?;
        let inner = [Derivation(to_the_left), Derivation(to_the_right)];
        let strings = inner.each_ref().map(|tree| tree.sentence(cfg));
        let fork = Fork { rule, before: Vec::new(), after: Vec::new(), alternatives: [second, first], strings };
        Ambiguity::new(&self.examples, fork, inner)
    }

    /// An ambiguity between a left-recursive alternative and another, in which no operators compete.
    fn search_beside(&mut self, production: ProductionId, budget: &mut Budget) -> Option<Ambiguity> {
        let (cfg, rule) = (self.stacks.cfg, self.stacks.cfg.head(production));
        budget.spend(cfg.alternatives(rule).len()).ok()?;
        let rivals: Vec<ProductionId> = cfg.alternatives(rule).filter(|&other| other != production).collect();
        let likeliest = [production, *rivals.first()?];
        let tokens = self.stacks.sets.predict(cfg, production);
        let conflict = Conflict { kind: ConflictKind::FirstFirst, production, rivals, tokens };
        self.stacks.trim();
        let mut product = Product::new(&mut self.stacks, &mut self.examples, &conflict);
        let is_wanted = |found: &Ambiguity| {
            !found.is_settled_by_preference(cfg) && !found.trees.iter().any(|tree| has_competing_operators(cfg, tree))
        };
        ambiguity::search(&mut product, likeliest, self.named_rules, is_wanted, budget).ok()?
    }
}

fn opens_left(cfg: &Cfg, production: ProductionId) -> bool {
    matches!(cfg.body(production), [first, _, ..] if *first == Symbol::Rule(cfg.head(production)))
}

fn opens_right(cfg: &Cfg, production: ProductionId) -> bool {
    matches!(cfg.body(production), [_, .., last] if *last == Symbol::Rule(cfg.head(production)))
}

/// Whether the operand on an operator's open side is another operator, which is open towards the same operand.
fn has_competing_operators(cfg: &Cfg, tree: &[Node]) -> bool {
    // For each depth, the latest node's production, and how many of its children have been met.
    let mut parents: Vec<(Option<ProductionId>, usize)> = Vec::new();
    for node in tree {
        parents.truncate(node.depth);
        if let Some((Some(parent), children)) = parents.last_mut() {
            *children += 1;
            let is_left_operand = *children == 1 && opens_left(cfg, *parent);
            let is_right_operand = *children == cfg.body(*parent).len() && opens_right(cfg, *parent);
            let competes =
                |child| (is_left_operand && opens_right(cfg, child)) || (is_right_operand && opens_left(cfg, child));
            if node.production.is_some_and(competes) {
                return true;
            }
        }
        parents.push((node.production, 0));
    }
    false
}
