//! Random grammars and edits. Every property runs the same seeds each time, and names the seed that fails.

use fastrand::Rng;

/// `LL1_SEEDS=100` runs a hundred times as many cases.
pub fn for_seeds(count: u64, property: impl Fn(&mut Rng)) {
    let factor: u64 = std::env::var("LL1_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..count * factor {
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| property(&mut Rng::with_seed(seed))));
        assert!(outcome.is_ok(), "seed {seed} failed");
    }
}

pub fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

const RULES: [&str; 5] = ["S", "A", "B", "C", "D"];

struct Writer<'a> {
    rng: &'a mut Rng,
    rules: usize,
    ebnf: bool,
    gap: &'static str,
    epsilon: &'static str,
    /// The chance in a hundred of a comment or a line break at each place that allows one.
    clutter: u32,
    comments: usize,
}

impl Writer<'_> {
    fn clutter(&mut self) -> String {
        self.comments += 1;
        match self.rng.u32(..100) < self.clutter {
            true => [
                format!(" /* note {} */", self.comments),
                format!(" // note {}\n  ", self.comments),
                "\n    ".to_owned(),
            ][self.rng.usize(..3)]
            .clone(),
            false => String::new(),
        }
    }

    fn term(&mut self, depth: usize) -> String {
        match self.rng.u32(..10) {
            0 | 1 if self.ebnf && depth < 2 => {
                let (open, close) =
                    [("(", ")"), ("[", "]"), ("{", "}"), ("(", ")*"), ("(", ")+"), ("(", ")?")][self.rng.usize(..6)];
                format!("{open} {} {close}", self.choice(depth + 1))
            }
            2 if self.ebnf => format!("{}{}", pick(self.rng, &["'a'", "'+'", "S"]), pick(self.rng, &["*", "+", "?"])),
            0..4 => RULES[self.rng.usize(..self.rules)].to_owned(),
            _ => pick(self.rng, if self.ebnf { &["'a'", "'b'", "'+'"] } else { &["a", "b", "+"] }).to_owned(),
        }
    }

    fn sequence(&mut self, depth: usize) -> String {
        let terms: Vec<String> =
            (0..[0, 1, 1, 2, 2, 3, 3][self.rng.usize(..7)]).map(|_| self.term(depth) + &self.clutter()).collect();
        if terms.is_empty() { self.epsilon.to_owned() } else { terms.join(self.gap) }
    }

    fn choice(&mut self, depth: usize) -> String {
        (0..self.rng.usize(1..=if depth == 0 { 3 } else { 2 }))
            .map(|_| self.sequence(depth))
            .collect::<Vec<_>>()
            .join(" | ")
    }
}

/// A small grammar in the plainest layout.
pub fn grammar(rng: &mut Rng, ebnf: bool) -> String {
    let mut writer = Writer {
        rules: rng.usize(1..=if ebnf { 3 } else { 5 }),
        rng,
        ebnf,
        gap: " ",
        epsilon: "ε",
        clutter: 0,
        comments: 0,
    };
    let rules: String = RULES[..writer.rules].iter().map(|head| format!("{head} -> {}\n", writer.choice(0))).collect();
    if ebnf { format!("%notation ebnf\n{rules}") } else { rules }
}

/// A small grammar in any notation, with comments, numbers, repeated heads and any line ends.
pub fn styled_grammar(rng: &mut Rng) -> String {
    let (ebnf, arrow, ending) =
        (rng.bool(), pick(rng, &["->", "→", "::=", ":", "="]), pick(rng, &["", "", " ;", "\n  ;", " ."]));
    let gap = if ebnf { ["  ", " ", ", "][rng.usize(..3)] } else { [" ", " ", ""][rng.usize(..3)] };
    let (epsilon, numbered) = (["ε", "", "%empty", "eps"][rng.usize(..4)], rng.u32(..4) == 0);
    let mut text = format!(
        "%notation {} {}\n",
        if ebnf { "ebnf" } else { "bnf" },
        if gap.is_empty() { "compact" } else { "spaced" }
    );
    text = if rng.bool() && !ebnf { String::new() } else { text };
    let mut writer =
        Writer { rules: rng.usize(1..=3), clutter: rng.u32(..3) * 8, rng, ebnf, gap, epsilon, comments: 0 };
    for index in 0..writer.rules + writer.rng.usize(..3) {
        let head = RULES[if index < writer.rules { index } else { writer.rng.usize(..writer.rules) }];
        let (number, above) = (
            if numbered { format!("{}. ", index + 1) } else { String::new() },
            pick(writer.rng, &["", "", "\n", "// about it\n"]),
        );
        text += &format!(
            "{above}{number}{head} {arrow} {}{ending}{}\n",
            writer.choice(0),
            pick(writer.rng, &["", "", " // last"])
        );
    }
    text.replace('\n', pick(rng, &["\n", "\n", "\r\n", "\r"]))
}

/// Text that is likely to change how its surroundings are read.
pub fn fragment(rng: &mut Rng) -> &'static str {
    const FRAGMENTS: &str = "\n¦\n¦\r\n¦\r¦ ¦ ¦|¦->¦→¦:¦=¦::=¦;¦.¦,¦(¦)¦[¦]¦{¦}¦*¦+¦?¦'¦\"¦'+'¦/*¦*/¦(*¦*)¦//¦#¦# ¦<¦>¦<x y>¦ε¦eps¦$¦A¦S¦aS¦b¦name¦1.¦[2]¦\n2 | ¦\n• ¦\nR1: ¦  (3)\n¦\\epsilon¦😀¦\u{a0}¦[a-z]¦%¦%prefer¦%%\n¦\n%notation ebnf\n¦\n%notation compact\n¦\n%token ab /a/\n¦\n%epsilon b\n¦\n%start A\n¦\n%accept a\n¦\n@terminals\n¦START = A\n¦\nX -> y\n¦\nY : z ;\n";
    let fragments: Vec<&str> = FRAGMENTS.split('¦').collect();
    pick(rng, &fragments)
}

pub fn offset(rng: &mut Rng, text: &str) -> usize {
    text.floor_char_boundary(rng.usize(..=text.len()))
}

/// A grammar that has been damaged by a few random insertions.
pub fn damaged_grammar(rng: &mut Rng) -> String {
    let mut text = styled_grammar(rng);
    for _ in 0..rng.usize(1..4) {
        text.insert_str(offset(rng, &text), fragment(rng));
    }
    text
}
