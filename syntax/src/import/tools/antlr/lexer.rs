//! What each lexer rule adds to a lexer that has one mode.
//!
//! A mode that only gathers one token, as is usual for strings and comments, becomes part of the pattern that enters
//! it. The patterns of other modes would swallow the text of the default mode, so they are only shown in comments.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Commands, DEFAULT_MODE, Definition, ModeChange};
use super::patterns::{Expansion, LexerRules, expand};
use crate::import::Unreadable;
use crate::import::ir::model::Comment;
use crate::import::ir::pattern::Pattern;
use crate::import::ir::remarks::nests_only;
use crate::parse::Repeat;
use crate::text::code;

/// The alternatives of a lexer rule that have the same commands.
#[derive(Clone)]
pub struct TokenRule<'a> {
    pub rule: &'a Definition,
    /// The token that the parser gets. None if it gets none.
    pub token: Option<&'a str>,
    /// None if it could not be written.
    pub pattern: Option<Pattern>,
    pub next_mode: Option<&'a ModeChange>,
    pub remarks: Vec<Comment>,
}

pub struct Lexer<'a> {
    /// In the order that breaks ties.
    pub token_rules: Vec<TokenRule<'a>>,
    /// The modes that became part of a pattern.
    pub folded_modes: FxHashSet<&'a str>,
}

impl<'a> Lexer<'a> {
    pub fn new(definitions: &[&'a Definition], rules: &LexerRules) -> Result<Lexer<'a>, Unreadable> {
        let mut all = Vec::new();
        for &rule in definitions.iter().filter(|rule| !rule.is_fragment) {
            for branches in rule.branches.chunk_by(|a, b| a.commands == b.commands) {
                all.push(TokenRule::new(rule, &branches[0].commands, expand(rule, branches, rules)?));
            }
        }
        let mut modes: FxHashMap<&str, Vec<&TokenRule>> = FxHashMap::default();
        for token_rule in &all {
            modes.entry(&token_rule.rule.mode).or_default().push(token_rule);
        }
        let mut lexer = Lexer { token_rules: Vec::new(), folded_modes: FxHashSet::default() };
        for token_rule in &all {
            let (Some(ModeChange::Enter(mode)), true) = (token_rule.next_mode, token_rule.is_in_default_mode()) else {
                lexer.token_rules.push(token_rule.clone());
                continue;
            };
            if let Some(folded) = modes.get(mode.as_str()).and_then(|inside| fold(token_rule, inside)) {
                lexer.folded_modes.insert(mode);
                lexer.token_rules.extend(folded);
            } else {
                let message =
                    format!("{} enters the mode {}, which is left out", code(&token_rule.rule.name), code(mode));
                let remarks =
                    [token_rule.remarks.clone(), vec![Comment::remark(token_rule.rule.place, message)]].concat();
                lexer.token_rules.push(TokenRule { remarks, ..token_rule.clone() });
            }
        }
        lexer.token_rules.retain(|token_rule| !lexer.folded_modes.contains(token_rule.rule.mode.as_str()));
        Ok(lexer)
    }
}

impl<'a> TokenRule<'a> {
    fn new(rule: &'a Definition, commands: &'a Commands, expansion: Expansion) -> TokenRule<'a> {
        let name = code(&rule.name);
        let (pattern, remark) = match expansion {
            Expansion::Exact(pattern) => (Some(pattern), None),
            Expansion::Unrolled(pattern, levels) => (Some(pattern), Some(nests_only(&name, levels))),
            Expansion::TooLarge => (None, Some(format!("{name} gets no pattern, as that would be too large"))),
            Expansion::Lacks(part) => (None, Some(format!("{name} gets no pattern, as {} has no rule", code(&part)))),
        };
        let token = (!commands.is_hidden).then(|| commands.token_type.as_deref().unwrap_or(&rule.name));
        let remarks = remark.map(|message| Comment::remark(rule.place, message)).into_iter().collect();
        TokenRule { rule, token, pattern, next_mode: commands.next_mode.as_ref(), remarks }
    }

    pub fn is_in_default_mode(&self) -> bool {
        self.rule.mode == DEFAULT_MODE
    }
}

/// A pattern for each way out of the mode that `opener` enters, if the parser gets at most one token from all of it.
fn fold<'a>(opener: &TokenRule<'a>, mode: &[&TokenRule<'a>]) -> Option<Vec<TokenRule<'a>>> {
    let (closers, inside): (Vec<&TokenRule>, Vec<&TokenRule>) =
        mode.iter().partition(|token_rule| token_rule.next_mode.is_some());
    let closes =
        |closer: &&TokenRule| closer.next_mode == Some(&ModeChange::Leave) && opener.token.and(closer.token).is_none();
    if closers.is_empty() || !closers.iter().all(closes) || inside.iter().any(|token_rule| token_rule.token.is_some()) {
        return None;
    }
    let mut parts: Vec<Pattern> = inside.iter().map(|token_rule| token_rule.pattern.clone()).collect::<Option<_>>()?;
    // A mode takes the longest match but a lazy loop takes the first, so single characters go last.
    parts.sort_by_key(|part| matches!(part, Pattern::One(_)));
    let middle = Pattern::choice(parts).repeated(Repeat::Any, true);
    let message = format!(
        "the mode {} is written into the pattern of {}, which may accept more than the mode did",
        code(&mode[0].rule.mode),
        code(&opener.rule.name)
    );
    let mut remarks = [opener.remarks.clone(), vec![Comment::remark(opener.rule.place, message)]].concat();
    let whole = |closer: &TokenRule<'a>| {
        let pattern = Pattern::sequence(vec![opener.pattern.clone()?, middle.clone(), closer.pattern.clone()?]);
        let (token, remarks) = (opener.token.or(closer.token), std::mem::take(&mut remarks));
        Some(TokenRule { rule: opener.rule, token, pattern: Some(pattern), next_mode: None, remarks })
    };
    closers.into_iter().map(whole).collect()
}
