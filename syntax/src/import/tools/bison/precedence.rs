//! Keeps Bison's groupings where a declaration is missing.
//!
//! Bison settles a conflict by precedence only if both the token and the rule's last terminal have a level, and
//! otherwise it shifts. An `.ll1` grammar falls back on another level of the same alternative. Where the two would
//! differ, the shift is declared:
//!
//! ```text
//! %left '+' '?'                          %right SHIFT
//! e : e '+' e                            %left '+' '?'
//!   | e '?' e ':' e                      %right '['
//!   | e '[' e ']' %prec '+' ;            e ::= e '+' e | e '?' e ':' e %prec SHIFT | e '[' e ']' %prec '+'
//! ```

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::ir::analysis::RuleAnalysis;
use crate::import::ir::model::{Alternative, Item, Level, Model, Rule, Term, fresh_name};
use crate::import::ir::precedence::{Fixity, Operator, operators_of};
use crate::parse::Associativity;

/// With `%no-default-prec`, `has_default` is false, and only `%prec` gives a rule a level.
pub fn keep_default_shifts(model: &mut Model, has_default: bool) {
    model.items.retain(|item| !matches!(item, Item::Precedence(level) if level.terminals.is_empty()));
    let ranked: FxHashSet<Term> = model.levels().flat_map(|level| level.terminals.clone()).collect();
    let rules: Vec<Rule> = model.rules().cloned().collect();
    let analysis = RuleAnalysis::new(rules.iter());
    let has_level_in_bison = |alternative: &Alternative| {
        let last_terminal = alternative.terms.iter().rfind(|term| !analysis.is_rule(term));
        match &alternative.precedence {
            Some(named) => ranked.contains(named),
            None => has_default && last_terminal.is_some_and(|terminal| ranked.contains(terminal)),
        }
    };
    let operators: Vec<Vec<Operator>> = rules.iter().map(|rule| operators_of(rule, &analysis)).collect();

    // Giving one token a level can give another alternative one, so this runs to a fixed point.
    let mut always_shifted: IndexSet<&Term> = IndexSet::new();
    let mut never_reduced: FxHashSet<(usize, usize)> = FxHashSet::default();
    loop {
        let count = always_shifted.len();
        for (at, rule) in rules.iter().enumerate() {
            for operator in &operators[at] {
                let alternative = &rule.alternatives[operator.index];
                let is_ranked = |term: &Term| ranked.contains(term) || always_shifted.contains(term);
                let has_level_here = alternative.terms.iter().chain(&alternative.precedence).any(is_ranked)
                    || operator.first_tokens.iter().any(|token| is_ranked(token));
                if has_level_here && operator.fixity != Fixity::Postfix && !has_level_in_bison(alternative) {
                    never_reduced.insert((at, operator.index));
                }
                if has_level_here && operator.fixity != Fixity::Prefix {
                    let tokens = operator.first_tokens.iter().copied();
                    always_shifted.extend(tokens.filter(|token| **token != Term::End && !ranked.contains(token)));
                }
            }
        }
        if always_shifted.len() == count {
            break;
        }
    }

    // Without `%prec`, `fix` takes the level of `-` for that of subtraction alone. Bison gives it to negation too.
    let mut shared_signs: FxHashMap<(usize, usize), Term> = FxHashMap::default();
    for (at, operators) in operators.iter().enumerate() {
        let is_infix =
            |sign: &Term| operators.iter().any(|it| it.fixity == Fixity::Infix && it.first_tokens.contains(sign));
        for operator in operators.iter().filter(|operator| operator.fixity == Fixity::Prefix) {
            if let [sign] = operator.middle
                && ranked.contains(sign)
                && is_infix(sign)
            {
                shared_signs.insert((at, operator.index), sign.clone());
            }
        }
    }

    let shift = Term::Name(fresh_name("SHIFT", &mut model.taken_names()));
    for (at, rule) in model.rules_mut().enumerate() {
        for (index, alternative) in rule.alternatives.iter_mut().enumerate() {
            alternative.precedence.take_if(|named| !ranked.contains(named));
            if never_reduced.contains(&(at, index)) {
                alternative.precedence = Some(shift.clone());
            } else if alternative.precedence.is_none() {
                alternative.precedence = shared_signs.remove(&(at, index));
            }
        }
    }
    let level = |terminals, comment: &str| {
        Item::Precedence(Level { associativity: Associativity::Right, terminals, beside: Some(comment.to_owned()) })
    };
    let is_level = |item: &Item| matches!(item, Item::Precedence(_));
    if !always_shifted.is_empty()
        && let Some(last) = model.items.iter().rposition(is_level)
    {
        let tokens = always_shifted.into_iter().cloned().collect();
        model.items.insert(last + 1, level(tokens, "tokens with no level in Bison, which always shifts them"));
    }
    if !never_reduced.is_empty()
        && let Some(first) = model.items.iter().position(is_level)
    {
        model.items.insert(first, level(vec![shift], "for rules with no level in Bison, after which it always shifts"));
    }
}
