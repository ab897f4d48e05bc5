//! Warnings for a lexer that cannot deliver what the rules ask for, apart from the patterns that are `hidden`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::adjacency::Adjacency;
use super::lexicon::{Entry, Lexicon, Outcome};
use super::written::Written;
use crate::grammar::{Grammar, Symbol, TokenId};
use crate::limits::Budget;
use crate::parse::is_word_char;
use crate::problem::{Code, Problem};
use crate::text::{Span, code};

pub(super) fn about_pattern(grammar: &Grammar, pattern: &Written) -> Option<Problem> {
    let shape = &pattern.parsed.shape;
    let message = if let (Outcome::Token(token), true) = (pattern.outcome, shape.can_be_empty) {
        let name = code(&grammar.token_label(token));
        format!(
            "this pattern fits the empty text, but a token is never empty; where {name} may be missing, the rules must say so"
        )
    } else if pattern.outcome == Outcome::Comment
        && shape.has_comment_with_line_end
        && grammar.lexer_directives().indent.is_some()
    {
        r"this pattern takes the line end after a comment, which hides it from `%indent`; stop before it, as `/#.*/` does".to_owned()
    } else {
        return None;
    };
    Some(Problem::new(Code::Doubtful, pattern.span, message))
}

/// A closing bracket that the longest match joins to the token after it, as in `a<b<c>>`. Operators are left alone, as
/// everyone knows that `- -x` needs its space.
pub(super) fn joined_tokens(grammar: &Grammar, lexicon: &Lexicon, budget: &mut Budget) -> Vec<Problem> {
    let is_punctuation = |entry: &&Entry| !entry.text.contains(is_word_char);
    let literals: Vec<&Entry> = lexicon.literals().iter().filter(is_punctuation).collect();
    let by_token: FxHashMap<TokenId, &Entry> =
        literals.iter().filter_map(|&entry| Some((entry.action.outcome.token()?, entry))).collect();
    let (mut found, mut adjacency) = (Vec::new(), None);
    for (token, span) in closing_brackets(grammar, |token| by_token.contains_key(&token)) {
        let closer = by_token[&token];
        let is_longer = |entry: &&&Entry| entry.text.len() > closer.text.len() && entry.text.starts_with(&*closer.text);
        let shares_mode = |entry: &&&Entry| entry.modes().iter().any(|mode| closer.modes().contains(mode));
        let longer: Vec<&&Entry> = literals.iter().filter(is_longer).filter(shares_mode).collect();
        let steps = literals.len() + if longer.is_empty() { 0 } else { grammar.cfg().size() * longer.len() };
        if budget.spend(steps).is_err() {
            break;
        }
        if longer.is_empty() {
            continue;
        }
        let followers = adjacency.get_or_insert_with(|| Adjacency::new(grammar.cfg())).followers(&[token]);
        let mut pairs = followers.iter().filter_map(|follower| by_token.get(follower)).filter_map(|next| {
            let joined = longer.iter().find(|entry| entry.text[closer.text.len()..] == *next.text)?;
            Some((format!("{} {}", closer.text, next.text), next, joined))
        });
        // A sample with the space shows that the writer knows.
        let is_known =
            |spaced: &str| grammar.samples().iter().any(|each| each.input.of(grammar.text()).contains(spaced));
        if let Some((spaced, next, joined)) = pairs.find(|(spaced, ..)| !is_known(spaced)) {
            let [closer, next, joined, spaced] = [&*closer.text, &next.text, &joined.text, &spaced].map(code);
            let message = format!(
                "{next} can follow this {closer}, but the lexer reads the two as {joined}, so input must have {spaced}; \
                 if that is meant, show it in an `%accept`"
            );
            found.push(Problem::new(Code::Doubtful, span, message));
        }
    }
    found
}

/// The first use of each closing bracket that has its opener earlier in the alternative, as in `'<' type '>'`.
fn closing_brackets(grammar: &Grammar, is_literal: impl Fn(TokenId) -> bool) -> Vec<(TokenId, Span)> {
    let (cfg, mut seen, mut found) = (grammar.cfg(), FxHashSet::default(), Vec::new());
    let text = |token| &*grammar.terminal(token).text;
    for production in cfg.productions() {
        let (mut openers, body) = (Vec::new(), cfg.body(production));
        for (index, &symbol) in body.iter().enumerate() {
            let Symbol::Token(token) = symbol else { continue };
            match text(token) {
                opener @ ("(" | "[" | "{" | "<") if !openers.contains(&opener) => openers.push(opener),
                closer => {
                    let pairs = [("(", ")"), ("[", "]"), ("{", "}"), ("<", ">")];
                    let closes = pairs.iter().any(|(open, close)| *close == closer && openers.contains(open));
                    if closes && is_literal(token) && seen.insert(token) {
                        found.push((token, grammar.body_spans(production)[index]));
                    }
                }
            }
        }
    }
    found
}

/// Under `%ignore-case`, `'If'` and `'if'` match the same texts, and the first always wins.
pub(super) fn same_but_for_case(grammar: &Grammar, lexicon: &Lexicon) -> Vec<Problem> {
    let (mut caseless, mut found) = (FxHashMap::<(String, &[usize]), &Entry>::default(), Vec::new());
    if lexicon.literals().iter().all(|entry| !entry.ignores_case) {
        return found;
    }
    for entry in lexicon.literals() {
        let key = (entry.text.to_lowercase(), entry.modes());
        match (caseless.get(&key), entry.action.outcome) {
            (Some(first), Outcome::Token(token)) if first.action.outcome != entry.action.outcome => {
                let message = format!(
                    "{} never matches: under `%ignore-case` its text goes to {}",
                    code(&entry.text),
                    code(&first.text)
                );
                found.push(Problem::new(Code::Unreachable, grammar.terminal(token).span, message));
            }
            (None, _) if entry.ignores_case => drop(caseless.insert(key, entry)),
            _ => {}
        }
    }
    found
}
