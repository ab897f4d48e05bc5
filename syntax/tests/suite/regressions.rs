//! Inputs on which the fuzzer, or a longer run of the properties, once found a fault.

use crate::invariants::{CHECKS, every_step_is_safe};

const INPUTS: &[&str] = &[
    "%notation ebnf\nS -> '+' [ 'a' S+ ] | ε\n",
    "%notation ebnf\nA -> S+ S? S | 'a' 'a' '+'\nS -> '+' 'a' | 'a' '+'+ | ε\n",
    "S -> a\n\u{1a}",
    "S -> b a S | S | ε | b S b | b\n",
    "S = + | + +\n  ;\nA = A | S\n  ;\nA = + // six\n   | A S\n  ;\n// above\nA =  | a | A a\n  ; // last\n",
];

#[test]
fn every_finding_passes_every_check() {
    for input in INPUTS {
        for (_, check) in CHECKS {
            check(input);
        }
        assert_eq!(every_step_is_safe(input).unwritable, 0, "{input:?}");
    }
}
