//! Carries messages between the client and the service.
//!
//! It replaces `tower_lsp::Server`, which lets handlers overtake one another, blocks every message (cancellations too)
//! while four requests are waiting, ends at the first bad frame, and runs on after `exit`.

use std::io;
use std::time::Duration;

use futures::future::BoxFuture;
use futures::stream::{BoxStream, FuturesUnordered};
use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use tokio::sync::mpsc::UnboundedReceiver;
use tower::{Service, ServiceExt};
use tower_lsp::jsonrpc::{Request, Response};
use tower_lsp::{ClientSocket, ExitedError, LspService};

use super::backend::Backend;
use super::decode::Message;
use super::layers::{self, LayeredService};
use super::session::Session;
use super::{publish, runtime};

/// How long requests may still take after the last message, for a client that writes everything at once.
const GRACE_PERIOD: Duration = Duration::from_secs(1);

pub enum Input {
    Message(Message),
    /// Everything that the client has sent so far has been read.
    Idle,
}

type Call = BoxFuture<'static, Result<Option<Response>, ExitedError>>;

struct Transport<W> {
    service: LayeredService,
    session: Session,
    /// What the handlers send through their `Client`. They stall unless it is drained.
    outgoing: BoxStream<'static, Request>,
    waiting_requests: FuturesUnordered<Call>,
    waiting_notifications: FuturesUnordered<Call>,
    write: W,
}

/// Serves until `exit` or the end of the input. `write` sends the text of one message, and its error ends the server.
pub async fn serve(
    (service, socket): (LspService<Backend>, ClientSocket),
    mut input: UnboundedReceiver<Input>,
    write: impl AsyncFnMut(String) -> io::Result<()>,
) -> io::Result<()> {
    let (outgoing, mut client_responses) = socket.split();
    let mut transport = Transport {
        session: service.inner().session.clone(),
        service: layers::wrap_service(service),
        outgoing: layers::wrap_outgoing(outgoing).boxed(),
        waiting_requests: FuturesUnordered::new(),
        waiting_notifications: FuturesUnordered::new(),
        write,
    };
    loop {
        // The input comes last, so that all that one message has set off takes effect before the next is read.
        tokio::select! {
            biased;
            Some(request) = transport.outgoing.next() => transport.send(request).await?,
            Some(_) = transport.waiting_notifications.next() => {}
            Some(reply) = transport.waiting_requests.next() => transport.reply(reply).await?,
            received = input.recv() => match received {
                None => break,
                Some(Input::Idle) if input.is_empty() => publish::changed_documents(&transport.session),
                Some(Input::Idle) => {}
                Some(Input::Message(Message::Request(request))) if request.method() == "exit" => break,
                Some(Input::Message(Message::Request(request))) => transport.call(request).await?,
                Some(Input::Message(Message::Response(response))) => _ = client_responses.send(response).await,
                Some(Input::Message(Message::Invalid(reply))) => transport.send(reply).await?,
            },
        }
    }
    transport.finish().await
}

impl<W: AsyncFnMut(String) -> io::Result<()>> Transport<W> {
    /// Runs the handler up to its first wait before any later message is looked at, so that edits apply in order.
    async fn call(&mut self, request: Request) -> io::Result<()> {
        let is_request = request.id().is_some();
        if is_request {
            publish::changed_documents(&self.session);
            self.drain_outgoing().await?;
        }
        let Ok(service) = self.service.ready().await else { return Ok(()) };
        let mut call = service.call(request);
        match (&mut call).now_or_never() {
            Some(reply) => self.reply(reply).await?,
            None if is_request => self.waiting_requests.push(call),
            None => self.waiting_notifications.push(call),
        }
        Ok(())
    }

    async fn finish(mut self) -> io::Result<()> {
        publish::changed_documents(&self.session);
        self.drain_outgoing().await?;
        let mut deadline = std::pin::pin!(runtime::sleep(GRACE_PERIOD));
        while !self.waiting_requests.is_empty() {
            tokio::select! {
                biased;
                Some(reply) = self.waiting_requests.next() => self.reply(reply).await?,
                () = &mut deadline => break,
            }
        }
        self.drain_outgoing().await
    }

    async fn drain_outgoing(&mut self) -> io::Result<()> {
        while let Some(Some(request)) = self.outgoing.next().now_or_never() {
            self.send(request).await?;
        }
        Ok(())
    }

    async fn reply(&mut self, reply: Result<Option<Response>, ExitedError>) -> io::Result<()> {
        match reply {
            Ok(Some(response)) => self.send(response).await,
            _ => Ok(()),
        }
    }

    async fn send(&mut self, message: impl Serialize) -> io::Result<()> {
        let text = serde_json::to_string(&message)?;
        drop(message);
        (self.write)(text).await
    }
}
