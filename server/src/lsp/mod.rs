//! The language server. This is the only module that knows the protocol's types.

mod backend;
mod client;
mod code_actions;
mod document;
mod extensions;
mod publish;
mod requests;
mod settings;
mod state;
mod transport;

use std::process::ExitCode;
use std::sync::Arc;

use backend::Backend;
use state::State;
use tower_lsp::LspService;

pub fn serve() -> ExitCode {
    // One thread handles every message in order. Searches go to the runtime's blocking pool.
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(4)
        .thread_stack_size(8 << 20)
        .build();
    let started = runtime.and_then(|runtime| Ok((runtime, transport::Output::new()?)));
    let Ok((runtime, output)) =
        started.inspect_err(|error| eprintln!("ll1: cannot start the language server: {error}"))
    else {
        return ExitCode::from(2);
    };
    let state = Arc::new(State::new(output));
    let builder = LspService::build(|client| Backend { client, state: state.clone() });
    let builder = builder.custom_method("ll1/status", Backend::status).custom_method("ll1/render", Backend::render);
    #[cfg(debug_assertions)]
    let builder = builder.custom_method("ll1/panicForTests", Backend::panic_for_tests);
    let (service, socket) = builder.finish();
    let was_shut_down = runtime.block_on(transport::run(service, socket, state));
    // A search may still be running, and nobody is left to want its result.
    runtime.shutdown_background();
    if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
