//! Infers which fonts of a document mark terminals, and puts the text in those fonts in quotes.
//!
//! ```text
//! *list* → **(** *items* **)**        list → '(' items ')'
//! ```
//!
//! A font marks terminals unless the heads are set in it, or most of what it shows mentions a rule.

use rustc_hash::{FxHashMap, FxHashSet};

use super::page::Page;
use super::runs::{Layout, Run, Style, StyledLine, shown};
use crate::grammar::quoted;
use crate::import::Remark;
use crate::import::documents::lines::{Arrow, Line, LineKind, arrow_at, bare, head_of, starts_with_bar, words};
use crate::import::macros::regex;
use crate::parse::is_word_char;
use crate::parse::spelling::{is_bar, is_epsilon_letter};

pub fn resolve(mut page: Page, remarks: &mut Vec<Remark>) -> Vec<Line> {
    page.end_line();
    if let Some(place) = page.first_column_comment {
        remarks.push(Remark::at(
            place,
            "the columns beside the rules are read as comments, and a row that has one as an alternative",
        ));
    }
    for line in &mut page.lines {
        unstyle_names_and_whole_rules(&mut line.runs);
    }
    let terminal_fonts = terminal_fonts(&page.lines);
    let plain = |line: &StyledLine| Line { place: line.place, kind: line.kind, text: text_of(line, &terminal_fonts) };
    page.lines.iter().map(plain).collect()
}

/// Removes the font from names in angle brackets, and from runs that hold a whole rule. There it marks no terminal.
fn unstyle_names_and_whole_rules(runs: &mut [Run]) {
    let mut is_in_name = false;
    for at in 0..runs.len() {
        let is_plain = |at: usize| runs.get(at).filter(|run| run.style == Style::Plain);
        let is_bracketed = is_plain(at.wrapping_sub(1)).is_some_and(|run| run.text.trim_end().ends_with('<'))
            && is_plain(at + 1).is_some_and(|run| run.text.trim_start().starts_with('>'));
        let run = &mut runs[at];
        let is_rule = at <= 1
            && head_of(&run.text).is_some_and(|head| {
                head.family <= Arrow::Colon && (at == 0 || head.family.is_unambiguous() || run.text.contains(' '))
            });
        if matches!(run.style, Style::Font(_)) && (is_in_name || is_bracketed || is_rule) {
            run.style = Style::Plain;
        }
        if let Some(last) = run.text.rfind(['⟨', '⟩']) {
            is_in_name = run.text[last..].starts_with('⟨');
        }
    }
}

#[derive(Default)]
struct Uses {
    as_head: usize,
    with_rule: usize,
    without_rule: usize,
}

fn terminal_fonts(lines: &[StyledLine]) -> FxHashSet<Style> {
    let texts: Vec<String> = lines.iter().map(|line| shown(&line.runs)).collect();
    let mut heads: Vec<_> = texts.iter().map(|text| head_of(text).filter(|head| head.family <= Arrow::Colon)).collect();
    // Prose is full of `**Note**: …`, so if less ambiguous arrows occur, only they count.
    if heads.iter().flatten().filter(|head| head.family <= Arrow::Becomes).count() > 1 {
        for head in &mut heads {
            head.take_if(|head| head.family > Arrow::Becomes);
        }
    }
    let names: FxHashSet<&str> =
        texts.iter().zip(&heads).filter_map(|(text, head)| Some(bare(&text[head.as_ref()?.name.clone()]))).collect();
    let mut fonts: FxHashMap<&Style, Uses> = FxHashMap::default();
    for ((line, text), head) in lines.iter().zip(&texts).zip(&heads) {
        if head.is_none() && !starts_with_bar(text) && !text.starts_with([' ', '\t']) {
            continue;
        }
        let mut start = 0;
        for run in line.runs.iter().filter(|run| run.style != Style::Comment) {
            let uses = fonts.entry(&run.style).or_default();
            match head {
                Some(head) if start < head.name.end => {
                    uses.as_head += usize::from(start + run.text.len() > head.name.start)
                }
                _ if names.contains(bare(&run.text)) || words(&run.text).any(|word| names.contains(word)) => {
                    uses.with_rule += 1
                }
                _ => uses.without_rule += 1,
            }
            start += run.text.len();
        }
    }
    let rules = heads.iter().flatten().count();
    let marks_terminals = |uses: &Uses| 2 * uses.as_head < rules && 2 * uses.with_rule < uses.without_rule;
    let fonts = fonts.into_iter().filter(|(style, uses)| matches!(style, Style::Font(_)) && marks_terminals(uses));
    fonts.map(|(style, _)| style.clone()).chain([Style::Terminal]).collect()
}

