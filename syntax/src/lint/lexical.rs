//! Tells lexical rules, which only spell the characters of a token, from syntactic ones.

use rustc_hash::FxHashSet;

use super::context::LintContext;
use crate::grammar::{RuleId, Symbol};
use crate::parse::is_word_char;

/// A token is spelled with a few rules at most, so whatever reaches more has structure.
const MOST_LEXICAL_RULES: usize = 100;

/// Whether the rules only spell out characters: they reach no keyword, and no rule or token named `within`.
pub(super) fn is_lexical(context: &LintContext, rules: impl Iterator<Item = RuleId>, within: &str) -> bool {
    let (grammar, cfg) = (context.grammar, context.grammar.cfg());
    let mut pending: Vec<RuleId> = rules.collect();
    let mut seen: FxHashSet<RuleId> = pending.iter().copied().collect();
    while let Some(rule) = pending.pop() {
        if seen.len() > MOST_LEXICAL_RULES || grammar.rule_name(rule) == within {
            return false;
        }
        for &symbol in cfg.symbols_of(rule) {
            match symbol {
                Symbol::Rule(next) => {
                    if seen.insert(next) {
                        pending.push(next);
                    }
                }
                Symbol::Token(token) => {
                    let terminal = grammar.terminal(token);
                    let is_quoted = !terminal.span.of(context.text).starts_with(is_word_char);
                    if (is_quoted && spells_keyword(&terminal.text)) || *terminal.text == *within {
                        return false;
                    }
                }
            }
        }
    }
    true
}

/// A token may be spelled with one or two letters, as in `'0x'`. More are a word of the language.
pub(super) fn spells_keyword(terminal: &str) -> bool {
    terminal.len() > 2 && terminal.chars().all(char::is_alphabetic)
}
