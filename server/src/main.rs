//! The `ll1` binary: a command line and a language server over the same features.

mod cli;
mod features;
mod lsp;
mod render;

fn main() -> std::process::ExitCode {
    cli::main()
}
