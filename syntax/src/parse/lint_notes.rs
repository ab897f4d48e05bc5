//! Notes the places in a rule that may be misread, such as a leading bar or braces that hold code.
//!
//! The notes are made here so that they are reused with the item. The lints decide which to report, from the whole
//! grammar.

use super::item::{Alternative, Note, NoteKind, Rule};
use super::notation::Notation;
use super::spelling::{inside_marks, is_ellipsis, is_space, length_while, nearby, strong_arrow, usual_range};
use super::token::{Token, TokenKind};
use super::token_slice::TokenSlice;
use crate::text::{Span, is_line_end};

/// `tokens` run from the arrow to just before the terminator.
pub(super) fn add_lint_notes(text: &str, rule: &Rule, tokens: &[Token], notation: &Notation, notes: &mut Vec<Note>) {
    let body = TokenSlice { text, tokens };
    let mut note = |kind, span: Option<Span>| notes.extend(span.map(|span| Note { span, kind }));
    if rule.alternatives.iter().any(|alternative| alternative.span.is_empty()) {
        note(NoteKind::LeadingBar, body.leading_bar());
        note(NoteKind::OnlyComment, body.only_comment());
        for pair in rule.alternatives.windows(2) {
            note(NoteKind::BareBar, pair.iter().all(|blank| blank.span.is_empty()).then_some(pair[1].lead));
            note(NoteKind::DoubledBar, body.doubled_bar(&pair[0], &pair[1]));
        }
    }
    if !notation.compact {
        for alternative in &rule.alternatives {
            note(NoteKind::Range, usual_range(alternative.span.of(text)).map(|_| alternative.span));
        }
        if !notation.commas {
            note(NoteKind::Enumeration, body.enumeration());
        }
    }
    let mut action_end = 0;
    for (at, token) in tokens.iter().enumerate().skip(1) {
        match token.kind {
            TokenKind::Comment if !notation.ebnf => {
                note(NoteKind::CommentInBody, body.comment_in_body(at));
                note(NoteKind::GluedComment, body.glued_comment(at));
            }
            TokenKind::Punct | TokenKind::Operator if token.span.start() >= action_end => {
                let action = body.action(at);
                action_end = action.map_or(action_end, Span::end);
                note(NoteKind::Action, action);
                note(NoteKind::TrailingNumber, body.trailing_number(at));
                note(NoteKind::RuleInLine, body.rule_in_line(at, notation));
                note(NoteKind::Ellipsis, body.ellipsis(at));
                if !notation.compact {
                    note(NoteKind::GluedMark, body.glued_mark(at));
                    note(NoteKind::QualifiedName, body.qualified_name(at));
                    note(NoteKind::PaddedName, body.padded_name(at));
                }
                note(NoteKind::MarkedWord, body.marked_word(at));
                note(NoteKind::IsoRemark, body.iso_remark(at));
                note(NoteKind::Regex, body.regex(at));
                note(NoteKind::LoneGroup, body.lone_group(at));
                let is_own_arrow = token.starts_line && notation.weak_arrow == Some(body.word(at));
                note(NoteKind::RepeatedArrow, is_own_arrow.then_some(token.span));
            }
            TokenKind::Word if notation.commas && body.is(at - 1, TokenKind::Word) && body.gap(at) == " " => {
                note(NoteKind::MissingComma, Some(body.span(at - 1, at)));
            }
            _ => {}
        }
    }
}

/// The most tokens in a semantic action, so that a row of opening braces takes linear time.
const LONGEST_ACTION: usize = 100;

/// The fewest members of an enumeration. Three can be a real alternative, as in `x , y , z`.
const FEWEST_ENUMERATED: usize = 4;

/// The most tokens of an enumeration: enough for an alphabet with commas and braces.
const MOST_ENUMERATED: usize = 60;

