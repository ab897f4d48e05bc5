//! The cells of the parse table, with what `%prefer` and `%lookahead` make of those that have several entries.

use ll1_syntax::analysis::{Decision, Path};
use ll1_syntax::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenId};

use super::prose::symbol_label;
use super::snapshot::Snapshot;

/// A condition names this many ways to go on, and this many tokens at each step. The JSON has them all.
const PATHS_SHOWN: usize = 4;
const TOKENS_SHOWN: usize = 6;

pub struct Cell {
    pub tokens: Vec<TokenId>,
    pub entries: Vec<CellEntry>,
    /// The parser would have to guess.
    pub is_conflict: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct CellEntry {
    pub production: ProductionId,
    /// `%prefer` makes the parser take it where another entry fits too.
    pub is_preferred: bool,
    /// The parser never takes it here.
    pub is_overruled: bool,
    /// "if followed by x", where further tokens decide.
    pub condition: Option<String>,
}

/// A cell for each token that has entries.
pub fn row(snapshot: &Snapshot, rule: RuleId) -> Vec<Cell> {
    let cell = |(token, productions): (TokenId, Vec<ProductionId>)| {
        let decision = snapshot.analysis.choose(snapshot.cfg(), token, &productions);
        let paths = decision.as_deref().map(Decision::paths);
        let entries = productions.iter().map(|&production| entry(&snapshot.grammar, production, paths.as_deref()));
        Cell { tokens: vec![token], entries: entries.collect(), is_conflict: decision.is_none() }
    };
    snapshot.sets().row(snapshot.cfg(), rule).into_iter().map(cell).collect()
}

/// The tokens of the row's `synch` entries, at which panic mode pops the rule: those of FOLLOW whose cells are empty.
pub fn synch_tokens(snapshot: &Snapshot, rule: RuleId) -> Vec<TokenId> {
    let sets = snapshot.sets();
    if sets.is_nullable(rule) {
        return Vec::new();
    }
    sets.follow(rule).iter().filter(|&token| !sets.first(rule).contains(token)).collect()
}

/// The row with equal cells as one.
pub fn merged_row(snapshot: &Snapshot, rule: RuleId) -> Vec<Cell> {
    let mut cells = row(snapshot, rule);
    cells.sort_by(|one, other| one.entries.cmp(&other.entries));
    cells.dedup_by(|later, earlier| {
        let is_equal = later.entries == earlier.entries;
        if is_equal {
            earlier.tokens.append(&mut later.tokens);
        }
        is_equal
    });
    cells
}

/// `paths` are those of the cell's decision, if it has one.
fn entry(grammar: &Grammar, production: ProductionId, paths: Option<&[Path]>) -> CellEntry {
    let own: Vec<&Path> = paths.into_iter().flatten().filter(|path| path.production == production).collect();
    CellEntry {
        production,
        is_preferred: own.iter().any(|path| path.by_preference),
        is_overruled: paths.is_some() && own.is_empty(),
        condition: own.iter().any(|path| !path.ahead.is_empty()).then(|| condition(grammar, &own)),
    }
}

fn condition(grammar: &Grammar, paths: &[&Path]) -> String {
    let step = |tokens: &&[TokenId]| {
        let listed =
            first_few(tokens.iter().map(|&token| symbol_label(grammar, Symbol::Token(token))), TOKENS_SHOWN).join(", ");
        if tokens.len() == 1 { listed } else { format!("{{{listed}}}") }
    };
    let ways = paths.iter().map(|path| path.ahead.iter().map(step).collect::<Vec<_>>().join(" "));
    format!("if followed by {}", first_few(ways, PATHS_SHOWN).join(" or "))
}

/// At most `most` of the texts, and then `…` if there are more.
pub fn first_few(texts: impl ExactSizeIterator<Item = String>, most: usize) -> Vec<String> {
    let is_cut = texts.len() > most;
    let mut shown: Vec<String> = texts.take(most).collect();
    if is_cut {
        shown.push("…".to_owned());
    }
    shown
}
