//! Detects the grammars of other parser generators. Each function returns the line that shows the format.

use super::lines::{Line, after_name, find, starting};
use crate::text::Span;

pub(super) fn javacc(lines: &[Line]) -> Option<Span> {
    starting(lines, &["PARSER_BEGIN"])
}

pub(super) fn coco(lines: &[Line]) -> Option<Span> {
    let header = find(lines, |line| line.after_declaration("COMPILER").is_some())?;
    starting(lines, &["PRODUCTIONS", "CHARACTERS", "TOKENS"]).and(Some(header))
}

pub(super) fn gold(lines: &[Line]) -> Option<Span> {
    starting(lines, &["\"Start Symbol\"", "\"Case Sensitive\""])
}

pub(super) fn parol(lines: &[Line]) -> Option<Span> {
    starting(lines, &["%title", "%comment", "%line_comment", "%block_comment", "%grammar_type", "%user_type"])
}

pub(super) fn lelwel(lines: &[Line]) -> Option<Span> {
    let start = find(lines, |line| line.after_declaration("start").is_some_and(|rest| rest.starts_with(';')))?;
    find(lines, |line| line.text == "token" || line.after_declaration("token").is_some()).and(Some(start))
}

pub(super) fn cup(lines: &[Line]) -> Option<Span> {
    starting(lines, &["import java_cup", "parser code {:"])
        .or_else(|| starting(lines, &["non terminal ", "nonterminal "]).and(find(lines, |line| line.has(&["{:"]))))
}

pub(super) fn lemon(lines: &[Line]) -> Option<Span> {
    starting(lines, &["%token_type", "%token_prefix", "%syntax_error", "%extra_argument"])
}

pub(super) fn nearley(lines: &[Line]) -> Option<Span> {
    starting(lines, &["@{%", "@builtin", "@lexer %"])
        .or_else(|| find(lines, |line| line.text.ends_with("%}") && line.has(&["{% "])))
}

/// The text opens with a brace, a quoted key and a colon.
pub(super) fn dictionary(lines: &[Line]) -> Option<Span> {
    let opening: String = lines.iter().take(2).map(Line::bare).collect();
    let key = opening.strip_prefix('{')?.trim_start();
    key.strip_prefix(['"', '\''])?.trim_start().starts_with(':').then_some(lines[0].span)
}

pub(super) fn tree_sitter(lines: &[Line]) -> Option<Span> {
    starting(lines, &["module.exports = grammar(", "export default grammar("])
}

pub(super) fn xtext(lines: &[Line]) -> Option<Span> {
    find(lines, |line| line.text.starts_with("grammar ") && line.text.contains(" with org.eclipse"))
}

pub(super) fn lalrpop(lines: &[Line]) -> Option<Span> {
    starting(lines, &["grammar;", "grammar<'"])
}

/// The header, and something that only ANTLR would explain: lexer rules, options, labels or commands.
pub(super) fn antlr(lines: &[Line]) -> Option<Span> {
    let header =
        |keyword| find(lines, |line| line.after_declaration(keyword).is_some_and(|rest| rest.starts_with(';')));
    header("lexer grammar").or_else(|| header("parser grammar")).or_else(|| {
        let header = header("grammar")?;
        let heads = colon_heads(lines);
        let lexer_rules = heads.iter().filter(|head| head.starts_with(char::is_uppercase)).count();
        let has_own_syntax = starting(lines, &["options", "tokens", "fragment ", "import ", "@"]).is_some()
            || lines.iter().any(|line| line.has(&["->", "+=", "EOF", "=", "#", "~", "..", "$"]));
        (!heads.is_empty() && (has_own_syntax || (0 < lexer_rules && lexer_rules < heads.len()))).then_some(header)
    })
}

/// The lines that start with a name which a lone colon follows, there or on the next line.
fn colon_heads<'a>(lines: &[Line<'a>]) -> Vec<&'a str> {
    let is_head = |at: usize| {
        let rest = after_name(lines[at].text);
        let rest = if rest == Some("") { lines.get(at + 1).map(|next| next.text) } else { rest };
        rest.and_then(|rest| rest.strip_prefix(':')).is_some_and(|body| !body.starts_with([':', '=']))
    };
    (0..lines.len()).filter(|&at| is_head(at)).map(|at| lines[at].text).collect()
}

