//! The steps of the textbook's removal of left recursion and left factoring, in words, with the grammar after each.

use ll1_syntax::rewrite::{Textbook, TextbookStep, Unmet};
use ll1_syntax::text::count;

use super::prose::{Block, Phrase, code, listing, say, strong, words};
use super::refusal::reason;
use super::snapshot::Snapshot;

/// The steps of budget for the algorithms, and again for writing out their steps.
const TEXTBOOK_STEPS: usize = 60_000_000;

/// The most bytes of grammar text in all the steps together.
const LARGEST_DERIVATION: usize = 16 << 20;

const RULES_NAMED: usize = 4;

pub struct Derivation {
    /// Empty if there is no left recursion and no common prefix that the algorithms see.
    pub steps: Vec<DerivationStep>,
    /// Where the textbook's conditions fail, and what is left to do.
    pub notes: Vec<Phrase>,
}

pub struct DerivationStep {
    /// "Substitute `S` into `A`", with no full stop.
    pub sentence: Phrase,
    /// The whole file after the step.
    pub text: String,
}

/// The error says why the steps cannot be taken or shown.
pub fn derivation(snapshot: &Snapshot) -> Result<Derivation, String> {
    let (grammar, textbook) = (&snapshot.grammar, textbook(snapshot)?);
    let steps = textbook.steps.len();
    if steps > ll1_syntax::rewrite::MOST_STEPS_SHOWN || steps * snapshot.text().len() > LARGEST_DERIVATION {
        return Err(format!("its {} are too many to show, with the whole grammar after each", count(steps, "step")));
    }
    let texts = snapshot.rewriter().texts(grammar, &textbook, &mut snapshot.budget(TEXTBOOK_STEPS));
    let texts = texts.map_err(|refusal| reason(grammar, refusal))?;
    let steps = textbook.steps.iter().zip(texts).map(|(step, text)| DerivationStep { sentence: sentence(step), text });
    Ok(Derivation { steps: steps.collect(), notes: notes(snapshot, &textbook) })
}

pub fn textbook(snapshot: &Snapshot) -> Result<Textbook, String> {
    snapshot.check_size_to_copy()?;
    let textbook = snapshot.rewriter().textbook(&snapshot.grammar, None, &mut snapshot.budget(TEXTBOOK_STEPS));
    textbook.map_err(|refusal| reason(&snapshot.grammar, refusal))
}

impl Derivation {
    /// Each step with its grammar, and then the notes.
    pub fn blocks(&self) -> Vec<Block> {
        let mut blocks = Vec::new();
        for (index, step) in self.steps.iter().enumerate() {
            blocks
                .push(Block::Paragraph(say("{} {}.", [strong(format!("Step {}.", index + 1)), step.sentence.clone()])));
            blocks.push(Block::Source(step.text.lines().collect::<Vec<_>>().join("\n").trim_end().to_owned()));
        }
        if self.steps.is_empty() {
            blocks.push(Block::Paragraph(words("The textbook's algorithms have no step to take.")));
        }
        blocks.extend(self.notes.iter().cloned().map(Block::Paragraph));
        blocks
    }
}

pub fn sentence(step: &TextbookStep) -> Phrase {
    match step {
        TextbookStep::ExpandEbnf => words("Write the EBNF groups as plain rules"),
        TextbookStep::RemoveRepeated { rule } => say("Remove the repeated alternatives of {}", [code(rule)]),
        TextbookStep::Substitute { rule, into } => say("Substitute {} into {}", [code(rule), code(into)]),
        TextbookStep::RemoveSelfLoop { rule } => {
            say("Remove {}, which adds nothing", [code(format!("{rule} → {rule}"))])
        }
        TextbookStep::RemoveDirectRecursion { rule, new_rule } => {
            say("Remove the direct left recursion of {}, with a new rule {}", [code(rule), code(new_rule)])
        }
        TextbookStep::LeftFactor { rule, prefix, new_rule } => {
            say("Left-factor {} out of {}, with a new rule {}", [code(prefix), code(rule), code(new_rule)])
        }
    }
}

pub fn notes(snapshot: &Snapshot, textbook: &Textbook) -> Vec<Phrase> {
    let left = textbook.rewrite.as_ref().map_or(snapshot.rewriter().counts(), |rewrite| rewrite.counts);
    let harm = words(if left.recursions == 0 { " Here it works all the same." } else { "" });
    let note = |unmet: &Unmet| match unmet {
        Unmet::EpsilonProductions(rules) => say(
            "The removal of left recursion assumes a grammar with no ε-productions, but this one has them in {}.{}",
            [names(rules), harm.clone()],
        ),
        Unmet::Cycles(rules) => say(
            "The removal of left recursion assumes that no rule derives itself alone, but there is a cycle through {}.{}",
            [names(rules), harm.clone()],
        ),
        Unmet::NoBaseCase(rules) => say(
            "Every alternative of {} is left-recursive, so there is nothing for the new rule to follow.",
            [names(rules)],
        ),
        Unmet::StillLeftRecursive(rules) => say("Left recursion remains in {}.", [names(rules)]),
    };
    let mut notes: Vec<Phrase> = textbook.unmet.iter().map(note).collect();
    if !snapshot.grammar.precedence().is_empty() && !snapshot.analysis.recursions.is_empty() {
        notes.push(words("These algorithms take no notice of the declared precedence."));
    }
    if left.recursions == 0 && left.conflicts > 0 {
        notes.push(words(format!(
            "The result has {}. Left factoring sees only prefixes that are written alike, and removes no ambiguity.",
            count(left.conflicts, "conflict")
        )));
    }
    notes
}

fn names(rules: &[String]) -> Phrase {
    listing(rules.iter().map(code), RULES_NAMED)
}
