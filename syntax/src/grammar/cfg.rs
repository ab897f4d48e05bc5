//! A context-free grammar as integer ids in flat arrays. It has no names or spans, and is all that the algorithms need.

use std::ops::Range;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);

        impl $name {
            pub const fn new(index: usize) -> $name {
                $name(index as u32)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id!(
    /// A nonterminal: one of the user's rules, or a helper that stands for an EBNF group.
    RuleId
);
id!(
    /// A terminal.
    TokenId
);
id!(ProductionId);

/// The end marker, `$`.
pub const END: TokenId = TokenId::new(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Token(TokenId),
    Rule(RuleId),
}

impl Symbol {
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Symbol::Rule(rule) => Some(rule),
            Symbol::Token(_) => None,
        }
    }
}

/// A rule's productions are adjacent, and so are a production's symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cfg {
    pub(crate) start: RuleId,
    /// The entry points after the start symbol.
    pub(crate) other_entries: Vec<RuleId>,
    pub(crate) lookahead: usize,
    pub(crate) adaptive: bool,
    pub(crate) token_count: usize,
    rule_bounds: Vec<u32>,
    body_bounds: Vec<u32>,
    heads: Vec<RuleId>,
    preferred: Vec<bool>,
    symbols: Vec<Symbol>,
}

impl Cfg {
    pub(crate) fn new() -> Cfg {
        Cfg {
            start: RuleId::new(0),
            other_entries: Vec::new(),
            lookahead: 1,
            adaptive: false,
            token_count: 1,
            rule_bounds: vec![0],
            body_bounds: vec![0],
            heads: Vec::new(),
            preferred: Vec::new(),
            symbols: Vec::new(),
        }
    }

    pub(crate) fn reserve(&mut self, rules: usize, productions: usize, symbols: usize) {
        self.rule_bounds.reserve(rules);
        self.preferred.reserve(productions);
        self.body_bounds.reserve(productions);
        self.heads.reserve(productions);
        self.symbols.reserve(symbols);
    }

    pub(crate) fn push_symbol(&mut self, symbol: Symbol) {
        self.symbols.push(symbol);
    }

    /// Makes a production of the symbols pushed since the last one.
    pub(crate) fn end_production(&mut self, preferred: bool) {
        self.heads.push(RuleId::new(self.rule_count()));
        self.preferred.push(preferred);
        self.body_bounds.push(self.symbols.len() as u32);
    }

    /// Makes a rule of the productions ended since the last one.
    pub(crate) fn end_rule(&mut self) {
        self.rule_bounds.push(self.heads.len() as u32);
    }

    /// Appends copies of a run of another grammar's rules, and returns their symbols for renumbering.
    pub(crate) fn append_rules(&mut self, from: &Cfg, rules: Range<usize>) -> &mut [Symbol] {
        let (productions, symbols) = from.extent(rules.clone());
        let (first_rule, first_production, first_symbol) = (self.rule_count(), self.heads.len(), self.symbols.len());
        let rebased = |index: u32, old: usize, new: usize| index - old as u32 + new as u32;
        let rule_ends = from.rule_bounds[rules.start + 1..rules.end + 1].iter();
        self.rule_bounds.extend(rule_ends.map(|&end| rebased(end, productions.start, first_production)));
        let body_ends = from.body_bounds[productions.start + 1..productions.end + 1].iter();
        self.body_bounds.extend(body_ends.map(|&end| rebased(end, symbols.start, first_symbol)));
        let heads = from.heads[productions.clone()].iter();
        self.heads.extend(heads.map(|head| RuleId(rebased(head.0, rules.start, first_rule))));
        self.preferred.extend_from_slice(&from.preferred[productions]);
        self.symbols.extend_from_slice(&from.symbols[symbols]);
        &mut self.symbols[first_symbol..]
    }

    /// The indexes of the productions, and of the symbols, of a run of rules.
    pub(crate) fn extent(&self, rules: Range<usize>) -> (Range<usize>, Range<usize>) {
        let productions = self.rule_bounds[rules.start] as usize..self.rule_bounds[rules.end] as usize;
        let symbols = self.body_bounds[productions.start] as usize..self.body_bounds[productions.end] as usize;
        (productions, symbols)
    }

    pub(super) fn make_strict(&mut self) {
        (self.lookahead, self.adaptive) = (1, false);
        self.preferred.fill(false);
    }

