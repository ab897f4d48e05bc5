//! What `ll1 fix` writes and says.

mod bison;

use crate::command::{BINARY, ll1, ll1_in, project_file, run};
use expect_test::expect;

#[test]
fn fix_reports_what_it_did_and_what_remains() {
    let ran = ll1("fix -", "E -> E + n | n\n");
    assert_eq!((ran.status, ran.out.as_str()), (0, "E -> n E'\nE' -> + n E' | ε\n"));
    expect![[r#"
        <stdin> is now LL(1). It had 1 left recursion.
        - Removed left recursion from `E`
    "#]]
    .assert_eq(&ran.err);
    let ran = ll1("fix -", &project_file("examples/dangling-else.ll1"));
    assert!(ran.status == 0 && ran.out.contains("%prefer"), "{}", ran.err);
    let partly_repairable = "S -> a S a | ε | E\nE -> E + n | n\n";
    for (command, verdict) in [("fix -", "It is still not LL(1)"), ("fix - --diff", "It would still be not LL(1)")] {
        let ran = ll1(command, partly_repairable);
        assert!(ran.status == 1 && ran.err.contains(verdict), "{}", ran.err);
    }
    assert!(ll1("fix - --diff", "S -> a b | a c\n").out.contains("-S -> a b | a c\n+S -> a S'\n"));
    assert_eq!(ll1("fix -", "s ::= '+' ( | '+' x").out, "");
}

#[test]
fn the_summary_leads_with_what_was_achieved() {
    let runs = [
        ("fix -", "E -> E + E | E * E | - E | ( E ) | id\n"),
        ("fix - --diff", "S -> if c S | if c S else S | T\nT -> a b | a c\n"),
        ("fix -", "S -> a S A | ε\nA -> a b S | c d | c e\n"),
        ("fix - -k 3", "S -> a S A | ε\nA -> a b S | c\n"),
        ("fix - -k 3", "S -> a S a | ε\n"),
    ];
    let said =
        runs.map(|(command, text)| ll1(command, text)).map(|ran| format!("{}status {}\n\n", ran.err, ran.status));
    expect![[r#"
        <stdin> is now LL(1). It had 1 left recursion.
        - Ordered `E` by convention: loosest `+`, then `*`, then prefix `-`
        status 0

        <stdin> would be LL(1) but for 1 preference. It has 2 conflicts.
        - Left-factored `T`, `S`
        - Added `%prefer`, proved to lose no sentence, to `S'`
        status 0

        Removed 1 conflict from <stdin>.
        - Left-factored `A`
        It is still not LL(1): 1 conflict.
        <stdin>:1: `S` has a conflict on `a`; 2 tokens would decide
        With `-k 2`, `ll1 fix` may add `%lookahead` for the conflicts that more tokens decide.
        status 1

        <stdin> is now LL(1) but for 1 choice on two tokens. It had 1 conflict.
        - Added `%lookahead 2`
        status 0

        <stdin> is unchanged, and not LL(1): 1 conflict; no rewrite was found that helps.
        <stdin>:1: `S` has a conflict on `a`
        status 1

    "#]]
    .assert_eq(&said.concat());
    assert_eq!(ll1("fix - -k 0", "S -> a\n").status, 2);
}

#[test]
fn a_rule_with_one_level_of_operators_is_called_a_list() {
    let texts = ["S -> S S | ( S ) | ε", "L -> L , L | x", "E -> E ^ E | n", "S -> S S S | S S | a"];
    let changes = |text| ll1("fix -", text).err.split_inclusive('\n').skip(1).collect::<String>();
    expect![[r#"
        - Rewrote `S` as a plain list
        - Rewrote `L` as a list joined by `,`
        - Rewrote `E` as a list joined by `^` and grouped to the right
        - Rewrote `S` as a plain list
        - Removed redundant alternatives from `S`
    "#]]
    .assert_eq(&texts.map(changes).concat());
}

#[test]
fn conflicts_that_would_read_the_same_share_a_line() {
    expect![[r#"
        <stdin> is unchanged, and not LL(1): 4 conflicts; no rewrite was found that helps.
        <stdin>:1: `S` has 2 conflicts on `a`
        <stdin>:1: `S` has 2 conflicts on `b`
    "#]]
    .assert_eq(&ll1("fix -", "S -> a S a | b S b | a | b | ε\n").err);
}

#[test]
fn one_alternative_with_many_groups_is_repaired() {
    let ran = ll1("fix -", &format!("s ::= {}\n", "('a' 'b' | 'a' 'c') ".repeat(20_000)));
    assert_eq!((ran.status, ran.out.matches("('b' | 'c')").count()), (0, 20_000), "{}", ran.err);
}

#[test]
fn an_alternative_that_starts_past_the_margin_is_not_broken() {
    let long = format!("'x' {}", "'y' ".repeat(30));
    let ran = ll1("fix -", &format!("s ::= {long}| {}\n", "('a' | 'a') ".repeat(20)));
    assert_eq!((ran.status, ran.out.lines().count()), (0, 1), "{}", ran.out);
}

#[test]
fn thousands_of_new_rules_are_shared_and_numbered() {
    let rule: String = (0..6_000).map(|at| format!("  | a{at} x{} | a{at} y\n", at / 2)).collect();
    let ran = ll1("fix -", &format!("S -> end\n{rule}"));
    assert_eq!((ran.status, ran.out.matches("->").count()), (0, 3_001), "{}", ran.err);
    assert!(ran.out.contains("a5998 S3000 | a5999 S3000\n"));
}

#[test]
fn fmt_never_blows_a_file_up() {
    let long_head = format!("{} -> a\n{}S -> b\n", "H".repeat(20_000), "| a\n".repeat(2_000));
    let ran = ll1("fmt -", &long_head);
    assert!(ran.status == 0 && ran.out.ends_with("\n    | a\nS -> b\n"), "{}", ran.err);
    let many_bars = format!("{} -> a\n{}", "H".repeat(99), "| a\n".repeat(170_000));
    let ran = ll1("fmt -", &many_bars);
    assert!(ran.status == 1 && ran.err.contains("formatted, it would be over 16 MiB"), "{}", ran.err);
}

/// What each run writes and says.
fn transcript(runs: &[(&str, &str)]) -> String {
    let ran = runs.iter().map(|(command, text)| ll1(command, text));
    ran.map(|ran| format!("{}{}status {}\n\n", ran.out, ran.err, ran.status)).collect()
}

#[test]
fn the_summary_and_the_status_tell_the_whole_truth() {
    expect![[r#"
        S -> a S
        <stdin> is unchanged, and in error: no conflict, but the language is empty.
        status 1

        S -> a S' | L
        S' -> b | c
        L -> x L
        Removed 1 conflict from <stdin>.
        - Left-factored `S`
        It is still in error: no conflict, but a rule never ends.
        status 1

        S -> x S'
        S' -> y | ε
        <stdin> is now LL(1). It had 1 conflict.
        - Left-factored `S`
        - Inlined and removed `T`
        status 0

        S -> b S' | c S a S'
        S' -> a S' | ε
        Removed 1 left recursion from <stdin>.
        - Removed left recursion from `S`
        - Removed `%prefer`, which might now lose sentences, from `S`
        It is still not LL(1): 1 conflict.
        <stdin>:2: `S'` has a conflict on `a`; `c b a a` is ambiguous
        status 1

        S -> n S' | a S''
        S' -> - S %prefer | ε
        S'' -> b | c
        <stdin> is now LL(1). It had 1 conflict.
        - Left-factored `S`
        status 0

    "#]]
    .assert_eq(&transcript(&[
        ("fix -", "S -> a S\n"),
        ("fix -", "S -> a b | a c | L\nL -> x L\n"),
        ("fix -", "S -> x | T\nT -> x y\n"),
        ("fix -", "S -> S a %prefer | b | c S a\n"),
        ("fix -", "S -> n - S %prefer | n | a b | a c\n"),
    ]));
}

#[test]
fn a_second_fix_changes_nothing() {
    // One search leaves these unsettled, and a search on its result gets further.
    for rules in ["S -> A? b | A S a\nA -> A? A | a?\n", "S -> A b* A | S A? a\nA -> a b* | a\n"] {
        let first = ll1("fix -", &format!("%notation ebnf\n// kept\n{rules}"));
        assert!(first.status == 0 && first.out.contains("// kept\n"), "{}{}", first.out, first.err);
        assert_eq!(ll1("fix -", &first.out).out, first.out);
    }
    let first = ll1("fix -", "S -> a S a | b c | b d | ε\n");
    let second = ll1("fix -", &first.out);
    assert_eq!((first.status, second.status, second.out), (1, 1, first.out));
}

#[test]
fn an_adaptive_grammar_loses_only_its_cycles_and_hidden_recursion() {
    let text = "%adaptive\nE -> E + E | n | n m\n";
    let ran = ll1("fix -", text);
    assert!(ran.out == text && ran.err.contains("its rules stay as they are written"), "{}", ran.err);
    let ran = ll1("fix -", "%adaptive\nE -> W E ! | E + E | n | n m\nW -> w | ε\n");
    assert_eq!(ran.out, "%adaptive\nE -> w E ! | E ! | E + E | n | n m\n");
    assert!(ran.err.contains("- Removed a cycle or hidden left recursion from `E`"), "{}", ran.err);
}

#[test]
fn the_textbooks_way_is_shown_step_by_step() {
    let text = "S -> A a | b\nA -> A c | S d | ε\n";
    expect![[r#"
        S -> A a | b
        A -> b d A' | A'
        A' -> c A' | a d A' | ε
        Removed 1 left recursion from <stdin>.
        - Substitute `S` into `A`
        - Remove the direct left recursion of `A`, with a new rule `A'`
        It is still not LL(1): 2 conflicts.
        The removal of left recursion assumes a grammar with no ε-productions, but this one has them in `A`. Here it works all the same.
        The result has 2 conflicts. Left factoring sees only prefixes that are written alike, and removes no ambiguity.
        <stdin>:1: `S` has a conflict on `b`; 2 tokens would decide
        <stdin>:3: `A'` has a conflict on `a`; 2 tokens would decide
        status 1

        Step 1. Substitute `S` into `A`.
        S -> A a | b
        A -> A c | A a d | b d | ε

        Step 2. Remove the direct left recursion of `A`, with a new rule `A'`.
        S -> A a | b
        A -> b d A' | A'
        A' -> c A' | a d A' | ε

        The removal of left recursion assumes a grammar with no ε-productions, but this one has them in `A`. Here it works all the same.

        The result has 2 conflicts. Left factoring sees only prefixes that are written alike, and removes no ambiguity.
        status 1

        **Step 1.** Remove the direct left recursion of `expr`, with a new rule `expr'`.

        ```ll1
        expr -> n_1 expr'
        expr' -> + n_1 expr' | ε
        ```
        status 0

        \textbf{Step 1.} Remove the direct left recursion of \texttt{expr}{,} with a new rule \texttt{expr\textquotesingle{}}.

        \begin{flushleft}
        \mbox{\texttt{expr~{-}\textgreater{}~n\_1~expr\textquotesingle{}}} \\
        \mbox{\texttt{expr\textquotesingle{}~{-}\textgreater{}~+~n\_1~expr\textquotesingle{}~\textbar{}~\ensuremath{\varepsilon}}}
        \end{flushleft}
        status 0

        P -> W P x | y
        W -> w | ε
        <stdin> is unchanged, and not LL(1): 1 left recursion; the textbook's algorithms have no step to take.
        The removal of left recursion assumes a grammar with no ε-productions, but this one has them in `W`.
        Left recursion remains in `P`.
        <stdin>:1: `P` is left-recursive
        status 1

    "#]].assert_eq(&transcript(&[
        ("fix - --textbook", text),
        ("fix - --textbook --steps", text),
        ("fix - --textbook --steps --format markdown", "expr -> expr + n_1 | n_1\n"),
        ("fix - --textbook --steps --format latex", "expr -> expr + n_1 | n_1\n"),
        ("fix - --textbook", "P -> W P x | y\nW -> w | ε\n"),
    ]));
    for wrong in ["--steps", "--textbook -k 2", "--textbook --format latex", "--textbook --steps --diff"] {
        assert_eq!(ll1(&format!("fix - {wrong}"), text).status, 2, "{wrong}");
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("g.ll1"), text).unwrap();
    assert!(ll1_in(folder.path(), "fix g.ll1 --textbook --steps").out.starts_with("Step 1."));
    assert_eq!(std::fs::read_to_string(folder.path().join("g.ll1")).unwrap(), text);
}

#[cfg(target_os = "linux")]
#[test]
fn an_alternative_of_millions_of_symbols_is_refused_within_a_gigabyte() {
    let script = format!("ulimit -d 1000000; exec '{BINARY}' fix - --diff");
    let ran =
        run(std::process::Command::new("sh").args(["-c", &script]), format!("S -> {}| a\n", "a ".repeat(4_500_000)));
    assert!(ran.status == 1 && ran.err.contains("over the limit of 1 million"), "{}", ran.err);
}
