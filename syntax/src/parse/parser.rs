//! Parses the tokens of one item into a rule, a token rule or a directive.

use super::body::{BodyParser, unclosed};
use super::item::*;
use super::lexer_marks::split_marks;
use super::lint_notes::add_lint_notes;
use super::notation::{Notation, NotationOverrides};
use super::scan::{Opening, Scanned, Section};
use super::spelling::is_ellipsis;
use super::token::{Token, TokenKind};
use crate::text::Span;

/// The three tokens of `%indent`, and its brackets. Each token of an input is compared with all of those.
const INDENT_NAMES: usize = 63;

pub(crate) fn parse_item(scanned: Scanned, section: Section, notation: &Notation) -> Item {
    let Scanned { text, opening, mut tokens, opened, next_section } = scanned;
    let mut notes = Vec::new();
    let (kind, used) = match opening {
        Opening::Rule if section == Section::Tokens => token_rule(text, &mut tokens, opened, &mut notes),
        Opening::Rule => match class(text, &tokens[opened..], notation) {
            Some(span) => {
                notes.push(Note { span, kind: NoteKind::Class });
                token_rule(text, &mut tokens, opened, &mut notes)
            }
            None => rule(text, &mut tokens, opened, notation, &mut notes),
        },
        Opening::Directive => (ItemKind::Directive(directive(text, &mut tokens[..opened], &mut notes)), opened),
        Opening::Claims => (ItemKind::Directive(Directive::Claims), opened),
        Opening::Nothing => (ItemKind::Opening, 0),
    };
    leftovers(text, &mut tokens[used..], next_section, &mut notes);
    Item { tokens: tokens.into(), kind, notes: notes.into() }
}

fn significant(tokens: &[Token]) -> impl DoubleEndedIterator<Item = &Token> + Clone {
    tokens.iter().filter(|token| token.kind != TokenKind::Comment)
}

fn head(tokens: &[Token]) -> Span {
    tokens[usize::from(tokens[0].kind == TokenKind::Number)].span
}

/// What makes a rule a token: a character class, a range such as `'a' … 'z'`, or an ISO `? special sequence ?`.
fn class(text: &str, body: &[Token], notation: &Notation) -> Option<Span> {
    let is_class =
        |token: &&Token| token.kind == TokenKind::Pattern || (notation.ebnf && is_ellipsis(token.span.of(text)));
    let special = body.first().filter(|first| notation.ebnf && first.span.of(text) == "?");
    special.or_else(|| body.iter().find(is_class)).map(|token| token.span)
}

fn token_rule(text: &str, tokens: &mut [Token], opened: usize, notes: &mut Vec<Note>) -> (ItemKind, usize) {
    for token in &mut tokens[opened..] {
        let word = token.span.of(text);
        if token.kind == TokenKind::Unclosed && word.starts_with(['/', '(']) {
            notes.push(Note { span: token.span, kind: NoteKind::Error(unclosed(word)) });
        } else if token.kind != TokenKind::Comment {
            if token.starts_line {
                notes.push(Note { span: token.span, kind: NoteKind::LineInToken });
            }
            token.kind = TokenKind::Pattern;
        }
    }
    (ItemKind::TokenRule { head: head(tokens) }, tokens.len())
}

fn rule(
    text: &str,
    tokens: &mut [Token],
    opened: usize,
    notation: &Notation,
    notes: &mut Vec<Note>,
) -> (ItemKind, usize) {
    let end = notation.terminator.and_then(|mark| find_terminator(text, tokens, opened, mark));
    let (arrow, body_end) = (tokens[opened - 1].span, end.unwrap_or(tokens.len()));
    let alternatives = BodyParser::new(text, notation, &mut tokens[opened..body_end], notes).alternatives(arrow);
    let terminator = end.map(|at| {
        tokens[at].kind = TokenKind::Terminator;
        // Lines before a terminator certainly belong to the rule, unless an earlier line also ends with the mark.
        let follows_mark = |note: &Note| text[..note.span.start()].trim_end().ends_with(tokens[at].span.of(text));
        notes.retain(|note| !matches!(note.kind, NoteKind::LooseLine | NoteKind::BodyBelow) || follows_mark(note));
        tokens[at].span
    });
    let rule = Rule {
        number: (tokens[0].kind == TokenKind::Number).then_some(tokens[0].span),
        head: head(tokens),
        alternatives,
        terminator,
        broken: notes.iter().any(|note| note.kind.is_error()),
    };
    add_lint_notes(text, &rule, &tokens[opened - 1..body_end], notation, notes);
    if notation.terminator.is_some() && terminator.is_none() {
        notes.push(Note { span: rule.head, kind: NoteKind::MissingTerminator });
    }
    (ItemKind::Rule(rule), end.map_or(tokens.len(), |at| at + 1))
}

