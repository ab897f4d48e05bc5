//! Attaches the comments of the source file to the nearest rule or alternative, so that the import keeps them.

use crate::import::ir::model::{Alternative, Comment, Item};
use crate::parse::is_word_char;
use crate::text::is_line_end;

/// A comment in the source, with its marks.
pub struct SourceComment<'a> {
    pub text: &'a str,
    pub start: usize,
    /// The token before it, if that is on the same line.
    pub follows: Option<&'a str>,
    pub follows_blank_line: bool,
}

#[derive(Default)]
pub struct Comments {
    waiting: Vec<PendingComment>,
    remarks: Vec<Comment>,
}

struct PendingComment {
    words: String,
    start: usize,
    ends_a_line: bool,
    /// The symbol before it on its line.
    subject: Option<String>,
    follows_blank_line: bool,
}

impl Comments {
    pub fn add(&mut self, SourceComment { text, start, follows, follows_blank_line }: SourceComment) {
        let words = without_marks(text);
        // These are orders to a formatter of the other format, and say nothing about the grammar.
        if !words.starts_with("$antlr-format") {
            let is_symbol = |token: &&str| token.starts_with(|c| is_word_char(c) || c == '\'' || c == '"');
            let subject = follows.filter(is_symbol).map(str::to_owned);
            self.waiting.push(PendingComment {
                words,
                start,
                ends_a_line: follows.is_some(),
                subject,
                follows_blank_line,
            });
        }
    }

    pub fn add_remark(&mut self, remark: Comment) {
        self.remarks.push(remark);
    }

    pub fn take_all(&mut self) -> Vec<Item> {
        let mut items: Vec<Item> = self.remarks.drain(..).map(Item::Comment).collect();
        for comment in self.waiting.drain(..) {
            if comment.follows_blank_line {
                items.push(Item::Gap);
            }
            items.push(Item::Comment(Comment::Text(comment.words)));
        }
        items
    }

    /// Gives `alternative` the remarks, and the comments that start before the end of the line of `offset`.
    pub fn move_to(&mut self, alternative: &mut Alternative, offset: usize) {
        let count = self.waiting.iter().take_while(|comment| comment.start < offset || comment.ends_a_line).count();
        // Several lines are joined into one here, so their comments must say what they are about.
        let is_joined = self.waiting[..count].iter().filter(|comment| comment.ends_a_line).count() > 1;
        for PendingComment { words, ends_a_line, subject, .. } in self.waiting.drain(..count) {
            if alternative.terms.is_empty() && only_says_empty(&words) {
                continue;
            }
            if let Some(subject) = subject.filter(|_| is_joined) {
                alternative.above.push(Comment::Text(format!("{subject}: {words}")));
            } else if ends_a_line && !words.contains('\n') {
                alternative.above.extend(alternative.beside.replace(words).map(Comment::Text));
            } else {
                alternative.above.push(Comment::Text(words));
            }
        }
        alternative.above.append(&mut self.remarks);
    }
}

/// `/* empty */` is how yacc's users write ε.
fn only_says_empty(words: &str) -> bool {
    ["empty", "nothing", "epsilon"].iter().any(|word| words.trim_end_matches('.').eq_ignore_ascii_case(word))
}

fn without_marks(comment: &str) -> String {
    if comment.starts_with("//") || comment.starts_with(['#', ';']) {
        let words = comment.trim_start_matches(&comment[..1]);
        return words.strip_prefix(' ').unwrap_or(words).trim_end().to_owned();
    }
    let inner = comment[2..comment.len() - 2].trim_matches('*').replace("\r\n", "\n");
    let mut lines: Vec<&str> = inner.split(is_line_end).map(str::trim_end).collect();
    let first = lines.remove(0).trim_start();
    if lines.iter().all(|line| line.is_empty() || line.trim_start().starts_with('*')) {
        for line in &mut lines {
            *line = line.trim_start().trim_start_matches('*');
        }
    }
    let indent_of = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let indent = lines.iter().filter(|line| !line.is_empty()).map(|line| indent_of(line)).min().unwrap_or(0);
    let others = lines.iter().map(|line| line.get(indent..).unwrap_or_default());
    std::iter::once(first).chain(others).collect::<Vec<_>>().join("\n").trim_matches('\n').to_owned()
}
