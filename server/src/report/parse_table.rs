//! The parse table as plain data, in the first form that fits: a grid with the productions in its cells, a grid with
//! their numbers, or that grid in several parts. A large grammar gets a list of its filled cells.

use ll1_syntax::grammar::{END, ProductionId, RuleId, TokenId};

use super::layout::{self, Layout, PAGE_WIDTH};
use super::tables::{Content, Table, header, rule_cell, rules_in_order, token_text, words};
use crate::model::cells::{self, Cell, CellEntry};
use crate::model::snapshot::Snapshot;

/// A grid with more cells, or columns, than this is nearly all empty, so its filled cells are listed instead.
const GRID_CELLS: usize = 20_000;
const GRID_COLUMNS: usize = 60;

const TITLE: &str = "Parse table";

#[derive(Clone, Copy)]
pub struct TableOptions {
    /// Adds a row for each terminal on top of the stack.
    pub actions: bool,
    /// Fills in the `synch` entries of panic mode.
    pub synch: bool,
    /// The characters that there is room for.
    pub width: usize,
}

impl Default for TableOptions {
    fn default() -> TableOptions {
        TableOptions { actions: false, synch: false, width: PAGE_WIDTH }
    }
}

/// How a cell names a production.
#[derive(Clone, Copy)]
enum Naming {
    Body,
    Number,
}

/// It is the production's index in the JSON, plus one.
pub fn number(production: ProductionId) -> usize {
    production.index() + 1
}

pub fn is_grid(snapshot: &Snapshot) -> bool {
    let cfg = snapshot.cfg();
    cfg.token_count() <= GRID_COLUMNS && cfg.rule_count() * cfg.token_count() <= GRID_CELLS
}

/// Whether the grid is too wide for a page with the productions written out.
pub fn needs_numbers(snapshot: &Snapshot) -> bool {
    Layout::for_screen(&grid(snapshot, TableOptions::default(), Naming::Body)).width() > PAGE_WIDTH
}

pub fn parse_table(snapshot: &Snapshot, options: TableOptions) -> Vec<Table> {
    if !is_grid(snapshot) {
        return vec![list(snapshot, options)];
    }
    let written_out = grid(snapshot, options, Naming::Body);
    if Layout::for_screen(&written_out).width() <= options.width {
        return vec![written_out];
    }
    let mut tables = layout::split(grid(snapshot, options, Naming::Number), options.width);
    tables.push(productions(snapshot));
    tables
}

pub fn productions(snapshot: &Snapshot) -> Table {
    let row = |production| {
        vec![words(number(production).to_string()), Content::Symbols(snapshot.grammar.production_text(production))]
    };
    Table {
        title: "Productions".to_owned(),
        header: header(["No.", "Production"]),
        rows: snapshot.cfg().productions().map(row).collect(),
    }
}

fn grid(snapshot: &Snapshot, options: TableOptions, naming: Naming) -> Table {
    let cfg = snapshot.cfg();
    let tokens: Vec<TokenId> = cfg.tokens().collect();
    let row = |head: Content, filled: Vec<(TokenId, Content)>| {
        let content = |token: &TokenId| {
            filled.iter().find(|(own, _)| own == token).map_or(words(""), |(_, content)| content.clone())
        };
        [head].into_iter().chain(tokens.iter().map(content)).collect()
    };
    let mut rows = Vec::new();
    for rule in rules_in_order(snapshot) {
        let mut filled: Vec<_> =
            cells::row(snapshot, rule).iter().map(|cell| (cell.tokens[0], entries(snapshot, cell, naming))).collect();
        filled.extend(synch_tokens(snapshot, rule, options).into_iter().map(|token| (token, words("synch"))));
        rows.push(row(rule_cell(snapshot, rule), filled));
    }
    if options.actions {
        rows.extend(cfg.tokens().map(|token| row(token_cell(snapshot, &[token]), vec![(token, action(token))])));
    }
    let header = row(words(""), cfg.tokens().map(|token| (token, token_cell(snapshot, &[token]))).collect());
    Table { title: TITLE.to_owned(), header, rows }
}

fn list(snapshot: &Snapshot, options: TableOptions) -> Table {
    let mut rows = Vec::new();
    for rule in rules_in_order(snapshot) {
        for cell in cells::merged_row(snapshot, rule) {
            rows.push(vec![
                rule_cell(snapshot, rule),
                token_cell(snapshot, &cell.tokens),
                entries(snapshot, &cell, Naming::Body),
            ]);
        }
        let synch = synch_tokens(snapshot, rule, options);
        if !synch.is_empty() {
            rows.push(vec![rule_cell(snapshot, rule), token_cell(snapshot, &synch), words("synch")]);
        }
    }
    if options.actions {
        for token in snapshot.cfg().tokens() {
            rows.push(vec![token_cell(snapshot, &[token]), token_cell(snapshot, &[token]), action(token)]);
        }
    }
    Table { title: TITLE.to_owned(), header: header(["Top of stack", "Next token", "Entry"]), rows }
}

fn synch_tokens(snapshot: &Snapshot, rule: RuleId, options: TableOptions) -> Vec<TokenId> {
    if options.synch { cells::synch_tokens(snapshot, rule) } else { Vec::new() }
}

fn token_cell(snapshot: &Snapshot, tokens: &[TokenId]) -> Content {
    Content::Symbols(token_text(snapshot, tokens.iter().copied()))
}

fn action(token: TokenId) -> Content {
    words(if token == END { "Accept" } else { "Match" })
}

/// Each production of the cell, with `%prefer` where that picks it, and what must come next where that does.
fn entries(snapshot: &Snapshot, cell: &Cell, naming: Naming) -> Content {
    let text = |entry: &CellEntry| {
        let production = match naming {
            Naming::Body => snapshot.grammar.body_text(entry.production),
            Naming::Number => number(entry.production).to_string(),
        };
        let mark = if entry.is_preferred { " %prefer" } else { "" };
        let condition = entry.condition.as_ref().map_or(String::new(), |condition| format!(" — {condition}"));
        format!("{production}{mark}{condition}")
    };
    let texts = cell.entries.iter().map(text).collect();
    if cell.is_conflict { Content::Conflict(texts) } else { Content::Strings(texts) }
}
