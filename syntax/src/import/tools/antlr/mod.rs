//! ANTLR 4 grammars, combined or split.
//!
//! [`file`] and [`body`] read each file into an [`ast`], and [`merge`] joins them. [`lexer`] makes the [`patterns`],
//! from which [`vocabulary`] decides how each token is spelt. Then [`rules`] and [`tokens`] write the model.

mod ast;
mod body;
mod file;
mod lexer;
mod merge;
mod patterns;
mod rules;
mod tokens;
mod vocabulary;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use self::ast::{AntlrItem, Definition, is_token_name};
use self::lexer::Lexer;
use self::merge::MergedGrammar;
use self::patterns::LexerRules;
use self::rules::RuleWriter;
use self::tokens::TokenWriter;
use self::vocabulary::Vocabulary;
use crate::import::ir::analysis::{RuleAnalysis, is_among};
use crate::import::ir::eof::{remove_ends, rules_with_end};
use crate::import::ir::model::{Comment, Item, Model, Rule, Term, symbols};
use crate::import::ir::pattern::Pattern;
use crate::import::ir::precedence::declare_precedence;
use crate::import::ir::remarks::actions_left_out;

use crate::import::ir::wildcards::Wildcards;
use crate::import::{Remark, Unreadable};
use crate::text::code;

pub fn read(texts: &[&str], start: Option<&str>, keeps_labels: bool) -> Result<Model, Unreadable> {
    let files = texts.iter().enumerate().map(|(index, text)| file::read(text, index));
    let merged = merge::merge(files.collect::<Result<_, _>>()?)?;
    let (mut parser_rules, mut lexer_rules, mut declared, mut modes) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for entry in &merged.entries {
        match entry {
            AntlrItem::ParserRule(rule) => parser_rules.push(rule),
            AntlrItem::LexerRule(rule) => lexer_rules.push(rule),
            AntlrItem::Token(name) => declared.push(name.as_str()),
            AntlrItem::Mode(name) => modes.push(name.as_str()),
            AntlrItem::Item(_) => {}
        }
    }
    let lexer_rules_by_name = by_name(&lexer_rules);
    let lexer = Lexer::new(&lexer_rules, &modes, &lexer_rules_by_name)?;
    let vocabulary = Vocabulary::new(&parser_rules, &declared, &lexer);

    let mut model = write(&merged, &parser_rules, &lexer, &lexer_rules_by_name, &vocabulary, keeps_labels)?;
    declare_undefined_tokens(&mut model, merged.is_complete);
    model.caseless.clone_from(&vocabulary.caseless);
    if merged.ignores_case {
        model.caseless.extend(vocabulary.implicit.iter().map(|&text| text.to_owned()));
    }
    choose_starts(&mut model, start);
    remove_ends(&mut model);
    declare_precedence(&mut model);
    model.remarks.extend(actions_left_out(merged.actions));
    Ok(model)
}

fn by_name<'a>(rules: &[&'a Definition]) -> FxHashMap<&'a str, &'a Definition> {
    rules.iter().map(|&rule| (rule.name.as_str(), rule)).collect()
}

