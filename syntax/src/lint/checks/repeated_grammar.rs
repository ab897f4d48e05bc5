//! Finds two versions of a grammar in one file, such as before and after a rewrite. They are read as one.

use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::{comment_out_item, declare};
use crate::parse::{Placed, Rule};
use crate::problem::Problem;
use crate::text::code;
use rustc_hash::FxHashSet;

/// The check takes a pass over the text, so it is limited to grammars the size of an exercise.
const MOST_RULES: usize = 1_000;

type Written<'a> = (Placed<'a>, &'a Rule);

/// The first head comes back after other rules, and from there on some alternative is said a second time.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (grammar, text) = (context.grammar, context.text);
    if grammar.definition_count() > MOST_RULES {
        return None;
    }
    let items = grammar.definition_indexes(grammar.named_rules().next()?);
    let again = grammar.tree().item(items.windows(2).find(|pair| pair[1] > pair[0] + 1)?[1] as usize);
    let (earlier, later): (Vec<Written>, Vec<Written>) =
        context.written_rules().partition(|(placed, _)| placed.span < again.span);

    let heads = |rules: &[Written]| -> FxHashSet<_> {
        rules.iter().filter_map(|(placed, _)| context.rule_of(*placed)).collect()
    };
    let (earlier_heads, later_heads) = (heads(&earlier), heads(&later));
    let shared = earlier_heads.intersection(&later_heads).count();
    if shared < 2
        || 2 * shared <= earlier_heads.len()
        || alternatives(text, &earlier).is_disjoint(&alternatives(text, &later))
    {
        return None;
    }
    let comment = |(placed, _): &Written| comment_out_item(grammar.tree(), placed.span);
    let is_replaced = |(placed, _): &&Written| context.rule_of(*placed).is_some_and(|rule| later_heads.contains(&rule));
    // A rule that the later version does not repeat stays, and would then come first.
    let start =
        (shared < earlier_heads.len()).then(|| declare(grammar, "%start", grammar.rule_span(grammar.cfg().start())));
    let keep_later = start.into_iter().chain(earlier.iter().filter(is_replaced).flat_map(comment));
    let head = again.locate(again.rule()?.head);
    let message =
        format!("the grammar seems to start again at {}, but both versions are read as one", code(head.of(text)));
    Some(
        doubt(head, message)
            .with_likeliest("Keep the later version", keep_later)
            .with_fix("Keep the earlier version", later.iter().flat_map(comment)),
    )
}

/// Each with its head, and without its white space.
fn alternatives<'a>(text: &'a str, rules: &[Written]) -> FxHashSet<(&'a str, String)> {
    let mut all = FxHashSet::default();
    for (placed, rule) in rules {
        let bodies = rule.alternatives.iter().map(|it| placed.locate(it.span).of(text).split_whitespace().collect());
        all.extend(bodies.map(|body| (placed.locate(rule.head).of(text), body)));
    }
    all
}
