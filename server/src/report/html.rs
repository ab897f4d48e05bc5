//! The report and the trace as HTML, for the page that `ll1 report` writes and for the editors' panel.
//!
//! The markup has no script and no inline style, so that it runs under a strict content security policy.

mod document;
mod page;
pub mod panel;
mod problems;
mod rules;
mod template;
mod trace;

pub use document::document;
pub use page::{page, report};
pub use template::{Locate, STYLE, fault};
pub use trace::{input_fixes, lossless_tree, trace};
