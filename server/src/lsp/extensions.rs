//! Our own requests, named `ll1/…`, which keep all grammar logic out of the editor plugins.

use clap::ValueEnum;
use ll1_syntax::import::{self, File, located};
use ll1_syntax::text::Span;
use lsp_types::{Range, TextDocumentIdentifier};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Error;

use super::errors::request_failed;
use super::uri;
use super::view::View;
use crate::generate::{self, Language, Options};
use crate::model::snapshot::Snapshot;
use crate::model::status;
use crate::report::html::panel::{self, Question};
pub use crate::report::views::Rendered;
use crate::report::{html, views};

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
    #[serde(flatten)]
    request: views::Request,
}

pub fn render(view: &View, parameters: RenderParams) -> Result<Rendered, Error> {
    if parameters.request.needs_rules()
        && let Some(error) = view.reading_error()
    {
        return Err(request_failed(error));
    }
    views::render(&view.snapshot, &parameters.request, &uri::file_name(&view.uri), &|span| locate(view, span))
        .map_err(request_failed)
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
        .map_err(|error| request_failed(html::fault(error)))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct GenerateParams {
    pub text_document: TextDocumentIdentifier,
    /// As `ll1 generate --lang` names it.
    pub language: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Generated {
    content: String,
    file_name: String,
    notes: Vec<String>,
}

pub fn generate(view: &View, language: String) -> Result<Generated, Error> {
    let language = Language::from_str(&language, true).map_err(|_| {
        let known = Language::value_variants().iter().filter_map(ValueEnum::to_possible_value);
        let names: Vec<String> = known.map(|value| value.get_name().to_owned()).collect();
        Error::invalid_params(format!("The language is one of {}, and not `{language}`.", names.join(", ")))
    })?;
    if let Some(error) = view.reading_error() {
        return Err(request_failed(error));
    }
    let generated = generate::generate(&view.snapshot, &Options { language, name: None, is_header: false })
        .map_err(|cause| request_failed(format!("No parser, as {cause}.")))?;
    Ok(Generated { content: generated.source, file_name: language.file_name().to_owned(), notes: generated.notes })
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
        let place = error.place.and_then(|place| Some((files.get(place.file)?.name, place.line)));
        let suffix = place.map(|(name, line)| format!(" ({name}:{line})")).unwrap_or_default();
        let (name, line) = place.unzip();
        let data = serde_json::json!({"reason": error.message, "name": name, "line": line});
        Error { data: Some(data), ..request_failed(error.message + &suffix) }
    })?;
    let notes = imported.remarks.iter().map(|remark| located(&files, remark.place, &remark.message)).collect();
    Ok(Imported { text: imported.text, notes })
}

fn locate(view: &View, span: Span) -> Option<String> {
    let Range { start, end } = view.positions.range(span);
    Some(format!("{}:{}:{}:{}", start.line, start.character, end.line, end.character))
}
