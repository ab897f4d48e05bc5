//! Diagnostics, hovers and the verdict of a grammar with `%adaptive`.

use serde_json::Value;

use crate::client::{Client, at};
use crate::command::ll1;

/// The exit status of `ll1 check`, and each diagnostic as "severity code: last lines of the message".
fn checked(rules: &str) -> (i32, Vec<String>) {
    let ran = ll1("check - --format json", &format!("%adaptive\n{rules}"));
    let line = |found: &Value| {
        let [severity, code, message] = ["severity", "code", "message"].map(|key| found[key].as_str().unwrap());
        format!("{severity} {code}: {message}")
    };
    (ran.status, ran.json().as_array().unwrap().iter().map(line).collect())
}

#[test]
fn each_conflict_is_a_hint_that_says_how_it_is_settled() {
    let cases = [
        ("list ::= list ',' 'x' | 'x'", "left-recursion", "a loop"),
        ("%left '+'\n%left '*'\ne ::= e '+' e | e '*' e | 'n'", "left-recursion", "an operator loop"),
        ("%left '+' '-'\ne ::= e ('+' | '-') e | '-' e | 'n'", "left-recursion", "an operator loop"),
        ("%left APPLY\ne ::= e '.' e %prec APPLY | 'n'", "left-recursion", "an operator loop"),
        ("e ::= e '+' e %prefer | 'n'", "left-recursion", "an operator loop"),
        ("s ::= 'a' 'b' | 'a' 'c'", "first-first", "a shared prefix"),
        ("s ::= 'x' (',' 'x')* ','?", "first-follow", "2 tokens of lookahead"),
        ("s ::= p 'x' | q 'y'\np ::= 'a'+\nq ::= 'a'+", "first-first", "a scan"),
        ("s ::= p | q\np ::= 'a' p 'b' | 'x'\nq ::= 'a' q 'b' 'b' | 'y' | 'x' 'z'", "first-first", "a scan"),
    ];
    for (rules, code, settlement) in cases {
        let (status, found) = checked(rules);
        let is_right = |only: &String| {
            only.starts_with(&format!("hint {code}: ")) && only.ends_with(&format!("\nsettled by {settlement}"))
        };
        assert!(status == 0 && found.len() == 1 && is_right(&found[0]), "{rules}\n{found:?}");
    }
}

#[test]
fn a_cycle_and_hidden_left_recursion_stay_errors() {
    for (rules, fault) in [("a ::= b | 'x'\nb ::= a", "that is a cycle"), ("a ::= 'n'? a 'x' | 'y'", "hidden left")] {
        let (status, found) = checked(rules);
        let is_told = |line: &String| line.starts_with("error left-recursion") && line.contains(fault);
        assert!(status == 1 && found.iter().any(is_told), "{found:?}");
    }
}

#[test]
fn an_ambiguity_that_nothing_declares_is_a_warning_with_the_tree_that_is_taken() {
    let cases = [
        ("e ::= e '-' e | 'n'", "`n - n - n`", "e⟨e⟨e⟨n⟩ - e⟨n⟩⟩ - e⟨n⟩⟩"),
        ("%left '+'\ne ::= e '+' e | e '!' | 'n'", "`n + n !`", "e⟨e⟨n⟩ + e⟨e⟨n⟩ !⟩⟩"),
        ("top ::= 'go' s ';'\ns ::= 'if' s ('else' s)? | 'x'", "`if if x else x`", "s⟨if s⟨if s⟨x⟩ else s⟨x⟩⟩⟩"),
        ("s ::= b | a\na ::= 'x'\nb ::= 'x'", "`x`", "s⟨b⟨x⟩⟩"),
        ("%left '+' '('\ne ::= e '+' e | 'f' '(' ')' | e '(' ')' | 'f'", "`f ( )`", "e⟨f ( )⟩"),
    ];
    for (rules, sentence, tree) in cases {
        let (status, found) = checked(rules);
        let warnings: Vec<&String> = found.iter().filter(|line| line.starts_with("warning")).collect();
        assert!(status == 0 && warnings.len() == 1, "{rules}\n{found:?}");
        assert!(warnings[0].contains(&format!("{sentence} has two parse trees")), "{warnings:?}");
        assert!(warnings[0].contains(&format!("the parser takes `{tree}`")), "{warnings:?}");
    }
    assert_eq!(checked("s ::= 'if' s ('else' s %prefer)? | 'x'"), (0, Vec::new()));
}

#[test]
fn check_gives_a_hint_one_line_and_counts_what_the_parser_settles() {
    let ran = ll1("check -", "%adaptive\ns ::= s ';' t | t\nt ::= 'a' 'b' | 'a' 'c'");
    expect_test::expect![[r#"
        <stdin>:2:7: hint[left-recursion]: `s` is left-recursive, with `s → s ';' t`; settled by a loop
        <stdin>:3:7: hint[first-first]: `'a' 'b'` and `'a' 'c'` can both start with `a`; settled by a shared prefix
        <stdin>: adaptive: its parser settles 1 left recursion and 1 conflict. Read as spaced BNF: 2 rules, 4 terminals, start symbol `s`.
    "#]].assert_eq(&ran.out);
    let verdict = |rules: &str| ll1("check -", &format!("%adaptive\n{rules}")).out.lines().last().unwrap().to_owned();
    assert!(verdict("e ::= e '-' e | 'n'").contains(": adaptive, but ambiguous in 1 place."));
    assert!(verdict("a ::= a | 'x'").contains(": in error: `%adaptive` cannot parse a cycle."));
    assert!(verdict("a ::= 'x'").contains(": LL(1)."));
}

#[test]
fn the_editor_gets_hints_and_a_hover_tells_the_cost() {
    let mut client = Client::editing("%adaptive\n%left '+'\ne ::= e '+' e | t\nt ::= 'a' 'b' | 'a' 'c'");
    let severities: Vec<_> = client.diagnostics().iter().map(|found| found["severity"].as_u64().unwrap()).collect();
    assert_eq!(severities, [4, 4]);
    for (line, column, settlement) in
        [(2, 9, "an operator loop"), (3, 7, "a shared prefix"), (3, 17, "a shared prefix")]
    {
        let shown = client.request("textDocument/hover", at(line, column))["contents"]["value"].to_string();
        assert!(
            shown.starts_with(&format!("\"**Settled by {settlement}.**")) && shown.contains("as quick as"),
            "{shown}"
        );
    }
}
