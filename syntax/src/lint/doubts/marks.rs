//! Marks that are read as terminals, but may be no part of the language: numbers, separators, and what ends every rule.

use super::doubt;
use crate::grammar::Symbol;
use crate::lint::context::LintContext;
use crate::lint::fixes::{declare, quote, quote_all, quote_ends, remove};
use crate::parse::spelling::{is_space, unquote};
use crate::parse::{NoteKind, Placed, Token, TokenKind};
use crate::problem::{Code, Problem};
use crate::text::{Edit, Span, code};

/// Fewer alternatives can all be lists and pairs.
const FEWEST_SEPARATED: usize = 3;

/// East Asian keyboards give these for the brackets of EBNF as well as for those of the language.
pub(super) fn wide_brackets(context: &LintContext) -> Option<Problem> {
    const WIDE: [char; 6] = ['（', '）', '［', '］', '｛', '｝'];
    const NARROW: [&str; 6] = ["(", ")", "[", "]", "{", "}"];
    let has_wide = |text: &str| !text.is_ascii() && text.contains(WIDE);
    let tokens = context.bare_terminals().filter(|(_, terminal)| has_wide(&terminal.text));
    let mut spans: Vec<Span> = tokens.flat_map(|(token, _)| context.uses(token)).collect();
    spans.sort_unstable();
    let narrow = |&span: &Span| {
        let pairs = WIDE.into_iter().zip(NARROW);
        Edit::replace(
            span,
            pairs.fold(span.of(context.text).to_owned(), |text, (wide, narrow)| text.replace(wide, narrow)),
        )
    };
    let message = format!(
        "{} is read as a terminal of its own, and not as an ASCII bracket",
        code(spans.first()?.of(context.text))
    );
    Some(
        doubt(spans[0], message)
            .with_likeliest("Write ASCII brackets", spans.iter().map(narrow))
            .with_fix("Keep them as terminals", quote_all(context.grammar, spans)),
    )
}

/// `S -> A,b,C`: commas stand between all the symbols of all the alternatives, and nowhere else.
pub(super) fn separating_commas(context: &LintContext) -> Option<Problem> {
    let (grammar, comma) = (context.grammar, context.token(",")?);
    let is_separated = |body: &[Symbol]| {
        let is_comma = |at: usize| body[at] == Symbol::Token(comma);
        body.is_empty() || (body.len() % 2 == 1 && (0..body.len()).all(|at| is_comma(at) == (at % 2 == 1)))
    };
    let bodies = || grammar.cfg().bodies().map(|(_, body)| body);
    if grammar.terminal(comma).certain
        || !bodies().all(is_separated)
        || bodies().filter(|body| body.len() > 1).count() < FEWEST_SEPARATED
    {
        return None;
    }
    let commas = context.uses(comma);
    Some(
        doubt(commas[0], "`,` stands between all the symbols, but is read as a terminal")
            .with_likeliest("Write blanks for the commas", commas.iter().map(|&span| Edit::replace(span, " ")))
            .with_fix("Keep it as a terminal", [declare(grammar, "%token", commas[0])]),
    )
}

pub(super) fn endings(context: &LintContext) -> Vec<Problem> {
    [common_ending(context), second_terminator(context)].into_iter().flatten().collect()
}

fn last_tokens(placed: Placed) -> impl Iterator<Item = Token> {
    let tokens = placed.item.tokens.iter().rev().filter(|token| token.kind != TokenKind::Comment);
    tokens.map(move |token| Token { span: placed.locate(token.span), ..*token })
}

