//! Finds `%left`, `%right`, `%nonassoc` and `%prec` declarations that have no effect.
//!
//! Precedence only chooses between the trees of an ambiguous rule such as `e -> e + e`. So it does nothing for a name
//! that no rule uses, and it cannot overrule a layered rule such as `sum -> sum + term`.

use rustc_hash::FxHashSet;

use crate::grammar::{ProductionId, RuleId, Symbol, TokenId, spelled_name};
use crate::lint::context::{LintContext, MAX_PER_LINT, TerminalUse};
use crate::lint::fixes::remove;
use crate::parse::{Associativity, NoteKind, Repeat, TokenKind};
use crate::problem::{Code, Problem};
use crate::text::{Span, code};

pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    let mut found = unused_marks(context);
    let operands = context.noted(NoteKind::Prec).flat_map(|noted| context.tokens(noted.span).skip(1));
    let marked: FxHashSet<_> = operands.map(|token| spelled_name(token.span.of(context.text))).collect();
    for (index, level) in context.grammar.precedence().iter().enumerate() {
        for &span in &level.names {
            let name = span.of(context.text);
            if found.len() >= MAX_PER_LINT || marked.contains(&spelled_name(name)) || matches!(name, "," | ";") {
                continue;
            }
            let reason = match context.token(name) {
                Some(token) if context.grammar.token_level(token) == Some(index) => overruled(context, token, index),
                Some(_) => None,
                None if context.rule(name).is_some() => Some("it is a rule, so name its terminals instead".to_owned()),
                // yacc's `%left <type>`
                None if name.starts_with('<') && name.ends_with('>') && name.len() > 2 => None,
                None => Some("no rule uses it, and no `%prec` names it".to_owned()),
            };
            if let Some(reason) = reason {
                found.push(unused(span, format!("the precedence of {} has no effect: {reason}", code(name))));
            }
        }
    }
    found
}

fn unused(span: Span, message: String) -> Problem {
    Problem::new(Code::UnusedPrecedence, span, message)
}

fn unused_marks(context: &LintContext) -> Vec<Problem> {
    let (grammar, cfg) = (context.grammar, context.grammar.cfg());
    if context.noted(NoteKind::Prec).next().is_none() {
        return Vec::new();
    }
    let in_force: FxHashSet<Span> = cfg.productions().filter_map(|production| grammar.prec_name(production)).collect();
    let problem = |mark: Span| {
        let reason = match context.tokens(mark).find(|token| token.kind == TokenKind::Precedence) {
            None => "it needs the name of a level after it".to_owned(),
            Some(name) if !in_force.contains(&name.span) => {
                "only the first one of an alternative counts, and none inside a group".to_owned()
            }
            Some(name) if grammar.level_named(&spelled_name(name.span.of(context.text))).is_none() => {
                format!("no `%left`, `%right` or `%nonassoc` line has {}", code(name.span.of(context.text)))
            }
            Some(_) => return None,
        };
        Some(
            unused(mark, format!("this `%prec` has no effect: {reason}"))
                .with_fix("Remove it", [remove(context.text, mark)]),
        )
    };
    context.spans(NoteKind::Prec).into_iter().filter_map(problem).take(MAX_PER_LINT).collect()
}

/// One layer of an unambiguous expression grammar, such as `sum -> sum + term` or `sum ::= term ('+' term)*`.
struct Layer {
    rule: RuleId,
    operand: RuleId,
    grouping: Associativity,
}

/// Why the level is overruled, if the terminal has one use as a binary operator and that is in a layer that disagrees.
fn overruled(context: &LintContext, token: TokenId, level: usize) -> Option<String> {
    let grammar = context.grammar;
    let layer = only_layer(context, token)?;
    let name = code(&grammar.rule_name(layer.rule));
    if layer.grouping != grammar.precedence()[level].associativity {
        let side = if layer.grouping == Associativity::Left { "left" } else { "right" };
        return Some(format!("the rule for {name} groups it to the {side}"));
    }
    let is_tighter = |other: &TokenId| only_layer(context, *other).is_some_and(|inner| inner.rule == layer.operand);
    let tighter = grammar.precedence()[..=level].iter().flat_map(|looser| &looser.tokens).copied().find(is_tighter)?;
    Some(format!("the rule for {name} makes it bind less tightly than {}", code(&grammar.token_label(tighter))))
}

fn only_layer(context: &LintContext, token: TokenId) -> Option<Layer> {
    let &[TerminalUse { production, .. }] = context.places(token) else { return None };
    let layer = layer(context, production)?;
    // With `e -> e + t | e * e`, the rule is ambiguous after all.
    let (cfg, itself) = (context.grammar.cfg(), Symbol::Rule(layer.rule));
    let has_end = |end: fn(&[Symbol]) -> Option<&Symbol>, rule: RuleId| {
        cfg.alternatives(rule).any(|other| end(cfg.body(other)) == Some(&itself))
    };
    let is_open = |end| has_end(end, layer.rule) || has_end(end, layer.operand);
    (!(is_open(<[Symbol]>::first) && is_open(<[Symbol]>::last))).then_some(layer)
}

fn layer(context: &LintContext, production: ProductionId) -> Option<Layer> {
    let (grammar, cfg) = (context.grammar, context.grammar.cfg());
    let (head, rule) = (cfg.head(production), grammar.owner(cfg.head(production)));
    let is_loop = grammar.helper(head).is_some_and(|helper| helper.repeat == Repeat::Any);
    let (operand, grouping) = match *cfg.body(production) {
        [Symbol::Token(_), Symbol::Rule(operand), _] if is_loop => (operand, Associativity::Left),
        [Symbol::Rule(left), Symbol::Token(_), Symbol::Rule(right)] if left == head => (right, Associativity::Left),
        [Symbol::Rule(left), Symbol::Token(_), Symbol::Rule(right)] if right == head => (left, Associativity::Right),
        _ => return None,
    };
    (operand != rule).then_some(Layer { rule, operand, grouping })
}
