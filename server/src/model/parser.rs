//! The parser of a snapshot's grammar, which `ll1 tree`, the generator and the editors share.

use ll1_syntax::grammar::{RuleId, Symbol};
use ll1_syntax::limits::Budget;
use ll1_syntax::plan::{MOST_STEPS, NoPlan, ObstacleKind, Plan};
use ll1_syntax::run::runtime::messages::visible;
use ll1_syntax::run::runtime::tree::{Element, NodeType, Tree};
use ll1_syntax::run::{Interpreter, Origin, Overrun};
use ll1_syntax::text::code;

use super::snapshot::Snapshot;

/// The steps for all the lookahead automata of a grammar: under a second.
const LOOKAHEAD_STEPS: usize = 10_000_000;

/// A parser, or why there is none, in words that follow "as".
pub type ParserOutcome = Result<Interpreter, String>;

/// One element of a tree, with the names that the grammar gives it.
pub struct TreeLine<'a> {
    pub element: Element,
    pub depth: usize,
    /// Of a rule or a token.
    pub name: Option<std::borrow::Cow<'a, str>>,
    /// The name of a rule's alternative.
    pub label: Option<&'a str>,
    /// Its label in its parent.
    pub field: Option<&'a str>,
}

impl Snapshot {
    /// The parser takes the rules as they are written, whether or not the grammar says `%adaptive`. Making it can take
    /// most of a second, so it does not belong on the typing path.
    pub fn parser(&self) -> Result<&Interpreter, &str> {
        self.parser.get_or_init(|| self.make_parser(LOOKAHEAD_STEPS)).as_ref().map_err(String::as_str)
    }

    /// It gives the same trees and is quick to make, but is slower on the input of a grammar that is not LL(1).
    pub fn parser_without_lookahead(&self) -> ParserOutcome {
        self.make_parser(0)
    }

    /// The user has settled every conflict, or has asked for `%adaptive`.
    pub fn is_meant_for_parser(&self) -> bool {
        self.analysis.is_deterministic() || self.grammar.is_adaptive()
    }

    fn make_parser(&self, lookahead_steps: usize) -> ParserOutcome {
        self.check_size_to_copy()?;
        let mut plan = Plan::new(&self.grammar, &self.analysis).map_err(|cause| self.why_no_plan(cause))?;
        if lookahead_steps > 0 {
            plan.add_lookahead(&mut Budget::new(lookahead_steps));
        }
        Ok(Interpreter::new(&self.grammar, self.sets(), plan))
    }

    fn why_no_plan(&self, cause: NoPlan) -> String {
        match cause {
            NoPlan::EmptyLanguage => "its language is empty".to_owned(),
            NoPlan::TooLarge => {
                format!("its parser would be over the limit of {} million steps", MOST_STEPS as f64 / 1e6)
            }
            NoPlan::Obstacle(obstacle) => {
                let rule = code(&self.grammar.label(Symbol::Rule(self.cfg().head(obstacle.production))));
                match obstacle.kind {
                    ObstacleKind::Cycle => format!("{rule} derives just itself, which is a cycle"),
                    ObstacleKind::HiddenLeftRecursion => format!("{rule} has hidden left recursion"),
                }
            }
        }
    }

    /// The lossless tree of any text, with its errors. It fails only for a grammar that cannot read this input at all.
    pub fn tree_of<'a>(&self, parser: &Interpreter, start: RuleId, text: &'a [u8]) -> Result<Tree<'a>, String> {
        let tokens = self.scanner().tokenize(text).map_err(|_| Overrun::Lexer.to_string())?;
        parser.parse(&self.grammar, start, text, &tokens).ok_or_else(|| {
            format!("{} is not an entry point; name it in `%start`", code(&self.grammar.rule_name(start)))
        })
    }

    /// Calls `visit` with each element of the tree, in preorder.
    pub fn walk_tree<'a>(&'a self, parser: &'a Interpreter, tree: &Tree, mut visit: impl FnMut(TreeLine<'a>)) {
        let grammar = &self.grammar;
        let labels: Vec<Option<&str>> = self.cfg().productions().map(|it| grammar.alternative_name(it)).collect();
        tree.walk(tree.root(), |element, depth| {
            let (name, label) = match Interpreter::origin(grammar, tree, element) {
                Origin::Production(it) => (Some(grammar.rule_name(self.cfg().head(it))), labels[it.index()]),
                Origin::Token(token) => (Some(grammar.name(Symbol::Token(token))), None),
                Origin::None => (None, None),
            };
            visit(TreeLine { element, depth, name, label, field: parser.field(tree, element) });
        });
    }
}

impl TreeLine<'_> {
    /// How an outline of the tree shows it, as in ``left: number `12` ``. White space is not shown.
    pub fn describe(&self, text: &[u8]) -> Option<String> {
        let bytes = || &text[self.element.start as usize..self.element.end as usize];
        let name = self.name.as_deref().unwrap_or_default();
        let what = match self.element.node_type {
            NodeType::Trivia if bytes().iter().all(u8::is_ascii_whitespace) => return None,
            NodeType::Rule => self.label.map_or(name.to_owned(), |label| format!("{name} #{label}")),
            NodeType::Token if bytes() == name.as_bytes() => format!("`{}`", visible(bytes())),
            NodeType::Token => format!("{name} `{}`", visible(bytes())),
            NodeType::Missing => format!("missing `{name}`"),
            NodeType::Trivia | NodeType::Error => format!("{} `{}`", self.type_name(), visible(bytes())),
        };
        Some(self.field.map(|field| format!("{field}: ")).unwrap_or_default() + &what)
    }

    /// Its `type` in JSON.
    pub fn type_name(&self) -> &'static str {
        match self.element.node_type {
            NodeType::Rule => "rule",
            NodeType::Token => "token",
            NodeType::Trivia => "trivia",
            NodeType::Error => "error",
            NodeType::Missing => "missing",
        }
    }
}