/// The index of the rule's terminator: the last token, or else the first mark at a line end that no bar follows.
pub(crate) fn find_terminator(text: &str, tokens: &[Token], from: usize, mark: char) -> Option<usize> {
    let is_mark = |at: usize| tokens[at].kind == TokenKind::Punct && tokens[at].span.of(text).chars().eq([mark]);
    let mut indexes = (from..tokens.len()).filter(|&at| tokens[at].kind != TokenKind::Comment);
    let ends_line = |at: usize| {
        significant(&tokens[at + 1..]).next().is_none_or(|next| next.starts_line && next.kind != TokenKind::Bar)
    };
    // A rule may hold lines that end in `;` as a terminal, but a line with only the mark ends it for certain.
    let alone = indexes.clone().find(|&at| is_mark(at) && tokens[at].starts_line && ends_line(at));
    alone
        .or_else(|| indexes.clone().next_back().filter(|&at| is_mark(at)))
        .or_else(|| indexes.find(|&at| is_mark(at) && ends_line(at)))
}

fn directive(text: &str, tokens: &mut [Token], notes: &mut Vec<Note>) -> Directive {
    let (name, line) = (tokens[0].span.of(text), tokens[0].span.to(tokens[tokens.len() - 1].span));
    let is_header = !name.starts_with(['%', '@']);
    let arguments: Vec<Token> = significant(&tokens[1 + usize::from(is_header)..]).copied().collect();
    let mut error = |message, span| {
        notes.push(Note { span, kind: NoteKind::Error(message) });
        Directive::Other
    };
    if let Some(token) = arguments.iter().find(|token| token.kind == TokenKind::Unclosed) {
        return error(unclosed(token.span.of(text)), token.span);
    }
    let (arguments, marks) = match split_marks(text, &arguments) {
        Ok(parts) => parts,
        Err((message, span)) => return error(message, span),
    };
    let all_are = |kinds: &[TokenKind]| arguments.iter().all(|token| kinds.contains(&token.kind));
    let is_slashed = |token: &Token| token.span.of(text).starts_with('/');
    let spans = || arguments.iter().map(|token| token.span).collect();
    let are_symbols = arguments.iter().all(|token| token.kind.is_symbol());
    let directive = match (name, arguments) {
        ("%start" | "START", [_, ..]) if all_are(&[TokenKind::Word, TokenKind::Angle]) => Directive::Start(spans()),
        ("%start" | "START", _) => error("expected the names of one or more rules", line),
        ("%skip", _) if all_are(&[TokenKind::Pattern]) && arguments.iter().all(is_slashed) => Directive::Skip(spans()),
        ("%skip", _) => error("expected a pattern between slashes, such as `%skip /\\s+/`", line),
        ("%mode", [_, ..]) if all_are(&[TokenKind::Word]) => Directive::Mode(spans()),
        ("%mode", _) => error("expected the names of one or more modes", line),
        ("%indent", _) if are_symbols && arguments.len() % 2 == 1 && (3..=INDENT_NAMES).contains(&arguments.len()) => {
            Directive::Indent(declarations(text, arguments, false))
        }
        ("%indent", _) => error(
            "expected three tokens and up to 30 pairs of brackets, as in `%indent NEWLINE INDENT DEDENT '(' ')'`",
            line,
        ),
        ("%ignore-case", _) if are_symbols => Directive::IgnoreCase(declarations(text, arguments, false)),
        ("%ignore-case", _) => error("expected literals after this, or nothing for all of them", line),
        ("%lookahead", _) => match lookahead(text, arguments) {
            Some(count) => {
                set_kinds(&mut tokens[1..], TokenKind::Number);
                Directive::Lookahead(count)
            }
            None => error("expected a number of tokens from 1 to 16", line),
        },
        ("%left", _) => Directive::Precedence(Associativity::Left, declarations(text, arguments, false)),
        ("%right", _) => Directive::Precedence(Associativity::Right, declarations(text, arguments, false)),
        ("%nonassoc" | "%precedence", _) => {
            Directive::Precedence(Associativity::None, declarations(text, arguments, false))
        }
        ("%token" | "%epsilon", []) => error("expected one or more symbols after this", line),
        ("%token" | "TERMINALS", _) => Directive::Tokens(declarations(text, arguments, is_header)),
        _ if is_header => Directive::Nonterminals(declarations(text, arguments, is_header)),
        ("%accept" | "%reject", _) => Directive::Sample {
            accept: name == "%accept",
            input: arguments.first().map_or(Span::empty(line.end()), |token| token.span),
        },
        ("%accept-file" | "%reject-file", [_, ..]) if all_are(&[TokenKind::Quoted]) => {
            Directive::SampleFiles { accept: name == "%accept-file", globs: spans() }
        }
        ("%accept-file" | "%reject-file", _) => {
            error("expected a pattern of file names in quotes, such as `\"samples/*.txt\"`", line)
        }
        ("%adaptive", []) => Directive::Other,
        ("%adaptive", _) => error("`%adaptive` must be alone on its line", line),
        ("%notation", _) => {
            let understood = NotationOverrides::default().read(arguments.iter().map(|token| token.span.of(text)));
            set_kinds(tokens, TokenKind::Keyword);
            if understood && !arguments.is_empty() {
                return Directive::Other;
            }
            error("expected `bnf`, `ebnf`, `spaced`, `compact`, or `terminator` with `;`, `.` or `none`", line)
        }
        ("%epsilon", _) => {
            set_kinds(&mut tokens[1..], TokenKind::Epsilon);
            Directive::Other
        }
        ("%%" | "@terminals", []) => Directive::Other,
        ("%%" | "@terminals", _) => error("this mark must be alone on its line", line),
        ("%type" | "%expect", _) => {
            set_kinds(tokens, TokenKind::Ignored);
            notes.push(Note { span: line, kind: NoteKind::IgnoredYacc });
            Directive::Other
        }
        _ => error(
            "unknown directive; there are `%start`, `%token`, `%skip`, `%mode`, `%indent`, `%ignore-case`, `%left`, `%right`, `%nonassoc`, `%lookahead`, `%adaptive`, `%epsilon`, `%notation`, `%accept`, `%reject`, `%accept-file` and `%reject-file`",
            tokens[0].span,
        ),
    };
    match marks {
        Some(marks) => Directive::Marked(Box::new(directive), Box::new(marks)),
        None => directive,
    }
}

