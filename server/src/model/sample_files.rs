//! Runs the files that `%accept-file` and `%reject-file` name. Whoever calls it reads them.

use std::sync::Arc;

use glob::{MatchOptions, Pattern};
use ll1_syntax::grammar::{ProductionId, TokenId};
use ll1_syntax::problem::{Code, Problem};
use ll1_syntax::run::parser_tables::token_of;
use ll1_syntax::run::runtime::tree::{Repair, SyntaxError, Tree};
use ll1_syntax::run::{Interpreter, Origin};
use ll1_syntax::text::{Edit, Span, code, count};

use super::attempt::{self, Attempt, Options};
use super::samples::input_span;
use super::snapshot::Snapshot;

/// The samples of one grammar, the size of one, and the size of all together.
pub const MOST_SAMPLES: usize = 2_000;
pub const SAMPLE_BYTES: usize = 4 << 20;
pub const ALL_SAMPLE_BYTES: usize = 64 << 20;

/// A longer pattern is refused, as matching one with many wildcards can take long.
const MOST_WILDCARDS: usize = 8;

/// As in a shell, a wildcard matches neither a slash nor the dot of a hidden file.
const AS_IN_A_SHELL: MatchOptions =
    MatchOptions { case_sensitive: true, require_literal_separator: true, require_literal_leading_dot: true };

#[derive(Clone, Debug)]
pub struct SampleFile {
    /// From the grammar's folder, with `/` between its parts.
    pub path: String,
    pub text: Arc<[u8]>,
}

/// The text, with a question mark for each byte that is not UTF-8, so that its offsets stay.
pub fn shown_text(bytes: &[u8]) -> String {
    bytes.utf8_chunks().map(|chunk| chunk.valid().to_owned() + &"?".repeat(chunk.invalid().len())).collect()
}

#[derive(Clone, Debug, PartialEq)]
pub struct SamplePattern {
    pub must_accept: bool,
    pub span: Span,
    glob: Pattern,
}

impl SamplePattern {
    pub fn matches(&self, path: &str) -> bool {
        self.glob.matches_with(path, AS_IN_A_SHELL)
    }

