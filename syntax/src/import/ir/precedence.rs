//! The precedence that ANTLR and lelwel take from the order of a left-recursive rule's alternatives, tightest first.
//!
//! ```text
//! e : '-' e | e '*' e | e ('+' | '-') e | ID ;        %left '+' '-'
//!                                                     %left '*'
//!                                                     %right '-'
//! ```
//!
//! A terminal on two lines is an infix or postfix operator on the first, and a prefix operator on the second.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::analysis::RuleAnalysis;
use super::model::{Comment, Item, Level, Model, Rule, Term};
use super::print::term_text;
use crate::import::Remark;
use crate::parse::Associativity;
use crate::text::code;

/// What can start with more terminals than this is an operand, such as a name in `e name`, and not an operator.
const OPERATOR_SPELLINGS: usize = 24;

/// An alternative of an operator rule.
pub struct Operator<'a> {
    pub rule: &'a str,
    /// Its index in the rule.
    pub alternative: usize,
    pub terminals: IndexSet<&'a Term>,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Infix,
    Postfix,
    Prefix,
}

/// Puts the levels of each operator rule above it.
pub fn declare_precedence(model: &mut Model, is_right_associative: impl Fn(&Operator) -> bool) {
    let analysis = RuleAnalysis::new(model.rules());
    let mut rules: Vec<Vec<Operator>> = model.rules().map(|rule| operators_of(rule, &analysis)).collect();
    rules.retain(|operators| needs_precedence(operators));
    // Precedence belongs to a terminal, so where two rules share one, the larger rule decides.
    rules.sort_by_key(|operators| std::cmp::Reverse(operators.len()));
    let mut ranking = Ranking::default();
    let mut declarations: FxHashMap<String, Vec<Item>> = FxHashMap::default();
    for operators in &rules {
        declarations.insert(operators[0].rule.to_owned(), ranking.declare(operators, &is_right_associative));
    }
    for item in std::mem::take(&mut model.items) {
        if let Item::Rule(rule) = &item
            && let Some(levels) = declarations.remove(&rule.name)
        {
            let comments = model.items.iter().rev().take_while(|item| matches!(item, Item::Comment(_))).count();
            let at = model.items.len() - comments;
            model.items.splice(at..at, [Item::Gap].into_iter().chain(levels).chain([Item::Gap]));
        }
        model.items.push(item);
    }
}

fn operators_of<'a>(rule: &'a Rule, analysis: &RuleAnalysis<'a>) -> Vec<Operator<'a>> {
    let is_operand = |term: &Term| term.name() == Some(&rule.name);
    if !rule.alternatives.iter().any(|alternative| alternative.terms.first().is_some_and(is_operand)) {
        return Vec::new();
    }
    let mut operators = Vec::new();
    for (index, alternative) in rule.alternatives.iter().enumerate() {
        let (kind, middle) = match &alternative.terms[..] {
            [first, middle @ .., last] if is_operand(first) && is_operand(last) => (Kind::Infix, middle),
            [first, rest @ ..] if is_operand(first) => (Kind::Postfix, rest),
            [rest @ .., last] if is_operand(last) => (Kind::Prefix, rest),
            _ => continue,
        };
        let mut terminals = analysis.first(middle);
        if terminals.len() > OPERATOR_SPELLINGS {
            terminals.clear();
        }
        operators.push(Operator { rule: &rule.name, alternative: index, terminals, kind });
    }
    operators
}

/// A rule such as `list : list ',' item | item` has only one reading anyway.
fn needs_precedence(operators: &[Operator]) -> bool {
    let has = |kind: Kind| operators.iter().any(|operator| operator.kind == kind);
    has(Kind::Infix) || (has(Kind::Prefix) && has(Kind::Postfix))
}

/// The operators that have a level so far.
#[derive(Default)]
struct Ranking<'a> {
    owners: FxHashMap<&'a Term, Owner<'a>>,
}

struct Owner<'a> {
    rule: &'a str,
    alternative: usize,
    has_prefix_level: bool,
}

impl<'a> Ranking<'a> {
    fn declare(&mut self, operators: &[Operator<'a>], is_right: &impl Fn(&Operator) -> bool) -> Vec<Item> {
        let mut levels: Vec<Vec<Term>> = vec![Vec::new(); operators.len()];
        let mut unranked = IndexSet::new();
        for kind in [Kind::Infix, Kind::Postfix, Kind::Prefix] {
            // Looser ones first, so that `<` goes to comparison and not to a shift that is written `'<' '<'`.
            for (operator, level) in operators.iter().zip(&mut levels).rev().filter(|(each, _)| each.kind == kind) {
                for &terminal in &operator.terminals {
                    if self.claim(terminal, operator) {
                        level.push(terminal.clone());
                    } else {
                        unranked.insert(code(&term_text(terminal)));
                    }
                }
            }
        }
        let mut items = Vec::new();
        if !unranked.is_empty() {
            let (rule, terminals) = (code(operators[0].rule), Vec::from_iter(unranked).join(", "));
            let message =
                format!("a terminal has one level of precedence, so {rule} loses a further one for {terminals}");
            items.push(Item::Comment(Comment::Remark(Remark::general(message))));
        }
        for (operator, terminals) in operators.iter().zip(levels).rev().filter(|(_, terminals)| !terminals.is_empty()) {
            let is_right = operator.kind == Kind::Prefix || is_right(operator);
            let associativity = if is_right { Associativity::Right } else { Associativity::Left };
            let beside = (operator.kind == Kind::Prefix).then(|| "prefix".to_owned());
            items.push(Item::Precedence(Level { associativity, terminals, beside }));
        }
        items
    }

    /// Whether `terminal` can be given the level of `operator`.
    fn claim(&mut self, terminal: &'a Term, operator: &Operator<'a>) -> bool {
        let has_prefix_level = operator.kind == Kind::Prefix;
        let is_free = self.owners.get(terminal).is_none_or(|owner| {
            let is_tighter = owner.rule == operator.rule && operator.alternative < owner.alternative;
            has_prefix_level && !owner.has_prefix_level && is_tighter
        });
        if is_free {
            let owner = Owner { rule: operator.rule, alternative: operator.alternative, has_prefix_level };
            self.owners.insert(terminal, owner);
        }
        is_free
    }
}
