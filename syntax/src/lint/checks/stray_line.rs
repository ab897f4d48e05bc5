//! Finds lines that start no rule, and may be either prose or a rule in another form.
//!
//! Above the first rule such a line is ignored, after a terminator it is an error, and elsewhere it continues the last
//! alternative.

use super::doubt;
use super::missing_bars;
use crate::lint::context::{LintContext, LocatedNote, MAX_PER_LINT};
use crate::lint::fixes::{comment_inline, comment_out};
use crate::lint::loose_head::Head;
use crate::parse::spelling::{is_bar, is_word_char, strong_arrow, weak_arrow};
use crate::parse::{NoteKind, TokenKind, starts_claim};
use crate::problem::{Code, Fix, Problem};
use crate::text::{Edit, Span, code, newline_of};
use rustc_hash::FxHashSet;

/// The most lines of one passage that are examined.
const MOST_LINES: usize = 2_000;

pub(in crate::lint) fn check(context: &LintContext) -> Vec<Problem> {
    let (mut found, mut done) = (Vec::new(), 0);
    let lists_alternatives = missing_bars::lists_alternatives(context);
    for &noted in &context.notes {
        if found.len() >= MAX_PER_LINT || noted.span.start() < done {
            continue;
        }
        match noted.kind {
            NoteKind::Title => found.extend(dropped_rules(context, noted.span)),
            NoteKind::Leftover => found.push(leftover(context, noted.span)),
            NoteKind::LineInToken if is_flush(context, noted) => {
                let line = context.rest_of_line(noted.span);
                let message = "this line starts no rule, so it is ignored as part of the token definition above it";
                found.extend(as_rule(context, line).map(|fix| rule_or_comment(context, doubt(line, message), fix)));
            }
            // `claim_in_rule` reports it.
            NoteKind::LooseLine | NoteKind::BodyBelow if starts_claim(&context.text[noted.span.start()..]) => {}
            NoteKind::LooseLine | NoteKind::BodyBelow if lists_alternatives.binary_search(&noted.span).is_err() => {
                found.extend(absorbed(context, noted).inspect(|problem| done = problem.span.end()));
            }
            _ => {}
        }
    }
    if found.is_empty() {
        found = ending_every_rule(context).unwrap_or_default();
    }
    found
}

/// The parser takes the lines before a terminator as part of the rule. But if every terminator ends a stray line, it
/// may only be the full stop of a sentence.
fn ending_every_rule(context: &LintContext) -> Option<Vec<Problem>> {
    let starts_line = |span: Span| context.tokens(span).next().is_some_and(|token| token.starts_line);
    let strays = context.written_rules().map(|(placed, rule)| {
        rule.terminator.filter(|&mark| !starts_line(placed.locate(mark)))?;
        let further = rule.alternatives.last()?.terms.iter().skip(1).map(|term| placed.locate(term.span));
        let mut loose = further.filter(|&span| starts_line(span));
        loose.find_map(|span| absorbed(context, LocatedNote { kind: NoteKind::LooseLine, span, placed }))
    });
    let mut strays: Vec<Problem> = strays.collect::<Option<_>>()?;
    strays.truncate(MAX_PER_LINT);
    Some(strays)
}

pub(super) fn lines<'a>(context: &'a LintContext, span: Span) -> impl Iterator<Item = Span> + 'a {
    context
        .tokens(span)
        .filter(|token| token.starts_line)
        .map(|first| context.rest_of_line(first.span))
        .take(MOST_LINES)
}

fn dropped_rules(context: &LintContext, title: Span) -> Vec<Problem> {
    let (mut found, tree) = (Vec::new(), context.grammar.tree());
    for line in lines(context, title) {
        let message = "this line looks like a rule, but is ignored, like all text before the first rule";
        let problem = Problem { ignored: true, ..doubt(line, message) };
        let text = line.of(context.text);
        let has_rule_marks = || {
            let marks = text.starts_with(is_bar)
                || text.contains("::=")
                || text.contains(context.arrow()) && context.arrow().len() > 1;
            marks && context.tokens(line).any(|token| context.rule(token.span.of(context.text)).is_some())
        };
        if let Some(fix) = as_rule(context, line) {
            found.push(rule_or_comment(context, problem, fix));
        } else if found.is_empty() && has_rule_marks() {
            found.push(problem.with_fix("Make it a comment", comment_out(tree, line)));
        }
        if found.len() >= MAX_PER_LINT {
            break;
        }
    }
    found
}

fn leftover(context: &LintContext, span: Span) -> Problem {
    let line = context.rest_of_line(Span::empty(span.start()));
    let problem = Problem::new(Code::Syntax, line, "expected a rule here: a name and an arrow at the start of a line");
    match as_rule(context, line) {
        Some(fix) => rule_or_comment(context, problem, fix),
        None if line.of(context.text).starts_with(is_bar) => problem,
        None => problem
            .with_likeliest("Make it a comment", comment_out(context.grammar.tree(), passage(context, line, span))),
    }
}

