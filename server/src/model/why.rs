//! Why a token is in a FIRST or FOLLOW set, production by production.

use ll1_syntax::analysis::{Addition, Cause, Link, Reason, why_first, why_follow, why_nullable};
use ll1_syntax::grammar::{END, ProductionId, RuleId, Symbol, TokenId};
use ll1_syntax::text::Span;

use super::members::Member;
use super::prose::{production_label, symbol_label, symbol_string};
use super::snapshot::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub enum SetKind {
    First,
    Follow,
}

pub struct Inference {
    /// "a ∈ FIRST(A)"
    pub claim: String,
    pub production: Option<String>,
    pub span: Span,
    /// The textbook's rule, in the user's symbols.
    pub reason: String,
}

fn links(snapshot: &Snapshot, kind: SetKind, rule: RuleId, token: TokenId) -> Vec<Link> {
    match kind {
        SetKind::First => why_first(snapshot.cfg(), snapshot.sets(), rule, token),
        SetKind::Follow => why_follow(snapshot.cfg(), snapshot.sets(), rule, token),
    }
}

fn place(snapshot: &Snapshot, link: Link) -> Span {
    match link.reason {
        Reason::Begins(production, at) | Reason::Ends(production, at) | Reason::Precedes(production, _, at) => {
            snapshot.grammar.body_spans(production)[at]
        }
        Reason::Start => snapshot.grammar.rule_span(link.rule),
    }
}

/// The symbol that puts the token in the set.
pub fn source(snapshot: &Snapshot, kind: SetKind, rule: RuleId, token: TokenId) -> Option<Span> {
    links(snapshot, kind, rule, token).last().map(|&link| place(snapshot, link))
}

/// Each inference rests on the next. It is empty if the member is not in the set.
pub fn explain(snapshot: &Snapshot, kind: SetKind, rule: RuleId, member: Member) -> Vec<Inference> {
    match (member, kind) {
        (Some(token), _) => chain(snapshot, kind, rule, token),
        (None, SetKind::First) => vanishing(snapshot, rule),
        (None, SetKind::Follow) => Vec::new(),
    }
}

/// Why a token is in a set.
pub fn chain(snapshot: &Snapshot, kind: SetKind, rule: RuleId, token: TokenId) -> Vec<Inference> {
    let mut chain = links(snapshot, kind, rule, token);
    if let Some(&Link { reason: Reason::Precedes(production, _, next), .. }) = chain.last()
        && let Symbol::Rule(next) = snapshot.cfg().body(production)[next]
    {
        chain.extend(links(snapshot, SetKind::First, next, token));
    }
    chain.into_iter().map(|link| step(snapshot, link, token)).collect()
}

/// Why ε is in FIRST of a rule, and of each rule that this rests on. It is empty if the rule is not nullable.
pub fn vanishing(snapshot: &Snapshot, rule: RuleId) -> Vec<Inference> {
    why_nullable(snapshot.cfg(), snapshot.sets(), rule)
        .into_iter()
        .map(|production| empty(snapshot, production))
        .collect()
}

/// Why a round of the computation has added a member.
pub fn of_addition(snapshot: &Snapshot, &Addition { rule, member, cause }: &Addition) -> Inference {
    match cause {
        Cause::Token(reason) => step(snapshot, Link { rule, reason }, member.unwrap_or(END)),
        Cause::Empty(production) => empty(snapshot, production),
    }
}

fn empty(snapshot: &Snapshot, production: ProductionId) -> Inference {
    let (grammar, cfg) = (&snapshot.grammar, snapshot.cfg());
    let reason = if cfg.body(production).is_empty() {
        "it has an empty alternative"
    } else {
        "every symbol of the alternative can be empty"
    };
    Inference {
        claim: format!("ε ∈ FIRST({})", symbol_label(grammar, Symbol::Rule(cfg.head(production)))),
        production: Some(production_label(grammar, production)),
        span: grammar.source(production).span,
        reason: reason.to_owned(),
    }
}

fn step(snapshot: &Snapshot, link: Link, token: TokenId) -> Inference {
    let (grammar, cfg) = (&snapshot.grammar, snapshot.cfg());
    let (rule, token) = (symbol_label(grammar, Symbol::Rule(link.rule)), symbol_label(grammar, Symbol::Token(token)));
    let vanishing = |symbols: &[Symbol]| {
        if symbols.is_empty() {
            String::new()
        } else {
            format!(", as {} can be empty", symbol_string(grammar, symbols))
        }
    };
    let supplied = |production: ProductionId, at: usize| match cfg.body(production)[at] {
        Symbol::Rule(supplier) => {
            let name = symbol_label(grammar, Symbol::Rule(supplier));
            let less = if snapshot.sets().is_nullable(supplier) { " − {ε}" } else { "" };
            (name.clone(), format!("FIRST({name}){less} ⊆"))
        }
        Symbol::Token(_) => (token.clone(), format!("{token} ∈")),
    };
    let (set, production, reason) = match link.reason {
        Reason::Start => ("FOLLOW", None, format!("{rule} is the start symbol, so $ ∈ FOLLOW({rule})")),
        Reason::Begins(production, at) => {
            let (symbol, inclusion) = supplied(production, at);
            (
                "FIRST",
                Some(production),
                format!("{symbol} comes first{}, so {inclusion} FIRST({rule})", vanishing(&cfg.body(production)[..at])),
            )
        }
        Reason::Precedes(production, at, next) => {
            let ((symbol, inclusion), between) =
                (supplied(production, next), vanishing(&cfg.body(production)[at + 1..next]));
            ("FOLLOW", Some(production), format!("{symbol} comes after {rule}{between}, so {inclusion} FOLLOW({rule})"))
        }
        Reason::Ends(production, at) => {
            let (head, after) =
                (symbol_label(grammar, Symbol::Rule(cfg.head(production))), vanishing(&cfg.body(production)[at + 1..]));
            ("FOLLOW", Some(production), format!("{rule} comes last{after}, so FOLLOW({head}) ⊆ FOLLOW({rule})"))
        }
    };
    let production = production.map(|production| production_label(grammar, production));
    Inference { claim: format!("{token} ∈ {set}({rule})"), production, span: place(snapshot, link), reason }
}
