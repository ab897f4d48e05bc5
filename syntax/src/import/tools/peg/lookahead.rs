//! Turns a lookahead before one character into a set: `!["\\] .` is `[^"\\]`, and `!.` is the end of the input.

use super::ast::{Definitions, Expression};
use crate::import::ir::characters::Characters;

/// How many expressions are looked at for one lookahead. It bounds the recursion through names.
const MAX_STEPS: usize = 300;

/// Rewrites `parts`, and every sequence inside them. A lookahead that a set cannot express stays.
pub fn narrow_sets(parts: &mut Vec<Expression>, definitions: &Definitions) {
    // From right to left, so that `!a !b .` applies both lookaheads to the dot.
    let mut reversed: Vec<Expression> = Vec::new();
    let mut next_consumer = None;
    while let Some(mut part) = parts.pop() {
        narrow_inside(&mut part, definitions);
        let Expression::Lookahead(lookahead) = &part else {
            next_consumer = Some(reversed.len());
            reversed.push(part);
            continue;
        };
        let test = CharacterTest::of(&lookahead.operand, definitions);
        if lookahead.is_negative && test.sure.is_any() {
            next_consumer = None;
            reversed.push(Expression::End);
            continue;
        }
        if let Some(at) = next_consumer
            && let Some(mut set) = single_characters(&reversed[at], definitions)
            && (test.is_exact() || (lookahead.is_negative && !test.sure.is_empty()))
        {
            set.remove(&if lookahead.is_negative { test.sure.clone() } else { test.sure.clone().negated() });
            if !set.is_empty() {
                reversed[at] = Expression::Set(set);
                if test.is_exact() {
                    continue;
                }
            }
        }
        reversed.push(part);
    }
    parts.extend(reversed.into_iter().rev());
}

fn narrow_inside(expression: &mut Expression, definitions: &Definitions) {
    match expression {
        Expression::Choice(choices) => {
            for parts in choices {
                narrow_sets(parts, definitions);
            }
        }
        Expression::Repeated { inner, separator, .. } => {
            narrow_inside(inner, definitions);
            if let Some(parts) = separator {
                narrow_sets(parts, definitions);
            }
        }
        _ => {}
    }
}

/// The set that `expression` is, if it always takes exactly one character.
fn single_characters(expression: &Expression, definitions: &Definitions) -> Option<Characters> {
    let test = CharacterTest::of(expression, definitions);
    (!test.is_unknown && !test.takes_end && test.longer.is_empty()).then_some(test.sure)
}

/// What the next character of the input says about whether an expression matches.
pub struct CharacterTest {
    /// It matches whenever the input starts with one of these.
    pub sure: Characters,
    /// It matches at the end of the input.
    pub takes_end: bool,
    /// The first characters of its longer matches.
    longer: Characters,
    is_unknown: bool,
    steps: usize,
}

impl CharacterTest {
    pub fn of(expression: &Expression, definitions: &Definitions) -> CharacterTest {
        let (sure, longer) = (Characters::none(), Characters::none());
        let mut test = CharacterTest { sure, takes_end: false, longer, is_unknown: false, steps: 0 };
        test.add(expression, false, definitions);
        test
    }

    /// Whether no other character can start a match. That holds for `"\r\n" / "\r"`, but not for `"\r\n"`.
    pub fn is_exact(&self) -> bool {
        !self.is_unknown && !self.longer.overlaps(&self.sure.clone().negated())
    }

    /// `has_rest` says that more must match after `expression`.
    fn add(&mut self, expression: &Expression, has_rest: bool, definitions: &Definitions) {
        self.steps += 1;
        match expression {
            _ if self.steps > MAX_STEPS => self.is_unknown = true,
            Expression::Set(set) => self.add_set(set, has_rest),
            Expression::Text { text, is_caseless } => match text.chars().next() {
                Some(first) => {
                    let set = Characters::single(first);
                    let set = if *is_caseless { set.in_both_cases() } else { set };
                    self.add_set(&set, has_rest || text.len() > first.len_utf8());
                }
                None => self.is_unknown = true,
            },
            Expression::End if !has_rest => self.takes_end = true,
            Expression::Choice(choices) => self.add_choices(choices, has_rest, definitions),
            Expression::Name(name, _) if definitions.contains_key(name) => {
                self.add_choices(&definitions[name].choices, has_rest, definitions)
            }
            _ => self.is_unknown = true,
        }
    }

    fn add_choices(&mut self, choices: &[Vec<Expression>], has_rest: bool, definitions: &Definitions) {
        for parts in choices {
            match parts.first() {
                Some(first) => self.add(first, has_rest || parts.len() > 1, definitions),
                None => self.is_unknown = true,
            }
        }
    }

    fn add_set(&mut self, set: &Characters, has_rest: bool) {
        if has_rest { self.longer.join(set) } else { self.sure.join(set) }
    }
}
