//! Names new rules in the style of the file: `E'` after `E`, `expr_tail` after `expr`, `ExprTail` after `Expr`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Grammar, RuleId, spelled_name};
use crate::parse::spelling::is_prime;
use crate::rewrite::draft::{Draft, Origin, Role};
use crate::rewrite::terms::{Term, visit_choices};

/// More primes than this cannot be told apart at a glance, so a larger family of rules is numbered.
const MOST_PRIMES: usize = 3;

const PUNCTUATION: [(&str, &str); 10] = [
    ("(", "paren"),
    ("[", "bracket"),
    ("{", "brace"),
    (",", "comma"),
    (".", "dot"),
    (":", "colon"),
    (";", "semicolon"),
    ("=", "equals"),
    ("*", "star"),
    ("-", "minus"),
];

/// The spelling of every rule of the draft, by id.
pub fn names(grammar: &Grammar, draft: &Draft) -> Vec<String> {
    let names: Vec<String> =
        grammar.named_rules().map(|rule| grammar.rule_span(rule).of(grammar.text()).to_owned()).collect();
    let new_rules = || (grammar.named_rules().len()..draft.id_count()).map(RuleId::new);
    let origin = |rule: RuleId| {
        let origin = draft.origin(rule).filter(|_| !draft.body(rule).is_empty())?;
        // If a later step has removed the level that it was named after, use the user's rule.
        Some(if draft.body(origin.named_after).is_empty() {
            Origin { named_after: origin.ancestor, ..origin }
        } else {
            origin
        })
    };
    let mut namer = Namer {
        always_primes: draft.has_primed_names,
        style: NameStyle::of(grammar, &names),
        taken: taken_names(grammar, draft),
        families: FxHashMap::default(),
        is_primed: FxHashMap::default(),
        numbers: FxHashMap::default(),
        names,
    };
    for Origin { named_after, role, .. } in new_rules().filter_map(origin) {
        let family = namer.families.entry(named_after).or_default();
        family.size += usize::from(!matches!(role, Role::Level(_)));
        family.rests += usize::from(role == Role::Rest);
    }
    let prefix_words = prefix_words(grammar, draft);
    for rule in new_rules() {
        let name = origin(rule).map(|origin| namer.name(origin, prefix_words.get(&rule).map(String::as_str)));
        namer.names.push(name.unwrap_or_default());
    }
    namer.names
}

/// All that the file names, in rules or in directives. The order by precedence replaces rules such as `E'` or
/// `Product` by better ones, which may have their names.
fn taken_names(grammar: &Grammar, draft: &Draft) -> FxHashSet<String> {
    let is_free = |rule: RuleId| {
        draft.body(rule).is_empty() && !draft.orders.is_empty() && grammar.rule_name(rule).chars().count() > 1
    };
    let rules = grammar.named_rules().filter(|&rule| !is_free(rule)).map(|rule| grammar.rule_name(rule).into_owned());
    let terminals = grammar.cfg().tokens().map(|token| grammar.terminal(token).text.to_string());
    let others = grammar.tree().items().filter(|placed| placed.rule().is_none());
    let words = others.flat_map(|placed| grammar.tree().tokens_in(placed.span));
    rules.chain(terminals).chain(words.map(|word| spelled_name(word.span.of(grammar.text())).into_owned())).collect()
}

