//! Factors through nonterminals, and absorbs what follows a nullable or repeated part.
//!
//! ```text
//! S -> X | Y          S -> a S | c | d         S -> X a           S  -> a S'
//! X -> a X | c                                 X -> a | ε         S' -> a | ε
//! Y -> a Y | d
//! ```
//!
//! Both are a subset construction. A state is the set of sequences that remain to be read. Its first terms are
//! expanded only while they clash, and then equal ones are factored out. A state that recurs becomes a recursive rule.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::analysis::{Conflict, ConflictKind, TokenSet};
use crate::grammar::{END, RuleId};
use crate::limits::Budget;
use crate::rewrite::draft::{Choice, Draft, Path, Role, Sequence, Term};
use crate::rewrite::facts::Facts;
use crate::rewrite::terms::{common_suffix, concat, distinct, occurrences, size, unroll, visit_choices};

/// A construction that passes these is not going to end, or not in anything that a person would keep.
const STATES: usize = 160;
const STATE_SIZE: usize = 1_500;
const EXPANSIONS: usize = 60;

/// Some alternatives of one choice, which are rewritten together.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot {
    pub rule: RuleId,
    path: Path,
    alternatives: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct Policy {
    /// Rules are expanded, and not only groups. With groups alone the construction always ends.
    through_rules: bool,
    /// A common end is kept out of this many states. That is smaller, and copes with nesting, but can hide a clash.
    suffix_states: usize,
}

pub fn policies(draft: &Draft) -> impl Iterator<Item = Policy> + use<> {
    let depths = if draft.ebnf { &[false, true][..] } else { &[true] };
    depths
        .iter()
        .flat_map(|&through_rules| [1, usize::MAX, 0].map(|suffix_states| Policy { through_rules, suffix_states }))
}

/// The ways to attack a conflict. Each is a set of spots that must all be rewritten, inner and later ones first.
pub fn plans(facts: &Facts, conflict: &Conflict, budget: &mut Budget) -> Vec<Vec<Spot>> {
    let is_follow = conflict.kind == ConflictKind::FirstFollow;
    let rules = if is_follow { suppliers(facts, conflict, budget) } else { vec![facts.home(conflict)] };
    let work: usize = rules.iter().map(|&rule| size(facts.draft.body(rule))).sum();
    if rules.is_empty() || budget.spend(step_cost(facts) * work).is_err() {
        return Vec::new();
    }
    let mut tokens = facts.no_tokens();
    conflict.tokens.iter().for_each(|&token| tokens.insert(token));
    if is_follow {
        let overruns = |choice: &Choice, cluster: &[usize]| {
            cluster.iter().any(|&at| facts.overruns(&choice[at]).view().meets(tokens.view()))
        };
        let spots: Vec<Spot> = rules.into_iter().flat_map(|rule| spots(facts, rule, &overruns)).collect();
        let is_inside = |spot: &Spot, outer: &Spot| {
            let step = spot
                .path
                .get(outer.path.len())
                .filter(|_| spot.rule == outer.rule && spot.path.starts_with(&outer.path));
            step.is_some_and(|step| outer.alternatives.contains(&step.0))
        };
        return vec![
            spots.iter().filter(|spot| !spots.iter().any(|outer| is_inside(spot, outer))).rev().cloned().collect(),
        ];
    }
    let clashes = |choice: &Choice, cluster: &[usize]| {
        let claims = |&&at: &&usize| match conflict.kind {
            ConflictKind::BothNullable => facts.can_vanish(&choice[at]),
            _ => facts.first(&choice[at]).view().meets(tokens.view()),
        };
        let has_twofold_epsilon =
            |&at: &usize| conflict.kind == ConflictKind::BothNullable && !facts.is_clean(&choice[at]);
        cluster.iter().filter(claims).count() > 1 || cluster.iter().any(has_twofold_epsilon)
    };
    spots(facts, rules[0], &clashes).into_iter().map(|spot| vec![spot]).collect()
}

/// The budget that the sets of one term take.
fn step_cost(facts: &Facts) -> usize {
    8 + facts.cfg.token_count() / 64
}

fn spots(facts: &Facts, rule: RuleId, is_wanted: &impl Fn(&Choice, &[usize]) -> bool) -> Vec<Spot> {
    let mut spots = Vec::new();
    visit_choices(facts.draft.body(rule), &mut Path::new(), &mut |choice, path| {
        let clusters = facts.clusters(choice).into_iter().filter(|cluster| is_wanted(choice, cluster));
        spots.extend(clusters.map(|alternatives| Spot { rule, path: path.clone(), alternatives }));
    });
    spots
}

