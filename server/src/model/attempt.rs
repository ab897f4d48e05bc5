//! Parses an input with the grammar, and puts the verdict, the trace and the trees into words.

mod lossless;
mod rejection;
mod steps;
mod whole_input;

pub use lossless::LosslessTree;
pub use rejection::EXPECTED_SHOWN;
pub use steps::TraceRow;

use std::ops::Range;

use ll1_syntax::grammar::{RuleId, Symbol};
use ll1_syntax::lexer::Lexeme;
use ll1_syntax::limits::Budget;
use ll1_syntax::run::{Overrun, Rejection, Run, Stop, Task};
use ll1_syntax::text::{Span, count, line_ends, line_start};

use self::whole_input::WholeInput;
use super::explanation::choice;
use super::prose::{Phrase, code, listing, say, symbol_label, words};
use super::snapshot::Snapshot;
use super::trees::{self, NodeKind, TreeNode};

/// The steps that any input may take, which are a second or two for the general parser.
const STEPS: usize = 50_000_000;

/// And more for each byte: enough for a token of one byte under fifty levels of precedence.
const STEPS_PER_BYTE: usize = 100;

/// Every row repeats the stack and the input, so a longer trace is cut, and its derivation and tree are left out.
pub const LONGEST_TRACE: usize = 2_000;

/// The steps that are kept unless fewer are asked for. They take 128 MB.
pub const MOST_STEPS_KEPT: usize = 16_000_000;

/// A token's text is cut after this many characters in a trace or a tree.
const TOKEN_TEXT: usize = 20;

/// The rules that an error offers as a start, and the alternatives that a note names.
const RULES_NAMED: usize = 8;
const CHOICES_NAMED: usize = 4;

pub fn budget<'a>(snapshot: &'a Snapshot, input: &str) -> Budget<'a> {
    snapshot.budget(STEPS + STEPS_PER_BYTE * input.len())
}

/// The rule that a user names as the one to start from. The error says that there is none.
pub fn find_start(snapshot: &Snapshot, name: &str) -> Result<RuleId, String> {
    let grammar = &snapshot.grammar;
    snapshot.rule_named(name).ok_or_else(|| {
        let names = listing(grammar.named_rules().map(|rule| code(grammar.rule_name(rule))), RULES_NAMED);
        say("there is no rule {} to start from; the grammar has {}", [code(name), names]).to_string()
    })
}

#[derive(Clone, Copy)]
pub struct Options {
    /// None for the start symbol.
    pub start: Option<RuleId>,
    /// How much of the trace is kept. The verdict needs none of it.
    pub steps_kept: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options { start: None, steps_kept: MOST_STEPS_KEPT }
    }
}

/// One input, and what the parsers made of it.
pub struct Attempt<'a> {
    pub snapshot: &'a Snapshot,
    pub input: &'a str,
    /// The file that the input is from, which the verdict then names.
    pub file: Option<&'a str>,
    pub run: Run,
    /// Where in the input it is rejected, and why.
    failure: Option<(Span, Phrase)>,
    /// Only in panic mode. Otherwise lexemes are scanned again where they are needed.
    whole_input: Option<WholeInput>,
}

