//! Code actions in the form that each client can take: with their edit, to be resolved, or as a command.

use ll1_syntax::rewrite::Step;
use lsp_types::{
    CodeAction, CodeActionContext, CodeActionDisabled, CodeActionKind, CodeActionOrCommand, CodeActionParams,
    CodeActionResponse, CodeActionTriggerKind, Command, Diagnostic, NumberOrString, Range, Url, WorkspaceEdit,
};
use serde::{Deserialize, Serialize};

use super::capabilities::APPLY_COMMAND;
use super::view::View;
use crate::features::actions::{self, Action, Kind, Work};

/// Identifies a listed action. The server keeps no list: it finds the action again by making the same one.
#[derive(Serialize, Deserialize)]
pub struct ActionId {
    pub uri: Url,
    pub revision: u64,
    range: Range,
    title: String,
}

impl ActionId {
    /// The id in an action that the client has sent back.
    pub fn of(action: &CodeAction) -> Option<ActionId> {
        let argument = || action.command.as_ref()?.arguments.as_ref()?.first();
        serde_json::from_value(action.data.as_ref().or_else(argument)?.clone()).ok()
    }
}

/// The result of an action. If there is no edit, the notice says why.
#[derive(Default, Serialize, Deserialize)]
pub struct Performed {
    pub edit: Option<WorkspaceEdit>,
    pub notice: Option<String>,
}

impl Performed {
    fn refused(reason: &str) -> Performed {
        Performed { edit: None, notice: Some(format!("No change: {reason}.")) }
    }
}

pub fn list(view: &View, parameters: CodeActionParams) -> CodeActionResponse {
    let context = &parameters.context;
    // On each save, an editor may ask for a kind that we do not give then.
    if ![Kind::QuickFix, Kind::Rewrite, Kind::Inline, Kind::Extract, Kind::FixAll]
        .into_iter()
        .any(|kind| is_wanted(context, kind))
    {
        return Vec::new();
    }
    let listed = actions::actions(&view.snapshot, view.positions.span(parameters.range)).into_iter();
    listed
        .filter(|action| is_wanted(context, action.kind))
        .filter_map(|each| convert(view, &parameters, each))
        .collect()
}

fn is_wanted(context: &CodeActionContext, kind: Kind) -> bool {
    // Editors apply an automatic `source.fixAll` unseen, and ours restructures the grammar.
    if kind == Kind::FixAll && context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC) {
        return false;
    }
    let name = protocol_kind(kind);
    let includes = |only: &CodeActionKind| {
        name.as_str().strip_prefix(only.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    context.only.as_ref().is_none_or(|only| only.iter().any(includes))
}

fn protocol_kind(kind: Kind) -> CodeActionKind {
    match kind {
        Kind::QuickFix => CodeActionKind::QUICKFIX,
        Kind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
        Kind::Inline => CodeActionKind::REFACTOR_INLINE,
        Kind::Extract => CodeActionKind::REFACTOR_EXTRACT,
        Kind::FixAll => CodeActionKind::SOURCE_FIX_ALL,
    }
}

fn convert(view: &View, parameters: &CodeActionParams, action: Action) -> Option<CodeActionOrCommand> {
    let capabilities = &view.capabilities;
    let id = serde_json::to_value(ActionId {
        uri: view.uri.clone(),
        revision: view.revision,
        range: parameters.range,
        title: action.title.clone(),
    })
    .ok()?;
    let command = capabilities.applies_edits.then(|| Command {
        title: action.title.clone(),
        command: APPLY_COMMAND.to_owned(),
        arguments: Some(vec![id.clone()]),
    });
    if !capabilities.action_literals {
        return command.filter(|_| !matches!(action.work, Work::Impossible(_))).map(Into::into);
    }
    let is_answered = |diagnostic: &&Diagnostic| {
        action.answers.iter().any(|code| diagnostic.code == Some(NumberOrString::String(code.name().to_owned())))
    };
    let diagnostics: Vec<Diagnostic> = parameters.context.diagnostics.iter().filter(is_answered).cloned().collect();
    let mut converted = CodeAction {
        title: action.title,
        kind: Some(protocol_kind(action.kind)),
        diagnostics: (!diagnostics.is_empty()).then_some(diagnostics),
        is_preferred: (action.is_preferred && capabilities.preferred_actions).then_some(true),
        ..Default::default()
    };
    match action.work {
        Work::Ready(edits) => converted.edit = Some(view.workspace_edit(&edits)),
        Work::Impossible(reason) => {
            converted.disabled = Some(capabilities.disabled_actions.then_some(CodeActionDisabled { reason })?)
        }
        Work::Deferred(_) if capabilities.resolves_edits => converted.data = Some(id),
        Work::Deferred(_) => converted.command = Some(command?),
    }
    Some(converted.into())
}

/// Computes the edit of a listed action.
pub fn resolve(view: &View, id: ActionId) -> Performed {
    let listed = actions::actions(&view.snapshot, view.positions.span(id.range));
    match listed.into_iter().find(|action| action.title == id.title).map(|action| action.work) {
        Some(Work::Ready(edits)) => Performed { edit: Some(view.workspace_edit(&edits)), notice: None },
        Some(Work::Deferred(step)) => perform(view, step),
        Some(Work::Impossible(_)) | None => Performed::default(),
    }
}

pub fn fix(view: &View) -> Performed {
    match view.reading_error() {
        Some(error) => Performed { edit: None, notice: Some(format!("No change. {error}")) },
        None if view.snapshot.analysis.is_deterministic() => {
            Performed::refused("there is no conflict and no left recursion")
        }
        None => perform(view, Step::Repair(None)),
    }
}

fn perform(view: &View, step: Step) -> Performed {
    match actions::perform(&view.snapshot, step) {
        Ok(outcome) => Performed {
            edit: Some(view.workspace_edit(&outcome.edits)),
            notice: actions::wording::notice(&view.snapshot, step, &outcome),
        },
        Err(reason) => Performed::refused(&reason),
    }
}
