//! Lowers lexer rules to patterns with their marks: `%push` and `%pop` for modes, and `%nested` for nested comments.
//!
//! An `.ll1` lexer has no `more`. So a mode that gathers one token with `more`, as is usual for strings, is folded into
//! the pattern of the rule that enters it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Branch, Commands, DEFAULT_MODE, Definition, Element};
use super::patterns::{Expansion, LexerRules, expand, expand_part};
use crate::import::Unreadable;
use crate::import::ir::model::{Comment, MAIN_MODE, Marks, fresh_name};
use crate::import::ir::nesting::Nesting;
use crate::import::ir::pattern::Pattern;
use crate::parse::Repeat;
use crate::text::{code, count};

/// The alternatives of a lexer rule that have the same commands.
#[derive(Clone)]
pub struct TokenRule<'a> {
    pub rule: &'a Definition,
    /// The token that the parser gets. None if it gets none.
    pub token: Option<&'a str>,
    /// None if it could not be written.
    pub pattern: Option<Pattern>,
    pub marks: Marks,
    pub remarks: Vec<Comment>,
    commands: &'a Commands,
}

pub struct Lexer<'a> {
    /// In the order that breaks ties.
    pub token_rules: Vec<TokenRule<'a>>,
    /// The name of each mode in the import. A mode that was folded into a pattern has none.
    pub mode_names: FxHashMap<&'a str, String>,
}

impl<'a> Lexer<'a> {
    pub fn new(definitions: &[&'a Definition], modes: &[&'a str], rules: &LexerRules) -> Result<Lexer<'a>, Unreadable> {
        let mut all = Vec::new();
        for &rule in definitions.iter().filter(|rule| !rule.is_fragment) {
            for branches in rule.branches.chunk_by(|a, b| a.commands == b.commands) {
                all.push(TokenRule::new(rule, branches, rules)?);
            }
        }
        let mut lexer = Lexer { token_rules: Vec::new(), mode_names: mode_names(modes) };
        let mut by_mode: FxHashMap<&str, Vec<&TokenRule>> = FxHashMap::default();
        for token_rule in &all {
            by_mode.entry(&token_rule.rule.mode).or_default().push(token_rule);
        }
        let (mut folded, mut entered) = (FxHashSet::default(), FxHashSet::from_iter([DEFAULT_MODE]));
        for token_rule in &all {
            let pushes = &token_rule.commands.pushes;
            if let [mode] = &pushes[..]
                && let Some(whole) = by_mode.get(mode.as_str()).and_then(|inside| fold(token_rule, inside))
            {
                folded.insert(mode.as_str());
                lexer.token_rules.extend(whole);
            } else {
                entered.extend(pushes.iter().map(String::as_str));
                lexer.token_rules.push(token_rule.clone().with_mode_marks(&lexer.mode_names));
            }
        }
        lexer.mode_names.retain(|mode, _| entered.contains(mode) || !folded.contains(mode));
        lexer.token_rules.retain(|token_rule| lexer.mode_names.contains_key(token_rule.rule.mode.as_str()));
        Ok(lexer)
    }
}

fn mode_names<'a>(modes: &[&'a str]) -> FxHashMap<&'a str, String> {
    let mut names = FxHashMap::from_iter([(DEFAULT_MODE, MAIN_MODE.to_owned())]);
    let mut taken = FxHashSet::from_iter([MAIN_MODE.to_owned()]);
    for &mode in modes {
        names.entry(mode).or_insert_with(|| fresh_name(mode, &mut taken));
    }
    names
}

