//! Finds a bare terminal with no pattern, in a file where tokens have patterns. It would match only its own name.
//!
//! It may be a misspelling of a declared token, as `NUMBR` is of `NUMBER`, or its `%token` line may be missing.

use super::{doubt, is_reported};
use crate::grammar::{Pattern, Terminal, TokenId};
use crate::lint::context::{LintContext, MAX_PER_LINT};
use crate::lint::fixes::{declare, quote_all};
use crate::lint::vocabulary::{is_keyword, names_token};
use crate::problem::{Code, Problem};
use crate::text::{Edit, code};

/// Shorter names, such as `LT` and `LE`, are all one letter apart.
const SHORTEST_NAME: usize = 4;

/// Edit distance takes time in the square of the length.
const LONGEST_NAME: usize = 100;

/// The most pairs of names that are compared on one keystroke.
const COMPARISONS: usize = 100_000;

pub(in crate::lint) fn check(context: &LintContext, reported: &[Problem]) -> Vec<Problem> {
    let patterns = context.grammar.patterns();
    if patterns.is_empty() {
        return Vec::new();
    }
    let words = context.bare_terminals().filter(|(_, terminal)| terminal.text.starts_with(char::is_alphabetic));
    let problem = |(token, terminal): (TokenId, &Terminal)| {
        let problem = match patterns.iter().find(|pattern| is_meant(context, terminal, pattern)) {
            Some(meant) => misspelt(context, token, meant.name.of(context.text)),
            None => without_pattern(context, token)?,
        };
        (!is_reported(reported, terminal.span)).then_some(problem)
    };
    words.take(COMPARISONS / patterns.len()).filter_map(problem).take(MAX_PER_LINT).collect()
}

/// A declared token that no rule uses may differ in more ways than one that is in use.
fn is_meant(context: &LintContext, terminal: &Terminal, declared: &Pattern) -> bool {
    let (word, name) = (&*terminal.text, declared.name.of(context.text));
    if word.len() > LONGEST_NAME || word.len().abs_diff(name.len()) > 1 || is_keyword(word) {
        return false;
    }
    let is_slip = || name.len() >= SHORTEST_NAME && strsim::osa_distance(word, name) == 1;
    match declared.token {
        None => word.eq_ignore_ascii_case(name) || is_slip(),
        Some(_) => terminal.uses == 1 && word.len() >= SHORTEST_NAME && is_slip(),
    }
}

fn misspelt(context: &LintContext, token: TokenId, meant: &str) -> Problem {
    let terminal = context.grammar.terminal(token);
    let message = format!(
        "{} has no pattern, so it matches only its own name; did you mean {}?",
        code(&terminal.text),
        code(meant)
    );
    let edits = context.uses(token).into_iter().map(|span| Edit::replace(span, meant));
    Problem::new(Code::Misspelt, terminal.span, message)
        .with_fix(format!("Change to {}", code(meant)), edits)
        .with_fix("Keep it as a terminal", [declare(context.grammar, "%token", terminal.span)])
}

/// `STRING`, in a file whose `%skip` says that it describes its whole lexer.
fn without_pattern(context: &LintContext, token: TokenId) -> Option<Problem> {
    let (grammar, terminal) = (context.grammar, context.grammar.terminal(token));
    let name = &*terminal.text;
    if !grammar.has_whole_lexer() || name.contains(char::is_lowercase) || !names_token(name) || name == "END" {
        return None;
    }
    let message = format!("{} has no pattern, so it matches only its own name; add `%token {name} /…/`", code(name));
    Some(doubt(terminal.span, message).with_fix("Keep it as a keyword", quote_all(grammar, context.uses(token))))
}
