//! Diagnostics for a terminal, and for GitHub's annotations.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use ll1_syntax::problem::Severity;
use ll1_syntax::text::{Span, is_line_end};

use super::escape::printable;
use super::lines::Lines;
use super::markup;
use crate::features::diagnostics::Diagnostic;
use crate::model::explanation;
use crate::model::snapshot::Snapshot;

/// Places that lie within this many bytes share a snippet. A longer line, or a longer place, is cut.
const WINDOW: usize = 600;

/// A place, with a label unless it is the diagnostic's own.
type Mark<'a> = (Span, Option<&'a str>);

pub fn text(file: &str, snapshot: &Snapshot, lines: &Lines, diagnostic: &Diagnostic, is_coloured: bool) -> String {
    let evidence = diagnostic
        .conflict
        .and_then(|index| snapshot.explanation(index))
        .map(|found| explanation::evidence(snapshot, found));
    let notes = evidence.iter().flat_map(|blocks| blocks.chunks(2)).map(markup::plain).collect();
    render(file, snapshot.text(), lines, diagnostic, notes, is_coloured)
}

/// A hint asks for no action, and an adaptive grammar can have hundreds, so each gets one line.
pub fn hint(file: &str, lines: &Lines, diagnostic: &Diagnostic) -> String {
    let ((line, column), code) = (lines.locate(diagnostic.span.start()), diagnostic.code.name());
    printable(&format!("{file}:{line}:{column}: hint[{code}]: {}", diagnostic.message.replace('\n', "; ")))
}

/// An error in a file of the user's language.
pub fn in_input(file: &str, text: &str, lines: &Lines, diagnostic: &Diagnostic, is_coloured: bool) -> String {
    render(file, text, lines, diagnostic, Vec::new(), is_coloured)
}

fn render(
    file: &str,
    text: &str,
    lines: &Lines,
    diagnostic: &Diagnostic,
    notes: Vec<String>,
    is_coloured: bool,
) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information | Severity::Hint => Level::INFO,
    };
    let message = printable(&diagnostic.message);
    let mut message = message.lines();
    let mut group =
        Group::with_title(level.primary_title(message.next().unwrap_or_default()).id(diagnostic.code.name()));
    let clip = |span: Span| Span::new(span.start(), text.floor_char_boundary(span.end().min(span.start() + WINDOW)));
    let mut snippets: Vec<(Span, Vec<Mark>)> = Vec::new();
    let related = diagnostic.related.iter().map(|(span, label)| (clip(*span), Some(label.as_str())));
    for (span, label) in [(clip(diagnostic.span), None)].into_iter().chain(related) {
        match snippets.iter_mut().find(|(covered, _)| covered.to(span).len() <= 2 * WINDOW) {
            Some((covered, marks)) => {
                *covered = covered.to(span);
                marks.push((span, label));
            }
            None => snippets.push((span, vec![(span, label)])),
        }
    }
    for (covered, marks) in snippets {
        let (first, last) = (lines.line_at(covered.start()), lines.line_at(covered.end()));
        let start = text.floor_char_boundary(first.start().max(covered.start().saturating_sub(WINDOW)));
        let end = text.floor_char_boundary(last.end().min(covered.end() + WINDOW));
        let source = text[start..end].replace("\r\n", " \n").replace(is_line_end, "\n");
        let (line, column) = lines.locate(covered.start());
        // The snippet would count its columns from the cut.
        let path =
            if start == first.start() { file.to_owned() } else { format!("{file}:{line}:{column}, in an excerpt") };
        let annotations = marks.into_iter().map(|(span, label)| {
            let kind = if label.is_none() { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(span.start() - start..span.end() - start).label(label.map(printable))
        });
        group = group.element(Snippet::source(source).line_start(line).path(path).annotations(annotations));
    }
    let notes = message.map(str::to_owned).chain(notes);
    group = group.elements(notes.map(|note| Level::NOTE.message(note)));
    (if is_coloured { Renderer::styled() } else { Renderer::plain() }).render(&[group])
}

pub fn github(file: &str, lines: &Lines, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Information | Severity::Hint => "notice",
        severity => severity.name(),
    };
    let escape = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let ((line, column), (end_line, end_column)) =
        (lines.locate(diagnostic.span.start()), lines.locate(diagnostic.span.end()));
    let (file, title) = (escape(file).replace(':', "%3A").replace(',', "%2C"), diagnostic.code.name());
    format!(
        "::{level} file={file},line={line},col={column},endLine={end_line},endColumn={end_column},title={title}::{}",
        escape(&diagnostic.message)
    )
}
