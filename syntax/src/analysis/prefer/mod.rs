//! Proves that a `%prefer` loses no sentence, or finds one that it loses.
//!
//! A preference is harmless if its alternative can finish every input that a rival could, wherever it is picked. The rest
//! of the input then stays in the language of the stack, whatever other preferences do, so each is proved by itself.

pub(super) mod factoring;
pub(super) mod grouping;
pub(super) mod inclusion;
pub(super) mod loss;

use rustc_hash::FxHashMap;

use self::inclusion::{Counterexample, Dominance, Granularity, Proof};
use self::loss::Loss;
use super::counterexample::example::Examples;
use super::lookahead::resolver::Decisions;
use super::lookahead::{self, Cell};
use super::stacks::Stacks;
use super::{Conflict, Decision, Sets};
use crate::grammar::{Cfg, END, ProductionId, RuleId, Symbol, TokenId};
use crate::limits::{Budget, DERIVATION_STEPS, Exhausted};

/// The steps for proving one preference harmless, and for each way of looking for a sentence that it loses.
const PROOF_STEPS: usize = 600_000;
const LOSS_STEPS: usize = 600_000;

/// The goals of a proof whose sentences are tried even though they have not failed.
const EARLY_GOALS: usize = 64;

/// The steps for running the parser on one sentence.
const PARSE_STEPS: usize = 100_000;

/// The rivals of a conflict that are tried in place of its own alternative.
const RIVALS_TRIED: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Safety {
    /// It is proved that the preference loses no sentence.
    Harmless,
    Loses(Loss),
    Unknown,
}

pub struct Prover<'a> {
    stacks: Stacks<'a>,
    parser: AssumedParser<'a>,
    /// Made when the first sentence is needed.
    examples: Option<Examples<'a>>,
}

/// The predictive parser that a proof is about. It may have a `%prefer` or a `%lookahead` that the grammar lacks.
struct AssumedParser<'a> {
    stacks: Stacks<'a>,
    lookahead: usize,
    /// Decisions that are already made. They overrule `lookahead`.
    fixed: Option<&'a Decisions>,
    /// By the cell, and the production in it that is supposed to be preferred.
    known: FxHashMap<(RuleId, TokenId, Option<ProductionId>), Option<Decision>>,
}

/// On input that begins with `ahead`, the preferred alternative is taken though the rival fits.
struct Override {
    rival: ProductionId,
    ahead: Vec<Vec<TokenId>>,
}

impl Override {
    fn with_dominance<T>(&self, chosen: ProductionId, work: impl FnOnce(&Dominance) -> T) -> T {
        let ahead: Vec<&[TokenId]> = self.ahead.iter().map(Vec::as_slice).collect();
        work(&Dominance { chosen, rival: self.rival, ahead: &ahead })
    }
}

