//! Strips the markup from a document, and leaves the lines that a person would see.
//!
//! [`markdown`] and [`latex`] write styled text to a [`page`], and [`styles`] turns that into plain lines.

mod entities;
mod inline;
pub mod latex;
pub mod markdown;
mod page;
mod rows;
mod runs;
mod styles;
