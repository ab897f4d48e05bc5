//! Turns a rule into a regular expression, with the rules that it names written out.

use rustc_hash::FxHashSet;

use super::ast::{Definition, Definitions, Expression, Lookahead};
use super::lookahead::CharacterTest;
use crate::import::ir::counts::Count;
use crate::import::ir::model::{Comment, Item, Marks, Skip};
use crate::import::ir::nesting::Nesting;
use crate::import::ir::pattern::{MAX_DEPTH, MAX_SIZE, Pattern};

pub struct PatternBuilder<'a> {
    definitions: &'a Definitions,
    /// The rules that are being written out, outermost first.
    open: Vec<&'a str>,
    steps: usize,
    /// The rules that were written out.
    pub inlined: FxHashSet<&'a str>,
    pub remarks: Vec<Comment>,
}

impl<'a> PatternBuilder<'a> {
    pub fn new(definitions: &'a Definitions) -> PatternBuilder<'a> {
        PatternBuilder { definitions, open: Vec::new(), steps: 0, inlined: FxHashSet::default(), remarks: Vec::new() }
    }

    /// None if the rule is recursive, too large, can be empty, or skips white space after all.
    pub fn token(&mut self, definition: &'a Definition) -> Option<Pattern> {
        (self.open, self.steps) = (vec![definition.name.as_str()], 0);
        let pattern = self.choices(&definition.choices, 0)?;
        (!pattern.can_be_empty()).then_some(pattern)
    }

    /// One `%skip` for the whole rule if it can be, and else one for each choice, which may be a nested comment.
    pub fn skips(&mut self, definition: &'a Definition, depth: usize) -> Option<Vec<Item>> {
        let remarks = self.remarks.len();
        if let Some(pattern) = self.token(definition) {
            return Some(vec![Item::skip(pattern.to_string())]);
        }
        self.remarks.truncate(remarks);
        let mut items = Vec::new();
        for parts in &definition.choices {
            (self.open, self.steps) = (vec![definition.name.as_str()], 0);
            if let [Expression::Name(name, _)] = &parts[..]
                && depth == 0
            {
                self.inlined.insert(name);
                items.extend(self.skips(self.definitions.get(name)?, 1)?);
            } else if let Some(Nesting { opener, closer }) = self.nesting(&definition.name, parts) {
                let marks = Marks { closer: Some(Pattern::text(&closer).to_string()), ..Marks::default() };
                items.push(Item::Skip(Skip { pattern: Pattern::text(&opener).to_string(), marks, beside: None }));
            } else {
                items.push(Item::skip(self.sequence(parts, 0)?.to_string()));
            }
        }
        Some(items)
    }

    /// Recognises `"/*" ~ (rule | !"*/" ~ ANY)* ~ "*/"`.
    fn nesting(&mut self, rule: &str, parts: &'a [Expression]) -> Option<Nesting> {
        let [opener, Expression::Repeated { inner, count: Count::ANY, .. }, closer] = parts else { return None };
        let Expression::Choice(choices) = &**inner else { return None };
        let is_itself = |parts: &&Vec<Expression>| matches!(&parts[..], [Expression::Name(name, _)] if name == rule);
        choices.iter().find(is_itself)?;
        let remarks = self.remarks.len();
        let fillers = choices.iter().filter(|parts| !is_itself(parts)).map(|parts| self.sequence(parts, 0));
        let fillers: Option<Vec<Pattern>> = fillers.collect();
        // The lookaheads of the fillers only keep them from taking a delimiter, as `%nested` does itself.
        self.remarks.truncate(remarks);
        Nesting::new(&self.expression(opener, 0)?, &self.expression(closer, 0)?, fillers?)
    }

    fn choices(&mut self, choices: &'a [Vec<Expression>], depth: usize) -> Option<Pattern> {
        Some(Pattern::choice(choices.iter().map(|parts| self.sequence(parts, depth)).collect::<Option<_>>()?))
    }

    fn sequence(&mut self, parts: &'a [Expression], depth: usize) -> Option<Pattern> {
        let mut patterns = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            let lazy_loop = parts.get(at + 1).and_then(|next| self.loop_until(part, next, depth));
            patterns.push(lazy_loop.or_else(|| self.expression(part, depth))?);
        }
        Some(Pattern::sequence(patterns))
    }

    /// `(!"*/" ~ ANY)*` before `"*/"` is a lazy repetition.
    fn loop_until(&mut self, part: &'a Expression, next: &Expression, depth: usize) -> Option<Pattern> {
        let Expression::Repeated { inner, count, .. } = part else { return None };
        let Expression::Choice(choices) = &**inner else { return None };
        let [round] = &choices[..] else { return None };
        let [Expression::Lookahead(Lookahead { operand, is_negative: true, .. }), rest @ ..] = &round[..] else {
            return None;
        };
        match (&**operand, next) {
            (Expression::Text { text: stop, .. }, Expression::Text { text, .. }) if stop == text => {
                Some(self.sequence(rest, depth + 1)?.counted(*count, true))
            }
            _ => None,
        }
    }

    fn expression(&mut self, expression: &'a Expression, depth: usize) -> Option<Pattern> {
        self.steps += 1;
        if depth > MAX_DEPTH / 2 || self.steps > MAX_SIZE {
            return None;
        }
        Some(match expression {
            Expression::Text { text, is_caseless: true } => Pattern::text(text).caseless(),
            Expression::Text { text, .. } => Pattern::text(text),
            Expression::Set(set) => Pattern::one(set.clone()),
            Expression::End => Pattern::END,
            Expression::Choice(choices) => self.choices(choices, depth + 1)?,
            Expression::Repeated { inner, count, .. } => self.expression(inner, depth + 1)?.counted(*count, false),
            Expression::Lookahead(lookahead) => {
                let test = CharacterTest::of(&lookahead.operand, self.definitions);
                if test.is_exact() && !test.takes_end {
                    return Pattern::one(test.sure).lookahead(lookahead.is_negative);
                }
                self.remarks.push(lookahead.left_out());
                Pattern::EMPTY
            }
            Expression::Name(name, _) => {
                let definition = self.definitions.get(name)?;
                if definition.modifier == Some('!') || self.open.contains(&name.as_str()) {
                    return None;
                }
                if self.inlined.insert(name) {
                    let above = definition.comments.iter().flat_map(|alternative| &alternative.above);
                    self.remarks.extend(above.filter(|comment| matches!(comment, Comment::Remark(_))).cloned());
                }
                self.open.push(name);
                let pattern = self.choices(&definition.choices, depth + 1)?;
                self.open.pop();
                pattern
            }
        })
    }
}
