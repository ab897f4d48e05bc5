//! Ordering by precedence keeps the sentences, and groups them as the order says.

use std::cell::Cell;

use expect_test::expect;
use fastrand::Rng;
use ll1_syntax::analysis::Analysis;
use ll1_syntax::grammar::Grammar;
use ll1_syntax::limits::Budget;
use ll1_syntax::rewrite::{Rewriter, Step};

use super::{attempt, check};
use crate::invariants::rewrites_safely;
use crate::random;
use crate::reference::Plain;

/// Alternatives of `E` that differ in their signs, so that nothing but precedence is wrong with any set of them.
const PLAIN: [&str; 13] = [
    "E '+' E",
    "E '*' E",
    "E '^' E",
    "E 'and' E",
    "E 'op' E",
    "E ':=' E",
    "E '?' E ':' E",
    "'-' E",
    "'not' E",
    "E '!'",
    "E 'is' 'n'",
    "E '[' E ']'",
    "'(' E ')'",
];
const AWKWARD: [&str; 12] =
    ["E E", "'fun' 'n' E", "'if' E", "'if' E 'else' E", "E '-' E", "E Op E", "Sum", "Not", "E Rest", "ε", "E", "E '*'"];
const GROUPED: [&str; 5] = ["E ('*' | '+') E", "E ('+' E)?", "(E | 'x') '!'", "'if' E ('else' E)?", "E ('+' E)+"];
const HELPERS: &str = "Op -> '+' | '*'\nSum -> E '+' E\nNot -> 'not' E\nRest -> '*' E | '^' E\n";

pub fn operator_grammar(rng: &mut Rng, is_plain: bool) -> String {
    let ebnf = rng.bool();
    let mut pool = PLAIN.to_vec();
    pool.extend(AWKWARD.iter().chain(GROUPED.iter().filter(|_| ebnf)).filter(|_| !is_plain));
    rng.shuffle(&mut pool);
    let alternatives = pool[..rng.usize(2..=4)].join(" | ");
    let mut text = format!("%notation {} spaced\n", if ebnf { "ebnf" } else { "bnf" });
    for _ in 0..rng.usize(..2) * rng.usize(..5) {
        let signs = ["'+'", "'*'", "'^'", "'and'", "'op'", "'-'", "'not'", "'!'", "'is'", "'['", "'fun'"];
        let line = [&["%left", "%right", "%nonassoc"][..], &signs, &signs].map(|options| random::pick(rng, options));
        text += &(line.join(" ") + "\n");
    }
    let atom = if !is_plain && rng.u32(..8) == 0 { "ε" } else { "'n'" };
    let is_used = |line: &&str| line.split(' ').next().is_some_and(|head| alternatives.contains(head));
    format!("{text}E -> {alternatives} | {atom}\n{}", HELPERS.split_inclusive('\n').filter(is_used).collect::<String>())
}

#[test]
fn layers_keep_every_sentence_and_are_ll1() {
    let ordered = Cell::new(0);
    random::for_seeds(200, |rng| {
        let is_plain = rng.bool();
        let grammar = Grammar::parse(operator_grammar(rng, is_plain));
        let step = Step::OrderByPrecedence(grammar.cfg().start());
        if let Some(after) = rewrites_safely(&grammar, &Rewriter::new(&grammar), step, 5) {
            // A declared prefix that is looser than other operators may need a `%prefer` to group as in Bison.
            let is_settled = !grammar.precedence().is_empty() && Analysis::new(after.cfg()).is_deterministic();
            assert!(!is_plain || is_settled || Plain::of(&after).is_ll1(), "{}\n{}", grammar.text(), after.text());
            ordered.set(ordered.get() + 1);
        }
    });
    assert!(ordered.get() > 120, "only {} were ordered", ordered.get());
}