impl<'a> TokenRule<'a> {
    fn new(rule: &'a Definition, branches: &'a [Branch], rules: &LexerRules) -> Result<TokenRule<'a>, Unreadable> {
        let commands = &branches[0].commands;
        let token = if commands.is_hidden { None } else { Some(commands.token_type.as_deref().unwrap_or(&rule.name)) };
        let mut token_rule =
            TokenRule { rule, token, pattern: None, marks: Marks::default(), remarks: Vec::new(), commands };
        let name = code(&rule.name);
        if let Some(Nesting { opener, closer }) = nesting(rule, branches, rules) {
            token_rule.pattern = Some(Pattern::text(&opener));
            token_rule.marks.closer = Some(Pattern::text(&closer).to_string());
            return Ok(token_rule);
        }
        match expand(rule, branches, rules)? {
            Expansion::Exact(pattern) => token_rule.pattern = Some(pattern),
            Expansion::Unrolled(pattern, levels) => {
                token_rule.pattern = Some(pattern);
                let depth = count(levels, "level");
                token_rule.remark(format!("{name} is recursive, and its pattern matches it only up to {depth} deep"));
            }
            Expansion::TooLarge => token_rule.remark(format!("{name} gets no pattern, as that would be too large")),
            Expansion::Lacks(part) => {
                token_rule.remark(format!("{name} gets no pattern, as {} has no rule", code(&part)))
            }
        }
        Ok(token_rule)
    }

    fn remark(&mut self, message: String) {
        self.remarks.push(Comment::remark(self.rule.place, message));
    }

    fn with_mode_marks(mut self, mode_names: &FxHashMap<&str, String>) -> TokenRule<'a> {
        let (Commands { pops, pushes, is_more, .. }, name) = (self.commands, code(&self.rule.name));
        self.marks.pops = *pops > 0;
        if let Some(mode) = pushes.last() {
            self.marks.pushes = mode_names.get(mode.as_str()).cloned();
            if self.marks.pushes.is_none() {
                self.remark(format!("{name} enters the mode {}, which is not in these files", code(mode)));
            }
        }
        if *pops > 1 || pushes.len() > 1 {
            self.remark(format!("{name} changes several modes, but only one `%pop` and its last `%push` are kept"));
        }
        if *is_more {
            self.remark(format!("{name} has `more`, but here its text is skipped and not joined to the next token"));
        }
        self
    }
}

/// Recognises `C : '/*' (C | .)*? '*/'` and its variants, also where a fragment has that form and `C` only names it.
fn nesting(rule: &Definition, branches: &[Branch], rules: &LexerRules) -> Option<Nesting> {
    let [branch] = branches else { return None };
    let (recursive, branch) = match &branch.elements[..] {
        [Element::Name(fragment)] => rules.get(fragment.as_str()).map(|&inner| (inner, &inner.branches[0]))?,
        _ => (rule, branch),
    };
    let ([opener, loops @ .., closer], 1) = (&branch.elements[..], recursive.branches.len()) else { return None };
    let is_itself = |element: &Element| matches!(element, Element::Name(name) if *name == recursive.name);
    let (mut fillers, mut is_recursive) = (Vec::new(), false);
    for element in loops {
        let Element::Repeated { inner, repeat: Repeat::Any, .. } = element else { return None };
        let choices = if let Element::Block(choices) = &**inner { choices.clone() } else { vec![vec![*inner.clone()]] };
        for choice in choices {
            let skipped = choice.iter().take_while(|element| is_itself(element)).count();
            is_recursive |= skipped > 0;
            fillers.push(expand_part(recursive, &choice[skipped..], rules)?);
        }
    }
    let delimiter = |element| {
        let pattern = expand_part(recursive, std::slice::from_ref(element), rules)?;
        Some(if recursive.ignores_case == Some(true) { pattern.caseless() } else { pattern })
    };
    if is_recursive { Nesting::new(&delimiter(opener)?, &delimiter(closer)?, fillers) } else { None }
}

/// A pattern for each way out of the mode that `opener` enters, if all text up to there is gathered with `more`.
fn fold<'a>(opener: &TokenRule<'a>, mode: &[&TokenRule<'a>]) -> Option<Vec<TokenRule<'a>>> {
    let (closers, inside): (Vec<&TokenRule>, Vec<&TokenRule>) =
        mode.iter().partition(|token_rule| token_rule.commands.changes_mode());
    let way_back = if opener.commands.pops == 0 { &[] } else { std::slice::from_ref(&opener.rule.mode) };
    let returns = |closer: &&TokenRule| {
        closer.commands.pops == 1 && closer.commands.pushes == way_back && !closer.commands.is_more
    };
    let gathers = |token_rule: &&TokenRule| token_rule.commands.is_more && token_rule.marks.closer.is_none();
    if closers.is_empty() || !gathers(&opener) || !closers.iter().all(returns) || !inside.iter().all(gathers) {
        return None;
    }
    let mut parts: Vec<Pattern> = inside.iter().map(|token_rule| token_rule.pattern.clone()).collect::<Option<_>>()?;
    // A mode takes the longest match but a lazy loop takes the first, so single characters go last.
    parts.sort_by_key(|part| matches!(part, Pattern::One(_)));
    let middle = Pattern::choice(parts).repeated(Repeat::Any, true);
    let mut wholes = Vec::new();
    for closer in closers {
        let pattern = Pattern::sequence(vec![opener.pattern.clone()?, middle.clone(), closer.pattern.clone()?]);
        wholes.push(TokenRule { token: closer.token, pattern: Some(pattern), ..opener.clone() });
    }
    wholes[0].remark(format!(
        "the mode {} is written into the pattern of {}, which may accept more than the mode did",
        code(&mode[0].rule.mode),
        code(&opener.rule.name)
    ));
    Some(wholes)
}
