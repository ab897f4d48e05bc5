//! Picks the grammar among a document's rules.
//!
//! A report often gives its grammar, and again without left recursion, and explains the notation with some rules of
//! another. Joined, those would be a grammar that nobody wrote. So rules come in passages, with no prose between
//! them; a passage that defines earlier rules anew starts a new version; and the version with the most rules is taken.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arrow::{looks_like_grammar, symbols};
use super::roles::{Role, without_comment};
use crate::import::Remark;
use crate::import::documents::lines::{Arrow, Line, bare, words};
use crate::text::{code, count};

/// A passage of this many rules is a listing of the whole grammar, not a section on one part of it.
const LISTING: usize = 6;

struct WrittenRule<'a> {
    name: &'a str,
    /// Indexes of the document's lines.
    lines: Vec<usize>,
    body: String,
    /// The body without white space, to compare it by.
    symbols: String,
}

type Passage<'a> = Vec<WrittenRule<'a>>;

#[derive(Default)]
struct Version<'a> {
    passages: Vec<Passage<'a>>,
    /// The [`WrittenRule::symbols`] of each head's rules.
    bodies: FxHashMap<&'a str, FxHashSet<String>>,
    /// The words in the bodies.
    used: FxHashSet<String>,
    /// The heads in its listings.
    listed: FxHashSet<&'a str>,
}

/// The indexes of the lines of the rules that make up the grammar.
pub fn choose(lines: &[Line], roles: &[Role], arrow: Arrow, remarks: &mut Vec<Remark>) -> FxHashSet<usize> {
    let mut versions = versions(passages(lines, roles));
    let largest = (0..versions.len()).rev().max_by_key(|&at| versions[at].bodies.len());
    let Some(mut chosen) = largest.map(|at| versions.remove(at)) else { return FxHashSet::default() };
    let mut left_out = chosen.remove_unlinked();
    for passage in versions.into_iter().flat_map(|version| version.passages) {
        if chosen.lacks(&passage) { chosen.add(passage) } else { left_out.push(passage) }
    }
    if !arrow.is_unambiguous() && !chosen.is_like_grammar() {
        return FxHashSet::default();
    }

    left_out.sort_by_key(|passage| passage[0].lines[0]);
    for passage in &left_out {
        let is_repeated = passage.iter().any(|rule| chosen.bodies.contains_key(rule.name));
        let reason = if is_repeated {
            "another version of rules that were taken"
        } else {
            "not linked to the rules that were taken"
        };
        let extent = extent(passage);
        let message = format!(
            "left out {} up to line {}: {reason}",
            count(passage.len(), "rule"),
            lines[*extent.end()].place.line
        );
        remarks.push(Remark::at(lines[*extent.start()].place, message));
    }
    let mut first_passage: FxHashMap<&str, usize> = FxHashMap::default();
    for (at, rule) in
        chosen.passages.iter().enumerate().flat_map(|(at, passage)| passage.iter().map(move |rule| (at, rule)))
    {
        if first_passage.insert(rule.name, at).is_some_and(|earlier| earlier != at) {
            let message =
                format!("{} has a rule further up too, and is given the alternatives of both", code(rule.name));
            remarks.push(Remark::at(lines[rule.lines[0]].place, message));
        }
    }
    chosen.passages.iter().flatten().flat_map(|rule| &rule.lines).copied().collect()
}

fn extent(passage: &Passage) -> RangeInclusive<usize> {
    let mut lines = passage.iter().flat_map(|rule| &rule.lines).copied();
    let first = lines.next().unwrap_or_default();
    first..=lines.next_back().unwrap_or(first)
}

fn passages<'a>(lines: &'a [Line], roles: &[Role]) -> Vec<Passage<'a>> {
    let (mut passages, mut is_interrupted) = (Vec::<Passage>::new(), true);
    for (at, (line, role)) in lines.iter().zip(roles).enumerate() {
        let mut body = without_comment(&line.text);
        match role {
            Role::Rule(head) => {
                if is_interrupted {
                    passages.push(Vec::new());
                    is_interrupted = false;
                }
                let rule = WrittenRule {
                    name: bare(&line.text[head.name.clone()]),
                    lines: Vec::new(),
                    body: String::new(),
                    symbols: String::new(),
                };
                if let Some(passage) = passages.last_mut() {
                    passage.push(rule);
                }
                body = &body[head.arrow.end..];
            }
            Role::More => {}
            Role::Edge | Role::Heading | Role::Prose => {
                is_interrupted = true;
                continue;
            }
            Role::Blank | Role::Comment | Role::Directive => continue,
        }
        if let Some(rule) = passages.last_mut().and_then(|passage| passage.last_mut()) {
            rule.lines.push(at);
            rule.body.extend([" ", body]);
            rule.symbols.extend(body.split_whitespace());
        }
    }
    passages
}

