//! Bars that may separate nothing, and other marks that may be meant as bars.

use super::doubt;
use crate::grammar::Symbol;
use crate::lint::context::{LintContext, MOST_OF_A_KIND, Noted};
use crate::lint::fixes::{quote, quote_all, remove};
use crate::lint::vocabulary::words;
use crate::parse::{NoteKind, TokenKind};
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

pub(super) fn problems(context: &LintContext) -> Vec<Problem> {
    let mut found: Vec<Problem> =
        [leading(context), doubled(context), other_bar(context)].into_iter().flatten().collect();
    let bars =
        context.spans(NoteKind::BareBar).into_iter().chain(bar_as_operator(context)).chain(bars_as_prefixes(context));
    found.extend(bars.take(MOST_OF_A_KIND).map(|bar| {
        let message = "this `|` is read as a bar between alternatives, but they make more sense if it is a terminal";
        doubt(bar, message).with_likeliest("Read it as a terminal", [quote(context.grammar, bar)])
    }));
    found
}

/// A bar before the first alternative adds ε. Yacc's users mean that, and others only line up the alternatives.
fn leading(context: &LintContext) -> Option<Problem> {
    let choices = |noted: &Noted| noted.placed.rule().map_or(0, |rule| rule.alternatives.len() - 1);
    let mut leading: Vec<Noted> = context
        .noted(NoteKind::LeadingBar)
        .filter(|noted| !needs_epsilon(context, noted) && !repeats_epsilon(context, noted))
        .collect();
    if leading.is_empty() {
        return None;
    }
    let rules = || context.written_rules().map(|(_, rule)| rule);
    let spells_epsilon = context.all_tokens().any(|token| token.kind == TokenKind::Epsilon);
    let with_bars = rules().filter(|rule| rule.alternatives.len() > 1).count();
    let is_habit = leading.len() > 1
        && 2 * leading.len() > with_bars
        && (leading.len() == rules().count() || leading.iter().any(|noted| choices(noted) > 1));
    if !is_habit && !spells_epsilon && !context.grammar.tree().notation().ebnf {
        let starts_line = |noted: &Noted| context.tokens(noted.span).any(|bar| bar.starts_line);
        leading.retain(|noted| choices(noted) > 2 && starts_line(noted));
    }
    let message = "a bar before the first alternative is read as an empty one, so this rule derives ε";
    let arrows = leading.iter().filter_map(|noted| Some(noted.placed.locate(noted.placed.rule()?.arrow())));
    Some(
        doubt(leading.first()?.span, message)
            .with_likeliest("Remove the leading bars", leading.iter().map(|noted| Edit::replace(noted.span, " ")))
            .with_fix("Write ε before them", arrows.map(|arrow| Edit::insert(arrow.end(), " ε"))),
    )
}

/// Its name says that it is optional, or every other alternative mentions the rule itself.
fn needs_epsilon(context: &LintContext, noted: &Noted) -> bool {
    let (Some(rule), cfg) = (context.rule_of(noted.placed), context.grammar.cfg()) else { return false };
    let is_optional = |word: &String| word.starts_with("opt") && !word.starts_with("options") || word == "maybe";
    let mut bodies = cfg.alternatives(rule).map(|production| cfg.body(production));
    bodies.all(|body| body.is_empty() || body.contains(&Symbol::Rule(rule)))
        || words(&context.grammar.rule_name(rule)).iter().any(is_optional)
}

fn doubled(context: &LintContext) -> Option<Problem> {
    let bars = context.spans(NoteKind::DoubledBar);
    let message = "a bar ends this line and another starts the next, so an empty alternative is read between them";
    Some(
        doubt(*bars.first()?, message)
            .with_likeliest("Remove such bars", bars.iter().map(|&bar| remove(context.text, bar)))
            .with_fix("Write ε after them", bars.iter().map(|bar| Edit::insert(bar.end(), " ε"))),
    )
}

/// `E -> E | T`, in a file that gives every other alternative a line of its own.
fn bar_as_operator(context: &LintContext) -> Option<Span> {
    let mut with_bars = context.written_rules().filter(|(_, rule)| rule.alternatives.len() > 1);
    let (placed, rule) = with_bars.next().filter(|_| context.has_repeated_heads())?;
    let text = |span: Span| placed.locate(span).of(context.text);
    let is_cycle = rule.alternatives.iter().any(|alternative| text(alternative.span) == text(rule.head));
    let is_repeated = context.grammar.definitions(context.rule_of(placed)?).nth(1).is_some();
    (is_cycle && is_repeated && rule.alternatives.len() == 2 && with_bars.next().is_none())
        .then(|| placed.locate(rule.alternatives[1].lead))
}

/// `R -> | T R` and `R -> ε`: were the bar no terminal, the rule would say ε twice.
fn bars_as_prefixes<'a>(context: &'a LintContext) -> impl Iterator<Item = Span> + 'a {
    context.noted(NoteKind::LeadingBar).filter(|noted| repeats_epsilon(context, noted)).map(|noted| noted.span)
}

fn repeats_epsilon(context: &LintContext, noted: &Noted) -> bool {
    /// A rule that goes on with an operator has few alternatives, and each leading bar costs a look at them.
    const MOST_ALTERNATIVES: usize = 64;
    let (Some(rule), cfg) = (context.rule_of(noted.placed), context.grammar.cfg()) else { return false };
    let empty = cfg.alternatives(rule).take(MOST_ALTERNATIVES).filter(|&production| cfg.body(production).is_empty());
    noted.placed.rule().is_some_and(|written| written.alternatives.len() == 2) && empty.count() > 1
}

/// A slash or the like, in a file without bars. Where heads repeat, it is more likely an operator among others.
fn other_bar(context: &LintContext) -> Option<Problem> {
    if context.has_bars() {
        return None;
    }
    let is_arithmetic =
        context.has_repeated_heads() && ["*", "+", "&&", "<"].iter().any(|it| context.terminal(it).is_some());
    let is_bar = |spelling: &str| matches!(spelling, "/" | "||" | "¦" | "‖");
    let has_mark = context.noted(NoteKind::Unquoted).next().is_some()
        || context.bare_terminals().any(|(_, terminal)| is_bar(&terminal.text));
    if is_arithmetic || !has_mark {
        return None;
    }
    let is_bare = |kind| matches!(kind, TokenKind::Punct | TokenKind::Operator);
    let tokens = context.all_tokens().filter(|token| is_bare(token.kind));
    let mut marks: Vec<Span> = tokens.map(|token| token.span).filter(|span| is_bar(span.of(context.text))).collect();
    let mark = marks.first()?.of(context.text);
    marks.retain(|span| span.of(context.text) == mark);
    Some(
        doubt(marks[0], format!("the file has no `|`, and {} is not read as a bar between alternatives", code(mark)))
            .with_likeliest(format!("Write `|` for {}", code(mark)), marks.iter().map(|&span| Edit::replace(span, "|")))
            .with_fix("Keep it as a terminal", quote_all(context.grammar, marks)),
    )
}
