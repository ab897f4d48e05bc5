//! The laws, and the search with its directives: the same sentences, and a parser that accepts them all.

use std::cell::Cell;

use expect_test::expect;
use fastrand::Rng;
use ll1_syntax::analysis::Analysis;
use ll1_syntax::grammar::{Grammar, Symbol};
use ll1_syntax::limits::Budget;
use ll1_syntax::rewrite::{Refusal, Rewriter, Step};
use ll1_syntax::text::Edit;

use super::precedence::operator_grammar;
use super::{attempt, check};
use crate::analysis::preference::accepts;
use crate::invariants::rewrites_safely;
use crate::random;
use crate::reference::Plain;

const LONGEST_SENTENCE: usize = 5;

/// Loops and options side by side and inside one another, which few grammars that are wholly random have.
fn repetitive_grammar(rng: &mut Rng) -> String {
    let mut sequence = |atoms: &[&str]| {
        let term = |_| random::pick(rng, atoms).to_owned() + random::pick(rng, &["", "", "?", "*", "+"]);
        (0..2).map(term).collect::<Vec<_>>().join(" ")
    };
    let (outer, inner) = (["A", "'a'", "'b'", "('a' | A)"], ["'a'", "'a'", "'b'", "('b' S)"]);
    format!("%notation ebnf\nS -> {} | {}\nA -> {}\n", sequence(&outer), sequence(&outer), sequence(&inner))
}

fn some_grammar(rng: &mut Rng) -> Grammar {
    let (ebnf, kind) = (rng.bool(), rng.u32(..4));
    let text = match kind {
        0 => operator_grammar(rng, false),
        1 => repetitive_grammar(rng),
        _ => random::grammar(rng, ebnf),
    };
    let has_entry = text.contains("\nA ->") && rng.bool();
    Grammar::parse(if has_entry { format!("%start S A\n{text}") } else { text })
}

#[test]
fn the_laws_keep_the_language_of_every_rule() {
    let taken = [Cell::new(0), Cell::new(0)];
    random::for_seeds(400, |rng| {
        let grammar = some_grammar(rng);
        let rewriter = Rewriter::new(&grammar);
        for (law, taken) in [Step::RemoveContained, Step::SimplifyRepetition].iter().zip(&taken) {
            let results = grammar
                .named_rules()
                .filter_map(|rule| rewrites_safely(&grammar, &rewriter, law(rule), LONGEST_SENTENCE));
            taken.set(taken.get() + results.count());
        }
    });
    assert!(taken.iter().all(|taken| taken.get() >= 20), "{taken:?}");
}

#[test]
fn the_parser_of_a_settled_grammar_accepts_every_sentence() {
    let (preferring, looking) = (Cell::new(0), Cell::new(0));
    random::for_seeds(300, |rng| {
        let before = some_grammar(rng);
        let step = Step::RepairWithLookahead(rng.usize(1..=3));
        let Some(after) = rewrites_safely(&before, &Rewriter::new(&before), step, LONGEST_SENTENCE) else { return };
        let (cfg, analysis) = (after.cfg(), Analysis::new(after.cfg()));
        assert_eq!(cfg.entries().count(), before.cfg().entries().count(), "{}", before.text());
        if !analysis.is_deterministic() {
            return;
        }
        preferring.set(preferring.get() + usize::from(after.text().contains("%prefer")));
        looking.set(looking.get() + usize::from(cfg.lookahead() > 1));
        assert_accepts_every_sentence(&before, &after, &analysis);
    });
    assert!(preferring.get() >= 10 && looking.get() >= 1, "{preferring:?} with %prefer, {looking:?} with %lookahead");
}

fn assert_accepts_every_sentence(before: &Grammar, after: &Grammar, analysis: &Analysis) {
    let languages = Plain::of(before).languages(LONGEST_SENTENCE);
    for entry in after.cfg().entries() {
        for sentence in &languages[&*after.name(Symbol::Rule(entry))] {
            let tokens: Vec<_> = sentence.iter().map(|name| after.find_token(name).unwrap()).collect();
            assert!(accepts(after, analysis, entry, &tokens), "{sentence:?}\n{}\n{}", before.text(), after.text());
        }
    }
}

#[test]
fn a_preference_that_decided_nothing_loses_no_sentence_after_a_repair() {
    let checked = Cell::new(0);
    let check = |text: &str| {
        let before = Grammar::parse(text);
        if !Analysis::new(before.cfg()).preferences.is_empty() {
            return;
        }
        let Some(after) = rewrites_safely(&before, &Rewriter::new(&before), Step::Repair(None), 3) else { return };
        let analysis = Analysis::new(after.cfg());
        if analysis.recursions.is_empty() {
            assert_accepts_every_sentence(&before, &after, &analysis);
            checked.set(checked.get() + 1);
        }
    };
    check("S ::= 'a'? B %prefer | 'b'\nB ::= S 'f' S S | 'd'\n");
    check("S -> S a %prefer | b | c S a\n");
    assert_eq!(checked.get(), 2);
    random::for_seeds(200, |rng| check(&random::grammar(rng, false).replacen(" |", " %prefer |", rng.usize(1..=2))));
    assert!(checked.get() > 30, "{checked:?}");
}