#[test]
fn the_textbook_grammar_gets_the_textbook_rules() {
    check(
        "Order",
        "$0E -> E + E | E * E | ( E ) | id\n",
        expect![[r#"
        E -> T E'
        E' -> + T E' | ε
        T -> F T'
        T' -> * F T' | ε
        F -> ( E ) | id
    "#]],
    );
    check(
        "Order",
        "$0E->E+E|E*E|(E)|a\n",
        expect![[r#"
        E->T E'
        E'->+ T E'|ε
        T->F T'
        T'->* F T'|ε
        F->( E )|a
    "#]],
    );
    check(
        "Order",
        "$0E -> id E' | ( E ) E'\nE' -> + E E' | * E E' | ε\n",
        expect![[r#"
        E -> T E'
        E' -> + T E' | ε
        T -> F T'
        T' -> * F T' | ε
        F -> id | ( E )
    "#]],
    );
    check(
        "Order",
        "$0Sum -> n More\nMore -> + Sum More | ε\n",
        expect![[r#"
        Sum -> n More
        More -> + n More | ε
    "#]],
    );
}

#[test]
fn levels_are_named_and_written_as_the_file_is() {
    check(
        "Order",
        "$0expr ::= expr '^' expr | '-' expr | expr ('*' | '/') expr | expr '+' expr | '(' expr ')' | N\n",
        expect![[r#"
            expr ::= product {'+' product}
            product ::= unary {('*' | '/') unary}
            unary ::= '-' unary | power
            power ::= primary ['^' unary]
            primary ::= '(' expr ')' | N
        "#]],
    );
    check(
        "Order",
        "Exp -> Sum | Product | n\n$0Sum -> Exp + Exp\nProduct -> Exp * Exp\n",
        expect![[r#"
        Exp -> Product ExpTail
        ExpTail -> + Product ExpTail | ε
        Product -> n ProductTail
        ProductTail -> * n ProductTail | ε
    "#]],
    );
    check(
        "Order",
        "$0<e x> ::= <e x> <op> <e x> | n\n<op> ::= + | - | *\n",
        expect![[r#"
        <e x> ::= <product> <e x tail>
        <e x tail> ::= + <product> <e x tail> | - <product> <e x tail> | ε
        <product> ::= n <product tail>
        <product tail> ::= * n <product tail> | ε
    "#]],
    );
    check(
        "Order",
        "$0S -> S S | ( S ) | ε\n",
        expect![[r#"
        S -> ( S ) S | ε
    "#]],
    );
}

#[test]
fn no_rule_is_left_that_only_names_another_or_is_named_after_none() {
    assert_eq!(attempt("Order", "$0S -> 0 S | S 1 | ε\n"), Some(Ok("S -> 0 S | P\nP -> 1 P | ε\n".to_owned())));
    let repaired = attempt("Repair", "$0E -> T + E | E - T | T\nT -> id\n").unwrap().unwrap();
    assert!(repaired.lines().all(|line| line.starts_with(['E', 'T'])), "{repaired}");
}

#[test]
fn loose_prefixes_and_postfixes_lose_nothing() {
    check(
        "Order",
        "$0c ::= c 'and' c | 'not' c | c '==' c | c '+' c | c 'is' 'null' | 'v'\n",
        expect![[r#"
            c ::= negation c'
            c' ::= 'and' negation c' | ε
            negation ::= 'not' negation | equality
            equality ::= comparison equality_tail
            equality_tail ::= '==' c_operand equality_tail | ε
            comparison ::= sum comparison_tail
            comparison_tail ::= 'is' 'null' sum_tail comparison_tail | ε
            sum ::= 'v' sum_tail
            sum_tail ::= '+' operand sum_tail | ε
            operand ::= 'not' operand | 'v'
            c_operand ::= 'not' c_operand | comparison
        "#]],
    );
    check(
        "Order",
        "$0T -> T T | Fun | v\nFun -> fun v . T\n",
        expect![[r#"
        T -> Fun | C
        C -> v C'
        C' -> v C' | Fun | ε
        Fun -> fun v . T
    "#]],
    );
    check(
        "Order",
        "$0e ::= e '+' e | e '*' e | 'if' e 'then' e ('else' e)? | 'n'\n",
        expect![[r#"
            e ::= product ('+' product)*
            product ::= primary ('*' primary)*
            primary ::= 'n' | 'if' e 'then' e ('else' e)?
        "#]],
    );
}

#[test]
fn only_operators_that_compete_are_ordered() {
    for text in ["$0E -> E + T | T\nT -> n", "$0E -> - E | n", "$0E -> E + E"] {
        assert_eq!(attempt("Order", text), None, "{text}");
    }
}

#[test]
fn the_order_is_declared_or_conventional_or_as_written() {
    let order = |text: &str| {
        let grammar = Grammar::parse(text);
        let step = Step::OrderByPrecedence(grammar.cfg().start());
        let rewrite = Rewriter::new(&grammar).apply(&grammar, step, &mut Budget::new(1_000_000)).unwrap();
        rewrite.orders().map(|order| format!("{}; {}\n", order.levels.join(", "), order.basis)).collect::<String>()
    };
    let texts = [
        "E -> E ^ E | - E | E * E | E - E | E < E | E ! | n",
        "%left *\n%left +\nE -> E + E | E * E | E - E | - E | n",
        "%right -\n%left *\n%right -\n%right ^\nE -> E - E | E * E | E ^ E | - E | n",
        "X -> X meet X | X join X | a",
        "E -> E * E | E op E | E + E | n",
        "E -> E TIMES E | E T_PLUS E | E AND_OP E | n",
        "E -> E ^ E | E & E | E = E | E == E | n",
        "P -> P ^ P | P v P | ~ P | p",
        "%left +\n%left *\n%left X\nE -> E * E | E Op E %prec X | n\nOp -> + | &",
    ];
    expect![[r#"
        `<`, `-`, `*`, prefix `-`, `^` to the right, postfix `!`; by convention
        `*`, `+` `-`, prefix `-`; as declared, else by convention
        `-` to the right, `*`, prefix `-`, `^` to the right; as declared
        `meet`, `join`; as written
        `+`, `op`, `*`; by convention, else as written
        `AND_OP`, `T_PLUS`, `TIMES`; by convention
        `=` to the right, `^`, `&`, `==`; by convention
        `v`, `^`, prefix `~`; by convention
        `*`, `+` `&`; as declared
    "#]]
    .assert_eq(&texts.map(order).concat());
}

#[test]
fn declared_levels_mean_what_they_do_in_bison() {
    let texts = [
        "%left '-'\n%left '*'\n%right NEG\n$0e ::= e '-' e | e '*' e | '-' e %prec NEG | 'n'\n",
        "%left '-'\n%left '*'\n$0e ::= e '-' e | e '*' e | '-' e %prec '-' | 'n'\n",
        "%left ':'\n%left '+'\n%right '?'\n$0e ::= e '+' e | e '?' e ':' e | 'n'\n",
        "%right '=>'\n%left '+'\n%left '('\n$0e ::= '(' 'x' ')' '=>' e | e '+' e | e '(' ')' | 'n'\n",
        "%left '+' APPLY\n%left '*'\n$0e ::= e '+' e | e '*' e | e e %prec APPLY | 'n'\n",
        "%left '-'\n$0e ::= t ('+' t %prefer)* | e '-' e %prefer\nt ::= 'n' | 'fn' e\n",
    ];
    expect![[r#"
        %left '-'
        %left '*'
        e ::= product e'
        e' ::= '-' product e' | ε
        product ::= primary product_tail
        product_tail ::= '*' primary product_tail | ε
        primary ::= '-' primary | 'n'

        %left '-'
        %left '*'
        e ::= unary e'
        e' ::= '-' unary e' | ε
        unary ::= '-' unary | product
        product ::= 'n' product_tail
        product_tail ::= '*' product_rest | ε
        product_rest ::= 'n' product_tail | '-' unary

        %left ':'
        %left '+'
        %right '?'
        e ::= conditional e'
        e' ::= '+' conditional e' %prefer | ε
        conditional ::= 'n' conditional_tail
        conditional_tail ::= '?' e ':' e conditional_tail %prefer | ε

        %right '=>'
        %left '+'
        %left '('
        e ::= '(' 'x' ')' '=>' e | sum
        sum ::= postfix sum_tail
        sum_tail ::= '+' sum_rest | ε
        postfix ::= 'n' postfix_tail
        postfix_tail ::= '(' ')' postfix_tail | ε
        sum_rest ::= postfix sum_tail | '(' 'x' ')' '=>' e

        %left '+'
        %left '*'
        e ::= product e'
        e' ::= '+' product e' | product e' | ε
        product ::= 'n' product_tail
        product_tail ::= '*' 'n' product_tail | ε

        %left '-'
        e ::= primary ('-' primary %prefer)*
        primary ::= t ('+' t %prefer)*
        t ::= 'n' | 'fn' e
    "#]]
    .assert_eq(&texts.map(|text| attempt("Order", text).unwrap().unwrap()).join("\n"));
}

#[test]
fn entry_points_and_declared_names_are_respected() {
    check(
        "Order",
        "%start exp sum\n%left product\n$0exp -> sum | exp * exp | n\nsum -> exp + exp\n",
        expect![[r#"
        %start exp sum
        %left product
        exp -> exp_product exp_tail
        exp_tail -> + exp_product exp_tail | ε
        exp_product -> n exp_product_tail
        exp_product_tail -> * n exp_product_tail | ε
        sum -> exp + exp
    "#]],
    );
}
