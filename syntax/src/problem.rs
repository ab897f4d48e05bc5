//! Diagnostics as plain data: a stable code, a severity, a message and quick fixes.

use crate::text::{Edit, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Syntax,
    FirstFirst,
    FirstFollow,
    LeftRecursion,
    Unproductive,
    Undefined,
    ExampleFailed,
    NoSamples,
    Uncovered,
    WrongClaim,
    Limit,
    Unreachable,
    Misspelt,
    MaybeEpsilon,
    UnusedPrefer,
    UnusedPrecedence,
    Doubtful,
    MissingRule,
    LossyPrefer,
    UnprovedPrefer,
    PreferGrouping,
    Notation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

impl Code {
    pub fn name(self) -> &'static str {
        match self {
            Code::Syntax => "syntax",
            Code::FirstFirst => "first-first",
            Code::FirstFollow => "first-follow",
            Code::LeftRecursion => "left-recursion",
            Code::Unproductive => "unproductive",
            Code::Undefined => "undefined",
            Code::ExampleFailed => "example-failed",
            Code::NoSamples => "no-samples",
            Code::Uncovered => "uncovered",
            Code::WrongClaim => "wrong-claim",
            Code::Limit => "limit",
            Code::Unreachable => "unreachable",
            Code::Misspelt => "misspelt",
            Code::MaybeEpsilon => "maybe-epsilon",
            Code::UnusedPrefer => "unused-prefer",
            Code::UnusedPrecedence => "unused-precedence",
            Code::Doubtful => "doubtful",
            Code::MissingRule => "missing-rule",
            Code::LossyPrefer => "lossy-prefer",
            Code::UnprovedPrefer => "unproved-prefer",
            Code::PreferGrouping => "prefer-grouping",
            Code::Notation => "notation",
        }
    }

    pub fn severity(self) -> Severity {
        match self {
            Code::Unreachable
            | Code::NoSamples
            | Code::Misspelt
            | Code::MaybeEpsilon
            | Code::UnusedPrefer
            | Code::UnusedPrecedence
            | Code::Doubtful
            | Code::MissingRule
            | Code::LossyPrefer
            | Code::UnprovedPrefer => Severity::Warning,
            Code::Notation | Code::PreferGrouping | Code::Uncovered => Severity::Information,
            _ => Severity::Error,
        }
    }
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Information => "information",
            Severity::Hint => "hint",
        }
    }
}

/// A diagnostic about the text. Symbols in the message stand between backticks.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub code: Code,
    pub span: Span,
    pub message: String,
    /// Likeliest first.
    pub fixes: Vec<Fix>,
    /// The first fix only spells out what the writer most likely meant, so an import may apply it unasked.
    pub can_be_assumed: bool,
    /// The text at `span` plays no part in the grammar.
    pub ignored: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

impl Problem {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Problem {
        Problem { code, span, message: message.into(), fixes: Vec::new(), can_be_assumed: false, ignored: false }
    }

    pub fn with_fix(mut self, title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Problem {
        self.fixes.push(Fix { title: title.into(), edits: edits.into_iter().collect() });
        self
    }

    /// Adds the first fix, as the reading that an import assumes.
    pub fn with_likeliest(self, title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Problem {
        self.assumed_if(true).with_fix(title, edits)
    }

    /// Says whether an import may apply the first fix unasked.
    pub(crate) fn assumed_if(self, can_be_assumed: bool) -> Problem {
        Problem { can_be_assumed, ..self }
    }

    /// None where a fix would have to invent part of the grammar, as for a rule that is missing.
    pub fn likeliest_fix(&self) -> Option<&Fix> {
        self.fixes.first().filter(|_| self.can_be_assumed)
    }
}