fn is_flush(context: &LintContext, noted: LocatedNote) -> bool {
    context.column(noted.span.start()) <= context.column(noted.placed.span.start())
}

/// A line that continues a rule is doubtful if it is not indented, or if a blank line comes before it.
fn absorbed(context: &LintContext, noted: LocatedNote) -> Option<Problem> {
    let (is_flush, is_apart) = (is_flush(context, noted), missing_bars::follows_blank_line(context.text, noted.span));
    let is_awaited = noted.kind == NoteKind::BodyBelow;
    if !is_flush && (is_awaited || !is_apart) {
        return None;
    }
    let (text, line) = (context.text, context.rest_of_line(noted.span));
    let head = code(noted.placed.locate(noted.placed.rule()?.head).of(text));
    let message = format!("this line starts no rule, so it is read as more of the last alternative of {head}");
    if let Some(fix) = as_rule(context, line) {
        return Some(rule_or_comment(context, doubt(line, message), fix));
    }
    let passage = passage(context, line, noted.placed.span);
    let NameCounts { names, rules, known } = NameCounts::of(context, line, passage);
    if is_awaited && !is_apart && (rules > 0 || names == 1) {
        return None;
    }
    let before = text[..line.start()].trim_end();
    let follows_comment = context.tokens(Span::new(before.len() - 1, before.len())).next().is_none();
    let is_all_quoted = context.tokens(line).all(|token| token.kind == TokenKind::Quoted);
    let continues = match is_apart {
        true => rules > 0 && known == names && names > 1,
        false => (rules > 0 || is_all_quoted) && 2 * known > names && !follows_comment,
    };
    let join =
        Edit::replace(Span::new(before.len(), line.start()), newline_of(text).to_owned() + &indent(context, noted));
    let mut fixes = [
        Fix { title: "Make it a comment".to_owned(), edits: comment_out(context.grammar.tree(), passage) },
        Fix { title: "Keep it as a continuation".to_owned(), edits: vec![join] },
        Fix { title: "Make it an alternative".to_owned(), edits: vec![Edit::insert(line.start(), "| ")] },
    ];
    if continues {
        fixes.rotate_left(1);
    }
    let span = if continues { line } else { passage };
    Some(Problem { fixes: fixes.into(), can_be_assumed: true, ..doubt(span, message) })
}

/// To just past the start of the rule's body.
fn indent(context: &LintContext, noted: LocatedNote) -> String {
    const WIDEST: usize = 40;
    let arrow = noted.placed.rule().map_or(noted.span, |rule| noted.placed.locate(rule.arrow()));
    " ".repeat(context.column(arrow.end()).min(WIDEST).max(context.column(noted.placed.span.start())) + 3)
}

/// `line` and the lines below it in `item`, up to the next one that looks like grammar.
fn passage(context: &LintContext, line: Span, item: Span) -> Span {
    let is_text = |next: &Span| {
        let first = context.tokens(*next).next().map(|token| token.kind);
        !matches!(first, Some(TokenKind::Bar | TokenKind::Terminator)) && as_rule(context, *next).is_none()
    };
    lines(context, Span::new(line.end(), item.end().max(line.end()))).take_while(is_text).fold(line, Span::to)
}

/// How many names a text has, how many of those are rules, and how many are rules or terminals of the grammar.
struct NameCounts {
    names: usize,
    rules: usize,
    known: usize,
}

impl NameCounts {
    /// A terminal that is first used in `doubted` is not known.
    fn of(context: &LintContext, span: Span, doubted: Span) -> NameCounts {
        let spellings = context.tokens(span).map(|token| token.span.of(context.text));
        let names: Vec<&str> = spellings.filter(|spelling| spelling.contains(is_word_char)).collect();
        let is_known = |name: &str| name.starts_with(['\'', '"', '<']) || context.is_known_outside(name, doubted);
        NameCounts {
            names: names.len(),
            rules: names.iter().filter(|name| context.rule(name).is_some()).count(),
            known: names.iter().filter(|name| is_known(name)).count(),
        }
    }
}

fn rule_or_comment(context: &LintContext, problem: Problem, fix: Fix) -> Problem {
    let comment = comment_out(context.grammar.tree(), problem.span);
    problem.with_likeliest(fix.title, fix.edits).with_fix("Make it a comment", comment)
}