/// Rules alone are read as they are, so the sign is code: a prologue, an action or an epilogue.
pub(super) fn bison(lines: &[Line]) -> Option<Span> {
    let declarations = ["%{", "%union", "%code", "%define", "%require", "%skeleton", "%lex", "%parse-param"];
    starting(lines, &declarations).or_else(|| {
        let mut sections = lines.split(|line| line.text.starts_with("%%")).skip(1);
        let Some(rules) = sections.next() else { return pasted_action(lines) };
        let opening = find(rules, |line| line.has(&["{"]));
        let closes_statement = |pair: &[Line]| pair[0].text.ends_with(';') && pair[1].text.starts_with('}');
        let has_code = rules.iter().any(|line| line.has(&["$$", "$1", "$2", "; }", ";}"]))
            || rules.windows(2).any(closes_statement);
        if has_code && opening.is_some() {
            return opening;
        }
        let epilogue = sections.next()?;
        Some(epilogue.first()?.span)
    })
}

/// An action among yacc rules that were pasted without their `%%`. `{ stmt ; }` alone could be four terminals.
fn pasted_action(lines: &[Line]) -> Option<Span> {
    if colon_heads(lines).is_empty() {
        return None;
    }
    let opening = find(lines, |line| line.has(&["{"]))?;
    let quotes_punctuation = lines.iter().any(|line| {
        line.text
            .as_bytes()
            .windows(3)
            .any(|it| matches!(it, [b'\'', c, b'\''] if c.is_ascii_punctuation() && *c != b'|'))
    });
    let is_code = |line: &Line| {
        line.has(&["$$", "$1", "$2", "$3", "); }", ");}"]) || (quotes_punctuation && line.has(&["; }", ";}"]))
    };
    lines.iter().any(is_code).then_some(opening)
}

pub(super) fn lark(lines: &[Line]) -> Option<Span> {
    fn body(text: &str) -> Option<&str> {
        after_name(text)?.strip_prefix(':').map(str::trim_start)
    }
    starting(lines, &["%import ", "%ignore ", "%declare "])
        .or_else(|| find(lines, |line| line.text.strip_prefix('?').and_then(body).is_some()))
        .or_else(|| {
            let start = find(lines, |line| line.text.starts_with("start:"))?;
            let is_pattern = |body: &str| body.len() > 2 && body.starts_with('/') && body.ends_with('/');
            let has_alias = |line: &Line| line.text.contains('"') && line.has(&[" -> "]);
            find(lines, |line| body(line.text).is_some_and(is_pattern) || has_alias(line)).and(Some(start))
        })
}

/// Ford's arrow with slashes, the braces and tildes of pest, or the slashes and actions of Peggy.
pub(super) fn peg(lines: &[Line]) -> Option<Span> {
    let opens_with = |arrows: &[&str]| {
        find(lines, |line| after_name(line.text).is_some_and(|rest| arrows.iter().any(|arrow| rest.starts_with(arrow))))
    };
    let has_choice = || lines.iter().any(|line| line.text.starts_with("/ ") || line.has(&[" / "]));
    let is_pest = || lines.iter().any(|line| line.has(&[" ~ "]));
    let is_peggy = || lines.iter().any(|line| line.has(&["{ return "]));
    if let Some(rule) = opens_with(&["<-", "←"])
        && has_choice()
        && !has_bar(lines)
    {
        return Some(rule);
    }
    if let Some(rule) = opens_with(&["= {", "= _{", "= @{"])
        && is_pest()
    {
        return Some(rule);
    }
    if is_peggy() && !has_bar(lines) { starting(lines, &["= ", "/ "]) } else { None }
}

fn has_bar(lines: &[Line]) -> bool {
    lines
        .iter()
        .any(|line| line.text.contains('|') && line.bare().split(';').next().is_some_and(|rule| rule.contains('|')))
}

/// Rules after `=`, no bars, and a repetition before its operand, a character code or `=/`.
pub(super) fn abnf(lines: &[Line]) -> Option<Span> {
    let opening =
        find(lines, |line| after_name(line.text).is_some_and(|rest| rest.starts_with('=') && !rest.starts_with("=>")))?;
    let is_repetition = |word: &str| {
        let counted = word.trim_start_matches(['(', '[']).trim_start_matches(|c: char| c.is_ascii_digit());
        let operand = counted.strip_prefix('*').map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
        operand.is_some_and(|operand| operand.starts_with(|c: char| c.is_ascii_alphabetic() || "(\"[".contains(c)))
    };
    let has_quotes = lines.iter().any(|line| line.text.contains('"'));
    let is_sign = |line: &Line| {
        let repeats = || line.text.contains('*') && line.bare().split_whitespace().any(is_repetition);
        line.has(&[" %x", " %d", " =/ ", " 1*"]) || (has_quotes && repeats())
    };
    (lines.iter().any(is_sign) && !has_bar(lines)).then_some(opening)
}
