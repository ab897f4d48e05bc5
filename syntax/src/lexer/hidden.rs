//! Finds the patterns that never win, by looking at every state of the automaton.

use super::LexerTooLarge;
use super::alphabet::END_OF_TEXT;
use super::dfa::{Dfa, Row};
use super::lexicon::{Lexicon, Outcome};
use super::nfa::Nfa;
use super::tokens::LexError;
use super::written::Written;
use crate::grammar::Grammar;
use crate::limits::Budget;
use crate::problem::{Code, Problem};
use crate::text::code;

#[derive(Debug)]
pub(super) struct Hidden {
    /// Its index among the patterns.
    pub pattern: usize,
    /// The entries that win where it matches. None if it matches no text at all.
    rivals: Vec<u32>,
}

/// The rivals that are kept for one pattern: as many as a message has room for, and one to show that there are more.
const RIVALS: usize = 4;

/// The long s and the Kelvin sign, which `(?i)` takes for `s` and `k`. That `(?i)select` beats `[A-Za-z]+` on `ſelect`
/// is no comfort.
const ODD_CASES: [char; 2] = ['\u{17f}', '\u{212a}'];

/// A pattern that loses only to entries with its own outcome does no harm, and neither does one that no rule uses. But
/// it is not enough that the token's name, which is a literal in a file with no `%skip`, is among all that it fits.
pub(super) fn find(lexicon: &Lexicon, nfa: &Nfa, budget: &mut Budget) -> Result<Vec<Hidden>, LexerTooLarge> {
    if lexicon.patterns().is_empty() {
        return Ok(Vec::new());
    }
    let mut dfa = Dfa::complete(nfa, budget)?;
    let outcome = |entry: u32| lexicon.entries[entry as usize].action.outcome;
    let mut suspects: Vec<Option<Hidden>> = Vec::new();
    for (pattern, entry) in lexicon.patterns().iter().enumerate() {
        let is_used = entry.action.outcome != Outcome::Error(LexError::Unused);
        suspects.push(is_used.then(|| Hidden { pattern, rivals: Vec::new() }));
    }
    let mut fits_own_name = vec![false; suspects.len()];
    // Without assertions, what has matched does not depend on the next character.
    let last_class = if nfa.has_assertions { dfa.width() as u32 - 1 } else { END_OF_TEXT };
    for row in usual_states(&dfa, lexicon) {
        for class in END_OF_TEXT..=last_class {
            let matches = dfa.matches(row, class);
            for (entry, pattern) in matches.iter().filter_map(|&entry| Some((entry, lexicon.pattern_index(entry)?))) {
                let winner = matches[0];
                let is_own = outcome(winner) == outcome(entry);
                if is_own && lexicon.pattern_index(winner).is_some() {
                    suspects[pattern] = None;
                } else if is_own {
                    fits_own_name[pattern] = true;
                } else if let Some(Hidden { rivals, .. }) = &mut suspects[pattern]
                    && !rivals.contains(&winner)
                {
                    // A pattern is a likelier cause than a keyword, and so comes first.
                    rivals.push(winner);
                    rivals.sort_by_key(|&rival| lexicon.pattern_index(rival).is_none());
                    rivals.truncate(RIVALS);
                }
            }
        }
    }
    Ok(suspects
        .into_iter()
        .flatten()
        .filter(|hidden| !hidden.rivals.is_empty() || !fits_own_name[hidden.pattern])
        .collect())
}

/// The states that text without `ODD_CASES` leads to, unless a pattern names one of those itself.
fn usual_states(dfa: &Dfa, lexicon: &Lexicon) -> Vec<Row> {
    let is_named = |c: char| lexicon.patterns().iter().any(|entry| entry.text.contains(c));
    let odd: Vec<char> = ODD_CASES.into_iter().filter(|&c| !is_named(c)).collect();
    let (members, mut is_reached) = (&dfa.nfa.alphabet.members, vec![false; dfa.table.len() / dfa.width()]);
    let mut pending: Vec<Row> = dfa.start_rows().collect();
    while let Some(row) = pending.pop() {
        if !std::mem::replace(&mut is_reached[row as usize / dfa.width()], true) {
            for (transition, member) in dfa.table[row as usize..].iter().zip(members) {
                if member.is_none_or(|c| !odd.contains(&c)) {
                    pending.push(transition.next);
                }
            }
        }
    }
    (0..is_reached.len()).filter(|&state| is_reached[state]).map(|state| (state * dfa.width()) as Row).collect()
}

impl Hidden {
    pub fn warning(&self, grammar: &Grammar, lexicon: &Lexicon, written: &[Written]) -> Problem {
        let name = |&entry: &u32| match lexicon.pattern_index(entry).map(|index| &written[index]) {
            Some(Written { name: Some(name), .. }) => code(name.of(grammar.text())),
            Some(Written { span, .. }) => code(&format!("%skip {}", span.of(grammar.text()))),
            None if self.rivals.len() > 1 => "a literal".to_owned(),
            None => code(&lexicon.entries[entry as usize].text),
        };
        let mut names: Vec<String> = self.rivals.iter().map(name).collect();
        names.dedup();
        if names.len() == RIVALS {
            names[RIVALS - 1] = "others".to_owned();
        }
        let pattern = &written[self.pattern];
        let has_openers = lexicon.patterns().iter().any(|entry| entry.action.closer.is_some());
        let cause = match names.split_last() {
            None if has_openers && !pattern.parsed.shape.can_be_empty => {
                "all that it fits starts with the opener of an `%until` or a `%nested`, which wins".to_owned()
            }
            None => "it fits no text, or only the empty one".to_owned(),
            Some((only, [])) => format!("all that it fits goes to {only}"),
            Some((last, others)) => format!("all that it fits goes to {} or {last}", others.join(", ")),
        };
        let rule = if names.is_empty() { "" } else { "; on a tie a literal wins, and then the earlier pattern" };
        Problem::new(Code::Unreachable, pattern.span, format!("this pattern never matches: {cause}{rule}"))
    }
}
