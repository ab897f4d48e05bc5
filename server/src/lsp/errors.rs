//! The error replies that tower-lsp has no constructor for.

use tower_lsp::jsonrpc::{Error, ErrorCode};

/// The protocol's `RequestFailed`.
const REQUEST_FAILED: i64 = -32803;

/// A valid request that cannot be carried out. Editors show the message to the user.
pub fn request_failed(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into().into(), data: None }
}

/// The reply after a panic, whose own message has gone to standard error.
pub fn panicked() -> Error {
    Error { message: "A fault in ll1 stopped this request; its log has more.".into(), ..Error::internal_error() }
}
