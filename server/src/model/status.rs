//! The verdict on a whole grammar, and how it was read.

use ll1_syntax::analysis::Decision;
use ll1_syntax::plan::ObstacleKind;
use ll1_syntax::problem::{Code, Severity};
use ll1_syntax::text::{code, count};
use rustc_hash::FxHashSet;

use super::adaptive;
use super::snapshot::Snapshot;

#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    pub health: Health,
    /// "LL(1)", or "not LL(1): 2 conflicts".
    pub verdict: String,
    /// "spaced BNF".
    pub notation: String,
    /// "3 rules, 5 terminals, start symbol `E`".
    pub contents: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Health {
    /// A predictive parser never has to guess, and nothing else is known to be wrong.
    Good,
    /// There is no error, but the grammar or its parser may not be the one that was meant.
    Doubtful,
    /// There is an error.
    Bad,
}

impl Health {
    pub fn name(self) -> &'static str {
        match self {
            Health::Good => "good",
            Health::Doubtful => "doubtful",
            Health::Bad => "bad",
        }
    }
}

/// Failed samples and lossy preferences count once the slow work has found them.
pub fn status(snapshot: &Snapshot) -> Status {
    let (grammar, cfg) = (&snapshot.grammar, snapshot.cfg());
    let (health, verdict) = verdict(snapshot);
    let contents = if grammar.is_empty() {
        "no rules".to_owned()
    } else {
        let (rules, terminals) = (count(grammar.named_rules().len(), "rule"), count(cfg.token_count() - 1, "terminal"));
        format!("{rules}, {terminals}, start symbol {}", code(&grammar.rule_name(cfg.start())))
    };
    Status { health, verdict, notation: grammar.tree().notation().to_string(), contents }
}

/// The gravest news comes first, so that a verdict that is cut short does not pass for a good one.
fn verdict(snapshot: &Snapshot) -> (Health, String) {
    let (grammar, analysis) = (&snapshot.grammar, &snapshot.analysis);
    if grammar.is_empty() {
        let (health, verdict) =
            if grammar.problems().is_empty() { (Health::Doubtful, "no rules yet") } else { (Health::Bad, "not read") };
        return (health, verdict.to_owned());
    }
    if grammar.reading_error().is_some() {
        return (Health::Bad, "has syntax errors".to_owned());
    }
    if let Some(obstacles) = obstacles(analysis.recursions.len(), analysis.conflicts.len()) {
        if grammar.is_adaptive() {
            return adaptive_verdict(snapshot, &obstacles);
        }
        let doubt = doubt(snapshot).map_or(String::new(), |doubt| format!(", but {doubt}"));
        return (Health::Bad, format!("not LL(1): {obstacles}{doubt}"));
    }
    if let Some(error) = other_error(snapshot) {
        return (Health::Bad, format!("in error: no conflict, but {error}"));
    }
    let class = exceptions(snapshot).map_or("LL(1)".to_owned(), |exceptions| format!("LL(1) but for {exceptions}"));
    if let Some(doubt) = doubt(snapshot) {
        return (Health::Doubtful, format!("in doubt: no conflict as read, but {doubt}"));
    }
    match losses(snapshot) {
        Some(losses) => (Health::Doubtful, format!("{class}, and its parser {losses}")),
        None => (Health::Good, class),
    }
}

/// `obstacles` counts the conflicts and left recursions, which are left to the parser.
fn adaptive_verdict(snapshot: &Snapshot, obstacles: &str) -> (Health, String) {
    if let Some(obstacle) = adaptive::obstacles(snapshot).first() {
        let kind = if obstacle.kind == ObstacleKind::Cycle { "a cycle" } else { "hidden left recursion" };
        return (Health::Bad, format!("in error: `%adaptive` cannot parse {kind}"));
    }
    if let Some(error) = other_error(snapshot).or(adaptive::refusal(snapshot)) {
        return (Health::Bad, format!("in error: {error}"));
    }
    if let Some(doubt) = doubt(snapshot) {
        return (Health::Doubtful, format!("in doubt: {doubt}"));
    }
    match (losses(snapshot), adaptive::ambiguity_count(snapshot)) {
        (Some(losses), _) => (Health::Doubtful, format!("adaptive, but its parser {losses}")),
        (None, 0) => (Health::Good, format!("adaptive: its parser settles {obstacles}")),
        (None, places) => (Health::Doubtful, format!("adaptive, but ambiguous in {}", count(places, "place"))),
    }
}

