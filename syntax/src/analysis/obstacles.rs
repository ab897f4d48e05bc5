//! The two kinds of left recursion that no loop can parse.

use super::Analysis;
use super::graph::Graph;
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Obstacle {
    pub kind: ObstacleKind,
    pub production: ProductionId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObstacleKind {
    /// A rule derives just itself, as in `A -> B` and `B -> A`, so a sentence has infinitely many trees.
    Cycle,
    /// The recursion comes after symbols that can vanish, as in `A -> N A x` and `N -> ε`.
    HiddenLeftRecursion,
}

/// In the order of the productions. It takes time only for the left-recursive rules, so it suits every keystroke.
pub fn obstacles(cfg: &Cfg, analysis: &Analysis) -> Vec<Obstacle> {
    let (sets, mut found) = (&analysis.sets, Vec::new());
    // The end marker is not consumed, so a loop that reads only that would not end either.
    let reads_nothing =
        |symbols: &[Symbol]| sets.can_vanish(symbols.strip_suffix(&[Symbol::Token(END)]).unwrap_or(symbols));
    for recursion in &analysis.recursions {
        let index_of = |rule: RuleId| recursion.rules.binary_search(&rule).ok().map(|index| index as u32);
        let (mut edges, mut units) = (Vec::new(), Vec::new());
        for production in recursion.corners.iter().map(|corner| corner.production) {
            let (body, head) = (cfg.body(production), index_of(cfg.head(production)).unwrap_or_default());
            for (position, symbol) in sets.leading(body).iter().enumerate() {
                let Some(corner) = symbol.rule().and_then(index_of) else { continue };
                if position > 0 {
                    let is_cycle = corner == head && reads_nothing(&body[position + 1..]);
                    let kind = if is_cycle { ObstacleKind::Cycle } else { ObstacleKind::HiddenLeftRecursion };
                    found.push(Obstacle { kind, production });
                    break;
                }
                if reads_nothing(&body[1..]) {
                    edges.push((head, corner));
                    units.push(production);
                }
            }
        }
        let components = Graph::new(recursion.rules.len(), &edges).components();
        for (&(head, corner), production) in edges.iter().zip(units) {
            if components.of[head as usize] == components.of[corner as usize] {
                found.push(Obstacle { kind: ObstacleKind::Cycle, production });
            }
        }
    }
    found.extend(repeated_end_marker(cfg, analysis));
    found.sort_by_key(|obstacle| obstacle.production);
    found.dedup_by_key(|obstacle| obstacle.production);
    found
}

/// With `S -> $` the start symbol reads nothing, though it is not nullable. Then `S*` is a cycle.
fn repeated_end_marker(cfg: &Cfg, analysis: &Analysis) -> Option<Obstacle> {
    if cfg.rule_count() == 0 || analysis.is_deterministic() || analysis.sets.users.of(cfg.start().index()).is_empty() {
        return None;
    }
    let is_only_end = |&production: &ProductionId| {
        cfg.body(production).strip_suffix(&[Symbol::Token(END)]).is_some_and(|rest| analysis.sets.can_vanish(rest))
    };
    let production = cfg.alternatives(cfg.start()).find(is_only_end)?;
    let is_last = |&user: &ProductionId| {
        let (body, start) = (cfg.body(user), Symbol::Rule(cfg.start()));
        body.len() > 1
            && body.iter().position(|&symbol| symbol == start) == Some(body.len() - 1)
            && !analysis.sets.can_vanish(&body[..body.len() - 1])
    };
    let is_harmless = analysis.sets.users.of(cfg.start().index()).iter().all(is_last);
    (!is_harmless).then_some(Obstacle { kind: ObstacleKind::Cycle, production })
}
