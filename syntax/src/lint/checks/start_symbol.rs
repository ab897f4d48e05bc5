//! Finds a first rule that is probably not the start symbol: a title names another, or another reaches far more rules.

use super::doubt;
use super::stray_line;
use crate::grammar::RuleId;
use crate::lint::context::LintContext;
use crate::lint::fixes::declare;
use crate::lint::vocabulary::{names_start, words};
use crate::parse::{Directive, ItemKind, NoteKind, is_word_char};
use crate::problem::Problem;
use crate::text::code;

/// The most candidates for the start symbol that are tried. Each costs a pass over the grammar.
const MOST_RIVALS: usize = 4;

/// The most unreached rules that are checked for a name such as `program`.
const MOST_NAMES: usize = 16;

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (grammar, first) = (context.grammar, context.grammar.cfg().start());
    if grammar.other_items().any(|placed| matches!(placed.item.kind, ItemKind::Directive(Directive::Start(_)))) {
        return None;
    }
    let name = |rule: RuleId| code(&grammar.rule_name(rule));
    let (rival, reason) = match named_in_title(context) {
        Some(named) if named == first => return None,
        Some(named) => (named, format!("the text above names {}", name(named))),
        None => {
            let BetterStart { rival, own_reach, reach } = reaches_more(context)?;
            let all = grammar.named_rules().len();
            (rival, format!("it reaches {own_reach} of the {all} rules, while {} reaches {reach}", name(rival)))
        }
    };
    let start_at = |rule: RuleId| [declare(grammar, "%start", grammar.rule_span(rule))];
    Some(
        doubt(
            grammar.rule_span(first),
            format!("{} is the start symbol because it comes first, but {reason}", name(first)),
        )
        .with_likeliest(format!("Start at {}", name(rival)), start_at(rival))
        .with_fix(format!("Keep {} as the start symbol", name(first)), start_at(first)),
    )
}

/// `Start symbol: E`, `S = E`, or the name alone on a line.
fn named_in_title(context: &LintContext) -> Option<RuleId> {
    let lines = context.noted(NoteKind::Title).flat_map(|title| stray_line::lines(context, title.span));
    lines
        .filter_map(|line| {
            let spellings = context.tokens(line).map(|token| token.span.of(context.text));
            let names: Vec<&str> = spellings.filter(|spelling| spelling.contains(is_word_char)).collect();
            let (last, label) = names.split_last()?;
            let is_label = label.len() < 3 && words(&label.join(" ")).iter().any(|word| names_start(word));
            let is_labelled = is_label && (line.of(context.text).contains([':', '=']) || label[0] == "start");
            if is_labelled || line.of(context.text) == *last { context.rule(last) } else { None }
        })
        .last()
}

/// A rule that is a likelier start symbol, with how many of the user's rules it reaches and the first rule reaches.
struct BetterStart {
    rival: RuleId,
    own_reach: usize,
    reach: usize,
}

/// Runs a depth-first search from each rule that is not yet visited. The rule that reaches most is one of those roots.
fn reaches_more(context: &LintContext) -> Option<BetterStart> {
    let (grammar, cfg) = (context.grammar, context.grammar.cfg());
    if grammar.start_reaches_all() {
        return None;
    }
    let (all, first) = (grammar.named_rules().len(), cfg.start());
    let mut seen = vec![false; cfg.rule_count()];
    let own_reach = cfg.mark_reached(first, all, &mut seen);
    let mut roots: Vec<(usize, RuleId)> = grammar
        .named_rules()
        .map(|rule| (cfg.mark_reached(rule, all, &mut seen), rule))
        .filter(|&(met, _)| met > 0)
        .collect();
    let latest = roots.pop().map(|(_, rule)| rule);
    let is_start = |rule: RuleId| names_start(&grammar.rule_name(rule));
    let named = roots.iter().map(|&(_, rule)| rule).take(MOST_NAMES).find(|&rule| is_start(rule));
    roots.sort_by_key(|&(met, _)| std::cmp::Reverse(met));
    let rivals = named.into_iter().chain(latest).chain(roots.iter().map(|&(_, rule)| rule)).take(MOST_RIVALS);
    let measure = |rival: RuleId| {
        let mut seen = vec![false; cfg.rule_count()];
        let reach = cfg.mark_reached(rival, all, &mut seen);
        let is_likelier = match (is_start(first), is_start(rival) && seen[first.index()]) {
            (false, true) => true,
            (true, _) => reach > 4 * own_reach,
            (false, false) => reach >= 2 * own_reach && 2 * reach > all && reach > own_reach + 1,
        };
        is_likelier.then_some(BetterStart { rival, own_reach, reach })
    };
    rivals.filter_map(measure).min_by_key(|rivalry| std::cmp::Reverse(rivalry.reach))
}
