//! The kinds of node in a generated parser's tree. Productions that a user cannot tell apart share one.

use indexmap::IndexSet;
use ll1_syntax::grammar::{Grammar, ProductionId, RuleId, Symbol};
use ll1_syntax::plan::{Action, Plan};
use rustc_hash::FxHashMap;

use super::op::NodeKindId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeKind<'a> {
    pub rule: RuleId,
    pub label: Option<&'a str>,
    /// The production ends with its own rule. In the tree of `parse_text`, such a list is one node.
    pub continues: bool,
}

pub struct NodeKinds<'a> {
    /// In the order of the file.
    pub all: IndexSet<NodeKind<'a>>,
    /// The productions that the parser can close, in order.
    pub productions: Vec<ProductionId>,
    by_production: FxHashMap<ProductionId, NodeKindId>,
}

impl<'a> NodeKinds<'a> {
    pub fn new(grammar: &'a Grammar, plan: &Plan, has_first_error_api: bool) -> NodeKinds<'a> {
        let closed = plan.network.states.iter().filter_map(|state| match state.action {
            Action::Close(production) => Some(production),
            _ => None,
        });
        let mut productions: Vec<ProductionId> = closed.collect();
        productions.sort_unstable();
        productions.dedup();
        let (mut all, mut by_production) = (IndexSet::new(), FxHashMap::default());
        for &production in &productions {
            let rule = grammar.cfg().head(production);
            let continues = has_first_error_api && grammar.cfg().body(production).last() == Some(&Symbol::Rule(rule));
            let kind = NodeKind { rule, label: grammar.alternative_name(production), continues };
            by_production.insert(production, all.insert_full(kind).0);
        }
        NodeKinds { all, productions, by_production }
    }

    pub fn has_rule(&self, rule: RuleId) -> bool {
        self.all.binary_search_by_key(&rule, |kind| kind.rule).is_ok()
    }

    pub fn of(&self, production: ProductionId) -> NodeKindId {
        self.by_production[&production]
    }
}
