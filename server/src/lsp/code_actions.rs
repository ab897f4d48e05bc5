//! Code actions in the form that each client can take: with their edit, to be resolved, or as a command.

use ll1_syntax::rewrite::Step;
use serde::{Deserialize, Serialize};
use tower_lsp::Client;
use tower_lsp::lsp_types::*;

use super::state::{State, View};
use crate::features::actions::{self, Action, Kind, Work};

/// Applies one listed action, for a client that cannot resolve its edit. The argument is a [`Ticket`].
pub const APPLY_COMMAND: &str = "ll1.applyAction";

/// Makes a grammar LL(1). The argument is its URI.
pub const FIX_COMMAND: &str = "ll1.fix";

/// Finds an action again, by making the same list.
#[derive(Serialize, Deserialize)]
pub struct Ticket {
    uri: Url,
    revision: u64,
    range: Range,
    title: String,
}

pub fn list(view: &View, parameters: &CodeActionParams) -> CodeActionResponse {
    let is_wanted = |kind: &CodeActionKind| {
        let includes = |only: &CodeActionKind| {
            kind.as_str().strip_prefix(only.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        parameters.context.only.as_ref().is_none_or(|only| only.iter().any(includes))
    };
    let mut listed: Vec<Action> = actions::actions(&view.snapshot, view.positions.span(parameters.range));
    listed.retain(|action| is_wanted(&kind(action.kind)));
    listed.into_iter().filter_map(|action| convert(view, parameters, action)).collect()
}

fn kind(kind: Kind) -> CodeActionKind {
    match kind {
        Kind::QuickFix => CodeActionKind::QUICKFIX,
        Kind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
        Kind::Inline => CodeActionKind::REFACTOR_INLINE,
        Kind::Extract => CodeActionKind::REFACTOR_EXTRACT,
        Kind::FixAll => CodeActionKind::SOURCE_FIX_ALL,
    }
}

fn convert(view: &View, parameters: &CodeActionParams, action: Action) -> Option<CodeActionOrCommand> {
    let abilities = &view.abilities;
    let ticket = serde_json::to_value(Ticket {
        uri: view.uri.clone(),
        revision: view.revision,
        range: parameters.range,
        title: action.title.clone(),
    })
    .ok()?;
    let command = abilities
        .applies_edits
        .then(|| Command::new(action.title.clone(), APPLY_COMMAND.to_owned(), Some(vec![ticket.clone()])));
    if !abilities.action_literals {
        return command.filter(|_| !matches!(action.work, Work::Impossible(_))).map(Into::into);
    }
    let is_answered = |diagnostic: &&Diagnostic| {
        action.answers.iter().any(|code| diagnostic.code == Some(NumberOrString::String(code.name().to_owned())))
    };
    let diagnostics: Vec<Diagnostic> = parameters.context.diagnostics.iter().filter(is_answered).cloned().collect();
    let mut converted = CodeAction {
        title: action.title,
        kind: Some(kind(action.kind)),
        diagnostics: (!diagnostics.is_empty()).then_some(diagnostics),
        is_preferred: (action.is_preferred && abilities.preferred_actions).then_some(true),
        ..Default::default()
    };
    match action.work {
        Work::Ready(edits) => converted.edit = Some(view.workspace_edit(&edits)),
        Work::Impossible(reason) => {
            converted.disabled = Some(abilities.disabled_actions.then_some(CodeActionDisabled { reason })?)
        }
        Work::Deferred(_) if abilities.resolves_edits => converted.data = Some(ticket),
        Work::Deferred(_) => converted.command = Some(command?),
    }
    Some(converted.into())
}

/// The edit of the ticket's action. If there is none, the user has been told why.
pub async fn redeem(state: &State, client: &Client, ticket: Ticket) -> Option<WorkspaceEdit> {
    let Some(view) = state.view_of_revision(&ticket.uri, ticket.revision) else {
        tell(client, "The grammar has changed since this action was listed; ask for it again.".to_owned());
        return None;
    };
    let span = view.positions.span(ticket.range);
    match actions::actions(&view.snapshot, span).into_iter().find(|action| action.title == ticket.title)?.work {
        Work::Ready(edits) => Some(view.workspace_edit(&edits)),
        Work::Deferred(step) => perform(&view, client, step).await,
        Work::Impossible(_) => None,
    }
}

pub async fn fix(view: &View, client: &Client) -> Option<WorkspaceEdit> {
    match view.snapshot.grammar.reading_error() {
        Some(error) => tell(client, format!("Nothing was changed, as the grammar has an error: {}.", error.message)),
        None if view.snapshot.analysis.is_deterministic() => {
            tell(client, "The grammar has no conflicts and no left recursion.".to_owned())
        }
        None => return perform(view, client, Step::Repair(None)).await,
    }
    None
}

async fn perform(view: &View, client: &Client, step: Step) -> Option<WorkspaceEdit> {
    let outcome = view.compute(move |view| actions::perform(&view.snapshot, step)).await;
    match outcome {
        // An edit has cut the search short.
        _ if view.is_outdated() => None,
        Ok(outcome) => {
            actions::shortfall(step, &outcome.rewrite).into_iter().for_each(|message| tell(client, message));
            Some(view.workspace_edit(&outcome.edits))
        }
        Err(reason) => {
            tell(client, format!("Nothing was changed: {reason}."));
            None
        }
    }
}

fn tell(client: &Client, message: String) {
    let client = client.clone();
    tokio::spawn(async move { client.show_message(MessageType::INFO, message).await });
}
