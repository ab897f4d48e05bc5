//! The text that is being repaired, with a source map: through all edits, each line keeps the place that it came from.

use crate::import::documents::lines::Line;
use crate::import::{Place, Remark};
use crate::text::Edit;

pub struct Draft {
    /// Every line ends in LF.
    text: String,
    origins: Vec<Place>,
    /// The offset of each LF.
    line_ends: Vec<usize>,
    pub remarks: Vec<Remark>,
}

impl Draft {
    pub fn new(lines: &[Line], remarks: Vec<Remark>) -> Draft {
        let text: String = lines.iter().flat_map(|line| [&line.text, "\n"]).collect();
        Draft { line_ends: line_ends(&text), text, origins: lines.iter().map(|line| line.place).collect(), remarks }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn place(&self, offset: usize) -> Option<Place> {
        self.origins.get(self.line_ends.partition_point(|&end| end < offset)).or(self.origins.last()).copied()
    }

    pub fn remark(&mut self, offset: usize, message: impl Into<String>) {
        self.remarks.push(Remark { place: self.place(offset), message: message.into() });
    }

    /// A line that an edit adds comes from where the edit was.
    pub fn apply(&mut self, edits: &[Edit]) {
        let mut sorted: Vec<&Edit> = edits.iter().collect();
        sorted.sort_by_key(|edit| edit.span);
        let mut old = self.origins.iter().copied().chain(self.origins.last().copied()).peekable();
        let (mut origins, mut copied) = (Vec::new(), 0);
        for edit in sorted {
            origins.extend(old.by_ref().take(newlines(&self.text[copied..edit.span.start()])));
            origins.extend(old.peek().into_iter().flat_map(|&place| std::iter::repeat_n(place, newlines(&edit.text))));
            for _ in 0..newlines(edit.span.of(&self.text)) {
                old.next();
            }
            copied = edit.span.end();
        }
        origins.extend(old.take(newlines(&self.text[copied..])));
        (self.text, self.origins) = (Edit::apply(&self.text, edits), origins);
        self.line_ends = line_ends(&self.text);
    }
}

fn newlines(text: &str) -> usize {
    text.matches('\n').count()
}

fn line_ends(text: &str) -> Vec<usize> {
    text.match_indices('\n').map(|(at, _)| at).collect()
}
