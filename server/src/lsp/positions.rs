//! The conversion between the protocol's positions and byte offsets.

use ll1_syntax::text::{Edit, Span};
use lsp_types::{Position, PositionEncodingKind, Range, TextEdit};
use ropey::Rope;
use serde::{Deserialize, Serialize};

/// The code units that the column of a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

impl Encoding {
    pub fn from_protocol(kind: &PositionEncodingKind) -> Option<Encoding> {
        [Encoding::Utf8, Encoding::Utf16].into_iter().find(|encoding| encoding.to_protocol() == *kind)
    }

    pub fn to_protocol(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
        }
    }
}

/// One version's text as a rope, which indexes its lines. It is cheap to clone.
#[derive(Clone)]
pub struct Positions {
    rope: Rope,
    encoding: Encoding,
}

impl Positions {
    pub fn new(text: &str, encoding: Encoding) -> Positions {
        Positions { rope: Rope::from_str(text), encoding }
    }

    pub fn text(&self) -> String {
        String::from(&self.rope)
    }

    pub fn slice(&self, span: Span) -> String {
        String::from(self.rope.byte_slice(span.range()))
    }

    /// The span of the whole text.
    pub fn all(&self) -> Span {
        Span::new(0, self.rope.len_bytes())
    }

    pub fn replace(&mut self, span: Span, text: &str) {
        let start = self.rope.byte_to_char(span.start());
        self.rope.remove(start..self.rope.byte_to_char(span.end()));
        self.rope.insert(start, text);
    }

    /// Past the end of a line is its end, past the last line is the end of the text, and inside a character is its start.
    pub fn offset(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else { return self.rope.len_bytes() };
        let ending = line.chars_at(line.len_chars()).reversed().take_while(|&c| c == '\n' || c == '\r').count();
        let (line, column) = (line.slice(..line.len_chars() - ending), position.character as usize);
        let index = match self.encoding {
            Encoding::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
            Encoding::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
        };
        self.rope.line_to_byte(position.line as usize) + line.char_to_byte(index)
    }

    pub fn span(&self, range: Range) -> Span {
        Span::empty(self.offset(range.start)).to(Span::empty(self.offset(range.end)))
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.rope.byte_to_line(offset);
        let start = self.rope.line_to_byte(line);
        let units_before = |offset: usize| self.rope.char_to_utf16_cu(self.rope.byte_to_char(offset));
        let column =
            if self.encoding == Encoding::Utf8 { offset - start } else { units_before(offset) - units_before(start) };
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start()), self.position(span.end()))
    }

    pub fn edits(&self, edits: &[Edit]) -> Vec<TextEdit> {
        edits.iter().map(|edit| TextEdit::new(self.range(edit.span), edit.text.clone())).collect()
    }
}
