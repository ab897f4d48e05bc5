//! lelwel grammars. Their lexer is written in Rust, so only the tokens that are one text can be matched.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::cursor::{CommentStyle, Cursor};
use crate::import::ir::analysis::RuleAnalysis;
use crate::import::ir::model::{Item, Model, Rule, Term};
use crate::import::ir::outline::{Mention, Outline};
use crate::import::ir::precedence::{declare_precedence, operators_of};
use crate::import::ir::print::term_text;
use crate::import::ir::remarks::{actions_left_out, predicate_left_out, undefined_names};
use crate::import::{Place, Unreadable};
use crate::parse::{Repeat, is_word_char};
use crate::text::code;

pub fn read(texts: &[&str], start: Option<&str>) -> Result<Model, Unreadable> {
    let mut reader = LelwelReader::default();
    for (index, text) in texts.iter().enumerate() {
        let mut cursor = Cursor::new(text, index, CommentStyle::C);
        while !cursor.is_at_end() {
            reader.model.items.extend(cursor.comments());
            reader.definition(&mut cursor)?;
        }
        reader.model.items.extend(cursor.finish()?);
    }
    let LelwelReader { mut model, spellings, mut right_associative, mut outline, parts, first_uses, actions } = reader;
    outline.starts.extend(parts);
    outline.check(&model)?;
    model.remarks.extend(undefined_names(&model, &first_uses));
    model.remarks.extend(actions_left_out(actions));

    let respell = |term: &mut Term| {
        if let Some(spelling) = spellings.get(term) {
            term.clone_from(spelling);
        }
    };
    model.change_symbols(respell);
    for term in &mut right_associative {
        respell(term);
    }
    mark_right_associative(&mut model, &right_associative);
    declare_precedence(&mut model);
    model.set_starts(start, outline.start_names());
    Ok(model)
}

/// An operator groups to the right if `right` lists one of its tokens.
fn mark_right_associative(model: &mut Model, tokens: &[Term]) {
    let rules: Vec<Rule> = model.rules().cloned().collect();
    let analysis = RuleAnalysis::new(rules.iter());
    for (rule, original) in model.rules_mut().zip(&rules) {
        for operator in operators_of(original, &analysis) {
            let is_listed = tokens.iter().any(|token| operator.first_tokens.contains(token));
            rule.alternatives[operator.index].is_right_associative = is_listed;
        }
    }
}

#[derive(Default)]
struct LelwelReader {
    model: Model,
    /// A token has a name and may have a symbol. This leads from the one that is not written to the one that is.
    spellings: FxHashMap<Term, Term>,
    right_associative: Vec<Term>,
    outline: Outline,
    /// The further entry points.
    parts: Vec<Mention>,
    first_uses: IndexMap<String, Place>,
    actions: usize,
}

impl LelwelReader {
    fn definition(&mut self, cursor: &mut Cursor) -> Result<(), Unreadable> {
        let (place, word) = (cursor.place(), cursor.expect_word("a rule or a declaration")?);
        if cursor.is_at(":") || cursor.eat("^") {
            return self.rule(cursor, word, place);
        }
        match word {
            "token" => self.tokens(cursor)?,
            "right" => self.right_associative.extend(symbols(cursor)?),
            "start" => self.outline.starts.push(Mention::new(cursor.expect_word("the name of the start rule")?, place)),
            "part" => {
                self.parts.extend(symbols(cursor)?.iter().filter_map(Term::name).map(|name| Mention::new(name, place)))
            }
            "skip" => {
                let skipped: Vec<String> = symbols(cursor)?.iter().map(|term| code(&term_text(term))).collect();
                let message = format!("only white space is skipped, until you add `%skip` for {}", skipped.join(", "));
                self.model.items.push(Item::remark(place, message));
            }
            _ => return Err(cursor.expected(&format!("`:` after {}", code(word)))),
        }
        cursor.expect(";")
    }

    /// `token Plus='+' Number='<number>' Comment`
    fn tokens(&mut self, cursor: &mut Cursor) -> Result<(), Unreadable> {
        while let Some(name) = cursor.word() {
            let terminal = Term::Name(name.to_owned());
            if cursor.eat("=") {
                let text = literal(cursor)?;
                // `'<number>'` describes a class of tokens, but `'<=>'` is an operator.
                let is_description = text.starts_with('<') && text.ends_with('>') && text.contains(is_word_char);
                let (name, symbol) = (terminal.clone(), Term::Literal(text));
                self.spellings.extend([if is_description { (symbol, name) } else { (name, symbol) }]);
            }
            let beside = cursor.beside(&mut self.model.items);
            self.model.items.push(Item::bare_token(terminal, beside));
        }
        Ok(())
    }

