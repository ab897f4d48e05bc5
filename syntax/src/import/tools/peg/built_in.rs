//! pest's built-in rules: its sets of characters, `NEWLINE`, and the rules that read its stack.

use super::ast::{Definition, Expression};
use crate::import::Place;
use crate::import::ir::characters::Characters;
use crate::import::ir::counts::Count;
use crate::import::ir::model::{Alternative, Comment};
use crate::import::tools::escapes::{Member, class_members};
use crate::text::code;

const BUILT_IN_SETS: [(&str, &str); 10] = [
    ("ASCII", "\0-\x7F"),
    ("ASCII_DIGIT", "0-9"),
    ("ASCII_NONZERO_DIGIT", "1-9"),
    ("ASCII_BIN_DIGIT", "01"),
    ("ASCII_OCT_DIGIT", "0-7"),
    ("ASCII_HEX_DIGIT", "0-9a-fA-F"),
    ("ASCII_ALPHA_LOWER", "a-z"),
    ("ASCII_ALPHA_UPPER", "A-Z"),
    ("ASCII_ALPHA", "a-zA-Z"),
    ("ASCII_ALPHANUMERIC", "0-9a-zA-Z"),
];

/// `pushed` has all that the grammar ever puts on its stack.
pub fn built_in(name: &str, place: Place, pushed: &[Vec<Expression>]) -> Option<Definition> {
    let text = |text: &str| Expression::Text { text: text.to_owned(), is_caseless: false };
    let mut comments = Alternative::default();
    let choices = match name {
        "ANY" => vec![vec![Expression::Set(Characters::any())]],
        "NEWLINE" => vec![vec![text("\n")], vec![text("\r"), text("\n")], vec![text("\r")]],
        "POP" | "PEEK" | "POP_ALL" | "PEEK_ALL" if !pushed.is_empty() => {
            let message = format!("there is no stack here, so {} matches whatever any `PUSH` could", code(name));
            comments.above.push(Comment::remark(place, message));
            let one = Expression::Choice(pushed.to_vec());
            vec![vec![if name.ends_with("ALL") { one.repeated(Count::ANY) } else { one }]]
        }
        _ if name.contains(char::is_lowercase) => return None,
        _ => {
            let set = match BUILT_IN_SETS.iter().find(|(known, _)| *known == name) {
                Some((_, members)) => class_members(members, |_| Ok(Member::Point('\\'.into()))).ok()?,
                // The other built-in rules are Unicode's categories, properties and scripts, such as `XID_START`.
                None => Characters::property(name, false)?,
            };
            vec![vec![Expression::Set(set)]]
        }
    };
    Some(Definition { name: name.to_owned(), place, modifier: None, comments: vec![comments; choices.len()], choices })
}
