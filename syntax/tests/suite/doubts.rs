//! What a doubt says, and the grammar that its likeliest fixes lead to.

use ll1_syntax::lint::Linted;
use ll1_syntax::problem::{Code, Severity};
use ll1_syntax::text::Edit;

use crate::notation::cases;
use crate::random;
use crate::reference::Plain;

/// Takes the likeliest fix until there is none.
fn assumed(text: &str) -> Linted {
    let mut grammar = Linted::parse(text);
    for _ in 0..200 {
        let Some((_, fix)) = grammar.next_assumption() else { return grammar };
        grammar = Linted::parse(Edit::apply(grammar.text(), &fix.edits));
    }
    panic!("the assumptions about {text:?} never end: {:?}", grammar.next_assumption());
}

fn alarms(grammar: &Linted) -> Vec<&str> {
    let grave = grammar.problems().iter().filter(|problem| problem.code.severity() != Severity::Information);
    grave.map(|problem| problem.message.as_str()).collect()
}

#[test]
fn each_doubt_is_told_and_its_likeliest_fixes_give_what_was_meant() {
    for case in cases() {
        let (field, name) = (|key: &str| case.get(key).and_then(toml::Value::as_str), &case["name"]);
        let (text, Some(words)) = (field("text").unwrap(), field("says")) else {
            assert!(field("assumed").or(field("fixed")).is_none(), "{name} needs `says`");
            continue;
        };
        let grammar = Linted::parse(text);
        assert!(alarms(&grammar).iter().any(|message| message.contains(words)), "{name}: {:?}", alarms(&grammar));
        let mut fixes = grammar.problems().iter().flat_map(|problem| &problem.fixes);
        assert!(fixes.all(|fix| Edit::apply(text, &fix.edits) != text), "{name}: a fix changes nothing");
        if let Some(part) = field("fixed") {
            let problem = grammar.problems().iter().find(|problem| problem.message.contains(words)).unwrap();
            let fixed = Linted::parse(Edit::apply(text, &problem.fixes[0].edits));
            assert!(fixed.text().contains(part) && alarms(&fixed).is_empty(), "{name}:\n{}", fixed.text());
        }
        if let Some(meant) = field("assumed") {
            let mended = assumed(text);
            assert!(alarms(&mended).is_empty(), "{name}: {:?} in\n{}", alarms(&mended), mended.text());
            assert_eq!(Plain::of(&mended).language(7), Plain::read(meant).language(7), "{name}:\n{}", mended.text());
        }
    }
}

/// The cases hold every kind of doubt, so damaged copies of them reach the corners of each check.
#[test]
fn the_fixes_of_damaged_cases_apply_and_the_assumptions_end() {
    let texts: Vec<String> = cases().iter().map(|case| case["text"].as_str().unwrap().to_owned()).collect();
    random::for_seeds(1000, |rng| {
        let mut text = texts[rng.usize(..texts.len())].clone();
        for _ in 0..rng.usize(1..4) {
            let (start, other) = (random::offset(rng, &text), &texts[rng.usize(..texts.len())]);
            let end = text.floor_char_boundary(start + [0, 0, 1, 5][rng.usize(..4)]);
            let inserted = if rng.bool() { random::fragment(rng) } else { &other[random::offset(rng, other)..] };
            text.replace_range(start..end, inserted);
        }
        for fix in Linted::parse(text.as_str()).problems().iter().flat_map(|problem| &problem.fixes) {
            assert_ne!(Edit::apply(&text, &fix.edits), text, "{}", fix.title);
        }
        assumed(&text);
    });
}

#[test]
fn a_file_with_nothing_in_it_yet_has_no_problem() {
    for text in ["", " \n", "// sums\n", "# Exercise: sums\n%token num\n"] {
        let grammar = Linted::parse(text);
        assert!(grammar.is_empty() && grammar.problems().is_empty(), "{text}");
        assert_eq!(grammar.reading_error().map(|problem| problem.code), Some(Code::Syntax));
    }
}

#[test]
fn a_terminator_that_most_rules_lack_is_marked_once() {
    let text = "s ::= a b c d\na ::= 'a'*\nb ::= ('b' | '+') ;\nc ::= 'c'\nd ::= 'd'\n";
    let grammar = Linted::parse(text);
    let [problem] = grammar.problems() else { panic!("{:?}", grammar.problems()) };
    assert_eq!(problem.span.of(text), ";");
    assert_eq!(Linted::parse(Edit::apply(text, &problem.fixes[1].edits)).problems(), []);
}

/// Each problem's code and the text that it marks.
fn marked(grammar: &Linted) -> Vec<(Code, &str)> {
    grammar.problems().iter().map(|problem| (problem.code, problem.span.of(grammar.text()))).collect()
}

#[test]
fn spaces_in_angle_brackets_are_doubted_only_in_spaced_notation() {
    let rules = "S -> < a > <a>\n<a> -> x\n";
    assert_eq!(marked(&Linted::parse(rules)), [(Code::Doubtful, "< a >")]);
    assert_eq!(marked(&Linted::parse(format!("%notation compact\n{rules}"))), []);
}

#[test]
fn a_file_with_no_rules_blames_a_head_only_if_it_is_not_one_name() {
    assert_eq!(marked(&Linted::parse("my list -> x my list\n")), [(Code::Syntax, "my list")]);
    let sound = Linted::parse("Title\n@terminals\none:ID,SEMI\ntwo:Stmt,Exp\n%%\nExp:ID\nExp:ID Exp\n");
    assert_eq!(marked(&sound), [(Code::Syntax, "Title")]);
}

#[test]
fn options_on_a_line_each_are_one_alternative() {
    let text = "query ::=\n  ('with' name)?\n  ('from' name)?\n  ('where' name)?\nname ::= 'a' | 'b'\n";
    assert_eq!(Linted::parse(text).problems(), []);
}

#[test]
fn making_a_rule_of_a_line_replaces_its_whole_arrow_and_no_more() {
    let lines =
        ["B - > z A", "B -- > z A", "B — > z A", "B : : = z A", "B = > z A", "B : = z A", "1) B ~> z A", "**B** =z A"];
    let others = [("B =-z A", "-z A"), ("B = > | z A", "> | z A")];
    for (line, body) in lines.map(|line| (line, "z A")).into_iter().chain(others) {
        let grammar = Linted::parse(format!("S -> A B\nA -> a\n{line}\n"));
        let (_, fix) = grammar.next_assumption().unwrap();
        let fixed = Edit::apply(grammar.text(), &fix.edits);
        assert!(fixed.ends_with(&format!("B -> {body}\n")), "{line}: {fixed}");
    }
    let text = assumed("S - > a S | b\n");
    assert_eq!(Plain::of(&text), Plain::read("S -> a S | b"));
}
