mod adaptive;
mod precedence;
mod search;
mod textbook;

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use expect_test::{Expect, expect};
use ll1_syntax::analysis::Analysis;
use ll1_syntax::grammar::Grammar;
use ll1_syntax::limits::Budget;
use ll1_syntax::rewrite::{ConflictCounts, Refusal, Rewriter, Step};
use ll1_syntax::text::{Edit, Span};

use crate::invariants::{every_step_is_safe, offered_steps, rewrites_safely};
use crate::reference::Plain;
use crate::{notation, random};

#[test]
fn every_step_keeps_the_language_and_the_comments() {
    let taken = RefCell::new(HashSet::new());
    random::for_seeds(250, |rng| {
        let grammar = Grammar::parse(random::styled_grammar(rng));
        let rewriter = Rewriter::new(&grammar);
        for step in offered_steps(&grammar, &rewriter) {
            let Some(after) = rewrites_safely(&grammar, &rewriter, step, 4) else { continue };
            if let Step::RemoveLeftRecursion(_) = step {
                assert!(
                    ConflictCounts::of(&Analysis::new(after.cfg())).recursions < rewriter.counts().recursions,
                    "{}\n{}",
                    grammar.text(),
                    after.text()
                );
            }
            taken.borrow_mut().insert(std::mem::discriminant(&step));
        }
    });
    assert_eq!(taken.borrow().len(), 16, "some kind of step was never taken");
}

#[test]
fn steps_are_safe_beside_syntax_errors() {
    let (written, unwritable) = (Cell::new(0), Cell::new(0));
    random::for_seeds(150, |rng| {
        let attempts = every_step_is_safe(&random::damaged_grammar(rng));
        written.set(written.get() + attempts.written);
        unwritable.set(unwritable.get() + attempts.unwritable);
    });
    assert!(written.get() > 300 && unwritable.get() * 10 < written.get(), "{written:?} written, {unwritable:?} not");
}

#[test]
fn the_search_removes_all_left_recursion_that_has_a_way_out() {
    random::for_seeds(400, |rng| {
        let ebnf = rng.bool();
        let grammar = Grammar::parse(random::grammar(rng, ebnf));
        let (rewriter, plain) = (Rewriter::new(&grammar), Plain::of(&grammar));
        let after = rewrites_safely(&grammar, &rewriter, Step::Repair(None), 5);
        assert!(after.is_none() || !plain.is_ll1(), "an LL(1) grammar was rewritten");
        if plain.productive().len() == grammar.cfg().rule_count() {
            assert!(Plain::of(after.as_ref().unwrap_or(&grammar)).left_recursive().is_empty(), "{}", grammar.text());
        }
    });
}

#[test]
fn every_case_marked_repair_is_repaired() {
    for case in notation::cases().iter().filter(|case| case.contains_key("repair")) {
        let grammar = Grammar::parse(case["text"].as_str().unwrap());
        let after = rewrites_safely(&grammar, &Rewriter::new(&grammar), Step::Repair(None), 6).unwrap();
        assert!(Plain::of(&after).is_ll1(), "{}", case["name"]);
    }
}

/// Takes the step whose name starts with `name` at `$0`, or on the selection from `$0` to `$1`.
fn attempt(name: &str, marked: &str) -> Option<Result<String, Refusal>> {
    let start = marked.find("$0").unwrap();
    let span = Span::new(start, marked.find("$1").map_or(start, |end| end - 2));
    let grammar = Grammar::parse(marked.replace("$0", "").replace("$1", ""));
    let rewriter = Rewriter::new(&grammar);
    let steps = [vec![Step::Repair(None)], rewriter.steps(&grammar, grammar.rule_at(start).unwrap(), span)].concat();
    let step = steps.into_iter().find(|step| format!("{step:?}").starts_with(name))?;
    let edits = rewriter
        .apply(&grammar, step, &mut Budget::new(5_000_000))
        .and_then(|rewrite| rewriter.edits(&grammar, &rewrite));
    Some(edits.map(|edits| Edit::apply(grammar.text(), &edits)))
}

fn check(name: &str, before: &str, after: Expect) {
    after.assert_eq(&attempt(name, before).unwrap().unwrap());
}

