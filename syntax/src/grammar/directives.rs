//! Reads the directives. That happens before the rules are lowered, and their names are linked to terminals afterwards.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cfg::{Cfg, RuleId, Symbol, TokenId};
use super::lexer_directives::{LexerDirectives, LexerReader};
use super::names::Names;
use crate::parse::spelling::{canonical_name, is_epsilon_word, symbol_name, unquote};
use crate::parse::{Associativity, Declaration, Directive, ItemKind, LexerMarks, Placed, TokenKind};
use crate::problem::{Code, Problem};
use crate::text::{Span, code};

/// An `%accept` or `%reject` line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub accept: bool,
    pub input: Span,
}

/// One pattern of an `%accept-file` or `%reject-file` line.
#[derive(Clone, Debug, PartialEq)]
pub struct SampleFiles {
    pub accept: bool,
    /// Without its quotes.
    pub glob: String,
    /// With its quotes.
    pub span: Span,
}

/// A `%left`, `%right` or `%nonassoc` line.
#[derive(Clone, Debug, PartialEq)]
pub struct Level {
    pub associativity: Associativity,
    /// Those of its terminals that some rule uses.
    pub tokens: Vec<TokenId>,
    /// All the names on its line, also those like `UMINUS` that only `%prec` uses.
    pub names: Vec<Span>,
}

/// A pattern of `%token`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pattern {
    pub name: Span,
    /// With its slashes.
    pub span: Span,
    /// None if no rule uses it.
    pub token: Option<TokenId>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Declared {
    /// Names in directives, and the heads of token rules.
    pub mentions: Vec<(Span, Symbol)>,
    pub samples: Vec<Sample>,
    pub sample_files: Vec<SampleFiles>,
    pub precedence: Vec<Level>,
    /// For each name in `precedence`, the index of the first level that has it.
    pub level_of: FxHashMap<Box<str>, usize>,
    pub patterns: Vec<Pattern>,
    pub skips: Vec<Span>,
    pub has_whole_lexer: bool,
    pub lexer: LexerDirectives,
}

/// A terminal as a directive names it, with spans of the file.
struct Named<'a> {
    key: Cow<'a, str>,
    name: Span,
    pattern: Option<Span>,
}

pub(super) struct Directives<'a> {
    text: &'a str,
    tokens: Vec<Named<'a>>,
    token_names: FxHashSet<Cow<'a, str>>,
    levels: Vec<(Associativity, Vec<Named<'a>>)>,
    has_start: bool,
    lexer: LexerReader<'a>,
    declared: Declared,
    problems: Vec<Problem>,
}

