//! Nullable, FIRST, FOLLOW and predict sets, and which rules are reachable and productive.
//!
//! Nullable and productive rules are found with a worklist, and FIRST and FOLLOW with DeRemer and Pennello's digraph
//! algorithm, so each takes one pass over the grammar.

pub(super) mod rounds;
pub(super) mod sets_k;
pub(super) mod token_set;
pub(super) mod why;

use self::token_set::{SetTable, TokenSet, Tokens};
use super::graph::{Components, Graph, Lists};
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};

#[derive(Debug)]
pub struct Sets {
    nullable: Vec<bool>,
    productive: Vec<bool>,
    reachable: Vec<bool>,
    first: SetTable,
    follow: SetTable,
    /// The components of "can begin with", whose cycles are left recursion.
    pub(crate) corners: Components,
    /// For each rule, the productions that use it, once for each use.
    pub(crate) users: Lists<ProductionId>,
}

impl Sets {
    pub fn new(cfg: &Cfg) -> Sets {
        let mut uses = Vec::with_capacity(cfg.symbols().len());
        // For each production, how many of its symbols are not yet known to be nullable, and productive.
        let (mut symbols, mut rules) = (vec![0; cfg.productions().len()], vec![0; cfg.productions().len()]);
        for (production, body) in cfg.bodies() {
            let before = uses.len();
            for symbol in body {
                if let Symbol::Rule(rule) = symbol {
                    uses.push((rule.index() as u32, production));
                }
            }
            (symbols[production.index()], rules[production.index()]) =
                (body.len() as u32, (uses.len() - before) as u32);
        }
        let users = Lists::new(cfg.rule_count(), &uses);
        let nullable = count_down(cfg, &users, symbols);
        let (first, corners) = first_sets(cfg, &nullable);
        let follow = follow_sets(cfg, &nullable, &first);
        Sets {
            productive: count_down(cfg, &users, rules),
            reachable: cfg.reachable(),
            nullable,
            first,
            follow,
            corners,
            users,
        }
    }

    pub fn is_nullable(&self, rule: RuleId) -> bool {
        self.nullable[rule.index()]
    }

    /// It derives some string of terminals.
    pub fn is_productive(&self, rule: RuleId) -> bool {
        self.productive[rule.index()]
    }

    pub fn is_reachable(&self, rule: RuleId) -> bool {
        self.reachable[rule.index()]
    }

    pub fn first(&self, rule: RuleId) -> Tokens<'_> {
        self.first.row(rule.index())
    }

    pub fn follow(&self, rule: RuleId) -> Tokens<'_> {
        self.follow.row(rule.index())
    }

    pub fn can_vanish(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| vanishes(&self.nullable, symbol))
    }

    /// The symbols derive some string of terminals.
    pub fn can_finish(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|symbol| symbol.rule().is_none_or(|rule| self.is_productive(rule)))
    }

    /// The symbols that can come first: all up to and with the first that cannot vanish.
    pub fn leading<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        leading(&self.nullable, symbols)
    }

    pub fn starts_with(&self, symbols: &[Symbol], token: TokenId) -> bool {
        self.leading(symbols).iter().any(|&symbol| match symbol {
            Symbol::Token(first) => first == token,
            Symbol::Rule(rule) => self.first(rule).contains(token),
        })
    }

    pub(crate) fn add_first(&self, symbols: &[Symbol], set: &mut TokenSet) {
        for &symbol in self.leading(symbols) {
            match symbol {
                Symbol::Token(token) => set.insert(token),
                Symbol::Rule(rule) => set.add(self.first(rule)),
            }
        }
    }

    pub fn first_of(&self, cfg: &Cfg, symbols: &[Symbol]) -> TokenSet {
        let mut set = TokenSet::new(cfg.token_count());
        self.add_first(symbols, &mut set);
        set
    }

    /// FIRST+: the tokens on which the parser takes this production. It is computed when asked for, because
    /// productions times terminals can be far more than rules times terminals.
    pub fn predict(&self, cfg: &Cfg, production: ProductionId) -> Vec<TokenId> {
        let body = cfg.body(production);
        if let Some(&Symbol::Token(token)) = body.first() {
            return vec![token];
        }
        let mut set = self.first_of(cfg, body);
        if self.can_vanish(body) {
            set.add(self.follow(cfg.head(production)));
        }
        set.view().iter().collect()
    }

    pub fn predicts(&self, cfg: &Cfg, production: ProductionId, token: TokenId) -> bool {
        let body = cfg.body(production);
        self.starts_with(body, token) || (self.can_vanish(body) && self.follow(cfg.head(production)).contains(token))
    }

    /// A rule's row of the parse table, without its empty cells.
    pub fn row(&self, cfg: &Cfg, rule: RuleId) -> Vec<(TokenId, Vec<ProductionId>)> {
        let mut entries: Vec<(TokenId, ProductionId)> = Vec::new();
        for production in cfg.alternatives(rule) {
            entries.extend(self.predict(cfg, production).into_iter().map(|token| (token, production)));
        }
        entries.sort_unstable_by_key(|&(token, production)| (token == END, token, production));
        entries
            .chunk_by(|a, b| a.0 == b.0)
            .map(|cell| (cell[0].0, cell.iter().map(|entry| entry.1).collect()))
            .collect()
    }
}

