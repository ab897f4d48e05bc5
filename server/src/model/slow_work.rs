//! The checks that are too slow for a keystroke. They run after the first diagnostics have been published.

use ll1_syntax::analysis::Explanations;

use super::snapshot::Snapshot;
use super::{claims, samples};

/// The steps for the examples and verdicts of all of a file's conflicts together.
const EXPLANATION_STEPS: usize = 40_000_000;

impl Snapshot {
    /// Whether [`Snapshot::explain`] can add anything to the diagnostics.
    pub fn has_slow_work(&self) -> bool {
        Explanations::are_needed(self.cfg(), &self.analysis)
            || !self.grammar.samples().is_empty()
            || self.has_patterns()
            || self.grammar.has_claims()
    }

    /// The part of [`Snapshot::explain`] that needs no search.
    pub fn check_samples(&self) {
        self.failed_samples.get_or_init(|| [samples::failures(self), claims::failures(self)].concat());
    }

    /// Checks the samples and the claims, and finds every conflict's example and verdict, and under `%adaptive` how
    /// the parser settles it. It is never done on the typing path.
    pub fn explain(&self) {
        self.check_samples();
        self.explanations.get_or_init(|| {
            if self.grammar.is_adaptive() && !self.analysis.is_deterministic() && !self.budget(1).is_spent() {
                _ = self.parser();
            }
            Explanations::new(&self.grammar, &self.analysis, self.lookahead, &mut self.budget(EXPLANATION_STEPS))
        });
    }
}
