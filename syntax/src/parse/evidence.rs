//! Collects the evidence that one item gives about the file's notation, such as quoted punctuation or a final `;`.
//!
//! It is collected before the notation is known. `detect` counts it and decides.

use std::hash::BuildHasher;
use std::sync::Arc;

use super::notation::NotationOverrides;
use super::parser::{declarations, find_terminator};
use super::scan::{Opening, Scanned};
use super::spelling::*;
use super::token::{Token, TokenKind};
use super::token_slice::TokenSlice;
use crate::text::Span;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Evidence {
    Rule(RuleEvidence),
    Other(Arc<Declared>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RuleEvidence {
    /// An index into `WEAK_ARROWS`.
    pub weak_arrow: Option<u8>,
    pub head_hash: u32,
    /// Present where the head is a single capital.
    pub letters: Option<Arc<Letters>>,
    /// Present where the body has any punctuation or quotes.
    pub marks: Option<Arc<Marks>>,
    /// Symbols that stand side by side, with no comma between them.
    pub juxtaposed: u32,
}

/// The evidence on spaced and compact notation. Capitals are sets of bits, A first.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Letters {
    pub head: u32,
    /// The words that compact notation would split.
    pub words: Vec<LongWord>,
    /// Alternatives with a space between two words.
    pub spaced_alternatives: u32,
}

#[derive(Debug, PartialEq)]
pub(crate) struct LongWord {
    pub span: Span,
    pub capitals: u32,
    /// Small letters or digits alternate with its capitals, as in `aXbY`, or primes do, as in `TE'`.
    pub alternates: bool,
    /// It could be an ordinary word, such as `int` or `Else`.
    pub wordlike: bool,
    /// A space separates it from a neighbouring word.
    pub among_words: bool,
}

/// The evidence on BNF and EBNF, and on the terminator.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Marks {
    pub quoted: bool,
    pub quoted_punctuation: u32,
    /// The first bare `( [ { ? * +`.
    pub operator: Option<Span>,
    /// Punctuation that only makes sense as an EBNF operator, such as `item*`.
    pub like_ebnf: u32,
    /// Punctuation that only makes sense as a terminal, such as the `*` of `a * b`.
    pub like_bnf: u32,
    pub first_like_bnf: Option<Span>,
    pub commas: u32,
    /// It has `$$`, `$1` or `; }`, as the code of a yacc action would.
    pub like_action: bool,
    pub ending: Option<Ending>,
}

