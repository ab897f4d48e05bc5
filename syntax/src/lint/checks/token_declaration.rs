//! Finds `%token` lines in the syntax of other tools, which are read as a plain list of terminals.
//!
//! ```text
//! %token id /[a-z]+/i     flags after the pattern, as in JavaScript
//! %token LBRACE '{'       the text after the name, as in Bison
//! %token num = [0-9]+     a pattern with no slashes, or after a separator
//! ```

use super::doubt;
use crate::lint::context::{LintContext, MAX_PER_LINT};
use crate::parse::spelling::{strong_arrow, unquote, weak_arrow};
use crate::parse::{Directive, ItemKind, Placed, Token, TokenKind, TokenSlice};
use crate::problem::Problem;
use crate::text::{Edit, Span, code, newline_of};

pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    let declares = |placed: &Placed| matches!(placed.item.kind, ItemKind::Directive(Directive::Tokens(_)));
    let mut found = Vec::new();
    for placed in context.grammar.other_items().filter(declares) {
        let tokens: Vec<Token> = context.tokens(placed.span).filter(|token| token.kind != TokenKind::Ignored).collect();
        let line = TokenSlice { text: context.text, tokens: &tokens };
        if line.word(0) == "%token" && found.len() < MAX_PER_LINT {
            found.extend(flags(line).or_else(|| bare_pattern(context, line)).or_else(|| aliases(context, line)));
        }
    }
    found
}

fn is_pattern(line: TokenSlice, at: usize) -> bool {
    line.is(at, TokenKind::Pattern) && line.word(at).starts_with('/')
}

/// `=`, `:` or an arrow.
fn is_separator(line: TokenSlice, at: usize) -> bool {
    let word = line.word(at);
    strong_arrow(word).or(weak_arrow(word)) == Some(word)
}

fn flags(line: TokenSlice) -> Option<Problem> {
    let is_flags = |&at: &usize| is_pattern(line, at - 1) && line.is_glued(at) && line.is(at, TokenKind::Word);
    let at = (2..line.tokens.len()).find(is_flags)?;
    let (flags, span) = (line.word(at), line.tokens[at].span);
    let message = format!("{} is read as the name of another token, and not as flags of the pattern", code(flags));
    let mut problem = doubt(span, message);
    if flags.chars().all(|flag| "imsxguy".contains(flag)) {
        let mut edits = vec![Edit::replace(span, "")];
        // The others say how to search with the pattern, and not what it matches.
        let kept = flags.replace(['g', 'u', 'y'], "");
        if !kept.is_empty() {
            edits.push(Edit::insert(line.tokens[at - 1].span.start() + 1, format!("(?{kept})")));
        }
        problem = problem.with_likeliest("Move the flags into the pattern", edits);
    }
    Some(problem.with_fix("Keep it as a token", [Edit::insert(span.start(), " ")]))
}

/// The sign is a character class, or punctuation that no rule uses and that is glued to its neighbour.
fn bare_pattern(context: &LintContext, line: TokenSlice) -> Option<Problem> {
    let (start, last) = (2 + usize::from(is_separator(line, 2)), line.tokens.len() - 1);
    let touches = |gap: usize, neighbour: usize| line.is_glued(gap) && !matches!(line.word(neighbour), "," | ";");
    let is_sign = |at: usize| match line.tokens[at].kind {
        TokenKind::Pattern => !is_pattern(line, at),
        TokenKind::Punct if matches!(line.word(at), "," | ";") => false,
        TokenKind::Punct => (touches(at, at - 1) || touches(at + 1, at + 1)) && context.token(line.word(at)).is_none(),
        _ => false,
    };
    if start > last {
        return None;
    }
    let span = line.span(start, last);
    let written = span.of(context.text).trim_end_matches([';', ' ']);
    let in_slashes = written.strip_prefix('/').and_then(|rest| rest.strip_suffix('/'));
    let follows_separator = start == 3 && in_slashes.is_some();
    if !follows_separator && !(start..=last).any(is_sign) {
        return None;
    }
    let message = format!(
        "{} is read as a list of terminals; a token has one pattern, between slashes and straight after its name",
        code(written)
    );
    let problem = doubt(span, message);
    let pattern = in_slashes.unwrap_or(written);
    if !line.is_operand(1) || (start..=last).any(|at| is_pattern(line, at)) || regex_syntax::parse(pattern).is_err() {
        return Some(problem);
    }
    let replaced = Span::new(line.tokens[1].span.end(), span.end());
    let title = format!("Make it the pattern of {}", code(line.word(1)));
    Some(problem.with_likeliest(title, [Edit::replace(replaced, format!(" {}", slashed(pattern)))]))
}

