//! Backslash escapes in literals, and character classes in square brackets.

use std::iter::Peekable;
use std::str::Chars;

use crate::import::ir::characters::Characters;
use crate::text::code;

/// All have `\n`, `\r`, `\t`, `\b`, `\f`, `\u0041` and `\u{41}`.
#[derive(Clone, Copy, PartialEq)]
pub enum Escapes {
    /// As in ANTLR.
    Java,
    /// Adds `\0`, `\v` and `\x41`, as in Peggy and pest.
    JavaScript,
    /// Adds `\a`, `\v`, `\101`, `\x41` and `\U00000041`. The variants of Ford's notation have these too.
    Python,
    /// As Python, but `\x` takes up to four digits, as in Bison and Coco/R.
    C,
}

impl Escapes {
    /// The text between a literal's quotes, as code points. They may include surrogates.
    pub fn code_points(self, text: &str) -> Vec<u32> {
        let (mut characters, mut points) = (text.chars().peekable(), Vec::new());
        while let Some(c) = characters.next() {
            points.push(if c == '\\' { self.after_backslash(&mut characters) } else { c.into() });
        }
        points
    }

    /// The text between a literal's quotes. None if it has a code point that is no character.
    pub fn text(self, text: &str) -> Option<String> {
        let mut units = Vec::new();
        for point in self.code_points(text) {
            match char::from_u32(point) {
                Some(c) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
                None => units.push(u16::try_from(point).ok()?),
            }
        }
        String::from_utf16(&units).ok()
    }

    /// Takes the rest of an escape. One that is not known stands for its own character.
    pub fn after_backslash(self, rest: &mut Peekable<Chars>) -> u32 {
        let has_octal = matches!(self, Escapes::C | Escapes::Python);
        if has_octal && let Some(point) = number(rest, 8, 3) {
            return point;
        }
        let c = rest.next().unwrap_or('\\');
        let point = match c {
            'n' => Some(0x0A),
            'r' => Some(0x0D),
            't' => Some(0x09),
            'b' => Some(0x08),
            'f' => Some(0x0C),
            '0' if self == Escapes::JavaScript => Some(0),
            'a' if has_octal => Some(0x07),
            'v' if self != Escapes::Java => Some(0x0B),
            'x' if self == Escapes::C => number(rest, 16, 4),
            'x' if self != Escapes::Java => number(rest, 16, 2),
            'U' if has_octal => number(rest, 16, 8),
            'u' if rest.next_if_eq(&'{').is_some() => number(rest, 16, 6).inspect(|_| _ = rest.next_if_eq(&'}')),
            'u' => number(rest, 16, 4),
            _ => None,
        };
        point.unwrap_or(c.into())
    }
}

/// What an escape in a character class stands for.
pub enum Member {
    Point(u32),
    Class(Characters),
}

/// The union of the characters, ranges and escapes in `text`, which is a class without its brackets and its `^`.
/// A dash is itself where it is first, last, escaped, or next to a range. `escape` takes what follows a backslash.
pub fn class_members(
    text: &str,
    mut escape: impl FnMut(&mut Peekable<Chars>) -> Result<Member, String>,
) -> Result<Characters, String> {
    let (mut rest, mut set) = (text.chars().peekable(), Characters::none());
    // The last character, while it could start a range, and whether a dash has followed it.
    let (mut range_start, mut has_dash) = (None, false);
    while let Some(c) = rest.next() {
        if c == '-' && range_start.is_some() && !has_dash && rest.peek().is_some() {
            has_dash = true;
            continue;
        }
        let member = if c == '\\' { escape(&mut rest)? } else { Member::Point(c.into()) };
        match (range_start.take(), std::mem::take(&mut has_dash), member) {
            (Some(first), true, Member::Point(last)) if first <= last => set.join(&Characters::range(first, last)),
            (_, true, Member::Point(_)) => {
                return Err(format!("a range in {} runs backwards", code(&format!("[{text}]"))));
            }
            (_, _, Member::Point(point)) => {
                set.join(&Characters::range(point, point));
                range_start = Some(point);
            }
            (_, follows_dash, Member::Class(class)) => {
                set.join(&class);
                if follows_dash {
                    set.join(&Characters::single('-'));
                }
            }
        }
    }
    Ok(set)
}

/// Takes `p{name}` or `P{name}` after a backslash. Returns the name, and whether it is the complement that is meant.
pub fn unicode_property(rest: &mut Peekable<Chars>) -> Option<(String, bool)> {
    let mut ahead = rest.clone();
    let (Some(letter @ ('p' | 'P')), Some('{')) = (ahead.next(), ahead.next()) else { return None };
    Some((rest.by_ref().skip(2).take_while(|&c| c != '}').collect(), letter == 'P'))
}

pub fn unknown_property(name: &str) -> String {
    format!("the Unicode class {} is not known", code(name))
}

fn number(rest: &mut Peekable<Chars>, radix: u32, most_digits: usize) -> Option<u32> {
    let digits = std::iter::from_fn(|| rest.next_if(|c| c.is_digit(radix))?.to_digit(radix));
    digits.take(most_digits).reduce(|value, digit| value * radix + digit)
}
