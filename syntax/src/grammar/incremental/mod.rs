//! Incremental lowering: after an edit, only the rules that it touched are lowered again.

pub(super) mod reuse;
pub(super) mod shift;

use self::reuse::PreviousLowering;
use super::Grammar;
use super::lower::{lower, shift};
use crate::parse::{Kept, Tree};
use crate::text::Span;

/// A grammar that is being edited. After any number of edits, `finish` gives the same grammar as a fresh parse.
#[derive(Debug)]
pub struct Revision {
    tree: Tree,
    earlier: PreviousLowering,
}

pub struct Revised {
    pub grammar: Grammar,
    /// The productions and the broken rules are unchanged, so the previous analysis still holds.
    pub is_alike: bool,
}

impl Revision {
    pub fn new(grammar: Grammar) -> Revision {
        let Grammar { tree, lowered } = grammar;
        let item_count = tree.items().len();
        let kept = Kept { leading: item_count, trailing: item_count };
        Revision { earlier: PreviousLowering { lowered, text_length: tree.text().len(), item_count, kept }, tree }
    }

    /// Replaces `removed`, which must lie on character boundaries.
    pub fn edit(&mut self, removed: Span, inserted: &str) {
        let (now, kept) = (self.tree.edit_and_count(removed, inserted), &mut self.earlier.kept);
        *kept = Kept { leading: kept.leading.min(now.leading), trailing: kept.trailing.min(now.trailing) };
    }

    pub fn finish(mut self) -> Revised {
        let (lowered, is_alike) = match shift(&self.tree, &mut self.earlier) {
            Some(lowered) => (lowered, true),
            None => {
                let mut lowered = lower(&self.tree, Some(&self.earlier));
                let is_alike = lowered.is_like(&self.earlier.lowered);
                match is_alike {
                    true => lowered.start_reaches_all = self.earlier.lowered.start_reaches_all,
                    false => lowered.search_from_start(),
                }
                (lowered, is_alike)
            }
        };
        Revised { is_alike, grammar: Grammar { tree: self.tree, lowered } }
    }
}
