//! Errors: their words, their number, and the tree around them.

use expect_test::expect;
use ll1_syntax::run::runtime::recovery::MOST_ERRORS;
use ll1_syntax::run::runtime::tree::NodeType;

use super::{Parser, any_parser};
use crate::random::{for_seeds, pick};

const LANGUAGE: &str = r#"
%adaptive
%skip /\s+|(?s)\/\*.*?\*\//
%token name /[a-z]+/
%left '+'
program    ::= statement*
statement  ::= name '=' expression ';' | 'if' expression 'then' statement | '{' statement* '}'
expression ::= expression '+' expression | '(' expression ')' | name '(' (expression (',' expression)*)? ')' | name
"#;

fn errors(parser: &Parser, text: &[u8]) -> String {
    let tree = parser.parse(text);
    tree.errors.iter().map(|error| format!("{}:{}: {}\n", error.line, error.column, error.message)).collect()
}

#[test]
fn a_message_names_the_cause_and_the_repair() {
    let parser = Parser::new(LANGUAGE).unwrap();
    let inputs: [&[u8]; 13] = [
        b"\r\n\rx = (a +\n b;",
        b"x = a + ;",
        b"x = a\ny = b;",
        b"x = f(a b);",
        b"x = a);",
        b"if a { x = b; }",
        b"if a thn x = b;",
        b"{ x = ((a\n",
        b"x = ) = ) ( = ; y = b;",
        b"x = \xc3\xa9;",
        b"x = a; \xff y = b;",
        b"x = a; /* y = (",
        b"\xef\xbb\xbfx",
    ];
    expect![[r#"
        4:3: missing `)` to close the `(` of line 3
        1:9: expected an expression, found `;`
        1:6: missing `;` before `y`
        1:8: missing `,` before `b`
        1:6: unexpected `)`
        1:5: missing `then` before `{`
        1:6: unexpected `thn`; `then` would fit here
        1:10: missing `)` to close the `(` of line 1
        1:5: expected an expression, found `)`
        1:5: `é` is no token of this grammar
        1:8: this text is not UTF-8
        1:8: this comment is never closed
        1:2: expected `=`, found end of input
    "#]]
    .assert_eq(&inputs.map(|input| errors(&parser, input)).concat());
}

#[test]
fn each_slip_is_one_error_and_the_statements_between_stand() {
    let parser = Parser::new(LANGUAGE).unwrap();
    let text = b"a = (b; c = d; e = + f; g = h; if i j = k; l = m;";
    let (tree, mut kept) = (parser.parse(text), Vec::new());
    tree.walk(tree.root(), |element, depth| {
        if depth == 1 && element.node_type == NodeType::Rule {
            kept.push(String::from_utf8_lossy(&text[element.start as usize..element.end as usize]));
        }
    });
    assert_eq!(tree.errors.len(), 3);
    assert_eq!(kept, ["a = (b;", "c = d;", "e = + f;", "g = h;", "if i j = k;", "l = m;"]);
}

#[test]
fn the_list_of_errors_ends_and_says_so() {
    let parser = Parser::new(LANGUAGE).unwrap();
    let text = "a = b c; d = e; ".repeat(2 * MOST_ERRORS);
    let tree = parser.parse(text.as_bytes());
    assert_eq!(tree.errors.len(), MOST_ERRORS);
    assert!(tree.errors[MOST_ERRORS - 1].message.starts_with("too many errors") && !tree.is_flat);
}

#[test]
fn where_no_sentence_can_be_completed_the_tree_is_flat() {
    let doubling: String = (0..40).map(|level| format!("r{level} -> r{0} r{0}\n", level + 1)).collect();
    for (grammar, input) in [(doubling + "r40 -> x", "x x"), ("S -> A a\nA -> a A %prefer | ε".to_owned(), "a a")] {
        let parser = Parser::new(&grammar).unwrap();
        let tree = parser.parse(input.as_bytes());
        assert!(tree.is_flat && tree.errors.len() == 1, "{:?}", tree.errors);
    }
}

#[test]
fn any_bytes_give_a_lossless_derivation() {
    for_seeds(300, |rng| {
        let parser = any_parser(rng, |_| true);
        for _ in 0..10 {
            let pieces = (0..rng.usize(..14)).map(|_| pick(rng, &["a ", "b ", "+", "+", "a\n", "é", " ", "\r"]));
            let mut text = pieces.collect::<String>().into_bytes();
            text.truncate(text.len().saturating_sub(rng.usize(..2)));
            let (tree, mut has_marks) = (parser.parse(&text), false);
            tree.walk(tree.root(), |element, _| {
                has_marks |= matches!(element.node_type, NodeType::Error | NodeType::Missing)
            });
            assert_eq!(has_marks, !tree.errors.is_empty(), "{text:?} in\n{}", parser.grammar.text());
            assert!(!tree.is_flat && tree.errors.is_sorted_by_key(|error| error.start), "{}", parser.grammar.text());
        }
    });
}