impl<'a> Prover<'a> {
    pub fn new(cfg: &'a Cfg, sets: &'a Sets) -> Prover<'a> {
        let (stacks, lookahead) = (Stacks::new(cfg, sets), cfg.lookahead());
        let parser = AssumedParser { stacks, lookahead, fixed: None, known: FxHashMap::default() };
        Prover { stacks: Stacks::new(cfg, sets), parser, examples: None }
    }

    /// Works as if the grammar had this `%lookahead`.
    pub fn with_lookahead(mut self, tokens: usize) -> Prover<'a> {
        (self.parser.lookahead, self.parser.fixed) = (tokens, None);
        self.parser.known.clear();
        self
    }

    /// Works on the parser that makes exactly these decisions.
    pub(super) fn with_decisions(self, decisions: &'a Decisions) -> Prover<'a> {
        let mut prover = self.with_lookahead(1);
        prover.parser.fixed = Some(decisions);
        prover
    }

    /// Whether it is proved that `%prefer` on the production, which may have it already, loses no sentence.
    pub fn is_harmless(&mut self, production: ProductionId, budget: &mut Budget) -> bool {
        budget.share(PROOF_STEPS, |budget| {
            let overrides = self.parser.overrides(production, budget);
            overrides.is_ok_and(|overrides| overrides.iter().all(|case| self.proves(production, case, budget)))
        })
    }

    /// Whether it is proved that `outer` derives every string of `inner`.
    pub fn includes(&mut self, outer: &[Symbol], inner: &[Symbol], budget: &mut Budget) -> bool {
        self.stacks.trim();
        budget.share(PROOF_STEPS, |budget| inclusion::includes(&mut self.stacks, outer, inner, budget)) == Ok(true)
    }

    fn proves(&mut self, chosen: ProductionId, case: &Override, budget: &mut Budget) -> bool {
        self.stacks.trim();
        case.with_dominance(chosen, |dominance| inclusion::is_proved(&mut self.stacks, dominance, budget))
    }

    /// The proof, or else a sentence that the preference makes the parser reject.
    pub fn safety(&mut self, production: ProductionId, budget: &mut Budget) -> Safety {
        if budget.share(budget.left() / 2, |budget| self.is_harmless(production, budget)) {
            return Safety::Harmless;
        }
        let Ok(overrides) = self.parser.overrides(production, budget) else { return Safety::Unknown };
        // A proof can fail too deep down to be reached, so at last the sentences of its first goals are tried as well.
        for (granularity, early_goals) in
            [(Granularity::Rules, 0), (Granularity::Tokens, 0), (Granularity::Rules, EARLY_GOALS)]
        {
            for case in &overrides {
                let steps = if early_goals == 0 { budget.left() / 4 } else { budget.left() };
                let share = steps.min(LOSS_STEPS) / overrides.len().min(RIVALS_TRIED);
                let search = |budget: &mut Budget| self.find_loss(production, case, granularity, early_goals, budget);
                if let Ok(Some(loss)) = budget.share(share, search) {
                    return Safety::Loses(loss);
                }
            }
        }
        Safety::Unknown
    }

    /// Runs the parser on the sentence of each goal that fails in the proof, and of its first `early_goals` goals.
    fn find_loss(
        &mut self,
        chosen: ProductionId,
        case: &Override,
        granularity: Granularity,
        early_goals: usize,
        budget: &mut Budget,
    ) -> Result<Option<Loss>, Exhausted> {
        let (cfg, sets) = (self.stacks.cfg, self.stacks.sets);
        let mut parsing = Stacks::new(cfg, sets);
        self.stacks.trim();
        let mut proof =
            case.with_dominance(chosen, |dominance| Proof::new(&mut self.stacks, dominance, granularity, budget))?;
        while let Some((goal, holds)) = proof.next_goal(budget)? {
            if holds && goal >= early_goals {
                continue;
            }
            let examples = self.examples.get_or_insert_with(|| Examples::new(cfg, sets));
            let Some(found) = proof.counterexample(goal, budget)? else { continue };
            let Some(loss) = whole_sentence(cfg, examples, &found, budget)? else { continue };
            let mut table = |rule, token, budget: &mut Budget| self.parser.decision(rule, token, chosen, budget);
            let blamed =
                budget.share(PARSE_STEPS, |budget| loss::losing_preference(&mut parsing, &mut table, &loss, budget));
            if let Ok(Some((blamed, at))) = blamed
                && blamed == chosen
            {
                return Ok(Some(Loss { at, ..loss }));
            }
        }
        Ok(None)
    }

    /// An alternative that settles the conflict if it is preferred, and is proved harmless. Its own is tried first.
    pub fn harmless_choice(&mut self, conflict: &Conflict, budget: &mut Budget) -> Option<ProductionId> {
        let mut candidates =
            [conflict.production].into_iter().chain(conflict.rivals.iter().copied().take(RIVALS_TRIED));
        candidates.find(|&candidate| {
            !budget.is_spent() && self.parser.wins(candidate, conflict) && self.is_harmless(candidate, budget)
        })
    }

    /// The least `%lookahead`, up to `most`, that decides all the conflict's cells.
    pub fn lookahead_needed(&mut self, conflict: &Conflict, most: usize, budget: &mut Budget) -> Option<usize> {
        let cfg = self.stacks.cfg;
        let mut needed = 2;
        for &token in &conflict.tokens {
            let productions = self.parser.cell(cfg.head(conflict.production), token);
            let cell = Cell { token, productions: &productions, is_preferred: &|p| cfg.is_preferred(p) };
            needed = lookahead::tokens_needed(&mut self.stacks, &cell, needed..=most, budget).ok()??;
        }
        Some(needed)
    }
}

