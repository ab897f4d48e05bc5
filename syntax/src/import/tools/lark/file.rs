//! Parses a Lark file into its definitions and directives.

use crate::import::ir::counts::Count;
use crate::import::ir::model::{Alternative, Item};
use crate::import::macros::regex;
use crate::import::tools::cursor::{CommentStyle, Cursor};
use crate::import::tools::escapes::Escapes;
use crate::import::{Place, Unreadable};

#[derive(Clone, Debug)]
pub enum Expression {
    /// With the arguments of a template, if it is one.
    Name(String, Vec<Expression>),
    Text {
        text: String,
        is_caseless: bool,
    },
    /// In Python's syntax.
    Pattern {
        source: String,
        flags: String,
    },
    Range(char, char),
    Choice(Vec<Vec<Expression>>),
    Repeated(Box<Expression>, Count),
}

#[derive(Clone)]
pub struct Definition {
    pub name: String,
    pub place: Place,
    pub parameters: Vec<String>,
    pub priority: i32,
    pub choices: Vec<Vec<Expression>>,
    /// For each choice, its comments and no terms yet.
    pub comments: Vec<Alternative>,
}

pub enum Statement {
    /// A comment or a blank line.
    Layout(Item),
    Definition(Definition),
    Extend(Definition),
    Ignore(Place, Expression),
    Declare(String),
    Import {
        place: Place,
        module: String,
        name: String,
        alias: String,
    },
}

pub fn statements(text: &str, file: usize) -> Result<Vec<Statement>, Unreadable> {
    let (mut cursor, mut statements) = (Cursor::new(text, file, CommentStyle::Script), Vec::new());
    while !cursor.is_at_end() {
        statements.extend(cursor.comments().into_iter().map(Statement::Layout));
        let place = cursor.place();
        if !cursor.eat("%") {
            statements.push(Statement::Definition(definition(&mut cursor)?));
            continue;
        }
        match cursor.expect_word("the name of a directive")? {
            "override" => statements.push(Statement::Definition(definition(&mut cursor)?)),
            "extend" => statements.push(Statement::Extend(definition(&mut cursor)?)),
            "ignore" => statements.push(Statement::Ignore(place, Expression::Choice(cursor.separated("|", sequence)?))),
            "import" => statements.extend(imports(&mut cursor, place)?),
            "declare" => {
                while let Some(name) = (cursor.place() == place).then(|| cursor.word()).flatten() {
                    statements.push(Statement::Declare(name.to_owned()));
                }
            }
            other => {
                return Err(Unreadable { place: Some(place), message: format!("`%{other}` is not a Lark directive") });
            }
        }
    }
    statements.extend(cursor.finish()?.into_iter().map(Statement::Layout));
    Ok(statements)
}

/// `common.WS -> SPACE`, or `common (INT, WS)`.
fn imports(cursor: &mut Cursor, place: Place) -> Result<Vec<Statement>, Unreadable> {
    let path = cursor
        .take_while(|c| c.is_alphanumeric() || "._".contains(c))
        .ok_or_else(|| cursor.expected("what to import"))?;
    let import = |module: &str, name: &str, alias: &str| Statement::Import {
        place,
        module: module.into(),
        name: name.into(),
        alias: alias.into(),
    };
    if cursor.is_at("(") {
        let names = cursor.bracketed(")", |cursor| cursor.separated(",", |cursor| cursor.expect_word("a name")))?;
        return Ok(names.iter().map(|name| import(path, name, name)).collect());
    }
    let (module, name) = path.rsplit_once('.').unwrap_or(("", path));
    let alias = if cursor.eat("->") { cursor.expect_word("a name")? } else { name };
    Ok(vec![import(module, name, alias)])
}

/// `?name{parameters}.priority:`
fn opening(text: &str) -> Option<regex::Captures<'_>> {
    regex!(r"^[?!]*(\w+)(?:\{([\w, ]*)\})? *(?:\. *([-+]?[0-9]+))?[ \t]*:").captures(text)
}

fn definition(cursor: &mut Cursor) -> Result<Definition, Unreadable> {
    let (place, opening) = (cursor.place(), opening(cursor.rest()).ok_or_else(|| cursor.expected("a name and `:`"))?);
    cursor.take(opening[0].len());
    let parameters =
        opening.get(2).into_iter().flat_map(|list| list.as_str().split(',')).map(|name| name.trim().to_owned());
    let priority = opening.get(3).and_then(|number| number.as_str().parse().ok()).unwrap_or(0);
    let choices = cursor.separated("|", |cursor| Ok((sequence(cursor)?, cursor.alternative(Vec::new()))))?;
    let (choices, comments) = choices.into_iter().unzip();
    Ok(Definition { name: opening[1].to_owned(), place, parameters: parameters.collect(), priority, choices, comments })
}

