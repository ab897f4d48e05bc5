//! `ll1 fix`: rewrites a file by the search or by the textbook's algorithms, and says what it did and what is left.

use std::io::Write;
use std::path::PathBuf;

use ll1_syntax::analysis::{self, Prover};

use ll1_syntax::rewrite::Step;
use ll1_syntax::text::{Edit, code};

use super::encoding::encode;
use super::files::{Source, is_standard_input};
use super::{Context, Failure, Outcome, Status, remark};
use crate::features::actions::{self, perform};
use crate::model::explanation::right_grouping;
use crate::model::prose::Block;
use crate::model::snapshot::{MOST_LOOKAHEAD, Snapshot};
use crate::model::status::{Health, obstacles, status};
use crate::model::textbook::derivation;
use crate::report::document::{self, Part};
use crate::report::escape::printable;
use crate::report::remaining::remaining;

/// The preferences whose grouping is mentioned.
const GROUPINGS_SHOWN: usize = 4;

/// The steps for finding out whether `-k` is worth a mention.
const HINT_STEPS: usize = 1_000_000;

#[derive(clap::Args)]
pub struct Fix {
    pub file: PathBuf,
    /// Print the changes and leave the file as it is
    #[arg(long)]
    pub diff: bool,
    /// May add `%lookahead`, up to N, for conflicts that no rewrite removes
    #[arg(short = 'k', long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=MOST_LOOKAHEAD as i64))]
    pub lookahead: u8,
    /// Only remove left recursion and left-factor, with the textbook's order and names
    #[arg(long, conflicts_with = "lookahead")]
    pub textbook: bool,
    /// Print the grammar after each of the textbook's steps, and leave the file as it is
    #[arg(long, requires = "textbook", conflicts_with = "diff")]
    pub steps: bool,
    /// How to print the steps [default: text]
    #[arg(long, value_enum, requires = "steps")]
    pub format: Option<StepsFormat>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum StepsFormat {
    Text,
    Markdown,
    Latex,
}

pub fn fix(context: &mut Context, arguments: &Fix) -> Outcome {
    let (path, diff) = (&arguments.file, arguments.diff);
    let (before, source) = context.load_whole(path)?;
    if arguments.steps {
        return print_steps(context, &before, &source, arguments.format);
    }
    let outcome = if arguments.textbook {
        Some(perform(&before, Step::Textbook(None)))
    } else {
        needs_repair(&before).then(|| perform(&before, Step::RepairWithLookahead(arguments.lookahead.into())))
    };
    // A grammar may be too large to hold twice, so one that is unchanged is not read again.
    let (after, is_changed) = match &outcome {
        Some(Ok(outcome)) if !outcome.edits.is_empty() => {
            (Snapshot::parse(writable(&before, &source, &outcome.edits)), true)
        }
        _ => (before.clone(), false),
    };
    if diff && is_changed {
        context.out.write_all(&super::diff::patch(&source, before.text(), after.text())?)?;
    } else if !diff && (is_changed || is_standard_input(path)) {
        source.write(after.text(), &mut context.out)?;
    }
    context.out.flush()?;
    let (name, status) = (&source.name, status(&after));
    let verdict = &status.verdict;
    let mut lines = match &outcome {
        Some(Ok(outcome)) if is_changed => summary(&before, &after, outcome, name, diff),
        Some(Err(reason)) => vec![format!("{name} is unchanged, and {verdict}; {reason}.")],
        Some(Ok(_)) => {
            vec![format!("{name} is unchanged, and {verdict}; the textbook's algorithms have no step to take.")]
        }
        None if before.grammar.is_adaptive() => {
            vec![format!("{name} has `%adaptive`, so its rules stay as they are written. It is {verdict}.")]
        }
        None if status.health == Health::Bad => vec![format!("{name} is unchanged, and {verdict}.")],
        None => vec![format!("{name} is already {verdict}.")],
    };
    if let Some(Ok(outcome)) = outcome {
        lines.extend(outcome.notes);
    }
    if !after.grammar.is_adaptive() && after.check_size_to_copy().is_ok() {
        lines.extend(remaining(name, &after));
        if !arguments.textbook {
            lines.extend(lookahead_hint(&after, arguments.lookahead.into()));
        }
    }
    for line in lines {
        remark(&printable(&line));
    }
    Ok(Status::of(status.health != Health::Bad))
}

fn needs_repair(snapshot: &Snapshot) -> bool {
    if snapshot.grammar.is_adaptive() {
        return !analysis::obstacles(snapshot.cfg(), &snapshot.analysis).is_empty();
    }
    !snapshot.analysis.is_deterministic()
}

fn print_steps(context: &mut Context, before: &Snapshot, source: &Source, format: Option<StepsFormat>) -> Outcome {
    let derivation =
        derivation(before).map_err(|why| Failure::errors(format!("no steps for {}: {why}", source.name)))?;
    let format = match format {
        None | Some(StepsFormat::Text) => document::Format::Text,
        Some(StepsFormat::Markdown) => document::Format::Markdown,
        Some(StepsFormat::Latex) => document::Format::Latex,
    };
    // A blank line goes before each paragraph, and none between a step and its grammar.
    let blocks = derivation.blocks();
    let parts = blocks.chunk_by(|_, next| matches!(next, Block::Source(_))).map(|step| Part::Prose(step.to_vec()));
    context.out.write_all(document::render(&parts.collect::<Vec<_>>(), format).as_bytes())?;
    let after = derivation.steps.last().map_or_else(|| before.clone(), |step| Snapshot::parse(step.text.as_str()));
    Ok(Status::of(status(&after).health != Health::Bad))
}

/// What was achieved, then how, and then the verdict if something is left.
fn summary(before: &Snapshot, after: &Snapshot, outcome: &actions::Outcome, name: &str, diff: bool) -> Vec<String> {
    let (was, is, status) = (&before.analysis, &after.analysis, status(after));
    let (verdict, is_done) = (status.verdict, status.health != Health::Bad);
    let gone = obstacles(
        was.recursions.len().saturating_sub(is.recursions.len()),
        was.conflicts.len().saturating_sub(is.conflicts.len()),
    );
    let headline = match (is_done, diff, gone.filter(|_| !before.grammar.is_adaptive())) {
        (true, false, Some(gone)) => format!("{name} is now {verdict}. It had {gone}."),
        (true, true, Some(gone)) => format!("{name} would be {verdict}. It has {gone}."),
        (true, false, None) => format!("{name} is now {verdict}."),
        (true, true, None) => format!("{name} would be {verdict}."),
        (false, false, Some(gone)) => format!("Removed {gone} from {name}."),
        (false, true, Some(gone)) => format!("This would remove {gone} from {name}."),
        (false, false, None) => format!("Rewrote {name}."),
        (false, true, None) => format!("This would rewrite {name}."),
    };
    let mut lines = vec![headline];
    lines.extend(outcome.changes.iter().map(|change| format!("- {change}")));
    let groupings = is.preferences.iter().filter_map(|&production| {
        let rule = code(&after.grammar.rule_name(after.cfg().head(production)));
        Some(format!("The `%prefer` in {rule} {}.", right_grouping(after, production)?))
    });
    lines.extend(groupings.take(GROUPINGS_SHOWN));
    if !is_done {
        lines.push(format!("It {} {verdict}.", if diff { "would still be" } else { "is still" }));
    }
    lines
}

/// Tells of `-k` where it would settle a conflict that is left.
fn lookahead_hint(after: &Snapshot, allowed: usize) -> Option<String> {
    let (mut prover, mut budget) = (Prover::new(after.cfg(), after.sets()), after.budget(HINT_STEPS));
    let conflicts = after.analysis.conflicts.iter().take_while(|_| allowed < after.lookahead);
    let needed = conflicts.filter_map(|conflict| prover.lookahead_needed(conflict, after.lookahead, &mut budget)).max();
    let tokens = needed.filter(|&tokens| tokens > allowed.max(after.cfg().lookahead()))?;
    Some(format!("With `-k {tokens}`, `ll1 fix` may add `%lookahead` for the conflicts that more tokens decide."))
}

/// The edited text, with `%empty` for a new ε where the file's code page has no Greek.
fn writable(before: &Snapshot, source: &Source, edits: &[Edit]) -> String {
    let text = Edit::apply(before.text(), edits);
    if encode("ε", source.saved).is_some() { text } else { text.replace('ε', "%empty") }
}
