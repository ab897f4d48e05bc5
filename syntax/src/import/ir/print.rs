//! Prints a model as an `.ll1` file, laid out as `ll1 fmt` would leave it.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::model::{Alternative, Comment, Item, Marks, Model, Rule, Term, Token, postfix};
use super::spelling::{quotation, respell};
use crate::import::{Imported, Remark, Unreadable};
use crate::lint::Linted;
use crate::parse::Associativity;
use crate::parse::spelling::is_space;
use crate::problem::Code;
use crate::rewrite::format;
use crate::text::{Edit, code, is_line_end};

/// Lines are broken to fit this, except for patterns and the author's comments.
const WIDTH: usize = 100;

/// Alternatives of several symbols share a line only in a rule this short. A longer one reads better as a list.
const SHORT_RULE: usize = 50;

/// Patterns are aligned, but one very long name must not push them all to the right.
const ALIGNED_NAME: usize = 28;

pub fn print(mut model: Model) -> Result<Imported, Unreadable> {
    let failure = |message| Err(Unreadable { place: None, message });
    let heads: FxHashSet<&str> = model.rules().map(|rule| rule.name.as_str()).collect();
    if heads.is_empty() {
        return failure("there are no rules to import".to_owned());
    }
    if let Some(start) = model.starts.iter().find(|start| !heads.contains(start.as_str())) {
        return failure(format!("there is no rule {} to start from", code(start)));
    }
    respell(&mut model);

    // `%notation` is only written where the rules alone would be read otherwise, or with a doubt.
    let mut printer = Printer::run(&model, None);
    let mut grammar = Linted::parse(printer.text.as_str());
    let has_groups = model
        .rules()
        .flat_map(|rule| &rule.alternatives)
        .any(|alternative| alternative.terms.iter().any(|term| matches!(term.unlabelled(), Term::Group(..))));
    let notation = grammar.tree().notation();
    let is_doubted = grammar.problems().iter().any(|problem| matches!(problem.code, Code::Notation | Code::Doubtful));
    if is_doubted || notation.compact || (has_groups && !notation.ebnf) {
        printer = Printer::run(&model, Some("%notation ebnf spaced"));
        grammar = Linted::parse(printer.text.as_str());
    }
    if let Some(problem) = grammar.problems().iter().find(|problem| problem.code == Code::Limit) {
        return failure(problem.message.clone());
    }
    let mut remarks = printer.remarks;
    remarks.append(&mut model.remarks);
    Ok(Imported { text: Edit::apply(&printer.text, &format(&grammar)), remarks })
}

#[derive(Default)]
struct Printer {
    text: String,
    remarks: Vec<Remark>,
}

impl Printer {
    fn run(model: &Model, notation: Option<&str>) -> Printer {
        let mut printer = Printer::default();
        let (heading, body) = model.items.split_at(heading_length(&model.items));
        printer.items(heading);
        if model.is_adaptive {
            printer.line("%adaptive", None);
        }
        if let Some(directive) = notation {
            printer.line(directive, None);
        }
        let first_rule = model.rules().next().map(|rule| &rule.name);
        if model.starts.len() > 1 || model.starts.first().is_some_and(|start| Some(start) != first_rule) {
            printer.line(&format!("%start {}", model.starts.join(" ")), None);
        }
        printer.ignore_case(model);
        printer.gap();
        printer.items(body);
        if model.has_whole_lexer && !model.items.iter().any(|item| matches!(item, Item::Skip(_) | Item::Mode(_))) {
            printer.gap();
            printer.line("%skip", Some("nothing, not even white space"));
        }
        printer.text.truncate(printer.text.trim_end().len());
        printer.text.push('\n');
        printer
    }

    /// `%ignore-case` needs no list if it holds for every literal that has letters.
    fn ignore_case(&mut self, model: &Model) {
        let with_pattern: FxHashSet<&Term> =
            model.tokens().filter(|token| token.pattern.is_some()).map(|token| &token.terminal).collect();
        let has_letters = |text: &&str| text.to_lowercase() != text.to_uppercase();
        let plain = model.uses().into_iter().filter(|term| !with_pattern.contains(term));
        let words: IndexSet<&str> = plain.filter_map(Term::literal).filter(has_letters).collect();
        let (caseless, exact): (Vec<&str>, Vec<&str>) =
            words.into_iter().partition(|&text| model.caseless.contains(text));
        if caseless.is_empty() {
            return;
        }
        if exact.is_empty() {
            return self.line("%ignore-case", None);
        }
        let quoted: Vec<String> = caseless.into_iter().filter_map(quotation).collect();
        for line in fill(quoted.iter().map(String::as_str), WIDTH - "%ignore-case ".len()) {
            self.line(&format!("%ignore-case {line}"), None);
        }
    }

