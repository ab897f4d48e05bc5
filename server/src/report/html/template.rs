//! The templates, and the values that all of them take.

use ll1_syntax::text::Span;
use minijinja::{AutoEscape, Environment, Error, Value, context, filters, tests};

use crate::model::prose::{Inline, Phrase, from_backticks};
use crate::model::snapshot::Snapshot;
use crate::model::status;
use crate::report::escape::printable;

pub const STYLE: &str = include_str!("../templates/report.css");

const TEMPLATES: [(&str, &str); 7] = [
    ("document.html", include_str!("../templates/document.html")),
    ("parts.html", include_str!("../templates/parts.html")),
    ("sections.html", include_str!("../templates/sections.html")),
    ("report.html", include_str!("../templates/report.html")),
    ("page.html", include_str!("../templates/page.html")),
    ("panel.html", include_str!("../templates/panel.html")),
    ("trace.html", include_str!("../templates/trace.html")),
];

/// Gives a span as `line:character:line:character`, for a click to lead to, where the page is shown beside its source.
pub type Locate<'a> = &'a dyn Fn(Span) -> Option<String>;

pub fn render(template: &str, values: Value) -> Result<String, Error> {
    // With all the built-in filters, the web page would have much more to download.
    let mut environment = Environment::empty();
    environment.add_filter("join", filters::join);
    environment.add_filter("length", filters::length);
    environment.add_filter("trim", filters::trim);
    environment.add_test("none", tests::is_none);
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    for (name, source) in TEMPLATES {
        environment.add_template(name, source)?;
    }
    environment.get_template(template)?.render(values)
}

pub fn fault(error: Error) -> String {
    format!("a built-in template failed, which is a fault in ll1: {error}")
}

/// The verdict, and how the file was read.
pub fn verdict(snapshot: &Snapshot) -> Value {
    let status = status::status(snapshot);
    context! {
        health => status.health.name(),
        verdict => status.verdict,
        reading => quoted_phrase(&format!("Read as {}: {}.", status.notation, status.contents)),
    }
}

pub fn phrase(phrase: &Phrase) -> Value {
    let inline = |inline: &Inline| match inline {
        Inline::Words(text) => context! { text => printable(text) },
        Inline::Strong(text) => context! { text => printable(text), strong => true },
        Inline::Code(text, _) => context! { text => printable(text), code => true },
    };
    phrase.0.iter().map(inline).collect()
}

pub fn quoted_phrase(message: &str) -> Value {
    phrase(&from_backticks(message))
}
