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
