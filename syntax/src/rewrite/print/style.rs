//! Prints terms with the spelling that the file already uses for symbols, ε and groups.

use unicode_width::UnicodeWidthStr;

use crate::grammar::{END, Grammar, TokenId, quoted};
use crate::parse::spelling::{is_epsilon_word, strong_arrow};
use crate::parse::{Repeat, TokenKind};
use crate::rewrite::annotations::end_marks;
use crate::rewrite::terms::{AnnotationKind, Choice, Term, split_marks};
use crate::text::{Span, newline_of};

/// Generated lines are broken to fit this many columns, where they have groups or bars to break at.
pub const WIDTH: usize = 100;

/// A line is not broken until it has more than this many columns of the alternative.
const SHORTEST_LINE: usize = 12;

pub struct Style<'a> {
    pub grammar: &'a Grammar,
    pub names: &'a [String],
    pub newline: &'static str,
    /// What stands between two symbols.
    pub gap: &'static str,
    /// A bar with its spaces, between alternatives on one line.
    pub bar: &'static str,
    epsilon: &'a str,
    /// `x?` and `x*`, rather than `[x]` and `{x}`.
    postfix_option: bool,
    postfix_repetition: bool,
    /// What stands just inside a bracket.
    padding: &'static str,
}

impl<'a> Style<'a> {
    pub fn new(grammar: &'a Grammar, names: &'a [String], glued: bool) -> Style<'a> {
        let (text, notation) = (grammar.text(), grammar.tree().notation());
        let tokens = || grammar.tree().tokens_in(Span::new(0, text.len()));
        let count = |mark: &str| {
            tokens().filter(|token| token.kind == TokenKind::Operator && token.span.of(text) == mark).count()
        };
        let [question, square, star, plus, brace] =
            if notation.ebnf { ["?", "[", "*", "+", "{"].map(count) } else { [0; 5] };
        let is_padded = |span: Span| text[span.end()..].starts_with(char::is_whitespace);
        let opener =
            |token: &crate::parse::Token| token.kind == TokenKind::Operator && "([{".contains(token.span.of(text));
        let padded = notation.ebnf
            && 2 * tokens().filter(opener).filter(|t| is_padded(t.span)).count() > tokens().filter(opener).count();
        let arrow = grammar.definitions(grammar.cfg().start()).next().map(|(placed, rule)| placed.locate(rule.arrow()));
        let spacing = tokens().find(|token| token.kind == TokenKind::Bar).map(|token| token.span).or(arrow);
        Style {
            grammar,
            names,
            newline: newline_of(text),
            gap: if notation.commas {
                ", "
            } else if notation.compact && glued {
                ""
            } else {
                " "
            },
            bar: if glued && !spacing.is_some_and(is_padded) && !notation.ebnf { "|" } else { " | " },
            epsilon: epsilon(grammar),
            postfix_option: question > square || (square == 0 && star + plus > brace),
            postfix_repetition: star + plus > brace || (brace == 0 && question > square),
            padding: if padded { " " } else { "" },
        }
    }

    /// As it was first written, or quoted if it would mean something else in another place.
    fn terminal(&self, token: TokenId, is_alone: bool) -> String {
        let (text, notation) =
            (self.grammar.terminal(token).span.of(self.grammar.text()), self.grammar.tree().notation());
        let is_fragile =
            matches!(text, "$" | "#") || (is_alone && (is_epsilon_word(text) || strong_arrow(text) == Some(text)));
        match token {
            END => "$".to_owned(),
            _ if is_fragile || notation.terminator.is_some_and(|mark| text.chars().eq([mark])) => quoted(text, '\''),
            _ => text.to_owned(),
        }
    }

    /// A whole alternative, which starts at `column`.
    pub fn alternative(&self, sequence: &[Term], column: usize) -> String {
        let (terms, marks) = split_marks(sequence);
        let written = match terms {
            [] => self.epsilon.to_owned(),
            [Term::Token(token)] => self.terminal(*token, true),
            _ => self.terms(terms, column),
        };
        self.with_marks(written, marks)
    }

    fn with_marks(&self, mut written: String, marks: &[Term]) -> String {
        for mark in marks {
            written = format!("{written} {}", self.term(mark, None));
        }
        written
    }

    /// A term and its label, which comes after it in the draft and before it in the text.
    fn labelled(&self, terms: &[Term], column: Option<usize>) -> String {
        terms.iter().rev().map(|term| self.term(term, column)).collect()
    }

    pub fn terms(&self, terms: &[Term], column: usize) -> String {
        let (mut written, mut at) = (String::new(), column);
        // Further lines start at `column` too, so past the margin they would gain nothing.
        let may_break = self.grammar.tree().notation().ebnf && column < WIDTH;
        for (index, term) in with_labels(terms).enumerate() {
            let gap = if index == 0 { "" } else { self.gap };
            let flat = self.labelled(term, None);
            let overflows = |at: usize| may_break && at + gap.len() + flat.width() > WIDTH;
            if index > 0 && overflows(at) && at > column + SHORTEST_LINE {
                written += &format!("{}{}{}", gap.trim_end(), self.newline, " ".repeat(column));
                at = column;
            } else {
                written += gap;
                at += gap.len();
            }
            let text = if overflows(at) { self.labelled(term, Some(at)) } else { flat };
            at = match text.rsplit_once(self.newline) {
                Some((_, last_line)) => last_line.width(),
                None => at + text.width(),
            };
            written += &text;
        }
        written
    }

    /// With a column, a group has each alternative on a line of its own.
    fn term(&self, term: &Term, column: Option<usize>) -> String {
        let (repeat, choice) = match term {
            Term::Token(token) => return self.terminal(*token, false),
            Term::Rule(rule) => return self.names[rule.index()].clone(),
            Term::Prefer => return "%prefer".to_owned(),
            Term::Annotation(annotation) => return annotation.text.to_string(),
            Term::Group(repeat, choice) => (repeat, choice),
        };
        let (open, close, postfix) = match repeat {
            Repeat::Optional if !self.postfix_option => ("[", "]", ""),
            Repeat::Any if !self.postfix_repetition => ("{", "}", ""),
            Repeat::Once => ("(", ")", ""),
            Repeat::Optional => ("(", ")", "?"),
            Repeat::Any => ("(", ")", "*"),
            Repeat::AtLeastOnce => ("(", ")", "+"),
        };
        if let [only] = &choice[..]
            && let [Term::Token(_) | Term::Rule(_)] = only[..]
            && !postfix.is_empty()
        {
            return self.alternative(only, 0) + postfix;
        }
        let (padding, content) = match column {
            Some(column) if choice.len() > 1 => {
                (" ", self.choice(choice, &format!("{}{}| ", self.newline, " ".repeat(column)), column + 2))
            }
            Some(column) => (self.padding, self.choice(choice, "", column + 1 + self.padding.len())),
            None => {
                (self.padding, choice.iter().map(|sequence| self.flat(sequence)).collect::<Vec<_>>().join(self.bar))
            }
        };
        format!("{open}{padding}{content}{padding}{close}{postfix}")
    }

    pub fn flat(&self, sequence: &[Term]) -> String {
        let (terms, marks) = split_marks(sequence);
        if let [] | [Term::Token(_)] = terms {
            return self.alternative(sequence, 0);
        }
        let written: Vec<String> = with_labels(terms).map(|term| self.labelled(term, None)).collect();
        self.with_marks(written.join(self.gap), marks)
    }

    pub fn choice(&self, choice: &Choice, separator: &str, column: usize) -> String {
        choice.iter().map(|sequence| self.alternative(sequence, column)).collect::<Vec<_>>().join(separator)
    }
}

fn with_labels(terms: &[Term]) -> impl Iterator<Item = &[Term]> {
    terms.chunk_by(|_, next| next.is(AnnotationKind::Label))
}

/// The first spelling of ε in the file, which may be to write nothing. A file of pure ASCII with none gets `ε` too,
/// unless it is yacc's.
fn epsilon(grammar: &Grammar) -> &str {
    let (cfg, text) = (grammar.cfg(), grammar.text());
    let empty = cfg
        .productions()
        .filter(|&p| cfg.body(p).is_empty() && end_marks(grammar, p).next().is_none())
        .map(|p| grammar.source(p));
    let spellings = empty.filter(|source| !source.implicit).map(|source| source.span.of(text));
    let written =
        spellings.filter(|spelling| !spelling.contains(char::is_whitespace)).min_by_key(|spelling| spelling.is_empty());
    let is_yacc =
        grammar.tree().notation().terminator == Some(';') && grammar.tree().notation().weak_arrow == Some(":");
    let declared = grammar.tree().notation().epsilons.first().map(String::as_str);
    written.or(declared).unwrap_or(if is_yacc { "%empty" } else { "ε" })
}
