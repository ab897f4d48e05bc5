//! The formatter. It changes only white space, and keeps the user's line breaks.

use unicode_width::UnicodeWidthStr;

use super::is_same_grammar;
use crate::grammar::Grammar;
use crate::limits::FILE_BYTES;
use crate::parse::spelling::{is_bar, is_space};
use crate::parse::{NoteKind, Placed, Rule, Token, TokenKind};
use crate::text::{Edit, Span, is_line_end, line_ends, line_start, newline_of};

/// The indentation of an arrow, or a body, that starts a line.
const INDENT: usize = 4;

/// A head that is wider than a line aligns nothing: each line that went by it would be as long.
const WIDEST_HEAD: usize = 100;

/// The edits, or none if the result would be too large.
pub fn format(grammar: &Grammar) -> Vec<Edit> {
    try_format(grammar).unwrap_or_default()
}

/// Aligns the arrows of the rules that no blank line separates, and each bar under its arrow. None if that would make
/// the file larger than can be read.
pub fn try_format(grammar: &Grammar) -> Option<Vec<Edit>> {
    if grammar.is_empty() {
        return Some(Vec::new());
    }
    let text = grammar.text();
    let rules: Vec<(Placed, &Rule)> =
        grammar.tree().items().filter_map(|placed| Some((placed, placed.rule()?))).collect();
    let mut formatter = Formatter { grammar, newline: newline_of(text), edits: Vec::new(), length: text.len() };
    let adjoin = |a: &(Placed, &Rule), b: &(Placed, &Rule)| {
        let between = Span::new(a.0.locate(a.1.span()).end(), b.0.span.start());
        let mut gaps = grammar
            .tree()
            .tokens_in(between)
            .map(|token| token.span)
            .chain([Span::empty(between.end())])
            .scan(between.start(), |end, span| Some(&text[std::mem::replace(end, span.end())..span.start()]));
        a.0.span.end() == b.0.span.start() && gaps.all(|gap| line_ends(gap) < 2)
    };
    for paragraph in rules.chunk_by(adjoin) {
        let paragraph: Vec<_> = paragraph.iter().filter(|(placed, rule)| is_formattable(text, *placed, rule)).collect();
        let width = |placed: Placed, span: Span| placed.locate(span).of(text).width();
        let numbers =
            paragraph.iter().filter_map(|(placed, rule)| Some(width(*placed, rule.number?) + 1)).max().unwrap_or(0);
        let on_one_line = |(placed, rule): &&&(Placed, &Rule)| {
            !placed.locate(rule.head.to(rule.arrow())).of(text).contains(is_line_end)
        };
        let ends = paragraph
            .iter()
            .filter(on_one_line)
            .map(|(placed, rule)| rule.number.map_or(0, |_| numbers) + width(*placed, rule.head));
        let arrow_column = ends.filter(|&end| end <= WIDEST_HEAD).max().unwrap_or(0) + 1;
        for &(placed, rule) in paragraph {
            formatter.rule(placed, rule, numbers, arrow_column)?;
        }
    }
    let end = text.trim_end_matches(is_space).len();
    let ends_well = rules.last().is_some_and(|(placed, rule)| !rule.broken || placed.span.end() < text.len());
    if ends_well && grammar.tree().token_at(end).is_none_or(|token| token.span.end() == end) {
        formatter.replace(Span::new(end, text.len()), formatter.newline.to_owned());
    }
    let edits = formatter.edits;
    let is_safe = edits.is_empty() || is_same_grammar(grammar, &Grammar::parse(Edit::apply(text, &edits)));
    Some(if is_safe { edits } else { Vec::new() })
}

/// A rule is left as it is if it has an error or numbered alternatives, or if its white space is what casts doubt on it.
fn is_formattable(text: &str, placed: Placed, rule: &Rule) -> bool {
    let indent = |offset: usize| offset - line_start(text, offset);
    let is_doubtful = |note: &crate::parse::Note| match note.kind {
        NoteKind::LooseLine => indent(placed.locate(note.span).start()) <= indent(placed.span.start()),
        kind => matches!(kind, NoteKind::RuleInLine | NoteKind::TrailingNumber) || kind.is_error(),
    };
    let follows_comment = !text[line_start(text, placed.span.start())..placed.span.start()].chars().all(is_space);
    let has_numbered_bar = placed
        .item
        .tokens
        .iter()
        .any(|token| token.kind == TokenKind::Bar && !placed.locate(token.span).of(text).starts_with(is_bar));
    !rule.broken && !follows_comment && !has_numbered_bar && !placed.item.notes.iter().any(is_doubtful)
}

