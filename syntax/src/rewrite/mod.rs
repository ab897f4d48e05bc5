//! Grammar transformations that keep the language, the search that composes them, and their text edits.
//!
//! A rewrite goes through four stages:
//!
//! 1. `draft` copies the grammar's rules as `terms`, with the EBNF groups kept, and `facts` analyses the copy.
//! 2. One of the `steps` changes the draft, or `search` chains several.
//! 3. `simplify` cleans up the new rules, and analyses the result.
//! 4. `print` turns the difference into text edits, and parses the edited text to check them.
//!
//! To add a step, write its `applies` and `apply` in a new file of `steps/`, add a variant to [`Step`], offer it in
//! [`Rewriter::steps`] and run it in [`Rewriter::apply`]. The compiler then asks for its title in the server's
//! `features/actions`. If the search should use it too, add it to `search/moves.rs`.

mod annotations;
mod draft;
mod facts;
mod format;
mod lower;
mod print;
mod rename;
mod search;
mod shrink;
mod simplify;
mod steps;
mod terms;
mod textbook;

pub use draft::Order;
pub use facts::ConflictCounts;
pub use format::{format, space_out, try_format};
pub use rename::rename;
pub use steps::adaptive::edit as add_adaptive;
pub use steps::lookahead::edit as look_ahead;
pub use steps::prefer::edits as prefer;
pub use terms::Annotation;
pub use textbook::{MOST_STEPS_SHOWN, Textbook, TextbookStep, Unmet};

use crate::analysis::{ConflictKind, ObstacleKind};
use crate::grammar::{Grammar, RuleId, Symbol, spelled_name};
use crate::limits::{Budget, Exhausted};

use crate::text::{Edit, Span};
use draft::Draft;
use facts::Facts;
use search::{ConflictFamily, Scope, State, Tactic};
use simplify::Effort;
use steps::unfold::Extent;
use steps::{
    cycles, expand_ebnf, extract, fold, inline, left_factor, left_recursion, lookahead, precedence, prune,
    separate_epsilon,
};
use terms::{AnnotationKind, Term, occurrences};

/// Something that the user can ask to have done. The rules are the user's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    LeftFactor(RuleId),
    RemoveLeftRecursion(RuleId),
    OrderByPrecedence(RuleId),
    FactorThrough(RuleId),
    Absorb(RuleId),
    RemoveRepeated(RuleId),
    RemoveContained(RuleId),
    SimplifyRepetition(RuleId),
    RemoveUseless(RuleId),
    SeparateEpsilon(RuleId),
    /// Into one rule, or everywhere.
    Inline {
        rule: RuleId,
        into: Option<RuleId>,
    },
    Extract(RuleId, Span),
    Fold {
        rule: RuleId,
        target: RuleId,
    },
    /// Of one rule, or of all.
    ExpandEbnf(Option<RuleId>),
    /// Under `%adaptive`: removes the cycles and the hidden left recursion that the rule takes part in.
    RemoveCycle(RuleId),
    /// The textbook's next step for one rule, or all its steps for the whole grammar.
    Textbook(Option<RuleId>),
    LookAhead(usize),
    /// The search, for one rule or for all. Under `%adaptive` it only takes [`Step::RemoveCycle`].
    Repair(Option<RuleId>),
    /// The search for all rules, which may also raise `%lookahead` up to this.
    RepairWithLookahead(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// Every alternative of this rule is left-recursive.
    NoWayOut(RuleId),
    TooLarge,
    OutOfBudget,
    /// The result would move `$` out of the start rule, change a rule with a syntax error, or not read back.
    Unwritable,
    /// The result would lack this, or have it where it means something else.
    Loses(Annotation),
    /// An `%adaptive` grammar's declared precedence works only through its left recursion.
    NeedsLeftRecursion,
    NoGain,
}

impl From<Exhausted> for Refusal {
    fn from(_: Exhausted) -> Refusal {
        Refusal::OutOfBudget
    }
}

