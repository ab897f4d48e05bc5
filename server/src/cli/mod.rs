//! The command line.

mod arguments;
mod check;
mod compare;
mod diff;
mod encoding;
mod files;
mod fix;
mod format;
mod generate;
mod import;
mod output;
mod parse;
mod replace;
mod sentences;
mod show;
mod stdout;
mod tree;

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use files::Source;
use ll1_syntax::grammar::RuleId;
use ll1_syntax::problem::Code;
use stdout::Stdout;

use crate::features::diagnostics::{Diagnostic, diagnostics};
use crate::model::attempt;
use crate::model::snapshot::{MOST_LOOKAHEAD, Snapshot};
use crate::report::escape::printable;
use crate::report::lines::Lines;
use crate::report::snippets;

/// The diagnostics that a command other than `check` shows. More would bury its result.
const MOST_COMPLAINTS: usize = 10;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine,
    HasErrors,
    Unusable,
}

impl Status {
    fn of(is_fine: bool) -> Status {
        if is_fine { Status::Fine } else { Status::HasErrors }
    }
}

/// Why a command stopped early.
#[derive(Debug)]
struct Failure {
    status: Status,
    message: Option<String>,
}

impl Failure {
    fn usage(message: String) -> Failure {
        Failure { status: Status::Unusable, message: Some(message) }
    }

    fn errors(message: impl Into<String>) -> Failure {
        Failure { status: Status::HasErrors, message: Some(message.into()) }
    }

    fn report(self) -> Status {
        self.message.iter().for_each(|message| remark(&format!("ll1: {}", printable(message))));
        self.status
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::usage(format!("cannot write the output: {}", files::cause(&error)))
    }
}

impl From<minijinja::Error> for Failure {
    fn from(error: minijinja::Error) -> Failure {
        Failure::usage(format!("a built-in template failed, which is a fault in ll1: {error}"))
    }
}

type Outcome = Result<Status, Failure>;

/// A line on standard error, with its colours if that is a terminal. If that is closed there is nobody left to tell.
fn remark(line: &str) {
    _ = writeln!(anstream::stderr(), "{line}");
}

struct Context {
    out: BufWriter<Stdout>,
    encoding: Option<&'static encoding_rs::Encoding>,
}

impl Context {
    fn open(&self, path: &Path) -> Result<(Snapshot, Source), Failure> {
        let (text, source) = files::read(path, self.encoding)?;
        Ok((Snapshot::parse(text), source))
    }

    /// Opens a grammar to compute with. What bears on how it was read goes to standard error, so that no result rests
    /// on a silent misreading. The status says whether there were errors among that.
    fn load(&self, path: &Path) -> Result<(Snapshot, Source, Status), Failure> {
        let (snapshot, source) = self.open(path)?;
        let is_about_reading = |code: Code| {
            matches!(
                code,
                Code::Syntax
                    | Code::Limit
                    | Code::Undefined
                    | Code::Misspelt
                    | Code::MaybeEpsilon
                    | Code::Doubtful
                    | Code::MissingRule
                    | Code::Notation
            )
        };
        let problems = snapshot
            .grammar
            .problems()
            .iter()
            .chain(snapshot.pattern_problems())
            .filter(|problem| is_about_reading(problem.code));
        let found: Vec<Diagnostic> =
            problems.map(|problem| Diagnostic::new(problem.code, problem.span, problem.message.clone())).collect();
        let status = Status::of(!check::has_errors(&found));
        complain(&snapshot, &source, files::assumed_encoding(&source).into_iter().chain(found));
        if snapshot.grammar.is_empty() {
            Err(match snapshot.grammar.problems() {
                [] => Failure::errors(format!("{} has no rules", source.name)),
                _ => Failure { status, message: None },
            })
        } else {
            Ok((snapshot, source, status))
        }
    }

    /// Likewise, for a command that would do harm if part of the grammar were only a guess.
    fn load_whole(&self, path: &Path) -> Result<(Snapshot, Source), Failure> {
        match self.load(path)? {
            (snapshot, source, _)
                if snapshot.grammar.reading_error().is_none() && snapshot.pattern_problems().is_empty() =>
            {
                Ok((snapshot, source))
            }
            (_, source, _) => Err(Failure::errors(format!("{} has syntax errors; mend them first", source.name))),
        }
    }
}

