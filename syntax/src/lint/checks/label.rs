//! Finds a `word=symbol` that may be misread: as terminals without `%adaptive`, or as a label with it.

use super::{doubt, pin_notation};
use crate::grammar::insert_directive;
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_all;
use crate::lint::vocabulary::names_variable;
use crate::parse::{NoteKind, Token, TokenKind, TokenSlice, bare_name};
use crate::problem::{Code, Problem};
use crate::text::{Edit, Span, code};

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    if context.grammar.is_adaptive() { read_as_label(context) } else { read_as_terminals(context) }
}

fn is_equals(word: &str) -> bool {
    matches!(word, "=" | "+=")
}

fn has_quotes(context: &LintContext) -> bool {
    context.terminals().any(|(_, terminal)| terminal.span.of(context.text).starts_with(['\'', '"']))
}

/// `sum ::= l=NUM '+' r=NUM`: every bare `=` stands as a label's would.
fn read_as_terminals(context: &LintContext) -> Option<Problem> {
    let (grammar, notation) = (context.grammar, context.grammar.tree().notation());
    let is_glued = |span: Span| is_equals(span.of(context.text)) && !context.text[..span.start()].ends_with(' ');
    let has_candidate = context.terminals().any(|(_, terminal)| is_equals(&terminal.text) && is_glued(terminal.span))
        || context.noted(NoteKind::Unquoted).any(|noted| is_glued(noted.span));
    if !has_candidate || notation.compact || context.arrow() == "=" {
        return None;
    }
    let tokens: Vec<Token> = context.written_rules().flat_map(|(placed, _)| context.tokens(placed.span)).collect();
    let row = TokenSlice { text: context.text, tokens: &tokens };
    let signs: Vec<usize> = (1..tokens.len()).filter(|&at| is_equals(row.word(at))).collect();
    let is_label = |&at: &usize| {
        let starts_operand = row.is_operand(at + 1) || matches!(row.word(at + 1), "(" | "[" | "{");
        row.is(at - 1, TokenKind::Word) && row.is_glued(at) && row.is_glued(at + 1) && starts_operand
    };
    // Where no terminal is quoted, `id=expr` is an assignment, and so is a lone `x=expr`.
    let is_assignment = |&at: &usize| names_variable(row.word(at - 1)) || context.rule(row.word(at - 1)).is_some();
    let is_likely = has_quotes(context) || (signs.len() > 1 && !signs.iter().any(is_assignment));
    if !signs.iter().all(is_label) || !is_likely {
        return None;
    }
    let labels = || signs.iter().map(|&at| row.span(at - 1, at));
    let first = labels().next()?;
    let (kind, reading) =
        if notation.ebnf { (Code::Syntax, "") } else { (Code::Doubtful, "is read as two symbols; it ") };
    let message = format!("{} {reading}is a label only in a file with `%adaptive`", code(first.of(context.text)));
    Some(
        Problem::new(kind, first, message)
            .with_fix("Remove the labels", labels().map(|span| Edit::replace(span, "")))
            .with_fix("Add `%adaptive`", [insert_directive(grammar, "%adaptive")])
            .with_fix("Read each such `=` as a terminal", quote_all(grammar, signs.iter().map(|&at| tokens[at].span))),
    )
}

/// `stmt -> id=expr`, in BNF that quotes no terminal.
fn read_as_label(context: &LintContext) -> Option<Problem> {
    let tree = context.grammar.tree();
    if tree.notation().ebnf || tree.reading.pins.ebnf.is_some() || has_quotes(context) {
        return None;
    }
    let is_symbol = |token: &Token| {
        let word = bare_name(token.span.of(context.text));
        token.kind == TokenKind::Label && (names_variable(word) || context.token(word).is_some())
    };
    let labels: Vec<Span> = context.all_tokens().filter(is_symbol).map(|token| token.span).collect();
    let first = *labels.first()?;
    let space_out = |&label: &Span| {
        let written = label.of(context.text);
        let (word, sign) = written.split_at(bare_name(written).len());
        Edit::replace(label, format!("{word} {sign} "))
    };
    let message =
        format!("with `%adaptive`, {} is read as a label, and not as two terminals", code(first.of(context.text)));
    Some(
        doubt(first, message)
            .with_fix("Read such labels as terminals", labels.iter().map(space_out))
            .with_fix("Keep them as labels", pin_notation(context, "bnf")),
    )
}
