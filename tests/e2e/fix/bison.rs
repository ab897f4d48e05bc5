//! Declared precedence groups operators as Bison does: in the rules that `fix` writes, and under `%adaptive`.
//!
//! A grouping is the set of token ranges that are subexpressions. Bison's comes from the parser that it generates.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use serde_json::Value;

use crate::command::{ll1, ll1_in, run};

const GRAMMARS: u64 = 60;
const SENTENCES: usize = 8;

/// Each character is a token, `e` is the rule, and `o` is a choice of `&` and `^`.
const OPERATORS: [&str; 12] = ["e+e", "e*e", "e<e", "e-e", "-e", "~e", "e!", "e[e]", "e?e:e", "fx.e", "eoe", "e@x"];
const SIGNS: &str = "+*<-~![]?:fx.&^@";

type Grouping = BTreeSet<(usize, usize)>;

struct Case {
    declarations: String,
    /// Each with its `%prec`, if it has one.
    operators: Vec<(&'static str, String)>,
}

impl Case {
    fn random(rng: &mut Rng) -> Case {
        let mut pool = OPERATORS.to_vec();
        rng.shuffle(&mut pool);
        pool.truncate(rng.usize(2..=5));
        let mut lines = vec![String::new(); rng.usize(2..=5)];
        for sign in SIGNS.chars().filter(|&sign| pool.concat().replace('o', "&^").contains(sign)) {
            let line = rng.usize(..lines.len());
            lines[line] += &format!(" '{sign}'");
        }
        // Bison has no groups, so it does not say what `%prec` on one means.
        let mut prec = |operator: &str| {
            if rng.u32(..4) == 0 && !operator.contains('o') {
                format!(" %prec L{}", rng.usize(..lines.len()))
            } else if operator == "-e" {
                // As an import writes it. To Bison that makes no difference.
                " %prec '-'".to_owned()
            } else {
                String::new()
            }
        };
        let operators: Vec<_> = pool.into_iter().map(|operator| (operator, prec(operator))).collect();
        let mut declarations = String::new();
        for (index, line) in lines.iter().enumerate() {
            let keyword = ["%left", "%left", "%right", "%right", "%nonassoc"][rng.usize(..5)];
            declarations += &format!("{keyword} L{index}{line}\n");
        }
        Case { declarations, operators }
    }

    /// Bison has no groups, so there `choices` are alternatives of their own.
    fn alternatives(&self, choices: &[&str]) -> Vec<String> {
        let mut written = vec!["'n'".to_owned(), "'(' e ')'".to_owned()];
        for (operator, prec) in &self.operators {
            for choice in &choices[..if operator.contains('o') { choices.len() } else { 1 }] {
                let symbol = |c: char| match c {
                    'e' => "e".to_owned(),
                    'o' => (*choice).to_owned(),
                    _ => format!("'{c}'"),
                };
                written.push(operator.chars().map(symbol).collect::<Vec<_>>().join(" ") + prec);
            }
        }
        written
    }

    fn grammar(&self, ebnf: bool) -> String {
        let alternatives = self.alternatives(if ebnf { &["('&' | '^')"] } else { &["'&'", "'^'"] });
        let notation = if ebnf { "ebnf" } else { "bnf" };
        format!("%notation {notation} spaced\n{}expr ::= {}\n", self.declarations, alternatives.join("\n | "))
            .replace(" e ", " expr ")
            .replace(" e\n", " expr\n")
    }

    fn sentence(&self, rng: &mut Rng, depth: usize) -> String {
        if depth == 0 {
            return "n".to_owned();
        }
        let mut text = String::new();
        for symbol in self.operators[rng.usize(..self.operators.len())].0.chars() {
            match symbol {
                'e' => {
                    let below = rng.usize(depth.saturating_sub(2)..depth);
                    text += &self.sentence(rng, below);
                }
                'o' => text.push(if rng.bool() { '&' } else { '^' }),
                _ => text.push(symbol),
            }
        }
        text
    }

