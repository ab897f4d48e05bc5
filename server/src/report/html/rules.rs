//! What the report shows of one rule: its sets, its rows of the parse table, and its diagram.

use std::collections::BTreeSet;
use std::ops::Range;

use ll1_syntax::analysis::Tokens;
use ll1_syntax::grammar::{ProductionId, RuleId, Symbol, TokenId};
use ll1_syntax::text::shorten;
use minijinja::{Value, context};

use super::template::Locate;
use crate::features::diagnostics::alternative_span;
use crate::features::hover;
use crate::model::cells::{self, Cell, CellEntry};
use crate::model::prose::{LONGEST_PRODUCTION, symbol_label};
use crate::model::snapshot::Snapshot;
use crate::report::escape::printable;
use crate::report::parse_table;
use crate::report::pictures::railroad;

/// The members of a set that are written out. No real language has more terminals.
const MEMBERS: usize = 1_000;

/// A set of more than a few lines is folded, with about one line of it left in view.
const UNFOLDED_MEMBERS: usize = 20;
const MEMBERS_ABOVE_FOLD: usize = 6;

/// The entries that are shown of one cell.
const CELL_ENTRIES: usize = 12;

/// One rule's part of the table is cut at this many lines.
const TABLE_LINES: usize = 1_000;

/// A rule of greater [`RuleViews::weight`] would take a good part of a second to tabulate, so it is not.
const HEAVIEST_RULE: usize = 500_000;

pub struct RuleViews<'a> {
    snapshot: &'a Snapshot,
    locate: Locate<'a>,
    /// The table has a column for each token. Otherwise each row lists its filled cells.
    is_grid: bool,
    /// The panel needs ids in the markup, as for the cell that a step of a trace lights.
    is_for_panel: bool,
}

