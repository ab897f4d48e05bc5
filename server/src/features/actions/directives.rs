//! The quick fixes that add `%prefer`, `%lookahead` or `%adaptive`, or take a `%prefer` away.

use ll1_syntax::analysis::{Conflict, Loss, Prover, Safety};
use ll1_syntax::grammar::{Grammar, ProductionId, RuleId};
use ll1_syntax::limits::Budget;
use ll1_syntax::problem::Code;
use ll1_syntax::rewrite::{self, Step};
use ll1_syntax::text::{Edit, Span, code, shorten};

use super::{Action, Priority, Work, wording};
use crate::features::diagnostics::{conflict_code, conflict_span};
use crate::model::explanation::right_grouping;
use crate::model::snapshot::Snapshot;

/// The steps for all the proofs of one list.
const PROOF_STEPS: usize = 3_000_000;

/// The conflicts at one place that get fixes.
const CONFLICTS_LISTED: usize = 3;

/// A lost sentence is shown in a title up to about this many characters.
const SENTENCE_SHOWN: usize = 40;

pub fn actions(snapshot: &Snapshot, rule: RuleId, span: Span) -> Vec<Action> {
    let prover = Prover::new(snapshot.cfg(), snapshot.sets());
    let mut fixes = DirectiveFixes { snapshot, prover, budget: snapshot.budget(PROOF_STEPS) };
    let conflicts = snapshot.grammar.with_helpers(rule).flat_map(|part| snapshot.conflicts_of(part));
    let at_cursor = conflicts.filter_map(|(_, conflict)| Some((conflict, pointed_at(snapshot, conflict, span)?)));
    let mut actions = Vec::new();
    for (conflict, pointed) in at_cursor.take(CONFLICTS_LISTED) {
        if !snapshot.grammar.is_adaptive() {
            actions.extend(fixes.lookahead(conflict));
        }
        let harmless = fixes.prover.harmless_choice(conflict, &mut fixes.budget);
        actions.extend(harmless.and_then(|production| fixes.preference(conflict, production, Safety::Harmless)));
        if harmless != Some(pointed) && conflict.rivals.iter().all(|&rival| !snapshot.cfg().is_preferred(rival)) {
            let safety = fixes.prover.safety(pointed, &mut fixes.budget);
            actions.extend(fixes.preference(conflict, pointed, safety));
        }
    }
    if let Some(mark) = preference_at(snapshot, span) {
        if !snapshot.grammar.is_adaptive() {
            actions.extend(fixes.lookahead_for_preference(rule, mark));
        }
        actions.push(removal(snapshot, mark));
    }
    actions.extend(adaptive(snapshot, rule));
    let mut titles = rustc_hash::FxHashSet::default();
    actions.retain(|action| titles.insert(action.title.clone()));
    actions
}

/// The conflict's alternative that the cursor is in, or else its own if the cursor is on its diagnostic.
fn pointed_at(snapshot: &Snapshot, conflict: &Conflict, span: Span) -> Option<ProductionId> {
    let source = |production: ProductionId| snapshot.grammar.source(production);
    let rival =
        conflict.rivals.iter().copied().find(|&rival| !source(rival).implicit && source(rival).span.covers(span));
    rival.or(conflict_span(snapshot, conflict).meets(span).then_some(conflict.production))
}

struct DirectiveFixes<'a> {
    snapshot: &'a Snapshot,
    prover: Prover<'a>,
    budget: Budget<'a>,
}

