//! The quick fix that turns pasted text of another format into an `.ll1` file.

use ll1_syntax::import::{File, Imported, import};
use ll1_syntax::text::{Edit, Span, newline_of};

use crate::model::snapshot::Snapshot;

/// More notes than this would bury the grammar.
const MOST_NOTES: usize = 20;

pub struct Conversion {
    pub title: String,
    /// The edit that replaces the whole text, or why there is none.
    pub edit: Result<Edit, String>,
}

/// None unless the text was refused for being in a format that can be imported.
pub fn conversion(snapshot: &Snapshot) -> Option<Conversion> {
    let format = snapshot.grammar.foreign_format().filter(|format| format.can_be_imported())?;
    let text = snapshot.text();
    let edit = match import(&[File { name: "", text }], None, None) {
        Ok(imported) => {
            Ok(Edit::replace(Span::new(0, text.len()), with_notes(imported).replace('\n', newline_of(text))))
        }
        Err(error) => Err(error.place.map_or(String::new(), |place| format!("line {}: ", place.line)) + &error.message),
    };
    Some(Conversion { title: format!("Convert from {}", format.name()), edit })
}

/// An editor has no standard error, so what was assumed or left out goes below the grammar, unless it says so itself.
fn with_notes(Imported { mut text, remarks }: Imported) -> String {
    let comments: Vec<&str> = text.lines().filter_map(|line| line.trim_start().strip_prefix("// ")).collect();
    let comments = comments.join(" ");
    let mut unsaid = remarks.iter().filter(|remark| !comments.contains(&remark.message)).peekable();
    if unsaid.peek().is_some() {
        text += "\n// Notes on the conversion, with the lines of the original:\n";
    }
    for remark in unsaid.by_ref().take(MOST_NOTES) {
        let line = remark.place.map_or(String::new(), |place| format!("{}: ", place.line));
        text += &format!("// - {line}{}\n", remark.message.replace(char::is_control, " "));
    }
    let left = unsaid.count();
    if left > 0 {
        text += &format!("// And {left} more.\n");
    }
    text
}