/// The result of a step, which is not yet text.
#[derive(Debug)]
pub struct Rewrite {
    draft: Draft,
    /// What is left in the whole grammar.
    pub counts: ConflictCounts,
    /// The conflicts that are left in the rules that were changed or added.
    pub conflicts_in_changed: usize,
    /// The steps that the search took.
    pub steps: Vec<Step>,
    /// The user's rules that are gone.
    pub removed: Vec<RuleId>,
}

/// Rewrites one grammar, which every method must be given.
#[derive(Debug)]
pub struct Rewriter {
    facts: Facts,
}

impl Rewriter {
    pub fn new(grammar: &Grammar) -> Rewriter {
        Rewriter { facts: Facts::new(Draft::new(grammar)) }
    }

    /// For the result of an earlier round of a fix on `original`. The rules that it added go when they become unused.
    pub fn continuing(original: &Grammar, grammar: &Grammar) -> Rewriter {
        let mut draft = Draft::new(grammar);
        draft.added_earlier =
            grammar.named_rules().map(|rule| original.find_rule(&grammar.rule_name(rule)).is_none()).collect();
        Rewriter { facts: Facts::new(draft) }
    }

    /// Whether the rule derives itself alone, and so has a cycle.
    pub fn is_cyclic(&self, rule: RuleId) -> bool {
        cycles::rules(&self.facts, Some(ObstacleKind::Cycle)).contains(&rule)
    }

    pub fn counts(&self) -> ConflictCounts {
        self.facts.counts()
    }

    /// The steps that are worth trying on `rule`, with the cursor or selection at `span`. It tries none of them.
    pub fn steps(&self, grammar: &Grammar, rule: RuleId, span: Span) -> Vec<Step> {
        let (facts, draft) = (&self.facts, &self.facts.draft);
        if draft.is_broken(rule) {
            return Vec::new();
        }
        // Under `%adaptive` a conflict needs no repair.
        let repairs = !grammar.is_adaptive();
        let conflicts =
            || facts.analysis.conflicts.iter().filter(|conflict| repairs && facts.rule_of(conflict) == rule);
        let is_recursive = left_recursion::applies(facts, rule);
        if grammar.is_adaptive() && is_recursive {
            // Any other step would change how the rule's operators group.
            let is_obstacle = cycles::rules(facts, None).contains(&rule);
            let steps = [
                is_obstacle.then_some(Step::RemoveCycle(rule)),
                prune::is_removable(facts, rule).then_some(Step::RemoveUseless(rule)),
            ];
            return steps.into_iter().flatten().collect();
        }
        let inline = match grammar.symbol_at(span.start()) {
            Some((at, Symbol::Rule(named))) if at.covers(span) => {
                let into = (!grammar.heads(rule).any(|head| head == at)).then_some(rule);
                let is_used = !facts.analysis.sets.users.of(named.index()).is_empty();
                let has_operators = grammar.is_adaptive() && facts.cycle_of(named).is_some();
                (is_used && !has_operators && inline::applies(draft, named, into))
                    .then_some(Step::Inline { rule: named, into })
            }
            _ => None,
        };
        let has_sentences = facts.analysis.sets.is_productive(draft.start);
        let is_troubled = is_recursive || conflicts().next().is_some();
        let has_groups = expand_ebnf::applies(draft, rule);
        let has_first_first = conflicts().any(|conflict| conflict.kind != ConflictKind::FirstFollow);
        let has_first_follow = conflicts().any(|conflict| conflict.kind == ConflictKind::FirstFollow);
        let steps = [
            precedence::operator_rule(facts, rule).filter(|_| repairs).map(Step::OrderByPrecedence),
            is_recursive.then_some(Step::RemoveLeftRecursion(rule)),
            prune::repeated_alternatives(draft, rule).map(|_| Step::RemoveRepeated(rule)),
            left_factor::applies(draft, rule).then_some(Step::LeftFactor(rule)),
            has_first_first.then_some(Step::RemoveContained(rule)),
            has_first_first.then_some(Step::FactorThrough(rule)),
            has_first_follow.then_some(Step::SimplifyRepetition(rule)),
            has_first_follow.then_some(Step::Absorb(rule)),
            prune::is_removable(facts, rule).then_some(Step::RemoveUseless(rule)),
            (has_sentences && is_troubled).then_some(Step::Repair(Some(rule))),
            separate_epsilon::applies(facts, rule).then_some(Step::SeparateEpsilon(rule)),
            inline,
            extract::applies(grammar, rule, span).then_some(Step::Extract(rule, span)),
            fold::target(draft, rule).map(|target| Step::Fold { rule, target }),
            has_groups.then_some(Step::ExpandEbnf(Some(rule))),
            (has_groups && draft.rules().any(|other| other != rule && expand_ebnf::applies(draft, other)))
                .then_some(Step::ExpandEbnf(None)),
            is_troubled.then_some(Step::Textbook(Some(rule))),
            is_troubled.then_some(Step::Textbook(None)),
        ];
        steps.into_iter().flatten().collect()
    }

