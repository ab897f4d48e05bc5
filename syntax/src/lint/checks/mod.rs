//! One file for each lint, and the order in which they run.
//!
//! Lints run on every keystroke. So each starts from the parser's notes or from the table of terminals, and walks the
//! productions only when those show something.

mod arrow_as_bar;
mod attribute_equation;
mod bar_as_terminal;
mod bare_ebnf;
mod bare_parentheses;
mod character_range;
mod claim_in_rule;
mod class_in_rule;
mod comment_as_body;
mod comment_in_body;
mod common_ending;
mod comparison_as_epsilon;
mod detected_notation;
mod double_terminator;
mod doubled_bar;
mod ellipsis_repetition;
mod emphasised_word;
mod empty_token;
mod epsilon_as_terminal;
mod epsilon_in_words;
mod exception;
mod full_width_brackets;
mod glued_comment;
mod glued_symbols;
mod ignored_yacc;
mod iso_comment;
mod label;
mod leading_arrow;
mod leading_bar;
mod maybe_epsilon;
mod missing_bars;
mod missing_comma;
mod missing_rule;
mod missing_terminator;
mod misspelt_name;
mod padded_name;
mod padded_quote;
mod prefixed_word;
mod prose;
mod qualified_name;
mod regex_as_rule;
mod regex_dialect;
mod repeated_arrow;
mod repeated_brackets;
mod repeated_grammar;
mod rules_on_one_line;
mod semantic_action;
mod separating_commas;
mod slash_as_bar;
mod split_arrow;
mod start_symbol;
mod stray_line;
mod symbol_list;
mod syntax_error;
mod title;
mod token_declaration;
mod trailing_number;
mod undeclared_token;
mod unused_precedence;

use super::context::LintContext;
use crate::grammar::insert_directive;
use crate::parse::spelling::is_single_capital;
use crate::problem::{Code, Problem};
use crate::text::{Edit, Span, code};

/// How much of the text a message quotes.
const EXCERPT_BYTES: usize = 40;

pub(super) struct Findings {
    /// Causes come before their effects, which is the order in which to fix them.
    pub found: Vec<Problem>,
    pub start_is_in_doubt: bool,
}

/// `of_lowering` are the problems that are known already.
pub(super) fn run(context: &LintContext, of_lowering: Vec<Problem>) -> Findings {
    let mut found = Vec::new();

    // Which text belongs to which rule, and what its punctuation means.
    found.extend(glued_comment::check(context));
    found.extend(comment_in_body::check(context));
    found.extend(iso_comment::check(context));
    found.extend(split_arrow::check(context));
    found.extend(rules_on_one_line::check(context));
    found.extend(padded_quote::check(context));
    found.extend(trailing_number::check(context));
    found.extend(attribute_equation::check(context));
    found.extend(claim_in_rule::check(context));
    found.extend(stray_line::check(context));
    found.extend(symbol_list::check(context));
    found.extend(repeated_grammar::check(context));
    found.extend(semantic_action::check(context));
    found.extend(qualified_name::check(context));
    found.extend(emphasised_word::check(context));
    found.extend(padded_name::check(context));
    found.extend(missing_bars::check(context));
    found.extend(leading_arrow::check(context));
    found.extend(repeated_arrow::check(context));
    found.extend(arrow_as_bar::check(context));
    found.extend(common_ending::check(context));
    found.extend(double_terminator::check(context));
    found.extend(separating_commas::check(context));
    found.extend(regex_as_rule::check(context));
    found.extend(comment_as_body::check(context));
    found.extend(class_in_rule::check(context));
    found.extend(empty_token::check(context));
    found.extend(prose::check(context, &found));
    found.extend(character_range::check(context));
    found.extend(ellipsis_repetition::check(context, &found));
    found.extend(exception::check(context));
    found.extend(label::check(context));
    found.extend(leading_bar::check(context));
    found.extend(doubled_bar::check(context));
    found.extend(slash_as_bar::check(context));
    found.extend(bar_as_terminal::check(context));
    found.extend(full_width_brackets::check(context));
    found.extend(prefixed_word::check(context, &found));

    found.extend(token_declaration::check(context));
    found.extend(regex_dialect::check(context));
    found.extend(ignored_yacc::check(context));
    found.extend(syntax_error::check(context, &found));
    found.extend(of_lowering);
    found.extend(missing_comma::check(context, &found));

    // Where symbols end, and which of them are operators or ε.
    let glued = glued_symbols::check(context);
    found.extend(detected_notation::check(context, glued.is_some()));
    found.extend(missing_terminator::check(context));
    found.extend(bare_parentheses::check(context));
    found.extend(bare_ebnf::check(context));
    found.extend(repeated_brackets::check(context));
    found.extend(glued);
    found.extend(maybe_epsilon::check(context));
    found.extend(epsilon_in_words::check(context));
    found.extend(comparison_as_epsilon::check(context));
    found.extend(epsilon_as_terminal::check(context));

    // Which names are rules. A dropped or broken rule may be the very one that seems to be missing.
    found.extend(misspelt_name::check(context));
    found.extend(undeclared_token::check(context, &found));
    let loses_text =
        |problem: &Problem| problem.code == Code::Syntax || (problem.ignored && problem.code == Code::Doubtful);
    if !found.iter().any(loses_text) {
        found.extend(missing_rule::check(context, &found));
        found.extend(unused_precedence::check(context));
    }
    let start = start_symbol::check(context);
    // In a classroom exercise, the unreachable rules may be the very point, so they keep their own warnings.
    let start_is_in_doubt = start.as_ref().is_some_and(|doubt| !is_single_capital(doubt.span.of(context.text)));
    found.extend(start);
    found.extend(title::check(context, &found));
    Findings { found, start_is_in_doubt }
}

/// A warning that the text may not be read as it was meant.
fn doubt(span: Span, message: impl Into<String>) -> Problem {
    Problem::new(Code::Doubtful, span, message)
}

/// Whether an earlier lint has reported this text.
fn is_reported(reported: &[Problem], span: Span) -> bool {
    reported.iter().any(|problem| problem.span.meets(span))
}

/// The edit that adds a `%notation` line with these words.
fn pin_notation(context: &LintContext, words: &str) -> [Edit; 1] {
    [insert_directive(context.grammar, &format!("%notation {words}"))]
}

/// The text of `span`, quoted for a message.
fn excerpt(context: &LintContext, span: Span) -> String {
    code(&context.grammar.tree().excerpt(span, EXCERPT_BYTES))
}
