//! The page that `ll1 report` writes, and its pieces for the panel.

use expect_test::expect;

use crate::command::ll1;

const HOSTILE: &str = "// <img src=x onerror=alert(1)> **bold**\nS -> '<script>alert(1)</script>' | '|' '$' | '`' '\\' | '&{_}#%~^' | '<script>alert(1)</script>' x\n";

#[test]
fn the_report_is_self_contained_and_has_no_markup_of_the_users() {
    let page = ll1("report -", HOSTILE).out;
    for forbidden in ["<script", "<img", " style=", "http://", "https://", "<link"] {
        assert!(!page.contains(forbidden), "{forbidden}");
    }
    for wanted in [
        "&lt;script&gt;",
        "not LL(1): 1 conflict",
        "class=\"clash\"",
        "class=\"railroad\"",
        "2 tokens of lookahead",
        "href=\"#problem-0\"",
    ] {
        assert!(page.contains(wanted), "{wanted}");
    }
}

#[test]
fn a_wide_table_lists_its_filled_cells() {
    let grammar =
        format!("S -> K | k1 x\nK -> {}\n", (0..70).map(|at| format!("k{at}")).collect::<Vec<_>>().join(" | "));
    assert!(ll1("table -", &grammar).out.contains("Top of stack"));
    assert!(ll1("report -", &grammar).out.contains("⚠ 1 in conflict"));
}

