//! Turns a description in words into one token. Otherwise each of its words would be read as a terminal.
//!
//! ```text
//! name ::= a row of letters                %token name
//! line = word, ? end of line ? ;           line = word, <end of line> ;
//! ```

use indexmap::IndexSet;

use super::correction::{Correction, matches_in_rules};
use crate::grammar::{Grammar, insert_directive};
use crate::import::documents::lines::words;
use crate::import::excerpt;
use crate::import::macros::regex;
use crate::parse::{Token, TokenKind};
use crate::text::{Edit, Span};

/// Stop words in several languages. They are common in sentences, and seldom keywords.
const SMALL_WORDS: &str = "a an the of any all that which and or de del la el un una que y um uma com e ou le les des une \
    qui et ein eine der von aus mit und oder oraz lub się i из или и с";

/// The fewest words of a description, so `array of int` is not one. With an article, as in `a whole number`, fewer do.
const SENTENCE: usize = 4;

/// This many words get a remark even with no stop word. Where keywords have quotes, a [`SENTENCE`] is enough.
const LONG_SENTENCE: usize = 6;

/// The longest name made from a description, in bytes. The `.ll1` lexer limits names in angle brackets.
const LONGEST_NAME: usize = 120;

/// ISO 14977's `? words ?`, which many put in parentheses.
pub fn special_sequences(grammar: &Grammar) -> Vec<Correction> {
    let notation = grammar.tree().notation();
    if !notation.ebnf && notation.weak_arrow != Some("=") {
        return Vec::new();
    }
    // It stands where an operand can start. The marks in `<a>? <b>?` and `-? x?` are postfix operators.
    let sequence = regex!(r"(?m)(?:^|[(\[{]|(?:[-=,|→]|[-=]>)\s)\s*?(\(\?[^?\n]*\w[^?\n]*\?\)|\?[^?\n]*\w[^?\n]*\?)");
    as_terminals(grammar, matches_in_rules(grammar, sequence).map(|(span, _)| span).collect())
}

/// Alternatives that are a sentence, or a pattern in Python's `r"…"`.
pub fn sentences(grammar: &Grammar) -> Vec<Correction> {
    let (text, tree) = (grammar.text(), grammar.tree());
    let is_quoted_keyword =
        |token: Token| token.kind == TokenKind::Quoted && regex!(r"^.\pL{2,}.$").is_match(token.span.of(text));
    let quotes_keywords = tree.tokens_in(Span::new(0, text.len())).any(is_quoted_keyword);
    let (mut sure, mut doubts) = (Vec::new(), Vec::new());
    if grammar.named_rules().len() <= 1 {
        return doubts;
    }
    for placed in tree.items() {
        let alternatives = placed.rule().into_iter().flat_map(|rule| &rule.alternatives);
        for span in alternatives.map(|alternative| placed.locate(alternative.span)) {
            let written = span.of(text);
            let Some(counts) = WordCounts::of(grammar, span) else {
                if regex!(r#"^r(?:"[^"]+"|'[^']+')$"#).is_match(written) {
                    sure.push(span);
                }
                continue;
            };
            if counts.is_sentence(quotes_keywords) {
                sure.push(span);
            } else if counts.rules == 0 && counts.long.len() >= if quotes_keywords { SENTENCE } else { LONG_SENTENCE } {
                let message = format!("{} may be a description, but each word is read as a terminal", excerpt(written));
                doubts.push(Correction { offset: span.start(), message, edits: Vec::new() });
            }
        }
    }
    doubts.extend(as_terminals(grammar, sure));
    doubts
}

/// The kinds of words that an alternative has.
#[derive(Default)]
struct WordCounts<'a> {
    starts_with_article: bool,
    rules: usize,
    small: usize,
    /// The other words of several letters.
    long: IndexSet<&'a str>,
}

impl WordCounts<'_> {
    /// None unless it is one line of words, names of rules, and the punctuation of sentences.
    fn of(grammar: &Grammar, span: Span) -> Option<WordCounts<'_>> {
        let written = span.of(grammar.text());
        regex!(r"^[\pL<][\pL\d ,.&()<>-]*;?$").find(written).filter(|_| !grammar.tree().notation().compact)?;
        let starts_with_article = regex!(r"^(?:an?|any|un[ae]?|uma?|eine?) ").is_match(written);
        let mut counts = WordCounts { starts_with_article, ..WordCounts::default() };
        for word in regex!(r"<[^<>]+>|[\w-]+").find_iter(written).map(|word| word.as_str()) {
            if word.starts_with('<') || grammar.find_rule(word).is_some() {
                counts.rules += 1;
            } else if SMALL_WORDS.split_whitespace().any(|small| small == word) {
                counts.small += 1;
            } else if regex!(r"^\pL\p{Ll}{2,}$").is_match(word) {
                counts.long.insert(word);
            }
        }
        Some(counts)
    }

    fn is_sentence(&self, quotes_keywords: bool) -> bool {
        let (most_rules, fewest_small) = if quotes_keywords { (1, 1) } else { (0, 2) };
        let is_long = self.small + self.long.len() >= SENTENCE || self.starts_with_article;
        is_long && self.long.len() > 1 && self.small >= fewest_small && self.rules <= most_rules
    }
}

/// A rule that is only a description becomes a token. Any other description becomes a token that is named by its words.
fn as_terminals(grammar: &Grammar, descriptions: Vec<Span>) -> Vec<Correction> {
    let (text, mut declared) = (grammar.text(), IndexSet::new());
    let correct = |span: Span| {
        let written = span.of(text);
        let edits = match described_rule(grammar, span) {
            Some((rule, name)) => vec![Edit::replace(rule, format!("// {}\n%token {name}", rule.of(text)))],
            None => {
                let name = words(written).collect::<Vec<_>>().join(" ");
                let name = format!("<{}>", name[..name.floor_char_boundary(LONGEST_NAME)].trim_end_matches([' ', '-']));
                let mut edits = Vec::new();
                if declared.insert(name.clone()) {
                    edits.push(insert_directive(grammar, &format!("%token {name}")));
                }
                edits.push(Edit::replace(span, name));
                edits
            }
        };
        Correction {
            offset: span.start(),
            message: format!("the description {} is read as one terminal", excerpt(written)),
            edits,
        }
    };
    descriptions.into_iter().map(correct).collect()
}

/// The span and the head of the rule of one line whose whole body is `description`.
fn described_rule(grammar: &Grammar, description: Span) -> Option<(Span, &str)> {
    let placed = grammar.tree().items_in(Span::empty(description.start() + 1)).next()?;
    let rule = placed.rule()?;
    let (span, name) = (placed.locate(rule.span()), placed.locate(rule.head).of(grammar.text()));
    let is_whole = matches!(&rule.alternatives[..], [only] if placed.locate(only.span) == description);
    let is_only_rule = grammar.definitions(grammar.find_rule(name)?).nth(1).is_none();
    (is_whole && is_only_rule && !span.of(grammar.text()).contains('\n')).then_some((span, name))
}
