//! Runs a grammar on input: the predictive parser, a general parser for any grammar, and the shortest
//! sentences.

mod general;
mod interpreter;
pub mod parser_tables;
mod predictive;
pub mod runtime;
mod sentences;
mod table;
mod tail_calls;
mod task;
mod trace;
mod verdict;

pub(crate) use general::Recognizer;
pub use interpreter::{Interpreter, Origin};
pub use sentences::{Sentences, shortest_sentences};
pub use tail_calls::TailCycles;
pub use task::{Run, Task, parse_generally, run};
pub use trace::{Action, Peek, Stop, Trace};
pub use verdict::{Overrun, Parse, Rejection};
