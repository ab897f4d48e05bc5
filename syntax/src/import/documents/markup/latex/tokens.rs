//! Cuts LaTeX source into tokens. Verbatim text and quotations are taken whole, as `%` and braces mean nothing there.

use crate::import::macros::regex;
use crate::text::{line_end, line_ends};

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Without its backslash.
    Command(String),
    Begin(String),
    End(String),
    Char(char),
    Open,
    Close,
    Newline,
    /// A blank line.
    Paragraph,
    Comment(String),
    /// The content of `\verb`, or of an environment such as `verbatim`.
    Verbatim(String),
    /// What stands in quotation marks.
    Quoted(String),
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub line: usize,
}

/// How far to look for the end of a quotation.
const LONGEST_QUOTATION: usize = 80;

/// How many tokens on to look for the end of an optional argument.
const LONGEST_OPTION: usize = 200;

pub fn tokens(source: &str, mut line: usize) -> Vec<Token> {
    let (mut tokens, mut rest) = (Vec::<Token>::new(), source);
    let mut is_in_grammar = false;
    while let Some(first) = rest.chars().next() {
        let (kind, length) = match (first, tokens.last().map(|token| &token.kind)) {
            (_, Some(Kind::Begin(name))) if is_verbatim(name) => verbatim_environment(rest, name),
            ('\\', _) => command(rest),
            ('%', _) => (Kind::Comment(rest[..line_end(rest, 0)].trim_start_matches('%').into()), line_end(rest, 0)),
            ('{', _) => (Kind::Open, 1),
            ('}', _) => (Kind::Close, 1),
            ('\n' | '\r', _) => {
                let space = &rest[..rest.len() - rest.trim_start().len()];
                (if line_ends(space) > 1 { Kind::Paragraph } else { Kind::Newline }, space.len())
            }
            ('`' | '"', _) => {
                quotation(rest, is_in_grammar).unwrap_or((Kind::Char(if first == '`' { '\'' } else { first }), 1))
            }
            _ => (Kind::Char(first), first.len_utf8()),
        };
        if let Kind::Begin(name) | Kind::End(name) = &kind
            && name == "grammar"
        {
            is_in_grammar = matches!(kind, Kind::Begin(_));
        }
        tokens.push(Token { kind, line });
        line += line_ends(&rest[..length]);
        rest = &rest[length..];
    }
    tokens
}

fn is_verbatim(environment: &str) -> bool {
    let name = environment.to_ascii_lowercase();
    name.contains("verbatim")
        || name.contains("listing") && name != "listing"
        || ["minted", "rail", "code"].contains(&&*name)
}

fn verbatim_environment(text: &str, name: &str) -> (Kind, usize) {
    let length = text.find(&format!("\\end{{{name}}}")).unwrap_or(text.len());
    let options = regex!(r"^(?:\[[^\]]*\])?(?:\{\w*\})?").find(&text[..length]).map_or("", |found| found.as_str());
    (Kind::Verbatim("\n".repeat(line_ends(options)) + &text[options.len()..length]), length)
}

fn command(text: &str) -> (Kind, usize) {
    if let Some(found) = regex!(r"^\\(begin|end) *\{([A-Za-z]+\*?)\}").captures(text) {
        let name = found[2].to_owned();
        return (if &found[1] == "begin" { Kind::Begin(name) } else { Kind::End(name) }, found[0].len());
    }
    let name = regex!(r"^\\(?:[A-Za-z@]+|[^\r\n]?)").find(text).map_or("", |found| &found.as_str()[1..]);
    let mut after = text[1 + name.len()..].chars();
    if let ("verb" | "lstinline", Some(mark)) = (name, after.next())
        && let Some(content) = after.as_str().split(['\n', if mark == '{' { '}' } else { mark }]).next()
    {
        let length = (1 + name.len() + content.len() + 2 * mark.len_utf8()).min(text.len());
        return (Kind::Verbatim(content.to_owned()), text.ceil_char_boundary(length));
    }
    (Kind::Command(name.to_owned()), 1 + name.len())
}

