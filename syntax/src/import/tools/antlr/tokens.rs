//! Writes the `%token`, `%skip` and `%mode` lines, each where its lexer rule or mode stood.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{DEFAULT_MODE, Definition};
use super::lexer::{Lexer, TokenRule};
use super::patterns::{Expansion, LexerRules, expand};
use super::vocabulary::Vocabulary;

use crate::import::ir::model::{Comment, Item, Marks, Skip, Term, Token};
use crate::import::ir::pattern::Pattern;
use crate::text::{code, shorten};

/// How much of a pattern a comment shows.
const SHOWN_PATTERN: usize = 80;

pub struct TokenWriter<'a> {
    lexer: &'a Lexer<'a>,
    rules: &'a LexerRules<'a>,
    vocabulary: &'a Vocabulary<'a>,
    token_rules: FxHashMap<&'a str, Vec<&'a TokenRule<'a>>>,
    /// The terminals of the parser rules.
    used: FxHashSet<&'a Term>,
    /// Every line since the last comment has been a literal's.
    is_under_comment: bool,
    /// The mode of the lines that are written next.
    mode: &'a str,
}

impl<'a> TokenWriter<'a> {
    pub fn new(
        lexer: &'a Lexer<'a>,
        rules: &'a LexerRules<'a>,
        vocabulary: &'a Vocabulary<'a>,
        used: FxHashSet<&'a Term>,
    ) -> TokenWriter<'a> {
        let mut token_rules: FxHashMap<&str, Vec<&TokenRule>> = FxHashMap::default();
        for token_rule in &lexer.token_rules {
            token_rules.entry(&token_rule.rule.name).or_default().push(token_rule);
        }
        TokenWriter { lexer, rules, vocabulary, token_rules, used, is_under_comment: false, mode: DEFAULT_MODE }
    }

    pub fn enter_mode(&mut self, mode: &'a str, items: &mut Vec<Item>) {
        if mode != self.mode
            && let Some(name) = self.lexer.mode_names.get(mode)
        {
            self.mode = mode;
            let comments = items.iter().rev().take_while(|item| matches!(item, Item::Comment(_))).count();
            items.insert(items.len() - comments, Item::Gap);
            items.push(Item::Mode(name.clone()));
        }
    }

    /// Adds the lines for `rule` to `items`.
    pub fn write(&mut self, rule: &'a Definition, items: &mut Vec<Item>) {
        // Each file starts in the default mode.
        self.enter_mode(&rule.mode, items);
        // ANTLR's rules stand apart, but these lines read better as a table.
        if let [.., Item::Token(_) | Item::Skip(_) | Item::Mode(_), Item::Gap] = items[..] {
            items.pop();
        }
        let mut beside = None;
        for comments in rule.branches.iter().map(|branch| &branch.template) {
            items.extend(comments.above.iter().cloned().map(Item::Comment));
            let earlier = comments.beside.clone().and_then(|comment| beside.replace(comment));
            items.extend(earlier.map(Comment::Text).map(Item::Comment));
        }
        let has_comment = beside.is_some() || matches!(items.last(), Some(Item::Comment(_)));
        self.is_under_comment |= matches!(items[..], [.., Item::Comment(_)] | [.., Item::Comment(_), Item::Gap]);
        let token_rules = self.token_rules.get(rule.name.as_str()).cloned().unwrap_or_default();
        if token_rules.is_empty() && has_comment {
            items.extend(beside.take().map(Comment::Text).map(Item::Comment));
            items.extend([self.inlined(rule), Item::Gap]);
            self.is_under_comment = false;
        }
        for token_rule in token_rules {
            items.extend(token_rule.remarks.iter().cloned().map(Item::Comment));
            match token_rule.token {
                Some(name) => self.token(name, token_rule, beside.take(), items),
                None => self.skip(token_rule, beside.take(), items),
            }
        }
    }

    /// A fragment gets no line, so this stands in as the subject of its comments.
    fn inlined(&self, rule: &Definition) -> Item {
        let shown = match expand(rule, &rule.branches, self.rules) {
            Ok(Expansion::Exact(pattern)) => format!(": {}", show(&pattern)),
            _ => ".".to_owned(),
        };
        Item::Comment(Comment::Text(format!("{} is written out in the patterns that use it{shown}", rule.name)))
    }

    fn token(&mut self, name: &str, token_rule: &TokenRule, beside: Option<String>, items: &mut Vec<Item>) {
        let terminal = self.vocabulary.token(name);
        let is_used = self.used.contains(&terminal);
        let is_text = token_rule.pattern.as_ref().and_then(Pattern::as_text).is_some();
        let marks = token_rule.marks.clone();
        if is_used && terminal.literal().is_some_and(|text| is_text || self.vocabulary.caseless.contains(text)) {
            // A plain literal of the default mode needs no line, unless a comment speaks of it.
            let has_comment = beside.is_some() || self.is_under_comment || !token_rule.remarks.is_empty();
            if has_comment || self.mode != DEFAULT_MODE || marks != Marks::default() {
                items.push(Item::Token(Token { terminal, pattern: None, marks, beside }));
            }
            return;
        }
        self.is_under_comment = false;
        if is_used && let Some(winner) = self.vocabulary.hidden_by.get(name) {
            let message = format!("{} comes after {}, which matches its text too and wins", code(name), code(winner));
            items.push(Item::remark(token_rule.rule.place, message));
        }
        // A token that no rule uses still takes its text from the others, as a reserved word does.
        let terminal = if is_used { terminal } else { Term::Name(name.to_owned()) };
        let pattern = token_rule.pattern.as_ref().map(Pattern::to_string);
        items.push(Item::Token(Token { terminal, pattern, marks, beside }));
    }

    fn skip(&mut self, token_rule: &TokenRule, beside: Option<String>, items: &mut Vec<Item>) {
        self.is_under_comment = false;
        let name = &token_rule.rule.name;
        let Some(pattern) = token_rule.pattern.as_ref().map(Pattern::to_string) else {
            return items.extend(beside.map(Comment::Text).map(Item::Comment));
        };
        items.push(Item::Skip(Skip { pattern: pattern.clone(), marks: token_rule.marks.clone(), beside }));
        let terminal = Term::Name(name.clone());
        let is_only_skipped = self.token_rules[name.as_str()].iter().all(|token_rule| token_rule.token != Some(name));
        if self.used.contains(&terminal) && is_only_skipped {
            let message = format!("rules use {}, but its text is skipped, so they never get it", code(name));
            let token = Token { terminal, pattern: Some(pattern), marks: token_rule.marks.clone(), beside: None };
            items.extend([Item::remark(token_rule.rule.place, message), Item::Token(token)]);
        }
    }
}

fn show(pattern: &Pattern) -> String {
    format!("/{}/", shorten(&pattern.to_string(), SHOWN_PATTERN))
}
