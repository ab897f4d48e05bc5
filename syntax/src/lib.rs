//! The core of `ll1`: no I/O, no async, no LSP. Data flows from [`parse`] through [`grammar`] and [`analysis`] to
//! [`rewrite`] and [`run`], and each module imports only from those before it.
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
