//! Finds terminals that were probably meant as rules: `<names>` with no rule, and misspellings of a rule's name.

use crate::grammar::{RuleId, Symbol, Terminal, TokenId};
use crate::lint::context::{LintContext, TerminalUse};
use crate::lint::fixes::{create_rule, declare};
use crate::lint::vocabulary::{is_keyword, may_mean_empty, means_empty, names_token, words};
use crate::parse::is_word_char;
use crate::problem::{Code, Problem};
use crate::text::{Edit, code};
use std::borrow::Cow;

/// Names shorter than this are all within one edit of each other, so they are not compared.
const SHORTEST: usize = 4;

/// In bytes. Comparing two names takes time in the square of their length.
const LONGEST: usize = 100;

/// In bytes: one character of any script, or a pair of brackets and a few underscores.
const WIDEST_DIFFERENCE: usize = 4;

/// Each suspect is compared with every rule on every keystroke, so only the first so many pairs are.
const COMPARISONS: usize = 2_000_000;

pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    let grammar = context.grammar;
    let is_suspect = |(_, terminal): &(TokenId, &Terminal)| {
        let is_long_word = terminal.text.starts_with(is_word_char) && terminal.text.len() >= SHORTEST - 1;
        is_angled(&terminal.text) || (terminal.uses == 1 && is_long_word)
    };
    let suspects: Vec<(TokenId, &Terminal)> = context.bare_terminals().filter(is_suspect).collect();
    if suspects.is_empty() {
        return Vec::new();
    }
    let rules: Vec<Name> = grammar.named_rules().map(|rule| Name::new(grammar.rule_name(rule))).collect();
    let problem = |(index, &(token, terminal)): (usize, &(TokenId, &Terminal))| {
        let name = Name::new(Cow::Borrowed(&terminal.text));
        let rules = if index * rules.len() < COMPARISONS { &rules[..] } else { &[] };
        let is_meant =
            |(rule, other): &(usize, &Name)| name.is_near(other) && is_meant(context, token, RuleId::new(*rule));
        let meant = rules.iter().enumerate().find(is_meant).map(|(_, rule)| &*rule.text);
        match is_angled(&terminal.text) {
            true => Some(undefined(context, token, meant)),
            false => meant.map(|meant| misspelt(context, token, meant)),
        }
    };
    suspects.iter().enumerate().filter_map(problem).collect()
}

fn is_angled(text: &str) -> bool {
    text.strip_prefix(['<', '⟨', '〈']).is_some_and(|rest| rest.starts_with(is_word_char))
}

struct Name<'a> {
    text: Cow<'a, str>,
    /// The set of its letters as bits, ignoring case. One typo changes at most two bits.
    letters: u32,
    /// A hash of its letters and digits, whatever their case and order.
    anagram: u32,
}

impl<'a> Name<'a> {
    fn new(text: Cow<'a, str>) -> Name<'a> {
        let letters = text.bytes().filter(u8::is_ascii_alphabetic).fold(0, |bits, byte| bits | 1 << (byte & 31));
        let plain = text.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| u32::from(byte.to_ascii_lowercase()));
        let anagram = plain.fold(0, |sum: u32, byte| sum.wrapping_add(byte.pow(4)));
        Name { text, letters, anagram }
    }

    /// The quick test, which allocates nothing and which nearly every pair fails.
    fn is_near(&self, rule: &Name) -> bool {
        (self.letters ^ rule.letters).count_ones() <= 2
            && self.text.len().abs_diff(rule.text.len()) <= WIDEST_DIFFERENCE
            && self.text.len() < LONGEST
            && (self.anagram == rule.anagram
                || (rule.text.len() >= SHORTEST && differ_in_one_place(&self.text, &rule.text)))
    }
}

/// They are the same but for two neighbouring characters at most.
fn differ_in_one_place(one: &str, other: &str) -> bool {
    let before = one.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
    let after = one.chars().rev().zip(other.chars().rev()).take_while(|(a, b)| a == b).count();
    one.chars().count().max(other.chars().count()) <= before + after + 2
}

fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// `ListNotEmpty` and `NotEmptyList`. Two words in another order are often another thing.
fn has_same_words(word: &str, name: &str) -> bool {
    let [mut own, mut other] = [word, name].map(words);
    own.sort_unstable();
    other.sort_unstable();
    own.len() > 2 && own == other && !word.contains(char::is_numeric)
}

