//! Finds the alternatives that cause a conflict. For a FIRST/FOLLOW conflict they are in the rules that use the nullable one.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::analysis::{Conflict, ConflictKind, Tokens};
use crate::grammar::RuleId;
use crate::limits::Budget;
use crate::rewrite::facts::Facts;
use crate::rewrite::terms::{Choice, Path, size, visit_choices};

/// Some alternatives of one choice, which are rewritten together.
#[derive(Clone, Debug)]
pub struct Site {
    pub(super) rule: RuleId,
    pub(super) path: Path,
    pub(super) alternatives: Vec<usize>,
}

/// The ways to attack a conflict. Each is a set of sites that must all be rewritten, inner and later ones first.
pub fn plans(facts: &Facts, conflict: &Conflict, budget: &mut Budget) -> Vec<Vec<Site>> {
    let is_follow = conflict.kind == ConflictKind::FirstFollow;
    let rules = if is_follow { follow_sources(facts, conflict, budget) } else { vec![facts.rule_of(conflict)] };
    let work: usize = rules.iter().map(|&rule| size(facts.draft.body(rule))).sum();
    if rules.is_empty() || budget.spend(facts.term_cost() * work).is_err() {
        return Vec::new();
    }
    let tokens = facts.tokens_of(conflict);
    if is_follow {
        vec![first_follow_sites(facts, &rules, tokens.view())]
    } else {
        first_first_sites(facts, conflict, tokens.view()).into_iter().map(|site| vec![site]).collect()
    }
}

/// The outermost sites where one of the tokens can both continue a term and come after it.
fn first_follow_sites(facts: &Facts, rules: &[RuleId], tokens: Tokens) -> Vec<Site> {
    let follow_conflicts = |choice: &Choice, cluster: &[usize]| {
        cluster.iter().any(|&at| facts.follow_conflicts(&choice[at]).view().meets(tokens))
    };
    let sites: Vec<Site> = rules.iter().flat_map(|&rule| sites_of(facts, rule, &follow_conflicts)).collect();
    let taken: FxHashSet<_> =
        sites.iter().flat_map(|site| site.alternatives.iter().map(|&at| (site.rule, &site.path[..], at))).collect();
    let is_inside_another = |site: &Site| {
        site.path.iter().enumerate().any(|(depth, &(at, _))| taken.contains(&(site.rule, &site.path[..depth], at)))
    };
    sites.iter().filter(|site| !is_inside_another(site)).rev().cloned().collect()
}

/// The sites where several alternatives start with one of the tokens, or can vanish.
fn first_first_sites(facts: &Facts, conflict: &Conflict, tokens: Tokens) -> Vec<Site> {
    let is_about_epsilon = conflict.kind == ConflictKind::BothNullable;
    let clashes = |choice: &Choice, cluster: &[usize]| {
        let mut sequences = cluster.iter().map(|&at| &choice[at]);
        if is_about_epsilon {
            sequences.clone().filter(|sequence| facts.is_nullable(sequence)).count() > 1
                || sequences.any(|sequence| !facts.is_conflict_free(sequence))
        } else {
            sequences.filter(|sequence| facts.first(sequence).view().meets(tokens)).count() > 1
        }
    };
    sites_of(facts, facts.rule_of(conflict), &clashes)
}

/// The clusters of clashing alternatives, in the rule and its groups, that are wanted.
fn sites_of(facts: &Facts, rule: RuleId, is_wanted: &impl Fn(&Choice, &[usize]) -> bool) -> Vec<Site> {
    let mut sites = Vec::new();
    visit_choices(facts.draft.body(rule), &mut Path::new(), &mut |choice, path| {
        let clusters = facts.clusters(choice).into_iter().filter(|cluster| is_wanted(choice, cluster));
        sites.extend(clusters.map(|alternatives| Site { rule, path: path.clone(), alternatives }));
    });
    sites
}

/// The rules that put one of the conflict's tokens after its rule.
pub fn follow_sources(facts: &Facts, conflict: &Conflict, budget: &mut Budget) -> Vec<RuleId> {
    let (cfg, sets) = (&facts.cfg, &facts.analysis.sets);
    // The conflict's rule, and those that can end with it.
    let mut enders = IndexSet::<RuleId>::from([cfg.head(conflict.production)]);
    let (mut found, mut done) = (Vec::new(), 0);
    while let Some(&rule) = enders.get_index(done) {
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
                    enders.insert(cfg.head(production));
                }
            }
        }
        done += 1;
    }
    found.sort_unstable();
    found.dedup();
    found
}
