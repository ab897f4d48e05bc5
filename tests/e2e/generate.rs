//! Compiles and runs the generated parsers. It needs `python3`, `cc` and `rustc`.

mod agreement;
mod callers;
mod java;
mod parsers;
mod python;
mod random;
mod shipping;
mod text;
mod trees;
mod tutorial;

use std::process::Command;

use crate::command::{ll1, project_file, run};
use parsers::Parsers;

/// Each case is token names, and the error that they must give, or nothing if they are a sentence.
fn check(grammar: &str, cases: &[(&str, &str)]) {
    let parsers = Parsers::build(grammar);
    for (input, error) in cases {
        let ran = parsers.run(&[], input);
        assert!(ran.status == i32::from(!error.is_empty()) && ran.err.contains(error), "{input:.60}: {}", ran.err);
        assert_ne!(ran.out.is_empty(), error.is_empty());
    }
}

#[test]
fn bnf_with_tail_recursion() {
    let (long, deep) = ("num + ".repeat(20_000) + "num", "( ".repeat(100_000));
    check(
        &project_file("examples/expressions.ll1"),
        &[
            ("num + ( num * num ) - num", ""),
            (&long, ""),
            ("num +", "token 3: expected `num` or `(`, found end of input"),
            ("( num num", "expected `+`, `-`, `*`, `/` or `)`, found `num`"),
            ("num what", "expected `+`, `-`, `*`, `/` or end of input, found `what`"),
            (&deep, "nested more than 2000 deep"),
        ],
    );
}

#[test]
fn ebnf_groups_however_deep() {
    let nested = (0..25).fold("'z'".to_owned(), |inner, level| format!("('o{level}' {inner} ';')+"));
    let input = (0..25).rev().map(|level| format!("o{level} ")).collect::<String>() + "z" + &" ;".repeat(25);
    let grammar = format!("s ::= '[' (item (',' item)*)? ']' | {nested}\nitem ::= ('a' | 'b')+ ['!' | '?'] | s\n");
    check(&grammar, &[("[ a b ! , [ ] , b ]", ""), (&input, ""), ("[ a , ]", "found `]`"), ("", "found end of input")]);
}

#[test]
fn symbols_with_awkward_names() {
    let grammar = "%notation bnf\nclass -> self Self fn '*/' '/*' '\\' '\"' \"'\" '??/' 'two words' 'class' End END unknown 1 _ 名 if' if\nfn -> + '+=' plus\nif -> %s\nif' -> <a b> <a-b>\n<a b> -> x\n<a-b> -> '\u{202e}' | ε";
    let input = "self Self + += plus */ /* \\ \" ' ??/ two_words class End END unknown 1 _ 名 x % s";
    check(grammar, &[(input, ""), ("self Self + plus", "expected `+=`, found `plus`")]);
}

#[test]
fn rules_may_have_the_names_that_the_typed_views_use() {
    let names = ["of", "node", "cast", "only", "clone", "fmt", "Item", "Option", "Other", "Result", "Sized", "Rule"];
    let rules: String = names.iter().map(|name| format!("{name} -> x\n")).collect();
    check(&format!("all -> {}\n{rules}", names.join(" ")), &[(&"x ".repeat(names.len()), "")]);
}

#[test]
fn prefer_the_end_marker_and_useless_rules() {
    let grammar = "P -> S $\nS -> if S E | x N | - S | L\nE -> else S %prefer | ε\nN -> ε\nL -> y L\nUnused -> u";
    check(grammar, &[("if if - - x else x", ""), ("y y", "found `y`"), ("x else x", "found `else`")]);
    check("S -> ε", &[("", ""), ("a", "expected end of input")]);
}

#[test]
fn tail_recursion_through_several_rules_is_a_loop_that_keeps_its_tree() {
    let parsers = Parsers::build("List -> Item Rest\nRest -> , List | ε\nItem -> x | ( List )");
    let tree = "List\n  Item\n    x\n  Rest\n    ,\n    List\n      Item\n        x\n      Rest\n";
    assert_eq!(parsers.run(&[], "x , x").out, tree);
    let long = "x , ".repeat(30_000) + "x";
    assert!(parsers.run_each(&[], format!("( {long} ) , {long}")).iter().all(|ran| ran.status == 0));
    assert!(parsers.run(&["--tree", "-"], &long).out.ends_with("[60002] x (1:120001)\n[60001] Rest\n"));
    assert!(parsers.run(&[], "x , ( ".repeat(5_000)).err.contains("nested more than 2000 deep"));
}

#[test]
fn a_rule_may_have_thousands_of_alternatives() {
    let alternatives: Vec<String> = (0..3_000).map(|index| format!("k{index} x")).collect();
    let python = ll1("generate - --lang python", &format!("S -> {}", alternatives.join(" | "))).out;
    let driver = "for name in ['k0', 'k59', 'k60', 'k2999']: print(parse([Token(name), Token('x')]).children[0].kind)";
    let source = python.replace("sys.exit(main(sys.argv[1:]))", driver);
    let ran = run(Command::new("python3").arg("-"), source);
    assert_eq!(ran.out.replace('\r', ""), "k0\nk59\nk60\nk2999\n", "{}", ran.err);
}

#[test]
fn further_tokens_decide_where_one_does_not() {
    let grammar = "%lookahead 3\nS ::= 'a' '=' L | 'a' '(' ')' | 'a' '(' 'a' ')'\nL ::= '[' 'x' (',' 'x')* ','? ']'";
    check(
        grammar,
        &[
            ("a ( )", ""),
            ("a ( a )", ""),
            ("a = [ x , x , ]", ""),
            ("a ( x", "token 3: expected `a` or `)`, found `x`"),
            ("a = [ x ,", "token 6: expected `x` or `]`, found end of input"),
            ("a = [ x x", "token 5: expected `,` or `]`, found `x`"),
        ],
    );
}

#[test]
fn a_parser_that_would_be_too_large_is_refused() {
    let rules: String = (0..3_000).map(|index| format!("r{index} -> t{index} | r{}\n", index + 1)).collect();
    let ran = ll1("generate - --lang c", &(rules + "r3000 -> x"));
    assert!(ran.status == 1 && ran.out.is_empty() && ran.err.contains("over the limit of 2 million"), "{}", ran.err);
}

#[test]
fn a_grammar_with_conflicts_is_refused_with_them() {
    let ran = ll1("generate - --lang rust", "S -> a b | a c");
    assert!(ran.status == 1 && ran.out.is_empty() && ran.err.contains("error[first-first]"));
}
