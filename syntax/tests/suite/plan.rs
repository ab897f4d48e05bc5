//! The parser of a plan: its sentences, its choice among trees, and its recovery from errors.

mod recovery;

use expect_test::expect;
use fastrand::Rng;
use ll1_syntax::analysis::Analysis;
use ll1_syntax::grammar::{Grammar, RuleId, Symbol};
use ll1_syntax::lexer::Scanner;
use ll1_syntax::limits::Budget;
use ll1_syntax::plan::{NoPlan, ObstacleKind, Plan, Settlement};
use ll1_syntax::run::runtime::tree::{Element, NodeType, Tree};
use ll1_syntax::run::{Interpreter, Origin};

use crate::random::{self, for_seeds};
use crate::reference::Plain;

pub struct Parser {
    pub grammar: Grammar,
    analysis: Analysis,
    scanner: Scanner,
    interpreter: Interpreter,
}

impl Parser {
    pub fn new(text: &str) -> Result<Parser, NoPlan> {
        let grammar = Grammar::parse(text);
        let analysis = Analysis::new(grammar.cfg());
        let mut plan = Plan::new(&grammar, &analysis)?;
        plan.add_lookahead(&mut Budget::new(1_000_000));
        let interpreter = Interpreter::new(&grammar, &analysis.sets, plan);
        Ok(Parser { scanner: Scanner::new(&grammar), grammar, analysis, interpreter })
    }

    /// The leaves of the tree are checked to be the text, and its rules to have the children of an alternative.
    pub fn parse<'a>(&self, text: &'a [u8]) -> Tree<'a> {
        let tokens = self.scanner.tokenize(text).unwrap();
        let tree = self.interpreter.parse(&self.grammar, self.grammar.cfg().start(), text, &tokens).unwrap();
        let mut at = 0;
        tree.walk(tree.root(), |element, _| {
            assert_eq!(element.start, at, "{:?}", String::from_utf8_lossy(text));
            match Interpreter::origin(&self.grammar, &tree, element) {
                Origin::Production(production) if !tree.is_flat => {
                    let symbols = self.symbols(&tree, element);
                    let ends = self.ends(self.grammar.cfg().body(production), &symbols, 0);
                    assert!(ends.contains(&symbols.len()), "{:?}", String::from_utf8_lossy(text));
                }
                Origin::Production(_) => {}
                _ => at = element.end,
            }
        });
        assert_eq!(at as usize, text.len());
        tree
    }

    fn symbols(&self, tree: &Tree, parent: Element) -> Vec<Symbol> {
        let symbol = |child| match Interpreter::origin(&self.grammar, tree, child) {
            Origin::Production(production) => Some(Symbol::Rule(self.grammar.cfg().head(production))),
            Origin::Token(token) => Some(Symbol::Token(token)),
            Origin::None => None,
        };
        children(tree, parent).into_iter().filter_map(symbol).collect()
    }

    /// Where in `children` a body can end, if it starts at `from`.
    fn ends(&self, body: &[Symbol], children: &[Symbol], from: usize) -> Vec<usize> {
        let cfg = self.grammar.cfg();
        body.iter().fold(vec![from], |starts, &symbol| {
            let after = |start: usize| match symbol {
                Symbol::Rule(group) if self.grammar.helper(group).is_some() => {
                    cfg.alternatives(group).flat_map(|it| self.ends(cfg.body(it), children, start)).collect()
                }
                Symbol::Token(ll1_syntax::grammar::END) => vec![start],
                _ => Vec::from_iter(children.get(start).filter(|&&child| child == symbol).map(|_| start + 1)),
            };
            let mut ends: Vec<usize> = starts.into_iter().flat_map(after).collect();
            ends.sort_unstable();
            ends.dedup();
            ends
        })
    }

    /// Each rule as `[N …]`, with the number of its production.
    fn derivation(&self, tree: &Tree, element: Element) -> String {
        let inner = || children(tree, element).into_iter().map(|it| self.derivation(tree, it)).collect::<String>();
        match Interpreter::origin(&self.grammar, tree, element) {
            Origin::Production(production) => format!("[{} {}]", production.index(), inner()),
            Origin::Token(token) => self.grammar.terminal(token).text.to_string(),
            Origin::None => String::new(),
        }
    }

    /// The text with brackets around each rule that has several parts, or else the first error.
    fn grouped(&self, text: &str) -> String {
        fn group(tree: &Tree, element: Element) -> String {
            let parts =
                children(tree, element).into_iter().filter(|it| it.node_type != NodeType::Trivia && it.start < it.end);
            match &parts.map(|it| group(tree, it)).collect::<Vec<_>>()[..] {
                [] => String::from_utf8_lossy(&tree.text[element.start as usize..element.end as usize]).into_owned(),
                [only] => only.clone(),
                parts => format!("⟨{}⟩", parts.join(" ")),
            }
        }
        let tree = self.parse(text.as_bytes());
        tree.errors.first().map_or_else(|| group(&tree, tree.root()), |error| format!("error at {}", error.start))
    }

    /// The tree of the chart parser, and whether recursive descent finds one without it.
    fn by_chart<'a>(&self, text: &'a str) -> (Tree<'a>, bool) {
        let tokens = self.scanner.tokenize(text.as_bytes()).unwrap();
        self.interpreter.parse_by_chart(&self.grammar, text.as_bytes(), &tokens)
    }
}

