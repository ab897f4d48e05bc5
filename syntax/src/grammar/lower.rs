//! Lowers the tree to plain productions. An EBNF group becomes a helper `H`:
//!
//! ```text
//! (a | b)    H → a | b
//! [a | b]    H → a | b | ε
//! {a | b}    H → a H | b H | ε
//! (a | b)+   H → G R    R → G R | ε    G → a | b
//! ```

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::names::Names;
use super::*;
use crate::limits::{FILE_BYTES, SET_BITS};
use crate::parse::spelling::symbol_name;
use crate::parse::{
    Alternative, Declaration, Directive, Foreign, ItemKind, NoteKind, ShortName, Term, TermKind, TokenKind,
};

pub(super) fn lower(tree: &Tree) -> Lowered {
    if let Some(problem) = refusal(tree) {
        return Lowered::refused(problem);
    }
    let mut lowering = Lowering {
        tree,
        names: Names::new(tree.items().len()),
        declared: FxHashSet::default(),
        pending: Vec::new(),
        out: Lowered::empty(),
    };
    let other_items = lowering.collect_heads();
    if lowering.out.rules.is_empty() {
        return Lowered::refused(no_rules(tree));
    }
    let directives = lowering.read_directives(other_items);
    lowering.lower_rules();
    lowering.link_declarations(directives);
    let Lowering { names, mut out, .. } = lowering;
    (out.cfg.token_count, out.terminals) = (names.terminals.len(), names.terminals);
    let (rules, tokens) = (out.cfg.rule_count(), out.cfg.token_count());
    if rules.saturating_mul(tokens) > SET_BITS {
        let message =
            format!("{rules} rules times {tokens} terminals is over the limit of {} million", SET_BITS / 1_000_000);
        return Lowered::refused(Problem::new(Code::Limit, out.rules[0].head, message));
    }
    out
}

fn refusal(tree: &Tree) -> Option<Problem> {
    if tree.text().len() > FILE_BYTES {
        let message = format!("the file is over the limit of {} MiB", FILE_BYTES >> 20);
        return Some(Problem::new(Code::Limit, Span::empty(0), message));
    }
    if tree.text().as_bytes().contains(&0) {
        return Some(Problem::new(Code::Syntax, Span::empty(0), "this is binary data, not a grammar"));
    }
    let (kind, span) = tree.reading.foreign?;
    let message = match kind {
        Foreign::Yacc => {
            "this is a yacc or Bison file with embedded code, which ll1 does not read: keep only its rules, without their actions"
        }
        Foreign::Antlr => {
            "this is an ANTLR grammar, which ll1 does not read: keep only its parser rules, without actions and labels"
        }
    };
    Some(Problem::new(Code::Syntax, span, message))
}

fn no_rules(tree: &Tree) -> Problem {
    let first_error = tree.items().find_map(|placed| {
        placed.item.notes.iter().find_map(|note| match note.kind {
            NoteKind::Error(message) => Some(Problem::new(Code::Syntax, placed.locate(note.span), message)),
            _ => None,
        })
    });
    let only_tokens = tree.items().any(|placed| matches!(placed.item.kind, ItemKind::TokenRule { .. }));
    let message = match only_tokens {
        true => "no rules to analyse: those with character classes, and those below `@terminals`, only define tokens",
        false => "no rules found: a rule is a name, an arrow and its alternatives, such as `S -> a S | ε`",
    };
    first_error.unwrap_or_else(|| Problem::new(Code::Syntax, Span::empty(0), message))
}

impl Lowered {
    fn empty() -> Lowered {
        Lowered {
            cfg: Cfg::new(),
            rules: Vec::new(),
            helpers: Vec::new(),
            definitions: Vec::new(),
            terminals: Names::new(0).terminals,
            sources: Vec::new(),
            symbol_spans: Vec::new(),
            mentions: Vec::new(),
            samples: Vec::new(),
            problems: Vec::new(),
        }
    }

    fn refused(problem: Problem) -> Lowered {
        Lowered { problems: vec![problem], ..Lowered::empty() }
    }
}

struct Lowering<'a> {
    tree: &'a Tree,
    names: Names<'a>,
    declared: FxHashSet<Cow<'a, str>>,
    /// The productions of each helper.
    pending: Vec<Vec<Pending>>,
    out: Lowered,
}