impl<'a> RuleViews<'a> {
    pub fn new(snapshot: &'a Snapshot, locate: Locate<'a>) -> RuleViews<'a> {
        RuleViews { snapshot, locate, is_grid: parse_table::is_grid(snapshot), is_for_panel: false }
    }

    pub fn for_panel(self) -> RuleViews<'a> {
        RuleViews { is_for_panel: true, ..self }
    }

    /// The grid's tokens, or none if the table is no grid.
    pub fn columns(&self) -> Option<Vec<String>> {
        self.is_grid.then(|| self.snapshot.cfg().tokens().map(|token| self.label(Symbol::Token(token))).collect())
    }

    /// An upper bound on the members of the rule's FOLLOW and predict sets, which is quicker to find than the sets.
    pub fn weight(&self, rule: RuleId) -> usize {
        let (cfg, sets) = (self.snapshot.cfg(), self.snapshot.sets());
        let mut weight = sets.follow(rule).len();
        for production in self.snapshot.grammar.with_helpers(rule).flat_map(|part| cfg.alternatives(part)) {
            let body = cfg.body(production);
            for symbol in sets.leading(body) {
                weight += symbol.rule().map_or(1, |leading| sets.first(leading).len());
            }
            if sets.can_vanish(body) {
                weight += sets.follow(cfg.head(production)).len();
            }
            if weight > HEAVIEST_RULE {
                break;
            }
        }
        weight
    }

    pub fn sets(&self, rule: RuleId) -> Value {
        let sets = self.snapshot.sets();
        context! {
            nullable => sets.is_nullable(rule),
            first => self.set(sets.first(rule)),
            follow => self.set(sets.follow(rule)),
            ..self.heading(rule)
        }
    }

    pub fn diagram(&self, rule: RuleId) -> Value {
        context! {
            comment => hover::documentation(self.snapshot, rule),
            picture => Value::from_safe_string(railroad(self.snapshot, rule)),
            ..self.heading(rule)
        }
    }

    /// The rule's row, and those of its groups. Of a grid, only these columns are given.
    pub fn table(&self, rule: RuleId, columns: Range<usize>) -> Value {
        if self.weight(rule) > HEAVIEST_RULE {
            return context! { rows => Vec::<Value>::new(), is_cut => true, ..self.heading(rule) };
        }
        let (mut rows, mut lines, mut clashes) = (Vec::new(), 0, 0);
        for part in self.snapshot.grammar.with_helpers(rule) {
            let mut cells = self.cells(part);
            if self.is_grid && columns.len() < cells.len() {
                cells = cells.drain(columns.clone()).collect();
                if cells.iter().all(|cell| cell.entries.is_empty()) {
                    continue;
                }
            }
            let room = TABLE_LINES.saturating_sub(lines);
            lines += if self.is_grid { 1 } else { cells.len() };
            clashes += cells.iter().filter(|cell| cell.is_conflict).map(|cell| cell.tokens.len()).sum::<usize>();
            if room > 0 {
                let shown = if self.is_grid { cells.len() } else { room };
                rows.push(context! {
                    group => part != rule,
                    cells => cells.iter().take(shown).map(|cell| self.cell(part, cell)).collect::<Value>(),
                    synch => self.is_for_panel.then(|| self.synch(part)),
                    legend => self.is_grid.then(|| self.legend(&cells)),
                    ..self.heading(part)
                });
            }
        }
        context! { rows, clashes, is_cut => lines > TABLE_LINES, ..self.heading(rule) }
    }

    fn heading(&self, rule: RuleId) -> Value {
        context! {
            id => rule.index(),
            name => self.label(Symbol::Rule(rule)),
            source => (self.locate)(self.snapshot.grammar.rule_span(rule)),
        }
    }

    fn label(&self, symbol: Symbol) -> String {
        printable(&symbol_label(&self.snapshot.grammar, symbol))
    }

    fn set(&self, tokens: Tokens) -> Value {
        self.members(tokens.iter(), tokens.len(), self.is_for_panel)
    }

    /// With ids, each member can be clicked.
    fn members(&self, tokens: impl Iterator<Item = TokenId>, size: usize, with_ids: bool) -> Value {
        let tokens: Vec<TokenId> = tokens.take(MEMBERS).collect();
        let (shown, folded) = tokens.split_at(if size > UNFOLDED_MEMBERS { MEMBERS_ABOVE_FOLD } else { size });
        let listed = |tokens: &[TokenId]| {
            let labels = tokens.iter().map(|&token| self.label(Symbol::Token(token)));
            if with_ids {
                labels.zip(tokens).map(|(label, token)| context! { label, id => token.index() }).collect()
            } else {
                Value::from(labels.collect::<Vec<_>>().join(" "))
            }
        };
        context! {
            shown => listed(shown),
            folded => listed(folded),
            more => size - shown.len(),
            left_out => size - tokens.len(),
            with_ids,
        }
    }

    fn cells(&self, rule: RuleId) -> Vec<Cell> {
        if !self.is_grid {
            return cells::merged_row(self.snapshot, rule);
        }
        let mut filled = cells::row(self.snapshot, rule).into_iter().peekable();
        let cell = |token: TokenId| {
            let empty = || Cell { tokens: vec![token], entries: Vec::new(), is_conflict: false };
            filled.next_if(|cell| cell.tokens == [token]).unwrap_or_else(empty)
        };
        self.snapshot.cfg().tokens().map(cell).collect()
    }

    /// The row's `synch` entries, which the panel shows in panic mode.
    fn synch(&self, rule: RuleId) -> Value {
        let tokens = cells::synch_tokens(self.snapshot, rule);
        context! {
            ids => tokens.iter().map(|token| token.index().to_string()).collect::<Vec<_>>(),
            tokens => self.members(tokens.iter().copied(), tokens.len(), false),
        }
    }

    fn production(&self, production: ProductionId) -> Value {
        context! {
            number => parse_table::number(production),
            text => printable(&shorten(&self.snapshot.grammar.body_text(production), LONGEST_PRODUCTION)),
            source => (self.locate)(alternative_span(self.snapshot, production)),
        }
    }

    /// The productions that a row shows, for a grid that has only their numbers in its cells.
    fn legend(&self, cells: &[Cell]) -> Value {
        let shown = cells.iter().flat_map(|cell| cell.entries.iter().take(CELL_ENTRIES));
        let productions: BTreeSet<ProductionId> = shown.map(|entry| entry.production).collect();
        productions.into_iter().map(|production| self.production(production)).collect()
    }

    fn cell(&self, rule: RuleId, cell: &Cell) -> Value {
        let entry = |entry: &CellEntry| {
            context! {
                overruled => entry.is_overruled,
                condition => entry.condition.as_deref().map(printable),
                ..self.production(entry.production)
            }
        };
        let ids = || cell.tokens.iter().map(|token| token.index().to_string()).collect::<Vec<_>>().join(" ");
        context! {
            ids => self.is_for_panel.then(ids),
            tokens => (!self.is_grid).then(|| self.members(cell.tokens.iter().copied(), cell.tokens.len(), false)),
            entries => cell.entries.iter().take(CELL_ENTRIES).map(entry).collect::<Value>(),
            more => cell.entries.len().saturating_sub(CELL_ENTRIES),
            peeks => cell.entries.iter().any(|entry| entry.condition.is_some()),
            clash => cell.is_conflict,
            conflict => cell.is_conflict.then(|| self.conflict_of(rule, cell)).flatten(),
        }
    }

    /// None where left recursion fills the cell.
    fn conflict_of(&self, rule: RuleId, cell: &Cell) -> Option<usize> {
        let mut conflicts = self.snapshot.conflicts_of(rule);
        let found = conflicts.find(|(_, conflict)| conflict.tokens.contains(&cell.tokens[0]));
        found.map(|(index, _)| index)
    }
}
