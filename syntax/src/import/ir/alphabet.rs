//! Makes terminals for a scannerless grammar, as in ABNF and PEG, by partitioning its alphabet.
//!
//! The grammar's character sets overlap. Terminals must not, or a conflict would be missed. So the characters are
//! split into equivalence classes, and each set becomes a choice of the classes that it contains.
//!
//! ```text
//! DIGIT = %x30-39                  DIGIT ::= '0' | nonzero
//! nonzero = %x31-39                %token nonzero /[1-9]/
//! ```

use indexmap::{IndexMap, IndexSet};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::FxHashSet;

use super::caseless::CaselessTexts;
use super::characters::Characters;
use super::model::{Alternative, Item, Marks, Model, Rule, Term, Token, fresh_name};
use super::pattern::Pattern;
use super::spelling::declare_first;
use crate::import::{Remark, Unreadable};
use crate::parse::Repeat;
use crate::text::code;

/// The partition compares each set with each class, so its time is quadratic in their number.
const MAX_SETS: usize = 2_000;

/// A name that starts with this stands for a set until the classes are known. No format has it in a name.
const PLACEHOLDER: char = '\0';

#[derive(Default)]
pub struct Alphabet {
    /// By their ranges.
    sets: IndexMap<Vec<(char, char)>, Set>,
    /// The texts of several characters.
    words: IndexSet<String>,
    caseless: CaselessTexts,
}

struct Set {
    characters: Characters,
    members: ClassUnicode,
    /// The rule in which it was first written.
    owner: String,
    /// How it was written, if it is one character in either case.
    letter: Option<char>,
}

impl Alphabet {
    /// `characters` must not be empty.
    pub fn set(&mut self, characters: Characters, owner: &str) -> Term {
        self.add(characters, owner, None)
    }

    /// A text of several characters stays one terminal, which is how its writer thinks of it.
    pub fn text(&mut self, text: &str, is_caseless: bool, owner: &str) -> Option<Term> {
        let first = text.chars().next()?;
        if text.len() > first.len_utf8() {
            self.words.insert(text.to_owned());
            return Some(if is_caseless { self.caseless.term(text) } else { Term::Literal(text.to_owned()) });
        }
        let single = Characters::single(first);
        Some(self.add(if is_caseless { single.in_both_cases() } else { single }, owner, Some(first)))
    }

    fn add(&mut self, characters: Characters, owner: &str, letter: Option<char>) -> Term {
        let set = Set { members: characters.members(), characters, owner: owner.to_owned(), letter };
        let entry = self.sets.entry(set.members.iter().map(|range| (range.start(), range.end())).collect());
        let placeholder = Term::Name(format!("{PLACEHOLDER}{}", entry.index()));
        entry.or_insert(set);
        placeholder
    }

    fn index_of(term: &Term) -> Option<usize> {
        term.name()?.strip_prefix(PLACEHOLDER)?.parse().ok()
    }

    /// The characters of `term`, if it is a set.
    fn members(&self, term: &Term) -> Option<&ClassUnicode> {
        Some(&self.sets[Alphabet::index_of(term)?].members)
    }

    /// Puts the classes in place of the sets, and declares them.
    pub fn finish(mut self, model: &mut Model) -> Result<(), Unreadable> {
        if self.sets.len() > MAX_SETS {
            let message = format!("there are over {MAX_SETS} sets of characters, which is the limit");
            return Err(Unreadable { place: None, message });
        }
        std::mem::take(&mut self.caseless).finish(model);
        for rule in model.rules_mut() {
            self.join_ranges(rule);
        }
        let used: IndexSet<usize> = model.uses().into_iter().filter_map(Alphabet::index_of).collect();
        let classes = classes(used.iter().map(|&at| &self.sets[at].members));
        let mut declarations: Vec<Item> = Vec::new();
        let terms = self.name_classes(&classes, &used, model, &mut declarations);
        let choices = |set: usize| -> Vec<Term> {
            let inside = classes.iter().zip(&terms).filter(|(class, _)| covers(&self.sets[set].members, class));
            inside.map(|(_, term)| term.clone()).collect()
        };
        for rule in model.rules_mut() {
            let spread = |alternative: Alternative| spread(alternative, &choices);
            rule.alternatives = std::mem::take(&mut rule.alternatives).into_iter().flat_map(spread).collect();
        }
        model.change_symbols(|term| {
            if let Some(mut choices) = Alphabet::index_of(term).map(choices) {
                *term = match choices.len() {
                    1 => choices.remove(0),
                    _ => Term::Group(Repeat::Once, choices.into_iter().map(|choice| vec![choice]).collect()),
                };
            }
        });
        for alternative in model.rules_mut().flat_map(|rule| &mut rule.alternatives) {
            alternative.terms = flattened(std::mem::take(&mut alternative.terms));
        }
        model.remarks.extend(self.words_that_overlap(&used));
        model.has_whole_lexer = true;
        declare_first(model, declarations);
        Ok(())
    }

