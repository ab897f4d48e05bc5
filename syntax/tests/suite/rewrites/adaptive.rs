//! Under `%adaptive`, only cycles and hidden left recursion are repaired, and names, labels and `%prec` are kept.

use std::cell::Cell;
use std::collections::BTreeSet;

use expect_test::expect;
use fastrand::Rng;
use ll1_syntax::analysis::{Analysis, obstacles};
use ll1_syntax::grammar::Grammar;
use ll1_syntax::limits::Budget;

use ll1_syntax::rewrite::{Refusal, Rewriter, Step, add_adaptive};
use ll1_syntax::text::Edit;

use super::attempt;
use crate::invariants::{formats_safely, offered_steps, rewrites_safely};
use crate::random;
use crate::reference::Plain;

/// The result of each step without its first line, or what it would lose.
fn results(cases: &[(&str, &str)]) -> String {
    let result = |&(step, rules): &(&str, &str)| match attempt(step, &format!("%adaptive\n{rules}\n")) {
        Some(Ok(text)) => text["%adaptive\n".len()..].to_owned(),
        Some(Err(Refusal::Loses(annotation))) => format!("refused for {}\n", annotation.text),
        other => format!("{other:?}\n"),
    };
    cases.iter().map(result).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_cycle_or_hidden_recursion_goes_and_nothing_else_changes() {
    expect![[r#"
        P -> w P x | P x | P + P | y | y z

        A -> A b | A + A | a

        A -> a | B b | c
        B -> A

        s ::= ('a')* 'b' | s '!'

        e ::= marks='@'+ target=e '!' # Bang
            | target=e '!' # Bang
            | w=sign_nonempty e '?' # Ask
            | e '?' # Ask
            | 'n' # Name
        sign_nonempty ::= '-'

        None

        Some(Err(NoGain))
    "#]]
    .assert_eq(&results(&[
        ("RemoveCycle", "$0P -> W P x | P + P | y | y z\nW -> w | ε"),
        ("RemoveCycle", "$0A -> A B | A + A | a\nB -> b | ε"),
        ("RemoveCycle", "$0A -> B | a\nB -> A | B b | c"),
        ("RemoveCycle", "$0s ::= ('a'?)* 'b' | s '!'"),
        (
            "RemoveCycle",
            "$0e ::= marks='@'* target=e '!' # Bang\n    | w=sign e '?' # Ask\n    | 'n' # Name\nsign ::= '-' | ε",
        ),
        ("RemoveCycle", "$0E -> E + E | n"),
        ("Repair", "$0E -> E + E | n | n m"),
    ]));
}

#[test]
fn the_repair_leaves_no_obstacle_and_touches_only_left_recursive_rules() {
    let repaired = Cell::new(0);
    random::for_seeds(300, |rng| {
        let ebnf = rng.bool();
        let before = Grammar::parse(format!("%adaptive\n{}", random::grammar(rng, ebnf)));
        let has_obstacle = |grammar: &Grammar| !obstacles(grammar.cfg(), &Analysis::new(grammar.cfg())).is_empty();
        let (plain, after) =
            (Plain::of(&before), rewrites_safely(&before, &Rewriter::new(&before), Step::Repair(None), 4));
        assert!(after.is_none() || has_obstacle(&before), "{}", before.text());
        if plain.productive().len() == before.cfg().rule_count() {
            assert!(!has_obstacle(after.as_ref().unwrap_or(&before)), "{}", before.text());
        }
        let Some(after) = after else { return };
        repaired.set(repaired.get() + 1);
        let recursive = plain.left_recursive();
        for line in before.text().lines().filter(|line| line.contains("->")) {
            let head = &line[..1];
            let may_change = recursive.iter().any(|rule| rule.starts_with(head)) || after.find_rule(head).is_none();
            assert!(may_change || after.text().lines().any(|own| own == line), "{}\n{}", before.text(), after.text());
        }
    });
    assert!(repaired.get() > 60, "{repaired:?}");
}

#[test]
fn names_and_labels_move_with_their_symbols_or_the_step_is_refused() {
    expect![[r#"
        s ::= to='a' s'
            | 'd' # Other
        s' ::= '=' value='b' # Set
             | '(' args+='c'* ')' # Call

        refused for x=

        s ::= x='a' s' 'd' # All
        s' ::= y='b' z='c'

        s ::= x='a' y='b' # One | x='a' 'c' # One

        refused for x=

        None

        s ::= s' 'b' # List
        s' ::= xs+='a' s' | ε

        refused for xs=
    "#]]
    .assert_eq(&results(&[
        ("LeftFactor", "$0s ::= to='a' '=' value='b' # Set\n    | to='a' '(' args+='c'* ')' # Call\n    | 'd' # Other"),
        ("LeftFactor", "$0s ::= x='a' 'b' | y='a' 'c'"),
        ("Extract", "s ::= x='a' $0y='b' z='c'$1 'd' # All"),
        ("Inline", "s ::= x='a' $0t # One\nt ::= y='b' | 'c'"),
        ("Inline", "s ::= x=$0t 'a'\nt ::= 'b' 'c'"),
        ("Inline", "s ::= $0t 'a'\nt ::= 'b' # B\n    | 'c' # C"),
        ("ExpandEbnf", "$0s ::= (xs+='a')* 'b' # List"),
        ("ExpandEbnf", "$0s ::= xs='a'* 'b'"),
    ]));
}

fn annotated_grammar(rng: &mut Rng) -> String {
    let mut text = "%adaptive\n%notation ebnf\n%left P Q\n".to_owned();
    for (index, head) in ["S", "A", "B"].into_iter().enumerate() {
        for alternative in 0..rng.usize(1..=3) {
            text += &if alternative == 0 { format!("{head} ->") } else { "   |".to_owned() };
            for _ in 0..rng.usize(..4) {
                let label = random::pick(rng, &["", "", "x=", "y+="]);
                text += &format!(
                    " {label}{}",
                    random::pick(rng, &["'a'", "'a'", "'b'", "S", "A", "B", "'b'?", "(z=A 'a')*"])
                );
            }
            text += random::pick(rng, &["", "", "", " %prec P"]);
            text += &if rng.bool() { format!("  # N{index}{alternative}\n") } else { "\n".to_owned() };
        }
    }
    text
}

fn annotations(grammar: &Grammar) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    for production in grammar.cfg().productions() {
        let labels = (0..grammar.cfg().body(production).len()).map(|at| grammar.symbol_label(production, at));
        let prec = grammar.prec_name(production).map(|span| span.of(grammar.text()));
        found.extend(labels.chain([grammar.alternative_name(production), prec]).flatten().map(str::to_owned));
    }
    found
}

#[test]
fn no_step_and_no_formatting_drops_an_annotation() {
    let (kept, refused) = (Cell::new(0), Cell::new(0));
    random::for_seeds(120, |rng| {
        let before = Grammar::parse(annotated_grammar(rng));
        assert_eq!(annotations(&Grammar::parse(formats_safely(before.text()))), annotations(&before));
        let rewriter = Rewriter::new(&before);
        for step in offered_steps(&before, &rewriter).into_iter().filter(|step| !matches!(step, Step::RemoveUseless(_)))
        {
            if let Err(Refusal::Loses(_)) = rewriter.apply(&before, step, &mut Budget::new(150_000)) {
                refused.set(refused.get() + 1);
            } else if let Some(after) = rewrites_safely(&before, &rewriter, step, 3) {
                assert_eq!(annotations(&after), annotations(&before), "{step:?}\n{}\n{}", before.text(), after.text());
                kept.set(kept.get() + 1);
            }
        }
    });
    assert!(kept.get() > 200 && refused.get() > 20, "{kept:?} kept, {refused:?} refused");
}

#[test]
fn the_directive_is_not_added_where_it_would_change_the_reading() {
    let added = |text: &str| add_adaptive(&Grammar::parse(text)).map(|edit| Edit::apply(text, &[edit]));
    assert_eq!(added("// sums\nE -> E + n | n\n").unwrap(), "%adaptive\n// sums\nE -> E + n | n\n");
    assert!(added("stmt -> name=value | name\n").unwrap_err().contains("`name=` would be read as a label"));
}
