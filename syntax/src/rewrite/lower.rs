//! Lowers a draft to plain productions, so that it can be analysed without being printed and parsed.

use super::draft::Draft;
use super::terms::{Choice, Sequence, Term, is_preferred};
use crate::grammar::ebnf::{Group, Helpers, Production};
use crate::grammar::{Cfg, RuleId, Symbol};
use crate::parse::Repeat;

pub(super) struct Lowered<'a> {
    pub cfg: Cfg,
    /// The rule that each helper belongs to.
    pub helper_owners: Vec<RuleId>,
    /// For each production, the alternative whose `%prefer` would mark it, if there is one.
    pub written: Vec<Option<&'a Sequence>>,
}

pub(super) fn lower(draft: &Draft) -> Lowered<'_> {
    let mut cfg = Cfg::new();
    (cfg.start, cfg.token_count) = (draft.start, draft.token_count);
    (cfg.other_entries, cfg.lookahead) = (draft.other_entries.clone(), draft.lookahead);
    let out = Lowered { cfg, helper_owners: Vec::new(), written: Vec::new() };
    let mut lowering = Lowering { out, pending: Vec::new(), first_helper: draft.id_count() };
    for rule in (0..draft.id_count()).map(RuleId::new) {
        for sequence in draft.body(rule) {
            for term in sequence {
                if let Some(symbol) = lowering.symbol(rule, term) {
                    lowering.out.cfg.push_symbol(symbol);
                }
            }
            lowering.end_production(Some(sequence), is_preferred(sequence));
        }
        lowering.out.cfg.end_rule();
    }
    for productions in std::mem::take(&mut lowering.pending) {
        for Production { body, source, preferred } in productions {
            for symbol in body {
                lowering.out.cfg.push_symbol(symbol);
            }
            lowering.end_production(source, preferred);
        }
        lowering.out.cfg.end_rule();
    }
    lowering.out
}

struct Lowering<'a> {
    out: Lowered<'a>,
    /// The productions of each helper, which wait until the draft's own rules have taken the first ids.
    pending: Vec<Vec<Production<Symbol, Option<&'a Sequence>>>>,
    first_helper: usize,
}

impl<'a> Lowering<'a> {
    fn symbol(&mut self, owner: RuleId, term: &'a Term) -> Option<Symbol> {
        match term {
            Term::Token(token) => Some(Symbol::Token(*token)),
            Term::Rule(rule) => Some(Symbol::Rule(*rule)),
            Term::Group(repeat, choice) => Some(self.group(owner, *repeat, choice)),
            Term::Prefer | Term::Annotation(_) => None,
        }
    }

    fn group(&mut self, owner: RuleId, repeat: Repeat, choice: &'a Choice) -> Symbol {
        let (slot, helper) = (self.pending.len(), self.add_helper(owner));
        self.pending.push(Vec::new());
        let mut alternatives = Vec::with_capacity(choice.len() + 1);
        for sequence in choice {
            let body = sequence.iter().filter_map(|term| self.symbol(owner, term)).collect();
            alternatives.push(Production { body, source: Some(sequence), preferred: is_preferred(sequence) });
        }
        // A `%prefer` on any alternative of `(a | b)+` also marks the further rounds.
        let round = choice.iter().find(|sequence| is_preferred(sequence)).or(choice.first());
        let group = Group { repeat, helper, alternatives, round, exit: None };
        let Helpers { own, further } = group.lower(|_| self.add_helper(owner));
        self.pending[slot] = own;
        self.pending.extend(further);
        helper
    }

    fn add_helper(&mut self, owner: RuleId) -> Symbol {
        self.out.helper_owners.push(owner);
        Symbol::Rule(RuleId::new(self.first_helper + self.out.helper_owners.len() - 1))
    }

    fn end_production(&mut self, written: Option<&'a Sequence>, preferred: bool) {
        self.out.cfg.end_production(preferred);
        self.out.written.push(written);
    }
}
