//! What `%mode`, `%indent`, `%ignore-case` and the marks on `%token` and `%skip` lines say about the lexer.

use indexmap::IndexMap;

use super::cfg::TokenId;
use super::names::{Names, spelled_name};
use crate::parse::{CloserMark, LexerMarks};
use crate::problem::{Code, Problem};
use crate::text::{Span, code};

/// The mode that the lexer starts in. The others are numbered in the order of their first `%mode` lines.
pub const MAIN_MODE: usize = 0;
const MAIN_NAME: &str = "main";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LexerDirectives {
    other_modes: usize,
    /// In the order of the file.
    lines: Vec<LexerLine>,
    /// Each token that a line names without a pattern, and the index of that line. Sorted by token.
    literals: Vec<(TokenId, usize)>,
    pub indent: Option<Indent>,
    ignores_all_case: bool,
    /// Sorted.
    caseless: Vec<TokenId>,
}

/// A `%token` or `%skip` line.
#[derive(Clone, Debug, PartialEq)]
pub struct LexerLine {
    span: Span,
    /// Those of the `%mode` above it, and empty if there is none.
    pub modes: Vec<usize>,
    pub pops: bool,
    pub pushes: Option<usize>,
    pub closer: Option<CloserMark>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indent {
    pub newline: TokenId,
    pub indent: TokenId,
    pub dedent: TokenId,
    /// The brackets, between which line ends are skipped.
    pub openers: Vec<TokenId>,
    pub closers: Vec<TokenId>,
}

impl LexerDirectives {
    pub fn mode_count(&self) -> usize {
        self.other_modes + 1
    }

    /// The line that a name or a pattern is on.
    pub fn line_at(&self, span: Span) -> Option<&LexerLine> {
        self.line_index(span).map(|index| &self.lines[index])
    }

    fn line_index(&self, span: Span) -> Option<usize> {
        let index = self.lines.partition_point(|line| line.span.end() <= span.start());
        self.lines.get(index).filter(|line| line.span.covers(span)).map(|_| index)
    }

    /// The lines that put a literal in a mode, those that change the mode first.
    pub fn lines_of_literal(&self, token: TokenId) -> impl Iterator<Item = &LexerLine> {
        let from_first = &self.literals[self.literals.partition_point(|&(other, _)| other < token)..];
        from_first.iter().take_while(move |&&(other, _)| other == token).map(|&(_, index)| &self.lines[index])
    }

    pub fn ignores_case(&self, token: TokenId) -> bool {
        self.ignores_all_case || self.caseless.binary_search(&token).is_ok()
    }

    pub fn is_made_by_indent(&self, token: TokenId) -> bool {
        self.indent.as_ref().is_some_and(|made| [made.newline, made.indent, made.dedent].contains(&token))
    }
}

impl LexerLine {
    fn changes_mode(&self) -> bool {
        self.pops || self.pushes.is_some()
    }
}

/// Collects the directives in the order of the file, and resolves their names once all terminals are known.
#[derive(Default)]
pub(super) struct LexerReader<'a> {
    /// The modes after the main one, each with its first mention.
    modes: IndexMap<&'a str, Span>,
    current_modes: Vec<usize>,
    lines: Vec<(LexerLine, LexerMarks)>,
    /// The names on `%token` lines that have no pattern after them.
    pub bare_names: Vec<Span>,
    /// The names on each `%indent` line.
    pub indents: Vec<Vec<Span>>,
    /// The names on each `%ignore-case` line.
    pub caseless: Vec<Vec<Span>>,
}

impl<'a> LexerReader<'a> {
    pub fn enter_modes(&mut self, text: &'a str, names: impl Iterator<Item = Span>) {
        self.current_modes.clear();
        for name in names {
            if name.of(text) != MAIN_NAME {
                self.modes.entry(name.of(text)).or_insert(name);
            }
            self.current_modes.extend(self.mode_named(name.of(text)));
        }
        self.current_modes.sort_unstable();
        self.current_modes.dedup();
    }

    fn mode_named(&self, name: &str) -> Option<usize> {
        if name == MAIN_NAME { Some(MAIN_MODE) } else { self.modes.get_index_of(name).map(|index| index + 1) }
    }

    /// All spans count from the start of the file.
    pub fn add_line(&mut self, span: Span, marks: LexerMarks) {
        let modes = self.current_modes.clone();
        self.lines.push((LexerLine { span, modes, pops: marks.pops, pushes: None, closer: marks.closer }, marks));
    }

