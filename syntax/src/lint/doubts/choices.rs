//! The choices of notation that could have gone the other way. Where the one taken is the likelier, that is a note.

use super::{doubt, pin, shown};
use crate::lint::context::{LintContext, Noted};
use crate::lint::fixes::declare;
use crate::lint::vocabulary::{is_keyword, names_token};
use crate::parse::{Choice, NoteKind, TokenKind};
use crate::problem::{Code, Problem};
use crate::text::{Edit, Span};

/// Where more rules than this lack the terminator, and fewer have it, it is the terminator that is odd.
const MOST_MARKED: usize = 3;

/// Exercises often have so many terminals in a row, as in `cad`.
const SHORT_ROW: usize = 3;

/// `is_uneven` says that the spacing has a warning of its own.
pub(super) fn problems(context: &LintContext, is_uneven: bool) -> Vec<Problem> {
    let word = |&(choice, span): &(Choice, Span)| match choice {
        Choice::Operators => Some(operators(context, span)),
        Choice::Spacing => (!is_uneven).then(|| spacing(context, span)),
        Choice::SplitWord => Some(split_word(context, span)),
        Choice::Terminator(mark) => Some(terminator(context, mark, span)),
    };
    let mut found: Vec<Problem> = context.grammar.tree().reading.doubts.iter().filter_map(word).collect();
    found.extend(missing_terminators(context));
    found
}

fn operators(context: &LintContext, span: Span) -> Problem {
    let is_example = span.of(context.text).contains(['(', '[', '{', '?', '*', '+']);
    let example = if is_example { format!(", as in {},", shown(context, span)) } else { String::new() };
    let message =
        format!("read as EBNF, because terminals are quoted: bare brackets and `? * +`{example} are operators");
    Problem::new(Code::Notation, span, message)
        .with_fix("Read as EBNF: they are operators", pin(context, "ebnf"))
        .with_fix("Read as BNF: they are terminals", pin(context, "bnf"))
}

const AS_COMPACT: &str = "Read as compact: each character is a symbol";
const AS_SPACED: &str = "Read as spaced: each word is a symbol";

fn spacing(context: &LintContext, span: Span) -> Problem {
    let (shown, word) = (shown(context, span), span.of(context.text));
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
    problem.with_fix(AS_COMPACT, pin(context, "compact")).with_fix(AS_SPACED, pin(context, "spaced"))
}

fn split_word(context: &LintContext, span: Span) -> Problem {
    let (shown, word) = (shown(context, span), span.of(context.text));
    let message = format!("read as compact notation, so {shown} is several symbols, one for each character");
    let is_word = is_keyword(word) || names_token(word);
    let rest = context.rest_of_line(span).of(context.text);
    let has_long_word = rest.split(|c: char| !c.is_lowercase()).any(|run| run.len() > SHORT_ROW + 1);
    let is_odd = is_word || word.len() > SHORT_ROW || has_long_word;
    let problem = if is_odd { doubt(span, message) } else { Problem::new(Code::Notation, span, message) };
    problem
        .assumed_if(is_word)
        .with_fix(format!("Keep {shown} whole"), [declare(context.grammar, "%token", span)])
        .with_fix(AS_COMPACT, pin(context, "compact"))
        .with_fix(AS_SPACED, pin(context, "spaced"))
}

fn terminator(context: &LintContext, mark: char, span: Span) -> Problem {
    let problem = match context.grammar.tree().notation().terminator {
        Some(_) => {
            let message = format!("every rule ends with `{mark}`, so it is read as a terminator and not as a terminal");
            Problem::new(Code::Notation, span, message)
        }
        None => {
            let message = format!("`{mark}` is read as a terminal, because it is not just the end of every rule");
            doubt(span, message).assumed_if(ends_only_last_alternative(context, mark))
        }
    };
    problem
        .with_fix(format!("Read `{mark}` as the terminator"), pin(context, &format!("terminator {mark}")))
        .with_fix(format!("Read `{mark}` as a terminal"), pin(context, "terminator none"))
}

/// Some rule has the mark after its last alternative and after no other, as a terminal hardly would stand.
fn ends_only_last_alternative(context: &LintContext, mark: char) -> bool {
    context.written_rules().any(|(placed, rule)| {
        let others = &rule.alternatives[..rule.alternatives.len() - 1];
        let ends = |span: Span| placed.locate(span).of(context.text).ends_with(mark);
        !others.is_empty() && ends(rule.span()) && !others.iter().any(|other| ends(other.span))
    })
}

/// Where nothing shows the mark to be a terminator, the rule that lacks it casts doubt on that.
fn missing_terminators(context: &LintContext) -> Vec<Problem> {
    let tree = context.grammar.tree();
    let (Some(mark), Some(_)) = (tree.notation().terminator, context.noted(NoteKind::MissingTerminator).next()) else {
        return Vec::new();
    };
    let stands_alone = || context.all_tokens().any(|it| it.kind == TokenKind::Terminator && it.starts_line);
    let is_sure = tree.notation().ebnf
        || mark == '.'
        || tree.reading.pins.terminator.is_some()
        || context.arrow() == ":"
        || context.terminals().any(|(_, terminal)| terminal.certain)
        || ends_only_last_alternative(context, mark)
        || stands_alone();
    let as_terminal = pin(context, "terminator none");
    let word = |noted: Noted| {
        let end = noted.placed.locate(noted.placed.rule()?.span()).end();
        let message = format!("this rule does not end with `{mark}`, which is read as the terminator of the others");
        Some(
            Problem::new(if is_sure { Code::Notation } else { Code::Doubtful }, noted.span, message)
                .with_fix(format!("End the rule with `{mark}`"), [Edit::insert(end, format!(" {mark}"))])
                .with_fix(format!("Read `{mark}` as a terminal"), as_terminal.clone()),
        )
    };
    let mut found: Vec<Problem> = context.noted(NoteKind::MissingTerminator).filter_map(word).collect();
    let ends = || context.written_rules().filter_map(|(placed, rule)| Some(placed.locate(rule.terminator?)));
    if let Some(first) = ends().next().filter(|_| found.len() > MOST_MARKED.max(ends().count())) {
        let additions: Vec<Edit> = found.iter().flat_map(|problem| problem.fixes[0].edits.clone()).collect();
        let message = format!("`{mark}` is read as a terminator, and not as a terminal, though most rules lack it");
        found = vec![
            Problem::new(found[0].code, first, message)
                .with_fix(format!("Read `{mark}` as a terminal"), as_terminal)
                .with_fix(format!("End every rule with `{mark}`"), additions),
        ];
    }
    found
}
