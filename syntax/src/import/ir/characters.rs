//! A character class of a regular expression, such as `[^a-z]` or `\p{L}`, and how it is printed.

use std::fmt;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

const LAST_ASCII: u32 = 0x7F;

#[derive(Clone, Debug, PartialEq)]
pub struct Characters {
    listed: ClassUnicode,
    /// Unicode classes as they are written, such as `\p{L}`. Listing their members would take pages.
    properties: Vec<String>,
    /// The set is all that is not listed. Where case is ignored, `[^a]` differs from a list of all other characters.
    is_negated: bool,
}

impl Characters {
    pub fn none() -> Characters {
        Characters { listed: ClassUnicode::empty(), properties: Vec::new(), is_negated: false }
    }

    pub fn any() -> Characters {
        Characters::none().negated()
    }

    pub fn single(c: char) -> Characters {
        Characters::range(c.into(), c.into())
    }

    /// Code points that are no characters, such as UTF-16's surrogates, are left out.
    pub fn range(first: u32, last: u32) -> Characters {
        let mut listed = ClassUnicode::empty();
        for (low, high) in [(0, 0xD7FF), (0xE000, u32::from(char::MAX))] {
            let (start, end) = (char::from_u32(first.max(low)), char::from_u32(last.min(high)));
            if let Some((start, end)) = start.zip(end).filter(|(start, end)| start <= end) {
                listed.push(ClassUnicodeRange::new(start, end));
            }
        }
        let mut characters = Characters { listed, ..Characters::none() };
        characters.bridge_surrogates();
        characters
    }

    /// Merges the ranges on both sides of the surrogates. Otherwise `regex-syntax` would put their ends in the complement.
    fn bridge_surrogates(&mut self) {
        let bridge = ClassUnicodeRange::new('\u{D7FF}', '\u{E000}');
        let ranges = self.listed.ranges();
        if ranges.windows(2).any(|pair| pair[0].end() == bridge.start() && pair[1].start() == bridge.end()) {
            self.listed.push(bridge);
        }
    }

