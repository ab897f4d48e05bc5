//! Reads a Bison or yacc file. Its symbols stay as they are written, since an alias may be declared after its use.

use crate::import::ir::model::{Alternative, Item};
use crate::import::ir::outline::{Mention, Outline};
use crate::import::ir::remarks::predicate_left_out;
use crate::import::macros::regex;
use crate::import::tools::cursor::{CommentStyle, Cursor};
use crate::import::tools::escapes::Escapes;
use crate::import::{Place, Unreadable};
use crate::parse::{Associativity, is_word_char};
use crate::text::{code, line_end};

#[derive(Default)]
pub struct BisonFile {
    pub entries: Vec<BisonItem>,
    pub outline: Outline,
    pub actions: usize,
    pub has_no_default_prec: bool,
}

pub enum BisonItem {
    /// A comment or a blank line.
    Item(Item),
    Token {
        declaration: TokenDeclaration,
        beside: Option<String>,
    },
    Level {
        associativity: Associativity,
        members: Vec<Symbol>,
        beside: Option<String>,
    },
    Rule {
        name: String,
        productions: Vec<Production>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Name(String),
    /// `'+'`
    Character(String),
    /// `"<="`
    Text(String),
}

pub struct TokenDeclaration {
    pub symbol: Symbol,
    pub alias: Option<String>,
    /// Its number is 0.
    pub is_end: bool,
}

pub struct Production {
    pub symbols: Vec<Symbol>,
    pub place: Place,
    /// The symbol after `%prec`.
    pub precedence: Option<Symbol>,
    /// Only its comments are filled in.
    pub comments: Alternative,
}

pub fn read(text: &str, index: usize, file: &mut BisonFile) -> Result<(), Unreadable> {
    let mut reader = BisonReader { cursor: Cursor::new(text, index, CommentStyle::C), file };
    reader.keep(|cursor| cursor.comments().into_iter().chain([Item::Gap]).collect());
    // Rules that were pasted on their own have no `%%` before them.
    while !reader.cursor.is_at("%%") && !reader.is_at_rule() {
        if !reader.cursor.eat(";") && !reader.line_directive() {
            reader.declaration()?;
        }
    }
    if reader.cursor.is_at("%%") {
        reader.cursor.comments();
        reader.cursor.eat("%%");
    }
    reader.keep(|_| vec![Item::Gap]);
    // What follows a second `%%` is code, and need not even be made of tokens.
    while !reader.cursor.is_at("%%") && !reader.cursor.is_at_end() {
        if reader.cursor.is_at("%") {
            reader.declaration()?;
            reader.cursor.eat(";");
        } else if !reader.line_directive() {
            reader.rule()?;
        }
    }
    reader.file.entries.extend(reader.cursor.finish()?.into_iter().map(BisonItem::Item));
    Ok(())
}

struct BisonReader<'a> {
    cursor: Cursor<'a>,
    file: &'a mut BisonFile,
}

impl<'a> BisonReader<'a> {
    fn keep(&mut self, items: impl FnOnce(&mut Cursor) -> Vec<Item>) {
        self.file.entries.extend(items(&mut self.cursor).into_iter().map(BisonItem::Item));
    }

    fn declaration(&mut self) -> Result<(), Unreadable> {
        let (place, comments) = (self.cursor.place(), self.cursor.comments());
        if self.cursor.is_at("%{") {
            self.file.actions += 1;
            return self.cursor.code("%{", "%}").map(drop);
        }
        let Some(directive) = self.directive() else {
            return Err(self.cursor.expected("a declaration, or `%%` before the rules"));
        };
        let associativity = match directive {
            "left" => Associativity::Left,
            // `%precedence` leaves a tie as a conflict, which Bison settles by shifting.
            "right" | "precedence" => Associativity::Right,
            "nonassoc" | "binary" => Associativity::None,
            "default-prec" | "no-default-prec" => {
                self.file.has_no_default_prec = directive == "no-default-prec";
                return Ok(());
            }
            "token" | "term" => {
                self.keep(|_| comments);
                return self.tokens();
            }
            "start" => {
                while let Some(name) = self.name_unless_head() {
                    self.file.outline.starts.push(Mention::new(name, place));
                }
                return Ok(());
            }
            // The others are about the generated code, and so are their comments.
            _ => return self.pass_arguments(),
        };
        self.keep(|_| comments);
        let mut members = Vec::new();
        while let Some(symbol) = self.declared_symbol()? {
            self.number();
            members.push(symbol);
        }
        let beside = self.beside();
        self.file.entries.push(BisonItem::Level { associativity, members, beside });
        Ok(())
    }

