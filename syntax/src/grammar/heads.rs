//! Gives each rule its id, and lists the items that define it. A head may be repeated, so there can be several.

use std::ops::Range;
use std::sync::Arc;

use super::cfg::RuleId;
use super::names::NameMap;
use crate::parse::Tree;
use crate::parse::spelling::canonical_name;
use crate::text::Span;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Heads {
    pub names: Arc<NameMap<RuleId>>,
    /// The user's rules, which have the first ids.
    pub rules: Vec<NamedRule>,
    /// Indexes of the items that define rules, grouped by rule.
    pub definitions: Vec<u32>,
    /// Indexes of the items that are not rules.
    pub other_items: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NamedRule {
    pub head: Span,
    /// A part of [`Heads::definitions`].
    definitions: Range<u32>,
    pub broken: bool,
}

impl Heads {
    pub fn collect(tree: &Tree) -> Heads {
        let (mut heads, mut names) = (Heads::default(), NameMap::new(tree.items().len()));
        let mut definitions = Vec::with_capacity(tree.items().len());
        for (index, placed) in tree.items().enumerate() {
            let Some(rule) = placed.rule() else {
                heads.other_items.push(index as u32);
                continue;
            };
            let (head, fresh) = (placed.locate(rule.head), RuleId::new(heads.rules.len()));
            let id = names.get_or_insert(canonical_name(head.of(tree.text())), fresh);
            if id == fresh {
                heads.rules.push(NamedRule { head, definitions: 0..0, broken: false });
            }
            heads.rules[id.index()].broken |= rule.broken;
            definitions.push((id, index as u32));
        }
        definitions.sort();
        for group in definitions.chunk_by(|a, b| a.0 == b.0) {
            let start = heads.definitions.len() as u32;
            heads.definitions.extend(group.iter().map(|&(_, index)| index));
            heads.rules[group[0].0.index()].definitions = start..heads.definitions.len() as u32;
        }
        Heads { names: Arc::new(names), ..heads }
    }

    /// The indexes of the items that define a rule, in the order of the text.
    pub fn definitions_of(&self, rule: RuleId) -> &[u32] {
        let range = &self.rules[rule.index()].definitions;
        &self.definitions[range.start as usize..range.end as usize]
    }

    /// Looks again at a rule whose items may have been read anew.
    pub fn refresh(&mut self, tree: &Tree, rule: RuleId) {
        let items = self.definitions_of(rule).iter().map(|&index| tree.item(index as usize));
        let mut written = items.filter_map(|placed| Some((placed, placed.rule()?)));
        let broken = written.clone().any(|(_, definition)| definition.broken);
        if let Some(head) = written.next().map(|(placed, definition)| placed.locate(definition.head)) {
            let named = &mut self.rules[rule.index()];
            (named.head, named.broken) = (head, broken);
        }
    }
}
