//! Earley's chart, with Aycock and Horspool's treatment of ε, for inputs as long as real programs.
//!
//! A column holds only the items that the next token allows. That leaves out most of them, and keeps a list that is
//! written with right recursion, as every EBNF repetition is, from being closed anew after each of its members.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::analysis::Sets;
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};
use crate::limits::{Budget, Exhausted};

/// The items of one chart, which then takes about 300 MB.
const ITEMS: usize = 8_000_000;

pub(super) type ItemId = u32;
pub(super) const NO_ITEM: ItemId = ItemId::MAX;

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub production: ProductionId,
    pub dot: u32,
    /// The column in which the production began.
    origin: u32,
    /// The first two ways in which the dot got here. The first refers only to earlier items.
    pub links: [Link; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Link {
    /// The item with the dot one symbol back.
    pub previous: ItemId,
    /// The item that ended that symbol. There is none for a token, or for a rule that matched nothing.
    pub child: ItemId,
}

pub(super) const NO_LINK: Link = Link { previous: NO_ITEM, child: NO_ITEM };

/// The token that a column is filled for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Next {
    Only(TokenId),
    Any,
}

#[derive(Clone, Copy)]
struct Waiting {
    rule: RuleId,
    item: ItemId,
}

pub(super) struct Chart<'a> {
    cfg: &'a Cfg,
    sets: &'a Sets,
    start: RuleId,
    pub items: Vec<Item>,
    /// The items with a rule after the dot, column by column, and in a finished column sorted by that rule.
    waiting: Vec<Waiting>,
    /// Where each column starts in `waiting`.
    columns: Vec<u32>,
    /// The alternatives of a rule that a token allows.
    predictions: FxHashMap<(RuleId, Next), Vec<ProductionId>>,
    /// For each rule, the last filling of a column that predicted it.
    predicted: Vec<u32>,
    fillings: u32,
    last: LastColumn,
}

struct LastColumn {
    first_item: usize,
    next: Next,
    /// The items of the column before that read the token between the two.
    seeds: Vec<ItemId>,
    /// Its items by production, dot and origin.
    known: FxHashMap<(ProductionId, u32, u32), ItemId>,
    /// Its items with a token after the dot.
    readers: Vec<ItemId>,
    /// Its items that end the start rule.
    roots: Vec<ItemId>,
}

