//! What each command prints, and its exit status.

use expect_test::expect;
use serde_json::json;

use crate::command::{ll1, project_file};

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
        A    │ yes      │ a ε   │ b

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
fn the_table_shows_the_cells_that_further_tokens_decide() {
    let text = "%lookahead 3\nS -> id = E | id ( ) | id ( E ) | E\nE -> n | m";
    expect![[r#"
        Parse table
          │ id                                 │ = │ ( │ ) │ n │ m │ $
        ──┼────────────────────────────────────┼───┼───┼───┼───┼───┼──
        S │ id = E — if followed by =          │   │   │   │ E │ E │
          │ id ( ) — if followed by ( )        │   │   │   │   │   │
          │ id ( E ) — if followed by ( {n, m} │   │   │   │   │   │
        E │                                    │   │   │   │ n │ m │

        Verdict: LL(1) but for 1 choice on up to 3 tokens.
    "#]]
    .assert_eq(&ll1("table -", text).out);
    assert!(!ll1("table - --format latex", text).out.contains("\\fbox"));
    let table = ll1("table - --format json", text).json();
    let path = |ahead, production: usize| json!({"ahead": ahead, "production": production, "preferred": false});
    let paths = [path(json!([["="]]), 0), path(json!([["("], [")"]]), 1), path(json!([["("], ["n", "m"]]), 2)];
    assert_eq!((&table["ll1"], &table["lookahead"]), (&json!(false), &json!({"S": {"id": paths}})));
    assert_eq!(table["table"]["S"]["id"], json!([0, 1, 2]));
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
            E' comes after T, so FIRST(E') − {ε} ⊆ FOLLOW(T)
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