/// A mark other than `;` and `.` that ends every rule. Commas between the rules of a set leave out the last.
fn common_ending(context: &LintContext) -> Option<Problem> {
    let (grammar, text) = (context.grammar, context.text);
    let mut endings = context.written_rules().filter_map(|(placed, _)| last_tokens(placed).next());
    let first = endings.next().filter(|first| first.kind == TokenKind::Punct)?;
    let mark = first.span.of(text);
    let mut marks = vec![first.span];
    marks.extend(endings.map(|ending| ending.span).take_while(|ending| ending.of(text) == mark));
    let lacking = grammar.lowered.heads.definitions.len() - marks.len();
    let is_ending = match mark {
        "," | "，" => lacking == 0 || (lacking == 1 && marks.len() > 1),
        _ => lacking == 0 && matches!(mark, "$" | "#" | "!" | "@" | "\\" | "\\\\" | "；" | "。"),
    };
    if !is_ending || grammar.named_rules().len() < 2 {
        return None;
    }
    let message = format!("{} ends every rule, but is read as a terminal", code(mark));
    Some(
        doubt(first.span, message)
            .with_likeliest("Remove it from the ends of the rules", marks.iter().map(|&span| remove(text, span)))
            .with_fix("Keep it as a terminal", quote_all(grammar, marks)),
    )
}

/// A terminator alone below the last rule, which has one already. In the other rules it ends a line.
fn second_terminator(context: &LintContext) -> Option<Problem> {
    context.grammar.tree().notation().terminator?;
    let mut rules = context.written_rules().rev().map(|(placed, _)| placed);
    let (last, other) = (rules.next()?, rules.next()?);
    let mut tokens = last_tokens(last);
    let (second, first) = (tokens.next()?, tokens.next()?);
    let mark = second.span.of(context.text);
    let is_doubled = second.kind == TokenKind::Terminator && second.starts_line && first.span.of(context.text) == mark;
    if !is_doubled || last_tokens(other).next()?.starts_line {
        return None;
    }
    Some(
        doubt(first.span, format!("this {} is read as a terminal, because the one below ends the rule", code(mark)))
            .with_likeliest("Remove the one below", [remove(context.text, second.span)])
            .with_fix("Keep it as a terminal", [quote(context.grammar, first.span)]),
    )
}

/// `" chars "` or `'<letter>'`
pub(super) fn padded_quote(context: &LintContext, span: Span) -> Option<Problem> {
    let (grammar, text) = (context.grammar, span.of(context.text));
    let inner = unquote(text);
    let holds_rule = inner.split_whitespace().any(|word| context.rule(word.trim_end_matches(['*', '+'])).is_some());
    let holds_grammar = holds_rule || (inner.contains(" | ") && !grammar.tree().notation().ebnf);
    let is_padded = inner.starts_with(is_space);
    let is_quiet = match grammar.tree().notation().ebnf && is_padded {
        true => context.rule(inner.trim()).is_none() && !(holds_rule && inner.contains('<')),
        false => !is_padded && !holds_rule,
    };
    if is_quiet || grammar.mentions(grammar.symbol_at(span.start() + 1)?.1).next().is_some() {
        return None;
    }
    let mut marks = quote_ends(grammar, &[span]);
    marks[0].text.push(' ');
    let message = format!("{} is read as one terminal, with all that is between the quote marks", code(text));
    let problem = Problem::new(if holds_grammar { Code::Doubtful } else { Code::Notation }, span, message);
    Some(
        problem
            .assumed_if(holds_grammar)
            .with_fix("Read the quote marks as terminals", marks)
            .with_fix("Keep it as one terminal", [declare(grammar, "%token", span)]),
    )
}

/// The fixes settle all the numbers of the file at once.
pub(super) fn trailing_numbers(context: &LintContext) -> Option<Problem> {
    let (text, numbers) = (context.text, context.spans(NoteKind::TrailingNumber));
    let span = *numbers.first()?;
    let close_up = |number: &Span| {
        let gap = if number.of(text).starts_with('(') { " " } else { "" };
        Edit::replace(Span::new(text[..number.start()].trim_end_matches(is_space).len(), number.start()), gap)
    };
    let message = format!("{} is read as part of the alternative, and not as its number", code(span.of(text)));
    Some(
        doubt(span, message)
            .with_likeliest(
                "Make such numbers comments",
                numbers.iter().map(|number| Edit::insert(number.start(), "// ")),
            )
            .with_fix("Keep them in their alternatives", numbers.iter().map(close_up)),
    )
}
