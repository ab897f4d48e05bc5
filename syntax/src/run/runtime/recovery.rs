//! Error recovery by repairing the tokens until they are a sentence, so that the tree always fits the grammar.
//!
//! First it tries to insert, delete or replace one token, at the error or just before it, and takes the repair that
//! lets the parser go furthest (Burke and Fisher). If none holds, it skips some tokens and supplies the start of a
//! shortest completion, until the two meet (Röhrich).

use super::chart::Chart;
use super::messages::{self, Messages};
use super::tables::{NONE, Tables};
use super::tree::{FirstError, Repair, Skipped, SyntaxError, Token, Tree};

/// After this many errors, the rest of the input is passed over.
pub const MOST_ERRORS: usize = 100;

/// The tokens before the error that a repair may change.
const LOOK_BACK: usize = 4;

/// A repair holds if the parser then reads this many tokens past the error.
const LEAST_PROGRESS: usize = 3;

/// A repair that gets this far past the error is as good as any.
const HORIZON: usize = 200;

/// Of the tokens that could be inserted at one place, this many that hold are followed to the horizon.
const MOST_RIVALS: usize = 8;

/// Resynchronisation weighs this many tokens of a completion against this many tokens of the input at a time.
const MOST_SUPPLIED: usize = 12;
const SKIP_WINDOW: usize = 24;

/// The completion at the end of the input may have this many tokens, and so many more for each one before it.
const BASE_COMPLETION: usize = 10_000;
const COMPLETION_PER_TOKEN: usize = 10;

/// Builds the tree with the chart parser, with up to `most_errors` errors. `root_kind` is for the root when all fails.
pub fn parse(tables: Tables, start: u32, root_kind: u32, tree: &mut Tree, most_errors: usize) {
    let input = tree.tokens.split_off(0);
    let lexical_errors = tree.skipped.iter().filter(|skipped| skipped.is_error).map(|skipped| skipped.start).collect();
    let chart = Chart::new(tables, start);
    let mut recovery = Recovery { tables, chart, input: &input, at: 0, last_repair: 0, lexical_errors, tree };
    if recovery.run(most_errors) {
        tree.nodes = recovery.chart.nodes();
        tree.skipped.sort_by_key(|skipped| (skipped.start, skipped.end));
    } else {
        tree.flatten(root_kind);
    }
    tree.tokens.push(input[input.len() - 1]);
}

struct Recovery<'a, 'b> {
    tables: Tables<'a>,
    chart: Chart<'a>,
    input: &'a [Token],
    /// The next token of the input.
    at: usize,
    /// Where the input went on after the last repair.
    last_repair: usize,
    /// The offsets of the lexer's errors.
    lexical_errors: Vec<u32>,
    /// Its tokens are those that the chart has read.
    tree: &'a mut Tree<'b>,
}

/// A repair of the token that is `back` before the error, and the index of the input that the parser then reaches.
#[derive(Clone, Copy)]
struct Trial {
    repair: Repair,
    back: usize,
    reach: usize,
    /// What a message calls the new token.
    phrase: u32,
}

impl Recovery<'_, '_> {
    /// Returns whether the chart has a whole sentence.
    fn run(&mut self, most_errors: usize) -> bool {
        let mut errors = 0;
        loop {
            let token = self.input[self.at];
            if self.chart.read(token.kind) {
                if token.kind == self.tables.end {
                    return true;
                }
                self.tree.tokens.push(token);
                self.at += 1;
                continue;
            }
            let expected = self.expected();
            if self.tree.first_error.is_none() {
                let kinds = expected.iter().map(|&(kind, _)| kind).collect();
                self.tree.first_error = Some(FirstError { position: self.at, expected: kinds });
            }
            errors += 1;
            if self.chart.is_exhausted || errors >= most_errors {
                let cause = if self.chart.is_exhausted { messages::TOO_AMBIGUOUS } else { messages::TOO_MANY_ERRORS };
                self.tree.errors.push(SyntaxError::new(token.start, token.end, cause.to_owned()));
                return self.finish();
            }
            if let Some(trial) = self.best_repair(&expected) {
                self.apply(trial);
            } else if !self.resynchronise(&expected) {
                return self.finish();
            }
            self.last_repair = self.at;
        }
    }

    /// The tokens that can come next, each with the phrase for it.
    fn expected(&mut self) -> Vec<(u32, u32)> {
        let mut expected = Vec::new();
        for &kind in self.tables.repair_order {
            if !self.chart.is_exhausted && self.chart.read(kind) {
                expected.push((kind, self.chart.phrase_of_last_token()));
                self.chart.rewind(self.tree.tokens.len());
            }
        }
        expected
    }

    /// How far the input can be read from `from`, up to `limit`. The chart is then rewound to `count` tokens.
    fn reach(&mut self, from: usize, limit: usize, count: usize) -> usize {
        let mut at = from;
        while at < limit && self.chart.read(self.input[at].kind) {
            at = if at + 1 == self.input.len() { limit } else { at + 1 };
        }
        self.chart.rewind(count);
        at
    }

    fn best_repair(&mut self, expected: &[(u32, u32)]) -> Option<Trial> {
        let (count, mut best) = (self.tree.tokens.len(), None);
        let mut back = 0;
        loop {
            self.chart.rewind(count - back);
            let kinds =
                if back == 0 { expected.iter().map(|it| it.0).collect() } else { self.tables.repair_order.to_vec() };
            self.try_repairs(back, &kinds, &mut best);
            // At the end of the input, the text is more likely unfinished than wrong.
            let is_at_end = self.at + 1 == self.input.len();
            if back == LOOK_BACK || is_at_end || self.at - back == self.last_repair || self.is_perfect(best) {
                break;
            }
            back += 1;
        }
        for index in self.at - back..self.at {
            self.chart.read(self.input[index].kind);
        }
        best
    }