impl AssumedParser<'_> {
    fn cell(&self, rule: RuleId, token: TokenId) -> Vec<ProductionId> {
        let (cfg, sets) = (self.stacks.cfg, self.stacks.sets);
        cfg.alternatives(rule).filter(|&production| sets.predicts(cfg, production, token)).collect()
    }

    /// Whether `%prefer` on `chosen` would be the only one in each of the conflict's cells.
    fn wins(&self, chosen: ProductionId, conflict: &Conflict) -> bool {
        let (cfg, sets) = (self.stacks.cfg, self.stacks.sets);
        let mut others = cfg.alternatives(cfg.head(chosen)).filter(|&other| other != chosen && cfg.is_preferred(other));
        let claims =
            |production| conflict.tokens.iter().filter(|&&token| sets.predicts(cfg, production, token)).count();
        claims(chosen) == conflict.tokens.len() && others.all(|other| claims(other) == 0)
    }

    /// The decision in a cell, supposing that `chosen` is preferred.
    fn decision(
        &mut self,
        rule: RuleId,
        token: TokenId,
        chosen: ProductionId,
        budget: &mut Budget,
    ) -> Option<Decision> {
        let cfg = self.stacks.cfg;
        if let Some(fixed) = self.fixed.and_then(|decisions| decisions.get(&(rule, token))) {
            return Some(fixed.clone());
        }
        let key = (rule, token, Some(chosen).filter(|&chosen| cfg.head(chosen) == rule));
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let productions = self.cell(rule, token);
        let cell = Cell { token, productions: &productions, is_preferred: &|p| p == chosen || cfg.is_preferred(p) };
        let decision = match productions[..] {
            [] => None,
            [only] => Some(Decision::Take(only)),
            _ => lookahead::settle(&mut self.stacks, &cell, self.lookahead, budget),
        };
        // A decision that ran out of budget is not cached.
        if budget.spend(cfg.alternatives(rule).len()).is_ok() {
            self.known.insert(key, decision.clone());
        }
        decision
    }

    /// The inputs on which preferring `chosen` overrules a rival. The tokens that need no lookahead share one entry.
    fn overrides(&mut self, chosen: ProductionId, budget: &mut Budget) -> Result<Vec<Override>, Exhausted> {
        let (cfg, sets, rule) = (self.stacks.cfg, self.stacks.sets, self.stacks.cfg.head(chosen));
        let mut tokens_by_case = indexmap::IndexMap::<(ProductionId, Vec<Vec<TokenId>>), Vec<TokenId>>::new();
        for (token, cell) in sets.row(cfg, rule) {
            budget.spend(cell.len())?;
            if cell.len() < 2 || !cell.contains(&chosen) {
                continue;
            }
            let decision = self.decision(rule, token, chosen, budget);
            let paths = decision.iter().flat_map(Decision::paths);
            for path in paths.filter(|path| path.by_preference && path.production == chosen) {
                let further: Vec<Vec<TokenId>> = path.ahead.iter().map(|tokens| tokens.to_vec()).collect();
                for &rival in cell.iter().filter(|&&rival| rival != chosen) {
                    tokens_by_case.entry((rival, further.clone())).or_default().push(token);
                }
                budget.spend(cell.len())?;
            }
        }
        budget.spend(1)?;
        let case = |((rival, further), tokens)| Override { rival, ahead: [vec![tokens], further].concat() };
        Ok(tokens_by_case.into_iter().map(case).collect())
    }
}

/// Puts the string in a shortest sentence. None if no sentence has it, or an end marker would stand in the middle.
fn whole_sentence(
    cfg: &Cfg,
    examples: &Examples,
    found: &Counterexample,
    budget: &mut Budget,
) -> Result<Option<Loss>, Exhausted> {
    let Some(places) = examples.surroundings(found.rule) else { return Ok(None) };
    let before = places.iter().rev().flat_map(|place| place.before(cfg));
    let after = places.iter().flat_map(|place| place.after(cfg));
    let symbols: Vec<Symbol> = before.chain(&found.symbols).chain(after).copied().collect();
    let string = examples.shortest.string(cfg, &symbols);
    budget.spend(places.len() + symbols.len() + string.as_ref().map_or(DERIVATION_STEPS, Vec::len))?;
    let Ok(mut sentence) = string else { return Ok(None) };
    while sentence.pop_if(|token| *token == END).is_some() {}
    let entry = places.last().map_or(found.rule, |place| place.head(cfg));
    Ok((!sentence.contains(&END)).then_some(Loss { sentence, entry, at: 0 }))
}
