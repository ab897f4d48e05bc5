//! Capability negotiation: what the client supports, and what the server offers in return.

use lsp_types::*;
use serde::{Deserialize, Serialize};

use super::positions::Encoding;
use crate::features::highlighting::Colour;

/// Applies one listed action, for a client that cannot resolve its edit. The argument is the action's `ActionId`.
pub const APPLY_COMMAND: &str = "ll1.applyAction";

/// Makes a grammar LL(1). The argument is its URI.
pub const FIX_COMMAND: &str = "ll1.fix";

const TOKEN_TYPES: [&str; 7] = ["function", "string", "keyword", "operator", "comment", "number", "regexp"];

/// The parts of [`ClientCapabilities`] that change what the server sends.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Capabilities {
    pub encoding: Encoding,
    pub markdown: bool,
    pub related_information: bool,
    pub diagnostic_versions: bool,
    pub unnecessary_tag: bool,
    pub action_literals: bool,
    pub resolves_edits: bool,
    pub disabled_actions: bool,
    pub preferred_actions: bool,
    pub applies_edits: bool,
    pub document_changes: bool,
    pub definition_links: bool,
    pub hierarchical_symbols: bool,
    pub prepares_rename: bool,
    pub folds_whole_lines: bool,
    pub max_folds: Option<usize>,
    pub has_configuration: bool,
    pub registers_configuration: bool,
    pub refreshes_hints: bool,
    pub refreshes_tokens: bool,
    /// The user does not trust the workspace, so no sample file is read. It comes from the initialization options.
    pub is_untrusted: bool,
    /// The semantic token types that both sides know, in the order of the legend.
    pub token_types: Vec<String>,
    pub declaration_modifier: bool,
}

pub fn token_type(colour: Colour) -> &'static str {
    match colour {
        Colour::Head | Colour::Nonterminal => "function",
        Colour::Terminal => "string",
        Colour::Keyword => "keyword",
        Colour::Operator => "operator",
        Colour::Comment => "comment",
        Colour::Number => "number",
        Colour::Pattern => "regexp",
    }
}

impl Capabilities {
    pub fn new(client: ClientCapabilities) -> Capabilities {
        let workspace = client.workspace.unwrap_or_default();
        let document = client.text_document.unwrap_or_default();
        let diagnostics = document.publish_diagnostics.unwrap_or_default();
        let actions = document.code_action.unwrap_or_default();
        let folding = document.folding_range.unwrap_or_default();
        let tokens = document.semantic_tokens.unwrap_or_default();
        let hover_formats = document.hover.and_then(|hover| hover.content_format).unwrap_or_default();
        let encodings = client.general.and_then(|general| general.position_encodings).unwrap_or_default();
        let yes = |flag: Option<bool>| flag == Some(true);
        Capabilities {
            encoding: encodings.iter().find_map(Encoding::from_protocol).unwrap_or_default(),
            markdown: hover_formats.first() == Some(&MarkupKind::Markdown),
            related_information: yes(diagnostics.related_information),
            diagnostic_versions: yes(diagnostics.version_support),
            unnecessary_tag: diagnostics
                .tag_support
                .is_some_and(|tags| tags.value_set.contains(&DiagnosticTag::UNNECESSARY)),
            action_literals: actions.code_action_literal_support.is_some(),
            resolves_edits: yes(actions.data_support)
                && actions.resolve_support.is_some_and(|resolve| resolve.properties.iter().any(|name| name == "edit")),
            disabled_actions: yes(actions.disabled_support),
            preferred_actions: yes(actions.is_preferred_support),
            applies_edits: yes(workspace.apply_edit),
            document_changes: yes(workspace.workspace_edit.and_then(|edit| edit.document_changes)),
            definition_links: yes(document.definition.and_then(|definition| definition.link_support)),
            hierarchical_symbols: yes(document
                .document_symbol
                .and_then(|symbols| symbols.hierarchical_document_symbol_support)),
            prepares_rename: yes(document.rename.and_then(|rename| rename.prepare_support)),
            folds_whole_lines: yes(folding.line_folding_only),
            max_folds: folding.range_limit.map(|limit| limit as usize),
            has_configuration: yes(workspace.configuration),
            registers_configuration: yes(workspace
                .did_change_configuration
                .and_then(|change| change.dynamic_registration)),
            refreshes_hints: yes(workspace.inlay_hint.and_then(|hints| hints.refresh_support)),
            refreshes_tokens: yes(workspace.semantic_tokens.and_then(|tokens| tokens.refresh_support)),
            is_untrusted: false,
            token_types: TOKEN_TYPES
                .into_iter()
                .filter(|&name| tokens.token_types.contains(&SemanticTokenType::new(name)))
                .map(str::to_owned)
                .collect(),
            declaration_modifier: tokens.token_modifiers.contains(&SemanticTokenModifier::DECLARATION),
        }
    }

    pub fn server_capabilities(&self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..Default::default()
        };
        ServerCapabilities {
            position_encoding: Some(self.encoding.to_protocol()),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(self.code_action_provider()),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: vec![APPLY_COMMAND.to_owned(), FIX_COMMAND.to_owned()],
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            rename_provider: Some(self.rename_provider()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(vec!["%".to_owned(), "\\".to_owned()]),
                ..Default::default()
            }),
            document_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            document_formatting_provider: Some(OneOf::Left(true)),
            semantic_tokens_provider: self.semantic_tokens_provider(),
            ..Default::default()
        }
    }

    fn code_action_provider(&self) -> CodeActionProviderCapability {
        if !self.action_literals {
            return true.into();
        }
        let kinds = vec![
            CodeActionKind::QUICKFIX,
            CodeActionKind::REFACTOR_REWRITE,
            CodeActionKind::REFACTOR_INLINE,
            CodeActionKind::REFACTOR_EXTRACT,
            CodeActionKind::SOURCE_FIX_ALL,
        ];
        CodeActionOptions { code_action_kinds: Some(kinds), resolve_provider: Some(true), ..Default::default() }.into()
    }

    fn rename_provider(&self) -> OneOf<bool, RenameOptions> {
        if !self.prepares_rename {
            return OneOf::Left(true);
        }
        OneOf::Right(RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() })
    }

    fn semantic_tokens_provider(&self) -> Option<SemanticTokensServerCapabilities> {
        if self.token_types.is_empty() {
            return None;
        }
        let legend = SemanticTokensLegend {
            token_types: self.token_types.iter().cloned().map(SemanticTokenType::from).collect(),
            token_modifiers: if self.declaration_modifier { vec![SemanticTokenModifier::DECLARATION] } else { vec![] },
        };
        let full = Some(SemanticTokensFullOptions::Bool(true));
        Some(SemanticTokensOptions { legend, range: Some(true), full, ..Default::default() }.into())
    }
}
