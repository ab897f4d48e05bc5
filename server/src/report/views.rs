//! What an editor can ask to see of a grammar with `ll1/render`. The commands print the same parts.

use ll1_syntax::grammar::RuleId;
use serde::{Deserialize, Serialize};

use super::document::{self, Format, Markup, Part};
use super::html::{self, Locate};
use super::layout::PAGE_WIDTH;
use super::parse_table::{self, TableOptions};
use super::{size, solution, trace};
use crate::model::attempt::{self, Attempt, LosslessTree, Options};
use crate::model::snapshot::Snapshot;

#[derive(Serialize, Deserialize)]
pub struct Request {
    view: View,
    format: Option<Markup>,
    input: Option<String>,
    /// The rule that a trace starts from, if not the start symbol.
    start: Option<String>,
    /// Panic mode: a trace goes on after an error, and the table has `synch` entries.
    #[serde(default)]
    recover: bool,
    /// The characters that the parse table has room for.
    width: Option<usize>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum View {
    Problems,
    Sets,
    Table,
    Productions,
    Trace,
    Solution,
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

impl Request {
    /// Whether the view would mislead if the grammar has a syntax error.
    pub fn needs_rules(&self) -> bool {
        !matches!(self.view, View::Problems | View::Page | View::ReportHtml)
    }

    fn start(&self, snapshot: &Snapshot) -> Result<RuleId, String> {
        self.start.as_ref().map_or(Ok(snapshot.cfg().start()), |name| attempt::find_start(snapshot, name))
    }

    fn lossless_tree(&self, snapshot: &Snapshot) -> Result<LosslessTree, String> {
        LosslessTree::new(snapshot, self.input.as_deref().unwrap_or_default(), self.start(snapshot)?)
    }

    fn attempt<'a>(&'a self, snapshot: &'a Snapshot) -> Result<Attempt<'a>, String> {
        let input = self.input.as_deref().unwrap_or_default();
        let start = Some(self.start(snapshot)?);
        let (options, mut budget) = (Options { start, ..Options::default() }, attempt::budget(snapshot, input));
        let mut attempt = Attempt::with(snapshot, input, options, &mut budget);
        if self.recover {
            attempt = attempt.and_then(|attempt| attempt.recover(options.steps_kept, &mut budget));
        }
        attempt.map_err(|overrun| overrun.to_string())
    }

    /// Repairs come from the grammar's own parser, so there are none while it has conflicts, or from another start rule.
    fn fixes(&self, snapshot: &Snapshot, is_accepted: bool) -> minijinja::Value {
        if is_accepted || self.start.is_some() || !snapshot.is_meant_for_parser() {
            return minijinja::Value::UNDEFINED;
        }
        html::input_fixes(snapshot, self.input.as_deref().unwrap_or_default())
    }

    fn print(&self, parts: &[Part]) -> Result<String, String> {
        let format = match self.format {
            None => Format::Text,
            Some(Markup::Markdown) => Format::Markdown,
            Some(Markup::Latex) => Format::Latex,
            Some(Markup::Html) => return Err("this view has no HTML; the view `page` has".to_owned()),
        };
        Ok(document::render(parts, format))
    }
}

/// `title` is the name of the grammar's file. The error is for the user.
pub fn render(snapshot: &Snapshot, request: &Request, title: &str, locate: Locate) -> Result<Rendered, String> {
    if matches!(request.view, View::Sets | View::Table | View::Productions) {
        size::check_for_text(snapshot)?;
    }
    let is_adaptive = snapshot.grammar.is_adaptive();
    let content = match request.view {
        View::Problems => request.print(&document::problems(snapshot))?,
        View::Sets => request.print(&document::sets(snapshot, None))?,
        View::Table => {
            let width = request.width.unwrap_or(PAGE_WIDTH);
            request.print(&document::table(snapshot, TableOptions { actions: false, synch: request.recover, width }))?
        }
        View::Productions => request.print(&[Part::Table(parse_table::productions(snapshot))])?,
        View::Trace if is_adaptive => request.print(&trace::lossless(request.lossless_tree(snapshot)?))?,
        View::Trace => request.print(&trace::parse(&request.attempt(snapshot)?, true))?,
        View::Solution => {
            solution::write(snapshot, title, request.input.as_deref(), request.format.unwrap_or_default())?
        }
        View::Page => html::page(snapshot, title).map_err(html::fault)?,
        View::ReportHtml => html::report(snapshot, locate).map_err(html::fault)?,
        View::TraceHtml if is_adaptive => {
            let tree = request.lossless_tree(snapshot)?;
            html::lossless_tree(&tree, request.fixes(snapshot, tree.errors.is_empty())).map_err(html::fault)?
        }
        View::TraceHtml => {
            let attempt = request.attempt(snapshot)?;
            html::trace(&attempt, request.fixes(snapshot, attempt.is_accepted()), locate).map_err(html::fault)?
        }
    };
    let is_fragment = matches!(request.view, View::ReportHtml | View::TraceHtml);
    Ok(Rendered { content, style: is_fragment.then(|| html::STYLE.to_owned()) })
}
