//! The comparison of two languages, against brute force and on answers that students give.

use std::cell::Cell;

use ll1_syntax::compare::{Comparison, Outcome, Which, compare};
use ll1_syntax::grammar::Grammar;
use ll1_syntax::limits::Budget;
use ll1_syntax::rewrite::{Rewriter, Step};
use ll1_syntax::text::Edit;

use crate::analysis::names;
use crate::random;
use crate::reference::Plain;

/// Brute force lists every sentence up to this length.
const LONGEST: usize = 6;

/// Checks a comparison of two small grammars by brute force, and returns its outcome.
fn checked(reference: &Grammar, file: &Grammar) -> Outcome {
    let outcome = compare(reference, file, &mut Budget::new(300_000)).outcome;
    let texts = format!("{outcome:?}\n{}\n{}", reference.text(), file.text());
    let languages = |longest| [reference, file].map(|grammar| Plain::of(grammar).language(longest));
    match &outcome {
        Outcome::Differs(difference) if difference.sentence.len() <= LONGEST + 2 => {
            let holder = usize::from(difference.only_in == Which::File);
            let sentence: Vec<String> = names([reference, file][holder], difference.sentence.clone());
            let has = languages(sentence.len()).map(|language| language.contains(&sentence));
            assert!(has[holder] && !has[1 - holder], "{texts}");
        }
        Outcome::Differs(_) => {}
        Outcome::Same => {
            let [one, other] = languages(LONGEST);
            assert_eq!(one, other, "{texts}");
        }
        Outcome::Undecided { .. } => {
            let [one, other] = languages(4);
            assert_eq!(one, other, "a short difference was missed: {texts}");
        }
    }
    outcome
}

/// The grammar with one symbol dropped or changed.
fn mutant(rng: &mut fastrand::Rng, grammar: &Grammar) -> Option<Grammar> {
    let spans: Vec<_> = grammar.uses().map(|(span, _)| span).collect();
    let (span, mut text) = (*rng.choice(&spans)?, grammar.text().to_owned());
    text.replace_range(span.start()..span.end(), random::pick(rng, &["ε", "ε", "a", "S", "S S"]));
    Some(Grammar::parse(text))
}

fn repaired(grammar: &Grammar) -> Option<Grammar> {
    let rewriter = Rewriter::new(grammar);
    let rewrite = rewriter.apply(grammar, Step::Repair(None), &mut Budget::new(50_000)).ok()?;
    Some(Grammar::parse(Edit::apply(grammar.text(), &rewriter.edits(grammar, &rewrite).ok()?)))
}

#[test]
fn a_verdict_on_a_mutant_is_never_wrong() {
    let (same, different) = (Cell::new(0), Cell::new(0));
    random::for_seeds(400, |rng| {
        let grammar = Grammar::parse(format!("%notation bnf spaced\n{}", random::grammar(rng, false)));
        let Some(mutant) = mutant(rng, &grammar) else { return };
        let mutant = if rng.bool() { repaired(&mutant).unwrap_or(mutant) } else { mutant };
        match checked(&grammar, &mutant) {
            Outcome::Same => same.set(same.get() + 1),
            Outcome::Differs(_) => different.set(different.get() + 1),
            Outcome::Undecided { .. } => {}
        }
    });
    assert!(same.get() > 100 && different.get() > 100, "{same:?} {different:?}");
}

#[test]
fn a_grammar_is_mostly_proved_to_have_the_language_of_its_repair_even_on_a_small_budget() {
    let (tried, proved) = (Cell::new(0), Cell::new(0));
    random::for_seeds(200, |rng| {
        let ebnf = rng.bool();
        let grammar = Grammar::parse(random::grammar(rng, ebnf));
        let Some(repaired) = repaired(&grammar) else { return };
        let outcome = checked(&grammar, &repaired);
        assert!(!matches!(outcome, Outcome::Differs(_)), "{}", grammar.text());
        tried.set(tried.get() + 1);
        proved.set(proved.get() + usize::from(outcome == Outcome::Same));
    });
    assert!(proved.get() > 50 && 10 * proved.get() > 6 * tried.get(), "{proved:?} of {tried:?}");
}

fn compared(reference: &str, file: &str) -> Comparison {
    compare(&Grammar::parse(reference), &Grammar::parse(file), &mut Budget::new(usize::MAX))
}

