//! Parses the blocks of a Markdown document, and any HTML in it.
//!
//! This reads the source as its writer meant it, which a CommonMark parser would not: in most grammars `<expr>` is no
//! tag, `a* b*` no emphasis and `+ Term` no list.

use regex::Captures;

use super::inline::Inline;
use super::runs::Style;
use super::styles::resolve;
use crate::import::Remark;
use crate::import::documents::lines::{Arrow, Line, LineKind, head_of, split_lines};
use crate::import::macros::regex;

pub fn lines(text: &str, file: usize, remarks: &mut Vec<Remark>) -> Vec<Line> {
    let mut reader = BlockReader { lines: split_lines(text).collect(), at: 0, inline: Inline::new(text, file) };
    while reader.at < reader.lines.len() {
        reader.block();
    }
    let Inline { page, typesetter, .. } = reader.inline;
    typesetter.report(remarks);
    resolve(page, remarks)
}

struct BlockReader<'a> {
    lines: Vec<&'a str>,
    at: usize,
    inline: Inline,
}

impl<'a> BlockReader<'a> {
    fn take_line(&mut self) -> Option<&'a str> {
        let line = *self.lines.get(self.at)?;
        self.at += 1;
        self.inline.page.place.line = self.at;
        Some(line)
    }

    fn block(&mut self) {
        let Some(source) = self.take_line() else { return };
        let line = without_quote_marks(source);
        let next = self.lines.get(self.at).copied().unwrap_or_default();
        if let Some(fence) = regex!(r"^\s*(?:[-*] |\d+\. )?(```+|~~~+)\s*([^`]*)$").captures(line) {
            self.fenced(&fence[1], fence[2].trim(), line.len() < source.len());
        } else if let Some(span) = self.span_of_rules(line) {
            self.fenced(&span[1], &span[2], line.len() < source.len());
        } else if line.trim_start().starts_with(".. productionlist::") {
            self.production_list();
        } else if line.trim_start().starts_with("$$") && line.matches("$$").count() == 1 {
            self.formula(line, "$$");
        } else if line.trim_start().starts_with("\\begin{") {
            self.formula(line, "\\end{");
        } else if line.trim_start().starts_with("<!--") && !line.contains("-->") {
            self.hidden();
        } else if line.contains('|') && regex!(r"^\s*\|?(?:\s*:?-+:?\s*\|)+(?:\s*:?-+:?)?\s*$").is_match(next) {
            self.table();
        } else if line.trim().is_empty() && !self.inline.is_in_row {
            self.inline.page.blank_line();
        } else if is_ruler(line) {
            self.inline.page.edge();
        } else if let Some(heading) = regex!(r"^#+\s*(.*?)[\s#]*$").captures(line) {
            self.inline.read(&heading[1]);
            self.inline.page.end_line_as(LineKind::Heading);
        } else {
            self.text(line, next);
        }
    }

    /// A code span that starts with a rule, and ends a later line.
    fn span_of_rules(&self, line: &'a str) -> Option<Captures<'a>> {
        let span = regex!(r"^\s*(``?)([^`]+)$").captures(line).filter(|span| is_rule(&span[2]))?;
        let closing = self.lines[self.at..].iter().find(|line| line.contains('`'))?;
        (!closing.trim_end().strip_suffix(&span[1])?.contains('`')).then_some(span)
    }

    /// Sphinx has names in backquotes, and starts each further line of a rule with a colon.
    fn production_list(&mut self) {
        self.inline.page.edge();
        while self.lines.get(self.at).is_some_and(|line| line.is_empty() || line.starts_with([' ', '\t'])) {
            let line = self.take_line().unwrap_or_default();
            let line = regex!(r"^(\s*):").replace(line, "$1 ");
            self.inline.page.verbatim_line(&regex!(r"`~?(?:[\w-]+:)?([\w-]+)`").replace_all(&line, "$1"));
        }
        self.inline.page.edge();
    }

    /// What follows the opening fence names a language, unless it is already the first rule.
    fn fenced(&mut self, fence: &str, language: &str, is_quoted: bool) {
        self.inline.page.edge();
        let first = self.at;
        let length = self.lines[first..].iter().take_while(|line| !line.trim_end().ends_with(fence)).count();
        let content = self.lines[first..first + length].join("\n");
        if matches!(language, "math" | "latex" | "tex") && regex!(r"\\[a-zA-Z]{2}").is_match(&content) {
            self.inline.page.place.line += 1;
            self.inline.typesetter.formula(&content, &mut self.inline.page);
            self.at += length + 1;
        } else if matches!(language, "mermaid" | "dot" | "plantuml") {
            self.at += length + 1;
        } else {
            if is_rule(language) {
                self.inline.page.verbatim_line(language);
            }
            for _ in 0..=length {
                let Some(line) = self.take_line() else { break };
                let line = if is_quoted { without_quote_marks(line) } else { line };
                self.inline.page.verbatim_line(if self.at > first + length {
                    line.trim_end().trim_end_matches(['`', '~'])
                } else {
                    line
                });
            }
        }
        self.inline.page.edge();
    }

    fn formula(&mut self, first: &str, closer: &str) {
        let name = regex!(r"\\begin\{([^}]*)").captures(first).filter(|_| closer != "$$");
        let closer = format!("{closer}{}", name.as_ref().map_or("", |name| &name[1]));
        let mut source = first.to_owned();
        let mut is_closed = name.is_some() && first.contains(&closer);
        while !is_closed && let Some(line) = self.lines.get(self.at) {
            source = source + "\n" + line;
            is_closed = line.contains(&closer);
            self.at += 1;
        }
        self.inline.page.edge();
        self.inline.typesetter.formula(&source.replace("$$", ""), &mut self.inline.page);
        self.inline.page.edge();
    }

    /// A comment of several lines, which mostly holds rules that were given up.
    fn hidden(&mut self) {
        while self.take_line().is_some_and(|line| !line.contains("-->")) {}
        self.inline.page.edge();
    }

    /// The row of titles is left out.
    fn table(&mut self) {
        self.at += 1;
        self.inline.page.edge();
        self.inline.is_in_row = true;
        while self.lines.get(self.at).is_some_and(|line| line.contains('|')) {
            let row = self.take_line().unwrap_or_default().trim();
            let row = row.strip_prefix('|').unwrap_or(row);
            for cell in regex!(r"((?:`[^`]*`|\\.|[^|])*)\|?").captures_iter(row) {
                self.inline.read(cell[1].trim());
                self.inline.page.end_cell();
            }
            self.inline.page.end_line();
        }
        self.inline.is_in_row = false;
        self.inline.page.edge();
    }

    fn text(&mut self, line: &str, next: &str) {
        let line = line.trim_end();
        let line = line.strip_suffix('\\').filter(|kept| !kept.ends_with(['|', '\\'])).unwrap_or(line);
        let previous = self.at.checked_sub(2).map_or("", |at| self.lines[at]);
        match regex!(r"^(\s*)([-*+]|\d+[.)])\s+(.*)").captures(line) {
            Some(item) if is_list_item(&item[2], &item[3], [previous, next]) => {
                self.inline.page.write(&Style::Plain, &item[1]);
                self.inline.read(&item[3]);
            }
            _ => self.inline.read(line),
        }
        if self.inline.is_in_row {
            self.inline.page.write(&Style::Plain, " ");
        } else {
            let is_title = is_ruler(next) && head_of(line).is_none() && previous.trim().is_empty();
            self.inline.page.end_line_as(if is_title { LineKind::Heading } else { LineKind::Text });
        }
    }
}

/// Whether `text` starts a rule. An info string after a fence, such as `js:main.js` or `ebnf title="Sums"`, does not.
fn is_rule(text: &str) -> bool {
    head_of(text).is_some_and(|head| {
        head.family.is_unambiguous() || (head.family <= Arrow::Colon && text[head.arrow.end..].starts_with([' ', '\t']))
    })
}

fn without_quote_marks(line: &str) -> &str {
    &line[regex!(r"^(?:>(?: |$))*").find(line).map_or(0, |marks| marks.end())..]
}

fn is_ruler(line: &str) -> bool {
    regex!(r"^\s*(?:---+|===+|\*\*\*+|___+)\s*$").is_match(line)
}

/// `+ Term Rest` on a line of its own may be an alternative, with `+` as its first terminal.
fn is_list_item(mark: &str, content: &str, neighbours: [&str; 2]) -> bool {
    let has_sibling =
        neighbours.iter().any(|line| line.trim_start().strip_prefix(mark).is_some_and(|rest| rest.starts_with(' ')));
    mark.len() > 1
        || has_sibling
        || content.starts_with(['`', '*', '_', '$', '\\', '|', '['])
        || head_of(content).is_some()
}
