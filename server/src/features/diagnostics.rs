//! Everything that is wrong with a grammar, in one list.

mod preferences;

use ll1_syntax::analysis::{Conflict, ConflictKind, LeftRecursion, Reason, why_follow};
use ll1_syntax::grammar::{ProductionId, RuleId, Symbol, TokenId};
use ll1_syntax::plan::{Obstacle, Settlement};
use ll1_syntax::problem::{Code, Problem, Severity};
use ll1_syntax::text::{Span, code};

use crate::model::prose::{Phrase, join, say, words};
use crate::model::snapshot::Snapshot;
use crate::model::{adaptive, explanation, recursion};

/// The other places that one diagnostic points at.
const RELATED: usize = 4;

/// Finding where a token follows a rule can take a pass over the grammar, so it is done for the first conflicts only:
/// as many as come to this many steps.
const FOLLOW_SEARCH_STEPS: usize = 20_000_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub code: Code,
    /// The code's own, unless `%adaptive` makes the finding less grave.
    pub severity: Severity,
    pub span: Span,
    /// A conflict has its example and its verdict on further lines, once they are known.
    pub message: String,
    pub related: Vec<(Span, String)>,
    pub rule: Option<RuleId>,
    /// An index into the analysis's conflicts.
    pub conflict: Option<usize>,
    /// What a `lossy-prefer` makes the parser reject.
    pub lost_sentence: Option<Vec<TokenId>>,
    /// The text plays no part in the language, and editors may fade it.
    pub unnecessary: bool,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: String) -> Diagnostic {
        Diagnostic {
            code,
            severity: code.severity(),
            span,
            message,
            related: Vec::new(),
            rule: None,
            conflict: None,
            lost_sentence: None,
            unnecessary: false,
        }
    }
}

/// A diagnostic before it is put into words, which is done only for those that are shown.
struct Finding<'a> {
    code: Code,
    severity: Severity,
    span: Span,
    subject: Subject<'a>,
}

enum Subject<'a> {
    Problem(&'a Problem),
    /// An index into the analysis's conflicts.
    Conflict(usize),
    /// An index into the analysis's recursions.
    Recursion(usize),
    Obstacle(Obstacle),
    Unproductive(RuleId),
    Unreachable(RuleId),
    Worded(Box<Diagnostic>),
}

impl<'a> Finding<'a> {
    fn new(code: Code, span: Span, subject: Subject<'a>) -> Finding<'a> {
        Finding { code, severity: code.severity(), span, subject }
    }

    /// An adaptive parser settles every conflict, so it matters only if it hides an ambiguity.
    fn left_to_parser(self, is_ambiguous: bool) -> Finding<'a> {
        Finding { severity: if is_ambiguous { Severity::Warning } else { Severity::Hint }, ..self }
    }
}

/// In the order of the text. Past `most`, the gravest are kept, and one more says how many are left out.
pub fn diagnostics(snapshot: &Snapshot, most: usize) -> Vec<Diagnostic> {
    let mut findings = findings(snapshot);
    let mut overflow = None;
    if findings.len() > most {
        findings.sort_by_key(|finding| (finding.severity, finding.span));
        let (left_out, first) = (findings.len() - most, &findings[most]);
        let message = format!("{left_out} more diagnostics are not shown, past the limit of {most} for one file");
        let severity = if first.severity == Severity::Hint { Severity::Hint } else { Code::Limit.severity() };
        overflow = Some(Diagnostic { severity, ..Diagnostic::new(Code::Limit, first.span, message) });
        findings.truncate(most);
    }
    findings.sort_by_key(|finding| (finding.span.start(), finding.severity));
    findings.into_iter().map(|finding| word(snapshot, finding)).chain(overflow).collect()
}

fn findings(snapshot: &Snapshot) -> Vec<Finding<'_>> {
    let (grammar, sets, mut found) = (&snapshot.grammar, snapshot.sets(), Vec::new());
    for problem in grammar.problems().iter().chain(snapshot.pattern_problems()).chain(snapshot.failed_samples()) {
        found.push(Finding::new(problem.code, problem.span, Subject::Problem(problem)));
    }
    for (index, conflict) in snapshot.analysis.conflicts.iter().enumerate() {
        let finding =
            Finding::new(conflict_code(conflict), conflict_span(snapshot, conflict), Subject::Conflict(index));
        found.push(match grammar.is_adaptive() {
            true => finding.left_to_parser(adaptive::ambiguity_of_conflict(snapshot, index).is_some()),
            false => finding,
        });
    }
    add_recursions(snapshot, &mut found);
    // The rules that a broken one would have used are not known.
    let is_whole = grammar.named_rules().all(|rule| !grammar.is_broken(rule));
    for rule in grammar.named_rules() {
        if !sets.is_productive(rule) && is_whole {
            found.push(Finding::new(Code::Unproductive, grammar.rule_span(rule), Subject::Unproductive(rule)));
        }
        if !sets.is_reachable(rule) && !grammar.start_is_in_doubt() {
            found.push(Finding::new(Code::Unreachable, grammar.rule_span(rule), Subject::Unreachable(rule)));
        }
    }
    let refusal = adaptive::refusal(snapshot).map(|reason| {
        let span = grammar.rule_span(snapshot.cfg().start());
        Diagnostic::new(Code::Limit, span, format!("this grammar has no parser, as {reason}"))
    });
    for worded in preferences::diagnostics(snapshot).into_iter().chain(refusal) {
        found.push(Finding::new(worded.code, worded.span, Subject::Worded(Box::new(worded))));
    }
    found
}

