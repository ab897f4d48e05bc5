//! Splits the text into items. Each starts with a rule's head, a directive or a claim, and runs up to the next one.

use super::claim::{lex_claims, starts_claim};
use super::lexer::{Dialect, Lexer, angle_name, body_keyword, word};
use super::lexer_marks::mark_length;
use super::rule_start::{rule_label, rule_number};
use super::spelling::*;
use super::token::{Token, TokenKind};
use crate::text::{is_line_end, line_end, line_ends};

/// The part of the file that an item is in. It is the only state that is carried from one item to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Section {
    /// Before the first rule, where headers and titles may stand.
    #[default]
    Preamble,
    Rules,
    /// Below `@terminals`.
    Tokens,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opening {
    Rule,
    Directive,
    Claims,
    /// The text before the first rule or directive.
    Nothing,
}

pub(crate) struct Scanned<'a> {
    /// The item's own text. Spans count from its start.
    pub text: &'a str,
    pub opening: Opening,
    pub tokens: Vec<Token>,
    /// How many tokens the opening has: a rule's up to its arrow, or a directive's whole line.
    pub opened: usize,
    pub next_section: Section,
}

/// Scans the item at the start of `text`.
pub(crate) fn scan<'a>(text: &'a str, section: Section, dialect: Dialect<'a>) -> Scanned<'a> {
    let mut lexer = Lexer::new(text, dialect);
    let mut tokens = Vec::with_capacity(32);
    let opening = open(&mut lexer, section, &mut tokens);
    let opened = tokens.len();
    let next_section = match (opening, section) {
        (Opening::Rule, Section::Preamble) => Section::Rules,
        (Opening::Directive, _) if tokens[0].span.of(text) == "@terminals" => Section::Tokens,
        _ => section,
    };
    loop {
        lexer.skip_space();
        if lexer.rest().is_empty() {
            break;
        }
        if opening == Opening::Rule
            && let Some(name) = lexer.alternative_name()
        {
            tokens.push(name);
            continue;
        }
        if let Some(comment) = lexer.comment() {
            tokens.push(comment);
            continue;
        }
        if lexer.starts_line {
            let kept = tokens.len();
            let next = open(&mut lexer.clone(), next_section, &mut tokens);
            let is_continuation = match (opening, next) {
                (Opening::Rule, Opening::Rule) => {
                    continues_rule(&lexer, [opened, tokens.len()].map(|end| tokens[end - 1].span.of(text)))
                }
                (Opening::Rule, Opening::Claims) => claim_continues_rule(&lexer, &tokens[..kept]),
                _ => false,
            };
            tokens.truncate(kept);
            if next != Opening::Nothing && !is_continuation {
                break;
            }
            if let Some(length) = numbered_bar(lexer.rest(), &tokens) {
                tokens.push(lexer.take(TokenKind::Bar, length));
                continue;
            }
        }
        tokens.push(lexer.token());
    }
    Scanned { text: &text[..lexer.at], opening, tokens, opened, next_section }
}

/// While the file's arrow is unknown, an indented line such as `name :: type` or `left=sum` counts for the rule above it.
fn continues_rule(lexer: &Lexer, [arrow_above, arrow]: [&str; 2]) -> bool {
    matches!(lexer.dialect, Dialect::Survey { .. })
        && arrow != arrow_above
        && (WEAK_ARROWS[USUAL_WEAK_ARROWS..].contains(&arrow) || lexer.label().is_some())
        && !lexer.text[..lexer.at].ends_with(is_line_end)
}

/// `first(x) = {y}` is also a row of terminals. It stays in the rule above wherever that could well go on: on an
/// indented line, after an arrow or a bar, or before the terminator. A blank line ends the first two.
fn claim_continues_rule(lexer: &Lexer, rule: &[Token]) -> bool {
    let Some(last) = rule.iter().rfind(|token| token.kind != TokenKind::Comment) else { return false };
    if let Dialect::Known(notation) = lexer.dialect
        && let Some(mark) = notation.terminator
    {
        return !last.span.of(lexer.text).chars().eq([mark]);
    }
    let before = &lexer.text[..lexer.at];
    let is_apart = line_ends(&before[before.trim_end_matches(is_space).len()..]) > 1;
    let is_indented = !before.ends_with(is_line_end);
    let line = lexer.rest()[..line_end(lexer.rest(), 0)].trim_end_matches(is_space);
    match last.kind {
        TokenKind::Arrow | TokenKind::Bar => is_indented || !is_apart,
        // The notation may not be known yet, and this may be the terminator.
        _ if matches!(lexer.dialect, Dialect::Survey { .. }) && matches!(last.span.of(lexer.text), ";" | ".") => false,
        _ => !is_apart && (is_indented || line.ends_with([';', '.'])),
    }
}

