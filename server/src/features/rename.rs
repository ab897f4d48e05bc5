//! Renames a symbol in the rules and directives, and a token in the samples of `%accept` and `%reject` too.

use ll1_syntax::grammar::{Grammar, Symbol, TokenId};
use ll1_syntax::lexer::{Lexeme, Scanner, Tokens};
use ll1_syntax::rewrite;
use ll1_syntax::text::{Edit, Span};

use crate::model::samples::input_span;
use crate::model::snapshot::Snapshot;

/// The error says why the name is refused.
pub fn rename(snapshot: &Snapshot, symbol: Symbol, name: &str) -> Result<Vec<Edit>, String> {
    let grammar = &snapshot.grammar;
    let mut edits = rewrite::rename(grammar, symbol, name)?;
    // With `%skip`, a token that has a pattern is not matched by its name, so the samples do not depend on that.
    let is_read_by_name = |token: TokenId| !grammar.has_whole_lexer() || grammar.terminal(token).pattern.is_none();
    if let Symbol::Token(token) = symbol
        && is_read_by_name(token)
        && !grammar.samples().is_empty()
    {
        let renamed = Grammar::parse(Edit::apply(grammar.text(), &edits));
        let renaming =
            Renaming { snapshot, token, scanner: Scanner::new(&renamed), name: &renamed.terminal(token).text };
        edits.extend(grammar.samples().iter().flat_map(|&sample| renaming.in_sample(input_span(snapshot, sample))));
        edits.sort_by_key(|edit| edit.span);
    }
    Ok(edits)
}

struct Renaming<'a> {
    snapshot: &'a Snapshot,
    token: TokenId,
    /// The scanner of the grammar after the renaming, whose tokens have the same ids.
    scanner: Scanner,
    name: &'a str,
}

impl Renaming<'_> {
    /// The new name gets spaces around it if it would run into its neighbours, as `plus` would in `a+b`.
    fn in_sample(&self, sample: Span) -> Vec<Edit> {
        let (grammar, input) = (&self.snapshot.grammar, sample.of(self.snapshot.text()));
        let lexemes = all_lexemes(self.snapshot.scanner(), input);
        let spellings = [&*grammar.terminal(self.token).text, &grammar.name(Symbol::Token(self.token))];
        let named = lexemes
            .iter()
            .filter(|lexeme| lexeme.token == Some(self.token) && spellings.contains(&lexeme.span.of(input)));
        let replace = |is_spaced: &dyn Fn(char) -> bool| -> Vec<Edit> {
            let gap = |neighbour: Option<char>| if neighbour.is_some_and(is_spaced) { " " } else { "" };
            let edit = |span: Span| {
                let (before, after) = (input[..span.start()].chars().next_back(), input[span.end()..].chars().next());
                Edit::replace(span, [gap(before), self.name, gap(after)].concat())
            };
            named.clone().map(|lexeme| edit(lexeme.span)).collect()
        };
        let is_word = self.name.contains(char::is_alphanumeric);
        let from_words = replace(&|neighbour| is_word && neighbour.is_alphanumeric());
        let reads_alike = |edits: &Vec<Edit>| {
            let after = all_lexemes(&self.scanner, &Edit::apply(input, edits));
            after.iter().map(|lexeme| lexeme.token).eq(lexemes.iter().map(|lexeme| lexeme.token))
        };
        let from_all = replace(&|neighbour| !neighbour.is_whitespace());
        // A lexer of the user's own may not skip spaces.
        let edits = [from_words, from_all].into_iter().find(reads_alike).unwrap_or_else(|| replace(&|_| false));
        edits.into_iter().map(|edit| Edit::replace(edit.span.shifted(sample.start()), edit.text)).collect()
    }
}

/// A sample for `%reject` may hold lexical errors, and tokens after them.
fn all_lexemes(scanner: &Scanner, input: &str) -> Vec<Lexeme> {
    let Tokens { tokens, skipped } = scanner.tokenize(input.as_bytes()).unwrap_or_default();
    let lexeme = |token, start: u32, end: u32| Lexeme { token, span: Span::new(start as usize, end as usize) };
    let mut lexemes: Vec<Lexeme> = tokens.iter().map(|each| lexeme(Some(each.kind), each.start, each.end)).collect();
    lexemes.extend(skipped.iter().filter(|each| each.error.is_some()).map(|each| lexeme(None, each.start, each.end)));
    lexemes.sort_by_key(|lexeme| lexeme.span);
    lexemes
}
