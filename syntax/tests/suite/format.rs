use std::cell::Cell;

use expect_test::{Expect, expect};
use ll1_syntax::grammar::Grammar;
use ll1_syntax::rewrite::{rename, space_out};
use ll1_syntax::text::Edit;

use crate::invariants::formats_safely;
use crate::random;

fn check(before: &str, after: Expect) {
    after.assert_eq(&formats_safely(before));
}

#[test]
fn formatting_is_idempotent_and_keeps_comments_and_meaning() {
    let changed = Cell::new(0);
    random::for_seeds(2_000, |rng| {
        let text = if rng.bool() { random::styled_grammar(rng) } else { random::damaged_grammar(rng) };
        changed.set(changed.get() + usize::from(formats_safely(&text) != text));
    });
    // The formatter leaves a text alone if its edits would change the meaning, and that would pass every other check.
    assert!(changed.get() > 1_000, "only {changed:?} were changed");
}

#[test]
fn arrows_align_in_each_paragraph_and_bars_under_them() {
    check(
        "Expr->Term   Rest  \n// more\nR -> + Term R // plus\n|ε\n\n  Term ->  n|( Expr )",
        expect![[r#"
        Expr -> Term Rest
        // more
        R    -> + Term R // plus
              | ε

        Term -> n | ( Expr )
    "#]],
    );
}

#[test]
fn the_files_own_notation_stays() {
    check(
        "1. E->TX\n10. X->+TX|ε\n11. T->id\n",
        expect![[r#"
        1.  E -> TX
        10. X -> +TX | ε
        11. T -> id
    "#]],
    );
    check(
        "list\n: list ','  x\n      | x\n;\n",
        expect![[r#"
        list
            : list ',' x
            | x
            ;
    "#]],
    );
    check(
        "a ::= ('x'|'y')*\n   ( 'z'\n| '+' )\nlong ::= 'w'\n",
        expect![[r#"
        a    ::= ('x'|'y')*
                 ( 'z'
                 | '+' )
        long ::= 'w'
    "#]],
    );
}

#[test]
fn a_rule_with_an_error_is_left_as_it_is() {
    check(
        "a::='+'  b*\nb::=(  'x'\nc::='y'\n",
        expect![[r#"
        a ::= '+' b*
        b::=(  'x'
        c ::= 'y'
    "#]],
    );
}

#[test]
fn line_ends_stay() {
    assert_eq!(formats_safely("S->a\r\n|b"), "S -> a\r\n   | b\r\n");
}

#[test]
fn a_compact_file_can_be_spaced_out() {
    let grammar = Grammar::parse("%notation compact\nE->TE' // sum\nE'->+TE'|ε\nT->(E)|id\n");
    expect![[r#"
        %notation spaced
        E -> T E' // sum
        E' -> + T E' | ε
        T -> ( E ) | id
    "#]]
    .assert_eq(&Edit::apply(grammar.text(), &space_out(&grammar).unwrap()));
    assert_eq!(space_out(&Grammar::parse("S -> a S")), None);
}

fn renamed(text: &str, name: &str) -> Result<String, String> {
    let grammar = Grammar::parse(text.replace("$0", ""));
    let symbol = grammar.symbol_at(text.find("$0").unwrap()).unwrap().1;
    rename(&grammar, symbol, name).map(|edits| Edit::apply(grammar.text(), &edits))
}

#[test]
fn renaming_changes_every_head_use_and_directive() {
    assert_eq!(
        renamed("%start L\nL -> x $0L 'L'\nL -> y", "List").unwrap(),
        "%start List\nList -> x List 'L'\nList -> y"
    );
    assert_eq!(renamed("<$0a> ::= x <a> | y", "item list").unwrap(), "<item list> ::= x <item list> | y");
    assert_eq!(renamed("%token n\nS -> $0n 'n'", "num").unwrap(), "%token num\nS -> num 'num'");
}

#[test]
fn names_labels_and_levels_survive_formatting_and_renaming() {
    let text =
        "%adaptive\n%left '-'\n%right NEG\ne::=l=e   $0'-' r=e  # Sub\n|'~' e   %prec '-'   # Not\n|'n' %prec NEG\n";
    expect![[r#"
        %adaptive
        %left '-'
        %right NEG
        e ::= l=e '-' r=e  # Sub
            | '~' e %prec '-'   # Not
            | 'n' %prec NEG
    "#]]
    .assert_eq(&formats_safely(&text.replace("$0", "")));
    assert_eq!(renamed(text, "minus").unwrap(), text.replace("$0", "").replace("'-'", "'minus'"));
    assert!(renamed(text, "NEG").unwrap_err().contains("level of precedence"));
}

#[test]
fn a_name_that_collides_or_reads_differently_is_refused() {
    for name in ["S", "x", "two words", "a|b", "ε", "", "//", "->"] {
        assert!(renamed("S -> x $0T\nT -> y", name).is_err(), "{name}");
    }
    assert!(renamed("S -> a$0T\nT -> b", "Tail").unwrap_err().contains("compact"));
    assert!(renamed("S -> $0x | y", "eps").is_err());
}
