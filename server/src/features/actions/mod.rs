//! The code actions at a place, best first, with titles that say what they achieve.
//!
//! A repair is tried on a small budget before it is listed, so that only those that help are offered.

mod directives;
mod perform;
mod summary;
pub mod wording;

use ll1_syntax::grammar::RuleId;
use ll1_syntax::problem::Code;
use ll1_syntax::rewrite::{self, ConflictCounts, Refusal, Rewrite, Step};
use ll1_syntax::text::{Edit, Span};

use super::conversion::{Conversion, conversion};
use crate::model::refusal::reason;
use crate::model::snapshot::Snapshot;
use crate::model::textbook;
pub use perform::{Outcome, perform};
use perform::{trial, trial_steps};

/// The steps for trying a single step while the list is made.
const LISTING_STEPS: usize = 150_000;

/// Above this size even one analysis for each title would take longer than a keystroke.
const COUNTED_SIZE: usize = 5_000;

/// The problems at one place whose fixes are listed.
const PROBLEMS_LISTED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    QuickFix,
    Rewrite,
    Inline,
    Extract,
    FixAll,
}

#[derive(Clone, Debug)]
pub enum Work {
    Ready(Vec<Edit>),
    /// To be done by [`perform`] if the user picks it.
    Deferred(Step),
    /// It cannot be done, for this reason.
    Impossible(String),
}

#[derive(Clone, Debug)]
pub struct Action {
    pub title: String,
    pub kind: Kind,
    /// The codes of the diagnostics that it answers.
    pub answers: Vec<Code>,
    pub is_preferred: bool,
    pub work: Work,
    priority: Priority,
}

/// The order of the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    /// It corrects how the file is read, such as a misspelt name. Everything else depends on that.
    Reading,
    /// It keeps every sentence, and leaves this much to do.
    Leaves {
        recursions: usize,
        conflicts: usize,
    },
    Untried,
    MayLoseSentences,
    LosesSentences,
    /// `%adaptive` removes no conflict, so it comes after every fix that does.
    Adaptive,
    /// It is no quick fix.
    Other,
}

impl Priority {
    fn of(counts: ConflictCounts) -> Priority {
        Priority::Leaves { recursions: counts.recursions, conflicts: counts.conflicts }
    }
}

impl Action {
    fn quick_fix(title: String, answers: Vec<Code>, edits: Vec<Edit>, priority: Priority) -> Action {
        Action { title, kind: Kind::QuickFix, answers, is_preferred: false, work: Work::Ready(edits), priority }
    }

    fn deferred(snapshot: &Snapshot, step: Step) -> Action {
        let (title, kind) = (wording::title(snapshot, step), kind(snapshot, step));
        let priority = if kind == Kind::QuickFix { Priority::Untried } else { Priority::Other };
        Action { title, kind, answers: answers(step), is_preferred: false, work: Work::Deferred(step), priority }
    }
}

pub fn actions(snapshot: &Snapshot, span: Span) -> Vec<Action> {
    if let Some(Conversion { title, edit }) = conversion(snapshot) {
        let work = edit.map_or_else(Work::Impossible, |edit| Work::Ready(vec![edit]));
        let (kind, answers) = (Kind::QuickFix, vec![Code::Syntax]);
        return vec![Action { title, kind, answers, is_preferred: true, work, priority: Priority::Reading }];
    }
    let grammar = &snapshot.grammar;
    let mut actions = Vec::new();
    for problem in grammar.problems().iter().filter(|problem| problem.span.meets(span)).take(PROBLEMS_LISTED) {
        let fixes = problem.fixes.iter().cloned();
        actions.extend(fixes.map(|fix| Action::quick_fix(fix.title, vec![problem.code], fix.edits, Priority::Reading)));
    }
    if snapshot.check_size_to_copy().is_err() {
        return actions;
    }
    if let Some(rule) = grammar.rule_at(span.start()) {
        let mut results = Vec::new();
        for step in snapshot.rewriter().steps(grammar, rule, span) {
            let action = match step {
                Step::Repair(_) => rule_repair(snapshot, step),
                Step::Textbook(only) => textbook_action(snapshot, only, &actions),
                _ => step_action(snapshot, step, &mut results),
            };
            actions.extend(action);
        }
        actions.extend(directives::actions(snapshot, rule, span));
    }
    actions.extend(rewrite::space_out(grammar).map(|edits| Action {
        kind: Kind::Rewrite,
        ..Action::quick_fix("Put spaces between the symbols".to_owned(), Vec::new(), edits, Priority::Other)
    }));
    actions.extend(grammar_repair(snapshot));
    actions.sort_by_key(|action| action.priority);
    // Editors put the preferred action first, so a rewrite is not preferred while the text may be misread.
    let now = Priority::of(snapshot.rewriter().counts());
    if let Some(best) = actions.first_mut() {
        best.is_preferred = match best.priority {
            Priority::Reading => best.answers == [Code::Misspelt],
            _ if grammar.is_adaptive() => best.answers == [Code::LeftRecursion],
            priority => priority < now,
        };
    }
    actions
}

