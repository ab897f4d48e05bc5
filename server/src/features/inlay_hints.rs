//! At the end of a line, the FIRST and FOLLOW sets of its rule, and the tokens on which its alternatives clash.
//!
//! ```text
//! E' -> + T E'       FIRST {+, ε}  FOLLOW {), $}
//!     | ε            on {), $}
//! S -> a b | a c     clash on {a}  FIRST {a}  FOLLOW {$}
//! ```

mod layout;

use std::collections::BTreeSet;

use layout::Set;
use ll1_syntax::grammar::{ProductionId, RuleId, Symbol, TokenId};
use ll1_syntax::parse::Repeat;
use ll1_syntax::text::{Span, is_line_end, line_end, line_start, shorten};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::model::snapshot::Snapshot;

/// The hints in one answer. Some editors ask for the whole file.
const MOST_HINTS: usize = 20_000;

/// The sets in one tooltip, and the members of each. More would not fit on a screen.
const TOOLTIP_SETS: usize = 12;
const TOOLTIP_TOKENS: usize = 200;

/// A longer name would leave no room for anything else on the line.
const LONGEST_NAME: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct HintSettings {
    pub first: bool,
    pub follow: bool,
    pub nullable: bool,
    pub predict: bool,
    /// Each alternative that is not obvious has its predict set right behind it.
    pub inline: bool,
    /// The members of one set, and the characters of one hint.
    pub max_tokens: usize,
    pub max_length: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Hint {
    pub offset: usize,
    pub label: String,
    pub tooltip: Option<String>,
}

/// What a hint can be about.
enum Subject {
    Rule(RuleId),
    Alternative(ProductionId),
}

/// A subject, and a place on the line that its hint belongs to.
struct AnchoredSubject {
    anchor: usize,
    subject: Subject,
}

pub fn inlay_hints(snapshot: &Snapshot, span: Span, settings: HintSettings) -> Vec<Hint> {
    let text = snapshot.text();
    let lines = Span::new(line_start(text, span.start()), line_end(text, span.end()));
    let mut hinter = Hinter { snapshot, settings, clashes: FxHashMap::default() };
    let (in_line, at_end): (Vec<AnchoredSubject>, Vec<AnchoredSubject>) = hinter
        .entries(lines)
        .into_iter()
        .partition(|entry| settings.inline && matches!(entry.subject, Subject::Alternative(_)));
    let mut hints: Vec<Hint> =
        in_line.chunks(1).take(MOST_HINTS).filter_map(|alone| hinter.hint(alone[0].anchor, alone)).collect();
    let mut rest = at_end.as_slice();
    while let Some(first) = rest.first().filter(|_| hints.len() < MOST_HINTS) {
        let end = line_end(text, first.anchor);
        let (line, later) = rest.split_at(rest.partition_point(|entry| entry.anchor <= end));
        hints.extend(hinter.hint(end, line));
        rest = later;
    }
    hints.retain(|hint| span.touches(hint.offset));
    hints.sort_by_key(|hint| hint.offset);
    hints
}

struct Hinter<'a> {
    snapshot: &'a Snapshot,
    settings: HintSettings,
    /// For each alternative in a conflict, the tokens of each of its conflicts.
    clashes: FxHashMap<ProductionId, Vec<&'a [TokenId]>>,
}

