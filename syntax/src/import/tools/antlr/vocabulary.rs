//! Decides how each token is written in the rules: as its text in quotes where that is safe, and else by its name.
//!
//! ANTLR breaks a tie by the order of the lexer rules, after the literals that only parser rules have. In an `.ll1`
//! file a literal wins every tie. So `IF : 'if'` becomes `'if'` only if no rule before it matches that text as well.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Definition, Element, is_token_name};
use super::lexer::{Lexer, TokenRule};
use crate::import::ir::model::Term;
use crate::import::ir::spelling::quotation;
use crate::import::ir::ties::TieBreaker;

pub struct Vocabulary<'a> {
    /// The literals of parser rules that no lexer rule defines.
    pub implicit: IndexSet<&'a str>,
    aliases: FxHashMap<&'a str, &'a str>,
    /// Every token that a parser can get, by its name.
    terms: IndexMap<&'a str, Term>,
    /// The literals that match in any case, and need no pattern for it.
    pub caseless: IndexSet<String>,
    /// For a token that is one text and always loses the tie, the rule that wins it.
    pub hidden_by: FxHashMap<&'a str, String>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(parser_rules: &[&'a Definition], declared: &[&'a str], lexer: &Lexer<'a>) -> Vocabulary<'a> {
        let (implicit, aliases, terms, caseless, hidden_by) = Default::default();
        let mut vocabulary = Vocabulary { implicit, aliases, terms, caseless, hidden_by };
        for token_rule in &lexer.token_rules {
            if let Some(text) = token_rule.rule.alias() {
                vocabulary.aliases.entry(text).or_insert(token_rule.token.unwrap_or(&token_rule.rule.name));
            }
        }
        let mut names: Vec<&str> = lexer.token_rules.iter().filter_map(|token_rule| token_rule.token).collect();
        names.extend(declared);
        for symbol in parser_rules.iter().flat_map(|rule| rule.symbols()) {
            match symbol {
                Element::Literal(text) if !vocabulary.aliases.contains_key(text.as_str()) => {
                    vocabulary.implicit.insert(text);
                }
                Element::Name(name) if is_token_name(name) && name != "EOF" => names.push(name),
                _ => {}
            }
        }
        vocabulary.terms = names.into_iter().map(|name| (name, Term::Name(name.to_owned()))).collect();
        vocabulary.quote_literals(&lexer.token_rules);
        vocabulary
    }

    fn quote_literals(&mut self, token_rules: &[TokenRule<'a>]) {
        let mut rule_counts: FxHashMap<Option<&str>, usize> = FxHashMap::default();
        let mut modes: FxHashMap<&str, TieBreaker> = FxHashMap::default();
        for (index, token_rule) in token_rules.iter().enumerate() {
            *rule_counts.entry(token_rule.token).or_default() += 1;
            if let (Some(pattern), None) = (&token_rule.pattern, &token_rule.marks.closer) {
                modes.entry(&token_rule.rule.mode).or_default().add(index, pattern);
            }
        }
        let implicit: FxHashSet<String> = self.implicit.iter().map(|text| text.to_lowercase()).collect();
        let mut taken: FxHashSet<String> = self.implicit.iter().map(|&text| text.to_owned()).collect();
        for (index, token_rule) in token_rules.iter().enumerate() {
            let (Some(name), Some(pattern), None) = (token_rule.token, &token_rule.pattern, &token_rule.marks.closer)
            else {
                continue;
            };
            let (Some(text), 1) = (pattern.as_word(), rule_counts[&token_rule.token]) else { continue };
            let (rivals, is_caseless) = (&modes[token_rule.rule.mode.as_str()], pattern.as_text().is_none());
            let Ok(winner) = (if is_caseless { rivals.winner_in_some_case(&text) } else { rivals.winner(&text) })
            else {
                return;
            };
            let winner = winner.filter(|&winner| winner < index);
            if let Some(winner) = winner
                && !is_caseless
            {
                self.hidden_by.insert(name, token_rules[winner].rule.name.clone());
                continue;
            }
            let is_another_name = text != name && self.terms.contains_key(text.as_str());
            if is_another_name || quotation(&text).is_none() || !taken.insert(text.clone()) {
                continue;
            }
            // A word that loses a tie in some case keeps its pattern, and with it its rank.
            if is_caseless && winner.is_none() && !implicit.contains(&text.to_lowercase()) {
                self.caseless.insert(text.clone());
            }
            self.terms.insert(name, Term::Literal(text));
        }
    }

    pub fn token(&self, name: &str) -> Term {
        self.terms.get(name).cloned().unwrap_or_else(|| Term::Name(name.to_owned()))
    }

    pub fn literal(&self, text: &str) -> Term {
        self.aliases.get(text).map_or_else(|| Term::Literal(text.to_owned()), |name| self.token(name))
    }

    /// What `.` matches in a parser rule.
    pub fn all(&self) -> impl Iterator<Item = Term> {
        self.implicit.iter().map(|&text| Term::Literal(text.to_owned())).chain(self.terms.values().cloned())
    }
}
