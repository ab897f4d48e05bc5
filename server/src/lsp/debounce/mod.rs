//! Debounces the diagnostics that only say that the user has not finished typing.
//!
//! Half a rule makes the rules that use it unproductive, and a trailing bar makes it nullable. So while one rule is
//! being typed, a new diagnostic waits until the typing pauses or moves to another rule. An old diagnostic stays, even
//! if half a rule hides it for a moment. A conflict within the edited rule is shown at once.

mod key;
mod retained;

use std::ops::RangeInclusive;

use ll1_syntax::parse::{Rule, is_word_char};
use ll1_syntax::problem::Code;
use ll1_syntax::text::{Span, is_line_end, line_end, line_ends, line_start};
use lsp_types::Diagnostic;
use rustc_hash::FxHashSet;

use self::key::{DiagnosticKey, LineShift};
pub use self::retained::Retained;
use super::positions::Positions;
use crate::model::snapshot::Snapshot;

/// Copying more than this many diagnostics would slow a keystroke, so the later ones may flicker.
const MAX_TRACKED: usize = 100;

/// How long it has been since the last key.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pause {
    #[default]
    None,
    /// The word is probably finished.
    Short,
    /// The user is not going to finish the rule without being told.
    Long,
}

#[derive(Clone, Copy)]
struct Caret {
    offset: usize,
    /// The edit was a single key, or continued where the last one ended. Any other edit may well be complete.
    is_typing: bool,
}

struct Pending {
    diagnostic: Diagnostic,
    /// The pause after which it is shown, or removed if it is stale.
    due: Pause,
    /// It is from an earlier text, and the present one does not have it.
    is_stale: bool,
}

#[derive(Default)]
pub struct Debouncer {
    /// None after a long pause, and after an edit of several lines.
    caret: Option<Caret>,
    pause: Pause,
    /// The first line of the item that is being edited.
    item_line: Option<u32>,
    /// Every diagnostic of the last analysis.
    found: Vec<DiagnosticKey>,
    /// What the user has seen since coming to this item, and what was found just before. These never wait.
    seen: FxHashSet<DiagnosticKey>,
    /// All the diagnostics of the present text, if some were held back.
    pending: Vec<Pending>,
    published: Vec<Diagnostic>,
}

impl Debouncer {
    /// Call it before `span` is replaced in `text`. Returns how the lines move.
    pub fn note_edit(&mut self, text: &Positions, span: Span, inserted: &str) -> LineShift {
        let removed = text.slice(span);
        let (span, removed, inserted) = without_common_ends(span, &removed, inserted);
        let shift = LineShift::new(text.range(span), line_ends(inserted));
        self.move_lines(&shift);
        let (old, new) = (removed.trim(), inserted.trim());
        let continues = self.caret.is_some_and(|caret| span.touches(caret.offset));
        let is_within_line = !old.contains(is_line_end) && !new.contains(is_line_end);
        let caret = Caret { offset: span.start() + inserted.len(), is_typing: continues || is_one_key(old, new) };
        (self.caret, self.pause) = (is_within_line.then_some(caret), Pause::None);
        self.pending.clear();
        shift
    }

    fn move_lines(&mut self, shift: &LineShift) {
        for key in &mut self.found {
            *key = key.shifted(shift);
        }
        self.seen = self.seen.iter().map(|key| key.shifted(shift)).collect();
        self.item_line = self.item_line.map(|line| shift.apply(line));
        shift.move_diagnostics(&mut self.published);
    }

    pub fn is_typing(&self) -> bool {
        self.caret.is_some_and(|caret| caret.is_typing)
    }

    /// Returns the diagnostics that are to be shown now, and holds back the others.
    pub fn filter(&mut self, snapshot: &Snapshot, text: &Positions, all: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let found_before = std::mem::replace(&mut self.found, all.iter().map(DiagnosticKey::of).collect());
        let Some(caret) = self.caret else {
            self.item_line = None;
            self.pending.clear();
            self.published = all.iter().take(MAX_TRACKED).cloned().collect();
            return all;
        };
        let edited = EditedItem::at(snapshot, text, caret, &self.found);
        let previous_item = self.item_line.replace(*edited.lines.start());
        if previous_item != self.item_line {
            // The first key of a line can be parsed as a part of the rule above, and a missing rule may be this very one.
            let is_about_here = |key: &DiagnosticKey| edited.lines.contains(&key.line) || key.is(Code::MissingRule);
            let is_still_held =
                |key: &DiagnosticKey| previous_item.is_some() && is_about_here(key) && !self.seen.contains(key);
            self.seen = found_before.into_iter().filter(|key| !is_still_held(key)).collect();
        }
        let due =
            |key: &DiagnosticKey| if self.seen.contains(key) { Pause::None } else { edited.pause_before_showing(key) };
        let pending = |(diagnostic, key)| Pending { diagnostic, due: due(key), is_stale: false };
        self.pending = all.into_iter().zip(&self.found).map(pending).collect();
        for diagnostic in self.published.drain(..) {
            let key = DiagnosticKey::of(&diagnostic);
            let due = edited.pause_before_removing(&key);
            if due > self.pause && !self.found.contains(&key) {
                self.pending.push(Pending { diagnostic, due, is_stale: true });
            }
        }
        self.take_due()
    }

