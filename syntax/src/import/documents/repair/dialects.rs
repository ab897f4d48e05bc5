//! Rewrites notations that an `.ll1` file would read with another meaning, such as ISO's `3 * x` for `x, x, x`.

use regex::Captures;
use rustc_hash::FxHashSet;

use super::correction::{Correction, matches_in_rules};
use super::{annotations, descriptions};
use crate::grammar::{Grammar, insert_directive, quoted};
use crate::import::documents::lines::bare;
use crate::import::excerpt;
use crate::import::macros::regex;
use crate::text::{Edit, Span};

/// The most copies that a repetition is written out to.
const MAX_COPIES: usize = 16;

type Pass = fn(&Grammar) -> Vec<Correction>;

/// These passes run before any quick fix, since a quick fix would change the text that they look for.
pub const BEFORE_DOUBTS: [Pass; 10] = [
    accents_as_quotes,
    iso_commas,
    annotations::derivations,
    annotations::predict_sets,
    annotations::constraints,
    descriptions::special_sequences,
    iso_counts,
    iso_one_or_more,
    brackets_only_on_heads,
    descriptions::sentences,
];

/// Lua's manual opens a quotation with a grave accent, and closes it with an acute one.
fn accents_as_quotes(grammar: &Grammar) -> Vec<Correction> {
    let quotations = regex!(r"\B`([^`´\s]+)´").captures_iter(grammar.text()).filter_map(|found| found.get(1));
    let requote = |inner: regex::Match| {
        Edit::replace(
            Span::new(inner.start() - '`'.len_utf8(), inner.end() + '´'.len_utf8()),
            quoted(inner.as_str(), '\''),
        )
    };
    Correction::of("accents around a terminal are read as quotes", quotations.map(requote).collect())
}

/// Rules with `=`, a terminator and commas after quotations are ISO 14977, however few their brackets are.
fn iso_commas(grammar: &Grammar) -> Vec<Correction> {
    let notation = grammar.tree().notation();
    let may_be_iso = !notation.ebnf && notation.weak_arrow == Some("=") && notation.terminator.is_some();
    let is_iso = may_be_iso
        && !grammar.text().contains("%notation")
        && matches_in_rules(grammar, regex!(r#"["'] ?(,)"#)).next().is_some();
    if !is_iso {
        return Vec::new();
    }
    Correction::of("the rules are read as ISO's EBNF", vec![insert_directive(grammar, "%notation ebnf")])
}

/// In ISO 14977, `3 * x` is `x, x, x`.
fn iso_counts(grammar: &Grammar) -> Vec<Correction> {
    let notation = grammar.tree().notation();
    if !notation.ebnf {
        return Vec::new();
    }
    let counted = regex!(r#"(\b([1-9][0-9]*) *\* *(\w+|<[^<>]+>|"[^"]+"|'[^']+'|\[[^\[\]]+\]|\([^()]+\)))"#);
    let write_out = |(span, found): (Span, Captures)| {
        let (count, operand) = (found[2].parse().ok().filter(|&count| count <= MAX_COPIES), &found[3]);
        let copies = count.map(|count| vec![operand; count].join(if notation.commas { ", " } else { " " }));
        let fate = if copies.is_some() { "written out" } else { "too long to write out, so it is left unbounded" };
        let message = format!("the repetition {} is {fate}", excerpt(&found[1]));
        let edits = vec![Edit::replace(span, copies.unwrap_or_else(|| format!("({operand})+")))];
        Correction { offset: span.start(), message, edits }
    };
    matches_in_rules(grammar, counted).map(write_out).collect()
}

/// In ISO 14977, `{x}-` is any number of `x` but none.
fn iso_one_or_more(grammar: &Grammar) -> Vec<Correction> {
    if !grammar.tree().notation().ebnf {
        return Vec::new();
    }
    let found = matches_in_rules(grammar, regex!(r"(\{([^{}]+)\}-)\s*[,;|)\]}]"));
    let edits = found.map(|(span, found)| Edit::replace(span, format!("({})+", found[2].trim())));
    Correction::of("`{x}-` is read as one or more", edits.collect())
}

/// `<sum> ::= term + sum`, where no body has a name in angle brackets.
fn brackets_only_on_heads(grammar: &Grammar) -> Vec<Correction> {
    let text = grammar.text();
    let is_bracketed = |name: &str| name.starts_with('<') && name.contains(char::is_alphabetic);
    if grammar.named_rules().len() < 2 || grammar.uses().any(|(span, _)| is_bracketed(span.of(text))) {
        return Vec::new();
    }
    let terminals: FxHashSet<&str> = grammar.cfg().tokens().map(|token| &*grammar.terminal(token).text).collect();
    let is_used = |head: &Span| head.of(text).starts_with('<') && terminals.contains(bare(head.of(text)));
    let heads = grammar.named_rules().flat_map(|rule| grammar.heads(rule)).filter(is_used);
    let edits = heads.map(|head| Edit::replace(head, bare(head.of(text)))).collect();
    Correction::of("only heads have angle brackets, so their bare names are read as those rules", edits)
}

/// The `...` of `sin | cos | ... | tanh`, which is no range that could be spelt out. In quotes, it is one
/// only before a single character.
pub fn open_lists(grammar: &Grammar) -> impl Iterator<Item = Span> {
    matches_in_rules(
        grammar,
        regex!(r#"\w['"]?\s*(\|)\s*(?:(?:\.\.\.|…)\s*\|\s*['"]?\w|['"](?:\.\.\.|…)['"]\s*\|\s*['"]?\w\b)"#),
    )
    .map(|(bar, _)| bar)
}

/// A mark that most rules lack is a terminal, which happens to end a few statements. It shows only once the
/// notation is settled.
pub fn rare_terminator(grammar: &Grammar) -> Option<Correction> {
    let rules = || grammar.tree().items().filter_map(|placed| Some((placed, placed.rule()?)));
    let ends: Vec<Span> = rules().filter_map(|(placed, rule)| Some(placed.locate(rule.terminator?))).collect();
    let is_rare = 2 * ends.len() < rules().count() && !regex!(r"%notation.* terminator").is_match(grammar.text());
    let correction = |first: &Span| Correction {
        offset: first.start(),
        message: format!("`{}` is read as a terminal, as most rules do not end with it", first.of(grammar.text())),
        edits: vec![insert_directive(grammar, "%notation terminator none")],
    };
    ends.first().filter(|_| is_rare).map(correction)
}
