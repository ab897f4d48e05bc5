//! Writes a draft back as small edits to the user's text, then parses the edited text and compares it with the draft.

mod layout;
mod naming;
mod patch;
mod splice;
mod style;
mod trailing_comments;

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::steps::lookahead;
use super::terms::{Choice, Term};
use super::{Refusal, annotations};
use crate::grammar::{Grammar, RuleId, Symbol, TokenId, insert_directive, spelled_name};
use crate::parse::TokenKind;
use crate::text::{Edit, Span};

pub(super) use naming::names;

/// Lends `work` a function that writes terms as the file would.
pub(super) fn with_style<T>(
    grammar: &Grammar,
    names: &[String],
    work: impl FnOnce(&dyn Fn(&[Term]) -> String) -> T,
) -> T {
    let style = style::Style::new(grammar, names, false);
    work(&|terms| style.flat(terms))
}

/// The edits that turn `before`, which is the draft of `grammar`, into `after`.
pub(super) fn edits(grammar: &Grammar, before: &Draft, after: &Draft) -> Result<Vec<Edit>, Refusal> {
    let names = names(grammar, after);
    let start = format!("%start {}", names[after.start.index()]);
    let notation = grammar.tree().notation().directive();
    // New text can change which notation is detected, or in compact notation run together into a word. Each further
    // try adds spaces, or a directive that pins the reading.
    for (glued, pins) in [(true, &[][..]), (true, &[&notation]), (false, &[&notation]), (false, &[&notation, &start])] {
        let style = style::Style::new(grammar, &names, glued);
        let pins = pins.iter().map(|pin| insert_directive(grammar, pin));
        let further = (after.lookahead != before.lookahead).then(|| lookahead::edit(grammar, after.lookahead));
        let edits = splice::resolve(
            grammar.tree(),
            pins.chain(further)
                .chain(unused_levels(grammar, before, after))
                .chain(patch::edits(&style, before, after))
                .collect(),
        );
        if reads_as(grammar, &Grammar::parse(Edit::apply(grammar.text(), &edits)), after, &names) {
            return Ok(edits);
        }
    }
    Err(Refusal::Unwritable)
}

/// Deletes the names, such as `NEG` in `%right NEG`, that only a `%prec` used which the rewrite has made needless.
fn unused_levels(grammar: &Grammar, before: &Draft, after: &Draft) -> Vec<Edit> {
    let (was_used, is_used) = (annotations::level_names(before), annotations::level_names(after));
    let is_unused = |span: &&Span| {
        let name = spelled_name(span.of(grammar.text()));
        was_used.contains(&*name) && !is_used.contains(&*name) && grammar.find_token(&name).is_none()
    };
    let mut edits = Vec::new();
    for level in grammar.precedence() {
        let unused: Vec<Span> = level.names.iter().filter(is_unused).copied().collect();
        match unused.last() {
            Some(&last) if unused.len() == level.names.len() => {
                let line = grammar.tree().items_in(last).next().map_or(last.start(), |placed| placed.span.start());
                edits.push(Edit::replace(Span::new(line, last.end()), ""));
            }
            _ => edits.extend(unused.into_iter().map(|name| Edit::replace(name, ""))),
        }
    }
    edits
}

/// Whether `written` is the intended grammar, with every comment of `original` and no new error in reading.
fn reads_as(original: &Grammar, written: &Grammar, intended: &Draft, names: &[String]) -> bool {
    if written.named_rules().len() != intended.rules().count()
        || written.syntax_error_count() > original.syntax_error_count()
    {
        return false;
    }
    let rules: FxHashMap<_, RuleId> = written.named_rules().map(|rule| (written.rule_name(rule), rule)).collect();
    let identity =
        |grammar: &'_ Grammar, token: TokenId| (token == crate::grammar::END, grammar.terminal(token).text.clone());
    let tokens: FxHashMap<_, TokenId> = written.cfg().tokens().map(|token| (identity(written, token), token)).collect();
    let rules: Vec<_> = names.iter().map(|name| rules.get(&spelled_name(name)).copied()).collect();
    let tokens: Vec<_> =
        (0..intended.token_count).map(|index| tokens.get(&identity(original, TokenId::new(index))).copied()).collect();
    let translate = |symbol: Symbol| match symbol {
        Symbol::Rule(rule) => rules[rule.index()].map(Term::Rule),
        Symbol::Token(token) => tokens[token.index()].map(Term::Token),
    };
    let read = Draft::new(written);
    let is_faithful = |rule: RuleId| {
        rules[rule.index()].is_some_and(|found| is_same(intended.body(rule), read.body(found), &translate))
    };
    rules[intended.start.index()] == Some(read.start)
        && intended.other_entries.iter().map(|entry| rules[entry.index()]).eq(read
            .other_entries
            .iter()
            .copied()
            .map(Some))
        && intended.lookahead == read.lookahead
        && intended.rules().all(is_faithful)
        && comments(original) == comments(written)
}

fn is_same(intended: &Choice, read: &Choice, translate: &impl Fn(Symbol) -> Option<Term>) -> bool {
    let is_same_term = |(intended, read): (&Term, &Term)| match (intended, read) {
        (Term::Group(repeat, inner), Term::Group(other, others)) => {
            repeat == other && is_same(inner, others, translate)
        }
        (Term::Rule(rule), _) => translate(Symbol::Rule(*rule)).as_ref() == Some(read),
        (Term::Token(token), _) => translate(Symbol::Token(*token)).as_ref() == Some(read),
        _ => intended == read,
    };
    intended.len() == read.len()
        && intended.iter().zip(read).all(|(a, b)| a.len() == b.len() && a.iter().zip(b).all(is_same_term))
}

/// Sorted, because a comment may move with its alternative.
pub(super) fn comments(grammar: &Grammar) -> Vec<&str> {
    let tokens = grammar.tree().tokens_in(Span::new(0, grammar.text().len()));
    let mut comments: Vec<&str> =
        tokens.filter(|token| token.kind == TokenKind::Comment).map(|token| token.span.of(grammar.text())).collect();
    comments.sort_unstable();
    comments
}