    /// Takes a step that [`Rewriter::steps`] has offered, a search, or one of the steps of a search.
    pub fn apply(&self, grammar: &Grammar, step: Step, budget: &mut Budget) -> Result<Rewrite, Refusal> {
        let (facts, draft) = (&self.facts, &self.facts.draft);
        let finish = |draft: Option<Draft>, effort, budget: &mut Budget| {
            simplify::finish(facts, draft.ok_or(Refusal::TooLarge)?, effort, budget)
        };
        let search = |only, most_lookahead, budget: &mut Budget| {
            let State { facts, steps } = search::repair(grammar, draft, Scope(only), most_lookahead, budget);
            // A result must be strictly better, or a second search could undo the first.
            if facts.counts() >= self.counts() {
                return Err(Refusal::NoGain);
            }
            self.describe(&facts, steps)
        };
        let unfold = Tactic::Unfold(Extent::Whole);
        let result = match step {
            Step::Repair(_) | Step::RepairWithLookahead(_) if grammar.is_adaptive() => {
                let State { facts, steps } = search::remove_cycles(draft, budget)?;
                return self.describe(&facts, steps);
            }
            Step::Textbook(only) => return self.textbook(grammar, only, budget)?.rewrite.ok_or(Refusal::NoGain),
            Step::RemoveCycle(rule) => cycles::apply(facts, rule, budget),
            Step::Repair(only) => return search(only, draft.lookahead, budget),
            Step::RepairWithLookahead(most) => return search(None, most, budget),
            Step::RemoveLeftRecursion(rule) => left_recursion::apply(facts, rule, budget),
            Step::OrderByPrecedence(rule) => precedence::apply(grammar, facts, rule, budget),
            Step::FactorThrough(rule) => search::best_move(facts, rule, unfold, ConflictFamily::FirstFirst, budget),
            Step::Absorb(rule) => search::best_move(facts, rule, unfold, ConflictFamily::FirstFollow, budget),
            Step::RemoveContained(rule) => {
                search::best_move(facts, rule, Tactic::Redundancy, ConflictFamily::FirstFirst, budget)
            }
            Step::SimplifyRepetition(rule) => {
                search::best_move(facts, rule, Tactic::Redundancy, ConflictFamily::FirstFollow, budget)
            }
            Step::LookAhead(tokens) => Ok(Facts::new(lookahead::apply(draft, tokens))),
            Step::LeftFactor(rule) => finish(Some(left_factor::apply(draft, rule)), Effort::None, budget),
            Step::RemoveRepeated(rule) => finish(prune::repeated_alternatives(draft, rule), Effort::None, budget),
            Step::RemoveUseless(rule) => finish(Some(prune::useless_rule(facts, rule)), Effort::None, budget),
            Step::SeparateEpsilon(rule) => finish(separate_epsilon::apply(facts, rule), Effort::Light, budget),
            Step::Inline { rule, into } => finish(inline::apply(draft, rule, into), Effort::None, budget),
            Step::Extract(rule, span) => finish(extract::apply(grammar, draft, rule, span), Effort::None, budget),
            Step::Fold { rule, target } => finish(fold::apply(draft, rule, target), Effort::None, budget),
            Step::ExpandEbnf(only) => finish(Some(expand_ebnf::apply(draft, only)), Effort::None, budget),
        };
        self.describe(&result?, vec![step])
    }