impl DirectiveFixes<'_> {
    fn one_conflict_fewer(&self) -> Priority {
        let analysis = &self.snapshot.analysis;
        Priority::Leaves {
            recursions: analysis.recursions.len(),
            conflicts: analysis.conflicts.len().saturating_sub(1),
        }
    }

    /// A warning comes first in its title, where no editor cuts it off.
    fn preference(&self, conflict: &Conflict, production: ProductionId, safety: Safety) -> Option<Action> {
        let grammar = &self.snapshot.grammar;
        let alternative = code(&grammar.alternative_text(production));
        let (title, priority) = match safety {
            Safety::Harmless => {
                let grouping =
                    right_grouping(self.snapshot, production).map_or(String::new(), |it| format!(" but {it}"));
                (
                    format!("Add `%prefer` to {alternative}, which loses no sentence{grouping}"),
                    self.one_conflict_fewer(),
                )
            }
            Safety::Unknown => {
                (format!("May lose sentences: add `%prefer` to {alternative}"), Priority::MayLoseSentences)
            }
            Safety::Loses(loss) => {
                let sentence = code(&excerpt(grammar, &loss));
                (format!("Loses the sentence {sentence}: add `%prefer` to {alternative}"), Priority::LosesSentences)
            }
        };
        Some(Action::quick_fix(title, vec![conflict_code(conflict)], rewrite::prefer(grammar, production)?, priority))
    }

    fn lookahead(&mut self, conflict: &Conflict) -> Option<Action> {
        let needed = self.prover.lookahead_needed(conflict, self.snapshot.lookahead, &mut self.budget);
        let tokens = needed.filter(|&tokens| tokens > self.snapshot.cfg().lookahead())?;
        Some(self.look_further(tokens, conflict_code(conflict), self.one_conflict_fewer()))
    }

    /// More lookahead leaves a `%prefer` less to decide, and so can make it harmless.
    fn lookahead_for_preference(&mut self, rule: RuleId, mark: Span) -> Option<Action> {
        let DirectiveFixes { snapshot, budget, .. } = self;
        let (grammar, cfg) = (&snapshot.grammar, snapshot.cfg());
        let productions = grammar.with_helpers(rule).flat_map(|part| cfg.alternatives(part));
        let marked: Vec<ProductionId> = productions
            .filter(|&each| cfg.is_preferred(each) && grammar.source(each).span.end() == mark.end())
            .collect();
        let is_enough = |&tokens: &usize| {
            let mut prover = Prover::new(cfg, snapshot.sets()).with_lookahead(tokens);
            marked.iter().all(|&production| prover.is_harmless(production, budget))
        };
        let tokens =
            (cfg.lookahead()..=snapshot.lookahead).find(is_enough).filter(|&tokens| tokens > cfg.lookahead())?;
        Some(self.look_further(tokens, Code::LossyPrefer, Priority::Untried))
    }

    fn look_further(&self, tokens: usize, answer: Code, priority: Priority) -> Action {
        let edit = rewrite::look_ahead(&self.snapshot.grammar, tokens);
        Action::quick_fix(wording::title(self.snapshot, Step::LookAhead(tokens)), vec![answer], vec![edit], priority)
    }
}

/// The part of the sentence that fits a title, around the token on which the parser goes wrong.
fn excerpt(grammar: &Grammar, loss: &Loss) -> String {
    let words: Vec<String> =
        loss.sentence.iter().map(|&token| shorten(&grammar.token_label(token), SENTENCE_SHOWN)).collect();
    if words.is_empty() {
        return "ε".to_owned();
    }
    let fits = |start: usize, end: usize| words[start..end].join(" ").chars().count() <= SENTENCE_SHOWN;
    let focus = loss.at.min(words.len() - 1);
    let (mut start, mut end) = (focus, focus + 1);
    // What follows the token shows why the choice was wrong, so it has the first claim to the room.
    while end < words.len() && fits(start.saturating_sub(1), end + 1) {
        end += 1;
    }
    while start > 0 && fits(start - 1, end) {
        start -= 1;
    }
    let (before, after) = (if start > 0 { "… " } else { "" }, if end < words.len() { " …" } else { "" });
    format!("{before}{}{after}", words[start..end].join(" "))
}

/// For a rule with a conflict or left recursion. The directive gives `x=y` and `# Word` a meaning, so the file is read
/// again with it.
fn adaptive(snapshot: &Snapshot, rule: RuleId) -> Option<Action> {
    let grammar = &snapshot.grammar;
    let mut recursive = snapshot.analysis.recursions.iter().flat_map(|recursion| &recursion.rules);
    let is_troubled = grammar.with_helpers(rule).any(|part| snapshot.conflicts_of(part).next().is_some())
        || recursive.any(|&member| grammar.owner(member) == rule);
    if grammar.is_adaptive() || !is_troubled {
        return None;
    }
    let title = "Add `%adaptive`, to keep the rules as written and parse with any lookahead".to_owned();
    let answers = vec![Code::FirstFirst, Code::FirstFollow, Code::LeftRecursion];
    let mut action = Action::quick_fix(title, answers, Vec::new(), Priority::Adaptive);
    action.work = rewrite::add_adaptive(grammar).map_or_else(Work::Impossible, |edit| Work::Ready(vec![edit]));
    Some(action)
}

fn preference_at(snapshot: &Snapshot, span: Span) -> Option<Span> {
    let near = snapshot.grammar.tree().tokens_in(Span::new(span.start().saturating_sub(1), span.end() + 1));
    near.map(|token| token.span).find(|word| word.of(snapshot.text()) == "%prefer")
}

fn removal(snapshot: &Snapshot, mark: Span) -> Action {
    let before = snapshot.text()[..mark.start()].trim_end_matches([' ', '\t']);
    let edit = Edit::replace(Span::new(before.len(), mark.end()), "");
    Action::quick_fix(
        "Remove `%prefer`".to_owned(),
        vec![Code::UnusedPrefer, Code::LossyPrefer, Code::UnprovedPrefer],
        vec![edit],
        Priority::Untried,
    )
}
