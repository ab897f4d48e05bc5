//! Text edits that several quick fixes share: quoting, commenting out, and adding a rule or a directive.

use crate::grammar::{Grammar, RuleId, insert_directive, quoted};
use crate::parse::spelling::is_space;
use crate::parse::{TokenKind, Tree, angle_name};
use crate::text::{Edit, Span, line_end, newline_of};

/// A directive whose argument is the text at `name`.
pub(super) fn declare(grammar: &Grammar, directive: &str, name: Span) -> Edit {
    insert_directive(grammar, &format!("{directive} {}", name.of(grammar.text())))
}

pub(super) fn quote(grammar: &Grammar, span: Span) -> Edit {
    quote_all(grammar, [span]).remove(0)
}

/// In the file's own kind of quotes.
pub(super) fn quote_all(grammar: &Grammar, spans: impl IntoIterator<Item = Span>) -> Vec<Edit> {
    let text = grammar.text();
    let is_double = grammar.cfg().tokens().any(|token| grammar.terminal(token).span.of(text).starts_with('"'));
    // Straight after a name a quote would be a prime, and any symbol that touches a quotation is hard to read.
    let blank = |is_needed: bool| if is_needed { " " } else { "" };
    let is_symbol_edge = |c: char| c.is_alphanumeric() || "_'\"‘’′".contains(c);
    let mut last_end = None;
    let quote = |span: Span| {
        let follows_quotation = last_end.replace(span.end()) == Some(span.start());
        let before = follows_quotation || text[..span.start()].ends_with(|c| is_symbol_edge(c) || c == '>');
        let after = text[span.end()..].starts_with(is_symbol_edge) || angle_name(&text[span.end()..]).is_some();
        let quotation = quoted(span.of(text), if is_double { '"' } else { '\'' });
        Edit::replace(span, format!("{}{quotation}{}", blank(before), blank(after)))
    };
    spans.into_iter().map(quote).collect()
}

/// Quotes the first and the last character of each span, which are a pair of brackets or of quote marks.
pub(super) fn quote_ends(grammar: &Grammar, spans: &[Span]) -> Vec<Edit> {
    let text = grammar.text();
    let ends = |span: &Span| {
        let (after_first, last) = (text.ceil_char_boundary(span.start() + 1), text.floor_char_boundary(span.end() - 1));
        [Span::new(span.start(), after_first), Span::new(last, span.end())]
    };
    quote_all(grammar, spans.iter().flat_map(ends))
}

/// Makes a comment of each line that starts in `span`.
pub(super) fn comment_out(tree: &Tree, span: Span) -> Vec<Edit> {
    let lines = tree.tokens_in(span).filter(|token| token.starts_line && token.kind != TokenKind::Comment);
    lines.map(|token| Edit::insert(token.span.start(), "// ")).collect()
}

/// Makes a comment of a part of a line, or of several lines.
pub(super) fn comment_inline(text: &str, span: Span) -> Edit {
    Edit::replace(span, format!("/* {} */", span.of(text).trim().replace("*/", "* /")))
}

/// Removes `span` with the blanks before it.
pub(super) fn remove(text: &str, span: Span) -> Edit {
    let start = text[..span.start()].trim_end_matches([' ', '\t']).len();
    Edit::replace(Span::new(start, span.end()), "")
}

/// Declares a rule's name as a token, and keeps what defined it as a comment.
pub(super) fn make_token(grammar: &Grammar, rule: RuleId) -> Vec<Edit> {
    let name = grammar.rule_span(rule).of(grammar.text());
    let mut items = grammar.definitions(rule).map(|(placed, _)| placed.span);
    let first = items.next().into_iter().flat_map(|item| replace_with_token(grammar, item, name));
    first.chain(items.flat_map(|item| comment_out_item(grammar.tree(), item))).collect()
}

/// Makes a comment of an item, and declares a token in its place.
pub(super) fn replace_with_token(grammar: &Grammar, item: Span, name: &str) -> Vec<Edit> {
    let declaration = Edit::insert(item.start(), format!("%token {name}{}", newline_of(grammar.text())));
    [declaration].into_iter().chain(comment_out_item(grammar.tree(), item)).collect()
}

/// As [`comment_out`], also for the further lines of a block comment that starts after a rule's text.
pub(super) fn comment_out_item(tree: &Tree, item: Span) -> Vec<Edit> {
    let text = tree.text();
    let last = tree.tokens_in(item).filter(|token| token.kind != TokenKind::Comment).last();
    let end = tree.end_of_line_after(last.map_or(item.start(), |token| token.span.end()));
    let (mut edits, mut at) = (Vec::new(), item.start());
    while at < end {
        edits.push(Edit::insert(at, "// "));
        at = text.len() - text[line_end(text, at)..].trim_start_matches(is_space).len();
    }
    edits
}

/// A rule with this body, below the one that uses the name.
pub(super) fn create_rule(grammar: &Grammar, name: Span, body: &str) -> Option<Edit> {
    insert_rule(grammar, name, name.of(grammar.text()), body)
}

/// A new rule below the one that holds `place`, with that one's arrow.
pub(super) fn insert_rule(grammar: &Grammar, place: Span, head: &str, body: &str) -> Option<Edit> {
    let (text, placed) = (grammar.text(), grammar.tree().items_in(place).next()?);
    let rule = placed.rule()?;
    let terminator = grammar.tree().notation().terminator.map_or(String::new(), |mark| format!(" {mark}"));
    let line = format!("{head} {} {body}{terminator}", placed.locate(rule.arrow()).of(text));
    let at = grammar.tree().end_of_line_after(placed.locate(rule.span()).end());
    Some(Edit::insert(at, format!("{}{line}", newline_of(text))))
}
