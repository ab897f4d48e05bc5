//! Explains why no rule was found in a text: an unknown arrow, a head of several words, or rules that are commented
//! out.

use rustc_hash::FxHashMap;

use super::loose_head::Head;
use crate::parse::spelling::{is_space, is_word_char, length_while, strong_arrow, weak_arrow};
use crate::parse::{ItemKind, NoteKind, Placed, TokenKind, Tree};
use crate::problem::{Code, Problem};
use crate::text::{Edit, Span, code, is_line_end};

const HOW: &str = "a rule is a name, an arrow and its alternatives, such as `S -> a S | ε`";

/// Nothing is written yet but comments and directives, so there is nothing to mend.
pub(super) fn is_blank(tree: &Tree) -> bool {
    let is_idle = |placed: Placed| {
        placed.item.notes.is_empty() && matches!(placed.item.kind, ItemKind::Opening | ItemKind::Directive(_))
    };
    !tree.is_too_large && tree.items().all(is_idle) && commented_rules(tree).is_none()
}

pub(super) fn no_rules(tree: &Tree) -> Problem {
    let first_error = tree.items().find_map(|placed| {
        placed.item.notes.iter().find_map(|note| match note.kind {
            NoteKind::Error(message) => Some(Problem::new(Code::Syntax, placed.locate(note.span), message)),
            _ => None,
        })
    });
    if tree.items().any(|placed| matches!(placed.item.kind, ItemKind::TokenRule { .. })) {
        let message =
            "no rules to analyse: those with character classes, and those below `@terminals`, only define tokens";
        return first_error.unwrap_or_else(|| Problem::new(Code::Syntax, Span::empty(0), message));
    }
    let lines = lines(tree);
    let found = odd_heads(tree.text(), &lines).or(first_error).or_else(|| commented_rules(tree));
    found.unwrap_or_else(|| match lines.first() {
        Some(&first) => none_found(first, &format!("{} has no arrow; {HOW}", code(first.of(tree.text())))),
        None => none_found(Span::empty(0), HOW),
    })
}

fn none_found(span: Span, cause: &str) -> Problem {
    Problem::new(Code::Syntax, span, format!("no rules found: {cause}"))
}

/// The lines that are neither comments nor directives.
fn lines(tree: &Tree) -> Vec<Span> {
    let tokens = tree.tokens_in(Span::new(0, tree.text().len()));
    let starts = tokens.filter(|token| token.starts_line && token.kind == TokenKind::Ignored).map(|it| it.span.start());
    starts.map(|start| Span::new(start, start + length_while(&tree.text()[start..], |c| !is_line_end(c)))).collect()
}

/// Lines that would be rules, but for an unknown arrow or for what stands before a known one.
fn odd_heads(text: &str, lines: &[Span]) -> Option<Problem> {
    // In `S-aB` the dash would be part of a name, and in `S>aB` the mark would close a bracket around one.
    let before_mark = |line: Span| {
        let end = line.start() + length_while(line.of(text), |c| is_word_char(c) || c == '\'');
        let is_short = end - line.start() < 3 && line.of(text).starts_with(char::is_uppercase);
        let head = Head { line, name: Span::new(line.start(), end), arrow: Span::new(end, end + 1) };
        (is_short && text[end..].starts_with(['-', '>']) && !text[end + 1..].starts_with(['-', '>'])).then_some(head)
    };
    let head =
        |&line: &Span| before_mark(line).or_else(|| Head::before_any_mark(text, line)).or_else(|| Head::of(text, line));
    let heads: Vec<Head> = lines.iter().filter_map(head).collect();
    let mut votes = FxHashMap::<&str, usize>::default();
    for head in &heads {
        *votes.entry(head.arrow.of(text)).or_default() += 1;
    }
    let first = heads.iter().min_by_key(|head| std::cmp::Reverse(votes[head.arrow.of(text)]))?;
    let arrow = first.arrow.of(text);
    let with_bars = lines.iter().filter(|line| line.of(text).starts_with('|')).count();
    let is_known = strong_arrow(arrow).or(weak_arrow(arrow)) == Some(arrow);
    if 2 * votes[arrow] + with_bars <= lines.len() && strong_arrow(arrow).is_none() {
        return None;
    }
    let own = if is_known { arrow } else { "->" };
    let is_rule = |head: &&Head| head.arrow.of(text).starts_with(arrow);
    let rewrite = |head: &Head| {
        let opening = Span::new(head.line.start(), head.arrow.start() + arrow.len());
        Edit::replace(opening, format!("{} {own} ", head.name.of(text)))
    };
    let opening = Span::new(first.line.start(), first.arrow.start()).of(text).trim_end_matches(is_space);
    if !is_known {
        let problem = none_found(first.arrow, &format!("{} is not an arrow that ll1 knows", code(arrow)));
        return Some(
            problem
                .with_likeliest(format!("Write `->` for {}", code(arrow)), heads.iter().filter(is_rule).map(rewrite)),
        );
    }
    if opening == first.name.of(text) && !first.has_spaces(text) {
        return None;
    }
    let cause = format!("a rule's head is one name, and {} is not", code(opening));
    let problem = none_found(first.name, &cause);
    Some(match first.has_spaces(text) {
        // Once one rule is read, the doubt about the other lines joins their words.
        true => {
            let name = first.name.of(text);
            let uses = text.match_indices(name).map(|(at, _)| Span::new(at, at + name.len()));
            problem
                .with_likeliest("Join its words with `_`", uses.map(|span| Edit::replace(span, name.replace(' ', "_"))))
        }
        false => {
            // Once the first rule is read, the doubt about the other lines takes them one by one.
            let uses = first.unwrap_uses(text);
            let heads = heads.iter().filter(is_rule).filter(|head| head.line == first.line || !head.is_wrapped(text));
            problem.with_likeliest("Keep only the names", heads.map(rewrite).chain(uses))
        }
    })
}

/// Some courses start every rule with `#`.
fn commented_rules(tree: &Tree) -> Option<Problem> {
    let text = tree.text();
    let comments = tree.tokens_in(Span::new(0, text.len())).filter(|token| token.kind == TokenKind::Comment);
    let is_rule = |line: &Span| {
        let head = line.of(text).starts_with('#').then(|| Head::of(text, *line)).flatten();
        head.is_some_and(|head| !head.has_spaces(text) && head.arrow.of(text) != ":" && head.arrow.of(text) != "-")
    };
    let rules: Vec<Span> = comments.map(|token| token.span).filter(is_rule).collect();
    let hashes = rules.iter().map(|line| Edit::replace(Span::new(line.start(), line.start() + 1), ""));
    let problem = none_found(*rules.first()?, "`#` starts a comment, so each line that looks like a rule is one");
    Some(problem.with_likeliest("Remove the `#` before each rule", hashes))
}
