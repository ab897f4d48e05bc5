//! Plain data to text, Markdown, LaTeX, JSON, HTML and program source. The escaping for each is here and nowhere else.

pub mod document;
pub mod escape;
pub mod generate;
pub mod html;
pub mod json;
pub mod lines;
pub mod markup;
mod pictures;
pub mod snippets;
