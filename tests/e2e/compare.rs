//! `ll1 compare`.

use expect_test::expect;
use serde_json::json;

use crate::command::ll1_in;

const REFERENCE: &str = "E -> E + T | T\nT -> ( E ) | id\n";

/// A reference, and a folder of answers.
fn coursework() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("answers")).unwrap();
    let files: [(&str, &[u8]); 7] = [
        ("reference.ll1", REFERENCE.as_bytes()),
        ("answers/a.ll1", "sum ::= atom ('+' atom)*\natom ::= 'id' | '(' sum ')'\n".as_bytes()),
        ("answers/b.ll1", "E -> T R\nR -> + T | ε\nT -> ( E ) | id\n".as_bytes()),
        ("answers/c, d.ll1", b"E -> T + E | T | + E\nT -> ( E ) | id\n"),
        ("answers/e.ll1", b"E -> E + T | T\nT -> ( E ) | ID\n"),
        ("answers/f.ll1", b"%notation ebnf\nE -> ( T\n"),
        ("answers/g.ll1", b""),
    ];
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    folder
}

#[test]
fn a_folder_gives_a_row_for_each_file() {
    let folder = coursework();
    let ran = ll1_in(folder.path(), "compare reference.ll1 answers");
    expect![[r#"
        answers/a.ll1 (LL(1)): same: it is proved to have the reference's language
        answers/b.ll1 (LL(1)): differs: it lacks `id + id + id`
          the reference derives that through `E → E + T`
        answers/c, d.ll1 (not LL(1): 1 conflict): differs: it has `+ id`, and the reference does not
          it derives that through `E → + E`
        answers/e.ll1 (not LL(1): 1 left recursion): differs only in spelling: it has `ID` for `id`
        answers/f.ll1: not compared: it has a syntax error on line 2: this bracket is never closed
        answers/g.ll1: not compared: it has no rules

        6 files: 1 same, 3 different, 2 not compared.
    "#]]
    .assert_eq(&ran.out.replace('\\', "/"));
    assert_eq!((ran.status, ran.err.as_str()), (1, ""));
    assert_eq!(ll1_in(folder.path(), "compare reference.ll1 answers/a.ll1").status, 0);
}

#[test]
fn json_has_the_verdict_and_the_sentence() {
    let rows = ll1_in(coursework().path(), "compare reference.ll1 answers --format json").json();
    let column = |key: &str| rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect::<serde_json::Value>();
    assert_eq!(column("verdict"), json!(["same", "differs", "differs", "differs", "undecided", "undecided"]));
    assert_eq!(column("ll1"), json!([true, true, false, false, false, false]));
    assert_eq!(column("only_in"), json!([null, "reference", "file", "reference", null, null]));
    assert_eq!(column("sentence"), json!([null, ["id", "+", "id", "+", "id"], ["+", "id"], ["id"], null, null]));
    assert_eq!(column("only_spelling"), json!([null, null, null, true, null, null]));
    assert_eq!(rows[4]["error"], "it has a syntax error on line 2: this bracket is never closed");
}

#[test]
fn csv_is_quoted_and_holds_no_formula() {
    let ran = ll1_in(coursework().path(), "compare reference.ll1 answers --format csv");
    let lines: Vec<String> = ran.out.lines().map(|line| line.replace('\\', "/")).collect();
    assert_eq!((lines.len(), lines[0].as_str()), (7, "file,ll1,verdict,only_in,sentence,message"));
    assert!(lines[3].starts_with("\"answers/c, d.ll1\",false,differs,file,'+ id,\"differs: "), "{}", lines[3]);
}

#[test]
fn a_file_that_cannot_be_read_has_a_row_and_a_broken_reference_stops_all() {
    let folder = coursework();
    let ran = ll1_in(folder.path(), "compare reference.ll1 lost.ll1 answers/a.ll1 --format json");
    assert_eq!((ran.status, &ran.json()[1]["verdict"]), (2, &json!("same")));
    assert_eq!(ran.json()[0]["error"], "cannot read lost.ll1: no such file or directory");
    for reference in ["answers/f.ll1", "answers/g.ll1"] {
        let ran = ll1_in(folder.path(), &format!("compare {reference} answers"));
        assert!(ran.status == 2 && ran.out.is_empty() && ran.err.contains(reference), "{}", ran.err);
    }
}
