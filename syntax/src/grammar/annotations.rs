//! What an alternative has besides its symbols: labels, a name and `%prec`, as in `'-' operand=e %prec NEG  # Negate`.
//!
//! These are looked up in the tree's tokens on demand. Lowering does not store them, so they cost a keystroke nothing.

use super::{END, Grammar, ProductionId, TokenId, spelled_name};
use crate::parse::{TokenKind, bare_name};
use crate::text::Span;

impl Grammar {
    /// The `Add` of `# Add`. Several alternatives may have the same name, and those of a group have none.
    pub fn alternative_name(&self, production: ProductionId) -> Option<&str> {
        if !self.is_adaptive() {
            return None;
        }
        Some(bare_name(self.annotation(production, TokenKind::AlternativeName)?.of(self.text())))
    }

    /// The `left` of `left=sum`, for the symbol at `position` in the production's body.
    ///
    /// In `xs=item*` and `op=('+' | '-')` the label is on the group's helper, and not on the symbols inside it.
    pub fn symbol_label(&self, production: ProductionId, position: usize) -> Option<&str> {
        let start = self.body_spans(production).get(position)?.start();
        let group = self.helper(self.cfg().head(production));
        if !self.is_adaptive() || group.is_some_and(|group| group.span.start() == start) {
            return None;
        }
        let before = self.tree.tokens_in(Span::new(start.checked_sub(1)?, start)).next()?;
        (before.kind == TokenKind::Label).then(|| bare_name(before.span.of(self.text())))
    }

    /// The symbol after the alternative's `%prec`, whether or not a level has it.
    pub fn prec_name(&self, production: ProductionId) -> Option<Span> {
        self.annotation(production, TokenKind::Precedence)
    }

    /// The index in [`Grammar::precedence`] that the alternative's `%prec` names.
    pub fn prec_level(&self, production: ProductionId) -> Option<usize> {
        if self.precedence().is_empty() {
            return None;
        }
        self.level_named(&spelled_name(self.prec_name(production)?.of(self.text())))
    }

    /// The index in [`Grammar::precedence`] of the first level that has the terminal.
    pub fn token_level(&self, token: TokenId) -> Option<usize> {
        if token == END { None } else { self.level_named(&self.terminal(token).text) }
    }

    pub(crate) fn level_named(&self, name: &str) -> Option<usize> {
        self.lowered.declared.level_of.get(name).copied()
    }

    /// The first token of this kind in a top-level alternative, outside its groups.
    fn annotation(&self, production: ProductionId, kind: TokenKind) -> Option<Span> {
        if self.helper(self.cfg().head(production)).is_some() {
            return None;
        }
        let symbols = self.body_spans(production);
        let is_in_group = |span: Span| {
            let next = symbols.partition_point(|symbol| symbol.end() <= span.start());
            symbols.get(next).is_some_and(|symbol| symbol.covers(span))
        };
        let mut tokens = self.tree.tokens_in(self.source(production).span);
        tokens.find(|token| token.kind == kind && !is_in_group(token.span)).map(|token| token.span)
    }
}
