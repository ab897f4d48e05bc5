//! Classifies each line of a document: it starts a rule, continues one, or is prose, a comment or a heading.

use rustc_hash::FxHashSet;

use super::arrow::{Mentions, is_phrase, looks_like_grammar, mentions_with, symbols, vote};
use crate::import::documents::lines::{Arrow, Head, Line, LineKind, arrow_at, bare, head_of, starts_with_bar, words};
use crate::import::macros::regex;

/// A line with this many words may be a sentence.
const SENTENCE: usize = 4;

/// A line that starts with a bar still continues its rule after this many lines of prose.
const INTERRUPTION: usize = 2;

/// A document gives each alternative its own line only if fewer than one rule in this many has a bar.
const RULES_FOR_A_BAR: usize = 5;

#[derive(Clone, Debug)]
pub enum Role {
    Blank,
    Edge,
    Heading,
    Comment,
    Directive,
    Rule(Head),
    /// More of the rule above.
    More,
    Prose,
}

/// The document's conventions, inferred from all its lines before any is classified.
pub struct Conventions<'a> {
    pub arrow: Arrow,
    /// The heads of the lines with that arrow, without brackets.
    names: FxHashSet<&'a str>,
    mentions: Mentions<'a>,
    has_terminators: bool,
    /// ISO's names with spaces are common here.
    has_phrases: bool,
    /// As in the C standard: a head stands alone, each line below it is an alternative, and a bar is a terminal.
    pub is_listed: bool,
}

/// The rule that later lines may continue.
#[derive(Clone, Copy)]
struct OpenRule<'a> {
    indent: usize,
    last_line: &'a str,
    has_body: bool,
    /// Its head stands alone, as where each line below it is an alternative.
    is_list: bool,
    follows_gap: bool,
    follows_edge: bool,
    prose_lines: usize,
}

/// None if no line is like a rule.
pub fn roles(lines: &[Line]) -> Option<(Vec<Role>, Conventions<'_>)> {
    let mut comment_end = None;
    let fixed: Vec<Option<Role>> = lines.iter().map(|line| fixed_role(line, &mut comment_end)).collect();
    let texts: Vec<&str> = lines
        .iter()
        .zip(&fixed)
        .map(|(line, role)| if role.is_none() { without_comment(&line.text) } else { "" })
        .collect();
    let heads: Vec<Option<Head>> = texts.iter().map(|text| head_of(text)).collect();
    let conventions = Conventions::new(&texts, &heads)?;

    let (mut roles, mut open) = (Vec::new(), None::<OpenRule>);
    for (at, (fixed, head)) in fixed.into_iter().zip(heads).enumerate() {
        let (text, next) = (texts[at], texts.get(at + 1).copied().unwrap_or_default());
        let is_alternative = open.is_some_and(|open| conventions.lists_alternative(open, text));
        let role = fixed.or(is_alternative.then_some(Role::More)).unwrap_or_else(|| {
            match head.filter(|head| conventions.starts_rule(text, next, head, open)) {
                Some(head) => Role::Rule(head),
                None if conventions.is_foreign_comment(text) => Role::Comment,
                None if open.is_some_and(|open| conventions.continues(open, text)) => Role::More,
                None => Role::Prose,
            }
        });
        let fresh = |indent, has_body, is_list| OpenRule {
            is_list,
            indent,
            last_line: text,
            has_body,
            follows_gap: false,
            follows_edge: false,
            prose_lines: 0,
        };
        open = match &role {
            Role::Rule(head) => {
                let is_list = has_list_below(text, head);
                Some(fresh(indent(text), !is_list, is_list))
            }
            Role::More => open.map(|open| fresh(open.indent, true, open.is_list)),
            Role::Blank => open.map(|open| OpenRule { follows_gap: true, ..open }),
            Role::Edge => open.map(|open| OpenRule { follows_edge: true, follows_gap: true, ..open }),
            Role::Prose => open.map(|open| OpenRule { prose_lines: open.prose_lines + 1, ..open }),
            Role::Comment => open,
            Role::Heading | Role::Directive => None,
        };
        roles.push(role);
    }
    Some((roles, conventions))
}

