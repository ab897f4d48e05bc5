//! What is known about the rule, alternative, group, terminal or sample under the cursor.

mod sets;

use ll1_syntax::grammar::{END, ProductionId, RuleId, Symbol, TokenId};
use ll1_syntax::parse::{Repeat, TokenKind};
use ll1_syntax::plan::Settlement;
use ll1_syntax::run::shortest_sentences;
use ll1_syntax::text::{Span, shorten};
pub use sets::HoverSettings;
use sets::{ALTERNATIVES, fact};

use super::diagnostics::conflict_span;
use super::keywords::DIRECTIVES;
use super::navigation;
use crate::model::attempt::Attempt;
use crate::model::prose::{Block, code, join, link, say, token_string, words};
use crate::model::snapshot::Snapshot;
use crate::model::{adaptive, explanation, samples, status, trees};

/// The lines of a rule that are shown. More would push its sets out of view.
const LINES: usize = 6;

/// The characters that are shown of one of those lines or of a group, and of a rule's comment.
const LINE_LENGTH: usize = 160;
const COMMENT_LENGTH: usize = 1_000;

/// A sample's tree with more nodes goes on one line.
const OUTLINED_NODES: usize = 100;

/// Hover must answer at once, so its few sentences are left out where they would take more steps than this.
const SENTENCES: usize = 3;
const SENTENCE_STEPS: usize = 8_000;

pub fn hover(snapshot: &Snapshot, offset: usize, settings: HoverSettings) -> Option<(Span, Vec<Block>)> {
    let (grammar, hover) = (&snapshot.grammar, Hover { snapshot, settings });
    let token = grammar.tree().token_at(offset).filter(|_| !grammar.is_empty())?;
    let (symbol, written) = (grammar.symbol_at(offset), token.span.of(snapshot.text()));
    let about = match (symbol, token.kind) {
        (Some((_, Symbol::Rule(rule))), _) => hover.rule(rule, token.span),
        (Some((_, Symbol::Token(terminal))), _) => hover.terminal(terminal),
        (_, TokenKind::Sample) => hover.sample(offset)?,
        (_, TokenKind::Keyword) if written != "%prefer" => hover.directive(written),
        (
            _,
            TokenKind::Comment | TokenKind::Ignored | TokenKind::Number | TokenKind::Terminator | TokenKind::Pattern,
        ) => return None,
        _ => hover.punctuation(token.span, token.kind)?,
    };
    let (evidence, is_marked) = if let Some(conflict) = conflict_at(snapshot, token.span) {
        let is_marked = conflict_span(snapshot, &snapshot.analysis.conflicts[conflict]).covers(token.span);
        (hover.conflict(conflict, is_marked), is_marked)
    } else if let Some((recursion, production)) = recursion_at(snapshot, token.span) {
        let is_marked = snapshot.analysis.recursions[recursion].cycle[0].production == production;
        (hover.recursion(production), is_marked)
    } else {
        return Some((token.span, about));
    };
    let blocks = match symbol {
        _ if evidence.is_empty() => about,
        // On a rule's name that no diagnostic marks, the user has come for the rule.
        Some((_, Symbol::Rule(_))) if !is_marked => [about, vec![Block::Divider], evidence].concat(),
        _ => [evidence, vec![Block::Divider], about].concat(),
    };
    Some((token.span, blocks))
}

/// Whether [`hover`] would first have to explain the conflicts, or to run a sample.
pub fn is_slow(snapshot: &Snapshot, offset: usize) -> bool {
    let Some(token) = snapshot.grammar.tree().token_at(offset) else { return false };
    let shows_verdict = matches!(token.kind, TokenKind::Keyword | TokenKind::Arrow) && snapshot.has_slow_work();
    let is_explained = || conflict_at(snapshot, token.span).is_some() || recursion_at(snapshot, token.span).is_some();
    token.kind == TokenKind::Sample || (snapshot.explanations().is_none() && (shows_verdict || is_explained()))
}

struct Hover<'a> {
    snapshot: &'a Snapshot,
    settings: HoverSettings,
}

