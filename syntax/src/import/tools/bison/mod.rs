//! Bison and yacc grammars. The productions are those of Bison's own report, without the actions inside rules.

mod built_in;
mod file;

use rustc_hash::{FxHashMap, FxHashSet};

use self::built_in::declare_built_in_tokens;
use self::file::{BisonFile, BisonItem, Production, Symbol};
use crate::import::Unreadable;
use crate::import::ir::model::{Alternative, Comment, Item, Level, Model, Rule, Term, Token};
use crate::import::ir::print::term_text;
use crate::import::ir::remarks::{actions_left_out, no_rule};
use crate::import::ir::spelling::quotation;
use crate::parse::Associativity;
use crate::text::code;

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
    lowerer.finish_levels(&mut model);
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
    /// The index of each terminal's level of precedence.
    levels: FxHashMap<Term, usize>,
    /// For each prefix operator with a `%prec`, the index of that level.
    prefix_levels: Vec<(Term, usize)>,
    /// The `%prec` directives that have had their remark.
    dropped: FxHashSet<String>,
}

impl<'a> BisonLowerer<'a> {
    fn new(file: &'a BisonFile) -> BisonLowerer<'a> {
        let (heads, known, levels, prefix_levels, dropped) = Default::default();
        let mut lowerer = BisonLowerer { spellings: spellings(file), heads, known, levels, prefix_levels, dropped };
        let mut level_count = 0;
        for entry in &file.entries {
            match entry {
                BisonItem::Rule { name, .. } => _ = lowerer.heads.insert(name),
                BisonItem::Token { declaration, .. } => lowerer.known.extend(name_of(&declaration.symbol)),
                BisonItem::Level { members, .. } => {
                    lowerer.known.extend(members.iter().filter_map(name_of));
                    for member in members {
                        lowerer.levels.insert(lowerer.term(member), level_count);
                    }
                    level_count += 1;
                }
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
                terminal => items.push(Item::Token(Token { terminal, pattern: None, beside: beside.clone() })),
            },
            BisonItem::Level { associativity, members, beside } => {
                let terminals = members.iter().map(|member| self.term(member)).collect();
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
        let mut alternative = Alternative { terms, ..production.comments.clone() };
        if let Some(named) = production.precedence.as_ref().map(|symbol| self.term(symbol))
            && !self.carry_precedence(&alternative.terms, &named)
        {
            let directive = format!("%prec {}", term_text(&named));
            if self.dropped.insert(directive.clone()) {
                remarks.push(format!("{} is left out, as only terminals have a precedence here", code(&directive)));
            } else {
                let comment = alternative.beside.take().map(|words| format!("; {words}")).unwrap_or_default();
                alternative.beside = Some(format!("without its {directive}{comment}"));
            }
        }
        alternative.above.extend(remarks.into_iter().map(|message| Comment::remark(production.place, message)));
        alternative
    }

    /// Whether the levels can say that `terms` have the precedence of `named`. For `'-' e %prec UMINUS`, `'-'` joins
    /// that level too: a terminal's second line is for its use as a prefix.
    fn carry_precedence(&mut self, terms: &[Term], named: &Term) -> bool {
        let is_terminal = |term: &Term| term.name().is_none_or(|name| !self.heads.contains(name));
        let (Some(&level), Some(operator)) = (self.levels.get(named), terms.iter().find(|term| is_terminal(term)))
        else {
            return false;
        };
        let own_level = self.levels.get(operator).copied();
        let is_prefix = matches!(terms, [first, operand] if first == operator && !is_terminal(operand));
        let earlier = self.prefix_levels.iter().find(|(term, _)| term == operator).map(|&(_, level)| level);
        if is_prefix && earlier.is_none() && own_level.is_none_or(|own| own < level) {
            self.prefix_levels.push((operator.clone(), level));
            return true;
        }
        earlier.filter(|_| is_prefix).or(own_level) == Some(level)
    }

    /// Adds the prefix operators to their levels, and drops the names that only `%prec` used.
    fn finish_levels(&self, model: &mut Model) {
        let used: FxHashSet<Term> = model.uses().into_iter().cloned().collect();
        let levels = model
            .items
            .iter_mut()
            .filter_map(|item| if let Item::Precedence(level) = item { Some(level) } else { None });
        for (index, level) in levels.enumerate() {
            level.terminals.retain(|terminal| *terminal != Term::End);
            let prefixes: Vec<&Term> =
                self.prefix_levels.iter().filter(|(_, at)| *at == index).map(|(term, _)| term).collect();
            if !prefixes.is_empty() {
                level.terminals.retain(|terminal| used.contains(terminal));
                if level.terminals.is_empty() {
                    level.associativity = Associativity::Right;
                }
                level.terminals.extend(prefixes.into_iter().cloned());
                level.beside.get_or_insert_with(|| "prefix".to_owned());
            }
        }
        model.items.retain(|item| !matches!(item, Item::Precedence(level) if level.terminals.is_empty()));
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