    /// Builds `./bison-parser`, which prints the range of each reduction and fails on a syntax error.
    fn build_with_bison(&self, folder: &Path) {
        let action = r#" { printf("%d %d ", @$.first_column, @$.last_column); }"#;
        let rules: Vec<String> = self.alternatives(&["'&'", "'^'"]).into_iter().map(|body| body + action).collect();
        let program = "int yylex(void) { static int at; int c = getchar(); yylloc.first_column = at;
            yylloc.last_column = ++at; return c == EOF ? 0 : c; }
            void yyerror(const char *message) {}
            int main(void) { return yyparse(); }";
        let prologue =
            "%{\n#include <stdio.h>\nint yylex(void);\nvoid yyerror(const char *);\n%}\n%locations\n%expect 0";
        let source = format!("{prologue}\n{}%%\ne: {};\n%%\n{program}\n", self.declarations, rules.join("\n | "));
        fs::write(folder.join("g.y"), &source).unwrap();
        for command in [&["bison", "-o", "g.c", "g.y"][..], &["cc", "-o", "bison-parser", "g.c"]] {
            let ran = run(Command::new(command[0]).args(&command[1..]).current_dir(folder), "");
            assert_eq!(ran.status, 0, "{}\n{source}", ran.err);
        }
    }
}

/// None if `%nonassoc` rules the sentence out.
fn by_bison(folder: &Path, sentence: &str) -> Option<Grouping> {
    let ran = run(&mut Command::new(folder.join("bison-parser")), sentence);
    let numbers: Vec<usize> = ran.out.split_whitespace().map(|number| number.parse().unwrap()).collect();
    (ran.status == 0).then(|| numbers.chunks(2).map(|pair| (pair[0], pair[1])).collect())
}

fn by_adaptive_tree(folder: &Path, sentence: &str) -> Option<Grouping> {
    fs::write(folder.join("input"), sentence).unwrap();
    let ran = ll1_in(folder, "tree adaptive.ll1 input --format json");
    let (tree, offset) = (ran.json(), |node: &Value, side: &str| node[side].as_u64().unwrap() as usize);
    let rules = tree["nodes"].as_array().unwrap().iter().filter(|node| node["type"] == "rule");
    (ran.status == 0).then(|| rules.map(|node| (offset(node, "start"), offset(node, "end"))).collect())
}

/// A repaired rule reads its operators in a loop, and a reader of its tree applies them from left to right. So a
/// subexpression is the node of a layer, or the start of one up to an operator of its loop.
fn by_repaired_rules(repaired: &str, sentence: &str) -> Grouping {
    let spaced: Vec<String> = sentence.chars().map(String::from).collect();
    let ran = ll1(&format!("parse - --format json -- {}", spaced.join(" ")), repaired);
    assert_eq!(ran.status, 0, "{sentence}\n{repaired}");
    let (output, signs) = (ran.json(), sentence.as_bytes());
    // The depth and the first token of each layer that is open.
    let (mut open, mut grouping, mut at) = (Vec::<(u64, usize)>::new(), Grouping::new(), 0);
    for node in output["trees"][0].as_array().unwrap() {
        let (depth, label) = (node["depth"].as_u64().unwrap(), node["label"].as_str().unwrap());
        while let Some((_, start)) = open.pop_if(|layer| layer.0 >= depth) {
            grouping.insert((start, at));
        }
        if node["rule"] == true {
            let is_loop = !label.chars().all(|c| c.is_alphanumeric() || c == '_')
                || ["_tail", "_rest"].iter().any(|it| label.contains(it));
            if !is_loop {
                open.push((depth, at));
            }
        } else if label != "ε" {
            let follows_operand = at > 0 && (b"n)]!".contains(&signs[at - 1]) || sentence[..at].ends_with("@x"));
            match signs[at] {
                b'n' => _ = grouping.insert((at, at + 1)),
                b')' | b']' | b':' | b'x' | b'.' => {}
                _ if follows_operand => _ = grouping.insert((open.last().unwrap().1, at)),
                // A prefix in a loop takes all the rest of it.
                _ => open.push((depth - 1, at)),
            }
            at += 1;
        }
    }
    grouping.extend(open.into_iter().map(|(_, start)| (start, at)));
    grouping
}

