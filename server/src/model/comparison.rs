//! Compares a grammar's language with a reference's, and puts the result into words.

use ll1_syntax::compare::{self, Comparison, Difference, Outcome, Spelling, Which};
use ll1_syntax::grammar::{Grammar, Symbol};
use ll1_syntax::parse::Associativity;
use ll1_syntax::problem::Code;
use ll1_syntax::text::count;

use super::explanation::choice;
use super::prose::{Phrase, code, listing, say, words};
use super::snapshot::Snapshot;
use super::status;

/// The pairs of spellings that a message names.
const SPELLINGS_NAMED: usize = 6;

pub struct Compared<'a> {
    pub reference: &'a Snapshot,
    pub file: &'a Snapshot,
    /// The error says why the two could not be compared.
    pub result: Result<Comparison, String>,
}

/// It takes up to a few seconds, and ends early when `file` is stopped.
pub fn compare<'a>(reference: &'a Snapshot, file: &'a Snapshot) -> Compared<'a> {
    let result = match (obstacle(reference), obstacle(file)) {
        (Some(obstacle), _) => Err(format!("the reference {obstacle}")),
        (_, Some(obstacle)) => Err(format!("it {obstacle}")),
        _ => Ok(compare::compare(&reference.grammar, &file.grammar, &mut file.budget(usize::MAX))),
    };
    Compared { reference, file, result }
}

/// Why the grammar's language is not known: "has no rules".
pub fn obstacle(snapshot: &Snapshot) -> Option<String> {
    let grammar = &snapshot.grammar;
    if grammar.is_empty() {
        return Some(
            grammar
                .problems()
                .first()
                .map_or("has no rules".to_owned(), |it| format!("cannot be read: {}", it.message)),
        );
    }
    if let Some(problem) = grammar.reading_error() {
        let line = ropey::Rope::from_str(snapshot.text()).byte_to_line(problem.span.start()) + 1;
        let fault = if problem.code == Code::Syntax { "has a syntax error" } else { "cannot be read" };
        return Some(format!("{fault} on line {line}: {}", problem.message));
    }
    snapshot.check_size_to_copy().err().map(|reason| format!("is too large: {reason}"))
}

impl Compared<'_> {
    /// `same`, `differs` or `undecided`.
    pub fn verdict(&self) -> &'static str {
        match self.result.as_ref().map(|comparison| &comparison.outcome) {
            Ok(Outcome::Same) => "same",
            Ok(Outcome::Differs(_)) => "differs",
            Ok(Outcome::Undecided { .. }) | Err(_) => "undecided",
        }
    }

    /// The difference, and the grammar that has its sentence.
    pub fn difference(&self) -> Option<(&Difference, &Snapshot)> {
        let Outcome::Differs(difference) = &self.result.as_ref().ok()?.outcome else { return None };
        Some((difference, if difference.only_in == Which::Reference { self.reference } else { self.file }))
    }

    /// The finding, and then any notes, a line each. They speak of the file as "it".
    pub fn lines(&self) -> Vec<Phrase> {
        let comparison = match &self.result {
            Ok(comparison) => comparison,
            Err(reason) => return vec![words(format!("not compared: {reason}"))],
        };
        let mut lines = Vec::new();
        if comparison.differs_only_in_spelling {
            lines.push(say("differs only in spelling: it has {}", [spellings(&comparison.spellings)]));
        } else {
            lines.extend(self.finding(&comparison.outcome));
            if !comparison.spellings.is_empty() {
                lines.push(say("it also seems to have {}", [spellings(&comparison.spellings)]));
            }
        }
        for (snapshot, whose) in [(self.file, "its"), (self.reference, "the reference's")] {
            if let Some(doubt) = status::doubt(snapshot) {
                lines.push(words(format!("{whose} reading is in doubt: {doubt}")));
            }
        }
        if self.difference().is_none() && [self.reference, self.file].iter().any(|it| may_reject_more(&it.grammar)) {
            let note = "only the rules were compared, and {} or {} can make a parser reject more";
            lines.push(say(note, [code("%prefer"), code("%nonassoc")]));
        }
        lines
    }

    fn finding(&self, outcome: &Outcome) -> Vec<Phrase> {
        if let Outcome::Undecided { sentences_tried, tried_all_pairs } = *outcome {
            let reach = if tried_all_pairs { ", which go through every pair of productions" } else { "" };
            let tried = count(sentences_tried, "sentence");
            return vec![words(format!("undecided: no proof was found, but the two agree on {tried}{reach}"))];
        }
        let Some((difference, holder)) = self.difference() else {
            return vec![words("same: it is proved to have the reference's language")];
        };
        // The sentence is given whole, so that it can be tried.
        let tokens: Vec<_> = difference.sentence.iter().map(|&token| holder.grammar.token_label(token)).collect();
        let sentence = match tokens.is_empty() {
            true => words("the empty input"),
            false => Phrase(vec![super::prose::Inline::Code(tokens.join(" "), None)]),
        };
        let (claim, cause) = match difference.only_in {
            Which::Reference => ("differs: it lacks {}", "the reference derives that through {}"),
            Which::File => ("differs: it has {}, and the reference does not", "it derives that through {}"),
        };
        vec![say(claim, [sentence]), say(cause, [alternative(holder, difference)])]
    }
}

/// "`E → T + E`", or for part of a group, "skipping the option `('=' e)?` in `decl`".
pub fn alternative(snapshot: &Snapshot, difference: &Difference) -> Phrase {
    let (grammar, production) = (&snapshot.grammar, difference.through);
    let head = snapshot.cfg().head(production);
    let rule = grammar.rule_name(head);
    if grammar.helper(head).is_none() {
        code(format!("{rule} → {}", grammar.alternative_text(production)))
    } else if grammar.source(production).implicit {
        say("{} {} in {}", [choice(snapshot, production), code(grammar.label(Symbol::Rule(head))), code(rule)])
    } else {
        say("{} in {}", [choice(snapshot, production), code(rule)])
    }
}

fn spellings(pairs: &[Spelling]) -> Phrase {
    listing(pairs.iter().map(|pair| say("{} for {}", [code(&pair.in_file), code(&pair.in_reference)])), SPELLINGS_NAMED)
}

fn may_reject_more(grammar: &Grammar) -> bool {
    let has_nonassoc = grammar.precedence().iter().any(|level| level.associativity == Associativity::None);
    !grammar.cfg().preferences().is_empty() || (has_nonassoc && grammar.is_adaptive())
}
