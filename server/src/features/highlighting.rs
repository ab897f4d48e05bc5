//! Semantic tokens: colours each token by how it was read, so that a misreading is easy to see.

use ll1_syntax::grammar::Symbol;
use ll1_syntax::parse::TokenKind;
use ll1_syntax::text::Span;

use crate::model::snapshot::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    /// A rule's name at its head.
    Head,
    Nonterminal,
    Terminal,
    Keyword,
    Operator,
    Comment,
    Number,
    Pattern,
}

pub fn colours(snapshot: &Snapshot, span: Span) -> Vec<(Span, Colour)> {
    let grammar = &snapshot.grammar;
    let heads = grammar.named_rules().flat_map(|rule| grammar.heads(rule)).map(|head| (head, Colour::Head));
    let colour = |symbol: Symbol| if symbol.rule().is_some() { Colour::Nonterminal } else { Colour::Terminal };
    let named = heads.chain(grammar.occurrences().map(|(at, symbol)| (at, colour(symbol))));
    let mut symbols: Vec<(Span, Colour)> = named.filter(|(at, _)| at.meets(span)).collect();
    symbols.sort_by_key(|(at, _)| *at);
    symbols.dedup_by_key(|(at, _)| *at);
    let coloured = grammar.tree().tokens_in(span).filter_map(|token| {
        let colour = match token.kind {
            TokenKind::Comment | TokenKind::Ignored => Colour::Comment,
            TokenKind::Number => Colour::Number,
            TokenKind::Epsilon | TokenKind::Keyword => Colour::Keyword,
            TokenKind::Arrow | TokenKind::Bar | TokenKind::Operator | TokenKind::Terminator => Colour::Operator,
            TokenKind::Pattern => Colour::Pattern,
            TokenKind::Label | TokenKind::AlternativeName => Colour::Keyword,
            TokenKind::Sample | TokenKind::Precedence => Colour::Terminal,
            TokenKind::Unclosed => return None,
            _ => match symbols.binary_search_by_key(&token.span, |(at, _)| *at) {
                Ok(index) => symbols[index].1,
                // In a rule, a word that is no symbol is a spelling of ε. In a directive it is an unused token.
                Err(_) if grammar.tree().items_in(token.span).next()?.rule().is_some() => Colour::Keyword,
                Err(_) => Colour::Terminal,
            },
        };
        Some((token.span, colour))
    });
    coloured.collect()
}
