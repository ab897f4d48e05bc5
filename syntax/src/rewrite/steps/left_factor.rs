//! Left factoring: alternatives with a common prefix become one, and a new rule or group chooses among their ends.
//!
//! ```text
//! S -> a b c | a b d | a      S  -> a S'
//!                             S' -> b S'' | ε
//!                             S''-> c | d
//! ```

use indexmap::IndexMap;

use crate::grammar::{END, RuleId};
use crate::limits::NESTING;
use crate::parse::Repeat;
use crate::rewrite::draft::{Draft, Role};
use crate::rewrite::terms::{
    Choice, Sequence, Term, change_choices, common_prefix, concat, distinct, group, groups_in, needs_own_rule,
    visit_choices,
};

pub fn applies(draft: &Draft, rule: RuleId) -> bool {
    let mut found = false;
    visit_choices(draft.body(rule), &mut Vec::new(), &mut |choice, _| {
        let mut starts = rustc_hash::FxHashMap::default();
        // Equal alternatives have nothing to factor, and left-recursive ones are for the removal of left recursion.
        found |=
            choice.iter().filter(|sequence| is_factor(sequence, rule)).any(|s| *starts.entry(&s[0]).or_insert(s) != s);
    });
    found
}

fn is_factor(sequence: &Sequence, rule: RuleId) -> bool {
    sequence.first().is_some_and(|first| !first.is_mark() && *first != Term::Rule(rule))
}

pub fn apply(draft: &Draft, rule: RuleId) -> Draft {
    let written = groups_in(draft.body(rule));
    let (mut draft, mut body) = (draft.clone(), draft.body(rule).clone());
    // A group that has been factored down to one alternative needs no brackets.
    let unwrap = |term: Term| match term {
        Term::Group(Repeat::Once, ref inner) if inner.len() == 1 && !written.contains(&term) => group(inner.clone()),
        term => vec![term],
    };
    change_choices(&mut body, &mut |choice| {
        let unwrapped = choice.drain(..).map(|sequence| sequence.into_iter().flat_map(unwrap).collect()).collect();
        *choice = factor(&mut draft, rule, unwrapped, 0);
    });
    draft.set(rule, body);
    draft
}

fn factor(draft: &mut Draft, rule: RuleId, choice: Choice, depth: usize) -> Choice {
    let mut families = IndexMap::<Result<Term, usize>, Choice>::new();
    for (index, sequence) in distinct(choice).into_iter().enumerate() {
        let is_shared = depth < NESTING / 2
            && (is_factor(&sequence, rule) || (depth > 0 && sequence.first() == Some(&Term::Rule(rule))));
        families.entry(if is_shared { Ok(sequence[0].clone()) } else { Err(index) }).or_default().push(sequence);
    }
    families.into_values().map(|family| merge(draft, rule, family, depth)).collect()
}

fn merge(draft: &mut Draft, rule: RuleId, mut family: Choice, depth: usize) -> Sequence {
    if family.len() == 1 {
        return family.remove(0);
    }
    // The end marker has to stay in the start rule.
    let end = family.iter().all(|sequence| sequence.last() == Some(&Term::Token(END))).then_some(Term::Token(END));
    for sequence in &mut family {
        sequence.truncate(sequence.len() - end.iter().len());
    }
    let prefix = family[0][..common_prefix(family.iter())].to_vec();
    let mut rests: Choice = family.iter().map(|sequence| sequence[prefix.len()..].to_vec()).collect();
    rests.sort_by_key(Vec::is_empty);
    // The new rule is added before its own factors, so that names and places go from the outside in.
    let rest = (!draft.ebnf || needs_own_rule(&rests)).then(|| draft.add(rule, Role::Rest, Choice::new()));
    let rests = factor(draft, rule, rests, depth + 1);
    let rest = match rest {
        Some(rest) => {
            draft.set(rest, rests);
            vec![Term::Rule(rest)]
        }
        None => group(rests),
    };
    concat(&concat(&prefix, &rest), end.as_slice())
}
