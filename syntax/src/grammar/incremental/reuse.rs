//! Keeps the lowering of the rules that edits have not touched.
//!
//! As long as every item still defines the rule that it did, names resolve as before. So the rules before and after
//! the touched ones are copied from the earlier arrays in bulk. Three things can differ in the copy: spans move with
//! the text, helpers get other ids if the touched rules have more or fewer, and terminals get other ids if the order
//! of their first uses has changed.

use std::ops::Range;

use crate::grammar::cfg::{END, RuleId, Symbol, TokenId};
use crate::grammar::heads::Heads;
use crate::grammar::lowered::{Helper, Lowered, Source};
use crate::grammar::names::{Names, Use};
use crate::parse::spelling::canonical_name;
use crate::parse::{Kept, Tree};
use crate::text::Span;

/// The lowering of the previous text, and which items have been reused since.
#[derive(Debug)]
pub(in crate::grammar) struct PreviousLowering {
    pub lowered: Lowered,
    pub text_length: usize,
    pub item_count: usize,
    pub kept: Kept,
}

pub(in crate::grammar) struct Reuse<'a> {
    earlier: &'a Lowered,
    /// The ids of the rules that must be lowered again.
    pub touched: Range<usize>,
    pub movement: Movement,
    pub touches_only_rules: bool,
    /// The new id of each earlier terminal that has been met.
    tokens: Vec<Option<TokenId>>,
    /// What is added to the ids of the helpers that are being copied.
    helper_shift: isize,
    has_other_token_ids: bool,
}

/// How spans move with an edit: those that start after `from` shift by `distance`.
#[derive(Clone, Copy)]
pub(in crate::grammar) struct Movement {
    from: usize,
    distance: isize,
}

impl Movement {
    pub fn of(self, span: Span) -> Span {
        span.moved_if_after(self.from, self.distance)
    }

    pub fn of_helper(self, helper: &Helper) -> Helper {
        Helper { span: self.of(helper.span), ..*helper }
    }

    pub fn of_source(self, source: &Source) -> Source {
        Source { span: self.of(source.span), lead: self.of(source.lead), ..*source }
    }
}

