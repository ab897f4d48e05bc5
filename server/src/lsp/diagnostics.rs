//! The diagnostics in the protocol's types.

use ll1_syntax::problem::{Code, Problem, Severity};
use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString};

use super::positions::Positions;
use super::view::View;
use crate::features::diagnostics;

const WRONG_CLAIM: &str = "this claim is wrong; switch off the setting `hideAnswers` to see why";

pub fn diagnostics(view: &View) -> Vec<Diagnostic> {
    let found = diagnostics::diagnostics(&view.snapshot, view.settings.max_diagnostics);
    found.into_iter().map(|diagnostic| convert(view, diagnostic)).collect()
}

fn convert(view: &View, diagnostic: diagnostics::Diagnostic) -> Diagnostic {
    let has_related = view.capabilities.related_information && !diagnostic.related.is_empty();
    let related = diagnostic
        .related
        .into_iter()
        .map(|(span, message)| DiagnosticRelatedInformation { location: view.location(span), message });
    // A claim that can be checked at all gets its corrections, and then a line of reasons for each.
    let gives_answer = diagnostic.code == Code::WrongClaim && diagnostic.message.contains('\n');
    Diagnostic {
        range: view.positions.range(diagnostic.span),
        severity: Some(severity(diagnostic.severity)),
        code: Some(NumberOrString::String(diagnostic.code.name().to_owned())),
        source: Some("ll1".to_owned()),
        message: if gives_answer && view.settings.hide_answers { WRONG_CLAIM.to_owned() } else { diagnostic.message },
        related_information: has_related.then(|| related.collect()),
        tags: (diagnostic.unnecessary && view.capabilities.unnecessary_tag).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

/// A problem that is not among a grammar's own diagnostics, such as an error in a sample.
pub fn of_problem(positions: &Positions, problem: &Problem) -> Diagnostic {
    Diagnostic {
        range: positions.range(problem.span),
        severity: Some(severity(problem.code.severity())),
        code: Some(NumberOrString::String(problem.code.name().to_owned())),
        source: Some("ll1".to_owned()),
        message: problem.message.clone(),
        ..Default::default()
    }
}

fn severity(severity: Severity) -> DiagnosticSeverity {
    match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Information => DiagnosticSeverity::INFORMATION,
        Severity::Hint => DiagnosticSeverity::HINT,
    }
}