fn versions(passages: Vec<Passage>) -> Vec<Version> {
    let (mut finished, mut current) = (Vec::new(), Version::default());
    for mut passage in passages {
        let known = |rule: &WrittenRule| current.bodies.get(rule.name);
        let is_repeat = |rule: &WrittenRule| known(rule).is_some_and(|bodies| bodies.contains(&rule.symbols));
        let heads: FxHashSet<&str> = passage.iter().map(|rule| rule.name).collect();
        let shared = heads.iter().filter(|name| current.bodies.contains_key(*name)).count();
        if passage.iter().all(|rule| known(rule).is_none() || is_repeat(rule)) {
            passage.retain(|rule| !is_repeat(rule));
        } else if heads.len() == 1 {
            // A manual may give each alternative a section.
            if current.is_complete(passage[0].name) && !passage[0].symbols.starts_with(['.', '…']) {
                finished.push(Version::of(passage));
                continue;
            }
        } else if 2 * shared >= heads.len().min(current.bodies.len()) || heads.contains(current.passages[0][0].name) {
            finished.push(std::mem::take(&mut current));
        }
        current.add(passage);
    }
    finished.push(current);
    finished.retain(|version| !version.passages.is_empty());
    finished.sort_by_key(|version| version.passages[0][0].lines[0]);
    finished
}

impl<'a> Version<'a> {
    fn of(passage: Passage<'a>) -> Version<'a> {
        let mut version = Version::default();
        version.add(passage);
        version
    }

    fn add(&mut self, passage: Passage<'a>) {
        for rule in &passage {
            self.bodies.entry(rule.name).or_default().insert(rule.symbols.clone());
        }
        self.used.extend(passage.iter().flat_map(|rule| words(&rule.body)).map(str::to_owned));
        if passage.len() >= LISTING {
            self.listed.extend(passage.iter().map(|rule| rule.name));
        }
        if !passage.is_empty() {
            self.passages.push(passage);
        }
    }

    /// A rule has a bar or uses another rule, which `Note: …` and the settings of a program do not.
    fn is_like_grammar(&self) -> bool {
        let rules = || self.passages.iter().flatten();
        let uses_another =
            |rule: &WrittenRule| symbols(&rule.body).any(|name| name != rule.name && self.bodies.contains_key(name));
        let is_phrase_used =
            |rule: &WrittenRule| rule.name.contains(' ') && rules().any(|user| user.body.contains(rule.name));
        rules().any(|rule| rule.body.contains(" | ") || uses_another(rule))
            || rules().take(LISTING).any(is_phrase_used)
            || (self.bodies.len() == 1
                && rules().any(|rule| rule.body.trim().contains(' ') && looks_like_grammar(&rule.body)))
    }

    /// A rule that had bars, or stood in a listing, gave all its alternatives.
    fn is_complete(&self, name: &str) -> bool {
        self.bodies.get(name).is_some_and(|bodies| bodies.iter().any(|body| body.contains('|')))
            || self.listed.contains(name)
    }

    /// Whether this version needs `passage`: it uses the passage's first head, and defines none of its heads.
    fn lacks(&self, passage: &Passage) -> bool {
        let is_used = |name: &str| words(name).all(|word| self.used.contains(word));
        !passage.iter().any(|rule| self.bodies.contains_key(rule.name)) && is_used(passage[0].name)
    }

    /// Takes away the passages at either end that share no name with another.
    fn remove_unlinked(&mut self) -> Vec<Passage<'a>> {
        let mut definers: FxHashMap<&str, usize> = FxHashMap::default();
        let mut is_linked = vec![false; self.passages.len()];
        for (at, passage) in self.passages.iter().enumerate() {
            // A name with spaces is known by its last word.
            let names = passage.iter().flat_map(|rule| [Some(rule.name), rule.name.rsplit(' ').next()]).flatten();
            for definer in names.filter_map(|name| definers.insert(name, at)).filter(|&definer| definer != at) {
                (is_linked[at], is_linked[definer]) = (true, true);
            }
        }
        let has_only_capitals = definers.keys().all(|name| name.chars().filter(|c| c.is_alphabetic()).count() == 1);
        for (at, passage) in self.passages.iter().enumerate() {
            let is_whole = |name: &&str| has_only_capitals || name.len() > 1;
            let used = passage.iter().flat_map(|rule| words(&rule.body).chain(symbols(&rule.body).filter(is_whole)));
            for &definer in used.filter_map(|name| definers.get(name)).filter(|&&definer| definer != at) {
                (is_linked[at], is_linked[definer]) = (true, true);
            }
        }
        if let Some(largest) = (0..self.passages.len()).rev().max_by_key(|&at| self.passages[at].len()) {
            is_linked[largest] = true;
        }
        let first = is_linked.iter().position(|&is_linked| is_linked).unwrap_or(0);
        let end = is_linked.iter().rposition(|&is_linked| is_linked).map_or(0, |last| last + 1);
        let mut unlinked = self.passages.split_off(end);
        unlinked.extend(self.passages.drain(..first));
        for rule in unlinked.iter().flatten() {
            self.bodies.remove(rule.name);
        }
        unlinked
    }
}
