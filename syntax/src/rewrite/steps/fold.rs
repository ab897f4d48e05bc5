//! The reverse of inlining: what spells out another rule is replaced by that rule's name.
//!
//! ```text
//! S -> a x y | b      S -> a P | b
//! P -> x y            P -> x y
//! ```

use crate::grammar::RuleId;
use crate::parse::Repeat;
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{
    Choice, Sequence, Term, change_choices, has_marks, rename, same_alternatives, size, uses, visit,
};

/// The rules that are tried as the target of a fold. Each try copies the rule.
const TARGETS_TRIED: usize = 64;

/// Looking for a pattern among the alternatives of a choice compares all pairs.
const MOST_ALTERNATIVES: usize = 1_000;

/// The largest other rule that `rule` spells out.
pub fn target(draft: &Draft, rule: RuleId) -> Option<RuleId> {
    let mut terms = rustc_hash::FxHashSet::default();
    visit(draft.body(rule), &mut |term| {
        _ = terms.insert(if let Term::Group(..) = term { None } else { Some(term.clone()) })
    });
    let is_present = |term: &Term, other| {
        matches!(term, Term::Group(..)) || *term == Term::Rule(other) || terms.contains(&Some(term.clone()))
    };
    let could_occur =
        |&other: &RuleId| other != rule && draft.body(other).iter().flatten().all(|term| is_present(term, other));
    let candidates =
        draft.rules().filter(could_occur).take(TARGETS_TRIED).filter(|&other| apply(draft, rule, other).is_some());
    candidates.max_by_key(|&other| size(draft.body(other)))
}

/// A body of one symbol at most, which its rule's name would not shorten.
pub fn is_trivial(body: &Choice) -> bool {
    size(body) <= 2
}

/// Whether two rules are the same but for their names.
pub fn are_equal_but_for_names(draft: &Draft, one: RuleId, other: RuleId) -> bool {
    let renamed = |rule: RuleId| {
        let mut body = draft.body(rule).clone();
        rename(&mut body, &|used| if used == one { other } else { used });
        body
    };
    let lengths = |rule: RuleId| draft.body(rule).iter().map(Vec::len).sum::<usize>();
    draft.body(one).len() == draft.body(other).len()
        && lengths(one) == lengths(other)
        && same_alternatives(&renamed(one), &renamed(other))
}

/// Has every use of `from` name `to`.
pub fn redirect(draft: &mut Draft, users: impl IntoIterator<Item = RuleId>, from: RuleId, to: RuleId) {
    for user in users {
        if uses(draft.body(user), from) {
            rename(draft.body_mut(user), &|used| if used == from { to } else { used });
        }
    }
}

pub fn apply(draft: &Draft, rule: RuleId, target: RuleId) -> Option<Draft> {
    let pattern = draft.body(target);
    if (pattern.len() == 1 && is_trivial(pattern)) || draft.is_broken(target) || has_marks(pattern) {
        return None;
    }
    let mut body = draft.body(rule).clone();
    let are_equal = !draft.is_entry(rule) && are_equal_but_for_names(draft, rule, target);
    if !are_equal {
        change_choices(&mut body, &mut |choice| fold(choice, pattern, target));
        if body == *draft.body(rule) {
            return None;
        }
    }
    let mut result = draft.clone();
    result.set(rule, body);
    if are_equal {
        redirect(&mut result, draft.rules(), rule, target);
        result.remove(rule);
    }
    Some(result)
}

/// Puts `target` in place of `pattern`, which is its body.
pub fn fold(choice: &mut Choice, pattern: &Choice, target: RuleId) {
    let name = Term::Rule(target);
    if let [run] = &pattern[..] {
        for sequence in choice {
            fold_run(sequence, run, &name);
        }
        return;
    }
    for term in choice.iter_mut().flatten() {
        if matches!(term, Term::Group(Repeat::Once, inner) if *inner == [[name.clone()]]) {
            *term = name.clone();
        }
    }
    if pattern.len() <= choice.len()
        && pattern.len() < MOST_ALTERNATIVES
        && pattern.iter().all(|sequence| choice.contains(sequence))
    {
        let first = choice.iter().position(|sequence| pattern.contains(sequence)).unwrap_or(0);
        choice.retain(|sequence| !pattern.contains(sequence));
        choice.insert(first, vec![name]);
    }
}

fn fold_run(sequence: &mut Sequence, run: &[Term], name: &Term) {
    let mut at = 0;
    while !run.is_empty() && at + run.len() <= sequence.len() {
        if sequence[at..].starts_with(run) {
            sequence.splice(at..at + run.len(), [name.clone()]);
        }
        at += 1;
    }
}