impl<'a> Reuse<'a> {
    /// None if a head has been added, removed or changed.
    pub fn new(tree: &Tree, earlier: &'a PreviousLowering) -> Option<Reuse<'a>> {
        let PreviousLowering { lowered, text_length, item_count, kept } = earlier;
        if tree.items().len() != *item_count || lowered.heads.rules.is_empty() {
            return None;
        }
        let changed = kept.leading..item_count - kept.trailing;
        let from = if changed.is_empty() { tree.text().len() } else { tree.item(changed.start).span.start() };
        let mut tokens = vec![None; lowered.terminals.len()];
        tokens[END.index()] = Some(END);
        Some(Reuse {
            earlier: lowered,
            touches_only_rules: changed.clone().all(|item| tree.item(item).rule().is_some()),
            touched: touched_rules(tree, &lowered.heads, changed)?,
            movement: Movement { from, distance: tree.text().len() as isize - *text_length as isize },
            tokens,
            helper_shift: 0,
            has_other_token_ids: false,
        })
    }

    pub fn heads(&self, tree: &Tree) -> Heads {
        let mut heads = self.earlier.heads.clone();
        for rule in &mut heads.rules {
            rule.head = self.movement.of(rule.head);
        }
        for rule in self.touched.clone() {
            heads.refresh(tree, RuleId::new(rule));
        }
        heads
    }

    /// Directives bear on untouched rules in two ways: `$` can end only the start rule, and `eps` can be a token.
    pub fn suits_directives_of(&self, out: &Lowered) -> bool {
        self.earlier.cfg.start == out.cfg.start && self.earlier.tokens_like_epsilon == out.tokens_like_epsilon
    }

    /// Appends some of the user's rules, and takes the ids for their helpers and terminals.
    pub fn copy_rules(&mut self, rules: Range<usize>, out: &mut Lowered, names: &mut Names) {
        self.copy_uses(rules.clone(), out, names);
        let helpers = self.helpers_of(rules.clone());
        self.helper_shift = out.helpers.len() as isize - helpers.start as isize;
        out.helpers.extend(self.earlier.helpers[helpers].iter().map(|helper| self.movement.of_helper(helper)));
        self.copy_productions(rules, out);
    }

    /// Appends the productions of the helpers of rules that have been copied.
    pub fn copy_helpers(&mut self, rules: Range<usize>, out: &mut Lowered) {
        let (helpers, named) = (self.helpers_of(rules), self.earlier.heads.rules.len());
        self.helper_shift = out.cfg.rule_count() as isize - (named + helpers.start) as isize;
        self.copy_productions(named + helpers.start..named + helpers.end, out);
    }

    pub fn helpers_of(&self, rules: Range<usize>) -> Range<usize> {
        let before = |rule: usize| self.earlier.helpers.partition_point(|helper| helper.owner.index() < rule);
        before(rules.start)..before(rules.end)
    }

    fn copy_uses(&mut self, rules: Range<usize>, out: &mut Lowered, names: &mut Names) {
        let bounds = &self.earlier.use_bounds[rules.start..=rules.end];
        let (first, last, base) = (bounds[0], bounds[bounds.len() - 1], names.uses.len() as u32);
        out.use_bounds.extend(bounds[1..].iter().map(|bound| bound - first + base));
        for used in &self.earlier.uses[first as usize..last as usize] {
            let span = self.movement.of(used.span);
            let token = *self.tokens[used.token.index()].get_or_insert_with(|| {
                let token = names.terminal_named(&self.earlier.terminals[used.token.index()].text, span);
                self.has_other_token_ids |= token != used.token;
                token
            });
            names.count(Use { token, span, ..*used });
        }
    }

    fn copy_productions(&self, rules: Range<usize>, out: &mut Lowered) {
        let (earlier, movement) = (self.earlier, self.movement);
        let (productions, symbols) = earlier.cfg.extent(rules.clone());
        let copied = out.cfg.append_rules(&earlier.cfg, rules);
        if self.has_other_token_ids || self.helper_shift != 0 {
            for symbol in copied {
                *symbol = self.renumbered(*symbol);
            }
        }
        out.sources.extend(earlier.sources[productions].iter().map(|source| movement.of_source(source)));
        out.symbol_spans.extend(earlier.symbol_spans[symbols].iter().map(|&span| movement.of(span)));
    }

    fn renumbered(&self, symbol: Symbol) -> Symbol {
        match symbol {
            Symbol::Token(token) => Symbol::Token(self.tokens[token.index()].unwrap_or(token)),
            Symbol::Rule(rule) if rule.index() < self.earlier.heads.rules.len() => symbol,
            Symbol::Rule(helper) => Symbol::Rule(RuleId::new(helper.index().wrapping_add_signed(self.helper_shift))),
        }
    }
}

/// The smallest range of rules that covers the changed items. None if an item now defines another rule than before.
fn touched_rules(tree: &Tree, heads: &Heads, changed_items: Range<usize>) -> Option<Range<usize>> {
    let mut touched: Option<Range<usize>> = None;
    for index in changed_items {
        let placed = tree.item(index);
        let Some(written) = placed.rule() else {
            heads.other_items.binary_search(&(index as u32)).ok()?;
            continue;
        };
        let rule = heads.names.get(&canonical_name(placed.locate(written.head).of(tree.text())))?;
        heads.definitions_of(rule).binary_search(&(index as u32)).ok()?;
        let others = touched.unwrap_or(rule.index()..rule.index());
        touched = Some(others.start.min(rule.index())..others.end.max(rule.index() + 1));
    }
    Some(touched.unwrap_or_default())
}
