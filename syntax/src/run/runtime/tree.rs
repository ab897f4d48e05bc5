//! The lossless tree: an array of tokens, and an array of the rules' nodes in the order in which they were closed.
//! Trivia is not stored, as it is the text between the tokens.

use super::tables::NONE;

/// Offsets count bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: u32,
    pub start: u32,
    pub end: u32,
}

/// A comment, or text that the lexer or recovery passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Skipped {
    pub start: u32,
    pub end: u32,
    pub is_error: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Record {
    pub kind: u32,
    pub first_token: u32,
    pub end_token: u32,
    /// The first of its children that is a rule.
    pub first_child: u32,
    /// The next rule with the same parent. Until the parent is closed, it is the one before.
    pub sibling: u32,
}

/// Where a function started.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    token: u32,
    /// The last node without a parent at that time.
    last: u32,
}

#[derive(Clone, Debug)]
pub struct Nodes {
    pub records: Vec<Record>,
    /// The last node without a parent. In the end it is the root.
    pub last: u32,
    /// The labels, by the index of a node and of a token. Either may be short.
    node_fields: Vec<u32>,
    token_fields: Vec<u32>,
}

impl Nodes {
    pub fn with_capacity(capacity: usize) -> Nodes {
        Nodes { records: Vec::with_capacity(capacity), last: NONE, node_fields: Vec::new(), token_fields: Vec::new() }
    }

    #[inline]
    pub fn mark(&self, at: usize) -> Mark {
        Mark { token: at as u32, last: self.last }
    }

    /// Makes a node of the tokens and nodes since the mark.
    #[inline]
    pub fn close(&mut self, mark: Mark, kind: u32, at: usize) {
        let (mut child, mut first_child) = (self.last, NONE);
        while child != mark.last {
            let record = &mut self.records[child as usize];
            let before = record.sibling;
            record.sibling = first_child;
            first_child = child;
            child = before;
        }
        self.last = self.records.len() as u32;
        self.records.push(Record {
            kind,
            first_token: mark.token,
            end_token: at as u32,
            first_child,
            sibling: mark.last,
        });
    }

    pub fn label_node(&mut self, field: u32) {
        self.node_fields.resize(self.records.len() - 1, NONE);
        self.node_fields.push(field);
    }

    /// Labels the token before `at`.
    pub fn label_token(&mut self, field: u32, at: usize) {
        self.token_fields.resize(at - 1, NONE);
        self.token_fields.push(field);
    }
}

/// The one token that mends an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repair {
    Insert(u32),
    Delete,
    Replace(u32),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The bytes of the text that it is about.
    pub start: usize,
    pub end: usize,
    /// From 1. A column counts characters.
    pub line: usize,
    pub column: usize,
    pub message: String,
    #[doc(hidden)]
    pub repair: Option<Repair>,
}

impl SyntaxError {
    /// Its line and column are filled in later.
    pub fn new(start: u32, end: u32, message: String) -> SyntaxError {
        SyntaxError { start: start as usize, end: end as usize, line: 0, column: 0, message, repair: None }
    }
}

/// The first token that no sentence has there, and those that it could have been.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FirstError {
    pub position: usize,
    pub expected: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct Tree<'a> {
    pub text: &'a [u8],
    /// The last is the end marker. After recovery they are a sentence.
    pub tokens: Vec<Token>,
    /// For each token, whether recovery supplied it. It may be short.
    pub is_missing: Vec<bool>,
    pub skipped: Vec<Skipped>,
    pub nodes: Nodes,
    pub errors: Vec<SyntaxError>,
    pub first_error: Option<FirstError>,
    /// Recovery found no way to end the sentence, so the root has only errors and trivia.
    pub is_flat: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeType {
    Rule,
    Token,
    /// White space, a comment or a byte-order mark.
    Trivia,
    /// Text that recovery passed over.
    Error,
    /// A token that recovery supplied. It is empty.
    Missing,
}

/// A place in a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element {
    pub node_type: NodeType,
    /// The index of its record or its token.
    pub index: u32,
    pub start: u32,
    pub end: u32,
}

