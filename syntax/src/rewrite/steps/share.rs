//! Makes one rule of new rules that are equal, or equal but for their names.
//!
//! ```text
//! S   -> a S' | b S''      S  -> a S' | b S'
//! S'  -> S | ε             S' -> S | ε
//! S'' -> S | ε
//! ```

use rustc_hash::FxHashMap;

use crate::grammar::RuleId;
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{Choice, distinct, rename};

/// For each of `rules`, the first of them that it equals. Rules are equal if those that they use are, so a partition
/// is refined, as for an automaton.
pub fn representatives(draft: &Draft, rules: &[RuleId]) -> FxHashMap<RuleId, RuleId> {
    let mut representatives: FxHashMap<RuleId, RuleId> = rules.iter().map(|&rule| (rule, rules[0])).collect();
    loop {
        let mut classes = FxHashMap::<(RuleId, Choice), RuleId>::default();
        let mut classify = |rule: RuleId| {
            let mut body = draft.body(rule).clone();
            rename(&mut body, &|used| representatives.get(&used).copied().unwrap_or(used));
            body.sort_unstable();
            *classes.entry((representatives[&rule], body)).or_insert(rule)
        };
        let refined: FxHashMap<RuleId, RuleId> = rules.iter().map(|&rule| (rule, classify(rule))).collect();
        if std::mem::replace(&mut representatives, refined) == representatives {
            return representatives;
        }
    }
}

/// Merges the rules that were added since `earlier`. None if no two are equal.
pub fn apply(original: &Draft, earlier: &Draft) -> Option<Draft> {
    let new: Vec<RuleId> = original.rules().filter(|rule| rule.index() >= earlier.id_count()).collect();
    let representatives = representatives(original, &new);
    let representative = |rule: RuleId| representatives.get(&rule).copied().unwrap_or(rule);
    if new.iter().all(|&rule| representative(rule) == rule) {
        return None;
    }
    let mut draft = original.clone();
    for rule in original.changed_since(earlier) {
        let mut body = original.body(rule).clone();
        rename(&mut body, &representative);
        if representative(rule) != rule {
            draft.remove(rule);
        } else if body != *original.body(rule) {
            draft.set(rule, distinct(body));
        }
    }
    Some(draft)
}
