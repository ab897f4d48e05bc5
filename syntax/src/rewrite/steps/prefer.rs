//! Settles a conflict that no rewrite removes.
//!
//! ```text
//! Else -> else S | ε      Else -> else S %prefer | ε
//! ```

use crate::grammar::{Grammar, ProductionId};
use crate::text::Edit;

/// The edits that mark an alternative. The operand of a postfix operator gets brackets to hold the mark.
pub fn edits(grammar: &Grammar, production: ProductionId) -> Option<Vec<Edit>> {
    let source = grammar.source(production);
    if source.implicit || grammar.cfg().is_preferred(production) || grammar.is_broken(grammar.cfg().head(production)) {
        return None;
    }
    let (start, end) = (source.span.start(), source.span.end());
    let gap = if grammar.text()[end..].starts_with(crate::parse::is_word_char) { " " } else { "" };
    Some(match source.lead.is_empty() {
        true => vec![Edit::insert(start, "("), Edit::insert(end, " %prefer)")],
        false => vec![Edit::insert(end, format!(" %prefer{gap}"))],
    })
}
