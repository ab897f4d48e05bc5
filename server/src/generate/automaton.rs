//! The lexer's tables as a template writes them out.
//!
//! Most states of a real lexer are partway through a keyword, and differ in a class or two from the state that is
//! partway through a name. In a large automaton those are written as their differences, and numbered last.

use ll1_syntax::lexer::{LexerTables, Outcome};
use rustc_hash::FxHashMap;
use serde::Serialize;

/// Up to this many transitions are all written out, which is the quickest to run.
const PLAIN_CELLS: usize = 4_000;

/// The differences that a state may be written as. They are searched one by one.
const MOST_CHANGES: usize = 8;

/// What has matched is one of these, or [`FIRST_TOKEN`] plus a token's place in the list that ends with the end marker.
const NO_MATCH: usize = 0;
const SKIP: usize = 1;
const UNUSED: usize = 2;
const FIRST_TOKEN: usize = 3;

#[derive(Default, Serialize)]
pub struct Automaton {
    state_count: usize,
    class_count: usize,
    ascii_classes: Vec<u32>,
    run_starts: Vec<u32>,
    run_classes: Vec<u32>,
    /// By the class of the character before. They are all alike unless a pattern has an assertion.
    starts: Vec<usize>,
    /// The transitions of the first states.
    rows: Vec<Vec<usize>>,
    /// The other states, and one more entry that ends the last one's changes.
    variants: Vec<Variant>,
    changes: Vec<Change>,
    /// For each state what has matched; or, with assertions, its row of `matches_by_class`.
    matches: Vec<usize>,
    matches_by_class: Vec<Vec<usize>>,
    has_assertions: bool,
}

#[derive(Serialize)]
struct Variant {
    like: usize,
    first_change: usize,
}

#[derive(Serialize)]
struct Change {
    class: usize,
    next: usize,
}

impl Automaton {
    pub fn new(tables: &LexerTables) -> Automaton {
        let models = models(&tables.next);
        let mut order: Vec<usize> = (0..tables.next.len()).collect();
        order.sort_by_key(|&state| models[state].is_some());
        let mut numbers = vec![0; order.len()];
        order.iter().enumerate().for_each(|(number, &state)| numbers[state] = number);
        let outcome = |action: &Option<u32>| match tables.actions[(*action)? as usize].outcome {
            Outcome::Space => Some(Outcome::Comment),
            outcome => Some(outcome),
        };
        let matched: Vec<Vec<_>> = tables.matched.iter().map(|row| row.iter().map(outcome).collect()).collect();
        let starts = &tables.starts[0];
        let varies = |row: &Vec<Option<Outcome>>| row.iter().any(|outcome| *outcome != row[0]);
        let mut automaton = Automaton {
            state_count: order.len(),
            class_count: starts.len(),
            ascii_classes: tables.ascii_classes.clone(),
            run_starts: tables.run_starts.iter().map(|&start| start.into()).collect(),
            run_classes: tables.run_classes.clone(),
            starts: starts.iter().map(|&state| numbers[state]).collect(),
            has_assertions: matched.iter().any(varies) || starts.iter().any(|&s| s != starts[0]),
            ..Automaton::default()
        };
        let renumbered = |state: usize| tables.next[state].iter().map(|&next| numbers[next]).collect();
        for &state in &order {
            automaton.add_state(renumbered(state), models[state].map(|model| numbers[model]));
        }
        if !automaton.variants.is_empty() {
            automaton.variants.push(Variant { like: 0, first_change: automaton.changes.len() });
        }
        automaton.fill_matches(order.iter().map(|&state| &matched[state][..]));
        automaton
    }

    fn add_state(&mut self, row: Vec<usize>, model: Option<usize>) {
        let Some(like) = model else { return self.rows.push(row) };
        self.variants.push(Variant { like, first_change: self.changes.len() });
        self.changes.extend(differences(&row, &self.rows[like]).map(|class| Change { class, next: row[class] }));
    }

    fn fill_matches<'a>(&mut self, rows: impl Iterator<Item = &'a [Option<Outcome>]>) {
        let code = |outcome: &Option<Outcome>| match outcome {
            None => NO_MATCH,
            Some(Outcome::Space | Outcome::Comment) => SKIP,
            Some(Outcome::Error(_)) => UNUSED,
            Some(Outcome::Token(token)) => FIRST_TOKEN + token.index() - 1,
        };
        if !self.has_assertions {
            return self.matches.extend(rows.map(|row| code(&row[0])));
        }
        let mut known = FxHashMap::<Vec<usize>, usize>::default();
        for row in rows {
            self.matches.push(*known.entry(row.iter().map(code).collect()).or_insert_with_key(|row| {
                self.matches_by_class.push(row.clone());
                self.matches_by_class.len() - 1
            }));
        }
    }
}

/// For each state that is to be written as differences, the state that it is like: the dead one, or the one that it
/// most often leads to. A model is itself written in full.
fn models(rows: &[Vec<usize>]) -> Vec<Option<usize>> {
    if rows.len() * rows[0].len() <= PLAIN_CELLS {
        return vec![None; rows.len()];
    }
    let model = |row: &Vec<usize>| {
        let mut targets: Vec<usize> = row.iter().copied().filter(|&next| next != 0).collect();
        targets.sort_unstable();
        let commonest = targets.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| run[0]);
        [0].into_iter().chain(commonest).find(|&model| differences(row, &rows[model]).count() <= MOST_CHANGES)
    };
    let mut models: Vec<Option<usize>> = rows.iter().map(model).collect();
    for model in models.clone().into_iter().flatten() {
        models[model] = None;
    }
    models
}

/// The classes on which two rows differ.
fn differences(row: &[usize], other: &[usize]) -> impl Iterator<Item = usize> {
    (0..row.len()).filter(|&class| row[class] != other[class])
}
