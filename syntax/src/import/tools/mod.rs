//! The formats that have a specification. Each has a recursive descent parser over a [`cursor::Cursor`], which makes
//! a [`Model`](super::ir::model::Model) for the shared printer.

mod abnf;
mod antlr;
mod bison;
mod coco;
mod comments;
mod cursor;
mod escapes;
mod lark;
mod lelwel;
mod peg;

use crate::import::ir::print::print;
use crate::import::macros::regex;
use crate::import::{Format, Imported, Options, Place, Remark, Unreadable, uncapitalised};
use crate::lint::Linted;
use crate::problem::{Fix, Problem};
use crate::text::{Edit, line_ends};

pub fn read(format: Format, texts: &[&str], options: &Options) -> Result<Imported, Unreadable> {
    let start = options.start;
    let mut model = match format {
        Format::Abnf => abnf::read(texts, start)?,
        Format::Antlr => antlr::read(texts, start, options.is_adaptive)?,
        Format::Bison => bison::read(texts, start)?,
        Format::Coco => coco::read(texts, start)?,
        Format::Lark => lark::read(texts, start)?,
        Format::Lelwel => lelwel::read(texts, start)?,
        Format::Peg => peg::read(texts, start)?,
        _ => return Err(never_read(format)),
    };
    if model.rules().next().is_none() {
        let end = |text: &&str| Place { file: texts.len() - 1, line: 1 + line_ends(text.trim_end()) };
        let message = "the file ends here, and has no rules for a parser".to_owned();
        return Err(Unreadable { place: texts.last().map(end), message });
    }
    for rule in model.rules_mut() {
        rule.drop_outer_brackets();
    }
    model.is_adaptive = options.is_adaptive;
    let imported = print(model)?;
    let may_start_elsewhere = start.is_none() && matches!(format, Format::Abnf | Format::Lark);
    Ok(if may_start_elsewhere { with_likely_start(imported) } else { imported })
}

/// Whether `text` has what only ABNF, Lark, Peggy or pest would explain, and plain rules would turn into nonsense.
pub fn has_own_syntax(text: &str) -> bool {
    regex!(r"(?m)\s%x[[:xdigit:]]{2}|^\s*%(?:import|ignore|declare) |\{ return |^\s*\w+ *= *[_@]?\{.* ~ ")
        .is_match(text)
}

pub fn read_as_plain(format: Format, error: &Unreadable) -> Remark {
    let message = format!("read as plain rules, as it is not valid {}: {}", format.name(), error.message);
    Remark { place: error.place, message }
}

pub fn never_read(format: Format) -> Unreadable {
    let message = format!(
        "this grammar is in {} format, which cannot be imported: keep only its rules, written as `S -> a S | ε`",
        format.name()
    );
    Unreadable { place: None, message }
}

/// ABNF and Lark need not put the start rule first, or name it.
fn with_likely_start(mut imported: Imported) -> Imported {
    let grammar = Linted::parse(imported.text.as_str());
    let names_start = |fix: &&Fix| fix.edits.iter().any(|edit| edit.text.starts_with("%start"));
    if let Some(fix) = grammar.problems().iter().filter_map(Problem::likeliest_fix).find(names_start) {
        imported.text = Edit::apply(&imported.text, &fix.edits);
        imported.remarks.push(Remark::general(format!("assumed: {}", uncapitalised(&fix.title))));
    }
    imported
}
