//! Declares the precedence that ANTLR and lelwel take from the order of a left-recursive rule's alternatives.
//!
//! ```text
//! e : '-' e                      %left '+' '-'
//!   | e '*' e                    %left '*'
//!   | e ('+' | '-') e            %right E_PREFIX
//!   | ID ;                       e ::= '-' e %prec E_PREFIX | e '*' e | e ('+' | '-') e | ID
//! ```
//!
//! Each operator alternative gets a level of its own. A token's level holds in the whole file, so a token gets one
//! only if it starts a single operator. Every other alternative names its level with `%prec`.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::RuleAnalysis;
use super::model::{Item, Level, Model, Rule, Term, fresh_name, symbols};
use crate::parse::Associativity;

/// An operator with more first tokens than this gets `%prec`, as its line would be long. It is mostly an operand, such
/// as the name in `e name`.
const MAX_LISTED_TOKENS: usize = 24;

/// An alternative that starts or ends with its own rule.
pub struct Operator<'a> {
    /// The index of the alternative in its rule.
    pub index: usize,
    pub fixity: Fixity,
    /// The alternative without its outer operands.
    pub middle: &'a [Term],
    /// The tokens that can come first after the left operand, or first of all in a prefix operator.
    pub first_tokens: IndexSet<&'a Term>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fixity {
    Infix,
    Postfix,
    Prefix,
}

/// The operators of `rule`, if it is ambiguous without precedence. A rule such as `list : list ',' item | item` is not.
pub fn operators_of<'a>(rule: &'a Rule, analysis: &RuleAnalysis<'a>) -> Vec<Operator<'a>> {
    let is_operand = |term: &Term| term.name() == Some(&rule.name);
    let mut operators = Vec::new();
    for (index, alternative) in rule.alternatives.iter().enumerate() {
        let (fixity, middle) = match &alternative.terms[..] {
            [first, middle @ .., last] if is_operand(first) && is_operand(last) => (Fixity::Infix, middle),
            [first, rest @ ..] if is_operand(first) => (Fixity::Postfix, rest),
            [rest @ .., last] if is_operand(last) => (Fixity::Prefix, rest),
            _ => continue,
        };
        operators.push(Operator { index, fixity, middle, first_tokens: IndexSet::new() });
    }
    let has = |fixity| operators.iter().any(|operator| operator.fixity == fixity);
    if !(has(Fixity::Infix) || (has(Fixity::Prefix) && has(Fixity::Postfix))) {
        return Vec::new();
    }
    for operator in &mut operators {
        let left_operands = usize::from(operator.fixity != Fixity::Prefix);
        operator.first_tokens = analysis.first(&rule.alternatives[operator.index].terms[left_operands..]);
    }
    operators
}

/// Puts the levels of each operator rule above it, and `%prec` on the alternatives that need it.
pub fn declare_precedence(model: &mut Model) {
    let rules: Vec<Rule> = model.rules().cloned().collect();
    let analysis = RuleAnalysis::new(rules.iter());
    let operators: Vec<Vec<Operator>> = rules.iter().map(|rule| operators_of(rule, &analysis)).collect();
    let mut ranker = Ranker { analysis: &analysis, uses: FxHashMap::default(), taken: model.taken_names() };
    for operator in operators.iter().flatten() {
        for &token in &operator.first_tokens {
            ranker.uses.entry(token).or_default().add(operator.fixity);
        }
    }
    let mut operators = operators.iter();
    for mut item in std::mem::take(&mut model.items) {
        if let Item::Rule(rule) = &mut item
            && let Some(operators) = operators.next().filter(|operators| !operators.is_empty())
        {
            let mut levels: Vec<Item> = operators.iter().map(|operator| ranker.level(rule, operator)).collect();
            levels.reverse();
            let comments = model.items.iter().rev().take_while(|item| matches!(item, Item::Comment(_))).count();
            let at = model.items.len() - comments;
            model.items.splice(at..at, [Item::Gap].into_iter().chain(levels).chain([Item::Gap]));
        }
        model.items.push(item);
    }
}

/// How many operators a token starts, in all rules.
#[derive(Default)]
struct Uses {
    after_operand: usize,
    as_prefix: usize,
}

impl Uses {
    fn add(&mut self, fixity: Fixity) {
        if fixity == Fixity::Prefix { self.as_prefix += 1 } else { self.after_operand += 1 }
    }

    /// Whether the token can take the level of its operator of this fixity. `-` goes to subtraction, and not to
    /// negation, because a prefix operator is never shifted by the level of its token.
    fn is_only(&self, fixity: Fixity) -> bool {
        if fixity == Fixity::Prefix { self.as_prefix == 1 && self.after_operand == 0 } else { self.after_operand == 1 }
    }
}

struct Ranker<'a> {
    analysis: &'a RuleAnalysis<'a>,
    uses: FxHashMap<&'a Term, Uses>,
    taken: FxHashSet<String>,
}

impl Ranker<'_> {
    fn level(&mut self, rule: &mut Rule, operator: &Operator) -> Item {
        let tokens = &operator.first_tokens;
        let can_list = (1..=MAX_LISTED_TOKENS).contains(&tokens.len())
            && !self.analysis.is_nullable(operator.middle)
            && tokens.iter().all(|&token| *token != Term::End && self.uses[token].is_only(operator.fixity));
        // An operator with a right operand is reduced by the level of its last token, unless it has `%prec`.
        let has_only_those = symbols(operator.middle).iter().all(|symbol| tokens.contains(symbol));
        let alternative = &mut rule.alternatives[operator.index];
        let mut terminals: Vec<Term> = tokens.iter().map(|&token| token.clone()).collect();
        if !can_list || (operator.fixity == Fixity::Prefix && !has_only_those) {
            let fixity = match operator.fixity {
                Fixity::Infix => "INFIX",
                Fixity::Postfix => "POSTFIX",
                Fixity::Prefix => "PREFIX",
            };
            let name = fresh_name(&format!("{}_{fixity}", rule.name.to_uppercase()), &mut self.taken);
            terminals = vec![Term::Name(name)];
            alternative.precedence = Some(terminals[0].clone());
        } else if operator.fixity == Fixity::Infix && !has_only_those {
            alternative.precedence = Some(terminals[0].clone());
        }
        let is_right = operator.fixity == Fixity::Prefix || alternative.is_right_associative;
        let associativity = if is_right { Associativity::Right } else { Associativity::Left };
        Item::Precedence(Level { associativity, terminals, beside: None })
    }
}