#[test]
fn the_helpers_of_a_removed_rule_go_with_it() {
    let text = "$0S -> s\nU -> U x | a b | a c | L\nL -> L z\nV -> v\n";
    assert_eq!(attempt("Repair", text).unwrap().unwrap(), "S -> s\nV -> v\n");
}

#[test]
fn needless_ambiguity_goes() {
    check(
        "RemoveContained",
        "$0Arg -> name | Expr\nExpr -> name | num\n",
        expect![[r#"
        Arg -> Expr
        Expr -> name | num
    "#]],
    );
    check(
        "RemoveContained",
        "$0s ::= ('a' 'b' | 'a' 'b'*) 'c'\n",
        expect![[r#"
        s ::= 'a' 'b'* 'c'
    "#]],
    );
    check(
        "SimplifyRepetition",
        "Page -> Words Words end\n$0Words -> word Words | ε\n",
        expect![[r#"
        Page -> Words end
        Words -> word Words | ε
    "#]],
    );
    check(
        "SimplifyRepetition",
        "$0s ::= ('a'+ | 'b')* 'c'\n",
        expect![[r#"
        s ::= ('a' | 'b')* 'c'
    "#]],
    );
    check(
        "Repair",
        "$0s ::= 'a'? 'a'* 'b'+ 'b'+\n",
        expect![[r#"
        s ::= 'a'* 'b' 'b' 'b'*
    "#]],
    );
    check(
        "Repair",
        "$0S -> S S S | S S | a\n",
        expect![[r#"
        S -> a S'
        S' -> a S' | ε
    "#]],
    );
    assert_eq!(attempt("RemoveContained", "$0S -> a | T\nT -> a b"), Some(Err(Refusal::NoGain)));
    assert_eq!(attempt("SimplifyRepetition", "$0s ::= 'a'? 'a'?"), Some(Err(Refusal::NoGain)));
}

#[test]
fn only_harmless_preferences_are_added() {
    check(
        "Repair",
        "$0S -> if c S | if c S else S | x\n",
        expect![[r#"
        S -> if c S S' | x
        S' -> else S %prefer | ε
    "#]],
    );
    check(
        "Repair",
        "$0s ::= 'if' s ('else' s)? | '{' s* '}' | 'x'\n",
        expect![[r#"
        s ::= 'if' s ('else' s %prefer)? | '{' s* '}' | 'x'
    "#]],
    );
    check(
        "Repair",
        "$0exp ::= exp '+' exp | exp '*' exp | 'fun' ID exp | '(' exp ')' | ID\n",
        expect![[r#"
        exp ::= product exp_tail
        exp_tail ::= '+' product exp_tail %prefer | ε
        product ::= primary product_tail
        product_tail ::= '*' primary product_tail %prefer | ε
        primary ::= '(' exp ')' | ID | 'fun' ID exp
    "#]],
    );
    assert_eq!(attempt("Repair", "$0S -> a S a | ε"), Some(Err(Refusal::NoGain)));
}

#[test]
fn an_alternative_that_gains_a_preference_stays_as_it_was_written() {
    check(
        "Repair",
        "$0s ::= 'x' 'y'\n    | 'x' 'z'\n    | 'if'  s  ('else' s)? // nearest\n",
        expect![[r#"
            s ::= 'x' ('y' | 'z')
                | 'if'  s  ('else' s %prefer)? // nearest
        "#]],
    );
}

#[test]
fn equal_new_rules_are_shared_and_others_are_told_apart() {
    check(
        "Repair",
        "$0specs -> static specs | static | const specs | const\n",
        expect![[r#"
        specs -> static specs_rest | const specs_rest
        specs_rest -> specs | ε
    "#]],
    );
    check(
        "Repair",
        "$0stmt -> id = e | id ( ) | go to | go back\n",
        expect![[r#"
        stmt -> id stmt_after_id | go stmt_after_go
        stmt_after_id -> = e | ( )
        stmt_after_go -> to | back
    "#]],
    );
    check(
        "Repair",
        "$0S -> a b | a c | d e | d f | g h | g i | j k | j l\n",
        expect![[r#"
        S -> a S1 | d S2 | g S3 | j S4
        S1 -> b | c
        S2 -> e | f
        S3 -> h | i
        S4 -> k | l
    "#]],
    );
}

#[test]
fn lookahead_is_added_only_where_no_rewrite_will_do() {
    let repaired = |text: &str, most| {
        let grammar = Grammar::parse(text);
        let rewriter = Rewriter::new(&grammar);
        let rewrite = rewriter.apply(&grammar, Step::RepairWithLookahead(most), &mut Budget::new(5_000_000));
        Edit::apply(text, &rewrite.and_then(|rewrite| rewriter.edits(&grammar, &rewrite)).unwrap_or_default())
    };
    // These languages are LL(2) and LL(3), and no grammar for them needs less.
    let (two, three) = ("S -> a S A | ε\nA -> a b S | c\n", "S -> a S A | ε\nA -> a a b S | c\n");
    assert_eq!(repaired(two, 1), two);
    assert_eq!(repaired(two, 4), format!("%lookahead 2\n{two}"));
    assert_eq!(repaired(&format!("%lookahead 2 // why\n{three}"), 4), format!("%lookahead 3 // why\n{three}"));
    assert_eq!(repaired("S -> a b | a c\n", 4), "S -> a S'\nS' -> b | c\n");
}