/// A name and a quotation in a row. Two terminals can be listed so, but a quoted one needs no declaration.
fn aliases(context: &LintContext, line: TokenSlice) -> Option<Problem> {
    let text_after = |name: usize| name + 1 + usize::from(is_separator(line, name + 1));
    let is_pair = |&(name, text): &(usize, usize)| {
        line.is_name(name) && line.is(text, TokenKind::Quoted) && !is_pattern(line, text + 1)
    };
    let mut pairs: Vec<(usize, usize)> =
        (1..line.tokens.len()).map(|at| (at, text_after(at))).filter(is_pair).collect();
    let has_only_pairs = pairs.iter().map(|(name, text)| text + 1 - name).sum::<usize>() + 1 == line.tokens.len();
    let is_used = |at: usize| context.token(line.word(at)).is_some();
    // Bison's rules may use both the name and its alias, which is in double quotes.
    let is_alias =
        |name: usize, text: usize| !line.word(name).contains(char::is_lowercase) && line.word(text).starts_with('"');
    pairs.retain(|&(name, text)| is_used(name) && (!is_used(text) || (has_only_pairs && is_alias(name, text))));

    let &(name, text) = pairs.first()?;
    let (mut as_patterns, mut apart) = (Vec::new(), Vec::new());
    let new_line = format!("{}%token ", newline_of(context.text));
    for &(name, text) in &pairs {
        let (literal, span) = (unquote(line.word(text)), line.tokens[text].span);
        let is_regex = literal.len() > 2 && literal.contains(['[', '\\']) && regex_syntax::parse(&literal).is_ok();
        let pattern = if is_regex { literal.into_owned() } else { regex_syntax::escape(&literal) };
        let gap = Span::new(line.tokens[name].span.end(), span.start());
        as_patterns.push(Edit::replace(gap.to(span), format!(" {}", slashed(&pattern))));
        for used in context.token(line.word(text)).map_or(Vec::new(), |token| context.uses(token)) {
            let space = |is_needed: bool| if is_needed { " " } else { "" };
            let before = space(!context.text[..used.start()].ends_with(char::is_whitespace));
            let after =
                space(context.text[used.end()..].starts_with(|c: char| c.is_alphanumeric() || "'\"".contains(c)));
            as_patterns.push(Edit::replace(used, [before, line.word(name), after].concat()));
        }
        apart.push(Edit::replace(gap, &new_line));
    }
    // Two names with the same text would both replace its uses.
    as_patterns.sort_by_key(|edit| edit.span);
    as_patterns.dedup_by_key(|edit| edit.span);
    let message = format!(
        "{} is read as a second terminal, and not as the text of {}",
        code(line.word(text)),
        code(line.word(name))
    );
    Some(
        doubt(line.tokens[text].span, message)
            .with_likeliest(format!("Make it the pattern of {}", code(line.word(name))), as_patterns)
            .with_fix("Keep them as two terminals", apart),
    )
}

/// The regular expression between slashes, with its own slashes escaped.
fn slashed(pattern: &str) -> String {
    format!("/{}/", pattern.replace("\\/", "/").replace('/', "\\/"))
}
