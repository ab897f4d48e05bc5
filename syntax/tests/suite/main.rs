//! Tests of the core: cases with known answers, and seeded properties against plain references.

mod analysis;
mod annotations;
mod claims;
mod compare;
mod doubts;
mod explain;
mod foreign;
mod formal;
mod format;
mod import;
mod incremental;
mod invariants;
mod notation;
mod plan;
mod random;
mod reference;
mod regressions;
mod reuse;
mod rewrites;
mod run;
