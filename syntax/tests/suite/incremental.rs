use ll1_syntax::lint::Linted;
use ll1_syntax::parse::Tree;
use ll1_syntax::text::Span;

use crate::{invariants, random};

#[test]
fn any_edits_give_the_tree_of_a_fresh_parse() {
    random::for_seeds(400, |rng| {
        let mut tree = Tree::parse(random::styled_grammar(rng));
        for _ in 0..30 {
            let start = random::offset(rng, tree.text());
            let end = tree.text().floor_char_boundary(start + [0, 0, 1, 3, 20][rng.usize(..5)]);
            let inserted = if rng.u32(..4) == 0 { "" } else { random::fragment(rng) };
            invariants::edit_equals_fresh_parse(&mut tree, Span::new(start, end), inserted);
        }
        invariants::parses_losslessly(tree.text());
    });
}

#[test]
fn an_edit_shares_the_rules_that_it_does_not_touch() {
    let before = Tree::parse("A -> a\nB -> b\nC -> c\nD -> d\n");
    let mut after = before.clone();
    after.edit(Span::empty(20), " | x");
    let shared: Vec<bool> =
        before.items().zip(after.items()).map(|(old, new)| std::ptr::eq(old.item, new.item)).collect();
    assert_eq!(shared, [true, true, false, true]);
}

#[test]
fn a_broken_rule_leaves_the_others_whole() {
    let grammar = Linted::parse("a ::= '(' b* ')'\nb ::= ( 'x' | \nc ::= 'y'+\n");
    assert_eq!(grammar.named_rules().map(|rule| grammar.is_broken(rule)).collect::<Vec<_>>(), [false, true, false]);
    assert_eq!(grammar.problems().len(), 1);
}

/// The notations that the text passes through as `typed` is added to `text`, one character at a time.
fn readings_while_typing(text: &str, typed: &str) -> Vec<String> {
    let (mut tree, mut readings) = (Tree::parse(text), Vec::new());
    for c in typed.chars() {
        let end = Span::empty(tree.text().len());
        invariants::edit_equals_fresh_parse(&mut tree, end, &c.to_string());
        // A lone rule that ends in `;` so far cannot be told from one with a terminator.
        if tree.items().filter(|placed| placed.rule().is_some()).count() > 1 {
            readings.push(tree.notation().to_string());
        }
    }
    readings.dedup();
    readings
}

#[test]
fn typing_an_example_never_returns_to_an_earlier_reading() {
    let entries = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap();
    let paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect();
    assert!(paths.len() >= 5);
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        // The whole languages pin their notation, and typing them would take most of the suite's time.
        if text.contains("%notation") {
            continue;
        }
        let readings = readings_while_typing("", &text);
        assert!(
            readings.iter().enumerate().all(|(at, reading)| !readings[..at].contains(reading)),
            "{path:?}: {readings:?}"
        );
    }
}

#[test]
fn typing_one_more_rule_keeps_the_reading() {
    let cases = [
        ("S : A B ;\nA : a ;\nB : b ;\n", "C : c\n  | d ;\n"),
        ("call = name \"(\" [ args ] \")\" .\nname = \"f\" .\n", "args = name { \",\" name } .\n"),
        ("sum = term, { '+', term };\n", "term = 'n' | '(', sum, ')';\n"),
        ("doc ::= '(' item* ')'\n", "item ::= ( name value ) + | [ name ] '.'\n"),
        ("E -> T X\nX -> + T X | ε\nT -> ( E ) | id\n", "S -> SET E SEMI | print E ;\n"),
        ("E->TE'\nE'->+TE'|ε\n", "T->(E)|id\n"),
        ("stmt -> print expr ;\nexpr -> id\n", "block -> { stmt } ;\n"),
        ("file: stmt\nstmt: 'x' expr*\nexpr: 'y' | '-'\nmore: expr\n", "last -> expr\n"),
    ];
    for (text, typed) in cases {
        assert_eq!(readings_while_typing(text, typed), [Tree::parse(text).notation().to_string()], "{text}{typed}");
    }
}
