//! Lays a table out in characters of one width, for a terminal or for paper.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::escape::printable;
use super::tables::{Content, Table};

/// The characters of a line, unless an editor asks for another width. In LaTeX they fill A4 with margins of 2 cm.
pub const PAGE_WIDTH: usize = 90;

/// A column is wrapped at this width. On paper it can be narrower, down to the second.
const COLUMN: usize = 48;
const NARROWEST_COLUMN: usize = 8;

pub const SEPARATOR: &str = " │ ";
pub const CONFLICT_MARK: &str = "⚠ ";

pub struct Layout {
    /// The lines of each cell. The header is the first row.
    pub rows: Vec<Vec<Vec<String>>>,
    pub widths: Vec<usize>,
}

impl Layout {
    /// No word is broken, so a very long name sticks out of its column.
    pub fn for_screen(table: &Table) -> Layout {
        Layout::new(table, |text| wrap(text, COLUMN))
    }

    /// The columns are narrowed until the table fits the page, and a word that is longer than its column is broken.
    pub fn for_paper(table: &Table) -> Layout {
        let mut column = COLUMN;
        let natural = Layout::for_screen(table).widths;
        while column > NARROWEST_COLUMN && total_width(natural.iter().map(|&width| width.min(column))) > PAGE_WIDTH {
            column -= 1;
        }
        Layout::new(table, |text| wrap(text, column).iter().flat_map(|line| break_line(line, column)).collect())
    }

    fn new(table: &Table, wrap: impl Fn(&str) -> Vec<String>) -> Layout {
        let lines_of = |content: &Content| match content {
            Content::Words(text) | Content::Symbols(text) => wrap(text),
            Content::Strings(strings) => strings.iter().flat_map(|string| wrap(string)).collect(),
            Content::Conflict(strings) => {
                strings.iter().flat_map(|string| wrap(&format!("{CONFLICT_MARK}{string}"))).collect()
            }
        };
        let rows: Vec<Vec<Vec<String>>> = table.all_rows().map(|row| row.iter().map(lines_of).collect()).collect();
        let width = |column: usize| {
            rows.iter().flat_map(|row| &row[column]).map(|line| line.width()).max().unwrap_or(0).min(2 * COLUMN)
        };
        Layout { widths: (0..table.header.len()).map(width).collect(), rows }
    }

    pub fn width(&self) -> usize {
        total_width(self.widths.iter().copied())
    }
}

fn total_width(columns: impl Iterator<Item = usize>) -> usize {
    columns.map(|width| width + SEPARATOR.width()).sum::<usize>().saturating_sub(SEPARATOR.width())
}

/// Breaks at spaces, and indents the further lines.
fn wrap(text: &str, column: usize) -> Vec<String> {
    let mut lines = vec![(0, String::new())];
    for word in printable(text).split(' ') {
        match lines.last_mut() {
            Some((width, line)) if line.is_empty() || *width + word.width() < column => {
                *width += word.width() + usize::from(!line.is_empty());
                line.extend([if line.is_empty() { "" } else { " " }, word]);
            }
            _ => lines.push((word.width() + 2, format!("  {word}"))),
        }
    }
    lines.into_iter().map(|(_, line)| line).collect()
}

/// Breaks anywhere, into pieces of at most `width`.
pub fn break_line(line: &str, width: usize) -> Vec<String> {
    let (mut pieces, mut piece, mut used) = (Vec::new(), String::new(), 0);
    for c in line.chars() {
        let own = c.width().unwrap_or(0);
        if used + own > width && used > 0 {
            pieces.push(std::mem::take(&mut piece));
            used = 0;
        }
        piece.push(c);
        used += own;
    }
    pieces.push(piece);
    pieces
}

/// Cuts a table between its columns, into parts of at most `width`. Each repeats the first column, and leaves out the
/// rows that are empty in it.
pub fn split(table: Table, width: usize) -> Vec<Table> {
    let widths = Layout::for_screen(&table).widths;
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for column in 1..widths.len() {
        match groups.last_mut() {
            Some(group) if total_width(group.iter().chain([&column]).map(|&each| widths[each])) <= width => {
                group.push(column)
            }
            _ => groups.push(vec![0, column]),
        }
    }
    if groups.len() <= 1 {
        return vec![table];
    }
    let part = |(index, group): (usize, &Vec<usize>)| {
        let pick = |row: &Vec<Content>| -> Vec<Content> { group.iter().map(|&column| row[column].clone()).collect() };
        Table {
            title: format!("{}, part {} of {}", table.title, index + 1, groups.len()),
            header: pick(&table.header),
            rows: table.rows.iter().map(pick).filter(|row| !row[1..].iter().all(Content::is_empty)).collect(),
        }
    };
    groups.iter().enumerate().map(part).collect()
}