/// Shows the first few diagnostics on standard error.
fn complain(snapshot: &Snapshot, source: &Source, found: impl IntoIterator<Item = Diagnostic>) {
    let (mut found, lines) = (found.into_iter(), std::cell::LazyCell::new(|| Lines::new(snapshot.text())));
    found
        .by_ref()
        .take(MOST_COMPLAINTS)
        .for_each(|diagnostic| remark(&(snippets::text(&source.name, snapshot, &lines, &diagnostic, true) + "\n")));
    if let more @ 1.. = found.count() {
        remark(&format!("{more} more are not shown; `ll1 check` lists them all.\n"));
    }
}

/// Shows the conflicts and left recursions, with their explanations, on standard error.
fn complain_of_conflicts(snapshot: &Snapshot, source: &Source) {
    snapshot.explain();
    let is_obstacle = |found: &Diagnostic| found.conflict.is_some() || found.code == Code::LeftRecursion;
    complain(snapshot, source, diagnostics(snapshot, usize::MAX).into_iter().filter(is_obstacle));
}

/// The parser, or a failure that starts with `refusal` and shows what stands in the way.
fn require_parser<T>(
    snapshot: &Snapshot,
    source: &Source,
    refusal: &str,
    parser: Result<T, impl std::fmt::Display>,
) -> Result<T, Failure> {
    let name = &source.name;
    if !snapshot.is_meant_for_parser() {
        complain_of_conflicts(snapshot, source);
        return Err(Failure::errors(format!(
            "{refusal}, as {name} is not LL(1); add `%adaptive` to keep the rules as they are written, or try `ll1 fix`"
        )));
    }
    parser.map_err(|cause| Failure::errors(format!("{refusal} for {name}, as {cause}")))
}

fn start_rule(snapshot: &Snapshot, name: Option<&str>) -> Result<RuleId, Failure> {
    name.map_or(Ok(snapshot.cfg().start()), |name| attempt::find_start(snapshot, name).map_err(Failure::usage))
}

/// Reads the value of `-k`.
fn lookahead(text: &str) -> Result<usize, String> {
    text.parse()
        .ok()
        .filter(|k| (1..=MOST_LOOKAHEAD).contains(k))
        .ok_or(format!("expected a number from 1 to {MOST_LOOKAHEAD}"))
}

fn completions(context: &mut Context, shell: clap_complete::Shell) -> Outcome {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "ll1", &mut script);
    context.out.write_all(&script)?;
    Ok(Status::Fine)
}

pub fn main() -> ExitCode {
    let Arguments { command, encoding } = Arguments::parse();
    let mut context = Context { out: BufWriter::with_capacity(1 << 16, Stdout), encoding };
    let outcome = match command {
        Command::Lsp { client_process, .. } => return crate::lsp::serve(client_process),
        Command::Check(arguments) => check::check(&mut context, &arguments),
        Command::Compare(arguments) => compare::compare(&mut context, &arguments),
        Command::Sets(arguments) => show::sets(&mut context, &arguments),
        Command::Table(arguments) => show::table(&mut context, &arguments),
        Command::Why(arguments) => show::why(&mut context, &arguments),
        Command::Parse(arguments) => parse::parse(&mut context, &arguments),
        Command::Tree(arguments) => tree::tree(&mut context, &arguments),
        Command::Sentences(arguments) => sentences::sentences(&mut context, &arguments),
        Command::Generate(arguments) => generate::generate(&mut context, &arguments),
        Command::Report(arguments) => show::report(&mut context, &arguments),
        Command::Fix(arguments) => fix::fix(&mut context, &arguments),
        Command::Completions { shell } => completions(&mut context, shell),
        Command::Fmt { paths, check } => format::format(&mut context, &paths, check),
        Command::Import(arguments) => import::import(&mut context, &arguments),
    };
    let flushed = context.out.flush().map_or_else(Failure::from, |()| Failure { status: Status::Fine, message: None });
    ExitCode::from(outcome.map_or_else(Failure::report, |status| status.max(flushed.report())) as u8)
}