/// Whether a terminal is a typo for a rule. Deliberate differences do not count: `if` beside `<if>`, `STRING` or
/// `string` beside `String`, `arg1` beside `arg2`, and a keyword `typ` beside `type`.
fn is_meant(context: &LintContext, token: TokenId, rule: RuleId) -> bool {
    let (word, name) = (&*context.grammar.terminal(token).text, &*context.grammar.rule_name(rule));
    let is_same = letters(word) == letters(name) || has_same_words(word, name);
    let is_slip = letters(name).chars().count() >= SHORTEST && strsim::osa_distance(word, name) == 1;
    if !is_same && !is_slip {
        return false;
    }
    let (cfg, TerminalUse { production, position }) = (context.grammar.cfg(), context.places(token)[0]);
    let (body, is_own) = (cfg.body(production), context.grammar.owner(cfg.head(production)) == rule);
    if is_angled(word) {
        // `Identifier ::= <IDENTIFIER>` wraps a token.
        return !(is_own && body.len() == 1);
    }
    let starts_phrase = position == 0 && body.len() > 1;
    let is_capitals = |name: &str| !name.contains(char::is_lowercase);
    let starts_capital = |name: &str| name.starts_with(char::is_uppercase);
    if is_angled(name) || is_capitals(word) != is_capitals(name) || starts_capital(word) != starts_capital(name) {
        let is_amid = position > 0 && is_capitals(word) == is_capitals(name) && !is_keyword(word) && !names_token(word);
        return is_same && !is_own && (is_amid || (!context.is_used(rule) && !is_keyword(word)));
    }
    let without_digits = |name: &'_ str| name.replace(|c: char| c.is_ascii_digit(), "");
    // `ids -> id , ids`: a list is named after its token.
    let is_plural = name.strip_suffix(['s', 'S']) == Some(word);
    let is_before_word =
        || matches!(body[1], Symbol::Token(next) if context.grammar.terminal(next).text.starts_with(is_word_char));
    let is_keyword =
        starts_phrase && (is_own || (context.is_used(rule) && (word.len() < SHORTEST || is_before_word())));
    !is_plural && !is_keyword && name.chars().count() >= SHORTEST && without_digits(word) != without_digits(name)
}

fn change_to(context: &LintContext, token: TokenId, meant: &str, problem: Problem) -> Problem {
    let edits = context.uses(token).into_iter().map(|span| Edit::replace(span, meant));
    problem.with_fix(format!("Change to {}", code(meant)), edits)
}

fn misspelt(context: &LintContext, token: TokenId, meant: &str) -> Problem {
    let span = context.grammar.terminal(token).span;
    let name = code(span.of(context.text));
    let message = format!("{name} has no rule, so it is a terminal; did you mean {}?", code(meant));
    change_to(context, token, meant, Problem::new(Code::Misspelt, span, message))
        .with_fix("Keep it as a terminal", [declare(context.grammar, "%token", span)])
}

fn undefined(context: &LintContext, token: TokenId, meant: Option<&str>) -> Problem {
    let (grammar, span) = (context.grammar, context.grammar.terminal(token).span);
    let name = span.of(context.text);
    let mut problem = Problem::new(Code::Undefined, span, format!("{} has no rule", code(name)));
    let as_token = [declare(grammar, "%token", span)];
    if let Some(meant) = meant {
        problem.message += &format!("; did you mean {}?", code(meant));
        problem.can_be_assumed = letters(name) == letters(meant);
        problem = change_to(context, token, meant, problem);
    } else if means_empty(name) || may_mean_empty(name) || matches!(&*letters(name), "ε" | "λ") {
        problem = problem.with_likeliest("Read it as ε", [declare(grammar, "%epsilon", span)]);
    } else if names_token(name) || is_keyword(&letters(name)) || (name.is_ascii() && !name.contains(char::is_lowercase))
    {
        return (problem.with_likeliest("Declare it as a token", as_token))
            .with_fix(format!("Create rule {}", code(name)), create_rule(grammar, span, "ε"));
    }
    problem
        .with_fix(format!("Create rule {}", code(name)), create_rule(grammar, span, "ε"))
        .with_fix("Declare it as a token", as_token)
}
