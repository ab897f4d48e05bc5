//! `ll1 sets`, `table`, `why` and `report`, which print something about one grammar.

use std::io::Write;
use std::path::{Path, PathBuf};

use ll1_syntax::analysis::SetsK;
use ll1_syntax::grammar::Symbol;
use ll1_syntax::text::code;

use super::files::{self, is_standard_input};
use super::output::{Format, print};
use super::{Context, Failure, Outcome, Status, lookahead};
use crate::model::members::Members;
use crate::model::snapshot::Snapshot;
use crate::model::why::{self, SetKind};
use crate::report::document::{self, Markup, Part};
use crate::report::escape::printable;
use crate::report::lines::Lines;
use crate::report::parse_table::TableOptions;
use crate::report::{html, json, size, solution, tables};

const SETS_K_STEPS: usize = 30_000_000;

#[derive(clap::Args)]
pub struct Sets {
    pub file: PathBuf,
    /// Add FIRSTk and FOLLOWk
    #[arg(short, value_parser = lookahead)]
    pub k: Option<usize>,
    /// Show the rounds until nothing changes
    #[arg(long)]
    pub steps: bool,
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(clap::Args)]
pub struct Table {
    pub file: PathBuf,
    /// Add the Match and Accept rows
    #[arg(long)]
    pub actions: bool,
    /// Fill in the `synch` entries of panic mode
    #[arg(long)]
    pub synch: bool,
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(clap::Args)]
pub struct Why {
    pub file: PathBuf,
    pub set: SetKind,
    pub rule: String,
    #[arg(allow_hyphen_values = true)]
    pub token: String,
}

#[derive(clap::Args)]
pub struct Report {
    pub file: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Write a worked solution: the textbook's steps, the rounds of FIRST and FOLLOW with reasons, and the table
    #[arg(long)]
    pub solution: bool,
    /// End the solution with the trace and the tree of this text
    #[arg(long, value_name = "TEXT", requires = "solution", allow_hyphen_values = true)]
    pub input: Option<String>,
    /// The solution's format [default: by the ending of OUT, or else html]
    #[arg(long, value_enum, requires = "solution")]
    pub format: Option<Markup>,
}

pub fn sets(context: &mut Context, arguments: &Sets) -> Outcome {
    let (snapshot, _, status) = context.load(&arguments.file)?;
    check_size(&snapshot, arguments.format)?;
    let refuse = |k| {
        Failure::errors(format!(
            "FIRST{k} and FOLLOW{k} of this grammar are over the limit of {} strings, or take too many steps; try a smaller -k",
            SetsK::LIMIT
        ))
    };
    let long = arguments
        .k
        .map(|k| {
            SetsK::new(snapshot.cfg(), snapshot.sets(), k, &mut snapshot.budget(SETS_K_STEPS)).map_err(|_| refuse(k))
        })
        .transpose()?;
    let too_large =
        || Failure::errors("the rounds of this grammar are over the limit of what can be shown; leave out --steps");
    let rounds = if arguments.steps { Some(tables::compute_rounds(&snapshot).ok_or_else(too_large)?) } else { None };
    let parts = || {
        let steps = rounds.iter().flat_map(|rounds| tables::rounds(&snapshot, rounds)).map(Part::Table);
        steps.chain(document::sets(&snapshot, long.as_ref())).collect()
    };
    print(context, arguments.format, || json::sets(&snapshot, long.as_ref(), rounds.as_ref()), parts)?;
    Ok(status)
}

pub fn table(context: &mut Context, arguments: &Table) -> Outcome {
    let Table { file: ref path, actions, synch, format } = *arguments;
    let options = TableOptions { actions, synch, ..TableOptions::default() };
    let (snapshot, _, status) = context.load(path)?;
    check_size(&snapshot, format)?;
    // Only a verdict with no conflict can be spoilt by a sample or a lossy preference.
    if format != Format::Json && snapshot.analysis.is_deterministic() {
        snapshot.explain();
    }
    print(context, format, || json::table(&snapshot, options), || document::table(&snapshot, options))?;
    Ok(status)
}

fn check_size(snapshot: &Snapshot, format: Format) -> Result<(), Failure> {
    let check = if format == Format::Json { size::check_for_json } else { size::check_for_text };
    check(snapshot).map_err(Failure::errors)
}

pub fn why(context: &mut Context, arguments: &Why) -> Outcome {
    let (path, set, rule, token) = (&arguments.file, arguments.set, &*arguments.rule, &*arguments.token);
    let (snapshot, source, status) = context.load(path)?;
    let grammar = &snapshot.grammar;
    let missing = |kind: &str, name: &str| Failure::usage(format!("{} has no {kind} {}", source.name, code(name)));
    let rule = snapshot.rule_named(rule).ok_or_else(|| missing("rule", rule))?;
    let set_name = format!("{}({})", if set == SetKind::First { "FIRST" } else { "FOLLOW" }, grammar.rule_name(rule));
    let member = grammar.find_token(token);
    if member.is_none() && !["ε", "eps", "epsilon"].contains(&token) {
        return Err(missing("terminal", token));
    }
    let chain = why::explain(&snapshot, set, rule, member);
    let lines = Lines::new(snapshot.text());
    for step in &chain {
        let place = step.production.as_ref().map_or(String::new(), |production| {
            format!(", by {production}  (line {})", lines.locate(step.span.start()).0)
        });
        writeln!(context.out, "{}", printable(&format!("{}{place}\n    {}", step.claim, step.reason)))?;
    }
    if chain.is_empty() {
        let members = match set {
            SetKind::First => Members::first(&snapshot, &[Symbol::Rule(rule)]),
            SetKind::Follow => Members::follow(&snapshot, rule),
        };
        writeln!(
            context.out,
            "{}",
            printable(&format!(
                "{token} is not in {set_name}, which is {{ {} }}",
                members.labels(grammar).collect::<Vec<_>>().join(" ")
            ))
        )?;
    }
    Ok(status.max(Status::of(!chain.is_empty())))
}

pub fn report(context: &mut Context, arguments: &Report) -> Outcome {
    let (path, output) = (arguments.file.as_path(), arguments.output.as_deref());
    let name = path.file_name().filter(|_| !is_standard_input(path));
    let title = name.map_or("Grammar".into(), |name| name.to_string_lossy());
    let (page, source, status) = if arguments.solution {
        let (snapshot, source) = context.load_whole(path)?;
        let markup = arguments.format.unwrap_or_else(|| markup_of(output));
        let text = solution::write(&snapshot, &title, arguments.input.as_deref(), markup).map_err(Failure::errors)?;
        (text, source, Status::Fine)
    } else {
        let (snapshot, source, status) = context.load(path)?;
        (html::page(&snapshot, &title)?, source, status)
    };
    match output.filter(|output| !is_standard_input(output)) {
        Some(output)
            if output.canonicalize().is_ok_and(|output| path.canonicalize().is_ok_and(|path| path == output)) =>
        {
            return Err(Failure::usage(format!(
                "the report would overwrite the grammar {}; give -o another file",
                source.name
            )));
        }
        Some(output) => files::write(output, page.as_bytes())?,
        None => context.out.write_all(page.as_bytes())?,
    }
    Ok(status)
}

fn markup_of(output: Option<&Path>) -> Markup {
    match output.and_then(|path| path.extension()?.to_str()) {
        Some("md" | "markdown") => Markup::Markdown,
        Some("tex") => Markup::Latex,
        _ => Markup::Html,
    }
}
