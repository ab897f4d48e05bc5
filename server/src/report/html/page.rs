//! The whole report at once, to be saved, printed or handed in.

use ll1_syntax::grammar::RuleId;
use minijinja::{Error, Value, context};

use super::problems::problem;
use super::rules::RuleViews;
use super::template::{Locate, STYLE, render, verdict};
use crate::features::diagnostics::diagnostics;
use crate::model::snapshot::Snapshot;
use crate::report::escape::is_unprintable;
use crate::report::{parse_table, until_cancelled};

/// A page with more would be of no use to a person, and slow to open.
const RULES: usize = 2_000;
const DIAGNOSTICS: usize = 1_000;
const TEXT_BYTES: usize = 1 << 20;

/// The most set members on a page, by [`RuleViews::weight`]. Sets grow with rules times terminals, so a count of rules
/// alone is no bound.
const WEIGHT: usize = 2_000_000;

/// The columns of numbers that fit across A4.
const PRINTED_COLUMNS: usize = 24;

/// A longer grammar is folded, as it would push the findings off the first screen.
const UNFOLDED_LINES: usize = 40;

/// A page that stands alone, and so includes the grammar's text.
pub fn page(snapshot: &Snapshot, title: &str) -> Result<String, Error> {
    let style = Value::from_safe_string(STYLE.to_owned());
    render("page.html", context! { title, style, text => text(snapshot.text()), ..sections(snapshot, &|_| None) })
}

/// A fragment, to be shown beside the grammar.
pub fn report(snapshot: &Snapshot, locate: Locate) -> Result<String, Error> {
    render("report.html", sections(snapshot, locate))
}

fn text(whole: &str) -> Value {
    let shown = &whole[..whole.floor_char_boundary(TEXT_BYTES)];
    let is_hidden = |c: char| is_unprintable(c) && !c.is_ascii_whitespace();
    let lines = shown.lines().count();
    context! {
        shown => shown.trim_end().replace(is_hidden, "\u{fffd}"),
        is_cut => shown.len() < whole.len(),
        is_folded => lines > UNFOLDED_LINES,
        lines,
    }
}

fn sections(snapshot: &Snapshot, locate: Locate) -> Value {
    snapshot.explain();
    let rules = RuleViews::new(snapshot, locate);
    let shown = rules_that_fit(snapshot, &rules);
    let diagnostics = diagnostics(snapshot, DIAGNOSTICS);
    let problems = until_cancelled(snapshot, &diagnostics).map(|diagnostic| problem(snapshot, diagnostic, locate));
    context! {
        status => verdict(snapshot),
        problems => problems.collect::<Value>(),
        sets => until_cancelled(snapshot, &shown).map(|&rule| rules.sets(rule)).collect::<Value>(),
        tables => tables(snapshot, &rules, &shown),
        diagrams => until_cancelled(snapshot, &shown).map(|&rule| rules.diagram(rule)).collect::<Value>(),
        left_out => snapshot.grammar.named_rules().len() - shown.len(),
    }
}

/// A grid that is too wide for paper has numbers in its cells, and if that is not enough it comes in parts.
fn tables(snapshot: &Snapshot, rules: &RuleViews, shown: &[RuleId]) -> Value {
    let (columns, count) = (rules.columns(), snapshot.cfg().token_count());
    let is_numbered = columns.is_some() && parse_table::needs_numbers(snapshot);
    let parts = if is_numbered { count.div_ceil(PRINTED_COLUMNS) } else { 1 };
    let part = |index: usize| {
        let range = index * count / parts..(index + 1) * count / parts;
        context! {
            columns => columns.as_ref().map(|all| all[range.clone()].to_vec()),
            rules => until_cancelled(snapshot, shown).map(|&rule| rules.table(rule, range.clone())).collect::<Value>(),
            is_numbered,
        }
    };
    (0..parts).map(part).collect()
}

fn rules_that_fit(snapshot: &Snapshot, rules: &RuleViews) -> Vec<RuleId> {
    let (mut shown, mut weight) = (Vec::new(), 0);
    for rule in until_cancelled(snapshot, snapshot.grammar.named_rules().take(RULES)) {
        if weight > WEIGHT {
            break;
        }
        weight += rules.weight(rule);
        shown.push(rule);
    }
    shown
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::Ordering;

    use super::*;

    #[test]
    fn a_cancelled_report_draws_no_rule() {
        let snapshot = Snapshot::parse("S -> a S | b");
        let diagrams = || page(&snapshot, "").unwrap().matches("class=\"diagram\"").count();
        assert_eq!(diagrams(), 1);
        snapshot.stopped.store(true, Ordering::Relaxed);
        assert_eq!(diagrams(), 0);
    }
}
