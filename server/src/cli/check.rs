//! `ll1 check`.

use std::io::Write;
use std::path::{Path, PathBuf};

use ll1_syntax::import::{File, import};
use ll1_syntax::problem::{Code, Problem, Severity};
use ll1_syntax::text::Span;

use super::files::{self, Source, assumed_encoding};
use super::{Context, Outcome, Status, lookahead};
use crate::disk;
use crate::features::diagnostics::{Diagnostic, diagnostics};
use crate::model::sample_files::{self, Patterns, SampleFile, Tally, shown_text};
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
    /// Also list the alternatives that no sample uses
    #[arg(long)]
    pub coverage: bool,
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

struct CheckedSample {
    name: String,
    /// Empty unless something was found.
    text: String,
    found: Vec<Diagnostic>,
}

/// Runs the sample files. What is wrong with their patterns is added to the grammar's diagnostics.
fn check_samples(
    snapshot: &Snapshot,
    source: &Source,
    coverage: bool,
    found: &mut Vec<Diagnostic>,
) -> Vec<CheckedSample> {
    if !sample_files::can_judge(snapshot) {
        return Vec::new();
    }
    let parent = source.path.parent().unwrap_or(Path::new(""));
    let folder = if parent.as_os_str().is_empty() { Path::new(".") } else { parent };
    let (files, mut problems) = disk::samples(folder, folder, &Patterns::new(snapshot));
    let mut verdicts = sample_files::check(snapshot, &files);
    verdicts.problems.retain(|problem| problems.iter().all(|cause| cause.span != problem.span));
    problems.extend(verdicts.problems);
    if coverage {
        problems.extend(sample_files::uncovered(snapshot, &files));
    }
    let diagnostic = |problem: Problem| Diagnostic::new(problem.code, problem.span, problem.message);
    found.extend(problems.into_iter().map(diagnostic));
    let checked = |(file, problems): (&SampleFile, Vec<Problem>)| CheckedSample {
        name: parent.join(&file.path).display().to_string(),
        text: if problems.is_empty() { String::new() } else { shown_text(&file.text) },
        found: problems.into_iter().map(diagnostic).collect(),
    };
    files.iter().zip(verdicts.files).map(checked).collect()
}

/// One more member of the list, of which `written` are there.
fn write_json(out: &mut impl Write, written: usize, entry: serde_json::Value) -> std::io::Result<()> {
    write!(out, "{}\n{entry}", if written == 0 { "[" } else { "," })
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
        let samples = check_samples(&snapshot, &source, arguments.coverage, &mut found);
        worst = worst.max(Status::of(!has_errors(&found) && samples.iter().all(|sample| sample.found.is_empty())));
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
                CheckFormat::Json => {
                    write_json(out, written, json::diagnostic(&source.name, &snapshot, &lines, diagnostic))?
                }
            }
            written += 1;
        }
        for CheckedSample { name, text, found } in &samples {
            let lines = Lines::new(text);
            for diagnostic in found {
                match arguments.format {
                    CheckFormat::Text => {
                        writeln!(out, "{}\n", snippets::in_input(name, text, &lines, diagnostic, is_coloured))?
                    }
                    CheckFormat::Github => writeln!(out, "{}", snippets::github(name, &lines, diagnostic))?,
                    CheckFormat::Json => {
                        write_json(out, written, json::diagnostic(name, &snapshot, &lines, diagnostic))?
                    }
                }
                written += 1;
            }
        }
        if arguments.format == CheckFormat::Text && !snapshot.grammar.is_empty() {
            let status = status(&snapshot);
            let passed = samples.iter().filter(|sample| sample.found.is_empty()).count();
            let tally = Tally { span: Span::empty(0), passed, total: samples.len() };
            let tally = if samples.is_empty() { String::new() } else { format!(" {}.", tally.message()) };
            writeln!(
                out,
                "{}",
                printable(&format!(
                    "{}: {}. Read as {}: {}.{tally}",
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
