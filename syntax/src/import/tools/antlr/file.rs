//! Reads the outline of an ANTLR 4 file: its header, options and the heads of its rules.

use super::ast::{AntlrFile, AntlrItem, DEFAULT_MODE, Definition, Dependency, GrammarKind, is_token_name};
use super::body::BodyReader;
use crate::import::Unreadable;
use crate::import::ir::model::Item;
use crate::import::tools::cursor::{CommentStyle, Cursor};
use crate::text::code;

pub fn read(text: &str, index: usize) -> Result<AntlrFile, Unreadable> {
    let mut cursor = Cursor::new(text, index, CommentStyle::C);
    let mut file = header(&mut cursor)?;
    let mut mode = DEFAULT_MODE;
    while !cursor.is_at_end() {
        file.entries.extend(cursor.comments().into_iter().map(AntlrItem::Item));
        let word = cursor.peek_word();
        let next = cursor.after(word.len());
        match word {
            "options" if next.is_at("{") => grammar_options(&mut cursor, &mut file)?,
            "tokens" if next.is_at("{") => {
                file.entries.extend(name_list(&mut cursor)?.into_iter().map(AntlrItem::Token))
            }
            "channels" if next.is_at("{") => _ = name_list(&mut cursor)?,
            "import" if !next.is_at(":") => imports(&mut cursor, &mut file)?,
            "mode" if !next.is_at(":") => {
                cursor.eat(word);
                mode = cursor.expect_word("the name of the mode")?;
                cursor.expect(";")?;
                file.entries.push(AntlrItem::Mode(mode.to_owned()));
            }
            "" if cursor.is_at("@") => named_action(&mut cursor, &mut file)?,
            _ => rule(&mut cursor, &mut file, mode)?,
        }
    }
    file.entries.extend(cursor.finish()?.into_iter().chain([Item::Gap]).map(AntlrItem::Item));
    Ok(file)
}

fn header(cursor: &mut Cursor) -> Result<AntlrFile, Unreadable> {
    let entries = cursor.comments().into_iter().chain([Item::Gap]).map(AntlrItem::Item).collect();
    let place = cursor.place();
    let kind = match cursor.peek_word() {
        "lexer" => GrammarKind::Lexer,
        "parser" => GrammarKind::Parser,
        _ => GrammarKind::Combined,
    };
    if kind != GrammarKind::Combined {
        cursor.word();
    }
    if !cursor.eat_word("grammar") {
        return Err(cursor.expected("`grammar` and its name, as an ANTLR 4 file starts"));
    }
    let name = cursor.expect_word("the name of the grammar")?.to_owned();
    cursor.expect(";")?;
    Ok(AntlrFile { name, kind, place, imports: Vec::new(), vocabulary: None, ignores_case: false, actions: 0, entries })
}

struct Setting<'a> {
    name: &'a str,
    value: &'a str,
}

/// `options { name = value; … }`
fn options<'a>(cursor: &mut Cursor<'a>) -> Result<Vec<Setting<'a>>, Unreadable> {
    cursor.word();
    cursor.expect("{")?;
    let mut settings = Vec::new();
    while !cursor.eat("}") {
        let name = cursor.expect_word("an option or `}`")?;
        cursor.expect("=")?;
        let value = match cursor.rest().chars().next() {
            Some('\'') => cursor.quoted('\'')?,
            Some('{') => cursor.code("{", "}")?,
            _ => cursor.separated(".", |cursor| cursor.expect_word("the option's value"))?.pop().unwrap_or_default(),
        };
        cursor.expect(";")?;
        settings.push(Setting { name, value });
    }
    Ok(settings)
}

fn ignores_case(settings: &[Setting]) -> Option<bool> {
    settings.iter().rfind(|setting| setting.name == "caseInsensitive").map(|setting| setting.value == "true")
}

fn grammar_options(cursor: &mut Cursor, file: &mut AntlrFile) -> Result<(), Unreadable> {
    let (place, settings) = (cursor.place(), options(cursor)?);
    file.ignores_case = ignores_case(&settings).unwrap_or(file.ignores_case);
    if let Some(setting) = settings.iter().find(|setting| setting.name == "tokenVocab") {
        let name = setting.value.rsplit('/').next().unwrap_or_default().to_owned();
        file.vocabulary = Some(Dependency { name, place });
    }
    Ok(())
}

