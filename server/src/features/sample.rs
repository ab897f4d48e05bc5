//! What an editor shows in a program of the user's language. All of it is read off the program's tree.

use ll1_syntax::grammar::{ProductionId, TokenId};
use ll1_syntax::problem::Fix;
use ll1_syntax::run::runtime::tree::{Element, NodeType, Tree};
use ll1_syntax::run::{Interpreter, Origin};
use ll1_syntax::text::{Edit, Span, code, is_line_end};

use super::completion::{Completion, Completions, Kind};
use super::highlighting::Colour;
use crate::model::prose::{self, Block};
use crate::model::sample_files::spelling;
use crate::model::snapshot::Snapshot;

/// The innermost rules that a hover names.
const RULES_SHOWN: usize = 8;

/// The innermost nodes that a selection can grow through.
const MOST_SELECTIONS: usize = 200;

/// The keywords that are tried in the place of a wrong word. Each takes a parse of the file.
const MOST_REPLACEMENTS: usize = 40;

pub struct Sample<'a> {
    snapshot: &'a Snapshot,
    parser: &'a Interpreter,
    text: &'a str,
    tree: Tree<'a>,
}

fn span_of(element: Element) -> Span {
    Span::new(element.start as usize, element.end as usize)
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl<'a> Sample<'a> {
    /// None if the grammar has no parser.
    pub fn new(snapshot: &'a Snapshot, text: &'a str) -> Option<Sample<'a>> {
        let parser = snapshot.parser().ok()?;
        Some(Sample {
            snapshot,
            parser,
            text,
            tree: snapshot.tree_of(parser, snapshot.cfg().start(), text.as_bytes()).ok()?,
        })
    }

    fn origin(&self, element: Element) -> Origin {
        Interpreter::origin(&self.snapshot.grammar, &self.tree, element)
    }

    fn is_comment(&self, element: Element) -> bool {
        let is_blank = |c: char| c.is_whitespace() || c == '\u{feff}';
        element.node_type == NodeType::Trivia && !span_of(element).of(self.text).chars().all(is_blank)
    }

    /// A literal is a keyword or an operator. A token with a pattern is told by its text, and a name gets no colour.
    pub fn colours(&self) -> Vec<(Span, Colour)> {
        let is_literal = |index| spelling(self.snapshot, TokenId::new(index)).is_some();
        let literals: Vec<bool> = (0..self.snapshot.cfg().token_count()).map(is_literal).collect();
        let mut colours = Vec::new();
        self.tree.walk(self.tree.root(), |element, _| {
            let text = span_of(element).of(self.text);
            let colour = match self.origin(element) {
                Origin::Token(_) if text.trim().is_empty() => return,
                Origin::Token(token) if literals[token.index()] && text.contains(char::is_alphabetic) => {
                    Colour::Keyword
                }
                Origin::Token(token) if literals[token.index()] => Colour::Operator,
                Origin::Token(_)
                    if text.trim_start_matches(['+', '-', '.']).starts_with(|c: char| c.is_ascii_digit()) =>
                {
                    Colour::Number
                }
                Origin::Token(_) if text.len() > 1 && (text.ends_with(['"', '`']) || text.starts_with(['\'', '['])) => {
                    Colour::Terminal
                }
                _ if self.is_comment(element) => Colour::Comment,
                _ => return,
            };
            colours.push((span_of(element), colour));
        });
        colours
    }

    /// The rules and comments that take more than one line, each with whether it is a comment.
    pub fn folds(&self) -> Vec<(Span, bool)> {
        let line_ends: Vec<usize> = self.text.match_indices(is_line_end).map(|(at, _)| at).collect();
        let line = |offset: usize| line_ends.partition_point(|&end| end < offset);
        let mut folds = Vec::new();
        self.tree.walk(self.tree.root(), |element, depth| {
            let span = span_of(element);
            let span = Span::new(span.start(), span.start() + span.of(self.text).trim_end().len());
            let can_fold = (element.node_type == NodeType::Rule && depth > 0) || self.is_comment(element);
            if can_fold && line(span.start()) < line(span.end()) {
                folds.push((span, element.node_type != NodeType::Rule));
            }
        });
        // An editor folds by lines. Of the nodes that start on one, the innermost is the one that the line opens.
        folds.reverse();
        folds.dedup_by_key(|(span, _)| line(span.start()));
        folds.reverse();
        folds
    }

    /// The elements around an offset, from the root in. Between two, it takes the one that is not trivia.
    fn path(&self, offset: usize) -> Vec<Element> {
        let mut path = vec![self.tree.root()];
        loop {
            let mut children = self.tree.children(path[path.len() - 1]);
            let near = std::iter::from_fn(|| children.next_in(&self.tree))
                .take_while(|child| child.start as usize <= offset)
                .filter(|child| child.start < child.end && offset <= child.end as usize);
            match near.max_by_key(|child| child.node_type != NodeType::Trivia) {
                Some(child) => path.push(child),
                None => return path,
            }
        }
    }

    /// The spans around an offset, from the whole file in to the token.
    pub fn enclosing(&self, offset: usize) -> Vec<Span> {
        let mut spans: Vec<Span> = self.path(offset).into_iter().map(span_of).collect();
        spans.dedup();
        spans.split_off(spans.len().saturating_sub(MOST_SELECTIONS))
    }

    /// The token at an offset, and the alternatives around it from the outside in.
    fn token_at(&self, offset: usize) -> Option<(Span, Vec<ProductionId>)> {
        let path = self.path(offset);
        let leaf = path.last().filter(|leaf| leaf.node_type == NodeType::Token)?;
        let production =
            |&element: &Element| if let Origin::Production(it) = self.origin(element) { Some(it) } else { None };
        Some((span_of(*leaf), path.iter().filter_map(production).collect()))
    }

    pub fn hover(&self, offset: usize) -> Option<(Span, Vec<Block>)> {
        let (grammar, (span, productions)) = (&self.snapshot.grammar, self.token_at(offset)?);
        let name = |&production: &ProductionId| {
            let rule = grammar.rule_name(grammar.cfg().head(production));
            prose::code(
                grammar.alternative_name(production).map_or(rule.to_string(), |label| format!("{rule} #{label}")),
            )
        };
        let hidden = productions.len().saturating_sub(RULES_SHOWN);
        let names = (hidden > 0).then(|| prose::words("…")).into_iter().chain(productions[hidden..].iter().map(name));
        let innermost = prose::production_label(grammar, *productions.last()?);
        Some((span, vec![Block::Source(innermost), Block::Paragraph(prose::join(names, " › "))]))
    }

    /// The alternative that matched the token, in the grammar.
    pub fn definition(&self, offset: usize) -> Option<Span> {
        Some(self.snapshot.grammar.source(*self.token_at(offset)?.1.last()?).span)
    }

    /// The keywords that can come at an offset and start with the word before it. None in a comment or a string.
    pub fn completions(&self, offset: usize) -> Option<Completions> {
        let span = Span::new(self.text[..offset].trim_end_matches(is_in_word).len(), offset);
        let around = *self.path(offset).last()?;
        let is_inside =
            (around.start as usize) < span.start() && (offset < around.end as usize || self.is_comment(around));
        if is_inside && (around.node_type == NodeType::Token || self.is_comment(around)) {
            return None;
        }
        let lexed = self.snapshot.scanner().tokenize(self.text.as_bytes()).ok()?;
        let typed = span.of(self.text).to_lowercase();
        let expected = self.parser.expected_at(&self.snapshot.grammar, &lexed, &self.tree, span.start());
        let keywords = expected.into_iter().filter_map(|token| spelling(self.snapshot, token));
        let item = |text: &str| Completion {
            text: text.to_owned(),
            kind: Kind::Keyword,
            detail: String::new(),
            filter: text.to_owned(),
        };
        let items =
            keywords.filter(|word| word.starts_with(is_in_word) && word.to_lowercase().starts_with(&typed)).map(item);
        Some(Completions { span, items: items.collect(), is_incomplete: false })
    }

    /// The keywords that remove an error if they replace the word at it, as after a keyword has been renamed.
    /// The parser's own repair is only the first that works, and may insert a keyword before that word.
    pub fn keyword_replacements(&self, error: Span) -> Vec<Fix> {
        // An error about a missing token stands at the end of the token before.
        let rest = self.text[error.start()..].trim_start();
        let word = &rest[..rest.find(|c| !is_in_word(c)).unwrap_or(rest.len())];
        let (span, mut fixes) = (Span::new(0, word.len()).shifted(self.text.len() - rest.len()), Vec::new());
        let Some(expected) = self.completions(span.start()).filter(|_| !word.is_empty()) else { return fixes };
        for keyword in expected.items.into_iter().take(MOST_REPLACEMENTS) {
            if self.snapshot.budget(1).is_spent() {
                break;
            }
            let text = [&self.text[..span.start()], &keyword.text, &self.text[span.end()..]].concat();
            if Sample::new(self.snapshot, &text).is_some_and(|new| new.tree.errors.len() < self.tree.errors.len()) {
                let title = format!("Replace {} with {}", code(word), code(&keyword.text));
                fixes.push(Fix { title, edits: vec![Edit::replace(span, keyword.text)] });
            }
        }
        // A keyword that the file does not use yet is the likeliest.
        fixes.sort_by_key(|fix| self.text.contains(&fix.edits[0].text));
        fixes
    }

    /// Each node but white space, with its depth and its label, in preorder.
    pub fn outline(&self) -> Vec<(usize, String, Span)> {
        let mut lines = Vec::new();
        self.snapshot.walk_tree(self.parser, &self.tree, |line| {
            lines.extend(line.describe(self.tree.text).map(|label| (line.depth, label, span_of(line.element))));
        });
        lines
    }
}
