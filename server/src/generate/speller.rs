//! Turns the plan into what a template needs: each token, rule, view, set and line with its names in the language.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use ll1_syntax::grammar::{END, Grammar, RuleId, Symbol, TokenId};
use ll1_syntax::plan::{Function, Plan};
use ll1_syntax::text::{code, is_line_end, shorten};
use minijinja::{Value, context};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::identifiers::{RESERVED_TYPES, Scope, unbracketed};
use super::language::Language;
use super::node_kinds::NodeKinds;
use super::op::{Label, Line, Op, Subject};
use super::views::{Parts, Selector, Views};
use crate::model::snapshot::Snapshot;

/// A test of up to this many tokens lists them. A larger set gets a name.
const LISTED: usize = 3;

/// The characters of a rule's name that its nodes have.
const LONGEST_NAME: usize = 200;

/// An identifier, which is cheap to copy.
type Name = Value;

/// A line as a template sees it. There can be millions, so it is smaller than a map.
#[derive(Clone, Default, Serialize)]
struct SpeltLine {
    op: &'static str,
    indent: usize,
    /// A token, a function, a field or a named set.
    name: Option<Name>,
    kind: Option<Name>,
    /// A binding power, a value of `left`, or a choice in the tables.
    number: Option<u32>,
    /// The tokens or the arms that it tests for.
    members: Vec<Name>,
    is_first: bool,
    uses_left: bool,
    on_token: bool,
}

#[derive(Serialize)]
struct SpeltFunction {
    name: Name,
    comment: Vec<String>,
    takes_power: bool,
    has_mark: bool,
    has_left: bool,
    has_tail: bool,
    lines: Vec<SpeltLine>,
}

pub struct Speller<'a> {
    snapshot: &'a Snapshot,
    grammar: &'a Grammar,
    language: Language,
    /// What the names of constants start with.
    prefix: String,
    constants: Scope,
    token_constants: Vec<Name>,
    kind_constants: Vec<Name>,
    field_constants: Vec<Name>,
    /// Each function's name, and whether it takes a power.
    functions: FxHashMap<RuleId, (Name, bool)>,
    rules: IndexMap<RuleId, Value>,
    set_names: FxHashMap<Vec<TokenId>, Name>,
    sets: Vec<Value>,
    /// The kinds of line that the parser has. A helper that none of them calls would get a warning.
    used: BTreeSet<&'static str>,
}

