//! Reads one tree off a chart that accepts its input, and a second if there is one.

use super::chart::{Chart, ItemId, NO_ITEM, NO_LINK};
use crate::analysis::shortest::Shortest;
use crate::analysis::{Derivation, Sets};
use crate::grammar::{Cfg, ProductionId, RuleId};
use crate::limits::{Budget, Exhausted};
use crate::run::verdict::Parse;

/// The productions of one tree. Rules that match nothing can make it far larger than the chart.
const TREE_SIZE: usize = 16_000_000;

pub(super) fn read(cfg: &Cfg, sets: &Sets, chart: &Chart, budget: &mut Budget) -> Result<Parse, Exhausted> {
    let (reader, roots) = (TreeReader { cfg, sets, chart, shortest: Shortest::new(cfg, sets) }, chart.roots());
    let tree = reader.read(roots[0], false, budget)?;
    let other = match roots.get(1) {
        Some(&root) => reader.read(root, false, budget)?,
        None => reader.read(roots[0], true, budget)?,
    };
    Ok(Parse { other_tree: (other != tree).then_some(other), tree })
}

struct TreeReader<'a> {
    cfg: &'a Cfg,
    sets: &'a Sets,
    chart: &'a Chart<'a>,
    shortest: Shortest,
}

enum Subtree {
    EndedBy(ItemId),
    Empty(RuleId),
}

impl TreeReader<'_> {
    /// Follows first links, which cannot cycle. With `deviate` it takes the first second way that it meets, once.
    fn read(&self, root: ItemId, mut deviate: bool, budget: &mut Budget) -> Result<Derivation, Exhausted> {
        let (mut derivation, mut stack) = (Vec::new(), vec![Subtree::EndedBy(root)]);
        while let Some(subtree) = stack.pop() {
            budget.spend(1)?;
            if derivation.len() == TREE_SIZE {
                return Err(Exhausted);
            }
            match subtree {
                Subtree::EndedBy(id) => {
                    let mut item = self.chart.items[id as usize];
                    derivation.push(item.production);
                    for symbol in self.cfg.body(item.production).iter().rev() {
                        let takes_second = item.links[1] != NO_LINK && std::mem::take(&mut deviate);
                        let link = item.links[usize::from(takes_second)];
                        stack.extend(match link.child {
                            NO_ITEM => symbol.rule().map(Subtree::Empty),
                            child => Some(Subtree::EndedBy(child)),
                        });
                        item = self.chart.items[link.previous as usize];
                    }
                }
                Subtree::Empty(rule) => {
                    let usual = self.shortest.production(rule);
                    let is_other = |&p: &ProductionId| Some(p) != usual && self.sets.can_vanish(self.cfg.body(p));
                    let other = if deviate { self.cfg.alternatives(rule).find(is_other) } else { None };
                    deviate &= other.is_none();
                    if let Some(production) = other.or(usual) {
                        derivation.push(production);
                        stack.extend(
                            self.cfg.body(production).iter().rev().filter_map(|s| s.rule()).map(Subtree::Empty),
                        );
                    }
                }
            }
        }
        Ok(Derivation(derivation))
    }
}
