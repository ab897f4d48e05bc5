//! The worked solution of a parsing exercise, in the order of a course: the grammar, the textbook's rewriting steps,
//! the rounds of FIRST and FOLLOW with a reason for each addition, the table, and the trace and tree of an input.

use super::document::{self, Format, Markup, Part};
use super::escape::markdown_words;
use super::parse_table::TableOptions;
use super::{html, latex, tables, trace};
use crate::model::attempt::{self, Attempt};
use crate::model::prose::{Block, from_backticks, say, words};
use crate::model::snapshot::Snapshot;
use crate::model::status::{Health, status};
use crate::model::textbook;

/// The most alternatives and symbols, and additions to the sets. At either limit a solution has hundreds of pages.
const GRAMMAR_SIZE: usize = 5_000;
const ADDITIONS: usize = 50_000;

/// The symbols of the stack and of the input in a row of the trace: all of them, in any exercise.
const WINDOW: usize = 100;

/// The error is for the user.
pub fn write(snapshot: &Snapshot, name: &str, input: Option<&str>, markup: Markup) -> Result<String, String> {
    let (title, parts) = (format!("Worked solution: {name}"), parts(snapshot, input)?);
    match markup {
        Markup::Html => html::document(&title, &parts).map_err(html::fault),
        Markup::Markdown => {
            Ok(format!("# {}\n\n{}", markdown_words(&title), document::render(&parts, Format::Markdown)))
        }
        Markup::Latex => Ok(latex::document(&title, &parts)),
    }
}

fn parts(written: &Snapshot, input: Option<&str>) -> Result<Vec<Part>, String> {
    if written.grammar.is_empty() {
        return Err("there is no worked solution, as the grammar has no rules".to_owned());
    }
    check_size(written)?;
    let mut parts = vec![heading("The grammar"), Part::Prose(vec![source(written.text())])];
    let snapshot = &rewrite(written, &mut parts);
    check_size(snapshot)?;

    let rounds = tables::compute_rounds(snapshot);
    let rounds =
        rounds.filter(|rounds| rounds.first.iter().chain(&rounds.follow).map(Vec::len).sum::<usize>() <= ADDITIONS);
    let rounds = rounds.ok_or_else(|| too_large(ADDITIONS, "members of sets"))?;
    parts.extend([
        heading("FIRST and FOLLOW"),
        paragraph("Each round goes through the productions in order, until one adds nothing."),
        Part::Table(tables::additions(snapshot, "FIRST", &rounds.first)),
        Part::Table(tables::additions(snapshot, "FOLLOW", &rounds.follow)),
    ]);
    parts.extend(document::sets(snapshot, None));

    snapshot.explain();
    parts.extend([
        heading("The table"),
        paragraph("A production goes in its rule's row, under each token of its predict set."),
    ]);
    parts.extend(document::table(snapshot, TableOptions::default()));
    if status(snapshot).health != Health::Good {
        parts.push(heading("Problems"));
        parts.extend(document::problems(snapshot));
    }

    if let Some(input) = input {
        let attempt = Attempt::new(snapshot, input, &mut attempt::budget(snapshot, input))
            .map_err(|overrun| overrun.to_string())?;
        parts.extend([
            heading("The input"),
            Part::Prose(vec![Block::Verbatim(if input.is_empty() { "ε" } else { input }.to_owned())]),
        ]);
        parts.extend(trace::parse_in_window(&attempt, true, WINDOW));
    }
    Ok(parts)
}

/// Adds the textbook's steps if the grammar needs any, and gives the grammar after them.
fn rewrite(written: &Snapshot, parts: &mut Vec<Part>) -> Snapshot {
    if written.analysis.is_deterministic() {
        return written.clone();
    }
    parts.push(heading("Left recursion and left factoring"));
    let derivation = match textbook::derivation(written) {
        Ok(derivation) => derivation,
        Err(reason) => {
            parts.push(Part::Prose(vec![Block::Paragraph(say(
                "The grammar is left as it is: {}.",
                [from_backticks(&reason)],
            ))]));
            return written.clone();
        }
    };
    parts.push(Part::Prose(derivation.blocks()));
    let Some(last) = derivation.steps.last() else { return written.clone() };
    parts.push(paragraph("All that follows is about the grammar after the last step."));
    let mut rewritten = Snapshot::parse(last.text.as_str());
    rewritten.stopped = written.stopped.clone();
    rewritten
}

fn check_size(snapshot: &Snapshot) -> Result<(), String> {
    if snapshot.cfg().size() > GRAMMAR_SIZE { Err(too_large(GRAMMAR_SIZE, "alternatives and symbols")) } else { Ok(()) }
}

fn too_large(limit: usize, what: &str) -> String {
    format!("there is no worked solution, as the grammar is over the limit of {limit} {what}")
}

fn heading(text: &str) -> Part {
    Part::Heading(text.to_owned())
}

fn paragraph(text: &str) -> Part {
    Part::Prose(vec![Block::Paragraph(words(text))])
}

fn source(text: &str) -> Block {
    Block::Source(text.trim_end().lines().collect::<Vec<_>>().join("\n"))
}
