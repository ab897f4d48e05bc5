//! The sets and the table can be as large as rules times terminals, so they are measured before they are written.

use ll1_syntax::grammar::{Symbol, TokenId};

use crate::model::snapshot::Snapshot;

/// Text is laid out in memory, which takes several times its size.
const TEXT_BYTES: usize = 64 << 20;

/// JSON is written as it is made, so only time bounds it.
const JSON_BYTES: usize = 1 << 30;

/// What a row takes beside the names in it.
const ROW_BYTES: usize = 64;

/// The error says what to do instead.
pub fn check_for_text(snapshot: &Snapshot) -> Result<(), String> {
    check(snapshot, TEXT_BYTES)
}

pub fn check_for_json(snapshot: &Snapshot) -> Result<(), String> {
    check(snapshot, JSON_BYTES)
}

fn check(snapshot: &Snapshot, limit: usize) -> Result<(), String> {
    match row_sizes(snapshot).try_fold(limit, usize::checked_sub) {
        Some(_) => Ok(()),
        None => Err(format!(
            "the sets are too large to print, over the limit of {} MiB; the verdict is still given, and a hover shows one rule's sets",
            limit >> 20
        )),
    }
}

/// About how many bytes each rule's sets take, and each production with its predict set.
fn row_sizes(snapshot: &Snapshot) -> impl Iterator<Item = usize> {
    let (grammar, cfg, sets) = (&snapshot.grammar, snapshot.cfg(), snapshot.sets());
    let token_size = |token: TokenId| grammar.terminal(token).text.len() + 1;
    let symbol_size = move |&symbol: &Symbol| match symbol {
        Symbol::Token(token) => token_size(token),
        Symbol::Rule(rule) => grammar.rule_span(grammar.owner(rule)).len() + 1,
    };
    let rules = grammar.named_rules().map(move |rule| {
        ROW_BYTES + sets.first(rule).iter().chain(sets.follow(rule).iter()).map(token_size).sum::<usize>()
    });
    let productions = cfg.productions().map(move |production| {
        let predict: usize = sets.predict(cfg, production).into_iter().map(token_size).sum();
        let body: usize = cfg.body(production).iter().map(symbol_size).sum();
        ROW_BYTES + symbol_size(&Symbol::Rule(cfg.head(production))) + body + predict
    });
    rules.chain(productions)
}
