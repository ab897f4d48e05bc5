//! Finds a bar before the first alternative, as in `A -> | x | y`, which adds ε to the rule.

use super::doubt;
use crate::grammar::Symbol;
use crate::lint::context::{LintContext, LocatedNote};
use crate::lint::vocabulary::words;
use crate::parse::{NoteKind, TokenKind};
use crate::problem::Problem;
use crate::text::Edit;

/// yacc users mean that ε. Others only want the alternatives to line up.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let choices = |noted: &LocatedNote| noted.placed.rule().map_or(0, |rule| rule.alternatives.len() - 1);
    let mut leading: Vec<LocatedNote> = context
        .noted(NoteKind::LeadingBar)
        .filter(|noted| !needs_epsilon(context, noted) && !repeats_epsilon(context, noted))
        .collect();
    if leading.is_empty() {
        return None;
    }
    let rules = || context.written_rules().map(|(_, rule)| rule);
    let spells_epsilon = context.all_tokens().any(|token| token.kind == TokenKind::Epsilon);
    let with_bars = rules().filter(|rule| rule.alternatives.len() > 1).count();
    let is_habit = leading.len() > 1
        && 2 * leading.len() > with_bars
        && (leading.len() == rules().count() || leading.iter().any(|noted| choices(noted) > 1));
    if !is_habit && !spells_epsilon && !context.grammar.tree().notation().ebnf {
        let starts_line = |noted: &LocatedNote| context.tokens(noted.span).any(|bar| bar.starts_line);
        leading.retain(|noted| choices(noted) > 2 && starts_line(noted));
    }
    let message = "a bar before the first alternative is read as an empty one, so this rule derives ε";
    let arrows = leading.iter().filter_map(|noted| Some(noted.placed.locate(noted.placed.rule()?.arrow())));
    Some(
        doubt(leading.first()?.span, message)
            .with_likeliest("Remove the leading bars", leading.iter().map(|noted| Edit::replace(noted.span, " ")))
            .with_fix("Write ε before them", arrows.map(|arrow| Edit::insert(arrow.end(), " ε"))),
    )
}

/// Its name says that it is optional, or every other alternative mentions the rule itself.
fn needs_epsilon(context: &LintContext, noted: &LocatedNote) -> bool {
    let (Some(rule), cfg) = (context.rule_of(noted.placed), context.grammar.cfg()) else { return false };
    let is_optional = |word: &String| word.starts_with("opt") && !word.starts_with("options") || word == "maybe";
    let mut bodies = cfg.alternatives(rule).map(|production| cfg.body(production));
    bodies.all(|body| body.is_empty() || body.contains(&Symbol::Rule(rule)))
        || words(&context.grammar.rule_name(rule)).iter().any(is_optional)
}

pub(super) fn repeats_epsilon(context: &LintContext, noted: &LocatedNote) -> bool {
    /// A rule that goes on with an operator has few alternatives, and each leading bar costs a look at them.
    const MOST_ALTERNATIVES: usize = 64;
    let (Some(rule), cfg) = (context.rule_of(noted.placed), context.grammar.cfg()) else { return false };
    let empty = cfg.alternatives(rule).take(MOST_ALTERNATIVES).filter(|&production| cfg.body(production).is_empty());
    noted.placed.rule().is_some_and(|written| written.alternatives.len() == 2) && empty.count() > 1
}
