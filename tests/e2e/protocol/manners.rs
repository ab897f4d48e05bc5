//! The server does what the client asks, no more, and takes no offence at what it does not know.

use serde_json::{Value, json};

use super::{hard_to_fix, hover_text};
use crate::client::{Client, URI, at, frame, range, within};
use crate::command::apply;

fn fix() -> Value {
    json!({"command": "ll1.fix", "arguments": [URI]})
}

#[test]
fn a_cancelled_search_gives_up_its_place() {
    let mut client = Client::editing(&hard_to_fix());
    // More than can run at once, so some are cancelled while they wait.
    let searches: Vec<i64> = (0..12).map(|_| client.ask("workspace/executeCommand", fix())).collect();
    for &search in &searches {
        client.notify("$/cancelRequest", json!({"id": search}));
    }
    let tokens = client.request("textDocument/semanticTokens/full", json!({"textDocument": {"uri": URI}}));
    assert!(tokens["data"].is_array());
    for search in searches {
        assert_eq!(client.reply(search)["error"]["code"], -32800);
    }
    let is_from_a_search = |message: &Value| {
        message["method"].is_null()
            || ["workspace/applyEdit", "window/showMessage"].iter().any(|m| message["method"] == *m)
    };
    assert!(!client.inbox.iter().any(is_from_a_search));
}

#[test]
fn cancelling_one_request_leaves_the_others_whole() {
    let mut client = Client::editing("S -> a b | a c\n");
    let page = client.ask("ll1/render", json!({"textDocument": {"uri": URI}, "view": "page"}));
    client.notify("$/cancelRequest", json!({"id": page}));
    client.notify("$/cancelRequest", json!({"id": "never asked"}));
    client.reply(page);
    client.diagnostics();
    assert!(client.diagnostics()[0]["message"].as_str().unwrap().contains("2 tokens"));
}

#[test]
fn the_settings_of_another_server_change_nothing() {
    let mut client = Client::editing("S -> a b\n");
    let mut shows_first2 = |settings: Value| {
        client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
        hover_text(&mut client, 0, 0).contains("FIRST2")
    };
    assert!(shows_first2(json!({"ll1": {"hover": {"k": 2}}})));
    for foreign in [json!({"python": {"hover": {"k": 1}}}), json!({"hover": {"enable": true}}), json!([]), json!(1)] {
        assert!(shows_first2(foreign.clone()), "{foreign}");
    }
    assert!(!shows_first2(json!({"ll1": {}})));
    assert!(shows_first2(json!({"hover": {"k": 2}})));
}

#[test]
fn one_setting_hides_the_hints_and_hovers_and_leaves_the_diagnostics() {
    let mut client = Client::editing("S -> a b | a c\n");
    for hide in [true, false] {
        client.notify("workspace/didChangeConfiguration", json!({"settings": {"ll1": {"hideAnswers": hide}}}));
        client.wait(|message| message["method"] == "workspace/inlayHint/refresh");
        assert_eq!(client.request("textDocument/inlayHint", within(range(0, 0, 1, 0))) == json!([]), hide);
        for column in [0, 2, 5, 9] {
            assert_eq!(client.request("textDocument/hover", at(0, column)).is_null(), hide, "at {column}");
        }
        client.edit(range(1, 0, 1, 0), "\n\n");
        assert_eq!(client.diagnostics()[0]["code"], "first-first");
    }
}

#[test]
fn the_same_setting_marks_a_wrong_claim_without_correcting_it() {
    let mut client = Client::editing("S -> a | secret\nFIRST(S) = {a}\n");
    for hide in [false, true, false] {
        client.notify("workspace/didChangeConfiguration", json!({"settings": {"ll1": {"hideAnswers": hide}}}));
        let published = client.wait(|message| message["params"]["diagnostics"][0]["code"] == "wrong-claim");
        assert_eq!(published.to_string().contains("secret"), !hide, "{published}");
    }
}

#[test]
fn only_the_latest_answer_about_settings_counts_and_it_applies_before_the_next_request() {
    let mut client = Client::editing("S -> a b c\n");
    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    let [older, newer] = [(); 2].map(|()| client.wait(|message| message["method"] == "workspace/configuration"));
    let answer = |request: &Value, k: u8| frame(&json!({"id": request["id"], "result": [{"hover": {"k": k}}]}));
    let hover = frame(&json!({"id": 99, "method": "textDocument/hover", "params": at(0, 0)}));
    client.write(answer(&newer, 2) + &answer(&older, 3) + &hover);
    assert!(client.reply(99)["result"]["contents"]["value"].as_str().unwrap().contains("FIRST2"));
    let refresh = client.wait(|message| message["method"] == "workspace/inlayHint/refresh");
    assert_eq!(refresh.get("params"), None);
}

