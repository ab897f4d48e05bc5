//! Compares the languages of two grammars.
//!
//! Equivalence is undecidable, so there are three outcomes. The plan is that of Madhavan, Mayer, Gulwani and Kuncak
//! (2015): look for a sentence that only one side has, and try to prove that there is none. The cheap attempts come
//! first. A language here is that of the productions from the start symbol, over the terminals' texts.

mod bisimulation;
mod induction;
mod search;
mod side;
mod spelling;

use crate::analysis::Analysis;
use crate::grammar::{Grammar, ProductionId, TokenId};
use crate::limits::Budget;
use crate::rewrite::{Rewriter, Step};
use crate::text::Edit;
use search::Search;
use side::Side;
pub use spelling::Spelling;

/// The steps for each attempt. A step of the search is about ten times as quick as one of a proof or a repair.
const SEARCH_STEPS: usize = 6_000_000;
const PROOF_STEPS: usize = 4_000_000;
const REPAIR_STEPS: usize = 8_000_000;

/// A repair holds the grammar several times over, and one of a larger grammar would not finish anyway.
const LARGEST_REPAIRED: usize = 50_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub outcome: Outcome,
    /// Terminals that seem to be the same ones, spelt in two ways.
    pub spellings: Vec<Spelling>,
    /// It is proved that the languages would be the same if those were spelt alike.
    pub differs_only_in_spelling: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It is proved.
    Same,
    Differs(Difference),
    Undecided {
        sentences_tried: usize,
        /// The budget sufficed for a sentence through each production inside each production that can hold it.
        tried_all_pairs: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Which {
    Reference,
    File,
}

/// The general parser has accepted the sentence with one grammar, and rejected it with the other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// The grammar that has the sentence. The ids below are its own.
    pub only_in: Which,
    pub sentence: Vec<TokenId>,
    /// The production in the sentence's tree that is likeliest to be the cause.
    pub through: ProductionId,
}

/// Both grammars must have rules. Each attempt has its own limit on steps, so `budget` is mostly for cancelling.
pub fn compare(reference: &Grammar, file: &Grammar, budget: &mut Budget) -> Comparison {
    let reference = Side::new(reference, &[]);
    let as_written = Side::new(file, &[]);
    let spellings = spelling::guess(&reference, &as_written, budget);
    if spellings.is_empty() {
        return Comparison {
            outcome: decide(&reference, &as_written, budget),
            spellings,
            differs_only_in_spelling: false,
        };
    }
    // A difference that outlasts respelling says more, and it is one between the grammars as written too.
    match decide(&reference, &Side::new(file, &spellings), budget) {
        outcome @ Outcome::Differs(_) => Comparison { outcome, spellings, differs_only_in_spelling: false },
        respelt => Comparison {
            outcome: decide(&reference, &as_written, budget),
            spellings,
            differs_only_in_spelling: respelt == Outcome::Same,
        },
    }
}

fn decide(reference: &Side, file: &Side, budget: &mut Budget) -> Outcome {
    let mut search = Search::new(reference, file);
    _ = budget.share(SEARCH_STEPS, |budget| search.try_productions(budget));
    if let Some(difference) = search.difference() {
        return Outcome::Differs(difference);
    }
    if is_proved(reference, file, budget) {
        return Outcome::Same;
    }
    let tried_all_pairs = budget.share(SEARCH_STEPS, |budget| search.try_pairs(budget)).is_ok();
    if search.difference().is_none() {
        _ = budget.share(SEARCH_STEPS / 2, |budget| search.try_random(budget));
    }
    if let Some(difference) = search.difference() {
        return Outcome::Differs(difference);
    }
    if is_proved_after_repair(reference, file, budget) {
        return Outcome::Same;
    }
    Outcome::Undecided { sentences_tried: search.sentences_tried(), tried_all_pairs }
}

fn is_proved(one: &Side, other: &Side, budget: &mut Budget) -> bool {
    // A bisimulation splits goals by the first side's rules, so it can succeed in one order and not in the other.
    for (left, right) in [(one, other), (other, one)] {
        if budget.share(PROOF_STEPS.min(budget.left()) / 8, |budget| bisimulation::is_proved(left, right, budget)) {
            return true;
        }
    }
    budget.share(PROOF_STEPS, |budget| induction::is_proved(one, other, budget))
}

/// A repair keeps the language, and equivalence is decidable for the LL(1) grammars that it aims at.
fn is_proved_after_repair(reference: &Side, file: &Side, budget: &mut Budget) -> bool {
    let repaired_reference = repair(reference.grammar, budget);
    let new_reference = repaired_reference.as_ref().map(|grammar| Side::new(grammar, reference.spellings));
    if new_reference.as_ref().is_some_and(|reference| is_proved(reference, file, budget)) {
        return true;
    }
    let Some(repaired_file) = repair(file.grammar, budget) else { return false };
    is_proved(new_reference.as_ref().unwrap_or(reference), &Side::new(&repaired_file, file.spellings), budget)
}

/// None if there is nothing to repair, or no way to.
fn repair(grammar: &Grammar, budget: &mut Budget) -> Option<Grammar> {
    if grammar.cfg().size() > LARGEST_REPAIRED || Analysis::new(grammar.cfg()).is_deterministic() {
        return None;
    }
    let rewriter = Rewriter::new(grammar);
    let rewrite = budget.share(REPAIR_STEPS, |budget| rewriter.apply(grammar, Step::Repair(None), budget)).ok()?;
    Some(Grammar::parse(Edit::apply(grammar.text(), &rewriter.edits(grammar, &rewrite).ok()?)))
}