fn children(tree: &Tree, parent: Element) -> Vec<Element> {
    let mut children = tree.children(parent);
    std::iter::from_fn(|| children.next_in(tree)).collect()
}

fn all_strings(alphabet: &[String], longest: usize) -> Vec<Vec<String>> {
    let mut strings = vec![Vec::new()];
    for index in 0.. {
        let Some(shorter) = strings.get(index).filter(|it| it.len() < longest).cloned() else { break };
        strings.extend(alphabet.iter().map(|token| [&shorter[..], std::slice::from_ref(token)].concat()));
    }
    strings
}

fn alphabet(grammar: &Grammar) -> Vec<String> {
    let tokens = grammar.cfg().tokens().filter(|&token| token != ll1_syntax::grammar::END);
    tokens.map(|token| grammar.terminal(token).text.to_string()).collect()
}

/// A random grammar that has a plan.
pub fn any_parser(rng: &mut Rng, is_wanted: impl Fn(&Parser) -> bool) -> Parser {
    loop {
        let ebnf = rng.bool();
        let levels = ["", "", "%left '+'\n%right 'a'\n", "%right '+' 'b'\n"][rng.usize(..4)];
        if let Some(parser) = Parser::new(&(random::grammar(rng, ebnf) + levels)).ok().filter(&is_wanted) {
            return parser;
        }
    }
}

#[test]
fn it_accepts_just_the_sentences_and_both_parsers_find_one_tree() {
    const LONGEST: usize = 5;
    let counts = std::sync::Mutex::new([0; 2]);
    for_seeds(300, |rng| {
        let is_recursive = rng.bool();
        let parser =
            any_parser(rng, |it| it.analysis.recursions.is_empty() != is_recursive && it.grammar.cfg().size() > 8);
        let (text, language) = (parser.grammar.text(), Plain::of(&parser.grammar).language(LONGEST));
        for words in all_strings(&alphabet(&parser.grammar), LONGEST) {
            let (input, is_sentence) = (words.join(" "), language.contains(&words));
            if !is_sentence && rng.u32(..8) > 0 {
                continue;
            }
            let tree = parser.parse(input.as_bytes());
            assert_eq!(tree.errors.is_empty(), is_sentence, "{input:?} in\n{text}");
            if is_sentence {
                let (other, descends) = parser.by_chart(&input);
                assert_eq!(parser.derivation(&tree, tree.root()), parser.derivation(&other, other.root()), "{text}");
                assert!(descends || !parser.analysis.is_deterministic(), "{input:?} in\n{text}");
                counts.lock().unwrap()[usize::from(descends)] += 1;
            }
        }
    });
    assert!(counts.lock().unwrap().iter().all(|&count| count > 100), "{counts:?}");
}

