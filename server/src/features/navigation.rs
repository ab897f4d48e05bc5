//! Go to definition and find references.

use ll1_syntax::grammar::Symbol;
use ll1_syntax::text::Span;

use crate::model::snapshot::Snapshot;

/// Every head of a rule, or the declarations of a terminal.
pub fn definitions(snapshot: &Snapshot, symbol: Symbol) -> Vec<Span> {
    match symbol {
        Symbol::Rule(rule) => snapshot.grammar.heads(rule).collect(),
        Symbol::Token(_) => snapshot.grammar.mentions(symbol).collect(),
    }
}

/// In the order of the text, each with whether it is a definition.
pub fn references(snapshot: &Snapshot, symbol: Symbol) -> Vec<(Span, bool)> {
    let definitions = definitions(snapshot, symbol);
    let mut spans: Vec<Span> =
        snapshot.grammar.occurrences().filter(|(_, other)| *other == symbol).map(|(span, _)| span).collect();
    spans.sort_unstable();
    spans.dedup();
    spans.into_iter().map(|span| (span, definitions.binary_search(&span).is_ok())).collect()
}
