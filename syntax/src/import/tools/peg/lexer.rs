//! Makes a lexer for a pest grammar that has implicit white space.
//!
//! pest skips `WHITESPACE` and `COMMENT` between the parts of every rule that is not atomic. So those two become
//! `%skip` patterns, and each atomic rule becomes a `%token`, inside which nothing is skipped:
//!
//! ```text
//! WHITESPACE = _{ " " }                    %skip /[ ]/
//! number = @{ ASCII_DIGIT+ }               %token number /[0-9]+/
//! sum = { number ~ ("+" ~ number)* }       sum ::= number ('+' number)*
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Definition, Definitions};
use super::patterns::PatternBuilder;
use crate::import::Remark;
use crate::import::ir::model::{Comment, Item, Marks, Rule, Term, Token, fresh_name};
use crate::import::ir::pattern::Pattern;
use crate::text::code;

pub const SKIPPED_RULES: [&str; 2] = ["WHITESPACE", "COMMENT"];

/// The patterns of a pest grammar that skips white space.
#[derive(Default)]
pub struct Lexer<'a> {
    pub skips: Vec<Item>,
    /// What stands in place of each atomic or skipped rule.
    pub tokens: FxHashMap<&'a str, Replacement>,
    /// The rules that are written out in a pattern.
    pub inlined: FxHashSet<&'a str>,
    pub remarks: Vec<Remark>,
}

#[derive(Default)]
pub struct Replacement {
    pub items: Vec<Item>,
    /// Its pattern has no repetition, so it goes first and wins a tie with an identifier.
    pub is_keyword: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(definitions: &'a Definitions, start: Option<&str>) -> Lexer<'a> {
        let mut lexer = Lexer::default();
        for definition in definitions.values() {
            let (name, mut builder) = (definition.name.as_str(), PatternBuilder::new(definitions));
            if SKIPPED_RULES.contains(&name) {
                lexer.tokens.insert(name, Replacement::default());
                let Some(skips) = builder.skips(definition, 0) else {
                    let message = format!("{} is not skipped, as no pattern can express it", code(name));
                    lexer.remarks.push(Remark::at(definition.place, message));
                    continue;
                };
                lexer.skips.extend(builder.remarks.into_iter().map(Item::Comment).chain(skips));
            } else if definition.is_atomic() {
                let Some(pattern) = builder.token(definition) else { continue };
                let remarks = std::mem::take(&mut builder.remarks);
                lexer.tokens.insert(name, token(definition, pattern, remarks, definitions, start == Some(name)));
            }
            lexer.inlined.extend(builder.inlined);
        }
        if definitions.values().any(Definition::is_atomic) {
            lexer.remarks.push(Remark::general("atomic rules are tokens, and the longest one that matches is taken"));
        }
        lexer
    }
}

/// A grammar cannot start from a token, so an atomic start rule stays a rule, whose body is the token.
fn token(
    definition: &Definition,
    pattern: Pattern,
    remarks: Vec<Comment>,
    all: &Definitions,
    is_start: bool,
) -> Replacement {
    let comments = definition.comments.iter().flat_map(|alternative| alternative.above.clone());
    let mut items: Vec<Item> = comments.chain(remarks).map(Item::Comment).collect();
    let mut terminal = Term::Name(definition.name.clone());
    if is_start {
        terminal = Term::Name(fresh_name(&format!("{}_text", definition.name), &mut all.keys().cloned().collect()));
        items.push(Item::Rule(Rule::new(definition.name.as_str(), vec![vec![terminal.clone()]])));
    }
    let beside = definition.comments.iter().find_map(|alternative| alternative.beside.clone());
    items.push(Item::Token(Token { terminal, pattern: Some(pattern.to_string()), marks: Marks::default(), beside }));
    let repeats = pattern.has(&|part| matches!(part, Pattern::Repeated { .. } | Pattern::Counted { .. }));
    Replacement { items, is_keyword: !repeats && !is_start }
}
