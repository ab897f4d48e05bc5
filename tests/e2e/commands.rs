//! What each command prints, and its exit status.

use std::process::Command;

use expect_test::expect;
use serde_json::json;

use crate::command::{BINARY, Ran, ll1, project_file, run};

const LIST: &str = "S -> a S | ε\n";

#[test]
fn help_version_and_wrong_usage() {
    assert!(ll1("--help", "").out.contains("sentences"));
    assert_eq!(ll1("--version", "").out, format!("ll1 {}\n", env!("CARGO_PKG_VERSION")));
    for wrong in ["sets", "sets - -k 0", "nonsense", "why - first Missing a", "table - --format pdf"] {
        assert_eq!(ll1(wrong, LIST).status, 2, "{wrong}");
    }
}

#[test]
fn sets_as_json() {
    let sets = ll1("sets - -k 2 --format json", LIST).json();
    assert_eq!(
        sets["productions"],
        json!([{"head": "S", "body": ["a", "S"], "predict": ["a"]}, {"head": "S", "body": [], "predict": ["$"]}])
    );
    assert_eq!(
        sets["nonterminals"],
        json!({"S": {"nullable": true, "first": ["a"], "follow": ["$"], "first_k": [[], ["a"], ["a", "a"]], "follow_k": [["$"]]}})
    );
    assert_eq!(sets["start"], "S");
}

#[test]
fn a_terminal_keeps_its_quotes_only_where_it_could_be_mistaken() {
    assert_eq!(
        ll1("sets - --format json", "S -> 'S' '$' '+' $").json()["productions"][0]["body"],
        json!(["'S'", "'$'", "+", "$"])
    );
}

