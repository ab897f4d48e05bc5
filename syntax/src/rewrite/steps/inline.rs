//! Substitutes a rule's alternatives for its name.
//!
//! ```text
//! S -> x | T z        S -> x | x y z | w z
//! T -> x y | w
//! ```

use crate::grammar::RuleId;
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{Term, occurrences, substitute, uses};

/// The alternatives that one alternative may turn into.
const VARIANTS: usize = 256;

/// A recursive rule can be inlined into another, but not everywhere, as it would not go away.
pub fn applies(draft: &Draft, rule: RuleId, into: Option<RuleId>) -> bool {
    let can_copy = !draft.is_broken(rule)
        && !draft.body(rule).iter().flatten().any(Term::is_end_mark)
        && occurrences(draft.body(rule), &Term::Prefer) == 0;
    can_copy && into.map_or_else(|| !uses(draft.body(rule), rule), |into| into != rule)
}

pub fn apply(draft: &Draft, rule: RuleId, into: Option<RuleId>) -> Option<Draft> {
    let mut result = draft.clone();
    for user in draft.rules().filter(|&user| into.is_none_or(|into| into == user) && uses(draft.body(user), rule)) {
        result.set(
            user,
            substitute(draft.body(user), rule, draft.body(rule), draft.ebnf, VARIANTS.max(draft.body(rule).len()))?,
        );
    }
    Some(result)
}
