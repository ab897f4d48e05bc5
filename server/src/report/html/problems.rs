//! A diagnostic, with the example, the derivations and the trees of its conflict if they are known.

use ll1_syntax::analysis::{Conflict, Explanation, Verdict};
use ll1_syntax::grammar::{ProductionId, Symbol};
use ll1_syntax::text::{code, shorten};
use minijinja::{Value, context};

use super::template::{Locate, phrase, quoted_phrase};
use crate::features::diagnostics::Diagnostic;
use crate::model::prose::{Block, Inline, LONGEST_PRODUCTION, Phrase, symbol_label};
use crate::model::snapshot::Snapshot;
use crate::model::{explanation, trees};
use crate::report::escape::printable;
use crate::report::pictures::{DrawnTree, draw_tree};

/// A page can have a thousand pairs of trees, and larger ones do not show a difference at a glance.
const DRAWN_NODES: usize = 100;

/// The message counts all of a conflict's alternatives, so its list may stop short.
const ALTERNATIVES_LISTED: usize = 4;

pub fn problem(snapshot: &Snapshot, diagnostic: &Diagnostic, locate: Locate) -> Value {
    let name = diagnostic.rule.map(|rule| symbol_label(&snapshot.grammar, Symbol::Rule(rule)));
    // The rule's name goes before the message as a link, so a message that starts with it is given from there on.
    let predicate = name.as_ref().and_then(|name| diagnostic.message.strip_prefix(&format!("{} ", code(name))));
    let conflict = diagnostic.conflict.map(|index| &snapshot.analysis.conflicts[index]);
    let clash = conflict.map(|conflict| explanation::clash(snapshot, conflict));
    let message = clash.as_ref().map_or_else(|| quoted_phrase(predicate.unwrap_or(&diagnostic.message)), phrase);
    let is_subject = diagnostic.conflict.is_none() && predicate.is_some();
    let rule = diagnostic.rule.zip(name).map(|(rule, name)| {
        context! { id => rule.index(), name => printable(&name), is_subject }
    });
    let explained = diagnostic.conflict.and_then(|index| snapshot.explanation(index));
    context! {
        severity => diagnostic.severity.name(),
        code => diagnostic.code.name(),
        conflict => diagnostic.conflict,
        source => locate(diagnostic.span),
        alternatives => conflict.zip(clash).map(|(conflict, clash)| unquoted_alternatives(snapshot, conflict, &clash)),
        evidence => explained.map(|explained| evidence(snapshot, explained)),
        rule,
        message,
    }
}

/// For a long alternative a message says only "this alternative", so the report lists it under the message.
fn unquoted_alternatives(snapshot: &Snapshot, conflict: &Conflict, clash: &Phrase) -> Vec<String> {
    let grammar = &snapshot.grammar;
    let own = grammar.alternative_text(conflict.production);
    let is_quoted = clash.0.iter().any(|inline| matches!(inline, Inline::Code(text, _) if *text == own));
    if is_quoted || conflict.rivals.iter().any(|&rival| grammar.source(rival).implicit) {
        return Vec::new();
    }
    let written = |&production: &ProductionId| printable(&shorten(&grammar.body_text(production), LONGEST_PRODUCTION));
    [conflict.production].iter().chain(&conflict.rivals).take(ALTERNATIVES_LISTED).map(written).collect()
}

fn evidence(snapshot: &Snapshot, explained: &Explanation) -> Value {
    let blocks = explanation::derivations(snapshot, explained);
    let derivations = blocks.chunks(2).filter_map(|pair| match pair {
        [Block::Paragraph(title), Block::Verbatim(steps)] => {
            Some(context! { title => phrase(title), steps => printable(steps) })
        }
        _ => None,
    });
    context! {
        findings => explanation::findings(snapshot, explained).iter().map(phrase).collect::<Value>(),
        derivations => derivations.collect::<Value>(),
        trees => ambiguous_trees(snapshot, explained),
    }
}

/// Both trees, or neither.
fn ambiguous_trees(snapshot: &Snapshot, explained: &Explanation) -> Vec<DrawnTree> {
    let Verdict::Ambiguous(ambiguity) = &explained.verdict else { return Vec::new() };
    let pair = trees::ambiguity(&snapshot.grammar, ambiguity);
    if pair.iter().any(|tree| tree.len() > DRAWN_NODES) {
        return Vec::new();
    }
    pair.iter().map(|tree| draw_tree(tree)).collect()
}
