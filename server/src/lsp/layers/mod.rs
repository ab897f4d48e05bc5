//! The tower layers around [`LspService`]. Each corrects one behaviour of tower-lsp or of lsp-types.

mod always_reply;
mod lenient_params;
mod verbatim_uris;

use futures::{Stream, StreamExt};
use serde_json::Value;
use tower::ServiceBuilder;
use tower::util::BoxService;
use tower_lsp::jsonrpc::{Request, Response};
use tower_lsp::{ExitedError, LspService};

use self::always_reply::AlwaysReply;
use super::backend::Backend;

pub type LayeredService = BoxService<Request, Option<Response>, ExitedError>;

/// The first layer is the outermost.
pub fn wrap_service(service: LspService<Backend>) -> LayeredService {
    let layered = ServiceBuilder::new()
        .layer_fn(AlwaysReply)
        .map_request(|request| edit_params(request, |_, params| verbatim_uris::escape(params)))
        .map_response(|response: Option<Response>| response.map(verbatim_uris::restore_response))
        .map_request(|request| edit_params(request, lenient_params::repair))
        .service(service);
    BoxService::new(layered)
}

/// The server's own requests and notifications do not pass through the service, and need their URIs restored too.
pub fn wrap_outgoing(requests: impl Stream<Item = Request>) -> impl Stream<Item = Request> {
    requests.map(|request| edit_params(request, |_, params| verbatim_uris::restore(params)))
}

/// Null stands for no parameters, and is left out of the message, as JSON-RPC requires.
fn edit_params(request: Request, edit: impl FnOnce(&str, &mut Value)) -> Request {
    let (method, id, params) = request.into_parts();
    let mut params = params.unwrap_or_default();
    edit(&method, &mut params);
    let mut builder = Request::build(method);
    if let Some(id) = id {
        builder = builder.id(id);
    }
    if !params.is_null() {
        builder = builder.params(params);
    }
    builder.finish()
}
