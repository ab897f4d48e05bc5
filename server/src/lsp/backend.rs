//! The handlers. Each applies its edit, or takes its view, before it first waits.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::client::Abilities;
use super::code_actions::{self, APPLY_COMMAND, FIX_COMMAND};
use super::settings::{SECTION, Settings};
use super::state::{State, View};
use super::{publish, requests};

#[derive(Clone)]
pub struct Backend {
    pub client: Client,
    pub state: Arc<State>,
}

/// The protocol's `RequestFailed`, whose message editors show to the user.
pub fn refusal(message: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into(), data: None }
}

impl Backend {
    fn at<T>(
        &self,
        place: &TextDocumentPositionParams,
        answer: impl FnOnce(&View, usize) -> Option<T>,
    ) -> Result<Option<T>> {
        Ok(self
            .state
            .view(&place.text_document.uri)
            .and_then(|view| answer(&view, view.positions.offset(place.position))))
    }

    fn of<T>(&self, document: &TextDocumentIdentifier, answer: impl FnOnce(&View) -> T) -> Result<Option<T>> {
        Ok(self.state.view(&document.uri).map(|view| answer(&view)))
    }

    fn configure(&self, value: &Value) {
        let is_given = value.as_object().is_some_and(|fields| !fields.is_empty());
        if is_given && self.state.configure(Settings::new(value)) && self.state.abilities().refreshes_hints {
            let client = self.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
    }

    /// Requests to the client are spawned, so that nothing waits for one that is never answered.
    fn fetch_settings(&self) {
        let backend = self.clone();
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.to_owned()) };
            let sections = backend.client.configuration(vec![item]).await.unwrap_or_default();
            sections.iter().for_each(|section| backend.configure(section));
            publish::changed_documents(&backend.state);
        });
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, parameters: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::new(&parameters.capabilities);
        let capabilities = abilities.server_capabilities();
        self.state.meet(abilities);
        self.state.configure(Settings::new(&parameters.initialization_options.unwrap_or_default()));
        let server_info = ServerInfo { name: "ll1".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult { capabilities, server_info: Some(server_info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        let (abilities, client) = (self.state.abilities(), self.client.clone());
        if abilities.registers_configuration {
            let method = "workspace/didChangeConfiguration".to_owned();
            let registration = Registration {
                id: method.clone(),
                method,
                register_options: Some(serde_json::json!({"section": SECTION})),
            };
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
        if abilities.has_configuration {
            self.fetch_settings();
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_change_configuration(&self, parameters: DidChangeConfigurationParams) {
        // Some clients send the settings, and others only say that they have changed.
        if parameters.settings.as_object().is_none_or(|fields| fields.is_empty())
            && self.state.abilities().has_configuration
        {
            self.fetch_settings();
        }
        self.configure(&parameters.settings);
    }

    async fn did_open(&self, parameters: DidOpenTextDocumentParams) {
        self.state.open(parameters.text_document);
    }

    async fn did_change(&self, parameters: DidChangeTextDocumentParams) {
        self.state.change(&parameters);
    }

    async fn did_close(&self, parameters: DidCloseTextDocumentParams) {
        self.state.close(&parameters.text_document.uri);
        publish::send(&self.state, parameters.text_document.uri, Vec::new(), None);
    }

    async fn hover(&self, parameters: HoverParams) -> Result<Option<Hover>> {
        self.at(&parameters.text_document_position_params, requests::hover)
    }

    async fn inlay_hint(&self, parameters: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.of(&parameters.text_document, |view| requests::inlay_hints(view, parameters.range))
    }

    async fn goto_definition(&self, parameters: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.at(&parameters.text_document_position_params, requests::definition)
    }

    async fn references(&self, parameters: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.at(&parameters.text_document_position, |view, offset| {
            requests::references(view, offset, parameters.context.include_declaration)
        })
    }

    async fn document_highlight(&self, parameters: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(&parameters.text_document_position_params, requests::highlights)
    }

    async fn prepare_rename(&self, parameters: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.at(&parameters, requests::prepare_rename)
    }

    async fn rename(&self, parameters: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.at(&parameters.text_document_position, |view, offset| {
            requests::rename(view, offset, &parameters.new_name)
        })?
        .transpose()
        .map_err(refusal)
    }

    async fn completion(&self, parameters: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.at(&parameters.text_document_position, requests::completion)
    }

    async fn document_symbol(&self, parameters: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.of(&parameters.text_document, requests::symbols)
    }

    async fn folding_range(&self, parameters: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.of(&parameters.text_document, requests::folds)
    }

    async fn selection_range(&self, parameters: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.of(&parameters.text_document, |view| {
            parameters.positions.iter().map(|&position| requests::selection_range(view, position)).collect()
        })
    }

    async fn semantic_tokens_full(&self, parameters: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        let Some(view) = self.state.view(&parameters.text_document.uri) else { return Ok(None) };
        // Editors ask after every edit, and in a large file the answer would hold up the next one's diagnostics.
        Ok(Some(view.compute(|view| requests::semantic_tokens(view, None)).await.into()))
    }

    async fn semantic_tokens_range(
        &self,
        parameters: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.of(&parameters.text_document, |view| requests::semantic_tokens(view, Some(parameters.range)).into())
    }

    async fn formatting(&self, parameters: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.of(&parameters.text_document, requests::formatting)
    }

    async fn code_action(&self, parameters: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.of(&parameters.text_document, |view| code_actions::list(view, &parameters))
    }

    async fn code_action_resolve(&self, mut action: CodeAction) -> Result<CodeAction> {
        let argument = || action.command.as_ref()?.arguments.as_ref()?.first();
        if let Some(Ok(ticket)) = action.data.as_ref().or_else(argument).cloned().map(serde_json::from_value) {
            // The command would apply the edit a second time.
            (action.edit, action.command) = (code_actions::redeem(&self.state, &self.client, ticket).await, None);
        }
        Ok(action)
    }

    async fn execute_command(&self, parameters: ExecuteCommandParams) -> Result<Option<Value>> {
        let argument = parameters.arguments.into_iter().next().unwrap_or_default();
        let invalid = |error: serde_json::Error| Error::invalid_params(error.to_string());
        let edit = match parameters.command.as_str() {
            APPLY_COMMAND => {
                code_actions::redeem(&self.state, &self.client, serde_json::from_value(argument).map_err(invalid)?)
                    .await
            }
            FIX_COMMAND => match self.state.view(&serde_json::from_value(argument).map_err(invalid)?) {
                Some(view) => code_actions::fix(&view, &self.client).await,
                None => None,
            },
            other => return Err(Error::invalid_params(format!("there is no command `{other}`"))),
        };
        if let Some(edit) = edit {
            let client = self.client.clone();
            tokio::spawn(async move { client.apply_edit(edit).await });
        }
        Ok(None)
    }
}
