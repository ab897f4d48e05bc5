//! Turns the tables of shortest strings and contexts into whole derivations.

use super::{Context, Example, Examples, NoExample, Sketch, Starts};
use crate::analysis::Derivation;
use crate::analysis::place::Place;
use crate::analysis::shortest::TooLong;
use crate::grammar::{ProductionId, RuleId, Symbol, TokenId};
use crate::limits::{Budget, DERIVATION_STEPS};

impl Examples<'_> {
    /// The places that hold `rule` in a shortest sentence, from the rule up to an entry point.
    pub fn surroundings(&self, rule: RuleId) -> Option<Vec<Place>> {
        let above = |place: &Place| self.anywhere[place.head(self.cfg).index()]?.parent;
        Some(std::iter::successors(self.anywhere[rule.index()]?.parent, above).collect())
    }

    /// Puts a tree of `rule` in a shortest sentence.
    pub fn enclose(&self, rule: RuleId, tree: Derivation) -> Option<Derivation> {
        let (places, mut derivation) = (self.surroundings(rule)?, Vec::new());
        for place in places.iter().rev() {
            derivation.push(place.production);
            self.shortest.derive(self.cfg, place.before(self.cfg), &mut derivation).ok()?;
        }
        derivation.extend(tree.0);
        for place in places {
            self.shortest.derive(self.cfg, place.after(self.cfg), &mut derivation).ok()?;
        }
        Some(Derivation(derivation))
    }

    /// Derives the rule to its shortest string that starts with the first of `tokens` that it can start with.
    pub fn derive_from_any(
        &mut self,
        rule: RuleId,
        tokens: &[TokenId],
        derivation: &mut Vec<ProductionId>,
    ) -> Result<(), NoExample> {
        let first = self.sets.first(rule);
        for &token in tokens.iter().filter(|&&token| first.contains(token)) {
            let starts = self.starts(token, &mut Budget::new(usize::MAX))?;
            if let Some((_, place)) = starts[rule.index()] {
                derivation.push(place.production);
                return Ok(self.derive(place.production, 0, Some(place.position as usize), &starts, derivation)?);
            }
        }
        Ok(self.shortest.derive(self.cfg, &[Symbol::Rule(rule)], derivation)?)
    }

    pub(super) fn write(&self, sketch: &Sketch, starts: &Starts) -> Result<Example, TooLong> {
        if sketch.before.saturating_add(sketch.after) as usize > DERIVATION_STEPS {
            return Err(TooLong);
        }
        // From the conflict's rule up to an entry point.
        let (mut spine, mut contexts, mut rule) = (Vec::new(), &sketch.contexts, self.cfg.head(sketch.alternatives[0]));
        while let Some(Context { parent: Some(place), supplies_token, .. }) = contexts[rule.index()] {
            spine.push((place.production, place.position as usize, supplies_token));
            rule = self.cfg.head(place.production);
            if supplies_token {
                contexts = &self.anywhere;
            }
        }
        let mut shared = Vec::new();
        for &(production, position, _) in spine.iter().rev() {
            shared.push(production);
            self.shortest.derive(self.cfg, &self.cfg.body(production)[..position], &mut shared)?;
        }
        if shared.len() > DERIVATION_STEPS {
            return Err(TooLong);
        }
        let side = |side: usize| {
            let (mut derivation, opening) = (shared.clone(), sketch.openings[side]);
            derivation.push(sketch.alternatives[side]);
            self.derive(sketch.alternatives[side], 0, opening, starts, &mut derivation)?;
            for &(production, position, supplies_token) in &spine {
                let wanted = supplies_token && opening.is_none();
                let opening = self.opening(production, position + 1, sketch.token, starts).filter(|_| wanted);
                self.derive(production, position + 1, opening.map(|opening| opening.1), starts, &mut derivation)?;
            }
            Ok(Derivation(derivation))
        };
        let derivations = [side(0)?, side(1)?];
        let mut prefix = derivations[0].sentence(self.cfg);
        prefix.truncate(sketch.before as usize);
        Ok(Example { prefix, token: sketch.token, alternatives: sketch.alternatives, derivations, fork: shared.len() })
    }

    /// Derives a production's symbols from `from` on: each to its shortest string, but the one at `opening` to the
    /// shortest that starts with the token.
    fn derive(
        &self,
        production: ProductionId,
        from: usize,
        opening: Option<usize>,
        starts: &Starts,
        derivation: &mut Vec<ProductionId>,
    ) -> Result<(), TooLong> {
        let (mut symbols, mut opening, mut rests) =
            (&self.cfg.body(production)[from..], opening.map(|at| at - from), Vec::new());
        while let Some(at) = opening {
            let Some((_, place)) = symbols[at].rule().and_then(|rule| starts[rule.index()]) else { break };
            self.shortest.derive(self.cfg, &symbols[..at], derivation)?;
            rests.push(&symbols[at + 1..]);
            derivation.push(place.production);
            (symbols, opening) = (self.cfg.body(place.production), Some(place.position as usize));
        }
        rests.push(symbols);
        rests.iter().rev().try_for_each(|rest| self.shortest.derive(self.cfg, rest, derivation))?;
        if derivation.len() > DERIVATION_STEPS { Err(TooLong) } else { Ok(()) }
    }
}
