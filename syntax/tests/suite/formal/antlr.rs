//! ANTLR 4 grammars, and the texts that their imports accept.

use expect_test::expect;
use ll1_syntax::import::Format;

use super::{Language, check_samples, error, import};

fn imported(rules: &str) -> String {
    import(Format::Antlr, &[&format!("grammar G; {rules}")]).text
}

fn language(rules: &str) -> Language {
    Language::new(&imported(rules))
}

#[test]
fn a_combined_grammar() {
    check_samples(Format::Antlr, &["Recipe.g4"], "Recipe.txt").check(
        &["", "recipe \"a \\\" b\" { add 2 * -1.5 œufs; # whole\n bake 1 h; ; }"],
        &["recipe \"a\" { add 1 fry; }", "recipe \"a\" { }"],
    );
}

#[test]
fn a_split_grammar_with_modes() {
    check_samples(Format::Antlr, &["MarkupLexer.g4", "MarkupParser.g4"], "Markup.txt")
        .check(&["Begin a 12 (b (c)) \"x \\\" <\" end", "<>"], &["begin END", "a (b", "\"x"]);
}

fn split_language(parser: &str, lexer: &str) -> Language {
    let (parser, lexer) = (format!("parser grammar P; {parser}"), format!("lexer grammar L; {lexer}"));
    Language::new(&import(Format::Antlr, &[&parser, &lexer]).text)
}

