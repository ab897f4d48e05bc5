//! Guesses which brackets and `? * +` of a BNF rule were meant as EBNF operators, from what they hold and what is
//! beside them.

use crate::grammar::{Cfg, RuleId, Symbol};
use crate::lint::context::LintContext;
use crate::lint::vocabulary::{
    closes_block, continues, names_character, names_index, names_item, names_list_of, names_token, opens_clause, words,
};
use crate::parse::spelling::is_epsilon_word;
use crate::parse::{Placed, Token, TokenKind, TokenSlice};
use crate::text::Span;

const OPENERS: [&str; 3] = ["(", "[", "{"];
const CLOSERS: [&str; 3] = [")", "]", "}"];

/// How the grammar as a whole writes options and lists.
pub(super) struct Conventions {
    /// BNF needs ε or recursion for what EBNF says with brackets, and this grammar has neither.
    lacks_lists: bool,
    /// For each rule, whether another one uses it anywhere but straight after `[`.
    is_used_in_the_open: Vec<bool>,
}

impl Conventions {
    pub fn of(context: &LintContext) -> Conventions {
        let cfg = context.grammar.cfg();
        let opener = context.token("[").map(Symbol::Token);
        let mut is_used_in_the_open = vec![false; cfg.rule_count()];
        for (production, body) in cfg.bodies() {
            for (at, symbol) in body.iter().enumerate() {
                if let Some(rule) = symbol.rule().filter(|&rule| rule != cfg.head(production)) {
                    is_used_in_the_open[rule.index()] |= at == 0 || Some(body[at - 1]) != opener;
                }
            }
        }
        Conventions {
            lacks_lists: cfg.rule_count() > 2 && !cfg.rules().any(|rule| is_list(cfg, rule)),
            is_used_in_the_open,
        }
    }
}

/// Enough of a rule's alternatives to tell what kind it is. It is looked at once for each bracket around it.
const SAMPLED_ALTERNATIVES: usize = 64;

fn sampled_bodies(cfg: &Cfg, rule: RuleId) -> impl Iterator<Item = &[Symbol]> {
    cfg.alternatives(rule).take(SAMPLED_ALTERNATIVES).map(|production| cfg.body(production))
}

/// It is optional or repeats by itself, as `L -> ε`, `L -> L x` and `L -> x , L` do.
fn is_list(cfg: &Cfg, rule: RuleId) -> bool {
    let itself = Symbol::Rule(rule);
    sampled_bodies(cfg, rule).any(|body| match body {
        [] => true,
        [first, ..] if *first == itself => true,
        _ => body.len() < 4 && body.last() == Some(&itself),
    })
}

/// Which brackets the file uses as operators somewhere.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub has_options: bool,
    pub has_repetitions: bool,
}

/// The body of one rule. A pair of brackets is given by the indexes `at` and `end` of its two tokens.
pub(super) struct Body<'a, 'g> {
    context: &'a LintContext<'g>,
    head: &'a str,
    tokens: Vec<Token>,
    /// For each bracket, the index of its partner.
    partners: Vec<Option<usize>>,
}

impl<'a, 'g> Body<'a, 'g> {
    /// None if it has no punctuation.
    pub fn new(context: &'a LintContext<'g>, placed: Placed) -> Option<Self> {
        if placed.item.tokens.iter().all(|token| token.kind != TokenKind::Punct) {
            return None;
        }
        let rule = placed.rule()?;
        let body = Span::new(rule.arrow().end(), rule.alternatives[rule.alternatives.len() - 1].span.end());
        let tokens: Vec<Token> = context.tokens(placed.locate(body)).collect();
        let (mut partners, mut open) = (vec![None; tokens.len()], Vec::<(usize, usize)>::new());
        for (at, token) in tokens.iter().enumerate() {
            let word = token.span.of(context.text);
            if let Some(kind) = OPENERS.iter().position(|&opener| opener == word) {
                open.push((at, kind));
            } else if let Some((opener, _)) = open.pop_if(|(_, kind)| CLOSERS[*kind] == word) {
                (partners[opener], partners[at]) = (Some(at), Some(opener));
            }
        }
        Some(Body { context, head: placed.locate(rule.head).of(context.text), tokens, partners })
    }