#[test]
fn a_grid_that_does_not_fit_has_numbers_and_then_comes_in_parts() {
    let grammar = "Statement -> print Expression semicolon | print newline | repeat Statement until Expression\nExpression -> number | identifier";
    expect![[r#"
        Parse table
                   │ print │ semicolon │ newline │ repeat │ until │ number │ identifier │ $
        ───────────┼───────┼───────────┼─────────┼────────┼───────┼────────┼────────────┼──
        Statement  │ ⚠ 1   │           │         │ 3      │       │        │            │
                   │ ⚠ 2   │           │         │        │       │        │            │
        Expression │       │           │         │        │       │ 4      │ 5          │

        Productions
        No. │ Production
        ────┼──────────────────────────────────────────────
        1   │ Statement → print Expression semicolon
        2   │ Statement → print newline
        3   │ Statement → repeat Statement until Expression
        4   │ Expression → number
        5   │ Expression → identifier

        Verdict: not LL(1): 1 conflict.
    "#]]
    .assert_eq(&ll1("table -", grammar).out);

    let rules: String = (0..40).map(|at| format!("r{at} -> keyword{at} r{} | last\n", (at + 1) % 40)).collect();
    let text = ll1("table -", &rules).out;
    assert_eq!(text.lines().map(|line| line.chars().count()).max().map(|widest| widest <= 90), Some(true), "{text}");
    let cells = text.lines().flat_map(|line| line.split('│').skip(1).map(str::trim));
    let mut numbers: Vec<usize> = cells.filter_map(|cell| cell.parse().ok()).collect();
    numbers.sort_unstable();
    assert_eq!(numbers, Vec::from_iter(1..=80));
}

#[test]
fn a_cell_that_further_tokens_decide_shows_them() {
    let page = ll1("report -", "%lookahead 2\nS -> a b | a c\n").out;
    assert!(page.contains("a b</span></span> <span class=\"condition\">if followed by b</span>"), "{page}");
    assert!(!page.contains("class=\"clash\""), "{page}");
}

#[test]
fn a_conflict_lists_the_alternatives_that_its_message_does_not_quote() {
    let long = ["word a_first_long_name_of_a_token", "word a_second_long_name_of_a_token"];
    let page = ll1("report -", &format!("S -> {}\n", long.join(" | "))).out;
    assert!(page.contains(&format!("<pre class=\"alternatives\" tabindex=\"0\">{}</pre>", long.join("\n"))), "{page}");
    assert!(!ll1("report -", "S -> a b | a c\n").out.contains("<pre class=\"alternatives\""));
}

#[test]
fn the_report_has_the_text_and_epsilon_in_first() {
    let page = ll1("report -", "// Lists.\nL -> '<' L\n\t| ε\n").out;
    assert!(page.contains("&#x2f;&#x2f; Lists.\nL -&gt; &#x27;&lt;&#x27; L\n\t| ε</pre>"), "{page}");
    assert!(
        page.contains("<td>yes</td><td data-set=\"first\"><span class=\"symbols set\">&lt; ε</span></td>"),
        "{page}"
    );
}

/// A layout that is exponential in the depth would never end.
#[test]
fn deeply_nested_groups_are_drawn() {
    for operator in ["?", "*", "+", ""] {
        let opening: String = (0..100).map(|at| format!("('a{at}' | 'b{at}' ")).collect();
        let page = ll1("report -", &format!("S ::= {opening}{}", format!("){operator}").repeat(100))).out;
        assert_eq!(page.matches("<g class=\"terminal\"").count(), 200, "{operator}");
    }
}

#[cfg(target_os = "linux")]
mod under_a_cap_on_memory {
    use std::process::Command;

    use crate::command::{BINARY, run};

    fn report(grammar: &str) -> String {
        let ran =
            run(Command::new("sh").args(["-c", &format!("ulimit -v 1000000; exec '{BINARY}' report -")]), grammar);
        assert_eq!(ran.status, 0, "{}", ran.err);
        ran.out
    }

    /// FIRST of each rule has the tokens of all that come after it.
    fn chain(rules: usize) -> String {
        (0..rules).map(|at| format!("r{at} -> token{at} | r{}\n", at + 1)).collect()
    }

    #[test]
    fn sets_of_quadratic_size_are_cut() {
        let page = report(&chain(16_000));
        assert!(page.contains("rules are left out") && page.contains("and 15001 more"));
        assert!(page.len() < 10_000_000, "{} bytes", page.len());
    }

    #[test]
    fn a_row_of_very_many_cells_is_cut() {
        let tokens: Vec<String> = (0..5_000).map(|at| format!("t{at}")).collect();
        let page = report(&format!("S -> {}\n", tokens.join(" | ")));
        assert!(page.contains("too many entries to show"));
        assert_eq!(page.matches("data-number=").count(), 1_000);
    }
}

mod worked_solution {
    use std::process::Command;

    use expect_test::expect;

    use super::HOSTILE;
    use crate::command::{BINARY, ll1, ll1_in, project_file, run};

    fn solution(grammar: &str, format: &str, input: &str) -> String {
        let ran = run(
            Command::new(BINARY).args(["report", "-", "--solution", "--format", format, "--input", input]),
            grammar,
        );
        assert_eq!(ran.status, 0, "{}", ran.err);
        ran.out
    }

    #[test]
    fn it_gives_a_reason_for_each_addition() {
        expect![[r#"
            # Worked solution: Grammar

            ## The grammar

            ```ll1
            S -> A B c
            A -> a | ε
            B -> b A | ε
            ```

            ## FIRST and FOLLOW

            Each round goes through the productions in order, until one adds nothing.

            **FIRST, round by round**

            | Round | FIRST of | Gains | By | Reason |
            | --- | --- | --- | --- | --- |
            | 1 | `A` | `a` | `A → a` | a comes first, so a ∈ FIRST(A) |
            | 1 | `A` | `ε` | `A → ε` | it has an empty alternative |
            | 1 | `B` | `b` | `B → b A` | b comes first, so b ∈ FIRST(B) |
            | 1 | `B` | `ε` | `B → ε` | it has an empty alternative |
            | 2 | `S` | `c` | `S → A B c` | c comes first, as A B can be empty, so c ∈ FIRST(S) |
            | 2 | `S` | `a` | `S → A B c` | A comes first, so FIRST(A) − {ε} ⊆ FIRST(S) |
            | 2 | `S` | `b` | `S → A B c` | B comes first, as A can be empty, so FIRST(B) − {ε} ⊆ FIRST(S) |
            | 3 |  |  |  | nothing changes, so the sets are complete |

            **FOLLOW, round by round**

            | Round | FOLLOW of | Gains | By | Reason |
            | --- | --- | --- | --- | --- |
            | 1 | `S` | `$` |  | S is the start symbol, so \$ ∈ FOLLOW(S) |
            | 1 | `A` | `c` | `S → A B c` | c comes after A, as B can be empty, so c ∈ FOLLOW(A) |
            | 1 | `A` | `b` | `S → A B c` | B comes after A, so FIRST(B) − {ε} ⊆ FOLLOW(A) |
            | 1 | `B` | `c` | `S → A B c` | c comes after B, so c ∈ FOLLOW(B) |
            | 2 |  |  |  | nothing changes, so the sets are complete |

            **Sets**

            | Rule | Nullable | FIRST | FOLLOW |
            | --- | --- | --- | --- |
            | `S` | no | `c a b` | `$` |
            | `A` | yes | `a ε` | `c b` |
            | `B` | yes | `b ε` | `c` |

            **Predict sets**

            | Production | Predict (FIRST+) |
            | --- | --- |
            | `S → A B c` | `c a b` |
            | `A → a` | `a` |
            | `A → ε` | `c b` |
            | `B → b A` | `b` |
            | `B → ε` | `c` |

            ## The table

            A production goes in its rule's row, under each token of its predict set.

            **Parse table**

            |  | `c` | `a` | `b` | `$` |
            | --- | --- | --- | --- | --- |
            | `S` | `A B c` | `A B c` | `A B c` |  |
            | `A` | `ε` | `a` | `ε` |  |
            | `B` | `ε` |  | `b A` |  |

            Verdict: LL(1).

            ## The input

            ```text
            b c
            ```

            **Trace**

            | Step | Stack (top first) | Input | Action |
            | --- | --- | --- | --- |
            | 1 | `S $` | `b c $` | `Produce S → A B c` |
            | 2 | `A B c $` | `b c $` | `Produce A → ε` |
            | 3 | `B c $` | `b c $` | `Produce B → b A` |
            | 4 | `b A c $` | `b c $` | `Match b` |
            | 5 | `A c $` | `c $` | `Produce A → ε` |
            | 6 | `c $` | `c $` | `Match c` |
            | 7 | `$` | `$` | `Accept` |

            **Leftmost derivation**

            ```text
               S
            ⇒  A B c
            ⇒  B c
            ⇒  b A c
            ⇒  b c
            ```

            **Tree**

            ```text
            S
            ├─ A
            │  └─ ε
            ├─ B
            │  ├─ b
            │  └─ A
            │     └─ ε
            └─ c
            ```

            Accepted: 2 tokens.
        "#]]
        .assert_eq(&solution("S -> A B c\nA -> a | ε\nB -> b A | ε", "markdown", "b c"));
    }

    #[test]
    fn it_takes_the_textbooks_steps_and_goes_on_with_their_result() {
        let text = solution("E -> E + T | T\nT -> id | id ( E )", "markdown", "id + id");
        expect![[r#"
            ## Left recursion and left factoring

            **Step 1.** Remove the direct left recursion of `E`, with a new rule `E'`.

            ```ll1
            E -> T E'
            E' -> + T E' | ε
            T -> id | id ( E )
            ```

            **Step 2.** Left-factor `id` out of `T`, with a new rule `T'`.

            ```ll1
            E -> T E'
            E' -> + T E' | ε
            T -> id T'
            T' -> ( E ) | ε
            ```

            All that follows is about the grammar after the last step.

        "#]]
        .assert_eq(&text[text.find("## Left").unwrap()..text.find("## FIRST").unwrap()]);
        assert!(text.contains("Verdict: LL(1).") && text.contains("Produce E' → + T E'"), "{text}");
    }

    #[test]
    fn its_trace_and_derivation_leave_nothing_out() {
        let text = solution("S -> a S b | c", "markdown", &format!("{}c{}", "a ".repeat(20), " b".repeat(20)));
        assert!(text.contains("Accepted: 41 tokens") && !text.contains('…'), "{text}");
    }

    #[test]
    fn it_explains_the_conflicts_that_are_left() {
        let text = solution("S -> i S E | a\nE -> e S | ε", "markdown", "i a");
        assert!(text.contains("**conflict:** `e S`, `ε`") && text.contains("the grammar is ambiguous"), "{text}");
    }

    #[test]
    fn its_html_has_a_drawn_tree_and_no_markup_of_the_users() {
        let page = solution(HOSTILE, "html", "| $");
        assert!(page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains("<img"), "{page}");
        assert!(solution("S -> a S | b", "html", "a b").contains("<svg class=\"tree\""));
    }

    #[test]
    fn its_format_follows_the_files_ending() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("g.ll1"), "S -> a").unwrap();
        for (name, start) in
            [("a.tex", "\\documentclass"), ("a.md", "# Worked solution: g.ll1"), ("a.html", "<!DOCTYPE")]
        {
            assert_eq!(ll1_in(folder.path(), &format!("report g.ll1 --solution -o {name}")).status, 0);
            assert!(std::fs::read_to_string(folder.path().join(name)).unwrap().starts_with(start), "{name}");
        }
    }

    #[test]
    fn it_is_refused_for_a_broken_or_a_huge_grammar() {
        assert!(ll1("report - --solution", "S -> 'a\nT -> b").err.contains("has syntax errors"));
        let refused = ll1("report - --solution", &format!("S -> {}", "a ".repeat(6_000)));
        assert!(refused.status == 1 && refused.err.contains("over the limit of 5000"), "{}", refused.err);
    }

    /// TeX reports a box that sticks out of the page as overfull.
    #[test]
    #[ignore = "needs pdflatex"]
    fn its_latex_compiles_and_fits_the_page() {
        let (textbook, json) = (project_file("examples/textbook.ll1"), project_file("examples/json.ll1"));
        let long_names = format!("S -> {0}a S | {0}b | ε\n\n// {1}", "x".repeat(70), "a long comment ".repeat(20));
        let cases = [
            (&*textbook, "(id+id)*id+id", true),
            (&json, "{\"a\": [1, true], \"b\": null}", true),
            (&json, &format!("[{}1]", "1,".repeat(60)), false),
            (&project_file("tests/editors/language.ll1"), "fn f() { return 1; }", true),
            (&project_file("examples/dangling-else.ll1"), "?", false),
            ("S -> A a | b\nA -> A c | S d | ε", "b", true),
            (&textbook, &format!("{}id", "id+".repeat(400)), false),
            (&long_names, "", true),
            (HOSTILE, "` \\", true),
        ];
        for (grammar, input, is_drawn) in cases {
            let (folder, latex) = (tempfile::tempdir().unwrap(), solution(grammar, "latex", input));
            assert_eq!(latex.contains("\\qbezier"), is_drawn, "{input}");
            std::fs::write(folder.path().join("a.tex"), latex).unwrap();
            let ran = run(
                Command::new("pdflatex").args(["-interaction=nonstopmode", "a.tex"]).current_dir(folder.path()),
                "",
            );
            assert!(ran.status == 0 && !ran.out.contains("Overfull"), "{input}: {}", ran.out);
        }
    }
}
