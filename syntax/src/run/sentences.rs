//! The shortest strings that a rule derives.
//!
//! The n best strings of a concatenation are made of the n best of each part, so n are kept for every rule and
//! improved until none changes. Ambiguity, cycles and ε cost nothing extra. The search deepens iteratively on the
//! length of a sentence, so a rule that stands deep in the grammar keeps only the few strings that leave room for
//! what surrounds it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::FxHashMap;

use crate::analysis::Sets;
use crate::analysis::shortest::Shortest;
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};
use crate::limits::{Budget, DERIVATION_STEPS, Exhausted};

/// The tokens in all the strings that are kept, which then take about 250 MB.
const KEPT_TOKENS: usize = 60_000_000;

/// What a string takes apart from its tokens, measured in tokens.
const STRING_OVERHEAD: usize = 12;

#[derive(Debug, PartialEq, Eq)]
pub struct Sentences {
    /// By length, and then by the order in which the terminals appear in the grammar.
    pub found: Vec<Vec<TokenId>>,
    /// The list is short because the next sentence would be too long to write out.
    pub cut: bool,
}

/// A string with its length, which makes the derived order the one that is wanted.
type Ranked = (usize, Vec<TokenId>);

pub fn shortest_sentences(
    cfg: &Cfg,
    sets: &Sets,
    rule: RuleId,
    count: usize,
    budget: &mut Budget,
) -> Result<Sentences, Exhausted> {
    let order = callees_first(cfg, rule);
    budget.spend(order.len())?;
    let shortest = Shortest::of_input(cfg, sets);
    let embeddings = shortest.embeddings(cfg, sets, rule);
    let margins = order.iter().map(|rule| embeddings[rule.index()].map(|found| found.length as usize)).collect();
    let rank = order.iter().enumerate().map(|(rank, &rule)| (rule, rank)).collect();
    let (least, best) = (shortest.length(&[Symbol::Rule(rule)]) as usize, vec![Vec::new(); order.len()]);
    let mut search = Enumeration { cfg, sets, shortest, count, order, rank, margins, best, kept: 0, was_cut: false };
    let mut slack = 0;
    loop {
        let longest = least.saturating_add(slack).min(DERIVATION_STEPS);
        search.settle(longest, budget)?;
        let is_full = search.best.last().is_some_and(|found| found.len() == count);
        if is_full || !search.was_cut || longest == DERIVATION_STEPS {
            let found = search.best.pop().unwrap_or_default().into_iter().map(|string| string.1).collect();
            return Ok(Sentences { cut: !is_full && search.was_cut, found });
        }
        slack += 1 + slack / 2;
    }
}

struct Enumeration<'a> {
    cfg: &'a Cfg,
    sets: &'a Sets,
    shortest: Shortest,
    count: usize,
    /// The rules, with the root last. A rule's rank is its index here, and in `margins` and `best`.
    order: Vec<RuleId>,
    rank: FxHashMap<RuleId, usize>,
    /// The fewest tokens around a rule in a sentence, if it is in any.
    margins: Vec<Option<usize>>,
    best: Vec<Vec<Ranked>>,
    /// The size of `best`, in tokens.
    kept: usize,
    /// The last round left out a string for its length.
    was_cut: bool,
}

