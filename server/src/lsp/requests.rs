//! The features' answers in the protocol's types.

use ll1_syntax::grammar::{END, Symbol};
use ll1_syntax::text::{Span, is_line_end};
use lsp_types::*;

use super::capabilities::token_type;
use super::uri;
use super::view::View;
use crate::features::highlighting::{self, Colour};
use crate::features::inlay_hints::HintSettings;
use crate::features::{completion, formatting, hover, inlay_hints, navigation, outline, rename};
use crate::model::prose::Block;
use crate::report::markup;

pub fn hover(view: &View, offset: usize) -> Option<Hover> {
    let settings =
        hover::HoverSettings { links: view.settings.hover.links && view.capabilities.markdown, ..view.settings.hover };
    let (span, blocks) = hover::hover(&view.snapshot, offset, settings)?;
    Some(to_hover(view, span, &blocks))
}

pub fn to_hover(view: &View, span: Span, blocks: &[Block]) -> Hover {
    let address = |span: Span| {
        let Position { line, character } = view.positions.position(span.start());
        Some(format!("{}#L{},{}", uri::unescape(view.uri.as_str()), line + 1, character + 1))
    };
    let content = match view.capabilities.markdown {
        true => MarkupContent { kind: MarkupKind::Markdown, value: markup::markdown(blocks, &address) },
        false => MarkupContent { kind: MarkupKind::PlainText, value: markup::plain(blocks) },
    };
    Hover { contents: HoverContents::Markup(content), range: Some(view.positions.range(span)) }
}

/// VS Code's padding is a hair's breadth, which glues a hint to the symbol before it.
const GAP: &str = "  ";

pub fn inlay_hints(view: &View, range: Range) -> Vec<InlayHint> {
    let settings = HintSettings { max_length: view.settings.hints.max_length - GAP.len(), ..view.settings.hints };
    let hints = inlay_hints::inlay_hints(&view.snapshot, view.positions.span(range), settings);
    hints.into_iter().map(|hint| to_hint(view, hint.offset, &hint.label, hint.tooltip)).collect()
}

pub fn to_hint(view: &View, offset: usize, label: &str, tooltip: Option<String>) -> InlayHint {
    InlayHint {
        position: view.positions.position(offset),
        label: format!("{GAP}{label}").into(),
        tooltip: tooltip.map(Into::into),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        data: None,
    }
}

pub fn definition(view: &View, offset: usize) -> Option<GotoDefinitionResponse> {
    let (origin, symbol) = view.snapshot.grammar.symbol_at(offset)?;
    let heads = navigation::definitions(&view.snapshot, symbol).into_iter();
    if !view.capabilities.definition_links {
        return Some(GotoDefinitionResponse::Array(heads.map(|head| view.location(head)).collect()));
    }
    let link = |head: Span| {
        let whole = view
            .snapshot
            .grammar
            .tree()
            .items_in(head)
            .next()
            .and_then(|placed| Some(placed.locate(placed.rule()?.span())));
        LocationLink {
            origin_selection_range: Some(view.positions.range(origin)),
            target_uri: view.uri.clone(),
            target_range: view.positions.range(whole.unwrap_or(head)),
            target_selection_range: view.positions.range(head),
        }
    };
    Some(GotoDefinitionResponse::Link(heads.map(link).collect()))
}

pub fn references(view: &View, offset: usize, with_definitions: bool) -> Option<Vec<Location>> {
    let found = navigation::references(&view.snapshot, view.snapshot.grammar.symbol_at(offset)?.1).into_iter();
    Some(found.filter(|&(_, defines)| with_definitions || !defines).map(|(span, _)| view.location(span)).collect())
}

