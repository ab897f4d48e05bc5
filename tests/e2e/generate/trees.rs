//! Every target gives the tree and the errors of `ll1 tree`, compared whole.

use fastrand::Rng;
use ll1_syntax::analysis::Analysis;
use ll1_syntax::grammar::Grammar;
use ll1_syntax::plan::Plan;
use serde_json::Value;

use super::parsers::Parsers;
use super::random::{any_choice, any_words, pick, seeds};
use crate::command::{BINARY, run};

/// The JSON that all of them print.
pub fn common_tree(parsers: &Parsers, start: &str, text: &[u8]) -> Value {
    let arguments = ["tree", "grammar.ll1", "--format", "json", "--start", start, "-"];
    let wanted = run(parsers.command(BINARY).args(arguments), text);
    let tree = wanted.json();
    assert_eq!(wanted.status, i32::from(tree["errors"] != Value::Array(Vec::new())));
    for (target, ran) in parsers.run_each(&["--start", start, "--json", "-"], text).into_iter().enumerate() {
        let (found, input) = (ran.json(), String::from_utf8_lossy(text));
        assert_eq!(found["errors"], tree["errors"], "target {target}, {start} on {input:.200?}");
        assert!(found == tree && ran.status == wanted.status, "target {target}, {start} on {input:.200?}");
    }
    tree
}

const HEADER: &str = "%adaptive\n%notation ebnf\n%left '+'\n%nonassoc 'c'\n%right 'é'\n";

/// Three rules that have conflicts and a plan, with some names and labels.
fn any_adaptive_rules(rng: &mut Rng, suffix: usize) -> String {
    loop {
        let mut rule = |head: &str| {
            let operator =
                format!("l={head}{suffix} {} r={head}{suffix} # Op | ", pick(rng, &["'+'", "op=('c' | '+')", "'é'"]));
            let extra = [&operator, "", &format!("'(' inner=s{suffix} ')' # Group | ")][rng.usize(..3)].to_owned();
            format!("{head}{suffix} -> {extra}{}\n", any_choice(rng, suffix, 0))
        };
        let rules = ["s", "p", "q"].map(&mut rule).concat();
        let grammar = Grammar::parse(format!("{HEADER}{rules}"));
        let analysis = Analysis::new(grammar.cfg());
        let is_useful = |rule| analysis.sets.is_productive(rule) && analysis.sets.is_reachable(rule);
        if !analysis.is_deterministic()
            && grammar.cfg().rules().all(is_useful)
            && Plan::new(&grammar, &analysis).is_ok()
        {
            return rules;
        }
    }
}

#[test]
fn on_random_adaptive_grammars() {
    compare_on_random_grammars(Parsers::build);
}

#[test]
#[ignore = "needs javac"]
fn on_random_adaptive_grammars_in_java() {
    compare_on_random_grammars(Parsers::build_java);
}

/// Compiling takes most of the time, so many grammars are the entry points of one.
fn compare_on_random_grammars(build: fn(&str) -> Parsers) {
    const GRAMMARS: usize = 25;
    for mut rng in seeds() {
        let starts: Vec<String> = (0..GRAMMARS).map(|suffix| format!("s{suffix}")).collect();
        let rules: String = (0..GRAMMARS).map(|suffix| any_adaptive_rules(&mut rng, suffix)).collect();
        let grammar = Grammar::parse(format!("{HEADER}%start {}\n{rules}", starts.join(" ")));
        let (parsers, mut verdicts) = (build(grammar.text()), [0; 2]);
        for (index, start) in starts.iter().cycle().take(3 * GRAMMARS).enumerate() {
            let mut words = any_words(&mut rng, &grammar, grammar.find_rule(start).unwrap());
            for _ in 0..index / GRAMMARS {
                let at = rng.usize(..=words.len());
                let removed = at..words.len().min(at + rng.usize(..2));
                words.splice(removed, [pick(&mut rng, &["a", "b ) c", "(", "+", "é", "@", ""]).to_owned()]);
            }
            let text: String = words.iter().map(|word| word.clone() + pick(&mut rng, &[" ", "\n", "\r\n\t"])).collect();
            verdicts[usize::from(common_tree(&parsers, start, text.as_bytes())["errors"][0].is_null())] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > GRAMMARS / 3), "{verdicts:?}");
    }
}

pub const LANGUAGE: &str = r#"
%adaptive
%skip /\s+|(?s)\/\*.*?\*\//
%token name /\p{L}+/
%token string /"[^"]*"/
%left '+'
%right CAST
%left '[' '('
program   ::= statements
statements ::= statement statements | ε
statement ::= target=place '=' value=expr ';'                   # Assign
            | expr ';'
            | 'if' expr 'then' statement ('else' statement)?    # If
            | '{' statements '}'
place     ::= name | call '.' name
call      ::= place | call '(' ')'
expr      ::= left=expr '+' right=expr                          # Add
            | expr '[' expr ']'
            | '(' name ')' expr %prec CAST                      # Cast
            | '(' (params+=name (',' params+=name)*)? ')' '=>' expr # Lambda
            | '(' items+=expr (',' items+=expr)* ')'            # Tuple
            | call | string
"#;

#[test]
fn on_a_language_and_on_any_bytes() {
    compare_on_the_language(Parsers::build(LANGUAGE));
}

#[test]
#[ignore = "needs javac"]
fn on_a_language_and_on_any_bytes_in_java() {
    compare_on_the_language(Parsers::build_java(LANGUAGE));
}

fn compare_on_the_language(parsers: Parsers) {
    let errors = |text: &[u8]| common_tree(&parsers, "program", text)["errors"].as_array().unwrap().len();
    let good = "\u{feff}a().b = (x, y) => (t) x + \"é\n\"[z]; /* c */ if a then if b then c; else { (d); }\n";
    assert_eq!(errors(good.as_bytes()), 0);
    for (text, count) in
        [(&b""[..], 0), (b"a = (b;\rc = + d; e = \"f", 3), (b"a\xff\xe2\x82 = \0 b; /*", 3), (b"{{(", 1)]
    {
        assert_eq!(errors(text), count, "{:?}", String::from_utf8_lossy(text));
    }
    assert_eq!(errors(format!("{}x{};", "(".repeat(3_000), ")".repeat(3_000)).as_bytes()), 0);
    assert_eq!(errors("a; ".repeat(5_000).as_bytes()), 0);
    let mut rng = Rng::with_seed(0);
    let words = ["a", "=", ";", "(", ")", "+", ",", "if", "then", "else", "{", "}", "[", "]", "=>", ".", "\"s\"", "\n"];
    assert_eq!(errors((0..8_000).map(|_| pick(&mut rng, &words).to_owned() + " ").collect::<String>().as_bytes()), 100);
    assert!(errors(&(0..300).map(|_| rng.u8(..)).collect::<Vec<u8>>()) > 0);

    let ran = parsers.run(&["-"], "a = (b;\nc = ;");
    let wanted = "-: line 1, column 7: missing `)` to close the `(` of line 1\n-: line 2, column 5: expected an expr, found `;`\n";
    assert_eq!((ran.status, &*ran.out, &*ran.err), (1, "", wanted));
}
