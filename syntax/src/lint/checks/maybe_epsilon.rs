//! Finds a terminal that probably stands for ε, such as the `@` of `S -> a S | @`.

use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};
use crate::lint::context::{LintContext, TerminalUse};
use crate::lint::fixes::{declare, quote_all};
use crate::lint::vocabulary::{is_keyword, may_mean_empty, means_empty, names_token, words};
use crate::parse::spelling::{is_doubtful_epsilon, is_epsilon_letter, is_single_capital};
use crate::parse::{TokenKind, is_word_char};
use crate::problem::{Code, Problem};
use crate::text::{Edit, Span, code};

/// A rule with more alternatives is a list of keywords or operators, in which any word can stand.
pub(super) const LONGEST_CHOICE: usize = 64;

/// Terminals that are only ever whole alternatives, and stand where ε would or are named like it.
pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    let (grammar, cfg) = (context.grammar, context.grammar.cfg());
    let is_written_empty = |production| cfg.body(production).is_empty() && !grammar.source(production).implicit;
    let has_epsilon = cfg.productions().any(is_written_empty);
    let is_candidate = |&token: &TokenId| {
        let terminal = grammar.terminal(token);
        let is_declared = || grammar.mentions(Symbol::Token(token)).next().is_some();
        match &*terminal.text {
            text if terminal.certain && (is_quoted_epsilon(text) || may_be_quoted_epsilon(text)) => {
                !has_epsilon && !is_declared()
            }
            _ if token == END => !has_epsilon && terminal.uses > 0,
            text => !terminal.certain && !text.starts_with('<') && (!has_epsilon || is_spelled_out(text)),
        }
    };
    let candidates: Vec<TokenId> = cfg.tokens().filter(is_candidate).collect();
    let wholes = if candidates.is_empty() { Vec::new() } else { whole_alternatives(cfg) };
    let mut found: Vec<Problem> = Vec::new();
    for token in candidates {
        let (terminal, whole) = (grammar.terminal(token), &wholes[token.index()]);
        if whole.len() == terminal.uses as usize && passes_for_epsilon(context, &terminal.text, whole, has_epsilon) {
            let spans = whole.iter().map(|&production| grammar.body_spans(production)[0]).collect();
            found.push(maybe_epsilon(context, token, spans));
        }
    }
    if found.is_empty() && !has_epsilon {
        found.extend(bare_beside_quoted(context));
    }
    let has_epsilon_mark = || context.all_tokens().any(|it| it.kind == TokenKind::Epsilon);
    if !found.is_empty() && !has_epsilon && has_epsilon_mark() {
        found.clear();
    }
    found.dedup_by(|a, b| a.fixes[0] == b.fixes[0]);
    found
}

/// `<list> ::= <item> <list> | E` beside `<item> ::= "D" | "E"`: both spellings are read as one terminal.
fn bare_beside_quoted(context: &LintContext) -> Option<Problem> {
    let grammar = context.grammar;
    let could_be_epsilon = |text: &str| text == "E" || is_doubtful_epsilon(text) || is_spelled_out(text);
    let suspects = context.terminals().filter(|(_, it)| it.certain && it.uses > 1 && could_be_epsilon(&it.text));
    for (token, terminal) in suspects {
        let span = |place: &TerminalUse| grammar.body_spans(place.production)[place.position];
        let is_bare = |place: &&TerminalUse| *span(place).of(context.text) == *terminal.text;
        let bare: Vec<&TerminalUse> = context.places(token).iter().filter(is_bare).collect();
        let is_whole = |place: &&TerminalUse| grammar.cfg().body(place.production).len() == 1;
        if (1..context.places(token).len()).contains(&bare.len()) && bare.iter().all(is_whole) {
            let spans: Vec<Span> = bare.into_iter().map(span).collect();
            let shown = code(&terminal.text);
            let message =
                format!("{shown} is read as the terminal that is quoted elsewhere, but some courses write ε that way");
            return Some(
                Problem::new(Code::MaybeEpsilon, spans[0], message)
                    .with_likeliest("Write ε", spans.iter().map(|&span| Edit::replace(span, "ε")))
                    .with_fix(format!("Read {shown} as a terminal"), quote_all(grammar, spans)),
            );
        }
    }
    None
}

/// Even in quotes, these are hardly terminals.
fn is_quoted_epsilon(text: &str) -> bool {
    is_epsilon_letter(text) || text.eq_ignore_ascii_case("epsilon") || text == "\\L"
}

/// In quotes these can be keywords, so they count only where they end a recursion or stand in several rules.
fn may_be_quoted_epsilon(text: &str) -> bool {
    matches!(text, "λ" | "\\0") || text.eq_ignore_ascii_case("eps")
}

/// A quick test, which spares the terminals of an ordinary file the look-up.
pub(super) fn is_spelled_out(text: &str) -> bool {
    text.starts_with(['e', 'E', 'v', 'V']) && means_empty(text)
}

/// For each terminal, the productions whose whole body it is.
fn whole_alternatives(cfg: &Cfg) -> Vec<Vec<ProductionId>> {
    let mut wholes = vec![Vec::new(); cfg.token_count()];
    for production in cfg.productions() {
        if let [Symbol::Token(token)] = cfg.body(production) {
            wholes[token.index()].push(production);
        }
    }
    wholes
}

