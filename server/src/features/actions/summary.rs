//! What a rewrite has done, in a line for each order of precedence and for each kind of change.

use indexmap::{IndexMap, IndexSet};
use ll1_syntax::grammar::{Grammar, RuleId};
use ll1_syntax::rewrite::{Rewrite, Step};
use ll1_syntax::text::code;

use super::wording::levels;

/// The rules that one line names.
const RULES_NAMED: usize = 4;

const INLINED: &str = "Inlined and removed";
const UNUSED: &str = "Removed the inlined or unused";
const USELESS: &str = "Removed the useless";
const PREFERRED: &str = "Added `%prefer`, proved to lose no sentence, to";

/// It gathers the rounds of a fix.
#[derive(Default)]
pub struct Summary {
    orders: Vec<String>,
    rules_by_change: IndexMap<&'static str, IndexSet<String>>,
    lookahead: Option<usize>,
}

impl Summary {
    /// `grammar` is the one that was rewritten.
    pub fn add(&mut self, grammar: &Grammar, rewrite: &Rewrite) {
        let name = |rule: RuleId| grammar.rule_name(rule).into_owned();
        for order in rewrite.orders() {
            let verb = if order.list.is_some() { "Rewrote" } else { "Ordered" };
            self.orders.push(format!("{verb} {} {}", code(&name(order.rule)), levels(order, usize::MAX)));
        }
        let mut removal = INLINED;
        for &step in &rewrite.steps {
            let (change, rule) = match step {
                Step::RemoveLeftRecursion(rule) => ("Removed left recursion from", rule),
                Step::RemoveCycle(rule) => ("Removed a cycle or hidden left recursion from", rule),
                Step::LeftFactor(rule) | Step::FactorThrough(rule) => ("Left-factored", rule),
                Step::Absorb(rule) => ("Absorbed what follows", rule),
                Step::RemoveRepeated(rule) | Step::RemoveContained(rule) => {
                    ("Removed redundant alternatives from", rule)
                }
                Step::SimplifyRepetition(rule) => ("Removed a needless repetition from", rule),
                Step::RemoveUseless(rule) => (USELESS, rule),
                Step::LookAhead(tokens) => {
                    self.lookahead = Some(tokens);
                    continue;
                }
                _ => continue,
            };
            if matches!(step, Step::RemoveContained(_) | Step::SimplifyRepetition(_) | Step::RemoveUseless(_)) {
                removal = UNUSED;
            }
            self.note(change, name(rule));
        }
        for &rule in rewrite.removed.iter().filter(|&&rule| !rewrite.steps.contains(&Step::RemoveUseless(rule))) {
            self.note(removal, name(rule));
        }
        for &rule in rewrite.unpreferred() {
            self.note("Removed `%prefer`, which might now lose sentences, from", name(rule));
        }
        for rule in rewrite.preferred(grammar) {
            self.note(PREFERRED, rule);
        }
    }

    fn note(&mut self, change: &'static str, rule: String) {
        self.rules_by_change.entry(change).or_default().insert(rule);
    }

    /// It names no rule that one round added and a later one removed.
    pub fn lines(self, before: &Grammar, after: &Grammar) -> Vec<String> {
        let mut lines = self.orders;
        for (change, mut rules) in self.rules_by_change {
            rules.retain(|rule| {
                let (was_there, is_there) = (before.find_rule(rule).is_some(), after.find_rule(rule).is_some());
                match change {
                    INLINED | UNUSED => was_there && !is_there,
                    PREFERRED => is_there,
                    _ => was_there || is_there,
                }
            });
            let names: Vec<String> = rules.iter().take(RULES_NAMED).map(|rule| code(rule)).collect();
            match rules.len() - names.len() {
                _ if names.is_empty() => {}
                0 => lines.push(format!("{change} {}", names.join(", "))),
                more => lines.push(format!("{change} {} and {more} more", names.join(", "))),
            }
        }
        if let Some(tokens) = self.lookahead {
            lines.push(format!("Added `%lookahead {tokens}`"));
        }
        lines
    }
}
