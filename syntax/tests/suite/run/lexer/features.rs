//! Lexical errors, modes, closers, letter case, lookahead and indentation.

use expect_test::expect;
use fastrand::Rng;
use ll1_syntax::grammar::{END, Grammar, insert_directive};
use ll1_syntax::lexer::{Scanner, Tokens};
use ll1_syntax::limits::Budget;
use ll1_syntax::lint::Linted;
use ll1_syntax::text::Edit;

use crate::random::{self, pick};

/// The problems of a grammar, one a line, each after the text that it marks.
fn problems(text: &str) -> String {
    let grammar = Linted::parse(text);
    let scanner = Scanner::new(&grammar);
    let warnings = scanner.warnings(&grammar, &mut Budget::new(10_000_000));
    let all = grammar.problems().iter().chain(&scanner.problems).chain(&warnings);
    all.map(|each| format!("{} [{}] {}\n", each.span.of(text), each.code.name(), each.message)).collect()
}

struct Lexer {
    grammar: Grammar,
    scanner: Scanner,
}

impl Lexer {
    fn new(text: &str) -> Lexer {
        assert_eq!(problems(text), "");
        let grammar = Grammar::parse(text);
        Lexer { scanner: Scanner::new(&grammar), grammar }
    }

    /// A token is its name, and its text too if that differs. A comment is in `«»`, and an error's message in `{}`.
    fn show(&self, input: impl AsRef<[u8]>) -> String {
        let input = input.as_ref();
        let Tokens { tokens, skipped } = self.scanner.tokenize(input).unwrap();
        let last = tokens.last().unwrap();
        assert_eq!((last.kind, last.start as usize, last.end as usize), (END, input.len(), input.len()));
        let bytes = |start: u32, end: u32| &input[start as usize..end as usize];
        let mut parts = Vec::new();
        for each in &skipped {
            let text = bytes(each.start, each.end);
            let shown = match each.error {
                Some(error) => format!("{{{}}}", error.message(text)),
                None => format!("«{}»", String::from_utf8_lossy(text)),
            };
            parts.push((each.start, each.end, shown));
        }
        for token in &tokens[..tokens.len() - 1] {
            let (name, text) =
                (self.grammar.token_label(token.kind), str::from_utf8(bytes(token.start, token.end)).unwrap());
            let shown = if name == text || text.trim().is_empty() { name.into() } else { format!("{name}:{text}") };
            parts.push((token.start, token.end, shown));
        }
        parts.sort_by_key(|&(start, end, _)| (start, end));
        assert!(parts.windows(2).all(|pair| pair[0].1 <= pair[1].0), "{parts:?}");
        parts.into_iter().map(|(.., shown)| shown).collect::<Vec<_>>().join(" ")
    }
}

