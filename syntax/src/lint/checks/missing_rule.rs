//! Finds a name that has no rule, though the file's naming conventions make it a nonterminal.

use crate::grammar::{Symbol, Terminal, TokenId};
use crate::lint::context::{LintContext, MAX_PER_LINT, TerminalUse};
use crate::lint::fixes::{create_rule, declare};
use crate::lint::vocabulary::{is_keyword, is_never_keyword, names_phrase, names_token, words};
use crate::parse::is_word_char;
use crate::parse::spelling::is_prime;
use crate::problem::{Code, Problem};
use crate::text::{Span, code};

/// How many heads are sampled to learn how the file names its rules.
const SAMPLED_HEADS: usize = 200;

/// A textbook's fragment with fewer rules leaves names such as `expr` undefined on purpose.
const FEWEST_RULES: usize = 3;

/// Names are compared with one another only in a grammar with fewer terminals.
const MOST_TOKENS: usize = 300;

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// `A`, `A1` or `A'`
    Letter,
    /// `EXPR`
    Capitals,
    /// `Expr`
    Capitalised,
    /// `expr`, or a word of a script without capitals.
    Small,
    /// Punctuation, a number, one small letter, or a name in angle brackets.
    Other,
}

fn shape(name: &str) -> Shape {
    let mut letters = name.chars().filter(|c| c.is_alphabetic());
    match (letters.next().filter(|_| name.starts_with(char::is_alphabetic)), letters.clone().next()) {
        (Some(first), None) if first.is_uppercase() => Shape::Letter,
        (None, _) | (_, None) => Shape::Other,
        (Some(first), _) if !first.is_uppercase() => Shape::Small,
        _ if letters.any(char::is_lowercase) => Shape::Capitalised,
        _ => Shape::Capitals,
    }
}

fn is_compound(name: &str) -> bool {
    name.contains(|c: char| c == '_' || c == '-' || c.is_uppercase()) && words(name).len() > 1
}

type Suspect<'a> = (TokenId, &'a Terminal);

/// `reported` are the problems so far: a name that one of them is about is left to it.
pub(in crate::lint) fn check(context: &LintContext, reported: &[Problem]) -> Vec<Problem> {
    let grammar = context.grammar;
    let heads: Vec<&str> =
        grammar.named_rules().take(SAMPLED_HEADS).map(|rule| grammar.rule_span(rule).of(context.text)).collect();
    let mut found: Vec<Problem> = context
        .bare_terminals()
        .filter_map(|(_, terminal)| by_spelling(context, terminal))
        .take(MAX_PER_LINT)
        .collect();
    for shape in [Shape::Letter, Shape::Capitals, Shape::Capitalised, Shape::Small] {
        let Some((suspects, reason)) = by_convention(context, &heads, shape) else { continue };
        let is_new = |(_, terminal): &&Suspect| found.iter().all(|problem| problem.span != terminal.span);
        let suspects: Vec<&Suspect> = suspects.iter().filter(is_new).take(MAX_PER_LINT).collect();
        found.extend(suspects.into_iter().map(|(_, terminal)| missing(context, terminal, reason)));
    }
    let mut similar = by_similarity(context, &heads);
    similar.retain(|new| found.iter().all(|old| old.span != new.span));
    found.extend(similar);
    let is_about = |other: &Problem, name: Span| {
        let heads_line = other.span.of(context.text).starts_with(name.of(context.text));
        other.code != Code::Notation && (other.span.covers(name) || (heads_line && other.code == Code::Doubtful))
    };
    found.retain(|problem| !reported.iter().any(|other| is_about(other, problem.span)));
    found
}

/// `T'` beside `T`, and the `opt` that the C standard writes as a subscript.
fn by_spelling(context: &LintContext, terminal: &Terminal) -> Option<Problem> {
    let (grammar, name) = (context.grammar, &*terminal.text);
    let stem = name.trim_end_matches(is_prime);
    if stem.len() < name.len() && stem.starts_with(is_word_char) {
        let is_rule = stem.starts_with(char::is_uppercase) || context.rule(stem).is_some();
        return is_rule.then(|| missing(context, terminal, "a primed name is usually a rule"));
    }
    let stem = name.strip_suffix("opt")?.trim_end_matches(['_', '-']);
    let is_symbol = context.rule(stem).is_some() || context.terminal(stem).is_some();
    let mut problem = is_symbol.then(|| missing(context, terminal, "its name says that it is optional"))?;
    problem.fixes[0].edits = create_rule(grammar, terminal.span, &format!("{stem} | ε")).into_iter().collect();
    Some(problem.assumed_if(true))
}

