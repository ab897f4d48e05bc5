//! Takes a step that the user has chosen, for an editor or for `ll1 fix`.
//!
//! The search on a whole grammar is repeated on its own text until that finds nothing better. That last round is the
//! very search that a second fix would run, so a second fix changes nothing.

use ll1_syntax::grammar::Grammar;
use ll1_syntax::rewrite::{ConflictCounts, Refusal, Rewrite, Rewriter, Step};
use ll1_syntax::text::{Edit, Span};

use super::summary::Summary;
use crate::model::refusal::reason;
use crate::model::snapshot::Snapshot;
use crate::model::textbook;

/// The steps for a search once it is chosen, and for a single step.
const SEARCH_STEPS: usize = 60_000_000;
const STEP_STEPS: usize = 20_000_000;

/// A search that is tried while the list is made gets some tens of milliseconds, and in a large grammar the steps of
/// a few dozen analyses.
const TRIAL_STEPS: usize = 1_500_000;
const TRIAL_STEPS_PER_SYMBOL: usize = 100;

/// Every round leaves fewer conflicts, but in a huge grammar each may take its whole budget for a few of them.
const MOST_ROUNDS: usize = 8;

/// The textbook's steps that a summary lists.
const STEPS_LISTED: usize = 12;

#[derive(Default)]
pub struct Outcome {
    pub edits: Vec<Edit>,
    /// What is left in the whole grammar, and the conflicts of that which are in the changed rules.
    pub counts: ConflictCounts,
    pub conflicts_in_changed: usize,
    /// What was done, in lines with no full stop.
    pub changes: Vec<String>,
    /// What else the user should know, in whole sentences.
    pub notes: Vec<String>,
}

/// The error says why nothing was done.
pub fn perform(snapshot: &Snapshot, step: Step) -> Result<Outcome, String> {
    snapshot.check_size_to_copy()?;
    let outcome = match step {
        Step::Textbook(None) => return by_textbook(snapshot),
        _ => in_rounds(snapshot, step),
    };
    outcome.map_err(|refusal| reason(&snapshot.grammar, refusal))
}

/// There are no edits if the algorithms have no step to take.
fn by_textbook(snapshot: &Snapshot) -> Result<Outcome, String> {
    let (grammar, found) = (&snapshot.grammar, textbook::textbook(snapshot)?);
    let notes = textbook::notes(snapshot, &found).iter().map(ToString::to_string).collect();
    let Some(rewrite) = &found.rewrite else {
        return Ok(Outcome { counts: snapshot.rewriter().counts(), notes, ..Outcome::default() });
    };
    let edits = snapshot.rewriter().edits(grammar, rewrite).map_err(|refusal| reason(grammar, refusal))?;
    let listed = found.steps.iter().take(STEPS_LISTED);
    let mut changes: Vec<String> = listed.map(|step| textbook::sentence(step).to_string()).collect();
    if found.steps.len() > STEPS_LISTED {
        changes.push(format!("And {} more", found.steps.len() - STEPS_LISTED));
    }
    let mut summary = Summary::default();
    summary.add(grammar, rewrite);
    changes.extend(summary.lines(grammar, grammar));
    Ok(Outcome { edits, counts: rewrite.counts, conflicts_in_changed: rewrite.conflicts_in_changed, changes, notes })
}

fn in_rounds(snapshot: &Snapshot, step: Step) -> Result<Outcome, Refusal> {
    let original: &Grammar = &snapshot.grammar;
    let repeats = matches!(step, Step::Repair(None) | Step::RepairWithLookahead(_)) && !original.is_adaptive();
    let (mut summary, mut notes) = (Summary::default(), Vec::new());
    let (mut edits, mut rewrite) = Round::first(snapshot).run(step)?;
    summary.add(original, &rewrite);
    let mut latest = Grammar::parse(Edit::apply(original.text(), &edits));
    for round in 1.. {
        if !repeats || rewrite.counts == ConflictCounts::default() {
            break;
        }
        if round == MOST_ROUNDS {
            notes.push(format!("The search stopped after {MOST_ROUNDS} rounds, and another fix may get further."));
            break;
        }
        let rewriter = Rewriter::continuing(original, &latest);
        let Ok((further, next)) = (Round { snapshot, grammar: &latest, rewriter: &rewriter }).run(step) else { break };
        summary.add(&latest, &next);
        latest = Grammar::parse(Edit::apply(latest.text(), &further));
        (edits, rewrite) = (compose(&edits, &further, latest.text()), next);
    }
    let changes = summary.lines(original, &latest);
    Ok(Outcome { edits, counts: rewrite.counts, conflicts_in_changed: rewrite.conflicts_in_changed, changes, notes })
}