    fn describe(&self, result: &Facts, steps: Vec<Step>) -> Result<Rewrite, Refusal> {
        let changed = result.draft.changed_since(&self.facts.draft);
        if changed.is_empty() && result.draft.lookahead == self.facts.draft.lookahead {
            return Err(Refusal::NoGain);
        }
        let prunes = steps.iter().any(|step| matches!(step, Step::RemoveUseless(_)));
        // An order of precedence does the work of `%prec`, and a useless alternative goes with all that it has.
        let may_go = |it: &Annotation| prunes || (it.kind == AnnotationKind::Prec && !result.draft.orders.is_empty());
        if let Some(lost) = annotations::dropped(&self.facts.draft, &result.draft).into_iter().find(|it| !may_go(it)) {
            return Err(Refusal::Loses(lost.clone()));
        }
        let conflicts = result
            .analysis
            .conflicts
            .iter()
            .filter(|conflict| changed.binary_search(&result.rule_of(conflict)).is_ok());
        Ok(Rewrite {
            draft: result.draft.clone(),
            counts: result.counts(),
            conflicts_in_changed: conflicts.count(),
            removed: changed.iter().copied().filter(|&rule| result.draft.body(rule).is_empty()).collect(),
            steps,
        })
    }

    /// The edits that make the text say `rewrite`. They have been applied to a copy, and that copy read back.
    pub fn edits(&self, grammar: &Grammar, rewrite: &Rewrite) -> Result<Vec<Edit>, Refusal> {
        print::edits(grammar, &self.facts.draft, &rewrite.draft)
    }
}

impl Rewrite {
    pub fn orders(&self) -> impl Iterator<Item = &Order> {
        self.draft.orders.iter().map(|order| &**order)
    }

    /// The names of the rules that have got a `%prefer`, which may be new ones.
    pub fn preferred(&self, grammar: &Grammar) -> Vec<String> {
        let has_mark = |rule: &&RuleId| occurrences(self.draft.body(**rule), &Term::Prefer) > 0;
        let rules: Vec<&RuleId> = self.draft.preferred.iter().filter(has_mark).collect();
        if rules.is_empty() {
            return Vec::new();
        }
        let names = print::names(grammar, &self.draft);
        rules.into_iter().map(|rule| spelled_name(&names[rule.index()]).into_owned()).collect()
    }

    /// The user's rules that have lost a `%prefer`, as it might have lost sentences in the result.
    pub fn unpreferred(&self) -> &[RuleId] {
        &self.draft.unpreferred
    }

    pub fn is_same_as(&self, other: &Rewrite) -> bool {
        self.draft.id_count() >= other.draft.id_count() && self.draft.changed_since(&other.draft).is_empty()
    }
}

/// Whether two texts have the same productions, with the same names, and the same comments.
fn is_same_grammar(one: &Grammar, other: &Grammar) -> bool {
    let symbols = || one.named_rules().map(Symbol::Rule).chain(one.cfg().tokens().map(Symbol::Token));
    one.cfg() == other.cfg()
        && one.named_rules().len() == other.named_rules().len()
        && symbols().all(|symbol| one.name(symbol) == other.name(symbol))
        && print::comments(one) == print::comments(other)
        && has_same_annotations(one, other)
}

/// The grammars must have the same productions.
fn has_same_annotations(one: &Grammar, other: &Grammar) -> bool {
    annotations::labels_and_names(one).eq(annotations::labels_and_names(other))
        && one.cfg().productions().all(|production| one.prec_level(production) == other.prec_level(production))
}
