//! `ll1 import`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use ll1_syntax::import::{self, File, Format, Options, located};

use super::files::{self, Source};
use super::{Context, Failure, Outcome, Status, remark};
use crate::report::escape::printable;

#[derive(Args)]
pub struct Import {
    /// The grammar, or the parts of one
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[arg(long, value_name = "FORMAT", value_parser = format, help = format!("One of {} [default: detected]", keywords()))]
    from: Option<Format>,
    /// The start rule [default: the grammar's own]
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
    /// Add `%adaptive`, and keep the labels and the names of alternatives of an ANTLR grammar
    #[arg(long)]
    adaptive: bool,
}

pub fn import(context: &mut Context, arguments: &Import) -> Outcome {
    let read = arguments.files.iter().map(|path| files::read(path, context.encoding));
    let (texts, sources): (Vec<String>, Vec<Source>) = read.collect::<Result<_, _>>()?;
    for source in &sources {
        if let Some(assumed) = files::assumed_encoding(source) {
            remark(&printable(&format!("{}: {}", source.name, assumed.message)));
        }
    }
    let files: Vec<File> = sources.iter().zip(&texts).map(|(source, text)| File { name: &source.name, text }).collect();
    let options = Options { from: arguments.from, start: arguments.start.as_deref(), is_adaptive: arguments.adaptive };
    let imported = import::import_with(&files, &options)
        .map_err(|error| Failure::errors(located(&files, error.place, &error.message)))?;
    for each in &imported.remarks {
        remark(&printable(&located(&files, each.place, &each.message)));
    }
    context.out.write_all(imported.text.as_bytes())?;
    Ok(Status::Fine)
}

fn format(word: &str) -> Result<Format, String> {
    import::format_named(word).ok_or_else(|| format!("expected one of {}", keywords()))
}

fn keywords() -> String {
    import::keywords().map(|keyword| format!("`{keyword}`")).collect::<Vec<_>>().join(", ")
}