fn lookahead(text: &str, arguments: &[Token]) -> Option<usize> {
    let [number] = arguments else { return None };
    number.span.of(text).parse().ok().filter(|count| (1..=crate::limits::LOOKAHEAD).contains(count))
}

fn set_kinds(tokens: &mut [Token], kind: TokenKind) {
    for token in tokens.iter_mut().filter(|token| token.kind != TokenKind::Comment) {
        token.kind = kind;
    }
}

/// A header lists its names with commas, and perhaps in braces.
pub(crate) fn declarations(text: &str, arguments: &[Token], is_header: bool) -> Box<[Declaration]> {
    let mut declarations: Vec<Declaration> = Vec::new();
    for token in arguments {
        match declarations.last_mut() {
            Some(last) if token.kind == TokenKind::Pattern && token.span.of(text).starts_with('/') => {
                last.pattern = Some(token.span);
            }
            _ if !token.kind.is_symbol() || is_header && matches!(token.span.of(text), "," | "{" | "}") => {}
            _ => declarations.push(Declaration { kind: token.kind, name: token.span, pattern: None }),
        }
    }
    declarations.into()
}

/// Text that belongs to no rule: a title before the first rule, and an error after it.
fn leftovers(text: &str, tokens: &mut [Token], section: Section, notes: &mut Vec<Note>) {
    let Some((first, last)) = significant(tokens).next().zip(significant(tokens).next_back()) else { return };
    let (last_text, span) = (last.span.of(text), first.span.to(last.span));
    notes.push(if last.kind == TokenKind::Unclosed && last_text.starts_with(['/', '(']) {
        Note { span: last.span, kind: NoteKind::Error(unclosed(last_text)) }
    } else if section == Section::Preamble && first.kind != TokenKind::Bar {
        Note { span, kind: NoteKind::Title }
    } else {
        Note { span, kind: NoteKind::Leftover }
    });
    set_kinds(tokens, TokenKind::Ignored);
}
