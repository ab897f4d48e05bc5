//! The requests about an open sample, and those about a grammar's samples. All but the hints are jobs.

use ll1_syntax::text::{Span, line_end};
use lsp_types::*;
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::Result;

use crate::features::sample::Sample;
use crate::lsp::diagnostics::of_problem;
use crate::lsp::errors::request_failed;
use crate::lsp::positions::Positions;
use crate::lsp::requests;
use crate::lsp::runtime::JobData;
use crate::lsp::sample_set::FileKey;
use crate::lsp::session::Session;
use crate::lsp::view::View;
use crate::model::sample_files::{self, Patterns, SampleFile};

/// The nodes of a tree that are sent. A longer list would be of no use to read.
const MAX_TREE_NODES: usize = 50_000;

/// A selection may hold any number of errors, and a menu only so many fixes.
const MAX_FIXES: usize = 20;

/// One version of an open sample, on its way to a job.
#[derive(Serialize, Deserialize)]
pub struct Text {
    uri: Url,
    version: i32,
    text: String,
    must_accept: bool,
}

impl Text {
    /// A view with the sample's URI and positions, and the grammar's snapshot.
    fn view(&self, grammar: &View) -> View {
        let positions = Positions::new(&self.text, grammar.capabilities.encoding);
        View { uri: self.uri.clone(), version: self.version, positions, ..grammar.clone() }
    }

    fn parse<'a>(&'a self, grammar: &'a View) -> Option<(View, Sample<'a>)> {
        Some((self.view(grammar), Sample::new(&grammar.snapshot, &self.text)?))
    }
}

/// A job gets the view of the grammar.
type Job<I, O> = fn(&View, (Text, I)) -> Option<O>;

/// Runs a job on an open sample. There is no result if the document is not one, or no open grammar names it.
pub async fn ask<I: JobData, O: JobData>(session: &Session, uri: &Url, input: I, job: Job<I, O>) -> Result<Option<O>> {
    let Some((grammar, text)) = find(session, uri) else { return Ok(None) };
    session.run_despite_edits(grammar, (text, input), job).await
}

fn find(session: &Session, uri: &Url) -> Option<(View, Text)> {
    let (key, workspace) = (FileKey::of(uri), session.workspace());
    let open = workspace.open_samples.get(&key)?;
    let (set, file) = workspace.sample_sets.values().find_map(|set| Some((set, set.file(&key)?)))?;
    let (text, must_accept) = (open.positions.text(), set.patterns.must_accept(&file.path));
    Some((set.grammar.clone(), Text { uri: uri.clone(), version: open.version, text, must_accept }))
}

pub fn hover(grammar: &View, (text, position): (Text, Position)) -> Option<Hover> {
    let (view, sample) = text.parse(grammar)?;
    let (span, blocks) = sample.hover(view.positions.offset(position))?;
    Some(requests::to_hover(&view, span, &blocks))
}

pub fn definition(grammar: &View, (text, position): (Text, Position)) -> Option<GotoDefinitionResponse> {
    let (view, sample) = text.parse(grammar)?;
    Some(GotoDefinitionResponse::Array(vec![grammar.location(sample.definition(view.positions.offset(position))?)]))
}

pub fn completion(grammar: &View, (text, position): (Text, Position)) -> Option<CompletionResponse> {
    let (view, sample) = text.parse(grammar)?;
    Some(CompletionResponse::List(requests::to_completions(
        &view,
        sample.completions(view.positions.offset(position))?,
    )))
}

pub fn folds(grammar: &View, (text, ()): (Text, ())) -> Option<Vec<FoldingRange>> {
    let (view, sample) = text.parse(grammar)?;
    Some(requests::to_folds(&view, sample.folds()))
}

pub fn selection_ranges(grammar: &View, (text, positions): (Text, Vec<Position>)) -> Option<Vec<SelectionRange>> {
    let (view, sample) = text.parse(grammar)?;
    let around = |position| requests::to_selection_range(&view, &sample.enclosing(view.positions.offset(position)));
    Some(positions.into_iter().map(around).collect())
}

pub fn semantic_tokens(grammar: &View, (text, range): (Text, Option<Range>)) -> Option<SemanticTokens> {
    let (view, sample) = text.parse(grammar)?;
    let (wanted, mut colours) =
        (range.map_or(view.positions.all(), |range| view.positions.span(range)), sample.colours());
    colours.retain(|(span, _)| span.meets(wanted));
    Some(requests::to_semantic_tokens(&view, &text.text, colours))
}