/// The bare terminals that are written as the heads are, if the file writes its terminals another way.
fn by_convention<'a>(
    context: &LintContext<'a>,
    heads: &[&str],
    wanted: Shape,
) -> Option<(Vec<Suspect<'a>>, &'static str)> {
    let is_alike = |head: &str| shape(head) == wanted || (wanted == Shape::Letter && shape(head) == Shape::Capitals);
    let alike = heads.iter().filter(|head| is_alike(head)).count();
    if alike == 0 || (4 * alike < heads.len() && wanted != Shape::Letter) {
        return None;
    }
    let (mut suspects, others): (Vec<Suspect>, Vec<Suspect>) =
        context.terminals().partition(|(_, terminal)| !terminal.certain && shape(&terminal.text) == wanted);
    let is_word = |(_, terminal): &&Suspect| {
        terminal.text.contains(char::is_alphabetic) && (terminal.certain || terminal.text.len() > 1)
    };
    let other_words = others.iter().filter(is_word).count();
    let are_others_sure = others.iter().all(|(_, terminal)| terminal.certain);
    let is_distinct = match wanted {
        Shape::Letter => suspects.len() <= others.len() + heads.len(),
        Shape::Small if are_others_sure => other_words > 0 && suspects.len() <= others.len(),
        Shape::Small => {
            2 * suspects.len() <= others.iter().filter(is_word).filter(|(_, it)| shape(&it.text) != wanted).count()
        }
        _ => suspects.len() <= others.len(),
    };
    if !is_distinct && suspects.iter().all(|(_, terminal)| !names_phrase(&terminal.text)) {
        return None;
    }
    let has_keywords = suspects.iter().any(|(_, terminal)| is_keyword(&terminal.text));
    let has_tokens = suspects.iter().any(|(_, terminal)| names_token(&terminal.text));
    let is_sure = is_distinct && !has_keywords && !(has_tokens && wanted == Shape::Capitals && other_words == 0);
    suspects.retain(|(_, terminal)| !names_token(&terminal.text) && !is_keyword(&terminal.text));
    if is_sure {
        suspects.retain(|&(token, _)| !is_listed(context, token));
        let reason = match wanted {
            Shape::Small if are_others_sure => "the other terminals are quoted or declared",
            _ => "it is written like the rules, and unlike the other terminals",
        };
        return Some((suspects, reason));
    }
    // Keywords and tokens are written like rules here. Only a name that reads like a phrase of the grammar stands out.
    let is_strict = wanted != Shape::Small || (are_others_sure && !others.is_empty() && !has_keywords);
    suspects.retain(|(_, it)| {
        names_phrase(&it.text)
            && wanted != Shape::Letter
            && (is_compound(&it.text) || (is_strict && wanted != Shape::Capitals))
    });
    Some((suspects, "it is named like one"))
}

/// If keywords are bare and in the same case as the heads, a missing rule shows only by sharing words with the heads.
fn by_similarity(context: &LintContext, heads: &[&str]) -> Vec<Problem> {
    let grammar = context.grammar;
    let is_suspect = |name: &&str| shape(name) == Shape::Small && !is_keyword(name) && !names_token(name);
    let is_handwritten =
        (FEWEST_RULES..SAMPLED_HEADS).contains(&heads.len()) && grammar.cfg().token_count() < MOST_TOKENS;
    if !is_handwritten || 2 * heads.iter().filter(|head| shape(head) == Shape::Small).count() <= heads.len() {
        return Vec::new();
    }
    let suspects: Vec<&Terminal> =
        context.bare_terminals().map(|(_, terminal)| terminal).filter(|it| is_suspect(&&*it.text)).collect();
    if suspects.is_empty() {
        return Vec::new();
    }
    let head_words: Vec<Vec<String>> = heads.iter().map(|head| words(head)).collect();
    let suspect_words: Vec<Vec<String>> = suspects.iter().map(|terminal| words(&terminal.text)).collect();
    let sharing =
        |names: &[Vec<String>], word: &String| names.iter().filter(|it| it.len() > 1 && it.contains(word)).count();
    let has_phrases = heads.iter().filter(|head| names_phrase(head)).count() > 1;
    let has_orphan = grammar.named_rules().any(|rule| !context.is_used(rule));
    let reason = |name: &str, own: &[String]| {
        // `cmd_read` beside `cmd_write` and `cmd_if`, but not `op_add` beside the terminal `op_sub`.
        let is_of_a_family = |word: &String| sharing(&head_words, word) > 1 && sharing(&suspect_words, word) == 1;
        // The rule for `term` would have used `term_tail`, and that for `item` whatever is now unused.
        let is_stem =
            |head: &&str| head.strip_prefix(name).is_some_and(|rest| rest == "s" || rest.starts_with(['_', '-', '\'']));
        if (has_phrases && is_never_keyword(name)) || (own.len() > 1 && own.iter().any(is_of_a_family)) {
            Some("it is named like the rules")
        } else {
            (has_orphan && (is_never_keyword(name) || heads.iter().any(is_stem)))
                .then_some("it is named like a rule, and another rule is left unused")
        }
    };
    let problem =
        |(terminal, own): (&&Terminal, &Vec<String>)| Some(missing(context, terminal, reason(&terminal.text, own)?));
    suspects.iter().zip(&suspect_words).filter_map(problem).take(MAX_PER_LINT).collect()
}

/// It only stands in rules that list terminals, as in `Letter -> A | B | C`.
fn is_listed(context: &LintContext, token: TokenId) -> bool {
    /// How many of a rule's alternatives are looked at.
    const SAMPLE: usize = 8;
    let (cfg, text) = (context.grammar.cfg(), &*context.grammar.terminal(token).text);
    let is_terminal = |production: &_| matches!(cfg.body(*production), [Symbol::Token(_)]);
    let is_in_list = |place: &TerminalUse| {
        let terminals = cfg.alternatives(cfg.head(place.production)).take(SAMPLE).filter(is_terminal).count();
        is_terminal(&place.production) && (terminals > 2 || text == "I")
    };
    shape(text) == Shape::Letter && context.places(token).iter().all(is_in_list)
}

fn missing(context: &LintContext, terminal: &Terminal, reason: &str) -> Problem {
    let (grammar, name) = (context.grammar, code(&terminal.text));
    Problem::new(
        Code::MissingRule,
        terminal.span,
        format!("{name} has no rule, so it is read as a terminal; but {reason}"),
    )
    .with_fix(format!("Create rule {name}"), create_rule(grammar, terminal.span, "ε"))
    .with_fix("Declare it as a token", [declare(grammar, "%token", terminal.span)])
}
