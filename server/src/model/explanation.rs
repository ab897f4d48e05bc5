//! The messages about a conflict: what clashes, an example, the verdict, and advice.

use ll1_syntax::analysis::{
    Ambiguity, Conflict, ConflictKind, Example, Explanation, Fork, Harmless, NoExample, Unbounded, Verdict,
    groups_to_the_right,
};
use ll1_syntax::grammar::{END, ProductionId, Symbol};
use ll1_syntax::parse::{Associativity, Repeat};
use ll1_syntax::text::count;

use super::adaptive;
use super::prose::{Block, HEADLINE, Phrase, code, headline, listing, say, token_list, token_string, words};
use super::snapshot::Snapshot;
use super::trees;

/// The tokens and the rival alternatives that a message names.
const TOKENS_NAMED: usize = 4;
const RIVALS_NAMED: usize = 2;

/// In the middle of a message, an alternative that is wider than this is only pointed at.
const QUOTED_WIDTH: usize = 24;

/// What clashes, and on which tokens.
pub fn clash(snapshot: &Snapshot, conflict: &Conflict) -> Phrase {
    let (grammar, cfg) = (&snapshot.grammar, snapshot.cfg());
    let (rule, tokens) = (cfg.head(conflict.production), token_list(grammar, &conflict.tokens, TOKENS_NAMED));
    let written = |&production: &ProductionId| code(grammar.alternative_text(production));
    let own = Some(written(&conflict.production)).filter(|text| text.width() <= QUOTED_WIDTH);
    let own = own.unwrap_or_else(|| words("this alternative"));
    let place = grammar.helper(rule).map_or_else(|| code(grammar.rule_name(rule)), |_| words("this group"));
    let repeat = grammar.helper(rule).filter(|_| conflict.rivals.iter().any(|&rival| grammar.source(rival).implicit));
    let is_repeated = |&rival: &ProductionId| cfg.body(rival) == cfg.body(conflict.production);
    let stand_in = if conflict.tokens.len() == 1 { "a token" } else { "some tokens" };
    let of_tokens = |point, rest| headline(tokens.clone(), stand_in, point, rest);
    let is_pair = conflict.rivals.len() == 1;
    let of_alternatives = |point: &str| {
        let all = [&[conflict.production], &conflict.rivals[..]].concat();
        let mut subject = listing(all.iter().map(written), 1 + RIVALS_NAMED);
        if subject.width() + point.len() >= HEADLINE {
            let others = if is_pair { "another".to_owned() } else { count(conflict.rivals.len(), "other") };
            subject = words(format!("this alternative and {others}"));
        }
        say("{} {} {}", [subject, words(point), tokens.clone()])
    };
    match (conflict.kind, repeat.map(|helper| helper.repeat)) {
        (ConflictKind::FirstFollow, Some(Repeat::Any)) => {
            of_tokens(words("can both continue this repetition and follow it"), Phrase::default())
        }
        (ConflictKind::FirstFollow, Some(_)) => {
            of_tokens(words("can both start this option and follow it"), Phrase::default())
        }
        (ConflictKind::FirstFollow, None) => {
            of_tokens(say("can both start {} and follow", [own]), say(" {}, which can be empty", [place]))
        }
        (_, None) if conflict.rivals.iter().all(is_repeated) => {
            say("{} is repeated in {}, and clashes with itself on {}", [own, place, tokens])
        }
        (ConflictKind::BothNullable, Some(_)) => {
            say("{} can be empty, so this option can be either taken or skipped before {}", [own, tokens])
        }
        (ConflictKind::BothNullable, None) if is_pair => of_alternatives("can both be empty before"),
        (ConflictKind::BothNullable, None) => of_alternatives("can all be empty before"),
        (ConflictKind::FirstFirst, _) if is_pair => of_alternatives("can both start with"),
        (ConflictKind::FirstFirst, _) if conflict.tokens.len() == 1 => of_alternatives("can all start with"),
        (ConflictKind::FirstFirst, _) => of_alternatives("share first tokens:"),
    }
}