impl Hover<'_> {
    fn directive(&self, written: &str) -> Vec<Block> {
        let known = DIRECTIVES.iter().find(|directive| directive.text == written);
        let purpose = known.map(|directive| Block::Paragraph(say("{}: {}.", [code(written), words(directive.detail)])));
        purpose.into_iter().chain([self.reading()]).collect()
    }

    fn reading(&self) -> Block {
        self.snapshot.explain();
        let status = status::status(self.snapshot);
        Block::Paragraph(words(format!("Read as {}; {}.", status.notation.replace('`', ""), status.verdict)))
    }

    /// At a use, the user has come to see what the rule is. At its head that is on the screen, so the sets lead.
    fn rule(&self, rule: RuleId, name: Span) -> Vec<Block> {
        let (definition, mut facts) = (self.definition(rule), sets::of_rule(self.snapshot, rule, self.settings));
        facts.extend(self.sentences(rule));
        let is_head = navigation::definitions(self.snapshot, Symbol::Rule(rule)).iter().any(|head| head.meets(name));
        if is_head { [facts, definition].concat() } else { [definition, facts].concat() }
    }

    fn definition(&self, rule: RuleId) -> Vec<Block> {
        let (grammar, text) = (&self.snapshot.grammar, self.snapshot.text());
        let definitions = grammar.definitions(rule).map(|(placed, written)| placed.locate(written.span()).of(text));
        let mut lines: Vec<String> =
            definitions.flat_map(lines_of).take(LINES + 1).map(|line| shorten(line, LINE_LENGTH)).collect();
        if lines.len() > LINES {
            lines[LINES] = "…".to_owned();
        }
        let mut blocks = vec![Block::Source(lines.join("\n"))];
        blocks.extend(documentation(self.snapshot, rule).map(|comment| Block::Paragraph(words(comment))));
        blocks
    }

    fn sentences(&self, rule: RuleId) -> Option<Block> {
        let snapshot = self.snapshot;
        let sentences =
            shortest_sentences(snapshot.cfg(), snapshot.sets(), rule, SENTENCES, &mut snapshot.budget(SENTENCE_STEPS))
                .ok()?;
        let shown = sentences.found.iter().map(|sentence| code(token_string(&snapshot.grammar, sentence)));
        (!sentences.found.is_empty()).then(|| Block::Paragraph(fact("Shortest", join(shown, ", "))))
    }

    fn terminal(&self, token: TokenId) -> Vec<Block> {
        let (grammar, cfg) = (&self.snapshot.grammar, self.snapshot.cfg());
        let name = code(grammar.token_label(token));
        let title = match grammar.terminal(token).pattern {
            _ if token == END => say("{} is the end of the input.", [name]),
            Some(pattern) => say("{} is a terminal that matches {}.", [name, code(pattern.of(self.snapshot.text()))]),
            None => say("{} is a terminal.", [name]),
        };
        let mut selected: Vec<ProductionId> =
            cfg.productions().filter(|&p| self.snapshot.sets().predicts(cfg, p, token)).collect();
        selected.sort_by_key(|&production| grammar.owner(cfg.head(production)));
        let entry = |&production: &ProductionId| {
            let head = link(
                grammar.label(Symbol::Rule(cfg.head(production))),
                self.settings.links.then(|| grammar.source(production).span),
            );
            say("in {}: {}", [head, explanation::choice(self.snapshot, production)])
        };
        let more =
            (selected.len() > ALTERNATIVES).then(|| words(format!("and {} more", selected.len() - ALTERNATIVES)));
        match selected.is_empty() {
            true => vec![Block::Paragraph(say("{} It selects no alternative, as none can start with it.", [title]))],
            false => vec![
                Block::Paragraph(say("{} It selects:", [title])),
                Block::List(selected.iter().take(ALTERNATIVES).map(entry).chain(more).collect()),
            ],
        }
    }

    /// A bar or an arrow stands for the alternative after it, a bracket or a postfix operator for its group.
    fn punctuation(&self, span: Span, kind: TokenKind) -> Option<Vec<Block>> {
        let (grammar, cfg) = (&self.snapshot.grammar, self.snapshot.cfg());
        let parts = grammar.with_helpers(grammar.rule_at(span.start())?);
        if kind == TokenKind::Operator {
            let holders = parts
                .filter_map(|part| Some((part, grammar.helper(part)?)))
                .filter(|(_, helper)| helper.span.covers(span));
            let (part, helper) = holders.min_by_key(|(_, helper)| helper.span.len())?;
            let noun = match helper.repeat {
                Repeat::Once => "A group",
                Repeat::Optional => "An option",
                Repeat::Any => "A repetition, of any number of rounds",
                Repeat::AtLeastOnce => "A repetition, of at least one round",
            };
            let title = say("{}, in {}.", [words(noun), code(grammar.rule_name(part))]);
            return Some(
                [
                    vec![Block::Source(grammar.tree().excerpt(helper.span, LINE_LENGTH)), Block::Paragraph(title)],
                    sets::of_rule(self.snapshot, part, self.settings),
                ]
                .concat(),
            );
        }
        let holds = |&production: &ProductionId| {
            let source = grammar.source(production);
            !source.implicit
                && (source.lead == span
                    || (source.span.covers(span) && !matches!(kind, TokenKind::Bar | TokenKind::Arrow)))
        };
        let production = parts
            .flat_map(|part| cfg.alternatives(part))
            .filter(holds)
            .min_by_key(|&p| grammar.source(p).span.len())?;
        let mut blocks = self.alternative(production);
        if kind == TokenKind::Arrow {
            blocks.push(self.reading());
        }
        Some(blocks)
    }

    fn alternative(&self, production: ProductionId) -> Vec<Block> {
        let (grammar, head) = (&self.snapshot.grammar, self.snapshot.cfg().head(production));
        let title = grammar.helper(head).map_or(format!("{} → ", grammar.rule_name(head)), |_| String::new())
            + &grammar.alternative_text(production);
        vec![Block::Source(title), sets::of_alternative(self.snapshot, production)]
    }

    fn sample(&self, offset: usize) -> Option<Vec<Block>> {
        let sample = self.snapshot.grammar.samples().iter().find(|sample| sample.input.touches(offset))?;
        let input = samples::input_span(self.snapshot, *sample).of(self.snapshot.text());
        let attempt = Attempt::new(self.snapshot, input, &mut self.snapshot.budget(samples::SAMPLE_STEPS)).ok()?;
        let sentences = [attempt.verdict()].into_iter().chain(attempt.notes()).map(Block::Paragraph);
        let drawn =
            |tree: Vec<_>| if tree.len() <= OUTLINED_NODES { trees::outline(&tree) } else { trees::bracketed(&tree) };
        Some(sentences.chain(attempt.trees().into_iter().map(|tree| Block::Verbatim(drawn(tree)))).collect())
    }

    /// The example and the derivations. Where a diagnostic marks the place, editors show it above, and unless
    /// it is a hint it has the example.
    fn conflict(&self, index: usize, is_marked: bool) -> Vec<Block> {
        let snapshot = self.snapshot;
        snapshot.explain();
        let Some(found) = snapshot.explanation(index) else { return Vec::new() };
        let mut blocks = Vec::from_iter(adaptive::settlement_of_conflict(snapshot, index).map(settled_by));
        let is_hint = snapshot.grammar.is_adaptive() && adaptive::ambiguity_of_conflict(snapshot, index).is_none();
        if (!is_marked || is_hint) && found.example.is_ok() {
            let situation = explanation::findings(snapshot, found).swap_remove(0);
            blocks.push(Block::Paragraph(fact("Example:", situation)));
        }
        blocks.extend(in_one_block(explanation::evidence(snapshot, found)));
        blocks
    }

    /// How the parser takes one left-recursive alternative.
    fn recursion(&self, production: ProductionId) -> Vec<Block> {
        self.snapshot.explain();
        Vec::from_iter(adaptive::settlement_of_recursion(self.snapshot, 0, [production].into_iter()).map(settled_by))
    }
}

