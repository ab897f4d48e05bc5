//! Finds symbols with no space between them in a spaced file, such as `xAA`, which are read as one terminal.

use super::doubt;
use crate::grammar::TokenId;
use crate::grammar::insert_directive;
use crate::lint::context::LintContext;
use crate::lint::vocabulary::{is_keyword, names_token};
use crate::parse::is_word_char;
use crate::parse::spelling::{is_prime, is_single_capital};
use crate::problem::Problem;
use crate::text::{Edit, code};

/// In bytes. Nobody runs more than a few symbols together.
const LONGEST_WORD: usize = 24;

/// Only a file with a rule as short as `A` is written this way, and such files are small.
const MOST_RULES: usize = 300;

/// With this many words made of rule letters, such as `AB`, even `ID` is taken for two symbols.
const FEWEST_ROWS: usize = 3;

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let grammar = context.grammar;
    let is_decided = grammar.tree().notation().compact || grammar.tree().reading.pins.compact.is_some();
    let heads = || grammar.named_rules().map(|rule| grammar.rule_span(rule).of(context.text));
    if is_decided || heads().len() > MOST_RULES || !heads().any(is_letter_name) {
        return None;
    }
    let is_long = |word: &str| word.starts_with(is_word_char) && word.chars().filter(|&c| !is_prime(c)).count() > 1;
    let words: Vec<(TokenId, &str)> = context
        .bare_terminals()
        .map(|(token, terminal)| (token, &*terminal.text))
        .filter(|(_, word)| is_long(word))
        .collect();
    let split = |&(token, word): &(TokenId, &str)| Some((token, pieces(context, word)?.join(" ")));
    let mut glued: Vec<(TokenId, String)> = words.iter().filter_map(split).collect();

    // `ID` is a token beside rules `I` and `D`, unless several other rows of capitals are run together.
    let in_capitals = glued.iter().filter(|(_, spaced)| !spaced.contains(char::is_lowercase)).count();
    glued.retain(|(token, spaced)| {
        let is_row_of_rules = spaced.split(' ').all(|piece| context.rule(piece).is_some());
        !is_token_name(&grammar.terminal(*token).text) || (is_row_of_rules && in_capitals >= FEWEST_ROWS)
    });

    // Beside `SEMI`, a word in capitals is another token's name; beside `while`, so is one in small letters.
    let is_cased = |word: &str, case: fn(char) -> bool| word.chars().all(|c| case(c) || !c.is_alphabetic());
    for case in [char::is_uppercase, char::is_lowercase] {
        let is_whole =
            |&&(token, word): &&(TokenId, &str)| is_cased(word, case) && glued.iter().all(|it| it.0 != token);
        if words.iter().filter(is_whole).any(|(_, word)| word.len() > 2 || case('A')) {
            glued.retain(|(_, spaced)| !is_cased(spaced, case) || spaced.contains(is_prime));
        }
    }
    let (first, spaced) = glued.first()?;
    let terminal = grammar.terminal(*first);
    let edits = glued
        .iter()
        .flat_map(|(token, spaced)| context.uses(*token).into_iter().map(move |span| Edit::replace(span, spaced)));
    let names: Vec<&str> = glued.iter().map(|(token, _)| &*grammar.terminal(*token).text).collect();
    Some(
        doubt(terminal.span, format!("{} is read as one terminal, and not as {}", code(&terminal.text), code(spaced)))
            .with_likeliest("Put spaces between the symbols of such words", edits)
            .with_fix("Keep them as terminals", [insert_directive(grammar, &format!("%token {}", names.join(" ")))]),
    )
}

/// `A`, `A'` or `A1`.
fn is_letter_name(name: &str) -> bool {
    is_single_capital(&name.replace(|c: char| c.is_ascii_digit(), "")) && name.starts_with(char::is_uppercase)
}

/// In capitals, in small letters, or capitalised.
fn is_name(word: &str) -> bool {
    !word.contains(char::is_uppercase)
        || !word.contains(char::is_lowercase)
        || word.chars().skip(1).all(char::is_lowercase)
}

fn is_token_name(word: &str) -> bool {
    is_name(word) && names_token(word)
}

/// Splits a word into the grammar's symbols, longest first. Beside a rule, a small letter or a digit may be a new one.
fn pieces<'a>(context: &LintContext, word: &'a str) -> Option<Vec<&'a str>> {
    if word.len() > LONGEST_WORD || !word.is_ascii() || is_keyword(word) {
        return None;
    }
    let is_rule = |piece: &str| piece.starts_with(char::is_uppercase) && context.rule(piece).is_some();
    let is_known = |piece: &str| piece != word && (is_rule(piece) || context.terminal(piece).is_some());
    let (mut pieces, mut rest, mut new_in_a_row, mut has_new) = (Vec::new(), word, 0, false);
    while !rest.is_empty() {
        let known = (1..=rest.len()).rev().find(|&length| is_known(&rest[..length]));
        new_in_a_row = if known.is_some() { 0 } else { new_in_a_row + 1 };
        if new_in_a_row > 2 || (known.is_none() && !rest.starts_with(|c: char| c.is_lowercase() || c.is_numeric())) {
            return None;
        }
        has_new |= known.is_none();
        let (piece, after) = rest.split_at(known.unwrap_or(1));
        pieces.push(piece);
        rest = after;
    }
    let has_letter = pieces.iter().any(|piece| piece.trim_end_matches(is_prime).len() == 1 || is_letter_name(piece));
    let is_numbered = word.trim_end_matches(|c: char| c.is_numeric()).len() == pieces[0].len();
    let has_short_rule = pieces.iter().any(|piece| is_rule(piece) && is_letter_name(piece));
    let is_capitalised = pieces.len() > 2 && is_name(word) && has_new;
    (has_letter && (!has_new || (has_short_rule && !is_numbered && !is_capitalised))).then_some(pieces)
}
