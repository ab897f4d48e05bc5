//! Scores the result of an import, so that the best of several readings of one text can be kept.

use std::cmp::Reverse;

use crate::analysis::Sets;
use crate::import::Imported;
use crate::import::macros::regex;
use crate::lint::Linted;

/// This many remarks lower the score as much as one diagnostic, since each is an assumption that may be wrong.
const REMARKS_FOR_A_PROBLEM: usize = 4;

/// Greater is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// The rules that take part in a sentence, less the signs of a misreading.
    balance: isize,
    /// Prose that was read as symbols adds terminals.
    terminals: Reverse<usize>,
}

impl Score {
    pub fn of(imported: &Imported) -> Score {
        let grammar = Linted::parse(imported.text.as_str());
        let (cfg, sets) = (grammar.cfg(), Sets::new(grammar.cfg()));
        let useful = grammar.named_rules().filter(|&rule| sets.is_reachable(rule) && sets.is_productive(rule)).count();
        let markup = regex!(r"^(?:\\|`+|\*\*+|&\w+;|</\w+>|->|::=|→)$");
        let leftovers = cfg.tokens().filter(|&token| markup.is_match(&grammar.terminal(token).text)).count();
        let balance = 2 * useful as isize
            - (grammar.problems().len() + leftovers + imported.remarks.len() / REMARKS_FOR_A_PROBLEM) as isize;
        Score { balance, terminals: Reverse(cfg.tokens().count()) }
    }
}