impl<'a> Chart<'a> {
    pub fn new(cfg: &'a Cfg, sets: &'a Sets, start: RuleId) -> Chart<'a> {
        let (seeds, known, readers, roots, items, waiting, predictions) = Default::default();
        let last = LastColumn { first_item: 0, next: Next::Any, seeds, known, readers, roots };
        let (columns, predicted) = (vec![0], vec![0; cfg.rule_count()]);
        Chart { cfg, sets, start, items, waiting, columns, predictions, predicted, fillings: 0, last }
    }

    /// Forgets the input, and keeps the predictions.
    pub fn restart(&mut self) {
        self.columns.truncate(1);
        self.last.first_item = 0;
        self.last.seeds.clear();
    }

    pub fn roots(&self) -> &[ItemId] {
        &self.last.roots
    }

    /// The tokens that the last column can read, with the end marker last.
    pub fn expected(&self) -> Vec<TokenId> {
        let awaited = |&reader: &ItemId| match self.rest(self.items[reader as usize]) {
            [Symbol::Token(token), ..] => Some(*token),
            _ => None,
        };
        let mut tokens: Vec<TokenId> = self.last.readers.iter().filter_map(awaited).collect();
        if !self.last.roots.is_empty() {
            tokens.push(END);
        }
        tokens.sort_unstable_by_key(|&token| (token == END, token));
        tokens.dedup();
        tokens
    }

    /// Starts a new column after the token that the last one was filled for, if some item reads that.
    pub fn shift(&mut self) -> bool {
        if self.last.readers.is_empty() {
            return false;
        }
        let first_waiting = self.columns[self.here() as usize] as usize;
        self.waiting[first_waiting..].sort_by_key(|waiting| waiting.rule);
        self.columns.push(self.waiting.len() as u32);
        self.last.first_item = self.items.len();
        std::mem::swap(&mut self.last.seeds, &mut self.last.readers);
        true
    }

    /// Fills the last column, in place of whatever it held.
    pub fn fill_column(&mut self, next: Next, budget: &mut Budget) -> Result<(), Exhausted> {
        self.clear_column(next);
        let mut work = if self.here() == 0 { self.predict(self.start) } else { 0 };
        for index in 0..self.last.seeds.len() {
            self.advance(self.last.seeds[index], NO_ITEM);
        }
        let mut id = self.last.first_item as ItemId;
        while let Some(&item) = self.items.get(id as usize) {
            match self.rest(item).first() {
                Some(Symbol::Token(_)) => self.last.readers.push(id),
                Some(&Symbol::Rule(rule)) => {
                    self.waiting.push(Waiting { rule, item: id });
                    work += self.predict(rule);
                    if self.sets.is_nullable(rule) {
                        self.advance(id, NO_ITEM);
                    }
                }
                None => work += self.complete(id, item),
            }
            budget.spend(1 + std::mem::take(&mut work))?;
            if self.items.len() > ITEMS {
                return Err(Exhausted);
            }
            id += 1;
        }
        Ok(())
    }

    fn clear_column(&mut self, next: Next) {
        self.items.truncate(self.last.first_item);
        self.waiting.truncate(self.columns[self.here() as usize] as usize);
        self.fillings += 1;
        let last = &mut self.last;
        // Clearing takes time for the whole capacity, which one large column must not leave to all that follow.
        last.known.shrink_to(4 * last.known.len() + 256);
        last.known.clear();
        last.readers.clear();
        last.roots.clear();
        last.next = next;
    }

    fn here(&self) -> u32 {
        self.columns.len() as u32 - 1
    }

    fn rest(&self, item: Item) -> &'a [Symbol] {
        &self.cfg.body(item.production)[item.dot as usize..]
    }

    /// Returns the work done.
    fn predict(&mut self, rule: RuleId) -> usize {
        if std::mem::replace(&mut self.predicted[rule.index()], self.fillings) == self.fillings {
            return 0;
        }
        let (cfg, sets, next, origin, mut work) = (self.cfg, self.sets, self.last.next, self.here(), 0);
        let productions = self.predictions.entry((rule, next)).or_insert_with(|| {
            work = cfg.alternatives(rule).len();
            let possible = cfg.alternatives(rule).filter(|&production| allows(cfg, sets, next, production, 0));
            possible.filter(|&production| sets.can_finish(cfg.body(production))).collect()
        });
        self.items.extend(productions.iter().map(|&production| Item {
            production,
            dot: 0,
            origin,
            links: [NO_LINK; 2],
        }));
        work
    }

    /// Moves on the items that waited for the rule which `item` ends. Returns how many there were.
    fn complete(&mut self, id: ItemId, item: Item) -> usize {
        let rule = self.cfg.head(item.production);
        if rule == self.start && item.origin == 0 {
            self.last.roots.push(id);
        }
        if item.origin == self.here() {
            return 0;
        }
        let [from, to] = [0, 1].map(|side| self.columns[item.origin as usize + side] as usize);
        let first = from + self.waiting[from..to].partition_point(|waiting| waiting.rule < rule);
        let count = self.waiting[first..to].iter().take_while(|waiting| waiting.rule == rule).count();
        for index in first..first + count {
            self.advance(self.waiting[index].item, id);
        }
        count
    }

    fn advance(&mut self, previous: ItemId, child: ItemId) {
        let Item { production, dot, origin, .. } = self.items[previous as usize];
        let (dot, link) = (dot + 1, Link { previous, child });
        match self.last.known.entry((production, dot, origin)) {
            Entry::Occupied(known) => {
                let second = &mut self.items[*known.get() as usize].links[1];
                if *second == NO_LINK {
                    *second = link;
                }
            }
            Entry::Vacant(free) if allows(self.cfg, self.sets, self.last.next, production, dot) => {
                free.insert(self.items.len() as ItemId);
                self.items.push(Item { production, dot, origin, links: [link, NO_LINK] });
            }
            Entry::Vacant(_) => {}
        }
    }
}

/// Whether the token can come next when the production has been read up to the dot.
fn allows(cfg: &Cfg, sets: &Sets, next: Next, production: ProductionId, dot: u32) -> bool {
    let Next::Only(token) = next else { return true };
    let rest = &cfg.body(production)[dot as usize..];
    sets.starts_with(rest, token) || (sets.can_vanish(rest) && sets.follow(cfg.head(production)).contains(token))
}
