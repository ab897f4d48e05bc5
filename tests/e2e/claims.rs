//! Claims about the sets and the table, and `check --strict`.

use expect_test::expect;
use serde_json::json;

use crate::client::{Client, at, range};
use crate::command::{apply, codes, ll1};

const RULES: &str = "E  -> T E'\nE' -> + T E' | ε\nT  -> ( E ) | id\n";

const RIGHT: &str = "FIRST(E) = FIRST(T) = {id, (}\nFOLLOW(T) = {+, ), $}\nM[E, id] = E -> TE'\nM[E', (] = error\n";

#[test]
fn right_claims_pass() {
    let ran = ll1("check -", &format!("{RULES}{RIGHT}PREDICT(E' -> ε) = {{), $}}\n"));
    assert_eq!((ran.status, ran.out.split('.').next()), (0, Some("<stdin>: LL(1)")));
}

#[test]
fn a_wrong_claim_says_what_is_missing_or_extra_and_why() {
    let claims = "FIRST(E) = {id, +, ε}\nFIRST(E') = {+, )}\nFOLLOW(T) = {+, $, ε}\nM[E', +] = ε\nFIRST(X) = {id}\n";
    let ran = ll1("check - --format json", &format!("{RULES}{claims}"));
    assert_eq!((ran.status, ran.codes()), (1, vec!["wrong-claim".to_owned(); 5]));
    let found = ran.json();
    let messages: Vec<&str> = found.as_array().unwrap().iter().map(|it| it["message"].as_str().unwrap()).collect();
    expect![[r#"
        `FIRST(E)` is missing `(`, and should not have `+`, `ε`
        `(` belongs: `E` can start with it
          in E → T E': T comes first, so FIRST(T) ⊆ FIRST(E)
          in T → ( E ): ( comes first, so ( ∈ FIRST(T)
        `+` does not belong: in `T E'` it can only come after `T`, which cannot be empty
        `ε` does not belong: every alternative of `E` has a symbol that cannot be empty

        `FIRST(E')` is missing `ε`, and should not have `)`
        `ε` belongs: `E'` can be empty
          in E' → ε: it has an empty alternative
        `)` does not belong: it can follow `E'`, but no alternative can start with it

        `FOLLOW(T)` is missing `)`, and should not have `ε`
        `)` belongs: `)` can follow `T`
          in E → T E': T comes last, as E' can be empty, so FOLLOW(E) ⊆ FOLLOW(T)
          in T → ( E ): ) comes after E, so ) ∈ FOLLOW(E)
        `ε` does not belong: this set holds only terminals and $, and never ε

        `M[E', +]` is missing `E' → + T E'`, and should not have `E' → ε`
        `E' → + T E'` belongs: the alternative can start with `+`: `+` comes first
        `E' → ε` does not belong: the alternative cannot start with `+`, and no use of `E'` can be followed by `+`

        `X` is not a symbol of the grammar"#]]
    .assert_eq(&messages.join("\n\n"));
}

#[test]
fn a_token_behind_a_symbol_that_cannot_be_empty_does_not_follow() {
    let ran = ll1("check -", "S -> A B c\nA -> a\nB -> b\nFOLLOW(A) = {b, c}\n");
    assert!(ran.out.contains("in `S → A B c`, `B` stands between `A` and `c`, and cannot be empty"), "{}", ran.out);
}

#[test]
fn an_editor_checks_claims_and_renames_in_them() {
    let text = format!("{RULES}{RIGHT}");
    let mut client = Client::editing(&text);
    assert!(client.diagnostics().is_empty());
    // F2 takes the prime, from either side of it.
    for column in [0, 1, 2] {
        assert_eq!(client.request("textDocument/prepareRename", at(1, column)), range(1, 0, 1, 2));
    }
    let mut params = at(1, 0);
    params["newName"] = json!("Rest");
    assert_eq!(apply(&text, &client.request("textDocument/rename", params), false), text.replace("E'", "Rest"));
    client.edit(range(2, 15, 2, 17), "id | - T");
    let found = client.wait(|message| message["params"]["diagnostics"].as_array().is_some_and(|all| !all.is_empty()));
    assert_eq!(codes(found["params"]["diagnostics"].as_array().unwrap()), ["wrong-claim"; 2]);
}

#[test]
fn fix_and_fmt_keep_claims() {
    let claims = "FIRST(E) = {id}   FOLLOW(T)={+,$}\nM[T,id]=id\n";
    for command in ["fix -", "fmt -"] {
        let ran = ll1(command, &format!("T->id\nE->E + T|T\n%start E\n{claims}"));
        assert!(ran.out.starts_with('T') && ran.out.ends_with(claims), "{}", ran.out);
        assert!(!ll1("check - --format json", &ran.out).codes().contains(&"wrong-claim".to_owned()));
    }
    let fixed = ll1("fix -", &format!("%start E\nT -> id\nE -> E + T | T\n{claims}")).out;
    assert_eq!(ll1("check - --format json", &fixed).out, "[]\n", "{fixed}");
}

#[test]
fn strict_ignores_the_directives_that_settle_conflicts() {
    let cases = [
        ("S -> i S X | x\nX -> else S %prefer | ε\n", "first-follow"),
        ("%lookahead 2\nS -> a b | a c\n", "first-first"),
        ("%adaptive\nS ::= l=S '+' 'n' # Add\n | 'n'\n", "left-recursion"),
    ];
    for (text, code) in cases {
        let ran = ll1("check - --strict --format json", text);
        assert_eq!((ran.status, ran.codes()), (1, vec![code.to_owned()]), "{text}");
    }
    assert_eq!(ll1("check -", cases[0].0).status, 0);
    assert_eq!(ll1("check - --strict", &format!("%lookahead 2\n{RULES}")).status, 0);
}
