//! Bison and yacc grammars, also against the report of Bison itself.

use std::collections::BTreeMap;
use std::process::Command;

use expect_test::expect;
use fastrand::Rng;
use ll1_syntax::grammar::{Grammar, Symbol};
use ll1_syntax::import::Format;

use super::{check_samples, error, import, sample};
use crate::random::{for_seeds, pick};

#[test]
fn a_grammar_with_code_aliases_precedence_and_recovery() {
    check_samples(Format::Bison, &["desk.y"], "desk.txt")
        .check(&["let ID = - NUM <= ID\nif ID : NUM else ID\n", r"NUM \n"], &["let ID", "NUM"]);
}

#[test]
fn the_corners_of_the_syntax() {
    check_samples(Format::Bison, &["corners.y"], "corners.txt");
}

#[test]
fn an_end_marker_inside_a_rule_becomes_a_terminal() {
    expect![[r#"
        // Note: rules read the end of the input, which is here a terminal like any other: `YYEOF`.
        %token YYEOF

        all  ::= line | line all
        line ::= 'x' ';' | 'x' YYEOF
    "#]]
    .assert_eq(&import(Format::Bison, &["%% all : line | line all ; line : 'x' ';' | 'x' YYEOF ;"]).text);
}

#[test]
fn prec_is_kept_and_a_tie_in_precedence_is_a_shift() {
    let text = "%precedence u.low\n%left '+'\n%%\ne : e '+' e | '-' e %prec u.low | 'n' %prec UNRANKED ;";
    expect![[r#"
        %right u_low
        %left '+'

        e ::= e '+' e
            | '-' e %prec u_low
            | 'n'
    "#]]
    .assert_eq(&import(Format::Bison, &[text]).text);
}

#[test]
fn an_operator_with_no_level_in_bison_is_declared_to_shift() {
    let text = "%left '+' '?'\n%%\ne : e '+' e | e '?' e ':' e | e '[' e ']' %prec '+' | e '!' | 'n' ;";
    expect![[r#"
        %right SHIFT  // for rules with no level in Bison, after which it always shifts
        %left '+' '?'
        %right '['  // tokens with no level in Bison, which always shifts them

        e ::= e '+' e
            | e '?' e ':' e %prec SHIFT
            | e '[' e ']' %prec '+'
            | e '!'
            | 'n'
    "#]]
    .assert_eq(&import(Format::Bison, &[text]).text);
    let text = "%no-default-prec\n%left '+' '*'\n%%\ne : e '+' e | e '*' e %prec '*' | 'n' ;";
    assert!(import(Format::Bison, &[text]).text.contains("e '+' e %prec SHIFT"));
}

#[test]
fn the_number_of_the_end_token_may_be_hexadecimal() {
    for number in ["0", "0x0", "0X00"] {
        assert_eq!(import(Format::Bison, &[&format!("%token END {number}\n%%\ns : 'a' END ;")]).text, "s ::= 'a' $\n");
    }
    assert!(import(Format::Bison, &["%token END 0x10\n%%\ns : 'a' END ;"]).text.contains("'a' END"));
}

#[test]
fn rules_need_no_separator_before_them_and_may_have_grmtools_types() {
    let texts = [
        "// sums\ne : e '+' 'n' { $$ = $1 + $3; }\n | 'n' ;",
        "%type <int> e\n// sums\ne : e '+' 'n' { $$ = $1 + $3; }\n | 'n' ;\n%%\nint main() {}",
        "%%\n// sums\ne -> Result<u64, std::fmt::Error>: e '+' 'n' { Ok($1? + 1) }\n | 'n' { Ok(1) } ;",
    ];
    for text in texts {
        let imported = import(Format::Bison, &[text]).text;
        assert!(imported.starts_with("// sums\n") && imported.ends_with("\ne ::= e '+' 'n' | 'n'\n"), "{imported}");
    }
}

#[test]
fn errors_name_their_line_and_cause() {
    let texts = [
        "%token A\n",
        "%{\nint x;\n%%\na : ;",
        "%%\na : 'x' { if (y) {\n} ;",
        "%%\na : b ;\nb 'x' ;",
        "%token <int A\n%%\na : A ;",
        "%%\na : \"x ;",
        "%%\na : 'x' %prec ;",
        "%%\na : ('x') ;",
        "%start b\n%%\na : ;",
        "%%\n%%",
        "%left a\n%%\na : ;",
    ];
    expect![[r#"
        1: expected a declaration, or `%%` before the rules, but found the end of the file
        1: this `%{` is never closed by `%}`
        2: this `{` is never closed by `}`
        3: expected `:` after `b`, but found `'`
        1: this `<` is never closed by `>`
        2: `"` is not closed on its line
        2: expected a token after `%prec`, but found `;`
        2: expected a rule, but found `(`
        1: `b` is named as a start, but has no rule
        2: the file ends here, and has no rules for a parser
        3: `a` is declared as a token, and so cannot have a rule"#]]
    .assert_eq(&texts.map(|text| error(Format::Bison, text)).join("\n"));
}

#[test]
#[ignore = "needs bison"]
fn the_productions_are_those_of_bisons_report() {
    compare_with_bison(&sample("desk.y"));
    compare_with_bison(&sample("corners.y"));
    for_seeds(60, |rng| compare_with_bison(&random_grammar(rng)));
}

/// Each rule's bodies, in the order written.
type Productions = BTreeMap<String, Vec<Vec<String>>>;

/// The symbols must match one to one, and be spelt alike but for quotes, unless the import had to respell them.
fn compare_with_bison(source: &str) {
    const RESPELT: [(&str, &str); 7] = [
        ("\"end of file\"", "$"),
        ("\"+\"", "PLUS"),
        ("'\\''", "'"),
        ("'\\\\'", "\\"),
        ("\"'\\\"\"", "QUOTE"),
        ("'A'", "A_WORD"),
        ("'B'", "B_WORD"),
    ];
    let spelling = |symbol: &str| match RESPELT.iter().find(|(theirs, _)| *theirs == symbol) {
        Some((_, ours)) => (*ours).to_owned(),
        None if symbol.starts_with(['\'', '"']) => symbol[1..symbol.len() - 1].to_owned(),
        None => symbol.replace('.', "_"),
    };
    let mut expected = Productions::new();
    let mut start = None;
    for rule in report(source).split("<rule ").skip(1) {
        let head = between(rule, "<lhs>", "</lhs>").remove(0);
        let is_action = |symbol: &str| symbol.starts_with("$@") || symbol.starts_with('@');
        let body = between(rule.split("</rhs>").next().unwrap(), "<symbol>", "</symbol>");
        let body: Vec<String> =
            body.iter().filter(|symbol| !is_action(symbol)).map(|symbol| spelling(symbol)).collect();
        if head == "$accept" {
            start = Some(body[0].clone());
        } else if !is_action(&head) {
            expected.entry(spelling(&head)).or_default().push(body);
        }
    }

    let grammar = Grammar::parse(import(Format::Bison, &[source]).text);
    let (cfg, mut found) = (grammar.cfg(), Productions::new());
    let name = |symbol: &Symbol| match *symbol {
        Symbol::Rule(rule) => grammar.rule_name(rule).into_owned(),
        Symbol::Token(token) => grammar.terminal(token).text.to_string(),
    };
    for production in cfg.productions() {
        let body = cfg.body(production).iter().map(name).collect();
        found.entry(name(&Symbol::Rule(cfg.head(production)))).or_default().push(body);
    }
    // Bison lists the useless productions last.
    expected.values_mut().chain(found.values_mut()).for_each(|bodies| bodies.sort());
    assert_eq!(found, expected, "{source}");
    assert_eq!(Some(name(&Symbol::Rule(cfg.start()))), start, "{source}");
}

/// The rules of the XML report.
fn report(source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("grammar.y"), source).unwrap();
    let bison = Command::new("bison").args(["--xml=report.xml", "-Wnone", "grammar.y"]).current_dir(&folder).output();
    let output = bison.expect("bison must be installed");
    assert!(output.status.success(), "{}\n{source}", String::from_utf8_lossy(&output.stderr));
    std::fs::read_to_string(folder.path().join("report.xml")).unwrap().split("</rules>").next().unwrap().to_owned()
}

fn between(xml: &str, opener: &str, closer: &str) -> Vec<String> {
    let unescape =
        |text: &str| text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&");
    xml.split(opener).skip(1).map(|rest| unescape(rest.split(closer).next().unwrap())).collect()
}

fn random_grammar(rng: &mut Rng) -> String {
    let symbols = ["a", "b.c", "d-e", "NUM", "LE", "\"<=\"", "'|'", "';'", "'{'", "'\\n'", "error", "a[x]"];
    let fillers = [" ", " ", "\n", " /* a: | ; */ ", " // b : }\n", " { f('}', \"{\"); } ", " { { /* } */ } } "];
    let mut text = "%token NUM LE \"<=\"\n%left '|' LE\n%%\n".to_owned();
    for head in ["a", "b.c", "d-e", "a"] {
        text += &format!("{head}{}: NUM", pick(rng, &["", " ", "\n", " /* */ ", "[r]"]));
        for _ in 0..rng.usize(..4) {
            text += pick(rng, &["|", "\n |", " ; |"]);
            for _ in 0..rng.usize(..4) {
                text = text + pick(rng, &fillers) + pick(rng, &symbols);
            }
            text += pick(rng, &["", " %prec LE", " { }"]);
        }
        text += pick(rng, &[";", "\n", " ;\n"]);
    }
    text
}
