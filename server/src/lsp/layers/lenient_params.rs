//! Repairs parameters that lsp-types would refuse over a detail that this server does not need.
//!
//! The protocol asks a server to ignore values that it does not know. lsp-types has closed enums, so a newer client's
//! `"contentFormat": ["asciidoc", "markdown"]` would fail all of `initialize`. Here it becomes `["markdown"]`.

use lsp_types::{CodeActionParams, InitializeParams};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use serde_path_to_error::Segment;

/// Each removal reads the parameters again, so their number is bounded.
const MAX_REMOVALS: usize = 200;

pub fn repair(method: &str, params: &mut Value) {
    match method {
        // tower-lsp refuses these with any parameters, even `{}`.
        "shutdown" | "exit" => *params = Value::Null,
        "initialized" => *params = json!({}),
        "initialize" => {
            add_defaults(params, json!({"capabilities": {}}));
            let literals = "/capabilities/textDocument/codeAction/codeActionLiteralSupport";
            add_defaults_at(params, literals, json!({"codeActionKind": {}}));
            add_defaults_at(params, &format!("{literals}/codeActionKind"), json!({"valueSet": []}));
            let tokens = json!({"requests": {}, "tokenTypes": [], "tokenModifiers": [], "formats": []});
            add_defaults_at(params, "/capabilities/textDocument/semanticTokens", tokens);
            remove_invalid::<InitializeParams>(params);
        }
        // Its context has the diagnostics of other servers too.
        "textDocument/codeAction" => remove_invalid::<CodeActionParams>(params),
        "textDocument/didOpen" => add_defaults_at(params, "/textDocument", json!({"languageId": "ll1"})),
        // The formatter has no options.
        "textDocument/formatting" if params.is_object() => {
            params["options"] = json!({"tabSize": 4, "insertSpaces": true});
        }
        "workspace/didChangeConfiguration" => add_defaults(params, json!({"settings": null})),
        _ => {}
    }
}

/// Fills in the fields that are missing or null.
fn add_defaults(value: &mut Value, defaults: Value) {
    if value.is_null() {
        *value = defaults;
    } else if let (Value::Object(fields), Value::Object(defaults)) = (value, defaults) {
        for (name, default) in defaults {
            if fields.get(&name).is_none_or(Value::is_null) {
                fields.insert(name, default);
            }
        }
    }
}

/// Does nothing unless there is an object at the JSON pointer.
fn add_defaults_at(params: &mut Value, pointer: &str, defaults: Value) {
    if let Some(object) = params.pointer_mut(pointer).filter(|value| value.is_object()) {
        add_defaults(object, defaults);
    }
}

/// Removes the value that `P` cannot be read from, until it can. If that value was required, its parent goes next.
fn remove_invalid<P: DeserializeOwned>(params: &mut Value) {
    let original = params.clone();
    for _ in 0..MAX_REMOVALS {
        let Err(error) = serde_path_to_error::deserialize::<_, P>(&*params) else { return };
        if remove(params, &error.path().iter().collect::<Vec<_>>()).is_none() {
            break;
        }
    }
    // It is beyond repair, so the error reply should name the real fault.
    *params = original;
}

fn remove(value: &mut Value, path: &[&Segment]) -> Option<Value> {
    match (value, path) {
        (Value::Array(items), [Segment::Seq { index }]) if *index < items.len() => Some(items.remove(*index)),
        (Value::Object(fields), [Segment::Map { key }]) => fields.remove(key),
        (Value::Array(items), [Segment::Seq { index }, rest @ ..]) => remove(items.get_mut(*index)?, rest),
        (Value::Object(fields), [Segment::Map { key }, rest @ ..]) => remove(fields.get_mut(key)?, rest),
        _ => None,
    }
}