/// The `syntax` package reads `` `…' `` and `"…"` verbatim. Elsewhere, a quotation with markup in it is left to the typesetter.
fn quotation(text: &str, is_in_grammar: bool) -> Option<(Kind, usize)> {
    let near = &text[..text.floor_char_boundary(LONGEST_QUOTATION)];
    let found =
        regex!(r#"^(?:``([^'"\n`]+?)(?:''|")|`((?:\\[^\n]|[^\n])(?:\\[^\n]|[^'\n])*?)'|"((?:\\[^\n]|[^"\n])+)")"#)
            .captures(near)?;
    let content = found.iter().skip(1).flatten().next()?.as_str();
    if let Some(plain) = regex!(r"^(?:\\verb.(.+).|\$([^$\\]+)\$)$").captures(content) {
        return Some((Kind::Quoted(plain.get(1).or(plain.get(2))?.as_str().to_owned()), found[0].len()));
    }
    let has_markup = regex!(r"\\[a-zA-Z]{2}").is_match(content) || (content.len() > 2 && content.starts_with('$'));
    // After a quotation with markup, its closing mark and the next opening one enclose a separator.
    let is_between = regex!(r"^ +[;,|] +$").is_match(content);
    if has_markup || is_between || (!is_in_grammar && content.contains(' ')) {
        return None;
    }
    Some((Kind::Quoted(regex!(r"\\([^a-zA-Z])(?:\{\})?").replace_all(content, "$1").into_owned()), found[0].len()))
}

/// The tokens that are still to be read, the next one last, so that a macro's body can be put back cheaply.
pub struct Input(Vec<Token>);

impl Input {
    pub fn new(mut tokens: Vec<Token>) -> Input {
        tokens.reverse();
        Input(tokens)
    }

    pub fn take(&mut self) -> Option<Token> {
        self.0.pop()
    }

    pub fn put_back(&mut self, tokens: Vec<Token>) {
        self.0.extend(tokens.into_iter().rev());
    }

    /// The kinds of the next tokens, white space aside.
    pub fn upcoming(&self) -> impl Iterator<Item = &Kind> {
        self.0.iter().rev().map(|token| &token.kind).filter(|kind| !is_space(kind))
    }

    pub fn is_at(&self, kind: &Kind) -> bool {
        self.0.last().is_some_and(|token| token.kind == *kind)
    }

    pub fn eat(&mut self, kind: &Kind) -> bool {
        self.0.pop_if(|token| token.kind == *kind).is_some()
    }

    /// A group without its braces, or else one token.
    pub fn argument(&mut self) -> Vec<Token> {
        while self.0.pop_if(|token| is_space(&token.kind) || matches!(token.kind, Kind::Comment(_))).is_some() {}
        if self.eat(&Kind::Open) { self.until(&Kind::Close) } else { self.take().into_iter().collect() }
    }

    pub fn optional_argument(&mut self) -> Option<Vec<Token>> {
        let is_closed = || self.0.iter().rev().take(LONGEST_OPTION).any(|token| token.kind == Kind::Char(']'));
        (self.is_at(&Kind::Char('[')) && is_closed() && self.eat(&Kind::Char('[')))
            .then(|| self.until(&Kind::Char(']')))
    }

    /// Takes `closer` too, where it stands outside all braces.
    pub fn until(&mut self, closer: &Kind) -> Vec<Token> {
        let (mut taken, mut depth) = (Vec::new(), 0_usize);
        while let Some(token) = self.take().filter(|token| depth > 0 || token.kind != *closer) {
            depth =
                (depth + usize::from(token.kind == Kind::Open)).saturating_sub(usize::from(token.kind == Kind::Close));
            taken.push(token);
        }
        taken
    }
}

fn is_space(kind: &Kind) -> bool {
    matches!(kind, Kind::Char(' ' | '\t') | Kind::Newline)
}

/// The characters among `tokens`.
pub fn characters(tokens: &[Token]) -> String {
    tokens.iter().filter_map(|token| if let Kind::Char(c) = token.kind { Some(c) } else { None }).collect()
}