/// `results` has those of the steps before this one, so that nothing is offered that a plainer step does as well.
fn step_action(snapshot: &Snapshot, step: Step, results: &mut Vec<Rewrite>) -> Option<Action> {
    let (grammar, rewriter) = (&snapshot.grammar, snapshot.rewriter());
    let is_basic = matches!(
        step,
        Step::LeftFactor(_) | Step::RemoveLeftRecursion(_) | Step::RemoveRepeated(_) | Step::RemoveCycle(_)
    );
    let is_speculative = matches!(
        step,
        Step::FactorThrough(_) | Step::Absorb(_) | Step::RemoveContained(_) | Step::SimplifyRepetition(_)
    );
    let is_order = matches!(step, Step::OrderByPrecedence(_));
    let mut action = Action::deferred(snapshot, step);
    let is_counted = snapshot.cfg().size() <= COUNTED_SIZE && (is_basic || is_speculative);
    if !(snapshot.is_small() || is_counted || is_order) {
        // Whether these help is known only by trying, and "Make this rule LL(1)" tries them.
        return (!is_speculative).then_some(action);
    }
    let tried = rewriter.apply(
        grammar,
        step,
        &mut snapshot.budget(if is_order { trial_steps(grammar) } else { LISTING_STEPS }),
    );
    let tried = tried
        .and_then(|rewrite| Ok((snapshot.is_small().then(|| rewriter.edits(grammar, &rewrite)).transpose()?, rewrite)));
    match tried {
        Ok((_, rewrite)) if results.iter().any(|earlier| rewrite.is_same_as(earlier)) => return None,
        Ok((_, rewrite)) if is_speculative && results.iter().any(|earlier| earlier.counts <= rewrite.counts) => {
            return None;
        }
        Ok((edits, rewrite)) => {
            action.title += &wording::effect(snapshot, &rewrite, action.kind == Kind::QuickFix);
            if action.kind == Kind::QuickFix {
                action.priority = Priority::of(rewrite.counts);
            }
            action.work = edits.map_or(action.work, Work::Ready);
            results.push(rewrite);
        }
        Err(Refusal::OutOfBudget) if !is_speculative && !is_order => {}
        Err(refusal) if is_basic || matches!(refusal, Refusal::Loses(_)) => {
            action.work = Work::Impossible(reason(grammar, refusal))
        }
        Err(_) => return None,
    }
    Some(action)
}

/// It is left out if an action that is already listed makes the same edits.
fn textbook_action(snapshot: &Snapshot, only: Option<RuleId>, listed: &[Action]) -> Option<Action> {
    let (grammar, rewriter) = (&snapshot.grammar, snapshot.rewriter());
    if snapshot.cfg().size() > COUNTED_SIZE {
        return None;
    }
    let found = rewriter.textbook(grammar, only, &mut snapshot.budget(trial_steps(grammar))).ok()?;
    let edits = rewriter.edits(grammar, found.rewrite.as_ref()?).ok()?;
    if listed.iter().any(|action| matches!(&action.work, Work::Ready(other) if *other == edits)) {
        return None;
    }
    let mut action = Action::deferred(snapshot, Step::Textbook(only));
    if only.is_some() {
        let marks = wording::marks(snapshot, found.rewrite.as_ref()?);
        action.title = format!("{}: {}{marks}", action.title, textbook::sentence(&found.steps[0]));
        action.work = Work::Ready(edits);
    }
    Some(action)
}

fn rule_repair(snapshot: &Snapshot, step: Step) -> Option<Action> {
    let rewrite = trial(snapshot, step).ok()?;
    Some(Action {
        title: wording::repair_title(snapshot, &rewrite),
        priority: Priority::of(rewrite.counts),
        ..Action::deferred(snapshot, step)
    })
}

fn grammar_repair(snapshot: &Snapshot) -> Option<Action> {
    let step = Step::Repair(None);
    let helps = !snapshot.analysis.is_deterministic()
        && snapshot.grammar.reading_error().is_none()
        && snapshot.sets().is_productive(snapshot.cfg().start())
        && trial(snapshot, step).is_ok();
    helps.then(|| Action::deferred(snapshot, step))
}

fn kind(snapshot: &Snapshot, step: Step) -> Kind {
    match step {
        Step::Inline { .. } => Kind::Inline,
        Step::Extract(..) => Kind::Extract,
        Step::Repair(None) => Kind::FixAll,
        Step::LeftFactor(_) if snapshot.grammar.is_adaptive() => Kind::Rewrite,
        _ if answers(step).is_empty() => Kind::Rewrite,
        _ => Kind::QuickFix,
    }
}

fn answers(step: Step) -> Vec<Code> {
    match step {
        Step::LeftFactor(_) | Step::FactorThrough(_) | Step::RemoveRepeated(_) | Step::RemoveContained(_) => {
            vec![Code::FirstFirst]
        }
        Step::RemoveLeftRecursion(_) | Step::RemoveCycle(_) => vec![Code::LeftRecursion],
        Step::OrderByPrecedence(_) => vec![Code::LeftRecursion, Code::FirstFollow],
        Step::Absorb(_) | Step::SimplifyRepetition(_) => vec![Code::FirstFollow],
        Step::RemoveUseless(_) => vec![Code::Unreachable, Code::Unproductive],
        Step::Repair(_) => vec![Code::FirstFirst, Code::FirstFollow, Code::LeftRecursion],
        _ => Vec::new(),
    }
}
