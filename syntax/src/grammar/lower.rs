//! Lowers the tree to plain productions. Each EBNF group becomes a helper rule, as `ebnf` describes.

use std::ops::Range;

use super::cfg::{END, RuleId, Symbol};
use super::directives::Directives;
use super::ebnf::{Group, Helpers, Production};
use super::heads::Heads;
use super::incremental::reuse::{PreviousLowering, Reuse};
use super::incremental::shift::Touched;
use super::lowered::{Helper, Lowered, Source};
use super::names::{Names, Use};
use super::refusal::refusal;
use crate::limits::SET_BITS;
use crate::parse::{Alternative, ShortName, Term, TermKind, TokenKind, Tree};
use crate::problem::{Code, Problem};
use crate::text::Span;

/// The bytes of text for each production and each symbol in a dense grammar, by which the arrays are reserved.
const BYTES_PER_PRODUCTION: usize = 16;
const BYTES_PER_SYMBOL: usize = 6;

pub(super) fn lower(tree: &Tree, earlier: Option<&PreviousLowering>) -> Lowered {
    if let Some(problem) = refusal(tree) {
        return Lowered::refused(problem);
    }
    let reuse = earlier.and_then(|earlier| Reuse::new(tree, earlier));
    let heads = reuse.as_ref().map_or_else(|| Heads::collect(tree), |reuse| reuse.heads(tree));
    if heads.rules.is_empty() {
        return Lowered::empty();
    }
    let mut lowering = Lowering::new(tree, heads);
    match reuse.filter(|reuse| reuse.suits_directives_of(&lowering.out)) {
        Some(reuse) => lowering.lower_touched(reuse),
        None => lowering.lower_all(),
    }
    link(lowering)
}

/// The previous lowering with its spans updated, if the edits changed nothing else. It is then moved out of `earlier`.
pub(super) fn shift(tree: &Tree, earlier: &mut PreviousLowering) -> Option<Lowered> {
    let reuse = Reuse::new(tree, earlier).filter(|reuse| reuse.touches_only_rules && refusal(tree).is_none())?;
    let (rules, movement, old) = (reuse.touched.clone(), reuse.movement, &earlier.lowered);
    let (mut lowering, helpers) = (Lowering::new(tree, reuse.heads(tree)), reuse.helpers_of(rules.clone()));
    for terminal in &old.terminals[1..] {
        lowering.names.terminal_named(&terminal.text, terminal.span);
    }
    lowering.out.helpers.extend(old.helpers[..helpers.start].iter().map(|helper| movement.of_helper(helper)));
    lowering.lower_rules(rules.clone());
    lowering.lower_helpers();
    lowering.out.uses = std::mem::take(&mut lowering.names.uses);

    let (named, lowered) = (old.heads.rules.len(), std::mem::replace(&mut lowering.out, Lowered::empty()));
    let touched = Touched { rules, helpers: named + helpers.start..named + helpers.end, lowered };
    if !touched.are_as_in(old) {
        return None;
    }
    let mut kept = std::mem::replace(&mut earlier.lowered, Lowered::empty());
    touched.shift(&mut kept, movement);
    (lowering.names.terminals, lowering.names.uses) =
        (std::mem::take(&mut kept.terminals), std::mem::take(&mut kept.uses));
    Some(link(Lowering { out: kept, ..lowering }))
}

/// Joins the directives to the terminals, which are all known by now.
fn link(lowering: Lowering) -> Lowered {
    let Lowering { tree, mut names, mut out, directives, .. } = lowering;
    (out.declared, out.problems) = directives.link(&mut names);
    if let Some(rule) = tree.notation().epsilons.iter().find_map(|word| names.rules.get(word.as_str())) {
        let message = "this name has a rule, but `%epsilon` declares it a spelling of ε";
        out.problems.push(Problem::new(Code::Syntax, out.heads.rules[rule.index()].head, message));
    }
    (out.cfg.token_count, out.terminals, out.uses) = (names.terminals.len(), names.terminals, names.uses);
    let (rules, tokens) = (out.cfg.rule_count(), out.cfg.token_count());
    if rules.saturating_mul(tokens) > SET_BITS {
        let message =
            format!("{rules} rules times {tokens} terminals is over the limit of {} million", SET_BITS / 1_000_000);
        return Lowered::refused(Problem::new(Code::Limit, out.heads.rules[0].head, message));
    }
    out
}

struct Lowering<'a> {
    tree: &'a Tree,
    names: Names,
    directives: Directives<'a>,
    /// The productions of each helper.
    pending: Vec<Vec<Pending>>,
    out: Lowered,
}

/// A helper's production, which waits until the user's rules have taken the first ids.
type Pending = Production<(Symbol, Span), Source>;