pub fn highlights(view: &View, offset: usize) -> Option<Vec<DocumentHighlight>> {
    let highlight = |(span, defines): (Span, bool)| DocumentHighlight {
        range: view.positions.range(span),
        kind: Some(if defines { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    };
    Some(
        navigation::references(&view.snapshot, view.snapshot.grammar.symbol_at(offset)?.1)
            .into_iter()
            .map(highlight)
            .collect(),
    )
}

fn renamable(view: &View, offset: usize) -> Option<(Span, Symbol)> {
    view.snapshot.grammar.symbol_at(offset).filter(|(_, symbol)| *symbol != Symbol::Token(END))
}

pub fn prepare_rename(view: &View, offset: usize) -> Option<Range> {
    Some(view.positions.range(renamable(view, offset)?.0))
}

/// The error says why the name is refused.
pub fn rename(view: &View, offset: usize, name: &str) -> Option<Result<WorkspaceEdit, String>> {
    Some(rename::rename(&view.snapshot, renamable(view, offset)?.1, name).map(|edits| view.workspace_edit(&edits)))
}

pub fn completion(view: &View, offset: usize) -> Option<CompletionList> {
    Some(to_completions(view, completion::completions(&view.snapshot, offset)?))
}

pub fn to_completions(view: &View, found: completion::Completions) -> CompletionList {
    let range = view.positions.range(found.span);
    let item = |item: completion::Completion| CompletionItem {
        kind: Some(match item.kind {
            completion::Kind::Rule => CompletionItemKind::FUNCTION,
            completion::Kind::Terminal => CompletionItemKind::VALUE,
            completion::Kind::Keyword => CompletionItemKind::KEYWORD,
        }),
        detail: Some(item.detail),
        filter_text: Some(item.filter),
        text_edit: Some(TextEdit::new(range, item.text.clone()).into()),
        label: item.text,
        ..Default::default()
    };
    let items = found.items.into_iter().map(item).collect();
    CompletionList { is_incomplete: found.is_incomplete, items }
}

#[expect(deprecated, reason = "the structs cannot be built without their deprecated field")]
pub fn symbols(view: &View) -> DocumentSymbolResponse {
    let entries = outline::entries(&view.snapshot)
        .into_iter()
        .map(|entry| (if entry.is_token { SymbolKind::CONSTANT } else { SymbolKind::FUNCTION }, entry));
    if !view.capabilities.hierarchical_symbols {
        let flat = |(kind, entry): (_, outline::Entry)| SymbolInformation {
            name: entry.name,
            kind,
            tags: None,
            container_name: None,
            location: view.location(entry.span),
            deprecated: None,
        };
        return DocumentSymbolResponse::Flat(entries.map(flat).collect());
    }
    let nested = |(kind, entry): (_, outline::Entry)| DocumentSymbol {
        name: entry.name,
        detail: Some(entry.detail),
        kind,
        range: view.positions.range(entry.span),
        selection_range: view.positions.range(entry.head),
        tags: None,
        deprecated: None,
        children: None,
    };
    DocumentSymbolResponse::Nested(entries.map(nested).collect())
}

pub fn folds(view: &View) -> Vec<FoldingRange> {
    to_folds(view, outline::folds(&view.snapshot))
}

/// Each fold comes with whether it is a comment.
pub fn to_folds(view: &View, folds: Vec<(Span, bool)>) -> Vec<FoldingRange> {
    let fold = |(span, is_comment): (Span, bool)| {
        let (Range { start, end }, has_columns) = (view.positions.range(span), !view.capabilities.folds_whole_lines);
        FoldingRange {
            start_line: start.line,
            end_line: end.line,
            end_character: has_columns.then_some(end.character),
            kind: is_comment.then_some(FoldingRangeKind::Comment),
            ..Default::default()
        }
    };
    folds.into_iter().take(view.capabilities.max_folds.unwrap_or(usize::MAX)).map(fold).collect()
}

pub fn selection_range(view: &View, position: Position) -> SelectionRange {
    to_selection_range(view, &outline::enclosing(&view.snapshot, view.positions.offset(position)))
}

/// The spans go from the outside in.
pub fn to_selection_range(view: &View, spans: &[Span]) -> SelectionRange {
    /// JSON readers refuse deep nesting, and each range holds its parent.
    const MAX_DEPTH: usize = 64;
    let nest = |parent: Option<SelectionRange>, &span: &Span| {
        Some(SelectionRange { range: view.positions.range(span), parent: parent.map(Box::new) })
    };
    spans[spans.len().saturating_sub(MAX_DEPTH)..].iter().fold(None, nest).unwrap_or_default()
}

pub fn semantic_tokens(view: &View, range: Option<Range>) -> SemanticTokens {
    let span = range.map_or(view.positions.all(), |range| view.positions.span(range));
    to_semantic_tokens(view, view.snapshot.text(), highlighting::colours(&view.snapshot, span))
}

pub fn to_semantic_tokens(view: &View, text: &str, colours: Vec<(Span, Colour)>) -> SemanticTokens {
    /// tower-lsp turns a result into a `serde_json::Value`, which takes 360 bytes for each token.
    const MAX_TOKENS: usize = 250_000;
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for (span, colour) in colours.into_iter().take(MAX_TOKENS) {
        let Some(index) = view.capabilities.token_types.iter().position(|name| name == token_type(colour)) else {
            continue;
        };
        // Not every client takes a token of several lines.
        let mut start = span.start();
        for line in span.of(text).split(is_line_end) {
            if !line.is_empty() {
                let Range { start, end } = view.positions.range(Span::new(start, start + line.len()));
                data.push(SemanticToken {
                    delta_line: start.line - previous.line,
                    delta_start: start.character - if start.line == previous.line { previous.character } else { 0 },
                    length: end.character - start.character,
                    token_type: index as u32,
                    token_modifiers_bitset: u32::from(colour == Colour::Head && view.capabilities.declaration_modifier),
                });
                previous = start;
            }
            start += line.len() + 1;
        }
    }
    SemanticTokens { result_id: None, data }
}

/// The error says why the text is left as it is.
pub fn formatting(view: &View) -> Result<Vec<TextEdit>, String> {
    formatting::format(&view.snapshot).map(|edits| view.positions.edits(&edits))
}
