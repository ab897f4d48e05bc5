//! What must hold for any text at all. The property tests and the fuzz targets both call these.

use ll1_syntax::analysis::{Analysis, Explainer};
use ll1_syntax::grammar::Grammar;
use ll1_syntax::import::{File, Format, Place, import};
use ll1_syntax::lexer::Scanner;
use ll1_syntax::limits::Budget;
use ll1_syntax::lint::Linted;
use ll1_syntax::parse::{TokenKind, Tree};
use ll1_syntax::problem::{Code, Problem};
use ll1_syntax::rewrite::{ConflictCounts, Refusal, Rewriter, Step, format};
use ll1_syntax::text::{Edit, Span, line_ends};

use crate::reference::Plain;

pub type Check = fn(&str);

/// What the fuzzer can run on a text, by name. It also runs `imports_cleanly`, by the name of the format.
pub const CHECKS: [(&str, Check); 4] = [
    ("parse", parses_losslessly),
    ("reparse", reparses_alike),
    ("format", |text| _ = formats_safely(text)),
    ("rewrite", |text| _ = every_step_is_safe(text)),
];

/// An import names a line that exists, or gives a file that reads with no error or doubt and is formatted.
pub fn imports_cleanly(from: Option<Format>, text: &str) {
    let is_in_text = |place: Option<Place>| place.is_none_or(|place| (1..=line_ends(text) + 1).contains(&place.line));
    let imported = match import(&[File { name: "", text }], from, None) {
        Ok(imported) => imported,
        Err(error) => return assert!(is_in_text(error.place), "{error:?} for {text:?}"),
    };
    assert!(imported.remarks.iter().all(|remark| is_in_text(remark.place)), "{text:?}");
    let grammar = Linted::parse(imported.text.as_str());
    let scanner = Scanner::new(&grammar);
    // Rules that were written for people keep their notation and their patterns, and may lack a rule.
    let is_exact = !matches!(from, None | Some(Format::Markdown | Format::Html | Format::Latex | Format::Gold));
    let is_misread = |problem: &&Problem| {
        problem.code == Code::Syntax || is_exact && matches!(problem.code, Code::Notation | Code::Undefined)
    };
    let misread = grammar.problems().iter().chain(scanner.problems.iter().filter(|_| is_exact)).find(is_misread);
    assert!(misread.is_none(), "{misread:?} in\n{}\nfrom {text:?}", imported.text);
    assert_eq!(formats_safely(&imported.text), imported.text, "{text:?}");
}

/// Takes parts of the text out and puts them back, at places that the text itself decides.
fn reparses_alike(text: &str) {
    let mut tree = Tree::parse(text);
    for pair in text.as_bytes().rchunks_exact(2).take(6) {
        let start = text.floor_char_boundary(usize::from(pair[0]) * 7 % text.len());
        let removed = Span::new(start, text.floor_char_boundary(start + usize::from(pair[1] % 16)));
        edit_equals_fresh_parse(&mut tree, removed, "");
        edit_equals_fresh_parse(&mut tree, Span::empty(start), removed.of(text));
    }
}

/// What came of the steps that were offered on a text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Attempts {
    pub written: usize,
    /// An arbitrary text may leave no way to write a result, so the caller decides how many of these are too many.
    pub unwritable: usize,
}

pub fn every_step_is_safe(text: &str) -> Attempts {
    let (grammar, mut attempts) = (Linted::parse(text), Attempts::default());
    // The reference lists every short string, which only a small alphabet allows.
    if !grammar.is_empty() && grammar.cfg().token_count() <= 12 && grammar.cfg().size() <= 120 {
        let rewriter = Rewriter::new(&grammar);
        for step in offered_steps(&grammar, &rewriter) {
            match try_rewrite(&grammar, &rewriter, step, 3) {
                Ok(_) => attempts.written += 1,
                Err(Refusal::Unwritable) => attempts.unwritable += 1,
                Err(_) => {}
            }
        }
    }
    attempts
}

fn comments(grammar: &Grammar) -> Vec<&str> {
    let tokens = grammar.tree().tokens_in(Span::new(0, grammar.text().len()));
    let mut comments: Vec<&str> =
        tokens.filter(|token| token.kind == TokenKind::Comment).map(|token| token.span.of(grammar.text())).collect();
    comments.sort_unstable();
    comments
}

