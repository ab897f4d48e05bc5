//! Writes a document's classified lines in `.ll1` syntax: rules get a standard arrow, and prose becomes comments.

use rustc_hash::FxHashSet;

use super::Extracted;
use super::names::Respelling;
use super::roles::{Conventions, Role, has_list_below, indent};
use crate::import::documents::lines::{Arrow, Head, Line, LineKind, arrow_at, bare, head_of, starts_with_bar};
use crate::import::macros::regex;
use crate::import::{Place, Remark, excerpt};
use crate::parse::spelling::{is_bar, strong_arrow, weak_arrow};
use crate::text::code;

/// How far into a line its arrow, or the name of the start rule, is looked for.
const LONGEST_OPENING: usize = 80;

pub struct LineWriter<'a> {
    pub extracted: Extracted,
    conventions: Conventions<'a>,
    heads: FxHashSet<&'a str>,
    respelling: Option<Respelling>,
    /// Names have angle brackets and keywords have quotes, so a bare word is neither.
    marks_every_symbol: bool,
    /// Punctuation has quotes, so a bare `--` is no terminal.
    quotes_marks: bool,
    /// The indentation of the last head.
    margin: usize,
    below: Below,
}

/// What the lines below the last head are.
#[derive(Clone, Copy, PartialEq)]
enum Below {
    Continuations,
    /// The head stood alone, so they are its body even where pasting lost their indentation.
    Body,
    /// One alternative each, and none has come yet.
    FirstAlternative,
    /// One alternative each, unless they are indented further than this.
    Alternatives(usize),
}

