//! A subset construction over sequences.
//!
//! A state is the set of sequences that remain to be read, and becomes a rule. Its first terms are expanded only while
//! they clash, and then equal ones are factored out. A state that recurs becomes a recursive rule.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::analysis::TokenSet;
use crate::grammar::{END, RuleId};
use crate::limits::Budget;
use crate::parse::Repeat;
use crate::rewrite::draft::{Draft, Role};
use crate::rewrite::facts::Facts;
use crate::rewrite::terms::{Choice, Sequence, Term, common_suffix, concat, distinct, has_marks, size, unroll};

/// Beyond these limits a construction is unlikely to end, and its result would be too large to keep.
const MOST_STATES: usize = 160;
const LARGEST_STATE: usize = 1_500;
const MOST_EXPANSIONS: usize = 60;

/// Each length of a common end is tried, so it is not looked for further back than this.
const LONGEST_SUFFIX: usize = 32;

/// Looking for a sequence that another contains compares all pairs.
const MOST_COMPARED: usize = 40;

/// Which conflicts a construction removes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// All of them, or it fails.
    Whole,
    /// Only those between alternatives. Where a term could also go on, `%prefer` or `%lookahead` may decide.
    Choices,
    /// Those of this many states. The further ones are written as they are, for another step to deal with.
    States(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Strategy {
    /// Rules are expanded, and not only groups. With groups alone the construction always ends.
    through_rules: bool,
    /// A common suffix is factored out in this many states. That is smaller, and copes with nesting, but can hide a clash.
    suffix_states: usize,
    extent: Extent,
}

impl Strategy {
    /// Those that are worth trying, the least invasive first.
    pub fn all(draft: &Draft, extent: Extent) -> Vec<Strategy> {
        let depths = if draft.ebnf { &[false, true][..] } else { &[true] };
        let suffixes = if matches!(extent, Extent::States(_)) { &[0][..] } else { &[1, usize::MAX, 0] };
        let strategies = |&through_rules: &bool| {
            suffixes.iter().map(move |&suffix_states| Strategy { through_rules, suffix_states, extent })
        };
        depths.iter().flat_map(strategies).collect()
    }
}

/// Adds rules to the draft, and returns the one that derives what the sequences do.
pub(super) fn run(
    facts: &Facts,
    strategy: Strategy,
    draft: &mut Draft,
    parent: RuleId,
    sequences: Choice,
    budget: &mut Budget,
) -> Option<RuleId> {
    if has_marks(&sequences) {
        return None;
    }
    let mut construction =
        Construction { facts, strategy, draft, parent, known: FxHashMap::default(), states: Vec::new() };
    let root = construction.state(sequences);
    for index in 0..MOST_STATES {
        let Some((rule, sequences)) = construction.states.get_mut(index).map(std::mem::take) else { return Some(root) };
        let body = construction.body(sequences, index, budget)?;
        construction.draft.set(rule, body);
    }
    None
}

struct Construction<'a> {
    facts: &'a Facts,
    strategy: Strategy,
    draft: &'a mut Draft,
    parent: RuleId,
    /// The rule of each state, by its sorted sequences.
    known: FxHashMap<Choice, RuleId>,
    states: Vec<(RuleId, Choice)>,
}

/// What comes after one first term, in all the sequences that start with it.
struct Rests {
    first: TokenSet,
    is_nullable: bool,
}

/// The tokens, and ε, that more than one first term leads to.
struct Contested {
    tokens: TokenSet,
    epsilon: bool,
}

/// Of the first terms that prevent factoring, the one with the greatest priority is expanded.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    /// It has to be expanded, whatever the other terms turn into.
    is_unavoidable: bool,
    /// A rule is expanded before the rules that it can begin with, which may then be factored whole.
    height: u32,
}

