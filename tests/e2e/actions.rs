//! Which code actions are listed, what their titles say, and that they do it.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, range, within};
use crate::command::apply;
use crate::features::marked;

fn listed(text: &str) -> (Client, Vec<Value>) {
    let (mut client, line, column) = marked(text);
    let actions = client.request("textDocument/codeAction", within(range(line, column, line, column)));
    (client, serde_json::from_value(actions).unwrap())
}

fn titles(text: &str) -> String {
    let line = |action: &Value| {
        let reason =
            action["disabled"]["reason"].as_str().map_or(String::new(), |reason| format!(" [disabled: {reason}]"));
        format!("  {}: {}{reason}\n", action["kind"].as_str().unwrap(), action["title"].as_str().unwrap())
    };
    format!("{}\n{}", text.replace('\n', " / "), listed(text).1.iter().map(line).collect::<String>())
}

fn applied(text: &str, title: &str) -> String {
    let (mut client, actions) = listed(text);
    let action = actions.into_iter().find(|action| action["title"].as_str().unwrap().contains(title)).unwrap();
    let resolved = if action["edit"].is_null() { client.request("codeAction/resolve", action) } else { action };
    apply(&text.replace("$0", ""), &resolved["edit"], false)
}

#[test]
fn titles_tell_the_truth() {
    let texts = [
        "Stmt -> $0a b | a c | d e | d f",
        "S -> $0if c S | if c S else S | x",
        "E -> $0E op E | n",
        "L -> $0L x | L y",
        "S -> $0x | T\nT -> x y",
        "S -> X a\nX -> $0a | ε",
        "s ::= $0t ('+' t)*\nt ::= 'n'",
        "S -> $0a S | b",
        "E->$0aE|b",
        "<s> ::= a $0<t>",
        "E -> $0E + E | E * E | n",
        "S -> $0a S a | ε",
        "l ::= '[' 'x' ($0',' 'x')* ','? ']'",
        "l ::= '[' 'x' (',' 'x' $0%prefer)* ','? ']'",
        "S -> A a | b\nA -> $0A c | S d | ε",
        "S -> $0S a %prefer | b | c S a",
        "sum ::= 'n' ($0'-' sum)*",
        "S -> begin declare first second third fourth fifth sixth T end\nT -> $0x | x y",
        "%adaptive\nE -> $0E + E | n",
        "%adaptive\nE -> $0W E ! | n\nW -> w | ε",
        "%adaptive\nE -> $0E | n",
        "%adaptive\ns ::= $0x='a' 'b' | y='a' 'c'",
    ];
    expect![[r#"
        Stmt -> $0a b | a c | d e | d f
          quickfix: Left-factor `Stmt` (resolves 2 conflicts)
          quickfix: Make this rule LL(1)
          quickfix: Add `%lookahead 2`, to look further where one token does not decide
          quickfix: Loses the sentence `a c`: add `%prefer` to `a b`
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
          refactor.rewrite: Textbook step: Left-factor `a` out of `Stmt`, with a new rule `Stmt'`
          refactor.rewrite: Take all the textbook's steps, for the whole grammar
          source.fixAll: Make the grammar LL(1)
        S -> $0if c S | if c S else S | x
          quickfix: Make this rule LL(1) but for a `%prefer` that loses no sentence
          quickfix: Left-factor `S` (1 conflict remains)
          quickfix: Loses the sentence `if c x else x`: add `%prefer` to `if c S`
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
          source.fixAll: Make the grammar LL(1)
        E -> $0E op E | n
          quickfix: Order `E` by precedence, as a list joined by `op`
          quickfix: Make this rule LL(1)
          quickfix: Remove left recursion from `E` (1 conflict remains)
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
          source.fixAll: Make the grammar LL(1)
        L -> $0L x | L y
          quickfix: Remove left recursion from `L` [disabled: every alternative is left-recursive in `L`]
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
        S -> $0x | T / T -> x y
          quickfix: Factor `S` through the rules and groups that it starts with (resolves 1 conflict)
          quickfix: Make this rule LL(1)
          quickfix: Add `%lookahead 2`, to look further where one token does not decide
          quickfix: Loses the sentence `x y`: add `%prefer` to `x`
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
          source.fixAll: Make the grammar LL(1)
        S -> X a / X -> $0a | ε
          quickfix: Absorb what follows `X` (resolves 1 conflict)
          quickfix: Make this rule LL(1)
          quickfix: Add `%lookahead 2`, to look further where one token does not decide
          quickfix: Loses the sentence `a`: add `%prefer` to `a`
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
          source.fixAll: Make the grammar LL(1)
        s ::= $0t ('+' t)* / t ::= 'n'
          refactor.inline: Inline `t` into `s`
          refactor.rewrite: Expand `s` into BNF
        S -> $0a S | b
        E->$0aE|b
          refactor.rewrite: Put spaces between the symbols
        <s> ::= a $0<t>
          quickfix: Create rule `<t>`
          quickfix: Declare it as a token
        E -> $0E + E | E * E | n
          quickfix: Order `E` by precedence, by convention: loosest `+`, then `*`
          quickfix: Make this rule LL(1)
          quickfix: Remove left recursion from `E` (2 conflicts remain)
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
          source.fixAll: Make the grammar LL(1)
        S -> $0a S a | ε
          quickfix: Loses the sentence `a a`: add `%prefer` to `a S a`
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
        l ::= '[' 'x' ($0',' 'x')* ','? ']'
          quickfix: Absorb what follows `l` (resolves 1 conflict)
          quickfix: Make this rule LL(1)
          quickfix: Add `%lookahead 2`, to look further where one token does not decide
          quickfix: Loses the sentence `[ x , ]`: add `%prefer` to `',' 'x'`
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
          refactor.extract: Extract into a new rule
          refactor.rewrite: Expand `l` into BNF
          source.fixAll: Make the grammar LL(1)
        l ::= '[' 'x' (',' 'x' $0%prefer)* ','? ']'
          quickfix: Add `%lookahead 2`, to look further where one token does not decide
          quickfix: Remove `%prefer`
          refactor.extract: Extract into a new rule
          refactor.rewrite: Expand `l` into BNF
        S -> A a | b / A -> $0A c | S d | ε
          quickfix: Remove left recursion from `A`
          quickfix: Make this rule LL(1)
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
          refactor.rewrite: Textbook step: Substitute `S` into `A`
          refactor.rewrite: Take all the textbook's steps, for the whole grammar
          source.fixAll: Make the grammar LL(1)
        S -> $0S a %prefer | b | c S a
          quickfix: Remove left recursion from `S`, and remove a `%prefer` that might then lose sentences (1 conflict remains)
          quickfix: Bring this rule closer to LL(1)
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
          source.fixAll: Make the grammar LL(1)
        sum ::= 'n' ($0'-' sum)*
          quickfix: Order `sum` by precedence, as a list joined by `-` (resolves 1 conflict)
          quickfix: Make this rule LL(1)
          quickfix: Add `%prefer` to `'-' sum`, which loses no sentence but groups `-` to the right, as in `a - (b - c)`
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
          refactor.extract: Extract into a new rule
          refactor.rewrite: Expand `sum` into BNF
          source.fixAll: Make the grammar LL(1)
        S -> begin declare first second third fourth fifth sixth T end / T -> $0x | x y
          quickfix: Left-factor `T` (resolves 1 conflict)
          quickfix: Make this rule LL(1)
          quickfix: Add `%lookahead 2`, to look further where one token does not decide
          quickfix: Loses the sentence `… second third fourth fifth sixth x y end`: add `%prefer` to `x`
          quickfix: Add `%adaptive`, to keep the rules as written and parse with any lookahead
          source.fixAll: Make the grammar LL(1)
        %adaptive / E -> $0E + E | n
        %adaptive / E -> $0W E ! | n / W -> w | ε
          quickfix: Make the hidden left recursion of `E` plain
          source.fixAll: Remove all cycles and hidden left recursion
        %adaptive / E -> $0E | n
          quickfix: Remove the cycle through `E`
          source.fixAll: Remove all cycles and hidden left recursion
        %adaptive / s ::= $0x='a' 'b' | y='a' 'c'
          quickfix: Loses the sentence `a c`: add `%prefer` to `x='a' 'b'`
          refactor.rewrite: Left-factor `s` [disabled: the result has no place for `x=`; remove that first]
    "#]]
    .assert_eq(&texts.map(titles).concat());
}

#[test]
fn the_search_runs_on_resolve() {
    let text = "S -> $0x | T\nT -> x y\nS -> U\nU -> u | u v\n";
    assert!(
        listed(text)
            .1
            .iter()
            .filter(|action| action["title"].as_str().unwrap().starts_with("Make"))
            .all(|action| action["edit"].is_null())
    );
    expect![[r#"
        S -> x S'
        S -> U
        S' -> y | ε
        U -> u | u v
    "#]]
    .assert_eq(&applied(text, "Make this rule"));
    expect![[r#"
        S -> x S'
        S -> U
        S' -> y | ε
        U -> u U'
        U' -> v | ε
    "#]]
    .assert_eq(&applied(text, "Make the grammar"));
}

#[test]
fn a_search_that_would_find_nothing_is_not_offered() {
    let searches = |text| listed(text).1.iter().filter(|action| action["kind"] == "source.fixAll").count();
    assert_eq!([searches("S -> $0a S a | b S b | ε"), searches("S -> $0a b | a c")], [0, 1]);
}

#[test]
fn a_fix_of_the_whole_grammar_says_what_it_did() {
    let notice = |text: &str, title: &str| {
        let (mut client, actions) = listed(text);
        let action = actions.into_iter().find(|action| action["title"].as_str().unwrap().contains(title)).unwrap();
        assert!(!client.request("codeAction/resolve", action)["edit"].is_null());
        let shown = client.wait(|message| message["method"] == "window/showMessage");
        format!("{}\n", shown["params"]["message"].as_str().unwrap())
    };
    let notices = [
        notice("E -> $0E + E | E * E | n", "Make the grammar"),
        notice("S -> $0x | T | P\nT -> x y\nP -> a P a | ε", "Make the grammar"),
        notice("S -> A a | b\nA -> $0A c | S d | ε", "all the textbook's steps"),
        notice("%adaptive\nE -> $0E | n", "Remove all cycles"),
    ];
    expect![[r#"
        Ordered `E` by convention: loosest `+`, then `*`.
        No rewrite was found for 1 conflict. The diagnostics say why. Left-factored `S`. Inlined and removed `T`.
        Substitute `S` into `A`. Remove the direct left recursion of `A`, with a new rule `A'`. The removal of left recursion assumes a grammar with no ε-productions, but this one has them in `A`. Here it works all the same. The result has 2 conflicts. Left factoring sees only prefixes that are written alike, and removes no ambiguity.
        Removed a cycle or hidden left recursion from `E`.
    "#]].assert_eq(&notices.concat());
}

#[test]
fn the_spelling_fix_is_first_and_the_only_preferred_one() {
    let (_, actions) = listed("stmt -> print $0exprr | print id\nexpr -> id");
    let preferred: Vec<_> = actions.iter().filter(|action| action["isPreferred"] == true).collect();
    assert!(actions.len() > 3 && preferred == [&actions[0]], "{actions:#?}");
    assert!(actions[0]["title"].as_str().unwrap().starts_with("Change to"), "{actions:#?}");
}

#[test]
fn the_textbooks_steps_can_be_taken_one_by_one() {
    let once = applied("S -> A a | b\nA -> $0A c | S d | ε\n", "Textbook step");
    assert_eq!(once, "S -> A a | b\nA -> A c | A a d | b d | ε\n");
    let twice = applied(&once.replace("\nA", "\n$0A"), "Remove left recursion");
    assert_eq!(twice, "S -> A a | b\nA -> b d A' | A'\nA' -> c A' | a d A' | ε\n");
    assert_eq!(applied("E -> $0E + E | n", "Add `%adaptive`"), "%adaptive\nE -> E + E | n");
}

#[test]
fn renaming_a_token_renames_it_in_samples_and_precedence() {
    let renamed = |text: &str, name: &str| {
        let (mut client, line, column) = marked(text);
        let mut params = crate::client::at(line, column);
        params["newName"] = json!(name);
        apply(&text.replace("$0", ""), &client.request("textDocument/rename", params), false)
    };
    assert_eq!(
        renamed("%left +\n%accept n+n // a + b\n%reject ? + +\nE -> n $0+ n\n", "plus"),
        "%left plus\n%accept n plus n // a + b\n%reject ? plus plus\nE -> n plus n\n"
    );
    assert_eq!(
        renamed("%token n /[0-9]+/\n%accept n 1\nE -> $0n n\n", "num"),
        "%token num /[0-9]+/\n%accept num 1\nE -> num num\n"
    );
    assert_eq!(
        renamed("%skip\n%token id /[a-z]+/\n%accept id\nE -> $0id\n", "x"),
        "%skip\n%token x /[a-z]+/\n%accept id\nE -> x\n"
    );
}

#[test]
fn an_action_of_an_older_text_changes_nothing() {
    let (mut client, mut actions) = listed("S -> $0a b | a c");
    client.edit(range(0, 0, 0, 0), "// moved\n");
    assert!(client.request("codeAction/resolve", actions.pop().unwrap())["edit"].is_null());
}

#[test]
fn prefer_and_the_fixes_of_readings() {
    assert_eq!(applied("s ::= ($0',' 'x')* ','?", "%lookahead"), "%lookahead 2\ns ::= (',' 'x')* ','?");
    assert_eq!(
        applied("S -> if S E | x\nE -> $0else S | ε", "Add `%prefer`"),
        "S -> if S E | x\nE -> else S %prefer | ε"
    );
    assert_eq!(applied("s ::= $0'+'* '+'*", "Add `%prefer`"), "s ::= ('+' %prefer)* '+'*");
    assert_eq!(applied("S -> a $0%prefer | b", "Remove `%prefer`"), "S -> a | b");
    assert_eq!(applied("stmt -> print $0exprr\nexpr -> id", "Change to"), "stmt -> print expr\nexpr -> id");
    assert_eq!(applied("<s> ::= a $0<t> // why\n", "Create rule"), "<s> ::= a <t> // why\n<t> ::= ε\n");
    assert_eq!(applied("// lists\nL -> x L | $0#\n", "as ε"), "%epsilon #\n// lists\nL -> x L | #\n");
}

#[test]
fn only_the_kinds_that_are_asked_for() {
    let mut params = within(range(0, 0, 0, 0));
    params["context"]["only"] = json!(["source"]);
    let actions = Client::editing("// top\nS -> a b | a c").request("textDocument/codeAction", params);
    assert_eq!(actions.as_array().unwrap().iter().map(|action| &action["kind"]).collect::<Vec<_>>(), ["source.fixAll"]);
}