/// Every way to read a start of `input` as `symbols`, in the order of a backtracking parser. Of those that end at one
/// place only the first matters.
fn readings(grammar: &Grammar, symbols: &[Symbol], input: &[String]) -> Vec<(String, usize)> {
    let Some((&first, rest)) = symbols.split_first() else { return vec![(String::new(), 0)] };
    let of_rule = |rule: RuleId| {
        grammar.cfg().alternatives(rule).flat_map(move |production| {
            let wrap = move |(text, length)| match grammar.helper(rule) {
                Some(_) => (text, length),
                None => (format!("[{} {text}]", production.index()), length),
            };
            readings(grammar, grammar.cfg().body(production), input).into_iter().map(wrap)
        })
    };
    let starts: Vec<(String, usize)> = match first {
        Symbol::Rule(rule) => of_rule(rule).collect(),
        Symbol::Token(token) => {
            Vec::from_iter(input.first().filter(|it| **it == *grammar.terminal(token).text).map(|it| (it.clone(), 1)))
        }
    };
    let mut found: Vec<(String, usize)> = Vec::new();
    for (text, length) in starts {
        for (more, further) in readings(grammar, rest, &input[length..]) {
            if found.iter().all(|other| other.1 != length + further) {
                found.push((text.clone() + &more, length + further));
            }
        }
    }
    found
}

#[test]
fn of_several_trees_it_takes_the_first_that_backtracking_finds() {
    for_seeds(200, |rng| {
        let parser = any_parser(rng, |it| it.analysis.recursions.is_empty() && it.analysis.conflicts.len() > 1);
        let (grammar, start) = (&parser.grammar, [Symbol::Rule(parser.grammar.cfg().start())]);
        for words in Plain::of(grammar).language(4) {
            let wanted = readings(grammar, &start, &words).into_iter().find(|reading| reading.1 == words.len());
            let input = words.join(" ");
            let tree = parser.parse(input.as_bytes());
            assert_eq!(parser.derivation(&tree, tree.root()), wanted.unwrap().0, "{}", grammar.text());
        }
    });
}

fn groupings(grammar: &str, inputs: &[&str]) -> String {
    let parser = Parser::new(&format!("%adaptive\n%notation ebnf\n{grammar}")).unwrap();
    inputs.iter().map(|input| parser.grouped(input) + "\n").collect()
}