    /// Merges the alternatives that are ranges: `%x41-5A / %x61-7A` becomes one set, which gives fewer classes.
    fn join_ranges(&mut self, rule: &mut Rule) {
        let members = |alternative: &Alternative| match &alternative.terms[..] {
            [term] if alternative.above.is_empty() => {
                Some(&self.sets[Alphabet::index_of(term)?]).filter(|set| set.letter.is_none())
            }
            _ => None,
        };
        let Some(first) = rule.alternatives.iter().position(|alternative| members(alternative).is_some()) else {
            return;
        };
        let (mut joined, mut comments, mut others) = (Characters::none(), Vec::new(), Vec::new());
        for (at, mut alternative) in std::mem::take(&mut rule.alternatives).into_iter().enumerate() {
            if let Some(set) = members(&alternative) {
                joined.join(&set.characters);
                comments.extend(alternative.beside.take());
                if at != first {
                    continue;
                }
            }
            others.push(alternative);
        }
        rule.alternatives = others;
        rule.alternatives[first].terms = vec![self.set(joined, &rule.name)];
        rule.alternatives[first].beside = Some(comments.join("; ")).filter(|comment| !comment.is_empty());
    }

    /// A class is a literal if it is one character. A rule that is just one class becomes its token.
    fn name_classes(
        &self,
        classes: &[ClassUnicode],
        used: &IndexSet<usize>,
        model: &mut Model,
        declarations: &mut Vec<Item>,
    ) -> Vec<Term> {
        let mut taken = model.names();
        let starts = model.starts.clone();
        let mut name_class = |class: &ClassUnicode| {
            let sets = || used.iter().map(|&at| &self.sets[at]).filter(|set| covers(&set.members, class));
            let letter = sets().find(|set| set.members == *class).and_then(|set| set.letter);
            if let Some(letter) = letter.or(Some(class.ranges()[0].start()).filter(|_| size(class) == 1)) {
                if size(class) > 1 {
                    model.caseless.insert(letter.to_string());
                }
                return Term::Literal(letter.to_string());
            }
            for item in &mut model.items {
                if let Item::Rule(Rule { name, alternatives }) = item
                    && let [Alternative { terms, above, beside, .. }] = &alternatives[..]
                    && matches!(&terms[..], [term] if self.members(term) == Some(class))
                    && above.is_empty()
                    && !starts.contains(name)
                {
                    let terminal = Term::Name(name.clone());
                    *item = Item::Token(Token {
                        terminal: terminal.clone(),
                        pattern: Some(pattern(class, sets())),
                        marks: Marks::default(),
                        beside: beside.clone(),
                    });
                    return terminal;
                }
            }
            let owner = sets().min_by_key(|set| size(&set.members)).map_or("", |set| &set.owner);
            let terminal = Term::Name(fresh_name(&format!("{owner}_char"), &mut taken));
            declarations.push(Item::token(terminal.clone(), Some(pattern(class, sets()))));
            terminal
        };
        classes.iter().map(&mut name_class).collect()
    }