/// The example, the verdict, and any advice, a line each.
pub fn findings(snapshot: &Snapshot, explanation: &Explanation) -> Vec<Phrase> {
    let example = match &explanation.example {
        Ok(example) => example,
        Err(NoExample::NoInputReaches) => {
            return vec![words(
                "no input reaches this conflict: it arises only through unreachable or unproductive rules",
            )];
        }
        Err(NoExample::TooLong) => {
            return vec![words("the shortest input that reaches this conflict is too long to show")];
        }
        Err(NoExample::OutOfBudget) => return vec![words("no example was found within the budget for this file")],
    };
    let advice = explanation.harmless.map(|harmless| harmless_choice(snapshot, example, harmless));
    if snapshot.grammar.is_adaptive() {
        // The parser needs no more lookahead and no factoring, so only an ambiguity is worth a verdict.
        let mut lines = vec![situation(snapshot, example)];
        if let Verdict::Ambiguous(ambiguity) = &explanation.verdict {
            lines.push(two_trees(snapshot, ambiguity));
            lines.extend(adaptive::tree_taken(snapshot, ambiguity));
            lines.extend(advice);
        }
        return lines;
    }
    let advice = advice.or_else(|| factoring_hint(snapshot, example, &explanation.verdict));
    [situation(snapshot, example), verdict(snapshot, explanation)].into_iter().chain(advice).collect()
}

fn verdict(snapshot: &Snapshot, explanation: &Explanation) -> Phrase {
    let grammar = &snapshot.grammar;
    match &explanation.verdict {
        Verdict::Lookahead(k) => {
            let decides = words(format!("{k} tokens of lookahead would decide"));
            match explanation.settling_lookahead {
                Some(tokens) => say("{}; {} allows that", [decides, code(format!("%lookahead {tokens}"))]),
                None if *k <= snapshot.cfg().lookahead() => say(
                    "{} between these, but more alternatives apply, or {} ran out of budget",
                    [decides, code("%lookahead")],
                ),
                None => decides,
            }
        }
        Verdict::Ambiguous(ambiguity) => two_trees(snapshot, ambiguity),
        Verdict::Unbounded(Unbounded { prefix, repeat, .. }) => {
            let repeated = say("any number of {}", [code(token_string(grammar, repeat))]);
            let input = match prefix.is_empty() {
                true => repeated,
                false => say("{} and then {}", [code(token_string(grammar, prefix)), repeated]),
            };
            say("no amount of lookahead would decide: both can go on with {}", [input])
        }
        Verdict::Undecided { too_few: 0 | 1 } => {
            words("not decided: the search for enough lookahead, or an ambiguity, ran out of budget")
        }
        Verdict::Undecided { too_few } => match explanation.full_lookahead {
            Some(k) => say(
                "this choice is {} but not strong {}: {} tokens decide it only if the parser knows where the rule is used, \
                 and {} does not; inline the rule, or give each use a copy",
                [words(format!("LL({k})")), words(format!("LL({too_few})")), words(k.to_string()), code("%lookahead")],
            ),
            None => words(format!("not decided: this choice is not strong LL({too_few}), and no ambiguity was found")),
        },
    }
}

pub fn two_trees(snapshot: &Snapshot, ambiguity: &Ambiguity) -> Phrase {
    let (grammar, Fork { rule, strings, .. }) = (&snapshot.grammar, &ambiguity.fork);
    let claim = say("the grammar is ambiguous: {} has two parse trees", [code(token_string(grammar, &strings[0]))]);
    let is_whole = *rule == snapshot.cfg().start();
    if is_whole { claim } else { say("{} as {}", [claim, code(grammar.label(Symbol::Rule(*rule)))]) }
}

/// The usual choice is the alternative that takes the token, or else the one written first.
fn harmless_choice(snapshot: &Snapshot, example: &Example, harmless: Harmless) -> Phrase {
    let rank = |production: ProductionId| (snapshot.sets().can_vanish(snapshot.cfg().body(production)), production);
    let is_usual = |chosen| example.alternatives.iter().all(|&other| rank(chosen) <= rank(other));
    match harmless {
        Harmless::Prefer(chosen) if snapshot.grammar.source(chosen).implicit => {
            say("always {} here loses nothing", [choice(snapshot, chosen)])
        }
        Harmless::Prefer(chosen) => {
            let which = if is_usual(chosen) { "the usual choice" } else { "one choice" };
            match right_grouping(snapshot, chosen) {
                Some(grouping) => {
                    say("{} loses no sentence, but {}: {}", [words(which), grouping, how_to_prefer(snapshot, chosen)])
                }
                None => say("{} loses nothing: {}", [words(which), how_to_prefer(snapshot, chosen)]),
            }
        }
        Harmless::AfterFactoring(_) => say(
            "the usual choice, the longer, loses nothing: left-factor, and put {} after its rest",
            [code("%prefer")],
        ),
    }
}

/// "groups `-` to the right, as in `a - (b - c)`", if preferring `chosen` does that and no `%right` asks for it.
pub fn right_grouping(snapshot: &Snapshot, chosen: ProductionId) -> Option<Phrase> {
    let grammar = &snapshot.grammar;
    let operator = groups_to_the_right(snapshot.cfg(), snapshot.sets(), chosen)?;
    let tokens: Vec<_> = snapshot.sets().first_of(snapshot.cfg(), &[operator]).view().iter().collect();
    let levels = grammar.precedence().iter().filter(|level| level.associativity == Associativity::Right);
    let token = tokens.into_iter().find(|token| !levels.clone().any(|level| level.tokens.contains(token)))?;
    let sign = grammar.token_label(token);
    Some(say("groups {} to the right, as in {}", [code(&sign), code(format!("a {sign} (b {sign} c)"))]))
}