    /// The diagnostics that are to be shown after this pause, if they differ from those before it.
    pub fn note_pause(&mut self, pause: Pause) -> Option<Vec<Diagnostic>> {
        let before = std::mem::replace(&mut self.pause, pause);
        if pause == Pause::Long {
            (self.caret, self.item_line) = (None, None);
        }
        self.pending.iter().any(|each| before < each.due && each.due <= pause).then(|| self.take_due())
    }

    fn take_due(&mut self) -> Vec<Diagnostic> {
        self.pending.retain(|each| !(each.is_stale && each.due <= self.pause));
        let shown: Vec<Diagnostic> = if self.pending.iter().all(|each| each.due <= self.pause) {
            self.pending.drain(..).map(|each| each.diagnostic).collect()
        } else {
            let is_shown = |each: &&Pending| each.is_stale || each.due <= self.pause;
            self.pending.iter().filter(is_shown).map(|each| each.diagnostic.clone()).collect()
        };
        self.published = shown.iter().take(MAX_TRACKED).cloned().collect();
        self.seen.extend(shown.iter().map(DiagnosticKey::of));
        shown
    }
}

/// Deleting a letter begins a new name, but deleting a bracket or a bar is a whole edit.
fn is_one_key(removed: &str, inserted: &str) -> bool {
    /// Editors close these by themselves.
    const PAIRS: [&str; 6] = ["()", "[]", "{}", "<>", "''", "\"\""];
    match (removed.chars().count(), inserted.chars().count()) {
        (0, 0 | 1) => true,
        (0, _) => PAIRS.contains(&inserted),
        (1, 0) => removed.starts_with(is_word_char),
        _ => false,
    }
}

/// Trims an edit to what really changed. Some editors send a whole line, or the whole text, for one key.
fn without_common_ends<'a>(span: Span, old: &'a str, new: &'a str) -> (Span, &'a str, &'a str) {
    let shared_start = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
    let shared_start = old.floor_char_boundary(shared_start);
    let (old, new) = (&old[shared_start..], &new[shared_start..]);
    let shared_end = old.bytes().rev().zip(new.bytes().rev()).take_while(|(a, b)| a == b).count();
    let old_end = old.ceil_char_boundary(old.len() - shared_end);
    let new_end = new.len() - (old.len() - old_end);
    (Span::new(0, old_end).shifted(span.start() + shared_start), &old[..old_end], &new[..new_end])
}

/// The rule, the directive or the lone head that is being edited.
struct EditedItem {
    lines: RangeInclusive<u32>,
    is_typing: bool,
    /// There is nothing yet but a name, and perhaps its arrow.
    is_head: bool,
    /// It has a syntax error, or ends in a bar.
    is_incomplete: bool,
    is_unproductive: bool,
}

impl EditedItem {
    fn at(snapshot: &Snapshot, text: &Positions, caret: Caret, found: &[DiagnosticKey]) -> EditedItem {
        let (grammar, source) = (&snapshot.grammar, snapshot.text());
        let line = Span::new(line_start(source, caret.offset), line_end(source, caret.offset));
        let is_head = is_lone_head(line.of(source));
        let item = grammar.tree().items_in(Span::empty(caret.offset)).last().filter(|_| !is_head);
        let rule = item.and_then(|placed| placed.rule());
        let written = item.zip(rule).map_or(line, |(placed, rule)| placed.locate(rule.span()).to(line));
        let lines = text.position(written.start()).line..=text.position(written.end()).line;
        EditedItem {
            is_typing: caret.is_typing,
            is_head,
            is_incomplete: rule.is_some_and(is_incomplete),
            is_unproductive: found.iter().any(|key| key.is(Code::Unproductive) && lines.contains(&key.line)),
            lines,
        }
    }

    /// How long a new diagnostic waits, as it may be there only because the typing is not over.
    fn pause_before_showing(&self, key: &DiagnosticKey) -> Pause {
        let is_one_of = |codes: &[Code]| codes.iter().any(|&code| key.is(code));
        match self.lines.contains(&key.line) {
            _ if self.is_head => Pause::Long,
            false if self.is_incomplete || self.is_unproductive => Pause::Long,
            false if key.is(Code::ExampleFailed) => Pause::None,
            _ if !self.is_typing => Pause::None,
            true if self.is_incomplete || is_one_of(&[Code::Unproductive, Code::Unreachable]) => Pause::Long,
            true if is_one_of(&[Code::FirstFirst, Code::FirstFollow, Code::LeftRecursion]) => Pause::None,
            _ => Pause::Short,
        }
    }

    /// How long a diagnostic stays after its cause has gone, as the next key may bring it back.
    fn pause_before_removing(&self, key: &DiagnosticKey) -> Pause {
        match self.is_typing {
            true if self.is_head || self.is_incomplete => Pause::Long,
            // That lint depends on the file's naming conventions, which half a name can change.
            true if key.is(Code::MissingRule) => Pause::Short,
            _ => Pause::None,
        }
    }
}

fn is_incomplete(rule: &Rule) -> bool {
    rule.broken || (rule.terminator.is_none() && rule.alternatives.last().is_some_and(|last| last.span.is_empty()))
}

/// It looks at the text alone, as the parser may take such a line for part of the rule above.
fn is_lone_head(line: &str) -> bool {
    let name = line.trim_start().trim_end_matches(|c: char| c.is_whitespace() || "-:=>→".contains(c));
    match name.strip_prefix('<') {
        Some(words) => !words.contains('>'),
        None => name.starts_with(is_word_char) && name.chars().all(|c| is_word_char(c) || "'-".contains(c)),
    }
}
