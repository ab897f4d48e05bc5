//! What `ll1 import` prints and says.

use std::process::Command;

use crate::client::{range, within};
use crate::command::{apply, ll1, ll1_in};
use crate::features::marked;

#[test]
fn the_ending_of_the_name_gives_the_format() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("list.y"), "%token X\n%%\nlist: X { f(); } | list ',' X ;\n").unwrap();
    let ran = ll1_in(folder.path(), "import list.y");
    assert_eq!(ran.status, 0, "{}", ran.err);
    assert!(ran.out.contains("list ::= X | list ',' X\n"), "{}", ran.out);
    assert!(ran.err.starts_with("list.y") && ran.err.contains("embedded code"), "{}", ran.err);
}

#[test]
fn a_start_rule_is_named_and_must_exist() {
    let grammar = "A -> a\nS -> A S | b\n";
    assert_eq!(ll1("import - --start S", grammar).out, format!("%start S\n{grammar}"));
    let ran = ll1("import - --start T", grammar);
    assert_eq!((ran.status, ran.err.as_str()), (1, "ll1: <stdin>: there is no rule `T` to start from\n"));
}

#[test]
fn only_an_adaptive_import_keeps_labels_and_names() {
    let grammar = "grammar G;\ns : l=s op=('+' | '-') r=s # Sum\n  | '[' xs+=s* last=N? ']' # List ;\nN : [0-9] ;\n";
    let plain = ll1("import - --from antlr", grammar).out;
    assert!(plain.contains("s ::= s ('+' | '-') s | '[' s* N? ']'\n"), "{plain}");
    let adaptive = ll1("import - --from antlr --adaptive", grammar).out;
    let rule = "s ::= l=s op=('+' | '-') r=s # Sum\n    | '[' xs+=s* last=N? ']' # List\n";
    assert!(adaptive.starts_with("%adaptive\n") && adaptive.contains(rule), "{adaptive}");
    assert_eq!(ll1("fmt -", &adaptive).out, adaptive);

    assert_eq!(ll1("import - --adaptive", "S -> S a | b\n").out, "%adaptive\nS -> S a | b\n");
    let ran = ll1("import - --adaptive", "S -> T\nT -> id=S | b\n");
    assert!(ran.status == 1 && ran.err.contains(":2: with `%adaptive`, `id=` would be a label"), "{}", ran.err);
}

#[test]
fn an_error_has_its_line_and_nothing_is_printed() {
    let ran = ll1("import - --from antlr", "grammar g;\ns : 'a' ( t ;\n");
    assert!(ran.status == 1 && ran.out.is_empty() && ran.err.starts_with("ll1: <stdin>:2: "), "{}", ran.err);
    let ran = ll1("import - --from cobol", "");
    assert!(ran.status == 2 && ran.err.contains("`antlr`"), "{}", ran.err);
}

#[test]
fn pasted_text_gets_one_diagnostic_and_a_fix_that_converts_it() {
    let pasted = [
        ("Markdown", "1. `L → x R`\r\n2. `R → , x R | ε`\r\n", "L → x R\r\n"),
        ("LaTeX", "\\begin{align}\nL &\\to x L \\mid \\epsilon\n\\end{align}\n", "L → x L | ε\n"),
        ("ABNF", "list = item *(\",\" item)\nitem = 1*DIGIT\n", "// - added ABNF's core rules for `DIGIT`\n"),
        ("ANTLR", "grammar g;\ns : ID s | EOF ;\nID : [a-z]+ ;\n", "%token ID /[a-z]+/\n"),
    ];
    for (format, text, expected) in pasted {
        let checked = ll1("check - --format json", text).json();
        assert!(checked[0]["message"].as_str().unwrap().contains(format) && checked[1].is_null(), "{checked}");
        let (mut client, line, column) = marked(&format!("$0{text}"));
        let actions = client.request("textDocument/codeAction", within(range(line, column, line, column)));
        assert_eq!(actions[0]["title"], format!("Convert from {format}"));
        let converted = apply(text, &actions[0]["edit"], false);
        assert!(converted.contains(expected), "{converted}");
        assert!(!ll1("check - --format json", &converted).codes().contains(&"syntax".to_owned()), "{converted}");
    }
}

/// The machine instructions that `ll1 import` takes for a file, as Valgrind counts them.
fn instructions(name: &str, text: &str) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    let arguments = ["--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=counts", env!("CARGO_BIN_EXE_ll1")];
    let run = Command::new("valgrind").args(arguments).args(["import", name]).current_dir(&folder).output();
    let run = run.expect("valgrind must be installed");
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let counts = std::fs::read_to_string(folder.path().join("counts")).unwrap();
    counts.lines().find_map(|line| line.strip_prefix("summary: ")).unwrap().trim().parse().unwrap()
}

/// The cost of the second 400 parts that are added to a text of `first` parts, over the cost of the first 400.
fn growth(name: &str, text_of: impl Fn(usize) -> String, first: usize) -> f64 {
    let [few, some, many] = [first, first + 400, first + 800].map(|count| instructions(name, &text_of(count)));
    (many - some) / (some - few)
}

/// A look-up for each word that passed over all rules, or over the whole line, would make the later parts cost more.
#[test]
#[ignore = "needs valgrind"]
fn each_further_rule_symbol_or_keyword_takes_as_many_steps_as_the_last() {
    let rules = |count: usize| {
        (0..count).map(|at| format!("r{at:04} ::= word r{:04} | word\n", (at + 1) % count)).collect::<String>()
    };
    let long_line = |count: usize| format!("s ::= {}\n", "{'a'}+ ".repeat(count));
    let keywords = |count: usize| {
        let tokens: String =
            (0..count).map(|at| format!("K{at:03} : 'k{at:03}' ; C{at:03} : [Cc] '{at:03}' ;\n")).collect();
        format!("grammar G; s : ~ID* ;\n{tokens}ID : [a-z0-9]+ ;")
    };
    // Some lints are quadratic, and so run only on up to 1,000 rules.
    let growths = [growth("a.txt", rules, 1_100), growth("b.txt", long_line, 100), growth("G.g4", keywords, 100)];
    // Far below 1, some work was switched off between two sizes, which could hide a growth.
    assert!(growths.iter().all(|growth| (0.8..1.1).contains(growth)), "{growths:?}");
}