/// The rules that put one of the conflict's tokens after its rule.
fn suppliers(facts: &Facts, conflict: &Conflict, budget: &mut Budget) -> Vec<RuleId> {
    let (cfg, sets) = (&facts.cfg, &facts.analysis.sets);
    let (mut found, mut ended) = (Vec::new(), indexmap::IndexSet::<RuleId>::from([cfg.head(conflict.production)]));
    let mut index = 0;
    while let Some(&rule) = ended.get_index(index) {
        for production in sets.users.of(rule.index()).chunk_by(|a, b| a == b).map(|uses| uses[0]) {
            let body = cfg.body(production);
            for rest in (0..body.len()).filter(|&at| body[at].rule() == Some(rule)).map(|at| &body[at + 1..]) {
                if budget.spend(conflict.tokens.len() + rest.len()).is_err() {
                    return Vec::new();
                }
                if conflict.tokens.iter().any(|&token| sets.starts_with(rest, token)) {
                    found.push(facts.owner(cfg.head(production)));
                }
                if sets.can_vanish(rest) {
                    ended.insert(cfg.head(production));
                }
            }
        }
        index += 1;
    }
    found.sort_unstable();
    found.dedup();
    found
}

pub fn apply(facts: &Facts, plan: &[Spot], policy: Policy, budget: &mut Budget) -> Option<Draft> {
    let mut draft = facts.draft.clone();
    // Spots of one choice are replaced together at the end, so that their indexes hold until then.
    let mut replacements = IndexMap::<(RuleId, &Path), FxHashMap<usize, Choice>>::new();
    for spot in plan {
        let choice = draft.choice_mut(spot.rule, &spot.path)?;
        let sequences: Choice = spot.alternatives.iter().map(|&at| choice[at].clone()).collect();
        let mut construction = Construction {
            facts,
            policy,
            draft: &mut draft,
            parent: spot.rule,
            known: FxHashMap::default(),
            work: Vec::new(),
        };
        let root = construction.run(sequences, budget)?;
        let slots = replacements.entry((spot.rule, &spot.path)).or_default();
        slots.extend(spot.alternatives.iter().map(|&at| (at, Choice::new())));
        slots.insert(spot.alternatives[0], vec![vec![Term::Rule(root)]]);
    }
    replacements.sort_by(|a, _, b, _| b.cmp(a));
    for ((rule, path), mut slots) in replacements {
        let choice = draft.choice_mut(rule, path)?;
        let old = std::mem::take(choice).into_iter().enumerate();
        *choice = old.flat_map(|(at, sequence)| slots.remove(&at).unwrap_or_else(|| vec![sequence])).collect();
    }
    Some(draft)
}

struct Construction<'a> {
    facts: &'a Facts,
    policy: Policy,
    draft: &'a mut Draft,
    parent: RuleId,
    known: FxHashMap<Choice, RuleId>,
    work: Vec<(RuleId, Choice)>,
}

