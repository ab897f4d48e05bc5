//! Prints a grammar's plan as a recursive-descent parser with its lexer, in C, Java, Python or Rust.
//!
//! `layout` turns the plan's functions into the lines of `op`, `views` finds the typed accessors, and `speller` gives
//! all of them their names in the language. The templates have the rest. To add a target, add it to `language` and
//! write a folder of templates, which ports `ll1_syntax::run::runtime`.

mod filters;
mod identifiers;
mod language;
mod layout;
mod node_kinds;
mod op;
mod scanner;
mod speller;
mod views;

use ll1_syntax::grammar::ProductionId;
use ll1_syntax::run::runtime::tables::{NONE, Op, State};
use ll1_syntax::run::runtime::{SOURCES, messages, recovery};
use ll1_syntax::run::{Interpreter, Overrun, TailCycles};
use ll1_syntax::text::code;
use minijinja::{Environment, Value, context};

pub use language::Language;
use layout::Layout;
use node_kinds::NodeKinds;
use speller::Speller;

use crate::model::attempt::EXPECTED_SHOWN;
use crate::model::snapshot::Snapshot;

/// The calls that recursive descent may have open. It fits a small thread's stack even in an unoptimised build.
const MAX_DEPTH: usize = 2_000;

/// The lines of a parser, the tokens that they name and the rows of its tables. That is some tens of megabytes of source.
const LARGEST: usize = 2_000_000;

/// The tokens, the kinds of node or the labels of a Java parser. The initialiser of an enum with more would not compile.
const MOST_JAVA_NAMES: usize = 4_000;

/// The words of sets are mostly zero, so this many of them count as a row.
const WORDS_PER_ROW: usize = 8;

pub struct Options<'a> {
    pub language: Language,
    /// In C the prefix of all names, and in Java the class with its package.
    pub name: Option<&'a str>,
    /// Only the declarations of a C parser.
    pub is_header: bool,
}

pub struct Generated {
    pub source: String,
    /// What the user should know about this parser.
    pub notes: Vec<String>,
}

/// The error is the reason why no parser can be written, in words that follow "as".
pub fn generate(snapshot: &Snapshot, options: &Options) -> Result<Generated, String> {
    let language = options.language;
    if snapshot.grammar.reading_error().is_some() || !snapshot.pattern_problems().is_empty() {
        return Err("the grammar has syntax errors".to_owned());
    }
    if !snapshot.is_meant_for_parser() {
        return Err("the grammar is not LL(1); repair its conflicts, or add `%adaptive`".to_owned());
    }
    let parser = snapshot.parser()?;
    // The functions that stop at the first error are older than `%adaptive`, Java and prefixes.
    let has_first_error_api = !snapshot.grammar.is_adaptive() && options.name.is_none() && language != Language::Java;
    let (plan, kinds) = (&parser.plan, &NodeKinds::new(&snapshot.grammar, &parser.plan, has_first_error_api));
    let names = [snapshot.cfg().tokens().count(), kinds.all.len(), plan.fields.names.len()];
    if language == Language::Java && names.iter().any(|&count| count > MOST_JAVA_NAMES) {
        return Err(format!(
            "Java has room for only {MOST_JAVA_NAMES} tokens, as many rules and named alternatives, and as many labels"
        ));
    }
    let layout =
        Layout { parser, kinds, tail_cycles: TailCycles::new(snapshot.cfg()), most_arms: language.most_arms() };
    let rows = parser.tables.states.len() + parser.tables.arms.len() + parser.tables.sets.len() / WORDS_PER_ROW;
    let bodies = layout.bodies(LARGEST.saturating_sub(rows)).ok_or_else(|| {
        format!("its lines, tests and tables would be over the limit of {} million", LARGEST / 1_000_000)
    })?;
    let (lexer, mut notes) = (scanner::context(snapshot), Vec::new());
    if lexer.is_none() {
        notes.push(format!("the parser reads only the tokens that it is given, as {}", Overrun::Lexer));
    }
    let entry_names: Vec<_> = plan.entries.iter().map(|&rule| snapshot.grammar.rule_name(rule)).collect();
    let flags = if has_first_error_api { "[--json | --tree] [FILE]" } else { "[--json] FILE" };
    let prefix = options.name.filter(|_| language == Language::C);
    let (package, class) = options.name.map_or(("", "Parser"), |name| name.rsplit_once('.').unwrap_or(("", name)));
    let views = views::views(&snapshot.grammar, plan, kinds);
    let context = context! {
        has_first_error_api, lexer, package, class,
        max_depth => MAX_DEPTH,
        expected_shown => EXPECTED_SHOWN,
        most_errors => recovery::MOST_ERRORS,
        too_many_errors => language.literal(messages::TOO_MANY_ERRORS),
        too_ambiguous => language.literal(messages::TOO_AMBIGUOUS),
        usage => language.literal(&format!("usage: parser [--start {}] {flags}", entry_names.join("|"))),
        tables => tables(parser, kinds, language),
        runtime => SOURCES,
        ..Speller::new(snapshot, language, plan, prefix).spell(plan, kinds, &views, bodies)
    };
    let source = render(options, prefix, context).map_err(|error| format!("its template failed: {error:#}"))?;
    Ok(Generated { source, notes })
}

