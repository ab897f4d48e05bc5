//! A recursive-descent parser for the right side of a rule: alternatives, EBNF groups and postfix operators.
//!
//! It also gives each token its final kind. For example, a `(` becomes an operator in EBNF and stays a terminal in BNF.

use super::item::*;
use super::lexer::angle_name;
use super::notation::Notation;
use super::spelling::{is_epsilon_word, is_space, strong_arrow, symbol_name, unquote};
use super::token::{Token, TokenKind};
use crate::limits::NESTING;
use crate::text::Span;

/// How far back to look for an earlier error, so that a rule with many notes takes linear time.
const RECENT_NOTES: usize = 64;

const NAME_IN_GROUP: &str =
    "an alternative inside a group cannot be named; make the group a rule, or start a comment with `//`";
const NAME_NOT_LAST: &str = "the `# Name` before this must end its alternative; if it is a comment, start it with `//`";

pub(crate) struct BodyParser<'a> {
    text: &'a str,
    notation: &'a Notation,
    /// The body's tokens, from just after the arrow to just before the terminator.
    tokens: &'a mut [Token],
    at: usize,
    /// The closing brackets that are awaited, innermost last.
    closers: Vec<&'static str>,
    /// The deepest nesting inside the terms parsed since it was last reset.
    height: usize,
    notes: &'a mut Vec<Note>,
}

impl<'a> BodyParser<'a> {
    pub fn new(text: &'a str, notation: &'a Notation, tokens: &'a mut [Token], notes: &'a mut Vec<Note>) -> Self {
        BodyParser { text, notation, tokens, at: 0, closers: Vec::new(), height: 0, notes }
    }

    pub fn alternatives(&mut self, mut lead: Span) -> Box<[Alternative]> {
        let mut alternatives = Vec::new();
        loop {
            alternatives.push(self.alternative(lead));
            match self.peek() {
                Some(token) if token.kind == TokenKind::Bar => lead = self.bump(TokenKind::Bar),
                _ => break,
            }
        }
        self.settle_epsilon_words(&mut alternatives);
        alternatives.into()
    }

    fn peek(&mut self) -> Option<Token> {
        while self.tokens.get(self.at)?.kind == TokenKind::Comment {
            self.at += 1;
        }
        Some(self.tokens[self.at])
    }

    fn bump(&mut self, kind: TokenKind) -> Span {
        self.tokens[self.at].kind = kind;
        self.at += 1;
        self.tokens[self.at - 1].span
    }

    /// One error is enough for a rule: the rest usually follow from it.
    fn note(&mut self, kind: NoteKind, span: Span) {
        if !kind.is_error() || !self.notes.iter().rev().take(RECENT_NOTES).any(|note| note.kind.is_error()) {
            self.notes.push(Note { span, kind });
        }
    }

    fn alternative(&mut self, lead: Span) -> Alternative {
        let (mut terms, mut span, mut preferred) = (Vec::new(), None::<Span>, false);
        let mut is_named = false;
        while let Some(token) = self.peek() {
            let text = token.span.of(self.text);
            if token.kind == TokenKind::Bar || (token.kind == TokenKind::Punct && self.closers.contains(&text)) {
                break;
            }
            if token.starts_line && span.is_some() && self.closers.is_empty() {
                if strong_arrow(text) == Some(text) || (self.notation.ebnf && self.notation.weak_arrow == Some(text)) {
                    self.tokens[self.at].kind = TokenKind::Bar;
                    self.note(NoteKind::ArrowAsBar, token.span);
                    break;
                }
                self.note(NoteKind::LooseLine, token.span);
            } else if token.starts_line && self.closers.is_empty() {
                self.note(NoteKind::BodyBelow, token.span);
            }
            let is_name = token.kind == TokenKind::AlternativeName;
            if is_name && !self.closers.is_empty() {
                self.note(NoteKind::Error(NAME_IN_GROUP), token.span);
            } else if is_named && token.kind != TokenKind::Keyword {
                self.note(NoteKind::Error(NAME_NOT_LAST), token.span);
            } else if preferred && !is_name && text != "%prec" {
                self.note(NoteKind::Error("`%prefer` must end its alternative"), token.span);
            }
            is_named |= is_name;
            preferred |= text == "%prefer";
            let taken = self.element(token, &mut terms);
            span = Some(span.map_or(taken, |span| span.to(taken)));
        }
        Alternative { lead, span: span.unwrap_or(Span::empty(lead.end())), terms: terms.into(), preferred }
    }