/// Takes the opening that starts here, if one does.
fn open(lexer: &mut Lexer, section: Section, tokens: &mut Vec<Token>) -> Opening {
    if let Some(length) = directive_name(lexer.rest()) {
        tokens.push(lexer.take(TokenKind::Keyword, length));
        arguments(lexer, tokens);
        return Opening::Directive;
    }
    if section == Section::Preamble
        && let Some((name, gap)) = header(lexer.rest())
    {
        tokens.push(lexer.take(TokenKind::Keyword, name));
        lexer.at += gap;
        tokens.push(lexer.take(TokenKind::Keyword, 1));
        arguments(lexer, tokens);
        return Opening::Directive;
    }
    let prefixes = [(rule_number(lexer.rest()), false), (rule_label(lexer.rest()), true), (Some(0), false)];
    for (length, is_label) in prefixes {
        let (mut attempt, kept) = (lexer.clone(), tokens.len());
        let arrow = length.and_then(|length| rule_opening(&mut attempt, length, tokens));
        // `E1: name = value` is a rule for `E1`.
        if arrow.is_some_and(|arrow| !is_label || strong_arrow(arrow).is_some()) {
            *lexer = attempt;
            return Opening::Rule;
        }
        tokens.truncate(kept);
    }
    for length in prefixes.into_iter().filter_map(|(length, _)| length) {
        let start = length + blanks(&lexer.rest()[length..]);
        if starts_claim(&lexer.rest()[start..]) {
            if length > 0 {
                tokens.push(lexer.take(TokenKind::Number, length));
                lexer.at += start - length;
            }
            lex_claims(lexer, tokens);
            return Opening::Claims;
        }
    }
    Opening::Nothing
}

/// Returns the arrow.
fn rule_opening(lexer: &mut Lexer, number: usize, tokens: &mut Vec<Token>) -> Option<&'static str> {
    if number > 0 {
        tokens.push(lexer.take(TokenKind::Number, number));
        lexer.at += blanks(lexer.rest());
    }
    tokens.push(match (angle_name(lexer.rest()), word(lexer.rest(), false)) {
        (Some(length), _) => lexer.take(TokenKind::Angle, length),
        (None, 0) => return None,
        (None, length) => lexer.take(TokenKind::Word, length),
    });
    lexer.skip_space();
    while let Some(comment) = lexer.comment() {
        tokens.push(comment);
        lexer.skip_space();
    }
    let arrow = strong_arrow(lexer.rest()).or_else(|| {
        weak_arrow(lexer.rest()).filter(|&arrow| match lexer.dialect {
            Dialect::Survey { .. } => true,
            Dialect::Known(notation) => notation.weak_arrow == Some(arrow),
        })
    })?;
    tokens.push(lexer.take(TokenKind::Arrow, arrow.len()));
    Some(arrow)
}

/// Textbooks that number a rule also number its further alternatives, as in `2  | ε`. The number is part of the bar.
fn numbered_bar(text: &str, before: &[Token]) -> Option<usize> {
    let awaits_symbol = |token: &Token| matches!(token.kind, TokenKind::Bar | TokenKind::Arrow);
    if before.first()?.kind != TokenKind::Number {
        return None;
    }
    let number = rule_number(text)?;
    let at = number + blanks(&text[number..]);
    let bar = text[at..].chars().next().filter(|&c| is_bar(c) && !text[at..].starts_with("||"))?;
    let last = before.iter().rfind(|token| token.kind != TokenKind::Comment)?;
    (!awaits_symbol(last)).then_some(at + bar.len_utf8())
}

