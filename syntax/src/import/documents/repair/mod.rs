//! Repairs a draft until it reads as an `.ll1` file, and formats it.
//!
//! It first rewrites known [`dialects`], then applies the likeliest quick fix of each warning about the notation, and
//! last recovers from syntax errors. Each step leaves a remark.

mod annotations;
mod correction;
mod descriptions;
mod dialects;
pub mod draft;

use self::correction::Correction;
use self::dialects::{BEFORE_DOUBTS, open_lists, rare_terminator};
use self::draft::Draft;
use crate::grammar::{Grammar, insert_directive, quoted};
use crate::import::{Imported, Options, Remark, Unreadable, excerpt, uncapitalised};
use crate::lint::Linted;
use crate::parse::{Directive, ItemKind, TokenKind};
use crate::problem::{Code, Problem};
use crate::rewrite::format;
use crate::text::{Edit, Span, code, line_end, line_ends, line_start};

/// The text is parsed again after each fix. This limits the total of bytes parsed, and so the time.
const REREAD_BYTES: usize = 100 << 20;

/// The number of fixes allowed beyond one for each line.
const SPARE_ROUNDS: usize = 100;

/// The import fails if more than one rule in this many has an error, as the notation was then misunderstood.
const RULES_FOR_AN_ERROR: usize = 3;

pub fn repair(mut draft: Draft, options: &Options) -> Result<Imported, Unreadable> {
    let rounds = (line_ends(draft.text()) + SPARE_ROUNDS).min(REREAD_BYTES / draft.text().len().max(1));
    let mut grammar = Linted::parse(draft.text());
    for pass in BEFORE_DOUBTS {
        if correct(&mut draft, pass(&grammar)) {
            grammar = Linted::parse(draft.text());
        }
    }
    let (mut first_error, mut recovered, mut is_formatted) = (None, 0, false);
    for _ in 0..rounds {
        if let Some((problem, fix)) = grammar.next_assumption() {
            let message = format!("assumed at {}: {}", first_line(&grammar, problem.span), uncapitalised(&fix.title));
            draft.remark(problem.span.start(), message);
            draft.apply(&fix.edits);
        } else if let Some(correction) = rare_terminator(&grammar) {
            correct(&mut draft, vec![correction]);
        } else if let Some(error) =
            grammar.reading_error().filter(|error| error.code == Code::Syntax && !grammar.is_empty())
        {
            first_error.get_or_insert_with(|| unreadable(&draft, &grammar, error));
            recovered += 1;
            recover(&mut draft, &grammar, error);
        } else if !std::mem::replace(&mut is_formatted, true) {
            // Some doubts rest on the layout, and the user is to see none that the import did not.
            draft.apply(&format(&grammar));
        } else {
            break;
        }
        grammar = Linted::parse(draft.text());
    }
    if let Some(error) = first_error
        && RULES_FOR_AN_ERROR * recovered > grammar.named_rules().len()
    {
        return Err(error);
    }
    if let Some(error) = grammar.reading_error() {
        return Err(unreadable(&draft, &grammar, error));
    }
    if grammar.is_empty() {
        return Err(no_rules());
    }
    if options.is_adaptive && !grammar.is_adaptive() {
        grammar = make_adaptive(&mut draft, &grammar)?;
    }
    if let Some(start) = options.start {
        draft.apply(&start_at(&grammar, start)?);
        grammar = Linted::parse(draft.text());
    }
    for bar in open_lists(&grammar) {
        draft.remark(bar.start(), "`...` is read as a terminal: spell out what it stands for");
    }
    for problem in grammar.problems() {
        draft.remark(problem.span.start(), &problem.message);
    }
    let Draft { mut remarks, .. } = draft;
    remarks.sort_by_key(|remark: &Remark| remark.place);
    remarks.dedup();
    Ok(Imported { text: Edit::apply(grammar.text(), &format(&grammar)), remarks })
}

