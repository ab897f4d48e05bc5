//! Matches diagnostics between two versions of a text by their code and line, as their message and columns may change.

use ll1_syntax::problem::Code;
use lsp_types::{Diagnostic, NumberOrString, Range};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct DiagnosticKey {
    code: Option<NumberOrString>,
    pub line: u32,
}

impl DiagnosticKey {
    pub fn of(diagnostic: &Diagnostic) -> DiagnosticKey {
        DiagnosticKey { code: diagnostic.code.clone(), line: diagnostic.range.start.line }
    }

    pub fn is(&self, code: Code) -> bool {
        matches!(&self.code, Some(NumberOrString::String(name)) if name == code.name())
    }

    pub fn shifted(&self, shift: &LineShift) -> DiagnosticKey {
        DiagnosticKey { code: self.code.clone(), line: shift.apply(self.line) }
    }
}

/// How an edit renumbers the lines.
pub struct LineShift {
    replaced: Range,
    new_line_ends: u32,
}

impl LineShift {
    pub fn new(replaced: Range, new_line_ends: usize) -> LineShift {
        LineShift { replaced, new_line_ends: new_line_ends as u32 }
    }

    pub fn apply(&self, line: u32) -> u32 {
        let Range { start, end } = self.replaced;
        // A line moves with its first character.
        let first_moved = end.line + u32::from(end.character > 0);
        if line >= first_moved { line - (end.line - start.line) + self.new_line_ends } else { line }
    }

    /// Moves diagnostics to their lines in the next version, and drops those on an edited line.
    pub fn move_diagnostics(&self, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics.retain(|diagnostic| !self.touches(diagnostic.range));
        for Diagnostic { range, related_information, .. } in diagnostics {
            (range.start.line, range.end.line) = (self.apply(range.start.line), self.apply(range.end.line));
            *related_information = None;
        }
    }

    fn touches(&self, range: Range) -> bool {
        self.replaced.start.line <= range.end.line && range.start.line <= self.replaced.end.line
    }
}
