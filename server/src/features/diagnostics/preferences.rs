//! The diagnostics about `%prefer`: one that is idle, one that loses sentences or may, and one that sets a grouping.

use ll1_syntax::analysis::LossyPreference;
use ll1_syntax::grammar::ProductionId;
use ll1_syntax::problem::Code;
use ll1_syntax::text::{Span, code};
use rustc_hash::FxHashSet;

use super::Diagnostic;
use crate::model::explanation;
use crate::model::snapshot::Snapshot;

/// At most one for each mark, though `(a %prefer)+` marks two productions.
pub fn diagnostics(snapshot: &Snapshot) -> Vec<Diagnostic> {
    let mut list = List { snapshot, found: Vec::new(), seen: FxHashSet::default() };
    if snapshot.cfg().preferences().is_empty() {
        return list.found;
    }
    // A rule with a syntax error may not mean what it reads as.
    if let Some(explained) = snapshot.explanations().filter(|_| snapshot.grammar.reading_error().is_none()) {
        for lossy in &explained.losses {
            if let Some(added) = list.add(Code::LossyPrefer, lossy.production, lost_sentence(snapshot, lossy)) {
                added.lost_sentence = Some(lossy.loss.sentence.clone());
            }
        }
        for &production in &explained.unproved {
            let message = "this `%prefer` may lose sentences: it was not proved harmless, though no lost one was found";
            list.add(Code::UnprovedPrefer, production, message.to_owned());
        }
        for &production in &snapshot.analysis.preferences {
            if let Some(grouping) = explanation::right_grouping(snapshot, production) {
                let message = format!("this `%prefer` {grouping}; if that is meant, say so with `%right`");
                list.add(Code::PreferGrouping, production, message);
            }
        }
    }
    list.add_unused();
    list.found
}

struct List<'a> {
    snapshot: &'a Snapshot,
    found: Vec<Diagnostic>,
    /// The marks that need no further diagnostic.
    seen: FxHashSet<Span>,
}

impl List<'_> {
    fn add(&mut self, code: Code, production: ProductionId, message: String) -> Option<&mut Diagnostic> {
        let span = mark(self.snapshot, production).filter(|&span| self.seen.insert(span))?;
        let rule = self.snapshot.grammar.owner(self.snapshot.cfg().head(production));
        self.found.push(Diagnostic { rule: Some(rule), ..Diagnostic::new(code, span, message) });
        self.found.last_mut()
    }

    /// Each `%prefer` whose alternative shares no cell of the table, or is left-recursive without `%adaptive`.
    fn add_unused(&mut self) {
        let (snapshot, cfg) = (self.snapshot, self.snapshot.cfg());
        let (preferred, mut contested) = (cfg.preferences(), FxHashSet::default());
        for same_rule in preferred.chunk_by(|&a, &b| cfg.head(a) == cfg.head(b)) {
            for (_, cell) in snapshot.sets().row(cfg, cfg.head(same_rule[0])) {
                if cell.len() > 1 {
                    contested.extend(cell);
                }
            }
        }
        let mut looping = FxHashSet::default();
        if !cfg.is_adaptive() {
            let corners = snapshot.analysis.recursions.iter().flat_map(|recursion| &recursion.corners);
            looping.extend(corners.map(|corner| corner.production));
        }
        let (used, unused): (Vec<_>, Vec<_>) = preferred
            .into_iter()
            .partition(|production| contested.contains(production) && !looping.contains(production));
        self.seen.extend(used.into_iter().filter_map(|production| mark(snapshot, production)));
        for production in unused {
            let message = match looping.contains(&production) {
                true => "`%prefer` does not excuse left recursion: the parser would take this alternative for ever",
                false => "`%prefer` marks no conflict: no other alternative applies on the same token",
            };
            self.add(Code::UnusedPrefer, production, message.to_owned());
        }
    }
}

fn mark(snapshot: &Snapshot, production: ProductionId) -> Option<Span> {
    let tokens = snapshot.grammar.tree().tokens_in(snapshot.grammar.source(production).span);
    tokens.filter(|token| token.span.of(snapshot.text()) == "%prefer").last().map(|token| token.span)
}

/// The sentence is given whole, so that it can be tried.
fn lost_sentence(snapshot: &Snapshot, lossy: &LossyPreference) -> String {
    let (grammar, loss) = (&snapshot.grammar, &lossy.loss);
    let tokens: Vec<_> = loss.sentence.iter().map(|&token| grammar.token_label(token)).collect();
    let input = if tokens.is_empty() { "the empty input".to_owned() } else { format!("`{}`", tokens.join(" ")) };
    let entry = code(&grammar.rule_name(loss.entry));
    let remedy =
        lossy.harmless_with.map(|tokens| format!("; with `%lookahead {tokens}` it loses none")).unwrap_or_default();
    format!("this `%prefer` loses a sentence: the parser rejects {input}, though {entry} derives it{remedy}")
}