    fn words_that_overlap(&self, used: &IndexSet<usize>) -> Option<Remark> {
        let is_in_a_set = |c: char| used.iter().any(|&at| contains(&self.sets[at].members, c));
        let folded: FxHashSet<String> = self.words.iter().map(|word| word.to_lowercase()).collect();
        let extends_a_word = |word: &str| word.char_indices().any(|(at, _)| folded.contains(&word[..at]));
        let overlaps = |word: &&String| {
            [word.to_string(), word.to_lowercase(), word.to_uppercase()]
                .iter()
                .any(|word| word.starts_with(is_in_a_set) || extends_a_word(word))
        };
        let word = self.words.iter().find(overlaps)?;
        let message = format!(
            "each text such as {} is one terminal: it conflicts with no single character, and input that spells it is read as it",
            code(&word.escape_debug().to_string())
        );
        Some(Remark::general(message))
    }
}

/// Partition refinement: the fewest classes such that each set is a union of some. They are sorted by character.
fn classes<'a>(sets: impl Iterator<Item = &'a ClassUnicode>) -> Vec<ClassUnicode> {
    let mut classes: Vec<ClassUnicode> = Vec::new();
    for set in sets {
        let mut uncovered = set.clone();
        for at in 0..classes.len() {
            let mut shared = classes[at].clone();
            shared.intersect(set);
            uncovered.difference(&shared);
            classes[at].difference(&shared);
            classes.push(shared);
        }
        classes.push(uncovered);
        classes.retain(|class| !class.ranges().is_empty());
    }
    classes.sort_by_key(|class| class.ranges()[0].start());
    classes
}

/// Whether `set` contains `class`. A class is wholly inside or outside each set, so one character is enough to test.
fn covers(set: &ClassUnicode, class: &ClassUnicode) -> bool {
    contains(set, class.ranges()[0].start())
}

fn contains(set: &ClassUnicode, c: char) -> bool {
    set.iter().any(|range| (range.start()..=range.end()).contains(&c))
}

fn size(class: &ClassUnicode) -> usize {
    class.iter().map(ClassUnicodeRange::len).sum()
}

/// The class as a list of ranges. If it is part of a set such as `\p{L}`, it may be shorter as a difference from that.
fn pattern<'a>(class: &ClassUnicode, supersets: impl Iterator<Item = &'a Set>) -> String {
    let mut shortest = Pattern::one(Characters::shortest_for(class.clone())).to_string();
    for set in supersets.filter(|set| set.characters.has_property()) {
        let mut others = set.members.clone();
        others.difference(class);
        let others = Characters::shortest_for(others);
        let text =
            if others.is_empty() { set.characters.to_string() } else { format!("[{}--{others}]", set.characters) };
        if text.len() < shortest.len() {
            shortest = text;
        }
    }
    shortest
}

/// An alternative that is one set becomes an alternative for each of its classes.
fn spread(alternative: Alternative, choices: &impl Fn(usize) -> Vec<Term>) -> Vec<Alternative> {
    let [term] = &alternative.terms[..] else { return vec![alternative] };
    let Some(choices) = Alphabet::index_of(term).map(choices) else { return vec![alternative] };
    let mut spread: Vec<Alternative> =
        choices.into_iter().map(|term| Alternative { terms: vec![term], ..Alternative::default() }).collect();
    spread[0].above = alternative.above;
    if let Some(last) = spread.last_mut() {
        last.beside = alternative.beside;
    }
    spread
}

/// Without the brackets that group nothing: `((a | b) | c) (d e)` becomes `(a | b | c) d e`.
fn flattened(terms: Vec<Term>) -> Vec<Term> {
    let flatten_choice = |choice: Vec<Term>| match &flattened(choice)[..] {
        [Term::Group(Repeat::Once, inner)] => inner.clone(),
        terms => vec![terms.to_vec()],
    };
    let flatten = |term: Term| match term {
        Term::Group(Repeat::Once, mut choices) if choices.len() == 1 => flattened(choices.remove(0)),
        Term::Group(repeat, choices) => {
            vec![Term::Group(repeat, choices.into_iter().flat_map(flatten_choice).collect())]
        }
        symbol => vec![symbol],
    };
    terms.into_iter().flat_map(flatten).collect()
}