    /// The folders before its first wildcard, and how many levels below them it reaches.
    pub fn base(&self) -> (String, usize) {
        let parts: Vec<&str> = self.glob.as_str().split('/').collect();
        let plain = parts[..parts.len() - 1].iter().take_while(|part| !part.contains(['*', '?', '['])).count();
        let depth = if parts.contains(&"**") { usize::MAX } else { parts.len() - plain };
        (parts[..plain].iter().map(|part| format!("{part}/")).collect(), depth)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patterns {
    pub valid: Vec<SamplePattern>,
    problems: Vec<Problem>,
}

impl Patterns {
    pub fn new(snapshot: &Snapshot) -> Patterns {
        let mut patterns = Patterns::default();
        for written in snapshot.grammar.sample_files() {
            let text = written.glob.trim_start_matches("./");
            let glob = if text.starts_with(['/', '\\']) || text.get(1..2) == Some(":") {
                Err("it must be relative to the grammar's folder".to_owned())
            } else if text.matches('*').count() > MOST_WILDCARDS {
                Err(format!("it has more than {MOST_WILDCARDS} stars"))
            } else {
                Pattern::new(text).map_err(|error| error.msg.to_owned())
            };
            match glob {
                Ok(glob) => {
                    patterns.valid.push(SamplePattern { must_accept: written.accept, span: written.span, glob })
                }
                Err(cause) => {
                    let message = format!("this pattern names no samples: {cause}");
                    patterns.problems.push(Problem::new(Code::NoSamples, written.span, message));
                }
            }
        }
        patterns
    }

    /// From each file's path and whether it passes: the counts, and the patterns that are wrong or match nothing.
    pub fn tally(&self, results: &[(&str, bool)]) -> (Vec<Tally>, Vec<Problem>) {
        let (mut tallies, mut problems) = (Vec::new(), self.problems.clone());
        for pattern in &self.valid {
            let is_own = |path: &str| pattern.matches(path) && self.must_accept(path) == pattern.must_accept;
            let own: Vec<bool> = results.iter().filter(|(path, _)| is_own(path)).map(|&(_, passes)| passes).collect();
            if own.is_empty() {
                problems.push(Problem::new(Code::NoSamples, pattern.span, "this pattern matches no file"));
            } else {
                let passed = own.iter().filter(|&&passes| passes).count();
                tallies.push(Tally { span: pattern.span, passed, total: own.len() });
            }
        }
        (tallies, problems)
    }

    /// `%reject-file` wins, so that `"**/*.x"` and `"wrong/*.x"` can stand together.
    pub fn must_accept(&self, path: &str) -> bool {
        !self.valid.iter().any(|pattern| !pattern.must_accept && pattern.matches(path))
    }
}

/// How many of one pattern's files pass.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    pub span: Span,
    pub passed: usize,
    pub total: usize,
}

impl Tally {
    pub fn message(&self) -> String {
        format!(
            "{} of {} {}",
            self.passed,
            count(self.total, "sample"),
            if self.total == 1 { "passes" } else { "pass" }
        )
    }
}

#[derive(Clone, Debug, Default)]
pub struct Verdicts {
    /// What is wrong with each file. It is cut short if the snapshot is stopped.
    pub files: Vec<Vec<Problem>>,
    /// About the patterns, in the grammar.
    pub problems: Vec<Problem>,
}

/// The grammar is not half typed.
pub fn can_judge(snapshot: &Snapshot) -> bool {
    !snapshot.grammar.is_empty() && snapshot.grammar.reading_error().is_none() && snapshot.pattern_problems().is_empty()
}

pub fn check(snapshot: &Snapshot, files: &[SampleFile]) -> Verdicts {
    let patterns = Patterns::new(snapshot);
    let running = files.iter().take_while(|_| !snapshot.budget(1).is_spent());
    let found: Vec<_> =
        running.map(|file| check_file(snapshot, &file.text, patterns.must_accept(&file.path))).collect();
    let results: Vec<_> =
        files.iter().zip(&found).map(|(file, faults)| (file.path.as_str(), faults.is_empty())).collect();
    Verdicts { problems: patterns.tally(&results).1, files: found }
}

/// What is wrong with one sample, with spans in it.
pub fn check_file(snapshot: &Snapshot, text: &[u8], must_accept: bool) -> Vec<Problem> {
    match errors(snapshot, text) {
        Err(cause) => vec![Problem::new(Code::Limit, Span::empty(0), format!("this sample was not checked: {cause}"))],
        Ok(errors) if must_accept => errors,
        Ok(errors) if errors.is_empty() => {
            let message = "this file should be rejected, but it is a sentence of the language";
            vec![Problem::new(Code::ExampleFailed, Span::empty(0), message)]
        }
        Ok(_) => Vec::new(),
    }
}

/// A grammar that has no plan, as with a cycle, is run by the general parser, which stops at the first error.
fn errors(snapshot: &Snapshot, text: &[u8]) -> Result<Vec<Problem>, String> {
    if let Ok(parser) = snapshot.parser() {
        let tree = snapshot.tree_of(parser, snapshot.cfg().start(), text)?;
        return Ok(tree.errors.iter().map(|error| problem(snapshot, text, error)).collect());
    }
    let (text, options) = (shown_text(text), Options { start: None, steps_kept: 0 });
    let attempt = Attempt::with(snapshot, &text, options, &mut attempt::budget(snapshot, &text));
    let rejection = attempt.map_err(|overrun| overrun.to_string())?.rejection();
    Ok(Vec::from_iter(rejection.map(|(span, reason)| Problem::new(Code::ExampleFailed, span, reason.to_string()))))
}

/// The text of a token that has just one spelling.
pub fn spelling(snapshot: &Snapshot, token: TokenId) -> Option<&str> {
    let text = &*snapshot.grammar.terminal(token).text;
    let lexed = snapshot.scanner().tokenize(text.as_bytes()).ok()?;
    let is_quoted = snapshot.grammar.terminal(token).span.of(snapshot.text()).starts_with(['\'', '"']);
    let is_literal = is_quoted || snapshot.grammar.terminal(token).pattern.is_none();
    let is_read_back =
        lexed.tokens.first().is_some_and(|first| first.kind == token && first.end as usize == text.len());
    (is_literal && is_read_back && !text.is_empty()).then_some(text)
}

/// The error, with its repair as a quick fix.
fn problem(snapshot: &Snapshot, text: &[u8], error: &SyntaxError) -> Problem {
    let span = Span::new(error.start, error.end);
    let problem = Problem::new(Code::ExampleFailed, span, error.message.clone());
    let found = code(&String::from_utf8_lossy(&text[span.range()]));
    let spelt = |kind: u32| spelling(snapshot, token_of(snapshot.cfg(), kind));
    // A word must not run into its neighbours.
    let spaced = |new: &str, place: Span| {
        let is_in_word = |byte: Option<&u8>| {
            byte.is_some_and(|byte| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii())
        };
        let gap = |own: Option<&u8>, other: Option<&u8>| if is_in_word(own) && is_in_word(other) { " " } else { "" };
        let (before, after) = (
            gap(new.as_bytes().first(), text[..place.start()].last()),
            gap(new.as_bytes().last(), text.get(place.end())),
        );
        Edit::replace(place, format!("{before}{new}{after}"))
    };
    match error.repair {
        Some(Repair::Delete) if !span.is_empty() => {
            problem.with_fix(format!("Delete {found}"), [Edit::replace(span, "")])
        }
        Some(Repair::Insert(kind)) => match spelt(kind) {
            Some(new) => problem.with_fix(format!("Insert {}", code(new)), [spaced(new, Span::empty(span.start()))]),
            None => problem,
        },
        Some(Repair::Replace(kind)) if !span.is_empty() => match spelt(kind) {
            Some(new) => problem.with_fix(format!("Replace {found} with {}", code(new)), [spaced(new, span)]),
            None => problem,
        },
        _ => problem,
    }
}

/// The alternatives of the user's rules that are in the tree of no accepted sample, inline or in a file.
pub fn uncovered(snapshot: &Snapshot, files: &[SampleFile]) -> Vec<Problem> {
    let (grammar, cfg, patterns) = (&snapshot.grammar, snapshot.cfg(), Patterns::new(snapshot));
    let parser = match snapshot.parser() {
        Ok(parser) => parser,
        Err(cause) => {
            return vec![Problem::new(Code::Limit, Span::empty(0), format!("there is no coverage, as {cause}"))];
        }
    };
    let inline = grammar
        .samples()
        .iter()
        .filter(|it| it.accept)
        .map(|&it| input_span(snapshot, it).of(snapshot.text()).as_bytes());
    let texts = files.iter().filter(|file| patterns.must_accept(&file.path)).map(|file| &*file.text).chain(inline);
    let mut is_used = vec![false; cfg.productions().len()];
    let mut mark = |tree: Tree| {
        tree.walk(tree.root(), |element, _| {
            if let Origin::Production(production) = Interpreter::origin(grammar, &tree, element) {
                is_used[production.index()] = true;
            }
        })
    };
    for text in texts.take_while(|_| !snapshot.budget(1).is_spent()) {
        if let Some(tree) = snapshot.tree_of(parser, cfg.start(), text).ok().filter(|tree| tree.errors.is_empty()) {
            mark(tree);
        }
    }
    let unused = grammar.named_rules().flat_map(|rule| cfg.alternatives(rule)).filter(|it| !is_used[it.index()]);
    let describe = |production: ProductionId| {
        let message = format!("no sample uses this alternative of {}", code(&grammar.rule_name(cfg.head(production))));
        Problem::new(Code::Uncovered, grammar.source(production).span, message)
    };
    unused.map(describe).collect()
}
