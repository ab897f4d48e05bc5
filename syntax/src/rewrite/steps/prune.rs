//! Removes what adds nothing to the language: repeated alternatives, and unproductive or unreachable rules.
//!
//! ```text
//! S -> a | L | a      S -> a
//! L -> L x
//! ```

use crate::grammar::RuleId;
use crate::parse::Repeat;
use crate::rewrite::draft::Draft;
use crate::rewrite::facts::Facts;
use crate::rewrite::terms::{Choice, Sequence, Term, change_choices, distinct};

pub fn repeated_alternatives(draft: &Draft, rule: RuleId) -> Option<Draft> {
    let mut body = draft.body(rule).clone();
    change_choices(&mut body, &mut |choice| *choice = distinct(std::mem::take(choice)));
    (body != *draft.body(rule)).then(|| {
        let mut draft = draft.clone();
        draft.set(rule, body);
        draft
    })
}

/// With the start symbol unproductive, nothing would be left.
pub fn is_removable(facts: &Facts, rule: RuleId) -> bool {
    let sets = &facts.analysis.sets;
    !sets.is_reachable(rule) || (!sets.is_productive(rule) && sets.is_productive(facts.draft.start))
}

/// An unreachable rule goes with the rules that use it. For an unproductive one, all unproductive rules go, with
/// the alternatives that use them.
pub fn useless_rule(facts: &Facts, rule: RuleId) -> Draft {
    let (mut draft, sets) = (facts.draft.clone(), &facts.analysis.sets);
    if sets.is_reachable(rule) {
        for other in facts.draft.rules() {
            let body = productive(facts.draft.body(other), &|used| sets.is_productive(used));
            draft.set(other, body);
        }
        return draft;
    }
    let mut removed = indexmap::IndexSet::<RuleId>::from([rule]);
    let mut index = 0;
    while let Some(&rule) = removed.get_index(index) {
        removed.extend(sets.users.of(rule.index()).iter().map(|&production| facts.owner(facts.cfg.head(production))));
        draft.remove(rule);
        index += 1;
    }
    draft
}

fn productive(choice: &Choice, is_productive: &impl Fn(RuleId) -> bool) -> Choice {
    let term = |term: &Term| match term {
        Term::Rule(rule) if !is_productive(*rule) => None,
        Term::Group(repeat, inner) => match productive(inner, is_productive) {
            inner if !inner.is_empty() => Some(Some(Term::Group(*repeat, inner))),
            _ => matches!(repeat, Repeat::Optional | Repeat::Any).then_some(None),
        },
        _ => Some(Some(term.clone())),
    };
    let sequence = |sequence: &Sequence| {
        Some(sequence.iter().map(term).collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
    };
    choice.iter().filter_map(sequence).collect()
}
