//! The list of commands. Each one's flags are in its own file.

use std::path::PathBuf;

use clap::{Parser, Subcommand};

use super::check::Check;
use super::compare::Compare;
use super::fix::Fix;
use super::generate::Generate;
use super::import::Import;
use super::parse::Parse;
use super::sentences::Sentences;
use super::show::{Report, Sets, Table, Why};
use super::tree::TreeArguments;

/// Analyses, explains, repairs and runs LL(1) grammars.
///
/// A FILE of `-` is standard input. The exit status is 0 if all is well, 1 if the grammar or the input has errors,
/// and 2 for wrong usage or a file that cannot be read or written.
#[derive(Parser)]
#[command(name = "ll1", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// The encoding of files that have no byte-order mark, such as `gbk` or `windows-1252` [default: detected]
    #[arg(long, global = true, value_name = "NAME", value_parser = encoding, display_order = 100)]
    pub encoding: Option<&'static encoding_rs::Encoding>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted because editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
        /// Exit when this process has ended
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process: Option<u32>,
    },
    /// Report conflicts, left recursion and other problems
    Check(Check),
    /// Say whether grammars have the same language as a reference
    Compare(Compare),
    /// Print nullable, FIRST, FOLLOW and predict sets
    Sets(Sets),
    /// Print the parse table
    Table(Table),
    /// Show the chain of productions that puts a token in a set
    Why(Why),
    /// Rewrite a grammar towards LL(1), in place, keeping its language
    Fix(Fix),
    /// Align arrows and bars, in place
    Fmt {
        /// Files, and folders to search for `*.ll1`
        #[arg(required = true)]
        paths: Vec<PathBuf>,
        /// Change nothing, and exit with 1 if a file is not formatted
        #[arg(long)]
        check: bool,
    },
    /// Print a grammar of another format as an `.ll1` file
    Import(Import),
    /// Parse an input, and print the trace, the derivation and the tree
    Parse(Parse),
    /// Print the whole tree of a file, and every error in it
    Tree(TreeArguments),
    /// List the shortest sentences
    Sentences(Sentences),
    /// Print a recursive-descent parser
    Generate(Generate),
    /// Write one self-contained page with the verdict, sets, table and diagrams
    Report(Report),
    /// Print a script that makes a shell complete the commands and flags
    Completions { shell: clap_complete::Shell },
}

fn encoding(label: &str) -> Result<&'static encoding_rs::Encoding, &'static str> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected a name such as `utf-8`, `gbk` or `windows-1252`")
}
