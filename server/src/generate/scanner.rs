//! The lexer's tables as a template writes them out.
//!
//! Most states of a real lexer are partway through a keyword, and differ in a class or two from the state that is
//! partway through a name. In a large automaton those are written as their differences, and numbered last: table
//! compression with default rows, as in flex.

use ll1_syntax::grammar::{Indent, TokenId};
use ll1_syntax::lexer::{self, LexError, LexerTables, Outcome};
use minijinja::Value;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::model::snapshot::Snapshot;

/// Up to this many transitions are all written out.
const PLAIN_CELLS: usize = 4_000;

/// The differences that a state may be written as. They are searched one by one.
const MOST_CHANGES: usize = 8;

/// The states for which a lexer unpacks the table of its fast path, at 512 bytes each.
const MOST_FAST_STATES: usize = 20_000;

/// What has matched is one of these, or `FIRST_ERROR` plus the index of a `LexError`, or `FIRST_TOKEN` plus a token's
/// kind, or `first_action` plus the index of an action.
const NO_MATCH: usize = 0;
const SPACE: usize = 1;
const COMMENT: usize = 2;
const FIRST_ERROR: usize = 3;
const FIRST_TOKEN: usize = FIRST_ERROR + LexError::ALL.len();

/// What the `scanner` templates get as `lexer`. None if the automaton is too large to write out.
pub fn context(snapshot: &Snapshot) -> Option<Value> {
    Some(Value::from_serialize(Automaton::new(&snapshot.scanner().tables().ok()?)))
}

#[derive(Default, Serialize)]
struct Automaton {
    state_count: usize,
    class_count: usize,
    ascii_classes: Vec<usize>,
    run_starts: Vec<usize>,
    run_classes: Vec<usize>,
    /// For each mode, its first state; or, if `looks_behind`, one for each class of the character before.
    starts: Vec<usize>,
    /// The last mode, which is tried where nothing matches.
    recovery_mode: usize,
    /// The transitions of the first states, row after row.
    rows: Vec<usize>,
    /// For each other state, the state that it is like and the index of its first change; and then the end of the last
    /// one's changes.
    variant_models: Vec<usize>,
    variant_changes: Vec<usize>,
    /// For each change, a class and the state that it leads to.
    change_classes: Vec<usize>,
    change_states: Vec<usize>,
    /// For each state what has matched; or, if `looks_ahead`, its row of `matches_by_class`.
    matches: Vec<usize>,
    matches_by_class: Vec<usize>,
    first_token: usize,
    first_action: usize,
    actions: Vec<Action>,
    errors: Vec<Error>,
    indent: Option<IndentKinds>,
    looks_behind: bool,
    looks_ahead: bool,
    has_modes: bool,
    has_closers: bool,
    has_fast_path: bool,
}

/// An action that has a closer or changes the mode. Without a closer, `before` is empty.
#[derive(Default, Serialize)]
struct Action {
    outcome: usize,
    pops: bool,
    pushes: bool,
    mode: usize,
    before: Bytes,
    after: Bytes,
    has_group: bool,
    group_start: usize,
    group_end: usize,
    nests: bool,
}

/// The inside of a string literal: with octal escapes for C, Java and Python, and hexadecimal ones for Rust.
#[derive(Default, Serialize)]
struct Bytes {
    octal: String,
    hex: String,
    length: usize,
}

impl Bytes {
    fn new(text: &str) -> Bytes {
        let mut bytes = Bytes { length: text.len(), ..Bytes::default() };
        for byte in text.bytes() {
            // Question marks could make a trigraph in C.
            if byte.is_ascii_graphic() && !b"\"\\?".contains(&byte) {
                bytes.octal.push(byte.into());
                bytes.hex.push(byte.into());
            } else {
                bytes.octal += &format!("\\{byte:03o}");
                bytes.hex += &format!("\\x{byte:02x}");
            }
        }
        bytes
    }
}

#[derive(Serialize)]
struct Error {
    /// As `NOT_UTF8`.
    constant: String,
    /// Printable ASCII with no quote or backslash, and `{}` where it shows the input.
    wording: &'static str,
}

impl Error {
    fn new(error: LexError) -> Error {
        let (name, mut constant) = (format!("{error:?}"), String::new());
        for c in name.chars() {
            if c.is_ascii_uppercase() && !constant.is_empty() {
                constant.push('_');
            }
            constant.push(c.to_ascii_uppercase());
        }
        Error { constant, wording: error.wording() }
    }
}

#[derive(Serialize)]
struct IndentKinds {
    newline: usize,
    indent: usize,
    dedent: usize,
    openers: Vec<usize>,
    closers: Vec<usize>,
}

