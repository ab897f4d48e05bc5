//! One version of a grammar, and what can be said about it. The features, the reports and the generator build on it.

pub mod adaptive;
pub mod attempt;
pub mod cells;
pub mod claims;
pub mod comparison;
pub mod explanation;
pub mod members;
pub mod parser;
pub mod prose;
pub mod recursion;
pub mod refusal;
pub mod sample_files;
pub mod samples;
mod slow_work;
pub mod snapshot;
pub mod status;
pub mod textbook;
pub mod trees;
pub mod why;
