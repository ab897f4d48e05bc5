//! Replaces EBNF groups by plain rules.
//!
//! ```text
//! L -> x { ',' x }      L  -> x L'
//!                       L' -> ',' x L' | ε
//! ```

use crate::grammar::RuleId;
use crate::parse::Repeat;
use crate::rewrite::draft::{Draft, Role};
use crate::rewrite::terms::{Choice, Sequence, Term, concat};

pub fn applies(draft: &Draft, rule: RuleId) -> bool {
    !draft.is_broken(rule) && draft.body(rule).iter().flatten().any(|term| matches!(term, Term::Group(..)))
}

pub fn apply(original: &Draft, only: Option<RuleId>) -> Draft {
    let mut draft = original.clone();
    for rule in original.rules().filter(|&rule| only.is_none_or(|only| only == rule) && applies(original, rule)) {
        let body = expand(&mut draft, rule, original.body(rule));
        draft.set(rule, body);
    }
    draft
}

fn expand(draft: &mut Draft, rule: RuleId, choice: &Choice) -> Choice {
    let mut result = Choice::new();
    for sequence in choice {
        // A group that is a whole alternative needs no rule of its own.
        if let [Term::Group(repeat @ (Repeat::Once | Repeat::Optional), inner)] = &sequence[..] {
            result.extend(expand(draft, rule, inner));
            if *repeat == Repeat::Optional {
                result.push(Sequence::new());
            }
        } else {
            result.push(sequence.iter().flat_map(|term| expand_term(draft, rule, term)).collect());
        }
    }
    result
}

fn expand_term(draft: &mut Draft, rule: RuleId, term: &Term) -> Sequence {
    let Term::Group(repeat, inner) = term else { return vec![term.clone()] };
    let role = match repeat {
        Repeat::Once if inner.len() == 1 && !inner[0].contains(&Term::Prefer) => {
            return inner[0].iter().flat_map(|term| expand_term(draft, rule, term)).collect();
        }
        Repeat::Once => Role::Part,
        Repeat::Optional => Role::Option,
        Repeat::Any | Repeat::AtLeastOnce => Role::List,
    };
    let name = draft.add(rule, role, Choice::new());
    let mut body = expand(draft, rule, inner);
    let mut first_round = Sequence::new();
    if *repeat == Repeat::AtLeastOnce {
        let prefer = body.iter().any(|round| round.contains(&Term::Prefer)).then_some(Term::Prefer);
        first_round = match &body[..] {
            [only] => only.iter().filter(|&term| *term != Term::Prefer).cloned().collect(),
            _ => vec![Term::Rule(draft.add(rule, Role::Part, body))],
        };
        body = vec![concat(&first_round, prefer.as_slice())];
    }
    if role == Role::List {
        for round in &mut body {
            round.push(Term::Rule(name));
        }
    }
    if role != Role::Part {
        body.push(Sequence::new());
    }
    draft.set(name, body);
    concat(&first_round, &[Term::Rule(name)])
}
