//! The typed views of a tree: one for each rule or named alternative, with an accessor for each label, rule and named
//! token in it. An accessor gives one node, an optional one or many, by how often the alternatives have that part.

use indexmap::IndexMap;
use ll1_syntax::grammar::{END, Grammar, ProductionId, RuleId, Symbol, TokenId};
use ll1_syntax::plan::{FieldId, Plan};

use super::node_kinds::NodeKinds;

/// What an accessor picks among a node's children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Selector {
    Field(FieldId),
    Rule(RuleId),
    Token(TokenId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub is_required: bool,
    pub is_repeated: bool,
    /// The rule that it always is, if there is one.
    pub rule: Option<RuleId>,
}

pub type Parts = IndexMap<Selector, Occurrence>;

/// For each rule, its views by the name of their alternatives.
pub type Views<'a> = IndexMap<RuleId, IndexMap<Option<&'a str>, Parts>>;

pub fn views<'a>(grammar: &'a Grammar, plan: &Plan, kinds: &NodeKinds<'a>) -> Views<'a> {
    let mut groups = IndexMap::<RuleId, IndexMap<Option<&str>, Vec<ProductionId>>>::new();
    for &production in &kinds.productions {
        let kind = kinds.all[kinds.of(production)];
        groups.entry(kind.rule).or_default().entry(kind.label).or_default().push(production);
    }
    let mut counter = Counter { grammar, plan, kinds, groups: IndexMap::new() };
    let mut views = Views::new();
    for (rule, by_label) in groups {
        views.insert(
            rule,
            by_label.into_iter().map(|(label, productions)| (label, counter.choice(&productions))).collect(),
        );
    }
    views
}

struct Counter<'a> {
    grammar: &'a Grammar,
    plan: &'a Plan,
    kinds: &'a NodeKinds<'a>,
    /// The operand of `x+` is used twice, and counted once.
    groups: IndexMap<RuleId, Parts>,
}

impl Counter<'_> {
    fn choice(&mut self, productions: &[ProductionId]) -> Parts {
        let mut found = IndexMap::<Selector, (Occurrence, usize)>::new();
        for &production in productions {
            for (selector, own) in self.sequence(production) {
                let (all, required_in) = found.entry(selector).or_insert((own, 0));
                all.is_repeated |= own.is_repeated;
                all.rule = all.rule.filter(|_| all.rule == own.rule);
                *required_in += usize::from(own.is_required);
            }
        }
        let settle =
            |(selector, (all, count))| (selector, Occurrence { is_required: count == productions.len(), ..all });
        found.into_iter().map(settle).collect()
    }

    fn sequence(&mut self, production: ProductionId) -> Parts {
        let (grammar, cfg) = (self.grammar, self.grammar.cfg());
        let (mut parts, mut repeats) = (Parts::new(), false);
        let mut add = |selector: Selector, own: Occurrence| {
            let before = parts.get(&selector).copied();
            let both = before.map(|before| Occurrence {
                is_required: before.is_required || own.is_required,
                is_repeated: true,
                rule: before.rule.filter(|_| before.rule == own.rule),
            });
            parts.insert(selector, both.unwrap_or(own));
        };
        for (position, &symbol) in cfg.body(production).iter().enumerate() {
            let once = Occurrence { is_required: true, is_repeated: false, rule: symbol.rule() };
            if let Some(field) = self.plan.fields.at(production, position).filter(|_| symbol != Symbol::Token(END)) {
                add(Selector::Field(field), once);
            }
            match symbol {
                Symbol::Token(token) if self.is_named(token) => add(Selector::Token(token), once),
                Symbol::Token(_) => {}
                Symbol::Rule(rule) if grammar.helper(rule).is_none() => add(Selector::Rule(rule), once),
                Symbol::Rule(group) if group == cfg.head(production) => repeats = true,
                Symbol::Rule(group) => self.group(group).into_iter().for_each(|(selector, own)| add(selector, own)),
            }
        }
        for occurrence in parts.values_mut() {
            occurrence.is_repeated |= repeats;
        }
        // A rule that has no sentence has no view.
        parts.retain(|_, occurrence| occurrence.rule.is_none_or(|rule| self.kinds.has_rule(rule)));
        parts
    }

    fn group(&mut self, group: RuleId) -> Parts {
        if !self.groups.contains_key(&group) {
            let parts = self.choice(&self.grammar.cfg().alternatives(group).collect::<Vec<_>>());
            self.groups.insert(group, parts);
        }
        self.groups[&group].clone()
    }

    /// It is written as a word, such as `NUMBER`, and not as a quoted literal.
    fn is_named(&self, token: TokenId) -> bool {
        let written = self.grammar.terminal(token).span.of(self.grammar.text());
        token != END && written.starts_with(|c: char| c.is_alphabetic() || c == '_')
    }
}
