//! The generated parsers on text, with their own lexers.

use expect_test::expect;

use super::parsers::Parsers;
use super::random::seeds;
use super::trees::common_tree;
use crate::command::ll1;

const LANGUAGE: &str = r#"
%start program call
%skip /\s+|#.*|(?s)\/\*.*?\*\//
%token 'let' /(?i)let/
%token reserved /goto/
%token name /[\p{L}_]\w*/
%token string /"[^"]*"/
program ::= ('let' name '=' call ';')*
call    ::= name ('(' (call (',' call)*)? ')')? | string | '/' '*'? call
"#;

#[test]
fn a_file_is_read_as_text_and_tokens_have_their_place() {
    let parsers = Parsers::build(LANGUAGE);
    parsers.write("good", "\u{feff}LET größe = # why\r\n\tf(\"a\nb\", /* é\r */ 名);");
    let quiet = parsers.run(&["good"], "");
    assert!(quiet.status == 0 && quiet.out.is_empty() && quiet.err.is_empty());
    expect![[r#"
        program
          LET (1:1)
          größe (1:5)
          = (1:11)
          call
            f (2:2)
            ( (2:3)
            call
              "a\nb" (2:4)
            , (3:3)
            call
              名 (4:5)
            ) (4:6)
          ; (4:7)
    "#]]
    .assert_eq(&parsers.run(&["--tree", "good"], "").out);

    let long = format!("let \"{}\"", "é".repeat(50));
    let bad: [&[u8]; 7] = [
        b"let a = f(b c);",
        b"let a =\n  # nothing more\n",
        b"let a = goto;",
        b"let a = 12ab;",
        b"let a = \0;",
        b"let a =\n\"\xc3\xa9\xed\xa0\x80\";",
        long.as_bytes(),
    ];
    let errors = bad.map(|input| parsers.run(&["--tree", "-"], input));
    assert!(errors.iter().all(|ran| ran.status == 1));
    expect![[r#"
        -: line 1, column 13: expected `(`, `,` or `)`, found `c`
        -: line 1, column 8: expected `name`, `string` or `/`, found end of input
        -: line 1, column 9: expected `name`, `string` or `/`, found `goto`
        -: line 1, column 9: expected `name`, `string` or `/`, found `12ab`
        -: line 1, column 9: expected `name`, `string` or `/`, found `?`
        -: line 2, column 3: the text is not valid UTF-8
        -: line 1, column 5: expected `name`, found `"ééééééééééééééééééééééééééééééééééééééé...`
    "#]]
    .assert_eq(&errors.map(|ran| ran.err).concat());

    assert_eq!([&["--start", "call", "-"][..], &["-"]].map(|flags| parsers.run(flags, "f(x)").status), [0, 1]);
    assert_eq!(parsers.run(&["--start", "call"], "name ( )").out, "call\n  name\n  (\n  )\n");
    assert_eq!(
        parsers.run(&["--start", "x"], "").err,
        "usage: parser [--start program|call] [--json | --tree] [FILE]\n"
    );
    assert!(parsers.run_each(&["missing"], "").iter().all(|ran| ran.status == 1 && ran.err.starts_with("missing: ")));
}

/// Indentation, closers, modes, letter case and lookahead. Any tokens make a sentence, so all errors are the lexer's.
const EVERY_FEATURE: &str = r#"
%indent NL IN DE '(' ')'
%ignore-case
%skip /[ \t\f]+|#[^\r\n]*|\\\n/
%skip /\(\*/ %nested /\*\)/
%token long /\[(=*)\[/ %until /\]\1\]/
%token name /\p{L}+/ reserved /\?/ quoted /'[a-z]*'/
%token '"' %push string
%token '}' %pop
%mode string
%token text /([^"$]|\$(?!\{))+/
%token '${' %push main
%token '"' %pop
s ::= (NL | IN | DE | '(' | ')' | long | name | quoted | '"' | '}' | text | '${' | '.' | '...' | 'ab')*
"#;

/// Assertions that look behind, the default white space, and a block comment that may be unclosed.
const ASSERTIONS: [&str; 2] = [
    "%token b /\\bb+\\b|(?m:^)=/ text /\"[^\"]*\"/\ns ::= ('a' | b | text | 'é' | '(' | ')')*",
    "%skip /\\s+/ /(?s)\\(\\*.*?\\*\\)/\n%token name /\\w+/\ns ::= (name | '(' | ')')*",
];

#[test]
fn every_lexer_agrees_with_the_library_on_any_bytes() {
    let usual = "a|b|aB| | |  |\n|\n|\r\n|(|)|é".as_bytes();
    let odd = b"\r|\t|\x0c|\"|'|\\|(*|*)|[=[|]=]|[[|]]|#|$|${|}|?|.|..|=|\xc3|\xa9|\xef\xbb\xbf|\xed\xa0\x80|\xf0\x9f\x98\x80";
    let [usual, odd] = [usual, odd].map(|all| all.split(|&byte| byte == b'|').collect::<Vec<_>>());
    for grammar in [EVERY_FEATURE, ASSERTIONS[0], ASSERTIONS[1]] {
        let parsers = Parsers::build(grammar);
        for mut rng in seeds() {
            for round in 0..15 {
                // Only a long text takes the fast path. It has few mistakes, as an unclosed comment would end it.
                let (length, rarity) = if round < 2 { (15_000, 500) } else { (40, 3) };
                let mut text = Vec::new();
                for _ in 0..length {
                    let pieces = if rng.usize(..rarity) == 0 { &odd } else { &usual };
                    text.extend(pieces[rng.usize(..pieces.len())]);
                }
                common_tree(&parsers, "s", &text);
            }
        }
    }
}

#[test]
fn unclosed_comments_are_not_read_again_and_again() {
    let parsers = Parsers::build("%skip /(?s)\\/\\*.*?\\*\\/|\\(\\*.*?\\*\\)| /\nS ::= ('/' | '*' | '(')*");
    // In quadratic time this would be 7,000 million steps.
    assert_eq!(parsers.run(&["-"], "/* (* ".repeat(35_000)).status, 0);
}

#[test]
fn patterns_that_are_too_large_leave_a_parser_for_tokens() {
    let grammar = &format!(
        "%token t /{}/\nS -> t",
        ('一'..).take(2_000).map(|c| format!("{c}{c}")).collect::<Vec<_>>().join("|")
    );
    assert!(ll1("generate - --lang c", grammar).err.contains("the parser reads only the tokens that it is given"));
    let parsers = Parsers::build(grammar);
    assert_eq!(parsers.run(&[], "t").status, 0);
    assert!(parsers.run(&["-"], "a").err.contains("this parser has no lexer"));
}

#[test]
#[ignore = "needs clippy, ruff and mypy"]
fn the_usual_linters_find_nothing() {
    let keywords: Vec<String> = (0..120).map(|index| format!("'key{index}' type")).collect();
    let large = format!(
        "%lookahead 2\n%token word /\\w+\\b/\nrule: ({})* word;\ntype: 'a' 'b' | 'a' 'c' list;\nlist: 'x' (',' list)?;",
        keywords.join(" | ")
    );
    for grammar in [LANGUAGE, EVERY_FEATURE, &large, "S -> ε"] {
        let parsers = Parsers::generate(grammar);
        parsers.must_run("clippy-driver --edition 2021 -D warnings --emit metadata parser.rs");
        parsers.must_run("ruff check --quiet parser.py");
        parsers.must_run("mypy --strict parser.py");
    }
}