impl Construction<'_> {
    fn run(&mut self, sequences: Choice, budget: &mut Budget) -> Option<RuleId> {
        if occurrences(&sequences, &Term::Prefer) > 0 {
            return None;
        }
        let root = self.state(sequences);
        for index in 0..STATES {
            let Some((rule, sequences)) = self.work.get_mut(index).map(std::mem::take) else { return Some(root) };
            let body = self.body(sequences, index < self.policy.suffix_states, budget)?;
            self.draft.set(rule, body);
        }
        None
    }

    fn state(&mut self, sequences: Choice) -> RuleId {
        let sequences = distinct(sequences);
        let mut key = sequences.clone();
        key.sort_unstable();
        *self.known.entry(key).or_insert_with(|| {
            let rule = self.draft.add(self.parent, Role::Rest, Choice::new());
            self.work.push((rule, sequences));
            rule
        })
    }

    fn charge(&self, sequences: &Choice, budget: &mut Budget) -> Option<()> {
        let size = size(sequences);
        budget.spend(step_cost(self.facts) * size).ok().filter(|()| size <= STATE_SIZE)
    }

    fn body(&mut self, mut sequences: Choice, keeps_suffix: bool, budget: &mut Budget) -> Option<Choice> {
        self.charge(&sequences, budget)?;
        if self.facts.is_clean_choice(&sequences) {
            sequences.sort_by_key(Vec::is_empty);
            return Some(sequences);
        }
        let kept = self.safe_suffix(&sequences, keeps_suffix);
        if kept > 0 {
            let suffix = sequences[0][sequences[0].len() - kept..].to_vec();
            sequences.iter_mut().for_each(|sequence| sequence.truncate(sequence.len() - kept));
            return Some(vec![concat(&[Term::Rule(self.state(sequences))], &suffix)]);
        }
        for _ in 0..EXPANSIONS {
            let Some((term, starts)) = self.term_to_expand(&sequences) else { return Some(self.factor(sequences)) };
            let expand = |sequence: Sequence| match sequence.split_first() {
                Some((first, rest)) if *first == term => starts.iter().map(|start| concat(start, rest)).collect(),
                _ => vec![sequence],
            };
            sequences = distinct(sequences.into_iter().flat_map(expand).collect());
            self.charge(&sequences, budget)?;
        }
        None
    }

    /// The longest common end that takes no part in a clash. The end marker is always kept out.
    fn safe_suffix(&self, sequences: &Choice, is_wanted: bool) -> usize {
        let facts = self.facts;
        let is_safe = |&length: &usize| {
            let starts = || sequences.iter().map(|sequence| &sequence[..sequence.len() - length]);
            let suffix = &sequences[0][sequences[0].len() - length..];
            let mut open = facts.no_tokens();
            starts().for_each(|start| open.add(facts.open(start).view()));
            if starts().any(|start| facts.can_vanish(start)) {
                starts().for_each(|start| facts.add_first(start, &mut open));
            }
            suffix == [Term::Token(END)]
                || (is_wanted && facts.is_clean(suffix) && !open.view().meets(facts.first(suffix).view()))
        };
        (1..=common_suffix(sequences.iter().map(Vec::as_slice)).min(32)).rev().find(is_safe).unwrap_or(0)
    }

    /// A first term that stands in the way of factoring, and its alternatives.
    fn term_to_expand(&self, sequences: &Choice) -> Option<(Term, Choice)> {
        let facts = self.facts;
        // For each first term: FIRST of what comes after it, and whether that can vanish.
        let mut rests = IndexMap::<&[Term], (TokenSet, bool)>::new();
        for (first, rest) in sequences.iter().map(|sequence| sequence.split_at(sequence.len().min(1))) {
            let entry = rests.entry(first).or_insert_with(|| (facts.no_tokens(), false));
            facts.add_first(rest, &mut entry.0);
            entry.1 |= facts.can_vanish(rest);
        }
        // The tokens, and ε, that more than one first term leads to.
        let (mut claimed, mut contested, mut empties) = (facts.no_tokens(), facts.no_tokens(), 0);
        for (first, (after, ends)) in &rests {
            let mut claims = facts.first(first);
            if facts.can_vanish(first) {
                claims.add(after.view());
                empties += usize::from(*ends);
            }
            let mut again = claims.clone();
            again.keep(claimed.view());
            contested.add(again.view());
            claimed.add(claims.view());
        }
        let urgency = |first: &[Term], (after, ends): &(TokenSet, bool)| {
            let hides_clash =
                facts.can_vanish(first) && (after.view().meets(contested.view()) || (*ends && empties > 1));
            let must = hides_clash || facts.open(first).view().meets(after.view()) || !facts.is_clean(first);
            // A rule is expanded before the rules that it can begin with, which may then be factored whole.
            let height = match first {
                [Term::Rule(rule)] if self.can_expand(*rule) => facts.analysis.sets.corners.of[rule.index()],
                [Term::Group(..)] => u32::MAX,
                _ => return None,
            };
            (must || facts.first(first).view().meets(contested.view())).then_some((must, height))
        };
        let (_, first) =
            rests.iter().filter_map(|(first, rest)| Some((urgency(first, rest)?, first))).max_by_key(|pair| pair.0)?;
        match &first[0] {
            Term::Group(repeat, choice) => Some((first[0].clone(), unroll(*repeat, choice))),
            Term::Rule(rule) => Some((first[0].clone(), facts.draft.body(*rule).clone())),
            _ => None,
        }
    }

    fn can_expand(&self, rule: RuleId) -> bool {
        let draft = &self.facts.draft;
        self.policy.through_rules
            && !draft.is_broken(rule)
            && occurrences(draft.body(rule), &Term::Prefer) == 0
            && self.facts.cycle_of(rule).is_none()
    }

    fn factor(&mut self, sequences: Choice) -> Choice {
        let mut families = IndexMap::<Option<Term>, Choice>::new();
        sequences
            .into_iter()
            .for_each(|sequence| families.entry(sequence.first().cloned()).or_default().push(sequence));
        let merge = |(first, mut family): (Option<Term>, Choice)| match first {
            Some(first) if family.len() > 1 || !self.facts.is_clean(&family[0]) => {
                vec![first, Term::Rule(self.state(family.iter().map(|sequence| sequence[1..].to_vec()).collect()))]
            }
            _ => family.remove(0),
        };
        let mut body: Choice = families.into_iter().map(merge).collect();
        body.sort_by_key(Vec::is_empty);
        body
    }
}
