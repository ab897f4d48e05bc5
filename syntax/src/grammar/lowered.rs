//! The result of lowering: the productions, and the span at which each part of them was written.

use super::cfg::{Cfg, RuleId};
use super::directives::Declared;
use super::heads::Heads;
use super::names::{Names, Terminal, Use};
use crate::parse::Repeat;
use crate::problem::Problem;
use crate::text::Span;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lowered {
    pub cfg: Cfg,
    pub heads: Heads,
    pub helpers: Vec<Helper>,
    pub terminals: Vec<Terminal>,
    pub sources: Vec<Source>,
    /// The span of each symbol of `cfg`.
    pub symbol_spans: Vec<Span>,
    /// Every use of a terminal, rule by rule, which is the order that gives them their ids.
    pub uses: Vec<Use>,
    /// Where in `uses` each of the user's rules starts, and where the last one ends.
    pub use_bounds: Vec<u32>,
    pub declared: Declared,
    /// Words such as `eps` that `%token` makes terminals.
    pub tokens_like_epsilon: Vec<String>,
    pub problems: Vec<Problem>,
    /// Whether every rule is reachable from the start symbol. It takes a graph search, so it is cached with the
    /// productions.
    pub start_reaches_all: bool,
}

impl Lowered {
    pub fn empty() -> Lowered {
        Lowered {
            cfg: Cfg::new(),
            heads: Heads::default(),
            helpers: Vec::new(),
            terminals: Names::new(Default::default()).terminals,
            sources: Vec::new(),
            symbol_spans: Vec::new(),
            uses: Vec::new(),
            use_bounds: vec![0],
            declared: Declared::default(),
            tokens_like_epsilon: Vec::new(),
            problems: Vec::new(),
            start_reaches_all: false,
        }
    }

    pub fn refused(problem: Problem) -> Lowered {
        Lowered { problems: vec![problem], ..Lowered::empty() }
    }

    /// Whether both have the same productions and the same broken rules. Spans may differ.
    pub fn is_like(&self, other: &Lowered) -> bool {
        let mut rules = self.heads.rules.iter().zip(&other.heads.rules);
        self.cfg == other.cfg
            && self.helpers.len() == other.helpers.len()
            && rules.all(|(own, other)| own.broken == other.broken)
    }

    pub fn search_from_start(&mut self) {
        let (named, mut seen) = (self.heads.rules.len(), vec![false; self.cfg.rule_count()]);
        self.start_reaches_all = named > 0 && self.cfg.mark_reached(self.cfg.start, named, &mut seen) == named;
    }

    /// Growing the arrays step by step would copy them several times on every keystroke.
    pub fn reserve(&mut self, productions: usize, symbols: usize) {
        self.cfg.reserve(self.heads.rules.len(), productions, symbols);
        self.sources.reserve(productions);
        self.symbol_spans.reserve(symbols);
        self.use_bounds.reserve(self.heads.rules.len());
    }
}

/// A nonterminal that stands for an EBNF group.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Helper {
    /// `x+` has a helper of its own, and one with `Repeat::Any` for the further rounds.
    pub repeat: Repeat,
    pub owner: RuleId,
    pub span: Span,
}

/// Where a production was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Source {
    pub span: Span,
    /// The arrow, bar or bracket before it.
    pub lead: Span,
    /// It is the ε that skips an option or leaves a repetition; `span` is then the whole group.
    pub implicit: bool,
}
