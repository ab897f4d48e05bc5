//! What answers an editor, one file each: a snapshot, and perhaps an offset, to plain data.

pub mod actions;
pub mod completion;
pub mod conversion;
pub mod diagnostics;
pub mod formatting;
pub mod highlighting;
pub mod hover;
pub mod inlay_hints;
mod keywords;
pub mod navigation;
pub mod outline;
pub mod rename;
pub mod sample;
