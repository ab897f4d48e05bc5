//! From spellings to symbols.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{RuleId, Symbol, Terminal, TokenId};
use crate::parse::TokenKind;
use crate::parse::spelling::{canonical_name, closing_quotes, unquote};
use crate::text::Span;

/// The name that a token's text spells: without its quotes, and with one kind of prime.
pub fn spelled_name(text: &str) -> Cow<'_, str> {
    let closers = text.chars().next().and_then(closing_quotes);
    let is_quoted = text.chars().nth(2).is_some() && closers.is_some_and(|closers| text.ends_with(closers));
    if is_quoted { unquote(text) } else { canonical_name(text) }
}

/// `text` in `mark`, or in other quotes if it holds that one.
pub(crate) fn quoted(text: &str, mark: char) -> String {
    match [mark, '\'', '"'].into_iter().find(|&mark| !text.contains(mark)) {
        Some(mark) => format!("{mark}{text}{mark}"),
        None => format!("“{text}”"),
    }
}

pub(super) struct Names<'a> {
    pub rules: FxHashMap<Cow<'a, str>, RuleId>,
    tokens: FxHashMap<Cow<'a, str>, TokenId>,
    pub terminals: Vec<Terminal>,
}

impl<'a> Names<'a> {
    pub fn new(expected_rules: usize) -> Names<'a> {
        let rules = FxHashMap::with_capacity_and_hasher(expected_rules, Default::default());
        let end = Terminal { certain: true, needs_quotes: false, ..terminal("$", Span::default()) };
        Names { rules, tokens: FxHashMap::default(), terminals: vec![end] }
    }

    pub fn key(text: &'a str, kind: TokenKind) -> Cow<'a, str> {
        if kind == TokenKind::Quoted { unquote(text) } else { canonical_name(text) }
    }

    /// The symbol that a spelling in a rule's body stands for. A quoted one is always a terminal.
    pub fn resolve(&mut self, text: &'a str, kind: TokenKind, span: Span) -> Symbol {
        let (key, is_quoted) = (Names::key(text, kind), kind == TokenKind::Quoted);
        if !is_quoted && let Some(&rule) = self.rules.get(&key) {
            return Symbol::Rule(rule);
        }
        let token = self.token(&key).unwrap_or_else(|| self.add_terminal(key, span));
        let terminal = &mut self.terminals[token.index()];
        terminal.certain |= is_quoted;
        terminal.uses += 1;
        if span < terminal.span {
            terminal.span = span;
        }
        Symbol::Token(token)
    }

    pub fn token(&self, key: &str) -> Option<TokenId> {
        self.tokens.get(key).copied()
    }

    fn add_terminal(&mut self, key: Cow<'a, str>, span: Span) -> TokenId {
        let helper_of = key.rsplit_once('#').filter(|(_, number)| number.parse::<u32>().is_ok()).map(|(rule, _)| rule);
        let unquoted = key.strip_prefix('\'').and_then(|key| key.strip_suffix('\''));
        let needs_quotes = key == "$" || unquoted.is_some() || self.rules.contains_key(helper_of.unwrap_or(&key));
        self.terminals.push(Terminal { needs_quotes, ..terminal(&key, span) });
        let token = TokenId::new(self.terminals.len() - 1);
        self.tokens.insert(key, token);
        token
    }
}

fn terminal(text: &str, span: Span) -> Terminal {
    Terminal { text: text.into(), span, pattern: None, needs_quotes: false, certain: false, uses: 0 }
}
