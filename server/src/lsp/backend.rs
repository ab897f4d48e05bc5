//! The handlers of all requests and notifications.
//!
//! A handler takes a view of its document before its first `await`, so it sees exactly the edits that came before it.
//! Fast results are computed in place, and slow ones by [`Session::run`]. If the document is not open, or an edit
//! overtakes the job, the result is null. A document that is not an open grammar may be a sample: see [`samples`].

use std::sync::Arc;

use lsp_types::*;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::capabilities::{APPLY_COMMAND, Capabilities, FIX_COMMAND};
use super::code_actions::{self, ActionId, Performed};
use super::compare::{self, CompareParams, Comparison};
use super::errors::request_failed;
use super::extensions::{
    self, DocumentParams, GenerateParams, Generated, ImportParams, Imported, PanelParams, RenderParams,
};
use super::sample_set::{FileKey, SAMPLE_LANGUAGE};
use super::samples::{self, requests as sample};
use super::session::Session;
use super::settings::Settings;
use super::view::View;
use super::{configuration, requests, uri};
use crate::features::hover;

pub struct Backend {
    pub session: Session,
}

pub fn service() -> (LspService<Backend>, ClientSocket) {
    let builder = LspService::build(|client| Backend { session: Session::new(client) })
        .custom_method("ll1/status", Backend::status)
        .custom_method("ll1/panel", Backend::panel)
        .custom_method("ll1/render", Backend::render)
        .custom_method("ll1/generate", Backend::generate)
        .custom_method("ll1/compare", Backend::compare)
        .custom_method("ll1/sampleTree", Backend::sample_tree)
        .custom_method("ll1/coverage", Backend::coverage)
        .custom_method("ll1/import", Backend::import);
    #[cfg(debug_assertions)]
    let builder = builder.custom_method("ll1/panicForTests", Backend::panic_for_tests);
    builder.finish()
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let mut workspace = self.session.workspace();
        workspace.client_process = params.process_id;
        let is_untrusted = params.initialization_options.as_ref().is_some_and(|options| options["untrusted"] == true);
        workspace.capabilities = Arc::new(Capabilities { is_untrusted, ..Capabilities::new(params.capabilities) });
        workspace.roots =
            params.workspace_folders.into_iter().flatten().map(|folder| folder.uri).chain(params.root_uri).collect();
        workspace.settings = params.initialization_options.as_ref().and_then(Settings::read).unwrap_or_default();
        Ok(InitializeResult {
            capabilities: workspace.capabilities.server_capabilities(),
            server_info: Some(ServerInfo { name: "ll1".into(), version: Some(env!("CARGO_PKG_VERSION").into()) }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        configuration::register(&self.session);
        configuration::fetch(&self.session).await;
    }

    async fn shutdown(&self) -> Result<()> {
        self.session.workspace().is_shut_down = true;
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        // Some clients send the settings, and others only say that they have changed.
        match Settings::read(&params.settings) {
            Some(settings) => configuration::apply(&self.session, settings),
            None => configuration::fetch(&self.session).await,
        }
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let document = params.text_document;
        if document.language_id == SAMPLE_LANGUAGE {
            self.session.workspace().open_sample(document.uri.clone(), document.version, &document.text);
            samples::sample_changed(&self.session, &document.uri);
        } else {
            self.session.workspace().open(document.uri, document.version, &document.text);
        }
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let (document, changes) = (params.text_document, params.content_changes);
        if self.session.workspace().documents.contains_key(&document.uri) {
            self.session.workspace().change(&document.uri, document.version, &changes);
        } else {
            self.session.workspace().change_sample(&document.uri, document.version, &changes);
            samples::sample_changed(&self.session, &document.uri);
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        let uri = params.text_document.uri;
        if self.session.workspace().open_samples.remove(&FileKey::of(&uri)).is_some() {
            // The text on disk counts again, and it may just have been saved.
            samples::disk_changed(&self.session);
            samples::sample_changed(&self.session, &uri);
        } else {
            self.session.workspace().documents.remove(&uri);
            samples::remove_set(&self.session, &uri);
            self.session.client.publish_diagnostics(uri, Vec::new(), None).await;
        }
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        samples::disk_changed(&self.session);
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let Some((view, offset)) = self.session.view_at(&params.text_document_position_params) else {
            let place = params.text_document_position_params;
            return sample::ask(&self.session, &place.text_document.uri, place.position, sample::hover).await;
        };
        if view.settings.hide_answers {
            return Ok(None);
        }
        if hover::is_slow(&view.snapshot, offset) {
            return Ok(self.session.run(view, offset, requests::hover).await?.flatten());
        }
        Ok(requests::hover(&view, offset))
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let Some(view) = self.session.view(&params.text_document.uri) else { return Ok(None) };
        let mut hints = sample::count_hints(&self.session, &view, params.range);
        if !view.settings.hide_answers {
            hints.extend(requests::inlay_hints(&view, params.range));
        }
        Ok(Some(hints))
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let Some((view, offset)) = self.session.view_at(&params.text_document_position_params) else {
            let place = params.text_document_position_params;
            return sample::ask(&self.session, &place.text_document.uri, place.position, sample::definition).await;
        };
        Ok(requests::definition(&view, offset))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let Some((view, offset)) = self.session.view_at(&params.text_document_position) else { return Ok(None) };
        Ok(requests::references(&view, offset, params.context.include_declaration))
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        let Some((view, offset)) = self.session.view_at(&params.text_document_position_params) else { return Ok(None) };
        Ok(requests::highlights(&view, offset))
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        let Some((view, offset)) = self.session.view_at(&params) else { return Ok(None) };
        Ok(requests::prepare_rename(&view, offset).map(PrepareRenameResponse::Range))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let Some((view, offset)) = self.session.view_at(&params.text_document_position) else { return Ok(None) };
        requests::rename(&view, offset, &params.new_name).transpose().map_err(request_failed)
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let Some((view, offset)) = self.session.view_at(&params.text_document_position) else {
            let place = params.text_document_position;
            return sample::ask(&self.session, &place.text_document.uri, place.position, sample::completion).await;
        };
        Ok(requests::completion(&view, offset).map(CompletionResponse::List))
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        Ok(self.session.view(&params.text_document.uri).map(|view| requests::symbols(&view)))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        match self.session.view(&params.text_document.uri) {
            Some(view) => Ok(Some(requests::folds(&view))),
            None => sample::ask(&self.session, &params.text_document.uri, (), sample::folds).await,
        }
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        let Some(view) = self.session.view(&params.text_document.uri) else {
            return sample::ask(&self.session, &params.text_document.uri, params.positions, sample::selection_ranges)
                .await;
        };
        Ok(Some(params.positions.into_iter().map(|position| requests::selection_range(&view, position)).collect()))
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let Some(view) = self.session.view(&params.text_document.uri) else { return Ok(None) };
        requests::formatting(&view)
            .map(Some)
            .map_err(|why| request_failed(format!("The file is left as it is: {why}.")))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let Some(view) = self.session.view(&params.text_document.uri) else {
            let tokens =
                sample::ask(&self.session, &params.text_document.uri, Some(params.range), sample::semantic_tokens)
                    .await?;
            return Ok(tokens.map(Into::into));
        };
        Ok(Some(requests::semantic_tokens(&view, Some(params.range)).into()))
    }

    /// Editors ask after every edit, so in a large file it is a job. It outlasts an edit, as null would clear the colours.
    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        let Some(view) = self.session.view(&params.text_document.uri) else {
            let tokens = sample::ask(&self.session, &params.text_document.uri, None, sample::semantic_tokens).await?;
            return Ok(tokens.map(Into::into));
        };
        // The colours do not depend on the explanations, so a WebAssembly worker need not find them again.
        let view = View { is_explained: false, ..view };
        Ok(Some(self.session.run_despite_edits(view, None, requests::semantic_tokens).await?.into()))
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let Some(view) = self.session.view(&params.text_document.uri) else {
            return sample::ask(&self.session, &params.text_document.uri, params.range, sample::quick_fixes).await;
        };
        self.session.run(view, params, code_actions::list).await
    }

    async fn code_action_resolve(&self, mut action: CodeAction) -> Result<CodeAction> {
        let Some(id) = ActionId::of(&action) else { return Ok(action) };
        // The command would apply the edit a second time.
        action.command = None;
        let Some(view) = self.view_for_action(&id) else { return Ok(action) };
        let Performed { edit, notice } = self.session.run(view, id, code_actions::resolve).await?.unwrap_or_default();
        if let Some(notice) = notice {
            self.session.show_message(notice);
        }
        Ok(CodeAction { edit, ..action })
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let argument = params.arguments.into_iter().next().unwrap_or_default();
        let invalid = |error: serde_json::Error| Error::invalid_params(error.to_string());
        let performed = match params.command.as_str() {
            FIX_COMMAND => {
                let sent: String = serde_json::from_value(argument).map_err(invalid)?;
                let Some(view) = self.session.view(&uri::escape(&sent)) else { return Ok(None) };
                self.session.run(view, (), |view, ()| code_actions::fix(view)).await?
            }
            APPLY_COMMAND => {
                let id = serde_json::from_value(argument).map_err(invalid)?;
                let Some(view) = self.view_for_action(&id) else { return Ok(None) };
                self.session.run(view, id, code_actions::resolve).await?
            }
            other => return Err(Error::invalid_params(format!("there is no command `{other}`"))),
        };
        Ok(performed.and_then(|performed| self.finish_command(performed)))
    }
}

/// Our own requests.
impl Backend {
    async fn status(&self, params: DocumentParams) -> Result<Option<Value>> {
        let uri = &params.text_document.uri;
        let known = self.session.workspace().documents.get(uri).and_then(|document| document.final_status.clone());
        Ok(known.or_else(|| self.session.view(uri).map(|view| json!(extensions::status(&view.snapshot)))))
    }

    async fn panel(&self, params: PanelParams) -> Result<Option<Value>> {
        let Some(view) = self.session.view(&params.text_document.uri) else { return Ok(None) };
        // In WebAssembly, only the worker that found the examples and verdicts has them.
        if params.question.shows_slow_work() && view.is_explained && view.snapshot.explanations().is_none() {
            return self.session.run(view, params.question, extensions::panel).await?.transpose();
        }
        extensions::panel(&view, params.question).map(Some)
    }

    async fn render(&self, params: RenderParams) -> Result<Option<extensions::Rendered>> {
        let Some(view) = self.session.view(&params.text_document.uri) else { return Ok(None) };
        self.session.run(view, params, extensions::render).await?.transpose()
    }

    async fn generate(&self, params: GenerateParams) -> Result<Option<Generated>> {
        let Some(view) = self.session.view(&params.text_document.uri) else { return Ok(None) };
        self.session.run(view, params.language, extensions::generate).await?.transpose()
    }

    async fn compare(&self, params: CompareParams) -> Result<Option<Comparison>> {
        let Some(view) = self.session.view(&params.text_document.uri) else { return Ok(None) };
        self.session.run(view, params.reference, compare::compare).await?.transpose()
    }

    async fn sample_tree(&self, params: DocumentParams) -> Result<Option<Vec<sample::TreeNode>>> {
        sample::ask(&self.session, &params.text_document.uri, (), sample::tree).await
    }

    async fn coverage(&self, params: DocumentParams) -> Result<Option<Vec<Diagnostic>>> {
        let Some(view) = self.session.view(&params.text_document.uri) else { return Ok(None) };
        sample::coverage(&self.session, view).await
    }

    async fn import(&self, params: ImportParams) -> Result<Imported> {
        let view = self.session.workspace().empty_view();
        self.session.run_despite_edits(view, params, |_, params| extensions::import(&params)).await?
    }

    #[cfg(debug_assertions)]
    async fn panic_for_tests(&self) -> Result<()> {
        panic!("a test asked for this panic")
    }
}

impl Backend {
    /// If the document has been changed or closed since the action was listed, it tells the user and returns `None`.
    fn view_for_action(&self, id: &ActionId) -> Option<View> {
        let view = self.session.view(&id.uri).filter(|view| view.revision == id.revision);
        if view.is_none() {
            self.session.show_message("The grammar has changed; ask for the action again.".to_owned());
        }
        view
    }

    /// Has the client apply the edit. A client that cannot be asked to gets the edit as the command's result.
    fn finish_command(&self, Performed { edit, notice }: Performed) -> Option<Value> {
        if let Some(edit) = edit {
            if !self.session.workspace().capabilities.applies_edits {
                self.session.show_message("No change: this editor takes no edits from a server.".to_owned());
                return Some(json!(edit));
            }
            self.session.apply_edit(edit);
        }
        if let Some(notice) = notice {
            self.session.show_message(notice);
        }
        None
    }
}