#[test]
fn sets_round_by_round() {
    expect![[r#"
        FIRST, round by round
        Rule │ Round 1 │ Round 2 │ Round 3 (no change)
        ─────┼─────────┼─────────┼────────────────────
        S    │         │ b a     │ b a
        A    │ a ε     │ a ε     │ a ε

        FOLLOW, round by round
        Rule │ Round 1 │ Round 2 (no change)
        ─────┼─────────┼────────────────────
        S    │ $       │ $
        A    │ b       │ b

        Sets
        Rule │ Nullable │ FIRST │ FOLLOW
        ─────┼──────────┼───────┼───────
        S    │ no       │ b a   │ $
        A    │ yes      │ a     │ b

        Predict sets
        Production │ Predict (FIRST+)
        ───────────┼─────────────────
        S → A b    │ b a
        A → a      │ a
        A → ε      │ b
    "#]]
    .assert_eq(&ll1("sets - --steps", "S -> A b\nA -> a | ε\n").out);
}

#[test]
fn the_table() {
    let table = ll1("table - --format json", LIST).json();
    assert_eq!((&table["ll1"], &table["table"]), (&json!(true), &json!({"S": {"a": [0], "$": [1]}})));
    expect![[r#"
        Parse table
          │ a     │ b     │ $
        ──┼───────┼───────┼───────
        S │ ⚠ a   │       │ ε
          │ ⚠ a b │       │
        a │ Match │       │
        b │       │ Match │
        $ │       │       │ Accept

        Verdict: not LL(1): 1 conflict.
    "#]]
    .assert_eq(&ll1("table - --actions", "S -> a | a b | ε").out);
    let settled = ll1("table - --format json", "S -> a %prefer | a b").json();
    assert_eq!((&settled["ll1"], &settled["preferred"]), (&json!(false), &json!({"S": {"a": 0}})));
}

#[test]
fn check_explains_a_conflict() {
    let ran = ll1("check -", &project_file("examples/dangling-else.ll1"));
    assert_eq!(ran.status, 1);
    expect![[r#"
        error[first-follow]: `else` can both start `else Stmt` and follow `Else`, which can be empty
         --> <stdin>:5:9
          |
        3 | Stmt -> if c then Stmt Else
          |                        ---- here `else` can follow `Stmt`, which can end with `Else`
        4 |       | x
        5 | Else -> else Stmt
          |         ^^^^^^^^^
        6 |       | ε
          |         - this alternative can be empty
          |
          = note: after `if c then if c then x`, on `else`, both `else Stmt` and `ε` apply
          = note: the grammar is ambiguous: `if c then if c then x else x` has two parse trees
          = note: with `else Stmt`:
                       Stmt
                    ⇒* if c then if c then x Else Else
                    ⇒  if c then if c then x else Stmt Else
                    ⇒* if c then if c then x else x
          = note: with `ε`:
                       Stmt
                    ⇒* if c then if c then x Else Else
                    ⇒  if c then if c then x Else
                    ⇒* if c then if c then x else x
          = note: the two trees:
                    Stmt⟨if c then Stmt⟨if c then Stmt⟨x⟩ Else⟨else Stmt⟨x⟩⟩⟩ Else⟨ε⟩⟩
                    Stmt⟨if c then Stmt⟨if c then Stmt⟨x⟩ Else⟨ε⟩⟩ Else⟨else Stmt⟨x⟩⟩⟩

        <stdin>: not LL(1): 1 conflict. Read as spaced BNF: 2 rules, 5 terminals, start symbol `Stmt`.
    "#]]
    .assert_eq(&ran.out);
}

#[test]
fn check_as_json_and_for_github() {
    let found = &ll1("check - --format json", "S -> a b | a c").json()[0];
    let fields = ["line", "column", "severity", "code", "rule", "tokens", "example", "verdict"]
        .map(|field| found[field].clone());
    let example = json!({"prefix": [], "token": "a", "sentences": [["a", "b"], ["a", "c"]]});
    assert_eq!(
        json!(fields),
        json!([1, 6, "error", "first-first", "S", ["a"], example, {"kind": "lookahead", "k": 2}])
    );
    expect![[r#"
        ::error file=<stdin>,line=1,col=6,endLine=1,endColumn=9,title=first-first::`%25 b` and `%25 c` can both start with `%25`%0Aat the start, on `%25`, both `%25 b` and `%25 c` apply%0A2 tokens of lookahead would decide
    "#]].assert_eq(&ll1("check - --format github", "S -> % b | % c").out);
    assert_eq!(ll1("check - --format json", LIST).out, "[]\n");
}

#[test]
fn one_cause_gives_one_message() {
    let message = |text: &str| {
        let found = ll1("check - --format json", text).json();
        assert_eq!(found.as_array().unwrap().len(), 1, "{found}");
        found[0]["message"].as_str().unwrap().to_owned() + "\n\n"
    };
    let grammars = [
        "A -> B x | y\nB -> A z | w",
        "P -> W P x | y\nW -> w | ε",
        "list ::= 'x' (',' 'x')* ','?",
        "s ::= { [ '+' ] }",
        "S -> a w | a x | a y | a z",
        "S -> a b c d e | a b c d f",
        "S -> a | b | a",
        "S -> X t\nX -> Y | Z\nY -> ε\nZ -> ε",
        "S -> a %prefer | b",
        "%token n /[0-9/\nS -> n",
        "%token n /(?P</\nS -> n",
    ];
    expect![[r#"
        `A` is left-recursive: `A → B → A`

        `P` is left-recursive: `P → P`, because `W` can be empty

        `,` can both continue this repetition and follow it
        after `x`, on `,`, both `',' 'x'` and leaving the repetition apply
        2 tokens of lookahead would decide

        `{ [ '+' ] }` can go round without reading any input, because its content can be empty

        `a w` clashes with `a x`, `a y` and `a z`, which can also start with `a`
        at the start, on `a`, both `a w` and `a x` apply
        2 tokens of lookahead would decide

        `a b c d e` and `a b c d f` can both start with `a`
        at the start, on `a`, both `a b c d e` and `a b c d f` apply
        not decided: 3 tokens of lookahead are too few, and no ambiguity was found

        `a` is repeated in `S`, and clashes with itself on `a`
        at the start, on `a`, both `a` and `a` apply
        the grammar is ambiguous: `a` has two parse trees

        `Y` and `Z` can both be empty before `t`
        at the start, on `t`, both `Y` and `Z` apply
        the grammar is ambiguous: `t` has two parse trees

        `%prefer` marks no conflict: no other alternative applies on the same token

        this pattern is never closed: end it with `/`

        this pattern cannot be used: unclosed capture group name

    "#]]
    .assert_eq(&grammars.map(message).concat());
    assert!(ll1("check -", "L -> L x | L y").out.contains("no rewrite can remove this"));
    assert_eq!(ll1("check - --format json", "E -> E + n %prefer | n").codes(), ["left-recursion", "unused-prefer"]);
}

#[test]
fn a_doubtful_reading_is_told_by_every_command() {
    for command in ["sets -", "table -", "sentences -", "parse - x", "fix -", "generate - --lang c"] {
        assert!(ll1(command, "L -> x R\nR -> , x R | #").err.contains("maybe-epsilon"), "{command}");
    }
}

#[test]
fn why_gives_the_chain() {
    let grammar = project_file("examples/textbook.ll1");
    expect![[r#"
        + ∈ FOLLOW(F), by T → F T'  (line 4)
            F comes last, as T' can be empty, so FOLLOW(T) ⊆ FOLLOW(F)
        + ∈ FOLLOW(T), by E → T E'  (line 2)
            E' comes after T, so FIRST(E') ⊆ FOLLOW(T)
        + ∈ FIRST(E'), by E' → + T E'  (line 3)
            + comes first, so + ∈ FIRST(E')

        ε ∈ FIRST(T'), by T' → ε  (line 5)
            it has an empty alternative

        + is not in FIRST(F), which is { ( id }
    "#]]
    .assert_eq(
        &["why - follow F +", "why - first T' ε", "why - first F +"]
            .map(|command| ll1(command, &grammar).out)
            .join("\n"),
    );
    assert_eq!((ll1("why - first F (", &grammar).status, ll1("why - first F +", &grammar).status), (0, 1));
}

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
        Rejected at column 2: expected `string`, `number`, `true`, `false`, `null`, `{`, `[` or `]`, found `@`, which is no token of this grammar.
        Rejected at column 2: expected `string` or `}`, found the end of the input.
        At step 1 the predictive parser would have had to guess: for `E` on `n`, `E + E` and `n` apply. A general parser decided instead.
        Accepted, and ambiguous: the input has more than one tree.
        The predictive parser rejects this sentence of the language at step 3, because it follows `%prefer`, first at step 1.
        Accepted: 2 tokens.
    "#]].assert_eq(&ran.map(|ran| ran.out).concat());
    let error = &parse(&json, "[1 2]", &["--format", "json"]).json()["error"];
    assert_eq!(json!([error["column"], error["found"], error["expected"]]), json!([4, "2", [",", "]"]]));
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
fn fix_reports_what_it_did_and_what_remains() {
    let ran = ll1("fix -", "E -> E + n | n\n");
    assert_eq!((ran.status, ran.out.as_str()), (0, "E -> n E'\nE' -> + n E' | ε\n"));
    expect![[r#"
        - Remove left recursion from `E`
        <stdin> was not LL(1): 1 left recursion. It is now LL(1).
    "#]]
    .assert_eq(&ran.err);
    let dangling = project_file("examples/dangling-else.ll1");
    let ran = ll1("fix -", &dangling);
    assert!(ran.status == 1 && ran.out == dangling && ran.err.contains("ambiguous"));
    let partly_repairable = "S -> i S | i S e S | E\nE -> E + n | n\n";
    for (command, verdict) in [("fix -", "It is still not LL(1)"), ("fix - --diff", "It would still be not LL(1)")] {
        let ran = ll1(command, partly_repairable);
        assert!(ran.status == 1 && ran.err.contains(verdict), "{}", ran.err);
    }
    assert!(ll1("fix - --diff", "S -> a b | a c\n").out.contains("-S -> a b | a c\n+S -> a S'\n"));
    assert_eq!(ll1("fix -", "s ::= '+' ( | '+' x").out, "");
}
