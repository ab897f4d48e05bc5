//! Merges the files of one grammar as ANTLR does: a file's own rules come before, and replace, those that it imports.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{AntlrFile, AntlrItem, Dependency, GrammarKind};
use crate::import::ir::model::{Comment, Item};
use crate::import::{Place, Remark, Unreadable};
use crate::text::code;

pub struct MergedGrammar {
    pub entries: Vec<AntlrItem>,
    /// The files hold the whole lexer.
    pub is_complete: bool,
    /// Of the literals that only parser rules have.
    pub ignores_case: bool,
    pub actions: usize,
}

pub fn merge(mut files: Vec<AntlrFile>) -> Result<MergedGrammar, Unreadable> {
    if let Some(lexer) = files.first()
        && files.iter().all(|file| file.kind == GrammarKind::Lexer)
    {
        let message =
            format!("{} is only a lexer grammar: import it together with its parser grammar", code(&lexer.name));
        return Err(Unreadable { place: Some(lexer.place), message });
    }
    let missing = missing_parts(&files);
    let is_complete = missing.is_empty() && files.iter().any(|file| file.kind != GrammarKind::Parser);
    let imported: FxHashSet<String> =
        files.iter().flat_map(|file| &file.imports).map(|part| part.name.clone()).collect();
    files.sort_by_key(|file| (imported.contains(&file.name), file.kind));
    let files = in_order_of_import(files);

    let ignores_case = files.iter().any(|file| file.kind == GrammarKind::Combined && file.ignores_case);
    let actions = files.iter().map(|file| file.actions).sum();
    let mut entries = Vec::new();
    let mut defined: FxHashMap<String, Place> = FxHashMap::default();
    for file in files {
        for mut entry in file.entries {
            if let AntlrItem::ParserRule(rule) | AntlrItem::LexerRule(rule) = &mut entry {
                rule.ignores_case.get_or_insert(file.ignores_case);
                match defined.get(&rule.name) {
                    Some(first) if first.file != rule.place.file && imported.contains(&file.name) => continue,
                    Some(first) => {
                        let other_file = if first.file == rule.place.file { "" } else { " of another file" };
                        let message =
                            format!("{} already has a rule, in line {}{other_file}", code(&rule.name), first.line);
                        return Err(Unreadable { place: Some(rule.place), message });
                    }
                    None => defined.insert(rule.name.clone(), rule.place),
                };
            }
            entries.push(entry);
        }
    }
    let after_heading = entries.iter().position(|entry| !matches!(entry, AntlrItem::Item(_))).unwrap_or(0);
    let at =
        entries[..after_heading].iter().rposition(|entry| matches!(entry, AntlrItem::Item(Item::Gap))).unwrap_or(0);
    let remarks = missing.into_iter().map(Comment::Remark).map(Item::Comment);
    entries.splice(at..at, [Item::Gap].into_iter().chain(remarks).map(AntlrItem::Item));
    Ok(MergedGrammar { entries, is_complete, ignores_case, actions })
}

fn missing_parts(files: &[AntlrFile]) -> Vec<Remark> {
    let has_lexer = files.iter().any(|file| file.kind == GrammarKind::Lexer);
    let needed = files.iter().flat_map(|file| file.imports.iter().chain(file.vocabulary.iter().filter(|_| !has_lexer)));
    let missing = needed.filter(|part| files.iter().all(|file| file.name != part.name));
    let remark = |Dependency { name, place }: &Dependency| {
        Remark::at(*place, format!("the grammar {} is missing: import {name}.g4 together with this file", code(name)))
    };
    missing.map(remark).collect()
}

/// Each file is followed by those that it imports, which take over its `caseInsensitive`.
fn in_order_of_import(mut left: Vec<AntlrFile>) -> Vec<AntlrFile> {
    let (mut ordered, mut waiting) = (Vec::new(), Vec::new());
    while let Some(file) = waiting.pop().or_else(|| (!left.is_empty()).then(|| left.remove(0))) {
        for part in file.imports.iter().rev() {
            if let Some(at) = left.iter().position(|other| other.name == part.name) {
                let imported = left.remove(at);
                waiting.push(AntlrFile { ignores_case: imported.ignores_case || file.ignores_case, ..imported });
            }
        }
        ordered.push(file);
    }
    ordered
}
