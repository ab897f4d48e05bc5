//! The core of `ll1`: no I/O, no async, no LSP. Each module imports only from those before it in this list:
//! [`parse`], [`grammar`], [`lint`], [`analysis`], [`lexer`], [`rewrite`], [`plan`], [`run`], [`compare`], [`import`].
//!
//! This crate serves the `ll1` binary and is not an interface for other programs.

pub mod analysis;
pub mod compare;
pub mod grammar;
pub mod import;
pub mod lexer;
pub mod limits;
pub mod lint;
pub mod parse;
pub mod plan;
pub mod problem;
pub mod rewrite;
pub mod run;
pub mod text;
