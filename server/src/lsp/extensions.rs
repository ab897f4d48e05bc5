//! Our own requests, named `ll1/…`, which keep all grammar logic out of the editor plugins.

use ll1_syntax::import::{self, File, located};
use ll1_syntax::text::Span;
use lsp_types::{Position, TextDocumentIdentifier};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Error;

use super::errors::request_failed;
use super::uri;
use super::view::View;
use crate::model::attempt::{self, Attempt, Options};
use crate::model::snapshot::Snapshot;
use crate::model::status;
use crate::report::document::{self, Format};
use crate::report::html::panel::{self, Question};
use crate::report::{html, size, trace};

/// The parameters of a request that needs only its document.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DocumentParams {
    pub text_document: TextDocumentIdentifier,
}

#[derive(Serialize)]
pub struct Status {
    ok: bool,
    health: &'static str,
    verdict: String,
    notation: String,
    contents: String,
}

/// The verdict takes in the background analysis if that is done.
pub fn status(snapshot: &Snapshot) -> Status {
    let status = status::status(snapshot);
    Status {
        ok: status.health == status::Health::Good,
        health: status.health.name(),
        verdict: status.verdict,
        notation: status.notation,
        contents: status.contents,
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RenderParams {
    pub text_document: TextDocumentIdentifier,
    view: Rendering,
    #[serde(default)]
    input: String,
    /// The rule that a trace starts from, if not the start symbol.
    start: Option<String>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Rendering {
    Sets,
    Table,
    Trace,
    Page,
    ReportHtml,
    TraceHtml,
}

#[derive(Serialize, Deserialize)]
pub struct Rendered {
    content: String,
    /// The style sheet that a fragment of HTML needs.
    #[serde(skip_serializing_if = "Option::is_none")]
    style: Option<String>,
}

pub fn render(view: &View, parameters: RenderParams) -> Result<Rendered, Error> {
    let style = matches!(parameters.view, Rendering::ReportHtml | Rendering::TraceHtml).then(|| html::STYLE.to_owned());
    Ok(Rendered { content: content(view, &parameters)?, style })
}

fn content(view: &View, parameters: &RenderParams) -> Result<String, Error> {
    let (snapshot, rendering, input) = (&view.snapshot, parameters.view, &parameters.input);
    let needs_rules = !matches!(rendering, Rendering::Page | Rendering::ReportHtml);
    if let Some(error) = view.reading_error().filter(|_| needs_rules) {
        return Err(request_failed(error));
    }
    if matches!(rendering, Rendering::Sets | Rendering::Table) {
        size::check_for_text(snapshot).map_err(request_failed)?;
    }
    let attempt = || {
        let start = parameters.start.as_ref().map(|name| attempt::find_start(snapshot, name));
        let options = Options { start: start.transpose().map_err(request_failed)?, ..Options::default() };
        Attempt::with(snapshot, input, options, &mut attempt::budget(snapshot, input))
            .map_err(|overrun| request_failed(overrun.to_string()))
    };
    let html = match rendering {
        Rendering::Sets => return Ok(document::render(&document::sets(snapshot, None), Format::Text)),
        Rendering::Table => return Ok(document::render(&document::table(snapshot, Default::default()), Format::Text)),
        Rendering::Trace => return Ok(document::render(&trace::parse(&attempt()?, true), Format::Text)),
        Rendering::Page => html::page(snapshot, &uri::file_name(&view.uri)),
        Rendering::ReportHtml => html::report(snapshot, &|span| locate(view, span)),
        Rendering::TraceHtml => html::trace(&attempt()?),
    };
    html.map_err(template_fault)
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PanelParams {
    pub text_document: TextDocumentIdentifier,
    #[serde(flatten)]
    pub question: Question,
}

pub fn panel(view: &View, question: Question) -> Result<Value, Error> {
    panel::answer(&view.snapshot, &question, &|span| locate(view, span))
        .map(|answer| json!(answer))
        .map_err(template_fault)
}

/// The files are the parts of one grammar, and none needs to be open.
#[derive(Serialize, Deserialize)]
pub struct ImportParams {
    files: Vec<NamedText>,
}

#[derive(Serialize, Deserialize)]
struct NamedText {
    name: String,
    text: String,
}

#[derive(Serialize, Deserialize)]
pub struct Imported {
    text: String,
    /// Each assumption or omission, with its file and line.
    notes: Vec<String>,
}

pub fn import(parameters: &ImportParams) -> Result<Imported, Error> {
    let files: Vec<File> = parameters.files.iter().map(|file| File { name: &file.name, text: &file.text }).collect();
    if files.is_empty() {
        return Err(Error::invalid_params("`files` is empty"));
    }
    let imported = import::import(&files, None, None).map_err(|error| {
        // The cause comes before the place, as a long name would fill a notification.
        let place = error.place.and_then(|place| Some(format!(" ({}:{})", files.get(place.file)?.name, place.line)));
        request_failed(error.message + &place.unwrap_or_default())
    })?;
    let notes = imported.remarks.iter().map(|remark| located(&files, remark.place, &remark.message)).collect();
    Ok(Imported { text: imported.text, notes })
}

fn locate(view: &View, span: Span) -> Option<String> {
    let Position { line, character } = view.positions.position(span.start());
    Some(format!("{line}:{character}"))
}

fn template_fault(error: minijinja::Error) -> Error {
    request_failed(format!("A template of ll1 has a fault: {error}"))
}
