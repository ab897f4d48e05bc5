//! Turns a row of a table, or of an aligned formula, into lines.
//!
//! ```text
//! Terms & t & ::= & x & variable        t ::= x  // Terms variable
//! A & → & a & B & → & b                 A → a, and on the next line B → b
//! ```

use super::runs::{Layout, Run, Style, shown};
use crate::import::documents::lines::{Arrow, arrow_at, head_of, starts_with_bar};
use crate::import::macros::regex;

#[derive(Default)]
pub struct RowLines {
    pub lines: Vec<Vec<Run>>,
    pub has_comment: bool,
}

/// Unless it `follows_rule` in its table, a row with an empty first cell continues nothing: it has the columns' titles.
pub fn join_cells(mut cells: Vec<Vec<Run>>, layout: Layout, follows_rule: bool) -> RowLines {
    let is_blank = |cell: &Vec<Run>| cell.iter().all(|run| run.text.trim().is_empty());
    if cells.len() == 1 {
        return RowLines { lines: cells, has_comment: false };
    }
    let is_indented = follows_rule && is_blank(&cells[0]);
    cells.retain(|cell| !is_blank(cell));
    let texts: Vec<String> = cells.iter().map(|cell| shown(cell).trim().to_owned()).collect();
    let starts_with_arrow = |at: usize| texts.get(at).is_some_and(|text| leads_with_arrow(text));
    let starts_rule = |at: usize| {
        // The arrow in the last cell of `t & ::= & t → t` is a terminal.
        let is_body = at > 0 && awaits_body(&texts[at - 1]);
        let has_arrow = !is_body && head_of(&texts[at]).is_some_and(|head| head.family <= Arrow::Becomes);
        has_arrow || (starts_with_arrow(at + 1) && !starts_with_arrow(at) && !starts_with_bar(&texts[at]))
    };
    let first = (0..cells.len()).find(|&at| starts_rule(at) || starts_with_arrow(at) || starts_with_bar(&texts[at]));
    let Some(first) = first.or((is_indented || layout == Layout::Alternatives).then_some(0)) else {
        return RowLines { lines: vec![cells.join(&Run::plain("\t"))], has_comment: false };
    };

    let mut joined =
        RowLines { lines: vec![vec![Run::plain(if starts_rule(first) { "" } else { "    " })]], has_comment: false };
    for (at, mut cell) in cells.into_iter().enumerate() {
        if at > first && starts_rule(at) && !starts_with_bar(&texts[first]) {
            joined.lines.push(Vec::new());
        } else if at < first || (at > first && !continues(&texts[at - 1], &texts[at], at == first + 1)) {
            let is_number = regex!(r"^\(?\d+[.)]?$").is_match(&texts[at]);
            joined.has_comment |= !is_number && !texts[at].is_empty();
            if is_number {
                cell.clear();
            }
            for run in &mut cell {
                run.style = Style::Comment;
            }
            cell.push(Run { style: Style::Comment, text: " ".to_owned() });
        }
        if let Some(line) = joined.lines.last_mut() {
            line.append(&mut cell);
            line.push(Run::plain(" "));
        }
    }
    // A row with no bar that is explained on its own is an alternative, and no part of the row above.
    let has_mark = starts_rule(first) || starts_with_arrow(first) || starts_with_bar(&texts[first]);
    if joined.has_comment && !has_mark {
        joined.lines[0].insert(1, Run::plain("| "));
    }
    joined
}

/// `=` and `:` count only in a cell of their own.
fn leads_with_arrow(text: &str) -> bool {
    arrow_at(text)
        .is_some_and(|(arrow, length)| arrow <= Arrow::Becomes || (arrow <= Arrow::Colon && length == text.len()))
}

/// Whether a cell is more of the rule, given the cell before it.
fn continues(before: &str, cell: &str, is_second: bool) -> bool {
    let follows_head = is_second && cell.starts_with('=') && !before.contains(' ');
    awaits_body(before) || follows_head || starts_with_bar(cell) || leads_with_arrow(cell)
}

fn awaits_body(cell: &str) -> bool {
    regex!(r"(?:[|→⟶⇒]|->|::=|^:?=|^:)$").is_match(cell)
}