/// A helper's production, which waits until the user's rules have taken the first ids.
struct Pending {
    body: Vec<(Symbol, Span)>,
    source: Source,
    preferred: bool,
}

/// A terminal's declaration, with spans of the file.
struct Declared<'a> {
    key: Cow<'a, str>,
    name: Span,
    pattern: Option<Span>,
}

impl<'a> Lowering<'a> {
    /// Returns the items that are not rules.
    fn collect_heads(&mut self) -> Vec<Placed<'a>> {
        let (mut definitions, mut others) = (Vec::with_capacity(self.tree.items().len()), Vec::new());
        let (mut productions, mut tokens) = (0, 0);
        for (index, placed) in self.tree.items().enumerate() {
            let Some(rule) = placed.rule() else {
                others.push(placed);
                continue;
            };
            productions += rule.alternatives.len();
            tokens += placed.item.tokens.len();
            let (head, fresh) = (placed.locate(rule.head), RuleId::new(self.out.rules.len()));
            let id = self.names.rules.get_or_insert(canonical_name(head.of(self.tree.text())), fresh);
            if id == fresh {
                self.out.rules.push(NamedRule { head, definitions: 0..0, broken: false });
            }
            self.out.rules[id.index()].broken |= rule.broken;
            definitions.push((id, index as u32));
        }
        definitions.sort();
        for group in definitions.chunk_by(|a, b| a.0 == b.0) {
            let start = self.out.definitions.len() as u32;
            self.out.definitions.extend(group.iter().map(|&(_, index)| index));
            self.out.rules[group[0].0.index()].definitions = start..self.out.definitions.len() as u32;
        }
        // Growing these step by step would copy them several times on every keystroke.
        self.out.cfg.reserve(productions, tokens - productions);
        self.out.sources.reserve(productions);
        self.out.symbol_spans.reserve(tokens - productions);
        others
    }

    fn read_directives(&mut self, items: Vec<Placed<'a>>) -> Vec<Declared<'a>> {
        let (text, mut tokens, mut has_start) = (self.tree.text(), Vec::new(), false);
        for placed in items {
            let declared = |declaration: &Declaration| {
                let name = placed.locate(declaration.name);
                let pattern = declaration.pattern.map(|span| placed.locate(span));
                Declared { key: symbol_name(name.of(text), declaration.kind), name, pattern }
            };
            match &placed.item.kind {
                ItemKind::TokenRule { head } => {
                    tokens.push(declared(&Declaration { kind: TokenKind::Word, name: *head, pattern: None }));
                }
                ItemKind::Directive(Directive::Tokens(declarations)) => {
                    tokens.extend(declarations.iter().map(declared))
                }
                ItemKind::Directive(Directive::Nonterminals(declarations)) => {
                    declarations.iter().for_each(|declaration| _ = self.mention_rule(placed.locate(declaration.name)));
                }
                ItemKind::Directive(Directive::Start(name)) => {
                    let name = placed.locate(*name);
                    let Some(rule) = self.mention_rule(name) else { continue };
                    if std::mem::replace(&mut has_start, true) && rule != self.out.cfg.start {
                        self.out.problems.push(Problem::new(
                            Code::Syntax,
                            name,
                            "the start symbol is already named above",
                        ));
                    } else {
                        self.out.cfg.start = rule;
                    }
                }
                ItemKind::Directive(Directive::Sample { accept, input }) => {
                    self.out.samples.push(Sample { accept: *accept, input: placed.locate(*input) });
                }
                _ => {}
            }
        }
        self.declared = tokens.iter().map(|token| token.key.clone()).collect();
        tokens
    }

    fn mention_rule(&mut self, name: Span) -> Option<RuleId> {
        let text = name.of(self.tree.text());
        let rule = self.names.rules.get(&canonical_name(text));
        match rule {
            Some(rule) => self.out.mentions.push((name, Symbol::Rule(rule))),
            None => {
                let message = format!("{} is named as a nonterminal, but has no rule", crate::text::code(text));
                self.out.problems.push(Problem::new(Code::Undefined, name, message));
            }
        }
        rule
    }

    fn link_declarations(&mut self, declarations: Vec<Declared<'a>>) {
        let text = self.tree.text();
        for Declared { key, name, pattern } in declarations {
            if self.names.rules.get(&canonical_name(name.of(text))).is_some() {
                let message = format!("{} is defined as a token here, but also heads a rule", crate::text::code(&key));
                self.out.problems.push(Problem::new(Code::Syntax, name, message));
            } else if let Some(token) = self.names.tokens.get(&key) {
                let terminal = &mut self.names.terminals[token.index()];
                (terminal.certain, terminal.pattern) = (true, pattern.or(terminal.pattern));
                self.out.mentions.push((name, Symbol::Token(token)));
            }
        }
        if let Some(rule) = self.tree.notation().epsilons.iter().find_map(|word| self.names.rules.get(word.as_str())) {
            let message = "this heads a rule, but `%epsilon` declares it a spelling of ε";
            self.out.problems.push(Problem::new(Code::Syntax, self.out.rules[rule.index()].head, message));
        }
    }

    fn lower_rules(&mut self) {
        for index in 0..self.out.rules.len() {
            for definition in self.out.rules[index].definitions.clone() {
                let placed = self.tree.item(self.out.definitions[definition as usize] as usize);
                for alternative in placed.rule().map_or(&[][..], |rule| &rule.alternatives) {
                    self.alternative(RuleId::new(index), alternative, placed.span.start());
                }
            }
            self.out.cfg.end_rule();
        }
        for productions in std::mem::take(&mut self.pending) {
            for Pending { body, source, preferred } in productions {
                body.into_iter().for_each(|(symbol, span)| self.push(symbol, span));
                self.end_production(source, preferred);
            }
            self.out.cfg.end_rule();
        }
    }

    fn alternative(&mut self, owner: RuleId, alternative: &'a Alternative, base: usize) {
        for (at, term) in alternative.terms.iter().enumerate() {
            let span = term.span.shifted(base);
            if owner == self.out.cfg.start && at + 1 == alternative.terms.len() && span.of(self.tree.text()) == "$" {
                self.names.terminals[END.index()].uses += 1;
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
                let is_symbol = self.names.rules.get(word).is_some() || self.declared.contains(word);
                is_symbol.then(|| self.names.resolve(file, span, TokenKind::Word, ShortName::new(word)))
            }
            TermKind::Group(repeat, alternatives) => {
                Some(self.group(Helper { repeat: *repeat, owner, span }, alternatives, base))
            }
        }
    }

    fn group(&mut self, helper: Helper, alternatives: &'a [Alternative], base: usize) -> Symbol {
        let (slot, itself) = self.add_helper(helper);
        let mut productions: Vec<Pending> = Vec::with_capacity(alternatives.len() + 1);
        for alternative in alternatives {
            let lowered = |term: &'a Term| Some((self.term(helper.owner, term, base)?, term.span.shifted(base)));
            let body = alternative.terms.iter().filter_map(lowered).collect();
            productions.push(Pending { body, source: source(alternative, base), preferred: alternative.preferred });
        }
        let exit = Source { span: helper.span, lead: Span::empty(helper.span.end()), implicit: true };
        let exit = Pending { body: Vec::new(), source: exit, preferred: false };
        match helper.repeat {
            Repeat::Once => {}
            Repeat::Optional => productions.push(exit),
            Repeat::Any => {
                productions.iter_mut().for_each(|production| production.body.push((itself, helper.span)));
                productions.push(exit);
            }
            Repeat::AtLeastOnce => {
                let preferred = productions.iter().any(|production| production.preferred);
                let (first, last) = (productions[0].source, productions[productions.len() - 1].source);
                let source = Source { span: first.span.to(last.span), ..first };
                let operand = match &productions[..] {
                    [Pending { body, .. }] if body.len() == 1 => body[0],
                    _ => {
                        let (slot, operand) = self.add_helper(Helper { repeat: Repeat::Once, ..helper });
                        self.pending[slot] = productions;
                        (operand, helper.span)
                    }
                };
                let (rest_slot, rest) = self.add_helper(Helper { repeat: Repeat::Any, ..helper });
                let round = |preferred| Pending { body: vec![operand, (rest, helper.span)], source, preferred };
                self.pending[rest_slot] = vec![round(preferred), exit];
                productions = vec![round(false)];
            }
        }
        self.pending[slot] = productions;
        itself
    }

    fn add_helper(&mut self, helper: Helper) -> (usize, Symbol) {
        let slot = self.pending.len();
        self.out.helpers.push(helper);
        self.pending.push(Vec::new());
        (slot, Symbol::Rule(RuleId::new(self.out.rules.len() + slot)))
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
