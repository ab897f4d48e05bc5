//! Reports each close vote of the notation detection: BNF or EBNF, spaced or compact, and the terminator.
//!
//! It is a note if the reading taken is the likelier one, and a warning otherwise.

use super::{doubt, excerpt, pin_notation};
use crate::lint::context::LintContext;
use crate::lint::fixes::declare;
use crate::lint::vocabulary::{is_keyword, names_token};
use crate::parse::Choice;
use crate::problem::{Code, Problem};
use crate::text::Span;

/// Exercises often have this many terminals in a row, as in `cad`.
const SHORT_ROW: usize = 3;

const AS_COMPACT: &str = "Read as compact: each character is a symbol";

const AS_SPACED: &str = "Read as spaced: each word is a symbol";

/// `is_uneven` says that the spacing has a warning of its own.
pub(in crate::lint) fn check(context: &LintContext, is_uneven: bool) -> Vec<Problem> {
    let word = |&(choice, span): &(Choice, Span)| match choice {
        Choice::Operators => Some(operators(context, span)),
        Choice::Spacing => (!is_uneven).then(|| spacing(context, span)),
        Choice::SplitWord => Some(split_word(context, span)),
        Choice::Terminator(mark) => Some(terminator(context, mark, span)),
    };
    context.grammar.tree().reading.doubts.iter().filter_map(word).collect()
}

fn operators(context: &LintContext, span: Span) -> Problem {
    let is_example = span.of(context.text).contains(['(', '[', '{', '?', '*', '+']);
    let example = if is_example { format!(", as in {},", excerpt(context, span)) } else { String::new() };
    let message =
        format!("read as EBNF, because terminals are quoted: bare brackets and `? * +`{example} are operators");
    Problem::new(Code::Notation, span, message)
        .with_fix("Read as EBNF: they are operators", pin_notation(context, "ebnf"))
        .with_fix("Read as BNF: they are terminals", pin_notation(context, "bnf"))
}

fn spacing(context: &LintContext, span: Span) -> Problem {
    let (shown, word) = (excerpt(context, span), span.of(context.text));
    let is_compact = context.grammar.tree().notation().compact;
    let message = match is_compact {
        true => format!("read as compact notation, so {shown} is several symbols, one for each character"),
        false => format!("read as spaced notation, so {shown} is one terminal"),
    };
    // `ID` beside rules `I` and `D` is still a token, and `SaS` beside spaces is still three symbols.
    let is_likely = match is_compact {
        true => !word.split(char::is_uppercase).any(is_keyword),
        false => is_keyword(word) || names_token(word),
    };
    let problem = if is_likely { Problem::new(Code::Notation, span, message) } else { doubt(span, message) };
    problem.with_fix(AS_COMPACT, pin_notation(context, "compact")).with_fix(AS_SPACED, pin_notation(context, "spaced"))
}

fn split_word(context: &LintContext, span: Span) -> Problem {
    let (shown, word) = (excerpt(context, span), span.of(context.text));
    let message = format!("read as compact notation, so {shown} is several symbols, one for each character");
    let is_word = is_keyword(word) || names_token(word);
    let rest = context.rest_of_line(span).of(context.text);
    let has_long_word = rest.split(|c: char| !c.is_lowercase()).any(|run| run.len() > SHORT_ROW + 1);
    let is_odd = is_word || word.len() > SHORT_ROW || has_long_word;
    let problem = if is_odd { doubt(span, message) } else { Problem::new(Code::Notation, span, message) };
    problem
        .assumed_if(is_word)
        .with_fix(format!("Keep {shown} whole"), [declare(context.grammar, "%token", span)])
        .with_fix(AS_COMPACT, pin_notation(context, "compact"))
        .with_fix(AS_SPACED, pin_notation(context, "spaced"))
}

fn terminator(context: &LintContext, mark: char, span: Span) -> Problem {
    let problem = match context.grammar.tree().notation().terminator {
        Some(_) => {
            let message = format!("every rule ends with `{mark}`, so it is read as a terminator and not as a terminal");
            Problem::new(Code::Notation, span, message)
        }
        None => {
            let message = format!(
                "`{mark}` is read as a terminal, and not as the terminator, because some rules lack it or also have it inside"
            );
            doubt(span, message).assumed_if(ends_only_last_alternative(context, mark))
        }
    };
    problem
        .with_fix(format!("Read `{mark}` as the terminator"), pin_notation(context, &format!("terminator {mark}")))
        .with_fix(format!("Read `{mark}` as a terminal"), pin_notation(context, "terminator none"))
}

/// Some rule has the mark after its last alternative and after no other, as a terminal hardly would stand.
pub(super) fn ends_only_last_alternative(context: &LintContext, mark: char) -> bool {
    context.written_rules().any(|(placed, rule)| {
        let others = &rule.alternatives[..rule.alternatives.len() - 1];
        let ends = |span: Span| placed.locate(span).of(context.text).ends_with(mark);
        !others.is_empty() && ends(rule.span()) && !others.iter().any(|other| ends(other.span))
    })
}
