//! Words with punctuation in or around them, which are read as several terminals but may be one symbol.

use rustc_hash::FxHashMap;

use super::{doubt, is_told};
use crate::grammar::quoted;
use crate::lint::context::LintContext;
use crate::lint::fixes::{comment_inline, quote_all, quote_ends};
use crate::lint::vocabulary::{names_token, names_token_kind};
use crate::parse::spelling::inside_marks;
use crate::parse::{NoteKind, is_word_char};
use crate::problem::{Code, Problem};
use crate::text::{Edit, Span, code};

/// Once or twice, `case:x` can be a keyword with its colon.
const FEWEST_OF_A_KIND: u32 = 3;

/// `#SEMI` is one token, and `#push` is an action, but both are read as a mark and a name.
pub(super) fn glued(context: &LintContext, told: &[Problem]) -> Option<Problem> {
    let text = context.text;
    let is_suspect = |span: &Span| context.rule(&span.of(text)[1..]).is_none() && !is_told(told, *span);
    let mut spans: Vec<Span> = context.spans(NoteKind::GluedMark).into_iter().filter(is_suspect).collect();
    let (mark, name) = spans.first()?.of(text).split_at(1);
    spans.retain(|span| span.of(text).starts_with(mark));
    let message = format!("{} is read as two terminals, {} and {}", code(spans[0].of(text)), code(mark), code(name));
    let is_directive = ["include", "define", "if", "ifdef", "import", "pragma", "media"].contains(&name);
    let mut problem = doubt(spans[0], message)
        .with_likeliest("Read each such word as one terminal", quote_all(context.grammar, spans.clone()))
        .with_fix("Make such words comments, as they are actions", spans.iter().map(|&span| comment_inline(text, span)))
        .with_fix("Keep them as two terminals", spans.iter().map(|span| Edit::insert(span.start() + 1, " ")));
    if matches!(mark, "#" | "@") && name.contains(char::is_lowercase) && !is_directive {
        problem.fixes.swap(0, 1);
    }
    Some(problem)
}

/// `KEYWORD:IF` and `Token.PLUS` give a token with its kind. `System.out.println` is the same text either way, so it
/// gets only a note.
pub(super) fn qualified(context: &LintContext) -> Option<Problem> {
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

/// `**if**` and `«if»` mark a word as a symbol, and so does `` `if` `` in BNF.
pub(super) fn marked(context: &LintContext) -> Option<Problem> {
    let (text, spans) = (context.text, context.spans(NoteKind::MarkedWord));
    // Around a rule or a token, the marks may be the language's own, as in a shell or in Markdown.
    let is_literal = |inner: &str| context.rule(inner).is_none() && !names_token(inner);
    let first = *spans.iter().find(|span| inside_marks(span.of(text)).is_some_and(is_literal))?;
    let unmark = |&span: &Span| {
        let inner = inside_marks(span.of(text))?;
        let is_plain = inner.chars().all(is_word_char) || context.rule(inner).is_some();
        Some(Edit::replace(span, if is_plain { inner.to_owned() } else { quoted(inner, '\'') }))
    };
    Some(
        doubt(
            first,
            format!("the marks around {} are read as part of the language", code(inside_marks(first.of(text))?)),
        )
        .with_likeliest("Remove such marks", spans.iter().filter_map(unmark))
        .with_fix("Keep each such word as one terminal", quote_all(context.grammar, spans.clone())),
    )
}

/// `< term >`, where `<term>` is a rule.
pub(super) fn padded_names(context: &LintContext) -> Option<Problem> {
    let tight = |span: Span| format!("<{}>", context.text[span.start() + 1..span.end() - 1].trim());
    let mut spans = context.spans(NoteKind::PaddedName);
    spans.retain(|&span| context.rule(&tight(span)).is_some());
    let first = *spans.first()?;
    Some(
        doubt(
            first,
            format!("with a space inside its brackets, this is read as terminals and not as {}", code(&tight(first))),
        )
        .with_likeliest("Remove such spaces", spans.iter().map(|&span| Edit::replace(span, tight(span))))
        .with_fix("Keep the brackets as terminals", quote_ends(context.grammar, &spans)),
    )
}
