//! Lowers an EBNF group to plain productions of a helper rule `H`. The text of a grammar and the drafts of a rewrite
//! both go through here.
//!
//! ```text
//! (a | b)    H → a | b
//! [a | b]    H → a | b | ε
//! {a | b}    H → a H | b H | ε
//! (a | b)+   H → G R    R → G R | ε    G → a | b
//! ```

use crate::parse::Repeat;

/// The caller chooses what a symbol is, and what it records about where a production was written.
pub(crate) struct Production<Symbol, Source> {
    pub body: Vec<Symbol>,
    pub source: Source,
    pub preferred: bool,
}

pub(crate) struct Group<Symbol, Source> {
    pub repeat: Repeat,
    /// `H`.
    pub helper: Symbol,
    pub alternatives: Vec<Production<Symbol, Source>>,
    /// The source of `G R`.
    pub round: Source,
    /// The source of the ε that skips an option or leaves a repetition.
    pub exit: Source,
}

/// The productions of `H`, and those of each further helper in the order in which they were added.
pub(crate) struct Helpers<Symbol, Source> {
    pub own: Vec<Production<Symbol, Source>>,
    pub further: Vec<Vec<Production<Symbol, Source>>>,
}

impl<Symbol: Copy, Source: Copy> Group<Symbol, Source> {
    /// `add_helper` makes the symbols `G` and `R`.
    pub fn lower(self, mut add_helper: impl FnMut(Repeat) -> Symbol) -> Helpers<Symbol, Source> {
        let (mut own, mut further) = (self.alternatives, Vec::new());
        let exit = Production { body: Vec::new(), source: self.exit, preferred: false };
        match self.repeat {
            Repeat::Once => {}
            Repeat::Optional => own.push(exit),
            Repeat::Any => {
                for production in &mut own {
                    production.body.push(self.helper);
                }
                own.push(exit);
            }
            Repeat::AtLeastOnce => {
                let preferred = own.iter().any(|production| production.preferred);
                let operand = match &own[..] {
                    [Production { body, .. }] if body.len() == 1 => body[0],
                    _ => {
                        further.push(own);
                        add_helper(Repeat::Once)
                    }
                };
                let rest = add_helper(Repeat::Any);
                let round = |preferred| Production { body: vec![operand, rest], source: self.round, preferred };
                further.push(vec![round(preferred), exit]);
                own = vec![round(false)];
            }
        }
        Helpers { own, further }
    }
}