/// An alias only names the node of the tree, and is passed over.
fn sequence(cursor: &mut Cursor) -> Result<Vec<Expression>, Unreadable> {
    let mut parts = Vec::new();
    while !cursor.is_at_end() && !cursor.rest().starts_with(['|', ')', ']', '%']) && opening(cursor.rest()).is_none() {
        if cursor.eat("->") {
            cursor.expect_word("an alias")?;
        } else if !cursor.eat("\\") {
            let operand = atom(cursor)?;
            parts.push(match count(cursor)? {
                Some(count) => Expression::Repeated(Box::new(operand), count),
                None => operand,
            });
        }
    }
    Ok(parts)
}

fn count(cursor: &mut Cursor) -> Result<Option<Count>, Unreadable> {
    let Some(suffix) = regex!(r"^(?:[?*+]|~ *([0-9]+)(?: *\.\. *([0-9]+))?)").captures(cursor.rest()) else {
        return Ok(None);
    };
    let number = |group| suffix.get(group).and_then(|digits| digits.as_str().parse().ok());
    let count = match &suffix[0] {
        // A question mark before a name starts the next rule.
        "?" if opening(cursor.rest()).is_some() => return Ok(None),
        "?" => Count::OPTIONAL,
        "+" => Count::AT_LEAST_ONCE,
        _ => Count::new(number(1).unwrap_or(0), number(2).or(number(1))).map_err(|message| cursor.error(message))?,
    };
    cursor.take(suffix[0].len());
    Ok(Some(count))
}

fn atom(cursor: &mut Cursor) -> Result<Expression, Unreadable> {
    let choice = |cursor: &mut Cursor, closer| {
        cursor.bracketed(closer, |cursor| cursor.separated("|", sequence)).map(Expression::Choice)
    };
    match cursor.rest().chars().next() {
        Some('(') => choice(cursor, ")"),
        Some('[') => Ok(Expression::Repeated(Box::new(choice(cursor, "]")?), Count::OPTIONAL)),
        Some('/') => {
            let pattern = regex!(r"(?s)^/((?:\\.|[^/\\])+)/([imslux]*)").captures(cursor.rest());
            let pattern = pattern.ok_or_else(|| cursor.error("this pattern is never closed"))?;
            cursor.take(pattern[0].len());
            Ok(Expression::Pattern { source: unescape(&pattern[1], true), flags: pattern[2].to_owned() })
        }
        Some('"') => {
            let source = cursor.rest();
            let inner = cursor.quoted('"')?;
            let is_caseless = source[inner.len() + 2..].starts_with('i') && cursor.eat_word("i");
            if !cursor.eat("..") {
                return Ok(Expression::Text { text: unescape(inner, false), is_caseless });
            }
            if !cursor.is_at("\"") {
                return Err(cursor.expected("the end of the range"));
            }
            let bad_range = cursor.error("`..` must stand between two quoted characters, the lower one first");
            let ends: Vec<char> = (unescape(inner, false) + &unescape(cursor.quoted('"')?, false)).chars().collect();
            match ends[..] {
                [first, last] if first <= last => Ok(Expression::Range(first, last)),
                _ => Err(bad_range),
            }
        }
        _ => {
            let name = cursor.expect_word("a name, a quoted text, a pattern or a bracket")?.to_owned();
            let arguments = if cursor.is_at("{") {
                cursor.bracketed("}", |cursor| cursor.separated(",", atom))?
            } else {
                Vec::new()
            };
            Ok(Expression::Name(name, arguments))
        }
    }
}

/// A backslash that starts none of Lark's escapes is itself, as in `"\d"`. Lark also decodes these escapes in a pattern,
/// before Python reads it, so `/\x2e/` is a dot that matches any character.
fn unescape(text: &str, is_pattern: bool) -> String {
    let decode = |found: &regex::Captures| match Escapes::Python.text(&found[0]) {
        Some(decoded) if !(is_pattern && &found[0] == r"\\") => decoded,
        _ => found[0].to_owned(),
    };
    regex!(r#"\\(?:[nrtf"\\]|x[[:xdigit:]]{2}|u[[:xdigit:]]{4}|U[[:xdigit:]]{8})"#)
        .replace_all(text, decode)
        .into_owned()
}