    fn rule(&mut self, cursor: &mut Cursor, name: &str, place: Place) -> Result<(), Unreadable> {
        cursor.expect(":")?;
        self.outline.heads.push(Mention::new(name, place));
        let mut alternatives = choices(cursor, |cursor| self.sequence(cursor).map(|terms| cursor.alternative(terms)))?;
        if !cursor.eat(";") {
            return Err(cursor.expected(&format!("`;` to end the rule {} of line {}", code(name), place.line)));
        }
        if let Some(last) = alternatives.last_mut() {
            cursor.annotate(last);
        }
        self.model.items.push(Item::Rule(Rule { name: name.to_owned(), alternatives }));
        Ok(())
    }

    fn group(&mut self, cursor: &mut Cursor, repeat: Repeat, closer: &str) -> Result<Term, Unreadable> {
        Ok(Term::Group(repeat, cursor.bracketed(closer, |cursor| choices(cursor, |cursor| self.sequence(cursor)))?))
    }

    fn sequence(&mut self, cursor: &mut Cursor) -> Result<Vec<Term>, Unreadable> {
        let mut terms = Vec::new();
        loop {
            if self.annotation(cursor) {
                continue;
            }
            let (place, word) = (cursor.place(), cursor.peek_word());
            let mut term = match cursor.rest().chars().next() {
                Some('(') => self.group(cursor, Repeat::Once, ")")?,
                Some('[') => self.group(cursor, Repeat::Optional, "]")?,
                Some('\'') => Term::Literal(literal(cursor)?),
                _ if word.is_empty() || cursor.after(word.len()).is_at(":") => return Ok(terms),
                _ => {
                    self.first_uses.entry(word.to_owned()).or_insert(place);
                    Term::Name(cursor.take(word.len()).to_owned())
                }
            };
            // `x+*` is `x*`.
            if let Some(signs) = cursor.take_while(|c| c == '*' || c == '+') {
                term = term.repeated(if signs.contains('*') { Repeat::Any } else { Repeat::AtLeastOnce });
            }
            terms.push(term);
        }
    }

    /// Takes a predicate, an action, or a sign that only shapes the syntax tree or the recovery from errors.
    fn annotation(&mut self, cursor: &mut Cursor) -> bool {
        let (place, rest) = (cursor.place(), cursor.rest());
        let digits = rest.len() - rest.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        let Some(sign) = rest[digits..].chars().next().filter(|&c| c == '>' || digits == 0 && "?!#@<^~&".contains(c))
        else {
            return false;
        };
        let name = rest[digits + 1..].split(|c| !is_word_char(c)).next().filter(|_| !"^~&".contains(sign));
        match (sign, cursor.take(digits + 1 + name.map_or(0, str::len))) {
            (_, "?t") => {
                cursor.remark(place, "`?t` is left out: `%prefer` at the end of its alternative does the same")
            }
            ('?' | '!', predicate) => cursor.remark(place, predicate_left_out(predicate)),
            ('#', _) => self.actions += 1,
            _ => {}
        }
        true
    }
}

/// One or more of what `each` reads, with `|` or the `/` of an ordered choice between them.
fn choices<T>(
    cursor: &mut Cursor,
    mut each: impl FnMut(&mut Cursor) -> Result<T, Unreadable>,
) -> Result<Vec<T>, Unreadable> {
    let mut all = cursor.separated("|", &mut each)?;
    while cursor.is_at("/") {
        cursor.remark(cursor.place(), "the ordered choice `/` is read as `|`, so an earlier branch no longer wins");
        cursor.eat("/");
        all.append(&mut cursor.separated("|", &mut each)?);
    }
    Ok(all)
}

fn symbols(cursor: &mut Cursor) -> Result<Vec<Term>, Unreadable> {
    let mut symbols = Vec::new();
    loop {
        match cursor.word() {
            Some(name) => symbols.push(Term::Name(name.to_owned())),
            None if cursor.is_at("'") => symbols.push(Term::Literal(literal(cursor)?)),
            None => return Ok(symbols),
        }
    }
}

fn literal(cursor: &mut Cursor) -> Result<String, Unreadable> {
    if !cursor.is_at("'") || cursor.is_at("''") {
        return Err(cursor.expected("a token's symbol between quotes"));
    }
    // Only these two are escapes.
    let parts = cursor.quoted('\'')?.split(r"\\").map(|part| part.replace(r"\'", "'"));
    Ok(parts.collect::<Vec<_>>().join("\\"))
}
