//! Finds EBNF operators in a file that is read as BNF because it quotes no terminals, as in `args -> e { , e }`.

mod brackets;

use self::brackets::{Body, Conventions, Style};
use super::{doubt, excerpt, pin_notation};
use crate::lint::context::LintContext;
use crate::lint::fixes::quote_all;
use crate::parse::is_word_char;
use crate::problem::Problem;
use crate::text::{Edit, Span, is_line_end};

/// A larger grammar was written for a tool and follows its notation, so it is not examined.
const MOST_RULES: usize = 1_000;

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let grammar = context.grammar;
    if grammar.tree().reading.pins.ebnf.is_some() || grammar.tree().notation().ebnf {
        return None;
    }
    let is_operator = |text: &str| text.starts_with(['(', '[', '{', '?', '*', '+']);
    if grammar.named_rules().len() > MOST_RULES || !context.terminals().any(|(_, terminal)| is_operator(&terminal.text))
    {
        return None;
    }
    let bodies = || grammar.tree().items().filter_map(|placed| Body::new(context, placed));
    let conventions = Conventions::of(context);
    let signs: Vec<Span> = bodies().flat_map(|body| body.signs(&conventions)).collect();
    let first = *signs.first()?;
    // In a file that mostly has `{x}*`, braces only group, so those with no operator after them are terminals.
    let is_operator_alone = |opener: char, closer: char| {
        let pairs = signs.iter().filter(|sign| sign.of(context.text).starts_with(opener));
        let (alone, grouping): (Vec<Span>, Vec<Span>) = pairs.partition(|sign| sign.of(context.text).ends_with(closer));
        let alone = alone.iter().filter(|pair| !context.text[pair.end()..].starts_with(['?', '*', '+'])).count();
        alone >= grouping.len().max(1)
    };
    let style = Style { has_options: is_operator_alone('[', ']'), has_repetitions: is_operator_alone('{', '}') };
    let mut terminals: Vec<Span> = bodies().flat_map(|body| body.terminals(style)).collect();
    // Where all other terminals have names, the star of `item *` is an operator too.
    if terminals.iter().all(|&mark| ends_operand(context.text, mark)) {
        terminals.clear();
    }
    let terminals = quote_all(grammar, terminals);
    let shown = excerpt(context, first);
    let message =
        format!("read as BNF: bare brackets and `? * +`, as in {shown}, are terminals and not EBNF operators");
    let as_ebnf: Vec<Edit> = pin_notation(context, "ebnf").into_iter().chain(terminals).collect();
    Some(
        doubt(first, message)
            .with_likeliest("Read as EBNF, and quote the punctuation that is left", as_ebnf)
            .with_fix("Read as BNF: they are terminals", pin_notation(context, "bnf")),
    )
}

/// It is a postfix mark that comes after an operand, and last in its alternative.
fn ends_operand(text: &str, mark: Span) -> bool {
    let after = text[mark.end()..].trim_start_matches([' ', '\t']);
    matches!(mark.of(text), "?" | "*" | "+")
        && text[..mark.start()].trim_end().ends_with(|c| is_word_char(c) || c == ')')
        && after.chars().next().is_none_or(|c| is_line_end(c) || c == '|' || c == ')')
}
