//! `ll1 check`.

use std::io::Write;
use std::path::PathBuf;

use ll1_syntax::import::{File, import};
use ll1_syntax::problem::{Code, Severity};

use super::files::{self, assumed_encoding};
use super::{Context, Outcome, Status, lookahead};
use crate::features::diagnostics::{Diagnostic, diagnostics};
use crate::model::snapshot::{DEFAULT_LOOKAHEAD, Snapshot};
use crate::model::status::status;
use crate::report::escape::printable;
use crate::report::lines::Lines;
use crate::report::{json, snippets};

#[derive(clap::Args)]
pub struct Check {
    /// Files, and folders to search for `*.ll1`
    #[arg(required = true)]
    pub paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    pub format: CheckFormat,
    /// The most tokens of lookahead that a conflict's verdict tries
    #[arg(short, default_value_t = DEFAULT_LOOKAHEAD, value_parser = lookahead)]
    pub k: usize,
    /// Fail unless the grammar is LL(1), whatever `%prefer`, `%lookahead` and `%adaptive` say
    #[arg(long)]
    pub strict: bool,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum CheckFormat {
    #[default]
    Text,
    Json,
    Github,
}

pub fn has_errors(found: &[Diagnostic]) -> bool {
    found.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
}

/// For a text in another format, whether `ll1 import` takes it. Only trying can tell.
fn import_advice(snapshot: &Snapshot, name: &str) -> Option<String> {
    snapshot.grammar.foreign_format().filter(|format| format.can_be_imported())?;
    Some(match import(&[File { name, text: snapshot.text() }], None, None) {
        Ok(_) => ": `ll1 import` converts it".to_owned(),
        Err(error) => {
            let line = error.place.map_or(String::new(), |place| format!("line {}: ", place.line));
            format!(", but the import fails: {line}{}", error.message)
        }
    })
}

pub fn check(context: &mut Context, arguments: &Check) -> Outcome {
    let (mut worst, mut written, mut was_read) = (Status::Fine, 0, false);
    let is_coloured = anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never;
    for path in files::expand(&arguments.paths) {
        let (mut snapshot, source) = match path.and_then(|path| context.open(&path)) {
            Ok(opened) => opened,
            Err(failure) => {
                context.out.flush()?;
                worst = worst.max(failure.report());
                continue;
            }
        };
        if arguments.strict {
            snapshot = snapshot.strict();
        }
        (snapshot.lookahead, was_read) = (arguments.k, true);
        snapshot.explain();
        let mut found: Vec<Diagnostic> =
            assumed_encoding(&source).into_iter().chain(diagnostics(&snapshot, usize::MAX)).collect();
        for diagnostic in &mut found {
            if arguments.strict && diagnostic.conflict.is_some() {
                diagnostic.message += "\n`--strict` ignores `%prefer`, `%lookahead` and `%adaptive`";
            } else if diagnostic.code == Code::Syntax {
                diagnostic.message.extend(import_advice(&snapshot, &source.name));
            }
        }
        worst = worst.max(Status::of(!has_errors(&found)));
        let (lines, out) = (std::cell::LazyCell::new(|| Lines::new(snapshot.text())), &mut context.out);
        for diagnostic in &found {
            match arguments.format {
                CheckFormat::Text if diagnostic.severity == Severity::Hint => {
                    writeln!(out, "{}", snippets::hint(&source.name, &lines, diagnostic))?
                }
                CheckFormat::Text => {
                    writeln!(out, "{}\n", snippets::text(&source.name, &snapshot, &lines, diagnostic, is_coloured))?
                }
                CheckFormat::Github => writeln!(out, "{}", snippets::github(&source.name, &lines, diagnostic))?,
                CheckFormat::Json => write!(
                    out,
                    "{}\n{}",
                    if written == 0 { "[" } else { "," },
                    json::diagnostic(&source.name, &snapshot, &lines, diagnostic)
                )?,
            }
            written += 1;
        }
        if arguments.format == CheckFormat::Text && !snapshot.grammar.is_empty() {
            let status = status(&snapshot);
            writeln!(
                out,
                "{}",
                printable(&format!(
                    "{}: {}. Read as {}: {}.",
                    source.name, status.verdict, status.notation, status.contents
                ))
            )?;
        }
    }
    if arguments.format == CheckFormat::Json && was_read {
        writeln!(context.out, "{}", if written == 0 { "[]" } else { "\n]" })?;
    }
    Ok(worst)
}
