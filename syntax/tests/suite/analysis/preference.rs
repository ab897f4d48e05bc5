//! The proofs about `%prefer`, against a plain predictive parser that is run on every short sentence.

use std::cell::Cell;

use ll1_syntax::analysis::{Analysis, Explanations, Prover, Safety, winner};
use ll1_syntax::grammar::{END, Grammar, ProductionId, RuleId, Symbol, TokenId};
use ll1_syntax::limits::Budget;

use super::{names, some_entries};
use crate::random;
use crate::reference::Plain;

const LONGEST_SENTENCE: usize = 5;

/// Where the parser would have to guess, it tries each way.
pub fn accepts(grammar: &Grammar, analysis: &Analysis, entry: RuleId, input: &[TokenId]) -> bool {
    let cfg = grammar.cfg();
    let mut work = vec![(vec![Symbol::Rule(entry)], input)];
    while let Some((mut stack, input)) = work.pop() {
        let next = input.first().copied().unwrap_or(END);
        match stack.pop() {
            None if input.is_empty() => return true,
            Some(Symbol::Token(token)) if token == next => work.push((stack, &input[1..])),
            Some(Symbol::Rule(rule)) => {
                let cell: Vec<_> = cfg.alternatives(rule).filter(|&p| analysis.sets.predicts(cfg, p, next)).collect();
                let options = match analysis.decision(rule, next) {
                    Some(decision) => {
                        Vec::from_iter(decision.leaf(input.iter().skip(1).copied()).and_then(|leaf| leaf.production()))
                    }
                    None => winner(cfg, &cell).map_or(cell, |only| vec![only]),
                };
                for production in options {
                    work.push((stack.iter().chain(cfg.body(production).iter().rev()).copied().collect(), input));
                }
            }
            _ => {}
        }
    }
    false
}

/// A random grammar with `%prefer` at the end of some alternatives.
fn grammar_with_preferences(rng: &mut fastrand::Rng) -> Grammar {
    let ebnf = rng.bool();
    let text = random::grammar(rng, ebnf);
    let (entries, lookahead) = (some_entries(rng, &text), [1, 1, 2, 3][rng.usize(..4)]);
    let mut marked = String::new();
    for (at, character) in text.char_indices() {
        let ends_alternative = "|)]}\n".contains(character) && text[..at].contains("->");
        if ends_alternative && rng.u32(..3) == 0 {
            marked.push_str(" %prefer ");
        }
        marked.push(character);
    }
    Grammar::parse(format!("%lookahead {lookahead}\n{entries}{marked}"))
}

fn preferences(grammar: &Grammar) -> impl Iterator<Item = ProductionId> {
    grammar.cfg().productions().filter(|&production| grammar.cfg().is_preferred(production))
}

#[test]
fn harmless_preferences_lose_no_sentence_and_lost_sentences_are_lost() {
    let (proved, refuted) = (Cell::new(0), Cell::new(0));
    random::for_seeds(1_500, |rng| {
        let grammar = grammar_with_preferences(rng);
        let (cfg, analysis, text) = (grammar.cfg(), Analysis::new(grammar.cfg()), grammar.text());
        let is_contested = |production: &ProductionId| {
            let row = analysis.sets.row(cfg, cfg.head(*production));
            row.iter().any(|(_, cell)| cell.len() > 1 && winner(cfg, cell) == Some(*production))
        };
        if !analysis.recursions.is_empty() || !preferences(&grammar).any(|production| is_contested(&production)) {
            return;
        }
        let mut prover = analysis.prover(cfg);
        let found: Vec<Safety> = preferences(&grammar).map(|p| prover.safety(p, &mut Budget::new(30_000))).collect();
        let languages = Plain::of(&grammar).languages(LONGEST_SENTENCE);
        let language = |entry: RuleId| &languages[&*grammar.rule_name(entry)];
        for safety in &found {
            let Safety::Loses(loss) = safety else { continue };
            refuted.set(refuted.get() + 1);
            let sentence: Vec<String> = names(&grammar, loss.sentence.clone());
            assert!(cfg.entries().any(|entry| entry == loss.entry), "{text}");
            assert!(sentence.len() > LONGEST_SENTENCE || language(loss.entry).contains(&sentence), "{text}");
            assert!(
                !analysis.is_deterministic() || !accepts(&grammar, &analysis, loss.entry, &loss.sentence),
                "{text}"
            );
        }
        if found.iter().all(|safety| *safety == Safety::Harmless) {
            proved.set(proved.get() + 1);
            for (entry, sentence) in cfg.entries().flat_map(|entry| language(entry).iter().map(move |s| (entry, s))) {
                let input: Vec<TokenId> = sentence.iter().map(|name| grammar.find_token(name).unwrap()).collect();
                assert!(accepts(&grammar, &analysis, entry, &input), "{sentence:?} in\n{text}");
            }
        }
    });
    assert!(proved.get() > 20 && refuted.get() > 20, "{proved:?} {refuted:?}");
}

/// What is found about the grammar's one `%prefer`: "harmless", "unknown", or the sentence that it loses.
fn safety(text: &str) -> String {
    let grammar = Grammar::parse(text);
    let (analysis, preferred) = (Analysis::new(grammar.cfg()), preferences(&grammar).last().unwrap());
    match Prover::new(grammar.cfg(), &analysis.sets).safety(preferred, &mut Budget::new(usize::MAX)) {
        Safety::Harmless => "harmless".to_owned(),
        Safety::Loses(loss) => names::<Vec<_>>(&grammar, loss.sentence).join(" "),
        Safety::Unknown => "unknown".to_owned(),
    }
}