/// Each method finds one kind of note, most of them at the token with index `at`.
impl TokenSlice<'_> {
    fn leading_bar(self) -> Option<Span> {
        let leads = self.is(1, TokenKind::Bar) && self.tokens.len() > 2 && !self.is(2, TokenKind::Bar);
        leads.then(|| self.tokens[1].span)
    }

    fn only_comment(self) -> Option<Span> {
        let comment = self.tokens.get(1).filter(|first| !first.starts_line)?;
        self.tokens[1..].iter().all(|token| token.kind == TokenKind::Comment).then_some(comment.span)
    }

    /// `0, 1, 2, 3`, `{a, b, c, d}` or `+ - * /`
    fn enumeration(self) -> Option<Span> {
        let last = self.tokens.iter().rposition(|token| token.kind != TokenKind::Comment)?;
        if !(FEWEST_ENUMERATED..=MOST_ENUMERATED).contains(&last) {
            return None;
        }
        let braces = usize::from(self.word(1) == "{" && self.word(last) == "}");
        let inside = || (1 + braces..=last - braces).map(|at| self.word(at));
        let members = || inside().filter(|&word| word != ",");
        let all_of = |is_wanted: fn(char) -> bool| members().all(|word| word.len() == 1 && word.starts_with(is_wanted));
        let is_alike = all_of(|c| c.is_ascii_digit())
            || members().all(|word| word.chars().all(|c| "+-*/%^<>=!".contains(c)))
            || (all_of(|c| c.is_ascii_lowercase()) && 2 * members().count() == inside().count() + 1);
        let are_distinct = || members().enumerate().all(|(at, word)| members().take(at).all(|other| other != word));
        (is_alike && members().count() >= FEWEST_ENUMERATED && are_distinct()).then(|| self.span(1, last))
    }

    /// One bar ends a line that has more on it, and another starts the next.
    fn doubled_bar(self, blank: &Alternative, next: &Alternative) -> Option<Span> {
        let at = self.tokens.partition_point(|token| token.span < blank.lead);
        let is_doubled = self.is(at, TokenKind::Bar) && self.is(at + 1, TokenKind::Bar) && !next.span.is_empty();
        (is_doubled && !self.tokens[at].starts_line && self.tokens[at + 1].starts_line).then_some(blank.lead)
    }

    /// A comment that starts where a terminal `#` or `//` could stand.
    fn comment_in_body(self, at: usize) -> Option<Span> {
        let comment = self.word(at);
        let is_doubtful = match comment.strip_prefix("//").map(str::trim_start) {
            Some("") => self.is(at - 1, TokenKind::Bar) || self.is(at - 1, TokenKind::Arrow),
            Some(remark) => remark.contains(" | ") || at == 1,
            None => comment.starts_with('#'),
        };
        (is_doubtful && !self.tokens[at].starts_line).then_some(self.tokens[at].span)
    }

    /// The `/*` in `+/-/*`, if its comment runs over several lines.
    fn glued_comment(self, at: usize) -> Option<Span> {
        let (comment, start) = (self.word(at), self.tokens[at].span.start());
        let is_glued = self.is_glued(at) && comment.starts_with("/*") && !comment[2..].starts_with(is_space);
        (is_glued && comment.contains(is_line_end)).then(|| Span::new(start, start + 2))
    }

    /// Braces around an assignment to an attribute, as in `{E.v = n}` or `{$$ = $1}`, or around a call, as in `{print('+')}`.
    fn action(self, at: usize) -> Option<Span> {
        if self.word(at) != "{" {
            return None;
        }
        let mut depth = 0;
        let closes = |&next: &usize| {
            depth += i32::from(self.word(next) == "{") - i32::from(self.word(next) == "}");
            depth == 0
        };
        let end = (at..self.tokens.len()).take(LONGEST_ACTION).find(closes)?;
        let is_attribute = |dot: usize| {
            self.word(dot) == "."
                && self.is_name(dot - 1)
                && self.is_name(dot + 1)
                && self.is_glued(dot)
                && self.is_glued(dot + 1)
        };
        let computes = (at..end).any(|next| matches!(self.word(next), "=" | ":=" | "(" | "←"));
        let call = (at + 1..end).find(|&next| !self.is(next, TokenKind::Word) || next > at + 1 && !self.is_glued(next));
        let is_call = call.is_some_and(|open| {
            let callee = &self.text[self.tokens[at].span.end()..self.tokens[open].span.start()];
            self.word(open) == "("
                && self.is_glued(open)
                && ["print", "emit", "gen", "push", "addtype"].contains(&callee.trim())
        });
        (is_call
            || (at..end).any(|next| self.is_value_reference(next))
            || (computes && (at + 1..end).any(is_attribute)))
        .then(|| self.span(at, end))
    }

    /// `(3)`, set apart at the end of a line, or a probability such as `[0.65]`.
    fn trailing_number(self, at: usize) -> Option<Span> {
        let start = self.tokens[at].span.start();
        let is_probability = matches!(self.text.as_bytes()[start..], [b'[', b'0' | b'1', b'.', b'0'..=b'9', ..]);
        let inside = self.text[start..].strip_prefix(if is_probability { '[' } else { '(' })?;
        let after = inside.trim_start_matches(|c: char| c.is_ascii_digit() || (is_probability && c == '.'));
        let rest = after.strip_prefix([')', ']']).filter(|_| after.len() < inside.len())?;
        let is_set_apart = self.gap(at).len() > 1 || self.gap(at) == "\t" || (is_probability && !self.is_glued(at));
        let ends_line = rest.trim_start_matches([' ', '\t']).chars().next().is_none_or(is_line_end);
        (is_set_apart && ends_line && !self.tokens[at].starts_line && !self.is(at - 1, TokenKind::Bar))
            .then(|| Span::new(start, self.text.len() - rest.len()))
    }

    /// A name and an arrow, after a separator.
    fn rule_in_line(self, at: usize, notation: &Notation) -> Option<Span> {
        if at < 3 || !self.is_name(at - 1) || self.tokens[at - 1].starts_line || self.is(at - 2, TokenKind::Bar) {
            return None;
        }
        let (separator, gap) = (self.word(at - 2), self.gap(at - 1));
        let is_terminator = notation.terminator.is_some_and(|mark| separator.chars().eq([mark]));
        let is_rule = match strong_arrow(self.word(at)) {
            Some(_) => matches!(separator, "," | ";" | ".") || gap.contains('\t') || gap.len() > 2,
            None => notation.weak_arrow == Some(self.word(at)) && is_terminator,
        };
        is_rule.then(|| self.span(at - 1, at))
    }

    /// An ellipsis, also written `. . .`, or the dash of `0 - 9`.
    fn ellipsis(self, at: usize) -> Option<Span> {
        let is_dot = |next: usize| self.word(next) == ".";
        if is_dot(at) && is_dot(at + 1) && is_dot(at + 2) && !is_dot(at - 1) {
            return Some(self.span(at, at + 2));
        }
        let is_dash = self.word(at) == "-" && matches!(self.word(at + 1).trim_matches(['\'', '"']), "9" | "z" | "Z");
        (is_dash || is_ellipsis(self.word(at))).then_some(self.tokens[at].span)
    }

    /// `#SEMI` or `@push`
    fn glued_mark(self, at: usize) -> Option<Span> {
        let is_mark = matches!(self.word(at), "#" | "@" | "$" | "%" | "\\") && !self.is_glued(at);
        let is_word = self.is(at + 1, TokenKind::Word) && (self.word(at + 1).len() > 1 || self.word(at) == "\\");
        (is_mark && is_word && self.is_glued(at + 1)).then(|| self.span(at, at + 1))
    }

    fn qualified_name(self, at: usize) -> Option<Span> {
        let is_between_words = self.is(at - 1, TokenKind::Word) && self.is(at + 1, TokenKind::Word);
        let is_glued = is_between_words && self.is_glued(at) && self.is_glued(at + 1);
        (is_glued && matches!(self.word(at), ":" | "." | "::")).then(|| self.span(at - 1, at + 1))
    }

    /// From a token to the end of its line, or as far as a closing mark is sought.
    fn line_from(&self, at: usize) -> &str {
        nearby(&self.text[self.tokens[at].span.start()..])
    }

    fn first_bytes(self, at: usize, length: usize) -> Span {
        Span::new(0, length).shifted(self.tokens[at].span.start())
    }

    fn marked_word(self, at: usize) -> Option<Span> {
        if !self.word(at).starts_with(['*', '`', '«']) || self.is_glued(at) {
            return None;
        }
        let length = length_while(self.line_from(at), |c| !is_space(c));
        inside_marks(&self.line_from(at)[..length]).map(|_| self.first_bytes(at, length))
    }

    fn padded_name(self, at: usize) -> Option<Span> {
        let end =
            (self.word(at) == "<" && self.is(at + 1, TokenKind::Word)).then(|| self.line_from(at).find('>'))??;
        Some(self.first_bytes(at, end + 1))
    }

    fn iso_remark(self, at: usize) -> Option<Span> {
        let opens = self.word(at) == "(" && self.word(at + 1) == "*" && self.is_glued(at + 1) && self.is_name(at + 2);
        let end = opens.then(|| self.line_from(at).find("*)"))??;
        Some(self.first_bytes(at, end + 2))
    }

    /// An escape such as `\d` or `\+`, or slashes around the whole body.
    fn regex(self, at: usize) -> Option<Span> {
        let token = self.tokens[at].span;
        let rest = &self.text[token.start()..];
        let is_escape = |escape: usize| rest[escape + 1..].starts_with(|c| "dwsbSDW+*.()[]{}?".contains(c));
        let is_slashed = at == 1 && rest.starts_with('/') && self.is_glued(2) && {
            let last = self.tokens.iter().rposition(|token| token.kind != TokenKind::Comment).unwrap_or(at);
            last > 2 && self.word(last).ends_with('/') && self.is_glued(last)
        };
        (is_slashed || self.word(at).find('\\').is_some_and(is_escape)).then_some(token)
    }

    /// In EBNF, an alternative that is one name in parentheses.
    fn lone_group(self, at: usize) -> Option<Span> {
        let is_edge = |next: usize| next == 0 || next >= self.tokens.len() || self.is(next, TokenKind::Bar);
        let is_group = self.is(at, TokenKind::Operator) && self.word(at) == "(" && self.word(at + 2) == ")";
        (is_group && self.is_name(at + 1) && is_edge(at - 1) && is_edge(at + 3)).then(|| self.span(at, at + 2))
    }
}
