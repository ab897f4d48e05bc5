//! The command line and the language server, over the same features.
//!
//! It is a library so that the server can also be built as a WebAssembly module, and has no interface for other crates.

// Only the command line writes JSON, and some of the reports.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

#[cfg(not(target_family = "wasm"))]
mod cli;
#[cfg(not(target_family = "wasm"))]
mod disk;
mod features;
mod generate;
mod lsp;
mod model;
mod report;

#[cfg(not(target_family = "wasm"))]
pub use cli::main;
