//! Hover.

use expect_test::{Expect, expect};
use serde_json::json;

use super::{configure, marked};
use crate::client::{Client, URI, at};

fn check_hover(text: &str, expected: Expect) {
    let (mut client, line, column) = marked(text);
    configure(&mut client, json!({"hover": {"links": false}}));
    expected.assert_eq(client.request("textDocument/hover", at(line, column))["contents"]["value"].as_str().unwrap());
}

#[test]
fn hover() {
    check_hover(
        "S -> $0Opt end\n// Perhaps nothing.\nOpt -> begin Opt | ε\n",
        expect![[r#"
            ```ll1
            Opt -> begin Opt | ε
            ```

            Perhaps nothing.

            - **FIRST** `begin` `ε`
            - **FOLLOW** `end`
            - **Nullable** yes

            **Parse table**

            - `begin Opt` on `begin`
            - `ε` on `end`

            **Shortest** `ε`, `begin`, `begin begin`"#]],
    );
    check_hover(
        "S -> A end\nA -> a $0| B\nB -> b | ε\n",
        expect![[r#"
        ```ll1
        A → B
        ```

        - **FIRST** `b` `ε`
        - **Predict (FIRST+)** `end` `b`"#]],
    );
    check_hover(
        "S $0-> a\n",
        expect![[r#"
        ```ll1
        S → a
        ```

        - **FIRST** `a`
        - **Predict (FIRST+)** `a`

        Read as spaced BNF; LL(1)."#]],
    );
    check_hover(
        "S -> A $0end\nA -> a | ε\n",
        expect![[r#"
        `end` is a terminal. It selects:

        - in `S`: `A end`
        - in `A`: `ε`"#]],
    );
    check_hover(
        "list ::= 'x' (',' 'x')$0* ','?\n",
        expect![[r#"
            ```text
            with `',' 'x'`:
               list
            ⇒* x (',' 'x')* ','?
            ⇒  x , x (',' 'x')* ','?
            ⇒* x , x
            with leaving the repetition:
               list
            ⇒* x (',' 'x')* ','?
            ⇒  x ','?
            ⇒* x ,
            ```

            ---

            ```ll1
            (',' 'x')*
            ```

            A repetition, of any number of rounds, in `list`.

            - **FIRST** `,` `ε`
            - **FOLLOW** `,` `$`
            - **Nullable** yes

            **Parse table**

            - `',' 'x'` on `,`
            - leaving the repetition on `,` and `$`"#]],
    );
    check_hover(
        "S -> a S | b\n%accept a $0b\n",
        expect![[r#"
        Accepted: 2 tokens.

        ```text
        S
        ├─ a
        └─ S
           └─ b
        ```"#]],
    );
}

#[test]
fn hover_links_each_member_to_its_source_and_can_show_first_k() {
    let mut client = Client::editing("S -> A end\nA -> a b\n");
    configure(&mut client, json!({"hover": {"k": 2}}));
    let text = client.request("textDocument/hover", at(1, 0))["contents"]["value"].take();
    assert!(
        [&format!("[`end`]({URI}#L1,8)"), "**FIRST2** `a b`", "**FOLLOW2** `end $`"]
            .iter()
            .all(|part| text.as_str().unwrap().contains(part)),
        "{text}"
    );
}

#[test]
fn a_conflict_comes_first_but_on_the_name_of_a_rule_that_is_not_marked() {
    let hovered = |text: &str| {
        let (mut client, line, column) = marked(text);
        client.request("textDocument/hover", at(line, column))["contents"]["value"].as_str().unwrap().to_owned()
    };
    let (derivations, example) = ("```text\nwith ", "**Example:**");
    for (text, lead) in
        [("S -> $0a b | a c", derivations), ("S -> a b | $0a c", example), ("S -> $0A | a c\nA -> a", derivations)]
    {
        let shown = hovered(text);
        assert!(shown.starts_with(lead) && shown.contains(derivations), "{shown}");
        assert_eq!(shown.contains(example), lead == example, "a diagnostic at the cursor gives the example: {shown}");
        let message = marked(text).0.diagnostics()[0]["message"].as_str().unwrap().to_owned();
        assert!(!shown.contains(message.lines().next().unwrap()), "{shown}");
    }
    let shown = hovered("S -> a c | $0A\nA -> a");
    assert!(shown.starts_with("```ll1\nA -> a") && shown.contains("**Example:**"), "{shown}");
}

#[test]
fn the_sets_come_first_at_a_head_and_a_long_definition_is_cut_at_a_use() {
    let text = format!("S -> A\nA -> a\n{}", (0..20).map(|at| format!("  | b{at}\n")).collect::<String>());
    let mut client = Client::editing(&text);
    let mut line_of_first = |line, column| {
        let shown = client.request("textDocument/hover", at(line, column))["contents"]["value"].take();
        shown.as_str().unwrap().lines().position(|line| line.contains("**FIRST**"))
    };
    assert_eq!((line_of_first(1, 0), line_of_first(0, 5)), (Some(0), Some(10)));
}

#[test]
fn a_row_of_the_table_shows_what_decides_a_shared_cell() {
    let row = |text: &str| {
        let shown = Client::editing(text).request("textDocument/hover", at(0, 0))["contents"]["value"].take();
        shown.as_str().unwrap().split("\n\n").nth(2).unwrap().to_owned()
    };
    assert_eq!(
        row("S -> a b | a c\n%lookahead 2\n"),
        "- `a b` on `a` if followed by b\n- `a c` on `a` if followed by c"
    );
    assert_eq!(
        row("S -> e S %prefer | i S S | ε\n"),
        "- `e S` on `e`\n- `i S S` on `i`\n- `ε` on `i` and `$`; another is preferred on `e`"
    );
}

#[test]
fn a_directive_says_what_it_is_for_and_the_verdict_counts_the_samples() {
    check_hover(
        "S -> a\n%acc$0ept b\n",
        expect![[r#"
        `%accept`: input that must be in the language.

        Read as spaced BNF; in error: no conflict, but a sample fails."#]],
    );
}