impl Marks {
    fn add_like_bnf(&mut self, span: Span) {
        self.like_bnf += 1;
        self.first_like_bnf.get_or_insert(span);
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ending {
    pub mark: char,
    pub span: Span,
    /// The mark is hardly a terminal: it is alone on its line, or follows an empty alternative.
    pub certain: bool,
    /// The same mark occurs earlier in the rule.
    pub also_inside: bool,
}

/// What a directive declares about the notation.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Declared {
    pub pins: NotationOverrides,
    pub tokens: Vec<String>,
    pub epsilons: Vec<String>,
    pub has_separator: bool,
    pub has_token_section: bool,
    pub is_adaptive: bool,
}

pub(crate) fn gather(scanned: Scanned) -> Evidence {
    let Scanned { text, opening, mut tokens, opened, .. } = scanned;
    let line_length = tokens[..opened].iter().filter(|token| token.kind != TokenKind::Comment).count();
    tokens.retain(|token| !matches!(token.kind, TokenKind::Comment | TokenKind::Label | TokenKind::AlternativeName));
    let (line, body) = tokens.split_at(line_length);
    let (Opening::Rule, [.., head, arrow]) = (opening, line) else {
        return Evidence::Other(Arc::new(declared(text, line)));
    };
    let head = head.span.of(text);
    let is_operand = |token: &Token| token.kind.is_symbol() && token.kind != TokenKind::Punct;
    let has_marks = body.iter().any(|t| matches!(t.kind, TokenKind::Quoted | TokenKind::Punct | TokenKind::Pattern));
    Evidence::Rule(RuleEvidence {
        weak_arrow: WEAK_ARROWS.iter().position(|&weak| weak == arrow.span.of(text)).map(|at| at as u8),
        head_hash: rustc_hash::FxBuildHasher.hash_one(head) as u32,
        letters: is_single_capital(head).then(|| Arc::new(letters(text, head, body))),
        marks: has_marks.then(|| Arc::new(marks(text, body))),
        juxtaposed: body.windows(2).filter(|pair| pair.iter().all(is_operand)).count() as u32,
    })
}

fn declared(text: &str, line: &[Token]) -> Declared {
    let mut declared = Declared::default();
    let words = line.iter().skip(1).map(|token| token.span.of(text));
    match line.first().map_or("", |token| token.span.of(text)) {
        "%notation" => _ = declared.pins.read(words),
        "%epsilon" => declared.epsilons = words.map(str::to_owned).collect(),
        name @ ("%token" | "TERMINALS") => {
            let names = declarations(text, &line[1..], name == "TERMINALS");
            declared.tokens = names.iter().map(|declaration| declaration.name.of(text).to_owned()).collect();
        }
        "%adaptive" => declared.is_adaptive = true,
        "%%" => declared.has_separator = true,
        "@terminals" => declared.has_token_section = true,
        _ => {}
    }
    declared
}

fn capital_bits(word: &str) -> u32 {
    word.bytes().filter(u8::is_ascii_uppercase).fold(0, |bits, letter| bits | 1 << (letter - b'A'))
}

fn letters(text: &str, head: &str, body: &[Token]) -> Letters {
    let mut letters = Letters { head: capital_bits(head), ..Letters::default() };
    for alternative in body.split(|token| token.kind == TokenKind::Bar) {
        let is_word = |token: &Token| token.kind == TokenKind::Word;
        let spaced = |pair: &[Token]| pair.iter().all(is_word) && pair[0].span.end() < pair[1].span.start();
        let among_words = alternative.windows(2).any(spaced);
        letters.spaced_alternatives += u32::from(among_words);
        for token in alternative.iter().filter(|token| is_word(token)) {
            let word = token.span.of(text);
            let whole = COMPACT_WORDS.contains(&word) || is_epsilon_word(word) || is_doubtful_epsilon(word);
            if !whole && word.chars().filter(|&c| !is_capital_mark(c)).count() > 1 {
                letters.words.push(long_word(word, token.span, among_words));
            }
        }
    }
    letters
}

fn long_word(word: &str, span: Span, among_words: bool) -> LongWord {
    let runs = || word.split(|c: char| !c.is_lowercase()).filter(|run| !COMPACT_WORDS.contains(run));
    // `abc` and `xyz` are rows of terminals; `int` and `then` have letters from all over the alphabet.
    let scattered = |run: &str| {
        let (low, high) = (run.chars().min().unwrap_or('a'), run.chars().max().unwrap_or('a'));
        (run.len() > 2 && high as u32 - low as u32 > run.len().max(4) as u32) || matches!(run, "if" | "do" | "or")
    };
    let wordlike = runs().any(scattered) || word.contains('_');
    let small_then_capital =
        |pair: &[u8]| (pair[0].is_ascii_lowercase() || pair[0].is_ascii_digit()) && pair[1].is_ascii_uppercase();
    let alternates =
        !wordlike && runs().all(|run| run.len() <= 2) && word.as_bytes().windows(2).any(small_then_capital);
    let is_primed = word.contains(is_prime) && !word.contains(char::is_lowercase);
    LongWord { span, capitals: capital_bits(word), alternates: alternates || is_primed, wordlike, among_words }
}

fn marks(text: &str, body: &[Token]) -> Marks {
    let ending = [';', '.'].into_iter().filter_map(|mark| Some((find_terminator(text, body, 0, mark)?, mark))).max();
    let mut marks =
        Marks { ending: ending.map(|(at, mark)| self::ending(text, &body[..=at], mark)), ..Marks::default() };
    let body = &body[..ending.map_or(body.len(), |(at, _)| at)];
    let mut open: Vec<Bracket> = Vec::new();
    for (at, token) in body.iter().enumerate() {
        let word = token.span.of(text);
        match token.kind {
            // In BNF these are a word between two terminals.
            TokenKind::Quoted if word.starts_with('`') && word.contains(is_word_char) => marks.like_bnf += 2,
            TokenKind::Quoted => {
                // BNF must quote these too, so they say no more than a quoted word.
                let inner = unquote(word);
                let telling = !inner.contains(is_word_char) && !inner.contains(['|', '#', '\'', '"']) && inner != "//";
                marks.quoted = true;
                marks.quoted_punctuation += u32::from(telling);
                if let Some(bracket) = open.last_mut() {
                    bracket.has_quote = true;
                }
            }
            TokenKind::Bar => {
                if let Some(bracket) = open.last_mut() {
                    bracket.has_bar = true;
                }
            }
            TokenKind::Pattern => {
                return Marks { quoted: true, ending: marks.ending, ..Marks::default() };
            }
            TokenKind::Punct => punctuation(TokenSlice { text, tokens: body }, at, &mut open, &mut marks),
            _ => {}
        }
    }
    marks
}

fn ending(text: &str, body: &[Token], mark: char) -> Ending {
    let (last, before) = (body[body.len() - 1], &body[..body.len() - 1]);
    let after_nothing = before.last().is_none_or(|token| {
        matches!(token.kind, TokenKind::Bar | TokenKind::Epsilon) || is_epsilon_word(token.span.of(text))
    });
    let also_inside = before.iter().any(|token| token.span.of(text) == last.span.of(text));
    // `Sep -> , | ;` lists terminals.
    let lists_marks = before.iter().all(|token| matches!(token.kind, TokenKind::Punct | TokenKind::Bar));
    Ending { mark, span: last.span, certain: last.starts_line || (after_nothing && !lists_marks), also_inside }
}

struct Bracket {
    at: usize,
    has_bar: bool,
    has_quote: bool,
}

fn punctuation(body: TokenSlice, at: usize, open: &mut Vec<Bracket>, marks: &mut Marks) {
    let (token, before) = (body.tokens[at], at.wrapping_sub(1));
    let after_operand = body.is_operand(before) || matches!(body.word(before), ")" | "]" | "}" | "?" | "*" | "+");
    if matches!(body.word(at), "(" | "[" | "{" | "?" | "*" | "+") {
        marks.operator.get_or_insert(token.span);
    }
    marks.like_action |= body.is_value_reference(at) || (body.word(at) == ";" && body.word(at + 1) == "}");
    match body.word(at) {
        "(" | "[" | "{" => open.push(Bracket { at, has_bar: false, has_quote: false }),
        ")" | "]" | "}" => {
            let Some(bracket) = open.pop() else { return };
            let span = body.span(bracket.at, at);
            let has_postfix = matches!(body.word(at + 1), "?" | "*" | "+");
            // `item { , item }`
            let repeats = body.word(at) == "}"
                && body.is_name(before)
                && body.word(before) == body.word(bracket.at.wrapping_sub(1));
            if (bracket.has_bar && at > bracket.at + 2) || repeats {
                marks.like_ebnf += 1;
            } else if body.word(at) == ")" && !has_postfix && !bracket.has_quote {
                marks.add_like_bnf(span);
            }
        }
        "?" | "*" | "+" if after_operand => {
            let starts_operand = body.is_name(at + 1) || body.word(at + 1) == "(";
            if body.is_glued(at) && !(body.is_glued(at + 1) && starts_operand) {
                marks.like_ebnf += 1;
            } else if body.is_name(before) && body.is_name(at + 1) {
                marks.add_like_bnf(token.span);
            }
        }
        "," if after_operand => marks.commas += 1,
        other if other == "$" || is_epsilon_word(other) || matches!(other, ".." | "..." | "…") => {}
        _ => marks.add_like_bnf(token.span),
    }
}
