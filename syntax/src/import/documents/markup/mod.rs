//! Takes the markup off a document, and leaves the lines that its reader would see.

mod entities;
mod inline;
pub mod latex;
pub mod markdown;
mod page;
mod rows;
mod runs;
mod styles;
