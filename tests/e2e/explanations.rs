//! What `ll1 check` says about a conflict or a preference is true of the grammar.

use crate::command::ll1;

fn checked(grammar: &str) -> String {
    ll1("check -", grammar).out
}

#[test]
fn a_choice_that_is_ll2_but_not_strong_is_called_that() {
    let said = checked("S -> x M x | y M y x\nM -> y | ε");
    assert!(said.contains("this choice is LL(2) but not strong LL(3): 2 tokens decide it only if"), "{said}");
}

#[test]
fn an_ambiguity_in_a_group_is_shown_as_a_string_of_its_rule() {
    let said = checked("sum ::= 'n' ('-' sum)*");
    assert!(said.contains("`n - n - n` has two parse trees\n"), "{said}");
    assert!(said.contains("sum⟨n - sum⟨n - sum⟨n⟩⟩⟩") && said.contains("sum⟨n - sum⟨n⟩ - sum⟨n⟩⟩"), "{said}");
    let said = checked("line ::= 'let' sum ';'\nsum ::= 'n' ('-' sum)*");
    assert!(said.contains("`n - n - n` has two parse trees as `sum`"), "{said}");
}

#[test]
fn a_preference_that_groups_to_the_right_says_so_before_and_after_it_is_written() {
    let grouping = "groups `-` to the right, as in `a - (b - c)`";
    assert!(checked("sum ::= 'n' ('-' sum)*").contains(&format!("loses no sentence, but {grouping}")));
    assert!(checked("sum ::= 'n' ('-' sum %prefer)*").contains(&format!("this `%prefer` {grouping}")));
    let codes = |grammar| ll1("check - --format json", grammar).codes();
    assert_eq!(codes("E -> S\nS -> n R\nR -> - E R %prefer | ε"), ["prefer-grouping"]);
    for quiet in [
        "%right '-'\nsum ::= 'n' ('-' sum %prefer)*",
        "S -> if S E | x\nE -> else S %prefer | ε",
        "sum ::= term ('-' term %prefer)*\nterm ::= 'n' | 'let' sum",
    ] {
        assert_eq!(codes(quiet), [""; 0], "{quiet}");
    }
}

#[test]
fn a_preference_that_is_not_proved_harmless_leaves_the_verdict_in_doubt() {
    let said = checked("S -> p A %prefer | p B\nA -> a T | ε\nT -> A b\nB -> a U | ε\nU -> a U b | b");
    assert!(said.contains("unproved-prefer") && said.contains("and its parser may lose sentences"), "{said}");
}
