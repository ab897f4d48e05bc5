//! Writes a recursive-descent parser and its lexer in Python, C or Rust.
//!
//! `plan` lays out the functions as the lines of `op`, `speller` gives those their names in the language, and
//! `automaton` has the lexer's tables. The templates have all the rest.

mod automaton;
mod choice;
mod language;
mod op;
mod plan;
mod speller;

use ll1_syntax::grammar::RuleId;
use ll1_syntax::lexer::LexerTables;
use minijinja::{Environment, Value, context};

use automaton::Automaton;
pub use language::Language;
use speller::Speller;

use crate::model::attempt::{EXPECTED_SHOWN, FOUND_SHOWN};
use crate::model::snapshot::Snapshot;

/// The rules that may be open at once. It fits a small thread's stack even in an unoptimised build.
const MAX_DEPTH: usize = 2_000;

/// The column at which a list goes on to the next line.
const WIDTH: usize = 100;

pub struct Generated {
    pub source: String,
    /// It has none if the automaton is too large to write out. It then takes only the tokens of another lexer.
    pub has_lexer: bool,
}

/// The grammar must be deterministic, and its language not empty. The error says why no parser can be written.
pub fn generate(snapshot: &Snapshot, language: Language) -> Result<Generated, String> {
    snapshot.check_size_to_copy()?;
    let entries: Vec<RuleId> = snapshot.cfg().entries().filter(|&rule| snapshot.sets().is_productive(rule)).collect();
    let functions = plan::plan(snapshot, &entries, language.most_arms()).ok_or_else(|| {
        format!(
            "its lines and the tokens in its tests would be over the limit of {} million",
            plan::LARGEST / 1_000_000
        )
    })?;
    let tables = snapshot.scanner().tables().ok();
    let has_lexer = tables.is_some();
    let entry_names: Vec<_> = entries.iter().map(|&rule| snapshot.grammar.rule_name(rule)).collect();
    let context = context! {
        max_depth => MAX_DEPTH,
        expected_shown => EXPECTED_SHOWN,
        found_shown => FOUND_SHOWN,
        farthest_peek => snapshot.cfg().lookahead() - 1,
        usage => language.literal(&format!("usage: parser [--start {}] [--tree] [FILE]", entry_names.join("|"))),
        has_lexer,
        ignores_end_marker => !snapshot.grammar.has_whole_lexer(),
        lexer => Automaton::new(&tables.unwrap_or_else(LexerTables::matching_nothing)),
        ..Speller::new(snapshot, language, &functions).spell(&entries)
    };
    let source = render(language, context).map_err(|error| format!("its template failed: {error:#}"))?;
    Ok(Generated { source, has_lexer })
}

fn render(language: Language, context: Value) -> Result<String, minijinja::Error> {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.add_filter("fill", fill);
    environment.add_filter("fields", fields);
    environment.add_function("bits", bits);
    language.templates().iter().map(|template| environment.render_str(template, &context)).collect()
}

/// Joins the items into lines that fit, when the first starts at `column`. A line ends with the part of the separator
/// that is before its first space, as `,`, and the next starts with the rest, as `|`.
fn fill(items: Vec<Value>, separator: &str, column: usize, indent: Option<usize>) -> String {
    let (mut text, mut column, indent) = (String::new(), column, indent.unwrap_or(column));
    let (ending, opening) = separator.split_once(' ').unwrap_or((separator, ""));
    for item in items.iter().map(Value::to_string) {
        if !text.is_empty() && column + separator.len() + item.len() >= WIDTH {
            text += &format!("{ending}\n{:indent$}{opening}", "");
            column = indent + opening.len();
        } else if !text.is_empty() {
            text += separator;
            column += separator.len();
        }
        text += &item;
        column += item.len();
    }
    text
}

/// Puts a struct's fields in the places of their names in the pattern.
fn fields(value: Value, pattern: &str) -> Result<String, minijinja::Error> {
    let put = |text: String, name: Value| Ok(text.replace(&name.to_string(), &value.get_item(&name)?.to_string()));
    value.try_iter()?.try_fold(pattern.to_owned(), put)
}

/// The width of the smallest unsigned type that has room for a number.
fn bits(largest: usize) -> u32 {
    (usize::BITS - largest.leading_zeros()).next_power_of_two().max(u8::BITS)
}