/// Nothing but white space is outside the tokens, and every fix that is offered can be applied.
pub fn parses_losslessly(text: &str) {
    let grammar = Linted::parse(text);
    let mut end = 0;
    for span in
        grammar.tree().tokens_in(Span::new(0, text.len())).map(|token| token.span).chain([Span::empty(text.len())])
    {
        assert!(
            text[end..span.start()].chars().all(|c| c.is_whitespace() || "\u{1a}\u{200b}\u{2060}\u{feff}".contains(c)),
            "{text:?}"
        );
        end = span.end();
    }
    for problem in grammar.problems() {
        assert!(text.get(problem.span.range()).is_some(), "{text:?}");
        for fix in &problem.fixes {
            Edit::apply(text, &fix.edits);
        }
    }
    let analysis = Analysis::new(grammar.cfg());
    if !analysis.conflicts.is_empty() {
        Explainer::new(grammar.cfg(), &analysis.sets).explain(&analysis.conflicts, 2, &mut Budget::new(20_000));
    }
}

pub fn edit_equals_fresh_parse(tree: &mut Tree, removed: Span, inserted: &str) {
    let before = tree.text().to_owned();
    tree.edit(removed, inserted);
    assert!(*tree == Tree::parse(tree.text()), "{before:?} with {removed:?} replaced by {inserted:?}");
}

/// Returns the formatted text.
pub fn formats_safely(text: &str) -> String {
    let before = Grammar::parse(text);
    let after = Grammar::parse(Edit::apply(text, &format(&before)));
    assert_eq!(comments(&before), comments(&after), "{text:?}");
    assert!(before.is_empty() || Plain::of(&before) == Plain::of(&after), "{text:?}");
    assert_eq!(Edit::apply(after.text(), &format(&after)), after.text(), "not idempotent: {text:?}");
    after.text().to_owned()
}

/// Every step that is offered anywhere in the text.
pub fn offered_steps(grammar: &Grammar, rewriter: &Rewriter) -> Vec<Step> {
    let mut steps = vec![Step::Repair(None)];
    let tokens: Vec<Span> =
        grammar.tree().tokens_in(Span::new(0, grammar.text().len())).map(|token| token.span).collect();
    for span in tokens
        .iter()
        .map(|span| Span::empty(span.start()))
        .chain(tokens.windows(2).step_by(5).map(|pair| pair[0].to(pair[1])))
    {
        for step in grammar.rule_at(span.start()).map_or(Vec::new(), |rule| rewriter.steps(grammar, rule, span)) {
            if !steps.contains(&step) {
                steps.push(step);
            }
        }
    }
    steps
}

/// The checked result of a step, or none if it does not apply or help. A result that cannot be written is a failure.
pub fn rewrites_safely(before: &Grammar, rewriter: &Rewriter, step: Step, limit: usize) -> Option<Grammar> {
    let result = try_rewrite(before, rewriter, step, limit);
    assert!(!matches!(result, Err(Refusal::Unwritable)), "{step:?} could not be written into\n{}", before.text());
    result.ok()
}

/// The step keeps the comments, the start symbol and the language of every rule that stays, up to `limit` tokens,
/// and counts its conflicts truly.
fn try_rewrite(before: &Grammar, rewriter: &Rewriter, step: Step, limit: usize) -> Result<Grammar, Refusal> {
    let rewrite = rewriter.apply(before, step, &mut Budget::new(150_000))?;
    let edits = rewriter.edits(before, &rewrite)?;
    let after = Grammar::parse(Edit::apply(before.text(), &edits));
    let context = format!("{step:?} on\n{}\ngave\n{}", before.text(), after.text());
    assert_eq!(comments(before), comments(&after), "{context}");
    assert_eq!(rewrite.counts, ConflictCounts::of(&Analysis::new(after.cfg())), "{context}");
    let (old, new) = (Plain::of(before), Plain::of(&after));
    assert_eq!(old.start, new.start, "{context}");
    let (old, new) = (old.languages(limit), new.languages(limit));
    for name in
        before.named_rules().map(|rule| before.rule_name(rule).replace(' ', "_")).filter(|name| new.contains_key(name))
    {
        let bare = |strings: &crate::reference::Strings| {
            strings
                .iter()
                .map(|string| string.iter().map(|name| name.trim_matches('\'').to_owned()).collect())
                .collect::<crate::reference::Strings>()
        };
        assert_eq!(bare(&old[&name]), bare(&new[&name]), "the language of {name}: {context}");
    }
    Ok(after)
}
