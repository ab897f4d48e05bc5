//! Rewrites the notations of the packages `bnf` and `simplebnf` as plain rules.
//!
//! ```text
//! bnf          <a> : <b>, "c" ; <d>.                    <a> ::= <b> "c" | <d>
//! simplebnf    a : Title ::= b : note | c ;;            a ::= b | c, with the title and the note as comments
//! ```

use super::tokens::{Input, Kind, Token, characters, tokens};

/// Rewrites the content of `environment`, which has just begun, if it is one of theirs.
pub fn rewrite(environment: &str, input: &mut Input) {
    let has_options = input.upcoming().take(2).eq(&[Kind::Char('['), Kind::Char('(')]);
    let rewrite = match environment {
        "grammar" if has_options => plain_bnf,
        "bnfgrammar" | "bnf" => plain_simplebnf,
        _ => return,
    };
    let end = Kind::End(environment.to_owned());
    let content = input.until(&end);
    let line = content.last().map_or(0, |token| token.line);
    input.put_back(vec![Token { kind: end, line }]);
    input.put_back(rewrite(content));
}

fn plain_bnf(content: Vec<Token>) -> Vec<Token> {
    let mut input = Input::new(content);
    while input.upcoming().take(2).eq(&[Kind::Char('['), Kind::Char('(')]) {
        input.until(&Kind::Char(']'));
    }
    let respell = |token: Token| match token.kind {
        Kind::Char(':') => tokens(" ::= ", token.line),
        Kind::Char(';') => tokens(" | ", token.line),
        Kind::Char(',') => tokens(" ", token.line),
        Kind::Char('.') => vec![Token { kind: Kind::Newline, ..token }],
        _ => vec![token],
    };
    std::iter::from_fn(|| input.take()).flat_map(respell).collect()
}

/// `backnaur` has an environment of the same name, whose rules come from macros and start with a `\newline`.
fn plain_simplebnf(content: Vec<Token>) -> Vec<Token> {
    let is_backnaur = content.iter().any(|token| token.kind == Kind::Command("newline".to_owned()));
    if is_backnaur {
        return content;
    }
    let (mut plain, mut depth, mut is_in_note) = (Vec::new(), 0_usize, false);
    let mut rest = &content[..];
    while let [token, ..] = rest {
        let ahead =
            characters(&rest[..rest.iter().take(3).take_while(|token| matches!(token.kind, Kind::Char(_))).count()]);
        let mark = ["::=", ";;", "||", "//", "|", ":"].into_iter().find(|mark| depth == 0 && ahead.starts_with(mark));
        if let Some(mark) = mark {
            let closer = if std::mem::replace(&mut is_in_note, mark == ":") { "}" } else { "" };
            let written = match mark {
                ":" => " \\aside{",
                ";;" => "\\newline ",
                "::=" => " ::= ",
                _ => "\\newline | ",
            };
            plain.extend(tokens(&format!("{closer}{written}"), token.line));
        } else {
            depth =
                (depth + usize::from(token.kind == Kind::Open)).saturating_sub(usize::from(token.kind == Kind::Close));
            plain.push(if token.kind == Kind::Newline {
                Token { kind: Kind::Char(' '), ..*token }
            } else {
                token.clone()
            });
        }
        rest = &rest[mark.map_or(1, str::len)..];
    }
    if is_in_note && let Some(last) = content.last() {
        plain.push(Token { kind: Kind::Close, ..*last });
    }
    plain
}