fn text_of(line: &StyledLine, terminal_fonts: &FxHashSet<Style>) -> String {
    if line.kind == LineKind::Heading {
        return shown(&line.runs).trim().to_owned();
    }
    let (mut text, mut comment) = (String::new(), String::new());
    let mut follows_terminal = false;
    for run in &line.runs {
        let is_terminal = terminal_fonts.contains(&run.style) && !is_the_arrow(&text, run);
        let piece = match run.style {
            Style::Comment => {
                comment += &run.text;
                continue;
            }
            Style::Name => format!("<{}>", bare(&run.text)),
            Style::Terminal => quoted(if run.text.trim().is_empty() { &run.text } else { run.text.trim() }, '\''),
            _ if is_terminal => quote_each(&run.text),
            _ => run.text.clone(),
        };
        let starts_symbol = piece.starts_with(is_word_char) || (is_terminal && !piece.is_empty());
        if starts_symbol
            && (text.ends_with(is_word_char) || ((is_terminal || follows_terminal) && text.ends_with(['\'', '"'])))
        {
            text.push(' ');
        }
        text += &piece;
        follows_terminal = is_terminal;
    }
    let mut text = regex!(r"[⟨\u2329\u3008]\s*(\w[^⟨⟩\u232a\u3009]*?)\s*[⟩\u232a\u3009]")
        .replace_all(text.trim_end(), "<$1>")
        .into_owned();
    if line.layout != Layout::Free && !text.is_empty() {
        text = laid_out(text.trim_start(), line.layout);
    }
    match comment.split_whitespace().collect::<Vec<_>>().join(" ") {
        comment if comment.is_empty() => text,
        comment => format!("{text}{}// {comment}", if text.is_empty() { "" } else { "  " }),
    }
}

/// Some writers set the arrow as they do the terminals.
fn is_the_arrow(before: &str, run: &Run) -> bool {
    let arrow = run.text.trim();
    arrow_at(arrow).is_some_and(|(family, length)| family <= Arrow::Becomes && length == arrow.len())
        && !before.starts_with("  ")
        && head_of(&format!("{before} ::=")).is_some_and(|head| head.arrow.start >= before.len())
}

fn laid_out(text: &str, layout: Layout) -> String {
    match head_of(text) {
        Some(head) if head.family <= Arrow::Backward || layout == Layout::Rules => text.to_owned(),
        _ if layout == Layout::Alternatives && !starts_with_bar(text) => format!("    | {text}"),
        _ => format!("    {text}"),
    }
}

/// Quotes each word of `text`, except names in angle brackets, quotations, ε and separating bars.
fn quote_each(text: &str) -> String {
    let is_several = text.trim().contains(char::is_whitespace);
    let symbols = regex!(r"<\w[\w -]*>|\S+").replace_all(text, |found: &regex::Captures| {
        let word = &found[0];
        let is_no_terminal = regex!(r#"^(?:<\w.*>|'.+'|".+"|λ)$"#).is_match(word)
            || is_epsilon_letter(word)
            || (is_several && word.chars().all(is_bar) && word.chars().count() == 1);
        if is_no_terminal { word.to_owned() } else { quoted(word, '\'') }
    });
    symbols.into_owned()
}
