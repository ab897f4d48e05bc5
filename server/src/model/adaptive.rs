//! The words for a conflict or a left recursion under `%adaptive`: how the parser settles it, and at what cost.

use ll1_syntax::analysis::{Ambiguity, LeftRecursion, Verdict};
use ll1_syntax::grammar::{END, ProductionId, Symbol};
use ll1_syntax::lexer::{Token, Tokens};
use ll1_syntax::plan::{self, Obstacle, ObstacleKind, Settlement};
use ll1_syntax::run::runtime::tree::NodeType;
use ll1_syntax::run::{Interpreter, Origin};

use super::prose::{Inline, Phrase, code, say, symbol_label};
use super::snapshot::Snapshot;
use super::trees::{self, NodeKind, TreeNode};

/// Finding a settlement takes a pass over the plan, so it is done for as many conflicts as come to this many steps.
const SETTLEMENT_STEPS: usize = 200_000_000;

/// The left recursions that no parser takes, in the order of their productions. Quick enough for every keystroke.
pub fn obstacles(snapshot: &Snapshot) -> Vec<Obstacle> {
    let (cfg, sets) = (snapshot.cfg(), snapshot.sets());
    let mut found = plan::obstacles(cfg, &snapshot.analysis);
    found.retain(|it| sets.is_reachable(cfg.head(it.production)) && sets.can_finish(cfg.body(it.production)));
    found
}

/// The first of `obstacles` that is part of the recursion.
pub fn obstacle_in(obstacles: &[Obstacle], recursion: &LeftRecursion) -> Option<Obstacle> {
    let find = |production| obstacles.binary_search_by_key(&production, |obstacle| obstacle.production).ok();
    recursion.corners.iter().find_map(|corner| find(corner.production)).map(|index| obstacles[index])
}

pub fn obstacle_message(snapshot: &Snapshot, obstacle: Obstacle) -> Phrase {
    let (grammar, head) = (&snapshot.grammar, snapshot.cfg().head(obstacle.production));
    let (rule, through) =
        (code(grammar.label(Symbol::Rule(head))), code(grammar.alternative_text(obstacle.production)));
    let fault = match obstacle.kind {
        ObstacleKind::Cycle => say("{} derives just itself, through {}; that is a cycle", [rule, through]),
        ObstacleKind::HiddenLeftRecursion => {
            say("{} has hidden left recursion: in {}, what comes before it can be empty", [rule, through])
        }
    };
    say("{}, and even {} cannot parse it", [fault, code("%adaptive")])
}

/// The parser, once the slow work has made it.
fn parser(snapshot: &Snapshot) -> Option<&Interpreter> {
    snapshot.explanations().filter(|_| snapshot.grammar.is_adaptive())?;
    snapshot.parser.get()?.as_ref().ok()
}

/// Why the slow work could make no parser, where no other error tells.
pub fn refusal(snapshot: &Snapshot) -> Option<&str> {
    snapshot.explanations().filter(|_| snapshot.grammar.is_adaptive() && snapshot.grammar.reading_error().is_none())?;
    let reason = snapshot.parser.get()?.as_ref().err()?;
    let obstacles = obstacles(snapshot);
    let is_told = snapshot.analysis.recursions.iter().any(|recursion| obstacle_in(&obstacles, recursion).is_some());
    (!is_told && snapshot.sets().is_productive(snapshot.cfg().start())).then_some(reason)
}

/// None until the slow work is done, and for a rule that the parser never calls.
pub fn settlement_of_conflict(snapshot: &Snapshot, index: usize) -> Option<Settlement> {
    let conflict = &snapshot.analysis.conflicts[index];
    let parser = parser(snapshot).filter(|_| is_within_reach(snapshot, index, conflict.production))?;
    Some(parser.plan.settlement_of_conflict(conflict.production, &conflict.rivals))
}

/// The dearest settlement of some of the productions of the recursion with this index.
pub fn settlement_of_recursion(
    snapshot: &Snapshot,
    index: usize,
    productions: impl Iterator<Item = ProductionId>,
) -> Option<Settlement> {
    let plan = &parser(snapshot)?.plan;
    let reached = productions.zip(index..).filter(|&(production, index)| is_within_reach(snapshot, index, production));
    reached.map(|(production, _)| plan.settlement_of_recursion(production)).max()
}

fn is_within_reach(snapshot: &Snapshot, index: usize, production: ProductionId) -> bool {
    let (cfg, sets) = (snapshot.cfg(), snapshot.sets());
    index.saturating_mul(cfg.size()) <= SETTLEMENT_STEPS
        && sets.is_reachable(cfg.head(production))
        && sets.can_finish(cfg.body(production))
}

/// What follows "settled by".
pub fn name(settlement: Settlement) -> String {
    match settlement {
        Settlement::Loop => "a loop".to_owned(),
        Settlement::OperatorLoop => "an operator loop".to_owned(),
        Settlement::SharedPrefix => "a shared prefix".to_owned(),
        Settlement::Tokens(k) => format!("{k} tokens of lookahead"),
        Settlement::Scan => "a scan".to_owned(),
        Settlement::Search => "a search".to_owned(),
    }
}

/// What the parser does, and what that costs.
pub fn method(settlement: Settlement) -> &'static str {
    match settlement {
        Settlement::Loop => "Each round wraps what has been read in a new node. It is as quick as LL(1).",
        Settlement::OperatorLoop => {
            "Precedence decides which operator gets an operand, as in a Pratt parser. It is as quick as LL(1)."
        }
        Settlement::SharedPrefix => {
            "The parser reads what the alternatives share once, and then one token decides. It is as quick as LL(1)."
        }
        Settlement::Tokens(_) => "The parser peeks at them before it chooses, which takes a fixed, short time.",
        Settlement::Scan => {
            "The parser runs ahead to a token that decides, jumping over brackets. What it passes is read twice."
        }
        Settlement::Search => {
            "The parser tries the first alternative that fits. If that fails, a chart parser, which is several times \
             slower, reads the input again."
        }
    }
}

