//! Lark grammars. Terminals become `%token` patterns, `%ignore` becomes `%skip`, and each use of a template a rule.

mod file;
mod patterns;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::ir::model::{Alternative, Comment, Item, Marks, Model, Rule, Term, Token, fresh_name};
use crate::import::ir::remarks::undefined_names;
use crate::import::ir::spelling::declare_first;
use crate::import::{Place, Remark, Unreadable};
use crate::parse::Repeat;
use crate::text::code;
use file::{Definition, Expression, Statement};
use patterns::TerminalLowerer;

/// A template may use itself with ever longer arguments.
const MAX_INSTANCES: usize = 1_000;

/// Of a rule that is made from a template and named after its arguments.
const LONGEST_NAME: usize = 60;

type Arguments = FxHashMap<String, Vec<Term>>;

pub fn read(texts: &[&str], start: Option<&str>) -> Result<Model, Unreadable> {
    let mut statements = Vec::new();
    for (index, text) in texts.iter().enumerate() {
        statements.extend(file::statements(text, index)?);
    }
    let definitions = definitions(&statements);
    let taken = definitions.keys().cloned().collect();
    let (first_uses, instances, anonymous, caseless, remarks) = Default::default();
    let mut reader =
        RuleLowerer { definitions: &definitions, taken, first_uses, instances, anonymous, caseless, remarks };
    let mut rules = reader.rules(&statements)?;

    let mut model = Model { has_whole_lexer: true, ..Model::default() };
    let (mut urgent, mut done) = (Vec::new(), FxHashSet::default());
    for statement in statements {
        let name = match statement {
            Statement::Definition(Definition { name, .. }) | Statement::Import { alias: name, .. } => name,
            Statement::Extend(_) => continue,
            Statement::Layout(item) => {
                model.items.push(item);
                continue;
            }
            Statement::Declare(name) => {
                model.items.push(Item::token(Term::Name(name), None));
                continue;
            }
            Statement::Ignore(place, expression) => {
                let pattern = reader.pattern("what `%ignore` names", place, &expression, &mut model.items);
                model.items.extend(pattern.map(|pattern| Item::skip(pattern)));
                continue;
            }
        };
        model.items.extend(rules.remove(&name).into_iter().flatten().map(Item::Rule));
        // Like Lark, leave out the terminals that no rule uses.
        if let Some(definition) = definitions
            .get(&name)
            .filter(|_| is_terminal(&name) && reader.first_uses.contains_key(&name) && done.insert(name.clone()))
        {
            reader.token(definition, if definition.priority > 0 { &mut urgent } else { &mut model.items });
        }
    }
    model.items.push(Item::Gap);
    model.items.extend(
        reader.anonymous.iter().map(|(pattern, name)| Item::token(Term::Name(name.clone()), Some(pattern.clone()))),
    );
    model.caseless.extend(reader.caseless.values().cloned());
    declare_first(&mut model, urgent);
    model.remarks = reader.remarks;
    model.remarks.extend(undefined_names(&model, &reader.first_uses));
    model.set_starts(start, definitions.contains_key("start").then(|| "start".to_owned()).into_iter().collect());
    Ok(model)
}

fn is_terminal(name: &str) -> bool {
    name.trim_start_matches('_').starts_with(char::is_uppercase)
}

fn definitions(statements: &[Statement]) -> FxHashMap<String, Definition> {
    let mut definitions: FxHashMap<String, Definition> = FxHashMap::default();
    for statement in statements {
        match statement {
            Statement::Definition(definition) => _ = definitions.insert(definition.name.clone(), definition.clone()),
            Statement::Import { place, module, name, alias } if module == "common" => {
                let Some(pattern) = patterns::common(name) else { continue };
                let (choices, comments) = (vec![vec![pattern]], vec![Alternative::default()]);
                let definition = Definition {
                    name: alias.clone(),
                    place: *place,
                    parameters: Vec::new(),
                    priority: 0,
                    choices,
                    comments,
                };
                definitions.insert(alias.clone(), definition);
            }
            _ => {}
        }
    }
    for statement in statements {
        if let Statement::Extend(more) = statement
            && let Some(definition) = definitions.get_mut(&more.name)
        {
            definition.choices.extend_from_slice(&more.choices);
            definition.comments.extend_from_slice(&more.comments);
        }
    }
    definitions
}

struct RuleLowerer<'a> {
    definitions: &'a FxHashMap<String, Definition>,
    taken: FxHashSet<String>,
    first_uses: IndexMap<String, Place>,
    /// The name of the rule for each template and its arguments.
    instances: IndexMap<(String, Vec<Vec<Term>>), String>,
    /// The names given to the patterns that stand in rules.
    anonymous: IndexMap<String, String>,
    /// The texts that match in any case, by their small letters.
    caseless: IndexMap<String, String>,
    remarks: Vec<Remark>,
}

