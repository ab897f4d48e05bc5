//! Checks the `%accept` and `%reject` lines, and the patterns that they are scanned with.

use ll1_syntax::grammar::Sample;
use ll1_syntax::problem::{Code, Problem};
use ll1_syntax::run::Overrun;
use ll1_syntax::text::Span;

use super::attempt::{Attempt, Options};
use super::sample_files::check_file;
use super::snapshot::Snapshot;

/// The steps for all of a file's samples together, as they are checked after every edit.
pub const SAMPLE_STEPS: usize = 4_000_000;

/// The steps for the whole automaton of the lexer: enough for a language with a thousand keywords.
const LEXER_STEPS: usize = 20_000_000;

const WRONGLY_ACCEPTED: &str = "this input should be rejected, but it is a sentence of the language";

/// The sample's text without its comment: a `//` between spaces and outside quotes, unless that is a terminal.
pub fn input_span(snapshot: &Snapshot, sample: Sample) -> Span {
    let text = sample.input.of(snapshot.text());
    let mut quoted = false;
    let opens_comment = |&(at, c): &(usize, char)| {
        quoted ^= c == '"';
        !quoted && text[at..].starts_with("// ") && (at == 0 || text[..at].ends_with(char::is_whitespace))
    };
    match text.char_indices().find(opens_comment).filter(|_| snapshot.grammar.find_token("//").is_none()) {
        Some((at, _)) => Span::new(0, text[..at].trim_end().len()).shifted(sample.input.start()),
        None => sample.input,
    }
}

/// The samples that fail, and the patterns that never match.
pub fn failures(snapshot: &Snapshot) -> Vec<Problem> {
    let mut problems = Vec::new();
    if snapshot.grammar.reading_error().is_some() {
        return problems;
    }
    let mut budget = snapshot.budget(SAMPLE_STEPS);
    for &sample in snapshot.grammar.samples() {
        let span = input_span(snapshot, sample);
        if snapshot.grammar.is_adaptive() && snapshot.parser().is_ok() {
            problems.extend(adaptive_failure(snapshot, sample.accept, span));
            continue;
        }
        let options = Options { start: None, steps_kept: 0 };
        match Attempt::with(snapshot, span.of(snapshot.text()), options, &mut budget) {
            Ok(attempt) => problems.extend(failure(&attempt, sample.accept, span)),
            Err(overrun) => {
                let too_slow = "this sample, and those below it, take too many steps to check on every edit";
                let message = if overrun == Overrun::Steps { too_slow.to_owned() } else { overrun.to_string() };
                problems.push(Problem::new(Code::Limit, span, message));
                break;
            }
        }
    }
    if snapshot.has_patterns() {
        problems.extend(snapshot.scanner().warnings(&snapshot.grammar, &mut snapshot.budget(LEXER_STEPS)));
    }
    problems
}

/// An adaptive grammar is judged by its own parser, for which `%nonassoc` and `%prefer` rule some sentences out.
fn adaptive_failure(snapshot: &Snapshot, must_accept: bool, span: Span) -> Option<Problem> {
    let first = check_file(snapshot, span.of(snapshot.text()).as_bytes(), true).into_iter().next();
    match first {
        Some(error) if must_accept => {
            let message = format!("this input should be accepted, but is not: {}", error.message);
            Some(Problem::new(error.code, error.span.shifted(span.start()), message))
        }
        None if !must_accept => Some(Problem::new(Code::ExampleFailed, span, WRONGLY_ACCEPTED)),
        _ => None,
    }
}

/// A grammar with no conflict left is judged by its predictive parser, which is the one that `ll1 generate` writes.
fn failure(attempt: &Attempt, must_accept: bool, span: Span) -> Option<Problem> {
    let is_settled_sentence = attempt.is_accepted() && attempt.snapshot.analysis.is_deterministic();
    let rejection = if is_settled_sentence { attempt.predictive_rejection() } else { attempt.rejection() };
    let (place, message) = match rejection {
        Some((at, reason)) if must_accept && is_settled_sentence => (
            at.shifted(span.start()),
            format!("this input is a sentence of the language, but `%prefer` makes the parser reject it: {reason}"),
        ),
        Some((at, reason)) if must_accept => {
            (at.shifted(span.start()), format!("this input should be accepted, but is not: {reason}"))
        }
        None if !must_accept => (span, WRONGLY_ACCEPTED.to_owned()),
        _ => return None,
    };
    Some(Problem::new(Code::ExampleFailed, place, message))
}
