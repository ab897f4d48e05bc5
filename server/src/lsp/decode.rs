//! Reads the body of one message into tower-lsp's JSON-RPC types. No input is fatal: at worst it gets an error reply.

use serde::de::DeserializeOwned;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

pub enum Message {
    /// A request or a notification.
    Request(Request),
    /// The client's answer to a request of ours.
    Response(Response),
    /// Something else, with the error reply that it gets.
    Invalid(Response),
}

pub fn message(body: &[u8]) -> Message {
    let invalid = |id, error| Message::Invalid(Response::from_error(id, error));
    let Ok(value) = parse(body) else { return invalid(Id::Null, Error::parse_error()) };
    let Value::Object(mut fields) = value else { return invalid(Id::Null, Error::invalid_request()) };
    let id = fields.remove("id").and_then(|id| serde_json::from_value(id).ok()).unwrap_or(Id::Null);
    if let Some(Value::String(method)) = fields.remove("method") {
        let mut request = Request::build(method).params(fields.remove("params").unwrap_or_default());
        if id != Id::Null {
            request = request.id(id);
        }
        return Message::Request(request.finish());
    }
    match fields.remove("result") {
        Some(result) => Message::Response(Response::from_ok(id, result)),
        // No handler looks at the details of the client's error.
        None if fields.contains_key("error") => Message::Response(Response::from_error(id, Error::internal_error())),
        None => invalid(id, Error::invalid_request()),
    }
}

/// Reads JSON, replacing anything in it that is not Unicode with U+FFFD.
pub fn parse<T: DeserializeOwned>(json: &[u8]) -> serde_json::Result<T> {
    serde_json::from_slice(json)
        .or_else(|_| serde_json::from_slice(without_lone_surrogates(&String::from_utf8_lossy(json)).as_bytes()))
}

/// An editor's text can hold half of a surrogate pair. Dropping that edit would leave our copy wrong for good.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut repaired, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        let (plain, escape) = rest.split_at(at);
        let (length, replacement) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (12, None),
            (Some(0xd800..=0xdfff), _) => (6, Some("\\ufffd")),
            _ => (escape.ceil_char_boundary(2), None),
        };
        repaired.extend([plain, replacement.unwrap_or(&escape[..length])]);
        rest = &escape[length..];
    }
    repaired + rest
}
