//! Moves the comment at the end of an alternative's line to wherever a step has put that alternative.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, RuleId};
use crate::parse::TokenKind;
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{Sequence, Term};
use crate::text::{Span, is_line_end, line_end};

/// Comments are matched by comparing all pairs, so in a larger rule they stay where they are.
const MOST_ALTERNATIVES: usize = 500;

/// The comment that a new alternative takes over, by rule and index.
pub type MovedComments = FxHashMap<(RuleId, usize), Span>;

/// The comment after the alternative that ends at `offset`, if nothing else follows on its line.
pub fn comment_after(grammar: &Grammar, offset: usize) -> Option<Span> {
    let mut rest = grammar.tree().tokens_in(Span::new(offset, line_end(grammar.text(), offset)));
    let comment = rest.next().filter(|token| token.kind == TokenKind::Comment && rest.next().is_none())?.span;
    (!comment.of(grammar.text()).contains(is_line_end)).then_some(comment)
}

/// Old and new alternatives are matched by their suffix, which factoring and the removal of left recursion both keep.
pub fn moved_comments(
    grammar: &Grammar,
    before: &Draft,
    after: &Draft,
    rule: RuleId,
    children: &[RuleId],
) -> MovedComments {
    let mut comments = MovedComments::default();
    let news = [rule].into_iter().chain(children.iter().copied());
    let news: Vec<_> =
        news.flat_map(|rule| after.body(rule).iter().enumerate().map(move |(at, new)| ((rule, at), new))).collect();
    if news.len().max(before.body(rule).len()) > MOST_ALTERNATIVES {
        return comments;
    }
    for (production, old) in grammar.cfg().alternatives(rule).zip(before.body(rule)) {
        let source = grammar.source(production);
        let has_own_line = grammar.cfg().alternatives(rule).all(|other| {
            let end = grammar.source(other).span.end();
            other >= production || grammar.text()[end..source.span.end()].contains(is_line_end)
        });
        let Some(comment) =
            comment_after(grammar, source.span.end()).filter(|_| has_own_line && !after.body(rule).contains(old))
        else {
            continue;
        };
        let likeness = |new: &Sequence| {
            let is_link = matches!(new.last(), Some(Term::Rule(last)) if children.contains(last));
            let kept = &new[..new.len() - usize::from(is_link)];
            (old.ends_with(kept) && !before.body(rule).contains(new))
                .then_some(kept.len())
                .filter(|&length| length > 0 || old.is_empty())
        };
        let free = news.iter().filter(|(place, _)| !comments.contains_key(place));
        if let Some((_, place)) =
            free.rev().filter_map(|&(place, new)| Some((likeness(new)?, place))).max_by_key(|found| found.0)
        {
            comments.insert(place, comment);
        }
    }
    comments
}
