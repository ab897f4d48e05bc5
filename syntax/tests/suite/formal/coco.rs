//! Coco/R grammars.

use expect_test::expect;
use ll1_syntax::import::Format;

use super::{Language, check_samples, error, import};

fn language(sections: &str) -> Language {
    Language::new(&import(Format::Coco, &[&format!("COMPILER S {sections} END S.")]).text)
}

#[test]
fn an_attributed_grammar_with_its_scanner() {
    check_samples(Format::Coco, &["Tally.atg"], "Tally.txt").check(
        &["Count 1+2 OF \"x\" $a f() (* a (* b *) c *) skip [ goto ( 1 ] -- the end"],
        &["goto()", "skip [ ] ]", "count 1 (* a"],
    );
}

#[test]
fn any_leaves_out_the_tokens_that_start_something_else() {
    language("TOKENS \"c\" PRODUCTIONS S = (\"a\" \"a\" | ANY) [\"b\" \"b\"] ANY .")
        .check(&["aac", "bbba"], &["ac", "cb"]);
}

#[test]
fn only_blanks_are_ignored_unless_more_is_declared() {
    language("PRODUCTIONS S = 'a' 'b' .").check(&["a b"], &["a\nb"]);
}

#[test]
fn the_notation_of_older_versions() {
    let sections = "IGNORE CASE (* any *) CHARACTERS d = \"0\" .. \"9\" . IGNORE CHR(9) .. CHR(13) TOKENS n = d {d} .
        NAMES number = n . PRODUCTIONS S = 'go' n .";
    language(sections).check(&["GO\n12"], &["go"]);
}

#[test]
fn a_bracket_and_a_star_open_a_comment_only_where_they_cannot_be_code() {
    language("void (*hook)(int); // about the hook\nPRODUCTIONS S = 'a' .").check(&["a"], &[""]);
    language("PRODUCTIONS S = 'a' (* 'b' (* inner *) *) .").check(&["a"], &["ab"]);
}

#[test]
fn a_comment_runs_to_the_end_of_its_line_or_of_the_input() {
    language(r#"COMMENTS FROM "%" TO "\n" PRODUCTIONS S = { 'a' } ."#).check(&["a%b\na%b"], &["a%b\nb"]);
    language(r#"COMMENTS FROM "%" TO "\r\n" PRODUCTIONS S = { 'a' } ."#).check(&["a%\nb\r\na%b"], &["%\r\nb"]);
}

#[test]
fn comments_nest_to_any_depth() {
    let deep = format!("a{}{}a", "{ ".repeat(20), "} ".repeat(20));
    language("COMMENTS FROM '{' TO '}' NESTED PRODUCTIONS S = { 'a' } .").check(&[&deep], &["a { { } a"]);
}

#[test]
fn a_context_of_one_character_is_a_lookahead_that_wins_a_tie() {
    let sections = "CHARACTERS l = 'a' .. 'z' . TOKENS name = l {l} . call = l {l} CONTEXT ('(') .
        PRODUCTIONS S = call '(' name ')' .";
    language(sections).check(&["fn(x)"], &["fn (x)"]);
}

#[test]
fn errors_name_their_line_and_cause() {
    let texts = [
        "COMPILER S\nPRODUCTIONS\nT = 'a' .\nEND S.",
        "COMPILER S\nTOKENS S\nPRODUCTIONS\nS = 'a' .\nEND S.",
        "PRODUCTIONS\nS = 'a' .",
        "COMPILER S\nTOKENS\nn = digit .",
        "COMPILER S\nPRODUCTIONS\nS = A\nA = 'a' .\nEND S.",
        "COMPILER S\nPRODUCTIONS\nS = 'a' (. x();\n.",
        "COMPILER S\nPRODUCTIONS\nS = [ 'a' .\nEND S.",
        "COMPILER S\nPRODUCTIONS\nS = 'a' .\n",
    ];
    expect![[r#"
        1: `S` is named as a start, but has no rule
        4: `S` is declared as a token, and so cannot have a rule
        2: expected `COMPILER` and the name of the start rule, but found the end of the file
        3: `digit` is not declared under `CHARACTERS`
        4: expected `.` to end the production `S` of line 3, but found `A`
        3: this `(.` is never closed by `.)`
        3: expected `]` to close the `[` of line 3, but found `.`
        3: expected a production, or `END`, but found the end of the file"#]]
    .assert_eq(&texts.map(|text| error(Format::Coco, text)).join("\n"));
}
