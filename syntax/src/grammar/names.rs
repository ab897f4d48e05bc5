//! Name resolution: interns terminals, and maps a spelling such as `expr` or `'+'` to its symbol.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cfg::{RuleId, Symbol, TokenId};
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

#[derive(Clone, Debug, PartialEq)]
pub struct Terminal {
    /// What it matches in input.
    pub text: Box<str>,
    /// Its first use in a rule.
    pub span: Span,
    /// The regular expression from `%token`, with its slashes.
    pub pattern: Option<Span>,
    /// Its bare text could be taken for a nonterminal or the end marker.
    pub(super) needs_quotes: bool,
    /// It is declared, or quoted somewhere, so it is certainly meant as a terminal.
    pub(crate) certain: bool,
    pub(crate) uses: u32,
}

/// A map from names, in which most lookups need not touch the text.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct NameMap<Id> {
    short: FxHashMap<ShortName, Id>,
    long: FxHashMap<Box<str>, Id>,
}

impl<Id: Copy> NameMap<Id> {
    pub fn new(expected: usize) -> NameMap<Id> {
        NameMap { short: FxHashMap::with_capacity_and_hasher(expected, Default::default()), long: FxHashMap::default() }
    }

    pub fn get(&self, name: &str) -> Option<Id> {
        self.find(ShortName::new(name), || name.into())
    }

    fn find<'b>(&self, short: Option<ShortName>, name: impl FnOnce() -> Cow<'b, str>) -> Option<Id> {
        short.map_or_else(|| self.long.get(&*name()), |short| self.short.get(&short)).copied()
    }

    pub fn get_or_insert(&mut self, name: Cow<str>, id: Id) -> Id {
        match ShortName::new(&name) {
            Some(key) => *self.short.entry(key).or_insert(id),
            None => *self.long.entry(name.into()).or_insert(id),
        }
    }
}

pub(super) struct Names {
    pub rules: Arc<NameMap<RuleId>>,
    pub tokens: NameMap<TokenId>,
    pub terminals: Vec<Terminal>,
    pub uses: Vec<Use>,
}

/// A terminal in a rule's body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Use {
    pub token: TokenId,
    pub span: Span,
    pub is_quoted: bool,
}

impl Names {
    pub fn new(rules: Arc<NameMap<RuleId>>) -> Names {
        let end = Terminal { certain: true, needs_quotes: false, ..terminal("$", Span::default()) };
        Names { rules, tokens: NameMap::new(0), terminals: vec![end], uses: Vec::new() }
    }

    /// The symbol that a spelling in a rule's body stands for. A quoted one is always a terminal.
    pub fn resolve(&mut self, file: &str, span: Span, kind: TokenKind, short: Option<ShortName>) -> Symbol {
        let (name, is_quoted) = (|| symbol_name(span.of(file), kind), kind == TokenKind::Quoted);
        if !is_quoted && let Some(rule) = self.rules.find(short, name) {
            return Symbol::Rule(rule);
        }
        let token = self.tokens.find(short, name).unwrap_or_else(|| self.add_terminal(name(), span));
        self.count(Use { token, span, is_quoted });
        Symbol::Token(token)
    }

    /// The terminal with this text, which gets the next id if it is new.
    pub fn terminal_named(&mut self, text: &str, span: Span) -> TokenId {
        self.tokens.get(text).unwrap_or_else(|| self.add_terminal(text.into(), span))
    }

    pub fn count(&mut self, used: Use) {
        let terminal = &mut self.terminals[used.token.index()];
        terminal.certain |= used.is_quoted;
        terminal.uses += 1;
        if used.span < terminal.span {
            terminal.span = used.span;
        }
        self.uses.push(used);
    }

    fn add_terminal(&mut self, key: Cow<str>, span: Span) -> TokenId {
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