    pub fn start(&self) -> RuleId {
        self.start
    }

    /// The rules that a whole input can be an instance of, the start symbol first.
    pub fn entries(&self) -> impl Iterator<Item = RuleId> + Clone {
        let start = (self.rule_count() > 0).then_some(self.start);
        start.into_iter().chain(self.other_entries.iter().copied())
    }

    /// The most tokens that the parser may look at, from `%lookahead`.
    pub fn lookahead(&self) -> usize {
        self.lookahead
    }

    /// The file has `%adaptive`: its parser takes the rules as they are written, with any lookahead.
    pub fn is_adaptive(&self) -> bool {
        self.adaptive
    }

    pub fn rule_count(&self) -> usize {
        self.rule_bounds.len() - 1
    }

    pub fn token_count(&self) -> usize {
        self.token_count
    }

    /// Productions and symbols together: the cost of one pass over the grammar.
    pub fn size(&self) -> usize {
        self.heads.len() + self.symbols.len()
    }

    pub fn rules(&self) -> impl ExactSizeIterator<Item = RuleId> + Clone + use<> {
        (0..self.rule_count()).map(RuleId::new)
    }

    /// In order of appearance, with the end marker last.
    pub fn tokens(&self) -> impl Iterator<Item = TokenId> + Clone + use<> {
        (1..self.token_count).chain([0]).map(TokenId::new)
    }

    pub fn productions(&self) -> impl ExactSizeIterator<Item = ProductionId> + Clone + use<> {
        (0..self.heads.len()).map(ProductionId::new)
    }

    pub fn alternatives(
        &self,
        rule: RuleId,
    ) -> impl ExactSizeIterator<Item = ProductionId> + DoubleEndedIterator + Clone + use<> {
        (self.rule_bounds[rule.index()]..self.rule_bounds[rule.index() + 1]).map(ProductionId)
    }

    pub fn head(&self, production: ProductionId) -> RuleId {
        self.heads[production.index()]
    }

    pub fn body(&self, production: ProductionId) -> &[Symbol] {
        &self.symbols[self.body_range(production)]
    }

    /// Every production with its body, which is quicker than asking for each.
    pub(crate) fn bodies(&self) -> impl Iterator<Item = (ProductionId, &[Symbol])> {
        let bodies = self.body_bounds.windows(2).map(|bounds| &self.symbols[bounds[0] as usize..bounds[1] as usize]);
        self.productions().zip(bodies)
    }

    pub fn is_preferred(&self, production: ProductionId) -> bool {
        self.preferred[production.index()]
    }

    /// The productions that have `%prefer`.
    pub fn preferences(&self) -> Vec<ProductionId> {
        self.productions().zip(&self.preferred).filter_map(|(production, &is)| is.then_some(production)).collect()
    }

    pub(crate) fn body_range(&self, production: ProductionId) -> Range<usize> {
        self.body_bounds[production.index()] as usize..self.body_bounds[production.index() + 1] as usize
    }

    /// The bodies of all the rule's productions, end to end.
    pub(crate) fn symbols_of(&self, rule: RuleId) -> &[Symbol] {
        let bound = |rule: usize| self.body_bounds[self.rule_bounds[rule] as usize] as usize;
        &self.symbols[bound(rule.index())..bound(rule.index() + 1)]
    }

    /// For each rule, whether an entry point leads to it.
    pub(crate) fn reachable(&self) -> Vec<bool> {
        let mut seen = vec![false; self.rule_count()];
        for entry in self.entries() {
            self.mark_reached(entry, 0, &mut seen);
        }
        seen
    }

    /// Marks what `from` reaches, and counts those of the first `named` rules that were not marked before.
    pub(crate) fn mark_reached(&self, from: RuleId, named: usize, seen: &mut [bool]) -> usize {
        if std::mem::replace(&mut seen[from.index()], true) {
            return 0;
        }
        let (mut pending, mut met) = (vec![from], 0);
        while let Some(rule) = pending.pop() {
            met += usize::from(rule.index() < named);
            for next in self.symbols_of(rule).iter().filter_map(|symbol| symbol.rule()) {
                if !std::mem::replace(&mut seen[next.index()], true) {
                    pending.push(next);
                }
            }
        }
        met
    }

    pub(crate) fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }
}