impl Enumeration<'_> {
    /// Finds each rule's best strings among those that fit in a sentence of `longest` tokens.
    fn settle(&mut self, longest: usize, budget: &mut Budget) -> Result<(), Exhausted> {
        let cfg = self.cfg;
        let productions = self.order.iter().flat_map(|&rule| cfg.alternatives(rule));
        let mut work: BTreeSet<_> = productions.map(|each| (0, self.rank[&cfg.head(each)], each)).collect();
        self.was_cut = false;
        while let Some((pass, head, production)) = work.pop_first() {
            budget.spend(1)?;
            let Some(margin) = self.margins[head].filter(|_| self.sets.can_finish(cfg.body(production))) else {
                continue;
            };
            let needed = margin.saturating_add(self.shortest.length(cfg.body(production)) as usize);
            let Some(slack) = longest.checked_sub(needed) else {
                self.was_cut = true;
                continue;
            };
            let strings = self.strings_of(production, slack, budget)?;
            if !self.merge(head, strings, budget)? {
                continue;
            }
            for &user in self.sets.users.of(self.order[head].index()) {
                if let Some(&user_rank) = self.rank.get(&cfg.head(user)) {
                    work.insert((pass + usize::from(user_rank <= head), user_rank, user));
                }
            }
        }
        Ok(())
    }

    /// The production's best strings that are at most `slack` tokens longer than its shortest.
    fn strings_of(
        &mut self,
        production: ProductionId,
        slack: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Ranked>, Exhausted> {
        let (mut strings, mut longest) = (vec![(0, Vec::new())], slack);
        for &symbol in self.cfg.body(production).iter().filter(|&&symbol| symbol != Symbol::Token(END)) {
            longest += self.shortest.length(&[symbol]) as usize;
            match symbol {
                Symbol::Token(token) => {
                    budget.spend(strings.len())?;
                    for (length, tokens) in &mut strings {
                        *length += 1;
                        tokens.push(token);
                    }
                }
                Symbol::Rule(rule) => {
                    let ends = &self.best[self.rank[&rule]];
                    let widest = strings.last().zip(ends.last()).map_or(0, |(start, end)| start.0 + end.0);
                    self.was_cut |= widest > longest;
                    strings = concatenate(&strings, ends, self.count, longest, budget)?;
                }
            }
        }
        Ok(strings)
    }

    /// Adds strings to a rule's best, and returns whether that changed them.
    fn merge(&mut self, head: usize, mut strings: Vec<Ranked>, budget: &mut Budget) -> Result<bool, Exhausted> {
        let best = &mut self.best[head];
        strings.retain(|string| best.binary_search(string).is_err_and(|at| at < self.count));
        if strings.is_empty() {
            return Ok(false);
        }
        budget.spend(best.len())?;
        let size =
            |strings: &[Ranked]| strings.iter().map(|string| STRING_OVERHEAD + string.1.capacity()).sum::<usize>();
        self.kept -= size(best);
        best.extend(strings);
        best.sort();
        best.truncate(self.count);
        self.kept += size(best);
        if self.kept > KEPT_TOKENS { Err(Exhausted) } else { Ok(true) }
    }
}

/// The rules that `root` reaches, in postorder, so that one pass settles a grammar with no recursion.
fn callees_first(cfg: &Cfg, root: RuleId) -> Vec<RuleId> {
    let (mut order, mut seen, mut stack) = (Vec::new(), vec![false; cfg.rule_count()], vec![(root, false)]);
    while let Some((rule, is_leaving)) = stack.pop() {
        if is_leaving {
            order.push(rule);
        } else if !std::mem::replace(&mut seen[rule.index()], true) {
            stack.push((rule, true));
            let used =
                cfg.alternatives(rule).flat_map(|production| cfg.body(production)).filter_map(|symbol| symbol.rule());
            stack.extend(used.filter(|next| !seen[next.index()]).map(|next| (next, false)));
        }
    }
    order
}

/// The best `count` of all `start + end` up to `longest` tokens, by merging the rows of the product.
fn concatenate(
    starts: &[Ranked],
    ends: &[Ranked],
    count: usize,
    longest: usize,
    budget: &mut Budget,
) -> Result<Vec<Ranked>, Exhausted> {
    let pair = |row: usize, column: usize| {
        let (start, end) = (starts.get(row)?, ends.get(column)?);
        if start.0 + end.0 > longest {
            return None;
        }
        Some(Reverse(((start.0 + end.0, [&start.1[..], &end.1].concat()), row, column)))
    };
    let (mut best, mut frontier) = (Vec::<Ranked>::new(), BinaryHeap::from_iter(pair(0, 0)));
    let mut size = 0;
    while let Some(Reverse((string, row, column))) = frontier.pop().filter(|_| best.len() < count) {
        budget.spend(4 + string.0 / 16)?;
        frontier.extend(pair(row, column + 1));
        if column == 0 {
            frontier.extend(pair(row + 1, 0));
        }
        if best.last() != Some(&string) {
            size += string.0;
            best.push(string);
        }
        if size > KEPT_TOKENS / 4 {
            return Err(Exhausted);
        }
    }
    Ok(best)
}