fn add_recursions(snapshot: &Snapshot, found: &mut Vec<Finding>) {
    let (grammar, cfg) = (&snapshot.grammar, snapshot.cfg());
    let obstacles = if grammar.is_adaptive() { adaptive::obstacles(snapshot) } else { Vec::new() };
    let span = |production| match grammar.helper(cfg.head(production)) {
        Some(helper) => helper.span,
        None => alternative_span(snapshot, production),
    };
    for (index, recursion) in snapshot.analysis.recursions.iter().enumerate() {
        if recursion.rules.iter().any(|&rule| grammar.is_broken(rule)) {
            continue;
        }
        let mut finding =
            Finding::new(Code::LeftRecursion, span(recursion.cycle[0].production), Subject::Recursion(index));
        if let Some(obstacle) = adaptive::obstacle_in(&obstacles, recursion) {
            // A repetition of something that can be empty has a plainer message of its own.
            if grammar.helper(recursion.rules[0]).is_none() {
                finding = Finding::new(Code::LeftRecursion, span(obstacle.production), Subject::Obstacle(obstacle));
            }
        } else if grammar.is_adaptive() {
            let ambiguity = adaptive::ambiguity_of_recursion(snapshot, index);
            finding.span = ambiguity.map_or(finding.span, |ambiguity| span(ambiguity.fork.alternatives[0]));
            finding = finding.left_to_parser(ambiguity.is_some());
        }
        found.push(finding);
    }
}

pub fn conflict_code(conflict: &Conflict) -> Code {
    if conflict.kind == ConflictKind::FirstFollow { Code::FirstFollow } else { Code::FirstFirst }
}

/// The alternative, or the whole group where the question is whether to enter it.
pub fn conflict_span(snapshot: &Snapshot, conflict: &Conflict) -> Span {
    let rival = snapshot.grammar.source(conflict.rivals[0]);
    let is_only = snapshot.cfg().alternatives(snapshot.cfg().head(conflict.production)).len() == 2;
    if rival.implicit && is_only { rival.span } else { alternative_span(snapshot, conflict.production) }
}

/// An alternative with nothing written is marked by its bar.
pub fn alternative_span(snapshot: &Snapshot, production: ProductionId) -> Span {
    let source = snapshot.grammar.source(production);
    if source.span.is_empty() { source.lead } else { source.span }
}

fn word(snapshot: &Snapshot, finding: Finding) -> Diagnostic {
    let (grammar, cfg, Finding { code: kind, severity, span, subject }) = (&snapshot.grammar, snapshot.cfg(), finding);
    let about = |rule: RuleId, message: String| Diagnostic {
        rule: Some(grammar.owner(rule)),
        severity,
        ..Diagnostic::new(kind, span, message)
    };
    match subject {
        Subject::Problem(problem) => {
            Diagnostic { unnecessary: problem.ignored, ..Diagnostic::new(kind, span, problem.message.clone()) }
        }
        Subject::Conflict(index) => {
            let conflict = &snapshot.analysis.conflicts[index];
            let mut lines = vec![explanation::clash(snapshot, conflict)];
            if severity == Severity::Hint {
                lines.extend(adaptive::settlement_of_conflict(snapshot, index).map(settled_by));
            } else if let Some(found) = snapshot.explanation(index) {
                lines.extend(explanation::findings(snapshot, found));
            }
            Diagnostic {
                related: conflict_places(snapshot, conflict, index * cfg.size() <= FOLLOW_SEARCH_STEPS),
                conflict: Some(index),
                ..about(cfg.head(conflict.production), join(lines, "\n").to_string())
            }
        }
        Subject::Recursion(index) => {
            let recursion = &snapshot.analysis.recursions[index];
            let mut lines = vec![recursion::message(snapshot, recursion)];
            if severity == Severity::Hint {
                let productions = recursion.corners.iter().map(|corner| corner.production);
                lines.extend(adaptive::settlement_of_recursion(snapshot, index, productions).map(settled_by));
            } else if let Some(ambiguity) = adaptive::ambiguity_of_recursion(snapshot, index)
                && severity == Severity::Warning
            {
                lines = vec![explanation::two_trees(snapshot, ambiguity)];
                lines.extend(adaptive::tree_taken(snapshot, ambiguity));
                lines.extend(adaptive::precedence_advice(snapshot, ambiguity));
            }
            let related =
                if severity == Severity::Warning { Vec::new() } else { recursion_places(snapshot, recursion, span) };
            Diagnostic { related, ..about(recursion.rules[0], join(lines, "\n").to_string()) }
        }
        Subject::Obstacle(obstacle) => {
            about(cfg.head(obstacle.production), adaptive::obstacle_message(snapshot, obstacle).to_string())
        }
        Subject::Unproductive(rule) => about(rule, unproductive(snapshot, rule)),
        Subject::Unreachable(rule) => {
            let origin = match cfg.entries().count() {
                1 => format!("the start symbol {}", code(&grammar.rule_name(cfg.start()))),
                _ => "any rule in `%start`".to_owned(),
            };
            let name = code(&grammar.rule_name(rule));
            let message =
                format!("{name} cannot be reached from {origin}; its alternatives still count towards FOLLOW sets");
            Diagnostic { unnecessary: true, ..about(rule, message) }
        }
        Subject::Worded(diagnostic) => *diagnostic,
    }
}

