//! The lints: syntax errors, likely misreadings, and missing or misspelt rules, each with its quick fixes.
//!
//! To add one, give it a file in `checks/` with a function from a [`LintContext`] to its problems, and call that in
//! `checks::run`.

mod checks;
mod context;
mod fixes;
mod foreign;
mod lexical;
mod loose_head;
mod no_rules;
mod vocabulary;

use std::ops::Deref;

use self::checks::Findings;
use self::context::LintContext;
use crate::grammar::Grammar;
use crate::parse::Format;
use crate::problem::{Code, Fix, Problem};

/// A grammar with its problems. A text that turns out to be in another format has no rules here.
#[derive(Clone, Debug, PartialEq)]
pub struct Linted {
    grammar: Grammar,
    problems: Vec<Problem>,
    foreign: Option<Format>,
    /// The file has only comments and directives. Commands that need rules fail, but an editor shows no diagnostic.
    is_blank: bool,
    /// The index of the first problem whose likeliest fix an import may apply.
    assumption: Option<usize>,
    start_is_in_doubt: bool,
}

impl Deref for Linted {
    type Target = Grammar;

    fn deref(&self) -> &Grammar {
        &self.grammar
    }
}

impl Linted {
    pub fn new(mut grammar: Grammar) -> Linted {
        let mut problems = grammar.lowering_problems().to_vec();
        let is_blank = grammar.is_empty() && no_rules::is_blank(grammar.tree());
        let mut start_is_in_doubt = false;
        if !grammar.is_empty() {
            Findings { found: problems, start_is_in_doubt } = checks::run(&LintContext::new(&grammar), problems);
        } else if problems.is_empty() {
            problems.push(no_rules::no_rules(grammar.tree()));
        }
        let detection = foreign::foreign(grammar.tree(), &problems);
        let foreign = detection.as_ref().map(|detection| detection.format);
        if let Some(detection) = detection {
            grammar.drop_rules();
            (problems, start_is_in_doubt) = (vec![foreign::foreign_problem(detection)], false);
        }
        let assumed = problems
            .iter()
            .find(|problem| problem.likeliest_fix().is_some_and(|fix| !directive_exists(&grammar, fix)))
            .map(|problem| problem.span);
        problems.sort_by_key(|problem| problem.span);
        let assumption = problems.iter().position(|problem| problem.can_be_assumed && Some(problem.span) == assumed);
        Linted { grammar, problems, foreign, is_blank, assumption, start_is_in_doubt }
    }

    pub fn parse(text: impl Into<String>) -> Linted {
        Linted::new(Grammar::parse(text))
    }

    pub fn into_grammar(self) -> Grammar {
        self.grammar
    }

    /// The other format for which it was refused.
    pub fn foreign_format(&self) -> Option<Format> {
        self.foreign
    }

    pub fn problems(&self) -> &[Problem] {
        if self.is_blank { &[] } else { &self.problems }
    }

    /// The first error that leaves the meaning of the text unknown.
    pub fn reading_error(&self) -> Option<&Problem> {
        self.problems.iter().find(|problem| matches!(problem.code, Code::Syntax | Code::Limit))
    }

    /// The problem that an import should fix next, and its fix. One fix often removes other problems, so lint again
    /// after it.
    pub fn next_assumption(&self) -> Option<(&Problem, &Fix)> {
        let problem = &self.problems[self.assumption?];
        Some((problem, problem.likeliest_fix()?))
    }

    /// The first rule is probably not the start symbol. One warning says so, in place of one for each unreachable rule.
    pub fn start_is_in_doubt(&self) -> bool {
        self.start_is_in_doubt
    }
}

/// Whether the fix only adds a directive that the file already has. Applying it again would loop.
fn directive_exists(grammar: &Grammar, fix: &Fix) -> bool {
    fix.edits
        .iter()
        .all(|edit| edit.span.is_empty() && edit.text.starts_with('%') && grammar.text().contains(&edit.text))
}