#[test]
fn the_usual_preferences_are_proved_harmless() {
    let grammars = [
        "S -> if c S E | while c S | x\nE -> else S %prefer | ε",
        "S -> if E S T | x\nT -> else S %prefer | ε\nE -> E + n | n",
        "S -> if S T $ | x $\nT -> a %prefer | a",
        "page ::= para* 'end'\npara ::= ('word' %prefer | 'link')+",
        "s ::= (('a' %prefer)+ 'b'?)*",
        "s ::= ('a' %prefer)? 'a'*",
        "s ::= (',' s2 %prefer)* (',' s2)*\ns2 ::= '(' s ')'",
        "block ::= sum*\nsum ::= term ('-' term %prefer)* ('<' sum)?\nterm ::= '-' term | 'n'",
        "value ::= 'id' | name %prefer\nname ::= 'id' ('.' 'id')*",
        "S -> X t\nX -> Y %prefer | Z\nY -> y | ε\nZ -> z | ε",
        "S -> A %prefer | B\nA -> A a | a\nB -> a B | a",
        "%lookahead 2\nlist ::= '[' 'x' (',' 'x' %prefer)* ','? ']'",
        "%lookahead 2\nS -> a B %prefer | a C\nB -> b | ε\nC -> c | ε",
    ];
    for text in grammars {
        assert_eq!(safety(text), "harmless", "{text}");
    }
}

#[test]
fn a_lossy_preference_has_a_short_sentence() {
    assert_eq!(safety("list ::= '[' 'x' (',' 'x' %prefer)* ','? ']'"), "[ x , ]");
    assert_eq!(safety("S -> if S E | x\nE -> else S | ε %prefer"), "if x else x");
    assert_eq!(safety("s ::= ('a' %prefer)* 'a'"), "a");
    assert_eq!(safety("S -> if S E | do S else | x\nE -> else S %prefer | ε"), "do if x else");
    assert_eq!(safety("%start S T\nS -> A b\nT -> A a\nA -> a %prefer | ε"), "a");
    assert_eq!(safety("S -> a %prefer | a b $"), "a b");
    assert_eq!(safety("%lookahead 2\nS -> a b c %prefer | a b d"), "a b d");
}

#[test]
fn a_proved_inclusion_holds_for_every_short_string() {
    let proved = Cell::new(0);
    random::for_seeds(500, |rng| {
        let (grammar, analysis, plain) = super::any_grammar(rng);
        let (cfg, languages) = (grammar.cfg(), plain.languages(4));
        let mut prover = Prover::new(cfg, &analysis.sets);
        for (outer, inner) in cfg.rules().flat_map(|outer| cfg.rules().map(move |inner| (outer, inner))) {
            let [outer, inner] = [outer, inner].map(Symbol::Rule);
            if outer != inner && prover.includes(&[outer], &[inner], &mut Budget::new(3_000)) {
                let strings = |symbol| &languages[&*grammar.name(symbol)];
                assert!(strings(inner).is_subset(strings(outer)), "{inner:?} {outer:?} {}", grammar.text());
                proved.set(proved.get() + usize::from(!strings(inner).is_empty()));
            }
        }
    });
    assert!(proved.get() > 50, "{proved:?}");
}

#[test]
fn the_lookahead_that_is_said_to_mend_a_lossy_preference_does() {
    let mended = Cell::new(0);
    random::for_seeds(800, |rng| {
        let grammar = grammar_with_preferences(rng);
        let (cfg, analysis) = (grammar.cfg(), Analysis::new(grammar.cfg()));
        if !analysis.is_deterministic() || analysis.preferences.len() != 1 {
            return;
        }
        let losses = Explanations::new(&grammar, &analysis, 3, &mut Budget::new(100_000)).losses;
        let Some(tokens) = losses.first().and_then(|lossy| lossy.harmless_with) else { return };
        let rules = grammar.text().split_once('\n').unwrap().1;
        let grammar = Grammar::parse(format!("%lookahead {tokens}\n{rules}"));
        let analysis = Analysis::new(grammar.cfg());
        for sentence in Plain::of(&grammar).language(LONGEST_SENTENCE) {
            let input: Vec<TokenId> = sentence.iter().map(|name| grammar.find_token(name).unwrap()).collect();
            assert!(accepts(&grammar, &analysis, cfg.start(), &input), "{sentence:?} in\n{}", grammar.text());
        }
        mended.set(mended.get() + 1);
    });
    assert!(mended.get() > 0);
}

#[test]
fn a_preference_that_the_budget_does_not_reach_is_unproved() {
    let grammar = Grammar::parse("S -> if S E | x\nE -> else S %prefer | ε");
    let analysis = Analysis::new(grammar.cfg());
    let unproved = |steps| Explanations::new(&grammar, &analysis, 3, &mut Budget::new(steps)).unproved;
    assert_eq!(unproved(10), analysis.preferences);
    assert_eq!(unproved(100_000), []);
}

#[test]
fn a_loss_knows_the_token_on_which_the_parser_goes_wrong() {
    let grammar = Grammar::parse("list ::= '[' 'x' (',' 'x' %prefer)* ','? ']'");
    let found = Explanations::new(&grammar, &Analysis::new(grammar.cfg()), 1, &mut Budget::new(100_000));
    assert_eq!(found.losses[0].loss.at, 2);
}

#[test]
fn a_loss_is_found_though_the_proof_fails_only_many_rules_further_down() {
    let pair = |at| format!("r{at} -> i r{at} e{at} | z r{}\ne{at} -> e r{at} %prefer | ε\n", at + 1);
    let grammar = Grammar::parse((0..20).map(pair).collect::<String>() + "r20 -> x");
    let found = Explanations::new(&grammar, &Analysis::new(grammar.cfg()), 1, &mut Budget::new(2_000_000));
    assert_eq!((found.losses.len(), found.unproved.len()), (19, 0));
}
