//! The intermediate representation that the readers of all tools' formats make, the passes over it, and its printer.

pub mod alphabet;
pub mod analysis;
pub mod caseless;
pub mod characters;
pub mod counts;
pub mod eof;
pub mod model;
pub mod nesting;
pub mod outline;
pub mod pattern;
pub mod precedence;
pub mod print;
pub mod remarks;
pub mod spelling;
pub mod ties;
pub mod wildcards;