impl<'a> Lowering<'a> {
    /// Reads the directives.
    fn new(tree: &'a Tree, heads: Heads) -> Lowering<'a> {
        let (mut names, mut directives) = (Names::new(heads.names.clone()), Directives::new(tree.text()));
        let mut out = Lowered { heads, ..Lowered::empty() };
        directives.read(out.heads.other_items.iter().map(|&index| tree.item(index as usize)), &names, &mut out.cfg);
        out.cfg.adaptive = tree.notation().adaptive;
        out.tokens_like_epsilon = directives.tokens_like_epsilon();
        let symbols = tree.text().len() / BYTES_PER_SYMBOL;
        out.reserve(tree.text().len() / BYTES_PER_PRODUCTION, symbols);
        names.uses.reserve(symbols);
        Lowering { tree, names, directives, pending: Vec::new(), out }
    }

    fn lower_all(&mut self) {
        self.lower_rules(0..self.out.heads.rules.len());
        self.lower_helpers();
    }

    fn lower_touched(&mut self, mut reuse: Reuse) {
        let (before, after) = (0..reuse.touched.start, reuse.touched.end..self.out.heads.rules.len());
        reuse.copy_rules(before.clone(), &mut self.out, &mut self.names);
        self.lower_rules(reuse.touched.clone());
        reuse.copy_rules(after.clone(), &mut self.out, &mut self.names);
        reuse.copy_helpers(before, &mut self.out);
        self.lower_helpers();
        reuse.copy_helpers(after, &mut self.out);
    }

    fn lower_rules(&mut self, rules: Range<usize>) {
        for rule in rules.map(RuleId::new) {
            for definition in 0..self.out.heads.definitions_of(rule).len() {
                let placed = self.tree.item(self.out.heads.definitions_of(rule)[definition] as usize);
                for alternative in placed.rule().map_or(&[][..], |rule| &rule.alternatives) {
                    self.alternative(rule, alternative, placed.span.start());
                }
            }
            self.out.cfg.end_rule();
            self.out.use_bounds.push(self.names.uses.len() as u32);
        }
    }

    fn lower_helpers(&mut self) {
        for productions in std::mem::take(&mut self.pending) {
            for Pending { body, source, preferred } in productions {
                for (symbol, span) in body {
                    self.push(symbol, span);
                }
                self.end_production(source, preferred);
            }
            self.out.cfg.end_rule();
        }
    }

    fn alternative(&mut self, owner: RuleId, alternative: &'a Alternative, base: usize) {
        for (at, term) in alternative.terms.iter().enumerate() {
            let span = term.span.shifted(base);
            if owner == self.out.cfg.start && at + 1 == alternative.terms.len() && span.of(self.tree.text()) == "$" {
                self.names.count(Use { token: END, span, is_quoted: false });
                self.push(Symbol::Token(END), span);
            } else if let Some(symbol) = self.term(owner, term, base) {
                self.push(symbol, span);
            }
        }
        self.end_production(source(alternative, base), alternative.preferred);
    }

    fn term(&mut self, owner: RuleId, term: &'a Term, base: usize) -> Option<Symbol> {
        let (file, span) = (self.tree.text(), term.span.shifted(base));
        match &term.kind {
            TermKind::Symbol(kind, short) => Some(self.names.resolve(file, span, *kind, *short)),
            TermKind::EpsilonWord => {
                let word = span.of(file);
                let is_symbol = self.names.rules.get(word).is_some() || self.directives.declares_token(word);
                is_symbol.then(|| self.names.resolve(file, span, TokenKind::Word, ShortName::new(word)))
            }
            TermKind::Group(repeat, alternatives) => {
                Some(self.group(Helper { repeat: *repeat, owner, span }, alternatives, base))
            }
        }
    }

    fn group(&mut self, helper: Helper, alternatives: &'a [Alternative], base: usize) -> Symbol {
        let (slot, itself) = (self.pending.len(), self.add_helper(helper));
        self.pending.push(Vec::new());
        let mut productions: Vec<Pending> = Vec::with_capacity(alternatives.len() + 1);
        for alternative in alternatives {
            let lowered = |term: &'a Term| Some((self.term(helper.owner, term, base)?, term.span.shifted(base)));
            let body = alternative.terms.iter().filter_map(lowered).collect();
            productions.push(Pending { body, source: source(alternative, base), preferred: alternative.preferred });
        }
        let (first, last) = (productions[0].source, productions[productions.len() - 1].source);
        let group = Group {
            repeat: helper.repeat,
            helper: (itself, helper.span),
            alternatives: productions,
            round: Source { span: first.span.to(last.span), ..first },
            exit: Source { span: helper.span, lead: Span::empty(helper.span.end()), implicit: true },
        };
        let Helpers { own, further } =
            group.lower(|repeat| (self.add_helper(Helper { repeat, ..helper }), helper.span));
        self.pending[slot] = own;
        self.pending.extend(further);
        itself
    }

    fn add_helper(&mut self, helper: Helper) -> Symbol {
        self.out.helpers.push(helper);
        Symbol::Rule(RuleId::new(self.out.heads.rules.len() + self.out.helpers.len() - 1))
    }

    fn push(&mut self, symbol: Symbol, span: Span) {
        self.out.cfg.push_symbol(symbol);
        self.out.symbol_spans.push(span);
    }

    fn end_production(&mut self, source: Source, preferred: bool) {
        self.out.cfg.end_production(preferred);
        self.out.sources.push(source);
    }
}

fn source(alternative: &Alternative, base: usize) -> Source {
    Source { span: alternative.span.shifted(base), lead: alternative.lead.shifted(base), implicit: false }
}
