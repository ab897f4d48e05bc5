//! The nodes of the tree. Their spans are relative to the start of their item, so an edit elsewhere leaves an item
//! valid.

use super::lexer_marks::LexerMarks;
use super::token::{Token, TokenKind};
use crate::text::Span;

/// A rule or a directive, with the comments and white space after it.
#[derive(Debug, PartialEq)]
pub struct Item {
    /// In order, with nothing but white space between them.
    pub(crate) tokens: Box<[Token]>,
    pub kind: ItemKind,
    pub(crate) notes: Box<[Note]>,
}

#[derive(Debug, PartialEq)]
pub enum ItemKind {
    Rule(Rule),
    /// A rule that defines a token, as `digit ::= [0-9]` does. Its body is not part of the grammar.
    TokenRule {
        head: Span,
    },
    Directive(Directive),
    /// What comes before the first rule or directive.
    Opening,
}

#[derive(Debug, PartialEq)]
pub struct Rule {
    pub number: Option<Span>,
    pub head: Span,
    pub alternatives: Box<[Alternative]>,
    pub terminator: Option<Span>,
    /// It has a syntax error, so its alternatives are only a best guess.
    pub broken: bool,
}

impl Rule {
    pub fn arrow(&self) -> Span {
        self.alternatives[0].lead
    }

    pub fn span(&self) -> Span {
        let end = self.terminator.unwrap_or(self.alternatives[self.alternatives.len() - 1].span);
        self.number.unwrap_or(self.head).to(end)
    }
}

#[derive(Debug, PartialEq)]
pub struct Alternative {
    /// The arrow, bar or bracket before it. Empty for the operand of a postfix operator.
    pub lead: Span,
    /// Empty, and at the end of the lead, where nothing is written.
    pub span: Span,
    pub terms: Box<[Term]>,
    /// It ends with `%prefer`.
    pub preferred: bool,
}

#[derive(Debug, PartialEq)]
pub struct Term {
    pub span: Span,
    pub kind: TermKind,
}

#[derive(Debug, PartialEq)]
pub enum TermKind {
    Symbol(TokenKind, Option<ShortName>),
    /// A word such as `eps` that is a whole alternative: ε, unless a rule or a token has that name.
    EpsilonWord,
    Group(Repeat, Box<[Alternative]>),
}

/// A name of up to 15 bytes, and its length. Every keystroke looks up every name, and in a large grammar that is much
/// quicker with a key of fixed size that is made once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShortName([u8; 16]);

impl ShortName {
    pub(crate) fn new(name: &str) -> Option<ShortName> {
        let mut bytes = [name.len() as u8; 16];
        bytes[..15].get_mut(..name.len())?.copy_from_slice(name.as_bytes());
        Some(ShortName(bytes))
    }
}

impl std::hash::Hash for ShortName {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        hasher.write(&self.0);
    }
}

/// How often a group's content occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Repeat {
    Once,
    Optional,
    Any,
    AtLeastOnce,
}

#[derive(Debug, PartialEq)]
pub enum Directive {
    /// The entry points. There is at least one.
    Start(Box<[Span]>),
    /// One level of precedence.
    Precedence(Associativity, Box<[Declaration]>),
    Lookahead(usize),
    /// Patterns, with their slashes. There may be none.
    Skip(Box<[Span]>),
    Tokens(Box<[Declaration]>),
    /// A `Tokens` or a `Skip` whose line ends with marks.
    Marked(Box<Directive>, Box<LexerMarks>),
    /// The names of one or more modes.
    Mode(Box<[Span]>),
    /// Three tokens, and then pairs of brackets.
    Indent(Box<[Declaration]>),
    /// Literals, or none for all.
    IgnoreCase(Box<[Declaration]>),
    Nonterminals(Box<[Declaration]>),
    Sample {
        accept: bool,
        input: Span,
    },
    /// `%accept-file` or `%reject-file`, with one or more patterns in their quotes.
    SampleFiles {
        accept: bool,
        globs: Box<[Span]>,
    },
    /// A line such as `FIRST(E) = {id}`. The kinds of its tokens give its structure.
    Claims,
    /// A directive that only bears on the notation, is ignored, or has an error.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

#[derive(Debug, PartialEq)]
pub struct Declaration {
    pub kind: TokenKind,
    pub name: Span,
    pub pattern: Option<Span>,
}

/// A syntax error, or a place that a lint may report.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Note {
    pub span: Span,
    pub kind: NoteKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoteKind {
    Error(&'static str),
    /// Bare punctuation that is no EBNF operator. It probably needs quotes.
    Unquoted,
    TooDeep,
    Title,
    /// Text after a terminator or a directive that starts no rule.
    Leftover,
    /// A `%prec` with its symbol.
    Prec,
    /// A yacc declaration that means nothing to an LL(1) parser.
    IgnoredYacc,
    MissingTerminator,
    /// A line with no bar before it, which may have been meant as a rule of its own.
    LooseLine,
    /// A line that starts an alternative, below its arrow or bar.
    BodyBelow,
    /// A further line of a rule that defines a token.
    LineInToken,
    /// The character class or range that makes a rule a token.
    Class,
    /// The file's `:` or `=` at the start of a line, where BNF reads it as a terminal.
    RepeatedArrow,
    /// A bar directly after the arrow.
    LeadingBar,
    /// A bar with an empty alternative on either side.
    BareBar,
    /// A bar that ends a line, before one that starts the next.
    DoubledBar,
    /// A comment that is the whole body.
    OnlyComment,
    /// A `/*` amid other symbols that hides the lines below.
    GluedComment,
    /// Braces that seem to hold code.
    Action,
    Ellipsis,
    /// An alternative such as `a-z` or `[0..9]`, which is no character class.
    Range,
    /// A body such as `0 1 2 3` or `+ - * /`, which probably lacks its bars.
    Enumeration,
    /// Two words with only a space between them, where commas separate the symbols.
    MissingComma,
    /// A mark such as `#` that is glued to the start of a word.
    GluedMark,
    /// Two words with only `:` or `.` between them.
    QualifiedName,
    /// `**if**` and its like.
    MarkedWord,
    /// From a `<` before a word to the next `>`, which may be a name with a space just inside its brackets.
    PaddedName,
    /// `(* … *)` in BNF, where it is no comment.
    IsoRemark,
    /// Punctuation as a regular expression would have it.
    Regex,
    /// An EBNF alternative that is one name in parentheses.
    LoneGroup,
    /// Square or curly brackets with `?`, `*` or `+` straight after them.
    RepeatedBrackets,
    /// `<>` or `∈` where it is read as ε.
    OperatorAsEpsilon,
    /// An arrow that starts a line and was read as a bar.
    ArrowAsBar,
    /// A name and an arrow, after a separator, in the middle of a line.
    RuleInLine,
    /// `λ`, `<>` or `eps` where it is read as a terminal.
    EpsilonAsTerminal,
    /// A quotation with spaces just inside both quotes, or with a `<name>`, which may be two bare quote marks.
    PaddedQuote,
    /// `(3)`, set apart at the end of a line, which may be the production's number.
    TrailingNumber,
    /// A `//` or `#` comment that may be part of the rule.
    CommentInBody,
}

impl NoteKind {
    pub fn is_error(self) -> bool {
        matches!(self, NoteKind::Error(_) | NoteKind::Unquoted | NoteKind::TooDeep | NoteKind::Leftover)
    }
}