fn settled_by(settlement: Settlement) -> Block {
    Block::Paragraph(fact(format!("Settled by {}.", adaptive::name(settlement)), words(adaptive::method(settlement))))
}

/// Under `%adaptive`, the left-recursive alternative that holds the span, with the index of its recursion.
fn recursion_at(snapshot: &Snapshot, span: Span) -> Option<(usize, ProductionId)> {
    if !snapshot.grammar.is_adaptive() {
        return None;
    }
    snapshot.analysis.recursions.iter().enumerate().find_map(|(index, recursion)| {
        let mut productions = recursion.corners.iter().map(|corner| corner.production);
        Some((index, productions.find(|&production| snapshot.grammar.source(production).span.covers(span))?))
    })
}

/// The margins between blocks would take half of a small window.
fn in_one_block(blocks: Vec<Block>) -> Option<Block> {
    let text = |block: Block| match block {
        Block::Paragraph(title) => Some(title.to_string()),
        Block::Verbatim(lines) => Some(lines),
        _ => None,
    };
    let parts: Vec<String> = blocks.into_iter().filter_map(text).collect();
    (!parts.is_empty()).then(|| Block::Verbatim(parts.join("\n")))
}

/// The innermost conflict whose alternatives hold the span, as an index into the analysis's.
fn conflict_at(snapshot: &Snapshot, span: Span) -> Option<usize> {
    let grammar = &snapshot.grammar;
    let parts = grammar.with_helpers(grammar.rule_at(span.start())?);
    let around = parts.flat_map(|part| snapshot.conflicts_of(part)).filter_map(|(index, conflict)| {
        let written = conflict.rivals.iter().chain([&conflict.production]).map(|&each| grammar.source(each));
        let spans = written.map(|source| source.lead.to(source.span)).chain([conflict_span(snapshot, conflict)]);
        Some((spans.filter(|whole| whole.covers(span)).map(Span::len).min()?, index))
    });
    around.min().map(|(_, index)| index)
}

fn lines_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(ll1_syntax::text::is_line_end).filter(|line| !line.is_empty())
}

/// The comment above a rule, without its marks.
pub fn documentation(snapshot: &Snapshot, rule: RuleId) -> Option<String> {
    let comments = snapshot.grammar.tree().comments_above(snapshot.grammar.rule_span(rule).start());
    let unmarked = comments.iter().map(|span| span.of(snapshot.text())).flat_map(|comment| {
        let block = [("/*", "*/"), ("(*", "*)")]
            .into_iter()
            .find_map(|(open, close)| comment.strip_prefix(open)?.strip_suffix(close));
        let marks: &[char] = if block.is_some() { &['*'] } else { &['/', '#'] };
        lines_of(block.unwrap_or(comment)).map(move |line| line.trim().trim_start_matches(marks).trim())
    });
    let text = unmarked.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
    (!text.is_empty()).then(|| shorten(&text, COMMENT_LENGTH))
}