/// The repairs of the first errors in the range.
pub fn quick_fixes(grammar: &View, (text, range): (Text, Range)) -> Option<CodeActionResponse> {
    let view = text.view(grammar);
    let (asked, mut actions) = (view.positions.span(range), Vec::new());
    for problem in sample_files::check_file(&grammar.snapshot, text.text.as_bytes(), text.must_accept) {
        if problem.span.end() < asked.start() || asked.end() < problem.span.start() {
            continue;
        }
        if actions.len() >= MAX_FIXES {
            break;
        }
        let sample = Sample::new(&grammar.snapshot, &text.text);
        let mut fixes = sample.map(|sample| sample.keyword_replacements(problem.span)).unwrap_or_default();
        for repair in &problem.fixes {
            if !fixes.contains(repair) {
                fixes.push(repair.clone());
            }
        }
        for fix in &fixes {
            actions.push(CodeActionOrCommand::CodeAction(CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![of_problem(&view.positions, &problem)]),
                edit: Some(view.workspace_edit(&fix.edits)),
                ..Default::default()
            }));
        }
    }
    view.capabilities.action_literals.then_some(actions)
}

#[derive(Serialize, Deserialize)]
pub struct TreeNode {
    depth: usize,
    label: String,
    range: Range,
}

/// The result of `ll1/sampleTree`: the nodes in preorder.
pub fn tree(grammar: &View, (text, ()): (Text, ())) -> Option<Vec<TreeNode>> {
    let (view, sample) = text.parse(grammar)?;
    let node =
        |(depth, label, span): (usize, String, Span)| TreeNode { depth, label, range: view.positions.range(span) };
    Some(sample.outline().into_iter().take(MAX_TREE_NODES).map(node).collect())
}

/// The result of `ll1/coverage`: a diagnostic for each alternative that no sample uses.
pub async fn coverage(session: &Session, grammar: View) -> Result<Option<Vec<Diagnostic>>> {
    if let Some(error) = grammar.reading_error() {
        return Err(request_failed(error));
    }
    let texts: Option<Vec<(String, String)>> = {
        let workspace = session.workspace();
        let files = workspace.sample_sets.get(&grammar.uri).and_then(|set| set.files.as_ref());
        let open_text = |key| workspace.open_samples.get(key).map(|open| open.positions.text());
        files.map(|files| {
            let files = files.iter();
            files.map(|(key, file)| (file.path.clone(), open_text(key).unwrap_or(file.saved_text.clone()))).collect()
        })
    };
    if texts.is_none() && !grammar.snapshot.grammar.sample_files().is_empty() {
        return Err(request_failed("The sample files have not been read."));
    }
    session.run(grammar, texts.unwrap_or_default(), uncovered).await
}

fn uncovered(grammar: &View, texts: Vec<(String, String)>) -> Vec<Diagnostic> {
    let files: Vec<_> =
        texts.into_iter().map(|(path, text)| SampleFile { path, text: text.into_bytes().into() }).collect();
    let problems = sample_files::uncovered(&grammar.snapshot, &files);
    problems.iter().map(|problem| of_problem(&grammar.positions, problem)).collect()
}

/// "2 of 3 samples pass", at the end of each directive's line.
pub fn count_hints(session: &Session, grammar: &View, range: Range) -> Vec<InlayHint> {
    let patterns = Patterns::new(&grammar.snapshot);
    let labels: Vec<(Span, String)> = if grammar.capabilities.is_untrusted {
        patterns.valid.iter().map(|pattern| (pattern.span, "not read in an untrusted workspace".to_owned())).collect()
    } else {
        let tallied = session.workspace().sample_sets.get(&grammar.uri).and_then(|set| set.tally(&patterns));
        tallied.unwrap_or_default().0.iter().map(|tally| (tally.span, tally.message())).collect()
    };
    let (wanted, mut hints) = (grammar.positions.span(range), Vec::new());
    for (span, label) in labels {
        let offset = line_end(grammar.snapshot.text(), span.end());
        if wanted.touches(offset) {
            hints.push(requests::to_hint(grammar, offset, &label, None));
        }
    }
    hints
}
