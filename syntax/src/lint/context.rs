//! What the lints share: the parser's notes, and indexes of the grammar that are built on first use.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, Terminal, TokenId};
use crate::parse::{NoteKind, Placed, Rule, Token, TokenKind};
use crate::text::{Span, line_end, line_start};

/// The most problems that one lint reports. Each can cost a pass over the text; the rest appear once these are fixed.
pub(super) const MAX_PER_LINT: usize = 50;

pub(super) struct LintContext<'a> {
    pub grammar: &'a Grammar,
    pub text: &'a str,
    /// In the order of the text.
    pub notes: Vec<LocatedNote<'a>>,
    tokens: OnceCell<FxHashMap<&'a str, TokenId>>,
    is_used: OnceCell<Vec<bool>>,
    places: OnceCell<Vec<Vec<TerminalUse>>>,
}

/// A note of the parser, with a span of the file.
#[derive(Clone, Copy)]
pub(super) struct LocatedNote<'a> {
    pub kind: NoteKind,
    pub span: Span,
    pub placed: Placed<'a>,
}

/// One use of a terminal in a production.
#[derive(Clone, Copy)]
pub(super) struct TerminalUse {
    pub production: ProductionId,
    pub position: usize,
}

impl<'a> LintContext<'a> {
    pub fn new(grammar: &'a Grammar) -> LintContext<'a> {
        let mut notes = Vec::new();
        for placed in grammar.tree().items() {
            let located = placed.item.notes.iter().map(|note| LocatedNote {
                kind: note.kind,
                span: placed.locate(note.span),
                placed,
            });
            notes.extend(located);
        }
        let (tokens, is_used, places) = Default::default();
        LintContext { grammar, text: grammar.text(), notes, tokens, is_used, places }
    }

    pub fn noted(&self, kind: NoteKind) -> impl Iterator<Item = LocatedNote<'a>> + Clone {
        self.notes.iter().copied().filter(move |noted| noted.kind == kind)
    }

    pub fn spans(&self, kind: NoteKind) -> Vec<Span> {
        self.noted(kind).map(|noted| noted.span).collect()
    }

    pub fn rule(&self, name: &str) -> Option<RuleId> {
        self.grammar.find_rule(name)
    }

    /// The rule that an item defines.
    pub fn rule_of(&self, placed: Placed) -> Option<RuleId> {
        self.rule(placed.locate(placed.rule()?.head).of(self.text))
    }

    /// All terminals but the end marker.
    pub fn terminals(&self) -> impl Iterator<Item = (TokenId, &'a Terminal)> + Clone + use<'a> {
        let grammar = self.grammar;
        (1..grammar.cfg().token_count()).map(TokenId::new).map(|token| (token, grammar.terminal(token)))
    }

    /// The terminals that are neither quoted nor declared, so that they may not have been meant as terminals.
    pub fn bare_terminals(&self) -> impl Iterator<Item = (TokenId, &'a Terminal)> + Clone + use<'a> {
        self.terminals().filter(|(_, terminal)| !terminal.certain)
    }

    pub fn token(&self, spelling: &str) -> Option<TokenId> {
        let tokens =
            self.tokens.get_or_init(|| self.terminals().map(|(token, terminal)| (&*terminal.text, token)).collect());
        tokens.get(&*crate::grammar::spelled_name(spelling)).copied()
    }

    pub fn terminal(&self, spelling: &str) -> Option<&'a Terminal> {
        self.token(spelling).map(|token| self.grammar.terminal(token))
    }

    /// It names a rule, or a terminal that is used outside `span`.
    pub fn is_known_outside(&self, spelling: &str, span: Span) -> bool {
        let is_elsewhere = |terminal: &Terminal| terminal.certain || !span.covers(terminal.span);
        self.rule(spelling).is_some() || self.terminal(spelling).is_some_and(is_elsewhere)
    }

    /// It is a terminal that some alternative has after `span`.
    pub fn is_used_after(&self, spelling: &str, span: Span) -> bool {
        let last = self.token(spelling).and_then(|token| self.places(token).last());
        last.is_some_and(|place| self.grammar.body_spans(place.production)[place.position].start() >= span.end())
    }

    /// It is an entry point, or another rule mentions it.
    pub fn is_used(&self, rule: RuleId) -> bool {
        let (grammar, cfg) = (self.grammar, self.grammar.cfg());
        self.is_used.get_or_init(|| {
            let mut is_used = vec![false; cfg.rule_count()];
            for entry in cfg.entries() {
                is_used[entry.index()] = true;
            }
            for user in cfg.rules() {
                let mentioned = cfg.symbols_of(user).iter().filter_map(|symbol| symbol.rule());
                for other in mentioned {
                    is_used[other.index()] |= other != grammar.owner(user);
                }
            }
            is_used
        })[rule.index()]
    }

    pub fn places(&self, token: TokenId) -> &[TerminalUse] {
        let cfg = self.grammar.cfg();
        &self.places.get_or_init(|| {
            let mut places = vec![Vec::new(); cfg.token_count()];
            for production in cfg.productions() {
                for (position, symbol) in cfg.body(production).iter().enumerate() {
                    if let Symbol::Token(token) = symbol {
                        places[token.index()].push(TerminalUse { production, position });
                    }
                }
            }
            places
        })[token.index()]
    }

    /// Every use of a terminal, once each.
    pub fn uses(&self, token: TokenId) -> Vec<Span> {
        let span = |place: &TerminalUse| self.grammar.body_spans(place.production)[place.position];
        let mut spans: Vec<Span> = self.places(token).iter().map(span).collect();
        spans.sort_unstable();
        spans.dedup();
        spans
    }

    /// The tokens of `span`, without its comments.
    pub fn tokens(&self, span: Span) -> impl Iterator<Item = Token> + use<'a> {
        self.grammar.tree().tokens_in(span).filter(|token| token.kind != TokenKind::Comment)
    }

    pub fn all_tokens(&self) -> impl Iterator<Item = Token> + use<'a> {
        self.tokens(Span::new(0, self.text.len()))
    }

    /// The rules as they are written, so one for each time that a head is repeated.
    pub fn written_rules(&self) -> impl DoubleEndedIterator<Item = (Placed<'a>, &'a Rule)> + use<'a> {
        self.grammar.tree().items().filter_map(|placed| Some((placed, placed.rule()?)))
    }

    /// From `start` to the last token of its line.
    pub fn rest_of_line(&self, start: Span) -> Span {
        let last = self.tokens(Span::new(start.start(), line_end(self.text, start.start()))).last();
        last.map_or(start, |token| start.to(token.span))
    }

    /// In characters.
    pub fn column(&self, offset: usize) -> usize {
        self.text[line_start(self.text, offset)..offset].chars().count()
    }

    /// The arrow of the first rule.
    pub fn arrow(&self) -> &'a str {
        self.written_rules().next().map_or("->", |(placed, rule)| placed.locate(rule.arrow()).of(self.text))
    }

    /// Some rule has a bar between its alternatives.
    pub fn has_bars(&self) -> bool {
        let has_bar = |placed: Placed| placed.item.tokens.iter().any(|token| token.kind == TokenKind::Bar);
        self.grammar.tree().items().any(has_bar)
    }

    /// Some head starts more than one rule.
    pub fn has_repeated_heads(&self) -> bool {
        self.grammar.definition_count() > self.grammar.named_rules().len()
    }
}