impl<'a> Directives<'a> {
    pub fn new(text: &'a str) -> Directives<'a> {
        let (tokens, token_names, levels, lexer, declared, problems) = Default::default();
        Directives { text, tokens, token_names, levels, has_start: false, lexer, declared, problems }
    }

    /// `names` must have the heads of all rules.
    pub fn read(&mut self, items: impl Iterator<Item = Placed<'a>>, names: &Names, cfg: &mut Cfg) {
        for placed in items {
            match &placed.item.kind {
                ItemKind::TokenRule { head } => {
                    self.tokens.push(named(
                        self.text,
                        placed,
                        &Declaration { kind: TokenKind::Word, name: *head, pattern: None },
                    ));
                }
                ItemKind::Directive(directive) => {
                    if matches!(directive, Directive::Tokens(_) | Directive::Skip(_)) {
                        self.lexer.add_line(placed.span, LexerMarks::default());
                    }
                    self.directive(placed, directive, names, cfg);
                }
                ItemKind::Rule(_) | ItemKind::Opening => {}
            }
        }
        self.token_names = self.tokens.iter().map(|token| token.key.clone()).collect();
    }

    fn directive(&mut self, placed: Placed, directive: &Directive, names: &Names, cfg: &mut Cfg) {
        let text = self.text;
        let named = |declaration| named(text, placed, declaration);
        let name = |declaration: &Declaration| placed.locate(declaration.name);
        match directive {
            Directive::Tokens(declarations) => {
                self.tokens.extend(declarations.iter().map(named));
                self.lexer.bare_names.extend(declarations.iter().filter(|each| each.pattern.is_none()).map(name));
            }
            Directive::Marked(line, marks) => {
                self.lexer.add_line(placed.span, marks.located(placed));
                self.directive(placed, line, names, cfg);
            }
            Directive::Mode(modes) => {
                self.declared.has_whole_lexer = true;
                self.lexer.enter_modes(text, modes.iter().map(|&mode| placed.locate(mode)));
            }
            Directive::Indent(declarations) => {
                self.tokens.extend(declarations.iter().map(named));
                self.lexer.indents.push(declarations.iter().map(name).collect());
            }
            Directive::IgnoreCase(declarations) => {
                self.tokens.extend(declarations.iter().map(named));
                self.lexer.caseless.push(declarations.iter().map(name).collect());
            }
            Directive::Precedence(associativity, declarations) => {
                self.levels.push((*associativity, declarations.iter().map(named).collect()));
            }
            Directive::Nonterminals(declarations) => {
                for declaration in declarations {
                    self.mention_rule(placed.locate(declaration.name), names);
                }
            }
            Directive::Start(entries) => self.start(placed, entries, names, cfg),
            Directive::Lookahead(count) => cfg.lookahead = *count,
            Directive::Skip(patterns) => {
                self.declared.has_whole_lexer = true;
                self.declared.skips.extend(patterns.iter().map(|&pattern| placed.locate(pattern)));
            }
            Directive::Sample { accept, input } => {
                self.declared.samples.push(Sample { accept: *accept, input: placed.locate(*input) });
            }
            Directive::SampleFiles { accept, globs } => {
                for span in globs.iter().map(|&glob| placed.locate(glob)) {
                    let glob = unquote(span.of(text)).into_owned();
                    self.declared.sample_files.push(SampleFiles { accept: *accept, glob, span });
                }
            }
            Directive::Claims | Directive::Other => {}
        }
    }

    fn start(&mut self, placed: Placed, entries: &[Span], names: &Names, cfg: &mut Cfg) {
        let rules: Vec<RuleId> =
            entries.iter().filter_map(|&name| self.mention_rule(placed.locate(name), names)).collect();
        let Some(&first) = rules.first() else { return };
        if std::mem::replace(&mut self.has_start, true) && first != cfg.start {
            let message = "the start symbol is already named above; name all entry points on that one line";
            return self.problems.push(Problem::new(Code::Syntax, placed.locate(entries[0]), message));
        }
        cfg.start = first;
        let mut seen: FxHashSet<RuleId> = cfg.other_entries.iter().copied().chain([first]).collect();
        cfg.other_entries.extend(rules.into_iter().filter(|&rule| seen.insert(rule)));
    }

    fn mention_rule(&mut self, name: Span, names: &Names) -> Option<RuleId> {
        let text = name.of(self.text);
        let rule = names.rules.get(&canonical_name(text));
        match rule {
            Some(rule) => self.declared.mentions.push((name, Symbol::Rule(rule))),
            None => {
                let message = format!("{} is named as a nonterminal, but has no rule", code(text));
                self.problems.push(Problem::new(Code::Undefined, name, message));
            }
        }
        rule
    }

    pub fn declares_token(&self, name: &str) -> bool {
        self.token_names.contains(name)
    }

    /// The declared tokens that would otherwise spell ε, in the order of the text.
    pub fn tokens_like_epsilon(&self) -> Vec<String> {
        self.tokens.iter().filter(|token| is_epsilon_word(&token.key)).map(|token| token.key.to_string()).collect()
    }

    /// `names` must now have all terminals too.
    pub fn link(self, names: &mut Names) -> (Declared, Vec<Problem>) {
        let Directives { text, tokens, levels, lexer, mut declared, mut problems, .. } = self;
        for Named { key, name, pattern } in tokens {
            if names.rules.get(&canonical_name(name.of(text))).is_some() {
                let message = format!("{} is defined as a token here, but also has a rule", code(&key));
                problems.push(Problem::new(Code::Syntax, name, message));
                continue;
            }
            let token = names.tokens.get(&key);
            declared.patterns.extend(pattern.map(|span| Pattern { name, span, token }));
            if let Some(token) = token {
                let terminal = &mut names.terminals[token.index()];
                (terminal.certain, terminal.pattern) = (true, pattern.or(terminal.pattern));
                declared.mentions.push((name, Symbol::Token(token)));
            }
        }
        for (associativity, members) in levels {
            let mut level = Level { associativity, tokens: Vec::new(), names: Vec::new() };
            for Named { key, name, .. } in members {
                level.names.push(name);
                declared.level_of.entry(key.as_ref().into()).or_insert(declared.precedence.len());
                let Some(token) = names.tokens.get(&key) else { continue };
                names.terminals[token.index()].certain = true;
                declared.mentions.push((name, Symbol::Token(token)));
                level.tokens.push(token);
            }
            declared.precedence.push(level);
        }
        declared.lexer = lexer.link(text, names, &mut problems);
        declared.mentions.sort_unstable();
        (declared, problems)
    }
}

fn named<'a>(text: &'a str, placed: Placed, declaration: &Declaration) -> Named<'a> {
    let name = placed.locate(declaration.name);
    let pattern = declaration.pattern.map(|span| placed.locate(span));
    Named { key: symbol_name(name.of(text), declaration.kind), name, pattern }
}