#[test]
fn modes_keep_their_tokens_and_their_stack() {
    let parser = "e : ID | OPEN (TEXT | HOLE e END)* CLOSE | INDENT ;";
    let lexer = r#"tokens { INDENT } ID : [a-z]+ ; OPEN : '"' -> pushMode(main) ; END : '}' -> popMode ; WS : ' ' -> skip ;
        mode main; TEXT : ~["$]+ ; HOLE : '${' -> pushMode(DEFAULT_MODE) ; CLOSE : '"' -> popMode ;"#;
    split_language(parser, lexer).check(&[r#""a } ${ "b${c}" } d""#, "<INDENT>"], &[r#""${ a b }""#, r#""a"#, "${a}"]);
    let lexer = "A : 'a' -> mode(M) ; mode M; B : 'b' -> mode(N) ; mode N; C : 'a' -> type(B), mode(0) ;";
    split_language("s : (A B B)* ;", lexer).check(&["abaaba"], &["abb", "aab"]);
}

#[test]
fn a_comment_nests_to_any_depth_however_it_is_written() {
    let deep = format!("a{}{}a", "/* * ".repeat(20), "/ */".repeat(20));
    for rule in [
        "C : '/*' (C | .)*? '*/' -> skip ;",
        "C : '/*' .*? (C .*?)* '*/' -> skip ;",
        "C : F -> skip ; fragment F : '/*' (~[*/] | '*' ~'/' | '/' ~'*' | F)* '*/' ;",
    ] {
        language(&format!("s : 'a'* ; {rule}")).check(&[&deep], &["/* /* */ a */ */"]);
    }
}

#[test]
fn a_recursive_token_with_escapes_or_a_small_alphabet_is_unrolled() {
    language(r"s : T ; T : '(' (T | '\\' . | ~[()\\])* ')' ;").check(&[r"(\)(a))"], &[r"(\)"]);
    language("s : T ; T : '(' (T | 'a')* ')' ;").check(&["(a(a))"], &["(b)"]);
}

#[test]
fn a_keyword_in_any_case_keeps_its_rank() {
    let keyword = "IF : [Ii] [Ff] ;";
    language(&format!("s : IF '!' | N ; {keyword} N : [A-Za-z]+ ;")).check(&["iF!"], &["IF"]);
    language(&format!("s : IF '!' | N ; N : [A-Z] [a-z]+ ; {keyword}")).check(&["If", "IF!"], &["If!"]);
    language(&format!("s : IF '!' | N ; N : ~[a-z!]+ ; {keyword}")).check(&["IF", "if!"], &["IF!"]);
    language(&format!("s : IF '!' | 'IF' | 'go' ; {keyword}")).check(&["IF", "iF!", "go"], &["IF!", "GO"]);
}

#[test]
fn a_tie_goes_to_the_earlier_rule_but_first_to_a_literal_of_the_parser() {
    language("s : IF '!' | ID ; IF : 'if' ; ID : [a-z]+ ;").check(&["if!", "iff"], &["if"]);
    language("s : IF '!' | ID ; ID : [a-z]+ ; IF : 'if' ;").check(&["if"], &["if!"]);
    language("s : 'if' '!' | ID ; ID : [a-z]+ ;").check(&["if!"], &["if"]);
    language("s : A '!' | B ; A : 'x' ; B : 'x' ;").check(&["x!"], &["x"]);
    language("s : ID ; WS : 'a' -> skip ; ID : [a-z] ;").check(&["ab"], &["a"]);
}

#[test]
fn a_literal_is_not_confused_with_the_token_or_rule_of_that_name() {
    language("s : 'ID' ID 's' ; ID : [0-9]+ ;").check(&["ID1s"], &["11s", "IDIDs"]);
    language("s : KEY ID ; KEY : 'ID' ; ID : [0-9]+ ;").check(&["ID1"], &["11"]);
}

#[test]
fn only_what_the_lexer_skips_is_skipped() {
    language(r"s : 'a' ' ' '\t' '\r'? '\n' '\\' '\'' '$' ;").check(&["a \t\n\\'$"], &["a  \t\n\\'$", "a \t\\'$"]);
    language("s : A+ ; A : 'a' -> channel(0) ; B : 'b' -> more ; C : 'c' -> channel(2) ;")
        .check(&["abac"], &["a a", "c"]);
}

#[test]
fn case_is_ignored_where_the_grammar_says_so() {
    language("options { caseInsensitive = true; } s : 'go' ~'go' '!' ; N : [a-c]+ ;").check(&["GOa!"], &["goGO!"]);
    language("options { caseInsensitive = true; } s : 'go' N ; N : ~[a-gos] ;").check(&["GOx", "goX"], &["goA"]);
    let mixed = "options { caseInsensitive = true; } s : N ; N : 'a' B ; fragment B options { caseInsensitive = false; } : 'b' ;";
    language(mixed).check(&["Ab"], &["AB"]);
    expect![[r#"
        %ignore-case

        s ::= 'if'

        %skip  // nothing, not even white space
    "#]]
    .assert_eq(&imported("s : IF ;\n\nIF : I F ; fragment I : [iI] ; fragment F : 'f' | 'F' ;"));
}

#[test]
fn sets_have_ranges_escapes_and_unicode_classes() {
    language(r"s : A ; A : [-a-c\]\\/^x-] ;").check(&["-", "b", "]", "\\", "/", "^", "x"], &["y", "d"]);
    language(r"s : A ; A : [+\-/] ;").check(&["-"], &[","]);
    language(r"s : A ; A : [\u{1F600}-\u{1F602}\p{Script=Greek}] | '\u00e9' ;").check(&["😁", "λ", "é"], &["e"]);
    language(r"s : A ; A : ~[\u0000-\u007F\uD800-\uDBFF] | [\uD800-\uDBFF] [\uDC00-\uDFFF] ;").check(&["😁"], &["a"]);
    language(r"s : A ; A : ~[b-\uD7FF\uE000-\uFFFF] ;").check(&["a", "😁"], &["\u{D7FF}", "\u{E000}"]);
    language(r"s : A ; A : ~('a' | 'c'..'e' | [\P{L}]) ;").check(&["b"], &["a", "d", "1"]);
}

#[test]
fn a_token_may_end_at_the_end_of_the_input() {
    language(r"s : 'a'* ; NOTE : '#' .*? ('\n' | EOF) -> skip ;").check(&["a#x\na#y"], &["a#x\nb"]);
}

#[test]
fn a_token_that_ends_in_itself_is_a_loop() {
    language("s : N ; N : [0-9] N? ;").check(&["1234567890"], &[""]);
    language("s : N ; N : 'a' | 'b' N ;").check(&["bbbbbbba"], &["bb"]);
    language("s : N ; N : '<' .*? '>' N? ;").check(&["<a><b>"], &["<a>x><b>"]);
}

#[test]
fn a_dot_and_a_tilde_in_a_parser_rule_match_tokens() {
    let rules = "s : '<' .*? '>' | '(' ~(')' | A)* ')' ; A : 'a' ; B : 'b'+ ; C : 'c' ; WS : ' ' -> skip ;";
    language(rules).check(&["<a bb ( >>", "(bb c <)"], &["(a)", "())", "<x>"]);
}

#[test]
fn a_file_replaces_the_rules_that_it_imports() {
    let root = "grammar Root; import Words; s : word+ EOF ; WORD : [a-z]+ ;";
    let words = "grammar Words; word : WORD | KEY ; KEY : 'key' | [A-Z] ; WORD : [0-9]+ ; WS : ' ' -> skip ;";
    Language::new(&import(Format::Antlr, &[words, root]).text).check(&["key K abc"], &["12"]);
    let alone = import(Format::Antlr, &[root]);
    let messages: Vec<&str> = alone.remarks.iter().map(|remark| remark.message.as_str()).collect();
    let expected = [
        "the grammar `Words` is missing: import Words.g4 together with this file",
        "`word` is used here, but has no rule",
    ];
    assert_eq!(messages, expected);
}

#[test]
fn the_start_is_the_rule_that_was_meant_for_it() {
    let first_line = |rules: &str, start| {
        super::read(Format::Antlr, &[&format!("grammar G; {rules}")], start)
            .map(|imported| imported.text.lines().next().unwrap().to_owned())
    };
    assert_eq!(first_line("item : 'x' ; list : item* EOF ;", None).unwrap(), "%start list");
    assert_eq!(first_line("item : 'x' ; other : 'y' ; list : item* ;", None).unwrap(), "%start list");
    assert_eq!(first_line("item : 'x' ; list : item* EOF ;", Some("item")).unwrap(), "%start item list");
    assert_eq!(
        first_line("item : 'x' ;", Some("items")).unwrap_err().message,
        "there is no rule `items` to start from"
    );
}

#[test]
fn a_rule_that_may_reach_the_end_of_the_input_is_split() {
    expect![[r#"
        file ::= line* line_at_end | line*

        line ::= 'x' ';'

        // `line` where it reaches EOF.
        line_at_end ::= 'x'

        %skip  // nothing, not even white space
    "#]]
    .assert_eq(&imported("file : line* EOF ;\n\nline : 'x' (';' | EOF) ;"));
}

#[test]
fn fragments_that_double_at_each_step_end_in_a_remark() {
    let doubling: String = (0..60).map(|n| format!("fragment F{n} : F{0} 'x' F{0} ;", n + 1)).collect();
    let imported = import(Format::Antlr, &[&format!("grammar G; s : T ; T : F0 ; {doubling} fragment F60 : 'a' ;")]);
    assert_eq!(imported.remarks[0].message, "`T` gets no pattern, as that would be too large");
}

#[test]
fn ignoring_case_adds_no_ascii_letter_to_a_wide_range() {
    let rules = r"options { caseInsensitive = true; } s : N | '-' U ; N : 'a' [\u0080-\uFFFF] ; U : 'u' [\p{Lu}] ;";
    language(rules).check(&["Aé", "aÉ", "-UB"], &["ak", "aS", "-ub"]);
}

#[test]
fn words_that_are_spelt_in_both_cases_get_a_flag() {
    assert!(imported("s : B ; B : [Oo] [Nn] | [Oo] [Ff] [Ff] '!'? ;").contains("/(?i)on|off!?/"));
    language("s : B ; B : [Oo] [Nn] | 'off' ;").check(&["ON", "off"], &["OFF"]);
}

#[test]
fn the_classes_of_posix_are_known() {
    language(r"s : A ; A : [\p{Alnum}] [\p{Blank}] [\P{XDigit}] ;").check(&["é\tg", "1 -"], &["- g", "1 f"]);
}

#[test]
fn a_token_with_no_rule_takes_no_word_from_the_identifiers() {
    language("s : ID | TIME ID ; ID : [A-Z]+ ;").check(&["TIME", "<TIME>A"], &["<TIME>"]);
}

#[test]
fn names_and_literals_that_mean_something_in_an_ll1_file_stay_symbols() {
    for rule in ["eps", "epsilon", "lambda", "empty", "e", "λ", "ε", "a1", "id"] {
        language(&format!("s : {rule} | '-' {rule} ; {rule} : 'x' ;")).check(&["x", "-x"], &["", "-", rule]);
    }
    for token in ["EPS", "EPSILON", "LAMBDA", "START", "TERMINALS", "E", "Λ", "AB"] {
        language(&format!("s : {token} | '-' {token} ; {token} : [xy] ;")).check(&["x", "-y"], &["", "-", token]);
    }
    for text in ["eps", "ε", "λ", "$", "%empty", "<>", "//", "/*", "#", "|", "->", "::=", "’", "“", "<s>", "\"\"", " "]
    {
        language(&format!("s : '{text}' | 'x' '{text}' ;")).check(&[text, &format!("x{text}")], &["", "x"]);
    }
}

#[test]
fn each_operator_gets_the_level_of_its_place() {
    let rules = "e : e '[' e ']' | '!' e | '-' e | <assoc=right> e '^' e | e '<' '<' e | e ('*' | '/') e | e '<' e
                   | e '?' e ':' e | 'n' ;

                 t : t t | t '*' | t '|' t | 'x' ; WS : ' ' -> skip ;";
    expect![[r#"
        %left '?'
        %left E_INFIX_3
        %left E_INFIX_2
        %left E_INFIX
        %right '^'
        %right '-'
        %right '!'
        %left '['

        e ::= e '[' e ']'
            | '!' e
            | '-' e
            | e '^' e
            | e '<' '<' e %prec E_INFIX
            | e ('*' | '/') e %prec E_INFIX_2
            | e '<' e %prec E_INFIX_3
            | e '?' e ':' e %prec '?'
            | 'n'

        %left '|'
        %left T_POSTFIX
        %left T_INFIX

        t ::= t t %prec T_INFIX
            | t '*' %prec T_POSTFIX
            | t '|' t
            | 'x'
        %skip /[ ]/
    "#]]
    .assert_eq(&imported(rules));
}

#[test]
fn an_operand_in_brackets_stays_there() {
    let text = imported("e : e ('+' e) | e '*' e | ('n') ;");
    assert!(text.contains("e ::= e ('+' e) | e '*' e | 'n'\n"), "{text}");
}

#[test]
fn a_non_greedy_option_prefers_nothing_and_a_non_greedy_loop_gets_a_remark() {
    let imported = import(Format::Antlr, &["grammar G; s : 'a'?? t ;\nt : 'a'*? 'b' ;"]);
    assert!(imported.text.contains("s ::= (ε | 'a') t\n"), "{}", imported.text);
    let lines: Vec<_> = imported.remarks.iter().map(|remark| remark.place.unwrap().line).collect();
    assert!(lines == [2] && imported.remarks[0].message.starts_with("a non-greedy loop"), "{:?}", imported.remarks);
}

#[test]
fn assoc_right_after_the_token_is_taken_as_it_was_meant_with_a_remark() {
    let imported = import(Format::Antlr, &["grammar G;\ne : e '^'<assoc=right> e | e '+' e | 'n' ;"]);
    assert!(imported.text.contains("%left '+'\n%right '^'\n"), "{}", imported.text);
    assert!(imported.remarks[0].message.contains("later versions ignore it"));
}

#[test]
fn brackets_around_a_whole_rule_are_dropped() {
    assert!(imported("s : sign=('+' | '-' '-') ;").starts_with("s ::= '+' | '-' '-'\n"));
}

#[test]
fn comments_inside_an_alternative_say_what_they_stood_by() {
    let text = imported("\ns : ( 'a' // first\n  | B // second\n  )+ ; B : [bc] ;");
    assert!(text.starts_with("// 'a': first\n// B: second\ns ::= ('a' | B)+\n"), "{text}");
}

#[test]
fn errors_name_their_line_and_cause() {
    let texts = [
        "",
        "lexer grammar L;\nA : 'a' ;",
        "grammar G;\na : b\nb : 'x' ;",
        "grammar G;\na : ('x'\n| 'y' ;",
        "grammar G;\na : 'x ;\n",
        "grammar G;\r\na : 'x' {\r\n;",
        "grammar G;\na : 'x' ;\n/* b : 'y' ;",
        "grammar G;\na : 'x' |\n\n",
        "grammar G;\na : 'x' ;\na : 'y' ;",
        "grammar G;\na : A^ B -> ^(A B) ;",
        "grammar G;\na : A ;\nA : ~'ab' ;",
        "grammar G;\na : A ;\nA : 'z'..'a' ;",
        "grammar G;\na : A ;\nA : [a-z ;",
    ];
    expect![[r#"
        1: expected `grammar` and its name, as an ANTLR 4 file starts, but found the end of the file
        1: `L` is only a lexer grammar: import it together with its parser grammar
        3: expected `;` to end the rule `a` of line 2, but found `b`
        3: expected `)` to close the `(` of line 2, but found `;`
        2: `'` is not closed on its line
        2: this `{` is never closed by `}`
        3: this comment is never closed
        2: expected `;` to end the rule `a` of line 2, but found the end of the file
        3: `a` already has a rule, in line 2
        2: this operator is ANTLR 3's, and only ANTLR 4 grammars can be imported
        3: in `A`, `~` stands before more than a set of characters
        3: `..` must stand between two quoted characters, the lower one first
        3: `[` is not closed on its line"#]]
    .assert_eq(&texts.map(|text| error(Format::Antlr, text)).join("\n"));
}