    /// The phrases that are much likelier to be EBNF than terminals.
    pub fn signs(&self, conventions: &Conventions) -> Vec<Span> {
        let row = self.row();
        let is_sign = |at: usize, end: usize| {
            self.has_choice(at, end)
                || (row.word(at) == "{" && self.is_repetition(at, end, conventions))
                || (row.word(at) == "[" && self.is_option(at, end, conventions))
        };
        let sign = |at: usize| match self.partners[at].filter(|&end| end > at + 1) {
            Some(end) => is_sign(at, end).then(|| row.span(at, end)),
            None => self.is_postfix(at).then(|| row.span(self.partners[at - 1].unwrap_or(at - 1), at)),
        };
        (0..self.tokens.len()).filter_map(sign).collect()
    }

    /// The punctuation that is no operator.
    pub fn terminals(&self, style: Style) -> Vec<Span> {
        let row = self.row();
        let is_terminal = |&at: &usize| match self.partners[at] {
            _ if self.is_class(at) || self.is_class(at + 1) || self.is_class(at.saturating_sub(1)) => false,
            Some(partner) => !self.is_operator_pair(at.min(partner), at.max(partner), style),
            None => {
                row.is(at, TokenKind::Punct)
                    && !self.is_postfix(at)
                    && row.word(at) != "$"
                    && !is_epsilon_word(row.word(at))
            }
        };
        (0..self.tokens.len()).filter(is_terminal).map(|at| self.tokens[at].span).collect()
    }

