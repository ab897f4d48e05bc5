//! Brackets and `? * +` in a file that does not quote its terminals, so that each of them could be either.

use super::brackets::{Body, Habits, Style};
use super::{doubt, pin, shown};
use crate::lint::context::LintContext;
use crate::lint::fixes::{quote_all, quote_ends};
use crate::parse::{NoteKind, is_word_char};
use crate::problem::Problem;
use crate::text::{Edit, Span, code, is_line_end};

/// Whoever writes more rules than this uses a tool, and that tool's notation.
const MOST_RULES: usize = 1_000;

pub(super) fn problems(context: &LintContext) -> Option<Problem> {
    let tree = context.grammar.tree();
    match (tree.reading.pins.ebnf, tree.notation().ebnf) {
        (Some(_), _) => None,
        (None, true) => bare_parentheses(context),
        (None, false) => bare_ebnf(context),
    }
}

/// `{x}+` is one or more of any number, but its writer means one or more. Likewise `{x}?`, `{x}*` and `[x]+`.
pub(super) fn brackets_that_only_group(context: &LintContext) -> Option<Problem> {
    let pairs = context.spans(NoteKind::RepeatedBrackets);
    let first = *pairs.iter().min()?;
    let ends = |pair: &Span| [Span::new(pair.start(), pair.start() + 1), Span::new(pair.end() - 1, pair.end())];
    let as_groups =
        pairs.iter().map(ends).flat_map(|[open, close]| [Edit::replace(open, "("), Edit::replace(close, ")")]);
    let inside_groups = pairs.iter().flat_map(|pair| [Edit::insert(pair.start(), "("), Edit::insert(pair.end(), ")")]);
    let meaning = if first.of(context.text).starts_with('[') { "optional" } else { "a repetition" };
    let message = format!("{} is {meaning} already, so the operator after it applies to that", shown(context, first));
    Some(
        doubt(first, message)
            .with_likeliest("Write parentheses for such brackets", as_groups)
            .with_fix("Keep both operators", inside_groups),
    )
}

/// `factor = ( expr )` in EBNF that never quotes a parenthesis: a group there would only make a cycle.
fn bare_parentheses(context: &LintContext) -> Option<Problem> {
    let leads_back = |group: &Span| {
        let inner = context.tokens(*group).nth(1).and_then(|name| context.rule(name.span.of(context.text)));
        inner.is_some_and(|rule| context.grammar.rule_span(rule) < *group)
    };
    let groups: Vec<Span> = context.spans(NoteKind::LoneGroup).into_iter().filter(leads_back).collect();
    let first = *groups.first().filter(|_| context.terminal("(").is_none())?;
    let message =
        format!("{} is read as an EBNF group, so its parentheses are no terminals", code(first.of(context.text)));
    Some(
        doubt(first, message)
            .with_likeliest("Quote such parentheses", quote_ends(context.grammar, &groups))
            .with_fix("Keep them as groups", pin(context, "ebnf")),
    )
}

fn bare_ebnf(context: &LintContext) -> Option<Problem> {
    let grammar = context.grammar;
    let is_operator = |text: &str| text.starts_with(['(', '[', '{', '?', '*', '+']);
    if grammar.named_rules().len() > MOST_RULES || !context.terminals().any(|(_, terminal)| is_operator(&terminal.text))
    {
        return None;
    }
    let bodies = || grammar.tree().items().filter_map(|placed| Body::new(context, placed));
    let habits = Habits::of(context);
    let signs: Vec<Span> = bodies().flat_map(|body| body.signs(&habits)).collect();
    let first = *signs.first()?;
    // Whoever mostly writes `{x}*` uses braces only to group, so those with nothing after them are terminals.
    let is_operator_alone = |opener: char, closer: char| {
        let pairs = signs.iter().filter(|sign| sign.of(context.text).starts_with(opener));
        let (alone, grouping): (Vec<Span>, Vec<Span>) = pairs.partition(|sign| sign.of(context.text).ends_with(closer));
        let alone = alone.iter().filter(|pair| !context.text[pair.end()..].starts_with(['?', '*', '+'])).count();
        alone >= grouping.len().max(1)
    };
    let style = Style { has_options: is_operator_alone('[', ']'), has_repetitions: is_operator_alone('{', '}') };
    let mut terminals: Vec<Span> = bodies().flat_map(|body| body.terminals(style)).collect();
    // Where all other terminals have names, the star of `item *` is an operator too.
    if terminals.iter().all(|&mark| ends_operand(context.text, mark)) {
        terminals.clear();
    }
    let terminals = quote_all(grammar, terminals);
    let shown = shown(context, first);
    let message =
        format!("read as BNF: bare brackets and `? * +`, as in {shown}, are terminals and not EBNF operators");
    let as_ebnf: Vec<Edit> = pin(context, "ebnf").into_iter().chain(terminals).collect();
    Some(
        doubt(first, message)
            .with_likeliest("Read as EBNF, and quote the punctuation that is left", as_ebnf)
            .with_fix("Read as BNF: they are terminals", pin(context, "bnf")),
    )
}

/// It is a postfix mark that comes after an operand, and last in its alternative.
fn ends_operand(text: &str, mark: Span) -> bool {
    let after = text[mark.end()..].trim_start_matches([' ', '\t']);
    matches!(mark.of(text), "?" | "*" | "+")
        && text[..mark.start()].trim_end().ends_with(|c| is_word_char(c) || c == ')')
        && after.chars().next().is_none_or(|c| is_line_end(c) || c == '|' || c == ')')
}