/// The fix that turns a line into a rule, if its head is used elsewhere or its body is made of the grammar's symbols.
fn as_rule(context: &LintContext, line: Span) -> Option<Fix> {
    let text = context.text;
    let head = Head::of(text, line);
    if let Some(head) = head.filter(|head| head.has_spaces(text) && head.arrow.of(text) == context.arrow()) {
        let name = head.name.of(text);
        let is_labelled = name.rsplit(' ').next().is_some_and(|last| context.is_known_outside(last, line));
        if text.matches(name).nth(1).is_some() || (!is_labelled && has_fitting_body(context, head)) {
            return Some(join_words(context)).filter(|fix| !fix.edits.is_empty());
        }
    }
    let is_wanted = |head: &Head| {
        let name = head.name.of(text);
        let is_mentioned = context.is_known_outside(name, line) || context.is_used_after(name, line);
        let is_used = is_mentioned && !head.body().of(text).trim().is_empty();
        !head.has_spaces(text) && !is_list(context, *head) && (is_used || has_fitting_body(context, *head))
    };
    let after_label = head
        .and_then(|head| Head::of(text, Span::new(head.name.start() + head.name.of(text).rfind(' ')? + 1, line.end())));
    let after_label =
        after_label.filter(|head| head.arrow.of(text) == context.arrow()).map(|head| Head { line, ..head });
    let head = [Head::before_sure_arrow(text, line), head, after_label].into_iter().flatten().find(is_wanted)?;
    let head = with_whole_arrow(context, head);
    let (label, name, arrow) = (Span::new(line.start(), head.name.start()), head.name.of(text), context.arrow());
    let own = if strong_arrow(head.arrow.of(text)) == Some(head.arrow.of(text)) { head.arrow.of(text) } else { arrow };
    let gap = if head.body().of(text).starts_with(' ') { "" } else { " " };
    let mut edits = vec![Edit::replace(head.name.to(head.arrow), format!("{name} {own}{gap}"))];
    edits.extend(head.unwrap_uses(text));
    if label.of(text).contains(is_word_char) {
        edits.push(comment_inline(text, label));
    } else {
        edits.push(Edit::replace(label, ""));
    }
    Some(Fix { title: format!("Make it a rule: {}", code(&format!("{name} {own} …"))), edits })
}

/// `B = > z` has an arrow with a space in it, unless `>` is a terminal elsewhere or a whole alternative here.
fn with_whole_arrow(context: &LintContext, head: Head) -> Head {
    let mut body = context.tokens(head.body()).map(|token| token.span).filter(|&span| head.body().covers(span));
    let (Some(mark), Some(next)) = (body.next(), body.next()) else { return head };
    let (text, arrow) = (context.text, head.arrow.to(mark));
    let joined = arrow.of(text).replace(' ', "");
    let is_arrow = strong_arrow(&joined).or(weak_arrow(&joined)) == Some(&joined);
    let is_terminal = context.is_known_outside(mark.of(text), head.line) || next.of(text).starts_with(is_bar);
    if is_arrow && !is_terminal { Head { arrow, ..head } } else { head }
}

/// It has several symbols, among them a rule, and is mostly made of what the grammar knows.
fn has_fitting_body(context: &LintContext, head: Head) -> bool {
    let NameCounts { names, rules, known } = NameCounts::of(context, head.body(), head.line);
    rules > 0 && 2 * known >= names && context.tokens(head.body()).nth(1).is_some()
}

/// `N = {S, A}`, `Terminals: a b`, `S = E` and `First(E) = …` say something about the grammar, and are no part of it.
fn is_list(context: &LintContext, head: Head) -> bool {
    let (name, body) = (head.name.of(context.text).to_lowercase(), head.body().of(context.text).trim());
    if strong_arrow(head.arrow.of(context.text)).is_some() {
        return false;
    }
    let topics = ["termin", "symbol", "simbol", "símbol", "variab", "first", "follow", "термин", "终结"];
    let is_set = (body.starts_with('{') || body.contains(',')) && !body.contains(['|', '"', '\'']);
    let rules = NameCounts::of(context, head.body(), head.line).rules;
    let is_topic = topics.iter().any(|topic| name.contains(topic)) && !context.is_known_outside(&name, head.line);
    is_topic
        || (is_set
            && body.split([',', ';']).all(|member| !member.trim_matches(['{', '}', '(', ')', ' ']).contains(' ')))
        || rules >= context.grammar.named_rules().len().max(3)
}

/// ISO 14977 allows spaces in names. One fix joins the words of all such names, the longest first.
fn join_words(context: &LintContext) -> Fix {
    let (text, whole) = (context.text, Span::new(0, context.text.len()));
    let heads = lines(context, whole).filter_map(|line| Head::of(text, line));
    let spaced = heads.filter(|head| head.has_spaces(text) && head.arrow.of(text) == context.arrow());
    let names: FxHashSet<&str> = spaced.map(|head| head.name.of(text)).collect();
    let longest = names.iter().map(|name| name.len()).max().unwrap_or(0);
    let tokens: Vec<Span> = context.tokens(whole).map(|token| token.span).collect();
    let (mut edits, mut at) = (Vec::new(), 0);
    while at < tokens.len() {
        let phrases = tokens[at..].iter().map(|&last| tokens[at].to(last)).take_while(|phrase| phrase.len() <= longest);
        let name = phrases.enumerate().filter(|(_, phrase)| names.contains(phrase.of(text))).last();
        edits.extend(name.map(|(_, phrase)| Edit::replace(phrase, phrase.of(text).replace(' ', "_"))));
        at += 1 + name.map_or(0, |(further, _)| further);
    }
    Fix { title: "Join the words of each name with `_`".to_owned(), edits }
}