/// The ambiguity of a conflict, unless `%prefer` chooses between its two alternatives.
pub fn ambiguity_of_conflict(snapshot: &Snapshot, index: usize) -> Option<&Ambiguity> {
    let Verdict::Ambiguous(ambiguity) = &snapshot.explanation(index)?.verdict else { return None };
    (!ambiguity.is_settled_by_preference(snapshot.cfg())).then_some(ambiguity)
}

pub fn ambiguity_of_recursion(snapshot: &Snapshot, index: usize) -> Option<&Ambiguity> {
    snapshot.explanations()?.recursions.get(index)?.as_ref()
}

/// The conflicts and recursions in which an ambiguity has been found that nothing declares.
pub fn ambiguity_count(snapshot: &Snapshot) -> usize {
    let (analysis, obstacles) = (&snapshot.analysis, obstacles(snapshot));
    let recursions = (0..analysis.recursions.len()).filter(|&index| {
        ambiguity_of_recursion(snapshot, index).is_some()
            && obstacle_in(&obstacles, &analysis.recursions[index]).is_none()
    });
    recursions.count()
        + (0..analysis.conflicts.len()).filter_map(|index| ambiguity_of_conflict(snapshot, index)).count()
}

/// "the parser takes `e⟨e⟨n + n⟩ + n⟩`", as found by running it.
pub fn tree_taken(snapshot: &Snapshot, ambiguity: &Ambiguity) -> Option<Phrase> {
    let Some(taken) = subtree(snapshot, parser(snapshot)?, ambiguity)? else {
        return Some(say("the parser rejects it, because of a {} or {}", [code("%prefer"), code("%nonassoc")]));
    };
    // In a large tree, the line that leaves out what both trees have says more.
    let pair = trees::ambiguity(&snapshot.grammar, ambiguity);
    let shape = |tree: &[TreeNode]| {
        let nodes = tree.iter().filter(|node| node.kind != NodeKind::Epsilon);
        nodes.map(|node| (node.label.clone(), node.depth)).collect::<Vec<_>>()
    };
    let side = pair.iter().position(|tree| shape(tree) == shape(&taken));
    let line = side.zip(trees::on_two_lines(&pair)).map(|(side, lines)| lines[side].clone());
    let tree = Phrase(vec![Inline::Code(line.unwrap_or_else(|| trees::bracketed(&taken)), None)]);
    Some(say("the parser takes {}", [tree]))
}

/// The part of the parser's tree that has the ambiguous string. The inner none means that it rejects the sentence.
fn subtree(snapshot: &Snapshot, parser: &Interpreter, ambiguity: &Ambiguity) -> Option<Option<Vec<TreeNode>>> {
    let (grammar, cfg, whole) = (&snapshot.grammar, snapshot.cfg(), &ambiguity.derivations[0]);
    let mut sentence = whole.sentence(cfg);
    sentence.retain(|&token| token != END);
    // Each token is given one byte of text, so offsets count tokens.
    let text = vec![b'x'; sentence.len()];
    let token = |(&kind, start)| Token { kind, start, end: start + u32::from(kind != END) };
    let tokens = sentence.iter().chain([&END]).zip(0..).map(token).collect();
    let tree = parser.parse(grammar, cfg.head(*whole.0.first()?), &text, &Tokens { tokens, ..Tokens::default() })?;
    if !tree.errors.is_empty() {
        return Some(None);
    }
    let (start, end) = (ambiguity.offset, sentence.len().min(ambiguity.offset + ambiguity.fork.strings[0].len()));
    let (mut nodes, mut root, mut is_exact) = (Vec::new(), 0, false);
    tree.walk(tree.root(), |element, depth| {
        let (symbol, kind) = match Interpreter::origin(grammar, &tree, element) {
            Origin::Production(production) => (Symbol::Rule(cfg.head(production)), NodeKind::Rule),
            Origin::Token(token) => (Symbol::Token(token), NodeKind::Token(element.start as usize)),
            Origin::None => return,
        };
        // The root is the ambiguity's rule over just that string, or else the innermost rule that covers the string.
        let range = (element.start as usize, element.end as usize);
        if element.node_type == NodeType::Rule && !is_exact && range.0 <= start && end <= range.1 {
            (root, is_exact) = (nodes.len(), range == (start, end) && symbol == Symbol::Rule(ambiguity.fork.rule));
        }
        nodes.push(TreeNode { label: symbol_label(grammar, symbol), depth, kind, step: 0 });
    });
    let top = nodes.get(root)?.depth;
    let size = 1 + nodes[root + 1..].iter().take_while(|node| node.depth > top).count();
    Some(Some(nodes.drain(root..root + size).map(|node| TreeNode { depth: node.depth - top, ..node }).collect()))
}

/// How to make a warning about operators go away.
pub fn precedence_advice(snapshot: &Snapshot, ambiguity: &Ambiguity) -> Option<Phrase> {
    let (cfg, [second, first]) = (snapshot.cfg(), ambiguity.fork.alternatives);
    let own = Some(&Symbol::Rule(ambiguity.fork.rule));
    let is_of_operators = cfg.body(second).first() == own && cfg.body(first).last() == own;
    let directives = say("{}, {} or {}", [code("%left"), code("%right"), code("%prec")]);
    is_of_operators.then(|| say("to choose a grouping, give each operator a level with {}", [directives]))
}
