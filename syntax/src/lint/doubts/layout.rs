//! What only the layout sets apart: one alternative a line, as in the C standard, each after the arrow again, or several
//! rules on one line.

use super::doubt;
use crate::lint::context::{LintContext, Noted};
use crate::lint::fixes::{quote, quote_all};
use crate::parse::spelling::{is_epsilon_letter, is_epsilon_word, is_space, strong_arrow};
use crate::parse::{NoteKind, Placed, TokenKind};
use crate::problem::{Code, Problem};
use crate::text::{Edit, Span, code, is_line_end, line_ends, newline_of};

/// So many lines below one another are a list, even where other rules have bars.
const LONG_LIST: usize = 5;

/// A bar is an operator of the language in a file that has so many rules of several lines for each rule with a bar.
const RULES_PER_BAR: usize = 10;

pub(super) fn problems(context: &LintContext) -> Vec<Problem> {
    let found = [missing_bars(context), leading_arrows(context), repeated_arrows(context), arrow_as_bar(context)];
    found.into_iter().flatten().collect()
}

fn missing_bars(context: &LintContext) -> Option<Problem> {
    let starts = lists_alternatives(context);
    let before_each = |text: &'static str| starts.iter().map(move |start| Edit::insert(start.start(), text));
    let mut rules: Vec<Placed> =
        starts.iter().filter_map(|&start| context.grammar.tree().items_in(start).next()).collect();
    rules.dedup_by_key(|placed| placed.span);
    let bars = rules.iter().flat_map(|placed| {
        let further = placed.rule().map_or(&[][..], |rule| &rule.alternatives[1..]);
        further.iter().map(|alternative| placed.locate(alternative.lead))
    });
    let bars: Vec<Span> = bars.filter(|bar| !context.text[bar.end()..].starts_with(is_line_end)).collect();
    let message = "this line has no `|` before it, so it is read as more of the alternative above";
    let problem = doubt(context.rest_of_line(*starts.first()?), message);
    Some(
        problem
            .with_likeliest(
                "Make each such line an alternative",
                before_each("| ").chain(quote_all(context.grammar, bars)),
            )
            .with_fix("Keep such lines as continuations", before_each("  ")),
    )
}

pub(super) fn follows_blank_line(text: &str, span: Span) -> bool {
    line_ends(&text[text[..span.start()].trim_end_matches(is_space).len()..span.start()]) > 1
}

/// The first tokens of the lines that seem to be alternatives of their own, in order.
pub(super) fn lists_alternatives(context: &LintContext) -> Vec<Span> {
    let loose: Vec<Noted> = context.noted(NoteKind::LooseLine).collect();
    if loose.is_empty() {
        return Vec::new();
    }
    let rules = || loose.chunk_by(|a, b| a.placed.span == b.placed.span);
    let with_bars = context.grammar.tree().items().filter(|&placed| has_bars(placed)).count();
    let has_no_choice = !context.has_repeated_heads() && RULES_PER_BAR * with_bars < rules().count();
    let suspects = rules().filter(|lines| has_no_choice || !has_bars(lines[0].placed));
    suspects.filter_map(|lines| listed(context, lines, has_no_choice)).flatten().collect()
}

fn has_bars(placed: Placed) -> bool {
    placed.rule().is_some_and(|rule| rule.alternatives.len() > 1)
}