/// "same", "undecided", or the sentence and the production that is blamed, after `<` or `>` for the side that has them.
fn verdict(reference: &str, file: &str) -> String {
    match compared(reference, file).outcome {
        Outcome::Same => "same".to_owned(),
        Outcome::Undecided { .. } => "undecided".to_owned(),
        Outcome::Differs(difference) => {
            let (mark, text) = if difference.only_in == Which::Reference { ('<', reference) } else { ('>', file) };
            let grammar = Grammar::parse(text);
            let sentence = names::<Vec<_>>(&grammar, difference.sentence).join(" ");
            format!("{mark} {sentence} by {}", grammar.production_text(difference.through))
        }
    }
}

const SUMS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id";

#[test]
fn right_answers_are_proved_whatever_their_rules_are_called() {
    let pairs = [
        (SUMS, "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id"),
        (SUMS, "sum ::= product ('+' product)*\nproduct ::= atom ('*' atom)*\natom ::= 'id' | '(' sum ')'"),
        (SUMS, "E -> E + E | E * E | ( E ) | id"),
        (SUMS, "T -> id F | ( T ) F\nF -> + T | * T | ε"),
        (SUMS, "S -> E $\nE -> T + E | T\nT -> F * T | F\nF -> ( E ) | id"),
        ("S -> a S b | ε", "S -> a T | ε\nT -> a T b | b"),
        ("S -> ( S ) S | ε", "S -> ( R S | ε\nR -> ) | ( R R"),
        ("S -> S S | ( S ) | ε", "S -> ( S ) S | ε"),
        ("S -> if c S | if c S else S | x", "S -> if c S E | x\nE -> else S | ε"),
        ("S -> A a | b\nA -> A c | S d | ε", "S -> A a | b\nA -> b d R | R\nR -> c R | a d R | ε"),
        ("S -> S a", "S -> b S"),
    ];
    for (reference, file) in pairs {
        assert_eq!([verdict(reference, file), verdict(file, reference)], ["same"; 2], "{file}");
    }
}

#[test]
fn a_wrong_answer_gets_a_short_sentence_and_the_alternative_to_blame() {
    let short_tail = "E -> T E'\nE' -> + T | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id";
    assert_eq!(verdict(SUMS, short_tail), "< id + id + id by E → E + T");
    assert_eq!(verdict(SUMS, &format!("{SUMS} | ( )")), "> ( ) by F → ( )");
    assert_eq!(verdict("S -> a S b | ε", "S -> a S b | a b"), "<  by S → ε");
    assert_eq!(verdict("S -> a $ b | c", "S -> a b | c"), "> a b by S → a b");
}

/// Millions of shorter sentences come before the first that shows the difference.
#[test]
fn a_difference_is_found_in_a_pair_of_productions_deep_in_the_grammar() {
    let grammar = |last: &str| {
        let words = "Words -> Word Words | ε\nWord -> a | b | c | d";
        format!("Top -> Words | p p p p p p p p p p p p Call | q Args\nCall -> f {last}\nArgs -> n | n , Args\n{words}")
    };
    assert_eq!(verdict(&grammar("Args"), &grammar("n")), format!("< {}f n , n by Call → f Args", "p ".repeat(12)));
}

#[test]
fn terminals_that_differ_only_in_spelling_are_paired() {
    let pairs = |found: &Comparison| {
        let mut pairs: Vec<_> =
            found.spellings.iter().map(|it| format!("{}={}", it.in_file, it.in_reference)).collect();
        pairs.sort();
        pairs.join(" ")
    };
    let found = compared(SUMS, "E -> T | E plus T\nF -> ID | lp E rp\nT -> T * F | F");
    assert!(found.differs_only_in_spelling && matches!(found.outcome, Outcome::Differs(_)));
    assert_eq!(pairs(&found), "ID=id lp=( plus=+ rp=)");
    let found = compared("S -> num | S + num", "S -> number | number + number");
    assert!(!found.differs_only_in_spelling && matches!(found.outcome, Outcome::Differs(_)));
    assert_eq!(pairs(&found), "number=num");
    assert_eq!(pairs(&compared("S -> a | a + a", "S -> a | a a -")), "");
}

#[test]
fn what_is_neither_proved_nor_refuted_is_undecided() {
    let found = compare(&Grammar::parse(SUMS), &Grammar::parse(SUMS), &mut Budget::new(100));
    assert!(matches!(found.outcome, Outcome::Undecided { tried_all_pairs: false, .. }), "{found:?}");
}
