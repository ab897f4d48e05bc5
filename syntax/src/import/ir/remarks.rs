//! The wording of the remarks that several formats share.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::model::Model;
use crate::import::{Place, Remark, excerpt};
use crate::text::{code, count};

pub fn predicate_left_out(predicate: &str) -> String {
    format!("the predicate {} is left out, as if it were always true", excerpt(predicate))
}

pub fn actions_left_out(actions: usize) -> Option<Remark> {
    let message = format!("left out {}", count(actions, "block") + " of embedded code");
    (actions > 0).then_some(Remark::general(message))
}

pub fn no_rule(name: &str) -> String {
    format!("{} is used here, but has no rule", code(name))
}

/// A remark for each name that is neither a rule nor a token, at its first use.
pub fn undefined_names(model: &Model, first_uses: &IndexMap<String, Place>) -> Vec<Remark> {
    let heads = model.rules().map(|rule| rule.name.as_str());
    let defined: FxHashSet<&str> = heads.chain(model.tokens().filter_map(|token| token.terminal.name())).collect();
    let undefined = first_uses.iter().filter(|(name, _)| !defined.contains(name.as_str()));
    undefined.map(|(name, &place)| Remark::at(place, no_rule(name))).collect()
}
