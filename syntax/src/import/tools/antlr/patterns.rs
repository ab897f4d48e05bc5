//! Turns a lexer rule into a pattern, with the rules and fragments that it names written out.

use rustc_hash::FxHashMap;

use super::ast::{Branch, Definition, Element};
use crate::import::Unreadable;
use crate::import::ir::characters::Characters;
use crate::import::ir::pattern::{MAX_DEPTH, MAX_SIZE, Pattern};
use crate::limits::{Budget, Exhausted, NESTING};
use crate::parse::Repeat;
use crate::text::code;

/// How many levels of a recursive token its pattern spells out, where `%nested` cannot express it.
const UNROLLED_LEVELS: usize = 4;

pub type LexerRules<'a> = FxHashMap<&'a str, &'a Definition>;

pub enum Expansion {
    Exact(Pattern),
    /// The rule is recursive, and this is right up to so many levels.
    Unrolled(Pattern, usize),
    TooLarge,
    /// It needs a rule of this name, and there is none.
    Lacks(String),
}

/// `branches` are some of those of `rule`.
pub fn expand(rule: &Definition, branches: &[Branch], rules: &LexerRules) -> Result<Expansion, Unreadable> {
    for levels in (1..=UNROLLED_LEVELS).rev() {
        let budget = Budget::new(MAX_SIZE);
        let mut expander = Expander { rules, levels, open: vec![rule], depth: 0, is_cut: false, budget };
        let pattern = match expander.branches(rule, branches) {
            Ok(pattern) if pattern.depth() > MAX_DEPTH => continue,
            Ok(pattern) if rule.ignores_case == Some(true) => pattern.caseless(),
            Ok(pattern) => pattern.with_case_folded(),
            Err(Failure::TooLarge) => continue,
            Err(Failure::Lacks(name)) => return Ok(Expansion::Lacks(name)),
            Err(Failure::NoSet) => {
                let message = format!("in {}, `~` stands before more than a set of characters", code(&rule.name));
                return Err(Unreadable { place: Some(rule.place), message });
            }
        };
        return Ok(if expander.is_cut { Expansion::Unrolled(pattern, levels) } else { Expansion::Exact(pattern) });
    }
    Ok(Expansion::TooLarge)
}

/// The pattern of a part of `rule`. None if that part is recursive, or has no pattern.
pub fn expand_part(rule: &Definition, elements: &[Element], rules: &LexerRules) -> Option<Pattern> {
    let mut expander =
        Expander { rules, levels: 1, open: vec![rule], depth: 0, is_cut: false, budget: Budget::new(MAX_SIZE) };
    let pattern = expander.sequence(elements).ok()?;
    (!expander.is_cut).then_some(pattern)
}

enum Failure {
    TooLarge,
    Lacks(String),
    NoSet,
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Failure {
        Failure::TooLarge
    }
}

struct Expander<'a> {
    rules: &'a LexerRules<'a>,
    /// How often a rule may be open at once.
    levels: usize,
    /// The rules that are being written out, outermost first.
    open: Vec<&'a Definition>,
    depth: usize,
    /// A recursion was cut short.
    is_cut: bool,
    budget: Budget<'a>,
}

impl Expander<'_> {
    /// A rule that ends in itself is a loop: `N : D N | D` is `D* D`.
    fn branches(&mut self, rule: &Definition, branches: &[Branch]) -> Result<Pattern, Failure> {
        let is_itself = |element: &Element| {
            branches.len() == rule.branches.len() && matches!(element, Element::Name(name) if *name == rule.name)
        };
        let (mut rounds, mut exits) = (Vec::new(), Vec::new());
        for branch in branches {
            match &branch.elements[..] {
                [round @ .., last] if is_itself(last) => rounds.push(self.sequence(round)?),
                [round @ .., Element::Repeated { inner, repeat: Repeat::Optional, .. }] if is_itself(inner) => {
                    rounds.push(self.sequence(round)?);
                    exits.push(self.sequence(round)?);
                }
                elements => exits.push(self.sequence(elements)?),
            }
        }
        // With a lazy repetition in `R`, `R* R` would read on past the place where `R+` stops.
        if rounds == exits {
            return Ok(Pattern::choice(rounds).repeated(Repeat::AtLeastOnce, false));
        }
        Ok(Pattern::sequence(vec![Pattern::choice(rounds).repeated(Repeat::Any, false), Pattern::choice(exits)]))
    }

    fn sequence(&mut self, elements: &[Element]) -> Result<Pattern, Failure> {
        Ok(Pattern::sequence(elements.iter().map(|element| self.element(element)).collect::<Result<_, _>>()?))
    }

    fn element(&mut self, element: &Element) -> Result<Pattern, Failure> {
        self.budget.spend(match element {
            Element::Literal(text) => text.len(),
            Element::Set(set) => set.size(),
            _ => 1,
        })?;
        if self.depth == NESTING {
            return Err(Failure::TooLarge);
        }
        self.depth += 1;
        let pattern = match element {
            Element::Name(name) if name == "EOF" => Pattern::END,
            Element::Name(name) => self.reference(name)?,
            Element::Literal(text) => Pattern::text(text),
            Element::Set(set) => Pattern::one(set.clone()),
            Element::Labelled(_, inner) => self.element(inner)?,
            Element::Any => Pattern::one(Characters::any()),
            Element::Not(inner) => Pattern::one(as_set(self.element(inner)?)?.negated()),
            Element::Block(choices) => {
                Pattern::choice(choices.iter().map(|choice| self.sequence(choice)).collect::<Result<_, _>>()?)
            }
            Element::Repeated { inner, repeat, is_lazy } => self.element(inner)?.repeated(*repeat, *is_lazy),
        };
        self.depth -= 1;
        Ok(pattern)
    }

    fn reference(&mut self, name: &str) -> Result<Pattern, Failure> {
        let &rule = self.rules.get(name).ok_or_else(|| Failure::Lacks(name.to_owned()))?;
        if self.open.iter().filter(|open| open.name == name).count() == self.levels {
            self.is_cut = true;
            return Ok(Pattern::NOTHING);
        }
        let outer_setting = self.open.last().and_then(|outer| outer.ignores_case);
        self.open.push(rule);
        let pattern = self.branches(rule, &rule.branches)?;
        self.open.pop();
        Ok(match (outer_setting, rule.ignores_case) {
            (Some(false), Some(true)) => pattern.caseless(),
            (Some(true), Some(false)) => pattern.cased(),
            _ => pattern,
        })
    }
}

fn as_set(pattern: Pattern) -> Result<Characters, Failure> {
    let mut set = Characters::none();
    for choice in pattern.into_choices() {
        match choice {
            Pattern::One(characters) => set.join(&characters),
            // The end of the input is no character, so `~(EOF | '\n')` is `~'\n'`.
            end if end == Pattern::END => {}
            _ => return Err(Failure::NoSet),
        }
    }
    Ok(set)
}