    /// Takes `#line 12 "file"`, which the programs that write grammars leave.
    fn line_directive(&mut self) -> bool {
        let is_here = self.cursor.is_at("#line ");
        if is_here {
            self.cursor.take(line_end(self.cursor.rest(), 0));
        }
        is_here
    }

    /// Takes `%name`, and returns the name.
    fn directive(&mut self) -> Option<&'a str> {
        let rest = self.cursor.rest().strip_prefix('%')?;
        let name = rest.split(|c| !is_name_char(c)).next().filter(|name| !name.is_empty())?;
        self.cursor.take(1 + name.len());
        Some(name)
    }

    fn pass_arguments(&mut self) -> Result<(), Unreadable> {
        while !self.cursor.is_at_end() && !self.cursor.is_at("%") && !self.cursor.is_at(";") && !self.is_at_rule() {
            if self.cursor.is_at("{") {
                self.action()?;
            } else if !self.type_tag()? {
                self.cursor.skip_code_token();
            }
        }
        self.cursor.alternative(Vec::new());
        Ok(())
    }

    /// `%token <type> NAME 258 "alias" …`
    fn tokens(&mut self) -> Result<(), Unreadable> {
        while let Some(symbol) = self.declared_symbol()? {
            let is_end = self.number().is_some_and(is_zero);
            let is_translated = self.cursor.eat("_(");
            let alias = if self.cursor.is_at("\"") { Some(self.quoted('"')?) } else { None };
            if is_translated {
                self.cursor.expect(")")?;
            }
            let beside = self.beside();
            self.file
                .entries
                .push(BisonItem::Token { declaration: TokenDeclaration { symbol, alias, is_end }, beside });
        }
        Ok(())
    }

    fn declared_symbol(&mut self) -> Result<Option<Symbol>, Unreadable> {
        while self.cursor.eat(",") || self.type_tag()? {}
        self.symbol()
    }

    /// The comment at the end of the line. Those before it are kept as lines of their own.
    fn beside(&mut self) -> Option<String> {
        let mut above = Vec::new();
        let beside = self.cursor.beside(&mut above);
        self.keep(|_| above);
        beside
    }

    fn rule(&mut self) -> Result<(), Unreadable> {
        self.keep(|cursor| cursor.comments());
        let place = self.cursor.place();
        let name = self.cursor.take_while(is_name_char).ok_or_else(|| self.cursor.expected("a rule"))?;
        self.file.outline.heads.push(Mention::new(name, place));
        self.named_reference()?;
        if let Some(result_type) = regex!(r"^->(?:::|[^:{|])*").find(self.cursor.rest()) {
            self.cursor.take(result_type.len());
        }
        if !self.cursor.eat(":") {
            return Err(self.cursor.expected(&format!("`:` after {}", code(name))));
        }
        let mut productions = Vec::new();
        loop {
            let mut production = self.production()?;
            // Semicolons are optional, and a bar after one still continues the rule.
            while self.cursor.eat(";") {
                self.cursor.annotate(&mut production.comments);
            }
            productions.push(production);
            if !self.cursor.eat("|") {
                break;
            }
        }
        self.file.entries.push(BisonItem::Rule { name: name.to_owned(), productions });
        Ok(())
    }

    fn production(&mut self) -> Result<Production, Unreadable> {
        let (place, mut symbols, mut precedence) = (self.cursor.place(), Vec::new(), None);
        loop {
            let here = self.cursor.place();
            if let Some(symbol) = self.symbol()? {
                symbols.push(symbol);
            } else if self.cursor.is_at("{") {
                self.action()?;
            } else if self.cursor.is_at("%?") && self.cursor.after("%?".len()).is_at("{") {
                self.cursor.eat("%?");
                let predicate = self.cursor.code("{", "}")?;
                self.cursor.remark(here, predicate_left_out(&format!("%?{predicate}")));
            } else if self.eat_directive(&["prec"]) {
                precedence = Some(self.symbol()?.ok_or_else(|| self.cursor.expected("a token after `%prec`"))?);
            } else if self.eat_directive(&["dprec", "merge"]) {
                self.number();
                self.cursor
                    .remark(here, "`%dprec` and `%merge` choose among the parses of a GLR parser, and are left out");
            } else if self.eat_directive(&["empty", "expect", "expect-rr"]) {
                self.number();
            // The oldest files write `=` before an action.
            } else if !(self.cursor.eat("=") || self.line_directive() || self.type_tag()? || self.named_reference()?) {
                return Ok(Production { symbols, place, precedence, comments: self.cursor.alternative(Vec::new()) });
            }
        }
    }

    fn eat_directive(&mut self, names: &[&str]) -> bool {
        let name = self.cursor.rest().strip_prefix('%').and_then(|rest| rest.split(|c| !is_name_char(c)).next());
        name.is_some_and(|name| names.contains(&name)) && self.directive().is_some()
    }

    fn symbol(&mut self) -> Result<Option<Symbol>, Unreadable> {
        Ok(match self.cursor.rest().chars().next() {
            Some('\'') => Some(Symbol::Character(self.quoted('\'')?)),
            Some('"') => Some(Symbol::Text(self.quoted('"')?)),
            _ => self.name_unless_head().map(|name| Symbol::Name(name.to_owned())),
        })
    }

    fn name_unless_head(&mut self) -> Option<&'a str> {
        let name = self.peek_name();
        if name.is_empty() || self.is_at_rule() { None } else { Some(self.cursor.take(name.len())) }
    }

    fn peek_name(&self) -> &'a str {
        let name = self.cursor.rest().split(|c| !is_name_char(c)).next().unwrap_or_default();
        if name.starts_with(|c: char| c.is_ascii_digit() || c == '-') { "" } else { name }
    }

    /// Whether a rule starts here, with `name:`, `name[reference]:` or grmtools' `name -> Type:`.
    fn is_at_rule(&self) -> bool {
        let name = self.peek_name();
        let mut next = self.cursor.after(name.len());
        if next.eat("[") {
            next.take_while(is_name_char);
            next.eat("]");
        }
        !name.is_empty() && ((next.is_at(":") && !next.is_at("::")) || next.is_at("->"))
    }

    /// A literal's text. A control character keeps its escape, as in Bison's reports.
    fn quoted(&mut self, mark: char) -> Result<String, Unreadable> {
        let empty = self.cursor.error("a literal must hold a character");
        let text = Escapes::C.text(self.cursor.quoted(mark)?).filter(|text| !text.is_empty()).ok_or(empty)?;
        let spell = |c: char| match "\x07\x08\t\n\x0B\x0C\r".find(c) {
            Some(at) => format!("\\{}", &"abtnvfr"[at..=at]),
            None if c.is_control() => format!("\\{:03o}", u32::from(c)),
            None => c.to_string(),
        };
        Ok(text.chars().map(spell).collect())
    }

    fn number(&mut self) -> Option<&'a str> {
        if self.cursor.rest().starts_with(|c: char| c.is_ascii_digit()) { self.cursor.word() } else { None }
    }

    fn action(&mut self) -> Result<(), Unreadable> {
        self.file.actions += 1;
        self.cursor.code("{", "}").map(drop)
    }

    /// Takes `<std::vector<int>>`, if it is here.
    fn type_tag(&mut self) -> Result<bool, Unreadable> {
        let (text, mut depth) = (self.cursor.rest(), 0);
        if !text.starts_with('<') {
            return Ok(false);
        }
        for (at, bracket) in text.match_indices(['<', '>']).filter(|&(at, _)| !text[..=at].ends_with("->")) {
            depth += if bracket == "<" { 1 } else { -1 };
            if depth == 0 {
                self.cursor.take(at + 1);
                return Ok(true);
            }
        }
        Err(self.cursor.error("this `<` is never closed by `>`"))
    }

    /// Takes `[name]`, if it is here.
    fn named_reference(&mut self) -> Result<bool, Unreadable> {
        let is_here = self.cursor.is_at("[");
        if is_here {
            self.cursor
                .bracketed("]", |cursor| cursor.take_while(is_name_char).ok_or_else(|| cursor.expected("a name")))?;
        }
        Ok(is_here)
    }
}

/// `0`, `00` or `0x0`.
fn is_zero(number: &str) -> bool {
    number.trim_start_matches(['0', 'x', 'X']).is_empty()
}

fn is_name_char(c: char) -> bool {
    is_word_char(c) || c == '.' || c == '-'
}
