//! Resolves the names in claims such as `FIRST(E) = {id, (}`. Whether a claim holds is for the analysis to say.
//!
//! Claims are resolved on demand from their tokens, so lowering stores nothing for them.

use rustc_hash::FxHashMap;

use super::{END, Grammar, ProductionId, RuleId, Symbol, TokenId};
use crate::parse::spelling::{is_doubtful_epsilon, is_epsilon_word, is_space, symbol_name};
use crate::parse::{ClaimKind, Directive, ItemKind, Placed, Token, TokenKind, claim_kind};
use crate::problem::{Code, Problem};
use crate::text::{Span, code};

/// Spellings of the end marker, where the grammar has no such terminal.
const END_MARKERS: [&str; 9] = ["#", "EOF", "<EOF>", "eof", "⊣", "-|", "⊥", "¶", "＄"];

/// Values that say "nothing", in lower case, where the grammar has no such symbol.
const NOTHING: [&str; 12] = ["∅", "ø", "φ", "{}", "-", "–", "—", "none", "error", "err", "sync", "synch"];

/// The most bytes of a word that is split into symbols, as `TE'` is.
const LONGEST_GLUED: usize = 40;

#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    /// Its left side, such as `FIRST(E)`.
    pub span: Span,
    pub statement: Statement,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// A member is a terminal, or none for ε.
    Set(SetName, Vec<Option<TokenId>>),
    Cell(RuleId, TokenId, Vec<ProductionId>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum SetName {
    First(Vec<Symbol>),
    Follow(RuleId),
    Predict(ProductionId),
}

#[derive(Debug, Default)]
pub struct Claims {
    pub claims: Vec<Claim>,
    /// For those that name something which the grammar does not have.
    pub problems: Vec<Problem>,
    /// Every symbol that they name.
    pub mentions: Vec<(Span, Symbol)>,
}

impl Grammar {
    pub fn has_claims(&self) -> bool {
        self.claim_lines().next().is_some()
    }

    pub fn claims(&self) -> Claims {
        if !self.has_claims() {
            return Claims::default();
        }
        let terminals = self.cfg().tokens().filter(|&token| token != END);
        let terminals = terminals.map(|token| (&*self.terminal(token).text, token)).collect();
        let mut resolver = Resolver { grammar: self, terminals, found: Claims::default() };
        for placed in self.claim_lines() {
            // Whatever follows on further lines is a comment or an error.
            let mut tokens = self.tree.tokens_in(placed.span).skip_while(|token| token.kind != TokenKind::Keyword);
            let first = tokens.next();
            let rest = tokens.take_while(|token| !token.starts_line && token.kind != TokenKind::Comment);
            resolver.line(&first.into_iter().chain(rest).collect::<Vec<_>>());
        }
        resolver.found
    }

    fn claim_lines(&self) -> impl Iterator<Item = Placed<'_>> {
        self.other_items().filter(|placed| matches!(placed.item.kind, ItemKind::Directive(Directive::Claims)))
    }
}

/// One claim's tokens, without its keyword, brackets and `=`.
struct Parts<'t> {
    kind: ClaimKind,
    span: Span,
    argument: &'t [Token],
    value: &'t [Token],
}

struct Resolver<'a> {
    grammar: &'a Grammar,
    terminals: FxHashMap<&'a str, TokenId>,
    found: Claims,
}

fn problem(span: Span, message: impl Into<String>) -> Problem {
    Problem::new(Code::WrongClaim, span, message)
}

fn span_of(tokens: &[Token]) -> Option<Span> {
    Some(tokens.first()?.span.to(tokens.last()?.span))
}