impl<'a> Tree<'a> {
    /// A tree with no nodes yet. `errors` are the lexer's.
    pub fn new(text: &'a [u8], tokens: Vec<Token>, skipped: Vec<Skipped>, errors: Vec<SyntaxError>) -> Tree<'a> {
        Tree {
            text,
            tokens,
            is_missing: Vec::new(),
            skipped,
            nodes: Nodes::with_capacity(0),
            errors,
            first_error: None,
            is_flat: false,
        }
    }

    /// Makes every token an error, under a root of this kind.
    pub fn flatten(&mut self, root_kind: u32) {
        let passed = self.tokens.drain(..).map(|token| Skipped { start: token.start, end: token.end, is_error: true });
        self.skipped.extend(passed);
        self.skipped.sort_by_key(|skipped| (skipped.start, skipped.end));
        self.nodes = Nodes::with_capacity(1);
        self.nodes.close(self.nodes.mark(0), root_kind, 0);
        self.is_flat = true;
    }

    pub fn root(&self) -> Element {
        Element { node_type: NodeType::Rule, index: self.nodes.last, start: 0, end: self.text.len() as u32 }
    }

    /// The kind of a rule's node or of a token, or `NONE`.
    pub fn kind(&self, element: Element) -> u32 {
        match element.node_type {
            NodeType::Rule => self.nodes.records[element.index as usize].kind,
            NodeType::Token | NodeType::Missing => self.tokens[element.index as usize].kind,
            NodeType::Trivia | NodeType::Error => NONE,
        }
    }

    pub fn field(&self, element: Element) -> u32 {
        let fields =
            if element.node_type == NodeType::Rule { &self.nodes.node_fields } else { &self.nodes.token_fields };
        fields.get(element.index as usize).map_or(NONE, |&field| field)
    }

    pub fn children(&self, parent: Element) -> Children {
        if parent.node_type != NodeType::Rule {
            return Children { at: 0, end: 0, token: 0, end_token: 0, child: NONE };
        }
        let record = self.nodes.records[parent.index as usize];
        let (token, end_token) = (record.first_token, record.end_token);
        Children { at: parent.start, end: parent.end, token, end_token, child: record.first_child }
    }

    /// Calls `visit` with `top` and each element below it, and their depths, in preorder. It does not recurse, as a tree can be any depth.
    pub fn walk<F: FnMut(Element, usize)>(&self, top: Element, mut visit: F) {
        visit(top, 0);
        let mut open = vec![self.children(top)];
        while let Some(children) = open.last_mut() {
            match children.next_in(self) {
                Some(child) => {
                    visit(child, open.len());
                    open.push(self.children(child));
                }
                None => _ = open.pop(),
            }
        }
    }

    /// The first leaf of the text between two tokens.
    fn gap(&self, start: u32, limit: u32) -> Element {
        let later = &self.skipped[self.skipped.partition_point(|skipped| skipped.end <= start)..];
        let (is_error, end) = match later.iter().find(|skipped| skipped.start < skipped.end) {
            Some(skipped) if skipped.start <= start => (skipped.is_error, skipped.end),
            Some(skipped) => (false, skipped.start),
            None => (false, limit),
        };
        let node_type = if is_error { NodeType::Error } else { NodeType::Trivia };
        Element { node_type, index: NONE, start, end: end.min(limit) }
    }
}

/// How far the children of a node have been read. Trivia goes to the lowest node that has the tokens on both sides.
#[derive(Clone, Debug)]
pub struct Children {
    at: u32,
    end: u32,
    token: u32,
    end_token: u32,
    child: u32,
}

impl Children {
    pub fn next_in(&mut self, tree: &Tree) -> Option<Element> {
        let rule = tree.nodes.records.get(self.child as usize).filter(|record| record.first_token == self.token);
        let is_empty = rule.is_some_and(|record| record.end_token == self.token);
        let has_token = self.token < self.end_token;
        let start = if is_empty {
            self.at
        } else if has_token {
            tree.tokens[self.token as usize].start
        } else {
            self.end
        };
        let element = if self.at < start {
            tree.gap(self.at, start)
        } else if let Some(record) = rule {
            let end = if is_empty { start } else { tree.tokens[record.end_token as usize - 1].end };
            let index = self.child;
            self.token = record.end_token;
            self.child = record.sibling;
            Element { node_type: NodeType::Rule, index, start, end }
        } else if has_token {
            let index = self.token;
            let is_missing = tree.is_missing.get(index as usize) == Some(&true);
            let node_type = if is_missing { NodeType::Missing } else { NodeType::Token };
            self.token += 1;
            Element { node_type, index, start, end: tree.tokens[index as usize].end }
        } else {
            return None;
        };
        self.at = element.end;
        Some(element)
    }
}