fn vanishes(nullable: &[bool], symbol: Symbol) -> bool {
    symbol.rule().is_some_and(|rule| nullable[rule.index()])
}

fn leading<'a>(nullable: &[bool], symbols: &'a [Symbol]) -> &'a [Symbol] {
    symbols.iter().position(|&symbol| !vanishes(nullable, symbol)).map_or(symbols, |last| &symbols[..=last])
}

/// The worklist algorithm for nullable and productive rules. `waiting` counts the unmarked symbols of each production,
/// and a rule is marked when one of its counts is 0.
fn count_down(cfg: &Cfg, users: &Lists<ProductionId>, mut waiting: Vec<u32>) -> Vec<bool> {
    let (mut marked, mut newly_marked) = (vec![false; cfg.rule_count()], Vec::with_capacity(cfg.rule_count()));
    let mut mark = |production: ProductionId, newly_marked: &mut Vec<RuleId>| {
        let head = cfg.head(production);
        if !std::mem::replace(&mut marked[head.index()], true) {
            newly_marked.push(head);
        }
    };
    for production in cfg.productions() {
        if waiting[production.index()] == 0 {
            mark(production, &mut newly_marked);
        }
    }
    while let Some(rule) = newly_marked.pop() {
        for &user in users.of(rule.index()) {
            waiting[user.index()] -= 1;
            if waiting[user.index()] == 0 {
                mark(user, &mut newly_marked);
            }
        }
    }
    marked
}

/// FIRST(A) has each terminal, and FIRST of each rule, that can come first in one of A's productions.
fn first_sets(cfg: &Cfg, nullable: &[bool]) -> (SetTable, Components) {
    let (mut first, mut includes) = (SetTable::new(cfg.rule_count(), cfg.token_count()), Vec::new());
    for (production, body) in cfg.bodies() {
        let head = cfg.head(production).index();
        for &symbol in body {
            match symbol {
                Symbol::Token(token) => first.insert(head, token),
                Symbol::Rule(rule) => includes.push((head as u32, rule.index() as u32)),
            }
            if !vanishes(nullable, symbol) {
                break;
            }
        }
    }
    let corners = Graph::new(cfg.rule_count(), &includes).propagate(&mut first);
    (first, corners)
}

/// For `A → α B β`, FOLLOW(B) has FIRST(β), and FOLLOW(A) too if β can vanish.
fn follow_sets(cfg: &Cfg, nullable: &[bool], first: &SetTable) -> SetTable {
    let (mut follow, mut includes) = (SetTable::new(cfg.rule_count(), cfg.token_count()), Vec::new());
    for entry in cfg.entries() {
        follow.insert(entry.index(), END);
    }
    // FIRST(β) is `through`, from the nullable rules that β starts with, and FIRST of the `stop` after them.
    let mut through = TokenSet::new(cfg.token_count());
    for (production, body) in cfg.bodies() {
        let (mut stop, mut has_through) = (None, false);
        for &symbol in body.iter().rev() {
            if let Symbol::Rule(rule) = symbol {
                match stop {
                    Some(Symbol::Token(token)) => follow.insert(rule.index(), token),
                    Some(Symbol::Rule(next)) => follow.add(rule.index(), first.row(next.index())),
                    None => includes.push((rule.index() as u32, cfg.head(production).index() as u32)),
                }
                if has_through {
                    follow.add(rule.index(), through.view());
                }
                if nullable[rule.index()] {
                    if !std::mem::replace(&mut has_through, true) {
                        through.clear();
                    }
                    through.add(first.row(rule.index()));
                    continue;
                }
            }
            (stop, has_through) = (Some(symbol), false);
        }
    }
    Graph::new(cfg.rule_count(), &includes).propagate(&mut follow);
    follow
}