impl<'a> Resolver<'a> {
    fn text(&self, token: &Token) -> &'a str {
        token.span.of(self.grammar.text())
    }

    fn line(&mut self, tokens: &[Token]) {
        let written = tokens.chunk_by(|_, next| next.kind != TokenKind::Keyword);
        let mut all: Vec<Parts> = written.filter_map(|claim| self.parts(claim)).collect();
        // In `FIRST(E) = FIRST(T) = {id}`, the first claim has the value of the second.
        for at in (1..all.len()).rev() {
            if all[at - 1].value.is_empty()
                && (all[at - 1].kind == ClaimKind::Cell) == (all[at].kind == ClaimKind::Cell)
            {
                all[at - 1].value = all[at].value;
            }
        }
        for parts in all {
            match self.statement(&parts) {
                Ok(statement) => self.found.claims.push(Claim { span: parts.span, statement }),
                Err(problem) if self.found.problems.last() != Some(&problem) => self.found.problems.push(problem),
                Err(_) => {}
            }
        }
    }

    fn parts<'t>(&self, claim: &'t [Token]) -> Option<Parts<'t>> {
        let kind = claim_kind(self.text(claim.first()?))?;
        let mut operators = (2..claim.len()).filter(|&at| claim[at].kind == TokenKind::Operator);
        let closer = operators.nth(usize::from(kind == ClaimKind::Cell))?;
        Some(Parts {
            kind,
            span: span_of(&claim[..=closer])?,
            argument: &claim[2..closer],
            value: claim.get(closer + 2..)?,
        })
    }

    /// The value is resolved even where the argument is not, so that a rename finds all the names that it can.
    fn statement(&mut self, parts: &Parts) -> Result<Statement, Problem> {
        let &Parts { kind, span, argument, value } = parts;
        let arrow = argument.iter().position(|token| token.kind == TokenKind::Arrow);
        let name = match (kind, arrow) {
            (ClaimKind::Cell, _) => return self.cell(parts),
            (ClaimKind::Follow, _) => self.rule(argument, span).map(SetName::Follow),
            (ClaimKind::First, None) => self.symbols(argument).map(SetName::First),
            (ClaimKind::Predict, None) => {
                Err(problem(span, "expected an alternative in the brackets, such as `A -> a B`"))
            }
            (_, Some(arrow)) => {
                let production =
                    self.rule(&argument[..arrow], span).and_then(|rule| self.production(rule, argument, span));
                let first = |production| SetName::First(self.grammar.cfg().body(production).to_vec());
                production.map(|it| if kind == ClaimKind::First { first(it) } else { SetName::Predict(it) })
            }
        };
        let members = self.members(value, kind, span);
        Ok(Statement::Set(name?, members?))
    }

    fn members(&mut self, value: &[Token], kind: ClaimKind, claim: Span) -> Result<Vec<Option<TokenId>>, Problem> {
        if value.iter().all(|token| token.kind == TokenKind::Ignored) {
            return Err(problem(claim, "this claim is not checked: it must end with its set, such as `= {a, b}`"));
        }
        if self.is_nothing(value) {
            return Ok(Vec::new());
        }
        let (mut members, mut error) = (Vec::new(), None);
        for token in value.iter().filter(|token| !matches!(token.kind, TokenKind::Operator | TokenKind::Ignored)) {
            let word = self.text(token);
            let is_free = self.lookup(word, token.kind).is_none();
            if is_free && (matches!(word, ";" | "∅") || token.kind == TokenKind::Bar) {
                continue;
            }
            // Some courses write `#` for ε, and others for the end marker.
            let ends_input = kind != ClaimKind::First && is_free && END_MARKERS.contains(&word);
            match if ends_input { Ok(vec![Symbol::Token(END)]) } else { self.terminals_in(token) } {
                Ok(symbols) if symbols.is_empty() => members.push(None),
                Ok(symbols) => members.extend(symbols.into_iter().map(|symbol| match symbol {
                    Symbol::Token(terminal) => Some(terminal),
                    Symbol::Rule(_) => None,
                })),
                Err(problem) => error = error.or(Some(problem)),
            }
        }
        error.map_or(Ok(members), Err)
    }

    /// As [`Resolver::symbols`], but a terminal wins over a rule with its name, and any other rule is an error.
    fn terminals_in(&mut self, token: &Token) -> Result<Vec<Symbol>, Problem> {
        let word = self.text(token);
        if word != "$"
            && token.kind != TokenKind::Epsilon
            && let Some(&terminal) = self.terminals.get(word)
        {
            self.found.mentions.push((token.span, Symbol::Token(terminal)));
            return Ok(vec![Symbol::Token(terminal)]);
        }
        let symbols = self.symbols(std::slice::from_ref(token))?;
        match symbols.iter().find_map(|symbol| symbol.rule()) {
            Some(rule) => Err(problem(
                token.span,
                format!("{} is a rule, and only terminals belong here", code(&self.grammar.rule_name(rule))),
            )),
            None => Ok(symbols),
        }
    }

    fn cell(&mut self, parts: &Parts) -> Result<Statement, Problem> {
        let comma = parts.argument.iter().position(|token| token.kind == TokenKind::Operator).unwrap_or(0);
        let rule = self.rule(&parts.argument[..comma], parts.span)?;
        let is_end =
            |token: &Token| END_MARKERS.contains(&self.text(token)) && !self.terminals.contains_key(self.text(token));
        let column = match &parts.argument[comma + 1..] {
            [token] if is_end(token) => Ok(vec![Symbol::Token(END)]),
            [token] => self.terminals_in(token),
            _ => Ok(Vec::new()),
        };
        let entries = self.entries(rule, parts);
        match column?[..] {
            [Symbol::Token(terminal)] => Ok(Statement::Cell(rule, terminal, entries?)),
            _ => Err(problem(parts.span, "expected a rule and one terminal in the brackets, such as `M[A, a]`")),
        }
    }

    /// Tries the value as one alternative first, as its commas and braces can be terminals, and then as a list.
    fn entries(&mut self, rule: RuleId, parts: &Parts) -> Result<Vec<ProductionId>, Problem> {
        let mut value: Vec<Token> =
            parts.value.iter().copied().filter(|token| token.kind != TokenKind::Operator).collect();
        if value.is_empty() {
            return Ok(Vec::new());
        }
        let mentioned = self.found.mentions.len();
        if let Ok(production) = self.production(rule, &value, parts.span) {
            return Ok(vec![production]);
        }
        self.found.mentions.truncate(mentioned);
        if self.is_nothing(&value) {
            return Ok(Vec::new());
        }
        value.pop_if(|last| matches!(self.text(last), "," | ";" | "."));
        if let [open, inside @ .., close] = &value[..]
            && (self.text(open), self.text(close)) == ("{", "}")
        {
            value = inside.to_vec();
        }
        if value.is_empty() {
            return Ok(Vec::new());
        }
        let is_separator = |at: usize| {
            let starts_entry = value.get(at + 2).is_some_and(|token| token.kind == TokenKind::Arrow);
            let is_mark = matches!(self.text(&value[at]), "," | ";" | "/");
            value[at].kind == TokenKind::Bar
                || (is_mark && (starts_entry || !self.terminals.contains_key(self.text(&value[at]))))
        };
        let ends: Vec<usize> = (0..value.len()).filter(|&at| is_separator(at)).chain([value.len()]).collect();
        let (mut entries, mut start) = (Vec::new(), 0);
        for end in ends {
            entries.push(self.production(rule, &value[start..end], parts.span));
            start = end + 1;
        }
        entries.into_iter().collect()
    }

    /// The alternative of `rule` that is written as `A -> a B`, as `a B`, or as its number.
    fn production(&mut self, rule: RuleId, tokens: &[Token], claim: Span) -> Result<ProductionId, Problem> {
        let (grammar, cfg) = (self.grammar, self.grammar.cfg());
        let span = span_of(tokens).unwrap_or(claim);
        let mut body = tokens;
        if let [head, arrow, rest @ ..] = tokens
            && (arrow.kind == TokenKind::Arrow || grammar.tree.notation().weak_arrow == Some(self.text(arrow)))
            && self.lookup(self.text(head), head.kind) == Some(Symbol::Rule(rule))
        {
            self.found.mentions.push((head.span, Symbol::Rule(rule)));
            body = rest;
        }
        let symbols = self.symbols(body);
        let compact = |span: Span| span.of(grammar.text()).replace(is_space, "");
        let written = span_of(body).map(compact);
        // An alternative with an EBNF group has no name for that, so it is known by its text.
        let is_meant = |&production: &ProductionId| {
            symbols.as_deref() == Ok(cfg.body(production)) || written == Some(compact(grammar.source(production).span))
        };
        let number = span.of(grammar.text()).trim_matches(['(', ')']).parse().ok();
        if let Some(production) = cfg.alternatives(rule).find(is_meant).or_else(|| self.numbered(number?)) {
            return Ok(production);
        }
        let (entry, rule) = (code(span.of(grammar.text())), code(&grammar.rule_name(rule)));
        Err(problem(span, format!("{entry} is not an alternative of {rule}")))
    }

    /// By the numbers before the rules if the file has them, and otherwise by counting the alternatives from 1.
    fn numbered(&self, number: usize) -> Option<ProductionId> {
        let grammar = self.grammar;
        let mut own = grammar.cfg().productions().take_while(|&it| grammar.helper(grammar.cfg().head(it)).is_none());
        let written_number = |production: ProductionId| {
            let lead = grammar.source(production).lead;
            let placed = grammar.tree.items_in(lead).next()?;
            let is_first = placed.locate(placed.rule()?.arrow()) == lead;
            let label = if is_first { placed.locate(placed.rule()?.number?) } else { lead };
            label.of(grammar.text()).trim_matches(|c: char| !c.is_ascii_digit()).parse::<usize>().ok()
        };
        match written_number(ProductionId::new(0)) {
            Some(_) => own.find(|&production| written_number(production) == Some(number)),
            None => own.nth(number.checked_sub(1)?),
        }
    }

    fn rule(&mut self, tokens: &[Token], claim: Span) -> Result<RuleId, Problem> {
        match self.symbols(tokens)?[..] {
            [Symbol::Rule(rule)] => Ok(rule),
            _ => Err(problem(span_of(tokens).unwrap_or(claim), "expected the name of one rule here")),
        }
    }

    fn is_nothing(&self, value: &[Token]) -> bool {
        let word = span_of(value).map_or("", |span| span.of(self.grammar.text()));
        NOTHING.contains(&word.to_lowercase().as_str()) && self.lookup(word, TokenKind::Word).is_none()
    }

    /// Spellings of ε add nothing. All tokens are resolved, also after an error.
    fn symbols(&mut self, tokens: &[Token]) -> Result<Vec<Symbol>, Problem> {
        let (mut symbols, mut error) = (Vec::new(), None);
        for token in tokens.iter().filter(|token| token.kind != TokenKind::Epsilon) {
            let word = self.text(token);
            let is_declared_epsilon = self.grammar.tree.notation().epsilons.iter().any(|epsilon| epsilon == word);
            let pieces = match self.lookup(word, token.kind) {
                _ if is_declared_epsilon => Some(Vec::new()),
                Some(symbol) => Some(vec![(token.span, symbol)]),
                None if is_epsilon_word(word) || is_doubtful_epsilon(word) => Some(Vec::new()),
                None => self.split(token.span),
            };
            if pieces.is_none() && error.is_none() {
                let hint = if word == "{" { "; a set must be closed on its line" } else { "" };
                error = Some(problem(token.span, format!("{} is not a symbol of the grammar{hint}", code(word))));
            }
            for (span, symbol) in pieces.unwrap_or_default() {
                symbols.push(symbol);
                self.found.mentions.push((span, symbol));
            }
        }
        error.map_or(Ok(symbols), Err)
    }

    /// A rule's angle brackets may be left out.
    fn lookup(&self, word: &str, kind: TokenKind) -> Option<Symbol> {
        if word == "$" {
            return Some(Symbol::Token(END));
        }
        let rule =
            |name: &str| if kind == TokenKind::Quoted { None } else { self.grammar.find_rule(name).map(Symbol::Rule) };
        let terminal = || self.terminals.get(&*symbol_name(word, kind)).copied().map(Symbol::Token);
        rule(word).or_else(terminal).or_else(|| rule(&format!("<{word}>")))
    }

    /// Splits a word such as `TE'` into symbols, longest first.
    fn split(&self, word: Span) -> Option<Vec<(Span, Symbol)>> {
        let (text, mut pieces, mut start) = (self.grammar.text(), Vec::new(), word.start());
        while start < word.end() && word.len() <= LONGEST_GLUED {
            let ends = (start + 1..=word.end()).rev().filter(|&end| text.is_char_boundary(end));
            let mut spans = ends.map(|end| Span::new(start, end));
            let piece = spans.find_map(|span| Some((span, self.lookup(span.of(text), TokenKind::Word)?)))?;
            start = piece.0.end();
            pieces.push(piece);
        }
        (!pieces.is_empty()).then_some(pieces)
    }
}
