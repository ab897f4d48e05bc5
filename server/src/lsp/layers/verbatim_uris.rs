//! Makes every URI go back to the client exactly as it came, by escaping those that `Url` would change or refuse.

use serde_json::Value;
use tower_lsp::jsonrpc::Response;

use crate::lsp::uri;

/// The fields that hold a URI, in the messages that this server reads and writes.
const URI_FIELDS: [&str; 3] = ["uri", "targetUri", "rootUri"];

/// The field of a `WorkspaceEdit` whose keys are URIs.
const URI_MAP_FIELD: &str = "changes";

pub fn escape(params: &mut Value) {
    map_uris(params, |sent| uri::escape(sent).into());
}

pub fn restore(value: &mut Value) {
    map_uris(value, |url| uri::unescape(url).into_owned());
}

pub fn restore_response(response: Response) -> Response {
    let (id, mut result) = response.into_parts();
    if let Ok(value) = &mut result {
        restore(value);
    }
    Response::from_parts(id, result)
}

fn map_uris(value: &mut Value, map: fn(&str) -> String) {
    match value {
        Value::Array(items) => {
            for item in items {
                map_uris(item, map);
            }
        }
        Value::Object(fields) => {
            for (name, field) in fields {
                match field {
                    Value::String(uri) if URI_FIELDS.contains(&name.as_str()) => *uri = map(uri),
                    Value::Object(by_uri) if name == URI_MAP_FIELD => {
                        *by_uri = std::mem::take(by_uri).into_iter().map(|(uri, edits)| (map(&uri), edits)).collect();
                    }
                    _ => map_uris(field, map),
                }
            }
        }
        _ => {}
    }
}
