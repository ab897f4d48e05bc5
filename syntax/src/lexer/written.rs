//! The patterns as a grammar writes them: where each stands, and what parsing it has found.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::closer::Closer;
use super::lexicon::Outcome;
use super::pattern;
use super::shape::Shape;
use super::tokens::LexError;
use crate::grammar::Grammar;
use crate::text::Span;

#[derive(Clone, Debug)]
pub(super) struct Written {
    /// With its slashes.
    pub span: Span,
    /// None for `%skip`.
    pub name: Option<Span>,
    pub outcome: Outcome,
    pub parsed: Arc<Parsed>,
}

impl Written {
    /// Without its slashes.
    pub fn text<'a>(&self, grammar: &'a Grammar) -> &'a str {
        unslashed(grammar, self.span)
    }
}

/// It follows from the texts alone, and so is kept from one version of a grammar to the next.
#[derive(Debug)]
pub(super) struct Parsed {
    text: Box<str>,
    /// The closer's pattern, and whether it nests.
    closer_text: Option<(Box<str>, bool)>,
    /// What is wrong with the pattern, if anything.
    pub fault: Option<String>,
    pub shape: Shape,
    pub closer: Option<Closer>,
}

type Texts<'a> = (&'a str, Option<(&'a str, bool)>);

impl Parsed {
    fn new((text, closer_text): Texts) -> Parsed {
        let read = || {
            let hir = pattern::parse(text)?;
            let closer = closer_text.map(|(closer, nests)| Closer::new(&hir, closer, nests)).transpose()?;
            Ok((Shape::of(&hir), closer))
        };
        let ((shape, closer), fault) = match read() {
            Ok(found) => (found, None),
            Err(fault) => (Default::default(), Some(fault)),
        };
        let closer_text = closer_text.map(|(closer, nests)| (closer.into(), nests));
        Parsed { text: text.into(), closer_text, fault, shape, closer }
    }

    fn texts(&self) -> Texts<'_> {
        (&self.text, self.closer_text.as_ref().map(|(closer, nests)| (&**closer, *nests)))
    }
}

fn unslashed(grammar: &Grammar, span: Span) -> &str {
    &grammar.text()[span.start() + 1..span.end() - 1]
}

/// The patterns that take part, in the order of the file. Without `%skip` that is the last one of each used token.
pub(super) fn patterns(grammar: &Grammar, previous: &[Written]) -> Vec<Written> {
    let known: FxHashMap<Texts, &Arc<Parsed>> = previous.iter().map(|old| (old.parsed.texts(), &old.parsed)).collect();
    let mut written = Vec::new();
    let mut add = |span, name, outcome| {
        let closer = grammar.lexer_directives().line_at(span).and_then(|line| line.closer);
        let texts = (unslashed(grammar, span), closer.map(|closer| (unslashed(grammar, closer.pattern), closer.nests)));
        let parsed = known.get(&texts).map_or_else(|| Arc::new(Parsed::new(texts)), |&parsed| Arc::clone(parsed));
        written.push(Written { span, name, outcome, parsed });
    };
    for pattern in grammar.patterns() {
        let is_last = pattern.token.is_some_and(|token| grammar.terminal(token).pattern == Some(pattern.span));
        if is_last || grammar.has_whole_lexer() {
            let outcome = pattern.token.map_or(Outcome::Error(LexError::Unused), Outcome::Token);
            add(pattern.span, Some(pattern.name), outcome);
        }
    }
    for &span in grammar.skips() {
        add(span, None, Outcome::Comment);
    }
    written.sort_unstable_by_key(|pattern| pattern.span);
    written
}
