//! How claims are read. The end-to-end tests check whether they hold.

use ll1_syntax::grammar::{Grammar, SetName, Statement, Symbol};
use ll1_syntax::lint::Linted;
use ll1_syntax::parse::Tree;
use ll1_syntax::text::Span;

use crate::{invariants, random};

const RULES: &str = "L -> ( I L' ) | { L }\nL' -> , I L' | ε\nI -> id | '|' | '#' | =\n";

/// The claims of `line` in one spelling, or the first problem.
fn read(rules: &str, line: &str) -> String {
    let grammar = Linted::parse(format!("{rules}{line}\n"));
    assert_eq!(grammar.cfg(), Grammar::parse(rules).cfg(), "{line}");
    assert_eq!(grammar.problems().len(), Linted::parse(rules).problems().len(), "{line}");
    let found = grammar.claims();
    if let Some(problem) = found.problems.first() {
        return problem.message.clone();
    }
    let label = |symbol: &Symbol| grammar.label(*symbol).into_owned();
    let show = |statement: &Statement| match statement {
        Statement::Set(name, members) => {
            let name = match name {
                SetName::First(symbols) => format!("first {}", symbols.iter().map(label).collect::<Vec<_>>().join(" ")),
                SetName::Follow(rule) => format!("follow {}", grammar.rule_name(*rule)),
                SetName::Predict(production) => format!("predict {}", production.index()),
            };
            let members: Vec<_> =
                members.iter().map(|it| it.map_or("ε".into(), |it| grammar.token_label(it))).collect();
            format!("{name}: {}", members.join(" "))
        }
        Statement::Cell(rule, token, entries) => {
            let entries: Vec<usize> = entries.iter().map(|entry| entry.index()).collect();
            format!("{} {}: {entries:?}", grammar.rule_name(*rule), grammar.token_label(*token))
        }
    };
    found.claims.iter().map(|claim| show(&claim.statement)).collect::<Vec<_>>().join(" / ")
}

const SPELLINGS: [(&str, &str); 27] = [
    ("FIRST(L) = {(, {}", "first L: ( {"),
    ("first (L')={,,ε} // a comment", "first L': , ε"),
    ("First[L’] = { ',' , epsilon }", "first L': , ε"),
    ("FIRST₁(I): {id, |, #, =}", "first I: id | # ="),
    ("\n2. Follow(L) -> {}, $};", "follow L: } $"),
    ("- FOLLOW(L) = } EOF", "follow L: } $"),
    ("Siguientes(I) = {); ','}", "follow I: ) ,"),
    ("FIRST(I) = ∅", "first I: "),
    ("FIRST(I) = { }", "first I: "),
    ("FIRST(IL') = [id]", "first I L': id"),
    ("FIRST(() = {(}", "first (: ("),
    ("FIRST(L) = FIRST(I) = {id}", "first L: id / first I: id"),
    ("FIRST(I) = {id}, FOLLOW(I) = {)}", "first I: id / follow I: )"),
    ("FOLLOW(I) = FIRST(L') - {ε} ∪ FOLLOW(L') = {,, )}", "follow I: , )"),
    ("SELECT(L' → λ) = {)}", "predict 3: )"),
    ("M[L, (] = L -> ( I L' )", "L (: [0]"),
    ("M[L, {] = { L }", "L {: [1]"),
    ("M[L',,] = ,IL'", "L' ,: [2]"),
    ("T[L'][)] = 4", "L' ): [3]"),
    ("M(I, =) = {I -> id, I -> =}", "I =: [4, 7]"),
    ("M[I, $] = error    M[I, id] = id", "I $: [] / I id: [4]"),
    ("M[I, )] =", "I ): []"),
    ("M[I, id] = id id", "`id id` is not an alternative of `I`"),
    ("FIRST(L) = {I}", "`I` is a rule, and only terminals belong here"),
    ("FOLLOW(id) = {$}", "expected the name of one rule here"),
    ("FIRST(K) = {id}", "`K` is not a symbol of the grammar"),
    ("FIRST(L) =", "this claim is not checked: it must end with its set, such as `= {a, b}`"),
];

#[test]
fn claims_are_read_in_the_usual_spellings() {
    for (line, wanted) in SPELLINGS {
        assert_eq!(read(RULES, line), wanted, "{line}");
    }
}

#[test]
fn claims_leave_every_notation_as_it_is() {
    assert_eq!(read("S->aSb|ε\n", "FIRST(aSb)={a}\nM[S,#]=S->ε"), "first a S b: a / S $: [1]");
    assert_eq!(read("<s> ::= 'a'+ | 'b'\n", "FIRST(s) = {a, 'b'}\nM[<s>, a] = 'a'+"), "first <s>: a b / <s> a: [0]");
    assert_eq!(read("s : t s | ε ;\nt : a ;\n", "FIRST(t) = {a};\nM[s, a] = s : t s"), "first t: a / s a: [0]");
    assert_eq!(read("0. S -> a S\n1. S -> b\n", "M[S, b] = 1"), "S b: [1]");
}

#[test]
fn damaged_claims_are_read_as_a_fresh_parse_would() {
    random::for_seeds(300, |rng| {
        let line = |rng: &mut fastrand::Rng| SPELLINGS[rng.usize(..SPELLINGS.len())].0;
        let rules = if rng.bool() { RULES.to_owned() } else { random::styled_grammar(rng) };
        let mut tree = Tree::parse(format!("{}\n{rules}{}\n{}", line(rng), line(rng), line(rng)));
        for _ in 0..10 {
            let (start, other) = (random::offset(rng, tree.text()), line(rng));
            let end = tree.text().floor_char_boundary(start + rng.usize(..3));
            let inserted = if rng.bool() { random::fragment(rng) } else { &other[random::offset(rng, other)..] };
            invariants::edit_equals_fresh_parse(&mut tree, Span::new(start, end), inserted);
            let grammar = Linted::new(Grammar::new(tree.clone()));
            assert!(grammar.claims().mentions.iter().all(|(span, _)| !span.of(tree.text()).is_empty()));
        }
        invariants::parses_losslessly(tree.text());
    });
}
