//! Huge and degenerate input, under a cap on memory.
#![cfg(target_os = "linux")]

use std::process::Command;

use serde_json::json;

use crate::client::{Client, URI, at, range, within};
use crate::command::{BINARY, Ran, codes, run};

fn capped(arguments: &str, grammar: &str) -> Ran {
    let ran = run(Command::new("sh").args(["-c", &format!("ulimit -v 1000000; exec '{BINARY}' {arguments}")]), grammar);
    assert!(!ran.err.contains("panicked"), "{arguments}: {}", ran.err);
    ran
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| line(at) + "\n").collect()
}

#[test]
fn past_a_limit_comes_one_message() {
    let grammars = [
        "S -> a\n".repeat(2_500_000),
        format!("%notation ebnf\nS -> {}a{}", "(".repeat(100_000), ")".repeat(100_000)),
        format!("%notation ebnf\nS -> a{}", "?+".repeat(100_000)),
        format!("S -> a{}", "|a".repeat(8_000_000)),
        format!("S -> a{}", "|a".repeat(2_100_000)),
        lines(30_000, |at| format!("r{at} -> t{at} r{}", at + 1)),
    ];
    for grammar in grammars {
        assert_eq!(capped("check - --format json", &grammar).codes(), ["limit"]);
    }
    let wide = format!("S -> T T T T T\nT -> {}", (0..40).map(|at| format!("t{at}")).collect::<Vec<_>>().join(" | "));
    assert!(capped("sets - -k 5", &wide).err.contains("over the limit"));
}

#[test]
fn what_copies_a_grammar_has_a_lower_limit() {
    let grammar = format!("S -> b{}", " a".repeat(1_000_000));
    for (command, more) in [("fix -", " | b"), ("fmt -", ""), ("generate - --lang c", "")] {
        let ran = capped(command, &format!("{grammar}{more}"));
        assert!(ran.status == 1 && ran.err.contains("over the limit of 1 million"), "{command}: {}", ran.err);
    }
    let mut client = Client::editing(&grammar);
    let asked = client.ask("textDocument/formatting", json!({"textDocument": {"uri": URI}}));
    assert!(client.reply(asked)["error"]["message"].as_str().unwrap().contains("over the limit of 1 million"));
}

#[test]
fn nesting_up_to_the_limit_works_in_every_command() {
    let grammar = format!("%notation ebnf\nS -> {}x{} | y | y z", "( a ".repeat(200), " b )+".repeat(200));
    for command in ["check -", "fix -", "fmt -", "report -", "table -", "sentences -", "parse - y"] {
        let ran = capped(command, &grammar);
        assert!(ran.status < 2 && !ran.out.is_empty(), "{command}: {}", ran.err);
    }
    let codes = capped("check - --format json", &grammar).codes();
    assert!(codes.iter().any(|code| code == "first-first") && codes.iter().all(|code| code != "limit"), "{codes:?}");
}

#[test]
fn a_chain_of_100_000_rules() {
    let chain = lines(100_000, |at| format!("r{at} -> r{}", at + 1));
    assert_eq!(capped("check -", &format!("{chain}r100000 -> x")).status, 0);
    assert_eq!(capped("parse - x", &format!("{chain}r100000 -> x")).status, 0);
    assert_eq!(capped("sentences -", &format!("{chain}r100000 -> x")).out, "x\n");
    assert_eq!(capped("check - --format json", &format!("{chain}r100000 -> r0 y | x")).codes(), ["left-recursion"]);
    assert!(capped("check -", &format!("{chain}r100000 -> x | x y")).out.contains("too long to show"));
}

#[test]
fn one_rule_with_100_000_alternatives() {
    let rule = |prefix: &str| format!("S -> end\n{}", lines(100_000, |at| format!("  | {prefix}t{at}")));
    assert_eq!(capped("check -", &rule("")).status, 0);
    assert_eq!(capped("check - --format json", &rule("a ")).codes(), ["first-first"]);
    assert_eq!(capped("fix -", &rule("a ")).status, 0);
}

