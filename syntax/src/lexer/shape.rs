//! What a pattern's syntax tells about it, with no automaton: how it starts, how short it can be, and what it is for.

use regex_syntax::hir::{Hir, HirKind};

use super::alphabet::CharSet;
use super::pattern::{can_read, lookahead, plain_text, sequence};

/// The characters that open and close a string.
pub(super) const QUOTES: [char; 3] = ['"', '\'', '`'];

#[derive(Clone, Debug, Default)]
pub(super) struct Shape {
    alternatives: Vec<Alternative>,
    pub can_be_empty: bool,
    /// The quotes that it starts with by name, and not as members of a class such as `[^,]`.
    pub quotes: Vec<char>,
    /// `/*` for `\/\*.*?\*\/`: the text that opens each alternative which runs over lines to a closing text.
    pub block_openers: Vec<String>,
    /// It can end with the line end after a comment, as `#.*\n` does.
    pub has_comment_with_line_end: bool,
}

#[derive(Clone, Debug)]
struct Alternative {
    /// A bit for each ASCII character that it can start with.
    first: u128,
    /// The characters in its shortest match.
    shortest: usize,
}

impl Shape {
    pub fn of(hir: &Hir) -> Shape {
        let mut shape = Shape { can_be_empty: shortest(hir) == 0, ..Shape::default() };
        shape.add(hir, false);
        shape
    }

    /// Looks through groups and repetitions for the alternatives, of which `(\s|#.*)+` has two.
    fn add(&mut self, hir: &Hir, takes_line_end: bool) {
        match hir.kind() {
            HirKind::Alternation(parts) => {
                for part in parts {
                    self.add(part, takes_line_end);
                }
                return;
            }
            HirKind::Capture(group) if lookahead(hir).is_none() => return self.add(&group.sub, takes_line_end),
            HirKind::Repetition(repetition) if !repetition.sub.kind().subs().is_empty() => {
                return self.add(&repetition.sub, takes_line_end || can_end_with_line_end(hir));
            }
            _ => {}
        }
        let mut alternative = Alternative { first: 0, shortest: shortest(hir) };
        visit_edge(hir, Edge::Start, &mut |set| {
            for c in set.chars().take_while(char::is_ascii) {
                alternative.first |= 1 << c as u32;
                if QUOTES.contains(&c) && set.is_listed() && !self.quotes.contains(&c) {
                    self.quotes.push(c);
                }
            }
        });
        self.alternatives.push(alternative);
        if repeats(hir, 'a') && repeats(hir, ' ') {
            self.has_comment_with_line_end |= takes_line_end || can_end_with_line_end(hir);
            if let [first, .., last] = sequence(hir)
                && let (Some(opener), Some(_)) = (plain_text(first), plain_text(last))
                && repeats(hir, '\n')
            {
                self.block_openers.push(opener.to_owned());
            }
        }
    }

    /// No match that starts with `c` has fewer characters. None if no match starts so.
    pub fn shortest_from(&self, c: char) -> Option<usize> {
        let fitting = self.alternatives.iter().filter(|each| !c.is_ascii() || (each.first >> c as u32) & 1 == 1);
        fitting.map(|each| each.shortest).min()
    }
}

fn can_end_with_line_end(hir: &Hir) -> bool {
    let mut can_end = false;
    visit_edge(hir, Edge::End, &mut |set| can_end |= set.contains('\n'));
    can_end
}

fn shortest(hir: &Hir) -> usize {
    match hir.kind() {
        HirKind::Capture(_) if lookahead(hir).is_some() => 0,
        HirKind::Empty | HirKind::Look(_) => 0,
        HirKind::Class(_) => 1,
        HirKind::Literal(_) => plain_text(hir).map_or(0, |text| text.chars().count()),
        HirKind::Capture(group) => shortest(&group.sub),
        HirKind::Concat(parts) => parts.iter().map(shortest).sum(),
        HirKind::Alternation(parts) => parts.iter().map(shortest).min().unwrap_or(0),
        HirKind::Repetition(repetition) => shortest(&repetition.sub) * repetition.min as usize,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Start,
    End,
}

/// Visits each set of characters that a match can start or end with. Returns whether the match can be empty.
fn visit_edge(hir: &Hir, edge: Edge, visit: &mut dyn FnMut(CharSet)) -> bool {
    match hir.kind() {
        HirKind::Capture(_) if lookahead(hir).is_some() => true,
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Class(class) => {
            visit(CharSet::of_class(class));
            false
        }
        HirKind::Literal(_) => {
            let mut chars = plain_text(hir).unwrap_or_default().chars();
            if let Some(c) = if edge == Edge::Start { chars.next() } else { chars.next_back() } {
                visit(CharSet::single(c));
            }
            false
        }
        HirKind::Capture(group) => visit_edge(&group.sub, edge, visit),
        HirKind::Repetition(repetition) => visit_edge(&repetition.sub, edge, visit) || repetition.min == 0,
        HirKind::Concat(parts) if edge == Edge::Start => parts.iter().all(|part| visit_edge(part, edge, visit)),
        HirKind::Concat(parts) => parts.iter().rev().all(|part| visit_edge(part, edge, visit)),
        HirKind::Alternation(parts) => {
            let mut can_be_empty = false;
            for part in parts {
                can_be_empty |= visit_edge(part, edge, visit);
            }
            can_be_empty
        }
    }
}

/// Whether a repetition with no upper bound can read `c`.
fn repeats(hir: &Hir, c: char) -> bool {
    match hir.kind() {
        HirKind::Repetition(repetition) if repetition.max.is_none() => can_read(&repetition.sub, c),
        kind => kind.subs().iter().any(|part| repeats(part, c)),
    }
}