/// The parser rules are lowered first, as a token's declaration depends on whether they use it.
fn write(
    merged: &MergedGrammar,
    parser_rules: &[&Definition],
    lexer: &Lexer,
    lexer_rules: &LexerRules,
    vocabulary: &Vocabulary,
    keeps_labels: bool,
) -> Result<Model, Unreadable> {
    let known_rules: FxHashSet<&str> = parser_rules.iter().map(|rule| rule.name.as_str()).collect();
    let lists = Wildcards::new(vocabulary.all().collect(), known_rules.iter().map(|&name| name.to_owned()).collect());
    let mut rule_writer = RuleWriter { vocabulary, known_rules, lists, keeps_labels, has_lazy_loop: false };
    let mut written: Vec<Model> = Vec::new();
    for definition in parser_rules {
        let items = [vec![Item::Rule(rule_writer.rule(definition)?)], rule_writer.lists.take_rules()].concat();
        written.push(Model { items, ..Model::default() });
    }

    let mut token_writer =
        TokenWriter::new(lexer, lexer_rules, vocabulary, written.iter().flat_map(Model::uses).collect());
    let (mut items, mut written_rules) = (Vec::new(), written.iter());
    for entry in &merged.entries {
        match entry {
            AntlrItem::Item(Item::Gap) if matches!(items.last(), Some(Item::Gap)) => {}
            AntlrItem::Item(item) => items.push(item.clone()),
            AntlrItem::ParserRule(_) => {
                items.extend(written_rules.next().into_iter().flat_map(|part| part.items.clone()))
            }
            AntlrItem::LexerRule(rule) => token_writer.write(rule, &mut items),
            AntlrItem::Mode(name) => token_writer.enter_mode(name, &mut items),
            AntlrItem::Token(_) => {}
        }
    }
    Ok(Model { items, has_whole_lexer: merged.is_complete, ..Model::default() })
}

/// Declares the tokens that rules use and no lexer rule makes, such as an `INDENT` that comes from code. In a whole
/// lexer, their bare names would take those words from the identifiers.
fn declare_undefined_tokens(model: &mut Model, has_whole_lexer: bool) {
    let declared: FxHashSet<&Term> = model.tokens().map(|token| &token.terminal).collect();
    let used = model.uses().into_iter().filter(|term| !declared.contains(term)).filter_map(Term::name);
    let undefined: IndexSet<String> = used.filter(|name| is_token_name(name)).map(str::to_owned).collect();
    let mut items = vec![Item::Gap];
    if has_whole_lexer && !undefined.is_empty() {
        let names = undefined.iter().map(|name| code(name)).collect::<Vec<_>>().join(", ");
        let message = format!("no lexer rule makes {names}, so input must have such a token's name in angle brackets");
        items.push(Item::Comment(Comment::Remark(Remark::general(message))));
    }
    for name in undefined {
        let pattern = has_whole_lexer.then(|| Pattern::text(&format!("<{name}>")).to_string());
        items.push(Item::token(Term::Name(name), pattern));
    }
    // They belong to the main mode, so they go before the first other mode and its comments.
    let first_mode = model.items.iter().position(|item| matches!(item, Item::Mode(_)));
    let gap_before = |mode: usize| model.items[..mode].iter().rposition(|item| matches!(item, Item::Gap));
    let at = first_mode.and_then(gap_before).unwrap_or(model.items.len());
    model.items.splice(at..at, items);
}

/// ANTLR can start from any rule. Those meant for it are the ones that reach `EOF` and that no other rule uses.
fn choose_starts(model: &mut Model, wanted: Option<&str>) {
    let analysis = RuleAnalysis::new(model.rules());
    let with_end = rules_with_end(&analysis);
    let roots: Vec<&Rule> = model.rules().filter(|rule| !analysis.is_used_by_another(&rule.name)).collect();
    let entries = roots.iter().map(|rule| rule.name.as_str()).filter(|name| with_end.contains(name));
    let mut starts: IndexSet<&str> = wanted.into_iter().chain(entries).collect();
    let Some(first) = model.rules().next().map(|rule| rule.name.as_str()) else { return };
    if starts.is_empty() {
        let mentions_first = |term: &Term| term.name() == Some(first);
        let above_first = analysis.rules_where(|terms, known| {
            symbols(terms).into_iter().any(|term| mentions_first(term) || is_among(term, known))
        });
        starts.insert(
            roots.iter().map(|rule| rule.name.as_str()).find(|name| above_first.contains(name)).unwrap_or(first),
        );
    }
    let message = format!("took {} as the start rule; change `%start` for another", code(starts[0]));
    let is_guess = wanted.is_none() && (starts.len() > 1 || starts[0] != first);
    model.starts = starts.into_iter().map(str::to_owned).collect();
    if is_guess {
        model.remarks.push(Remark::general(message));
    }
}