/// For each rule that goes on after a common prefix, a word for the last symbol of that prefix.
fn prefix_words(grammar: &Grammar, draft: &Draft) -> FxHashMap<RuleId, String> {
    let word = |term: &Term| {
        let text = match *term {
            Term::Token(token) => grammar.terminal(token).text.to_string(),
            Term::Rule(rule) if draft.origin(rule).is_none() => grammar.rule_name(rule).into_owned(),
            _ => return None,
        };
        let text = PUNCTUATION.iter().find(|(sign, _)| *sign == text).map_or(text.as_str(), |(_, word)| word);
        let last = text.split(|c: char| !c.is_ascii_alphabetic()).rfind(|word| !word.is_empty())?;
        let hump = last.rfind(char::is_uppercase).filter(|_| last.ends_with(char::is_lowercase));
        Some(last[hump.unwrap_or(0)..].to_lowercase())
    };
    let mut prefix_words = FxHashMap::<RuleId, Option<String>>::default();
    for user in draft.rules() {
        visit_choices(draft.body(user), &mut Vec::new(), &mut |choice, _| {
            for pair in choice.iter().flat_map(|sequence| sequence.windows(2)) {
                if let Term::Rule(rule) = pair[1]
                    && draft.origin(rule).is_some_and(|origin| origin.role == Role::Rest)
                {
                    prefix_words.entry(rule).or_insert_with(|| word(&pair[0]));
                }
            }
        });
    }
    prefix_words.into_iter().filter_map(|(rule, word)| Some((rule, word?))).collect()
}

/// The new rules that are named after one rule, apart from its levels.
#[derive(Clone, Copy, Default)]
struct Family {
    size: usize,
    rests: usize,
}

struct Namer {
    always_primes: bool,
    style: NameStyle,
    names: Vec<String>,
    taken: FxHashSet<String>,
    families: FxHashMap<RuleId, Family>,
    /// Whether there are primes enough for a whole family. It is decided when the first of them is named.
    is_primed: FxHashMap<RuleId, bool>,
    /// For each name that has been numbered, the last number that was tried.
    numbers: FxHashMap<String, usize>,
}

impl Namer {
    /// Short names, and files that use primes, get `E'`. Others get `expr_tail`, `ExprTail` or `<expr tail>`.
    fn name(&mut self, origin: Origin, prefix_word: Option<&str>) -> String {
        let base = self.names[origin.named_after.index()].clone();
        let (base, style) = (BaseName::of(&base), self.style);
        let is_short = style.compact || base.stem.chars().count() == 1;
        let family = self.families.get(&origin.named_after).copied().unwrap_or_default();
        let words = match (origin.role, prefix_word) {
            // A small letter would pass for a terminal.
            (Role::Level(word), _) if is_short && !base.stem.starts_with(char::is_lowercase) => {
                return self.first_free(&base, letters(word).collect(), base.stem);
            }
            (Role::Level(word), _) if !self.is_like_taken(word) && self.claim(&base, &base.in_own_case(word)) => {
                return base.enclose(&base.in_own_case(word));
            }
            (Role::Level(word), _) => vec![word],
            _ if is_short || style.prime.is_some() || self.always_primes => {
                let prime = style.prime.unwrap_or('\'').to_string();
                let primed = (1..=MOST_PRIMES).map(|count| base.stem.to_owned() + &prime.repeat(count));
                let free: Vec<String> = primed.filter(|name| !self.is_taken(&base.enclose(name))).collect();
                let fits = *self
                    .is_primed
                    .entry(origin.named_after)
                    .or_insert(self.always_primes || family.size <= free.len());
                return self.first_free(&base, if fits { free } else { Vec::new() }, base.stem);
            }
            (Role::Rest, Some(prefix_word)) if family.rests > 1 => vec!["after", prefix_word],
            (role, _) => vec![role.word()],
        };
        let joined = style.join(&base, &words);
        self.first_free(&base, vec![joined.clone()], &joined)
    }

    /// The first of `wanted` that is free, or else `stem` with a number. After `x_list` itself comes `x_list2`.
    fn first_free(&mut self, base: &BaseName, wanted: Vec<String>, stem: &str) -> String {
        if let Some(name) = wanted.iter().find(|name| self.claim(base, name)) {
            return base.enclose(name);
        }
        loop {
            let number = self.numbers.entry(base.enclose(stem)).or_insert(usize::from(wanted == [stem]));
            *number += 1;
            let name = stem.to_owned() + &self.style.number(*number);
            if self.claim(base, &name) {
                return base.enclose(&name);
            }
        }
    }

