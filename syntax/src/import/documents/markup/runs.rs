//! Styled text: a line is a list of runs, and a run is a stretch of text in one style.

use crate::import::Place;
use crate::import::documents::lines::LineKind;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Style {
    #[default]
    Plain,
    /// The markup itself says that this is a terminal.
    Terminal,
    /// The markup itself says that this names a rule.
    Name,
    Comment,
    /// Bold, code and so on. What it stands for shows only in how the document uses it.
    Font(String),
}

#[derive(Clone, Debug)]
pub struct Run {
    pub style: Style,
    pub text: String,
}

pub struct StyledLine {
    pub place: Place,
    pub kind: LineKind,
    pub runs: Vec<Run>,
    pub layout: Layout,
}

/// How a line that starts no rule is read, which depends on the environment around it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    #[default]
    Free,
    /// It continues the line above.
    Rules,
    /// It is one more alternative, as behind the brace of `cases`.
    Alternatives,
}

impl Style {
    pub fn font(name: &str) -> Style {
        Style::Font(name.to_owned())
    }
}

impl Run {
    pub fn plain(text: &str) -> Run {
        Run { style: Style::Plain, text: text.to_owned() }
    }
}

/// The text of `runs`, without styles and comments.
pub fn shown(runs: &[Run]) -> String {
    runs.iter().filter(|run| run.style != Style::Comment).map(|run| run.text.as_str()).collect()
}
