//! Foreign text in an editor.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::Client;

const PARSER: &str =
    "parser grammar SumParser;\noptions { tokenVocab = SumLexer; }\nsum : {ready()}? N (PLUS N)* EOF ;\n";
const LEXER: &str = "lexer grammar SumLexer;\nPLUS : '+' ;\nN : [0-9]+ ;\n";

fn import(files: Value) -> Value {
    let mut client = Client::start(json!({}));
    let id = client.ask("ll1/import", json!({"files": files}));
    client.reply(id)
}

#[test]
fn the_parts_of_a_grammar_are_imported_with_no_document_open() {
    let reply = import(json!([{"name": "SumParser.g4", "text": PARSER}, {"name": "SumLexer.g4", "text": LEXER}]));
    expect![[r#"
        // Note: the predicate `{ready()}?` is left out, as if it were always true.
        sum ::= N ('+' N)*

        %token N /[0-9]+/

        %skip  // nothing, not even white space
    "#]]
    .assert_eq(reply["result"]["text"].as_str().unwrap());
    assert!(reply["result"]["notes"][0].as_str().unwrap().starts_with("SumParser.g4:3: "), "{reply}");
}

#[test]
fn a_refusal_gives_the_cause_and_then_the_line() {
    let reply = import(json!([{"name": "Half.g4", "text": "grammar Half;\nsum : ( 'a' ;\n"}]));
    expect!["expected `)` to close the `(` of line 2, but found `;` (Half.g4:2)"]
        .assert_eq(reply["error"]["message"].as_str().unwrap());
    let reason = "expected `)` to close the `(` of line 2, but found `;`";
    assert_eq!(reply["error"]["data"], json!({"reason": reason, "name": "Half.g4", "line": 2}));
    assert_eq!(import(json!([]))["error"]["code"], -32602);
}