impl Construction<'_> {
    fn state(&mut self, sequences: Choice) -> RuleId {
        let sequences = distinct(sequences);
        let mut key = sequences.clone();
        key.sort_unstable();
        *self.known.entry(key).or_insert_with(|| {
            let rule = self.draft.add(self.parent, Role::Rest, Choice::new());
            self.states.push((rule, sequences));
            rule
        })
    }

    /// Drops each sequence that is another less some terms that can vanish, and makes `X* X*` one loop. An ambiguous
    /// grammar would otherwise give ever new states for the same strings.
    ///
    /// It is sound only after a term that cannot vanish. A state that is reached without reading anything may owe its
    /// strings to the very sequence that would be dropped.
    fn without_contained(&self, mut sequences: Choice) -> Choice {
        for sequence in &mut sequences {
            sequence.dedup_by(|next, term| next == term && matches!(term, Term::Group(Repeat::Any, _)));
        }
        if sequences.len() > MOST_COMPARED {
            return sequences;
        }
        let contains = |long: &Sequence, short: &Sequence| {
            let mut wanted = short.chunks(1).peekable();
            long.len() > short.len()
                && long.chunks(1).all(|term| wanted.next_if_eq(&term).is_some() || self.facts.is_nullable(term))
                && wanted.peek().is_none()
        };
        let is_needed = |short: &&Sequence| !sequences.iter().any(|long| contains(long, short));
        distinct(sequences.iter().filter(is_needed).cloned().collect())
    }

    fn charge(&self, sequences: &Choice, budget: &mut Budget) -> Option<()> {
        let size = size(sequences);
        budget.spend(self.facts.term_cost() * size).ok().filter(|()| size <= LARGEST_STATE)
    }

    fn is_conflict_free(&self, sequence: &[Term]) -> bool {
        self.strategy.extent == Extent::Choices || self.facts.is_conflict_free(sequence)
    }

    /// The alternatives of the state with this index.
    fn body(&mut self, mut sequences: Choice, index: usize, budget: &mut Budget) -> Option<Choice> {
        self.charge(&sequences, budget)?;
        let is_beyond = matches!(self.strategy.extent, Extent::States(count) if index >= count);
        let is_conflict_free = || sequences.iter().all(|sequence| self.is_conflict_free(sequence));
        if is_beyond || (is_conflict_free() && self.facts.clusters(&sequences).len() == sequences.len()) {
            sequences.sort_by_key(Vec::is_empty);
            return Some(sequences);
        }
        let kept = self.safe_suffix(&sequences, index < self.strategy.suffix_states);
        if kept > 0 {
            let suffix = sequences[0][sequences[0].len() - kept..].to_vec();
            for sequence in &mut sequences {
                sequence.truncate(sequence.len() - kept);
            }
            return Some(vec![concat(&[Term::Rule(self.state(sequences))], &suffix)]);
        }
        for _ in 0..MOST_EXPANSIONS {
            let Some(term) = self.term_to_expand(&sequences) else { return Some(self.factor(sequences)) };
            let starts = match &term {
                Term::Group(repeat, choice) => unroll(*repeat, choice),
                Term::Rule(rule) => self.facts.draft.body(*rule).clone(),
                Term::Token(_) | Term::Prefer | Term::Annotation(_) => return None,
            };
            let expand = |sequence: Sequence| match sequence.split_first() {
                Some((first, rest)) if *first == term => starts.iter().map(|start| concat(start, rest)).collect(),
                _ => vec![sequence],
            };
            sequences = distinct(sequences.into_iter().flat_map(expand).collect());
            self.charge(&sequences, budget)?;
        }
        None
    }

    /// The length of the longest common end that takes no part in a clash. The end marker is always kept out.
    fn safe_suffix(&self, sequences: &Choice, is_wanted: bool) -> usize {
        let is_safe = |&length: &usize| {
            let suffix = &sequences[0][sequences[0].len() - length..];
            let starts = sequences.iter().map(|sequence| &sequence[..sequence.len() - length]);
            suffix == [Term::Token(END)]
                || (is_wanted && self.is_conflict_free(suffix) && !self.runs_into(starts, suffix))
        };
        let longest = common_suffix(sequences.iter().map(Vec::as_slice)).min(LONGEST_SUFFIX);
        (1..=longest).rev().find(is_safe).unwrap_or(0)
    }

    /// Whether a token that begins the suffix could also continue one of the starts.
    fn runs_into<'t>(&self, starts: impl Iterator<Item = &'t [Term]> + Clone, suffix: &[Term]) -> bool {
        let (facts, mut open) = (self.facts, self.facts.no_tokens());
        if self.strategy.extent != Extent::Choices {
            for start in starts.clone() {
                open.add(facts.follow_last(start).view());
            }
        }
        if starts.clone().any(|start| facts.is_nullable(start)) {
            for start in starts {
                facts.add_first(start, &mut open);
            }
        }
        open.view().meets(facts.first(suffix).view())
    }

    /// A first term that stands in the way of factoring.
    fn term_to_expand(&self, sequences: &Choice) -> Option<Term> {
        let mut by_first = IndexMap::<&[Term], Rests>::new();
        for (first, rest) in sequences.iter().map(|sequence| sequence.split_at(sequence.len().min(1))) {
            let rests =
                by_first.entry(first).or_insert_with(|| Rests { first: self.facts.no_tokens(), is_nullable: false });
            self.facts.add_first(rest, &mut rests.first);
            rests.is_nullable |= self.facts.is_nullable(rest);
        }
        let contested = self.contested(&by_first);
        let candidates =
            by_first.iter().filter_map(|(first, rests)| Some((self.priority(first, rests, &contested)?, first)));
        candidates.max_by(|(one, _), (other, _)| one.cmp(other)).map(|(_, first)| first[0].clone())
    }

    fn contested(&self, by_first: &IndexMap<&[Term], Rests>) -> Contested {
        let facts = self.facts;
        let (mut claimed, mut tokens, mut empties) = (facts.no_tokens(), facts.no_tokens(), 0);
        for (first, rests) in by_first {
            let mut claims = facts.first(first);
            if facts.is_nullable(first) {
                claims.add(rests.first.view());
                empties += usize::from(rests.is_nullable);
            }
            let mut again = claims.clone();
            again.keep(claimed.view());
            tokens.add(again.view());
            claimed.add(claims.view());
        }
        Contested { tokens, epsilon: empties > 1 }
    }

    /// None if the term can stay as it is, or has to.
    fn priority(&self, first: &[Term], rests: &Rests, contested: &Contested) -> Option<Priority> {
        let facts = self.facts;
        let height = match first {
            [Term::Rule(rule)] if self.can_expand(*rule) => facts.analysis.sets.corners.of[rule.index()],
            [Term::Group(..)] => u32::MAX,
            _ => return None,
        };
        let hides_clash = facts.is_nullable(first)
            && (rests.first.view().meets(contested.tokens.view()) || (rests.is_nullable && contested.epsilon));
        let follow_conflicts =
            self.strategy.extent != Extent::Choices && facts.follow_last(first).view().meets(rests.first.view());
        let is_unavoidable = hides_clash || follow_conflicts || !self.is_conflict_free(first);
        (is_unavoidable || facts.first(first).view().meets(contested.tokens.view()))
            .then_some(Priority { is_unavoidable, height })
    }

    fn can_expand(&self, rule: RuleId) -> bool {
        let draft = &self.facts.draft;
        self.strategy.through_rules
            && !draft.is_broken(rule)
            && !has_marks(draft.body(rule))
            && self.facts.cycle_of(rule).is_none()
    }

    fn factor(&mut self, sequences: Choice) -> Choice {
        let mut families = IndexMap::<Option<Term>, Choice>::new();
        for sequence in sequences {
            families.entry(sequence.first().cloned()).or_default().push(sequence);
        }
        // A rest that several alternatives share gets a state too, so that it is written once.
        let mut rests = FxHashMap::<Sequence, usize>::default();
        for sequence in families.values().filter(|family| family.len() == 1).flatten().filter(|each| each.len() > 1) {
            *rests.entry(sequence[1..].to_vec()).or_default() += 1;
        }
        let is_shared = |sequence: &Sequence| rests.get(&sequence[1..]).is_some_and(|&count| count > 1);
        let merge = |(first, mut family): (Option<Term>, Choice)| match first {
            Some(first) if family.len() > 1 || !self.is_conflict_free(&family[0]) || is_shared(&family[0]) => {
                let rests = distinct(family.iter().map(|sequence| sequence[1..].to_vec()).collect());
                let rests = if self.facts.is_nullable(&family[0][..1]) { rests } else { self.without_contained(rests) };
                vec![first, Term::Rule(self.state(rests))]
            }
            _ => family.remove(0),
        };
        let mut body: Choice = families.into_iter().map(merge).collect();
        body.sort_by_key(Vec::is_empty);
        body
    }
}
