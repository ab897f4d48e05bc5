//! Finds the exception of ISO and W3C EBNF, as in `name ::= word - "if"`, in a file that is read as BNF.
//!
//! There the `-` is a terminal. The sign is that it is the only punctuation without quotes.

use super::doubt;
use crate::grammar::Symbol;
use crate::lint::context::{LintContext, TerminalUse};
use crate::lint::fixes::quote_all;
use crate::parse::is_word_char;
use crate::problem::Problem;

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (grammar, cfg) = (context.grammar, context.grammar.cfg());
    let is_punctuation = |text: &str| !text.contains(is_word_char);
    let mut bare = context.bare_terminals().filter(|(_, terminal)| is_punctuation(&terminal.text));
    let (minus, terminal) = bare.next().filter(|(_, terminal)| &*terminal.text == "-")?;
    let has_quotes = || context.terminals().any(|(_, other)| other.span.of(context.text).starts_with(['\'', '"']));
    if bare.next().is_some() || !has_quotes() {
        return None;
    }
    // A subtraction has the same symbol on both sides, or its own rule on one.
    let is_exception = |&TerminalUse { production, position }: &TerminalUse| {
        let (body, head) = (cfg.body(production), Symbol::Rule(cfg.head(production)));
        position > 0 && body.get(position + 1).is_some_and(|&next| next != body[position - 1]) && !body.contains(&head)
    };
    if !context.places(minus).iter().all(is_exception) {
        return None;
    }
    let message = "`-` is read as a terminal, and not as an exception, which a context-free grammar cannot express";
    Some(doubt(terminal.span, message).with_fix("Keep it as a terminal", quote_all(grammar, context.uses(minus))))
}
