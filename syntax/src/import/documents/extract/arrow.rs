//! Finds the arrow that a document's rules use, by a vote of its lines. `Note: …` is then no rule among rules with `::=`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::documents::lines::{Arrow, Head, bare, starts_with_bar, words};
use crate::import::macros::regex;

/// The words that occur in some text. Each capital counts as one too, for the sake of `S -> aSb`.
#[derive(Default)]
pub struct Mentions<'a>(FxHashSet<&'a str>);

impl<'a> Mentions<'a> {
    pub fn add(&mut self, text: &'a str) {
        self.0.extend(symbols(text));
    }

    pub fn has(&self, name: &str) -> bool {
        words(name).all(|word| self.0.contains(word))
    }
}

/// The words of `text` and its capitals, and the names in angle brackets.
pub fn symbols(text: &str) -> impl Iterator<Item = &str> {
    let others = regex!(r"<[^<>]+>|[A-Z][₀-₉]*['’′]*").find_iter(text).map(|found| bare(found.as_str()));
    words(text).chain(others)
}

/// A bar or quoted punctuation, which programs and prose seldom have.
pub fn looks_like_grammar(text: &str) -> bool {
    regex!(r#"(?:^|[^|])\|(?:[^|]|$)|'[[:punct:]]{1,3}'|"[[:punct:]]{1,3}"|<\w[\w -]*>|ε"#).is_match(text)
}

/// The arrow whose lines are most like a grammar: their heads are used, and they have bars.
pub fn vote(texts: &[&str], heads: &[Option<Head>]) -> Option<Arrow> {
    let mut scores: FxHashMap<Arrow, usize> = heads.iter().flatten().map(|head| (head.family, 0)).collect();
    for (&family, score) in &mut scores {
        let (mentions, mut seen) = (mentions_with(family, texts, heads), FxHashSet::default());
        for (at, head) in heads.iter().enumerate() {
            let Some(head) = head.as_ref().filter(|head| head.family == family) else { continue };
            let name = &texts[at][head.name.clone()];
            let is_used = mentions.has(name);
            if !is_used && is_phrase(name) {
                continue;
            }
            let has_bars = looks_like_grammar(&texts[at][head.arrow.end..])
                || texts.get(at + 1).is_some_and(|next| starts_with_bar(next));
            let (is_linked, has_bars) = (usize::from(is_used && seen.insert(name)), usize::from(has_bars));
            *score += match family {
                _ if family.is_unambiguous() => 2 + 2 * is_linked + 4 * has_bars,
                Arrow::Greater | Arrow::Dash => is_linked,
                _ => is_linked + 4 * has_bars,
            };
        }
    }
    let best = scores.into_iter().max_by_key(|&(family, score)| (score, std::cmp::Reverse(family)));
    best.filter(|&(_, score)| score > 0).map(|(family, _)| family)
}

/// What the rules with this arrow mention, with the lines that seem to continue them.
pub fn mentions_with<'a>(family: Arrow, texts: &[&'a str], heads: &[Option<Head>]) -> Mentions<'a> {
    let (mut mentions, mut is_in_rule, mut is_in_list) = (Mentions::default(), false, false);
    for (text, head) in texts.iter().zip(heads) {
        match head {
            Some(head) if head.family == family => {
                mentions.add(&text[head.arrow.end..]);
                is_in_rule = true;
                is_in_list = text[head.arrow.end..].trim().is_empty();
            }
            _ if is_in_list && !text.is_empty() && !text.ends_with(['.', ':']) => mentions.add(text),
            _ if is_in_rule && (text.is_empty() || text.starts_with([' ', '\t', '|'])) => mentions.add(text),
            _ => is_in_rule = false,
        }
        is_in_list &= is_in_rule && !text.is_empty();
    }
    mentions
}

/// Several bare words, as in ISO's `whole number = …`, but also in `For example S -> a`.
pub fn is_phrase(name: &str) -> bool {
    name.contains(' ') && bare(name).len() == name.len()
}
