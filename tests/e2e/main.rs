//! Tests of the real binary, through its command line and over stdio.

mod actions;
mod client;
mod clients;
mod command;
mod commands;
mod docs;
mod features;
mod files;
mod generate;
mod limits;
mod protocol;
mod rendering;
mod soak;
