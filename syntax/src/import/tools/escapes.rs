//! The backslash escapes in literals, which these formats take from C and Java.

use std::iter::Peekable;
use std::str::Chars;

#[derive(Clone, Copy, PartialEq)]
pub enum Escapes {
    /// `\n`, `\r`, `\t`, `\b`, `\f` and `\u`.
    Java,
    /// Those, and `\a`, `\v`, `\x41` and `\101`.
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
        let is_c = self == Escapes::C;
        if is_c && let Some(point) = number(rest, 8, 3) {
            return point;
        }
        let c = rest.next().unwrap_or('\\');
        let point = match c {
            'n' => Some(0x0A),
            'r' => Some(0x0D),
            't' => Some(0x09),
            'b' => Some(0x08),
            'f' => Some(0x0C),
            'a' if is_c => Some(0x07),
            'v' if is_c => Some(0x0B),
            'x' if is_c => number(rest, 16, 4),
            'u' if rest.next_if_eq(&'{').is_some() => number(rest, 16, 6).inspect(|_| _ = rest.next_if_eq(&'}')),
            'u' => number(rest, 16, 4),
            _ => None,
        };
        point.unwrap_or(c.into())
    }
}

fn number(rest: &mut Peekable<Chars>, radix: u32, most_digits: usize) -> Option<u32> {
    let digits = std::iter::from_fn(|| rest.next_if(|c| c.is_digit(radix))?.to_digit(radix));
    digits.take(most_digits).reduce(|value, digit| value * radix + digit)
}
