//! The grammar that a tree stands for: interned symbols and plain BNF productions, each with its span in the text.

mod annotations;
mod cfg;
mod claims;
mod directives;
pub(crate) mod ebnf;
mod edits;
mod heads;
mod incremental;
mod lexer_directives;
mod lower;
mod lowered;
mod names;
mod refusal;

use std::borrow::Cow;

pub use cfg::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};
pub use claims::{Claim, Claims, SetName, Statement};
pub use directives::{Level, Pattern, Sample, SampleFiles};
pub use edits::insert_directive;
pub use incremental::{Revised, Revision};
pub use lexer_directives::{Indent, LexerDirectives, LexerLine, MAIN_MODE};
use lowered::Lowered;
pub use lowered::{Helper, Source};
pub(crate) use names::quoted;
pub use names::{Terminal, spelled_name};

use crate::parse::spelling::canonical_name;
use crate::parse::{NoteKind, Placed, Repeat, Tree};
use crate::problem::{Code, Problem};
use crate::text::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Grammar {
    tree: Tree,
    lowered: Lowered,
}

/// Alternatives are quoted up to about this many bytes.
const EXCERPT: usize = 48;

impl Grammar {
    pub fn new(tree: Tree) -> Grammar {
        let mut lowered = lower::lower(&tree, None);
        lowered.search_from_start();
        Grammar { tree, lowered }
    }

    pub fn parse(text: impl Into<String>) -> Grammar {
        Grammar::new(Tree::parse(text))
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    pub fn text(&self) -> &str {
        self.tree.text()
    }

    pub fn cfg(&self) -> &Cfg {
        &self.lowered.cfg
    }

    /// It has no rules, or the text is binary, over a limit or in another format.
    pub fn is_empty(&self) -> bool {
        self.lowered.heads.rules.is_empty()
    }

    /// The errors in directives, and the limit for which the text was refused. [`crate::lint`] finds all other problems.
    pub(crate) fn lowering_problems(&self) -> &[Problem] {
        &self.lowered.problems
    }

    /// How many places could not be read. An edit that raises it has damaged the text.
    pub(crate) fn syntax_error_count(&self) -> usize {
        let notes = self.tree.items().flat_map(|placed| &placed.item.notes);
        let unread = notes.filter(|note| note.kind.is_error() || note.kind == NoteKind::Leftover).count();
        unread
            + self.lowered.problems.iter().filter(|problem| matches!(problem.code, Code::Syntax | Code::Limit)).count()
    }

    /// Keeps the text, and forgets what was read from it.
    pub(crate) fn drop_rules(&mut self) {
        self.lowered = Lowered::empty();
    }

    /// The same rules, as if the file had no `%prefer`, `%lookahead` or `%adaptive`.
    pub fn into_strict(mut self) -> Grammar {
        self.lowered.cfg.make_strict();
        self
    }

    pub fn samples(&self) -> &[Sample] {
        &self.lowered.declared.samples
    }

    pub fn sample_files(&self) -> &[SampleFiles] {
        &self.lowered.declared.sample_files
    }

    /// The file has `%adaptive`: its parser takes the rules as they are written, with any lookahead.
    pub fn is_adaptive(&self) -> bool {
        self.cfg().is_adaptive()
    }

    /// The levels of `%left`, `%right` and `%nonassoc`, loosest first.
    pub fn precedence(&self) -> &[Level] {
        &self.lowered.declared.precedence
    }

    /// The patterns of `%token`, in the order of the text.
    pub fn patterns(&self) -> &[Pattern] {
        &self.lowered.declared.patterns
    }

    /// The patterns of `%skip`, with their slashes, in the order of the text.
    pub fn skips(&self) -> &[Span] {
        &self.lowered.declared.skips
    }

    /// The file has a `%skip`, so nothing else is skipped, and a token with a pattern is not matched by its name.
    pub fn has_whole_lexer(&self) -> bool {
        self.lowered.declared.has_whole_lexer
    }

    pub fn lexer_directives(&self) -> &LexerDirectives {
        &self.lowered.declared.lexer
    }

    pub fn named_rules(&self) -> impl ExactSizeIterator<Item = RuleId> + Clone + use<> {
        (0..self.lowered.heads.rules.len()).map(RuleId::new)
    }

    pub fn helper(&self, rule: RuleId) -> Option<Helper> {
        Some(self.lowered.helpers[rule.index().checked_sub(self.lowered.heads.rules.len())?])
    }

    /// The user's rule that is, or holds, `rule`.
    pub fn owner(&self, rule: RuleId) -> RuleId {
        self.helper(rule).map_or(rule, |helper| helper.owner)
    }

    /// A rule's first head, or a helper's group.
    pub fn rule_span(&self, rule: RuleId) -> Span {
        self.helper(rule).map_or_else(|| self.lowered.heads.rules[rule.index()].head, |helper| helper.span)
    }

    pub fn is_broken(&self, rule: RuleId) -> bool {
        self.lowered.heads.rules[self.owner(rule).index()].broken
    }

    /// The items that define the owner of `rule`: several where its head repeats.
    pub fn definitions(&self, rule: RuleId) -> impl DoubleEndedIterator<Item = (Placed<'_>, &crate::parse::Rule)> {
        let indexes = self.lowered.heads.definitions_of(self.owner(rule));
        indexes.iter().map(|&index| self.tree.item(index as usize)).filter_map(|placed| Some((placed, placed.rule()?)))
    }

    /// How many items define a rule, which is more than there are rules where a head repeats.
    pub(crate) fn definition_count(&self) -> usize {
        self.lowered.heads.definitions.len()
    }

    /// The indexes in the tree of the items that define one of the user's rules.
    pub(crate) fn definition_indexes(&self, rule: RuleId) -> &[u32] {
        self.lowered.heads.definitions_of(rule)
    }

    /// The items that define no rule: directives, token rules, and the text before the first rule.
    pub(crate) fn other_items(&self) -> impl Iterator<Item = Placed<'_>> {
        self.lowered.heads.other_items.iter().map(|&index| self.tree.item(index as usize))
    }