/// `loose` are the further lines of one rule. Those that stand directly below the start of its body count.
fn listed(context: &LintContext, loose: &[Noted], has_no_choice: bool) -> Option<Vec<Span>> {
    let (text, placed) = (context.text, loose[0].placed);
    let rule = placed.rule()?;
    let first = context.tokens(placed.locate(rule.alternatives[0].span)).next()?;
    let column = context.column(first.span.start());
    // How far a tab reaches is not known.
    let is_aligned = |start: &Span| {
        context.column(start.start()) == column || (!first.starts_line && text[..start.start()].ends_with('\t'))
    };
    let starts = loose.iter().map(|noted| noted.span).take_while(|&start| !follows_blank_line(text, start));
    let starts: Vec<Span> = starts.filter(is_aligned).collect();

    let all = || starts.iter().copied().chain([first.span]);
    let is_epsilon = |start: Span| {
        let line = context.rest_of_line(start).of(text);
        is_epsilon_letter(line) || is_epsilon_word(line)
    };
    let is_recursive = || {
        let head = placed.locate(rule.head).of(text);
        let is_only_definition = context.rule(head).is_some_and(|id| context.grammar.definitions(id).nth(1).is_none());
        is_only_definition && rule.alternatives[0].terms.iter().any(|term| placed.locate(term.span).of(text) == head)
    };
    // A row of options has a bracket at the start of each line.
    let is_name = matches!(first.kind, TokenKind::Word | TokenKind::Angle);
    let start_alike = || is_name && starts.len() > 1 && all().all(|start| start.of(text) == first.span.of(text));
    let is_bnf = !context.grammar.tree().notation().ebnf;
    let is_list = (has_no_choice && (is_bnf || first.starts_line))
        || (is_bnf && starts.len() >= LONG_LIST)
        || all().any(is_epsilon)
        || (first.starts_line && start_alike())
        || is_recursive();
    is_list.then_some(starts)
}

/// The arrow again, at the start of a line and of an alternative that has nothing in it yet.
fn leading_arrows(context: &LintContext) -> Option<Problem> {
    let is_own_arrow = |noted: &Noted| {
        let own = noted.placed.rule().map(|rule| noted.placed.locate(rule.arrow()).of(context.text));
        own == strong_arrow(noted.span.of(context.text)).filter(|arrow| arrow.len() == noted.span.len())
    };
    let arrows: Vec<Span> = context.noted(NoteKind::BodyBelow).filter(is_own_arrow).map(|noted| noted.span).collect();
    let arrow = code(arrows.first()?.of(context.text));
    let each = |text: &'static str| arrows.iter().map(move |&span| Edit::replace(span, text));
    Some(
        doubt(arrows[0], format!("{arrow} has no head and no alternative before it, so it is read as a terminal"))
            .with_likeliest(format!("Remove each such {arrow}"), each(""))
            .with_fix("Write ε and a bar for each", each("ε |"))
            .with_fix("Keep them as terminals", quote_all(context.grammar, arrows.iter().copied())),
    )
}

fn repeated_arrows(context: &LintContext) -> Option<Problem> {
    let arrows = context.spans(NoteKind::RepeatedArrow);
    let arrow = code(arrows.first()?.of(context.text));
    let problem = doubt(arrows[0], format!("{arrow} has no head before it, so it is read as a terminal"));
    Some(
        problem
            .with_likeliest(
                format!("Write `|` for each such {arrow}"),
                arrows.iter().map(|&span| Edit::replace(span, "|")),
            )
            .with_fix("Keep them as terminals", quote_all(context.grammar, arrows)),
    )
}

fn arrow_as_bar(context: &LintContext) -> Option<Problem> {
    let span = context.noted(NoteKind::ArrowAsBar).next()?.span;
    let message = format!("{} with no head before it is read as another alternative", code(span.of(context.text)));
    Some(
        Problem::new(Code::Notation, span, message)
            .with_fix("Write `|` instead", [Edit::replace(span, "|")])
            .with_fix("Read it as a terminal", [quote(context.grammar, span)]),
    )
}

/// The fixes settle all such rules at once.
pub(super) fn rules_in_line(context: &LintContext) -> Option<Problem> {
    let (text, openings) = (context.text, context.spans(NoteKind::RuleInLine));
    let break_line = |opening: &Span| {
        let before = text[..opening.start()].trim_end();
        let is_separator = before.ends_with(',') || context.grammar.tree().notation().terminator.is_none();
        let kept = before.strip_suffix([',', ';', '.']).filter(|_| is_separator).unwrap_or(before);
        Edit::replace(Span::new(kept.len(), opening.start()), newline_of(text))
    };
    let arrows = openings.iter().filter_map(|&opening| Some(context.tokens(opening).last()?.span));
    let message = "a rule must start its line, so this name and arrow are read as symbols of the rule before";
    Some(
        doubt(*openings.first()?, message)
            .with_likeliest("Start each such rule on a new line", openings.iter().map(break_line))
            .with_fix("Keep the arrows as terminals", quote_all(context.grammar, arrows)),
    )
}
