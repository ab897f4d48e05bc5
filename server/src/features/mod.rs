//! One file for each feature: a snapshot, and perhaps an offset, to plain data. Both front ends use these.

pub mod actions;
pub mod completion;
pub mod diagnostics;
pub mod explanation;
pub mod highlighting;
pub mod hover;
pub mod inlay_hints;
pub mod navigation;
pub mod outline;
pub mod parser_plan;
pub mod prose;
pub mod run;
pub mod samples;
pub mod snapshot;
pub mod status;
pub mod tables;
pub mod trees;
pub mod why;
