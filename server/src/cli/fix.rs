//! `ll1 fix`.

use std::io::Write;
use std::path::PathBuf;

use ll1_syntax::analysis::Prover;
use ll1_syntax::rewrite::{Rewrite, Step};
use ll1_syntax::text::Edit;

use super::encoding::encode;
use super::files::{Source, is_standard_input};
use super::{Context, Outcome, Status, remark};
use crate::features::actions::{perform, wording};
use crate::model::snapshot::{MOST_LOOKAHEAD, Snapshot};
use crate::model::status::{obstacles, status};
use crate::report::escape::printable;
use crate::report::remaining::remaining;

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
}

pub fn fix(context: &mut Context, arguments: &Fix) -> Outcome {
    let (path, diff) = (&arguments.file, arguments.diff);
    let (before, source) = context.load_whole(path)?;
    let step = Step::RepairWithLookahead(arguments.lookahead.into());
    let outcome = (!before.analysis.is_deterministic()).then(|| perform(&before, step));
    let text = match &outcome {
        Some(Ok(outcome)) => writable(&before, &source, &outcome.edits),
        _ => before.text().to_owned(),
    };
    if diff {
        context.out.write_all(&super::diff::patch(&source, before.text(), &text)?)?;
    } else if text != before.text() || is_standard_input(path) {
        source.write(&text, &mut context.out)?;
    }
    context.out.flush()?;
    let (after, name) = (Snapshot::parse(text), &source.name);
    let summary = match outcome {
        None => vec![format!("{name} is already {}.", status(&before).verdict)],
        Some(Ok(outcome)) => summary(&before, &after, &outcome.rewrite, name, diff),
        Some(Err(reason)) => vec![format!("{name} is unchanged, and {}; {reason}.", status(&before).verdict)],
    };
    let hint = lookahead_hint(&after, arguments.lookahead.into());
    for line in summary.iter().chain(&remaining(name, &after)).chain(&hint) {
        remark(&printable(line));
    }
    Ok(Status::of(after.analysis.is_deterministic()))
}

/// What was achieved, then how, and then the verdict if something is left.
fn summary(before: &Snapshot, after: &Snapshot, rewrite: &Rewrite, name: &str, diff: bool) -> Vec<String> {
    let (was, is, verdict) = (&before.analysis, &after.analysis, status(after).verdict);
    let gone = obstacles(
        was.recursions.len().saturating_sub(is.recursions.len()),
        was.conflicts.len().saturating_sub(is.conflicts.len()),
    );
    let headline = match (is.is_deterministic(), diff, gone) {
        (true, false, Some(gone)) => format!("{name} is now {verdict}. It had {gone}."),
        (true, true, Some(gone)) => format!("{name} would be {verdict}. It has {gone}."),
        (false, false, Some(gone)) => format!("Removed {gone} from {name}."),
        (false, true, Some(gone)) => format!("This would remove {gone} from {name}."),
        (_, false, None) => format!("Fewer alternatives clash in {name}."),
        (_, true, None) => format!("Fewer alternatives would clash in {name}."),
    };
    let changes = wording::changes(before, rewrite).into_iter().map(|change| format!("- {change}"));
    let left =
        (!is.is_deterministic()).then(|| format!("It {} {verdict}.", if diff { "would still be" } else { "is still" }));
    [headline].into_iter().chain(changes).chain(left).collect()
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
