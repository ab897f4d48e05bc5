//! The abstract syntax tree of a PEG, in any of its dialects.

use indexmap::IndexMap;

use crate::import::Place;
use crate::import::ir::characters::Characters;
use crate::import::ir::counts::Count;
use crate::import::ir::model::{Alternative, Comment, Item};

#[derive(Clone)]
pub enum Expression {
    Name(String, Place),
    Text {
        text: String,
        is_caseless: bool,
    },
    /// It is not empty.
    Set(Characters),
    /// The end of the input.
    End,
    Choice(Vec<Vec<Expression>>),
    Repeated {
        inner: Box<Expression>,
        count: Count,
        separator: Option<Vec<Expression>>,
    },
    Lookahead(Lookahead),
}

#[derive(Clone)]
pub struct Lookahead {
    pub operand: Box<Expression>,
    pub is_negative: bool,
    pub place: Place,
    /// How a remark quotes it.
    pub excerpt: String,
}

impl Expression {
    pub const EMPTY: Expression = Expression::Text { text: String::new(), is_caseless: false };

    pub fn repeated(self, count: Count) -> Expression {
        Expression::Repeated { inner: Box::new(self), count, separator: None }
    }
}

#[derive(Clone)]
pub struct Definition {
    pub name: String,
    pub place: Place,
    /// pest's `@` or `$` stops white space from being skipped inside the rule, and `!` starts that again.
    pub modifier: Option<char>,
    pub choices: Vec<Vec<Expression>>,
    /// For each choice, its comments and no terms yet.
    pub comments: Vec<Alternative>,
}

pub enum PegItem {
    /// A comment or a blank line.
    Layout(Item),
    Definition(Definition),
}

#[derive(Default)]
pub struct PegFile {
    pub items: Vec<PegItem>,
    pub is_pest: bool,
    pub actions: usize,
    /// The first rule with pest's `SOI`.
    pub whole_input: Option<String>,
    /// The operands of pest's `PUSH`.
    pub pushed: Vec<Vec<Expression>>,
}

/// The file's own rules in their order, and then the built-in rules that they use.
pub type Definitions = IndexMap<String, Definition>;

impl PegItem {
    pub fn name(&self) -> Option<&str> {
        if let PegItem::Definition(definition) = self { Some(&definition.name) } else { None }
    }
}

impl Lookahead {
    pub fn left_out(&self) -> Comment {
        Comment::remark(self.place, format!("the lookahead {} is left out", self.excerpt))
    }
}

impl Definition {
    pub fn is_atomic(&self) -> bool {
        matches!(self.modifier, Some('@' | '$'))
    }
}
