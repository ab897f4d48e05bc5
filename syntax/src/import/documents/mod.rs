//! Imports rules that were written for people to read: in plain text, or in a document with markup.
//!
//! The stages are [`markup`], [`extract`] and [`repair`]. Where a text could be read in several ways, each is tried,
//! and the result with the best [`score`] is kept.

mod arrowless;
mod bullets;
mod extract;
mod gold;
mod lines;
mod markup;
mod repair;
mod score;

use rustc_hash::FxHashSet;

use self::extract::{Extracted, Prose, extract_rules};
use self::lines::{Line, plain_lines};
use self::markup::{latex, markdown};
use self::repair::draft::Draft;
use self::repair::repair;
use self::score::Score;
use crate::import::macros::regex;
use crate::import::{Format, Imported, Options, Remark, Unreadable, tools};
use crate::lint::Linted;

type Markup = fn(&str, usize, &mut Vec<Remark>) -> Vec<Line>;

pub struct Documents<'a> {
    pub texts: &'a [&'a str],
    pub options: &'a Options<'a>,
}

impl Documents<'_> {
    /// Text with no sign of a format. If it reads without a problem it is only formatted.
    pub fn plain(&self) -> Result<Imported, Unreadable> {
        let lines = self.lines(|text, file, _| plain_lines(text, file), &mut Vec::new());
        let as_written = Draft::new(&lines, Vec::new());
        let grammar = Linted::parse(as_written.text());
        let is_sound = !grammar.is_empty() && grammar.problems().is_empty();
        if !is_sound && let Some(result) = self.without_bullets(|documents| documents.plain()) {
            return result;
        }
        let mut results = vec![repair(as_written, self.options)];
        if !is_sound {
            let extracted = extract_rules(lines.clone(), Prose::Keep);
            // Read as it stands, the text would merge two versions of a grammar, and score higher for the extra rules.
            if extracted.as_ref().is_some_and(|extracted| extracted.is_rearranged) {
                results.clear();
            }
            results.extend(extracted.map(|extracted| self.read_extracted(extracted, Vec::new())));
            results.extend(arrowless::draft(&lines).map(|draft| repair(draft, self.options)));
            let has = |signs: &regex::Regex| self.texts.iter().any(|text| signs.is_match(text));
            if grammar.is_empty() || has(regex!(r"`.+`|\*\*\w|\\<|&[lg]t;|</\w+>|<br")) {
                results.push(self.markdown());
            }
            if has(regex!(r"\\(?:to|mid|alt|\w*arrow|begin|bnf\w+|text\w*|math\w+)\b")) {
                results.push(self.latex());
            }
        }
        best_scoring(results)
    }

    /// This also reads HTML, since Markdown may contain any of it.
    pub fn markdown(&self) -> Result<Imported, Unreadable> {
        self.without_bullets(|documents| documents.document(markdown::lines))
            .unwrap_or_else(|| self.document(markdown::lines))
    }

    /// What `read` makes of the texts after [`bullets::rewrite`]. None if that changes nothing.
    fn without_bullets(
        &self,
        read: fn(&Documents) -> Result<Imported, Unreadable>,
    ) -> Option<Result<Imported, Unreadable>> {
        let (mut texts, mut remarks) = (Vec::new(), Vec::new());
        for (file, text) in self.texts.iter().enumerate() {
            texts.push(bullets::rewrite(text, file, &mut remarks).unwrap_or_else(|| (*text).to_owned()));
        }
        if remarks.is_empty() {
            return None;
        }
        let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
        Some(read(&Documents { texts: &texts, options: self.options }).map(|mut imported| {
            imported.remarks.splice(..0, remarks);
            imported
        }))
    }

    pub fn latex(&self) -> Result<Imported, Unreadable> {
        self.document(latex::lines)
    }

    pub fn gold(&self) -> Result<Imported, Unreadable> {
        let mut remarks = Vec::new();
        let lines = self.lines(gold::lines, &mut remarks);
        repair(Draft::new(&lines, remarks), self.options)
    }

    /// The rules of a tool's format inside a plain text, as in an RFC. None unless `refusal` was about the prose.
    pub fn among_prose(&self, format: Format, refusal: &Unreadable) -> Option<Imported> {
        let lines = self.lines(|text, file, _| plain_lines(text, file), &mut Vec::new());
        let extracted = extract_rules(lines, Prose::Trim)?;
        if extracted.originals.iter().any(|line| refusal.place == Some(line.place)) {
            return None;
        }
        let texts = self.in_place(&extracted.originals);
        let mut imported =
            tools::read(format, &texts.iter().map(String::as_str).collect::<Vec<_>>(), self.options).ok()?;
        imported.remarks.extend(extracted.omissions);
        Some(imported)
    }

    fn lines(&self, markup: Markup, remarks: &mut Vec<Remark>) -> Vec<Line> {
        self.texts.iter().enumerate().flat_map(|(file, text)| markup(text, file, remarks)).collect()
    }

    fn document(&self, markup: Markup) -> Result<Imported, Unreadable> {
        let mut remarks = Vec::new();
        let lines = self.lines(markup, &mut remarks);
        let without_arrows = arrowless::draft(&lines).map(|draft| repair(draft, self.options));
        let with_arrows = extract_rules(lines, Prose::Trim).map(|extracted| {
            // Drop the markup's remarks about lines that were not taken, and keep one copy of each other remark.
            let (taken, mut said): (FxHashSet<_>, FxHashSet<_>) =
                (extracted.originals.iter().map(|line| line.place).collect(), FxHashSet::default());
            remarks.retain(|remark| {
                remark.place.is_none_or(|place| taken.contains(&place)) && said.insert(remark.message.clone())
            });
            self.read_extracted(extracted, remarks)
        });
        best_scoring(with_arrows.into_iter().chain(without_arrows).collect())
    }

    fn read_extracted(&self, extracted: Extracted, mut remarks: Vec<Remark>) -> Result<Imported, Unreadable> {
        remarks.extend(extracted.omissions);
        let texts = self.in_place(&extracted.originals);
        let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
        let mut refusal = None;
        if let Some(format) = Format::guess(&texts.concat()).map(|sighting| sighting.format)
            && !format.is_markup()
            && format.can_be_imported()
            && format != Format::Gold
        {
            match tools::read(format, &texts, self.options) {
                Ok(mut imported) => {
                    imported.remarks.append(&mut remarks);
                    return Ok(imported);
                }
                Err(error) if texts.iter().any(|text| tools::has_own_syntax(text)) => return Err(error),
                Err(error) => {
                    remarks.push(tools::read_as_plain(format, &error));
                    refusal = Some(error);
                }
            }
        }
        remarks.extend(extracted.changes);
        repair(Draft::new(&extracted.lines, remarks), self.options).map_err(|error| refusal.unwrap_or(error))
    }

    /// The texts with nothing but `lines`, each on the line that it came from.
    fn in_place(&self, lines: &[Line]) -> Vec<String> {
        let (mut texts, mut written) = (vec![String::new(); self.texts.len()], vec![1; self.texts.len()]);
        for Line { place, text, .. } in lines {
            let gap = place.line.saturating_sub(written[place.file]);
            texts[place.file].extend([&"\n".repeat(gap), " ", text]);
            written[place.file] += gap;
        }
        texts
    }
}

/// The first result with the highest score. If all failed, the first error that has a line.
fn best_scoring(results: Vec<Result<Imported, Unreadable>>) -> Result<Imported, Unreadable> {
    let (mut imports, mut errors) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(imported) => imports.push(imported),
            Err(error) => errors.push(error),
        }
    }
    let first_error = errors.into_iter().min_by_key(|error| error.place.is_none());
    imports.into_iter().rev().max_by_key(Score::of).ok_or_else(|| first_error.unwrap_or_else(repair::no_rules))
}
