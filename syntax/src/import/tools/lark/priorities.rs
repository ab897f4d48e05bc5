//! Orders the tokens by Lark's priorities. In an `.ll1` file, the first pattern wins a tie between equally long matches.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::import::Remark;
use crate::import::ir::model::{Item, Model, Term};
use crate::import::ir::pattern::Pattern;
use crate::import::ir::spelling::declare_first;
use crate::import::ir::ties::TieBreaker;
use crate::text::code;

#[derive(Default)]
pub struct Priorities {
    /// Every pattern, with its priority.
    patterns: Vec<(i32, Pattern)>,
    /// The lines that cannot stay where they were written.
    moved: Vec<(i32, Vec<Item>)>,
    /// The priorities of the terminals that are one text.
    pub literals: FxHashMap<String, i32>,
}

impl Priorities {
    /// Takes the lines of a token or a skip. Those of the default priority go straight into the model.
    pub fn declare(&mut self, priority: i32, pattern: Option<Pattern>, items: Vec<Item>, model: &mut Model) {
        if let Some(pattern) = pattern {
            self.patterns.push((priority, pattern));
        }
        if priority == 0 { model.items.extend(items) } else { self.moved.push((priority, items)) }
    }

    pub fn finish(mut self, model: &mut Model) {
        if self.moved.is_empty() && self.literals.values().all(|&priority| priority == 0) {
            return;
        }
        let message = "a priority only breaks a tie here, while in Lark it can also beat a longer match";
        model.remarks.push(Remark::general(message));
        self.rank_literals(model);
        self.moved.sort_by_key(|&(priority, _)| Reverse(priority));
        let (first, last): (Vec<_>, Vec<_>) = self.moved.into_iter().partition(|&(priority, _)| priority >= 0);
        model.items.extend(last.into_iter().flat_map(|(_, items)| items));
        declare_first(model, first.into_iter().flat_map(|(_, items)| items).collect());
    }

    /// A literal wins every tie. So one that a pattern of a higher priority matches gets a pattern, and with it a rank.
    fn rank_literals(&mut self, model: &mut Model) {
        self.patterns.sort_by_key(|&(priority, _)| Reverse(priority));
        let mut rivals = TieBreaker::default();
        for (rank, (_, pattern)) in self.patterns.iter().enumerate() {
            rivals.add(rank, pattern);
        }
        let texts: IndexSet<String> = model.uses().into_iter().filter_map(Term::literal).map(str::to_owned).collect();
        for text in texts {
            let priority = self.literals.get(&text).copied().unwrap_or(0);
            if matches!(rivals.winner(&text), Ok(Some(rank)) if self.patterns[rank].0 > priority) {
                let message = format!("a terminal of a higher priority matches {} too, and wins", code(&text));
                model.remarks.push(Remark::general(message));
                let pattern =
                    if model.caseless.contains(&text) { Pattern::text(&text).caseless() } else { Pattern::text(&text) };
                self.moved.insert(0, (priority, vec![Item::token(Term::Literal(text), Some(pattern.to_string()))]));
            }
        }
    }
}
