//! The words for a left recursion: the productions that make it, and why it matters.

use ll1_syntax::analysis::{Corner, LeftRecursion};
use ll1_syntax::grammar::{ProductionId, Symbol};

use super::prose::{HEADLINE, Phrase, code, headline, listing, say, words};
use super::snapshot::Snapshot;

/// The productions of a cycle, and the symbols that vanish in it, that a message names.
const NAMED: usize = 3;

pub fn message(snapshot: &Snapshot, recursion: &LeftRecursion) -> Phrase {
    let (grammar, cfg) = (&snapshot.grammar, snapshot.cfg());
    let name = code(grammar.label(Symbol::Rule(recursion.rules[0])));
    if grammar.helper(recursion.rules[0]).is_some() {
        let point = words("can go round without reading any input");
        return headline(name, "this repetition", point, words(", because its content can be empty"));
    }
    let mut cause = productions(snapshot, recursion);
    let mut skipped: Vec<Symbol> =
        recursion.cycle.iter().flat_map(|corner| &cfg.body(corner.production)[..corner.position]).copied().collect();
    skipped.dedup();
    if !skipped.is_empty() {
        let skipped = listing(skipped.iter().map(|&symbol| code(grammar.label(symbol))), NAMED);
        cause = say("{}, where {} can be empty", [cause, skipped]);
    }
    if grammar.is_adaptive() {
        return say("{} is left-recursive, with {}", [name, cause]);
    }
    let phrase =
        say("{} is left-recursive: with {}, a predictive parser would loop without reading a token", [name, cause]);
    if recursion.rules.iter().all(|&rule| !snapshot.sets().is_productive(rule)) {
        return say(
            "{}; no rewrite can remove this, as no alternative leads out of the recursion to a sentence",
            [phrase],
        );
    }
    phrase
}

/// The productions, as they are written, that lead from the first rule back to itself.
fn productions(snapshot: &Snapshot, recursion: &LeftRecursion) -> Phrase {
    let (grammar, cfg) = (&snapshot.grammar, snapshot.cfg());
    let written =
        |each: ProductionId| format!("{} → {}", grammar.rule_name(cfg.head(each)), grammar.alternative_text(each));
    if recursion.rules.len() > 1 {
        let is_named = |corner: &&Corner| grammar.helper(cfg.head(corner.production)).is_none();
        let named: Vec<&Corner> = recursion.cycle.iter().filter(is_named).collect();
        return listing(named.iter().map(|corner| code(written(corner.production))), NAMED);
    }
    let mut rule = written(recursion.corners[0].production);
    for corner in &recursion.corners[1..] {
        let longer = format!("{rule} | {}", grammar.alternative_text(corner.production));
        if longer.chars().count() > HEADLINE {
            return code(rule + " | …");
        }
        rule = longer;
    }
    code(rule)
}