    pub fn link(mut self, text: &str, names: &Names, problems: &mut Vec<Problem>) -> LexerDirectives {
        let mut directives = LexerDirectives { other_modes: self.modes.len(), ..LexerDirectives::default() };
        directives.lines = self.link_modes(text, problems);
        let token_at = |name: Span| names.tokens.get(&spelled_name(name.of(text)));
        if !self.modes.is_empty() {
            self.link_literals(text, names, &mut directives, problems);
        }
        for line in &self.caseless {
            directives.ignores_all_case |= line.is_empty();
            for &name in line {
                match token_at(name) {
                    Some(token) if names.terminals[token.index()].pattern.is_none() => directives.caseless.push(token),
                    Some(_) => {
                        let message =
                            "this token has a pattern, which `%ignore-case` does not change; start that with `(?i)`";
                        problems.push(Problem::new(Code::Doubtful, name, message));
                    }
                    None => problems.push(unused(text, name, Code::Unreachable)),
                }
            }
        }
        directives.caseless.sort_unstable();
        directives.indent = self.indents.first().and_then(|line| link_indent(text, names, line, problems));
        for line in self.indents.iter().skip(1) {
            problems.push(Problem::new(Code::Syntax, line[0], "there is already an `%indent` above"));
        }
        directives
    }

    fn link_modes(&mut self, text: &str, problems: &mut Vec<Problem>) -> Vec<LexerLine> {
        let (mut lines, mut is_entered) = (Vec::with_capacity(self.lines.len()), vec![false; self.modes.len() + 1]);
        let mut has_lines = is_entered.clone();
        for (mut line, marks) in std::mem::take(&mut self.lines) {
            line.pushes = marks.pushes.and_then(|name| self.mode_named(name.of(text)));
            if let (Some(name), None) = (marks.pushes, line.pushes) {
                let message = format!("there is no {}", code(&format!("%mode {}", name.of(text))));
                problems.push(Problem::new(Code::Undefined, name, message));
            } else if line.changes_mode() && self.modes.is_empty() {
                let message = "this changes nothing, as no `%mode` declares a second mode";
                problems.push(Problem::new(Code::Doubtful, marks.span, message));
            }
            if let Some(mode) = line.pushes {
                is_entered[mode] = true;
            }
            for &mode in &line.modes {
                has_lines[mode] = true;
            }
            lines.push(line);
        }
        for (index, (name, &span)) in self.modes.iter().enumerate() {
            if !has_lines[index + 1] {
                let message = "this mode matches nothing: its `%token` and `%skip` lines go below this one";
                problems.push(Problem::new(Code::Undefined, span, message));
            } else if !is_entered[index + 1] {
                let message = format!("no token enters this mode: none ends with {}", code(&format!("%push {name}")));
                problems.push(Problem::new(Code::Unreachable, span, message));
            }
        }
        lines
    }

    fn link_literals(&self, text: &str, names: &Names, directives: &mut LexerDirectives, problems: &mut Vec<Problem>) {
        for &name in &self.bare_names {
            let Some(index) = directives.line_index(name) else { continue };
            let line = &directives.lines[index];
            let matters = line.changes_mode() || line.modes.iter().any(|&mode| mode != MAIN_MODE);
            match names.tokens.get(&spelled_name(name.of(text))) {
                Some(token) if names.terminals[token.index()].pattern.is_none() => {
                    directives.literals.push((token, index))
                }
                Some(_) if matters => {
                    let message = "this token has a pattern on another line, so it needs one here too";
                    problems.push(Problem::new(Code::Undefined, name, message));
                }
                None if matters => problems.push(unused(text, name, Code::Unreachable)),
                _ => {}
            }
        }
        let lines = &directives.lines;
        directives.literals.sort_by_key(|&(token, index)| (token, !lines[index].changes_mode()));
    }
}

/// The line has three names, and then pairs of them.
fn link_indent(text: &str, names: &Names, line: &[Span], problems: &mut Vec<Problem>) -> Option<Indent> {
    let mut tokens: Vec<Option<TokenId>> = Vec::new();
    for (index, &name) in line.iter().enumerate() {
        let token = names.tokens.get(&spelled_name(name.of(text)));
        // Two openers may share a closer.
        let is_closer = |index: usize| index > 3 && index.is_multiple_of(2);
        let repeats = |at: usize| tokens[at] == token && !(is_closer(at) && is_closer(index));
        match token {
            None => problems.push(unused(text, name, if index < 3 { Code::Undefined } else { Code::Unreachable })),
            Some(_) if (0..index).any(repeats) => {
                problems.push(Problem::new(Code::Syntax, name, "this token already has another part in `%indent`"));
            }
            Some(token) if index < 3 && names.terminals[token.index()].pattern.is_some() => {
                problems.push(Problem::new(
                    Code::Syntax,
                    name,
                    "`%indent` makes this token, so it cannot have a pattern",
                ));
            }
            Some(_) => {}
        }
        tokens.push(token);
    }
    let (mut openers, mut closers) = (Vec::new(), Vec::new());
    for pair in tokens[3..].chunks(2) {
        if let [Some(opener), Some(closer)] = *pair {
            openers.push(opener);
            closers.push(closer);
        }
    }
    closers.sort_unstable();
    closers.dedup();
    Some(Indent { newline: tokens[0]?, indent: tokens[1]?, dedent: tokens[2]?, openers, closers })
}

fn unused(text: &str, name: Span, problem: Code) -> Problem {
    Problem::new(problem, name, format!("no rule uses {}", code(name.of(text))))
}
