//! The shortest strings that a rule derives.
//!
//! The n best strings of a concatenation are made of the n best of each part, so n are kept for every rule and
//! improved until none changes. Ambiguity, cycles and ε cost nothing extra.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::FxHashMap;

use crate::analysis::Sets;
use crate::grammar::{Cfg, END, RuleId, Symbol, TokenId};
use crate::limits::{Budget, DERIVATION_STEPS, Exhausted};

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
    let rank: FxHashMap<RuleId, usize> = order.iter().enumerate().map(|(rank, &rule)| (rule, rank)).collect();
    let mut best: Vec<Vec<Ranked>> = vec![Vec::new(); order.len()];
    let productions = order.iter().flat_map(|&rule| cfg.alternatives(rule));
    let mut work: BTreeSet<_> = productions.map(|production| (0, rank[&cfg.head(production)], production)).collect();
    let mut cut = false;
    while let Some((pass, head, production)) = work.pop_first() {
        let mut strings = vec![(0, Vec::new())];
        for &symbol in cfg.body(production).iter().filter(|&&symbol| symbol != Symbol::Token(END)) {
            strings = match symbol {
                Symbol::Token(token) => {
                    budget.spend(strings.len())?;
                    for (length, tokens) in &mut strings {
                        *length += 1;
                        tokens.push(token);
                    }
                    strings
                }
                Symbol::Rule(rule) => concatenate(&strings, &best[rank[&rule]], count, budget)?,
            };
            cut |= strings.last().is_some_and(|string| string.0 > DERIVATION_STEPS);
            strings.retain(|string| string.0 <= DERIVATION_STEPS);
        }
        let is_full = best[head].len() == count;
        strings.retain(|string| best[head].binary_search(string).is_err_and(|at| !is_full || at < count));
        if strings.is_empty() {
            continue;
        }
        budget.spend(best[head].len())?;
        best[head].extend(strings);
        best[head].sort();
        best[head].truncate(count);
        for &user in sets.users.of(order[head].index()) {
            if let Some(&user_rank) = rank.get(&cfg.head(user)) {
                work.insert((pass + usize::from(user_rank <= head), user_rank, user));
            }
        }
    }
    let found: Vec<Vec<TokenId>> = best.pop().unwrap_or_default().into_iter().map(|string| string.1).collect();
    Ok(Sentences { cut: cut && found.len() < count, found })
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

/// The best `count` of all `start + end`, by merging the rows of the product.
fn concatenate(
    starts: &[Ranked],
    ends: &[Ranked],
    count: usize,
    budget: &mut Budget,
) -> Result<Vec<Ranked>, Exhausted> {
    let pair = |row: usize, column: usize| {
        let (start, end) = (starts.get(row)?, ends.get(column)?);
        Some(Reverse(((start.0 + end.0, [&start.1[..], &end.1].concat()), row, column)))
    };
    let (mut best, mut frontier) = (Vec::<Ranked>::new(), BinaryHeap::from_iter(pair(0, 0)));
    while let Some(Reverse((string, row, column))) = frontier.pop().filter(|_| best.len() < count) {
        budget.spend(4 + string.0 / 16)?;
        frontier.extend(pair(row, column + 1));
        if column == 0 {
            frontier.extend(pair(row + 1, 0));
        }
        if best.last() != Some(&string) {
            best.push(string);
        }
    }
    Ok(best)
}