    fn row(&self) -> TokenSlice<'_> {
        TokenSlice { text: self.context.text, tokens: &self.tokens }
    }

    /// A bar, or past either end of the body.
    fn is_edge(&self, at: usize) -> bool {
        self.tokens.get(at).is_none_or(|token| token.kind == TokenKind::Bar)
    }

    /// The rule that a token names, unless that is this one.
    fn other_rule(&self, at: usize) -> Option<RuleId> {
        let name = self.row().word(at);
        if name == self.head { None } else { self.context.rule(name) }
    }

    /// A rule that is neither optional nor a list, so that brackets around it could make it one.
    fn is_plain_rule(&self, at: usize) -> bool {
        self.other_rule(at).is_some_and(|rule| !is_list(self.context.grammar.cfg(), rule))
    }

    /// The token names a rule, each of whose alternatives starts with such a terminal.
    fn is_rule_starting(&self, at: usize, is_wanted: impl Fn(&str) -> bool) -> bool {
        let grammar = self.context.grammar;
        let starts =
            |body: &[Symbol]| matches!(body, [Symbol::Token(first), ..] if is_wanted(&grammar.terminal(*first).text));
        self.other_rule(at).is_some_and(|rule| sampled_bodies(grammar.cfg(), rule).all(starts))
    }

    /// A bar stands between the brackets, and not in others inside them.
    fn has_choice(&self, at: usize, end: usize) -> bool {
        let next = |&inner: &usize| Some(self.partners[inner].map_or(inner, |partner| partner.max(inner)) + 1);
        let inside = std::iter::successors(Some(at + 1), move |inner| next(inner).filter(|_| *inner < end));
        inside.take_while(|&inner| inner + 1 < end).any(|inner| self.row().is(inner, TokenKind::Bar) && at + 1 < inner)
    }

    /// Glued to the end of an operand, as in `item*`, but unlike `a*b` and the Kleene star of `R -> R*`.
    fn is_postfix(&self, at: usize) -> bool {
        let row = self.row();
        if at == 0 || !matches!(row.word(at), "?" | "*" | "+") || self.context.grammar.tree().notation().compact {
            return false;
        }
        let starts_operand = row.is_operand(at + 1) || row.word(at + 1) == "(";
        if self.partners[at - 1].is_some_and(|opener| opener < at - 1) {
            return !starts_operand || (row.is_glued(at) && !row.is_glued(at + 1));
        }
        let is_own_operator = row.word(at - 1) == self.head && self.is_edge(at.wrapping_sub(2));
        let is_glued = row.is_glued(at) && !(row.is_glued(at + 1) && starts_operand);
        (row.is_operand(at - 1) && is_glued && !is_own_operator) || (self.tokens.len() == 2 && self.is_list_of(0))
    }

    /// By their names, this rule is many of the one at `at`, as `stmts` and `program` are of `stmt`.
    fn is_list_of(&self, at: usize) -> bool {
        let is_start = || self.context.rule(self.head) == Some(self.context.grammar.cfg().start());
        let name = self.row().word(at);
        self.is_plain_rule(at) && (names_list_of(self.head, name) || (names_item(name) && is_start()))
    }

    /// Braces that are hardly those of a block.
    fn is_repetition(&self, at: usize, end: usize, conventions: &Conventions) -> bool {
        let (row, before) = (self.row(), self.row().word(at.wrapping_sub(1)));
        // `x { , x }`, `term { op term }` and `letter { … }`
        let goes_on = continues(row.word(at + 1))
            || self.is_rule_starting(at + 1, continues)
            || (row.is_operand(at.wrapping_sub(1)) && (before == row.word(end - 1) || names_character(before)));
        let holds_one = end == at + 2 && self.is_plain_rule(at + 1) && !matches!(before, ")" | "else");
        let is_doubled = before == "{" && row.word(end + 1) == "}";
        goes_on
            || holds_one
                && (conventions.lacks_lists
                    || is_doubled
                    || closes_block(row.word(end + 1))
                    || (self.tokens.len() == 3 && self.is_list_of(at + 1)))
    }

    /// Square brackets that are hardly those of a subscript or of a list.
    fn is_option(&self, at: usize, end: usize, conventions: &Conventions) -> bool {
        let (row, before) = (self.row(), self.row().word(at.wrapping_sub(1)));
        let (is_first, is_last) = (self.is_edge(at.wrapping_sub(1)), self.is_edge(end + 1));
        // `[ , x ]`, `[ extends id ]` and `[ else_part ]`, but not the `[ * ]` of an array.
        let is_clause = (continues(row.word(at + 1)) && (end > at + 2 || is_first))
            || opens_clause(row.word(at + 1))
            || self.is_rule_starting(at + 1, |first| continues(first) || opens_clause(first));
        let inner = if end == at + 2 { self.other_rule(at + 1) } else { None };
        // `[ label ] stmt`, where a label stands nowhere else.
        let is_prefix = |rule: RuleId| {
            let is_named = words(row.word(at + 1)).concat().chars().count() > 2 && !names_index(row.word(at + 1));
            is_first && is_named && !conventions.is_used_in_the_open[rule.index()] && self.is_plain_rule(end + 1)
        };
        let is_left_out = (before == "(" && row.word(end + 1) == ")") || before.eq_ignore_ascii_case("return");
        is_clause
            || inner.is_some_and(|rule| is_left_out || is_prefix(rule))
            || (conventions.lacks_lists && !(is_first && is_last) && !self.is_subscript(at, end))
    }

    /// `id [ expr ]` or `array [ 1 .. 9 ]`
    fn is_subscript(&self, at: usize, end: usize) -> bool {
        let (before, inner) = (self.row().word(at.wrapping_sub(1)), self.row().word(at + 1));
        let is_indexed = (names_token(before) || before == self.head) && end == at + 2 && names_index(inner);
        is_indexed || words(before).iter().any(|word| word.starts_with("array"))
    }

    fn is_operator_pair(&self, at: usize, end: usize, style: Style) -> bool {
        let row = self.row();
        let is_quoted_elsewhere = self.context.terminal(row.word(at)).is_some_and(|terminal| terminal.certain);
        let holds_repetition = || row.word(at + 1) == "{" && row.word(end - 1) == "}";
        end > at + 1
            && (is_quoted_elsewhere
                || self.is_postfix(end + 1)
                || self.has_choice(at, end)
                || match row.word(at) {
                    "[" => style.has_options && !self.is_subscript(at, end),
                    "{" => style.has_repetitions && !holds_repetition(),
                    _ => false,
                })
    }

    /// The inside of `[+-]`, which EBNF reads as a character class.
    fn is_class(&self, at: usize) -> bool {
        let row = self.row();
        row.word(at.wrapping_sub(1)) == "[" && row.word(at + 1) == "]" && matches!(row.word(at), "+-" | "-+" | "*/")
    }
}
