//! Pairs the terminals that only the reference has with those that only the file has, as `id` with `ID`.
//!
//! Names that look alike are paired first. The rest, such as `+` and `PLUS`, are paired only in a way for which a
//! quick search finds no difference between the languages.

use super::search::Search;
use super::side::Side;
use crate::limits::Budget;

/// The Jaro-Winkler similarity from which two names pass for one. `num` and `number` have 0.88.
const SIMILAR: f64 = 0.8;

/// With more unpaired terminals than this on a side, the grammars are not versions of one another.
const MOST_TERMINALS: usize = 300;

/// The ways of pairing the rest that are tried, which are all for four terminals; and the steps for all of them.
const PAIRINGS_TRIED: usize = 24;
const PAIRING_STEPS: usize = 3_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spelling {
    pub in_reference: String,
    pub in_file: String,
}

pub(super) fn guess(reference: &Side, file: &Side, budget: &mut Budget) -> Vec<Spelling> {
    let (mut ours, mut theirs) = (own_terminals(reference, file), own_terminals(file, reference));
    if ours.len().max(theirs.len()) > MOST_TERMINALS {
        return Vec::new();
    }
    let pair = |(ours, theirs): (&str, &str)| Spelling { in_reference: ours.to_owned(), in_file: theirs.to_owned() };
    let mut alike = Vec::new();
    for &one in &ours {
        alike.extend(theirs.iter().map(|&other| (similarity(one, other), one, other)).filter(|it| it.0 >= SIMILAR));
    }
    alike.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut spellings = Vec::new();
    for (_, one, other) in alike {
        if ours.contains(&one) && theirs.contains(&other) {
            ours.retain(|&text| text != one);
            theirs.retain(|&text| text != other);
            spellings.push(pair((one, other)));
        }
    }
    if ours.is_empty() || ours.len() != theirs.len() {
        return spellings;
    }
    let fitting = budget.share(PAIRING_STEPS, |budget| {
        let pairings = (0..PAIRINGS_TRIED).map_while(|number| permutation(&theirs, number));
        let mut guesses =
            pairings.map(|order| ours.iter().copied().zip(order).map(pair).chain(spellings.clone()).collect());
        guesses.find(|guess: &Vec<Spelling>| {
            let respelt = Side::new(file.grammar, guess);
            let mut search = Search::new(reference, &respelt);
            search.try_productions(budget).is_ok() && search.difference().is_none()
        })
    });
    fitting.unwrap_or(spellings)
}

/// The texts that `other` lacks, in order of appearance.
fn own_terminals<'a>(side: &Side<'a>, other: &Side) -> Vec<&'a str> {
    let texts = side.texts.iter().zip(side.tokens_in(other));
    texts.filter(|(_, counterpart)| counterpart.is_none()).filter_map(|(&text, _)| text).collect()
}

/// Letter case, and marks such as `<>` and `_`, do not count.
fn similarity(one: &str, other: &str) -> f64 {
    let letters = |text: &str| text.to_lowercase().chars().filter(|c| c.is_alphanumeric()).take(64).collect::<String>();
    let (one, other) = (letters(one), letters(other));
    if one.is_empty() { 0.0 } else { strsim::jaro_winkler(&one, &other) }
}

/// The permutation with this number in the factorial base, if there are that many. Number 0 keeps the order.
fn permutation<'a>(items: &[&'a str], mut number: usize) -> Option<Vec<&'a str>> {
    let mut order = items.to_vec();
    for last in 1..order.len() {
        order.swap(last, last - number % (last + 1));
        number /= last + 1;
    }
    (number == 0).then_some(order)
}
