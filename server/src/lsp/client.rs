//! What the client has declared, and so what it may be sent. All negotiation is here.

use serde_json::Value;
use tower_lsp::lsp_types::*;

use super::code_actions::{APPLY_COMMAND, FIX_COMMAND};
use super::document::Units;
use crate::features::highlighting::Colour;

#[derive(Clone, Debug, Default)]
pub struct Abilities {
    pub units: Units,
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
    pub symbol_tree: bool,
    pub prepares_rename: bool,
    pub folds_whole_lines: bool,
    pub most_folds: Option<usize>,
    pub has_configuration: bool,
    pub registers_configuration: bool,
    pub refreshes_hints: bool,
    /// Those of ours that it knows, in the order of the legend.
    pub token_types: Vec<&'static str>,
    pub marks_declarations: bool,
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

impl Abilities {
    pub fn new(capabilities: &ClientCapabilities) -> Abilities {
        let declared = serde_json::to_value(capabilities).unwrap_or_default();
        let is = |path: &str| declared.pointer(path).and_then(Value::as_bool).unwrap_or(false);
        let list = |path: &str| declared.pointer(path).and_then(Value::as_array).map_or(&[][..], Vec::as_slice);
        let first_of = |path: &str, ours: [&'static str; 2]| {
            list(path).iter().find_map(|offer| ours.into_iter().find(|own| offer == own))
        };
        let token_types = ["function", "string", "keyword", "operator", "comment", "number", "regexp"];
        Abilities {
            units: if first_of("/general/positionEncodings", ["utf-8", "utf-16"]) == Some("utf-8") {
                Units::Utf8
            } else {
                Units::Utf16
            },
            markdown: first_of("/textDocument/hover/contentFormat", ["markdown", "plaintext"]) == Some("markdown"),
            related_information: is("/textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_versions: is("/textDocument/publishDiagnostics/versionSupport"),
            unnecessary_tag: list("/textDocument/publishDiagnostics/tagSupport/valueSet").contains(&1.into()),
            action_literals: declared.pointer("/textDocument/codeAction/codeActionLiteralSupport").is_some(),
            resolves_edits: is("/textDocument/codeAction/dataSupport")
                && list("/textDocument/codeAction/resolveSupport/properties").contains(&"edit".into()),
            disabled_actions: is("/textDocument/codeAction/disabledSupport"),
            preferred_actions: is("/textDocument/codeAction/isPreferredSupport"),
            applies_edits: is("/workspace/applyEdit"),
            document_changes: is("/workspace/workspaceEdit/documentChanges"),
            definition_links: is("/textDocument/definition/linkSupport"),
            symbol_tree: is("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            prepares_rename: is("/textDocument/rename/prepareSupport"),
            folds_whole_lines: is("/textDocument/foldingRange/lineFoldingOnly"),
            most_folds: declared
                .pointer("/textDocument/foldingRange/rangeLimit")
                .and_then(Value::as_u64)
                .map(|limit| limit as usize),
            has_configuration: is("/workspace/configuration"),
            registers_configuration: is("/workspace/didChangeConfiguration/dynamicRegistration"),
            refreshes_hints: is("/workspace/inlayHint/refreshSupport"),
            token_types: token_types
                .into_iter()
                .filter(|&name| list("/textDocument/semanticTokens/tokenTypes").contains(&name.into()))
                .collect(),
            marks_declarations: list("/textDocument/semanticTokens/tokenModifiers").contains(&"declaration".into()),
        }
    }

    pub fn server_capabilities(&self) -> ServerCapabilities {
        let kinds = [
            CodeActionKind::QUICKFIX,
            CodeActionKind::REFACTOR_REWRITE,
            CodeActionKind::REFACTOR_INLINE,
            CodeActionKind::REFACTOR_EXTRACT,
            CodeActionKind::SOURCE_FIX_ALL,
        ];
        let actions = CodeActionOptions {
            code_action_kinds: Some(kinds.to_vec()),
            resolve_provider: Some(true),
            ..Default::default()
        };
        let legend = SemanticTokensLegend {
            token_types: self.token_types.iter().map(|name| SemanticTokenType::new(name)).collect(),
            token_modifiers: Vec::from_iter(self.marks_declarations.then_some(SemanticTokenModifier::DECLARATION)),
        };
        let tokens = SemanticTokensOptions {
            legend,
            range: Some(true),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..Default::default()
        };
        let rename = RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
        ServerCapabilities {
            position_encoding: Some(if self.units == Units::Utf8 {
                PositionEncodingKind::UTF8
            } else {
                PositionEncodingKind::UTF16
            }),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(if self.action_literals { actions.into() } else { true.into() }),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: vec![APPLY_COMMAND.to_owned(), FIX_COMMAND.to_owned()],
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            rename_provider: Some(if self.prepares_rename { OneOf::Right(rename) } else { OneOf::Left(true) }),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(vec!["%".to_owned()]),
                ..Default::default()
            }),
            document_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            document_formatting_provider: Some(OneOf::Left(true)),
            semantic_tokens_provider: (!self.token_types.is_empty()).then(|| tokens.into()),
            ..Default::default()
        }
    }
}
