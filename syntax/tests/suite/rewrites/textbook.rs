//! The textbook's algorithms give the textbook's answers, step by step.

use std::cell::Cell;

use expect_test::expect;
use ll1_syntax::grammar::Grammar;
use ll1_syntax::limits::Budget;
use ll1_syntax::rewrite::{Rewriter, Step, Unmet};

use crate::invariants::rewrites_safely;
use crate::random;
use crate::reference::Plain;

fn worked(text: &str) -> String {
    let (grammar, mut budget) = (Grammar::parse(text), Budget::new(5_000_000));
    let rewriter = Rewriter::new(&grammar);
    let textbook = rewriter.textbook(&grammar, None, &mut budget).unwrap();
    let texts = rewriter.texts(&grammar, &textbook, &mut budget).unwrap();
    let steps = textbook.steps.iter().zip(texts).map(|(step, text)| format!("{step:?}\n{text}"));
    format!("{}{:?}\n\n", steps.collect::<String>(), textbook.unmet)
}

#[test]
fn the_steps_are_the_textbooks() {
    let texts = [
        "S -> A a | b\nA -> A c | S d | ε\n",
        "S -> a b c | a b d | a | e\n",
        "list -> list , x | list | ε\n",
        "P -> W P x | y\nW -> w | ε\n",
        "S -> L | a b $ | a c $\nL -> L x\n",
        "s ::= s '+' 'n' | 'n' ('!' | '?')\n",
        "s ::= 'n'*\n",
    ];
    expect![[r#"
        Substitute { rule: "S", into: "A" }
        S -> A a | b
        A -> A c | A a d | b d | ε
        RemoveDirectRecursion { rule: "A", new_rule: "A'" }
        S -> A a | b
        A -> b d A' | A'
        A' -> c A' | a d A' | ε
        [EpsilonProductions(["A"])]

        LeftFactor { rule: "S", prefix: "a b", new_rule: "S'" }
        S -> a b S' | a | e
        S' -> c | d
        LeftFactor { rule: "S", prefix: "a", new_rule: "S''" }
        S -> a S'' | e
        S' -> c | d
        S'' -> b S' | ε
        []

        RemoveSelfLoop { rule: "list" }
        list -> list , x | ε
        RemoveDirectRecursion { rule: "list", new_rule: "list'" }
        list -> list'
        list' -> , x list' | ε
        [EpsilonProductions(["list"]), Cycles(["list"])]

        [EpsilonProductions(["W"]), StillLeftRecursive(["P"])]

        LeftFactor { rule: "S", prefix: "a", new_rule: "S'" }
        S -> L | a S' $
        S' -> b | c
        L -> L x
        [NoBaseCase(["L"]), StillLeftRecursive(["L"])]

        ExpandEbnf
        s ::= s '+' 'n' | 'n' s'
        s' ::= '!' | '?'
        RemoveDirectRecursion { rule: "s", new_rule: "s''" }
        s ::= 'n' s' s''
        s' ::= '!' | '?'
        s'' ::= '+' 'n' s'' | ε
        []

        []

    "#]]
    .assert_eq(&texts.map(worked).concat());
}

#[test]
fn every_rule_stays_and_recursion_remains_only_where_a_condition_fails() {
    let met = Cell::new(0);
    random::for_seeds(400, |rng| {
        let text = random::grammar(rng, false);
        let before = Grammar::parse(if rng.bool() { text.replace('ε', "c") } else { text });
        let rewriter = Rewriter::new(&before);
        let Some(after) = rewrites_safely(&before, &rewriter, Step::Textbook(None), 4) else { return };
        let context = format!("{}\n{}", before.text(), after.text());
        assert!(before.named_rules().all(|rule| after.find_rule(&before.rule_name(rule)).is_some()), "{context}");
        let unmet = rewriter.textbook(&before, None, &mut Budget::new(150_000)).unwrap().unmet;
        let is_recursive = !Plain::of(&after).left_recursive().is_empty();
        assert_eq!(is_recursive, matches!(unmet.last(), Some(Unmet::StillLeftRecursive(_))), "{context}");
        assert!(!is_recursive || unmet.len() > 1, "{context}");
        if unmet.is_empty() {
            met.set(met.get() + 1);
            let starts = Plain::of(&after).productions.into_iter().map(|(head, body)| (head, body.first().cloned()));
            assert_eq!(
                starts.collect::<std::collections::BTreeSet<_>>().len(),
                after.cfg().productions().len(),
                "{context}"
            );
        }
    });
    assert!(met.get() > 60, "{met:?}");
}
