//! Removes a repetition or an option that another one makes needless: `X* X* = X*`, `X? X* = X*` and `(X+)* = X*`,
//! also where they are rules, or lie at the end of one.
//!
//! ```text
//! Page  -> Words Words end        Page  -> Words end
//! Words -> word Words | ε         Words -> word Words | ε
//! ```
//!
//! These are not matched as patterns. Each part that could cause the conflict is weakened, and `shrink` proves the result.

use crate::analysis::Tokens;
use crate::grammar::RuleId;
use crate::limits::Budget;
use crate::parse::Repeat;
use crate::rewrite::draft::Draft;
use crate::rewrite::facts::Facts;
use crate::rewrite::shrink::shrink;
use crate::rewrite::terms::{Path, Sequence, Term, group, size, visit_choices};

/// Each try takes an analysis.
const MOST_TRIES: usize = 12;

/// A term, and the weaker ones that are to take its place.
struct Weakening {
    path: Path,
    alternative: usize,
    position: usize,
    terms: Sequence,
}

/// Weakens one part of the rule that can start with one of `tokens`.
pub fn apply(facts: &Facts, rule: RuleId, tokens: Tokens, budget: &mut Budget) -> Option<Draft> {
    let body = facts.draft.body(rule);
    budget.spend(facts.term_cost() * size(body)).ok()?;
    let mut weakenings = Vec::new();
    visit_choices(body, &mut Path::new(), &mut |choice, path| {
        for (alternative, sequence) in choice.iter().enumerate() {
            for (position, term) in sequence.iter().enumerate() {
                let weaker = weaker_forms(facts, term, tokens).into_iter();
                weakenings.extend(weaker.map(|terms| Weakening { path: path.clone(), alternative, position, terms }));
            }
        }
    });
    // Inner and later parts first, and dropping before weakening: `(X+)*` is to be `X*`, and not `(X+)?`.
    weakenings.reverse();
    weakenings.sort_by_key(|weakening| !weakening.terms.is_empty());
    weakenings.into_iter().take(MOST_TRIES).find_map(|Weakening { path, alternative, position, terms }| {
        shrink(facts, rule, &path, |choice| _ = choice[alternative].splice(position..=position, terms), budget)
    })
}

/// Nothing for what can vanish, `X?` for `X*`, and `X` for `X+`.
fn weaker_forms(facts: &Facts, term: &Term, tokens: Tokens) -> Vec<Sequence> {
    let alone = std::slice::from_ref(term);
    if !facts.first(alone).view().meets(tokens) {
        return Vec::new();
    }
    let single_round = match term {
        Term::Group(Repeat::Any, rounds) => Some(vec![Term::Group(Repeat::Optional, rounds.clone())]),
        Term::Group(Repeat::AtLeastOnce, rounds) => Some(group(rounds.clone())),
        _ => None,
    };
    facts.is_nullable(alone).then(Sequence::new).into_iter().chain(single_round).collect()
}
