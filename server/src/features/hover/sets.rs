//! The sets of a rule or an alternative, and a rule's row of the table.

use ll1_syntax::analysis::SetsK;
use ll1_syntax::grammar::{ProductionId, RuleId, Symbol, TokenId};
use ll1_syntax::text::Span;
use serde::{Deserialize, Serialize};

use crate::model::cells::{self, Cell};
use crate::model::explanation;
use crate::model::members::{self, Members};
use crate::model::prose::{Block, Phrase, code, join, link, listing, say, strong, token_list, token_string, words};
use crate::model::snapshot::Snapshot;
use crate::model::why::{self, SetKind};

/// A hover shows at most this many members of a set, alternatives, and tokens that select one.
const MEMBERS: usize = 40;
pub const ALTERNATIVES: usize = 12;
const SELECTING_TOKENS: usize = 8;

/// Hover must answer at once, so FIRSTk and FOLLOWk are left out where they would take more steps than this.
const SETS_K_STEPS: usize = 300_000;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct HoverSettings {
    /// Above 1, FIRSTk and FOLLOWk are shown too.
    pub k: usize,
    /// Each member of a set leads to the symbol that puts it there.
    pub links: bool,
}

pub fn fact(name: impl Into<String>, value: Phrase) -> Phrase {
    say("{} {}", [strong(name), value])
}

pub fn of_rule(snapshot: &Snapshot, rule: RuleId, settings: HoverSettings) -> Vec<Block> {
    let source = |kind, token| if settings.links { why::source(snapshot, kind, rule, token) } else { None };
    let (first, follow) = (Members::first(snapshot, &[Symbol::Rule(rule)]), Members::follow(snapshot, rule));
    let mut facts = vec![
        fact("FIRST", set(snapshot, &first, |token| source(SetKind::First, token))),
        fact("FOLLOW", set(snapshot, &follow, |token| source(SetKind::Follow, token))),
        fact("Nullable", words(if first.has_epsilon { "yes" } else { "no" })),
    ];
    if settings.k > 1 {
        facts.extend(sets_k(snapshot, rule, settings.k));
    }
    vec![Block::List(facts), Block::Paragraph(strong("Parse table")), Block::List(row(snapshot, rule))]
}

pub fn of_alternative(snapshot: &Snapshot, production: ProductionId) -> Block {
    let first = Members::first(snapshot, snapshot.cfg().body(production));
    let predict = Members { tokens: snapshot.sets().predict(snapshot.cfg(), production), has_epsilon: false };
    Block::List(vec![
        fact("FIRST", set(snapshot, &first, |_| None)),
        fact("Predict (FIRST+)", set(snapshot, &predict, |_| None)),
    ])
}

/// `source` gives the place that a member leads to.
fn set(snapshot: &Snapshot, set: &Members, source: impl Fn(TokenId) -> Option<Span>) -> Phrase {
    let shown = set.shown(MEMBERS).map(|each| link(members::label(&snapshot.grammar, each), each.and_then(&source)));
    counted(shown, set.len())
}

/// The first members of a set, and the number of the others.
fn counted(all: impl Iterator<Item = Phrase>, total: usize) -> Phrase {
    let more = (total > MEMBERS).then(|| words(format!("and {} more", total - MEMBERS)));
    if total == 0 { words("is empty") } else { join(all.take(MEMBERS).chain(more), " ") }
}

fn sets_k(snapshot: &Snapshot, rule: RuleId, k: usize) -> Vec<Phrase> {
    let strings = |strings: Vec<&[TokenId]>| {
        counted(strings.iter().map(|string| code(token_string(&snapshot.grammar, string))), strings.len())
    };
    match SetsK::new(snapshot.cfg(), snapshot.sets(), k, &mut snapshot.budget(SETS_K_STEPS)) {
        Ok(long) => vec![
            fact(format!("FIRST{k}"), strings(long.first(rule))),
            fact(format!("FOLLOW{k}"), strings(long.follow(rule))),
        ],
        Err(_) => vec![words(format!("FIRST{k} and FOLLOW{k} are too large for a hover"))],
    }
}

fn row(snapshot: &Snapshot, rule: RuleId) -> Vec<Phrase> {
    let (alternatives, cells) = (snapshot.cfg().alternatives(rule), cells::row(snapshot, rule));
    let more = (alternatives.len() > ALTERNATIVES)
        .then(|| words(format!("and {} more alternatives", alternatives.len() - ALTERNATIVES)));
    let line = |production| {
        say("{} on {}", [explanation::choice(snapshot, production), selectors(snapshot, &cells, production)])
    };
    alternatives.take(ALTERNATIVES).map(line).chain(more).collect()
}

/// The tokens on which the parser takes an alternative, after `%prefer` and `%lookahead` have had their say.
fn selectors(snapshot: &Snapshot, cells: &[Cell], production: ProductionId) -> Phrase {
    let (mut taken, mut lost) = (Vec::new(), Vec::new());
    for cell in cells {
        let Some(entry) = cell.entries.iter().find(|entry| entry.production == production) else { continue };
        let token = token_list(&snapshot.grammar, &cell.tokens, SELECTING_TOKENS);
        match &entry.condition {
            _ if entry.is_overruled => lost.push(token),
            Some(condition) => taken.push(say("{} {}", [token, words(condition)])),
            None => taken.push(token),
        }
    }
    let taken = if taken.is_empty() { words("no token") } else { listing(taken.into_iter(), SELECTING_TOKENS) };
    match lost.is_empty() {
        true => taken,
        false => say("{}; another is preferred on {}", [taken, listing(lost.into_iter(), SELECTING_TOKENS)]),
    }
}
