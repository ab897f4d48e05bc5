//! Turns annotations among the rules, such as predict sets and sample derivations, into comments.
//!
//! ```text
//! R -> + T R     { + }                     R -> + T R  // { + }
//! tag ::= '<' name '>' [WFC: Unique]       tag ::= '<' name '>'  // [WFC: Unique]
//! ```

use super::correction::{Correction, matches_in_rules};
use crate::grammar::Grammar;
use crate::import::documents::lines::{Arrow, arrow_at, words};
use crate::import::macros::regex;
use crate::text::{Edit, Span, line_end, line_ends, line_start};

/// The fewest predict sets that are accepted. Fewer lines could end in braces by chance.
const MIN_SETS: usize = 3;

/// `S => a S b => a c b`, where the first rule has another arrow.
pub fn derivations(grammar: &Grammar) -> Vec<Correction> {
    let text = grammar.text();
    let mut rules = grammar
        .tree()
        .items()
        .filter_map(|placed| Some((placed, placed.rule()?)))
        .map(|(placed, rule)| (placed.locate(rule.span()), placed.locate(rule.arrow()).of(text)));
    let usual = rules.next().map_or("", |(_, arrow)| arrow);
    let is_derivation = |&(span, arrow): &(Span, &str)| {
        let is_double = arrow_at(arrow).is_some_and(|(family, _)| family == Arrow::Double);
        is_double && arrow != usual && span.of(text).matches(arrow).count() > 1
    };
    let comment_out =
        |(span, _): (Span, &str)| Edit::replace(span, format!("// {}", span.of(text).replace('\n', "\n// ")));
    Correction::of("derivations are made comments", rules.filter(is_derivation).map(comment_out).collect())
}

/// The constraints of the W3C's specifications.
pub fn constraints(grammar: &Grammar) -> Vec<Correction> {
    let found = matches_in_rules(grammar, regex!(r"(?mi)(\[ *(?:wfc|vc|nsc) *:.*\])[ \t]*$"));
    let edits = found.map(|(span, _)| Edit::insert(span.start(), " // ")).collect();
    Correction::of("constraints in brackets are made comments", edits)
}

/// Braces at the ends of lines are predict sets if three lines in four have them, they hold no rule's name, and some
/// hold a comma or the end marker.
pub fn predict_sets(grammar: &Grammar) -> Vec<Correction> {
    let text = grammar.text();
    let endings = matches_in_rules(grammar, regex!(r"(?m)(\})[ \t]*$"));
    let sets = endings.filter_map(|(brace, _)| {
        set_in(grammar, Span::new(line_start(text, brace.start()), line_end(text, brace.end())))
    });
    let edits: Vec<Edit> = sets.map(|start| Edit::insert(start, " //")).collect();
    let rules = grammar.tree().items().filter_map(|placed| Some(placed.locate(placed.rule()?.span())));
    let lines: usize = rules.map(|rule| 1 + line_ends(rule.of(text))).sum();
    let lists =
        |edit: &Edit| regex!(r#"[^'"][,$#]"#).is_match(&text[edit.span.start()..line_end(text, edit.span.start())]);
    let are_sets = edits.iter().any(lists) && edits.len() >= MIN_SETS && 4 * edits.len() >= 3 * lines;
    Correction::of("the sets at the ends of the lines are made comments", if are_sets { edits } else { Vec::new() })
}

/// Where the set starts, with its label. Of `{ } { { }`, it is the part after the widest gap.
fn set_in(grammar: &Grammar, line: Span) -> Option<usize> {
    let text = line.of(grammar.text());
    let is_rule = |word| grammar.find_rule(word).or_else(|| grammar.find_rule(&format!("<{word}>"))).is_some();
    let openers = regex!(r"(?i)\s+(?:(?:first|pred|select|dir|sd|la)[\w+]*(?:\(.*\))?\s*[=:]?\s*)?\{").find_iter(text);
    let last_rule = words(text).filter(|word| is_rule(word)).last();
    let after_rules = last_rule.and_then(|name| text.rfind(name)).unwrap_or(0);
    let sets = openers.filter(|opener| opener.end() > after_rules);
    let gap = |opener: &str| {
        opener.chars().take_while(|c| c.is_whitespace()).map(|c| 1 + usize::from(c == '\t')).sum::<usize>()
    };
    Some(line.start() + sets.min_by_key(|opener| std::cmp::Reverse(gap(opener.as_str())))?.start())
}
