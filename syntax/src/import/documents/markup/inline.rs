//! Parses the markup inside a line of Markdown or HTML: code, emphasis, links, escapes, formulas and tags.

use rustc_hash::FxHashSet;

use super::entities::entity;
use super::latex::Typesetter;
use super::page::Page;
use super::runs::Style;
use crate::import::documents::lines::LineKind;
use crate::import::macros::regex;
use crate::parse::is_word_char;

/// How far to look for the end of a span, so that a long line of openers takes linear time.
const LONGEST_SPAN: usize = 600;

/// Spans inside one another.
const NESTING: usize = 8;

pub struct Inline {
    pub page: Page,
    pub typesetter: Typesetter,
    /// `<b>` is a tag only in a document that has `</b>`. Elsewhere it names a rule.
    tags: FxHashSet<String>,
    /// The styles of the tags that are open.
    open: Vec<Style>,
    pub is_in_row: bool,
    /// The tag whose content is not shown, such as `script`.
    hidden_by: Option<String>,
}

impl Inline {
    pub fn new(document: &str, file: usize) -> Inline {
        let closed = regex!(r"</([A-Za-z][A-Za-z0-9]*)>").captures_iter(document).map(|tag| tag[1].to_lowercase());
        let tags = closed.chain(["br", "hr"].map(String::from)).collect();
        let (typesetter, open, is_in_row, hidden_by) = Default::default();
        Inline { page: Page::new(file), typesetter, tags, open, is_in_row, hidden_by }
    }

    pub fn read(&mut self, text: &str) {
        self.read_in(text, None, 0);
    }

    fn read_in(&mut self, text: &str, span_style: Option<&Style>, depth: usize) {
        let mut at = 0;
        while let Some(first) = text[at..].chars().next() {
            let rest = &text[at..];
            let (near, before) = (&rest[..rest.floor_char_boundary(LONGEST_SPAN)], text[..at].chars().next_back());
            let style = span_style.or(self.open.last()).cloned().unwrap_or_default();
            let taken = match first {
                '<' if near.starts_with("<!") => self.comment(near),
                '<' => self.tag(rest),
                _ if self.hidden_by.is_some() => Some(first.len_utf8()),
                '&' => entity(near).map(|(c, length)| self.write(&style, &c.to_string(), length)),
                '\\' if near[1..].starts_with(|c| "<>|*_[]{}()#+-.!`~$&=:".contains(c)) => {
                    Some(self.write(&style, &near[1..2], 2))
                }
                '`' => self.code(near, before),
                '$' => self.formula(near),
                '*' | '_' | '[' if depth < NESTING => span(near, before).map(|span| {
                    self.read_in(span.content, Some(&Style::font(span.font)), depth + 1);
                    self.page.end_run();
                    span.length
                }),
                _ => None,
            };
            at += taken.unwrap_or_else(|| self.write(&style, &rest[..first.len_utf8()], first.len_utf8()));
        }
    }

    /// Gives `length` back.
    fn write(&mut self, style: &Style, text: &str, length: usize) -> usize {
        self.page.write(style, text);
        length
    }

    /// A backtick at the end of a name is a prime.
    fn code(&mut self, text: &str, before: Option<char>) -> Option<usize> {
        let fence = &text[..text.len() - text.trim_start_matches('`').len()];
        let inner = &text[fence.len()..];
        if before.is_some_and(is_word_char) && inner.starts_with(char::is_whitespace) {
            return None;
        }
        let content = &inner[..inner.find(fence)?];
        let shown = if self.is_in_row { content.replace("\\|", "|") } else { content.to_owned() };
        self.page.write(&Style::font("code"), &shown);
        self.page.end_run();
        Some(content.len() + 2 * fence.len())
    }

    /// Between two end markers, as in `S $ | T $`, there is no formula.
    fn formula(&mut self, text: &str) -> Option<usize> {
        let found = regex!(r"^\$\$?`?((?:\\.|[^$\\])+?)`?\$\$?").captures(text)?;
        let content = &found[1];
        let is_tight = content.trim().len() == content.len() && !content.starts_with(['\'', '"', '|']);
        if !is_tight && !regex!(r"\\[a-zA-Z]{2}").is_match(content) {
            return None;
        }
        self.typesetter.formula(content, &mut self.page);
        Some(found[0].len())
    }