impl Options<'_> {
    /// The error says what is wrong with the options.
    pub fn check(&self) -> Result<(), String> {
        if self.is_header && self.language != Language::C {
            return Err("only a C parser has a header".to_owned());
        }
        let Some(name) = self.name else { return Ok(()) };
        let (is_valid, example) = match self.language {
            Language::C => (
                identifiers::is_identifier(name) && !name.contains(char::is_uppercase),
                "a prefix in small letters, such as `lua`",
            ),
            Language::Java => (identifiers::is_class_name(name), "a class, such as `org.example.LuaParser`"),
            _ => return Err("only a C or Java parser takes a name; the others are named by their file".to_owned()),
        };
        if !is_valid {
            return Err(format!("{} will not do as {example}", code(name)));
        }
        let class = name.rsplit('.').next().unwrap_or(name);
        let is_taken = |&(_, template): &(&str, &str)| identifiers::has_word(template, class);
        if self.language == Language::Java && self.language.templates().iter().any(is_taken) {
            return Err(format!("the class cannot be {}, as the parser's code needs that name", code(class)));
        }
        Ok(())
    }
}

/// Each table as one list of numbers, with -1 for none.
fn tables(parser: &Interpreter, kinds: &NodeKinds, language: Language) -> Value {
    fn flat<T, const N: usize>(rows: &[T], columns: impl Fn(&T) -> [u32; N]) -> Value {
        Value::from(
            rows.iter().flat_map(columns).map(|it| if it == NONE { -1 } else { i64::from(it) }).collect::<Vec<_>>(),
        )
    }
    let tables = &parser.tables;
    let state = |&State(op, value, next): &State| match op {
        Op::Close => [op as u32, kinds.of(ProductionId::new(value as usize)) as u32, next],
        _ => [op as u32, value, next],
    };
    context! {
        states => flat(&tables.states, state),
        calls => flat(&tables.calls, |call| [call.0, call.1, call.2]),
        choices => flat(&tables.choices, |choice| [choice.0, choice.1, choice.2]),
        arms => flat(&tables.arms, |arm| [arm.0, arm.1, arm.2]),
        sets => Value::from(tables.sets.clone()),
        end => tables.end,
        openers => flat(&tables.openers, |&opener| [opener]),
        repair_order => tables.repair_order,
        phrases => tables.phrases.iter().map(|phrase| language.literal(phrase)).collect::<Vec<_>>(),
    }
}

fn render(options: &Options, prefix: Option<&str>, context: Value) -> Result<String, minijinja::Error> {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_keep_trailing_newline(true);
    filters::add_to(&mut environment);
    let mut source = String::new();
    for &(name, template) in options.language.templates() {
        let is_wanted = match name {
            "interface" => true,
            _ if options.is_header => false,
            "scanner" => context.get_attr("lexer")?.is_true(),
            "first_error" => context.get_attr("has_first_error_api")?.is_true(),
            _ => true,
        };
        if is_wanted {
            let template = prefix.map_or(template.to_owned(), |prefix| with_prefix(template, prefix));
            source += &environment.render_named_str(name, &template, &context)?;
        }
    }
    Ok(source)
}

/// A C template with the user's prefix on each of its names. The user's own text is not in it yet, and so stays as it is.
fn with_prefix(template: &str, prefix: &str) -> String {
    let (upper, camel) = (prefix.to_uppercase(), identifiers::camel_case(prefix));
    let marked = template
        .replace("TOKEN_END", "LL1_TOKEN_END")
        .replace("TOKEN_UNKNOWN", "LL1_TOKEN_UNKNOWN")
        .replace("TokenKind", "Ll1TokenKind");
    marked.replace("ll1_", &format!("{prefix}_")).replace("LL1_", &format!("{upper}_")).replace("Ll1", &camel)
}
