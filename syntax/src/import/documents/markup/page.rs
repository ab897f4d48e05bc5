//! The output buffer of the markup parsers. It collects styled text into table cells and lines.

use super::rows::join_cells;
use super::runs::{Layout, Run, Style, StyledLine, shown};
use crate::import::Place;
use crate::import::documents::lines::{Arrow, LineKind, head_of};

#[derive(Default)]
pub struct Page {
    pub lines: Vec<StyledLine>,
    /// The line of the source that is being read.
    pub place: Place,
    pub layout: Layout,
    /// Where a column of a table was first taken for a comment.
    pub first_column_comment: Option<Place>,
    /// There has been a rule since the last edge.
    has_rule: bool,
    /// The line that is being written: where its text began, its finished cells, and its last one.
    began: Option<Place>,
    cells: Vec<Vec<Run>>,
    runs: Vec<Run>,
    is_run_closed: bool,
}

impl Page {
    pub fn new(file: usize) -> Page {
        Page { place: Place { file, line: 1 }, ..Page::default() }
    }

    pub fn write(&mut self, style: &Style, text: &str) {
        if !text.trim().is_empty() {
            self.began.get_or_insert(self.place);
        }
        match self.runs.last_mut() {
            Some(run) if run.style == *style && (!self.is_run_closed || *style == Style::Plain) => run.text += text,
            _ => self.runs.push(Run { style: style.clone(), text: text.to_owned() }),
        }
        self.is_run_closed = false;
    }

    /// Adds to the last symbol, in its style.
    pub fn append(&mut self, text: &str) {
        let style = self.runs.last().map(|run| run.style.clone()).unwrap_or_default();
        self.is_run_closed = false;
        self.write(&style, text);
    }

    /// What comes next is another symbol, even in the same style.
    pub fn end_run(&mut self) {
        self.is_run_closed = true;
    }

    /// The text that was written last.
    pub fn last_text(&self) -> &str {
        self.runs.last().map_or("", |run| &run.text)
    }

    pub fn end_cell(&mut self) {
        self.cells.push(std::mem::take(&mut self.runs));
    }

    /// Does nothing if the line is empty.
    pub fn end_line(&mut self) {
        self.end_line_as(LineKind::Text);
    }

    pub fn end_line_as(&mut self, kind: LineKind) {
        self.end_cell();
        let cells = std::mem::take(&mut self.cells);
        let Some(place) = self.began.take() else { return };
        let joined = join_cells(cells, self.layout, self.has_rule);
        let arrow = joined.lines.iter().filter_map(|runs| Some(head_of(&shown(runs))?.family)).min();
        self.has_rule |= arrow.is_some_and(|arrow| arrow <= Arrow::Colon);
        // Some documents give each rule as a title.
        let kind = if arrow.is_some_and(|arrow| arrow <= Arrow::Equals) { LineKind::Text } else { kind };
        if joined.has_comment {
            self.first_column_comment.get_or_insert(place);
        }
        self.lines.extend(joined.lines.into_iter().map(|runs| StyledLine { place, kind, runs, layout: self.layout }));
    }

    pub fn verbatim_line(&mut self, line: &str) {
        self.write(&Style::Plain, line);
        if line.trim().is_empty() { self.blank_line() } else { self.end_line() }
    }

    pub fn blank_line(&mut self) {
        self.empty_line(LineKind::Text);
    }

    pub fn edge(&mut self) {
        self.empty_line(LineKind::Edge);
        self.has_rule = false;
    }

    fn empty_line(&mut self, kind: LineKind) {
        self.end_line();
        self.lines.push(StyledLine { place: self.place, kind, runs: Vec::new(), layout: Layout::Free });
    }
}