#[test]
fn declared_levels_group_operators_however_the_rule_is_written() {
    let levels = "%right '='\n%nonassoc '<'\n%left '-'\n%left '*'\n%right NEG\n%left '!'\n";
    let inputs = ["n - n - n * n", "n = n = n < n", "- n * n !", "n < n < n", "n = n < n - n < n"];
    let plain = groupings(
        &format!("{levels}e: e '=' e | e '<' e | e '-' e | e '*' e | '-' e %prec NEG | e '!' | 'n';"),
        &inputs,
    );
    expect![[r#"
        ⟨⟨n - n⟩ - ⟨n * n⟩⟩
        ⟨n = ⟨n = ⟨n < n⟩⟩⟩
        ⟨⟨- n⟩ * ⟨n !⟩⟩
        error at 6
        error at 14
    "#]]
    .assert_eq(&plain);
    for rules in [
        "e: e ('=' | '<' | '-' | '*') e | '-' e %prec NEG | e '!' | 'n';",
        "e: 'n' | e op e | '-' e %prec NEG | e '!';\nop: '*' | '-' | '<' | '=';",
        "e: binary | negation | e '!' | 'n';\nbinary: e ('=' | '<') e | e '-' e | e '*' e;\nnegation: '-' e %prec NEG;",
    ] {
        assert_eq!(groupings(&format!("{levels}{rules}"), &inputs), plain, "{rules}");
    }
}

#[test]
fn with_no_levels_the_earlier_operator_binds_tighter() {
    let found =
        groupings("e: '-' e | e '*' e | e '+' e | '!' e | 'n';", &["n + n + n * - n", "! n + n", "n * ! n + n"]);
    assert_eq!(found, "⟨⟨n + n⟩ + ⟨n * ⟨- n⟩⟩⟩\n⟨! ⟨n + n⟩⟩\n⟨n * ⟨! ⟨n + n⟩⟩⟩\n");
}

#[test]
fn a_preference_wins_its_cell_and_otherwise_no_sentence_is_lost() {
    let inputs = ["a a", "a"];
    assert_eq!(groupings("s: x 'a';\nx: 'a' | ;", &inputs), "⟨a a⟩\na\n");
    assert_eq!(groupings("s: x 'a';\nx: 'a' %prefer | ;", &inputs), "⟨a a⟩\nerror at 1\n");
    assert_eq!(groupings("s: e '+' 'n' '.';\ne: e '+' e | 'n';", &["n + n + n ."]), "⟨⟨n + n⟩ + n .⟩\n");
}

#[test]
fn only_a_cycle_or_hidden_left_recursion_is_refused() {
    let refusal = |text: &str| match Parser::new(&format!("%notation ebnf\n{text}")) {
        Err(NoPlan::Obstacle(obstacle)) => Some(obstacle.kind),
        other => other.map(|_| None).unwrap(),
    };
    for cycle in ["a: b | 'x';\nb: a;", "a: ('x'?)*;", "a: a n | 'x';\nn: ;", "a: a $ | 'x';", "a: $ | 'x' a*;"] {
        assert_eq!(refusal(cycle), Some(ObstacleKind::Cycle), "{cycle}");
    }
    for hidden in ["a: 'n'? a 'x' | 'y';", "a: a a 'x' | ;"] {
        assert_eq!(refusal(hidden), Some(ObstacleKind::HiddenLeftRecursion), "{hidden}");
    }
    for fine in ["a: a 'x' | ;", "a: (a '.')? 'x';", "a: (a ',')* 'x';", "a: 'x';\nunused: unused;"] {
        assert_eq!(refusal(fine), None, "{fine}");
    }
}

pub const BRACKETS: &str = "%adaptive\n%notation ebnf\n%left '+'\n%right CAST\n\
    s: (target '=' e ';' | e ';')*;\n\
    target: 'x' ('[' e ']')*;\n\
    e: e '+' e | e '[' e ']' | '(' type ')' e %prec CAST | '(' ('x' (',' 'x')*)? ')' '=>' e | '(' e (',' e)* ')' | 'x' | '1';\n\
    type: 'x' '*'* | 'int';\n";

#[test]
fn each_conflict_is_settled_by_the_cheapest_means() {
    let settlements = |text: &str| {
        let Parser { analysis, interpreter, .. } = Parser::new(&format!("%adaptive\n%notation ebnf\n{text}")).unwrap();
        let corners = analysis.recursions.iter().flat_map(|recursion| &recursion.corners);
        let conflicts =
            analysis.conflicts.iter().map(|it| interpreter.plan.settlement_of_conflict(it.production, &it.rivals));
        conflicts.chain(corners.map(|it| interpreter.plan.settlement_of_recursion(it.production))).collect::<Vec<_>>()
    };
    assert_eq!(settlements("s: s 'x' | 'x';"), [Settlement::Loop]);
    assert_eq!(settlements("s: s '+' s | 'x';"), [Settlement::OperatorLoop]);
    assert_eq!(settlements("s: 'x' '=' | 'y' | 'x' '(';"), [Settlement::SharedPrefix]);
    assert_eq!(settlements("s: '[' 'x' (',' 'x')* ','? ']';"), [Settlement::Tokens(2)]);
    assert_eq!(settlements("s: a '=' | b ';';\na: 'x' | '(' a ')';\nb: 'x' | '(' b ')';"), [Settlement::Scan]);
    assert_eq!(settlements("s: a | b;\na: 'x' a 'y' | 'z';\nb: 'x' b 'y' 'y' | 'z';"), [Settlement::Search]);
}

#[test]
fn lookahead_gets_past_nested_brackets_without_the_chart() {
    let parser = Parser::new(BRACKETS).unwrap();
    for input in ["x[(1 + x[1])][x] = 1; x[x[1]] + 1;", "(x, x) => (int) (1, (x *) x);", "((x) + (() => x));"] {
        let (tree, descends) = parser.by_chart(input);
        assert!(tree.errors.is_empty() && descends, "{input}");
    }
}

#[test]
fn nesting_has_no_limit() {
    const DEPTH: usize = 5_000;
    let parser = Parser::new(BRACKETS).unwrap();
    let input = format!("{}x{};", "(".repeat(DEPTH), ", x)".repeat(DEPTH));
    for tree in [parser.parse(input.as_bytes()), parser.by_chart(&input).0] {
        let mut deepest = 0;
        tree.walk(tree.root(), |_, depth| deepest = deepest.max(depth));
        assert!(tree.errors.is_empty() && deepest == DEPTH + 2);
    }
}
