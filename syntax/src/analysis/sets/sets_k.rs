//! FIRSTk and FOLLOWk, as sets of strings, by a worklist iteration to a fixed point.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use crate::analysis::Sets;
use crate::grammar::{Cfg, END, RuleId, Symbol, TokenId};
use crate::limits::{Budget, Exhausted};

type Strings = FxHashSet<Vec<TokenId>>;

#[derive(Debug)]
pub struct SetsK {
    k: usize,
    first: Vec<Strings>,
    follow: Vec<Strings>,
}

/// The sets grow exponentially with k, and these passed their limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooManyStrings;

impl From<Exhausted> for TooManyStrings {
    fn from(_: Exhausted) -> TooManyStrings {
        TooManyStrings
    }
}

impl SetsK {
    /// The most strings that all the sets may hold together.
    pub const LIMIT: usize = 1_000_000;

    pub fn new(cfg: &Cfg, sets: &Sets, k: usize, budget: &mut Budget) -> Result<SetsK, TooManyStrings> {
        let empty = vec![Strings::default(); cfg.rule_count()];
        let mut result = SetsK { k, first: empty.clone(), follow: empty };
        let mut total = 0;
        let mut grow = |set: &mut Strings, more: Strings| {
            let before = set.len();
            set.extend(more);
            total += set.len() - before;
            if total > SetsK::LIMIT { Err(TooManyStrings) } else { Ok(set.len() > before) }
        };
        let mut work = Worklist::all(cfg.productions().len());
        while let Some(index) = work.pop() {
            let production = crate::grammar::ProductionId::new(index);
            let (head, strings) =
                (cfg.head(production).index(), result.concatenate(cfg.body(production), None, budget)?);
            if grow(&mut result.first[head], strings)? {
                for user in sets.users.of(head) {
                    work.push(user.index());
                }
            }
        }
        for entry in cfg.entries() {
            result.follow[entry.index()].insert(vec![END]);
        }
        let mut work = Worklist::all(cfg.rule_count());
        while let Some(head) = work.pop() {
            for body in cfg.alternatives(RuleId::new(head)).map(|production| cfg.body(production)) {
                for (at, rule) in body.iter().enumerate().filter_map(|(at, symbol)| Some((at, symbol.rule()?.index())))
                {
                    let strings = result.concatenate(&body[at + 1..], Some(&result.follow[head]), budget)?;
                    if grow(&mut result.follow[rule], strings)? {
                        work.push(rule);
                    }
                }
            }
        }
        Ok(result)
    }

    /// The first k tokens of `symbols` and then `tail`.
    fn concatenate(
        &self,
        symbols: &[Symbol],
        tail: Option<&Strings>,
        budget: &mut Budget,
    ) -> Result<Strings, TooManyStrings> {
        let (mut complete, mut open) = (Strings::default(), Strings::from_iter([Vec::new()]));
        for part in symbols.iter().map(Ok).chain(tail.map(Err)) {
            let single;
            let strings = match part {
                Ok(Symbol::Rule(rule)) => &self.first[rule.index()],
                Err(tail) => tail,
                Ok(Symbol::Token(token)) => {
                    single = Strings::from_iter([vec![*token]]);
                    &single
                }
            };
            let starts = std::mem::take(&mut open);
            for length in starts.iter().map(Vec::len).collect::<BTreeSet<_>>() {
                let ends: FxHashSet<&[TokenId]> =
                    strings.iter().map(|end| &end[..end.len().min(self.k - length)]).collect();
                budget.spend(strings.len())?;
                for start in starts.iter().filter(|start| start.len() == length) {
                    budget.spend(ends.len())?;
                    for string in ends.iter().map(|end| [start, *end].concat()) {
                        let is_complete = string.len() == self.k || string.last() == Some(&END);
                        (if is_complete { &mut complete } else { &mut open }).insert(string);
                    }
                    if complete.len() + open.len() > SetsK::LIMIT {
                        return Err(TooManyStrings);
                    }
                }
            }
            if open.is_empty() {
                break;
            }
        }
        complete.extend(open);
        Ok(complete)
    }

    pub fn k(&self) -> usize {
        self.k
    }

    /// A string shorter than k is all that the rule derives.
    pub fn first(&self, rule: RuleId) -> Vec<&[TokenId]> {
        sorted(&self.first[rule.index()])
    }

    /// A string shorter than k ends with the end marker.
    pub fn follow(&self, rule: RuleId) -> Vec<&[TokenId]> {
        sorted(&self.follow[rule.index()])
    }
}

fn sorted(strings: &Strings) -> Vec<&[TokenId]> {
    let mut sorted: Vec<&[TokenId]> = strings.iter().map(Vec::as_slice).collect();
    let rank = |&token: &TokenId| (token == END, token);
    sorted.sort_unstable_by(|a, b| a.iter().map(rank).cmp(b.iter().map(rank)));
    sorted
}

struct Worklist {
    queue: VecDeque<usize>,
    queued: Vec<bool>,
}

impl Worklist {
    fn all(count: usize) -> Worklist {
        Worklist { queue: (0..count).collect(), queued: vec![true; count] }
    }

    fn push(&mut self, index: usize) {
        if !std::mem::replace(&mut self.queued[index], true) {
            self.queue.push_back(index);
        }
    }

    fn pop(&mut self) -> Option<usize> {
        self.queue.pop_front().inspect(|&index| self.queued[index] = false)
    }
}
