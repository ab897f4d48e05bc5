//! Decides membership for any grammar, and reads one or two trees off the chart.

use super::{Parse, Rejection};
use crate::analysis::chart::{Chart, Child};
use crate::analysis::shortest::Shortest;
use crate::analysis::{Derivation, Sets};
use crate::grammar::{Cfg, END, ProductionId, TokenId};
use crate::limits::{Budget, Exhausted};

pub fn parse(
    cfg: &Cfg,
    sets: &Sets,
    input: &[Option<TokenId>],
    budget: &mut Budget,
) -> Result<Result<Parse, Rejection>, Exhausted> {
    budget.spend(cfg.size() / 4)?;
    let useful: Vec<bool> = cfg.productions().map(|production| sets.can_finish(cfg.body(production))).collect();
    let mut chart = Chart::of_language(cfg, sets, &useful, budget)?;
    for (at, token) in input.iter().enumerate() {
        match token.filter(|&token| chart.awaits(token)) {
            Some(token) => chart.push(token, budget)?,
            None => return Ok(Err(Rejection { at, expected: chart.expected() })),
        }
    }
    let expected = chart.expected();
    // An explicit end marker matches the end of the input, once for each start rule that is still open.
    for _ in 0..=input.len() {
        if !chart.accepting().is_empty() || !chart.awaits(END) {
            break;
        }
        chart.push(END, budget)?;
    }
    let roots = match chart.accepting() {
        [] => return Ok(Err(Rejection { at: input.len(), expected })),
        roots => roots,
    };
    let reader = TreeReader { cfg, sets, chart: &chart, shortest: Shortest::new(cfg, sets) };
    let tree = reader.read(roots[0], false, budget)?;
    let other = match roots.get(1) {
        Some(&root) => reader.read(root, false, budget)?,
        None => reader.read(roots[0], true, budget)?,
    };
    Ok(Ok(Parse { other_tree: (other != tree).then_some(other), tree }))
}

struct TreeReader<'a> {
    cfg: &'a Cfg,
    sets: &'a Sets,
    chart: &'a Chart<'a>,
    shortest: Shortest,
}

impl TreeReader<'_> {
    /// Follows first links, which cannot cycle. With `deviate` it takes the first second way that it meets, once.
    fn read(&self, root: u32, mut deviate: bool, budget: &mut Budget) -> Result<Derivation, Exhausted> {
        let (mut derivation, mut stack) = (Vec::new(), vec![Child::Item(root)]);
        while let Some(child) = stack.pop() {
            budget.spend(1)?;
            match child {
                Child::Token => {}
                Child::Item(index) => {
                    let mut item = self.chart.items[index as usize];
                    derivation.push(item.production);
                    while let Some(link) = item.links[1].filter(|_| std::mem::take(&mut deviate)).or(item.links[0]) {
                        stack.push(link.child);
                        item = self.chart.items[link.previous as usize];
                    }
                }
                Child::Vanished(rule) => {
                    let usual = self.shortest.production(rule);
                    let is_other = |&p: &ProductionId| Some(p) != usual && self.sets.can_vanish(self.cfg.body(p));
                    let other = deviate.then(|| self.cfg.alternatives(rule).find(is_other)).flatten();
                    deviate &= other.is_none();
                    if let Some(production) = other.or(usual) {
                        derivation.push(production);
                        stack.extend(
                            self.cfg.body(production).iter().rev().filter_map(|s| s.rule()).map(Child::Vanished),
                        );
                    }
                }
            }
        }
        Ok(Derivation(derivation))
    }
}
