//! How many tokens of lookahead tell a conflict's alternatives apart, in the sense of strong LL(k).
//!
//! Whole FIRSTk sets are too large for real grammars, so only the strings that the alternatives share are explored.

use super::chart::Chart;
use super::{Conflict, Sets};
use crate::grammar::{Cfg, END, TokenId};
use crate::limits::{Budget, Exhausted};

/// The least k, up to `most`, that decides the conflict, or none if `most` tokens do not.
pub(super) fn deciding(
    cfg: &Cfg,
    sets: &Sets,
    useful: &[bool],
    conflict: &Conflict,
    most: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Exhausted> {
    let productions = std::iter::once(&conflict.production).chain(&conflict.rivals);
    let charts = productions.map(|&production| Chart::of_lookahead(cfg, sets, useful, production, budget));
    let mut charts = charts.collect::<Result<Vec<_>, _>>()?;
    let shared = longest_shared(charts.iter_mut().collect(), Some(&conflict.tokens), most, budget)?;
    Ok((shared < most).then_some(shared + 1))
}

/// The length, up to `most`, of the longest string that two charts accept. One that ends the input has no end.
fn longest_shared(
    mut charts: Vec<&mut Chart>,
    among: Option<&[TokenId]>,
    most: usize,
    budget: &mut Budget,
) -> Result<usize, Exhausted> {
    let mut claims: Vec<TokenId> = charts.iter().flat_map(|chart| chart.expected()).collect();
    budget.spend(claims.len())?;
    claims.sort_unstable();
    let contested = claims.chunk_by(|a, b| a == b).filter(|claims| claims.len() > 1).map(|claims| claims[0]);
    let mut longest = 0;
    for token in contested.filter(|token| among.is_none_or(|among| among.contains(token))) {
        if token == END || most == 1 {
            return Ok(most);
        }
        budget.spend(charts.len())?;
        let mut going: Vec<&mut Chart> =
            charts.iter_mut().map(|chart| &mut **chart).filter(|c| c.awaits(token)).collect();
        going.iter_mut().try_for_each(|chart| chart.push(token, budget))?;
        let further = longest_shared(going.iter_mut().map(|chart| &mut **chart).collect(), None, most - 1, budget)?;
        going.into_iter().for_each(Chart::pop);
        longest = longest.max(1 + further);
        if longest == most {
            break;
        }
    }
    Ok(longest)
}