    /// Takes a term, or a token that adds none, and returns its span.
    fn element(&mut self, token: Token, terms: &mut Vec<Term>) -> Span {
        let text = token.span.of(self.text);
        let declared_epsilon = token.kind.is_symbol() && self.notation.epsilons.iter().any(|word| word == text);
        match token.kind {
            _ if declared_epsilon => return self.bump(TokenKind::Epsilon),
            TokenKind::Keyword if text == "%prec" => {
                let mut span = self.bump(TokenKind::Keyword);
                if self.peek().is_some_and(|token| token.kind.is_symbol()) {
                    span = span.to(self.bump(TokenKind::Precedence));
                }
                self.note(NoteKind::Prec, span);
                return span;
            }
            TokenKind::Label => {
                self.bump(TokenKind::Label);
                match self.peek() {
                    Some(next) if next.kind == TokenKind::Label => {
                        self.note(NoteKind::Error("a symbol can have only one label"), next.span);
                    }
                    Some(next) if next.kind.is_symbol() => {}
                    _ => self.note(NoteKind::Error("a label must be followed by a symbol or a group"), token.span),
                }
                return token.span;
            }
            TokenKind::Unclosed => {
                self.note(NoteKind::Error(unclosed(text)), token.span);
                return self.bump(token.kind);
            }
            TokenKind::Punct if self.notation.ebnf && text != "$" && !is_epsilon_word(text) => {
                return self.operator(token, terms);
            }
            TokenKind::Quoted => {
                let inner = unquote(text);
                let is_padded = inner.starts_with(is_space) && inner.ends_with(is_space) && !inner.trim().is_empty();
                if is_padded || angle_name(&inner).is_some() {
                    self.note(NoteKind::PaddedQuote, token.span);
                }
            }
            kind if !kind.is_symbol() => return self.bump(kind),
            _ => {}
        }
        self.bump(token.kind);
        let kind = TermKind::Symbol(token.kind, ShortName::new(&symbol_name(text, token.kind)));
        self.finish_term(Term { span: token.span, kind }, 0, terms)
    }

    fn operator(&mut self, token: Token, terms: &mut Vec<Term>) -> Span {
        self.bump(TokenKind::Operator);
        let (repeat, closer) = match token.span.of(self.text) {
            "(" => (Repeat::Once, ")"),
            "[" => (Repeat::Optional, "]"),
            "{" => (Repeat::Any, "}"),
            "," if self.notation.commas && !terms.is_empty() => return token.span,
            _ => {
                self.note(NoteKind::Unquoted, token.span);
                return token.span;
            }
        };
        if self.closers.len() >= NESTING {
            return self.give_up(token.span);
        }
        let outer_height = std::mem::take(&mut self.height);
        self.closers.push(closer);
        let alternatives = self.alternatives(token.span);
        self.closers.pop();
        let end = match self.peek() {
            Some(next) if next.span.of(self.text) == closer => self.bump(TokenKind::Operator),
            _ => {
                self.note(NoteKind::Error("this bracket is never closed"), token.span);
                alternatives[alternatives.len() - 1].span
            }
        };
        let height = std::mem::replace(&mut self.height, outer_height) + 1;
        self.finish_term(Term { span: token.span.to(end), kind: TermKind::Group(repeat, alternatives) }, height, terms)
    }

    /// Applies the postfix operators that follow a term, and adds it.
    fn finish_term(&mut self, mut term: Term, mut height: usize, terms: &mut Vec<Term>) -> Span {
        while let Some(token) = self.peek().filter(|token| self.notation.ebnf && token.kind == TokenKind::Punct) {
            let repeat = match token.span.of(self.text) {
                "?" => Repeat::Optional,
                "*" => Repeat::Any,
                "+" => Repeat::AtLeastOnce,
                _ => break,
            };
            let is_glued = term.span.end() == token.span.start();
            if matches!(term.kind, TermKind::Group(..)) && is_glued && term.span.of(self.text).ends_with([']', '}']) {
                self.note(NoteKind::RepeatedBrackets, term.span);
            }
            let span = term.span.to(self.bump(TokenKind::Operator));
            let alternatives = match term.kind {
                TermKind::Group(Repeat::Once, alternatives) => alternatives,
                _ => {
                    height += 1;
                    let lead = Span::empty(term.span.start());
                    Box::new([Alternative { lead, span: term.span, terms: Box::new([term]), preferred: false }])
                }
            };
            term = Term { span, kind: TermKind::Group(repeat, alternatives) };
            if height + self.closers.len() > NESTING {
                self.give_up(token.span);
            }
        }
        self.height = self.height.max(height);
        let span = term.span;
        terms.push(term);
        span
    }

    fn give_up(&mut self, span: Span) -> Span {
        self.notes.retain(|note| !note.kind.is_error());
        self.note(NoteKind::TooDeep, span);
        self.at = self.tokens.len();
        span
    }

    /// `eps` and its like are ε as a whole alternative. Elsewhere, and `<>` among comparisons, they are terminals.
    fn settle_epsilon_words(&mut self, alternatives: &mut [Alternative]) {
        let text = self.text;
        let compares = alternatives.iter().any(|other| matches!(other.span.of(text), "<" | ">" | "<=" | ">=" | "="));
        for alternative in alternatives {
            let whole = alternative.terms.len() == 1;
            for term in &mut alternative.terms {
                let word = term.span.of(text);
                if !matches!(term.kind, TermKind::Symbol(..)) || !is_epsilon_word(word) {
                    continue;
                }
                if whole && !(compares && word == "<>") {
                    term.kind = TermKind::EpsilonWord;
                    if matches!(word, "<>" | "∈") {
                        self.note(NoteKind::OperatorAsEpsilon, term.span);
                    }
                } else if word != "∈" && !word.eq_ignore_ascii_case("lambda") {
                    self.note(NoteKind::EpsilonAsTerminal, term.span);
                }
            }
        }
    }
}

pub(crate) fn unclosed(text: &str) -> &'static str {
    match text.as_bytes() {
        [b'/' | b'(', b'*', ..] => "this comment is never closed",
        [b'/', ..] => "this pattern is never closed: end it with `/`",
        _ => "this quote is never closed; for a quote mark as a terminal, write `\"'\"` or `'\"'`",
    }
}
