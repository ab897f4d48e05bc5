//! Completion of symbols, directives, and the signs `ε` and `→`, which are hard to type.

use ll1_syntax::grammar::END;
use ll1_syntax::parse::{TokenKind, is_word_char};
use ll1_syntax::text::{Span, line_start};

use super::keywords::{DIRECTIVES, Keyword, LEXER_MARKS, MARKS};
use crate::model::snapshot::Snapshot;

/// A longer list is cut, and asked for again as typing goes on.
const MOST: usize = 2_000;

/// As much of a rule's body as a completion menu has room for.
const DETAIL_BYTES: usize = 48;

const NOTATIONS: [&str; 7] = ["bnf", "ebnf", "spaced", "compact", "terminator ;", "terminator .", "terminator none"];

/// A sign, and what may be typed to get it.
struct Sign {
    keyword: Keyword,
    spellings: &'static [&'static str],
}

const EPSILON: Sign = Sign {
    keyword: Keyword { text: "ε", detail: "the empty string" },
    spellings: &["epsilon", "\\epsilon", "\\varepsilon"],
};

const ARROW: Sign = Sign {
    keyword: Keyword { text: "→", detail: "the arrow of a rule" },
    spellings: &["->", "\\to", "\\rightarrow", "\\arrow", "\\->", "to", "arrow", "rightarrow"],
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Rule,
    Terminal,
    Keyword,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Completion {
    pub text: String,
    pub kind: Kind,
    pub detail: String,
    /// What an editor should compare with the typed text.
    pub filter: String,
}

pub struct Completions {
    /// The text that a completion replaces.
    pub span: Span,
    pub items: Vec<Completion>,
    pub is_incomplete: bool,
}

/// Only what matches the typed text is offered, as some editors leave that to the server.
pub fn completions(snapshot: &Snapshot, offset: usize) -> Option<Completions> {
    let (text, span) = (snapshot.text(), typed_span(snapshot, offset)?);
    let (before, typed) = (text[line_start(text, offset)..span.start()].trim(), span.of(text));
    let mut offers = Offers { snapshot, span, typed: typed.to_lowercase(), items: Vec::new() };
    let directive = before.split_whitespace().next().filter(|word| DIRECTIVES.iter().any(|each| each.text == *word));
    match directive {
        Some("%notation") => offers.keywords(&NOTATIONS.map(|text| Keyword { text, detail: "" })),
        Some("%start") => offers.rules(),
        Some("%token" | "%skip") if typed.starts_with('%') => offers.keywords(&LEXER_MARKS),
        Some("%token") if before.ends_with("%push") => {}
        Some("%lookahead" | "%skip" | "%mode" | "%adaptive" | "%accept-file" | "%reject-file") => {}
        Some(_) => offers.terminals(),
        None if before.is_empty() && typed.starts_with('%') => offers.keywords(&DIRECTIVES),
        None => {
            if follows_head(snapshot, span.start()) || typed.starts_with('\\') {
                offers.sign(&ARROW);
            }
            offers.sign(&EPSILON);
            offers.rules();
            offers.terminals();
            offers.keywords(&MARKS);
            if before.is_empty() {
                offers.keywords(&DIRECTIVES);
            }
        }
    }
    let is_incomplete = offers.items.len() >= MOST;
    Some(Completions { span, items: offers.items, is_incomplete })
}

/// The name before the cursor, with a `%`, `<` or `\` that leads it. None in a comment or a pattern.
fn typed_span(snapshot: &Snapshot, offset: usize) -> Option<Span> {
    let text = snapshot.text();
    let line_start = line_start(text, offset);
    let line = &text[line_start..offset];
    let token = snapshot.grammar.tree().tokens_in(Span::new(offset.saturating_sub(1), offset)).next();
    let start = match token.map(|token| (token.kind, token.span.start())) {
        Some((TokenKind::Comment | TokenKind::Pattern, _)) => return None,
        Some((TokenKind::Word | TokenKind::Angle | TokenKind::Quoted | TokenKind::Unclosed, start)) => {
            start.max(line_start)
        }
        _ if line.ends_with(" -") || line.ends_with("\\-") => offset - 1,
        _ => line_start + line.trim_end_matches(is_word_char).len(),
    };
    Some(Span::new(start - usize::from(text[..start].ends_with(['%', '<', '\\'])), offset))
}

/// Whether a single name, perhaps with a rule's number, stands before `offset` on its line.
fn follows_head(snapshot: &Snapshot, offset: usize) -> bool {
    let before = snapshot.text()[line_start(snapshot.text(), offset)..offset].trim();
    let name = before.trim_start_matches(|c: char| c.is_ascii_digit() || matches!(c, '.' | ')' | ' '));
    let is_angled = name.strip_prefix('<').is_some_and(|rest| rest.find('>') == rest.len().checked_sub(1));
    is_angled || (name.starts_with(is_word_char) && name.chars().all(|c| is_word_char(c) || c == '\'' || c == '-'))
}

struct Offers<'a> {
    snapshot: &'a Snapshot,
    span: Span,
    /// In lower case.
    typed: String,
    items: Vec<Completion>,
}

impl Offers<'_> {
    fn add(&mut self, text: &str, kind: Kind, detail: &str, filter: &str) {
        self.items.push(Completion {
            text: text.to_owned(),
            kind,
            detail: detail.to_owned(),
            filter: filter.to_owned(),
        });
    }

    fn keywords(&mut self, keywords: &[Keyword]) {
        for keyword in keywords {
            if keyword.text.starts_with(&self.typed) {
                self.add(keyword.text, Kind::Keyword, keyword.detail, keyword.text);
            }
        }
    }

    fn sign(&mut self, sign: &Sign) {
        if let Some(spelling) = sign.spellings.iter().find(|spelling| spelling.starts_with(&self.typed)) {
            self.add(sign.keyword.text, Kind::Keyword, sign.keyword.detail, spelling);
        }
    }

    /// `be` finds `'begin'` as `'be` does, so the opening mark counts only if it was typed.
    fn symbol(&mut self, name: &str, kind: Kind, detail: impl FnOnce() -> String) {
        const OPENERS: [char; 3] = ['\'', '"', '<'];
        if self.items.len() < MOST && name.to_lowercase().contains(&self.typed) {
            let filter = name.strip_prefix(OPENERS).filter(|rest| !rest.is_empty() && !self.typed.starts_with(OPENERS));
            self.add(name, kind, &detail(), filter.unwrap_or(name));
        }
    }

    fn rules(&mut self) {
        let grammar = &self.snapshot.grammar;
        for rule in grammar.named_rules() {
            let body = || {
                let (placed, written) = grammar.definitions(rule).next()?;
                let span = placed.locate(written.arrow().to(Span::empty(written.span().end())));
                Some(grammar.tree().excerpt(span, DETAIL_BYTES))
            };
            self.symbol(grammar.rule_span(rule).of(grammar.text()), Kind::Rule, || body().unwrap_or_default());
        }
    }

    fn terminals(&mut self) {
        let grammar = &self.snapshot.grammar;
        for token in grammar.cfg().tokens().filter(|&token| token != END) {
            let first_use = grammar.terminal(token).span;
            // What is being typed is itself read as terminals, until it is finished.
            if !(self.span.start()..self.span.end()).contains(&first_use.start()) {
                self.symbol(first_use.of(grammar.text()), Kind::Terminal, || "terminal".to_owned());
            }
        }
    }
}
