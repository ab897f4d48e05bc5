//! The language features, as VS Code gets them.

mod commands;
mod completion;
mod hints;
mod hover;
mod import;
mod notifications;
mod samples;
mod typing;

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, URI, at, range};
use crate::command::{apply, codes, offset};

/// Opens the text without its `$0`, and returns the position of that.
pub fn marked(text: &str) -> (Client, usize, usize) {
    let before = &text[..text.find("$0").unwrap()];
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    (Client::editing(&text.replace("$0", "")), before.matches('\n').count(), column)
}

fn configure(client: &mut Client, settings: Value) {
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"ll1": settings}}));
}

#[test]
fn diagnostics_link_their_causes_gain_examples_and_clear_on_close() {
    let mut client = Client::editing("S -> A x\nA -> x | ε\n");
    let first = client.diagnostics().remove(0);
    let places: Vec<&Value> =
        first["relatedInformation"].as_array().unwrap().iter().map(|related| &related["location"]["range"]).collect();
    assert_eq!((&first["range"], places), (&range(1, 5, 1, 6), vec![&range(1, 9, 1, 10), &range(0, 7, 0, 8)]));
    expect![[r#"
        `x` can both start `x` and follow `A`, which can be empty
        at the start, on `x`, both `x` and `ε` apply
        2 tokens of lookahead would decide; `%lookahead 2` allows that"#]]
    .assert_eq(client.diagnostics()[0]["message"].as_str().unwrap());
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert!(client.diagnostics().is_empty());
}

#[test]
fn samples_are_checked_on_every_edit() {
    let mut client = Client::editing("S -> a b\n%accept a b\n");
    assert!(client.diagnostics().is_empty());
    client.edit(range(0, 7, 0, 8), "c b");
    assert!(client.diagnostics().is_empty(), "samples are run off the typing path");
    let found = client.diagnostics();
    assert_eq!((codes(&found), &found[0]["range"]), (vec!["example-failed".to_owned()], &range(1, 10, 1, 11)));
}

#[test]
fn a_failed_sample_waits_for_no_search() {
    let mut client = Client::editing("S -> a b | a c\n%accept a a\n");
    let rounds = [(); 3].map(|()| {
        let found = client.diagnostics();
        (codes(&found).len(), found[0]["message"].as_str().unwrap().contains("2 tokens"))
    });
    assert_eq!(rounds, [(1, false), (2, false), (2, true)]);
}

#[test]
fn navigation_and_rename() {
    let text = "%start L\nL -> x L\nM -> m\nL -> y\n";
    let mut client = Client::editing(text);
    let lines = |found: Value, key: &str| {
        found.as_array().unwrap().iter().map(|each| each[key]["start"]["line"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    let with = |field: &str, value: Value| {
        let mut params = at(1, 7);
        params[field] = value;
        params
    };
    assert_eq!(lines(client.request("textDocument/definition", at(1, 7)), "targetSelectionRange"), [1, 3]);
    assert_eq!(
        lines(
            client.request("textDocument/references", with("context", json!({"includeDeclaration": false}))),
            "range"
        ),
        [0, 1]
    );
    assert_eq!(lines(client.request("textDocument/documentHighlight", at(1, 7)), "range"), [0, 1, 1, 3]);
    assert_eq!(client.request("textDocument/prepareRename", at(1, 7)), range(1, 7, 1, 8));
    assert_eq!(client.request("textDocument/prepareRename", at(1, 3)), Value::Null);
    assert_eq!(
        apply(text, &client.request("textDocument/rename", with("newName", json!("K"))), false),
        text.replace('L', "K")
    );
    let id = client.ask("textDocument/rename", with("newName", json!("M")));
    assert_eq!(client.reply(id)["error"]["message"], "`M` is already the name of a rule");
}

#[test]
fn outline_folds_selections_colours_and_formatting() {
    let text = "/* one\n   two */\ns::='(' (t | u)*\n  | ε\nt ::= 'x'\n";
    let (mut client, document) = (Client::editing(text), json!({"textDocument": {"uri": URI}}));
    let list =
        |found: Value, show: fn(&Value) -> Value| json!(found.as_array().unwrap().iter().map(show).collect::<Vec<_>>());
    assert_eq!(
        list(client.request("textDocument/documentSymbol", document.clone()), |symbol| symbol["name"].clone()),
        json!(["s", "t"])
    );
    assert_eq!(
        list(client.request("textDocument/foldingRange", document.clone()), |fold| json!([
            fold["startLine"],
            fold["endLine"]
        ])),
        json!([[0, 1], [2, 3]])
    );

    let selection = client.request(
        "textDocument/selectionRange",
        json!({"textDocument": {"uri": URI}, "positions": [{"line": 2, "character": 9}]}),
    );
    let outward = std::iter::successors(selection.get(0), |inner| inner.get("parent"));
    let selected = outward
        .map(|each| &text[offset(text, &each["range"]["start"], false)..offset(text, &each["range"]["end"], false)]);
    assert_eq!(selected.take(4).collect::<Vec<_>>(), ["t", "t | u", "(t | u)*", "'(' (t | u)*"]);

    let tokens = client.request("textDocument/semanticTokens/full", document);
    let legend = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let types = tokens["data"]
        .as_array()
        .unwrap()
        .chunks(5)
        .map(|token| legend[token[3].as_u64().unwrap() as usize].as_str().unwrap());
    assert_eq!(
        types.take(9).collect::<Vec<_>>().join(" "),
        "comment comment function operator string operator function operator string"
    );

    let edits = client.request(
        "textDocument/formatting",
        json!({"textDocument": {"uri": URI}, "options": {"tabSize": 4, "insertSpaces": true}}),
    );
    assert_eq!(apply(text, &edits, false), "/* one\n   two */\ns ::= '(' (t | u)*\n    | ε\nt ::= 'x'\n");
}

#[test]
fn our_own_requests() {
    let mut client = Client::editing("E->TE'\nE'->+TE'|ε\nT->id\n");
    let status = client.request("ll1/status", json!({"textDocument": {"uri": URI}}));
    assert_eq!(
        status,
        json!({"ok": true, "health": "good", "verdict": "LL(1)", "notation": "compact BNF", "contents": "3 rules, 2 terminals, start symbol `E`"})
    );
    let views = [
        ("sets", "FOLLOW"),
        ("table", "Verdict"),
        ("trace", "Accepted"),
        ("page", "<!DOCTYPE"),
        ("reportHtml", "data-source=\"1:4:"),
        ("traceHtml", "data-cell-rule"),
    ];
    for (view, part) in views {
        let rendered =
            client.request("ll1/render", json!({"textDocument": {"uri": URI}, "view": view, "input": "id+id"}));
        assert!(rendered["content"].as_str().unwrap().contains(part), "{view}");
    }
}