    fn items(&mut self, items: &[Item]) {
        for paragraph in items.split_inclusive(|item| matches!(item, Item::Gap)) {
            let (name_width, head_width) = (widest_token(paragraph), widest_head(paragraph));
            let mut rest = paragraph;
            while let [item, after @ ..] = rest {
                rest = after;
                match item {
                    Item::Gap => self.gap(),
                    Item::Comment(comment) => self.comment(comment, ""),
                    Item::Rule(rule) => self.rule(rule, head_width),
                    Item::Mode(name) => self.line(&format!("%mode {name}"), None),
                    Item::Skip(skip) => {
                        let line = format!("%skip {}{}", slashed(&skip.pattern), marks_text(&skip.marks));
                        self.line(&line, skip.beside.as_deref());
                    }
                    Item::Precedence(level) => {
                        let terminals: Vec<String> = level.terminals.iter().map(term_text).collect();
                        let line = format!("{} {}", keyword(level.associativity), terminals.join(" "));
                        self.line(&line, level.beside.as_deref());
                    }
                    Item::Token(token) => {
                        let mut line = format!("%token {}", term_text(&token.terminal));
                        if let Some(pattern) = &token.pattern {
                            let padding = name_width.saturating_sub(term_text(&token.terminal).width());
                            line += &format!("{} {}", " ".repeat(padding), slashed(pattern));
                        } else if is_bare(token) {
                            rest = append_bare_tokens(&mut line, rest);
                        }
                        self.line(&(line + &marks_text(&token.marks)), token.beside.as_deref());
                    }
                }
            }
        }
    }

    fn rule(&mut self, rule: &Rule, head_width: usize) {
        let indent = " ".repeat(head_width + " ::".len());
        let padding = " ".repeat(head_width.saturating_sub(rule.name.width()));
        let mut line = format!("{}{padding} ::=", rule.name);
        let shares_lines = shares_lines(rule);
        let mut previous: Option<&Alternative> = None;
        for alternative in &rule.alternatives {
            let mut pieces = pieces(&alternative.terms, WIDTH.saturating_sub(indent.len() + 2));
            if let Some(level) = &alternative.precedence {
                pieces.push(format!("%prec {}", term_text(level)));
            }
            if let Some(name) = &alternative.name
                && let Some(last) = pieces.last_mut()
            {
                *last += &format!(" # {name}");
            }
            match previous {
                None => {
                    for comment in &alternative.above {
                        self.comment(comment, "");
                    }
                }
                Some(previous) => {
                    let fits = line.width() + " | ".len() + pieces.join(" ").width() <= WIDTH;
                    let has_comment =
                        previous.beside.is_some() || alternative.beside.is_some() || !alternative.above.is_empty();
                    if shares_lines && fits && !has_comment {
                        line += " |";
                    } else {
                        self.line(&line, previous.beside.as_deref());
                        for comment in &alternative.above {
                            self.comment(comment, &indent);
                        }
                        line = format!("{indent}|");
                    }
                }
            }
            for (index, piece) in pieces.iter().enumerate() {
                if index > 0 && line.width() + 1 + piece.width() > WIDTH {
                    self.line(&line, None);
                    line = format!("{indent} ");
                }
                line = line + " " + piece;
            }
            previous = Some(alternative);
        }
        self.line(&line, previous.and_then(|last| last.beside.as_deref()));
    }

    fn comment(&mut self, comment: &Comment, indent: &str) {
        let text = match comment {
            Comment::Text(text) => text.replace("\r\n", "\n"),
            Comment::Remark(remark) => {
                self.remarks.push(remark.clone());
                let note = format!("Note: {}.", remark.message);
                fill(note.split_whitespace(), WIDTH.saturating_sub(indent.len() + "// ".len())).join("\n")
            }
        };
        for line in text.split(is_line_end) {
            self.line(format!("{indent}// {}", printable(line)).trim_end(), None);
        }
    }

    fn line(&mut self, line: &str, beside: Option<&str>) {
        self.text += line;
        if let Some(comment) = beside.map(printable).filter(|comment| !comment.trim().is_empty()) {
            self.text += "  // ";
            self.text += comment.trim();
        }
        self.text.push('\n');
    }

    fn gap(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }
}

/// How many items are about the whole file, such as its licence: the first comments, up to their last blank line.
fn heading_length(items: &[Item]) -> usize {
    let comments = items.iter().take_while(|item| matches!(item, Item::Gap | Item::Comment(_))).count();
    items[..comments].iter().rposition(|item| matches!(item, Item::Gap)).map_or(0, |gap| gap + 1)
}

fn widest_token(paragraph: &[Item]) -> usize {
    let width = |item: &Item| match item {
        Item::Token(token) if token.pattern.is_some() => term_text(&token.terminal).width(),
        _ => 0,
    };
    paragraph.iter().map(width).filter(|&width| width <= ALIGNED_NAME).max().unwrap_or(0)
}

