//! Turns the parser's errors into problems with quick fixes.

use crate::grammar::insert_directive;
use crate::limits::NESTING;
use crate::lint::context::{LintContext, LocatedNote, MAX_PER_LINT};
use crate::lint::fixes::{make_token, quote};
use crate::lint::lexical::{is_lexical, spells_keyword};
use crate::parse::spelling::{is_bar, is_space, unquote};
use crate::parse::{NoteKind, Token, TokenKind};
use crate::problem::{Code, Problem};
use crate::text::{Span, code, is_line_end};

pub(in crate::lint) fn check(context: &LintContext, reported: &[Problem]) -> Vec<Problem> {
    let is_explained = |span| reported.iter().any(|problem| problem.code == Code::Syntax && problem.span.covers(span));
    let word = |(index, noted): (usize, &LocatedNote)| match noted.kind {
        NoteKind::Error(message) => Some(syntax_error(context, *noted, message, index < MAX_PER_LINT)),
        NoteKind::Unquoted if is_explained(noted.span) => None,
        NoteKind::Unquoted => Some(unquoted(context, *noted)),
        NoteKind::TooDeep => {
            let message = format!("groups are nested more than {NESTING} deep, which is the limit");
            Some(Problem::new(Code::Limit, noted.span, message))
        }
        _ => None,
    };
    context.notes.iter().filter(|noted| noted.kind.is_error()).enumerate().filter_map(word).collect()
}

/// A broken rule that only spells out characters is a token, whose definition need not be read.
fn as_token(context: &LintContext, noted: LocatedNote, problem: Problem) -> Problem {
    let Some(rule) = context.rule_of(noted.placed).filter(|&rule| context.is_used(rule)) else { return problem };
    let name = context.grammar.rule_name(rule);
    let mentioned = || context.tokens(noted.placed.span).filter_map(|token| context.rule(token.span.of(context.text)));
    let is_keyword =
        |token: Token| token.kind == TokenKind::Quoted && spells_keyword(&unquote(token.span.of(context.text)));
    // The keywords after an exception's `-` are those that the token is not.
    let is_exception = noted.span.of(context.text) == "-";
    let defining =
        if is_exception { Span::new(noted.placed.span.start(), noted.span.end()) } else { noted.placed.span };
    if rule == context.grammar.cfg().start()
        || context.tokens(defining).any(is_keyword)
        || !is_lexical(context, mentioned().filter(|&it| it != rule), &name)
    {
        return problem;
    }
    let title = format!("Declare {} as a token", code(&name));
    problem.with_likeliest(title, make_token(context.grammar, rule))
}

fn syntax_error(context: &LintContext, noted: LocatedNote, message: &'static str, with_fixes: bool) -> Problem {
    let (problem, text) = (Problem::new(Code::Syntax, noted.span, message), noted.span.of(context.text));
    let Some(mark) = text.chars().next().filter(|mark| with_fixes && "'\"".contains(*mark)) else { return problem };
    let is_lone = text[1..].chars().next().is_none_or(is_space);
    match is_lone && !context.text[..noted.span.start()].ends_with(['\'', '"']) {
        true => {
            let edit = quote(context.grammar, Span::new(noted.span.start(), noted.span.start() + 1));
            problem.with_likeliest(format!("Read `{mark}` as a terminal"), [edit])
        }
        false => as_token(context, noted, problem),
    }
}

fn unquoted(context: &LintContext, noted: LocatedNote) -> Problem {
    let (grammar, span) = (context.grammar, noted.span);
    let text = span.of(context.text);
    let is_listed = is_one_of_several(context.text, span);
    let cause = match text {
        "-" if is_listed => "is not an EBNF operator",
        ")" | "]" | "}" => "has no opening bracket",
        "?" | "*" | "+" => "must follow a symbol or a group",
        "-" => "would be an exception, which a context-free grammar cannot express",
        _ => "is not an EBNF operator",
    };
    let message =
        format!("{} {cause}; this file is read as EBNF, where punctuation is quoted to make it a terminal", code(text));
    let problem = Problem::new(Code::Syntax, span, message);
    let is_notation = text.contains(['\\', '~', '^']) || matches!(text, "-" | "." | "?" | ")" | "]" | "}");
    (if is_notation && !is_listed { as_token(context, noted, problem) } else { problem.assumed_if(true) })
        .with_fix(format!("Quote {}", code(text)), [quote(grammar, span)])
        .with_fix("Read the file as BNF", [insert_directive(grammar, "%notation bnf")])
}

/// The mark is a whole alternative beside others, as in a list of operators.
fn is_one_of_several(text: &str, mark: Span) -> bool {
    let (before, after) = (text[..mark.start()].trim_end(), text[mark.end()..].trim_start_matches([' ', '\t']));
    let is_first = before.ends_with(['(', '[', '{', '=', '>', '→', ':']) && after.starts_with(is_bar);
    let ends = after.chars().next().is_none_or(|c| is_bar(c) || is_line_end(c) || ")]};".contains(c));
    is_first || (before.ends_with(is_bar) && ends)
}
