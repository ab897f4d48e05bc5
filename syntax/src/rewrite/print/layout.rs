//! Lays out a new rule, or more alternatives, like the user's own.

use unicode_width::UnicodeWidthStr;

use super::style::{Style, WIDTH};
use crate::grammar::RuleId;
use crate::parse::{Placed, Rule};
use crate::rewrite::terms::Choice;
use crate::text::{Span, is_line_end, line_start};

/// Only this many bytes of a line are measured. Nothing is aligned that far out, and a line can have many edits.
const MEASURED_BYTES: usize = 10 * WIDTH;

pub fn column(text: &str, offset: usize) -> usize {
    let before = &text[text.floor_char_boundary(offset.saturating_sub(MEASURED_BYTES))..offset];
    let line = &before[line_start(before, before.len())..];
    line.width() + 3 * line.matches('\t').count()
}

/// The text between two spans, if it is only white space.
fn gap(text: &str, before: Span, after: Span) -> Option<&str> {
    Some(&text[before.end()..after.start()]).filter(|gap| gap.trim().is_empty())
}

#[derive(Clone, Copy, PartialEq)]
enum Bars {
    Inline,
    /// Each bar starts a line, this many columns right of the arrow's start.
    UnderArrow(usize),
    /// Each bar starts a line, at this column.
    Indented(usize),
    /// There are none: the head is repeated.
    RepeatedHead,
}

/// Lays rules out like one definition of the file.
pub struct Layout<'a> {
    style: &'a Style<'a>,
    placed: Placed<'a>,
    rule: &'a Rule,
    bars: Bars,
    /// The numbers that have been given out after the model's own.
    numbered: std::cell::Cell<usize>,
}

