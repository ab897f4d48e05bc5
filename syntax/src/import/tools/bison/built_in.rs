//! The tokens that a Bison file uses without declaring them: `error`, the end of the input, and `'\n'`.

use crate::import::Remark;
use crate::import::ir::analysis::RuleAnalysis;
use crate::import::ir::model::{Comment, Item, Model, Term, fresh_name};
use crate::text::code;

pub fn declare_built_in_tokens(model: &mut Model) {
    let mut declarations = Vec::new();
    let (error, line_end) = (Term::Name("error".to_owned()), Term::Literal(r"\n".to_owned()));
    let is_declared = model.tokens().any(|token| token.terminal == error) || model.rules().any(|it| it.name == "error");
    if model.uses().contains(&&error) && !is_declared {
        declarations.push(Item::token(error, None));
    }
    if model.uses().contains(&&line_end) {
        declarations.push(Item::token(line_end, Some(r"\n".to_owned())));
    }
    if !has_end_only_last(model) {
        declarations.extend(name_the_end(model));
    }
    if declarations.is_empty() {
        return;
    }
    let first_rule = model.items.iter().position(|item| matches!(item, Item::Rule(_))).unwrap_or(0);
    let before = &model.items[..first_rule];
    let last_token = before.iter().rposition(|item| matches!(item, Item::Token(_))).map(|at| at + 1);
    let at = last_token.or(before.iter().rposition(|item| matches!(item, Item::Gap))).unwrap_or(0);
    model.items.splice(at..at, [Item::Gap].into_iter().chain(declarations).chain([Item::Gap]));
}

/// Whether every end marker is where `$` may stand: last in an alternative of a start rule that no rule uses.
fn has_end_only_last(model: &Model) -> bool {
    let analysis = RuleAnalysis::new(model.rules());
    model.rules().all(|rule| {
        let is_start = model.starts.first() == Some(&rule.name) && !analysis.is_used(&rule.name);
        rule.alternatives.iter().all(|alternative| {
            let end = alternative.terms.iter().position(|term| *term == Term::End);
            end.is_none_or(|at| is_start && at + 1 == alternative.terms.len())
        })
    })
}

/// Makes the end marker a terminal, as Bison's report shows it. Returns the lines that declare it.
fn name_the_end(model: &mut Model) -> [Item; 2] {
    let name = fresh_name("YYEOF", &mut model.names());
    let message = format!("rules read the end of the input, which is here a terminal like any other: {}", code(&name));
    model.change_symbols(|term| {
        if *term == Term::End {
            *term = Term::Name(name.clone());
        }
    });
    [Item::Comment(Comment::Remark(Remark::general(message))), Item::token(Term::Name(name), None)]
}