/// `tokens { A, B }`
fn name_list(cursor: &mut Cursor) -> Result<Vec<String>, Unreadable> {
    cursor.word();
    cursor.expect("{")?;
    let mut names = Vec::new();
    while !cursor.eat("}") {
        names.push(cursor.expect_word("a name or `}`")?.to_owned());
        if !cursor.is_at("}") && !cursor.eat(",") {
            return Err(cursor.expected("`,` or `}`"));
        }
    }
    Ok(names)
}

/// `import A, Label = B;`
fn imports(cursor: &mut Cursor, file: &mut AntlrFile) -> Result<(), Unreadable> {
    let place = cursor.place();
    cursor.word();
    let labelled = |cursor: &mut Cursor| {
        let name = cursor.separated("=", |cursor| cursor.expect_word("the name of a grammar"))?.pop();
        Ok(Dependency { name: name.unwrap_or_default().to_owned(), place })
    };
    file.imports.extend(cursor.separated(",", labelled)?);
    cursor.expect(";")
}

/// `@header { … }` or `@lexer::members { … }`
fn named_action(cursor: &mut Cursor, file: &mut AntlrFile) -> Result<(), Unreadable> {
    cursor.expect("@")?;
    cursor.separated("::", |cursor| cursor.expect_word("the name of an action"))?;
    file.actions += 1;
    embedded(cursor, "{", "}")
}

fn embedded(cursor: &mut Cursor, opener: &str, closer: &str) -> Result<(), Unreadable> {
    if !cursor.is_at(opener) {
        return Err(cursor.expected(&code(opener)));
    }
    cursor.code(opener, closer).map(drop)
}

fn rule(cursor: &mut Cursor, file: &mut AntlrFile, mode: &str) -> Result<(), Unreadable> {
    let mut is_fragment = false;
    while let modifier @ ("fragment" | "public" | "private" | "protected") = cursor.peek_word()
        && !cursor.after(modifier.len()).is_at(":")
    {
        is_fragment |= cursor.word() == Some("fragment");
    }
    let (place, name) = (cursor.place(), cursor.expect_word("a rule")?);
    let ignores_case = up_to_colon(cursor, file, name)?;
    let mut reader = BodyReader { is_lexer_rule: is_token_name(name), ..BodyReader::default() };
    let mut branches = cursor.separated("|", |cursor| reader.branch(cursor))?;
    file.actions += reader.actions;
    if !cursor.eat(";") {
        return Err(cursor.expected(&format!("`;` to end the rule {} of line {}", code(name), place.line)));
    }
    if let Some(last) = branches.last_mut() {
        cursor.annotate(&mut last.template);
    }
    exception_handlers(cursor)?;
    let rule = Definition { name: name.to_owned(), place, is_fragment, mode: mode.to_owned(), ignores_case, branches };
    file.entries.push(if is_token_name(name) { AntlrItem::LexerRule(rule) } else { AntlrItem::ParserRule(rule) });
    Ok(())
}

/// Takes a rule's arguments, results, options and actions, and its colon. Returns its own `caseInsensitive`.
fn up_to_colon(cursor: &mut Cursor, file: &mut AntlrFile, rule: &str) -> Result<Option<bool>, Unreadable> {
    let mut own_setting = None;
    while !cursor.eat(":") {
        match cursor.peek_word() {
            "options" => own_setting = ignores_case(&options(cursor)?).or(own_setting),
            "returns" | "locals" => {
                cursor.word();
                embedded(cursor, "[", "]")?;
            }
            "throws" => {
                cursor.word();
                cursor.separated(",", |cursor| cursor.separated(".", |cursor| cursor.expect_word("an exception")))?;
            }
            "" if cursor.is_at("[") => embedded(cursor, "[", "]")?,
            "" if cursor.is_at("@") => named_action(cursor, file)?,
            _ => return Err(cursor.expected(&format!("`:` after {}", code(rule)))),
        }
    }
    Ok(own_setting)
}

/// `catch [Exception e] { … } finally { … }`
fn exception_handlers(cursor: &mut Cursor) -> Result<(), Unreadable> {
    while cursor.eat_word("catch") {
        embedded(cursor, "[", "]")?;
        embedded(cursor, "{", "}")?;
    }
    if cursor.eat_word("finally") { embedded(cursor, "{", "}") } else { Ok(()) }
}
