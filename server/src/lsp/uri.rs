//! A reversible mapping from the client's URIs to [`Url`].
//!
//! `Url` normalises some URIs (`file://localhost/a` becomes `file:///a`) and refuses others, but a client recognises
//! its document only by the exact text that it sent. Such a URI is escaped whole, under a scheme of our own:
//! `no scheme` becomes `ll1-escaped:no%20scheme`.

use std::borrow::Cow;

use lsp_types::Url;
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const PREFIX: &str = "ll1-escaped:";

/// The URL by which the handlers know this URI.
pub fn escape(uri: &str) -> Url {
    match Url::parse(uri) {
        Ok(url) if url.as_str() == uri && !uri.starts_with(PREFIX) => url,
        _ => Url::parse(&format!("{PREFIX}{}", utf8_percent_encode(uri, NON_ALPHANUMERIC)))
            .expect("a scheme followed by letters, digits and escapes is a URL"),
    }
}

/// The URI as the client sent it.
pub fn unescape(url: &str) -> Cow<'_, str> {
    match url.strip_prefix(PREFIX) {
        Some(escaped) => percent_decode_str(escaped).decode_utf8_lossy(),
        None => Cow::Borrowed(url),
    }
}

/// The last segment of the path, as a user would write it: `file:///a/my%20rules.ll1` gives `my rules.ll1`.
pub fn file_name(url: &Url) -> String {
    let uri = unescape(url.as_str());
    let path = uri.split(['?', '#']).next().unwrap_or_default();
    percent_decode_str(path.rsplit(['/', ':']).next().unwrap_or_default()).decode_utf8_lossy().into_owned()
}
