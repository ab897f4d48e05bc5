//! What only the Java parsers have to mind. `trees` compares their trees with those of `ll1 tree`.

use super::parsers::{JAVAC, Parsers};
use super::trees::{LANGUAGE, common_tree};
use crate::command::{BINARY, ll1, project_file};

/// The caller asserts what it finds.
#[test]
#[ignore = "needs javac"]
fn a_caller_walks_the_typed_views_and_brings_its_own_tokens() {
    let parsers = Parsers::generate(LANGUAGE);
    parsers.must_run(&format!(
        "{BINARY} generate grammar.ll1 --lang java --name org.example.Statements -o Statements.java"
    ));
    parsers.write("Tree.java", project_file("tests/e2e/generate/callers/Tree.java"));
    parsers.must_run(&format!("{JAVAC} -d . Statements.java Tree.java"));
    assert_eq!(parsers.must_run("java -ea -cp . Tree"), "done\n");
}

#[test]
#[ignore = "needs javac"]
fn symbols_with_awkward_names() {
    let grammar = r#"%adaptive
Parser ::= Ast class=String? wait+=List* '\u000a' '*/' '"' '1' 名 # Record
         | 'END' 'all' hashCode=Object of=Enum node='unknown'      # Parser
Ast    ::= 'a'   // \u000a is no line end here
String ::= 's' toString='t'
List   ::= 'l'
Object ::= 'o'
Enum   ::= 'e'
名     ::= '😀'
"#;
    let parsers = Parsers::build_java(grammar);
    for text in [r#"a s t l l \u000a */ " 1 😀"#, "END all o e unknown"] {
        assert!(common_tree(&parsers, "Parser", text.as_bytes())["errors"][0].is_null(), "{text}");
    }
    assert!(common_tree(&parsers, "Parser", b"a \xed\xa0\x80 \xf0\x9f\x98 \xe0\x80")["errors"][0].is_object());
}

#[test]
#[ignore = "needs javac"]
fn a_rule_that_is_too_large_for_a_method_still_parses() {
    let alternatives: Vec<String> = (0..3_000).map(|index| format!("k{index} x k{index}")).collect();
    let parsers = Parsers::build_java(&format!("S -> {}", alternatives.join(" | ")));
    assert!(common_tree(&parsers, "S", b"k2999 x k2999")["errors"][0].is_null());
}

#[test]
fn a_grammar_that_is_too_large_for_a_class_is_refused() {
    let alternatives: Vec<String> = (0..4_000).map(|index| format!("k{index}")).collect();
    let ran = ll1("generate - --lang java", &format!("S -> {}", alternatives.join(" | ")));
    assert!(ran.status == 1 && ran.out.is_empty() && ran.err.contains("Java has room for only"), "{}", ran.err);
}

#[test]
fn the_class_may_not_have_a_name_that_its_code_needs() {
    for name in ["Scanner", "Ast", "Token", "Math", "org.example.List", "Stuck"] {
        let ran = ll1(&format!("generate - --lang java --name {name}"), "S -> a");
        assert!(ran.status == 2 && ran.err.contains("code needs that name"), "{name}: {}", ran.err);
    }
    for name in ["Parser", "Earley", "Python", "Lexer", "S"] {
        let ran = ll1(&format!("generate - --lang java --name {name}"), "S -> a");
        assert!(ran.out.contains(&format!("public final class {name} ")), "{name}: {}", ran.err);
    }
}
