//! Identifiers that are valid and distinct whatever the symbols are called.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

/// The words that some target reserves, and the members that every typed view has.
const RESERVED_MEMBERS: &str = "abstract and as assert async await become boolean box break byte case cast catch char class \
    clone const continue crate def default del do double dyn elif else enum equals except extends extern false final finalize \
    finally float fn for from gen getClass global goto hashCode if impl implements import in instanceof int interface is lambda let \
    list long loop macro match mod move mut native new node nonlocal not notify notifyAll null or override package pass priv private \
    property protected pub public raise ref return self short static strictfp struct super switch synchronized this throw \
    throws toString trait transient true try type typeof unsafe unsized use virtual void volatile wait where while with yield";

/// The names that a view may not have, as the code around it needs them.
pub const RESERVED_TYPES: &str = "Self Option Some None Iterator Clone Copy Debug Kind Rule SyntaxNode SyntaxTree SyntaxError \
    True False View Object String List Optional Override Record NodeType Tokens";

/// One scope of names.
pub struct Scope {
    /// How often each name has been asked for.
    taken: FxHashMap<String, usize>,
}

impl Scope {
    pub fn new(reserved: &[&str]) -> Scope {
        Scope { taken: reserved.iter().map(|&name| (name.to_owned(), 1)).collect() }
    }

    /// `verb_name`.
    pub fn snake_case(&mut self, verb: &str, name: &str) -> String {
        self.unique(format!("{verb}_{}", words(unbracketed(name)).join("_")), "_")
    }

    /// `FAMILY_NAME`.
    pub fn constant(&mut self, family: &str, name: &str) -> String {
        self.unique(format!("{family}_{}", words(name).join("_")).to_uppercase(), "_")
    }

    pub fn camel_case(&mut self, name: &str) -> String {
        self.unique(camel_case(name), "")
    }

    /// The name of an accessor, as `two_words` or `twoWords`. A reserved word gets an underscore.
    pub fn member(&mut self, name: &str, is_camel_case: bool) -> String {
        let mut member = words(unbracketed(name)).join("_");
        if is_camel_case || member.starts_with(|c: char| c.is_ascii_digit()) {
            let camel = camel_case(unbracketed(name));
            member = if is_camel_case { camel[..1].to_lowercase() + &camel[1..] } else { words(&camel).join("_") };
        }
        if RESERVED_MEMBERS.split(' ').any(|word| word == member) {
            member.push('_');
        }
        let separator = if is_camel_case || member.ends_with('_') { "" } else { "_" };
        self.unique(member, separator)
    }

    fn unique(&mut self, stem: String, separator: &str) -> String {
        loop {
            let count = self.taken.entry(stem.clone()).or_default();
            *count += 1;
            if *count == 1 {
                return stem;
            }
            let name = format!("{stem}{separator}{count}");
            if let Entry::Vacant(free) = self.taken.entry(name.clone()) {
                free.insert(1);
                return name;
            }
        }
    }
}

pub fn unbracketed(rule: &str) -> &str {
    rule.strip_prefix('<').and_then(|rule| rule.strip_suffix('>')).unwrap_or(rule)
}

pub fn camel_case(name: &str) -> String {
    let camel: String = words(name).iter().map(|word| word[..1].to_uppercase() + &word[1..]).collect();
    if camel.starts_with(|c: char| c.is_ascii_digit()) { format!("Number{camel}") } else { camel }
}

/// A name as small ASCII words, of which there is at least one: `ExprList'` is `expr list prime`, `<=` is `less equals`.
fn words(name: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    let has_letters = name.contains(char::is_alphanumeric);
    for c in name.chars().take(64) {
        let continues = previous.is_ascii_alphanumeric() && !(c.is_ascii_uppercase() && previous.is_ascii_lowercase());
        match words.last_mut() {
            Some(word) if c.is_ascii_alphanumeric() && continues => word.push(c.to_ascii_lowercase()),
            _ if c.is_ascii_alphanumeric() => words.push(c.to_ascii_lowercase().to_string()),
            _ if has_letters && matches!(c, '_' | '-' | ' ') => {}
            _ if has_letters && c == '\'' => words.push("prime".to_owned()),
            _ => words.push(punctuation(c).map_or_else(|| format!("u{:04x}", u32::from(c)), str::to_owned)),
        }
        previous = c;
    }
    if words.is_empty() { vec!["symbol".to_owned()] } else { words }
}

fn punctuation(c: char) -> Option<&'static str> {
    const NAMES: &str = "!bang \"quote #hash $dollar %percent &ampersand 'apostrophe (lparen )rparen *star +plus ,comma -minus .dot /slash \
        :colon ;semicolon <less =equals >greater ?question @at [lbracket \\backslash ]rbracket ^caret _underscore `backtick \
        {lbrace |bar }rbrace ~tilde";
    NAMES.split(' ').find_map(|entry| entry.strip_prefix(c))
}

pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// A Java class with its package. The class starts with a capital.
pub fn is_class_name(name: &str) -> bool {
    const JAVA_KEYWORDS: &str = "abstract assert boolean break byte case catch char class const continue default do double else \
        enum extends false final finally float for goto if implements import instanceof int interface long native new null \
        package private protected public return short static strictfp super switch synchronized this throw throws transient \
        true try void volatile while";
    let class = name.rsplit('.').next().unwrap_or_default();
    name.split('.').all(|part| is_identifier(part) && !JAVA_KEYWORDS.split(' ').any(|word| word == part))
        && class.starts_with(char::is_uppercase)
}

/// Whether the code of a Java template has this word outside its comments, as the name of a type or of anything else.
pub fn has_word(template: &str, name: &str) -> bool {
    let is_comment = |line: &str| ["/*", "*", "{#"].iter().any(|start| line.trim_start().starts_with(start));
    let code = template.lines().filter(|line| !is_comment(line)).filter_map(|line| line.split("//").next());
    code.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')).any(|word| word == name)
}
