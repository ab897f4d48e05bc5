//! What is kept from one keystroke to the next equals a fresh reading.

use fastrand::Rng;
use ll1_syntax::grammar::{Grammar, Revised, Revision};
use ll1_syntax::text::Span;

use crate::random;

/// Text that mostly leaves the heads as they are, so that there is something to keep.
const BODY_TEXT: [&str; 20] = [
    " x=",
    " # Name\n",
    " %prec a ",
    "\n%adaptive\n",
    " ",
    " ",
    " a ",
    " new ",
    " 'b' ",
    " S ",
    " | ",
    " | eps ",
    " $ ",
    " ( c )* ",
    " [ A ] ",
    " d+ ",
    " %prefer",
    " /* c */ ",
    "(",
    "",
];

const DIRECTIVES: [&str; 6] = ["", "", "%adaptive\n", "%start S\n", "%token a eps\n", "%left a +\n%accept a\n"];

fn edit_at_random(rng: &mut Rng, text: &mut String, revision: &mut Revision) {
    let start = random::offset(rng, text);
    let removed = Span::new(start, text.floor_char_boundary(start + [0, 0, 0, 1, 4][rng.usize(..5)]));
    let inserted = if rng.u32(..8) == 0 { random::fragment(rng) } else { random::pick(rng, &BODY_TEXT) };
    text.replace_range(removed.range(), inserted);
    revision.edit(removed, inserted);
}

#[test]
fn any_edits_give_the_grammar_of_a_fresh_reading() {
    random::for_seeds(300, |rng| {
        let is_ebnf = rng.bool();
        let rules = if rng.bool() { random::styled_grammar(rng) } else { random::grammar(rng, is_ebnf) };
        let mut text = format!("{}{rules}", random::pick(rng, &DIRECTIVES));
        let mut grammar = Grammar::parse(text.as_str());
        for _ in 0..12 {
            let (earlier, mut revision) = (grammar.clone(), Revision::new(grammar));
            (0..rng.usize(..3)).for_each(|_| edit_at_random(rng, &mut text, &mut revision));
            let revised = revision.finish();
            assert!(revised.grammar == Grammar::parse(text.as_str()), "from {:?} to {text:?}", earlier.text());
            assert!(!revised.is_alike || revised.grammar.cfg() == earlier.cfg(), "{text:?}");
            grammar = revised.grammar;
        }
    });
}

#[test]
fn spaces_and_comments_give_the_grammar_of_a_fresh_reading() {
    random::for_seeds(300, |rng| {
        let is_ebnf = rng.bool();
        let rules = if rng.bool() { random::styled_grammar(rng) } else { random::grammar(rng, is_ebnf) };
        let mut text = format!("{}{rules}\n%token b /b+/\n", random::pick(rng, &DIRECTIVES));
        let mut grammar = Grammar::parse(text.as_str());
        for _ in 0..12 {
            let mut revision = Revision::new(grammar);
            for _ in 0..rng.usize(1..3) {
                let (at, inserted) = (random::offset(rng, &text), random::pick(rng, &[" ", " /* c */ "]));
                let at = text[at..].find([' ', '\n']).map_or(at, |gap| at + gap);
                text.insert_str(at, inserted);
                revision.edit(Span::empty(at), inserted);
            }
            grammar = revision.finish().grammar;
            assert!(grammar == Grammar::parse(text.as_str()), "{text:?}");
        }
    });
}

/// Replaces the first `old` by `new`.
fn revised(text: &str, old: &str, new: &str) -> Revised {
    let (mut revision, at) = (Revision::new(Grammar::parse(text)), text.find(old).unwrap());
    revision.edit(Span::new(at, at + old.len()), new);
    let revised = revision.finish();
    assert!(revised.grammar == Grammar::parse(text.replacen(old, new, 1)), "{old} to {new}");
    revised
}

#[test]
fn spaces_comments_and_samples_leave_the_productions_alike() {
    let text = "// top\n%accept x\ns ::= a* b\na ::= 'x' | 'y'\nb ::= ('z' a)?\n";
    for (old, new) in [("top", "the top"), ("a* b", "a*   b"), ("'y'", "'y' // why"), ("%accept x", "%accept y")] {
        assert!(revised(text, old, new).is_alike, "{new}");
    }
    for (old, new) in [
        ("'y'", "'x'"),
        ("'y'", "'y' %prefer"),
        ("'y'", "'y' )"),
        ("%accept x", "%lookahead 2"),
        ("%accept x", "%adaptive"),
    ] {
        assert!(!revised(text, old, new).is_alike, "{new}");
    }
}

#[test]
fn a_directive_reaches_the_rules_that_were_not_touched() {
    assert!(!revised("%start A\nA -> a B $\nB -> b $\n", "A", "B").is_alike);
    assert!(!revised("%token x\nA -> a A | eps\n", "x", "eps").is_alike);
}
