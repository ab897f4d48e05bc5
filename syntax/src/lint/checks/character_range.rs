//! Finds abbreviated choices, which are read literally: `a | b | ... | z`, `0-9`, `+ - * /` and `x , ... , x`.

use super::{doubt, excerpt};
use crate::grammar::{quoted, spelled_name};
use crate::lint::context::{LintContext, LocatedNote, MAX_PER_LINT};
use crate::lint::fixes::quote_all;
use crate::parse::spelling::usual_range;
use crate::parse::{NoteKind, Token, TokenKind};
use crate::problem::Problem;
use crate::text::{Edit, Span, code};

/// The longest range that is spelled out: enough for an alphabet.
const LONGEST_RANGE: u32 = 40;

pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    let word = |&noted: &LocatedNote| match noted.kind {
        NoteKind::Ellipsis => omission(context, noted),
        NoteKind::Range => {
            let (low, high) = usual_range(noted.span.of(context.text))?;
            choice(context, noted.span, (low..=high).map(String::from).collect())
        }
        NoteKind::Enumeration => {
            let words = context.tokens(noted.span).map(|token| token.span.of(context.text));
            choice(
                context,
                noted.span,
                words.filter(|word| !matches!(*word, "," | "{" | "}")).map(String::from).collect(),
            )
        }
        _ => None,
    };
    context.notes.iter().filter_map(word).take(MAX_PER_LINT).collect()
}

/// `span` is a whole alternative. A member that heads a rule shows that it is no list of characters.
fn choice(context: &LintContext, span: Span, members: Vec<String>) -> Option<Problem> {
    let symbols = || context.tokens(span).map(|token| token.span);
    if symbols().any(|symbol| context.rule(symbol.of(context.text)).is_some()) {
        return None;
    }
    let spell = |member: &String| if context.rule(member).is_some() { quoted(member, '\'') } else { member.clone() };
    let alternatives: Vec<String> = members.iter().map(spell).collect();
    Some(
        doubt(
            span,
            format!("{} is read literally, and not as a choice among several terminals", excerpt(context, span)),
        )
        .with_likeliest("Spell out the alternatives", [Edit::replace(span, alternatives.join(" | "))])
        .with_fix("Keep it as written", quote_all(context.grammar, symbols())),
    )
}

fn omission(context: &LintContext, noted: LocatedNote) -> Option<Problem> {
    let (text, dots, tokens) = (context.text, noted.span, &noted.placed.item.tokens);
    let locate = |token: &Token| Token { span: noted.placed.locate(token.span), ..*token };
    let first = tokens.partition_point(|token| locate(token).span.start() < dots.start());
    let last = tokens.partition_point(|token| locate(token).span.start() < dots.end());
    let before = Side::new(text, tokens[..first].iter().rev().map(locate));
    let after = Side::new(text, tokens[last..].iter().map(locate));

    let message = format!("{} is read as a terminal, and not as the symbols that it abbreviates", code(dots.of(text)));
    let mut problem = doubt(dots, message);
    if let Some(members) = members(text, before, after) {
        let (open, close) = (if before.has_bar { "" } else { " | " }, if after.has_bar { "" } else { " | " });
        problem =
            problem.with_likeliest("Spell out the range", [Edit::replace(dots, format!("{open}{members}{close}"))]);
    } else {
        let is_between_commas = [before, after].iter().all(|side| side.symbol.is_some_and(|it| it.of(text) == ","));
        let is_among_characters =
            before.has_bar && before.character.is_some() && (after.has_bar || after.symbol.is_none());
        if dots.of(text) == ".." || !(is_between_commas || is_among_characters) {
            return None;
        }
    }
    Some(problem.with_fix("Keep it as a terminal", quote_all(context.grammar, context.tokens(dots).map(|it| it.span))))
}

/// What stands on one side of the dots.
#[derive(Clone, Copy)]
struct Side {
    has_bar: bool,
    symbol: Option<Span>,
    /// The symbol, if it is one letter or digit and nothing else is on that side of its alternative.
    character: Option<char>,
}

impl Side {
    /// `outwards` starts next to the dots.
    fn new(text: &str, outwards: impl Iterator<Item = Token>) -> Side {
        let mut tokens = outwards.filter(|token| token.kind != TokenKind::Comment).peekable();
        let has_bar = tokens.next_if(|token| token.kind == TokenKind::Bar).is_some();
        let symbol = tokens.next().filter(|token| token.kind.is_symbol()).map(|token| token.span);
        let is_alone = tokens.next().is_none_or(|token| !token.kind.is_symbol());
        let character = symbol.and_then(|span| spelled_name(span.of(text)).parse::<char>().ok());
        Side { has_bar, symbol, character: character.filter(|c| is_alone && c.is_alphanumeric()) }
    }
}

/// The characters between the two sides, with bars between them, and in the quotes of the first.
fn members(text: &str, before: Side, after: Side) -> Option<String> {
    let (low, high) = (before.character?, after.character?);
    let is_alike = low.is_numeric() == high.is_numeric() && low.is_uppercase() == high.is_uppercase();
    let is_range = is_alike && (2..LONGEST_RANGE).contains(&(high as u32).checked_sub(low as u32)?);
    let is_usual = before.has_bar || after.has_bar || "aA01аА".contains(low) || "zZ9".contains(high);
    let spell = |member: char| before.symbol.map_or(String::new(), |it| it.of(text).replace(low, &member.to_string()));
    (is_range && is_usual).then(|| (low..high).skip(1).map(spell).collect::<Vec<_>>().join(" | "))
}