/// The operand of a bare `*`, `+` or `?` needs brackets to hold the mark.
fn how_to_prefer(snapshot: &Snapshot, chosen: ProductionId) -> Phrase {
    let (grammar, operand) = (&snapshot.grammar, snapshot.grammar.source(chosen).span);
    match grammar.helper(snapshot.cfg().head(chosen)).filter(|helper| helper.span.start() == operand.start()) {
        Some(helper) => {
            let postfix = snapshot.text()[operand.end()..helper.span.end().max(operand.end())].trim();
            say("write {}", [code(format!("({} %prefer){postfix}", grammar.alternative_text(chosen)))])
        }
        None => say("put {} after {}", [code("%prefer"), choice(snapshot, chosen)]),
    }
}

/// Where more lookahead is no way out, a start that the alternatives share as written may be.
fn factoring_hint(snapshot: &Snapshot, example: &Example, verdict: &Verdict) -> Option<Phrase> {
    let [one, other] = example.alternatives.map(|production| snapshot.cfg().body(production).first());
    let shared =
        one.filter(|_| one == other && matches!(verdict, Verdict::Unbounded(_) | Verdict::Undecided { .. }))?;
    Some(say("left-factoring would put the choice off, as both begin with {}", [code(snapshot.grammar.label(*shared))]))
}

fn situation(snapshot: &Snapshot, example: &Example) -> Phrase {
    let grammar = &snapshot.grammar;
    let read = if example.prefix.is_empty() {
        words("at the start")
    } else {
        say("after {}", [code(token_string(grammar, &example.prefix))])
    };
    let next = if example.token == END {
        words("at the end of the input")
    } else {
        say("on {}", [code(grammar.token_label(example.token))])
    };
    let [one, other] = choices(snapshot, example.alternatives);
    say("{}, {}, both {} and {} apply", [read, next, one, other])
}

/// An alternative, or what it means to take the ε that EBNF leaves unwritten.
pub fn choice(snapshot: &Snapshot, production: ProductionId) -> Phrase {
    let grammar = &snapshot.grammar;
    match grammar.helper(snapshot.cfg().head(production)).filter(|_| grammar.source(production).implicit) {
        Some(helper) if helper.repeat == Repeat::Any => words("leaving the repetition"),
        Some(_) => words("skipping the option"),
        None => code(grammar.alternative_text(production)),
    }
}

/// Two alternatives of one rule. They go by their numbers if they read alike, as long ones do when cut short.
fn choices(snapshot: &Snapshot, pair: [ProductionId; 2]) -> [Phrase; 2] {
    let (cfg, [one, other]) = (snapshot.cfg(), pair.map(|production| choice(snapshot, production)));
    let number = |production| cfg.alternatives(cfg.head(production)).take_while(|&each| each <= production).count();
    if one == other {
        pair.map(|production| words(format!("alternative {}", number(production))))
    } else {
        [one, other]
    }
}

/// A derivation through each alternative, and the two trees of an ambiguity.
pub fn evidence(snapshot: &Snapshot, explanation: &Explanation) -> Vec<Block> {
    let mut blocks = derivations(snapshot, explanation);
    if let Verdict::Ambiguous(ambiguity) = &explanation.verdict
        && let Some(pair) = trees::on_two_lines(&trees::ambiguity(&snapshot.grammar, ambiguity))
    {
        blocks.extend([Block::Paragraph(words("the two trees:")), Block::Verbatim(pair.join("\n"))]);
    }
    blocks
}

/// They begin at the innermost rule that shows the conflict. Those of an ambiguity end in the same string.
pub fn derivations(snapshot: &Snapshot, explanation: &Explanation) -> Vec<Block> {
    let fork = match (&explanation.verdict, &explanation.example) {
        (Verdict::Ambiguous(ambiguity), _) => ambiguity.fork.clone(),
        (_, Ok(example)) => example.innermost(snapshot.cfg()),
        (_, Err(_)) => return Vec::new(),
    };
    let names = choices(snapshot, fork.alternatives);
    let side = |side: usize| {
        [
            Block::Paragraph(say("with {}:", [names[side].clone()])),
            Block::Verbatim(trees::fork_steps(&snapshot.grammar, &fork, side).join("\n")),
        ]
    };
    [side(0), side(1)].concat()
}