impl<'a> Layout<'a> {
    pub fn new(style: &'a Style<'a>, owner: RuleId, (placed, rule): (Placed<'a>, &'a Rule)) -> Layout<'a> {
        let grammar = style.grammar;
        let has_choice = |&rule: &RuleId| grammar.cfg().alternatives(rule).len() > 1;
        let model = std::iter::once(owner).chain(grammar.named_rules()).find(has_choice);
        let bars = model.map_or(Bars::Inline, |model| {
            match grammar.definitions(model).find(|(_, rule)| rule.alternatives.len() > 1) {
                Some((placed, rule)) => bars_of(grammar.text(), placed, rule),
                None => Bars::RepeatedHead,
            }
        });
        Layout { style, placed, rule, bars, numbered: 0.into() }
    }

    fn text(&self) -> &'a str {
        self.style.grammar.text()
    }

    fn gap(&self, before: Span, after: Span) -> Option<&'a str> {
        gap(self.text(), self.placed.locate(before), self.placed.locate(after))
    }

    /// The start of a line up to the body: indentation, number, head and arrow.
    fn opening(&self, name: &str) -> String {
        let (text, rule) = (self.text(), self.rule);
        let (start, head, arrow) =
            (self.placed.span.start(), self.placed.locate(rule.head), self.placed.locate(rule.arrow()));
        let mut opening = Some(&text[line_start(text, start)..start])
            .filter(|indent| indent.trim().is_empty())
            .unwrap_or("")
            .to_owned();
        if let Some(number) = rule.number.map(|number| self.placed.locate(number).of(text)) {
            // `7.` is followed by `7a.`, so that the numbers that the user refers to stay as they are.
            let letter = char::from(b'a' + (self.numbered.replace(self.numbered.get() + 1) % 26) as u8);
            opening += &match number.rfind(|c: char| c.is_ascii_digit()).map(|at| number.split_at(at + 1)) {
                Some((digits, mark)) => format!("{digits}{letter}{}", mark.trim_start_matches(char::is_alphabetic)),
                None => number.to_owned(),
            };
            opening += &" ".repeat(column(text, head.start()).saturating_sub(opening.width()).max(1));
        }
        opening += name;
        opening += &match self.gap(rule.head, rule.arrow()).unwrap_or(" ") {
            gap if gap.is_empty() || gap.contains(is_line_end) || gap.contains('\t') => gap.to_owned(),
            " " => " ".to_owned(),
            _ => " ".repeat(column(text, arrow.start()).saturating_sub(opening.width()).max(1)),
        };
        let first = rule.alternatives[0].span;
        opening + arrow.of(text) + self.gap(rule.arrow(), first).filter(|_| !first.is_empty()).unwrap_or(" ")
    }

    fn ending(&self, bar_column: Option<usize>) -> String {
        let Some(mark) = self.style.grammar.tree().notation().terminator else { return String::new() };
        let last = self.rule.alternatives[self.rule.alternatives.len() - 1].span;
        let own_line = self.rule.terminator.and_then(|end| {
            let start = self.placed.locate(end).start();
            Some(&self.text()[line_start(self.text(), start)..start]).filter(|indent| indent.trim().is_empty())
        });
        match (own_line, self.rule.terminator.and_then(|end| self.gap(last, end))) {
            (Some(indent), _) => {
                let aligned =
                    bar_column.filter(|_| matches!(self.bars, Bars::UnderArrow(_))).map(|column| " ".repeat(column));
                format!("{}{}{mark}", self.style.newline, aligned.as_deref().unwrap_or(indent))
            }
            (None, gap) => format!("{}{mark}", gap.unwrap_or(" ")),
        }
    }

    /// What goes between two alternatives of the rule `name` whose arrow starts at `arrow_column`.
    fn separator(&self, bars: Bars, name: &str, arrow_column: usize) -> String {
        match bar_column(bars, arrow_column) {
            Some(column) => format!("{}{}| ", self.style.newline, " ".repeat(column)),
            None if bars == Bars::Inline => self.style.bar.to_owned(),
            None => format!("{}{}{}", self.ending(None), self.style.newline, self.opening(name)),
        }
    }

    /// What goes between the alternatives that are added to the model itself.
    pub fn next_separator(&self, body: &Choice) -> String {
        let name = self.placed.locate(self.rule.head).of(self.text());
        let arrow_column = column(self.text(), self.placed.locate(self.rule.arrow()).start());
        self.separator(self.bars_for(body, arrow_column), name, arrow_column)
    }

    /// Alternatives that do not fit on one line get a line each.
    fn bars_for(&self, body: &Choice, arrow_column: usize) -> Bars {
        let arrow = self.placed.locate(self.rule.arrow()).of(self.text()).width();
        let width = || {
            body.iter()
                .take(WIDTH)
                .map(|sequence| self.style.flat(sequence).width() + self.style.bar.len())
                .sum::<usize>()
        };
        match self.bars {
            Bars::Inline if arrow_column + arrow + width() > WIDTH => Bars::UnderArrow(arrow - 1),
            bars => bars,
        }
    }

    /// A new rule, with the line ends that come before it. `comment` gives the comment after each alternative.
    pub fn rule<'r>(&self, name: &str, body: &Choice, comment: &dyn Fn(usize) -> Option<&'r str>) -> String {
        let (style, opening) = (self.style, self.opening(name));
        let arrow = self.placed.locate(self.rule.arrow()).of(self.text());
        let arrow_column = column(&opening, opening.trim_end().len() - arrow.len());
        let body_column = column(&opening, opening.len());
        let bars = match self.bars_for(body, arrow_column) {
            Bars::Inline if (1..body.len()).any(|at| comment(at - 1).is_some()) => Bars::UnderArrow(arrow.width() - 1),
            bars => bars,
        };
        let mut written = self.spacing() + &opening;
        for (index, sequence) in body.iter().enumerate() {
            written += &style.alternative(sequence, body_column);
            let next = if index + 1 < body.len() {
                self.separator(bars, name, arrow_column)
            } else {
                self.ending(bar_column(bars, arrow_column))
            };
            let (same_line, next_lines) = next.split_at(next.find(is_line_end).unwrap_or(next.len()));
            written.truncate(written.trim_end_matches(' ').len());
            written.extend(
                [same_line]
                    .into_iter()
                    .chain(comment(index).into_iter().flat_map(|comment| [" ", comment]))
                    .chain([next_lines]),
            );
        }
        written
    }

    /// A blank line, if the model has one on each side that has a rule.
    fn spacing(&self) -> String {
        let (text, tree) = (self.text(), self.style.grammar.tree());
        let has_blank_line = |placed: Placed| {
            let rule = placed.rule().filter(|_| placed.span.end() < text.len())?;
            let after = &text[tree.end_of_line_after(placed.locate(rule.span()).end())..placed.span.end()];
            let gap = &after[..after.len() - after.trim_start().len()];
            Some(gap.matches(self.style.newline).count() > 1)
        };
        let earlier = self.placed.span.start().checked_sub(1).and_then(|at| tree.items_in(Span::empty(at)).next());
        let sides: Vec<bool> = [earlier, Some(self.placed)].into_iter().flatten().filter_map(has_blank_line).collect();
        self.style.newline.repeat(if !sides.is_empty() && sides.iter().all(|&blank| blank) { 2 } else { 1 })
    }
}

fn bar_column(bars: Bars, arrow_column: usize) -> Option<usize> {
    match bars {
        Bars::UnderArrow(offset) => Some(arrow_column + offset),
        Bars::Indented(column) => Some(column),
        Bars::Inline | Bars::RepeatedHead => None,
    }
}

fn bars_of(text: &str, placed: Placed, rule: &Rule) -> Bars {
    let (first, second) = (placed.locate(rule.alternatives[0].span), &rule.alternatives[1]);
    if !text[first.end()..placed.locate(second.span).start()].contains(is_line_end) {
        return Bars::Inline;
    }
    let (arrow, bar) = (placed.locate(rule.arrow()), placed.locate(second.lead));
    let starts_line = text[first.end()..bar.start()].contains(is_line_end);
    let (arrow_column, bar_column) = (column(text, arrow.start()), column(text, bar.end()).saturating_sub(1));
    match starts_line {
        true if bar_column < arrow_column || bar_column > arrow_column + 4 => Bars::Indented(bar_column),
        true => Bars::UnderArrow(bar_column - arrow_column),
        false => Bars::UnderArrow(arrow.of(text).width() - 1),
    }
}
