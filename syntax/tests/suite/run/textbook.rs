//! What a course does by hand: panic mode, and the reasons in the rounds of FIRST and FOLLOW.

use std::cell::Cell;
use std::collections::BTreeSet;

use ll1_syntax::analysis::{Addition, Cause, Reason, Rounds, Sets};
use ll1_syntax::grammar::{Cfg, END, RuleId, Symbol, TokenId};
use ll1_syntax::limits::Budget;
use ll1_syntax::run::{Action, Stop, Task, run};

use super::inputs;
use crate::analysis::any_grammar;
use crate::random;

/// The textbook's loop, with its stack of symbols.
fn plain_panic_mode(cfg: &Cfg, sets: &Sets, input: &[TokenId]) -> Vec<Action> {
    let (mut stack, mut at, mut actions) = (vec![Symbol::Rule(cfg.start())], 0, Vec::new());
    while !stack.is_empty() || at < input.len() {
        let next = input.get(at).copied().unwrap_or(END);
        let action = match stack.last().copied() {
            None => Action::Skip,
            Some(Symbol::Token(top)) if top == next => Action::Match(top),
            Some(top @ Symbol::Token(_)) => Action::Pop(top),
            Some(top @ Symbol::Rule(rule)) => match cfg.alternatives(rule).find(|&each| sets.predicts(cfg, each, next))
            {
                Some(production) => Action::Produce(production),
                None if next == END || (stack.len() > 1 && sets.follow(rule).contains(next)) => Action::Pop(top),
                None => Action::Skip,
            },
        };
        if action != Action::Skip {
            stack.pop();
        }
        match action {
            Action::Produce(production) => stack.extend(cfg.body(production).iter().rev()),
            Action::Match(END) | Action::Pop(_) => {}
            Action::Match(_) | Action::Skip => at += 1,
        }
        actions.push(action);
    }
    actions
}

#[test]
fn panic_mode_is_the_textbooks_and_finds_an_error_just_in_what_is_no_sentence() {
    let with_several_errors = Cell::new(0);
    random::for_seeds(1_500, |rng| {
        let (grammar, analysis, _) = any_grammar(rng);
        let cfg = grammar.cfg();
        if !analysis.is_deterministic() || !analysis.preferences.is_empty() {
            return;
        }
        for input in inputs(&grammar) {
            let (tokens, mut budget): (Vec<_>, _) = (input.iter().copied().map(Some).collect(), Budget::new(1_000_000));
            let trace = Task::new(cfg, &analysis).run_in_panic_mode(&tokens, &mut budget).unwrap();
            assert_eq!(trace.actions, plain_panic_mode(cfg, &analysis.sets, &input), "{}", grammar.text());
            assert_eq!((&trace.stop, trace.read), (&Stop::Accepted, input.len()));
            let first = run(cfg, &analysis, &tokens, &mut budget).unwrap().result.err();
            assert_eq!(trace.errors.first(), first.as_ref());
            with_several_errors.set(with_several_errors.get() + usize::from(trace.errors.len() > 1));
        }
    });
    assert!(with_several_errors.get() > 100, "{with_several_errors:?}");
}

/// A student must be able to check each reason against the sets as they stand at that point.
#[test]
fn each_addition_rests_on_earlier_ones() {
    type Known = BTreeSet<(RuleId, Option<TokenId>)>;
    random::for_seeds(300, |rng| {
        let (grammar, ..) = any_grammar(rng);
        let cfg = grammar.cfg();
        let rounds = Rounds::new(cfg, &mut Budget::new(usize::MAX)).unwrap();
        let (mut first, mut follow) = (Known::new(), Known::new());
        let (of_first, of_follow) = (rounds.first.concat(), rounds.follow.concat());
        for (index, &Addition { rule, member, cause }) in of_first.iter().chain(&of_follow).enumerate() {
            let starts = |symbol: Symbol, member| match symbol {
                Symbol::Rule(rule) => first.contains(&(rule, member)),
                Symbol::Token(token) => member == Some(token),
            };
            let is_empty = |symbols: &[Symbol]| symbols.iter().all(|&symbol| starts(symbol, None));
            let (own, body) = (Symbol::Rule(rule), |production| cfg.body(production));
            let holds = match cause {
                Cause::Empty(p) => member.is_none() && cfg.head(p) == rule && is_empty(body(p)),
                Cause::Token(Reason::Begins(p, at)) => {
                    cfg.head(p) == rule && is_empty(&body(p)[..at]) && starts(body(p)[at], member)
                }
                Cause::Token(Reason::Precedes(p, at, next)) => {
                    body(p)[at] == own && is_empty(&body(p)[at + 1..next]) && starts(body(p)[next], member)
                }
                Cause::Token(Reason::Ends(p, at)) => {
                    body(p)[at] == own && is_empty(&body(p)[at + 1..]) && follow.contains(&(cfg.head(p), member))
                }
                Cause::Token(Reason::Start) => rule == cfg.start() && member == Some(END),
            };
            assert!(holds, "{cause:?} in {}", grammar.text());
            let known = if index < of_first.len() { &mut first } else { &mut follow };
            known.insert((rule, member));
        }
    });
}
