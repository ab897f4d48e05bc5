//! Finds a name with `:` or `.` in it, which is read as several symbols.

use crate::lint::context::LintContext;
use crate::lint::fixes::quote_all;
use crate::lint::vocabulary::{names_token, names_token_kind};
use crate::parse::NoteKind;
use crate::problem::{Code, Problem};
use crate::text::{Edit, Span, code};
use rustc_hash::FxHashMap;

/// How often a prefix must occur to count as a token's kind. Once or twice, `case:x` can be a keyword and its colon.
const FEWEST_OF_A_KIND: u32 = 3;

/// `KEYWORD:IF` and `Token.PLUS` give a token with its kind. `System.out.println` is the same text either way, so it
/// gets only a note.
pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (text, mut names) = (context.text, context.spans(NoteKind::QualifiedName));
    names.dedup_by(|next, earlier| {
        let overlaps = next.start() < earlier.end();
        *earlier = if overlaps { earlier.to(*next) } else { *earlier };
        overlaps
    });
    let parts = |name: Span| name.of(text).split([':', '.']);
    let is_keyword_part = |part: &str| part.len() > 1 && context.rule(part).is_none() && !names_token(part);
    let mut before_colon = FxHashMap::<&str, u32>::default();
    for (prefix, _) in names.iter().filter_map(|name| name.of(text).split_once(':')) {
        *before_colon.entry(prefix).or_default() += 1;
    }
    // In any language, a word that stands nowhere but before a colon and another word is such a kind.
    let is_only_prefix = |prefix: &str| {
        let count = before_colon.get(prefix).filter(|&&count| count >= FEWEST_OF_A_KIND);
        count.zip(context.terminal(prefix)).is_some_and(|(&count, terminal)| terminal.uses == count)
    };
    let is_kind = |prefix: &str| names_token_kind(prefix) || (is_only_prefix(prefix) && !names_token(prefix));
    let (with_kind, mut dotted): (Vec<Span>, Vec<Span>) =
        names.into_iter().partition(|&name| parts(name).next().is_some_and(is_kind));
    dotted.retain(|&name| !name.of(text).contains(':') && parts(name).all(is_keyword_part));

    let (names, severity) = if with_kind.is_empty() { (dotted, Code::Notation) } else { (with_kind, Code::Doubtful) };
    let message = format!("{} is read as several symbols, and not as one token", code(names.first()?.of(text)));
    let later_tokens = names.iter().flat_map(|&name| context.tokens(name).skip(1));
    Some(
        Problem::new(severity, names[0], message)
            .assumed_if(severity == Code::Doubtful)
            .with_fix("Read each such word as one terminal", quote_all(context.grammar, names.clone()))
            .with_fix(
                "Put spaces between the symbols",
                later_tokens.map(|token| Edit::insert(token.span.start(), " ")),
            ),
    )
}