fn widest_head(paragraph: &[Item]) -> usize {
    paragraph.iter().map(|item| if let Item::Rule(rule) = item { rule.name.width() } else { 0 }).max().unwrap_or(0)
}

fn marks_text(marks: &Marks) -> String {
    let mut text = String::new();
    if let Some(closer) = &marks.closer {
        text += &format!(" %nested {}", slashed(closer));
    }
    if marks.pops {
        text += " %pop";
    }
    if let Some(mode) = &marks.pushes {
        text += &format!(" %push {mode}");
    }
    text
}

fn is_bare(token: &Token) -> bool {
    token.pattern.is_none() && token.marks == Marks::default() && token.beside.is_none()
}

/// Bare tokens share a line. Returns the items that are left.
fn append_bare_tokens<'a>(line: &mut String, mut items: &'a [Item]) -> &'a [Item] {
    while let [Item::Token(token), rest @ ..] = items {
        let name = term_text(&token.terminal);
        if !is_bare(token) || line.width() + 1 + name.width() > WIDTH {
            break;
        }
        *line += &format!(" {name}");
        items = rest;
    }
    items
}

fn keyword(associativity: Associativity) -> &'static str {
    match associativity {
        Associativity::Left => "%left",
        Associativity::Right => "%right",
        Associativity::None => "%nonassoc",
    }
}

/// A list of single symbols fills its lines, and a very short rule takes one.
fn shares_lines(rule: &Rule) -> bool {
    if rule.alternatives.iter().any(|alternative| alternative.precedence.is_some() || alternative.name.is_some()) {
        return false;
    }
    let bodies = || rule.alternatives.iter().map(|alternative| &alternative.terms[..]);
    let width: usize = bodies().map(|terms| sequence_text(terms).width() + " | ".len()).sum();
    bodies().all(|terms| !matches!(terms, [_, _, ..] | [Term::Group(..)])) || rule.name.width() + width <= SHORT_RULE
}

/// The text of `terms`, cut where a line may break: between terms, and inside a group that is wider than `room`.
fn pieces(terms: &[Term], room: usize) -> Vec<String> {
    if terms.is_empty() {
        return vec![sequence_text(terms)];
    }
    let mut all = Vec::new();
    for term in terms {
        let text = term_text(term);
        let (Term::Group(repeat, alternatives), true) = (term.unlabelled(), text.width() > room) else {
            all.push(text);
            continue;
        };
        let opener = if let Term::Labelled(label, _) = term { format!("{label}(") } else { "(".to_owned() };
        for (index, alternative) in alternatives.iter().enumerate() {
            let mut inner = pieces(alternative, room);
            if sequence_text(alternative).width() <= room {
                inner = vec![inner.join(" ")];
            }
            inner[0].insert_str(0, if index == 0 { &opener } else { "| " });
            all.append(&mut inner);
        }
        if let Some(last) = all.last_mut() {
            *last += &format!("){}", postfix(*repeat));
        }
    }
    all
}

fn sequence_text(terms: &[Term]) -> String {
    if terms.is_empty() { "ε".to_owned() } else { terms.iter().map(term_text).collect::<Vec<_>>().join(" ") }
}

pub fn term_text(term: &Term) -> String {
    match term {
        Term::Name(name) => name.clone(),
        Term::Literal(text) => quotation(text).unwrap_or_else(|| format!("'{}'", text.escape_debug())),
        Term::End => "$".to_owned(),
        Term::Labelled(label, inner) => format!("{label}{}", term_text(inner)),
        Term::Group(repeat, alternatives) => {
            let inner = alternatives.iter().map(|terms| sequence_text(terms)).collect::<Vec<_>>().join(" | ");
            match &alternatives[..] {
                [terms] if matches!(terms[..], [Term::Name(_) | Term::Literal(_) | Term::Labelled(..)]) => {
                    inner + postfix(*repeat)
                }
                _ => format!("({inner}){}", postfix(*repeat)),
            }
        }
    }
}

/// A pattern must stay on its line, and start with no white space. So what cannot be seen becomes an escape.
fn slashed(pattern: &str) -> String {
    let (mut text, mut is_escaped) = ("/".to_owned(), false);
    for c in pattern.chars() {
        if c.is_control() || (is_space(c) && c != ' ') {
            text.extend(c.escape_default().skip(usize::from(is_escaped)));
        } else {
            text.push(c);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    text + "/"
}

/// A NUL would make the file binary, and a line end would end the comment.
fn printable(comment: &str) -> String {
    comment.replace(|c: char| c.is_control() && c != '\t', " ")
}

/// Puts as many words on each line as fit.
fn fill<'a>(words: impl Iterator<Item = &'a str>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= width => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
