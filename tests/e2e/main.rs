//! Tests of the real binary, through its command line and over stdio.

mod actions;
mod adaptive;
mod annotations;
mod check;
mod claims;
mod client;
mod clients;
mod command;
mod commands;
mod compare;
mod completions;
mod docs;
mod explanations;
mod features;
mod files;
mod fix;
mod generate;
mod import;
mod limits;
mod panel;
mod parse;
mod protocol;
mod rendering;
mod report;
mod soak;
mod writing;