    fn is_perfect(&self, trial: Option<Trial>) -> bool {
        trial.is_some_and(|trial| trial.reach == self.at + HORIZON)
    }

    /// Of two repairs that get as far, the earlier wins.
    fn try_repairs(&mut self, back: usize, kinds: &[u32], best: &mut Option<Trial>) {
        let (at, count, end) = (self.at - back, self.tree.tokens.len() - back, self.tables.end);
        let kinds = kinds.iter().filter(|&&kind| kind != end);
        let mut rounds = vec![kinds.clone().map(|&kind| Repair::Insert(kind)).collect::<Vec<_>>()];
        if self.input[at].kind != end {
            rounds.push(vec![Repair::Delete]);
            rounds.push(kinds.map(|&kind| Repair::Replace(kind)).collect());
        }
        if self.input[at].kind < end && self.tables.openers[self.input[at].kind as usize] != NONE {
            // A stray closing bracket is likelier than a missing opening one.
            rounds.swap(0, 1);
        }
        for repairs in rounds {
            let mut rivals = 0;
            for repair in repairs {
                if rivals == MOST_RIVALS || self.is_perfect(*best) {
                    break;
                }
                let (phrase, from) = match repair {
                    Repair::Delete => (0, at + 1),
                    Repair::Insert(kind) | Repair::Replace(kind) if !self.chart.read(kind) => continue,
                    Repair::Insert(_) => (self.chart.phrase_of_last_token(), at),
                    Repair::Replace(_) => (self.chart.phrase_of_last_token(), at + 1),
                };
                let reach = self.reach(from, self.at + HORIZON, count);
                if reach >= from.max(self.at) + LEAST_PROGRESS {
                    rivals += 1;
                    if best.map_or(0, |best| best.reach) < reach {
                        *best = Some(Trial { repair, back, reach, phrase });
                    }
                }
            }
        }
    }

    fn apply(&mut self, Trial { repair, back, phrase, .. }: Trial) {
        let (count, detected) = (self.tree.tokens.len() - back, self.at);
        self.chart.rewind(count);
        self.tree.tokens.truncate(count);
        self.at -= back;
        let error = self.messages().of_repair(repair, phrase);
        self.report(error, detected);
        if !matches!(repair, Repair::Insert(_)) {
            self.skip(1);
        }
        if let Repair::Insert(kind) | Repair::Replace(kind) = repair {
            self.supply(kind);
        }
    }

    /// Returns false if only the end of the input can follow.
    fn resynchronise(&mut self, expected: &[(u32, u32)]) -> bool {
        let (count, last) = (self.tree.tokens.len(), self.input.len() - 1);
        let completion = self.chart.completion(MOST_SUPPLIED);
        let mut best: Option<(usize, usize)> = None;
        let mut first = self.at;
        while best.is_none() && first < last && !self.chart.is_exhausted {
            for supplied in 0..=completion.len() {
                if supplied > 0 && !self.chart.read(completion[supplied - 1]) {
                    break;
                }
                for from in first..last.min(first + SKIP_WINDOW) {
                    if best.is_some_and(|(skipped, other)| from - self.at + supplied >= skipped + other) {
                        break;
                    }
                    if self.reach(from, from + LEAST_PROGRESS, count + supplied) == from + LEAST_PROGRESS {
                        best = Some((from - self.at, supplied));
                    }
                }
            }
            self.chart.rewind(count);
            first += SKIP_WINDOW;
        }
        let (skipped, supplied) = best.unwrap_or((last - self.at, 0));
        let lacking = completion.first().filter(|_| skipped == 0).cloned();
        let error = self.messages().of_unexpected(expected, lacking);
        self.report(error, self.at);
        self.skip(skipped);
        for &kind in &completion[..supplied] {
            self.supply(kind);
        }
        best.is_some()
    }

    /// Passes over the rest of the input, and supplies what the sentence lacks.
    fn finish(&mut self) -> bool {
        self.skip(self.input.len() - 1 - self.at);
        let completion = self.chart.completion(BASE_COMPLETION + COMPLETION_PER_TOKEN * self.tree.tokens.len());
        completion.into_iter().all(|kind| self.supply(kind)) && self.chart.read(self.tables.end)
    }

    fn skip(&mut self, count: usize) {
        for token in &self.input[self.at..self.at + count] {
            self.tree.skipped.push(Skipped { start: token.start, end: token.end, is_error: true });
        }
        self.at += count;
    }

    fn supply(&mut self, kind: u32) -> bool {
        let offset = self.tree.tokens.last().map_or(0, |token| token.end);
        self.tree.is_missing.resize(self.tree.tokens.len(), false);
        self.tree.is_missing.push(true);
        self.tree.tokens.push(Token { kind, start: offset, end: offset });
        self.chart.read(kind)
    }

    fn messages(&self) -> Messages<'_> {
        Messages { tables: self.tables, text: self.tree.text, read: &self.tree.tokens, found: self.input[self.at] }
    }

    /// An error that was detected just after one of the lexer's is only its effect.
    fn report(&mut self, error: SyntaxError, detected: usize) {
        let from = if self.at == 0 { 0 } else { self.input[self.at - 1].end };
        let later = &self.lexical_errors[self.lexical_errors.partition_point(|&offset| offset < from)..];
        if later.is_empty() || later[0] > self.input[detected].start {
            self.tree.errors.push(error);
        }
    }
}