fn passes_for_epsilon(context: &LintContext, text: &str, whole: &[ProductionId], has_epsilon: bool) -> bool {
    let cfg = context.grammar.cfg();
    let rules = || whole.iter().map(|&production| cfg.head(production));
    if is_doubtful_epsilon(text) && !has_epsilon {
        return !whole.iter().all(|&production| is_one_of_a_list(context, production, text));
    }
    if rules().any(|rule| cfg.alternatives(rule).len() > LONGEST_CHOICE) {
        return false;
    }
    let ends_recursion = |rule: RuleId| {
        cfg.alternatives(rule)
            .any(|other| cfg.body(other).len() > 1 && cfg.body(other).last() == Some(&Symbol::Rule(rule)))
    };
    let is_mark = !text.contains(|c: char| c.is_ascii_alphanumeric()) && text.chars().count() == 1;
    if text == "E" {
        // Among rules such as `A` and `B`, one use of `E` is more likely a rule that is missing.
        let has_letter_heads =
            context.grammar.named_rules().any(|rule| is_single_capital(&context.grammar.rule_name(rule)));
        let is_fit = !has_letter_heads || (whole.len() > 1 && rules().all(ends_recursion));
        is_fit
            && context.token("D").is_none()
            && rules().all(|rule| cfg.alternatives(rule).len() > 1)
            && !whole.iter().all(|&it| is_one_of_a_list(context, it, text))
    } else if may_be_quoted_epsilon(text) {
        whole.len() > 1 || rules().any(ends_recursion)
    } else if means_empty(text) || is_quoted_epsilon(text) {
        true
    } else if may_mean_empty(text) || is_mark {
        let is_listed = whole.iter().all(|&production| is_one_of_a_list(context, production, text));
        let is_fit = !is_mark || !text.is_ascii() || "&?%_`".contains(text);
        is_fit && !is_listed && (whole.len() > 1 || rules().any(ends_recursion))
    } else {
        let is_word = text.starts_with(is_word_char) && text.len() > 1;
        is_word
            && rules().any(|rule| ends_recursion(rule) && is_tail(context, rule))
            && !names_token(text)
            && !is_keyword(text)
    }
}

/// Whether the rule is the tail of a list, as `R` is in `L -> x R` and `R -> , x R`: every use ends an alternative and
/// follows the same symbol.
fn is_tail(context: &LintContext, rule: RuleId) -> bool {
    /// The search takes a pass for each rule, so only the grammars of a course are searched.
    const LARGEST: usize = 2_000;
    let (cfg, tail) = (context.grammar.cfg(), Symbol::Rule(rule));
    if cfg.size() > LARGEST {
        return false;
    }
    let users: Vec<ProductionId> = cfg.productions().filter(|&user| cfg.body(user).contains(&tail)).collect();
    let ending = |user: ProductionId| cfg.body(user).last_chunk::<2>().filter(|ending| ending[1] == tail);
    let has_separator = |&user: &ProductionId| cfg.head(user) == rule && cfg.body(user).len() > 2;
    let other_exits = cfg.alternatives(rule).filter(|production| !users.contains(production)).count() - 1;
    users.iter().all(|&user| ending(user).is_some() && ending(user) == ending(users[0]))
        && users.iter().any(has_separator)
        && users.iter().any(|&user| cfg.head(user) != rule)
        && other_exits == 0
}

/// `Op -> - | ! | ~` lists operators, `Letter -> c | d | e` lists letters, and `true | false | null` lists values.
fn is_one_of_a_list(context: &LintContext, production: ProductionId, text: &str) -> bool {
    let (grammar, cfg) = (context.grammar, context.grammar.cfg());
    let others = cfg.alternatives(cfg.head(production)).filter(|&other| other != production).take(LONGEST_CHOICE);
    let mut siblings = others.map(|other| match cfg.body(other) {
        &[Symbol::Token(token)] => &*grammar.terminal(token).text,
        _ => "not one terminal",
    });
    let is_operator = |word: &String| word == "op" || word.starts_with("oper") || word.starts_with("unar");
    match text {
        "!" | "~" | "^" if words(&grammar.rule_name(cfg.head(production))).iter().any(is_operator) => true,
        "E" => siblings.any(|other| other == "e" || is_single_capital(other)),
        "e" => siblings.filter(|&other| matches!(other, "c" | "d" | "f" | "E")).count() > 1,
        _ if may_mean_empty(text) => {
            siblings.any(|other| other.eq_ignore_ascii_case("true") || names_token(other) && !other.contains(' '))
        }
        _ if is_doubtful_epsilon(text) && !matches!(text, "!" | "~" | "^") => {
            text.is_ascii() && text.len() == 1 && siblings.filter(|other| !other.contains(is_word_char)).count() > 4
        }
        _ => cfg.alternatives(cfg.head(production)).len() > 1 && siblings.all(|other| !other.contains(is_word_char)),
    }
}

fn maybe_epsilon(context: &LintContext, token: TokenId, spans: Vec<Span>) -> Problem {
    let (grammar, terminal) = (context.grammar, context.grammar.terminal(token));
    let (shown, meaning) = (code(&terminal.text), if token == END { "the end marker" } else { "a terminal" });
    let message = format!(
        "{shown} is read as {meaning}, but it is always a whole alternative, and some courses write ε that way"
    );
    let first = spans[0];
    let keep = if terminal.certain && token != END {
        vec![declare(grammar, "%token", first)]
    } else {
        quote_all(grammar, spans)
    };
    // Used once beside `d`, `e` may as well be the next letter.
    let may_be_letter = &*terminal.text == "e" && terminal.uses == 1 && context.token("d").is_some();
    Problem::new(Code::MaybeEpsilon, first, message)
        .assumed_if(!may_be_letter)
        .with_fix(format!("Read {shown} as ε"), [declare(grammar, "%epsilon", first)])
        .with_fix(format!("Read {shown} as a terminal"), keep)
}