#[test]
fn left_factor() {
    check(
        "LeftFactor",
        "$0S -> a b c | a b d | a | e\n",
        expect![[r#"
        S -> a S' | e
        S' -> b S'' | ε
        S'' -> c | d
    "#]],
    );
    check(
        "LeftFactor",
        "1. $0stmt ::= id = e\n2. e ::= n\n3. stmt ::= id ( e )\n",
        expect![[r#"
        1. stmt ::= id stmt_rest
        1a. stmt_rest ::= = e
        1b. stmt_rest ::= ( e )
        2. e ::= n
    "#]],
    );
    check(
        "LeftFactor",
        "$0call = name, ('(', ')' | '(', args, ')');\n",
        expect![[r#"
        call = name, '(', (')' | args, ')');
    "#]],
    );
    check(
        "LeftFactor",
        "$0S -> a b // one\n   | a c // two\n   | d // three\n",
        expect![[r#"
        S -> a S'
           | d // three
        S' -> b // one
            | c // two
    "#]],
    );
    check(
        "LeftFactor",
        "$0S -> a b $ | a c $\n",
        expect![[r#"
        S -> a S' $
        S' -> b | c
    "#]],
    );
    check(
        "LeftFactor",
        "$0S -> if c S else S %prefer | if c S | x\n",
        expect![[r#"
        S -> if c S S' | x
        S' -> else S %prefer | ε
    "#]],
    );
    assert_eq!(attempt("LeftFactor", "$0S -> a | b a"), None);
    assert_eq!(attempt("LeftFactor", "$0S -> S a | S b | c"), None);
}

#[test]
fn remove_left_recursion() {
    check(
        "RemoveLeft",
        "// sums\n$0E -> E + T // add\n   | T // one\nT -> n\n",
        expect![[r#"
        // sums
        E -> T E' // one
        E' -> + T E' // add
            | ε
        T -> n
    "#]],
    );
    check(
        "RemoveLeft",
        "$0sum ::= sum '+' n | sum '-' n | '(' sum* ')'\n",
        expect![[r#"
        sum ::= '(' sum* ')' ('+' n | '-' n)*
    "#]],
    );
    check(
        "RemoveLeft",
        "$0list\n  : list ',' x\n  | x\n  ;\n\nx\n  : 'x'\n  ;\n",
        expect![[r#"
        list
          : x list_tail
          ;

        list_tail
          : ',' x list_tail
          | %empty
          ;

        x
          : 'x'
          ;
    "#]],
    );
    check(
        "RemoveLeft",
        "S -> $0A a | b\nA -> A c | S d | ε\nU -> u\n",
        expect![[r#"
        S -> c A' a S' | a S' | b S'
        A' -> c A' | ε
        S' -> d A' a S' | ε
        U -> u
    "#]],
    );
    check(
        "RemoveLeft",
        "$0<id list> ::= <id list> , id | id\n",
        expect![[r#"
        <id list> ::= id <id list tail>
        <id list tail> ::= , id <id list tail> | ε
    "#]],
    );
    check(
        "RemoveLeft",
        "$0E->E+T|T\nT->TF|F\nF->a|eps\n",
        expect![[r#"
        E->TE'
        E'->+TE'|eps
        T->TF|F
        F->a|eps
    "#]],
    );
    check(
        "RemoveLeft",
        "NON_TERMINALS = E, B\n$0E -> B | n\nB -> E op n\n",
        expect![[r#"
        NON_TERMINALS = E, E'
        E -> n E'
        E' -> op n E' | ε
    "#]],
    );
    check(
        "RemoveLeft",
        "$0s = { [ 'a' ] | '+' } .\n",
        expect![[r#"
        s = { 'a' | '+' } .
    "#]],
    );
    assert!(matches!(attempt("RemoveLeft", "$0L -> L x | L y"), Some(Err(Refusal::NoWayOut(_)))));
    assert_eq!(attempt("RemoveLeft", "$0L -> x L | y"), None);
}

#[test]
fn factor_through_and_absorb() {
    check(
        "FactorThrough",
        "$0S -> X | Y | z\nX -> a X | c\nY -> a Y | d\n",
        expect![[r#"
        S -> S' | z
        S' -> a S' | c | d
    "#]],
    );
    check(
        "Absorb",
        "list ::= 'x' $0(',' 'x')* ','?\n",
        expect![[r#"
        list ::= 'x' (',' list?)?
    "#]],
    );
    assert_eq!(attempt("Absorb", "S -> if S T | x\n$0T -> else S | ε"), Some(Err(Refusal::NoGain)));
}

#[test]
fn inline_extract_and_fold() {
    check(
        "Inline",
        "S -> x | $0T z\nT -> x y | w\n",
        expect![[r#"
        S -> x | x y z | w z
    "#]],
    );
    check(
        "Inline",
        "s ::= t '+' t*\n// why\n$0t ::= 'x' | 'y'\n",
        expect![[r#"
        s ::= ('x' | 'y') '+' ('x' | 'y')*
        // why
    "#]],
    );
    check(
        "Extract",
        "S -> a $0b c$1 d\n",
        expect![[r#"
        S -> a S' d
        S' -> b c
    "#]],
    );
    check(
        "Extract",
        "sum ::= n ($0('+' | '-') n)*\n",
        expect![[r#"
        sum ::= n (sum_part n)*
        sum_part ::= '+' | '-'
    "#]],
    );
    check(
        "Fold",
        "$0S -> a x y | P b\nP -> x y\n",
        expect![[r#"
        S -> a P | P b
        P -> x y
    "#]],
    );
    check(
        "Fold",
        "S -> A | b B\nA -> a A | ε\n$0B -> a B | ε\n",
        expect![[r#"
        S -> A | b A
        A -> a A | ε
    "#]],
    );
    assert_eq!(attempt("Inline", "S -> T\n$0T -> x T | y"), None);
    assert_eq!(attempt("Extract", "S -> a $0b c"), None);
}

#[test]
fn separate_prune_and_expand() {
    check(
        "SeparateEpsilon",
        "$0P -> W P x | y\nW -> w | ε\n",
        expect![[r#"
        P -> w P x | P x | y
    "#]],
    );
    check(
        "SeparateEpsilon",
        "$0P -> Q | p\nQ -> P | q x Q\n",
        expect![[r#"
        P -> p | q x Q
        Q -> P
    "#]],
    );
    check(
        "RemoveRepeated",
        "$0S -> a | b | a // again\n",
        expect![[r#"
        S -> a | b // again
    "#]],
    );
    check(
        "RemoveUseless",
        "S -> a | L\n$0L -> x L\n",
        expect![[r#"
        S -> a
    "#]],
    );
    check(
        "ExpandEbnf",
        "$0call ::= name '(' (arg (',' arg)*)? ')' mark+\n",
        expect![[r#"
        call ::= name '(' call_opt ')' mark call_list2
        call_opt ::= arg call_list | ε
        call_list ::= ',' arg call_list | ε
        call_list2 ::= mark call_list2 | ε
    "#]],
    );
    assert_eq!(attempt("RemoveUseless", "$0L -> x L"), None);
}

#[test]
fn the_search_keeps_only_what_helps() {
    check(
        "Repair",
        "$0S -> if c S | if c S else S | T\nT -> a b | a c\n",
        expect![[r#"
            S -> if c S S' | T
            S' -> else S %prefer | ε
            T -> a T'
            T' -> b | c
        "#]],
    );
    assert_eq!(attempt("Repair", "$0S -> a S | b"), Some(Err(Refusal::NoGain)));
}

#[test]
fn new_text_never_changes_how_the_file_is_read() {
    check(
        "LeftFactor",
        "$0S -> a eps | a b\n",
        expect![[r#"
        S -> a S'
        S' -> 'eps' | b
    "#]],
    );
    check(
        "Inline",
        "S -> i$0D\nD -> d\n",
        expect![[r#"
        %notation bnf compact terminator none
        S -> i d
    "#]],
    );
    check(
        "LeftFactor",
        "$0S -> a b ; | a c ; x\n",
        expect![[r#"
        S -> a S'
        S' -> b ; | c ; x
    "#]],
    );
}

#[test]
fn edits_touch_only_what_changes() {
    let grammar = Grammar::parse("S -> p q | a b c | r | a b d\nT -> t\n");
    let rewriter = Rewriter::new(&grammar);
    let rewrite = rewriter.apply(&grammar, Step::LeftFactor(grammar.cfg().start()), &mut Budget::new(100_000)).unwrap();
    let replaced: Vec<&str> =
        rewriter.edits(&grammar, &rewrite).unwrap().iter().map(|edit| edit.span.of(grammar.text())).collect();
    assert_eq!(replaced, ["c", " | a b d"]);
}

#[test]
fn numbers_and_labels_survive() {
    check(
        "RemoveLeftRecursion",
        "1 $0E → E + T\n2   | E - T\n3   | T\n4 T → n\n5   | x\n",
        expect![[r#"
        1 E → T E'
        1a E' → + T E'
              | - T E'
              | ε
        4 T → n
        5   | x
    "#]],
    );
    check(
        "LeftFactor",
        "• $0S → a b | a c\n",
        expect![[r#"
        • S → a S'
        • S' → b | c
    "#]],
    );
    check(
        "LeftFactor",
        "R1: $0S → a b | a c\n",
        expect![[r#"
        R1: S → a S'
        R1a: S' → b | c
    "#]],
    );
}
