//! The model that all these formats share, and how it is printed.

use expect_test::expect;
use ll1_syntax::import::ir::characters::Characters;
use ll1_syntax::import::ir::model::{Item, Model, Rule, Term};
use ll1_syntax::import::ir::pattern::Pattern;
use ll1_syntax::import::ir::print::print;
use ll1_syntax::parse::Repeat;

fn name(text: &str) -> Term {
    Term::Name(text.to_owned())
}

fn literal(text: &str) -> Term {
    Term::Literal(text.to_owned())
}

fn printed(items: Vec<Item>) -> String {
    print(Model { items, ..Model::default() }).unwrap().text
}

#[test]
fn symbols_that_would_be_misread_are_respelt() {
    let terms =
        vec![name("a.b"), name("ID"), literal("ID"), literal("\n"), literal("'"), literal("\\"), literal("'\"")];
    let items = vec![
        Item::Rule(Rule::new("s", vec![terms])),
        Item::Rule(Rule::new("a.b", vec![vec![literal("s")], vec![]])),
        Item::token(name("ID"), Some("[A-Z]+".to_owned())),
    ];
    expect![[r#"
        s   ::= a_b ID ID_WORD NEWLINE "'" '\\' APOSTROPHE_QUOTE
        a_b ::= 's' | ε

        %token ID_WORD          /ID/
        %token NEWLINE          /\n/
        %token APOSTROPHE_QUOTE /'"/

        %token ID /[A-Z]+/
    "#]]
    .assert_eq(&printed(items));
}

#[test]
fn the_notation_is_pinned_only_where_it_would_be_misread() {
    let list = |item: Term| vec![Item::Rule(Rule::new("list", vec![vec![item.repeated(Repeat::Any)]]))];
    assert_eq!(printed(list(name("item"))), "%notation ebnf spaced\n\nlist ::= item*\n");
    assert_eq!(printed(list(literal(";"))), "list ::= ';'*\n");
}

#[test]
fn a_line_end_in_a_pattern_is_escaped() {
    let rule = Item::Rule(Rule::new("s", vec![vec![name("A")]]));
    let text = printed(vec![rule, Item::token(name("A"), Some("a\r\\\n\\\\\n".to_owned()))]);
    assert!(text.contains(r"%token A /a\r\n\\\n/"), "{text}");
}

#[test]
fn patterns_are_simplified_and_escaped() {
    let range = |first: char, last: char| Pattern::one(Characters::range(first.into(), last.into()));
    let either = |a: &str, b: &str| Pattern::choice(vec![Pattern::text(a), Pattern::text(b)]);
    let (digit, any) = (range('0', '9'), Pattern::one(Characters::any()));
    let cases = [
        (Pattern::choice(vec![range('a', 'z'), Pattern::text("-"), Pattern::text("]")]), r"[\-\]a-z]"),
        (Pattern::sequence(vec![digit.clone(), digit.clone().repeated(Repeat::Any, false)]), "[0-9]+"),
        (Pattern::sequence(vec![digit; 4]), "[0-9]{4}"),
        (Pattern::sequence(vec![Pattern::text("/*"), any.repeated(Repeat::Any, true)]), r"(?s)\/\*.*?"),
        (Pattern::sequence(vec![either("i", "I"), either("F", "f")]).with_case_folded(), "(?i)if"),
        (Pattern::sequence(vec![either("ab", "c"), either("de", "")]), "(ab|c)(de)?"),
        (Pattern::text(" \t"), r"[ ]\t"),
        (Pattern::one(Characters::range(0xD000, 0xDFFF)), r"[\uD000-\uD7FF]"),
    ];
    for (pattern, text) in cases {
        assert_eq!(pattern.to_string(), text);
    }
}
