//! Finds lists of the grammar's symbols that are written with its arrow, and so are read as rules.
//!
//! ```text
//! Nonterminals : S A
//! Terminals    : a b
//! S : a A
//! ```

use super::doubt;
use crate::grammar::{RuleId, Symbol};
use crate::lint::context::LintContext;
use crate::lint::fixes::{comment_out_item, declare};
use crate::lint::vocabulary::{names_alphabet, names_terminals};
use crate::parse::Placed;
use crate::problem::Problem;
use crate::text::code;

/// How many rules at the top of the file are examined.
const LEADING_RULES: usize = 5;

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (grammar, cfg) = (context.grammar, context.grammar.cfg());
    let is_list = |&(_, rule): &(Placed, RuleId)| {
        let name = grammar.rule_name(rule);
        (names_terminals(&name) || names_alphabet(&name))
            && cfg.alternatives(rule).len() == 1
            && !cfg.symbols().contains(&Symbol::Rule(rule))
            && grammar.mentions(Symbol::Rule(rule)).next().is_none()
    };
    let leading = context.written_rules().take(LEADING_RULES);
    let lists: Vec<(Placed, RuleId)> =
        leading.filter_map(|(placed, _)| Some((placed, context.rule_of(placed)?))).filter(is_list).collect();
    let &(_, rule) = lists.iter().find(|&&(_, rule)| names_terminals(&grammar.rule_name(rule)))?;
    // Where `%start` names the entry points, a list does no harm, and is marked as unreachable.
    if lists.len() == grammar.named_rules().len() || grammar.mentions(Symbol::Rule(cfg.start())).next().is_some() {
        return None;
    }
    let entries =
        if rule == cfg.start() { "%start".to_owned() } else { format!("%start {}", grammar.rule_name(cfg.start())) };
    let (head, name) = (grammar.rule_span(rule), code(&grammar.rule_name(rule)));
    let comments = lists.iter().flat_map(|(placed, _)| comment_out_item(grammar.tree(), placed.span));
    Some(
        doubt(head, format!("{name} looks like a list of the grammar's symbols, but is read as a rule"))
            .with_likeliest("Make such lists comments", comments)
            .with_fix(format!("Keep {name} as a rule, and an entry point"), [declare(grammar, &entries, head)]),
    )
}
