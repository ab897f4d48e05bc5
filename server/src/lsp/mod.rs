//! The language server, built on tower-lsp. This is the only module that knows the protocol's types.
//!
//! The handlers are in [`backend`]. A message reaches them along this path, in the binary and in WebAssembly alike:
//!
//! ```text
//! stdio or wasm -> transport -> layers -> LspService -> Backend
//! ```
//!
//! No file imports from a group below its own.

// Conversions to and from the protocol's data.
mod capabilities;
mod errors;
mod positions;
mod settings;
mod uri;

// The open documents.
mod debounce;
mod document;
mod sample_set;
mod view;
mod workspace;

// Results, computed from a view of one document.
mod code_actions;
mod compare;
mod diagnostics;
mod extensions;
mod requests;

// The service: its tasks, its state and its handlers.
mod backend;
mod configuration;
mod publish;
mod runtime;
mod samples;
mod session;

// What carries messages to the service and back.
mod decode;
mod layers;
mod transport;

// The entry points.
#[cfg(not(target_family = "wasm"))]
mod client_process;
#[cfg(not(target_family = "wasm"))]
mod stdio;
#[cfg(target_family = "wasm")]
mod wasm;

#[cfg(not(target_family = "wasm"))]
pub use stdio::serve;
