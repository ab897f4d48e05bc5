//! The abstract syntax tree of an ANTLR 4 file.

use crate::import::Place;
use crate::import::ir::characters::Characters;
use crate::import::ir::model::{Alternative, Item};
use crate::parse::Repeat;

pub const DEFAULT_MODE: &str = "DEFAULT_MODE";

pub struct AntlrFile {
    pub name: String,
    pub kind: GrammarKind,
    pub place: Place,
    pub imports: Vec<Dependency>,
    /// The grammar that the option `tokenVocab` names.
    pub vocabulary: Option<Dependency>,
    pub ignores_case: bool,
    pub actions: usize,
    pub entries: Vec<AntlrItem>,
}

/// In the order in which the files of one grammar are printed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum GrammarKind {
    Parser,
    Combined,
    Lexer,
}

pub struct Dependency {
    pub name: String,
    pub place: Place,
}

pub enum AntlrItem {
    /// A comment or a blank line.
    Item(Item),
    ParserRule(Definition),
    LexerRule(Definition),
    /// A name in `tokens { … }`.
    Token(String),
    Mode(String),
}

pub struct Definition {
    pub name: String,
    pub place: Place,
    pub is_fragment: bool,
    pub mode: String,
    pub ignores_case: Option<bool>,
    pub branches: Vec<Branch>,
}

/// An alternative of a rule.
pub struct Branch {
    pub elements: Vec<Element>,
    pub commands: Commands,
    /// All of the model's alternative but its terms.
    pub template: Alternative,
}

#[derive(Clone, PartialEq)]
pub enum Element {
    Name(String),
    Literal(String),
    Set(Characters),
    /// `.`
    Any,
    Not(Box<Element>),
    /// The label has its `=` or `+=`.
    Labelled(String, Box<Element>),
    Block(Vec<Vec<Element>>),
    Repeated {
        inner: Box<Element>,
        repeat: Repeat,
        is_lazy: bool,
    },
}

/// What follows `->` in a lexer rule.
#[derive(Clone, Default, PartialEq)]
pub struct Commands {
    /// The parser gets no token for this text: it is skipped, on another channel, or joined to the next by `more`.
    pub is_hidden: bool,
    pub token_type: Option<String>,
    pub is_more: bool,
    /// The net effect of `mode`, `pushMode` and `popMode` on the stack of modes: first the pops, and then the pushes.
    pub pops: usize,
    pub pushes: Vec<String>,
}

impl Commands {
    pub fn pop_mode(&mut self) {
        if self.pushes.pop().is_none() {
            self.pops += 1;
        }
    }

    pub fn push_mode(&mut self, mode: &str) {
        self.pushes.push(if mode == "0" { DEFAULT_MODE } else { mode }.to_owned());
    }

    pub fn changes_mode(&self) -> bool {
        self.pops > 0 || !self.pushes.is_empty()
    }
}

pub fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

impl Element {
    pub fn unlabelled(&self) -> &Element {
        if let Element::Labelled(_, inner) = self { inner } else { self }
    }
}

impl Definition {
    /// The text that stands for this token in parser rules: `IF : 'if' ;` makes `'if'` mean `IF`.
    pub fn alias(&self) -> Option<&str> {
        match &self.branches[..] {
            [Branch { elements, .. }] if !self.is_fragment => match &elements[..] {
                [Element::Literal(text)] => Some(text),
                _ => None,
            },
            _ => None,
        }
    }

    /// Every name and literal in the rule, in the order written.
    pub fn symbols(&self) -> Vec<&Element> {
        let mut found = Vec::new();
        let mut waiting: Vec<&Element> = self.branches.iter().flat_map(|branch| &branch.elements).rev().collect();
        while let Some(element) = waiting.pop() {
            match element {
                Element::Not(inner) | Element::Labelled(_, inner) | Element::Repeated { inner, .. } => {
                    waiting.push(inner)
                }
                Element::Block(alternatives) => waiting.extend(alternatives.iter().flatten().rev()),
                Element::Name(_) | Element::Literal(_) => found.push(element),
                Element::Set(_) | Element::Any => {}
            }
        }
        found
    }
}