struct Formatter<'a> {
    grammar: &'a Grammar,
    newline: &'static str,
    edits: Vec<Edit>,
    /// Of the text, with the edits so far.
    length: usize,
}

impl Formatter<'_> {
    fn replace(&mut self, span: Span, text: String) {
        if span.of(self.grammar.text()) != text {
            self.length = self.length + text.len() - span.len();
            self.edits.push(Edit::replace(span, text));
        }
    }

    /// None if the text grows too long.
    fn rule(&mut self, placed: Placed, rule: &Rule, head_column: usize, arrow_column: usize) -> Option<()> {
        let (text, start) = (self.grammar.text(), placed.span.start());
        self.replace(Span::new(line_start(text, start), start), String::new());
        let tokens: Vec<Token> = self.grammar.tree().tokens_in(placed.locate(rule.span())).collect();
        // The bars go under the arrow's last character, and so the alternatives under one another.
        let (mut column, mut bar_column, mut depth) = (tokens[0].span.of(text).width(), INDENT, 0usize);
        for (index, pair) in tokens.windows(2).enumerate() {
            let ([before, token], word) = ([pair[0], pair[1]], pair[1].span.of(text));
            let gap = Span::new(before.span.end(), token.span.start());
            let is_bracket = |brackets: &str| token.kind == TokenKind::Operator && brackets.contains(word);
            depth -= usize::from(is_bracket(")]}") && depth > 0);
            let breaks = line_ends(gap.of(text));
            if breaks > 0 {
                if before.kind == TokenKind::Arrow && !text[start..before.span.start()].contains(is_line_end) {
                    bar_column = INDENT - 2;
                }
                let next = tokens[index + 1..].iter().find(|token| token.kind != TokenKind::Comment).unwrap_or(&token);
                column = match next.kind {
                    TokenKind::Arrow => INDENT,
                    TokenKind::Bar | TokenKind::Terminator => bar_column + 2 * depth,
                    _ => bar_column + 2 * depth + 2,
                };
                self.replace(gap, self.newline.repeat(breaks) + &" ".repeat(column));
            } else if matches!(token.kind, TokenKind::Comment | TokenKind::AlternativeName) {
                column += gap.of(text).width();
            } else {
                let separates =
                    |token: Token| token.kind == TokenKind::Arrow || (token.kind == TokenKind::Bar && depth == 0);
                let spaces = match (before.kind, token.kind) {
                    (TokenKind::Number, _) => head_column.saturating_sub(column).max(1),
                    (_, TokenKind::Arrow) => arrow_column.saturating_sub(column).max(1),
                    _ => usize::from(separates(before) || separates(token) || !gap.is_empty()),
                };
                self.replace(gap, " ".repeat(spaces));
                column += spaces;
            }
            column += word.width();
            depth += usize::from(is_bracket("([{"));
            if token.kind == TokenKind::Arrow {
                bar_column = if column - word.width() <= WIDEST_HEAD + 1 { column - 1 } else { INDENT };
            }
            if self.length > FILE_BYTES {
                return None;
            }
        }
        let end = self.grammar.tree().end_of_line_after(placed.locate(rule.span()).end());
        let trailing = text[end..]
            .find(|c| !is_space(c) || is_line_end(c))
            .filter(|&at| !text[end + at..].trim_start_matches(is_space).is_empty());
        if let Some(at) = trailing.filter(|&at| text[end + at..].starts_with(is_line_end)) {
            self.replace(Span::new(end, end + at), String::new());
        }
        Some(())
    }
}

/// Puts spaces between the symbols of a compact file, which then reads the same as a spaced one.
pub fn space_out(grammar: &Grammar) -> Option<Vec<Edit>> {
    let (tree, text) = (grammar.tree(), grammar.text());
    if !tree.notation().compact {
        return None;
    }
    let mut edits = Vec::new();
    for placed in tree.items() {
        let tokens: Vec<Token> = tree.tokens_in(placed.span).filter(|token| token.kind != TokenKind::Ignored).collect();
        let glued =
            tokens.windows(2).filter(|pair| placed.rule().is_some() && pair[0].span.end() == pair[1].span.start());
        edits.extend(
            glued.filter(|pair| pair[1].kind != TokenKind::Operator).map(|pair| Edit::insert(pair[0].span.end(), " ")),
        );
        let pins = tokens
            .iter()
            .filter(|token| token.kind == TokenKind::Keyword && token.span.of(text).eq_ignore_ascii_case("compact"));
        edits.extend(pins.map(|token| Edit::replace(token.span, "spaced")));
    }
    (!edits.is_empty() && is_same_grammar(grammar, &Grammar::parse(Edit::apply(text, &edits)))).then_some(edits)
}
