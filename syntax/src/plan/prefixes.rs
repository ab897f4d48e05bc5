//! Left factoring in the plan: alternatives such as `id '=' e` and `id '(' ')'` read their `id` once, and then choose.
//!
//! That must not change which tree wins. So a prefix is shared only if it can end at just one place in any input: it
//! is made of tokens, of rules that never have to guess, and of whatever stands between a pair of brackets.

use rustc_hash::FxHashMap;

use super::functions::Alternative;
use super::{Brackets, Fields};
use crate::analysis::{Analysis, TokenSet};
use crate::grammar::{Cfg, RuleId, Symbol, TokenId};

pub(super) struct Prefixes<'a> {
    cfg: &'a Cfg,
    analysis: &'a Analysis,
    brackets: &'a Brackets,
    fields: &'a Fields,
    /// For each rule, whether it or one that it uses needs more than a token to choose.
    is_uncertain: Vec<bool>,
}

impl<'a> Prefixes<'a> {
    pub fn new(cfg: &'a Cfg, analysis: &'a Analysis, brackets: &'a Brackets, fields: &'a Fields) -> Prefixes<'a> {
        let mut pending: Vec<RuleId> = analysis.conflicts.iter().map(|it| cfg.head(it.production)).collect();
        pending.extend(analysis.recursions.iter().flat_map(|recursion| &recursion.rules));
        pending.extend(analysis.decisions().map(|(rule, ..)| rule));
        let mut is_uncertain = vec![false; cfg.rule_count()];
        while let Some(rule) = pending.pop() {
            if !std::mem::replace(&mut is_uncertain[rule.index()], true) {
                pending.extend(analysis.sets.users.of(rule.index()).iter().map(|&user| cfg.head(user)));
            }
        }
        Prefixes { cfg, analysis, brackets, fields, is_uncertain }
    }

    /// Gathers the alternatives that start alike, each group with the length of its prefix.
    pub fn group<'b>(&self, alternatives: Vec<Alternative<'b>>) -> Vec<(Vec<Alternative<'b>>, usize)> {
        let has_preference = alternatives.iter().any(|alternative| alternative.is_preferred);
        let mut groups: Vec<(Vec<Alternative>, usize)> = Vec::new();
        // For each first symbol its latest group, and for each token the latest group that can start with it.
        let (mut by_symbol, mut by_token) =
            (FxHashMap::<Symbol, usize>::default(), FxHashMap::<TokenId, usize>::default());
        let (mut first, mut last_nullable) = (TokenSet::new(self.cfg.token_count()), None);
        for alternative in alternatives {
            first.clear();
            self.analysis.sets.add_first(alternative.symbols, &mut first);
            let is_nullable = self.analysis.sets.can_vanish(alternative.symbols);
            // To join a group, it moves up past the later ones. So it must not compete with any of them.
            let can_move_to = |&index: &usize| {
                let competes = |token| by_token.get(&token).is_some_and(|&other| other > index);
                index + 1 == groups.len()
                    || !(is_nullable || last_nullable > Some(index) || first.view().iter().any(competes))
            };
            let earlier = alternative.symbols.first().and_then(|symbol| by_symbol.get(symbol).copied());
            let joined = earlier.filter(|_| !has_preference).filter(can_move_to).and_then(|index| {
                let (members, shared) = &groups[index];
                let length = self.shared_length(&members[0], &alternative, *shared);
                (length > 0).then_some((index, length))
            });
            let (index, length) = joined.unwrap_or((groups.len(), alternative.symbols.len()));
            if index == groups.len() {
                groups.push((Vec::new(), length));
            }
            by_symbol.extend(alternative.symbols.first().map(|&symbol| (symbol, index)));
            by_token.extend(first.view().iter().map(|token| (token, index)));
            if is_nullable {
                last_nullable = Some(index);
            }
            groups[index].0.push(alternative);
            groups[index].1 = length;
        }
        groups
    }

    /// The symbols, up to `most`, that the two can read together.
    fn shared_length(&self, one: &Alternative, other: &Alternative, most: usize) -> usize {
        if one.repeats != other.repeats || one.only_on.is_some() || other.only_on.is_some() {
            return 0;
        }
        let label = |it: &Alternative, index: usize| self.fields.at(it.production, it.position + index);
        let is_operand = |it: &Alternative, index: usize| it.right_power > 0 && index + 1 == it.symbols.len();
        // `open` has the closers of the open brackets. Once an uncertain rule is inside one, it has to be closed.
        let (mut length, mut open, mut must_close_to) = (0, Vec::new(), None);
        for (index, (&symbol, &same)) in one.symbols.iter().zip(other.symbols).take(most).enumerate() {
            let differs = symbol != same || label(one, index) != label(other, index);
            if differs || is_operand(one, index) || is_operand(other, index) {
                break;
            }
            match symbol {
                Symbol::Token(token) if open.last() == Some(&token) => _ = open.pop(),
                Symbol::Token(token) => open.extend(self.brackets.balanced_closer_of(token)),
                Symbol::Rule(rule) if !self.is_uncertain[rule.index()] => {}
                Symbol::Rule(_) if open.is_empty() => break,
                Symbol::Rule(_) => must_close_to = Some(must_close_to.unwrap_or(usize::MAX).min(open.len() - 1)),
            }
            if must_close_to.is_none_or(|depth| open.len() <= depth) {
                (length, must_close_to) = (index + 1, None);
            }
        }
        length
    }
}
