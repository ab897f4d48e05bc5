//! Finds the patterns that never win, by looking at every state of the automaton.

use super::LexerTooLarge;
use super::alphabet::END_OF_TEXT;
use super::dfa::{Dfa, Row};
use super::lexicon::{Lexicon, Outcome};
use super::nfa::Nfa;
use crate::limits::Budget;

#[derive(Debug)]
pub(super) struct Hidden {
    /// Its index among the patterns.
    pub pattern: usize,
    /// The entries that win where it matches. None if it matches no text at all.
    pub rivals: Vec<u32>,
}

/// The rivals that are kept for one pattern: as many as a message has room for, and one to show that there are more.
pub(super) const RIVALS: usize = 4;

/// A pattern that loses only to entries with its own outcome does no harm, and neither does one that no rule uses. But
/// it is not enough that the token's name, which is a literal in a file with no `%skip`, is among all that it fits.
pub(super) fn find(lexicon: &Lexicon, nfa: &Nfa, budget: &mut Budget) -> Result<Vec<Hidden>, LexerTooLarge> {
    let (mut dfa, outcomes) = (Dfa::complete(nfa, budget)?, lexicon.outcomes());
    let is_used = |pattern: usize| lexicon.patterns[pattern].outcome != Outcome::Unused;
    let mut suspects: Vec<Option<Hidden>> = (0..lexicon.patterns.len())
        .map(|pattern| is_used(pattern).then(|| Hidden { pattern, rivals: Vec::new() }))
        .collect();
    let mut fits_own_name = vec![false; suspects.len()];
    // Without assertions, what has matched does not depend on the next character.
    let last_class = if nfa.has_assertions { dfa.width() as u32 - 1 } else { END_OF_TEXT };
    for row in (0..dfa.table.len()).step_by(dfa.width()) {
        for class in END_OF_TEXT..=last_class {
            let matches = dfa.matches(row as Row, class);
            for (entry, pattern) in matches.iter().filter_map(|&entry| Some((entry, lexicon.pattern_index(entry)?))) {
                let winner = matches[0];
                let is_own = outcomes[winner as usize] == outcomes[entry as usize];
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
