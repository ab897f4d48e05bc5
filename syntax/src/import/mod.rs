//! Converts a grammar in another format to the text of an `.ll1` file.
//!
//! | folder | reads or does |
//! | --- | --- |
//! | [`tools`] | the formats that have a specification, such as ANTLR, Bison and ABNF. Each has an exact parser |
//! | [`ir`] | the grammar model that those parsers make, the passes over it, and its printer |
//! | [`documents`] | rules written for people, in plain text, Markdown, HTML or LaTeX. It works by heuristics |
//!
//! To add a format, give it a variant of [`Format`], a row in [`mod@format`] for its keyword and file endings, and a
//! file in `tools/` that makes an [`ir::model::Model`], called from [`tools::read`]. `tools/lelwel.rs` is the shortest
//! example. A new kind of markup instead goes in `documents/markup/`, and only has to give plain lines.

mod documents;
mod format;
pub mod ir;
mod macros;
mod outcome;
mod tools;

pub use format::{format_named, keywords};
pub use outcome::{Imported, Place, Remark, Unreadable};

use crate::limits::FILE_BYTES;
pub use crate::parse::Format;
use crate::text::line_ends;
use outcome::{excerpt, uncapitalised};
use tools::never_read;

/// One of the parts of a grammar.
#[derive(Clone, Copy)]
pub struct File<'a> {
    /// It is shown in messages, and its ending is a hint at the format.
    pub name: &'a str,
    pub text: &'a str,
}

#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    /// If it is `None`, the format is detected from the files' names and content.
    pub from: Option<Format>,
    /// The start rule, if that is not to be the grammar's own.
    pub start: Option<&'a str>,
    /// The result gets `%adaptive`, and with it the labels and the names of alternatives that the source has.
    pub is_adaptive: bool,
}

pub fn import(files: &[File], from: Option<Format>, start: Option<&str>) -> Result<Imported, Unreadable> {
    import_with(files, &Options { from, start, is_adaptive: false })
}

pub fn import_with(files: &[File], options: &Options) -> Result<Imported, Unreadable> {
    let texts: Vec<&str> = files.iter().map(|file| file.text).collect();
    if texts.iter().map(|text| text.len()).sum::<usize>() > FILE_BYTES {
        let message = format!("the text is over the limit of {} MiB", FILE_BYTES >> 20);
        return Err(Unreadable { place: None, message });
    }
    if let Some(file) = texts.iter().position(|text| text.contains('\0')) {
        let message = "this is binary data, not a grammar".to_owned();
        return Err(Unreadable { place: Some(Place { file, line: 1 }), message });
    }
    let documents = documents::Documents { texts: &texts, options };
    let read = |format| match format {
        Format::Markdown | Format::Html => documents.markdown(),
        Format::Latex => documents.latex(),
        Format::Gold => documents.gold(),
        _ => tools::read(format, &texts, options),
    };
    if let Some(format) = options.from {
        return read(format);
    }
    let seen = texts.iter().enumerate().find_map(|(file, text)| {
        let sighting = Format::guess(text)?;
        Some((sighting.format, Place { file, line: 1 + line_ends(&text[..sighting.span.start()]) }))
    });
    let hinted = files.iter().find_map(|file| format::format_of_file(file.name));
    let Some(format) = hinted.or(seen.map(|(format, _)| format)) else { return documents.plain() };
    let error = match read(format) {
        Ok(imported) => return Ok(imported),
        Err(error) => error,
    };
    // The format's own reader has refused the text. Its error stands, unless the text is something else after all.
    let is_certain = !format.is_markup() && (hinted.is_some() || texts.iter().any(|text| tools::has_own_syntax(text)));
    let other_reading = match (seen, format) {
        (Some((seen, place)), _) if !seen.can_be_imported() => {
            return Err(Unreadable { place: Some(place), ..never_read(seen) });
        }
        (Some((seen, _)), _) if seen != format && !(is_certain && seen.is_markup()) => read(seen).ok(),
        (_, Format::Abnf | Format::Peg | Format::Lark) if is_certain => documents.among_prose(format, &error),
        // Many grammars only borrow their looks from these formats.
        (_, Format::Abnf | Format::Peg | Format::Lark) => documents.plain().ok().map(|mut imported| {
            let remark = tools::read_as_plain(format, &error);
            imported.remarks.retain(|other| *other != remark);
            imported.remarks.insert(0, remark);
            imported
        }),
        _ if format.is_markup() && hinted.is_none() => documents.plain().ok(),
        _ => None,
    };
    other_reading.ok_or(error)
}

/// `name:line: message`. What concerns the whole grammar is put down to its first file.
pub fn located(files: &[File], place: Option<Place>, message: &str) -> String {
    let name = files.get(place.map_or(0, |place| place.file)).map_or("", |file| file.name);
    match place {
        Some(place) => format!("{name}:{}: {message}", place.line),
        None => format!("{name}: {message}"),
    }
}
