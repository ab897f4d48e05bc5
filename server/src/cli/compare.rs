//! `ll1 compare`.

use std::io::Write;
use std::path::PathBuf;

use ll1_syntax::compare::Which;
use ll1_syntax::grammar::Symbol;
use serde::Serialize;

use super::{Context, Failure, Outcome, Status, files};
use crate::model::comparison::{self, Compared};
use crate::model::snapshot::Snapshot;
use crate::model::status;
use crate::report::escape::printable;
use crate::report::lines::Lines;

#[derive(clap::Args)]
pub struct Compare {
    /// The grammar with the right language
    pub reference: PathBuf,
    /// Files, and folders to search for `*.ll1`
    #[arg(required = true)]
    pub paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    pub format: CompareFormat,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum CompareFormat {
    #[default]
    Text,
    Json,
    Csv,
}

#[derive(Default, Serialize)]
struct Row {
    file: String,
    ll1: bool,
    verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    sentence: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    only_in: Option<&'static str>,
    /// The line of the alternative that the sentence goes through, in the grammar that has it.
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    only_spelling: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    message: String,
    /// The verdict of `ll1 check`, for a file that was compared.
    #[serde(skip)]
    class: Option<String>,
}

pub fn compare(context: &mut Context, arguments: &Compare) -> Outcome {
    let (reference, source, _) = context.load(&arguments.reference).map_err(unusable)?;
    if let Some(obstacle) = comparison::obstacle(&reference) {
        return Err(Failure::usage(format!("the reference, {}, {obstacle}", source.name)));
    }
    if arguments.format == CompareFormat::Csv {
        writeln!(context.out, "file,ll1,verdict,only_in,sentence,message")?;
    }
    let (mut worst, mut verdicts) = (Status::Fine, Vec::new());
    for path in files::expand(&arguments.paths) {
        let path = match path {
            Ok(path) => path,
            Err(failure) => {
                worst = worst.max(failure.report());
                continue;
            }
        };
        let row = match context.open(&path) {
            Ok((file, source)) => row(source.name, &comparison::compare(&reference, &file)),
            Err(Failure { status, message }) => {
                worst = worst.max(status);
                let (file, cause) = (path.display().to_string(), message.unwrap_or_default());
                let message = format!("not compared: {cause}");
                Row { file, verdict: "undecided", message, error: Some(cause), ..Row::default() }
            }
        };
        worst = worst.max(Status::of(row.verdict == "same"));
        match arguments.format {
            CompareFormat::Text => writeln!(context.out, "{}", text(&row))?,
            CompareFormat::Csv => writeln!(context.out, "{}", csv(&row))?,
            CompareFormat::Json => {
                writeln!(context.out, "{}", if verdicts.is_empty() { "[" } else { "," })?;
                serde_json::to_writer(&mut context.out, &row).map_err(std::io::Error::from)?;
            }
        }
        context.out.flush()?;
        verdicts.push(if row.error.is_some() { "not compared" } else { row.verdict });
    }
    match arguments.format {
        CompareFormat::Json => writeln!(context.out, "{}", if verdicts.is_empty() { "[]" } else { "\n]" })?,
        CompareFormat::Text if verdicts.len() > 1 => writeln!(context.out, "\n{}", totals(&verdicts))?,
        _ => {}
    }
    Ok(worst)
}

fn unusable(failure: Failure) -> Failure {
    Failure { status: Status::Unusable, ..failure }
}

fn row(file: String, compared: &Compared) -> Row {
    let lines: Vec<String> = compared.lines().iter().map(ToString::to_string).collect();
    let mut row = Row { file, verdict: compared.verdict(), message: lines.join("\n"), ..Row::default() };
    match &compared.result {
        Ok(comparison) => {
            row.ll1 = status::is_ll1(compared.file);
            row.class = Some(class(compared.file, row.ll1));
            row.only_spelling = comparison.differs_only_in_spelling;
        }
        Err(reason) => row.error = Some(reason.clone()),
    }
    if let Some((difference, holder)) = compared.difference() {
        let name = |&token| holder.grammar.name(Symbol::Token(token)).into_owned();
        row.sentence = Some(difference.sentence.iter().map(name).collect());
        row.only_in = Some(if difference.only_in == Which::Reference { "reference" } else { "file" });
        row.line = Some(Lines::new(holder.text()).locate(holder.grammar.source(difference.through).span.start()).0);
    }
    row
}

fn class(snapshot: &Snapshot, is_ll1: bool) -> String {
    let obstacles = status::obstacles(snapshot.analysis.recursions.len(), snapshot.analysis.conflicts.len());
    match obstacles {
        _ if is_ll1 => "LL(1)".to_owned(),
        Some(obstacles) => format!("not LL(1): {obstacles}"),
        None => "LL(1) only with its directives".to_owned(),
    }
}

fn text(row: &Row) -> String {
    let class = row.class.as_ref().map_or(String::new(), |class| format!(" ({class})"));
    printable(&format!("{}{class}: {}", row.file, row.message.replace('\n', "\n  ")))
}

/// "30 files: 18 same, 10 different, 2 not compared."
fn totals(verdicts: &[&str]) -> String {
    let mut parts = Vec::new();
    for (verdict, word) in
        [("same", "same"), ("differs", "different"), ("undecided", "undecided"), ("not compared", "not compared")]
    {
        let number = verdicts.iter().filter(|&&each| each == verdict).count();
        if number > 0 {
            parts.push(format!("{number} {word}"));
        }
    }
    format!("{} files: {}.", verdicts.len(), parts.join(", "))
}

fn csv(row: &Row) -> String {
    let sentence = match &row.sentence {
        Some(tokens) if tokens.is_empty() => "ε".to_owned(),
        tokens => tokens.as_deref().unwrap_or_default().join(" "),
    };
    let (ll1, message) = (row.ll1.to_string(), row.message.replace('\n', "; "));
    [&row.file, &ll1, row.verdict, row.only_in.unwrap_or_default(), &sentence, &message].map(csv_field).join(",")
}

/// Quotes as RFC 4180 says. A spreadsheet would run a field such as `= id` as a formula, so that gets a `'` before it.
fn csv_field(text: &str) -> String {
    let mut field = printable(text);
    if field.trim_start().starts_with(['=', '+', '-', '@']) {
        field.insert(0, '\'');
    }
    if field.contains([',', '"', '\n', ';']) { format!("\"{}\"", field.replace('"', "\"\"")) } else { field }
}
