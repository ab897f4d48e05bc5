//! What `ll1 check` prints.

use crate::command::{ll1, project_file};
use expect_test::expect;
use serde_json::json;

const LIST: &str = "S -> a S | ε\n";

#[test]
fn check_explains_a_conflict() {
    let ran = ll1("check -", &project_file("examples/dangling-else.ll1"));
    assert_eq!(ran.status, 1);
    expect![[r#"
        error[first-follow]: `else` can both start `else Stmt` and follow `Else`, which can be empty
         --> <stdin>:5:9
          |
        3 | Stmt -> if c then Stmt Else
          |                        ---- here `else` can follow `Stmt`, which can end with `Else`
        4 |       | x
        5 | Else -> else Stmt
          |         ^^^^^^^^^
        6 |       | ε
          |         - this alternative can be empty
          |
          = note: after `if c then if c then x`, on `else`, both `else Stmt` and `ε` apply
          = note: the grammar is ambiguous: `if c then if c then x else x` has two parse trees
          = note: the usual choice loses nothing: put `%prefer` after `else Stmt`
          = note: with `else Stmt`:
                       Stmt
                    ⇒* if c then if c then Stmt Else Else
                    ⇒  if c then if c then Stmt else Stmt Else
                    ⇒* if c then if c then x else x
          = note: with `ε`:
                       Stmt
                    ⇒* if c then if c then Stmt Else Else
                    ⇒  if c then if c then Stmt Else
                    ⇒* if c then if c then x else x
          = note: the two trees:
                    Stmt⟨if c then Stmt⟨if c then Stmt⟨x⟩ Else⟨else Stmt⟨x⟩⟩⟩ Else⟨ε⟩⟩
                    Stmt⟨if c then Stmt⟨if c then Stmt⟨x⟩ Else⟨ε⟩⟩ Else⟨else Stmt⟨x⟩⟩⟩

        <stdin>: not LL(1): 1 conflict. Read as spaced BNF: 2 rules, 5 terminals, start symbol `Stmt`.
    "#]]
    .assert_eq(&ran.out);
}

#[test]
fn check_as_json_and_for_github() {
    let found = &ll1("check - --format json", "S -> a b | a c").json()[0];
    let fields = ["line", "column", "severity", "code", "rule", "tokens", "example", "verdict"]
        .map(|field| found[field].clone());
    let example = json!({"prefix": [], "token": "a", "sentences": [["a", "b"], ["a", "c"]]});
    assert_eq!(
        json!(fields),
        json!([1, 6, "error", "first-first", "S", ["a"], example, {"kind": "lookahead", "k": 2}])
    );
    expect![[r#"
        ::error file=<stdin>,line=1,col=6,endLine=1,endColumn=9,title=first-first::`%25 b` and `%25 c` can both start with `%25`%0Aat the start, on `%25`, both `%25 b` and `%25 c` apply%0A2 tokens of lookahead would decide; `%25lookahead 2` allows that
    "#]].assert_eq(&ll1("check - --format github", "S -> % b | % c").out);
    assert_eq!(ll1("check - --format json", LIST).out, "[]\n");
}

#[test]
fn one_cause_gives_one_message() {
    let message = |text: &str| {
        let found = ll1("check - --format json", text).json();
        assert_eq!(found.as_array().unwrap().len(), 1, "{found}");
        found[0]["message"].as_str().unwrap().to_owned() + "\n\n"
    };
    let grammars = [
        "A -> B x | y\nB -> A z | w",
        "P -> W P x | y\nW -> w | ε",
        "list ::= 'x' (',' 'x')* ','?",
        "s ::= { [ '+' ] }",
        "S -> a w | a x | a y | a z",
        "S -> a b c d e | a b c d f",
        "S -> a | b | a",
        "S -> X t\nX -> Y | Z\nY -> ε\nZ -> ε",
        "S -> a %prefer | b",
        "%token n /[0-9/\nS -> n",
        "%token n /(?P</\nS -> n",
    ];
    expect![[r#"
        `A` is left-recursive: with `A → B x` and `B → A z`, a predictive parser would loop without reading a token

        `P` is left-recursive: with `P → W P x`, where `W` can be empty, a predictive parser would loop without reading a token

        `,` can both continue this repetition and follow it
        after `x`, on `,`, both `',' 'x'` and leaving the repetition apply
        2 tokens of lookahead would decide; `%lookahead 2` allows that

        `{ [ '+' ] }` can go round without reading any input, because its content can be empty

        `a w`, `a x`, `a y` and `a z` can all start with `a`
        at the start, on `a`, both `a w` and `a x` apply
        2 tokens of lookahead would decide; `%lookahead 2` allows that

        `a b c d e` and `a b c d f` can both start with `a`
        at the start, on `a`, both `a b c d e` and `a b c d f` apply
        not decided: this choice is not strong LL(3), and no ambiguity was found
        left-factoring would put the choice off, as both begin with `a`

        `a` is repeated in `S`, and clashes with itself on `a`
        at the start, on `a`, both alternative 1 and alternative 3 apply
        the grammar is ambiguous: `a` has two parse trees
        the usual choice loses nothing: put `%prefer` after `a`

        `Y` and `Z` can both be empty before `t`
        at the start, on `t`, both `Y` and `Z` apply
        the grammar is ambiguous: `ε` has two parse trees as `X`
        the usual choice loses nothing: put `%prefer` after `Y`

        `%prefer` marks no conflict: no other alternative applies on the same token

        this pattern is never closed: end it with `/`

        this pattern cannot be used: unclosed capture group name

    "#]]
    .assert_eq(&grammars.map(message).concat());
    assert!(ll1("check -", "L -> L x | L y").out.contains("no rewrite can remove this"));
    assert_eq!(ll1("check - --format json", "E -> E + n %prefer | n").codes(), ["left-recursion", "unused-prefer"]);
}

fn messages(text: &str) -> String {
    let found = ll1("check - --format json", text).json();
    found.as_array().unwrap().iter().map(|each| format!("{}\n", each["message"].as_str().unwrap())).collect()
}

#[test]
fn a_lossy_preference_gives_the_sentence_that_it_loses() {
    let list = "list ::= '[' 'x' (',' 'x' %prefer)* ','? ']'";
    let ran = ll1("check - --format json", list);
    assert_eq!((ran.status, ran.codes()), (0, vec!["lossy-prefer".to_owned()]));
    assert_eq!((&ran.json()[0]["sentence"], &ran.json()[0]["column"]), (&json!(["[", "x", ",", "]"]), &json!(27)));
    let grammars = [list, "s ::= ('a' %prefer)+ 'a'", &format!("%lookahead 2\n{list}")];
    expect![[r#"
        this `%prefer` loses a sentence: the parser rejects `[ x , ]`, though `list` derives it; with `%lookahead 2` it loses none
        this `%prefer` loses a sentence: the parser rejects `a a`, though `s` derives it; with `%lookahead 2` it loses none
    "#]]
    .assert_eq(&grammars.map(messages).concat());
}

#[test]
fn an_unbounded_conflict_gives_the_prefix_that_repeats() {
    let text = "S -> p N x | p N y\nN -> ( N ) | n";
    let verdict = &ll1("check - --format json", text).json()[0]["verdict"];
    assert_eq!(*verdict, json!({"kind": "unbounded", "prefix": ["p"], "repeat": ["("]}));
    expect![[r#"
        `p N x` and `p N y` can both start with `p`
        at the start, on `p`, both `p N x` and `p N y` apply
        no amount of lookahead would decide: both can go on with `p` and then any number of `(`
        left-factoring would put the choice off, as both begin with `p`
    "#]]
    .assert_eq(&messages(text));
}

#[test]
fn derivations_begin_at_the_innermost_rule_and_those_of_an_ambiguity_end_alike() {
    let notes = |text: &str| {
        let out = ll1("check -", text).out;
        let first = out.split("\n\n").next().unwrap();
        format!("{}\n\n", first[first.find("= note").unwrap()..].replace("\n  ", "\n"))
    };
    let grammars = [
        "W -> x W y W | y W x W | ε",
        "File -> module id Body end\nBody -> List End\nList -> x Rest\nRest -> , x Rest | ε\nEnd -> , | ε",
        "program ::= 'begin' statement 'end'\nstatement ::= selection_statement | 'x'\n\
         selection_statement ::= 'if' condition statement | 'if' condition statement 'else' statement\n\
         condition ::= '(' 'c' ')'",
    ];
    expect![[r#"
        = note: after `y`, on `x`, both `x W y W` and `ε` apply
        = note: the grammar is ambiguous: `y x y x` has two parse trees
        = note: with `x W y W`:
                     W
                  ⇒* y W x W
                  ⇒  y x W y W x W
                  ⇒* y x y x
        = note: with `ε`:
                     W
                  ⇒* y W x W
                  ⇒  y x W
                  ⇒* y x y x
        = note: the two trees:
                  W⟨y W⟨x W⟨ε⟩ y W⟨ε⟩⟩ x W⟨ε⟩⟩
                  W⟨y W⟨ε⟩ x W⟨y W⟨ε⟩ x W⟨ε⟩⟩⟩

        = note: after `module id x`, on `,`, both `, x Rest` and `ε` apply
        = note: 2 tokens of lookahead would decide; `%lookahead 2` allows that
        = note: with `, x Rest`:
                     Body
                  ⇒* x Rest End
                  ⇒  x , x Rest End
                  ⇒* x , x
        = note: with `ε`:
                     Body
                  ⇒* x Rest End
                  ⇒  x End
                  ⇒* x ,

        = note: after `begin`, on `if`, both `'if' condition statement` and `'if' condition statement 'else' statement` apply
        = note: the grammar is ambiguous: `if ( c ) if ( c ) x else x` has two parse trees as `selection_statement`
        = note: the usual choice, the longer, loses nothing: left-factor, and put `%prefer` after its rest
        = note: with `'if' condition statement`:
                     selection_statement
                  ⇒  if condition statement
                  ⇒* if ( c ) if ( c ) x else x
        = note: with `'if' condition statement 'else' statement`:
                     selection_statement
                  ⇒  if condition statement else statement
                  ⇒* if ( c ) if ( c ) x else x
        = note: the two trees:
                  selection_statement⟨if ( c ) statement⟨if ( c ) x else x⟩⟩
                  selection_statement⟨if ( c ) statement⟨if ( c ) x⟩ else x⟩

    "#]].assert_eq(&grammars.map(notes).concat());
}

#[test]
fn a_message_makes_its_point_in_sixty_characters() {
    let grammars = [
        "S -> a_rather_long_name then another_long_name | a_rather_long_name then something_else",
        "s ::= first* first\nfirst ::= 'IDENTIFIER' | 'STRING_LITERAL' | 'CONSTANT'",
        "S -> Opt a_rather_long_name\nOpt -> a_rather_long_name and_another_long_name | ε",
        "s ::= ('a_rather_long_name'? 'another_long_name'?)*",
        "Sum -> Sum + n | Sum - n | n",
        "sum ::= (sum '+')? 'n'",
    ];
    let first_line = |text| messages(text).lines().next().unwrap().to_owned() + "\n";
    expect![[r#"
        this alternative and another can both start with `a_rather_long_name`
        some tokens can both continue this repetition and follow it: `IDENTIFIER`, `STRING_LITERAL` and `CONSTANT`
        a token can both start this alternative and follow `Opt`, which can be empty: `a_rather_long_name`
        this repetition can go round without reading any input, because its content can be empty: `('a_rather_long_name'? 'another_long_name'?)*`
        `Sum` is left-recursive: with `Sum → Sum + n | Sum - n`, a predictive parser would loop without reading a token
        `sum` is left-recursive: with `sum → (sum '+')? 'n'`, a predictive parser would loop without reading a token
    "#]].assert_eq(&grammars.map(first_line).concat());
}

#[test]
fn the_verdict_names_every_exception_error_and_doubt() {
    let verdict = |text: &str| {
        let out = ll1("check -", text).out;
        out.lines().last().unwrap().split(". Read as").next().unwrap().to_owned() + "\n"
    };
    let grammars = [
        LIST,
        "%lookahead 2\nS -> a | b",
        "%lookahead 2\nS -> if S E | A | B\nE -> else S %prefer | ε\nA -> a x | a y\nB -> b x | b y",
        "%lookahead 4\nS -> a b x | a b y",
        "s ::= (('a' %prefer)+ 'b'?)*",
        "S -> a %prefer | a b",
        "S -> a S",
        "S -> a | b L\nL -> x L",
        "<list> ::= <item> end",
        "S -> a\n%accept a a",
        "Block -> Stmt ; Stmnt\nStmt -> x",
        "Block -> Stmt ; Stmnt | x\nStmt -> x",
        "%start S T\nS -> a\nT -> b",
        "S -> A B c\nA -> a",
        "List -> x List | end\n\nx x end",
    ];
    expect![[r#"
        <stdin>: LL(1)
        <stdin>: LL(1)
        <stdin>: LL(1) but for 1 preference and 2 choices on two tokens
        <stdin>: LL(1) but for 1 choice on up to 3 tokens
        <stdin>: LL(1) but for 1 preference
        <stdin>: LL(1) but for 1 preference, and its parser loses sentences
        <stdin>: in error: no conflict, but the language is empty
        <stdin>: in error: no conflict, but a rule never ends
        <stdin>: in error: no conflict, but a name has no rule
        <stdin>: in error: no conflict, but a sample fails
        <stdin>: in doubt: no conflict as read, but a name may be misspelt
        <stdin>: not LL(1): 1 conflict, but a name may be misspelt
        <stdin>: LL(1)
        <stdin>: in doubt: no conflict as read, but a rule may be missing
        <stdin>: in doubt: no conflict as read, but the text may be misread
    "#]]
    .assert_eq(&grammars.map(verdict).concat());
}

#[test]
fn an_entry_point_is_not_unreachable() {
    assert_eq!(messages("%start S T\nS -> a\nT -> b U\nU -> c"), "");
    assert!(messages("%start S T\nS -> a\nT -> b\nU -> c").starts_with("`U` cannot be reached from any rule in"));
}

#[test]
fn the_advice_on_a_preference_can_be_followed_to_the_letter() {
    let advice = |text| messages(text).lines().last().unwrap().to_owned() + "\n";
    let grammars =
        ["s ::= w*\nw ::= 'a'+", "s ::= 'a'? 'a'*", "s ::= w*\nw ::= 'a' { 'a' 'a' }", "S -> a | B\nB -> a | b"];
    expect![[r#"
        the usual choice loses nothing: write `('a' %prefer)+`
        the usual choice loses nothing: write `('a' %prefer)?`
        always leaving the repetition here loses nothing
        the usual choice loses nothing: put `%prefer` after `a`
    "#]]
    .assert_eq(&grammars.map(advice).concat());
    assert_eq!(messages("s ::= w*\nw ::= ('a' %prefer)+"), "");
}

#[test]
fn a_doubt_about_the_start_symbol_is_the_one_warning() {
    let text = "digit -> zero | one\nnumber -> digit\nsum -> number more\nmore -> + sum | ε\nprogram -> print sum";
    assert_eq!(ll1("check - --format json", text).codes(), ["doubtful"]);
}

#[test]
fn check_offers_an_import_only_if_that_works() {
    let message = |text: &str| ll1("check - --format json", text).json()[0]["message"].as_str().unwrap().to_owned();
    let pasted = message("e : e '+' N { $$ = $1 + $3; }\n  | N\n  ;\n");
    assert!(pasted.ends_with("Bison format, and must be converted first: `ll1 import` converts it"), "{pasted}");
    let broken = message("%{\n%}\n%%\ne : 'n' { never closed\n");
    assert!(broken.contains("but the import fails: line 4: ") && !broken.contains("converts it"), "{broken}");
}