/// Adds `%adaptive`. It fails if the directive would make a label of `x=y`, which the text has as three terminals.
fn make_adaptive(draft: &mut Draft, before: &Grammar) -> Result<Linted, Unreadable> {
    draft.apply(&[insert_directive(before, "%adaptive")]);
    let after = Linted::parse(draft.text());
    let whole = Span::new(0, after.text().len());
    if let Some(label) = after.tree().tokens_in(whole).find(|token| token.kind == TokenKind::Label) {
        let message = format!(
            "with `%adaptive`, {} would be a label: put spaces around its `=`",
            code(label.span.of(after.text()))
        );
        return Err(Unreadable { place: draft.place(label.span.start()), message });
    }
    Ok(after)
}

/// Whether the text has changed.
fn correct(draft: &mut Draft, corrections: Vec<Correction>) -> bool {
    let mut edits = Vec::new();
    for mut correction in corrections {
        draft.remark(correction.offset, correction.message);
        edits.append(&mut correction.edits);
    }
    draft.apply(&edits);
    !edits.is_empty()
}

pub fn no_rules() -> Unreadable {
    let message = "no rules found: a rule is a name, an arrow and its alternatives, such as `S -> a S | ε`";
    Unreadable { place: None, message: message.to_owned() }
}

fn unreadable(draft: &Draft, grammar: &Linted, error: &Problem) -> Unreadable {
    let place = draft.place(error.span.start()).filter(|_| !error.span.is_empty());
    let message = match grammar.foreign_format() {
        Some(format) if format.can_be_imported() => {
            format!("this is like {}, but cannot be read as that", format.name())
        }
        _ => error.message.clone(),
    };
    Unreadable { place, message }
}

fn first_line(grammar: &Grammar, span: Span) -> String {
    let text = grammar.text();
    let shown = if span.is_empty() { &text[line_start(text, span.start())..] } else { span.of(text) };
    excerpt(&shown[..line_end(shown, 0)])
}

/// A stray mark becomes a terminal, and any other error has its lines made comments. A comment at the place says so.
fn recover(draft: &mut Draft, grammar: &Grammar, error: &Problem) {
    let (text, at) = (grammar.text(), error.span.start());
    let item = grammar.tree().items_in(Span::empty(at)).next();
    let rule = item.and_then(|placed| Some(placed.locate(placed.rule()?.span())));
    let mark = text[at..]
        .chars()
        .next()
        .filter(|&c| rule.is_some() && (error.span.len() == c.len_utf8() || "'\"‘’“”".contains(c)));
    let (message, mut edits) = match mark {
        Some(mark) => {
            let (span, mark) = (Span::new(at, at + mark.len_utf8()), mark.to_string());
            let message = format!("{} has no partner or no meaning here, and is read as a terminal", code(&mark));
            (message, vec![Edit::replace(span, format!(" {} ", quoted(&mark, '\'')))])
        }
        None => {
            let lines = rule.unwrap_or(Span::empty(at));
            let lines = Span::new(line_start(text, lines.start()), line_end(text, lines.end()));
            let message = format!("left out {}: {}", first_line(grammar, lines), error.message);
            (message, vec![Edit::replace(lines, format!("// {}", lines.of(text).replace('\n', "\n// ")))])
        }
    };
    let top = line_start(text, rule.map_or(at, Span::start));
    edits.insert(0, Edit::insert(top, format!("// Note: {message}.\n")));
    draft.remark(at, message);
    draft.apply(&edits);
}

/// The user's choice replaces the start rule that the text names.
fn start_at(grammar: &Grammar, start: &str) -> Result<Vec<Edit>, Unreadable> {
    let Some(rule) = grammar.find_rule(start).or_else(|| grammar.find_rule(&format!("<{start}>"))) else {
        return Err(Unreadable { place: None, message: format!("there is no rule {} to start from", code(start)) });
    };
    let declared = grammar.tree().items().find_map(|placed| match &placed.item.kind {
        ItemKind::Directive(Directive::Start(names)) => Some(placed.locate(*names.first()?)),
        _ => None,
    });
    let name = grammar.rule_name(rule);
    Ok(vec![
        declared.map_or_else(|| insert_directive(grammar, &format!("%start {name}")), |old| Edit::replace(old, &*name)),
    ])
}
