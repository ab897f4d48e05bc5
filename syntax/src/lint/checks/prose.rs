//! Finds prose in a rule, whose words are read as terminals: a remark, the description of a token, or `one of`.

use super::{doubt, is_reported};
use crate::grammar::{Terminal, quoted, spelled_name};
use crate::lint::context::{LintContext, MAX_PER_LINT};
use crate::lint::fixes::{comment_inline, make_token, quote_all};
use crate::lint::vocabulary::{describes, is_keyword};
use crate::parse::spelling::LOOKAHEAD;
use crate::parse::{Token, TokenKind, is_word_char};
use crate::problem::Problem;
use crate::text::{Edit, Span, code, line_start};

/// The most runs of words that are examined. Each is compared with all the problems so far.
const MOST_RUNS: usize = 2_500;

/// Looks for adjacent words that the grammar has not used before.
pub(in crate::lint) fn check(context: &LintContext, reported: &[Problem]) -> Vec<Problem> {
    let is_word = |terminal: &&Terminal| {
        terminal.text.chars().all(char::is_alphabetic) && !terminal.text.chars().all(char::is_uppercase)
    };
    let words: Vec<Span> =
        context.bare_terminals().map(|(_, terminal)| terminal).filter(is_word).map(|it| it.span).collect();
    let adjoin = |a: &Span, b: &Span| a.end() + 1 == b.start() && context.text[a.end()..].starts_with(' ');
    let runs = words.chunk_by(adjoin).filter(|run| weight(context, run) > 1).take(MOST_RUNS);
    let mut found: Vec<Problem> = Vec::new();
    for run in runs {
        if found.len() < MAX_PER_LINT && !is_reported(reported, run[0]) && !is_reported(&found, run[0]) {
            found.extend(one_of(context, run).or_else(|| remark(context, run)).or_else(|| description(context, run)));
        }
    }
    found
}

/// The length of a run in words. Chinese and Japanese have no spaces, and about two characters a word.
fn weight(context: &LintContext, run: &[Span]) -> usize {
    let weight = |word: &str| match word.chars().count() {
        letters if word.len() >= 3 * letters => letters / 2,
        letters => usize::from(letters > 1),
    };
    run.iter().map(|span| weight(span.of(context.text))).sum()
}

fn keep_words(context: &LintContext, span: Span) -> Vec<Edit> {
    let is_terminal =
        |token: &Token| token.kind == TokenKind::Word && context.rule(token.span.of(context.text)).is_none();
    quote_all(context.grammar, context.tokens(span).filter(is_terminal).map(|token| token.span))
}

/// The rest of a line, in parentheses, or after another language's comment mark or a wide gap.
fn remark(context: &LintContext, run: &[Span]) -> Option<Problem> {
    let text = context.text;
    let near = text.ceil_char_boundary(run[0].start().saturating_sub(LOOKAHEAD));
    let start = near + line_start(&text[near..], run[0].start() - near);
    let before: Vec<Token> = context.tokens(Span::new(start, run[0].end())).collect();
    let opens_remark = |at: &usize| {
        let (token, previous) = (before[*at], at.checked_sub(1).map(|previous| before[previous]));
        let gap = previous.map_or("\t", |previous| &text[previous.span.end()..token.span.start()]);
        let follows_symbol = previous.is_none_or(|it| !matches!(it.kind, TokenKind::Arrow | TokenKind::Bar));
        let is_apart = (gap.len() > 1 || gap == "\t") && follows_symbol;
        match token.span.of(text) {
            "--" => !gap.is_empty(),
            "#" => !gap.is_empty() && token.span.end() == run[0].start() && weight(context, run) > 2,
            "(" if follows_symbol && gap == " " => is_aside(context, token.span, run),
            ";" | "%" | "!" | "<-" | "<--" | "-->" | "(" => is_apart && previous.is_some(),
            _ => is_apart && gap.len() > 2 && previous.is_some() && token.span == run[0] && weight(context, run) > 2,
        }
    };
    let span = context.rest_of_line(before[(0..before.len()).rfind(opens_remark)?].span);
    let is_grammar = run.iter().all(|word| is_keyword(word.of(text)))
        || context.tokens(span).any(|token| matches!(token.kind, TokenKind::Bar | TokenKind::Terminator));
    (!is_grammar).then(|| {
        doubt(span, "this looks like a comment, but is read as more symbols of the alternative")
            .with_likeliest("Make it a comment", [comment_inline(text, span)])
            .with_fix("Keep its words as terminals", keep_words(context, span))
    })
}

/// A phrase starts straight after the parenthesis, which closes at the end of the line and holds no rule.
fn is_aside(context: &LintContext, opener: Span, run: &[Span]) -> bool {
    let rest = context.rest_of_line(opener);
    opener.end() == run[0].start()
        && weight(context, run) > 2
        && rest.of(context.text).ends_with(')')
        && context.tokens(rest).all(|token| context.rule(token.span.of(context.text)).is_none())
}

/// `char -> any character except a quote`
fn description(context: &LintContext, run: &[Span]) -> Option<Problem> {
    run.iter().find(|word| describes(word.of(context.text)))?;
    let span = context.rest_of_line(run[0]);
    let rule = context.rule_of(context.grammar.tree().items_in(run[0]).next()?)?;
    let name = code(&context.grammar.rule_name(rule));
    let is_sentence =
        context.tokens(span).filter(|token| token.span.of(context.text).starts_with(is_word_char)).count() > 2;
    (is_sentence || run[0].of(context.text).eq_ignore_ascii_case("any")).then(|| {
        doubt(span, format!("this seems to describe {name} in words, but each word is read as a terminal"))
            .with_likeliest(format!("Declare {name} as a token"), make_token(context.grammar, rule))
            .with_fix("Keep the words as terminals", keep_words(context, span))
    })
}

/// The language standards list single terminals after `one of`.
fn one_of(context: &LintContext, run: &[Span]) -> Option<Problem> {
    let phrase = run[0].to(*run.get(1)?);
    if phrase.of(context.text) != "one of" {
        return None;
    }
    let mut edits = Vec::new();
    for (at, _) in context.text.match_indices("one of") {
        let placed = context.grammar.tree().items_in(Span::empty(at)).next()?;
        let Some(rule) = placed.rule().filter(|rule| placed.locate(rule.alternatives[0].span).start() == at) else {
            continue;
        };
        let body = Span::new(at, placed.locate(rule.alternatives[rule.alternatives.len() - 1].span).end());
        let members = body.of(context.text).split_whitespace().skip(2);
        let members: Vec<String> = members.map(|member| quoted(&spelled_name(member), '\'')).collect();
        edits.push(Edit::replace(body, members.join(" | ")));
    }
    (!edits.is_empty()).then(|| {
        doubt(phrase, "`one of` and the list after it are read as a single alternative")
            .with_likeliest("Make each member of such lists an alternative", edits)
            .with_fix("Keep the words as terminals", keep_words(context, phrase))
    })
}
