//! One of the two grammars, and a grammar that holds the rules of both.

use rustc_hash::FxHashMap;

use super::Spelling;
use crate::analysis::Sets;
use crate::analysis::shortest::{Embedding, Shortest};
use crate::grammar::{Cfg, END, Grammar, ProductionId, RuleId, Symbol, TokenId};

pub(super) struct Side<'a> {
    pub grammar: &'a Grammar,
    pub cfg: &'a Cfg,
    /// The terminals that are read as the reference spells them.
    pub spellings: &'a [Spelling],
    pub sets: Sets,
    pub shortest: Shortest,
    pub embeddings: Vec<Option<Embedding>>,
    /// The productions that take part in some sentence.
    pub useful: Vec<ProductionId>,
    /// The text of each terminal that those productions use. The end marker has none.
    pub texts: Vec<Option<&'a str>>,
}

impl<'a> Side<'a> {
    pub fn new(grammar: &'a Grammar, spellings: &'a [Spelling]) -> Side<'a> {
        let (cfg, sets) = (grammar.cfg(), Sets::new(grammar.cfg()));
        let shortest = Shortest::of_input(cfg, &sets);
        let embeddings = shortest.embeddings(cfg, &sets, cfg.start());
        let is_useful =
            |&each: &ProductionId| embeddings[cfg.head(each).index()].is_some() && sets.can_finish(cfg.body(each));
        let useful: Vec<ProductionId> = cfg.productions().filter(is_useful).collect();
        let respelt: FxHashMap<&str, &str> =
            spellings.iter().map(|pair| (&*pair.in_file, &*pair.in_reference)).collect();
        let mut texts = vec![None; cfg.token_count()];
        for &symbol in useful.iter().flat_map(|&production| cfg.body(production)) {
            if let Symbol::Token(token) = symbol
                && token != END
            {
                let text = &*grammar.terminal(token).text;
                texts[token.index()] = Some(respelt.get(text).copied().unwrap_or(text));
            }
        }
        Side { grammar, cfg, spellings, sets, shortest, embeddings, useful, texts }
    }

    /// The alternatives of a rule that take part in some sentence.
    pub fn alternatives(&self, rule: RuleId) -> &[ProductionId] {
        let start = self.useful.partition_point(|&production| self.cfg.head(production) < rule);
        let end = self.useful.partition_point(|&production| self.cfg.head(production) <= rule);
        &self.useful[start..end]
    }

    /// For each terminal, the other side's with the same text.
    pub fn tokens_in(&self, other: &Side) -> Vec<Option<TokenId>> {
        let known = other.cfg.tokens().filter_map(|token| Some((other.texts[token.index()]?, token)));
        let by_text: FxHashMap<&str, TokenId> = known.collect();
        self.texts.iter().map(|&text| by_text.get(text?).copied()).collect()
    }

    /// Whether every `$` stands where the input ends anyway, as in `S → E $`, and so can be left out.
    fn has_idle_end_marker(&self) -> bool {
        self.useful.iter().all(|&production| {
            let body = self.cfg.body(production);
            let is_last = || self.sets.follow(self.cfg.head(production)).iter().all(|token| token == END);
            body.iter()
                .position(|&symbol| symbol == Symbol::Token(END))
                .is_none_or(|at| at + 1 == body.len() && is_last())
        })
    }
}

/// The useful productions of both sides, over one set of terminals. The first side's rules keep their ids, and the
/// second's follow. In the second's bodies, a rule for which `stand_in` gives one of the first's is replaced by that.
pub(super) fn union(first: &Side, second: &Side, stand_in: impl Fn(RuleId) -> Option<RuleId>) -> Cfg {
    let mut cfg = Cfg::new();
    // A `$` that cannot be left out becomes a terminal like any other.
    let mut ids = FxHashMap::<Option<&str>, TokenId>::default();
    for (side, is_second) in [(first, false), (second, true)] {
        let drops_end = side.has_idle_end_marker();
        for rule in side.cfg.rules() {
            for &production in side.alternatives(rule) {
                for &symbol in side.cfg.body(production) {
                    let next_id = TokenId::new(ids.len() + 1);
                    cfg.push_symbol(match symbol {
                        Symbol::Token(END) if drops_end => continue,
                        Symbol::Token(token) => Symbol::Token(*ids.entry(side.texts[token.index()]).or_insert(next_id)),
                        Symbol::Rule(used) if is_second => Symbol::Rule(stand_in(used).unwrap_or(shifted(first, used))),
                        Symbol::Rule(_) => symbol,
                    });
                }
                cfg.end_production(false);
            }
            cfg.end_rule();
        }
    }
    cfg.token_count = ids.len() + 1;
    cfg
}

/// The id that a rule of the second side has in the [`union`].
pub(super) fn shifted(first: &Side, rule: RuleId) -> RuleId {
    RuleId::new(first.cfg.rule_count() + rule.index())
}