impl IndentKinds {
    fn new(made: &Indent) -> IndentKinds {
        let [newline, indent, dedent] = [made.newline, made.indent, made.dedent].map(kind);
        let [openers, closers] = [&made.openers, &made.closers].map(|all| all.iter().copied().map(kind).collect());
        IndentKinds { newline, indent, dedent, openers, closers }
    }
}

/// A token's place in the list that ends with the end marker.
fn kind(token: TokenId) -> usize {
    token.index() - 1
}

fn outcome_code(outcome: Outcome) -> usize {
    match outcome {
        Outcome::Space => SPACE,
        Outcome::Comment => COMMENT,
        Outcome::Error(error) => FIRST_ERROR + error as usize,
        Outcome::Token(token) => FIRST_TOKEN + kind(token),
    }
}

impl Automaton {
    fn new(tables: &LexerTables) -> Automaton {
        let models = models(&tables.next);
        let mut order: Vec<usize> = (0..tables.next.len()).collect();
        order.sort_by_key(|&state| models[state].is_some());
        let mut numbers = vec![0; order.len()];
        for (number, &state) in order.iter().enumerate() {
            numbers[state] = number;
        }
        let widened = |classes: &[u32]| classes.iter().map(|&class| class as usize).collect::<Vec<_>>();
        let looks_behind = tables.starts.iter().any(|row| varies(row));
        let starts = tables.starts.iter().flat_map(|row| if looks_behind { &row[..] } else { &row[..1] });
        let first_action =
            tables.actions.iter().map(|action| outcome_code(action.outcome) + 1).fold(FIRST_TOKEN, usize::max);
        let mut automaton = Automaton {
            state_count: order.len(),
            class_count: tables.next[0].len(),
            ascii_classes: widened(&tables.ascii_classes),
            run_starts: tables.run_starts.iter().map(|&start| start as usize).collect(),
            run_classes: widened(&tables.run_classes),
            starts: starts.map(|&state| numbers[state]).collect(),
            recovery_mode: tables.starts.len() - 1,
            first_token: FIRST_TOKEN,
            first_action,
            errors: LexError::ALL.map(Error::new).into(),
            indent: tables.indent.as_ref().map(IndentKinds::new),
            looks_behind,
            looks_ahead: tables.matched.iter().any(|row| varies(row)),
            has_fast_path: order.len() <= MOST_FAST_STATES && order.len() + first_action <= u16::MAX.into(),
            ..Automaton::default()
        };
        let renumbered = |state: usize| tables.next[state].iter().map(|&next| numbers[next]).collect();
        for &state in &order {
            automaton.add_state(renumbered(state), models[state].map(|model| numbers[model]));
        }
        automaton.variant_changes.push(automaton.change_classes.len());
        let codes: Vec<usize> = tables.actions.iter().map(|action| automaton.add_action(action)).collect();
        let code = |action: &Option<u32>| action.map_or(NO_MATCH, |action| codes[action as usize]);
        automaton.fill_matches(order.iter().map(|&state| tables.matched[state].iter().map(code).collect()));
        automaton
    }

    fn add_state(&mut self, row: Vec<usize>, model: Option<usize>) {
        let Some(model) = model else { return self.rows.extend(row) };
        self.variant_models.push(model);
        self.variant_changes.push(self.change_classes.len());
        for class in differences(&row, &self.rows[model * self.class_count..]) {
            self.change_classes.push(class);
            self.change_states.push(row[class]);
        }
    }

    /// Returns the code for a match with this action.
    fn add_action(&mut self, action: &lexer::Action) -> usize {
        let outcome = outcome_code(action.outcome);
        if *action == lexer::Action::plain(action.outcome) {
            return outcome;
        }
        let (pops, pushes, mode) = (action.pops, action.pushes.is_some(), action.pushes.unwrap_or(0));
        let mut added = Action { outcome, pops, pushes, mode, ..Action::default() };
        if let Some(closer) = &action.closer {
            (added.before, added.after) = (Bytes::new(&closer.before), Bytes::new(&closer.after));
            (added.group_start, added.group_end) = closer.group.unwrap_or_default();
            (added.has_group, added.nests) = (closer.group.is_some(), closer.nests);
        }
        self.has_modes |= pops || pushes;
        self.has_closers |= action.closer.is_some();
        self.actions.push(added);
        self.first_action + self.actions.len() - 1
    }

    fn fill_matches(&mut self, rows: impl Iterator<Item = Vec<usize>>) {
        if !self.looks_ahead {
            return self.matches.extend(rows.map(|row| row[0]));
        }
        let mut known = FxHashMap::<Vec<usize>, usize>::default();
        for row in rows {
            self.matches.push(*known.entry(row).or_insert_with_key(|row| {
                self.matches_by_class.extend(row);
                self.matches_by_class.len() / row.len() - 1
            }));
        }
    }
}

fn varies<T: PartialEq>(row: &[T]) -> bool {
    row.iter().any(|cell| *cell != row[0])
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
