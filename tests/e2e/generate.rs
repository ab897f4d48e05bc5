//! Compiles and runs the generated parsers. It needs `python3`, `cc` and `rustc`.

use std::path::Path;
use std::process::Command;

use crate::command::{ll1, project_file, run};

/// The commands that run the three parsers of a grammar. A warning fails the build.
fn build(grammar: &str, folder: &Path) -> [Vec<String>; 3] {
    let path = |name: &str| folder.join(name).display().to_string();
    for (language, name) in [("python", "parser.py"), ("c", "parser.c"), ("rust", "parser.rs")] {
        let ran = ll1(&format!("generate - --lang {language}"), grammar);
        assert_eq!(ran.status, 0, "{}", ran.err);
        std::fs::write(path(name), ran.out).unwrap();
    }
    for line in [
        "cc -std=c99 -Wall -Wextra -Wpedantic -Werror -O1 parser.c -o from-c",
        "rustc --edition 2021 -D warnings parser.rs -o from-rust",
    ] {
        let (compiler, arguments) = line.split_once(' ').unwrap();
        let ran = run(Command::new(compiler).args(arguments.split(' ')).current_dir(folder), "");
        assert!(ran.status == 0 && ran.err.is_empty(), "{}", ran.err);
    }
    [
        ["python3", "-W", "error", &path("parser.py")].map(str::to_owned).to_vec(),
        vec![path("from-c")],
        vec![path("from-rust")],
    ]
}

/// Each case is an input, and the error that it must give, or nothing if it is a sentence.
fn check(grammar: &str, cases: &[(&str, &str)]) {
    let folder = tempfile::tempdir().unwrap();
    let parsers = build(grammar, folder.path());
    for (input, error) in cases {
        let results = parsers.each_ref().map(|parser| run(Command::new(&parser[0]).args(&parser[1..]), input));
        for (ran, parser) in results.iter().zip(&parsers) {
            assert!(
                ran.status == i32::from(!error.is_empty()) && ran.err.contains(error),
                "{parser:?} on {input:.60}: {}",
                ran.err
            );
            assert!(
                ran.out == results[0].out && ran.out.is_empty() != error.is_empty(),
                "{parser:?} builds another tree"
            );
        }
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
            ("( num num", "expected `)`, found `num`"),
            ("num what", "expected end of input, found `what`"),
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
fn prefer_the_end_marker_and_useless_rules() {
    let grammar = "P -> S $\nS -> if S E | x N | - S | L\nE -> else S %prefer | ε\nN -> ε\nL -> y L\nUnused -> u";
    check(grammar, &[("if if - - x else x", ""), ("y y", "found `y`"), ("x else x", "found `else`")]);
    check("S -> ε", &[("", ""), ("a", "expected end of input")]);
}

#[test]
fn a_grammar_with_conflicts_is_refused_with_them() {
    let ran = ll1("generate - --lang rust", "S -> a b | a c");
    assert!(ran.status == 1 && ran.out.is_empty() && ran.err.contains("error[first-first]"));
}
