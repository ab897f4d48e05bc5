//! Labels, names of alternatives and `%prec` in an editor.

use serde_json::json;

use crate::client::{Client, URI, at};
use crate::command::apply;

const TEXT: &str =
    "%adaptive\n%left '*'\n%right NEG\ne ::= l=e '*' e # Times\n    | e e %prec '*'\n    | '-' e %prec NEG\n    | n\n";

#[test]
fn a_rename_keeps_every_alternatives_level() {
    let mut client = Client::editing(TEXT);
    let rename = |line, column, name: &str| {
        let mut params = at(line, column);
        params["newName"] = json!(name);
        params
    };
    let edit = client.request("textDocument/rename", rename(3, 11, "·"));
    assert_eq!(apply(TEXT, &edit, false), TEXT.replace('*', "·"));
    let id = client.ask("textDocument/rename", rename(5, 7, "NEG"));
    assert_eq!(client.reply(id)["error"]["message"], "`NEG` is already the name of a level of precedence");
}

#[test]
fn labels_and_names_are_coloured_as_keywords() {
    let mut client = Client::editing("%adaptive\ne ::= l=n # Leaf\n");
    let found = client.request("textDocument/semanticTokens/full", json!({"textDocument": {"uri": URI}}));
    let tokens: Vec<_> = found["data"].as_array().unwrap().chunks(5).collect();
    let keyword_lengths: Vec<_> = tokens.iter().filter(|it| it[3] == tokens[0][3]).map(|it| &it[2]).collect();
    assert_eq!(keyword_lengths, ["%adaptive", "l=", "# Leaf"].map(str::len).map(|length| json!(length)).each_ref());
}