impl Hinter<'_> {
    /// In the order of the text.
    fn entries(&mut self, lines: Span) -> Vec<AnchoredSubject> {
        let (snapshot, mut entries) = (self.snapshot, Vec::new());
        let grammar = &snapshot.grammar;
        let is_in_view = |rule: RuleId| grammar.definitions(rule).any(|(placed, _)| placed.span.meets(lines));
        for rule in grammar.named_rules().filter(|&rule| !grammar.is_broken(rule) && is_in_view(rule)).take(MOST_HINTS)
        {
            entries.push(AnchoredSubject { anchor: grammar.rule_span(rule).start(), subject: Subject::Rule(rule) });
            if !self.settings.predict {
                continue;
            }
            for part in grammar.with_helpers(rule) {
                self.note_clashes(part);
                for production in snapshot.cfg().alternatives(part).filter(|&each| self.is_telling(each)) {
                    let anchor = grammar.source(production).span.end();
                    entries.push(AnchoredSubject { anchor, subject: Subject::Alternative(production) });
                }
            }
        }
        entries.retain(|entry| lines.touches(entry.anchor));
        entries.sort_by_key(|entry| entry.anchor);
        entries
    }

    fn note_clashes(&mut self, rule: RuleId) {
        for (_, conflict) in self.snapshot.conflicts_of(rule) {
            for &production in conflict.rivals.iter().chain([&conflict.production]) {
                self.clashes.entry(production).or_default().push(&conflict.tokens);
            }
        }
    }

    /// Whether the alternative's predict set says something that the reader cannot see at a glance.
    fn is_telling(&self, production: ProductionId) -> bool {
        let (grammar, cfg) = (&self.snapshot.grammar, self.snapshot.cfg());
        let (source, head, body) = (grammar.source(production), cfg.head(production), cfg.body(production));
        let is_only_content = grammar
            .helper(head)
            .is_some_and(|helper| cfg.alternatives(head).len() <= if helper.repeat == Repeat::Once { 1 } else { 2 });
        if is_only_content || source.implicit {
            // Whether to enter a group is one question, so it gets one hint.
            return source.implicit && self.clashes.contains_key(&production);
        }
        if self.clashes.contains_key(&production) {
            return true;
        }
        if self.settings.inline {
            return !matches!(body.first(), Some(Symbol::Token(_)));
        }
        // When to take an empty alternative is the one thing that its text cannot show.
        let before = self.snapshot.text()[..source.lead.start()].trim_end_matches([' ', '\t']);
        self.snapshot.sets().can_vanish(body) && before.ends_with(is_line_end) && grammar.helper(head).is_none()
    }

    /// The label has as much as fits, and the tooltip has everything.
    fn hint(&self, offset: usize, entries: &[AnchoredSubject]) -> Option<Hint> {
        let (mut rules, mut alternatives) = (Vec::new(), Vec::new());
        for entry in entries {
            match entry.subject {
                Subject::Rule(rule) => rules.push(rule),
                Subject::Alternative(production) => alternatives.push(production),
            }
        }
        let of_rules = || rules.iter().flat_map(|&rule| self.rule_sets(rule));
        // A clash comes first, as a narrow window cuts off the end of a line.
        let shown: Vec<Set> = match self.clash_set(&alternatives) {
            Some(clash) => [clash].into_iter().chain(of_rules()).collect(),
            None => of_rules().chain(alternatives.first().map(|&only| self.predict_set("on", only))).collect(),
        };
        if shown.is_empty() {
            return None;
        }
        let label = layout::fit(&shown, self.settings.max_tokens, self.settings.max_length);
        let predict_sets = alternatives.iter().map(|&each| self.predict_set(&self.choice_title(each), each));
        let whole: Vec<String> = of_rules().chain(predict_sets).take(TOOLTIP_SETS).map(|set| set.whole()).collect();
        let adds_something = whole.iter().any(|set| !label.contains(set));
        Some(Hint { offset, label, tooltip: adds_something.then(|| whole.join("\n")) })
    }

    fn rule_sets(&self, rule: RuleId) -> Vec<Set> {
        let (sets, settings) = (self.snapshot.sets(), self.settings);
        let (mut shown, is_nullable) = (Vec::new(), settings.nullable && sets.is_nullable(rule));
        if settings.first {
            shown.push(self.set("FIRST", sets.first(rule).iter()).with_epsilon(is_nullable));
        } else if is_nullable {
            shown.push(Set::word("nullable"));
        }
        if settings.follow {
            shown.push(self.set("FOLLOW", sets.follow(rule).iter()));
        }
        shown
    }

    fn clash_set(&self, alternatives: &[ProductionId]) -> Option<Set> {
        let conflicts = alternatives.iter().filter_map(|production| self.clashes.get(production)).flatten();
        let tokens: BTreeSet<TokenId> = conflicts.flat_map(|tokens| *tokens).copied().collect();
        let title = if self.snapshot.grammar.is_adaptive() { "overlap on" } else { "clash on" };
        (!tokens.is_empty()).then(|| self.set(title, tokens.into_iter()))
    }

    fn predict_set(&self, title: &str, production: ProductionId) -> Set {
        self.set(title, self.snapshot.sets().predict(self.snapshot.cfg(), production).into_iter())
    }

    fn choice_title(&self, production: ProductionId) -> String {
        let grammar = &self.snapshot.grammar;
        match grammar.source(production).implicit {
            true => format!("{} is skipped on", grammar.label(Symbol::Rule(self.snapshot.cfg().head(production)))),
            false => format!("{} is taken on", grammar.alternative_text(production)),
        }
    }

    fn set(&self, title: &str, mut tokens: impl Iterator<Item = TokenId>) -> Set {
        let name = |token| shorten(&self.snapshot.grammar.token_label(token), LONGEST_NAME);
        let members = tokens.by_ref().take(TOOLTIP_TOKENS.max(self.settings.max_tokens)).map(name).collect();
        Set::new(title, members, tokens.next().is_some())
    }
}
