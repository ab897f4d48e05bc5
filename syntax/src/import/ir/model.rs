//! The grammar model: rules, tokens, precedence levels and comments, in the order of the source file.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::import::{Place, Remark};
use crate::parse::{Associativity, Repeat};

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub items: Vec<Item>,
    /// The entry points. With none, the first rule is the start.
    pub starts: Vec<String>,
    /// The tokens describe the whole lexer, so that nothing is skipped unless an [`Item::Skip`] says so.
    pub has_whole_lexer: bool,
    /// The literals that match in any letter case.
    pub caseless: IndexSet<String>,
    /// The file gets `%adaptive`. Only then may it have labels and named alternatives.
    pub is_adaptive: bool,
    /// Remarks that get no comment, as they are about the whole grammar.
    pub remarks: Vec<Remark>,
}

#[derive(Clone, Debug)]
pub enum Item {
    /// A blank line. Several in a row print as one.
    Gap,
    Comment(Comment),
    Rule(Rule),
    Token(Token),
    Skip(Skip),
    /// The tokens and skips from here to the next mode belong to this lexer mode.
    Mode(String),
    /// Looser levels come first.
    Precedence(Level),
}

#[derive(Clone, Debug)]
pub enum Comment {
    /// The author's words, without comment marks.
    Text(String),
    /// What could not be carried over here. It is also reported.
    Remark(Remark),
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, Default)]
pub struct Alternative {
    /// Empty for ε.
    pub terms: Vec<Term>,
    /// The word after `#`.
    pub name: Option<String>,
    /// The terminal or name after `%prec`.
    pub precedence: Option<Term>,
    /// The source marks this operator as right-associative. [`super::precedence`] turns that into a level.
    pub is_right_associative: bool,
    pub above: Vec<Comment>,
    /// A comment at the end of the line.
    pub beside: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A rule or a token.
    Name(String),
    /// A terminal that is its own text. Any text but the empty one will do.
    Literal(String),
    /// The end of the input.
    End,
    Group(Repeat, Vec<Vec<Term>>),
    /// A symbol or a choice of tokens, and its label with the `=` or `+=`.
    Labelled(String, Box<Term>),
}

#[derive(Clone, Debug)]
pub struct Token {
    /// A name or a literal.
    pub terminal: Term,
    /// In the syntax of the `regex` crate, with each `/` escaped and no space at its start.
    pub pattern: Option<String>,
    pub marks: Marks,
    pub beside: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Skip {
    /// As in a [`Token`].
    pub pattern: String,
    pub marks: Marks,
    pub beside: Option<String>,
}

/// What the lexer does after it has matched a token's or a skip's pattern.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Marks {
    /// `%nested`: the pattern is an opener, and the text runs to the closer that balances it.
    pub closer: Option<String>,
    pub pops: bool,
    pub pushes: Option<String>,
}

/// The lexer mode that an `.ll1` file starts in.
pub const MAIN_MODE: &str = "main";

#[derive(Clone, Debug)]
pub struct Level {
    pub associativity: Associativity,
    pub terminals: Vec<Term>,
    pub beside: Option<String>,
}

impl Model {
    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.items.iter().filter_map(|item| if let Item::Rule(rule) = item { Some(rule) } else { None })
    }

    pub fn rules_mut(&mut self) -> impl Iterator<Item = &mut Rule> {
        self.items.iter_mut().filter_map(|item| if let Item::Rule(rule) = item { Some(rule) } else { None })
    }

    pub fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.items.iter().filter_map(|item| if let Item::Token(token) = item { Some(token) } else { None })
    }

    pub fn levels(&self) -> impl Iterator<Item = &Level> {
        self.items.iter().filter_map(|item| if let Item::Precedence(level) = item { Some(level) } else { None })
    }

    /// A set for [`fresh_name`]. It has the literals too, since `'X'` and `X` are one terminal in an `.ll1` file.
    pub fn taken_names(&self) -> FxHashSet<String> {
        let mut taken = self.names();
        taken.extend(self.uses().into_iter().filter_map(Term::literal).map(str::to_owned));
        taken
    }

    /// Every term in the rules that is no group, in the order written.
    pub fn uses(&self) -> Vec<&Term> {
        self.rules().flat_map(Rule::uses).collect()
    }

    /// Visits every term that is no group, in rules and in directives.
    pub fn change_symbols(&mut self, mut change: impl FnMut(&mut Term)) {
        for item in &mut self.items {
            match item {
                Item::Rule(rule) => {
                    for alternative in &mut rule.alternatives {
                        change_symbols(&mut alternative.terms, &mut change);
                        change_symbols(alternative.precedence.as_mut_slice(), &mut change);
                    }
                }
                Item::Token(token) => change(&mut token.terminal),
                Item::Precedence(level) => change_symbols(&mut level.terminals, &mut change),
                Item::Gap | Item::Comment(_) | Item::Skip(_) | Item::Mode(_) => {}
            }
        }
    }

    /// The user's choice comes first. The file's own entry points remain, or else its first rule is the start.
    pub fn set_starts(&mut self, wanted: Option<&str>, mut own: Vec<String>) {
        own.splice(..0, wanted.map(str::to_owned));
        if own.is_empty() {
            own.extend(self.rules().next().map(|rule| rule.name.clone()));
        }
        self.starts = own.into_iter().collect::<IndexSet<_>>().into_iter().collect();
    }

    /// The names of all rules, tokens and levels of precedence.
    pub fn names(&self) -> FxHashSet<String> {
        let ranked = self.levels().flat_map(|level| &level.terminals);
        let terms = self.uses().into_iter().chain(self.tokens().map(|token| &token.terminal)).chain(ranked);
        terms.filter_map(Term::name).chain(self.rules().map(|rule| rule.name.as_str())).map(str::to_owned).collect()
    }
}

