//! Lark grammars. Terminals become `%token` patterns, `%ignore` becomes `%skip`, and each use of a template a rule.

mod file;
mod patterns;
mod priorities;
mod python;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::ir::caseless::CaselessTexts;
use crate::import::ir::model::{Alternative, Comment, Item, Marks, Model, Rule, Term, Token, fresh_name};
use crate::import::ir::pattern::Pattern;
use crate::import::ir::remarks::undefined_names;
use crate::import::{Place, Remark, Unreadable};
use crate::parse::Repeat;
use crate::text::code;
use file::{Definition, Expression, Statement};
use patterns::{Lowered, lower};
use priorities::Priorities;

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
    let mut reader = RuleLowerer::new(&definitions);
    let mut rules = reader.rules(&statements)?;

    let mut model = Model { has_whole_lexer: true, ..Model::default() };
    let mut done = FxHashSet::default();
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
                let mut items = Vec::new();
                let pattern = checked("what `%ignore` names", place, lower(&expression, &definitions), &mut items);
                items.extend(pattern.as_ref().map(|pattern| Item::skip(pattern.to_string())));
                reader.priorities.declare(priority_of(&expression, &definitions), pattern, items, &mut model);
                continue;
            }
        };
        model.items.extend(rules.remove(&name).into_iter().flatten().map(Item::Rule));
        // Like Lark, leave out the terminals that no rule uses.
        if is_terminal(&name)
            && reader.first_uses.contains_key(&name)
            && done.insert(name.clone())
            && let Some(definition) = definitions.get(&name)
        {
            reader.token(definition, &mut model);
        }
    }
    model.items.push(Item::Gap);
    for (text, (name, pattern)) in reader.anonymous {
        reader.priorities.declare(0, Some(pattern), vec![Item::token(Term::Name(name), Some(text))], &mut model);
    }
    reader.caseless.finish(&mut model);
    reader.priorities.finish(&mut model);
    model.remarks.extend(reader.remarks);
    model.remarks.extend(undefined_names(&model, &reader.first_uses));
    model.set_starts(start, if definitions.contains_key("start") { vec!["start".to_owned()] } else { Vec::new() });
    Ok(model)
}

fn is_terminal(name: &str) -> bool {
    name.trim_start_matches('_').starts_with(char::is_uppercase)
}

/// `%ignore NAME` has the priority of that terminal.
fn priority_of(ignored: &Expression, definitions: &FxHashMap<String, Definition>) -> i32 {
    let Expression::Choice(choices) = ignored else { return 0 };
    match &choices.concat()[..] {
        [Expression::Name(name, _)] => definitions.get(name).map_or(0, |definition| definition.priority),
        _ => 0,
    }
}

/// The pattern of `what`, if it has one. What was lost on the way is noted in `items`.
fn checked(what: &str, place: Place, lowered: Lowered, items: &mut Vec<Item>) -> Option<Pattern> {
    match &lowered.pattern {
        Ok(_) if !lowered.is_inexact => {}
        Ok(_) => items.push(Item::remark(
            place,
            format!("a lookaround or a possessive mark in {what} is left out, so it may match other text"),
        )),
        Err(reason) => items.push(Item::remark(place, format!("{what} matches no input: {reason}"))),
    }
    lowered.pattern.ok()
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
    /// The name of the terminal that has each pattern. Lark uses it wherever a rule has the same pattern.
    named: FxHashMap<String, &'a str>,
    /// The other patterns that stand in rules, by their text, with the names that they are given.
    anonymous: IndexMap<String, (String, Pattern)>,
    caseless: CaselessTexts,
    priorities: Priorities,
    remarks: Vec<Remark>,
}

impl<'a> RuleLowerer<'a> {
    fn new(definitions: &'a FxHashMap<String, Definition>) -> RuleLowerer<'a> {
        let mut terminals: Vec<&Definition> = definitions.values().filter(|each| is_terminal(&each.name)).collect();
        terminals.sort_by_key(|each| (each.place, &each.name));
        let mut named = FxHashMap::default();
        for terminal in terminals {
            if let [regex @ Expression::Pattern { .. }] = &terminal.choices.concat()[..]
                && let Ok(pattern) = lower(regex, definitions).pattern
            {
                named.entry(pattern.to_string()).or_insert(terminal.name.as_str());
            }
        }
        let taken = definitions.keys().cloned().collect();
        let (first_uses, instances, anonymous, caseless, priorities, remarks) = Default::default();
        RuleLowerer { definitions, taken, first_uses, instances, named, anonymous, caseless, priorities, remarks }
    }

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
            Expression::Text { text, .. } => self.caseless.term(text),
            Expression::Choice(choices) => {
                Term::Group(Repeat::Once, choices.iter().map(|parts| self.sequence(parts, owner, arguments)).collect())
            }
            Expression::Repeated(inner, count) => {
                let inner = self.terms(inner, owner, arguments);
                return count.of(inner, |message| self.remarks.push(Remark::at(owner.place, message)));
            }
            Expression::Pattern { .. } | Expression::Range(..) => self.anonymous_token(expression, owner),
            Expression::Name(name, _) if arguments.contains_key(name) => return arguments[name].clone(),
            Expression::Name(name, values) => match self.definitions.get(name) {
                Some(template) if !template.parameters.is_empty() => {
                    let values = values.iter().map(|value| self.terms(value, owner, arguments)).collect();
                    Term::Name(self.instance(name, values))
                }
                // A terminal that is one text is the same as that text in a rule.
                Some(Definition { choices, priority, .. })
                    if is_terminal(name)
                        && matches!(&choices.concat()[..], [Expression::Text { .. }])
                        && choices.len() == 1 =>
                {
                    if let Expression::Text { text, .. } = &choices[0][0] {
                        self.priorities.literals.insert(text.clone(), *priority);
                    }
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
        let (what, mut notes) = (format!("a pattern in {}", code(&owner.name)), Vec::new());
        let pattern = checked(&what, owner.place, lower(expression, self.definitions), &mut notes);
        for note in notes {
            if let Item::Comment(Comment::Remark(remark)) = note {
                self.remarks.push(remark);
            }
        }
        let mut new_name = || fresh_name(&owner.name.to_uppercase(), &mut self.taken);
        let Some(pattern) = pattern else { return Term::Name(new_name()) };
        if let Some(&name) = self.named.get(&pattern.to_string()) {
            self.first_uses.entry(name.to_owned()).or_insert(owner.place);
            return Term::Name(name.to_owned());
        }
        Term::Name(self.anonymous.entry(pattern.to_string()).or_insert_with(|| (new_name(), pattern)).0.clone())
    }

    fn token(&mut self, definition: &Definition, model: &mut Model) {
        let (name, choices) = (&definition.name, Expression::Choice(definition.choices.clone()));
        let comments = definition.comments.iter().flat_map(|alternative| alternative.above.clone());
        let mut items: Vec<Item> = comments.map(Item::Comment).collect();
        let pattern = checked(&code(name), definition.place, lower(&choices, self.definitions), &mut items);
        let beside = definition.comments.iter().find_map(|alternative| alternative.beside.clone());
        let (terminal, text) = (Term::Name(name.clone()), pattern.as_ref().map(Pattern::to_string));
        items.push(Item::Token(Token { terminal, pattern: text, marks: Marks::default(), beside }));
        self.priorities.declare(definition.priority, pattern, items, model);
    }
}
