//! The benchmark's inputs. Each grammar is a list of rules, one for each line.

use fastrand::Rng;

/// An LL(1) grammar over 200 terminals. Each rule calls the next and one far away, a fifth can be empty, and some
/// take their FIRST set from another.
pub fn deterministic(rules: usize) -> Vec<String> {
    let mut rng = Rng::with_seed(1);
    let rule = |at: usize| {
        let (next, far, close) = ((at + 1) % rules, rng.usize(..rules), rng.usize(..50));
        // A rule's own openers come from one of three ranges, so they cannot clash with those that it inherits.
        let opener = 50 * (at % 3) + rng.usize(..49);
        let inherited = if at % 3 < 2 && at + 1 < rules && next % 5 != 4 {
            format!(" | rule{next} close{close}")
        } else {
            String::new()
        };
        let empty = if at % 5 == 4 { " | ε" } else { "" };
        format!(
            "rule{at} -> open{opener} rule{next} close{close} rule{far} | open{} close{}{inherited}{empty}",
            opener + 1,
            rng.usize(..50)
        )
    };
    (0..rules).map(rule).collect()
}

/// 720 rules in the manner of a large yacc grammar: 500 keywords that may also be names, left-recursive lists,
/// optional clauses and common prefixes.
pub fn tangled() -> Vec<String> {
    let mut rng = Rng::with_seed(2);
    let alternatives = |all: Vec<String>| all.join(" | ");
    let mut lines =
        vec![format!("top -> {}", alternatives((0..718).step_by(6).map(|at| format!("part{at}")).collect()))];
    lines.push(format!("name -> IDENT | {}", alternatives((0..400).map(|at| format!("KEY{at}")).collect())));
    for at in 0..718 {
        let (first, next) = (rng.usize(..500), (at + 1) % 718);
        let clause = |_| format!("KEY{} KEY{} name part{}", first + rng.usize(..3), rng.usize(..500), rng.usize(..718));
        let clauses = alternatives((0..3).map(clause).collect());
        lines.push(match at % 6 {
            1 => format!("part{at} -> part{at} ',' part{next} | name"),
            5 => format!("part{at} -> {clauses} | ε"),
            _ => format!("part{at} -> {clauses} | IDENT part{next} ';' | NUMBER"),
        });
    }
    lines
}

pub fn json(bytes: usize) -> String {
    let mut text = String::from("[");
    while text.len() < bytes {
        text += &format!(
            "{{\"id\": {}, \"name\": \"caf\\u00e9 é\", \"tags\": [true, null, -1.5e3], \"more\": {{}}}},\n",
            text.len()
        );
    }
    text + "0]"
}
