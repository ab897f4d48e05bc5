//! Each real editor gets only what it has declared, and can still take every fix.

use serde_json::{Value, json};

use crate::client::{Client, URI, at, capabilities_of, range, within};
use crate::command::{apply, ll1};

const TEXT: &str = "S -> '😀' | a b | a c | T\nT -> T x | y\nU -> u\n";

fn declared(capabilities: &Value, path: &str) -> bool {
    capabilities.pointer(path).is_some_and(|value| *value != false)
}

/// Takes an action in whichever way it is offered.
fn take(client: &mut Client, action: &Value) -> Value {
    let command = if action["command"].is_string() { action } else { &action["command"] };
    if !command.is_null() {
        client.request(
            "workspace/executeCommand",
            json!({"command": command["command"], "arguments": command["arguments"]}),
        );
        return client.wait(|message| message["method"] == "workspace/applyEdit")["params"]["edit"].take();
    }
    if action["edit"].is_null() {
        client.request("codeAction/resolve", action.clone())["edit"].take()
    } else {
        action["edit"].clone()
    }
}

#[test]
fn every_client_gets_only_what_it_declares() {
    let editors = ["eglot-1.9", "helix-25.01.1", "neovim-0.10", "neovim-0.11", "vscode-1.139"].map(capabilities_of);
    for capabilities in editors.into_iter().chain([json!({"workspace": {"applyEdit": true}})]) {
        let has = |path: &str| declared(&capabilities, &format!("/textDocument/{path}"));
        let mut client = Client::start(capabilities.clone());
        let utf8 = client.capabilities["positionEncoding"] == "utf-8";
        client.open(TEXT);
        let published = client.wait(|message| message["method"] == "textDocument/publishDiagnostics")["params"].take();
        assert_eq!(!published["version"].is_null(), has("publishDiagnostics/versionSupport"));
        assert_eq!(
            !published["diagnostics"][0]["relatedInformation"].is_null(),
            has("publishDiagnostics/relatedInformation")
        );
        assert_eq!(!published["diagnostics"][2]["tags"].is_null(), has("publishDiagnostics/tagSupport"));
        assert_eq!(!client.capabilities["semanticTokensProvider"].is_null(), has("semanticTokens"));
        assert_eq!(client.capabilities["renameProvider"].is_object(), has("rename/prepareSupport"));

        let markdown = capabilities["textDocument"]["hover"]["contentFormat"][0] == "markdown";
        let hover = client.request("textDocument/hover", at(0, 0))["contents"].take();
        assert_eq!(
            (hover["kind"] == "markdown", hover["value"].as_str().unwrap().contains("**")),
            (markdown, markdown)
        );
        assert_eq!(
            client.request("textDocument/definition", at(1, 5))[0]["uri"].is_null(),
            has("definition/linkSupport")
        );
        let symbols = client.request("textDocument/documentSymbol", json!({"textDocument": {"uri": URI}}));
        assert_eq!(symbols[0]["location"].is_null(), has("documentSymbol/hierarchicalDocumentSymbolSupport"));

        let actions = client.request("textDocument/codeAction", within(range(0, 0, 0, 0)));
        let actions = actions.as_array().unwrap();
        for (field, ability) in
            [("kind", "codeActionLiteralSupport"), ("data", "dataSupport"), ("isPreferred", "isPreferredSupport")]
        {
            assert_eq!(
                actions.iter().any(|action| !action[field].is_null()),
                has(&format!("codeAction/{ability}")),
                "{field}"
            );
        }
        assert!(apply(TEXT, &take(&mut client, &actions[0]), utf8).starts_with("S -> '😀' | a S' | T\nS' -> b | c\n"));
        let edit = take(&mut client, &actions[actions.len() - 1]);
        assert_eq!(
            !edit["documentChanges"].is_null(),
            declared(&capabilities, "/workspace/workspaceEdit/documentChanges")
        );
        assert_eq!(ll1("check -", &apply(TEXT, &edit, utf8)).status, 0);

        for (method, ability) in [
            ("workspace/configuration", "configuration"),
            ("client/registerCapability", "didChangeConfiguration/dynamicRegistration"),
        ] {
            assert_eq!(
                client.inbox.iter().any(|message| message["method"] == method),
                declared(&capabilities, &format!("/workspace/{ability}")),
                "{method}"
            );
        }
    }
}
