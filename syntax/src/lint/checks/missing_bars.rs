//! Finds alternatives that stand one to a line with no bars, as in the C standard. They are read as one.

use super::doubt;
use crate::lint::context::{LintContext, LocatedNote};
use crate::lint::fixes::quote_all;
use crate::parse::spelling::{is_epsilon_letter, is_epsilon_word, is_space};
use crate::parse::{NoteKind, Placed, TokenKind};
use crate::problem::Problem;
use crate::text::{Edit, Span, is_line_end, line_ends};

/// This many aligned lines are a list of alternatives, even if other rules have bars.
const LONG_LIST: usize = 5;

/// With this many multi-line rules for each rule with a bar, the bars are terminals of the language.
const RULES_PER_BAR: usize = 10;

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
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
    let loose: Vec<LocatedNote> = context.noted(NoteKind::LooseLine).collect();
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
fn listed(context: &LintContext, loose: &[LocatedNote], has_no_choice: bool) -> Option<Vec<Span>> {
    let (text, placed) = (context.text, loose[0].placed);
    let rule = placed.rule()?;
    let first = context.tokens(placed.locate(rule.alternatives[0].span)).next()?;
    let column = context.column(first.span.start());
    // The width of a tab is unknown, so any line that is indented with one counts as aligned.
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
