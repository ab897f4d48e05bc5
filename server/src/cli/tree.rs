//! `ll1 tree`.

mod output;

use std::io::Write;
use std::path::PathBuf;

use ll1_syntax::problem::Code;
use ll1_syntax::run::runtime::tree::Tree;
use ll1_syntax::text::Span;

use super::files::{self, is_standard_input};
use super::{Context, Failure, Outcome, Status, remark, require_parser, start_rule};
use crate::features::diagnostics::Diagnostic;
use crate::model::sample_files::shown_text;
use crate::report::escape::printable;
use crate::report::lines::Lines;
use crate::report::snippets;

/// From this many bytes of input on, building lookahead automata saves more time than it takes.
const BYTES_WORTH_LOOKAHEAD: usize = 200_000;

#[derive(clap::Args)]
pub struct TreeArguments {
    pub grammar: PathBuf,
    /// The files to parse, as UTF-8
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// Start from another of the rules that `%start` names
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    pub format: TreeFormat,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum TreeFormat {
    #[default]
    Text,
    Json,
}

pub fn tree(context: &mut Context, arguments: &TreeArguments) -> Outcome {
    if arguments.files.iter().chain([&arguments.grammar]).filter(|path| is_standard_input(path)).count() > 1 {
        return Err(Failure::usage("only one file can come from standard input".to_owned()));
    }
    let (snapshot, source) = context.load_whole(&arguments.grammar)?;
    let start = start_rule(&snapshot, arguments.start.as_deref())?;
    let small_parser = require_parser(&snapshot, &source, "there is no parser", snapshot.parser_without_lookahead())?;
    let (is_list, is_json) = (arguments.files.len() > 1, arguments.format == TreeFormat::Json);
    let (mut worst, mut bytes_read, mut written) = (Status::Fine, 0, 0);
    for path in &arguments.files {
        let (bytes, name) = match files::read_bytes(path) {
            Ok(read) => read,
            Err(failure) => {
                context.out.flush()?;
                worst = worst.max(failure.report());
                continue;
            }
        };
        bytes_read += bytes.len();
        let parser =
            if bytes_read < BYTES_WORTH_LOOKAHEAD { &small_parser } else { snapshot.parser().unwrap_or(&small_parser) };
        let tree = snapshot.tree_of(parser, start, &bytes).map_err(Failure::usage)?;
        let out = &mut context.out;
        if is_json {
            write!(
                out,
                "{}",
                if !is_list {
                    ""
                } else if written == 0 {
                    "["
                } else {
                    ",\n"
                }
            )?;
            output::json(out, &snapshot, parser, &tree, is_list.then_some(&name))?;
        } else {
            if is_list {
                writeln!(out, "{}:", printable(&name))?;
            }
            output::text(out, &snapshot, parser, &tree)?;
            out.flush()?;
            show_errors(&name, &tree);
        }
        written += 1;
        worst = worst.max(Status::of(tree.errors.is_empty()));
    }
    if is_json && written > 0 {
        writeln!(context.out, "{}", if is_list { "]" } else { "" })?;
    }
    Ok(worst)
}

fn show_errors(name: &str, tree: &Tree) {
    if tree.errors.is_empty() {
        return;
    }
    let text = shown_text(tree.text);
    let lines = Lines::new(&text);
    for error in &tree.errors {
        let diagnostic = Diagnostic::new(Code::Syntax, Span::new(error.start, error.end), error.message.clone());
        remark(&(snippets::in_input(name, &text, &lines, &diagnostic, true) + "\n"));
    }
}
