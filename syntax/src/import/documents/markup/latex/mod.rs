//! Renders a LaTeX document as lines of styled text: formulas, tables, verbatim text and the packages for grammars.

mod bnf;
mod macros;
mod symbols;
mod tokens;

use indexmap::IndexMap;
use unicode_normalization::UnicodeNormalization;

use super::page::Page;
use super::runs::{Layout, Style};
use super::styles::resolve;
use crate::import::documents::lines::{Line, LineKind};
use crate::import::macros::regex;
use crate::import::{Place, Remark};
use macros::Macros;
use tokens::{Input, Kind, Token, characters, tokens};

pub fn lines(text: &str, file: usize, remarks: &mut Vec<Remark>) -> Vec<Line> {
    let (mut typesetter, mut page) = (Typesetter::default(), Page::new(file));
    typesetter.set(text, false, &mut page);
    typesetter.report(remarks);
    resolve(page, remarks)
}

/// What lasts from one formula of a document to the next.
#[derive(Default)]
pub struct Typesetter {
    macros: Macros,
    /// The commands that nothing defines, each with the lines that use it.
    unknown: IndexMap<String, Vec<Place>>,
}

impl Typesetter {
    pub fn formula(&mut self, source: &str, page: &mut Page) {
        self.set(source, true, page);
    }

    fn set(&mut self, source: &str, is_maths: bool, page: &mut Page) {
        let input = Input::new(self.macros.expand(tokens(source, page.place.line)));
        let (groups, environments) = Default::default();
        Typesetting { input, page, unknown: &mut self.unknown, groups, environments, is_maths }.run();
        page.layout = Layout::Free;
    }

    pub fn report(self, remarks: &mut Vec<Remark>) {
        if let Some(line) = self.macros.gave_up_at {
            let message = format!("a macro on line {line} never ends, so none is expanded from there on");
            remarks.push(Remark::general(message));
        }
        for (name, places) in self.unknown {
            let message = format!("`\\{name}` is not defined in this file, so it is read as the word `{name}`");
            remarks.extend(places.into_iter().map(|place| Remark::at(place, &message)));
        }
    }
}

#[derive(Clone, Default)]
struct Group {
    style: Style,
    is_heading: bool,
}

struct Typesetting<'a> {
    input: Input,
    page: &'a mut Page,
    unknown: &'a mut IndexMap<String, Vec<Place>>,
    groups: Vec<Group>,
    environments: Vec<Environment>,
    is_maths: bool,
}

#[derive(Clone, Copy)]
struct Environment {
    layout: Layout,
    /// Only `\\` ends a line, and `&` ends a cell.
    has_rows: bool,
    was_maths: bool,
}