/// Calls `check` with each random grammar and Bison's answers on some of its sentences.
fn for_cases(check: impl Fn(&Path, &str, &[(String, Option<Grouping>)])) {
    for seed in 0..GRAMMARS {
        let (mut rng, folder) = (Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let case = Case::random(&mut rng);
        case.build_with_bison(folder.path());
        let sentences = (0..SENTENCES).map(|index| case.sentence(&mut rng, 2 + index % 3));
        let answers: Vec<_> =
            sentences.map(|sentence| (sentence.clone(), by_bison(folder.path(), &sentence))).collect();
        check(folder.path(), &case.grammar(seed % 2 == 0), &answers);
    }
}

#[test]
#[ignore = "needs bison"]
fn repaired_rules_group_as_bison_does() {
    let compared = std::cell::Cell::new(0);
    for_cases(|_, grammar, answers| {
        let repaired = ll1("fix -", grammar);
        assert_eq!(repaired.status, 0, "{grammar}\n{}{}", repaired.out, repaired.err);
        // A repair keeps the language, so it also accepts what `%nonassoc` rules out.
        for (sentence, grouping) in answers.iter().filter_map(|(sentence, it)| Some((sentence, it.as_ref()?))) {
            assert_eq!(
                &by_repaired_rules(&repaired.out, sentence),
                grouping,
                "{sentence}\n{grammar}\n{}",
                repaired.out
            );
            compared.set(compared.get() + 1);
        }
    });
    assert!(compared.get() > GRAMMARS as usize * SENTENCES / 2, "{compared:?}");
}

#[test]
#[ignore = "needs bison"]
fn adaptive_trees_group_as_bison_does() {
    for_cases(|folder, grammar, answers| {
        fs::write(folder.join("adaptive.ll1"), format!("%adaptive\n{grammar}")).unwrap();
        for (sentence, grouping) in answers {
            assert_eq!(&by_adaptive_tree(folder, sentence), grouping, "{sentence}\n{grammar}");
        }
    });
}

/// Bison refuses a token on two lines, which is our own way to rank a prefix.
#[test]
fn a_second_line_ranks_a_prefix_in_a_repair_and_in_an_adaptive_tree() {
    let grammar = "%left '-'\n%left '*'\n%right '-'\nexpr ::= expr '-' expr | expr '*' expr | '-' expr | 'n'\n";
    let (folder, expected) = (tempfile::tempdir().unwrap(), Grouping::from([(0, 2), (0, 4), (1, 2), (3, 4)]));
    fs::write(folder.path().join("adaptive.ll1"), format!("%adaptive\n{grammar}")).unwrap();
    assert_eq!(by_repaired_rules(&ll1("fix -", grammar).out, "-n*n"), expected);
    assert_eq!(by_adaptive_tree(folder.path(), "-n*n"), Some(expected));
}

#[test]
fn a_level_of_subtraction_ranks_negation_only_in_an_import() {
    let (levels, rule) = ("%left '-'\n%left '*'\n", "expr : expr '-' expr | expr '*' expr | '-' expr | 'n' ;\n");
    let imported = ll1("import - --from bison", &format!("{levels}%%\n{rule}")).out;
    for (grammar, operand) in [(format!("{levels}{rule}"), (0, 2)), (imported, (1, 4))] {
        assert!(by_repaired_rules(&ll1("fix -", &grammar).out, "-n*n").contains(&operand), "{grammar}");
    }
}