/// What `%prefer` does to the parser, if it is not proved harmless.
fn losses(snapshot: &Snapshot) -> Option<&'static str> {
    let found = snapshot.explanations()?;
    if !found.losses.is_empty() {
        Some("loses sentences")
    } else if !found.unproved.is_empty() {
        Some("may lose sentences")
    } else {
        None
    }
}

/// "1 left recursion and 2 conflicts", or none if there are none.
pub fn obstacles(recursions: usize, conflicts: usize) -> Option<String> {
    both([counted(recursions, "left recursion"), counted(conflicts, "conflict")])
}

/// "1 preference and 2 choices on two tokens". A choice is a rule or a group that looks further.
fn exceptions(snapshot: &Snapshot) -> Option<String> {
    let analysis = &snapshot.analysis;
    let (mut rules, mut depths) = (Vec::new(), Vec::new());
    for (rule, _, decision) in analysis.decisions().filter(|(.., decision)| !matches!(decision, Decision::Prefer(_))) {
        rules.push(rule);
        depths.push(decision.depth());
    }
    rules.dedup();
    let tokens = match depths.into_iter().max() {
        None | Some(0 | 1) => "two".to_owned(),
        Some(further) => format!("up to {}", further + 1),
    };
    let choices = counted(rules.len(), "choice").map(|choices| format!("{choices} on {tokens} tokens"));
    // The productions of `(a %prefer)+` share one place in the text.
    let preferences: FxHashSet<_> =
        analysis.preferences.iter().map(|&each| snapshot.grammar.source(each).span).collect();
    both([counted(preferences.len(), "preference"), choices])
}

fn counted(number: usize, noun: &str) -> Option<String> {
    (number > 0).then(|| count(number, noun))
}

fn both(parts: [Option<String>; 2]) -> Option<String> {
    parts.into_iter().flatten().reduce(|first, second| format!("{first} and {second}"))
}

/// An error that is no conflict and no left recursion.
fn other_error(snapshot: &Snapshot) -> Option<&'static str> {
    let (grammar, sets) = (&snapshot.grammar, snapshot.sets());
    if !sets.is_productive(snapshot.cfg().start()) {
        return Some("the language is empty");
    }
    if grammar.named_rules().any(|rule| !sets.is_productive(rule)) {
        return Some("a rule never ends");
    }
    let mut problems = grammar.problems().iter().chain(snapshot.pattern_problems()).chain(snapshot.failed_samples());
    problems.find(|problem| problem.code.severity() == Severity::Error).map(|problem| match problem.code {
        Code::Undefined => "a name has no rule",
        Code::ExampleFailed => "a sample fails",
        Code::WrongClaim => "a claim is wrong",
        Code::Limit => "a limit is passed",
        _ => "a pattern cannot be used",
    })
}

/// What a warning about the reading says, if one stands.
pub fn doubt(snapshot: &Snapshot) -> Option<&'static str> {
    snapshot.grammar.problems().iter().find_map(|problem| match problem.code {
        Code::MissingRule => Some("a rule may be missing"),
        Code::Misspelt => Some("a name may be misspelt"),
        Code::Doubtful | Code::MaybeEpsilon => Some("the text may be misread"),
        _ => None,
    })
}

/// No cell has two entries and no rule is left-recursive, whatever `%prefer` and `%lookahead` say.
pub fn is_ll1(snapshot: &Snapshot) -> bool {
    let (cfg, analysis) = (snapshot.cfg(), &snapshot.analysis);
    let has_clash = |rule| snapshot.sets().row(cfg, rule).iter().any(|(_, cell)| cell.len() > 1);
    analysis.is_deterministic()
        && exceptions(snapshot).is_none()
        && !cfg.rules().filter(|&rule| snapshot.grammar.is_broken(rule)).any(has_clash)
}
