//! Everything that is wrong with a grammar, in one list.

use ll1_syntax::analysis::{Conflict, ConflictKind, LeftRecursion, LossyPreference, Reason, why_follow};
use ll1_syntax::grammar::{ProductionId, RuleId, Symbol, TokenId};
use ll1_syntax::problem::{Code, Problem, Severity};
use ll1_syntax::text::{Span, code};

use crate::model::prose::Phrase;
use crate::model::snapshot::Snapshot;
use crate::model::{explanation, recursion};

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

/// What a diagnostic is about. Only those that are shown are put into words.
enum Finding<'a> {
    Problem(&'a Problem),
    Conflict(usize),
    Recursion(&'a LeftRecursion),
    Unproductive(RuleId),
    Unreachable(RuleId),
    UnusedPrefer(ProductionId),
    LossyPrefer(&'a LossyPreference),
    UnprovedPrefer(ProductionId),
    RightGrouping(ProductionId, Phrase),
}

/// In the order of the text. Past `most`, the gravest are kept, and one more says how many are left out.
pub fn diagnostics(snapshot: &Snapshot, most: usize) -> Vec<Diagnostic> {
    let mut findings = findings(snapshot);
    let mut overflow = None;
    if findings.len() > most {
        findings.sort_by_key(|(code, span, _)| (code.severity(), *span));
        let (left_out, (_, first, _)) = (findings.len() - most, &findings[most]);
        let message = format!("{left_out} more diagnostics are not shown, past the limit of {most} for one file");
        overflow = Some(Diagnostic::new(Code::Limit, *first, message));
        findings.truncate(most);
    }
    findings.sort_by_key(|(code, span, _)| (span.start(), code.severity()));
    findings.into_iter().map(|(code, span, finding)| word(snapshot, code, span, finding)).chain(overflow).collect()
}

fn findings(snapshot: &Snapshot) -> Vec<(Code, Span, Finding<'_>)> {
    let (grammar, sets) = (&snapshot.grammar, snapshot.sets());
    let mut found: Vec<_> = grammar
        .problems()
        .iter()
        .chain(snapshot.pattern_problems())
        .chain(snapshot.failed_samples())
        .map(|p| (p.code, p.span, Finding::Problem(p)))
        .collect();
    for (index, conflict) in snapshot.analysis.conflicts.iter().enumerate() {
        found.push((conflict_code(conflict), conflict_span(snapshot, conflict), Finding::Conflict(index)));
    }
    for recursion in
        snapshot.analysis.recursions.iter().filter(|r| r.rules.iter().all(|&rule| !grammar.is_broken(rule)))
    {
        let span = match grammar.helper(recursion.rules[0]) {
            Some(helper) => helper.span,
            None => alternative_span(snapshot, recursion.cycle[0].production),
        };
        found.push((Code::LeftRecursion, span, Finding::Recursion(recursion)));
    }
    // The rules that a broken one would have used are not known.
    let is_whole = grammar.named_rules().all(|rule| !grammar.is_broken(rule));
    for rule in grammar.named_rules() {
        if !sets.is_productive(rule) && is_whole {
            found.push((Code::Unproductive, grammar.rule_span(rule), Finding::Unproductive(rule)));
        }
        if !sets.is_reachable(rule) && !grammar.start_is_in_doubt() {
            found.push((Code::Unreachable, grammar.rule_span(rule), Finding::Unreachable(rule)));
        }
    }
    found.extend(
        unused_preferences(snapshot)
            .map(|(span, production)| (Code::UnusedPrefer, span, Finding::UnusedPrefer(production))),
    );
    found.extend(preference_effects(snapshot));
    found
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

fn prefer_span(snapshot: &Snapshot, production: ProductionId) -> Option<Span> {
    let tokens = snapshot.grammar.tree().tokens_in(snapshot.grammar.source(production).span);
    tokens.filter(|token| token.span.of(snapshot.text()) == "%prefer").last().map(|token| token.span)
}

/// The gravest effect of each `%prefer`, once the slow work is done. A broken rule may not mean what it reads as.
fn preference_effects(snapshot: &Snapshot) -> Vec<(Code, Span, Finding<'_>)> {
    let Some(found) = snapshot.explanations().filter(|_| snapshot.grammar.reading_error().is_none()) else {
        return Vec::new();
    };
    let (mut effects, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    let mut add = |code, production, finding| {
        if let Some(span) = prefer_span(snapshot, production).filter(|&span| seen.insert(span)) {
            effects.push((code, span, finding));
        }
    };
    for lossy in &found.losses {
        add(Code::LossyPrefer, lossy.production, Finding::LossyPrefer(lossy));
    }
    for &production in &found.unproved {
        add(Code::UnprovedPrefer, production, Finding::UnprovedPrefer(production));
    }
    for &production in &snapshot.analysis.preferences {
        if let Some(grouping) = explanation::right_grouping(snapshot, production) {
            add(Code::PreferGrouping, production, Finding::RightGrouping(production, grouping));
        }
    }
    effects
}

/// Each `%prefer` whose alternative shares no cell of the table, or only cells that left recursion fills.
fn unused_preferences(snapshot: &Snapshot) -> impl Iterator<Item = (Span, ProductionId)> {
    let cfg = snapshot.cfg();
    let preferred = cfg.preferences();
    let mut contested = rustc_hash::FxHashSet::default();
    for same_rule in preferred.chunk_by(|&a, &b| cfg.head(a) == cfg.head(b)) {
        let cells = snapshot.sets().row(cfg, cfg.head(same_rule[0])).into_iter().filter(|(_, cell)| cell.len() > 1);
        contested.extend(cells.flat_map(|(_, cell)| cell));
    }
    let recursive: rustc_hash::FxHashSet<ProductionId> = match preferred.is_empty() {
        true => Default::default(),
        false => snapshot
            .analysis
            .recursions
            .iter()
            .flat_map(|recursion| &recursion.corners)
            .map(|corner| corner.production)
            .collect(),
    };
    // `(a %prefer)+` marks two productions, and is of use if either is.
    let mut marks: Vec<_> = preferred
        .iter()
        .filter_map(|&p| Some((prefer_span(snapshot, p)?, !contested.contains(&p) || recursive.contains(&p), p)))
        .collect();
    marks.sort_unstable();
    marks.dedup_by_key(|mark| mark.0);
    marks.into_iter().filter(|mark| mark.1).map(|(span, _, production)| (span, production))
}

fn word(snapshot: &Snapshot, kind: Code, span: Span, finding: Finding) -> Diagnostic {
    let (grammar, cfg) = (&snapshot.grammar, snapshot.cfg());
    let about = |rule: RuleId, message: String| Diagnostic {
        rule: Some(grammar.owner(rule)),
        ..Diagnostic::new(kind, span, message)
    };
    match finding {
        Finding::Problem(problem) => {
            Diagnostic { unnecessary: problem.ignored, ..Diagnostic::new(kind, span, problem.message.clone()) }
        }
        Finding::Conflict(index) => {
            let conflict = &snapshot.analysis.conflicts[index];
            let mut message = explanation::clash(snapshot, conflict).to_string();
            for line in snapshot.explanation(index).map_or(Vec::new(), |found| explanation::findings(snapshot, found)) {
                message += &format!("\n{line}");
            }
            Diagnostic {
                related: conflict_places(snapshot, conflict, index * cfg.size() <= FOLLOW_SEARCH_STEPS),
                conflict: Some(index),
                ..about(cfg.head(conflict.production), message)
            }
        }
        Finding::Recursion(recursion) => {
            let corners = recursion.cycle.iter().chain(&recursion.corners).take(4 * RELATED);
            let mut related: Vec<(Span, String)> = Vec::new();
            for corner in corners {
                let (head, next) = (cfg.head(corner.production), cfg.body(corner.production)[corner.position]);
                let at = grammar.body_spans(corner.production)[corner.position];
                let is_named = next.rule().is_some_and(|rule| grammar.helper(rule).is_none());
                if is_named
                    && at.start() != span.start()
                    && related.len() < RELATED
                    && related.iter().all(|other| other.0 != at)
                {
                    related.push((
                        at,
                        format!("{} can begin with {}", code(&grammar.rule_name(head)), code(&grammar.label(next))),
                    ));
                }
            }
            Diagnostic { related, ..about(recursion.rules[0], recursion::message(snapshot, recursion).to_string()) }
        }
        Finding::Unproductive(rule) => about(rule, unproductive(snapshot, rule)),
        Finding::Unreachable(rule) => {
            let origin = match cfg.entries().count() {
                1 => format!("the start symbol {}", code(&grammar.rule_name(cfg.start()))),
                _ => "any rule in `%start`".to_owned(),
            };
            let name = code(&grammar.rule_name(rule));
            let message =
                format!("{name} cannot be reached from {origin}; its alternatives still count towards FOLLOW sets");
            Diagnostic { unnecessary: true, ..about(rule, message) }
        }
        Finding::UnusedPrefer(production) => {
            let mut corners = snapshot.analysis.recursions.iter().flat_map(|recursion| &recursion.corners);
            let message = match corners.any(|corner| corner.production == production) {
                true => "`%prefer` does not excuse left recursion: the parser would take this alternative for ever",
                false => "`%prefer` marks no conflict: no other alternative applies on the same token",
            };
            about(cfg.head(production), message.to_owned())
        }
        Finding::LossyPrefer(lossy) => Diagnostic {
            lost_sentence: Some(lossy.loss.sentence.clone()),
            ..about(cfg.head(lossy.production), lost_sentence(snapshot, lossy))
        },
        Finding::UnprovedPrefer(production) => {
            let message = "this `%prefer` may lose sentences: it was not proved harmless, though no lost one was found";
            about(cfg.head(production), message.to_owned())
        }
        Finding::RightGrouping(production, grouping) => {
            about(cfg.head(production), format!("this `%prefer` {grouping}; if that is meant, say so with `%right`"))
        }
    }
}

/// The sentence is given whole, so that it can be tried.
fn lost_sentence(snapshot: &Snapshot, lossy: &LossyPreference) -> String {
    let (grammar, loss) = (&snapshot.grammar, &lossy.loss);
    let tokens: Vec<_> = loss.sentence.iter().map(|&token| grammar.token_label(token)).collect();
    let input = if tokens.is_empty() { "the empty input".to_owned() } else { format!("`{}`", tokens.join(" ")) };
    let entry = code(&grammar.rule_name(loss.entry));
    let remedy =
        lossy.harmless_with.map(|tokens| format!("; with `%lookahead {tokens}` it loses none")).unwrap_or_default();
    format!("this `%prefer` loses a sentence: the parser rejects {input}, though {entry} derives it{remedy}")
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