const C_LIKE: &str = r#"
%skip /\s+|\/\/.*/ /(?s)\/\*.*?\*\//
%token goto /goto/
%token id /[a-z]+/
%token str /"([^"\\\n]|\\[n"])*"/
e ::= t (('*' | '/') t)*
t ::= id | str
"#;

#[test]
fn one_slip_is_one_error() {
    let lexer = Lexer::new(C_LIKE);
    assert_eq!(lexer.show("\u{feff}a /*b*/ * // c\nd"), "«\u{feff}» id:a «/*b*/» * «// c» id:d");
    assert_eq!(
        lexer.show("a @#%X9 b goto"),
        "id:a {`@#%X9` is no token of this grammar} id:b {`goto` is a token that no rule uses}"
    );
    assert_eq!(lexer.show("a /* b\n c"), "id:a {this comment is never closed}");
    assert_eq!(lexer.show("a \"b c\nd"), "id:a {this string is never closed} id:d");
    assert_eq!(lexer.show(r#""a\q b" c"#), r#"{`"a\q b"` is not a valid string} id:c"#);
    assert_eq!(lexer.show("a'b"), "id:a {`'` is no token of this grammar} id:b");
    assert_eq!(lexer.show(b"\"caf\xe9\" a \xff\xfe b"), "{this text is not UTF-8} id:a {this text is not UTF-8} id:b");
    assert_eq!(
        lexer.show(format!("\0{}", "É".repeat(50))),
        format!("{{`?{}...` is no token of this grammar}}", "É".repeat(39))
    );
}

#[test]
fn an_opener_that_a_sentence_can_hold_is_no_unclosed_comment() {
    let lexer =
        Lexer::new(&C_LIKE.replace("t ::= id", "t ::= sign '*' t | id").replace("| str", "| str\nsign ::= '-'?"));
    assert_eq!(lexer.show("a /*p"), "id:a / * id:p");
}

#[test]
fn modes_nest_in_an_interpolated_string() {
    let lexer = Lexer::new(
        r#"
%skip /\s+/
%token id /[a-z]+/
%token '"' %push string
%token '{' %push main
%token '}' %pop
%mode string
%token text /([^"$]|\$(?!\{))+/
%token '${' %push main
%token '"' %pop
e ::= id ('(' e ')')? | '{' e '}' | '"' (text | '${' e '}')* '"'
"#,
    );
    assert_eq!(lexer.show(r#""a ${ f({"b"}) } $c""#), r#"" text:a  ${ id:f ( { " text:b " } ) } text: $c ""#);
    assert_eq!(lexer.show("} } a"), "} } id:a");
}

#[test]
fn a_line_can_be_in_several_modes_and_can_switch() {
    let lexer = Lexer::new(
        "%token '<' %push tag\n%token text /[^<&]+/\n%mode main value\n%token entity /&\\w+;/\n\
         %mode tag\n%skip /\\s+/\n%token name /\\w+/\n%skip /=/ %pop %push value\n%token '>' %pop\n\
         %mode value\n%token text /[^>&]+/\n%token '>' %pop\n\
         s ::= (text | entity | '<' name (name (text | entity)*)? '>')*",
    );
    assert_eq!(
        lexer.show("a b<c d=e f&g;>h i&j;"),
        "text:a b < name:c name:d «=» text:e f entity:&g; > text:h i entity:&j;"
    );
}

#[test]
fn a_fix_declares_its_token_in_the_main_mode() {
    let text = "%token 'a' %push m\n// inside\n%mode m\n%token 'b' %pop\ns -> a b c";
    let edit = insert_directive(&Grammar::parse(text), "%token c");
    assert_eq!(Lexer::new(&Edit::apply(text, &[edit])).show("abc"), "a b c");
}

const FENCES: &str = r#"
%skip /\s+/ /--.*/
%skip /--\[(=*)\[/ %until /\]\1\]/
%skip /\(\*/ %nested /\*\)/
%token long /\[(=*)\[/ %until /\]\1\]/
%token raw /r(#*)"/ %until /"\1/
%token id /[a-z]+/
s ::= (long | raw | id | '(*)')*
"#;

#[test]
fn a_closer_repeats_its_opener_or_nests() {
    let lexer = Lexer::new(FENCES);
    assert_eq!(lexer.show("[==[ ]] ]=] ]==] a"), "long:[==[ ]] ]=] ]==] id:a");
    assert_eq!(lexer.show("--[[ x ]] a --[= b\n--[=[\n]]]=]c"), "«--[[ x ]]» id:a «--[= b» «--[=[\n]]]=]» id:c");
    assert_eq!(lexer.show(r###"r r"a" r##"a"#b"##"###), r###"id:r raw:r"a" raw:r##"a"#b"##"###);
    assert_eq!(lexer.show("(* a (* b *) c *) (*) d"), "«(* a (* b *) c *)» (*) id:d");
    assert_eq!(lexer.show("a (* (* *) b"), "id:a {this comment is never closed}");
    assert_eq!(lexer.show("a [=[ b ]]"), "id:a {this string is never closed}");
}

/// The end of the comment at the start of `text`, by recursive descent.
fn end_of_nested(text: &str) -> Option<usize> {
    let mut at = 2;
    while !text[at..].starts_with("*)") {
        at += if text[at..].starts_with("(*") {
            end_of_nested(&text[at..])?
        } else {
            text[at..].chars().next()?.len_utf8()
        };
    }
    Some(at + 2)
}

#[test]
fn closers_agree_with_a_plain_search() {
    let lexer = Lexer::new(FENCES);
    random::for_seeds(500, |rng| {
        let rest: String = (0..30).map(|_| pick(rng, &["(*", "*)", "*", "]", "]", "=", "é", "\n"])).collect();
        let level = "=".repeat(rng.usize(..3));
        let (nested, long) = (format!("(* {rest}"), format!("--[{level}[{rest}"));
        let long_end = long.find(&format!("]{level}]")).map(|at| at + level.len() + 2);
        for (input, end) in [(&nested, end_of_nested(&nested)), (&long, long_end)] {
            let first = lexer.scanner.tokenize(input.as_bytes()).unwrap().skipped[0];
            assert_eq!(
                (first.end as usize, first.error.is_some()),
                (end.unwrap_or(input.len()), end.is_none()),
                "{input}"
            );
        }
    });
}

#[test]
fn literals_can_ignore_case() {
    let rules = "%skip / /\n%token id /\\w+/\ns ::= 'select' id 'FROM' id 'é'";
    assert_eq!(
        Lexer::new(&format!("%ignore-case\n{rules}")).show("SeLect from É fromage"),
        "select:SeLect FROM:from é:É id:fromage"
    );
    assert_eq!(Lexer::new(&format!("%ignore-case 'FROM'\n{rules}")).show("Select from"), "id:Select FROM:from");
}

#[test]
fn a_pattern_can_look_at_the_next_character() {
    let lexer =
        Lexer::new("%skip / /\n%token real /\\d+\\.(?!\\.)\\d*/\n%token int /\\d+/\ns ::= (real | int | '..')*");
    assert_eq!(lexer.show("1..5 1. 2.5 3."), "int:1 .. int:5 real:1. real:2.5 real:3.");
    let lexer = Lexer::new("%skip / /\n%token '>' />(?!>)/\n%token joined />(?=>)/\ns ::= ('>' | joined)*");
    assert_eq!(lexer.show(">>> >"), "joined:> joined:> > >");
}

const INDENTED: &str = r"
%indent NL IN DE '(' ')'
%skip /[ \t]+|#.*|\\\n/
s ::= (('a' | '(' | ')')+ NL (IN s DE)?)*
";

#[test]
fn indentation_makes_tokens() {
    let lexer = Lexer::new(INDENTED);
    assert_eq!(lexer.show(""), "");
    assert_eq!(lexer.show("\n# c\na\n  a # d\r\n\n# e\n    a"), "«# c» a NL IN a «# d\r» NL «# e» IN a NL DE DE");
    assert_eq!(lexer.show("a (\n  a\n) \\\n  a\n\ta\n\ta\n"), "a ( a ) «\\\n» a NL IN a NL a NL DE");
    assert_eq!(lexer.show("\u{feff} a"), "«\u{feff}» IN a NL DE");
    assert_eq!(Lexer::new("%indent NL IN DE\ns ::= 'a' NL IN 'a' NL DE").show("a\r a"), "a NL IN a NL DE");
}

#[test]
fn a_slip_in_indentation_is_one_error() {
    let lexer = Lexer::new(INDENTED);
    let bad = "{this line's indentation matches no enclosing block}";
    assert_eq!(lexer.show("a\n   a\n  a\n  a\na"), format!("a NL IN a NL {bad} a NL a NL DE a NL"));
    let mixed = "{this line's indentation mixes tabs and spaces unlike the lines above}";
    assert_eq!(lexer.show("a\n\ta\n        a"), format!("a NL IN a NL {mixed} a NL DE"));
    assert_eq!(lexer.show("a (\n  a\na ()\n a"), "a ( a NL a ( ) NL IN a NL DE");
}

/// Writes a random block at `margin`, and the tokens that it stands for.
fn block(rng: &mut Rng, margin: &str, text: &mut String, tokens: &mut Vec<&str>) {
    for _ in 0..rng.usize(1..4) {
        *text += pick(rng, &["", "", "\n", "   \r\n", " # (\n"]);
        let (line, kinds) =
            [("a", "a"), ("a (\na\n\t) # c", "a ( a )"), ("a \\\na", "a a"), ("((\n)\n)", "( ( ) )")][rng.usize(..4)];
        *text += &format!("{margin}{line}{}", pick(rng, &["\n", "\r\n", " \n"]));
        tokens.extend(kinds.split(' ').chain(["NL"]));
        if margin.len() < 6 && rng.bool() {
            tokens.push("IN");
            let margin = margin.to_owned() + pick(rng, &[" ", "   ", "\t"]);
            block(rng, &margin, text, tokens);
            tokens.push("DE");
        }
    }
}

#[test]
fn indentation_gives_back_the_blocks_that_were_written() {
    let lexer = Lexer::new(INDENTED);
    random::for_seeds(200, |rng| {
        let (mut text, mut wanted) = (String::new(), Vec::new());
        block(rng, "", &mut text, &mut wanted);
        let text = if rng.bool() { text.trim_end() } else { &text };
        let found = lexer.scanner.scan(text).unwrap();
        let found: Vec<_> = found.iter().map(|lexeme| lexer.grammar.token_label(lexeme.token.unwrap())).collect();
        assert_eq!(found, wanted, "{text}");
    });
}

#[test]
fn any_bytes_give_ordered_pieces_with_only_white_space_between() {
    let lexers = [C_LIKE, FENCES, INDENTED, "%token b /\\bb+/\nS -> a b"].map(Lexer::new);
    let pieces: Vec<&[u8]> = b"a|b| |\n|\r|\t|\"|\\|/*|*/|(*|*)|(|)|[=[|]=]|--|#|$|\xc3|\xa9|\xef\xbb\xbf|\xff"
        .split(|&b| b == b'|')
        .collect();
    random::for_seeds(300, |rng| {
        let input: Vec<u8> = (0..rng.usize(..40)).flat_map(|_| pieces[rng.usize(..pieces.len())]).copied().collect();
        for lexer in &lexers {
            let Tokens { tokens, skipped } = lexer.scanner.tokenize(&input).unwrap();
            assert!(tokens.is_sorted_by_key(|each| each.start) && skipped.is_sorted_by_key(|each| each.start));
            let mut spans: Vec<_> = tokens.iter().map(|each| (each.start as usize, each.end as usize)).collect();
            spans.extend(skipped.iter().map(|each| (each.start as usize, each.end as usize)));
            spans.sort_unstable();
            let mut at = 0;
            for (start, end) in spans {
                assert!(
                    str::from_utf8(&input[at..start]).unwrap().chars().all(|c| c.is_whitespace() || c == '\u{feff}')
                );
                at = end;
            }
        }
    });
}

#[test]
fn misuse_is_named() {
    let lines = [
        "%token a /a/ %push nowhere",
        "%token a /a/ %pop",
        "%token a /a/ %push",
        "%token a /a/ %push main %pop",
        "%mode other",
        "%mode other\n%token a",
        "%token a /a/\n%token 'b' %push m\n%mode m\n%token a 'z'",
        "%mode",
        "%token 'a' %until /b/",
        "%token a /a/ %until",
        "%token a /a/ %until /b+/",
        r"%token a /a+(b*)/ %until /c\1/",
        r"%token a /a(b*)/ %until /b\1/",
        r"%token a /(a+)/ %until /\1/",
        r"%token a /a(b*)c\1/",
        "%token a /a+/ %nested /b/",
        "%token a /a/ %nested /a/",
        "%skip /<x>/\n%token a /</ %until />/",
        "%token a /a(?=bc)/",
        "%token a /(?<=b)a/",
        "%indent a b",
        "%indent a b z '(' ')'",
        "%indent a b a",
        "%indent a b c\n%token a /x/",
        "%indent a b c\n%indent a b c",
        "%indent a b c\n%skip /#.*\\n/",
        "%ignore-case a z\n%token a /x/",
        "%ignore-case\n%skip / /\ns -> A",
    ];
    let found: String = lines.iter().map(|line| problems(&format!("{line}\ns -> a b c"))).collect();
    expect![[r#"
        nowhere [undefined] there is no `%mode nowhere`
        %pop [doubtful] this changes nothing, as no `%mode` declares a second mode
        %push [syntax] expected the name of a mode after this
        %pop [syntax] this line can only end with a closer, then `%pop`, and then `%push MODE`, each at most once
        other [undefined] this mode matches nothing: its `%token` and `%skip` lines go below this one
        other [unreachable] no token enters this mode: none ends with `%push other`
        a [undefined] this token has a pattern on another line, so it needs one here too
        'z' [doubtful] `'z'` is read as a second terminal, and not as the text of `a`
        'z' [unreachable] no rule uses `'z'`
        %mode [syntax] expected the names of one or more modes
        %until [syntax] a closer needs a line with one pattern, which is its opener
        %until [syntax] expected the closer after this, as a pattern between slashes
        /a/ [syntax] this pattern cannot be used: its closer must be plain text, which may have one `\1` for the opener's group
        /a+(b*)/ [syntax] this pattern cannot be used: for `\1`, the opener needs a group with text of a fixed length on each side
        /a(b*)/ [syntax] this pattern cannot be used: its group must not match `b`, which starts its closer
        /(a+)/ [syntax] this pattern cannot be used: its closer must start with a character of its own
        /a(b*)c\1/ [syntax] this pattern cannot be used: only a closer can repeat a group, as in `/r(#*)"/ %until /"\1/`
        /a+/ [syntax] this pattern cannot be used: with `%nested`, the opener and the closer must both be plain text
        /a/ [syntax] this pattern cannot be used: with `%nested`, the closer must differ from the opener; use `%until`
        /<x>/ [unreachable] this pattern never matches: all that it fits starts with the opener of an `%until` or a `%nested`, which wins
        /a(?=bc)/ [syntax] this pattern cannot be used: a lookahead must be one character or one class, as in `(?![.a-z])`
        /(?<=b)a/ [syntax] this pattern cannot be used: it can look at the next character, but not behind
        %indent a b [syntax] expected three tokens and up to 30 pairs of brackets, as in `%indent NEWLINE INDENT DEDENT '(' ')'`
        z [undefined] no rule uses `z`
        '(' [unreachable] no rule uses `'('`
        ')' [unreachable] no rule uses `')'`
        a [syntax] this token already has another part in `%indent`
        a [syntax] `%indent` makes this token, so it cannot have a pattern
        a [syntax] there is already an `%indent` above
        /#.*\n/ [doubtful] this pattern takes the line end after a comment, which hides it from `%indent`; stop before it, as `/#.*/` does
        a [doubtful] this token has a pattern, which `%ignore-case` does not change; start that with `(?i)`
        z [unreachable] no rule uses `z`
        a [unreachable] `a` never matches: under `%ignore-case` its text goes to `A`
    "#]].assert_eq(&found);
}

#[test]
fn a_lexer_that_cannot_deliver_the_sentences_gets_a_warning() {
    let generics = "%token id /[a-z]+/\ne ::= id ('<' e '>')? ('>>' id | '-' '-' | '--')?";
    let grammars = [
        "%skip / /\n%token id /[A-Za-z]+/\n%token 'ask' /(?i)ask/\ns ::= 'ask' id",
        "%token word /[a-z]*/\ns ::= '<' word '>'",
        generics,
    ];
    expect![[r#"
        /(?i)ask/ [unreachable] this pattern never matches: all that it fits goes to `id`; on a tie a literal wins, and then the earlier pattern
        /[a-z]*/ [doubtful] this pattern fits the empty text, but a token is never empty; where `word` may be missing, the rules must say so
        '>' [doubtful] `>` can follow this `>`, but the lexer reads the two as `>>`, so input must have `> >`; if that is meant, show it in an `%accept`
    "#]].assert_eq(&grammars.map(problems).concat());
    assert_eq!(problems(&format!("{generics}\n%accept a<b<c> >")), "");
}
