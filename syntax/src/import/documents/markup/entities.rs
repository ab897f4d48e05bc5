//! Decodes the HTML character references that grammars use, such as `&lt;` and `&rarr;`.

use crate::import::macros::regex;

/// The character that `text` starts with a reference to, and the length of that reference.
pub fn entity(text: &str) -> Option<(char, usize)> {
    let reference = regex!(r"^&#?[A-Za-z0-9]+;").find(text)?.as_str();
    let name = &reference[1..reference.len() - 1];
    let character = match name.strip_prefix('#') {
        Some(number) => {
            let hexadecimal = number.strip_prefix(['x', 'X']).map(|digits| u32::from_str_radix(digits, 16));
            char::from_u32(hexadecimal.unwrap_or_else(|| number.parse()).ok()?).filter(|c| !c.is_control())?
        }
        None => NAMES.iter().find(|(names, _)| names.split(' ').any(|known| known == name))?.1,
    };
    Some((character, reference.len()))
}

const NAMES: [(&str, char); 28] = [
    ("lt", '<'),
    ("gt", '>'),
    ("amp", '&'),
    ("quot ldquo rdquo", '"'),
    ("apos prime lsquo rsquo", '\''),
    ("nbsp ensp emsp thinsp Tab", ' '),
    ("vert verbar VerticalLine mid", '|'),
    ("rarr rightarrow xrarr longrightarrow RightArrow", '→'),
    ("rArr Rightarrow", '⇒'),
    ("larr leftarrow", '←'),
    ("epsilon epsi varepsilon epsiv Epsilon", 'ε'),
    ("lambda", 'λ'),
    ("isin", '∈'),
    ("empty", '∅'),
    ("lang langle", '⟨'),
    ("rang rangle", '⟩'),
    ("ast lowast", '*'),
    ("plus", '+'),
    ("minus ndash", '-'),
    ("times", '×'),
    ("le", '≤'),
    ("ge", '≥'),
    ("ne", '≠'),
    ("hellip", '…'),
    ("lbrace lcub", '{'),
    ("rbrace rcub", '}'),
    ("lbrack lsqb", '['),
    ("rbrack rsqb", ']'),
];
