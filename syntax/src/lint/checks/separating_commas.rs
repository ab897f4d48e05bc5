//! Finds commas that only separate the symbols of BNF rules, but are read as terminals.

use super::doubt;
use crate::grammar::Symbol;
use crate::lint::context::LintContext;
use crate::lint::fixes::declare;
use crate::problem::Problem;
use crate::text::Edit;

/// With fewer alternatives than this, the commas may all be real, as in `L -> x , L`.
const FEWEST_SEPARATED: usize = 3;

/// `S -> A,b,C`: commas stand between all the symbols of all the alternatives, and nowhere else.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (grammar, comma) = (context.grammar, context.token(",")?);
    let is_separated = |body: &[Symbol]| {
        let is_comma = |at: usize| body[at] == Symbol::Token(comma);
        body.is_empty() || (body.len() % 2 == 1 && (0..body.len()).all(|at| is_comma(at) == (at % 2 == 1)))
    };
    // An unfinished ISO grammar also has `;` after some alternatives.
    let semicolon = context.token(";").filter(|&token| context.arrow() == "=" && !grammar.terminal(token).certain);
    let ending = semicolon.map(Symbol::Token);
    let bodies = || grammar.cfg().bodies().map(|(_, body)| body.strip_suffix(ending.as_slice()).unwrap_or(body));
    let fewest = if semicolon.is_some() { FEWEST_SEPARATED - 1 } else { FEWEST_SEPARATED };
    if grammar.terminal(comma).certain
        || !bodies().all(is_separated)
        || bodies().filter(|body| body.len() > 1).count() < fewest
    {
        return None;
    }
    let commas = context.uses(comma);
    let semicolons = semicolon.map_or(Vec::new(), |token| context.uses(token));
    Some(
        doubt(commas[0], "`,` stands between all the symbols, but is read as a terminal")
            .with_likeliest(
                "Write blanks for the commas",
                commas.iter().chain(&semicolons).map(|&span| Edit::replace(span, " ")),
            )
            .with_fix("Keep it as a terminal", [declare(grammar, "%token", commas[0])]),
    )
}
