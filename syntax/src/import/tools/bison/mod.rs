//! Bison and yacc grammars. The productions are those of Bison's own report, without the actions inside rules.

mod built_in;
mod file;
mod precedence;

use rustc_hash::{FxHashMap, FxHashSet};

use self::built_in::declare_built_in_tokens;
use self::file::{BisonFile, BisonItem, Production, Symbol};
use self::precedence::keep_default_shifts;
use crate::import::Unreadable;
use crate::import::ir::model::{Alternative, Comment, Item, Level, Model, Rule, Term};

use crate::import::ir::remarks::{actions_left_out, no_rule};
use crate::import::ir::spelling::quotation;

pub fn read(texts: &[&str], start: Option<&str>) -> Result<Model, Unreadable> {
    let mut file = BisonFile::default();
    for (index, text) in texts.iter().enumerate() {
        file::read(text, index, &mut file)?;
    }
    let mut lowerer = BisonLowerer::new(&file);
    let mut model = Model::default();
    for entry in &file.entries {
        lowerer.entry(entry, &mut model.items);
    }
    keep_default_shifts(&mut model, !file.has_no_default_prec);
    file.outline.check(&model)?;
    model.set_starts(start, file.outline.start_names());
    declare_built_in_tokens(&mut model);
    model.remarks.extend(actions_left_out(file.actions));
    Ok(model)
}

struct BisonLowerer<'a> {
    /// The symbols that are not written as they stand.
    spellings: FxHashMap<Symbol, Term>,
    heads: FxHashSet<&'a str>,
    /// The tokens that are declared, and the names that have had their remark.
    known: FxHashSet<&'a str>,
}

impl<'a> BisonLowerer<'a> {
    fn new(file: &'a BisonFile) -> BisonLowerer<'a> {
        let (heads, known) = Default::default();
        let mut lowerer = BisonLowerer { spellings: spellings(file), heads, known };
        for entry in &file.entries {
            match entry {
                BisonItem::Rule { name, .. } => _ = lowerer.heads.insert(name),
                BisonItem::Token { declaration, .. } => lowerer.known.extend(name_of(&declaration.symbol)),
                BisonItem::Level { members, .. } => lowerer.known.extend(members.iter().filter_map(name_of)),
                BisonItem::Item(_) => {}
            }
        }
        lowerer
    }

    fn term(&self, symbol: &Symbol) -> Term {
        self.spellings.get(symbol).cloned().unwrap_or_else(|| match symbol {
            Symbol::Name(name) => Term::Name(name.clone()),
            Symbol::Character(text) | Symbol::Text(text) => Term::Literal(text.clone()),
        })
    }

    fn entry(&mut self, entry: &'a BisonItem, items: &mut Vec<Item>) {
        match entry {
            BisonItem::Item(item) => items.push(item.clone()),
            BisonItem::Token { declaration, beside } => match self.term(&declaration.symbol) {
                Term::End => {}
                terminal => items.push(Item::bare_token(terminal, beside.clone())),
            },
            BisonItem::Level { associativity, members, beside } => {
                let terminals = members.iter().map(|member| self.level_name(member)).collect();
                items.push(Item::Precedence(Level {
                    associativity: *associativity,
                    terminals,
                    beside: beside.clone(),
                }));
            }
            BisonItem::Rule { name, productions } => {
                let alternatives = productions.iter().map(|production| self.alternative(production)).collect();
                items.push(Item::Rule(Rule { name: name.clone(), alternatives }));
            }
        }
    }

    fn alternative(&mut self, production: &'a Production) -> Alternative {
        let terms: Vec<Term> = production.symbols.iter().map(|symbol| self.term(symbol)).collect();
        let mut remarks = Vec::new();
        for name in production.symbols.iter().filter_map(name_of) {
            if self.heads.contains(name) || name == "YYEOF" || !self.known.insert(name) {
                continue;
            }
            remarks.push(match name {
                "error" => "`error` is Bison's token for recovery. Here it is a terminal like any other".to_owned(),
                _ => no_rule(name),
            });
        }
        let precedence = production.precedence.as_ref().map(|symbol| self.level_name(symbol));
        let mut alternative = Alternative { terms, precedence, ..production.comments.clone() };
        alternative.above.extend(remarks.into_iter().map(|message| Comment::remark(production.place, message)));
        alternative
    }

    /// The end of the input has no spelling in a `%left` line or after `%prec`, so there it keeps Bison's name.
    fn level_name(&self, symbol: &Symbol) -> Term {
        match self.term(symbol) {
            Term::End => Term::Name("YYEOF".to_owned()),
            term => term,
        }
    }
}

/// A token with an alias is written as that, unless another terminal has the same text.
fn spellings(file: &BisonFile) -> FxHashMap<Symbol, Term> {
    let (mut mentioned, mut declarations) = (FxHashSet::default(), Vec::new());
    for entry in &file.entries {
        match entry {
            BisonItem::Token { declaration, .. } => declarations.push(declaration),
            BisonItem::Level { members, .. } => mentioned.extend(members),
            BisonItem::Rule { productions, .. } => mentioned.extend(productions.iter().flat_map(|each| &each.symbols)),
            BisonItem::Item(_) => {}
        }
    }
    let is_character = |text: &str| mentioned.contains(&Symbol::Character(text.to_owned()));
    let token_names: FxHashSet<&str> = declarations.iter().filter_map(|each| name_of(&each.symbol)).collect();
    let mut spellings = FxHashMap::from_iter([(Symbol::Name("YYEOF".to_owned()), Term::End)]);
    for declaration in declarations.iter().filter(|each| each.is_end || each.alias.is_some()) {
        let is_free = |alias: &&String| {
            let is_another_name = token_names.contains(alias.as_str()) && name_of(&declaration.symbol) != Some(alias);
            !is_character(alias) && !is_another_name && quotation(alias).is_some()
        };
        let term = match (&declaration.symbol, declaration.alias.as_ref().filter(is_free)) {
            _ if declaration.is_end || name_of(&declaration.symbol) == Some("YYEOF") => Term::End,
            (Symbol::Name(name), None) => Term::Name(name.clone()),
            (Symbol::Name(_), Some(text)) | (Symbol::Character(text) | Symbol::Text(text), _) => {
                Term::Literal(text.clone())
            }
        };
        let alias = declaration.alias.clone().map(Symbol::Text);
        // Bison keeps the first token that is given an alias.
        if alias.as_ref().is_none_or(|alias| !spellings.contains_key(alias)) {
            spellings
                .extend([Some(declaration.symbol.clone()), alias].into_iter().flatten().map(|key| (key, term.clone())));
        }
    }
    // To Bison, `"+"` and `'+'` are two tokens.
    for &symbol in &mentioned {
        if let Symbol::Text(text) = symbol
            && is_character(text)
        {
            spellings.entry(symbol.clone()).or_insert_with(|| Term::Literal(format!("\"{text}\"")));
        }
    }
    spellings
}

fn name_of(symbol: &Symbol) -> Option<&str> {
    if let Symbol::Name(name) = symbol { Some(name) } else { None }
}
