//! Runs a plan on a text, as a generated parser would: by recursive descent, and by the chart parser if that fails.

use super::parser_tables::{ParserTables, kind_of, token_of};
use super::runtime::chart::Chart;
use super::runtime::tables::{Arm, Call, NONE, Op, State, Tables};
use super::runtime::tree::{Element, NodeType, Nodes, Skipped, SyntaxError, Token, Tree};
use super::runtime::{messages, recovery};
use crate::analysis::Sets;
use crate::grammar::{Grammar, ProductionId, RuleId, TokenId};
use crate::lexer::Tokens;
use crate::plan::Plan;

#[derive(Debug)]
pub struct Interpreter {
    pub plan: Plan,
    pub tables: ParserTables,
}

/// What an element of a tree stands for in the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Production(ProductionId),
    Token(TokenId),
    /// Trivia, or text that was passed over.
    None,
}

impl Interpreter {
    pub fn new(grammar: &Grammar, sets: &Sets, plan: Plan) -> Interpreter {
        Interpreter { tables: ParserTables::new(grammar, sets, &plan), plan }
    }

    /// The tree and the errors of any text, or none if `start` is not one of the plan's entries.
    pub fn parse<'a>(&self, grammar: &Grammar, start: RuleId, text: &'a [u8], lexed: &Tokens) -> Option<Tree<'a>> {
        let (state, root_kind) = self.entry(grammar, start)?;
        let mut tree = unparsed(grammar, text, lexed);
        self.tables.with_view(|tables| match descend(tables, state, &tree.tokens) {
            Some(nodes) => tree.nodes = nodes,
            None => recovery::parse(tables, state, root_kind, &mut tree, recovery::MOST_ERRORS),
        });
        messages::place_errors(&mut tree);
        Some(tree)
    }

    /// The same tree by the chart parser alone, and whether recursive descent would have found it. For tests.
    pub fn parse_by_chart<'a>(&self, grammar: &Grammar, text: &'a [u8], lexed: &Tokens) -> (Tree<'a>, bool) {
        let (state, root_kind) = self.entry(grammar, self.plan.entries[0]).unwrap_or_default();
        let mut tree = unparsed(grammar, text, lexed);
        let descends = self.tables.with_view(|tables| {
            let descends = descend(tables, state, &tree.tokens).is_some();
            recovery::parse(tables, state, root_kind, &mut tree, recovery::MOST_ERRORS);
            descends
        });
        (tree, descends)
    }

    /// The tokens that can come at an offset of a text from the start symbol. If there is an error before it, they are
    /// those after its repair.
    pub fn expected_at(&self, grammar: &Grammar, lexed: &Tokens, tree: &Tree, offset: usize) -> Vec<TokenId> {
        let (cfg, end) = (grammar.cfg(), self.tables.end);
        let written = lexed.tokens.iter().filter(|it| it.end as usize <= offset).map(|it| kind_of(cfg, it.kind));
        let repaired = tree.tokens.iter().filter(|it| it.end as usize <= offset).map(|it| it.kind);
        self.tables.with_view(|tables| {
            for mut before in [written.collect::<Vec<u32>>(), repaired.collect()] {
                before.retain(|&kind| kind != end);
                let mut chart = Chart::new(tables, self.plan.network.starts[0]);
                if before.iter().all(|&kind| chart.read(kind)) {
                    let fits = |&kind: &u32| {
                        let is_read = chart.read(kind);
                        chart.rewind(before.len());
                        is_read
                    };
                    return (0..end).filter(fits).map(|kind| token_of(cfg, kind)).collect();
                }
            }
            Vec::new()
        })
    }

    /// The state to start in, and the kind of the root of a tree that has no derivation.
    fn entry(&self, grammar: &Grammar, start: RuleId) -> Option<(u32, u32)> {
        let index = self.plan.entries.iter().position(|&entry| entry == start)?;
        Some((self.plan.network.starts[index], grammar.cfg().alternatives(start).next()?.index() as u32))
    }

    pub fn origin(grammar: &Grammar, tree: &Tree, element: Element) -> Origin {
        match element.node_type {
            NodeType::Rule => Origin::Production(ProductionId::new(tree.kind(element) as usize)),
            NodeType::Token | NodeType::Missing => Origin::Token(token_of(grammar.cfg(), tree.kind(element))),
            NodeType::Trivia | NodeType::Error => Origin::None,
        }
    }

    /// The label that the grammar gives an element in its parent.
    pub fn field(&self, tree: &Tree, element: Element) -> Option<&str> {
        self.plan.fields.names.get_index(tree.field(element) as usize).map(String::as_str)
    }
}

fn unparsed<'a>(grammar: &Grammar, text: &'a [u8], lexed: &Tokens) -> Tree<'a> {
    let cfg = grammar.cfg();
    let tokens = lexed.tokens.iter().map(|it| Token { kind: kind_of(cfg, it.kind), start: it.start, end: it.end });
    let skipped = lexed.skipped.iter().map(|it| Skipped { start: it.start, end: it.end, is_error: it.error.is_some() });
    let errors = lexed.skipped.iter().filter_map(|it| {
        Some(SyntaxError::new(it.start, it.end, it.error?.message(&text[it.start as usize..it.end as usize])))
    });
    Tree::new(text, tokens.collect(), skipped.collect(), errors.take(recovery::MOST_ERRORS).collect())
}

/// What the functions of a generated parser do: take the first arm that lookahead leaves, and never go back.
fn descend(tables: Tables, start: u32, tokens: &[Token]) -> Option<Nodes> {
    let mut nodes = Nodes::with_capacity(tokens.len());
    let (mut state, mut at, mut looked) = (tables.states[start as usize].2, 0, 0);
    let (mut mark, mut power, mut callers) = (nodes.mark(0), 0, Vec::new());
    loop {
        let State(op, value, next) = tables.states[state as usize];
        state = next;
        match op {
            Op::Token if tokens[at].kind != value => return None,
            Op::Token if value == tables.end => return Some(nodes),
            Op::Token => at += 1,
            Op::AtEnd if tokens[at].kind != tables.end => return None,
            Op::Call => {
                callers.push((next, mark, power));
                Call(state, power, _) = tables.calls[value as usize];
                mark = nodes.mark(at);
            }
            Op::Return => (state, mark, power) = callers.pop()?,
            Op::Close => nodes.close(mark, value, at),
            Op::LabelNode => nodes.label_node(value),
            Op::LabelToken => nodes.label_token(value, at),
            Op::Choice => match tables.predict(value, power, tokens, at, &mut looked) {
                NONE => return None,
                arm => Arm(_, _, state) = tables.arms_of(value)[arm as usize],
            },
            Op::AtEnd | Op::Peek | Op::Jump | Op::Take => {}
        }
    }
}
