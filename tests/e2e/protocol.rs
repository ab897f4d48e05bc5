//! The ways in which a language server, or the libraries under it, can go wrong.

#[cfg(target_os = "linux")]
mod cancellation;
mod manners;
#[cfg(target_os = "linux")]
mod memory;

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::client::{Client, URI, at, capabilities_of, frame, range};
use crate::command::{BINARY, codes};

fn hover_text(client: &mut Client, line: usize, character: usize) -> String {
    client.request("textDocument/hover", at(line, character))["contents"]["value"].as_str().unwrap().to_owned()
}

/// A search for its repair uses up the whole budget.
fn hard_to_fix() -> String {
    hard_conflicts(400)
}

/// No lookahead settles these conflicts, and no rewrite removes them.
fn hard_conflicts(count: usize) -> String {
    let rules = |at| format!("r{at} -> p{at} | q{at} | z r{}\np{at} -> a p{at} a | b\nq{at} -> a q{at} | c\n", at + 1);
    (0..count).map(rules).collect()
}

#[test]
fn a_burst_is_applied_in_order_and_analysed_once() {
    let mut client = Client::editing("S -> A t\nA -> a\n");
    client.diagnostics();
    // Less than a pipe delivers in one piece.
    let burst: String = (0..10).map(|at| client.edit_frame(range(0, 8 + at, 0, 8 + at), &at.to_string())).collect();
    client.write(burst);
    assert!(hover_text(&mut client, 1, 0).contains("t0123456789"));
    let published: Vec<&Value> =
        client.inbox.iter().map(|message| &message["params"]["version"]).filter(|version| !version.is_null()).collect();
    assert_eq!(published, [11]);
}

#[test]
fn an_older_version_is_never_published_after_a_newer() {
    let mut client = Client::editing("S -> a b | a c\n");
    for round in 0..40 {
        client.edit(range(0, 14, 0, 14), " d");
        std::thread::sleep(std::time::Duration::from_millis(26 + round % 8));
    }
    client.diagnostics();
    let versions: Vec<i64> = client.inbox.iter().filter_map(|message| message["params"]["version"].as_i64()).collect();
    assert!(versions.is_sorted() && !versions.is_empty(), "{versions:?}");
}

