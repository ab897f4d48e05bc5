//! The parser's runtime: the tree, the lookahead, the chart parser and error recovery, all driven by tables.
//!
//! `ll1 generate` copies the files of this folder into each Rust parser. So they use nothing but the standard library
//! and one another, and compile in every edition. The other targets' templates are ports of them, which a test holds
//! to the same results.

pub mod chart;
pub mod messages;
pub mod recovery;
pub mod tables;
pub mod tree;

/// The name and the text of each file.
pub const SOURCES: [(&str, &str); 5] = [
    ("tables", include_str!("tables.rs")),
    ("tree", include_str!("tree.rs")),
    ("chart", include_str!("chart.rs")),
    ("recovery", include_str!("recovery.rs")),
    ("messages", include_str!("messages.rs")),
];
