//! Reads productions that have no arrow. There is one on each line, and its first word is the head.
//!
//! ```text
//! S   x   R           S -> x R
//! R   +   x           R -> + x
//! ```

use rustc_hash::FxHashSet;

use super::lines::{Arrow, Line, LineKind, head_of};
use super::repair::draft::Draft;
use crate::import::Remark;
use crate::import::macros::regex;

/// The fewest productions that are accepted. Fewer lines could look like productions by chance.
const MIN_PRODUCTIONS: usize = 3;

/// The text is prose if more than one line in this many is punctuated like a sentence.
const SHARE_OF_SENTENCES: usize = 5;

/// A first line with this many symbols, all of one kind, is a list of symbols and not a production.
const LONG_LIST: usize = 8;

/// How many lines at the top are searched for the lists of symbols that some formats start with.
const LEADING_LINES: usize = 3;

/// None unless most lines lack an arrow, and most of their first words are used in other productions.
pub fn draft(lines: &[Line]) -> Option<Draft> {
    let texts: Vec<&Line> =
        lines.iter().filter(|line| line.kind == LineKind::Text && !line.text.trim().is_empty()).collect();
    let arrows: Vec<Arrow> = texts.iter().filter_map(|line| Some(head_of(&line.text)?.family)).collect();
    if arrows.iter().filter(|arrow| arrow.is_unambiguous()).count() >= MIN_PRODUCTIONS {
        return None;
    }
    let with_arrow = arrows.iter().filter(|&&arrow| arrow <= Arrow::Colon);
    let (lists, texts) = texts.split_at(leading_lists(&texts));
    let productions: Vec<Production> = texts.iter().filter_map(|line| Production::new(&line.text)).collect();
    let used: FxHashSet<&str> = productions.iter().flat_map(|production| symbols(production.body)).collect();
    let is_long = |production: &&Production| !production.body.is_empty();
    let heads: FxHashSet<&str> = productions.iter().filter(is_long).map(|production| production.head).collect();
    let used_heads = heads.intersection(&used).count();
    let is_sentence =
        |production: &&Production| regex!(r"\p{Ll}{2}[,.:] |\p{Ll}{2} \p{Ll}{2,}[.:]$").is_match(production.body);
    let is_prose = SHARE_OF_SENTENCES * productions.iter().filter(is_sentence).count() > productions.len();
    if is_prose || productions.len() < MIN_PRODUCTIONS || 2 * productions.len() < texts.len() {
        return None;
    }
    if 2 * with_arrow.count() >= texts.len() || used_heads == 0 || 3 * (used_heads + 1) < 2 * heads.len() {
        return None;
    }
    // A lone name is an empty production, unless it is in the lists of symbols that some formats start with.
    let mut first = None;
    let mut written = lines.to_vec();
    for line in written.iter_mut().filter(|line| !line.text.trim().is_empty()) {
        line.text = match Production::new(&line.text) {
            Some(Production { head, body })
                if heads.contains(head)
                    && lists.iter().all(|list| list.place != line.place)
                    && (first.is_some() || !lists_symbols(body, &heads)) =>
            {
                first.get_or_insert(line.place);
                format!("{head} -> {}", if body.is_empty() { "ε" } else { body }.replace('\t', " "))
            }
            _ => format!("// {}", line.text.trim_start_matches(['/', '#', ' '])),
        };
    }
    Some(Draft::new(
        &written,
        vec![Remark::at(first?, "there are no arrows, so the first word of each line is taken for its head")],
    ))
}

/// How many lines there are up to a list of the terminals, or up to a list of the heads straight after that.
fn leading_lists(lines: &[&Line]) -> usize {
    let words = |at: usize| lines[at].text.split_whitespace().collect::<FxHashSet<&str>>();
    let heads_after = |at: usize| -> FxHashSet<&str> {
        lines[at + 1..].iter().filter_map(|line| line.text.split_whitespace().next()).collect()
    };
    let lists_terminals = |&at: &usize| {
        let used: FxHashSet<&str> = lines[at + 1..].iter().flat_map(|line| symbols(&line.text)).collect();
        let (listed, heads) = (words(at), heads_after(at));
        listed.len() > 1 && listed.is_disjoint(&heads) && listed.is_subset(&used)
    };
    let lists_heads = |at: usize| at < lines.len() && words(at) == heads_after(at);
    let terminals = (0..lines.len().min(LEADING_LINES)).find(lists_terminals);
    terminals
        .map_or(0, |at| at + 1 + usize::from(!(0..at).any(|before| words(before).len() > 1) && lists_heads(at + 1)))
}

/// A name in angle brackets needs no blanks around it. Nor does a capital, in a body that is one word.
fn symbols(body: &str) -> impl Iterator<Item = &str> {
    let glued = if body.contains(char::is_whitespace) { regex!(r"<[^<>\s]+>") } else { regex!(r"<[^<>]+>|[A-Z]'*") };
    body.split_whitespace().chain(glued.find_iter(body).map(|name| name.as_str()))
}

/// What follows the first word in a list of symbols: nothing, or many words that are all heads or all terminals.
fn lists_symbols(words: &str, heads: &FxHashSet<&str>) -> bool {
    let count = words.split_whitespace().count();
    let rules = words.split_whitespace().filter(|word| heads.contains(word)).count();
    count == 0 || (count >= LONG_LIST && (rules == 0 || 2 * rules > heads.len()))
}

struct Production<'a> {
    head: &'a str,
    body: &'a str,
}

impl Production<'_> {
    fn new(line: &str) -> Option<Production<'_>> {
        if head_of(line).is_some_and(|head| head.family.is_unambiguous()) {
            return None;
        }
        let found = regex!(r"^\s*(?:\d+[.)]?\s+)?(<[^<>]+>|\pL[\w-]*'*)(?:\s+(.*?))?\s*$").captures(line)?;
        Some(Production { head: found.get(1)?.as_str(), body: found.get(2).map_or("", |body| body.as_str()) })
    }
}
