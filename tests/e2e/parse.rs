//! Running a grammar: `ll1 parse`, `ll1 sentences` and the samples.

use crate::command::{BINARY, Ran, ll1, ll1_in, project_file, run};
use expect_test::expect;
use serde_json::json;
use std::process::Command;

fn parse(grammar: &str, input: &str, flags: &[&str]) -> Ran {
    run(Command::new(BINARY).args(["parse", "-"]).args(flags).args(["--", input]), grammar)
}

#[test]
fn parse_prints_the_trace_the_derivation_and_the_tree() {
    expect![[r#"
        Trace
        Step │ Stack (top first) │ Input    │ Action
        ─────┼───────────────────┼──────────┼────────────────
        1    │ S $               │ 1 + 22 $ │ Produce S → n R
        2    │ n R $             │ 1 + 22 $ │ Match n
        3    │ R $               │ + 22 $   │ Produce R → + S
        4    │ + S $             │ + 22 $   │ Match +
        5    │ S $               │ 22 $     │ Produce S → n R
        6    │ n R $             │ 22 $     │ Match n
        7    │ R $               │ $        │ Produce R → ε
        8    │ $                 │ $        │ Accept

        Leftmost derivation
             S
          ⇒  n R
          ⇒  n + S
          ⇒  n + n R
          ⇒  n + n

        Tree
          S
          ├─ n 1
          └─ R
             ├─ +
             └─ S
                ├─ n 22
                └─ R
                   └─ ε

        Accepted: 3 tokens.
    "#]]
    .assert_eq(&parse("%token n /[0-9]+/\nS -> n R\nR -> + S | ε", "1+22", &[]).out);
}

#[test]
fn parse_says_what_went_wrong_or_had_to_be_guessed() {
    let json = project_file("examples/json.ll1");
    let cases = [
        (&*json, "[1,\n 2 3]"),
        (&json, "[@]"),
        (&json, "{"),
        ("E -> E + E | n", "n+n+n"),
        ("S -> a %prefer | a b", "a b"),
    ];
    let ran = cases.map(|(grammar, input)| parse(grammar, input, &["--no-trace"]));
    assert_eq!(ran.each_ref().map(|ran| ran.status), [1, 1, 1, 0, 0]);
    expect![[r#"
        Rejected at line 2, column 4: expected `,` or `]`, found `3`.
          2 |  2 3]
            |    ^
        Rejected at column 2: expected `string`, `number`, `true`, `false`, `null`, `{`, `[` or `]`, found `@`, which is no token of this grammar.
          1 | [@]
            |  ^
        Rejected at column 2: expected `string` or `}`, found the end of the input.
          1 | {
            |  ^
        At step 1 the predictive parser would have had to guess: for `E` on `n`, `E + E` and `n` apply. A general parser decided instead.
        Accepted, and ambiguous: the input has more than one tree.
        The predictive parser rejects this sentence of the language at step 3, because it follows `%prefer`, first at step 1.
        Accepted: 2 tokens.
    "#]].assert_eq(&ran.map(|ran| ran.out).concat());
    let error = &parse(&json, "[1 2]", &["--format", "json"]).json()["error"];
    assert_eq!(json!([error["column"], error["found"], error["expected"]]), json!([4, "2", [",", "]"]]));
}

#[test]
fn an_error_shows_its_line_and_the_text_found() {
    let grammar =
        "%skip /[ \\t]+|#.*/\n%token goto /goto/\n%token word /\\w+/\n%token NL /\\r?\\n/\nS -> word = word NL S | ε";
    let long = format!("{} = a {} {}", "x".repeat(80), "y".repeat(80), "z ".repeat(80));
    let inputs = ["a = b\r\n\t名前 = c  other # why\r\n", "a =\nb", "a = goto\n", "a = b\na = # more", &long];
    expect![[r#"
        Rejected at line 2, column 10: expected `NL`, found `other`.
          2 |  名前 = c  other # why
            |            ^^^^^
        Rejected at column 4: expected `word`, found `\n`.
          1 | a =
            |    ^
        Rejected at column 5: expected `word`, found `goto`, which is the token `goto` that no rule uses.
          1 | a = goto
            |     ^^^^
        Rejected at line 2, column 4: expected `word`, found the end of the input.
          2 | a = # more
            |    ^
        Rejected at column 86: expected `NL`, found `yyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyy…`.
          1 | …xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx = a yyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyy… z z z z z z z z z z z z z z z z z z z z z z z z z…
            |                                                     ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
    "#]].assert_eq(&inputs.map(|input| parse(grammar, input, &["--no-trace"]).out).concat());
}

#[test]
fn an_input_file_is_named_in_its_errors_and_with_its_assumed_encoding() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("g.ll1"), "\u{feff}S -> café S | ε").unwrap();
    std::fs::write(folder.path().join("in.txt"), b"caf\xe9\ncaf\xe9 x").unwrap();
    let ran = ll1_in(folder.path(), "parse g.ll1 --input-file in.txt --no-trace");
    assert!(ran.err.starts_with("ll1: in.txt is not UTF-8, and is read as windows-1252;"), "{}", ran.err);
    assert!(ran.out.starts_with("Rejected at in.txt:2:6: expected `café`"), "{}", ran.out);
    let named = ll1_in(folder.path(), "parse g.ll1 --input-file in.txt --format json --encoding windows-1252");
    assert_eq!(named.err, "");
    assert_eq!(named.json()["error"]["file"], "in.txt");
}

const TEXTBOOK: &str = "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id";

/// The example of Aho, Lam, Sethi and Ullman.
#[test]
fn panic_mode_takes_the_textbooks_steps() {
    expect![[r#"
        Parse table
           │ +      │ *      │ (     │ )     │ id   │ $
        ───┼────────┼────────┼───────┼───────┼──────┼──────
        E  │        │        │ T E'  │ synch │ T E' │ synch
        E' │ + T E' │        │       │ ε     │      │ ε
        T  │ synch  │        │ F T'  │ synch │ F T' │ synch
        T' │ ε      │ * F T' │       │ ε     │      │ ε
        F  │ synch  │ synch  │ ( E ) │ synch │ id   │ synch

        Verdict: LL(1).
    "#]]
    .assert_eq(&ll1("table - --synch", TEXTBOOK).out);
    assert_eq!(ll1("table - --synch --format json", TEXTBOOK).json()["synch"]["F"], json!(["+", "*", ")", "$"]));
    let ran = parse(TEXTBOOK, ") id * + id $", &["--recover"]);
    assert_eq!(ran.status, 1);
    expect![[r#"
        Trace
        Step │ Stack (top first) │ Input         │ Action
        ─────┼───────────────────┼───────────────┼────────────────────
        1    │ E $               │ ) id * + id $ │ Skip )
        2    │ E $               │ id * + id $   │ Produce E → T E'
        3    │ T E' $            │ id * + id $   │ Produce T → F T'
        4    │ F T' E' $         │ id * + id $   │ Produce F → id
        5    │ id T' E' $        │ id * + id $   │ Match id
        6    │ T' E' $           │ * + id $      │ Produce T' → * F T'
        7    │ * F T' E' $       │ * + id $      │ Match *
        8    │ F T' E' $         │ + id $        │ Pop F (synch)
        9    │ T' E' $           │ + id $        │ Produce T' → ε
        10   │ E' $              │ + id $        │ Produce E' → + T E'
        11   │ + T E' $          │ + id $        │ Match +
        12   │ T E' $            │ id $          │ Produce T → F T'
        13   │ F T' E' $         │ id $          │ Produce F → id
        14   │ id T' E' $        │ id $          │ Match id
        15   │ T' E' $           │ $             │ Produce T' → ε
        16   │ E' $              │ $             │ Produce E' → ε
        17   │ $                 │ $             │ End after 2 errors

        Rejected at column 1: expected `(` or `id`, found `)`.
          1 | ) id * + id $
            | ^
        Then at column 8: expected `(` or `id`, found `+`.
          1 | ) id * + id $
            |        ^
    "#]]
    .assert_eq(&ran.out);
}

#[test]
fn panic_mode_reads_all_of_any_input() {
    let recovered = |grammar: &str, input: &str| {
        let found = parse(grammar, input, &["--recover", "--format", "json"]).json();
        let steps = found["steps"]
            .as_array()
            .unwrap()
            .iter()
            .map(|step| format!("{} {}", step["action"].as_str().unwrap(), step["detail"].as_str().unwrap()));
        let steps: Vec<_> = steps.filter(|step| !step.starts_with("Produce") && !step.starts_with("Match")).collect();
        let columns: Vec<_> =
            found["errors"].as_array().into_iter().flatten().map(|error| error["column"].to_string()).collect();
        format!("{input}: {}; at [{}]\n", steps.join(", ").trim_end(), columns.join(" "))
    };
    let cases = [
        (TEXTBOOK, "id"),
        (TEXTBOOK, ""),
        (TEXTBOOK, "( ( id"),
        (TEXTBOOK, "id @ + id id id + ?"),
        (TEXTBOOK, "id ) id"),
        ("%lookahead 2\nS -> a b | a c", "a a c"),
        ("S -> a b C\nC -> c | c d", "a c"),
    ];
    expect![[r#"
        id: Accept; at []
        : Pop E (synch), End after 1 error; at [1]
        ( ( id: Pop ) (missing), Pop ) (missing), End after 1 error; at [7]
        id @ + id id id + ?: Skip @, Skip id, Skip id, Skip ?, Pop T (synch), End after 3 errors; at [4 11 19]
        id ) id: Skip ), Skip id, End after 1 error; at [4]
        a a c: Skip a (on 2 tokens), End after 1 error; at [3]
        a c: Pop b (missing), Guess; at [3]
    "#]]
    .assert_eq(&cases.map(|(grammar, input)| recovered(grammar, input)).concat());
    let many = parse(TEXTBOOK, &"id + + ".repeat(150), &["--recover", "--no-trace"]).out;
    assert!(many.starts_with("Recovery ends after 100 errors."), "{many}");
    assert_eq!(many.matches("Then at").count(), 99);
}

#[test]
fn the_trace_looks_further_only_where_it_must() {
    let grammar = "%lookahead 3\nS -> a = S | a ( ) | a ( a ) | b";
    let actions = |input| {
        let found = parse(grammar, input, &["--format", "json"]).json();
        assert_eq!(found["notes"], json!([]));
        let steps = found["steps"].as_array().unwrap().iter().filter(|step| step["action"] != "Match");
        steps.map(|step| step["detail"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(actions("a = b"), ["S → a = S (on 2 tokens)", "S → b", ""]);
    assert_eq!(actions("a ( )"), ["S → a ( ) (on 3 tokens)", ""]);
    assert_eq!(actions("a ( b"), ["(on 3 tokens)"]);
    let rejected = parse(grammar, "a ( b", &["--no-trace"]).out;
    assert!(rejected.starts_with("Rejected at column 5: expected `a` or `)`, found `b`."), "{rejected}");
}

#[test]
fn any_rule_can_be_the_start() {
    let grammar = "<S> -> ( <list> )\n<list> -> x <list> | ε\n<spare> -> <spare> y | y";
    for (start, input, status) in [("list", "x x", 0), ("<list>", "", 0), ("list", "x )", 1), ("spare", "y y", 0)] {
        assert_eq!(parse(grammar, input, &["--start", start]).status, status, "{input}");
    }
    let found = parse(grammar, "x", &["--start", "list", "--format", "json"]).json();
    assert_eq!(json!([found["steps"][0]["stack"], found["trees"][0][0]["label"]]), json!([["<list>", "$"], "<list>"]));
    assert_eq!(ll1("sentences - -n 3 --start list", grammar).out, "ε\nx\nx x\n");
    let refused = ll1("sentences - --start lust", grammar);
    assert_eq!(refused.status, 2);
    assert!(
        refused.err.contains("there is no rule `lust` to start from; the grammar has `<S>`, `<list>` and `<spare>`")
    );
}

#[test]
fn a_long_input_has_its_verdict_and_in_json_its_derivation() {
    let (grammar, input) = ("S -> a S | b", "a".repeat(5_000) + "b");
    assert!(parse(grammar, &input, &[]).out.ends_with("no derivation or tree.\nAccepted: 5001 tokens.\n"));
    let found = parse(grammar, &input, &["--format", "json"]).json();
    assert_eq!(["steps", "derivation", "trees"].map(|field| found[field].as_array().unwrap().len()), [2_000, 5_001, 0]);
    let notes = [
        "Of 10003 steps, `steps` has the first 2000.",
        "The tree is too large for `trees`; `ll1 tree` prints one of any size.",
    ];
    assert_eq!(found["notes"], json!(notes));
}

#[test]
fn the_samples_of_a_settled_grammar_go_by_its_parser() {
    let rule = "S ::= '[' 'x' (',' 'x' %prefer)* ','? ']'\n";
    let failures = |text: String| {
        let found = ll1("check - --format json", &text).json();
        let failed = found.as_array().unwrap().iter().filter(|each| each["code"] == "example-failed");
        failed.map(|each| format!("{}: {}", each["column"], each["message"].as_str().unwrap())).collect::<Vec<_>>()
    };
    assert_eq!(
        failures(format!("{rule}%accept [ x , ]\n%reject [ x , ]\n%accept [ x , x ]")),
        [
            "15: this input is a sentence of the language, but `%prefer` makes the parser reject it: expected `x`, found `]`"
        ]
    );
    assert!(failures(format!("{rule}S ::= 'a' | 'a' 'b'\n%accept [ x , ]")).is_empty());
}

#[test]
fn samples_are_checked() {
    let found =
        ll1("check - --format json", "S -> a S | b\n%accept a b // fine\n%accept a a c\n%reject b\n%reject a\n").json();
    let places: Vec<_> =
        found.as_array().unwrap().iter().map(|each| json!([each["code"], each["line"], each["column"]])).collect();
    assert_eq!(json!(places), json!([["example-failed", 3, 13], ["example-failed", 4, 9]]));
}

#[test]
fn sentences_are_the_shortest() {
    assert_eq!(ll1("sentences - -n 4", "S -> ( S ) S | ε").out, "ε\n( )\n( ( ) )\n( ) ( )\n");
    assert!(ll1("sentences -", "S -> a S").err.contains("the language is empty"));
}

#[test]
fn a_long_list_of_expected_tokens_keeps_the_closer() {
    let operators: Vec<String> = (0..20).map(|index| format!("'op{index}'")).collect();
    let grammar = format!("e ::= t (({}) t)*\nt ::= 'a' | '(' e ')'", operators.join(" | "));
    let ran = ll1("parse - --no-trace (a", &grammar);
    assert!(ran.out.contains("expected `)`, `op0`,") && ran.out.contains("or 9 more"), "{}", ran.out);
}
