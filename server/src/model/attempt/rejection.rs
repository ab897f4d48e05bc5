//! Says where an input goes wrong, and why.

use ll1_syntax::grammar::{END, TokenId};
use ll1_syntax::lexer::{LexError, Lexeme};
use ll1_syntax::run::Rejection;
use ll1_syntax::text::{Span, line_end, line_ends, line_start, shorten};
use unicode_width::UnicodeWidthStr;

use super::Attempt;
use crate::model::prose::{Phrase, code, join, say, words};

/// The expected tokens that a message names.
pub const EXPECTED_SHOWN: usize = 12;

/// The characters that are shown of the text that was found, and of its line on either side.
pub const FOUND_SHOWN: usize = 40;
const LINE_SHOWN: usize = 50;

/// The span is that of the text found. At the end of the input it is empty, and just after the last token.
pub fn describe(attempt: &Attempt, rejection: &Rejection) -> (Span, Phrase) {
    let snapshot = attempt.snapshot;
    let before = rejection.at.saturating_sub(1);
    let nearby = attempt.lexemes(before..rejection.at + 1);
    let (span, found) = match nearby.get(rejection.at - before) {
        Some(&lexeme) => (lexeme.span, found(attempt, lexeme)),
        None => (Span::empty(nearby.last().map_or(0, |last| last.span.end())), words("the end of the input")),
    };
    let name = |&token: &TokenId| {
        if token == END { words("the end of the input") } else { code(snapshot.grammar.token_label(token)) }
    };
    let mut tokens = rejection.expected.clone();
    if tokens.len() > EXPECTED_SHOWN {
        // What would close the open phrase must not be cut off by a long list of operators.
        let closes =
            |&token: &TokenId| token == END || [")", "]", "}", ";"].contains(&&*snapshot.grammar.terminal(token).text);
        tokens.sort_by_key(|token| !closes(token));
    }
    let mut expected: Vec<Phrase> = tokens.iter().take(EXPECTED_SHOWN).map(name).collect();
    if rejection.expected.len() > expected.len() {
        expected.push(words(format!("{} more", rejection.expected.len() - expected.len())));
    }
    let reason = match expected.pop() {
        None => words("the grammar has no sentence that starts like this"),
        Some(only) if expected.is_empty() => say("expected {}, found {}", [only, found]),
        Some(last) => say("expected {} or {}, found {}", [join(expected, ", "), last, found]),
    };
    (span, reason)
}

fn found(attempt: &Attempt, lexeme: Lexeme) -> Phrase {
    let (snapshot, input) = (attempt.snapshot, attempt.input);
    let text = code(visible(lexeme.span.of(input), FOUND_SHOWN));
    if lexeme.token.is_some() {
        return text;
    }
    let error = match &attempt.whole_input {
        Some(whole) => whole.error_at(lexeme.span.start()).map(|error| (error, None)),
        None => snapshot.scanner().first_error(input),
    };
    match error {
        Some((_, Some(name))) => {
            say("{}, which is the token {} that no rule uses", [text, code(name.of(snapshot.text()))])
        }
        Some((LexError::Unused, _)) => say("{}, which is a token that no rule uses", [text]),
        Some((LexError::UnclosedComment, _)) => words("a comment that is never closed"),
        Some((LexError::UnclosedString, _)) => words("a string that is never closed"),
        Some((LexError::BadString, _)) => say("{}, which is not a valid string", [text]),
        Some((LexError::BadDedent, _)) => words("a line whose indentation matches no enclosing block"),
        Some((LexError::MixedTabs, _)) => {
            words("a line whose indentation mixes tabs and spaces unlike the lines above")
        }
        _ => say("{}, which is no token of this grammar", [text]),
    }
}

/// At most `limit` characters of a token's text, on one line.
pub fn visible(text: &str, limit: usize) -> String {
    shorten(text, limit).replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t")
}

/// The span's first line with its number, cut to what is near, and a line of carets.
pub fn excerpt(input: &str, span: Span) -> String {
    let line = Span::new(line_start(input, span.start()), line_end(input, span.start()));
    let marked_end = span.end().min(line.end());
    let before = &input[line.start()..span.start()];
    let before = match before.char_indices().nth_back(LINE_SHOWN) {
        Some((at, _)) => format!("…{}", &before[at..]),
        None => before.to_owned(),
    };
    let marked = shorten(&input[span.start()..marked_end], FOUND_SHOWN);
    let after = shorten(&input[marked_end..line.end()], LINE_SHOWN);
    // A tab would move the text and not the carets.
    let [before, marked, after] = [before, marked, after].map(|part| part.replace(char::is_control, " "));
    let number = (line_ends(&input[..line.start()]) + 1).to_string();
    let (margin, indent, carets) =
        (" ".repeat(number.len()), " ".repeat(before.width()), "^".repeat(marked.width().max(1)));
    format!("{}\n{margin} | {indent}{carets}", format!("{number} | {before}{marked}{after}").trim_end())
}
