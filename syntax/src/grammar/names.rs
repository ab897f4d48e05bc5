//! From spellings to symbols.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{RuleId, Symbol, Terminal, TokenId};
use crate::parse::spelling::{canonical_name, closing_quotes, symbol_name, unquote};
use crate::parse::{ShortName, TokenKind};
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

/// A map from names, in which most lookups need not touch the text.
pub(super) struct NameMap<'a, Id> {
    short: FxHashMap<ShortName, Id>,
    long: FxHashMap<Cow<'a, str>, Id>,
}

impl<'a, Id: Copy> NameMap<'a, Id> {
    fn new(expected: usize) -> NameMap<'a, Id> {
        NameMap { short: FxHashMap::with_capacity_and_hasher(expected, Default::default()), long: FxHashMap::default() }
    }

    pub fn get(&self, name: &str) -> Option<Id> {
        self.find(ShortName::new(name), || name.into())
    }

    fn find<'b>(&self, short: Option<ShortName>, name: impl FnOnce() -> Cow<'b, str>) -> Option<Id> {
        short.map_or_else(|| self.long.get(&*name()), |short| self.short.get(&short)).copied()
    }

    pub fn get_or_insert(&mut self, name: Cow<'a, str>, id: Id) -> Id {
        match ShortName::new(&name) {
            Some(key) => *self.short.entry(key).or_insert(id),
            None => *self.long.entry(name).or_insert(id),
        }
    }
}

pub(super) struct Names<'a> {
    pub rules: NameMap<'a, RuleId>,
    pub tokens: NameMap<'a, TokenId>,
    pub terminals: Vec<Terminal>,
}

impl<'a> Names<'a> {
    pub fn new(expected_rules: usize) -> Names<'a> {
        let end = Terminal { certain: true, needs_quotes: false, ..terminal("$", Span::default()) };
        Names { rules: NameMap::new(expected_rules), tokens: NameMap::new(0), terminals: vec![end] }
    }

    /// The symbol that a spelling in a rule's body stands for. A quoted one is always a terminal.
    pub fn resolve(&mut self, file: &'a str, span: Span, kind: TokenKind, short: Option<ShortName>) -> Symbol {
        let (name, is_quoted) = (|| symbol_name(span.of(file), kind), kind == TokenKind::Quoted);
        if !is_quoted && let Some(rule) = self.rules.find(short, name) {
            return Symbol::Rule(rule);
        }
        let token = self.tokens.find(short, name).unwrap_or_else(|| self.add_terminal(name(), span));
        let terminal = &mut self.terminals[token.index()];
        terminal.certain |= is_quoted;
        terminal.uses += 1;
        if span < terminal.span {
            terminal.span = span;
        }
        Symbol::Token(token)
    }

    fn add_terminal(&mut self, key: Cow<'a, str>, span: Span) -> TokenId {
        let helper_of = key.rsplit_once('#').filter(|(_, number)| number.parse::<u32>().is_ok()).map(|(rule, _)| rule);
        let unquoted = key.strip_prefix('\'').and_then(|key| key.strip_suffix('\''));
        let needs_quotes = key == "$" || unquoted.is_some() || self.rules.get(helper_of.unwrap_or(&key)).is_some();
        self.terminals.push(Terminal { needs_quotes, ..terminal(&key, span) });
        self.tokens.get_or_insert(key, TokenId::new(self.terminals.len() - 1))
    }
}

fn terminal(text: &str, span: Span) -> Terminal {
    Terminal { text: text.into(), span, pattern: None, needs_quotes: false, certain: false, uses: 0 }
}
