//! Parses the text of a grammar file into a lossless tree: a flat list of items, each a rule or a directive.
//!
//! It takes two passes. The first, the survey, collects evidence about the notation (BNF or EBNF, the arrow, the
//! terminator), and `detect` decides it. The second parses each item in that notation. Parsing never fails, and after
//! an edit both passes read again only the items that it touched.

mod body;
mod claim;
mod detect;
mod evidence;
mod footprint;
mod foreign;
mod item;
mod labels;
mod lexer;
mod lexer_marks;
mod lint_notes;
mod notation;
mod parser;
mod quotes;
pub(crate) mod rule_start;
mod scan;
mod segments;
pub(crate) mod spelling;
mod token;
mod token_slice;

use std::sync::Arc;

pub(crate) use claim::{ClaimKind, claim_kind, starts_claim};
pub(crate) use detect::Choice;
pub use foreign::{Detection, Format};
pub use item::{
    Alternative, Associativity, Declaration, Directive, Item, ItemKind, Repeat, Rule, ShortName, Term, TermKind,
};
pub(crate) use item::{Note, NoteKind};
pub(crate) use labels::bare_name;
pub(crate) use lexer::{angle_name, word};
pub use lexer_marks::{CloserMark, LexerMarks};
pub use notation::Notation;
pub use spelling::is_word_char;
pub use token::{Token, TokenKind};
pub(crate) use token_slice::TokenSlice;

use crate::limits::FILE_BYTES;
use crate::text::{Span, is_line_end, line_ends};
use detect::{DetectedNotation, detect};
use evidence::{Evidence, gather};
use lexer::Dialect;
use scan::Scanned;
pub(crate) use segments::Kept;
use segments::{Segment, TooLarge, read_all, reparse};

#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    text: String,
    /// The first pass. It is separate from the items, as it must not depend on the notation that it decides.
    survey: Vec<Segment<Evidence>>,
    /// Whether the survey was lexed with labels and names of alternatives.
    is_survey_adaptive: bool,
    pub(crate) reading: DetectedNotation,
    items: Vec<Segment<Arc<Item>>>,
    /// The text is over a size limit, so the tree has no items.
    pub(crate) is_too_large: bool,
}

/// An item with its span in the file.
#[derive(Clone, Copy)]
pub struct Placed<'a> {
    pub span: Span,
    pub item: &'a Item,
}

impl<'a> Placed<'a> {
    /// Turns a span of the item into a span of the file.
    pub fn locate(self, span: Span) -> Span {
        span.shifted(self.span.start())
    }

    pub fn rule(self) -> Option<&'a Rule> {
        match &self.item.kind {
            ItemKind::Rule(rule) => Some(rule),
            _ => None,
        }
    }
}

impl Tree {
    pub fn parse(text: impl Into<String>) -> Tree {
        let (survey, reading, items) = Default::default();
        let mut tree =
            Tree { text: text.into(), survey, is_survey_adaptive: false, reading, items, is_too_large: false };
        if tree.read(Span::empty(0), tree.text.len()).is_err() {
            tree.give_up();
        }
        tree
    }

    /// Replaces `removed`, which must lie on character boundaries. The result equals a fresh parse.
    pub fn edit(&mut self, removed: Span, inserted: &str) {
        self.edit_and_count(removed, inserted);
    }

    /// As [`Tree::edit`], and returns how many items at each end were reused.
    pub(crate) fn edit_and_count(&mut self, removed: Span, inserted: &str) -> Kept {
        self.text.replace_range(removed.range(), inserted);
        if self.is_too_large {
            *self = Tree::parse(std::mem::take(&mut self.text));
            return Kept::default();
        }
        self.read(removed, inserted.len()).unwrap_or_else(|TooLarge| {
            self.give_up();
            Kept::default()
        })
    }

    /// Brings the tree up to date with its text, in which `removed` has been replaced by `inserted` bytes.
    fn read(&mut self, removed: Span, inserted: usize) -> Result<Kept, TooLarge> {
        if self.text.len() > FILE_BYTES {
            return Err(TooLarge);
        }
        let adaptive = labels::mentions_adaptive(&self.text);
        let (dialect, survey) = (Dialect::Survey { adaptive }, |scanned: Scanned, _| gather(scanned));
        if std::mem::replace(&mut self.is_survey_adaptive, adaptive) == adaptive {
            reparse(&mut self.survey, &self.text, removed, inserted, dialect, survey)?;
        } else {
            self.survey = read_all(&self.text, dialect, survey)?;
        }
        let earlier = std::mem::replace(&mut self.reading, detect(&self.text, &self.survey));
        let notation = &self.reading.notation;
        let parse = |scanned: Scanned, section| Arc::new(parser::parse_item(scanned, section, notation));
        if earlier.notation == *notation {
            return reparse(&mut self.items, &self.text, removed, inserted, Dialect::Known(notation), parse);
        }
        self.items.clear();
        self.items = read_all(&self.text, Dialect::Known(notation), parse)?;
        Ok(Kept::default())
    }

