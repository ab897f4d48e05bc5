//! A position in the body of a production, like the dot of an LR item.

use super::Sets;
use crate::grammar::{Cfg, ProductionId, RuleId, Symbol};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub production: ProductionId,
    pub position: u32,
}

impl Place {
    pub fn new(production: ProductionId, position: usize) -> Place {
        Place { production, position: position as u32 }
    }

    pub fn head(self, cfg: &Cfg) -> RuleId {
        cfg.head(self.production)
    }

    pub fn before(self, cfg: &Cfg) -> &[Symbol] {
        &cfg.body(self.production)[..self.position as usize]
    }

    pub fn after(self, cfg: &Cfg) -> &[Symbol] {
        &cfg.body(self.production)[self.position as usize + 1..]
    }
}

/// Where `rule` is used, in productions that can finish.
pub(super) fn uses<'a>(cfg: &'a Cfg, sets: &'a Sets, rule: RuleId) -> impl Iterator<Item = Place> + 'a {
    let users = sets.users.of(rule.index()).chunk_by(|a, b| a == b).map(|same| same[0]);
    users.filter(|&user| sets.can_finish(cfg.body(user))).flat_map(move |user| {
        let found = cfg.body(user).iter().enumerate().filter(move |(_, symbol)| symbol.rule() == Some(rule));
        found.map(move |(position, _)| Place::new(user, position))
    })
}