#[test]
fn exit_ends_the_process_while_its_input_is_open() {
    for (shutdown, status) in [(Some(Value::Null), 0), (Some(json!({})), 0), (None, 1)] {
        let mut client = Client::editing("S -> a");
        shutdown.into_iter().for_each(|params| assert_eq!(client.request("shutdown", params), Value::Null));
        client.notify("exit", Value::Null);
        let _still_open = client.process.stdin.take();
        assert_eq!(client.process.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn the_server_exits_when_the_editors_process_has_ended() {
    // Any process that waits will do as the editor.
    let (editor, other_editor) = (Client::spawn(), Client::spawn());
    let flag = format!("--clientProcessId={}", editor.process.id());
    let mut by_flag = Client::of(Command::new(BINARY).args(["lsp", &flag]));
    by_flag.request("initialize", json!({"capabilities": {}}));
    let [mut by_initialize, mut survivor] = [&editor, &other_editor].map(|editor| {
        let mut client = Client::spawn();
        client.request("initialize", json!({"capabilities": {}, "processId": editor.process.id()}));
        client
    });
    drop(editor);
    for client in [&mut by_flag, &mut by_initialize] {
        let _still_open = client.process.stdin.take();
        assert_eq!(client.process.wait().unwrap().code(), Some(1));
    }
    survivor.open("S -> a");
    assert!(hover_text(&mut survivor, 0, 0).contains("FIRST"));
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "only a debug build can be made to panic")]
fn a_panic_in_a_handler_is_an_error_reply() {
    let mut client = Client::editing("S -> a");
    let id = client.ask("ll1/panicForTests", Value::Null);
    assert_eq!(client.reply(id)["error"]["code"], -32603);
    assert!(hover_text(&mut client, 0, 0).contains("FIRST"));
}

#[test]
fn a_closed_output_ends_the_server_quietly() {
    let mut server = Command::new(BINARY)
        .args(["lsp", "--stdio"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(server.stdout.take());
    let (mut input, mut errors) = (server.stdin.take().unwrap(), String::new());
    // Another test's child may hold the pipe for a moment after it is forked, so one write need not fail.
    while input
        .write_all(frame(&json!({"id": 1, "method": "initialize", "params": {"capabilities": {}}})).as_bytes())
        .is_ok()
    {}
    server.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
    assert_eq!((server.wait().unwrap().code(), errors.as_str()), (Some(1), ""));
}

#[test]
fn bad_frames_are_answered_and_serving_goes_on() {
    let mut client = Client::editing("S -> a");
    let frames: [(&[u8], Option<i64>); 7] = [
        (b"Content-Length: 5\r\n\r\n{nope", Some(-32700)),
        (b"Content-Length: 2\r\n\r\n\xff\xfe", Some(-32700)),
        (b"Content-Length: 0\r\n\r\n", Some(-32700)),
        (b"Content-Length: 2\r\n\r\n[]", Some(-32600)),
        (b"Content-Length: many\r\n\r\n{}", None),
        (b"no header at all\r\n\r\n", None),
        (b"content-type: x\r\ncontent-length: 37\r\n\r\n{\"jsonrpc\":\"2.0\",\"id\":999,\"result\":1}", None),
    ];
    for (bytes, code) in frames {
        client.write(bytes);
        assert!(hover_text(&mut client, 0, 0).contains("FIRST"));
        code.into_iter()
            .for_each(|code| assert_eq!(client.wait(|message| !message["error"].is_null())["error"]["code"], code));
    }
    for (method, code) in [("textDocument/hover", -32602), ("no/such", -32601), ("$/no/such", -32601)] {
        let id = client.ask(method, json!({"wrong": true}));
        assert_eq!(client.reply(id)["error"]["code"], code);
    }
}

#[test]
fn half_a_surrogate_pair_does_not_lose_the_edit() {
    let mut client = Client::editing("S -> a\n");
    let edit = client.edit_frame(range(0, 6, 0, 6), " | a // ######");
    client.write(edit.replace("######", "\\ud83d"));
    assert_eq!(codes(&client.diagnostics()), ["first-first"]);
}

#[test]
fn unanswered_requests_to_the_client_block_nothing() {
    let mut client = Client::editing("S -> a b | a c");
    for _ in 0..20 {
        client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
        client.request("workspace/executeCommand", json!({"command": "ll1.fix", "arguments": [URI]}));
    }
    assert!(hover_text(&mut client, 0, 0).contains("FIRST"));
    client.wait(|message| message["method"] == "workspace/configuration");
    client.wait(|message| message["method"] == "workspace/applyEdit");
}

#[test]
fn only_lf_cr_and_crlf_end_lines() {
    let mut client = Client::editing("// \u{c} \u{85} \u{2028} \u{b}\rS -> A t\r\nA -> a\n");
    assert!(hover_text(&mut client, 2, 0).contains("A -> a"));
}

#[test]
fn positions_out_of_range_are_clamped() {
    let mut client = Client::editing("S -> a\r\nT -> '😀'\r\n");
    client.edit(range(0, 99, 0, 120), " T");
    client.edit(range(1, 7, 1, 7), "x");
    client.edit(range(99, 99, 99, 120), "T -> b");
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": "untitled:other", "version": 1}, "contentChanges": [{"text": ""}]}),
    );
    assert!(hover_text(&mut client, 0, 99).contains("T -> 'x😀'\nT -> b"));
    assert_eq!(
        client.request(
            "textDocument/hover",
            json!({"textDocument": {"uri": "untitled:other"}, "position": {"line": 0, "character": 0}})
        ),
        Value::Null
    );
}

#[test]
fn positions_are_in_the_units_that_were_agreed() {
    for (editor, encoding, column) in [
        ("vscode-1.139", "utf-16", 10),
        ("eglot-1.9", "utf-16", 10),
        ("neovim-0.11", "utf-8", 12),
        ("helix-25.01.1", "utf-8", 12),
    ] {
        let mut client = Client::start(capabilities_of(editor));
        client.open("S -> '😀' T\nT -> t");
        assert_eq!(client.capabilities["positionEncoding"], encoding);
        assert_eq!(client.request("textDocument/hover", at(0, column))["range"], range(0, column, 0, column + 1));
    }
}

#[test]
fn hover_answers_while_a_search_runs_and_an_edit_stops_the_search() {
    let mut client = Client::editing(&hard_to_fix());
    let search = client.ask("workspace/executeCommand", json!({"command": "ll1.fix", "arguments": [URI]}));
    assert!(hover_text(&mut client, 0, 0).contains("FIRST"));
    assert!(client.inbox.iter().all(|message| message["id"] != search || !message["method"].is_null()));
    client.edit(range(0, 0, 0, 0), " ");
    assert_eq!(client.reply(search)["result"], Value::Null);
    assert!(
        client
            .inbox
            .iter()
            .all(|message| message["method"] != "workspace/applyEdit" && message["method"] != "window/showMessage")
    );
}