impl Item {
    pub fn remark(place: Place, message: impl Into<String>) -> Item {
        Item::Comment(Comment::remark(place, message))
    }

    pub fn token(terminal: Term, pattern: Option<String>) -> Item {
        Item::Token(Token { terminal, pattern, marks: Marks::default(), beside: None })
    }

    /// A token with no pattern.
    pub fn bare_token(terminal: Term, beside: Option<String>) -> Item {
        Item::Token(Token { terminal, pattern: None, marks: Marks::default(), beside })
    }

    pub fn skip(pattern: String) -> Item {
        Item::Skip(Skip { pattern, marks: Marks::default(), beside: None })
    }
}

impl Comment {
    pub fn remark(place: Place, message: impl Into<String>) -> Comment {
        Comment::Remark(Remark::at(place, message))
    }
}

impl Rule {
    pub fn new(name: impl Into<String>, alternatives: Vec<Vec<Term>>) -> Rule {
        let plain = |terms| Alternative { terms, ..Alternative::default() };
        Rule { name: name.into(), alternatives: alternatives.into_iter().map(plain).collect() }
    }

    /// `a ::= (x | y)` becomes `a ::= x | y`. Such brackets held a label, or let an action follow all alternatives.
    pub fn drop_outer_brackets(&mut self) {
        let [Alternative { terms, above, beside, name: None, .. }] = &mut self.alternatives[..] else { return };
        let [Term::Group(Repeat::Once, choices)] = &mut terms[..] else { return };
        let mut comments = std::mem::take(above);
        comments.extend(beside.take().map(Comment::Text));
        let alternative = |terms| Alternative { terms, above: std::mem::take(&mut comments), ..Alternative::default() };
        self.alternatives = std::mem::take(choices).into_iter().map(alternative).collect();
    }

    /// Every term that is no group, in the order written.
    pub fn uses(&self) -> Vec<&Term> {
        self.alternatives.iter().flat_map(|alternative| symbols(&alternative.terms)).collect()
    }
}

impl Term {
    pub fn name(&self) -> Option<&str> {
        if let Term::Name(name) = self.unlabelled() { Some(name) } else { None }
    }

    pub fn unlabelled(&self) -> &Term {
        if let Term::Labelled(_, inner) = self { inner } else { self }
    }

    pub fn literal(&self) -> Option<&str> {
        if let Term::Literal(text) = self { Some(text) } else { None }
    }

    /// This term under a postfix operator.
    pub fn repeated(self, repeat: Repeat) -> Term {
        match self {
            Term::Group(Repeat::Once, alternatives) => Term::Group(repeat, alternatives),
            term => Term::Group(repeat, vec![vec![term]]),
        }
    }
}

/// Every term in `terms` that is no group, in the order written.
pub fn symbols(terms: &[Term]) -> Vec<&Term> {
    let mut found = Vec::new();
    let mut waiting: Vec<&Term> = terms.iter().rev().collect();
    while let Some(term) = waiting.pop() {
        match term.unlabelled() {
            Term::Group(_, alternatives) => waiting.extend(alternatives.iter().flatten().rev()),
            symbol => found.push(symbol),
        }
    }
    found
}

fn change_symbols(terms: &mut [Term], change: &mut impl FnMut(&mut Term)) {
    for term in terms {
        match term {
            Term::Group(_, alternatives) => {
                for terms in alternatives {
                    change_symbols(terms, change);
                }
            }
            Term::Labelled(_, inner) => change_symbols(std::slice::from_mut(inner), change),
            symbol => change(symbol),
        }
    }
}

pub fn postfix(repeat: Repeat) -> &'static str {
    match repeat {
        Repeat::Once => "",
        Repeat::Optional => "?",
        Repeat::Any => "*",
        Repeat::AtLeastOnce => "+",
    }
}

/// `wanted`, with a number if that is taken. The result is taken from then on.
pub fn fresh_name(wanted: &str, taken: &mut FxHashSet<String>) -> String {
    let (mut name, mut number) = (wanted.to_owned(), 1);
    while !taken.insert(name.clone()) {
        number += 1;
        name = format!("{wanted}_{number}");
    }
    name
}