/// The step on a small budget, to find out whether it is worth listing.
pub(super) fn trial(snapshot: &Snapshot, step: Step) -> Result<Rewrite, Refusal> {
    Ok(Round::first(snapshot).attempt(step, trial_steps(&snapshot.grammar))?.1)
}

pub(super) fn trial_steps(grammar: &Grammar) -> usize {
    SEARCH_STEPS.min(TRIAL_STEPS + TRIAL_STEPS_PER_SYMBOL * grammar.cfg().size())
}

struct Round<'a> {
    /// It gives the budgets, which end when the request is cancelled.
    snapshot: &'a Snapshot,
    grammar: &'a Grammar,
    rewriter: &'a Rewriter,
}

impl Round<'_> {
    fn first(snapshot: &Snapshot) -> Round<'_> {
        Round { snapshot, grammar: &snapshot.grammar, rewriter: snapshot.rewriter() }
    }

    fn attempt(&self, step: Step, steps: usize) -> Result<(Vec<Edit>, Rewrite), Refusal> {
        let rewrite = self.rewriter.apply(self.grammar, step, &mut self.snapshot.budget(steps))?;
        Ok((self.rewriter.edits(self.grammar, &rewrite)?, rewrite))
    }

    fn run(&self, step: Step) -> Result<(Vec<Edit>, Rewrite), Refusal> {
        if !matches!(step, Step::Repair(_) | Step::RepairWithLookahead(_)) || self.grammar.is_adaptive() {
            return self.attempt(step, STEP_STEPS);
        }
        let full = self.attempt(step, SEARCH_STEPS);
        if full.as_ref().is_ok_and(|(_, rewrite)| rewrite.counts == ConflictCounts::default()) {
            return full;
        }
        // A larger budget can lead the search to a worse result, so the trial that the title describes is run as well.
        match (full, self.attempt(step, trial_steps(self.grammar))) {
            (Ok(full), Ok(trial)) if trial.1.counts < full.1.counts => Ok(trial),
            (Err(_), Ok(trial)) => Ok(trial),
            (full, _) => full,
        }
    }
}

/// One list of edits that does `first` and then `second`, which together give `result`. All the lists are sorted.
///
/// Edits that meet in the text between the two become one.
fn compose(first: &[Edit], second: &[Edit], result: &str) -> Vec<Edit> {
    let growth = |edit: &Edit| edit.text.len() as isize - edit.span.len() as isize;
    // For each edit: its start and end in the text between, and what it adds on the way there and on the way on.
    let (mut places, mut shift) = (Vec::new(), 0);
    for edit in first {
        let start = edit.span.start() as isize + shift;
        places.push((start, start + edit.text.len() as isize, growth(edit), 0));
        shift += growth(edit);
    }
    places.extend(second.iter().map(|edit| (edit.span.start() as isize, edit.span.end() as isize, 0, growth(edit))));
    places.sort_unstable();
    let (mut places, mut edits, mut added) = (places.into_iter().peekable(), Vec::new(), (0, 0));
    while let Some(&(start, mut end, ..)) = places.peek() {
        let (old_start, new_start) = (start - added.0, start + added.1);
        while let Some((_, own_end, by_first, by_second)) = places.next_if(|place| place.0 <= end) {
            (end, added) = (end.max(own_end), (added.0 + by_first, added.1 + by_second));
        }
        let old = Span::new(old_start as usize, (end - added.0) as usize);
        edits.push(Edit::replace(old, &result[new_start as usize..(end + added.1) as usize]));
    }
    edits
}
