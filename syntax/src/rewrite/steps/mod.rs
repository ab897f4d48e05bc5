//! One file for each transformation. Every rule that a step keeps derives the same strings as before.

pub mod adaptive;
pub mod contained;
pub mod cycles;
pub mod expand_ebnf;
pub mod extract;
pub mod fold;
pub mod inline;
pub mod left_factor;
pub mod left_recursion;
pub mod lookahead;
pub mod precedence;
pub mod prefer;
pub mod prune;
pub mod repetition;
pub mod separate_epsilon;
pub mod share;
pub mod unfold;