#[test]
fn unknown_values_do_no_harm() {
    let mut client = Client::spawn();
    let capabilities = json!({
        "general": {"positionEncodings": ["utf-7", "utf-16"]},
        "workspace": {"workspaceEdit": {"resourceOperations": ["teleport"], "failureHandling": "shrug"}},
        "textDocument": {
            "hover": {"contentFormat": ["asciidoc", "markdown"]},
            "publishDiagnostics": {"tagSupport": true},
            "codeAction": {"codeActionLiteralSupport": {}},
        },
    });
    client.request("initialize", json!({"capabilities": capabilities, "trace": "loud", "rootUri": "no uri"}));
    client.open("S -> a b | a c\n");
    assert!(hover_text(&mut client, 0, 0).contains("**FIRST**"));
    let mut diagnostic = client.diagnostics().remove(0);
    (diagnostic["severity"], diagnostic["tags"]) = (json!(9), json!([9]));
    diagnostic["codeDescription"] = json!({"href": "no uri"});
    let mut asked = within(range(0, 5, 0, 5));
    asked["context"] = json!({"diagnostics": [diagnostic], "only": ["quickfix", "magic"], "triggerKind": 9});
    assert_eq!(client.request("textDocument/codeAction", asked)[0]["kind"], "quickfix");
}

#[test]
fn a_client_that_takes_no_edits_gets_the_fix_as_a_result() {
    let (mut client, text) = (Client::start(json!({})), "S -> a b | a c\n");
    client.open(text);
    let edit = client.request("workspace/executeCommand", fix());
    assert_eq!(apply(text, &edit, false), "S -> a S'\nS' -> b | c\n");
    client.wait(|message| message["method"] == "window/showMessage");
    assert!(client.inbox.iter().all(|message| message["method"] != "workspace/applyEdit"));
}

#[test]
fn a_uri_comes_back_as_it_was_sent() {
    let mut client = Client::start(json!({}));
    for uri in [
        "file://localhost/a.ll1",
        "file://server%40ssl/a.ll1",
        "FILE:///C%3a/a b/../é.ll1",
        "no scheme",
        "ll1-escaped:%61",
    ] {
        let document = json!({"uri": uri, "languageId": "ll1", "version": 1, "text": "S -> a S | a"});
        client.notify("textDocument/didOpen", json!({"textDocument": document}));
        assert_eq!(client.wait(|message| message["params"]["uri"] == uri)["method"], "textDocument/publishDiagnostics");
        let mut place = at(0, 7);
        place["textDocument"]["uri"] = uri.into();
        assert_eq!(client.request("textDocument/definition", place)[0]["uri"], uri);
        let edit = client.request("workspace/executeCommand", json!({"command": "ll1.fix", "arguments": [uri]}));
        assert!(edit["changes"][uri].is_array(), "{edit}");
    }
}

#[test]
fn fix_on_save_restructures_nothing() {
    let mut client = Client::editing("S -> a b | a c");
    let (invoked, automatic) = (1, 2);
    for (trigger, offered) in [(invoked, 1), (automatic, 0)] {
        let mut asked = within(range(0, 0, 0, 14));
        asked["context"] = json!({"diagnostics": [], "only": ["source.fixAll"], "triggerKind": trigger});
        assert_eq!(client.request("textDocument/codeAction", asked).as_array().unwrap().len(), offered);
    }
}

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let mut client = Client::spawn();
    let mut error_code = |method: &str| {
        let id = client.ask(method, at(0, 0));
        client.reply(id)["error"]["code"].as_i64()
    };
    let methods = ["textDocument/hover", "initialize", "initialize", "shutdown", "textDocument/hover"];
    assert_eq!(methods.map(&mut error_code), [Some(-32002), None, Some(-32600), None, Some(-32600)]);
}

#[test]
fn a_slow_request_is_answered_though_the_input_ends_behind_it() {
    let mut client = Client::editing("S -> a b | a c");
    let listing = client.ask("textDocument/codeAction", within(range(0, 0, 0, 0)));
    drop(client.process.stdin.take());
    assert!(client.reply(listing)["result"][0]["title"].is_string());
}

#[test]
fn nothing_is_published_after_shutdown() {
    let mut client = Client::start(json!({}));
    let document = json!({"uri": URI, "languageId": "ll1", "version": 1, "text": "S -> a b | a c"});
    let open = frame(&json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}));
    client.write(open + &frame(&json!({"id": 99, "method": "shutdown"})));
    client.reply(99);
    client.inbox.clear();
    // Many times what the conflict's example takes to be found.
    std::thread::sleep(std::time::Duration::from_millis(500));
    let refused = client.ask("textDocument/hover", at(0, 0));
    client.reply(refused);
    assert!(client.inbox.is_empty(), "{:?}", client.inbox);
}
