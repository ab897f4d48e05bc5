//! The sets and the rounds as tables of plain data, which `document` then prints in any format.

use std::collections::BTreeSet;

use ll1_syntax::analysis::{Addition, Round, Rounds, SetsK};
use ll1_syntax::grammar::{END, ProductionId, RuleId, Symbol, TokenId};

use super::until_cancelled;
use crate::model::members::{self, Members};
use crate::model::prose::token_string;
use crate::model::snapshot::Snapshot;
use crate::model::why;

const ROUND_STEPS: usize = 20_000_000;

/// The cells that the tables of rounds may have.
const ROUND_CELLS: usize = 1_000_000;

pub struct Table {
    pub title: String,
    pub header: Vec<Content>,
    pub rows: Vec<Vec<Content>>,
}

impl Table {
    /// The header, and then the rows.
    pub fn all_rows(&self) -> impl Iterator<Item = &Vec<Content>> {
        [&self.header].into_iter().chain(&self.rows)
    }
}

/// What is in a cell.
#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Words(String),
    /// The user's symbols, with spaces between them.
    Symbols(String),
    /// Several strings of symbols.
    Strings(Vec<String>),
    /// The entries of a cell that is in conflict.
    Conflict(Vec<String>),
}

impl Content {
    pub fn is_empty(&self) -> bool {
        match self {
            Content::Words(text) | Content::Symbols(text) => text.is_empty(),
            Content::Strings(strings) | Content::Conflict(strings) => strings.is_empty(),
        }
    }
}

pub(super) fn words(text: impl Into<String>) -> Content {
    Content::Words(text.into())
}

pub(super) fn header<const N: usize>(names: [&str; N]) -> Vec<Content> {
    names.map(words).to_vec()
}

pub(super) fn token_text(snapshot: &Snapshot, tokens: impl IntoIterator<Item = TokenId>) -> String {
    tokens.into_iter().map(|token| snapshot.grammar.token_label(token)).collect::<Vec<_>>().join(" ")
}

pub(super) fn rule_cell(snapshot: &Snapshot, rule: RuleId) -> Content {
    Content::Symbols(snapshot.grammar.label(Symbol::Rule(rule)).into_owned())
}

/// Each rule, followed by its groups.
pub(super) fn rules_in_order(snapshot: &Snapshot) -> impl Iterator<Item = RuleId> {
    until_cancelled(snapshot, snapshot.grammar.named_rules()).flat_map(|rule| snapshot.grammar.with_helpers(rule))
}

pub fn sets(snapshot: &Snapshot, long: Option<&SetsK>) -> Table {
    let (grammar, sets) = (&snapshot.grammar, snapshot.sets());
    let mut header = header(["Rule", "Nullable", "FIRST", "FOLLOW"]);
    if let Some(long) = long {
        header.extend([words(format!("FIRST{}", long.k())), words(format!("FOLLOW{}", long.k()))]);
    }
    let row = |rule: RuleId| {
        let [first, follow] = [Members::first(snapshot, &[Symbol::Rule(rule)]), Members::follow(snapshot, rule)]
            .map(|set| Content::Symbols(set.labels(grammar).collect::<Vec<_>>().join(" ")));
        let strings = |strings: Vec<&[TokenId]>| {
            Content::Strings(strings.into_iter().map(|string| token_string(grammar, string)).collect())
        };
        let nullable = words(if sets.is_nullable(rule) { "yes" } else { "no" });
        let mut row = vec![rule_cell(snapshot, rule), nullable, first, follow];
        if let Some(long) = long {
            row.extend([strings(long.first(rule)), strings(long.follow(rule))]);
        }
        row
    };
    Table {
        title: "Sets".to_owned(),
        header,
        rows: until_cancelled(snapshot, grammar.named_rules()).map(row).collect(),
    }
}

pub fn predict_sets(snapshot: &Snapshot) -> Table {
    let row = |production: ProductionId| {
        let predict = token_text(snapshot, snapshot.sets().predict(snapshot.cfg(), production));
        vec![Content::Symbols(snapshot.grammar.production_text(production)), Content::Symbols(predict)]
    };
    let rows = rules_in_order(snapshot).flat_map(|rule| snapshot.cfg().alternatives(rule)).map(row).collect();
    Table { title: "Predict sets".to_owned(), header: header(["Production", "Predict (FIRST+)"]), rows }
}

/// None if they are too large to show.
pub fn compute_rounds(snapshot: &Snapshot) -> Option<Rounds> {
    let rounds = Rounds::new(snapshot.cfg(), &mut snapshot.budget(ROUND_STEPS)).ok()?;
    ((rounds.first.len() + rounds.follow.len()) * snapshot.cfg().rule_count() <= ROUND_CELLS).then_some(rounds)
}

/// What each round adds to the sets called `name`, and why. Members that come for one reason share a row.
pub fn additions(snapshot: &Snapshot, name: &str, rounds: &[Round]) -> Table {
    let grammar = &snapshot.grammar;
    let mut rows = Vec::new();
    for (index, round) in rounds.iter().enumerate() {
        let number = words((index + 1).to_string());
        for added in round.chunk_by(|one, next| (one.rule, one.cause) == (next.rule, next.cause)) {
            let inference = why::of_addition(snapshot, &added[0]);
            let members: Vec<_> = added.iter().map(|each| members::label(grammar, each.member)).collect();
            rows.push(vec![
                number.clone(),
                rule_cell(snapshot, added[0].rule),
                Content::Symbols(members.join(" ")),
                Content::Symbols(inference.production.unwrap_or_default()),
                words(inference.reason),
            ]);
        }
        if round.is_empty() {
            rows.push(vec![
                number,
                words(""),
                words(""),
                words(""),
                words("nothing changes, so the sets are complete"),
            ]);
        }
    }
    Table {
        title: format!("{name}, round by round"),
        header: header(["Round", &format!("{name} of"), "Gains", "By", "Reason"]),
        rows,
    }
}

pub fn rounds(snapshot: &Snapshot, rounds: &Rounds) -> [Table; 2] {
    let table = |name: &str, rounds: &[Round]| {
        let mut sets = vec![BTreeSet::new(); snapshot.cfg().rule_count()];
        let mut rows: Vec<Vec<Content>> =
            rules_in_order(snapshot).map(|rule| vec![rule_cell(snapshot, rule)]).collect();
        for round in rounds {
            for &Addition { rule, member, .. } in round {
                // `$` and ε are sorted last.
                let is_last = member.is_none_or(|token| token == END);
                sets[rule.index()].insert((is_last, member));
            }
            for (row, rule) in rows.iter_mut().zip(rules_in_order(snapshot)) {
                let members = sets[rule.index()].iter().map(|(_, member)| members::label(&snapshot.grammar, *member));
                row.push(Content::Symbols(members.collect::<Vec<_>>().join(" ")));
            }
        }
        let titles = (1..=rounds.len())
            .map(|number| format!("Round {number}{}", if number == rounds.len() { " (no change)" } else { "" }));
        Table {
            title: format!("{name}, round by round"),
            header: [words("Rule")].into_iter().chain(titles.map(words)).collect(),
            rows,
        }
    };
    [table("FIRST", &rounds.first), table("FOLLOW", &rounds.follow)]
}
