//! Names for new rules, in the manner of the file's own.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Grammar, RuleId, spelled_name};
use crate::parse::spelling::is_prime;
use crate::rewrite::draft::{Draft, Role};

/// The spelling of every rule of the draft, by id.
pub fn names(grammar: &Grammar, draft: &Draft) -> Vec<String> {
    let mut names: Vec<String> =
        grammar.named_rules().map(|rule| grammar.rule_span(rule).of(grammar.text()).to_owned()).collect();
    let heads = grammar.tree().items().filter_map(|placed| match placed.item.kind {
        crate::parse::ItemKind::TokenRule { head } => Some(placed.locate(head).of(grammar.text()).to_owned()),
        _ => None,
    });
    let terminals = grammar.cfg().tokens().map(|token| grammar.terminal(token).text.to_string());
    let mut taken: FxHashSet<String> =
        names.iter().map(|name| spelled_name(name).into_owned()).chain(terminals).chain(heads).collect();
    let prime = names.iter().flat_map(|name| name.chars()).find(|&c| is_prime(c) && c != '″');
    let joiner =
        [' ', '-', '_'].into_iter().max_by_key(|&joiner| names.iter().filter(|name| name.contains(joiner)).count());
    let joiner = joiner.filter(|&joiner| names.iter().any(|name| name.contains(joiner)));
    let is_camel =
        names.iter().any(|name| name.chars().skip(2).any(char::is_uppercase) && name.contains(char::is_lowercase));
    let manner = Manner { prime, joiner, is_camel, compact: grammar.tree().notation().compact };
    let mut tried = FxHashMap::<(RuleId, &str), usize>::default();
    for rule in (names.len()..draft.id_count()).map(RuleId::new) {
        let Some((parent, role)) = draft.origin(rule).filter(|_| !draft.body(rule).is_empty()) else {
            names.push(String::new());
            continue;
        };
        let attempt = tried.entry((parent, word(role))).or_default();
        names.push(loop {
            *attempt += 1;
            let name = manner.candidate(&names[parent.index()], role, *attempt);
            if taken.insert(spelled_name(&name).into_owned()) {
                break name;
            }
        });
    }
    names
}

fn word(role: Role) -> &'static str {
    match role {
        Role::Rest => "rest",
        Role::Tail => "tail",
        Role::NonEmpty => "nonempty",
        Role::Option => "opt",
        Role::List => "list",
        Role::Part => "part",
    }
}

struct Manner {
    prime: Option<char>,
    /// What stands between the words of a name.
    joiner: Option<char>,
    is_camel: bool,
    compact: bool,
}

impl Manner {
    /// Short names, and files that use primes, get `E'`. Others get `expr_tail`, `ExprTail` or `<expr tail>`.
    fn candidate(&self, parent: &str, role: Role, attempt: usize) -> String {
        let inner = parent.trim_start_matches(['<', '⟨', '〈']).trim_end_matches(['>', '⟩', '〉']);
        let (open, close) = parent.split_once(inner).unwrap_or_default();
        let stem = inner.trim_end_matches(is_prime);
        let name = if self.compact || self.prime.is_some() || stem.chars().count() == 1 {
            let subscript = |digit: char| {
                char::from_u32('₀' as u32 + digit as u32 - '0' as u32).filter(|_| self.compact).unwrap_or(digit)
            };
            match attempt {
                1..=2 => format!("{stem}{}", self.prime.unwrap_or('\'').to_string().repeat(attempt)),
                _ => format!("{stem}{}", attempt.to_string().chars().map(subscript).collect::<String>()),
            }
        } else {
            let (word, number) = (word(role), if attempt > 1 { attempt.to_string() } else { String::new() });
            let capitalised = word[..1].to_uppercase() + &word[1..];
            let own_joiner = stem.chars().find(|c| " -_".contains(*c));
            let joiner = own_joiner.or(self.joiner.filter(|&joiner| joiner != ' ' || !open.is_empty()));
            if stem.contains(char::is_uppercase) && !stem.contains(char::is_lowercase) {
                format!("{stem}{}{}{number}", joiner.unwrap_or('_'), word.to_uppercase())
            } else if own_joiner.is_none() && (stem.contains(char::is_uppercase) || (self.is_camel && joiner.is_none()))
            {
                format!("{stem}{capitalised}{number}")
            } else {
                format!("{stem}{}{word}{number}", joiner.unwrap_or('_'))
            }
        };
        format!("{open}{name}{close}")
    }
}