fn settled_by(settlement: Settlement) -> Phrase {
    say("settled by {}", [words(adaptive::name(settlement))])
}

/// The first few places where one rule of the recursion begins another, but for the one that is marked.
fn recursion_places(snapshot: &Snapshot, recursion: &LeftRecursion, marked: Span) -> Vec<(Span, String)> {
    let (grammar, cfg) = (&snapshot.grammar, snapshot.cfg());
    let mut related: Vec<(Span, String)> = Vec::new();
    for corner in recursion.cycle.iter().chain(&recursion.corners).take(4 * RELATED) {
        let (head, next) = (cfg.head(corner.production), cfg.body(corner.production)[corner.position]);
        let at = grammar.body_spans(corner.production)[corner.position];
        let is_named = next.rule().is_some_and(|rule| grammar.helper(rule).is_none());
        let is_new = at.start() != marked.start() && related.iter().all(|other| other.0 != at);
        if is_named && is_new && related.len() < RELATED {
            related.push((
                at,
                format!("{} can begin with {}", code(&grammar.rule_name(head)), code(&grammar.label(next))),
            ));
        }
    }
    related
}

fn conflict_places(snapshot: &Snapshot, conflict: &Conflict, traces_follow: bool) -> Vec<(Span, String)> {
    let (grammar, cfg) = (&snapshot.grammar, snapshot.cfg());
    let rival = |&rival: &ProductionId| {
        let starts = |&&token: &&_| snapshot.sets().starts_with(cfg.body(rival), token);
        let label = match conflict.tokens.iter().find(starts).filter(|_| conflict.kind == ConflictKind::FirstFirst) {
            Some(&token) => format!("this alternative can also start with {}", code(&grammar.token_label(token))),
            None => "this alternative can be empty".to_owned(),
        };
        (alternative_span(snapshot, rival), label)
    };
    let written = conflict.rivals.iter().filter(|&&rival| !grammar.source(rival).implicit);
    let mut related: Vec<(Span, String)> = written.take(RELATED).map(rival).collect();
    if traces_follow && conflict.kind != ConflictKind::FirstFirst {
        let (rule, token) = (cfg.head(conflict.production), conflict.tokens[0]);
        let label = |rule: RuleId| code(&grammar.label(Symbol::Rule(rule)));
        related.extend(why_follow(cfg, snapshot.sets(), rule, token).last().map(|link| match link.reason {
            Reason::Precedes(production, _, next) => {
                let through =
                    if link.rule == rule { String::new() } else { format!(", which can end with {}", label(rule)) };
                (
                    grammar.body_spans(production)[next],
                    format!("here {} can follow {}{through}", code(&grammar.token_label(token)), label(link.rule)),
                )
            }
            _ => (grammar.rule_span(link.rule), "the input can end after the start symbol".to_owned()),
        }));
    }
    related
}

fn unproductive(snapshot: &Snapshot, rule: RuleId) -> String {
    let (grammar, cfg) = (&snapshot.grammar, snapshot.cfg());
    let productions = grammar.with_helpers(rule).flat_map(|part| cfg.alternatives(part));
    let used = productions.flat_map(|production| cfg.body(production)).filter_map(|symbol| symbol.rule());
    let name = code(&grammar.rule_name(rule));
    let fault = match rule == cfg.start() {
        true => "derives no string of terminals, so the language is empty",
        false => "derives no string of terminals",
    };
    match used.filter(|&other| grammar.owner(other) != rule).find(|&other| !snapshot.sets().is_productive(other)) {
        Some(other) => format!(
            "{name} {fault}: each alternative needs a rule that never ends, such as {}",
            code(&grammar.rule_name(other))
        ),
        None => {
            format!("{name} {fault}: each alternative needs {name} again; add one that does not")
        }
    }
}
