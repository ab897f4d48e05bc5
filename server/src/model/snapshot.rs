//! One version of a grammar with its analysis. What is costly is computed when it is first asked for.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use ll1_syntax::analysis::{Analysis, Conflict, Explanation, Explanations, Sets};
use ll1_syntax::grammar::{Cfg, Grammar, Revised, Revision, RuleId};
use ll1_syntax::lexer::Scanner;
use ll1_syntax::limits::Budget;
use ll1_syntax::lint::Linted;
use ll1_syntax::parse::Tree;
use ll1_syntax::problem::Problem;
use ll1_syntax::rewrite::Rewriter;

use super::parser::ParserOutcome;

/// Up to this size, searches take so little time that they can run while the user waits.
const SMALL: usize = 600;

/// Rewriting, formatting and generating hold a grammar several times over. Up to this size that fits in a gigabyte.
const LARGEST_TO_COPY: usize = 1_000_000;

/// The lookahead that verdicts try unless the user asks for another.
pub const DEFAULT_LOOKAHEAD: usize = 3;
pub const MOST_LOOKAHEAD: usize = ll1_syntax::limits::LOOKAHEAD;

/// A clone is cheap, and shares everything.
#[derive(Clone)]
pub struct Snapshot {
    pub grammar: Arc<Linted>,
    pub analysis: Arc<Analysis>,
    /// The most tokens of lookahead that verdicts try.
    pub lookahead: usize,
    /// Once it is set, every budget of this snapshot is spent.
    pub stopped: Arc<AtomicBool>,
    pub(super) explanations: Arc<OnceLock<Explanations>>,
    pub(super) failed_samples: Arc<OnceLock<Vec<Problem>>>,
    pub(super) parser: Arc<OnceLock<ParserOutcome>>,
    rewriter: Arc<OnceLock<Rewriter>>,
    scanner: Arc<OnceLock<Scanner>>,
}

/// A snapshot between its version and the next, with the work that the next may be able to keep.
pub struct Editing {
    pub revision: Revision,
    analysis: Arc<Analysis>,
    scanner: Option<Scanner>,
}

impl Editing {
    pub fn finish(self, lookahead: usize) -> Snapshot {
        let Revised { grammar, is_alike } = self.revision.finish();
        let snapshot = Snapshot::of(grammar, is_alike.then_some(self.analysis), lookahead);
        if snapshot.has_patterns() {
            snapshot.scanner.get_or_init(|| Scanner::reusing(&snapshot.grammar, self.scanner.as_ref()));
        }
        snapshot
    }
}

impl Snapshot {
    pub fn new(tree: Tree, lookahead: usize) -> Snapshot {
        Snapshot::of(Grammar::new(tree), None, lookahead)
    }

    /// `analysis` is that of an earlier version, if it still holds.
    fn of(grammar: Grammar, analysis: Option<Arc<Analysis>>, lookahead: usize) -> Snapshot {
        let grammar = Linted::new(grammar);
        // The lints drop the rules of a text that turns out to be in another format.
        let analysis = analysis.filter(|_| !grammar.is_empty()).unwrap_or_else(|| {
            let mut analysis = Analysis::new(grammar.cfg());
            // What a broken rule means is only a guess, and its syntax error is the one message that it needs.
            analysis.conflicts.retain(|conflict| !grammar.is_broken(grammar.cfg().head(conflict.production)));
            Arc::new(analysis)
        });
        let grammar = Arc::new(grammar);
        let (stopped, explanations, failed_samples, parser, rewriter, scanner) = Default::default();
        Snapshot { grammar, analysis, lookahead, stopped, explanations, failed_samples, parser, rewriter, scanner }
    }

    pub fn parse(text: impl Into<String>) -> Snapshot {
        Snapshot::new(Tree::parse(text), DEFAULT_LOOKAHEAD)
    }

    /// The same rules, as if the file had no `%prefer`, `%lookahead` or `%adaptive`.
    pub fn strict(self) -> Snapshot {
        Snapshot::of(Arc::unwrap_or_clone(self.grammar).into_grammar().into_strict(), None, self.lookahead)
    }

    /// The same snapshot, for work that can be stopped by itself. Slow work that it may cut short stays its own.
    pub fn with_own_stop(&self) -> Snapshot {
        let mut own = Snapshot { stopped: Arc::default(), ..self.clone() };
        if self.explanations.get().is_none() {
            (own.explanations, own.failed_samples) = Default::default();
        }
        own
    }

    /// The grammar is copied only if some work still reads it.
    pub fn into_editing(self) -> Editing {
        let revision = Revision::new(Arc::unwrap_or_clone(self.grammar).into_grammar());
        Editing { revision, analysis: self.analysis, scanner: self.scanner.get().cloned() }
    }

    pub fn text(&self) -> &str {
        self.grammar.text()
    }

    pub fn cfg(&self) -> &Cfg {
        self.grammar.cfg()
    }

    pub fn sets(&self) -> &Sets {
        &self.analysis.sets
    }

    /// The rule that a user names. A shell takes `<` and `>` for itself, so they may be left out.
    pub fn rule_named(&self, name: &str) -> Option<RuleId> {
        self.grammar.find_rule(name).or_else(|| self.grammar.find_rule(&format!("<{name}>")))
    }

    pub fn is_small(&self) -> bool {
        self.cfg().size() <= SMALL
    }

    /// The error is the reason why not.
    pub fn check_size_to_copy(&self) -> Result<(), String> {
        let millions = LARGEST_TO_COPY / 1_000_000;
        match self.cfg().size() <= LARGEST_TO_COPY {
            true => Ok(()),
            false => Err(format!("its alternatives and symbols are over the limit of {millions} million")),
        }
    }

    pub fn budget(&self, steps: usize) -> Budget<'_> {
        Budget::new(steps).until(&self.stopped)
    }

    pub fn rewriter(&self) -> &Rewriter {
        self.rewriter.get_or_init(|| Rewriter::new(&self.grammar))
    }

    pub fn scanner(&self) -> &Scanner {
        self.scanner.get_or_init(|| Scanner::new(&self.grammar))
    }

    pub fn has_patterns(&self) -> bool {
        !self.grammar.patterns().is_empty() || self.grammar.has_whole_lexer()
    }

    /// The patterns that are no regular expressions.
    pub fn pattern_problems(&self) -> &[Problem] {
        if self.has_patterns() { &self.scanner().problems } else { &[] }
    }

    /// The conflicts of one rule or helper, with their indexes.
    pub fn conflicts_of(&self, rule: RuleId) -> impl Iterator<Item = (usize, &Conflict)> {
        let conflicts = &self.analysis.conflicts;
        let head = move |conflict: &Conflict| self.cfg().head(conflict.production);
        let first = conflicts.partition_point(|conflict| head(conflict) < rule);
        conflicts.iter().enumerate().skip(first).take_while(move |(_, conflict)| head(conflict) == rule)
    }

    /// None until the slow work is done.
    pub fn explanations(&self) -> Option<&Explanations> {
        self.explanations.get()
    }

    pub fn explanation(&self, conflict: usize) -> Option<&Explanation> {
        self.explanations()?.conflicts.get(conflict)
    }

    /// Empty until the slow work is done.
    pub fn failed_samples(&self) -> &[Problem] {
        self.failed_samples.get().map_or(&[], Vec::as_slice)
    }
}