impl<'a> Speller<'a> {
    /// `prefix` is the one that the user chose for a C parser.
    pub fn new(snapshot: &'a Snapshot, language: Language, plan: &Plan, prefix: Option<&str>) -> Speller<'a> {
        let grammar: &Grammar = &snapshot.grammar;
        let family = prefix.map_or("TOKEN".to_owned(), |prefix| format!("{prefix}_TOKEN").to_uppercase());
        let mut constants = Scope::new(&[&format!("{family}_END"), &format!("{family}_UNKNOWN")]);
        let mut token_constants: Vec<Name> = vec![format!("{family}_END").into()];
        for token in grammar.cfg().tokens().filter(|&token| token != END) {
            token_constants.push(constants.constant(&family, &grammar.terminal(token).text).into());
        }
        let (mut names, mut functions) = (Scope::new(&[]), FxHashMap::default());
        let verb = prefix.map_or("parse".to_owned(), |prefix| format!("{prefix}_descend"));
        for &Function { rule, owner, takes_power, .. } in &plan.functions {
            let written = format!("{}{}", grammar.rule_name(rule), if rule == owner { "" } else { " group" });
            let name = match language {
                Language::Java => names.member(&format!("parse {}", unbracketed(&written)), true),
                _ => names.snake_case(&verb, &written),
            };
            functions.insert(rule, (name.into(), takes_power));
        }
        let prefix = if language == Language::C { format!("{}_", prefix.unwrap_or("ll1")) } else { String::new() };
        let (kind_constants, field_constants, rules, set_names, sets, used) = Default::default();
        Speller {
            snapshot,
            grammar,
            language,
            prefix,
            constants,
            token_constants,
            kind_constants,
            field_constants,
            functions,
            rules,
            set_names,
            sets,
            used,
        }
    }

    /// `bodies` has the lines of functions, by their indexes in the plan.
    pub fn spell(mut self, plan: &Plan, kinds: &NodeKinds, views: &Views, bodies: BTreeMap<usize, Vec<Line>>) -> Value {
        let (tokens, words) = (self.tokens(), self.words());
        let mut variants = Scope::new(&["Self"]);
        for (index, &rule) in views.keys().enumerate() {
            let written = self.grammar.rule_name(rule);
            let constant = self.constant("rule", unbracketed(&written));
            let (name, literal) =
                (variants.camel_case(unbracketed(&written)), self.language.literal(&shorten(&written, LONGEST_NAME)));
            self.rules.insert(rule, context! { index, name, constant, literal });
        }
        let (mut labels, mut node_kinds) = (IndexMap::<&str, Value>::new(), Vec::new());
        for kind in &kinds.all {
            if let Some(label) = kind.label.filter(|label| !labels.contains_key(label)) {
                let value = self.named("label", label, labels.len());
                labels.insert(label, value);
            }
            let suffix = kind.label.unwrap_or(if kind.continues { "more" } else { "" });
            let constant = self
                .constant("node", format!("{} {suffix}", unbracketed(&self.grammar.rule_name(kind.rule))).trim_end());
            self.kind_constants.push(constant.as_str().into());
            let label = kind.label.map(|label| &labels[label]);
            node_kinds.push(context! { constant, rule => self.rules[&kind.rule], label, continues => kind.continues });
        }
        let fields: Vec<Value> =
            plan.fields.names.iter().enumerate().map(|(at, name)| self.named("field", name, at)).collect();
        self.field_constants = fields.iter().map(|it| it.get_attr("constant").unwrap_or_default()).collect();
        let entry = |(&rule, &state): (&RuleId, &u32)| {
            let (function, takes_power) = &self.functions[&rule];
            let kind = kinds.all.partition_point(|kind| kind.rule < rule);
            context! { function, takes_power, state, kind, ..self.rules[&rule].clone() }
        };
        let entries: Vec<Value> = plan.entries.iter().zip(&plan.network.starts).map(entry).collect();
        let views = self.views(plan, views, &tokens, &fields);
        let functions: Vec<SpeltFunction> =
            bodies.into_iter().map(|(index, lines)| self.function(&plan.functions[index], &lines)).collect();
        // A function becomes a value only while it is written.
        let functions = Value::make_object_iterable(functions, |all| Box::new(all.iter().map(Value::from_serialize)));
        let (rules, labels): (Vec<Value>, Vec<Value>) =
            (self.rules.into_values().collect(), labels.into_values().collect());
        let (tokens, rules, node_kinds, views) =
            (Value::from(tokens), Value::from(rules), Value::from(node_kinds), Value::from(views));
        context! { tokens, words, rules, labels, fields, node_kinds, entries, views, functions, sets => self.sets, used => self.used }
    }

    fn constant(&mut self, family: &str, name: &str) -> String {
        self.constants.constant(&format!("{}{family}", self.prefix), name)
    }

    /// A label or a field.
    fn named(&mut self, family: &str, name: &str, index: usize) -> Value {
        context! { index, constant => self.constant(family, name), literal => self.language.literal(name) }
    }

    /// In the order of their kinds, with the end marker last.
    fn tokens(&self) -> Vec<Value> {
        let (grammar, language) = (self.grammar, self.language);
        let mut variants = Scope::new(&["End", "Unknown", "Self"]);
        let token = |(index, token): (usize, TokenId)| {
            let written = grammar.name(Symbol::Token(token));
            let (name, kind_literal, description) = match token {
                END => ("End".to_owned(), language.literal("end of input"), "end of input".to_owned()),
                _ => (
                    variants.camel_case(&grammar.terminal(token).text),
                    language.kind_literal(&written),
                    code(&grammar.token_label(token)),
                ),
            };
            let (literal, description) = (language.literal(&written), language.literal(&description));
            context! { index, name, constant => self.token_constants[token.index()], literal, kind_literal, description }
        };
        grammar.cfg().tokens().enumerate().map(token).collect()
    }

    /// What stands for each token on standard input: its name, or its text, with `_` for white space.
    fn words(&self) -> Vec<Value> {
        let (grammar, mut seen) = (self.grammar, FxHashSet::default());
        let tokens = grammar.cfg().tokens().filter(|&token| token != END);
        let names = tokens.clone().map(|token| (grammar.name(Symbol::Token(token)).into_owned(), token));
        let mut words: Vec<(String, TokenId)> =
            names.chain(tokens.map(|token| (grammar.terminal(token).text.to_string(), token))).collect();
        words.sort_by_key(|(word, _)| word.contains(char::is_whitespace));
        let words = words
            .into_iter()
            .map(|(word, token)| (word.replace(char::is_whitespace, "_"), token))
            .filter(|(word, _)| seen.insert(word.clone()));
        words
            .map(|(word, token)| context! { literal => self.language.literal(&word), token => token.index() - 1 })
            .collect()
    }

    /// A rule with named alternatives has a variant for each name, and one for all its other alternatives.
    fn views(&self, plan: &Plan, views: &Views, tokens: &[Value], fields: &[Value]) -> Vec<Value> {
        let mut types = Scope::new(&RESERVED_TYPES.split(' ').collect::<Vec<_>>());
        let mut name_of = |rule: RuleId| (rule, types.camel_case(unbracketed(&self.grammar.rule_name(rule))));
        let names: FxHashMap<RuleId, String> = views.keys().map(|&rule| name_of(rule)).collect();
        let accessors = |parts: &Parts| {
            // Labels get the first pick of names.
            let (mut members, mut parts) = (Scope::new(&[]), parts.iter().collect::<Vec<_>>());
            parts.sort_by_key(|(selector, _)| !matches!(selector, Selector::Field(_)));
            let accessor = |(&selector, occurrence): (&Selector, &super::views::Occurrence)| {
                let (written, by, target) = match selector {
                    Selector::Field(it) => {
                        (plan.fields.names[it as usize].as_str().into(), "field", &fields[it as usize])
                    }
                    Selector::Rule(it) => (self.grammar.rule_name(it), "rule", &self.rules[&it]),
                    Selector::Token(it) => (self.grammar.name(Symbol::Token(it)), "token", &tokens[it.index() - 1]),
                };
                let count = if occurrence.is_repeated {
                    "many"
                } else if occurrence.is_required {
                    "one"
                } else {
                    "optional"
                };
                let name = members.member(&written, self.language == Language::Java);
                context! { name, by, target, count, view => occurrence.rule.map(|rule| &names[&rule]) }
            };
            parts.into_iter().map(accessor).collect::<Vec<Value>>()
        };
        let (mut spelt, no_parts) = (Vec::new(), Parts::new());
        for (rule, by_label) in views {
            let (name, unnamed) = (&names[rule], accessors(by_label.get(&None).unwrap_or(&no_parts)));
            let (mut variant_names, mut variants) = (Scope::new(&["Self", "Other"]), Vec::new());
            for (label, parts) in by_label.iter().filter_map(|(label, parts)| Some(((*label)?, parts))) {
                let (variant, literal) = (variant_names.camel_case(label), self.language.literal(label));
                let view = types.camel_case(&format!("{name} {variant}"));
                variants.push(context! { variant, literal, name => view, accessors => accessors(parts) });
            }
            if variants.is_empty() {
                spelt.push(context! { name, rule => self.rules[rule], accessors => unnamed });
                continue;
            }
            let other = context! { name => types.camel_case(&format!("{name} Other")), variant => "Other", accessors => unnamed };
            spelt.push(context! { name, rule => self.rules[rule], variants, other });
        }
        spelt
    }

    fn function(&mut self, function: &Function, lines: &[Line]) -> SpeltFunction {
        let (grammar, rule) = (self.grammar, function.rule);
        let spans: Vec<_> = match grammar.helper(rule) {
            Some(helper) => vec![helper.span],
            None => grammar.definitions(rule).map(|(placed, written)| placed.locate(written.span())).collect(),
        };
        let source = spans.iter().flat_map(|span| span.of(grammar.text()).split(is_line_end));
        let has = |test: fn(&Op) -> bool| lines.iter().any(|line| test(&line.op));
        let (mut spelt, mut subjects) = (Vec::new(), Vec::new());
        for (index, line) in lines.iter().enumerate() {
            if line.op == Op::EndBranch {
                subjects.pop();
            }
            let operation = self.operation(function.owner, &lines[index..]);
            self.used.insert(operation.op);
            let (indent, mut on_token) =
                (self.language.indent(line.depth, subjects.len()), subjects.last() == Some(&true));
            if let Op::Branch(subject) = line.op {
                on_token = subject == Subject::NextToken;
                subjects.push(on_token);
            }
            spelt.push(SpeltLine { indent, on_token, ..operation });
        }
        SpeltFunction {
            name: self.functions[&rule].0.clone(),
            comment: source.filter(|line| !line.trim().is_empty()).map(|line| self.language.comment(line)).collect(),
            takes_power: function.takes_power,
            has_mark: has(|op| matches!(op, Op::Close(_) | Op::TailCall { .. })),
            has_left: has(|op| matches!(op, Op::SetLeft(_))),
            has_tail: has(|op| matches!(op, Op::TailCall { .. })),
            lines: spelt,
        }
    }

    /// The first of the lines, in a function of `owner`.
    fn operation(&mut self, owner: RuleId, lines: &[Line]) -> SpeltLine {
        let callee = lines.get(1).and_then(|next| if let Op::Call { rule, .. } = next.op { Some(rule) } else { None });
        let plain = |op| SpeltLine { op, ..SpeltLine::default() };
        let named = |op, name: &Name| SpeltLine { name: Some(name.clone()), ..plain(op) };
        match &lines[0].op {
            Op::Expect(token) => named("expect", &self.token_constants[token.index()]),
            Op::Call { rule, power } => {
                let (name, takes_power) = &self.functions[rule];
                SpeltLine { number: takes_power.then_some(*power), ..named("call", name) }
            }
            Op::TailCall { rule, kind } => SpeltLine {
                kind: Some(self.kind_constants[*kind].clone()),
                ..named("tail_call", &self.functions[rule].0)
            },
            Op::LabelToken(field) => named("label_token", &self.field_constants[*field as usize]),
            Op::LabelNode(field) => named("label_node", &self.field_constants[*field as usize]),
            Op::Close(kind) => SpeltLine { kind: Some(self.kind_constants[*kind].clone()), ..plain("close") },
            Op::SetLeft(left) => SpeltLine { number: Some(*left), ..plain("set_left") },
            Op::StopUnless { power, tests_left } => {
                SpeltLine { number: Some(*power), uses_left: *tests_left, ..plain("stop_unless") }
            }
            Op::If(test) => SpeltLine { op: "if", ..self.test(&test.tokens, Some(test.set), owner, callee) },
            Op::While(test) => SpeltLine { op: "while", ..self.test(&test.tokens, Some(test.set), owner, callee) },
            Op::Branch(Subject::Prediction { choice, adds_left }) => {
                SpeltLine { number: Some(*choice), uses_left: *adds_left, ..plain("predict") }
            }
            Op::Branch(_) => plain("branch"),
            Op::Arm { labels, is_first } => {
                SpeltLine { op: "arm", is_first: *is_first, ..self.labels(labels, owner, callee) }
            }
            Op::Advance => plain("advance"),
            Op::ExpectEnd => plain("expect_end"),
            Op::Fail => plain("fail"),
            Op::Loop => plain("loop"),
            Op::Continue => plain("continue"),
            Op::Break => plain("break"),
            Op::End => plain("end"),
            Op::Otherwise => plain("otherwise"),
            Op::EndArm => plain("end_arm"),
            Op::EndBranch => plain("end_branch"),
            Op::Nothing => plain("nothing"),
        }
    }

    /// Python tests a set where the others list their cases.
    fn labels(&mut self, labels: &[Label], owner: RuleId, callee: Option<RuleId>) -> SpeltLine {
        let token = |label: &Label| if let Label::Token(token) = *label { Some(token) } else { None };
        match labels.iter().map(token).collect::<Option<Vec<TokenId>>>() {
            Some(tokens) if self.language == Language::Python => self.test(&tokens, None, owner, callee),
            _ => {
                let spell = |label: &Label| match *label {
                    Label::Token(token) => self.token_constants[token.index()].clone(),
                    Label::Arm(number) => number.to_string().into(),
                };
                SpeltLine { members: labels.iter().map(spell).collect(), ..SpeltLine::default() }
            }
        }
    }

    /// A set by its `name`, or a list of `members`. `offset` is where the tables have the set.
    fn test(&mut self, tokens: &[TokenId], offset: Option<u32>, owner: RuleId, callee: Option<RuleId>) -> SpeltLine {
        let members: Vec<Name> = tokens.iter().map(|token| self.token_constants[token.index()].clone()).collect();
        if tokens.len() <= LISTED {
            return SpeltLine { members, ..SpeltLine::default() };
        }
        if !self.set_names.contains_key(tokens) {
            let is_its_first = |&rule: &RuleId| self.snapshot.sets().first(rule).iter().eq(tokens.iter().copied());
            let started = callee
                .into_iter()
                .filter(|&rule| self.grammar.helper(rule).is_none())
                .chain([owner])
                .find(is_its_first);
            let written = self.grammar.rule_name(started.unwrap_or(owner));
            let name = self.constant(if started.is_some() { "starts" } else { "in" }, unbracketed(&written));
            self.sets.push(context! { name, offset, members });
            self.set_names.insert(tokens.to_vec(), name.into());
        }
        SpeltLine { name: Some(self.set_names[tokens].clone()), ..SpeltLine::default() }
    }
}
