//! Random rules and sentences, with the same seeds each time.

use fastrand::Rng;
use ll1_syntax::grammar::{Grammar, RuleId, Symbol};

/// `LL1_SEEDS=10` runs ten times as many cases.
pub fn seeds() -> impl Iterator<Item = Rng> {
    (0..std::env::var("LL1_SEEDS").map_or(1, |factor| factor.parse().unwrap())).map(Rng::with_seed)
}

pub fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

const TOKENS: [&str; 5] = ["a", "b", "c", "+", "é"];

/// Its rules have `suffix` in their names.
pub fn any_choice(rng: &mut Rng, suffix: usize, depth: usize) -> String {
    let term = |rng: &mut Rng| match rng.u32(..10) {
        0..2 if depth < 2 => format!("({}){}", any_choice(rng, suffix, depth + 1), pick(rng, &["", "?", "*", "+"])),
        0..5 => format!("{}{suffix}", pick(rng, &["s", "p", "q"])),
        _ => format!("'{}'", pick(rng, &TOKENS)),
    };
    let sequence = |rng: &mut Rng| {
        let terms: Vec<String> = (0..rng.usize(..4)).map(|_| term(rng)).collect();
        let body = if terms.is_empty() { "ε".to_owned() } else { terms.join(" ") };
        body + if rng.u32(..12) == 0 { " %prefer" } else { "" }
    };
    (0..rng.usize(1..=3)).map(|_| sequence(rng)).collect::<Vec<_>>().join(" | ")
}

/// The start of a sentence, which most often is all of it.
pub fn any_words(rng: &mut Rng, grammar: &Grammar, start: RuleId) -> Vec<String> {
    let (mut words, mut stack) = (Vec::new(), vec![Symbol::Rule(start)]);
    while let Some(symbol) = stack.pop().filter(|_| words.len() < 20) {
        match symbol {
            Symbol::Token(token) => words.push(grammar.terminal(token).text.to_string()),
            Symbol::Rule(rule) => {
                stack.extend(grammar.cfg().body(rng.choice(grammar.cfg().alternatives(rule)).unwrap()).iter().rev());
            }
        }
    }
    words
}