    fn give_up(&mut self) {
        (self.survey, self.is_survey_adaptive, self.reading, self.items) = Default::default();
        self.is_too_large = true;
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn notation(&self) -> &Notation {
        &self.reading.notation
    }

    pub fn item(&self, index: usize) -> Placed<'_> {
        Placed { span: self.items[index].span, item: &self.items[index].value }
    }

    pub fn items(&self) -> impl DoubleEndedIterator<Item = Placed<'_>> + ExactSizeIterator {
        (0..self.items.len()).map(|index| self.item(index))
    }

    fn index_at(&self, offset: usize) -> usize {
        self.items.partition_point(|segment| segment.span.start() <= offset).saturating_sub(1)
    }

    /// The items that `span` meets.
    pub fn items_in(&self, span: Span) -> impl Iterator<Item = Placed<'_>> {
        let items = (self.index_at(span.start())..self.items.len()).map(|index| self.item(index));
        items.take_while(move |placed| placed.span.start() <= span.end())
    }

    /// The tokens that overlap `span`, with spans of the file.
    pub fn tokens_in(&self, span: Span) -> impl Iterator<Item = Token> {
        let tokens = self.items_in(span).flat_map(move |placed| {
            let tokens = &placed.item.tokens;
            let skipped = tokens.partition_point(|token| placed.locate(token.span).end() <= span.start());
            tokens[skipped..].iter().map(move |token| Token { span: placed.locate(token.span), ..*token })
        });
        tokens.take_while(move |token| token.span.start() < span.end())
    }

    /// The token under a cursor. Between two tokens, a name wins over punctuation.
    pub fn token_at(&self, offset: usize) -> Option<Token> {
        let is_name = |token: &Token| matches!(token.kind, TokenKind::Word | TokenKind::Angle | TokenKind::Quoted);
        self.tokens_in(Span::new(offset.saturating_sub(1), offset + 1)).max_by_key(is_name)
    }

    /// The text of `span` on one line, without comments or names of alternatives, and cut short after about `limit` bytes.
    pub fn excerpt(&self, span: Span, limit: usize) -> String {
        let (mut excerpt, mut end) = (String::new(), span.start());
        let is_shown = |token: &Token| !matches!(token.kind, TokenKind::Comment | TokenKind::AlternativeName);
        for token in self.tokens_in(span).filter(is_shown) {
            let text = token.span.of(&self.text);
            if !excerpt.is_empty() && excerpt.len() + text.len() > limit {
                return excerpt + " …";
            }
            if token.span.start() > end && !excerpt.is_empty() {
                excerpt.push(' ');
            }
            excerpt += &crate::text::shorten(text, limit);
            end = token.span.end();
        }
        excerpt
    }

    /// The end of the rule that ends at `offset`, with the comments that start on its last line.
    pub(crate) fn end_of_line_after(&self, offset: usize) -> usize {
        let mut end = offset;
        for token in self.tokens_in(Span::new(offset, self.text.len())) {
            if token.kind != TokenKind::Comment || self.text[end..token.span.start()].contains(is_line_end) {
                break;
            }
            end = token.span.end();
        }
        end
    }

    /// The comments that stand directly above the item at `offset`, on lines of their own.
    pub fn comments_above(&self, offset: usize) -> Vec<Span> {
        let index = self.index_at(offset);
        let Some(before) = index.checked_sub(1).map(|index| self.item(index)) else { return Vec::new() };
        let (mut comments, mut below) = (Vec::new(), before.span.end());
        for token in before.item.tokens.iter().rev() {
            let span = before.locate(token.span);
            let gap = &self.text[span.end()..below];
            let is_remark = token.kind == TokenKind::Comment && !spelling::is_fence(span.of(&self.text));
            if !is_remark || !token.starts_line || line_ends(gap) > 1 {
                break;
            }
            comments.push(span);
            below = span.start();
        }
        comments.reverse();
        comments
    }
}
