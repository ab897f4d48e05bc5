//! Carries messages between the standard streams and tower-lsp's service.
//!
//! It replaces tower-lsp's own loop, which lets handlers overtake one another, ends at the first bad frame, dies
//! with a handler that panics, and outlives `exit`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LspService};
use tower_service::Service;

use super::backend::Backend;
use super::publish;
use super::state::State;

/// Far more than a file of the greatest size, escaped. A longer frame is skipped without being kept.
const LONGEST_FRAME: u64 = 256 << 20;
const LONGEST_HEADER: u64 = 1 << 16;

/// Standard output, without the line buffering that would split each message in two writes.
pub struct Output(File);

impl Output {
    pub fn new() -> io::Result<Output> {
        #[cfg(unix)]
        let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
        #[cfg(windows)]
        let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
        handle.map(|handle| Output(handle.into()))
    }

    /// Only the runtime's own thread sends, so frames never mix.
    pub fn send(&self, message: &impl Serialize) {
        const ROOM: usize = 48;
        let mut frame = vec![0; ROOM];
        if serde_json::to_writer(&mut frame, message).is_err() {
            return;
        }
        let header = format!("Content-Length: {}\r\n\r\n", frame.len() - ROOM);
        frame[ROOM - header.len()..ROOM].copy_from_slice(header.as_bytes());
        if (&self.0).write_all(&frame[ROOM - header.len()..]).is_err() {
            // The editor has gone.
            std::process::exit(1);
        }
    }
}

enum Incoming {
    Request(Request),
    Response(Response),
    Bad(Id, Error),
}

/// Serves until `exit` or the end of the input, and returns whether `shutdown` came first.
pub async fn run(mut service: LspService<Backend>, socket: ClientSocket, state: Arc<State>) -> bool {
    let (sender, mut inbox) = mpsc::unbounded_channel();
    // A thread of its own always drains the pipe, so a client that writes without reading cannot block us both.
    std::thread::spawn(move || read_messages(&sender));
    let (mut outgoing, mut responses) = socket.split();
    let forwarder = state.clone();
    tokio::spawn(async move {
        while let Some(request) = outgoing.next().await {
            forwarder.output.send(&request);
        }
    });
    let (mut was_shut_down, mut pending) = (false, tokio::task::JoinSet::new());
    while let Some((message, has_more)) = inbox.recv().await {
        match message {
            Incoming::Bad(id, error) => state.output.send(&Response::from_error(id, error)),
            Incoming::Response(response) => _ = responses.send(response).await,
            Incoming::Request(request) if request.method() == "exit" => return was_shut_down,
            Incoming::Request(request) => {
                was_shut_down |= request.method() == "shutdown";
                if request.method() != "textDocument/didChange" {
                    publish::changed_documents(&state);
                }
                dispatch(&mut service, request, &state, &mut pending).await;
            }
        }
        // A burst of edits is analysed once, when no more have arrived.
        if !has_more && inbox.is_empty() {
            publish::changed_documents(&state);
        }
        while pending.try_join_next().is_some() {}
    }
    publish::changed_documents(&state);
    // Some may wait for an answer that can no longer come.
    _ = tokio::time::timeout(std::time::Duration::from_secs(2), pending.join_all()).await;
    was_shut_down
}

/// Runs the handler up to its first real wait before the next message is looked at, so edits apply in order.
async fn dispatch(
    service: &mut LspService<Backend>,
    request: Request,
    state: &Arc<State>,
    pending: &mut tokio::task::JoinSet<()>,
) {
    if std::future::poll_fn(|context| service.poll_ready(context)).await.is_err() {
        return;
    }
    let (id, state) = (request.id().cloned(), state.clone());
    let call = std::panic::catch_unwind(AssertUnwindSafe(|| service.call(request)));
    let mut answer = Box::pin(async move {
        let response = match call {
            Ok(call) => AssertUnwindSafe(call).catch_unwind().await,
            Err(panic) => Err(panic),
        };
        let failure = || id.map(|id| Response::from_error(id, Error::internal_error()));
        response
            .map_or_else(|_| failure(), |response| response.ok().flatten())
            .iter()
            .for_each(|response| state.output.send(response));
    });
    if futures::poll!(&mut answer).is_pending() {
        pending.spawn(answer);
    }
}

/// Sends each message with whether more input had already arrived behind it.
fn read_messages(sender: &mpsc::UnboundedSender<(Incoming, bool)>) -> Option<()> {
    let mut input = BufReader::with_capacity(1 << 20, io::stdin().lock());
    loop {
        let (length, mut body) = (read_header(&mut input)?, Vec::new());
        let mut frame = (&mut input).take(length);
        let read = if length > LONGEST_FRAME {
            io::copy(&mut frame, &mut io::sink())
        } else {
            frame.read_to_end(&mut body).map(|read| read as u64)
        };
        read.ok().filter(|&read| read == length)?;
        let has_more = input.buffer().iter().any(|byte| !byte.is_ascii_whitespace());
        sender.send((decode(&body), has_more)).ok()?;
    }
}

/// Passes over anything up to the blank line after a valid length, so that it finds its way back after garbage.
fn read_header(input: &mut impl BufRead) -> Option<u64> {
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, value)) => length = value.trim().parse().ok(),
            None if line.trim().is_empty() && length.is_some() => return length,
            None => {}
        }
    }
}

fn decode(body: &[u8]) -> Incoming {
    let parsed = serde_json::from_slice(body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body))));
    let Ok(message) = parsed else { return Incoming::Bad(Id::Null, Error::parse_error()) };
    let Value::Object(mut fields) = message else { return Incoming::Bad(Id::Null, Error::invalid_request()) };
    let id = fields.get("id").and_then(|id| serde_json::from_value::<Id>(id.clone()).ok());
    let Some(Value::String(method)) = fields.remove("method") else {
        let response = serde_json::from_value(Value::Object(fields));
        return response
            .map_or_else(|_| Incoming::Bad(id.unwrap_or(Id::Null), Error::invalid_request()), Incoming::Response);
    };
    // tower-lsp refuses `shutdown` with any parameters, even null.
    let parameters = fields.remove("params").filter(|parameters| !parameters.is_null() && method != "shutdown");
    let mut request = Request::build(method);
    if let Some(id) = id {
        request = request.id(id);
    }
    Incoming::Request(parameters.into_iter().fold(request, |request, parameters| request.params(parameters)).finish())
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