impl RuleLowerer<'_> {
    /// The rules that each definition gives: one, or as many as a template has uses.
    fn rules(&mut self, statements: &[Statement]) -> Result<FxHashMap<String, Vec<Rule>>, Unreadable> {
        let (definitions, mut rules) = (self.definitions, FxHashMap::<String, Vec<Rule>>::default());
        for statement in statements {
            match statement {
                Statement::Definition(Definition { name, parameters, .. })
                    if !is_terminal(name) && parameters.is_empty() =>
                {
                    rules.insert(name.clone(), vec![self.rule(name, &definitions[name], &Arguments::default())]);
                }
                Statement::Extend(more) if !definitions.contains_key(&more.name) => {
                    let message =
                        format!("left out the additions to {}, which is defined in another file", code(&more.name));
                    self.remarks.push(Remark::at(more.place, message));
                }
                _ => {}
            }
        }
        let mut made = 0;
        while let Some(((template, values), name)) =
            self.instances.get_index(made).map(|(key, name)| (key.clone(), name.clone()))
        {
            let definition = &definitions[&template];
            if made == MAX_INSTANCES {
                let message = format!("templates give over {MAX_INSTANCES} rules, which is the limit");
                return Err(Unreadable { place: Some(definition.place), message });
            }
            let arguments = definition.parameters.iter().cloned().zip(values).collect();
            rules.entry(template).or_default().push(self.rule(&name, definition, &arguments));
            made += 1;
        }
        Ok(rules)
    }

    fn rule(&mut self, name: &str, definition: &Definition, arguments: &Arguments) -> Rule {
        let mut alternatives = definition.comments.clone();
        for (alternative, parts) in alternatives.iter_mut().zip(&definition.choices) {
            alternative.terms = self.sequence(parts, definition, arguments);
        }
        Rule { name: name.to_owned(), alternatives }
    }

    fn sequence(&mut self, parts: &[Expression], owner: &Definition, arguments: &Arguments) -> Vec<Term> {
        parts.iter().flat_map(|part| self.terms(part, owner, arguments)).collect()
    }

    fn terms(&mut self, expression: &Expression, owner: &Definition, arguments: &Arguments) -> Vec<Term> {
        vec![match expression {
            Expression::Text { text, .. } if text.is_empty() => return Vec::new(),
            Expression::Text { text, is_caseless: false } => Term::Literal(text.clone()),
            Expression::Text { text, .. } => {
                Term::Literal(self.caseless.entry(text.to_lowercase()).or_insert_with(|| text.clone()).clone())
            }
            Expression::Choice(choices) => {
                Term::Group(Repeat::Once, choices.iter().map(|parts| self.sequence(parts, owner, arguments)).collect())
            }
            Expression::Repeated(inner, count) => {
                let inner = self.terms(inner, owner, arguments);
                return count.of(inner, |message| self.remarks.push(Remark::at(owner.place, message)));
            }
            Expression::Pattern { .. } => self.anonymous_token(expression, owner),
            Expression::Name(name, _) if arguments.contains_key(name) => return arguments[name].clone(),
            Expression::Name(name, values) => match self.definitions.get(name) {
                Some(template) if !template.parameters.is_empty() => {
                    let values = values.iter().map(|value| self.terms(value, owner, arguments)).collect();
                    Term::Name(self.instance(name, values))
                }
                // A terminal that is one text is the same as that text in a rule.
                Some(Definition { choices, .. })
                    if is_terminal(name)
                        && matches!(&choices.concat()[..], [Expression::Text { .. }])
                        && choices.len() == 1 =>
                {
                    return self.terms(&choices[0][0], owner, arguments);
                }
                _ => {
                    self.first_uses.entry(name.clone()).or_insert(owner.place);
                    Term::Name(name.clone())
                }
            },
        }]
    }

    fn instance(&mut self, template: &str, values: Vec<Vec<Term>>) -> String {
        let names = values.iter().flatten().filter_map(Term::name).map(|name| name.trim_start_matches('_'));
        let wanted = [template].into_iter().chain(names).collect::<Vec<_>>().join("_");
        let name = || fresh_name(&wanted[..wanted.floor_char_boundary(LONGEST_NAME)], &mut self.taken);
        self.instances.entry((template.to_owned(), values)).or_insert_with(name).clone()
    }

    fn anonymous_token(&mut self, expression: &Expression, owner: &Definition) -> Term {
        let mut notes = Vec::new();
        let pattern = self.pattern(&format!("a pattern in {}", code(&owner.name)), owner.place, expression, &mut notes);
        self.remarks.extend(
            notes
                .into_iter()
                .filter_map(|note| if let Item::Comment(Comment::Remark(remark)) = note { Some(remark) } else { None }),
        );
        let mut name = || fresh_name(&owner.name.to_uppercase(), &mut self.taken);
        Term::Name(match pattern {
            Some(pattern) => self.anonymous.entry(pattern).or_insert_with(name).clone(),
            None => name(),
        })
    }

    fn token(&mut self, definition: &Definition, items: &mut Vec<Item>) {
        let (name, choices) = (&definition.name, Expression::Choice(definition.choices.clone()));
        items.extend(definition.comments.iter().flat_map(|alternative| alternative.above.clone()).map(Item::Comment));
        let pattern = self.pattern(&code(name), definition.place, &choices, items);
        let beside = definition.comments.iter().find_map(|alternative| alternative.beside.clone());
        items.push(Item::Token(Token { terminal: Term::Name(name.clone()), pattern, marks: Marks::default(), beside }));
    }

    /// What is lost on the way is noted in `items`.
    fn pattern(&self, what: &str, place: Place, expression: &Expression, items: &mut Vec<Item>) -> Option<String> {
        let mut lowerer = TerminalLowerer::new(self.definitions);
        let pattern = lowerer.pattern(expression);
        match &pattern {
            Ok(_) if !lowerer.dropped_lookaround => {}
            Ok(_) => {
                items.push(Item::remark(place, format!("the lookarounds of {what} are left out, so it may match more")))
            }
            Err(reason) => items.push(Item::remark(place, format!("{what} matches no input: {reason}"))),
        }
        pattern.ok()
    }
}