    /// Whether every rule is reachable from the start symbol.
    pub(crate) fn start_reaches_all(&self) -> bool {
        self.lowered.start_reaches_all
    }

    pub fn terminal(&self, token: TokenId) -> &Terminal {
        &self.lowered.terminals[token.index()]
    }

    pub fn source(&self, production: ProductionId) -> Source {
        self.lowered.sources[production.index()]
    }

    /// The span of each symbol in the production's body.
    pub fn body_spans(&self, production: ProductionId) -> &[Span] {
        &self.lowered.symbol_spans[self.cfg().body_range(production)]
    }

    /// A unique name, for programs. A helper is named after its owner, as in `list#2`.
    pub fn name(&self, symbol: Symbol) -> Cow<'_, str> {
        match symbol {
            Symbol::Token(token) => match self.terminal(token) {
                terminal if terminal.needs_quotes => Cow::Owned(format!("'{}'", terminal.text)),
                terminal => Cow::Borrowed(&terminal.text),
            },
            Symbol::Rule(rule) => match self.helper(rule) {
                Some(helper) => {
                    let number = rule.index() + 1 - self.lowered.heads.rules.len();
                    Cow::Owned(format!("{}#{number}", self.rule_name(helper.owner)))
                }
                None => self.rule_name(rule),
            },
        }
    }

    /// The name of the user's rule that is, or holds, `rule`.
    pub fn rule_name(&self, rule: RuleId) -> Cow<'_, str> {
        canonical_name(self.lowered.heads.rules[self.owner(rule).index()].head.of(self.text()))
    }

    /// A terminal for people to read: quoted where it would otherwise pass for ε or for several words.
    pub fn token_label(&self, token: TokenId) -> Cow<'_, str> {
        let name = self.name(Symbol::Token(token));
        let misleads = name == "ε" || (name.contains(char::is_whitespace) && !name.starts_with(['<', '\'']));
        if misleads { Cow::Owned(format!("'{name}'")) } else { name }
    }

    /// A symbol for people to read: a helper is shown as the group that it stands for.
    pub fn label(&self, symbol: Symbol) -> Cow<'_, str> {
        match symbol {
            Symbol::Token(token) => self.token_label(token),
            Symbol::Rule(rule) => match self.helper(rule) {
                None => self.rule_name(rule),
                Some(helper) => {
                    let group = self.tree.excerpt(helper.span, EXCERPT);
                    // The helpers of `x+` share its span: they are `x*` and `x`.
                    Cow::Owned(match (helper.repeat, group.strip_suffix('+')) {
                        (Repeat::Any, Some(operand)) => format!("{operand}*"),
                        (Repeat::Once, Some(operand)) => operand.to_owned(),
                        _ => group,
                    })
                }
            },
        }
    }

    /// An alternative as the user wrote it.
    pub fn alternative_text(&self, production: ProductionId) -> String {
        let source = self.source(production);
        if source.implicit || self.cfg().body(production).is_empty() {
            return "ε".to_owned();
        }
        let text = self.tree.excerpt(source.span, EXCERPT);
        text.strip_suffix("%prefer").map_or(text.as_str(), str::trim_end).to_owned()
    }

    /// `A → α`, with every symbol that the parser sees.
    pub fn production_text(&self, production: ProductionId) -> String {
        format!("{} → {}", self.label(Symbol::Rule(self.cfg().head(production))), self.body_text(production))
    }

    pub fn body_text(&self, production: ProductionId) -> String {
        let body: Vec<_> = self.cfg().body(production).iter().map(|&symbol| self.label(symbol)).collect();
        if body.is_empty() { "ε".to_owned() } else { body.join(" ") }
    }

    pub fn find_rule(&self, name: &str) -> Option<RuleId> {
        self.lowered.heads.names.get(&canonical_name(name))
    }

    /// Finds a terminal by its name, its text, or its text in quotes.
    pub fn find_token(&self, name: &str) -> Option<TokenId> {
        let by_text = |text: &str| self.cfg().tokens().find(|&token| *self.terminal(token).text == *text);
        let by_name = self.cfg().tokens().find(|&token| self.name(Symbol::Token(token)) == name);
        by_name.or_else(|| by_text(name)).or_else(|| by_text(&spelled_name(name)))
    }

    pub fn heads(&self, rule: RuleId) -> impl Iterator<Item = Span> {
        self.definitions(rule).map(|(placed, rule)| placed.locate(rule.head))
    }

    /// The places that declare a symbol without being one of its rules.
    pub fn mentions(&self, symbol: Symbol) -> impl Iterator<Item = Span> {
        self.lowered.declared.mentions.iter().filter(move |(_, mentioned)| *mentioned == symbol).map(|&(span, _)| span)
    }

    /// Every place that names a rule or a terminal. The operand of `x+` comes twice.
    pub fn occurrences(&self) -> impl Iterator<Item = (Span, Symbol)> {
        let heads = self.named_rules().flat_map(|rule| self.heads(rule).map(move |span| (span, Symbol::Rule(rule))));
        self.uses().chain(heads).chain(self.lowered.declared.mentions.iter().copied()).chain(self.claims().mentions)
    }

    /// The names in the bodies of rules.
    pub fn uses(&self) -> impl Iterator<Item = (Span, Symbol)> {
        let named = self.lowered.heads.rules.len();
        let all = self.lowered.symbol_spans.iter().copied().zip(self.cfg().symbols().iter().copied());
        all.filter(move |(_, symbol)| symbol.rule().is_none_or(|rule| rule.index() < named))
    }

    pub fn symbol_at(&self, offset: usize) -> Option<(Span, Symbol)> {
        let token = self.tree.token_at(offset)?;
        self.occurrences().find(|(span, _)| *span == token.span)
    }

    /// The user's rule whose text holds `offset`.
    pub fn rule_at(&self, offset: usize) -> Option<RuleId> {
        let placed = self.tree.items_in(Span::empty(offset)).next()?;
        let rule = placed.rule()?;
        let last_line_end = crate::text::line_end(self.text(), placed.locate(rule.span()).end());
        if offset > last_line_end {
            return None;
        }
        self.find_rule(placed.locate(rule.head).of(self.text()))
    }

    /// A rule of the user's, and then its helpers.
    pub fn with_helpers(&self, rule: RuleId) -> impl Iterator<Item = RuleId> + Clone + use<> {
        let helpers = &self.lowered.helpers;
        let range = helpers.partition_point(|h| h.owner < rule)..helpers.partition_point(|h| h.owner <= rule);
        let named = self.lowered.heads.rules.len();
        std::iter::once(rule).chain(range.map(move |index| RuleId::new(named + index)))
    }
}