impl<'a> LineWriter<'a> {
    /// `heads` and `rule_lines` are those of the rules that were taken.
    pub fn new(conventions: Conventions<'a>, heads: &[&'a str], rule_lines: &[&str]) -> LineWriter<'a> {
        let has = |sign: &regex::Regex| rule_lines.iter().any(|line| sign.is_match(line));
        let respelling = Respelling::new(heads.iter().copied());
        let changes = respelling.iter().map(|respelling| {
            Remark::general(format!("names such as {} are put in angle brackets", code(&respelling.example)))
        });
        LineWriter {
            extracted: Extracted {
                changes: changes.collect(),
                is_rearranged: conventions.is_listed,
                ..Extracted::default()
            },
            conventions,
            heads: heads.iter().copied().collect(),
            respelling,
            marks_every_symbol: heads.iter().all(|head| head.starts_with('<')) && has(regex!(r#"\B['"]\pL"#)),
            quotes_marks: has(regex!(r#"'[-+*/=;,(]'|"[-+*/=;,(]""#)),
            margin: 0,
            below: Below::Continuations,
        }
    }

    fn remark_once(&mut self, place: Place, message: String) {
        if !self.extracted.changes.iter().any(|change| change.message == message) {
            self.extracted.changes.push(Remark::at(place, message));
        }
    }

    fn write(&mut self, place: Place, text: String) {
        let follows_gap = self.extracted.lines.last().is_none_or(|last| last.text.is_empty());
        if !(text.is_empty() && follows_gap) {
            self.extracted.lines.push(Line { place, kind: LineKind::Text, text });
        }
    }

    pub fn rule_line(&mut self, line: &Line, role: &Role) {
        self.extracted.originals.push(line.clone());
        let text = match role {
            Role::Rule(head) => self.first_line(line, head),
            _ => self.further_line(line),
        };
        let text = self.with_usual_comment(text.replace("(one of)", "one of").trim_end());
        self.write(line.place, self.respelt(text));
    }

    fn first_line(&mut self, line: &Line, head: &Head) -> String {
        let body = &line.text[head.arrow.end..];
        self.margin = indent(&line.text);
        self.below = match has_list_below(&line.text, head) {
            true if self.conventions.is_listed && body.trim().is_empty() => Below::FirstAlternative,
            true => Below::Body,
            false => Below::Continuations,
        };
        if let Some(gloss) = regex!(r"\pL{2,}").find(&line.text[..head.name.start]) {
            self.write(line.place, format!("// {}", gloss.as_str()));
        }
        self.opening(line, head) + body
    }

    fn further_line(&mut self, line: &Line) -> String {
        let (text, depth) = (line.text.trim_start(), indent(&line.text));
        let quoted_bars = || regex!(r"(^|\s)\|(\s|$)").replace_all(text, "$1'|'$2");
        let follows_bar = self.extracted.lines.last().is_some_and(|last| last.text.ends_with(is_bar));
        match self.below {
            Below::FirstAlternative if text.contains("one of") => self.below = Below::Body,
            Below::FirstAlternative => {
                self.below = Below::Alternatives(depth);
                return self.awaited(&quoted_bars());
            }
            Below::Alternatives(margin) if depth <= margin => {
                self.remark_once(line.place, "each line below a head is read as an alternative".to_owned());
                return format!("    | {}", quoted_bars());
            }
            _ if follows_bar && !starts_with_bar(text) => {
                self.extracted.is_rearranged |= depth <= self.margin;
                return self.awaited(text);
            }
            _ => {}
        }
        match depth.saturating_sub(self.margin) {
            0 if self.below != Below::Continuations => format!("    {text}"),
            depth => " ".repeat(depth) + text,
        }
    }

    /// Writes the text that follows an arrow or a bar at the end of the last line. If the text looks like a rule of its
    /// own, it is joined to that line.
    fn awaited(&mut self, text: &str) -> String {
        let is_like_rule =
            head_of(text).is_some_and(|head| head.family.is_unambiguous() || head.family == self.conventions.arrow);
        match self.extracted.lines.pop_if(|last| is_like_rule && !last.text.contains("//")) {
            Some(last) => format!("{} {text}", last.text),
            None => format!("    {text}"),
        }
    }

    fn respelt(&self, text: String) -> String {
        self.respelling.as_ref().map(|respelling| respelling.apply(&text)).unwrap_or(text)
    }

    /// The number, the head and the arrow, as an `.ll1` file has them.
    fn opening(&mut self, line: &Line, head: &Head) -> String {
        let (label, arrow) = (line.text[..head.name.start].trim(), &line.text[head.arrow.clone()]);
        let is_number = regex!(r"^(?:\d+[.)]?|\(\d+\)|\[\d+[a-z]?\])$").is_match(label);
        let is_known =
            strong_arrow(arrow).or(weak_arrow(arrow)) == Some(arrow) && head.family == self.conventions.arrow;
        let usual = if is_known && head.family != Arrow::Backward { arrow } else { self.conventions.arrow.spelling() };
        if usual != arrow {
            self.remark_once(line.place, format!("{} is read as the arrow", code(arrow)));
        }
        let number = if is_number { format!("{label} ") } else { String::new() };
        format!("{number}{} {usual}", &line.text[head.name.clone()])
    }

    /// Writes `-- words` and the like, at the end of a rule, as `// words`. Where all symbols have quotes or angle
    /// brackets, so is `(words)`.
    fn with_usual_comment(&self, text: &str) -> String {
        let aside = regex!(r#"^([^(]*?(?:['"]\(['"][^(]*?)*['">])\s+\((\pL[\pL ,.-]+)\)$"#).captures(text);
        if let Some(aside) = aside.filter(|_| self.marks_every_symbol) {
            return format!("{}  // {}", &aside[1], &aside[2]);
        }
        let comment = regex!(r#"^(?:[^'"]|\b'|'[^']*'|"[^"]*")*?(\s--+|(?:\s\s|\t)[;%!]+)\s+(\pL.*)$"#).captures(text);
        let Some((mark, words)) = comment.as_ref().and_then(|found| Some((found.get(1)?, &found[2]))) else {
            return text.to_owned();
        };
        let are_symbols = words.contains(['|', '<', '"']) || self.conventions.mentions_rule(words);
        if self.conventions.is_prose(words) || (!are_symbols && (self.quotes_marks || words.contains(' '))) {
            return format!("{}  // {words}", text[..mark.start()].trim_end());
        }
        text.to_owned()
    }

    pub fn between_rules(&mut self, lines: &[Line], roles: &[Role], kept: &[bool]) {
        for ((line, role), &is_kept) in lines.iter().zip(roles).zip(kept) {
            let text = line.text.trim();
            if let Some(start) = self.declared_start(text).filter(|_| matches!(role, Role::Prose)) {
                self.extracted
                    .changes
                    .push(Remark::at(line.place, format!("{} is taken for the start rule", code(start))));
                self.write(line.place, self.respelt(format!("%start {start}")));
                continue;
            }
            if matches!(role, Role::Prose) && self.resembles_rule(text) {
                let message = format!("left out {}, which is like a rule but cannot be read as one", excerpt(text));
                self.extracted.omissions.push(Remark::at(line.place, message));
            }
            self.extracted.is_rearranged |=
                matches!(role, Role::Rule(head) if self.heads.contains(&line.text[head.name.clone()]));
            if is_kept && matches!(role, Role::Comment | Role::Directive) {
                self.extracted.originals.push(line.clone());
            }
            let written = match role {
                Role::Blank | Role::Edge => String::new(),
                _ if !is_kept => continue,
                Role::Directive => text.to_owned(),
                Role::Comment => regex!(r"^(?:--+|;+|%+|!) ?").replace(text, "// ").into_owned(),
                Role::Heading | Role::Prose | Role::Rule(_) | Role::More => format!("// {text}"),
            };
            if matches!(role, Role::Heading) {
                self.write(line.place, String::new());
            }
            self.write(line.place, written);
        }
    }

    /// `Start symbol: S`, in the languages that courses are mostly given in.
    fn declared_start<'t>(&self, text: &'t str) -> Option<&'t str> {
        let declaration = regex!(
            r"(?i)^[\w\s]{0,12}(?:start|axiom|ini[ctz]ial|начальн|开始)[\w\s]{0,20}[:=：]\s*\{?\s*([^\s{}]+?)\s*\}?[.;]?$"
        );
        let name = declaration.captures(text.get(..text.len().min(LONGEST_OPENING))?)?.get(1)?.as_str();
        (self.heads.contains(name) && !bare(name).is_empty()).then_some(name)
    }

    fn resembles_rule(&self, text: &str) -> bool {
        let has_arrow = |(at, _): (usize, char)| {
            let is_arrow = arrow_at(&text[at..])
                .is_some_and(|(arrow, _)| arrow.is_unambiguous() && arrow == self.conventions.arrow);
            is_arrow && at > 0 && !self.conventions.is_prose(&text[..at])
        };
        text.char_indices().take(LONGEST_OPENING).any(has_arrow)
            || (starts_with_bar(text) && !text.ends_with('|') && self.conventions.mentions_rule(text))
    }
}