impl Typesetting<'_> {
    fn run(&mut self) {
        while let Some(Token { kind, line }) = self.input.take() {
            self.page.place.line = line;
            match kind {
                Kind::Command(name) => self.command(&name),
                Kind::Begin(name) => self.begin(name.trim_end_matches('*')),
                Kind::End(_) => self.end(),
                Kind::Open => self.groups.push(Group { style: self.style(), is_heading: false }),
                Kind::Close => self.close_group(),
                Kind::Char('$') => {
                    self.input.eat(&Kind::Char('$'));
                    self.is_maths = !self.is_maths;
                }
                Kind::Char('&') if self.has_rows() || self.is_maths => self.page.end_cell(),
                Kind::Char('_') if self.is_maths => self.subscript(),
                Kind::Char('^') if self.input.upcoming().next().is_some_and(is_raised_mark) => {}
                Kind::Char('~') => self.write(" "),
                Kind::Char(c) => self.write(c.encode_utf8(&mut [0; 4])),
                Kind::Newline if self.has_rows() => self.write(" "),
                Kind::Newline => self.page.end_line(),
                Kind::Paragraph if self.has_rows() => self.write(" "),
                Kind::Paragraph => {
                    self.page.blank_line();
                    self.is_maths = false;
                }
                Kind::Comment(words) => self.page.write(&Style::Comment, &words),
                Kind::Quoted(text) => self.write_run(&Style::Terminal, &text),
                Kind::Verbatim(text) => self.verbatim(&text),
            }
        }
    }

    fn style(&self) -> Style {
        self.groups.last().map(|group| group.style.clone()).unwrap_or_default()
    }

    fn has_rows(&self) -> bool {
        self.environments.last().is_some_and(|environment| environment.has_rows)
    }

    fn write(&mut self, text: &str) {
        let is_indentation = text.trim().is_empty() && self.page.last_text().is_empty();
        if !is_indentation {
            self.page.write(&self.style(), text);
        }
    }

    fn write_run(&mut self, style: &Style, text: &str) {
        self.page.end_run();
        self.page.write(style, text);
        self.page.end_run();
    }

    fn verbatim(&mut self, text: &str) {
        if !text.contains('\n') {
            return self.write_run(&Style::font("code"), text);
        }
        for line in text.lines() {
            self.page.verbatim_line(line);
            self.page.place.line += 1;
        }
    }

    fn command(&mut self, name: &str) {
        match name {
            "\\" | "newline" | "linebreak" | "cr" | "par" | "item" => self.new_line(name),
            "(" | "[" | ")" | "]" => self.is_maths = matches!(name, "(" | "["),
            "subscript" => self.subscript(),
            "heading" => {
                self.page.end_line();
                self.open_group(Group { style: Style::Plain, is_heading: true });
            }
            "left" | "right" if self.input.eat(&Kind::Char('.')) => {}
            "{" if matches!(self.input.upcoming().next(), Some(Kind::Begin(_))) => {
                self.page.layout = Layout::Alternatives
            }
            _ => self.shown_command(name),
        }
    }

    fn shown_command(&mut self, name: &str) {
        if let Some(text) = symbols::symbol(name).or((name == " ").then_some(" ")) {
            self.write(text);
            // The blank only ends the command's name, as in `\textbackslash n`.
            if name.starts_with("text") && matches!(text, "\\" | "_") {
                self.input.eat(&Kind::Char(' '));
            }
        } else if let Some(style) = symbols::style_of_argument(name) {
            // `\text` inside `\mathtt`, and any font inside a terminal or a name, change nothing of the meaning.
            let outer = self.style();
            let is_kept = !matches!(outer, Style::Plain | Style::Font(_))
                || (outer != Style::Plain && style == Style::font("roman"));
            self.open_group(Group { style: if is_kept { outer } else { style }, is_heading: false });
        } else if let Some(style) = symbols::style_of_group(name) {
            if let Some(group) = self.groups.last_mut() {
                group.style = style;
            }
        } else if let Some(mark) = symbols::accent(name) {
            let letter = characters(&self.input.argument());
            self.write(&if letter.is_empty() { name.to_owned() } else { (letter + mark).nfc().collect() });
        } else if self.input.is_at(&Kind::Open) && self.input.upcoming().nth(1) != Some(&Kind::Close) {
            self.open_group(Group { style: Style::font(name), is_heading: false });
        } else {
            let places = self.unknown.entry(name.to_owned()).or_default();
            if places.last() != Some(&self.page.place) {
                places.push(self.page.place);
            }
            self.write_run(&Style::font("command"), name);
        }
    }

    fn open_group(&mut self, group: Group) {
        if group.style != self.style() {
            self.page.end_run();
        }
        let has_braces = self.input.eat(&Kind::Open);
        if !has_braces {
            let mut argument = self.input.argument();
            argument.push(Token { kind: Kind::Close, line: self.page.place.line });
            self.input.put_back(argument);
        }
        self.groups.push(group);
    }

    fn close_group(&mut self) {
        let Some(group) = self.groups.pop() else { return };
        if group.is_heading {
            self.page.end_line_as(LineKind::Heading);
        } else if group.style != self.style() {
            self.page.end_run();
        }
    }

    fn new_line(&mut self, command: &str) {
        self.page.end_line();
        let Some(mut option) = self.input.optional_argument() else { return };
        if command != "item" && !regex!(r"^-?[\d.]+ ?[a-z]{2}$").is_match(&characters(&option)) {
            let bracket = |c| Token { kind: Kind::Char(c), line: self.page.place.line };
            option.insert(0, bracket('['));
            option.push(bracket(']'));
            self.input.put_back(option);
        } else if command == "item" && regex!(r"\pL\pL|[A-Z]").is_match(&characters(&option)) {
            self.input.put_back(option);
        }
    }

    /// `x_{opt}` is optional, and `A_1` stays one symbol even in compact notation.
    fn subscript(&mut self) {
        let index = characters(&self.input.argument());
        let follows_capital = self.page.last_text().ends_with(|c: char| c.is_ascii_uppercase());
        let lowered = index.chars().map(|c| c.to_digit(10).and_then(|digit| char::from_u32('₀' as u32 + digit)));
        match lowered.collect::<Option<String>>() {
            _ if matches!(index.trim(), "opt" | "optional") => self.page.write(&Style::Plain, "?"),
            Some(digits) if follows_capital => self.page.append(&digits),
            _ => self.page.append(&format!("_{index}")),
        }
    }

    fn begin(&mut self, name: &str) {
        if self.page.layout == Layout::Free {
            bnf::rewrite(name, &mut self.input);
        }
        let follows_brace = self.page.layout == Layout::Alternatives && !self.has_rows();
        let is_table = ["tabular", "tabularx", "longtable", "tabu", "supertabular"].contains(&name);
        let is_formula = ["align", "eqnarray", "array", "gather", "split", "matrix", "cases", "equation", "multline"];
        let is_formula = is_formula.iter().any(|part| name.contains(part));
        let layout = match name {
            _ if name.ends_with("cases") || follows_brace => Layout::Alternatives,
            _ if is_table || is_formula || name.contains("grammar") || name.contains("bnf") => Layout::Rules,
            _ => Layout::Free,
        };
        // The first row of `cases` belongs on the line of its arrow.
        if layout != Layout::Alternatives && !self.has_rows() {
            self.page.edge();
        }
        self.environments.push(Environment { layout, has_rows: is_table || is_formula, was_maths: self.is_maths });
        self.page.layout = layout;
        self.is_maths |= is_formula;
        if is_table || name == "array" || layout == Layout::Free {
            self.input.optional_argument();
        }
        if is_table
            || name.ends_with("array") && name != "eqnarray"
            || name.starts_with("align") && name.ends_with("at")
            || layout == Layout::Free
        {
            while self.input.is_at(&Kind::Open) {
                self.input.argument();
            }
        }
    }

    fn end(&mut self) {
        let Some(ended) = self.environments.pop() else { return };
        self.is_maths = ended.was_maths;
        if self.has_rows() {
            self.page.end_line()
        } else {
            self.page.edge()
        }
        self.page.layout = self.environments.last().map_or(Layout::Free, |environment| environment.layout);
    }
}

/// What `^` raises in a grammar is a prime or an operator, which plain text writes on the line.
fn is_raised_mark(kind: &Kind) -> bool {
    matches!(kind, Kind::Open | Kind::Command(_) | Kind::Char('*' | '+' | '?' | '\''))
}
