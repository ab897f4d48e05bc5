//! Imports from the formats of parser generators. The files in `formal/samples` also seed the fuzzer.

mod antlr;
mod antlr_properties;
mod bison;
mod coco;
mod lelwel;
mod manual;
mod printer;

use std::path::PathBuf;

use expect_test::expect_file;
use ll1_syntax::analysis::Analysis;
use ll1_syntax::grammar::Grammar;
use ll1_syntax::import::{File, Format, Imported, Unreadable};
use ll1_syntax::lexer::Scanner;
use ll1_syntax::limits::Budget;
use ll1_syntax::run::run;

use crate::invariants::imports_cleanly;

fn sample_path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/suite/formal/samples", name].iter().collect()
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(sample_path(name)).unwrap().replace("\r\n", "\n")
}

fn read(tool: Format, texts: &[&str], start: Option<&str>) -> Result<Imported, Unreadable> {
    ll1_syntax::import::import(&texts.iter().map(|text| File { name: "", text }).collect::<Vec<_>>(), Some(tool), start)
}

fn import(tool: Format, texts: &[&str]) -> Imported {
    read(tool, texts, None).unwrap_or_else(|error| panic!("{error:?} in {texts:?}"))
}

/// Compares the import of some samples, and its remarks, with the file `expected` beside them.
fn check_samples(tool: Format, names: &[&str], expected: &str) -> Language {
    let texts: Vec<String> = names.iter().map(|name| sample(name)).collect();
    let Imported { text, remarks } = import(tool, &texts.iter().map(String::as_str).collect::<Vec<_>>());
    let mut shown = format!("{text}\n----\n");
    for remark in remarks {
        let place = remark.place.map(|place| format!("{}:{}: ", names[place.file], place.line));
        shown += &format!("{}{}\n", place.unwrap_or_default(), remark.message);
    }
    expect_file![sample_path(expected)].assert_eq(&shown);
    Language::new(&text)
}

/// The line and the message of the error in `text`.
fn error(tool: Format, text: &str) -> String {
    let error = read(tool, &[text], None).expect_err(text);
    format!("{}: {}", error.place.map_or(0, |place| place.line), error.message)
}

pub struct Language {
    grammar: Grammar,
    scanner: Scanner,
    analysis: Analysis,
}

impl Language {
    pub fn new(text: &str) -> Language {
        let grammar = Grammar::parse(text);
        Language { scanner: Scanner::new(&grammar), analysis: Analysis::new(grammar.cfg()), grammar }
    }

    pub fn has(&self, input: &str) -> bool {
        let tokens: Vec<_> = self.scanner.scan(input).unwrap().iter().map(|lexeme| lexeme.token).collect();
        run(self.grammar.cfg(), &self.analysis, &tokens, &mut Budget::new(1_000_000)).unwrap().result.is_ok()
    }

    #[track_caller]
    fn check(&self, accepted: &[&str], rejected: &[&str]) {
        for input in accepted.iter().chain(rejected) {
            assert_eq!(self.has(input), accepted.contains(input), "{input:?} in\n{}", self.grammar.text());
        }
    }
}

#[test]
fn a_file_that_is_cut_short_or_lacks_a_piece_imports_cleanly_or_names_a_line() {
    let samples = [
        (Format::Antlr, "Recipe.g4"),
        (Format::Bison, "desk.y"),
        (Format::Bison, "corners.y"),
        (Format::Coco, "Tally.atg"),
        (Format::Lelwel, "shapes.llw"),
    ];
    for (format, name) in samples {
        let text = sample(name);
        crate::random::for_seeds(60, |rng| {
            let cut = rng.usize(..text.len());
            imports_cleanly(Some(format), &text[..cut]);
            imports_cleanly(Some(format), &[&text[..cut], &text[text.len().min(cut + rng.usize(1..20))..]].concat());
        });
    }
}

#[test]
fn deep_brackets_are_refused_in_every_format() {
    let brackets = "(".repeat(100_000);
    for (tool, opening) in
        [(Format::Antlr, "grammar G; a :"), (Format::Coco, "COMPILER A PRODUCTIONS A ="), (Format::Lelwel, "a :")]
    {
        assert_eq!(
            error(tool, &format!("{opening}{brackets}")),
            "1: brackets are nested more than 60 deep, which is the limit"
        );
    }
}
