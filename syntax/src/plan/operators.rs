//! The binding powers of a rule's operators: its alternatives that start or end with the rule itself.
//!
//! Declared levels mean what they do in Bison. An operator is taken by the level of its first token, and its right
//! operand ends by the level of `%prec` or of its last token. One without a level takes all that it can. A rule with no
//! declared level at all is ranked as in ANTLR: earlier alternatives bind tighter, and all group to the left.
//!
//! Powers only choose among trees. Whatever an operand may not take, a loop further out may, so no sentence is lost,
//! except to `%nonassoc`.

use std::collections::BTreeMap;

use super::Power;
use super::functions::{Alternative, Builder};
use crate::analysis::TokenSet;
use crate::grammar::{RuleId, Symbol, TokenId};
use crate::parse::Associativity;

/// An alternative with its powers, which count the rule's levels from 1, the loosest.
pub(super) struct Ranked<'a> {
    pub alternative: Alternative<'a>,
    /// None unless it starts with the rule and competes for that operand.
    pub power: Option<Power>,
    /// The tightest operator that may come after it.
    pub ceiling: Power,
}

pub(super) struct Ranking<'a> {
    pub alternatives: Vec<Ranked<'a>>,
    pub tightest: Power,
    pub has_nonassoc: bool,
}

/// The levels that an operator has on its left and on its right. They index `%left` lines, or rank the alternatives.
#[derive(Clone, Copy, Default)]
struct Levels {
    left: Option<usize>,
    right: Option<(usize, Associativity)>,
}

pub(super) fn rank<'a>(builder: &Builder<'a>, rule: RuleId, alternatives: Vec<Alternative<'a>>) -> Ranking<'a> {
    let opens_left = |it: &Alternative| it.symbols.first() == Some(&Symbol::Rule(rule));
    let opens_right = |it: &Alternative| it.symbols.len() > 1 && it.symbols.last() == Some(&Symbol::Rule(rule));
    let mut leveled: Vec<(Alternative, Levels)> = Vec::new();
    for alternative in alternatives {
        match (opens_left(&alternative), opens_right(&alternative)) {
            (false, false) => leveled.push((alternative, Levels::default())),
            (left, right) => leveled.extend(declared_levels(builder, alternative, left, right)),
        }
    }
    if leveled.iter().all(|(_, levels)| levels.left.is_none() && levels.right.is_none()) {
        let count = leveled.len();
        for (index, (alternative, levels)) in leveled.iter_mut().enumerate() {
            let level = count - index + if alternative.is_preferred { count } else { 0 };
            *levels = Levels { left: Some(level), right: Some((level, Associativity::Left)) };
        }
    }

    let left_level = |levels: &Levels| levels.left.unwrap_or(usize::MAX);
    let mut used: Vec<usize> = leveled.iter().filter(|(it, _)| opens_left(it)).map(|(_, it)| left_level(it)).collect();
    if !leveled.iter().any(|(alternative, _)| opens_right(alternative)) {
        // Postfix operators alone never compete for an operand.
        used.clear();
    }
    used.sort_unstable();
    used.dedup();
    let count_below = |level: usize| used.partition_point(|&other| other < level) as Power;
    let count_up_to = |level: usize| used.partition_point(|&other| other <= level) as Power;
    let tightest = used.len() as Power;
    let mut ranking = Ranking { alternatives: Vec::new(), tightest, has_nonassoc: false };
    for (mut alternative, levels) in leveled {
        // The operand takes all but the `left_over` loosest operators.
        let (left_over, ceiling) = match levels.right {
            _ if !opens_right(&alternative) => (0, tightest),
            None => (0, 0),
            Some((level, Associativity::Left)) => (count_up_to(level), count_up_to(level)),
            Some((level, Associativity::Right)) => (count_below(level), count_below(level)),
            Some((level, _)) => (count_up_to(level), count_below(level)),
        };
        ranking.has_nonassoc |= ceiling < left_over;
        alternative.right_power = if left_over == 0 { 0 } else { left_over + 1 };
        let power = (tightest > 0 && opens_left(&alternative)).then(|| count_up_to(left_level(&levels)));
        ranking.alternatives.push(Ranked { alternative, power, ceiling });
    }
    ranking
}

/// An operator that is a group or a rule, as in `e ('+' | '*') e`, is split into one alternative for each level.
fn declared_levels<'a>(
    builder: &Builder<'a>,
    alternative: Alternative<'a>,
    opens_left: bool,
    opens_right: bool,
) -> Vec<(Alternative<'a>, Levels)> {
    let (grammar, sets) = (builder.grammar, &builder.analysis.sets);
    let operator = &alternative.symbols[usize::from(opens_left)..alternative.symbols.len() - usize::from(opens_right)];
    let token_of = |symbol: &Symbol| if let Symbol::Token(token) = *symbol { Some(token) } else { None };
    // A token on two lines is an infix or postfix operator by the first, and a prefix operator by the last.
    let last_level = |token: TokenId| grammar.precedence().iter().rposition(|level| level.tokens.contains(&token));
    let level_of = |token: TokenId| if opens_left { grammar.token_level(token) } else { last_level(token) };
    let marked = grammar.prec_level(alternative.production);
    let own = marked.or_else(|| level_of(operator.iter().rev().find_map(token_of)?));
    let levels = |first: Option<usize>| {
        // A prefix with several tokens, such as `'if' '(' e ')'`, is not ranked by its first.
        let right = own.or(first.filter(|_| opens_left || operator.len() == 1));
        let right = right.filter(|_| opens_right).map(|level| (level, grammar.precedence()[level].associativity));
        Levels { left: first.or(own).filter(|_| opens_left), right }
    };
    let first_rule = operator.first().and_then(|symbol| symbol.rule());
    let is_left_corner = !opens_left && first_rule.is_some_and(|rule| builder.recursion_of[rule.index()].is_some());
    if first_rule.is_none() || marked.is_some() || is_left_corner || sets.can_vanish(operator) {
        let first = operator.first().and_then(token_of).and_then(level_of);
        return vec![(alternative, levels(first))];
    }
    let mut by_level = BTreeMap::<Option<usize>, Vec<TokenId>>::new();
    for token in sets.first_of(builder.cfg, operator).view().iter() {
        by_level.entry(level_of(token)).or_default().push(token);
    }
    let is_split = by_level.len() > 1;
    let part = |(level, tokens): (Option<usize>, Vec<TokenId>)| {
        let only_on = is_split.then(|| TokenSet::of(builder.cfg.token_count(), &tokens));
        (Alternative { only_on, ..alternative.clone() }, levels(level))
    };
    by_level.into_iter().map(part).collect()
}
