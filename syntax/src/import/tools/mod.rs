//! The formats that have a specification. Each has a recursive descent parser over a [`cursor::Cursor`], which makes
//! a [`Model`] for the shared printer.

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

use crate::import::ir::model::Model;
use crate::import::ir::print::print;
use crate::import::{Format, Imported, Place, Remark, Unreadable, uncapitalised};
use crate::lint::Linted;
use crate::problem::{Fix, Problem};
use crate::text::{Edit, line_ends};

pub fn read(format: Format, texts: &[&str], start: Option<&str>) -> Result<Imported, Unreadable> {
    let choose_start = |imported| if start.is_some() { imported } else { with_likely_start(imported) };
    match format {
        Format::Abnf => print(abnf::read(texts, start)?).map(choose_start),
        Format::Lark => print(lark::read(texts, start)?).map(choose_start),
        Format::Peg => print(peg::read(texts, start)?),
        Format::Antlr => read_generator(antlr::read, texts, start),
        Format::Bison => read_generator(bison::read, texts, start),
        Format::Coco => read_generator(coco::read, texts, start),
        Format::Lelwel => read_generator(lelwel::read, texts, start),
        _ => Err(never_read(format)),
    }
}

pub fn never_read(format: Format) -> Unreadable {
    let message = format!(
        "this grammar is in {} format, which cannot be imported: keep only its rules, written as `S -> a S | ε`",
        format.name()
    );
    Unreadable { place: None, message }
}

/// Makes the model of `texts`. The other argument names the start rule, if that is not to be the grammar's own.
type ReadModel = fn(&[&str], Option<&str>) -> Result<Model, Unreadable>;

fn read_generator(reader: ReadModel, texts: &[&str], start: Option<&str>) -> Result<Imported, Unreadable> {
    let mut model = reader(texts, start)?;
    if model.rules().next().is_none() {
        let end = |text: &&str| Place { file: texts.len() - 1, line: 1 + line_ends(text.trim_end()) };
        let message = "the file ends here, and has no rules for a parser".to_owned();
        return Err(Unreadable { place: texts.last().map(end), message });
    }
    for rule in model.rules_mut() {
        rule.drop_outer_brackets();
    }
    print(model)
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
