//! Gives every request a reply.
//!
//! With tower-lsp alone, a panic in a handler ends the server, and an unknown request whose name starts with `$/` is
//! never answered.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::task::{Context, Poll};

use futures::FutureExt;
use futures::future::BoxFuture;
use tower::Service;
use tower_lsp::jsonrpc::{Error, Request, Response};

use crate::lsp::errors;

pub struct AlwaysReply<S>(pub S);

impl<S> Service<Request> for AlwaysReply<S>
where
    S: Service<Request, Response = Option<Response>>,
    S::Future: Send + 'static,
{
    type Response = Option<Response>;
    type Error = S::Error;
    type Future = BoxFuture<'static, Result<Option<Response>, S::Error>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.0.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let id = request.id().cloned();
        let call = catch_unwind(AssertUnwindSafe(|| self.0.call(request)));
        Box::pin(async move {
            let outcome = match call {
                Ok(call) => AssertUnwindSafe(call).catch_unwind().await,
                Err(panic) => Err(panic),
            };
            let error = match outcome {
                Ok(Ok(None)) => Error::method_not_found(),
                Ok(reply) => return reply,
                Err(_) => errors::panicked(),
            };
            // A notification has no id, and gets no reply.
            Ok(id.map(|id| Response::from_error(id, error)))
        })
    }
}