#[test]
fn one_line_of_5_mb() {
    let line = format!("S -> a | a {}", "b é ".repeat(1_000_000));
    let ran = capped("check -", &line);
    assert!(ran.out.contains("first-first") && ran.out.len() < 10_000);
    let mut client = Client::editing(&line);
    assert_eq!(codes(&client.diagnostics()), ["first-first"]);
    client.edit(range(0, 9, 0, 10), "c");
    assert!(client.diagnostics().is_empty());
    assert!(client.request("textDocument/hover", at(0, 0)).to_string().len() < 10_000);
    assert!(client.request("textDocument/codeAction", within(range(0, 0, 0, 0))).is_array());
}

#[test]
fn sentences_that_double_at_each_level() {
    let doubling = |last: &str| {
        format!("S -> r0 a | r0 b\n{}r100 -> {last}\n", lines(100, |at| format!("r{at} -> r{0} r{0}", at + 1)))
    };
    assert!(capped("check -", &doubling("x")).out.contains("too long to show"));
    assert!(capped("sentences -", &doubling("x")).err.contains("over the limit"));
    assert_eq!(capped("fix -", &doubling("x")).status, 0);
    assert!(capped("parse - a", &doubling("ε")).err.contains("more steps"));
    assert_eq!(capped("check - --format json", &(doubling("ε") + "%accept a\n")).codes(), ["limit"]);
}

#[test]
fn diagnostics_are_capped_and_the_rest_counted() {
    let found = Client::editing(&lines(1_500, |at| format!("r{at} -> x"))).diagnostics();
    assert_eq!(found.len(), 1_001);
    assert!(found[1_000]["message"].as_str().unwrap().starts_with("499 more diagnostics"));
}

#[test]
fn sets_that_grow_with_the_square_of_the_grammar() {
    let grammar = lines(16_000, |at| format!("r{at} -> token{at} | r{}", at + 1)) + "r16000 -> x\n";
    for command in ["sets -", "table -", "table - --format latex", "sets - --format json"] {
        let ran = capped(command, &grammar);
        assert!(ran.status == 1 && ran.err.contains("too large to print"), "{command}: {}", ran.err);
    }
    assert_eq!(capped("check -", &grammar).status, 0);
    assert!(capped("report -", &grammar).status < 2);
    let mut client = Client::editing(&grammar);
    for view in ["sets", "table"] {
        let asked = client.ask("ll1/render", json!({"textDocument": {"uri": URI}, "view": view}));
        assert!(client.reply(asked)["error"]["message"].as_str().unwrap().contains("too large to print"));
    }
    assert!(client.request("textDocument/hover", at(0, 0)).is_object());
}

/// Each `e` may belong to any `i` before it, and the sentences of the last rules are long.
fn dangling_pairs(count: usize) -> String {
    let pair = |at| format!("r{at} -> 'i' r{at} e{at} | 'z' r{}\ne{at} -> 'e' r{at} %prefer | ε", at + 1);
    format!("{}r{count} -> 'x'\n", lines(count, pair))
}

#[test]
fn sentences_that_are_too_long_are_refused_before_any_is_built() {
    let ran = capped("sentences -", &dangling_pairs(5_500));
    assert!(ran.status == 1 && ran.err.contains("over the limit of 5000 tokens"), "{}", ran.err);
}

#[test]
fn every_preference_is_reported_when_the_budget_cannot_settle_them_all() {
    let codes = capped("check - --format json", &dangling_pairs(2_000)).codes();
    assert_eq!(codes.len(), 1_999);
    assert!(codes.iter().all(|code| code == "lossy-prefer" || code == "unproved-prefer"));
}

#[test]
fn the_examples_of_a_long_row_of_options_end_with_the_budget() {
    let ran = capped("check - --format json", &format!("s ::= {}", "'z'? ".repeat(20_000)));
    assert_eq!(ran.codes().len(), 19_999);
    assert!(ran.out.contains("no example was found within the budget"));
}

#[test]
fn a_parser_for_a_long_chain_of_rules_is_refused_by_its_limit() {
    let grammar = lines(100_000, |at| format!("r{at} -> \"t\" r{} | \"z\"", at + 1)) + "r100000 -> \"z\"\n";
    let ran = capped("generate - --lang c", &grammar);
    assert!(ran.status == 1 && ran.err.contains("over the limit of 2 million"), "{}", ran.err);
}
