//! Lowers a draft to plain productions, so that it can be analysed without being printed and parsed.

use super::draft::Draft;
use super::terms::{Choice, Sequence, Term};
use crate::grammar::{Cfg, RuleId, Symbol};
use crate::parse::Repeat;

pub(super) struct Lowered<'a> {
    pub cfg: Cfg,
    /// The rule that each helper belongs to.
    pub helper_owners: Vec<RuleId>,
    /// For each production, the alternative whose `%prefer` would mark it, if there is one.
    pub written: Vec<Option<&'a Sequence>>,
}

/// Lowers as the text would be lowered.
pub(super) fn lower(draft: &Draft) -> Lowered<'_> {
    let first_helper = draft.id_count();
    let mut lowering = Lowering { cfg: Cfg::new(), helpers: Vec::new(), written: Vec::new(), first_helper };
    (lowering.cfg.start, lowering.cfg.token_count) = (draft.start, draft.token_count);
    (lowering.cfg.other_entries, lowering.cfg.lookahead) = (draft.other_entries.clone(), draft.lookahead);
    for rule in (0..first_helper).map(RuleId::new) {
        draft.body(rule).iter().for_each(|sequence| lowering.production(rule, sequence, None));
        lowering.cfg.end_rule();
    }
    let mut index = 0;
    while let Some(&(owner, helper)) = lowering.helpers.get(index) {
        lowering.helper(owner, helper, Symbol::Rule(RuleId::new(first_helper + index)));
        index += 1;
    }
    let Lowering { cfg, helpers, written, .. } = lowering;
    Lowered { cfg, helper_owners: helpers.into_iter().map(|(owner, _)| owner).collect(), written }
}

#[derive(Clone, Copy)]
enum Helper<'a> {
    Group(Repeat, &'a Choice),
    /// The further rounds of `x+`.
    Rounds {
        operand: Symbol,
        /// The alternative with its `%prefer`, or else the first.
        written: Option<&'a Sequence>,
    },
}

struct Lowering<'a> {
    cfg: Cfg,
    helpers: Vec<(RuleId, Helper<'a>)>,
    written: Vec<Option<&'a Sequence>>,
    first_helper: usize,
}

impl<'a> Lowering<'a> {
    fn add(&mut self, owner: RuleId, helper: Helper<'a>) -> Symbol {
        self.helpers.push((owner, helper));
        Symbol::Rule(RuleId::new(self.first_helper + self.helpers.len() - 1))
    }

    fn symbol(&mut self, owner: RuleId, term: &'a Term) -> Option<Symbol> {
        match term {
            Term::Token(token) => Some(Symbol::Token(*token)),
            Term::Rule(rule) => Some(Symbol::Rule(*rule)),
            Term::Group(repeat, choice) => Some(self.add(owner, Helper::Group(*repeat, choice))),
            Term::Prefer => None,
        }
    }

    fn production(&mut self, owner: RuleId, sequence: &'a Sequence, again: Option<Symbol>) {
        for term in sequence {
            self.symbol(owner, term).into_iter().for_each(|symbol| self.cfg.push_symbol(symbol));
        }
        self.finish(again, Some(sequence));
    }

    fn finish(&mut self, symbols: impl IntoIterator<Item = Symbol>, written: Option<&'a Sequence>) {
        symbols.into_iter().for_each(|symbol| self.cfg.push_symbol(symbol));
        self.cfg.end_production(written.is_some_and(|sequence| sequence.last() == Some(&Term::Prefer)));
        self.written.push(written);
    }

    fn helper(&mut self, owner: RuleId, helper: Helper<'a>, itself: Symbol) {
        match helper {
            Helper::Group(Repeat::AtLeastOnce, choice) => {
                let operand = match &choice[..] {
                    [only] if matches!(only[..], [_] | [_, Term::Prefer]) => self.symbol(owner, &only[0]),
                    _ => None,
                };
                let operand = operand.unwrap_or_else(|| self.add(owner, Helper::Group(Repeat::Once, choice)));
                let written = choice.iter().find(|sequence| sequence.last() == Some(&Term::Prefer)).or(choice.first());
                let rest = self.add(owner, Helper::Rounds { operand, written });
                self.finish([operand, rest], None);
            }
            Helper::Group(repeat, choice) => {
                choice
                    .iter()
                    .for_each(|sequence| self.production(owner, sequence, (repeat == Repeat::Any).then_some(itself)));
                if repeat != Repeat::Once {
                    self.finish([], None);
                }
            }
            Helper::Rounds { operand, written } => {
                self.finish([operand, itself], written);
                self.finish([], None);
            }
        }
        self.cfg.end_rule();
    }
}
