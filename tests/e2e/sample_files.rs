//! `ll1 check` on the files that `%accept-file` and `%reject-file` name.

use tempfile::TempDir;

use crate::command::{Ran, ll1_in};

const RULES: &str = "%skip /\\s+/\n%token name /[a-z]+/\nall ::= ('say' name ';' | nap)*\nnap ::= 'nap' | 'rest'\n";

fn project(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

/// Each diagnostic as `file:line:column code`.
fn places(ran: &Ran) -> Vec<String> {
    let place = |it: &serde_json::Value| {
        format!(
            "{}:{}:{} {}",
            it["file"].as_str().unwrap().replace('\\', "/"),
            it["line"],
            it["column"],
            it["code"].as_str().unwrap()
        )
    };
    ran.json().as_array().unwrap().iter().map(place).collect()
}

#[test]
fn every_error_has_its_file_and_place_in_each_format() {
    let grammar = format!("%accept-file \"./**/*.x\" \"*.none\"\n%reject-file \"wrong/*.x\"\n{RULES}");
    let folder = project(&[
        ("lang/g.ll1", grammar.as_bytes()),
        ("lang/good.x", b"say hi; nap"),
        ("lang/.hidden/bad.x", b"say"),
        ("lang/deep/er/bad.x", b"say hi nap nap nap\r\nsay \xff;"),
        ("lang/wrong/fine.x", b"say"),
        ("lang/wrong/valid.x", b"nap"),
    ]);
    let ran = ll1_in(folder.path(), "check lang/g.ll1 --format json");
    let wanted = [
        "lang/g.ll1:1:25 no-samples",
        "lang/deep/er/bad.x:1:7 example-failed",
        "lang/deep/er/bad.x:2:5 example-failed",
        "lang/wrong/valid.x:1:1 example-failed",
    ];
    assert_eq!((ran.status, places(&ran)), (1, wanted.map(str::to_owned).to_vec()));
    let text = ll1_in(folder.path(), "check lang").out;
    assert!(text.contains("bad.x:1:7") && text.ends_with(" 2 of 4 samples pass.\n"), "{text}");
    assert!(ll1_in(folder.path(), "check lang --format github").out.contains("bad.x,line=1,col=7,"));
}

#[test]
fn a_grammar_that_is_not_settled_still_checks_its_samples() {
    for (rules, column) in [("e -> e + e | n", 4), ("e -> e | e + e | n", 5)] {
        let grammar = format!("%accept-file \"*.x\"\n{rules}");
        let folder = project(&[("g.ll1", grammar.as_bytes()), ("a.x", b"n + n + n"), ("b.x", b"n + + n")]);
        let found = places(&ll1_in(folder.path(), "check g.ll1 --format json"));
        assert_eq!(
            found.iter().filter(|it| it.ends_with("example-failed")).collect::<Vec<_>>(),
            [&format!("b.x:1:{column} example-failed")]
        );
    }
}

#[test]
fn an_adaptive_grammar_judges_its_lines_by_its_own_parser() {
    let grammar = b"%adaptive\n%nonassoc '<'\ne ::= e '<' e | 'n'\n%reject n < n < n\n%accept n < n < n\n";
    let found = places(&ll1_in(project(&[("g.ll1", grammar)]).path(), "check g.ll1 --format json"));
    assert_eq!(found.iter().filter(|it| it.ends_with("example-failed")).count(), 1);
    assert!(found[found.len() - 1].starts_with("g.ll1:5:"), "{found:?}");
}

#[test]
fn coverage_lists_the_alternatives_that_no_accepted_sample_uses() {
    let grammar = format!("%accept-file \"a.x\"\n%reject-file \"b.x\"\n{RULES}");
    let folder = project(&[("g.ll1", grammar.as_bytes()), ("a.x", b"nap"), ("b.x", b"rest ;")]);
    assert_eq!(places(&ll1_in(folder.path(), "check g.ll1 --format json")), [""; 0]);
    let ran = ll1_in(folder.path(), "check g.ll1 --coverage --format json");
    assert_eq!((ran.status, places(&ran)), (0, vec!["g.ll1:6:17 uncovered".to_owned()]));
}

#[test]
#[cfg(unix)]
fn nothing_outside_the_folder_is_read_nor_anything_too_large() {
    let folder = project(&[("secret/key.x", b"hunter2"), ("lang/large.y", &vec![b' '; 5 << 20])]);
    let (secret, lang) = (folder.path().join("secret"), folder.path().join("lang"));
    std::os::unix::fs::symlink(&secret, lang.join("folder")).unwrap();
    std::os::unix::fs::symlink(secret.join("key.x"), lang.join("file.x")).unwrap();
    let absolute = format!("{}/*.x", secret.display());
    for pattern in
        ["../secret/*.x", "../*/key.x", "folder/*.x", "*/*.x", "**/*.x", "file.x", "*/../../secret/*", &absolute, "*.y"]
    {
        std::fs::write(lang.join("g.ll1"), format!("%accept-file \"{pattern}\"\n{RULES}")).unwrap();
        let ran = ll1_in(folder.path(), "check lang/g.ll1 --format json");
        assert_eq!(ran.codes(), [if pattern == "*.y" { "limit" } else { "no-samples" }], "{pattern}: {}", ran.out);
    }
}
