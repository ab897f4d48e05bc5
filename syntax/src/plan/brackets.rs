//! Pairs of brackets. Lookahead jumps over them, and an error message names the one that was left open.

use crate::grammar::{Cfg, Grammar, Symbol, TokenId};

const PAIRS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

#[derive(Clone, Debug)]
pub struct Brackets {
    pairs: Vec<Pair>,
}

#[derive(Clone, Copy, Debug)]
struct Pair {
    opener: TokenId,
    closer: TokenId,
    /// Every production closes the ones that it opens, so they nest in every sentence.
    is_balanced: bool,
}

impl Brackets {
    pub(super) fn new(grammar: &Grammar) -> Brackets {
        let mut pairs = Vec::new();
        for (opener, closer) in PAIRS {
            if let (Some(opener), Some(closer)) = (spelt(grammar, opener), spelt(grammar, closer)) {
                pairs.push(Pair { opener, closer, is_balanced: is_balanced(grammar.cfg(), opener, closer) });
            }
        }
        Brackets { pairs }
    }

    pub fn opener_of(&self, closer: TokenId) -> Option<TokenId> {
        self.pairs.iter().find(|pair| pair.closer == closer).map(|pair| pair.opener)
    }

    /// The bracket that closes `opener` in every sentence.
    pub(super) fn balanced_closer_of(&self, opener: TokenId) -> Option<TokenId> {
        self.pairs.iter().find(|pair| pair.opener == opener && pair.is_balanced).map(|pair| pair.closer)
    }
}

/// The terminal that is written as this bracket, or whose pattern is just the bracket, as in `%token LPAREN /\(/`.
fn spelt(grammar: &Grammar, bracket: &str) -> Option<TokenId> {
    let patterns = [format!("/\\{bracket}/"), format!("/{bracket}/")];
    grammar.cfg().tokens().find(|&token| {
        let terminal = grammar.terminal(token);
        let pattern = terminal.pattern.map(|span| span.of(grammar.text()));
        *terminal.text == *bracket || patterns.iter().any(|plain| Some(plain.as_str()) == pattern)
    })
}

fn is_balanced(cfg: &Cfg, opener: TokenId, closer: TokenId) -> bool {
    cfg.bodies().all(|(_, body)| {
        let depth = body.iter().try_fold(0usize, |depth, &symbol| match symbol {
            Symbol::Token(token) if token == opener => Some(depth + 1),
            Symbol::Token(token) if token == closer => depth.checked_sub(1),
            _ => Some(depth),
        });
        depth == Some(0)
    })
}