    fn comment(&mut self, text: &str) -> Option<usize> {
        let comment = regex!(r"^<!(?:--(.*?)--|[^>]*)>").captures(text)?;
        Some(self.write(&Style::Comment, comment.get(1).map_or("", |words| words.as_str()), comment[0].len()))
    }

    /// A tag may be as long as the picture in it. It ends before the next `<`, so the time is still linear.
    fn tag(&mut self, text: &str) -> Option<usize> {
        if let Some(script) = regex!(r"^<su[bp]>(?:<\w+>)?\s*(opt|[*+?'])\s*(?:</\w+>)?</su[bp]>").captures(text) {
            return Some(self.write(&Style::Plain, &script[1].replace("opt", "?"), script[0].len()));
        }
        let tag = regex!(r"^<(/?)([A-Za-z][A-Za-z0-9]*)(\s[^<>]*=[^<>]*|\s*/?)>").captures(text)?;
        let (is_end, name) = (!tag[1].is_empty(), tag[2].to_lowercase());
        if !self.tags.contains(&name) && !tag[3].contains("=\"") {
            return None;
        }
        if self.hidden_by.is_some() {
            self.hidden_by.take_if(|hider| is_end && *hider == name);
            return Some(tag[0].len());
        }
        match (name.as_str(), is_end) {
            ("script" | "style" | "title", false) => self.hidden_by = Some(name),
            ("td" | "th", true) => self.page.end_cell(),
            ("tr", _) => {
                self.page.end_line();
                self.is_in_row = !is_end;
            }
            ("p" | "div", _) if self.is_in_row => {}
            ("br" | "p" | "div" | "li" | "dt" | "dd", _) => self.page.end_line(),
            ("h1" | "h2" | "h3" | "h4" | "h5" | "h6", true) => self.page.end_line_as(LineKind::Heading),
            ("pre" | "table" | "hr", _) => self.page.edge(),
            ("b" | "strong" | "i" | "em" | "code" | "tt" | "kbd" | "u" | "span" | "font" | "a" | "var", _) => {
                self.page.end_run();
                if is_end {
                    self.open.pop();
                } else {
                    let class = regex!(r#"(?:class|color)="[^"]*""#).find(&tag[3]).map_or("", |class| class.as_str());
                    self.open.push(Style::Font(name + class));
                }
            }
            _ => {}
        }
        Some(tag[0].len())
    }
}

struct InlineSpan<'a> {
    font: &'static str,
    content: &'a str,
    length: usize,
}

/// A link or emphasis. The stars of `a* b*` and `'*' | '*'` open none, and `[a](b)` is an option and a group.
fn span(text: &str, before: Option<char>) -> Option<InlineSpan<'_>> {
    if let Some(link) = regex!(r"^\[([^\[\]]+)\]\((?:#|https?:|\.*/|[\w/-]+\.(?:md|html))[^()\s]*\)").captures(text) {
        return Some(InlineSpan { font: "link", content: link.get(1)?.as_str(), length: link[0].len() });
    }
    let mark = ["***", "**", "__", "*", "_"].into_iter().find(|mark| text.starts_with(mark))?;
    let mark = if text.starts_with("*****") { "**" } else { mark };
    let inner = &text[mark.len()..];
    let opens = match mark.len() {
        1 => inner.starts_with(|c: char| c.is_alphanumeric() || "<\\&`[".contains(c)),
        _ => inner.starts_with(|c: char| !c.is_whitespace()),
    };
    if !opens
        || before.is_some_and(|c| {
            "'\"".contains(c) || (is_word_char(c) && mark != "**") || (mark == "*" && ")>".contains(c))
        })
    {
        return None;
    }
    let closes = |&end: &usize| {
        let is_escaped = inner[..end].ends_with('\\') && !inner[..end].ends_with("\\\\");
        let ends_word = |after: &str| mark.len() > 1 || !after.starts_with(char::is_alphanumeric);
        inner[end..].strip_prefix(mark).is_some_and(ends_word)
            && !inner[..end].ends_with(char::is_whitespace)
            && !is_escaped
    };
    let end = inner.char_indices().skip(1).map(|(end, _)| end).find(closes)?;
    Some(InlineSpan {
        font: if mark.len() == 1 { "italic" } else { "bold" },
        content: &inner[..end],
        length: end + 2 * mark.len(),
    })
}
