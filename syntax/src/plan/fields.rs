//! The labels of symbols, such as `left` in `left=expr`. A label on a group goes to each symbol in it that has none.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::FieldId;
use crate::grammar::{Grammar, ProductionId, Symbol};

#[derive(Clone, Debug, Default)]
pub struct Fields {
    pub names: IndexSet<String>,
    by_place: FxHashMap<(ProductionId, usize), FieldId>,
}

impl Fields {
    pub(super) fn new(grammar: &Grammar) -> Fields {
        let (cfg, mut fields) = (grammar.cfg(), Fields::default());
        if !grammar.is_adaptive() {
            return fields;
        }
        let mut seen = vec![false; cfg.rule_count()];
        for rule in grammar.named_rules() {
            let mut pending = vec![(rule, None)];
            while let Some((part, inherited)) = pending.pop() {
                for production in cfg.alternatives(part) {
                    for (position, &symbol) in cfg.body(production).iter().enumerate() {
                        let own = grammar.symbol_label(production, position);
                        let field =
                            own.map(|name| fields.names.insert_full(name.to_owned()).0 as FieldId).or(inherited);
                        match (symbol, field) {
                            (Symbol::Rule(group), _) if grammar.helper(group).is_some() => {
                                if !std::mem::replace(&mut seen[group.index()], true) {
                                    pending.push((group, field));
                                }
                            }
                            (_, Some(field)) => _ = fields.by_place.insert((production, position), field),
                            (_, None) => {}
                        }
                    }
                }
            }
        }
        fields
    }

    /// The label of a token or a rule in a production. A group itself has none.
    pub fn at(&self, production: ProductionId, position: usize) -> Option<FieldId> {
        self.by_place.get(&(production, position)).copied()
    }
}
