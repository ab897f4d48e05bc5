//! Why a rewrite was not made, in words.

use ll1_syntax::grammar::Grammar;
use ll1_syntax::rewrite::Refusal;
use ll1_syntax::text::code;

pub fn reason(grammar: &Grammar, refusal: Refusal) -> String {
    match refusal {
        Refusal::NoWayOut(rule) => format!("every alternative is left-recursive in {}", code(&grammar.rule_name(rule))),
        Refusal::TooLarge => "the result would be too large to be of use".to_owned(),
        Refusal::OutOfBudget => "the rewrite ran out of its budget".to_owned(),
        Refusal::Unwritable => "the result cannot be written in this file: it would move `$`, remove an entry point, \
                                touch a rule with a syntax error, or change how the file is read"
            .to_owned(),
        Refusal::Loses(annotation) => {
            format!("the result has no place for {}; remove that first", code(&annotation.text))
        }
        Refusal::NeedsLeftRecursion => "with `%adaptive`, the declared precedence needs the left recursion".to_owned(),
        Refusal::NoGain if grammar.is_adaptive() => {
            "with `%adaptive` the rules stay, and no cycle or hidden left recursion was found to remove".to_owned()
        }
        Refusal::NoGain => "no rewrite was found that helps".to_owned(),
    }
}
