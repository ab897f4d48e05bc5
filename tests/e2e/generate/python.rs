//! What only the Python parsers have to mind.

use expect_test::expect;

use super::parsers::Parsers;
use super::trees::LANGUAGE;
use crate::command::project_file;

fn with_caller(grammar: &str, name: &str) -> Parsers {
    let parsers = Parsers::generate(grammar);
    parsers.write("caller.py", project_file(&format!("tests/e2e/generate/callers/{name}.py")));
    parsers
}

/// The caller asserts what it finds. It must not notice a new operator.
#[test]
fn a_caller_walks_the_typed_views_and_brings_its_own_tokens() {
    for grammar in [LANGUAGE.to_owned(), format!("{LANGUAGE}            | expr '*' expr # Multiply\n")] {
        assert_eq!(with_caller(&grammar, "tree").must_run("python3 -W error caller.py"), "done\n");
    }
}

#[test]
#[ignore = "needs ruff and mypy"]
fn the_typed_views_pass_the_linters_whatever_the_rules_are_called() {
    let awkward = "%adaptive\nAst ::= l=None str=list? property+=int* # View\n | SyntaxNode 'x'\n\
                   None ::= 'a'\nlist ::= 'b' next=I\nint ::= self='c'\nI ::= 'i'\nSyntaxNode ::= cast='d' node='e'";
    Parsers::generate(awkward).must_run("mypy --strict parser.py");
    let parsers = with_caller(LANGUAGE, "tree");
    parsers.must_run("ruff check --quiet parser.py");
    parsers.must_run("mypy --strict caller.py");
}

#[test]
fn threads_share_no_state_and_errors_can_be_pickled() {
    let parsers = with_caller("%token n /[0-9]+/\nitem -> n | ( item )", "process");
    expect![[r#"
        line 2, column 4: expected `)`, found `2`
        line 2, column 4: expected `)`, found `2`
        line 1, column 3: missing `)` to close the `(` of line 1
    "#]]
    .assert_eq(&parsers.must_run("python3 -W error caller.py"));
}

#[test]
fn a_subclass_overrides_a_rule_and_the_earlier_error_wins() {
    let grammar = "%lookahead 2\nlist -> item rest\nrest -> , item rest | ε\nitem -> n | n = n | ( list )";
    expect![[r#"
        item 2
        dash 4
        item 7
        token 3: expected `,`, `=` or `)`, found `n`
        token 3: expected `,`, `=` or `)`, found `n`
        from the lexer
        from the lexer
        token 3: expected `n` or `(`, found `,`
        token 3: expected `n` or `(`, found `,`
    "#]]
    .assert_eq(&with_caller(grammar, "subclass").must_run("python3 -W error caller.py"));
}