impl<'a> Attempt<'a> {
    /// From the start symbol, with the trace.
    pub fn new(snapshot: &'a Snapshot, input: &'a str, budget: &mut Budget) -> Result<Attempt<'a>, Overrun> {
        Attempt::with(snapshot, input, Options::default(), budget)
    }

    pub fn with(
        snapshot: &'a Snapshot,
        input: &'a str,
        options: Options,
        budget: &mut Budget,
    ) -> Result<Attempt<'a>, Overrun> {
        let (cfg, start) = (snapshot.cfg(), options.start.unwrap_or(snapshot.cfg().start()));
        let task = Task { cfg, analysis: &snapshot.analysis, start, steps_kept: options.steps_kept };
        let run = task.run_text(snapshot.scanner(), input, budget)?;
        Ok(Attempt { snapshot, input, file: None, run, failure: None, whole_input: None }.with_failure())
    }

    fn with_failure(self) -> Attempt<'a> {
        let failure = self.run.result.as_ref().err().map(|found| rejection::describe(&self, found));
        Attempt { failure, ..self }
    }

    /// If the input is no sentence and the predictive parser has met the error, parses it again in panic mode.
    pub fn recover(self, steps_kept: usize, budget: &mut Budget) -> Result<Attempt<'a>, Overrun> {
        if self.is_accepted() || !matches!(self.run.trace.stop, Stop::Rejected(_)) {
            return Ok(self);
        }
        let whole = WholeInput::new(self.snapshot.scanner().tokenize(self.input.as_bytes())?);
        let tokens: Vec<_> = whole.lexemes.iter().map(|lexeme| lexeme.token).collect();
        let task = Task {
            cfg: self.snapshot.cfg(),
            analysis: &self.snapshot.analysis,
            start: self.run.trace.start,
            steps_kept,
        };
        let trace = task.run_in_panic_mode(&tokens, budget)?;
        let Some(first) = trace.errors.first().cloned() else { return Ok(self) };
        let run = Run { trace, result: Err(first), ..self.run };
        Ok(Attempt { run, whole_input: Some(whole), ..self }.with_failure())
    }

    /// Each error that panic mode went past, with its place and its reason.
    pub fn errors(&self) -> impl Iterator<Item = (&Rejection, Span, Phrase)> {
        self.run.trace.errors.iter().map(|error| {
            let (span, reason) = rejection::describe(self, error);
            (error, span, reason)
        })
    }

    /// The errors after the one in the verdict, each as a sentence and an excerpt.
    pub fn later_errors(&self) -> Vec<(Phrase, String)> {
        let describe = |(_, span, reason)| {
            (say("Then at {}: {}.", [place(self.file, self.input, span), reason]), rejection::excerpt(self.input, span))
        };
        self.errors().skip(1).map(describe).collect()
    }

    pub fn is_accepted(&self) -> bool {
        self.run.result.is_ok()
    }

    /// Where in the input it fails, and why. At the end of the input the span is empty.
    pub fn rejection(&self) -> Option<(Span, Phrase)> {
        self.failure.clone()
    }

    /// The same for the predictive parser, which `%prefer` can lead to reject a sentence.
    pub fn predictive_rejection(&self) -> Option<(Span, Phrase)> {
        let Stop::Rejected(found) = &self.run.trace.stop else { return None };
        Some(rejection::describe(self, found))
    }

    /// The line on which the input fails, and carets under the text that was found.
    pub fn excerpt(&self) -> Option<String> {
        self.failure.as_ref().map(|&(span, _)| rejection::excerpt(self.input, span))
    }

    pub fn verdict(&self) -> Phrase {
        match (&self.run.result, self.rejection()) {
            (_, Some((span, reason))) => say("Rejected at {}: {}.", [place(self.file, self.input, span), reason]),
            (Ok(parse), _) if parse.other_tree.is_some() => {
                words("Accepted, and ambiguous: the input has more than one tree.")
            }
            _ => words(format!("Accepted: {}.", count(self.run.tokens, "token"))),
        }
    }

    /// What the verdict alone does not tell about the predictive parser.
    pub fn notes(&self) -> Vec<Phrase> {
        let (trace, cfg) = (&self.run.trace, self.snapshot.cfg());
        let step = words(self.step_count().to_string());
        let note = match (&trace.stop, trace.first_preference) {
            (Stop::Guess { .. }, _) if !trace.errors.is_empty() => {
                Some(say("Recovery ends at step {}, where the table has a conflict.", [step]))
            }
            (Stop::Rejected(_), _) if !trace.errors.is_empty() => {
                Some(words(format!("Recovery ends after {}.", count(trace.errors.len(), "error"))))
            }
            (Stop::Guess { token, options }, _) => {
                let (rule, token) = (Symbol::Rule(cfg.head(options[0])), Symbol::Token(*token));
                let [rule, token] = [rule, token].map(|symbol| code(symbol_label(&self.snapshot.grammar, symbol)));
                let choices = listing(options.iter().map(|&option| choice(self.snapshot, option)), CHOICES_NAMED);
                let template = match options.len() {
                    1 => {
                        "At step {} the predictive parser would loop for ever: for {} on {}, {} is left-recursive. A general parser decided instead."
                    }
                    _ => {
                        "At step {} the predictive parser would have had to guess: for {} on {}, {} apply. A general parser decided instead."
                    }
                };
                Some(say(template, [step, rule, token, choices]))
            }
            (Stop::Rejected(_), Some(first)) if self.is_accepted() => Some(say(
                "The predictive parser rejects this sentence of the language at step {}, because it follows {}, first at step {}.",
                [step, code("%prefer"), words((first + 1).to_string())],
            )),
            (_, Some(first)) => Some(say(
                "At step {} the predictive parser followed {}.",
                [words((first + 1).to_string()), code("%prefer")],
            )),
            _ => None,
        };
        let unchecked = "The input is too long for the general parser to try the other choices.";
        let mut notes = Vec::from_iter(note);
        if self.run.is_unchecked {
            notes.push(words(unchecked));
        }
        notes
    }

    /// The rows of the whole trace, with the one at which the parser stops.
    pub fn step_count(&self) -> usize {
        self.run.trace.steps + 1
    }

    /// The lexemes with these indexes.
    fn lexemes(&self, indexes: Range<usize>) -> Vec<Lexeme> {
        match &self.whole_input {
            Some(whole) => whole.lexemes.iter().take(indexes.end).skip(indexes.start).copied().collect(),
            None => self.snapshot.scanner().scan_again(self.input, indexes),
        }
    }

    fn text_of(&self, lexeme: Lexeme) -> String {
        rejection::visible(lexeme.span.of(self.input), TOKEN_TEXT)
    }

    /// Whether the derivation and the trees are small enough to show.
    pub fn is_short(&self) -> bool {
        let parse = self.run.result.as_ref().ok();
        let size =
            parse.map_or(0, |parse| parse.tree.0.len().max(parse.other_tree.as_ref().map_or(0, |other| other.0.len())));
        self.run.trace.steps.max(size + self.run.tokens.min(size)) < LONGEST_TRACE
    }

    pub fn derivation(&self, window: usize) -> Vec<String> {
        let Some(parse) = self.run.result.as_ref().ok().filter(|_| self.is_short()) else { return Vec::new() };
        trees::forms(&self.snapshot.grammar, &parse.tree, window)
    }

    /// None, one or two trees. A token whose text is not its name shows both.
    pub fn trees(&self) -> Vec<Vec<TreeNode>> {
        let Some(parse) = self.run.result.as_ref().ok().filter(|_| self.is_short()) else { return Vec::new() };
        let mut trees = match &parse.other_tree {
            Some(other) => trees::pair(&self.snapshot.grammar, &[parse.tree.clone(), other.clone()]).to_vec(),
            None => vec![trees::tree(&self.snapshot.grammar, &parse.tree, false)],
        };
        let lexemes = self.lexemes(0..self.run.tokens);
        for node in trees.iter_mut().flatten() {
            if let NodeKind::Token(at) = node.kind
                && let Some(&lexeme) = lexemes.get(at)
                && node.label.trim_matches('\'') != lexeme.span.of(self.input)
            {
                node.label += &format!(" {}", self.text_of(lexeme));
            }
        }
        trees
    }
}

fn place(file: Option<&str>, input: &str, span: Span) -> Phrase {
    words(match (file, line_and_column(input, span.start())) {
        (Some(file), (line, column)) => format!("{file}:{line}:{column}"),
        (None, (1, column)) => format!("column {column}"),
        (None, (line, column)) => format!("line {line}, column {column}"),
    })
}

/// Both count from 1, and the column counts characters.
pub fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    (line_ends(before) + 1, before[line_start(text, offset)..].chars().count() + 1)
}