    /// Takes the name, if it is free.
    fn claim(&mut self, base: &BaseName, name: &str) -> bool {
        self.taken.insert(spelled_name(&base.enclose(name)).into_owned())
    }

    fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(&*spelled_name(name))
    }

    /// A rule `Sum` beside a terminal `sum` would look like a typo.
    fn is_like_taken(&self, word: &str) -> bool {
        self.taken.iter().any(|name| name.eq_ignore_ascii_case(word))
    }
}

/// The textbook's `T` and `F`, and for other levels an initial if it is free.
fn letters(word: &str) -> impl Iterator<Item = String> + use<> {
    let initial = match word {
        "product" => Some('T'),
        "primary" => Some('F'),
        _ => word.chars().next().map(|initial| initial.to_ascii_uppercase()),
    };
    initial.into_iter().chain('G'..='Z').map(String::from)
}

/// The name that a new one is made from, in its parts: `<`, `expr` and `>`. Its primes are dropped.
struct BaseName<'a> {
    open: &'a str,
    stem: &'a str,
    close: &'a str,
}

impl BaseName<'_> {
    fn of(name: &str) -> BaseName<'_> {
        let inner = name.trim_start_matches(['<', '⟨', '〈']).trim_end_matches(['>', '⟩', '〉']);
        let (open, close) = name.split_once(inner).unwrap_or_default();
        BaseName { open, stem: inner.trim_end_matches(is_prime), close }
    }

    fn enclose(&self, name: &str) -> String {
        format!("{}{name}{}", self.open, self.close)
    }

    fn is_all_capitals(&self) -> bool {
        self.stem.contains(char::is_uppercase) && !self.stem.contains(char::is_lowercase)
    }

    fn in_own_case(&self, word: &str) -> String {
        match self.stem.starts_with(char::is_uppercase) {
            true if self.is_all_capitals() => word.to_uppercase(),
            true => capitalised(word),
            false => word.to_owned(),
        }
    }
}

fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}

#[derive(Clone, Copy)]
struct NameStyle {
    prime: Option<char>,
    /// What stands between the words of a name.
    joiner: Option<char>,
    is_camel: bool,
    compact: bool,
}

impl NameStyle {
    fn of(grammar: &Grammar, names: &[String]) -> NameStyle {
        let prime = names.iter().flat_map(|name| name.chars()).find(|&c| is_prime(c) && c != '″');
        let users = |joiner: &char| names.iter().filter(|name| name.contains(*joiner)).count();
        let joiner = [' ', '-', '_'].into_iter().max_by_key(users).filter(|joiner| users(joiner) > 0);
        let is_camel =
            names.iter().any(|name| name.chars().skip(2).any(char::is_uppercase) && name.contains(char::is_lowercase));
        NameStyle { prime, joiner, is_camel, compact: grammar.tree().notation().compact }
    }

    /// In compact notation a digit would be a symbol of its own, and a subscript is not.
    fn number(self, number: usize) -> String {
        let subscript = |digit: char| char::from_u32('₀' as u32 + digit as u32 - '0' as u32).filter(|_| self.compact);
        number.to_string().chars().map(|digit| subscript(digit).unwrap_or(digit)).collect()
    }

    fn join(self, base: &BaseName, words: &[&str]) -> String {
        let own_joiner = base.stem.chars().find(|c| " -_".contains(*c));
        let joiner = own_joiner.or(self.joiner.filter(|&joiner| joiner != ' ' || !base.open.is_empty()));
        let is_camel =
            own_joiner.is_none() && (base.stem.contains(char::is_uppercase) || (self.is_camel && joiner.is_none()));
        let added = words.iter().map(|word| match joiner.unwrap_or('_') {
            joiner if base.is_all_capitals() => format!("{joiner}{}", word.to_uppercase()),
            _ if is_camel => capitalised(word),
            joiner => format!("{joiner}{word}"),
        });
        base.stem.trim_end_matches('_').to_owned() + &added.collect::<String>()
    }
}