    /// `\p{name}`, or `\P{name}` for its complement. None if the `regex` crate has no such class.
    pub fn property(name: &str, is_complement: bool) -> Option<Characters> {
        let class = format!("\\{}{{{name}}}", if is_complement { 'P' } else { 'p' });
        let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "_=- ".contains(c));
        (is_plain && regex_syntax::parse(&class).is_ok())
            .then(|| Characters { properties: vec![class], ..Characters::none() })
    }

    /// `\d`, `\s`, `\w` or the capital for a complement.
    pub fn perl_class(letter: char) -> Characters {
        Characters { properties: vec![format!("\\{letter}")], ..Characters::none() }
    }

    /// Whether it has `\p{…}`, which may depend on case as the Perl classes do not.
    pub fn has_property(&self) -> bool {
        self.properties.iter().any(|property| property.ends_with('}'))
    }

    pub fn negated(self) -> Characters {
        Characters { is_negated: !self.is_negated, ..self }
    }

    /// Whether the union is just the members of both lists, which it is unless one set is negated.
    pub fn can_join(&self, other: &Characters) -> bool {
        !self.is_negated && !other.is_negated
    }

    pub fn join(&mut self, other: &Characters) {
        if self.can_join(other) {
            self.listed.union(&other.listed);
            self.bridge_surrogates();
            self.properties.extend_from_slice(&other.properties);
            self.properties.dedup();
        } else {
            let mut members = self.members();
            members.union(&other.members());
            *self = Characters::shortest_for(members);
        }
    }

    pub fn remove(&mut self, other: &Characters) {
        if self.is_any() && other.has_property() {
            *self = other.clone().negated();
            return;
        }
        let mut members = self.members();
        members.difference(&other.members());
        *self = Characters::shortest_for(members);
    }

    pub fn overlaps(&self, other: &Characters) -> bool {
        let mut shared = self.members();
        shared.intersect(&other.members());
        !shared.ranges().is_empty()
    }

    pub fn is_empty(&self) -> bool {
        if self.is_negated && !self.properties.is_empty() {
            self.members().ranges().is_empty()
        } else {
            *self == Characters::none()
        }
    }

    pub fn is_any(&self) -> bool {
        *self == Characters::any()
    }

    pub fn size(&self) -> usize {
        1 + self.listed.ranges().len() + self.properties.len()
    }

    pub fn as_single(&self) -> Option<char> {
        match self.listed.ranges() {
            [only] if only.len() == 1 && !self.is_negated && self.properties.is_empty() => Some(only.start()),
            _ => None,
        }
    }

    /// The character that this set matches if case is ignored: `a` for `[Aa]`, and `+` for `[+]`.
    pub fn in_any_case(&self) -> Option<char> {
        if let Some(c) = self.as_single() {
            return (!self.depends_on_case()).then_some(c);
        }
        let small = self.listed.ranges().last().map(ClassUnicodeRange::start).filter(char::is_ascii_lowercase)?;
        let mut both = Characters::single(small);
        both.join(&Characters::single(small.to_ascii_uppercase()));
        (*self == both).then_some(small)
    }

    pub fn depends_on_case(&self) -> bool {
        let mut folded = self.listed.clone();
        folded.case_fold_simple();
        folded != self.listed || self.has_property()
    }

    /// The flag `i` makes `\p{Lu}` match small letters, and `[\u0080-\uFFFF]` match `k` by way of the Kelvin sign.
    pub fn is_misread_without_case(&self) -> bool {
        let mut folded = self.listed.clone();
        folded.case_fold_simple();
        let ascii = Characters::range(0, LAST_ASCII).listed;
        folded.intersect(&ascii);
        folded.difference(&self.clone().in_both_cases().listed);
        !folded.ranges().is_empty() || self.has_property()
    }

    /// Adds the other case of each listed letter. It never leads into ASCII or out of it.
    pub fn in_both_cases(mut self) -> Characters {
        for side in [Characters::range(0, LAST_ASCII), Characters::range(LAST_ASCII + 1, char::MAX.into())] {
            let mut part = self.listed.clone();
            part.intersect(&side.listed);
            part.case_fold_simple();
            part.intersect(&side.listed);
            self.listed.union(&part);
        }
        self
    }

    pub fn members(&self) -> ClassUnicode {
        let mut members = self.listed.clone();
        for property in self.properties.iter().filter_map(|property| regex_syntax::parse(property).ok()) {
            if let regex_syntax::hir::HirKind::Class(regex_syntax::hir::Class::Unicode(class)) = property.kind() {
                members.union(class);
            }
        }
        if self.is_negated {
            members.negate();
        }
        members
    }

    /// A set that includes the last Unicode character is written as a negated class, which is shorter.
    pub fn shortest_for(listed: ClassUnicode) -> Characters {
        let mut characters = Characters { listed, ..Characters::none() };
        characters.bridge_surrogates();
        if characters.listed.ranges().last().is_some_and(|range| range.end() == char::MAX) {
            characters.listed.negate();
            characters.is_negated = true;
        }
        characters
    }
}

/// The set as a class. `.` stands for every character, and needs the flag `s`.
impl fmt::Display for Characters {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (self.listed.ranges(), &self.properties[..], self.is_negated) {
            ([], [], true) => return write!(out, "."),
            ([], [property], false) => return write!(out, "{property}"),
            _ => {}
        }
        let member = |c: char| if c.is_ascii() { escape(c, r"\[]^-") } else { code_point(c) };
        write!(out, "[{}{}", if self.is_negated { "^" } else { "" }, self.properties.concat())?;
        for range in self.listed.ranges() {
            match range.len() {
                1 => write!(out, "{}", member(range.start()))?,
                2 => write!(out, "{}{}", member(range.start()), member(range.end()))?,
                _ => write!(out, "{}-{}", member(range.start()), member(range.end()))?,
            }
        }
        write!(out, "]")
    }
}

/// `c` as a pattern writes it, where the characters in `special` have a meaning.
pub fn escape(c: char, special: &str) -> String {
    match c {
        '\n' => r"\n".to_owned(),
        '\r' => r"\r".to_owned(),
        '\t' => r"\t".to_owned(),
        '\x0C' => r"\f".to_owned(),
        _ if special.contains(c) => format!("\\{c}"),
        _ if c == ' ' || c.is_ascii_graphic() || c.is_alphabetic() => c.to_string(),
        _ => code_point(c),
    }
}

fn code_point(c: char) -> String {
    match u32::from(c) {
        code @ ..0x80 => format!(r"\x{code:02X}"),
        code @ ..0x1_0000 => format!(r"\u{code:04X}"),
        code => format!(r"\u{{{code:X}}}"),
    }
}
