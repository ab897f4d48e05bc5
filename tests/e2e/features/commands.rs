//! The requests that give an editor what the command line has.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::command::ll1;

fn ask(text: &str, method: &str, mut params: Value) -> Value {
    let mut client = Client::editing(text);
    params["textDocument"] = json!({"uri": URI});
    let id = client.ask(method, params);
    client.reply(id)
}

#[test]
fn a_generated_parser_is_the_command_lines() {
    let grammar = "S -> a S | b\n";
    for (language, name) in [("c", "parser.c"), ("java", "Parser.java"), ("python", "parser.py"), ("rust", "parser.rs")]
    {
        let generated = ask(grammar, "ll1/generate", json!({"language": language}))["result"].take();
        assert_eq!(generated["content"], ll1(&format!("generate - --lang {language}"), grammar).out);
        assert_eq!(generated["fileName"], name);
    }
}

#[test]
fn a_refusal_to_generate_gives_its_cause() {
    let cases = [("S -> a b | a c", "c"), ("s ::= ('a'* 'b'", "c"), ("S -> a", "cobol")];
    let messages = cases.map(|(text, language)| {
        let reply = ask(text, "ll1/generate", json!({"language": language}));
        format!("{}\n", reply["error"]["message"].as_str().unwrap())
    });
    expect![[r#"
        No parser, as the grammar is not LL(1); repair its conflicts, or add `%adaptive`.
        Line 1 has an error: this bracket is never closed.
        The language is one of python, c, rust, java, and not `cobol`.
    "#]]
    .assert_eq(&messages.concat());
}

#[test]
fn a_grammar_is_compared_with_the_text_that_the_client_sends() {
    let cases = [
        ("S -> b T\nT -> a T | ε", "S -> S a | b"),
        ("S -> b T\nT -> a T | a", "\u{feff}S -> S a | b\r\n"),
        ("S -> b", "s ::= ('a'* 'b'"),
        ("", "S -> b"),
    ];
    let replies = cases.map(|(text, reference)| {
        let reply = ask(text, "ll1/compare", json!({"reference": {"name": "old.ll1", "text": reference}}));
        let message = reply["result"]["message"].as_str().or(reply["error"]["message"].as_str()).unwrap();
        format!("{}\n{message}\n\n", reply["result"]["verdict"])
    });
    expect![[r#"
        "same"
        Same: it is proved to have the reference's language.
        The reference is old.ll1.

        "differs"
        Differs: it lacks `b`.
        The reference derives that through `S → b`.
        The reference is old.ll1.

        null
        Not compared: old.ll1 has a syntax error on line 1: this bracket is never closed.

        null
        Not compared: this grammar has no rules.

    "#]]
    .assert_eq(&replies.concat());
}