/// The role of a line that has it whatever the arrow is. `comment_end` is the mark that an open comment awaits.
fn fixed_role(line: &Line, comment_end: &mut Option<&'static str>) -> Option<Role> {
    let text = line.text.trim();
    if line.kind == LineKind::Edge {
        *comment_end = None;
        return Some(Role::Edge);
    }
    let opened = [("/*", "*/"), ("(*", "*)")].into_iter().find(|pair| text.starts_with(pair.0));
    if let Some(closer) = comment_end.or(opened.map(|pair| pair.1)) {
        *comment_end = (!text.contains(closer)).then_some(closer);
        let after = text.rsplit_once(closer).map_or("", |(_, after)| after);
        return Some(if after.is_empty() { Role::Comment } else { Role::More });
    }
    match text {
        _ if line.kind == LineKind::Heading => Some(Role::Heading),
        "" => Some(Role::Blank),
        _ if text.starts_with("//") || (text.starts_with('#') && !text.starts_with("#x")) => Some(Role::Comment),
        _ if regex!(r"^(?:%[a-z]{2}|%%$|@terminals$|(?:NON[_-]?)?TERMINALS *=[^>])").is_match(text) => {
            Some(Role::Directive)
        }
        _ => None,
    }
}

impl<'a> Conventions<'a> {
    fn new(texts: &[&'a str], heads: &[Option<Head>]) -> Option<Conventions<'a>> {
        let arrow = vote(texts, heads)?;
        let mentions = mentions_with(arrow, texts, heads);
        let name_of = |(text, head): (&&'a str, &Option<Head>)| {
            Some(&text[head.as_ref().filter(|head| head.family == arrow)?.name.clone()])
        };
        let names: Vec<&str> = texts.iter().zip(heads).filter_map(name_of).collect();
        let is_ended = |(text, head): &(&&str, &Option<Head>)| {
            let is_rule = head.as_ref().is_some_and(|head| head.family == arrow);
            ends_with_terminator(text) && (is_rule || text.starts_with([' ', '\t', '|', ';']))
        };
        let has_terminators = 3 * texts.iter().zip(heads).filter(is_ended).count() >= 2 * names.len();
        let used_phrases = names.iter().filter(|name| is_phrase(name) && mentions.has(name)).count();
        let has_phrases = 5 * used_phrases > names.len();
        let is_list = |(text, head): &(&&str, &Option<Head>)| {
            head.as_ref().is_some_and(|head| head.family == arrow && has_list_below(text, head))
        };
        let lists = texts.iter().zip(heads).filter(is_list).count();
        let bars = texts.iter().filter(|text| regex!(r"(?:^|[^|'\x22])[|｜](?:[^|=]|$)").is_match(text)).count();
        let is_listed = !has_terminators && 3 * lists >= 2 * names.len() && RULES_FOR_A_BAR * bars < lists;
        let names = names.into_iter().map(bare).collect();
        Some(Conventions { arrow, names, mentions, has_terminators, has_phrases, is_listed })
    }

    /// Such a line is an alternative even if it looks like a rule or a comment, as `label : statement` and `-- x` do.
    fn lists_alternative(&self, open: OpenRule, text: &str) -> bool {
        let is_next =
            open.is_list && !open.follows_gap && open.prose_lines == 0 && indent(text) >= indent(open.last_line);
        let starts_list =
            || head_of(text).is_some_and(|head| has_list_below(text, &head)) && indent(text) <= open.indent;
        self.is_listed && is_next && !starts_list() && !self.is_prose(text)
    }

    pub fn mentions_rule(&self, text: &str) -> bool {
        let is_rule = |word| self.names.contains(word);
        words(text).any(is_rule) || (symbols(text).any(is_rule) && !self.is_prose(text))
    }

    /// Many words, few of which name a rule, and none of the signs of a grammar.
    pub fn is_prose(&self, text: &str) -> bool {
        let count = words(text).count();
        let known = words(text).filter(|word| self.names.contains(word)).count();
        let is_written_out = regex!(r"\pL{2},? \p{Ll}+,? \p{Ll}+,? \p{Ll}{2}|\p{Han}{6}").is_match(text);
        (count >= SENTENCE || !text.is_ascii()) && is_written_out && 4 * known <= count && !looks_like_grammar(text)
    }

    fn starts_rule(&self, text: &str, next: &str, head: &Head, open: Option<OpenRule>) -> bool {
        let (name, body) = (&text[head.name.clone()], &text[head.arrow.end..]);
        let is_used = self.mentions.has(name);
        if is_phrase(name) && !is_used && !self.has_phrases {
            return false;
        }
        if head.family == self.arrow {
            let is_ended = self.has_terminators && ends_with_terminator(body) && body.contains(['{', '[']);
            let uses_rules = self.mentions_rule(body) || looks_like_grammar(body) || is_ended;
            let has_body_below = has_list_below(text, head)
                && (starts_with_bar(next)
                    || body.contains("one of")
                    || ((self.is_listed || indent(next) > indent(text)) && self.mentions_rule(next)));
            return is_used || has_body_below || (!self.is_prose(body) && (uses_rules || self.arrow.is_unambiguous()));
        }
        // A line with another arrow is a mistyped rule if it defines a name that is used and has no other rule.
        let is_among_rules =
            open.is_some_and(|open| open.prose_lines == 0 && !open.follows_edge && indent(text) <= open.indent);
        let is_missing = is_used && !self.names.contains(bare(name)) && !self.is_prose(body) && !body.trim().is_empty();
        is_missing && (head.family.is_unambiguous() || (is_among_rules && head.family <= Arrow::Colon))
    }

    /// The comments of Haskell, Lisp, TeX and Fortran. Their marks can also be terminals.
    fn is_foreign_comment(&self, text: &str) -> bool {
        let Some(comment) = regex!(r"^(\s*)(?:--+|;+|%+|!)(.*\w.*)").captures(text) else { return false };
        comment[1].is_empty() || self.is_prose(&comment[2])
    }

    fn continues(&self, open: OpenRule, text: &str) -> bool {
        let line = text.trim();
        let is_table_row = open.follows_gap && line.ends_with('|') && line.matches('|').count() > 2;
        let leads_on = regex!(r"^(?:\d+[.)]?\s*)?[|｜∣│]").is_match(line)
            || arrow_at(line).is_some_and(|(arrow, _)| arrow.is_unambiguous());
        if leads_on && !is_table_row {
            return open.prose_lines <= INTERRUPTION;
        }
        let is_ruler = regex!(r"^[-=*_~+]{3,}$").is_match(line);
        if open.follows_edge || open.prose_lines > 0 || is_ruler || self.is_prose(line) {
            return false;
        }
        let is_indented = indent(text) > open.indent;
        match line {
            ";" | "." => true,
            _ if self.has_terminators && ends_with_terminator(open.last_line) && !is_indented => false,
            _ if open.follows_gap => {
                is_indented && (!open.has_body || open.last_line.trim_end().ends_with('|') || line.starts_with("/ "))
            }
            _ if is_indented || self.has_terminators => true,
            _ if line.ends_with(':') => false,
            _ => {
                open.is_list
                    || open.last_line.trim_end().ends_with('|')
                    || looks_like_grammar(line)
                    || (self.mentions_rule(line) && line.contains(' '))
            }
        }
    }
}

/// Nothing follows the arrow, or only the `one of` of language standards.
pub fn has_list_below(line: &str, head: &Head) -> bool {
    matches!(line[head.arrow.end..].trim(), "" | "one of" | "(one of)")
}

pub fn indent(text: &str) -> usize {
    const TAB: usize = 4;
    text.chars().take_while(|c| c.is_whitespace()).map(|c| if c == '\t' { TAB } else { 1 }).sum()
}

fn ends_with_terminator(text: &str) -> bool {
    text.trim_end().ends_with([';', '.'])
}

/// The line up to a comment that is set apart at its end.
pub fn without_comment(text: &str) -> &str {
    &text[..regex!(r"\s(?://|#|/\*|\(\*)\s+\w").find(text).map_or(text.len(), |comment| comment.start())]
}
