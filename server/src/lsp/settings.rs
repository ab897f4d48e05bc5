//! The user's settings. A value that is missing, or of the wrong type, is its default.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::features::hover::HoverSettings;
use crate::features::inlay_hints::HintSettings;
use crate::model::snapshot::{DEFAULT_LOOKAHEAD, MOST_LOOKAHEAD};

pub const SECTION: &str = "ll1";

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub hints: HintSettings,
    pub hover: HoverSettings,
    /// For practice: no hints, no hovers and no corrections of claims, as they show the sets and the table.
    pub hide_answers: bool,
    pub lookahead: usize,
    pub max_diagnostics: usize,
}

impl Default for Settings {
    fn default() -> Settings {
        Section::new(&Value::Null).settings()
    }
}

impl Settings {
    /// Clients send our section either with its name or without, and some send each server the settings of all.
    /// Returns `None` if nothing in `value` is ours.
    pub fn read(value: &Value) -> Option<Settings> {
        let named = value.get(SECTION).filter(|section| section.is_object());
        let mut section = Section::new(named.unwrap_or(value));
        let settings = section.settings();
        (named.is_some() || section.has_any).then_some(settings)
    }
}

struct Section<'a> {
    value: &'a Value,
    /// Whether any setting that was looked up is present.
    has_any: bool,
}

impl<'a> Section<'a> {
    fn new(value: &'a Value) -> Section<'a> {
        Section { value, has_any: false }
    }

    fn settings(&mut self) -> Settings {
        let [first, follow, nullable, predict] =
            ["first", "follow", "nullable", "predict"].map(|name| self.flag(&format!("/inlayHints/{name}"), true));
        Settings {
            hints: HintSettings {
                // Switching the other three off asks for no hints at all.
                first: first && (follow || nullable || predict),
                follow,
                nullable,
                predict,
                inline: self.flag("/inlayHints/inline", false),
                max_tokens: self.number("/inlayHints/maxTokens", 6, 1..=1_000),
                max_length: self.number("/inlayHints/maxLength", 60, 20..=10_000),
            },
            hover: HoverSettings {
                k: self.number("/hover/k", 1, 1..=MOST_LOOKAHEAD),
                links: self.flag("/hover/links", true),
            },
            hide_answers: self.flag("/hideAnswers", false),
            lookahead: self.number("/lookahead", DEFAULT_LOOKAHEAD, 1..=MOST_LOOKAHEAD),
            max_diagnostics: self.number("/maxDiagnostics", 1_000, 1..=100_000),
        }
    }

    fn look_up(&mut self, path: &str) -> Option<&'a Value> {
        self.value.pointer(path).inspect(|_| self.has_any = true)
    }

    fn flag(&mut self, path: &str, default: bool) -> bool {
        self.look_up(path).and_then(Value::as_bool).unwrap_or(default)
    }

    fn number(&mut self, path: &str, default: usize, allowed: RangeInclusive<usize>) -> usize {
        let given = self.look_up(path).and_then(Value::as_f64);
        given.map_or(default, |number| (number as usize).clamp(*allowed.start(), *allowed.end()))
    }
}