fn directive_name(text: &str) -> Option<usize> {
    if ["%%", "%{"].iter().any(|mark| text.starts_with(mark)) {
        return Some(2);
    }
    let length = 1 + word(text.strip_prefix(['%', '@'])?, false);
    let known = if text.starts_with('%') { body_keyword(text).is_none() } else { &text[..length] == "@terminals" };
    (length > 1 && known).then_some(length)
}

/// The lengths of a header's name and of the gap before its `=`. `START = a b` is a rule.
fn header(text: &str) -> Option<(usize, usize)> {
    let name = length_while(text, |c| c.is_ascii_uppercase() || c == '_' || c == '-');
    let gap = blanks(&text[name..]);
    let value = text[name + gap..].strip_prefix('=').filter(|value| !value.starts_with(['>', '=']))?;
    let is_header = match &text[..name] {
        "TERMINALS" | "NON_TERMINALS" | "NONTERMINALS" | "NON-TERMINALS" => true,
        "START" => {
            let value = value[..line_end(value, 0)].trim_matches(is_space);
            let after = value[angle_name(value).unwrap_or_else(|| word(value, false))..].trim_matches(is_space);
            after.is_empty() || ["//", "/*", "#"].iter().any(|opener| after.starts_with(opener))
        }
        _ => false,
    };
    is_header.then_some((name, gap))
}

/// The rest of a directive's line. It reads the same in every notation.
fn arguments(lexer: &mut Lexer, tokens: &mut Vec<Token>) {
    let name = tokens.last().map_or("", |token| token.span.of(lexer.text));
    let plain = super::Notation::default();
    let mut line = Lexer { dialect: Dialect::Known(&plain), ..lexer.clone() };
    let (mut patterns, first) = (name == "%token", tokens.len() - 1);
    loop {
        line.at += blanks(line.rest());
        if line.starts_line || line.rest().chars().next().is_none_or(is_line_end) {
            break;
        }
        let after_name = tokens.last().is_some_and(|token| token.kind.is_symbol() && token.kind != TokenKind::Punct);
        let opens_pattern = opens_pattern(line.rest());
        let awaits_closer = tokens.last().is_some_and(|token| matches!(token.span.of(line.text), "%until" | "%nested"));
        let mark = mark_length(line.rest(), &tokens[first..]).filter(|_| matches!(name, "%token" | "%skip"));
        tokens.push(if matches!(name, "%accept" | "%reject") {
            line.rest_of_line(TokenKind::Sample)
        } else if let Some(comment) = line.comment() {
            comment
        } else if let Some(length) = mark {
            line.take(TokenKind::Keyword, length)
        } else if (name == "%skip" || awaits_closer) && line.rest().starts_with('/') {
            match pattern(line.rest()) {
                Some(length) => line.take(TokenKind::Pattern, length),
                None => line.rest_of_line(TokenKind::Unclosed),
            }
        } else if patterns && after_name && opens_pattern {
            match pattern(line.rest()) {
                Some(length) => line.take(TokenKind::Pattern, length),
                None if line.rest()[1..].starts_with(|c| is_word_char(c) || "[(\\\".".contains(c)) => {
                    line.rest_of_line(TokenKind::Unclosed)
                }
                None => {
                    patterns = false;
                    line.token()
                }
            }
        } else {
            line.token()
        });
    }
    (lexer.at, lexer.starts_line) = (line.at, line.starts_line);
}

/// In `%token id / *` the slash is a terminal. Before a space, it opens a pattern only if another one closes that.
fn opens_pattern(text: &str) -> bool {
    let is_closed = || pattern(text).is_some_and(|end| text[end..].chars().next().is_none_or(is_space));
    text.strip_prefix('/').is_some_and(|rest| rest.starts_with(|c| !is_space(c)) || is_closed())
}

/// `/…/`, closed by the first slash that is neither escaped nor in a class.
fn pattern(text: &str) -> Option<usize> {
    let (mut escaped, mut in_class) = (false, false);
    for (at, c) in text.char_indices().skip(1).take_while(|&(_, c)| !is_line_end(c)) {
        match c {
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            '[' | ']' => in_class = c == '[',
            '/' if !in_class => return Some(at + 1),
            _ => {}
        }
    }
    None
}
