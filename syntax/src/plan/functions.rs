//! Turns each rule into the steps of a function. An EBNF group is written out in place, as a choice or a loop.

use super::prefixes::Prefixes;
use super::{Arm, Brackets, Choice, Fields, Function, Guard, MOST_STEPS, NoPlan, Power, Step};
use crate::analysis::{Analysis, TokenSet};
use crate::grammar::{Cfg, Grammar, ProductionId, RuleId, Symbol};

/// A group inside this many choices gets a function of its own. Python allows only 20 nested loops.
const DEEPEST: usize = 7;

/// What is left to read of a production, on its way to becoming an arm.
#[derive(Clone)]
pub(super) struct Alternative<'a> {
    pub production: ProductionId,
    pub symbols: &'a [Symbol],
    /// The position in the production of the first of `symbols`.
    pub position: usize,
    /// The binding power with which the last symbol is called.
    pub right_power: Power,
    /// The steps after the symbols.
    pub ending: Vec<Step>,
    pub repeats: bool,
    pub is_preferred: bool,
    /// The only tokens on which it may be taken, where the operators of a group have different levels.
    pub only_on: Option<TokenSet>,
}

pub(super) struct Builder<'a> {
    pub grammar: &'a Grammar,
    pub cfg: &'a Cfg,
    pub analysis: &'a Analysis,
    pub fields: &'a Fields,
    pub choices: Vec<Choice>,
    /// For each rule, its index in the analysis's left recursions.
    pub recursion_of: Vec<Option<usize>>,
    pub size: usize,
    prefixes: Prefixes<'a>,
    every_token: TokenSet,
    is_called: Vec<bool>,
    pending: Vec<RuleId>,
}

pub(super) fn build(
    grammar: &Grammar,
    analysis: &Analysis,
    brackets: &Brackets,
    fields: &Fields,
    entries: &[RuleId],
) -> Result<(Vec<Function>, Vec<Choice>), NoPlan> {
    let cfg = grammar.cfg();
    let mut builder = Builder {
        grammar,
        cfg,
        analysis,
        fields,
        choices: Vec::new(),
        recursion_of: vec![None; cfg.rule_count()],
        size: 0,
        prefixes: Prefixes::new(cfg, analysis, brackets, fields),
        every_token: TokenSet::of(cfg.token_count(), &cfg.tokens().collect::<Vec<_>>()),
        is_called: vec![false; cfg.rule_count()],
        pending: Vec::new(),
    };
    for (index, recursion) in analysis.recursions.iter().enumerate() {
        for rule in &recursion.rules {
            builder.recursion_of[rule.index()] = Some(index);
        }
    }
    for &entry in entries {
        builder.call(entry, 0);
    }
    let mut functions = Vec::new();
    while let Some(rule) = builder.pending.pop() {
        functions.push(match builder.recursion_of[rule.index()] {
            Some(_) => builder.left_recursive_function(rule),
            None => Function { rule, owner: grammar.owner(rule), steps: builder.rule(rule, 0), takes_power: false },
        });
        if builder.is_too_large() {
            return Err(NoPlan::TooLarge);
        }
    }
    functions.sort_by_key(|function| (function.owner, function.rule));
    Ok((functions, builder.choices))
}

impl<'a> Builder<'a> {
    fn is_too_large(&self) -> bool {
        self.size > MOST_STEPS
    }

    /// The productions of a rule that can lead to a sentence.
    pub fn productive(&self, rule: RuleId) -> impl DoubleEndedIterator<Item = ProductionId> + use<'a> {
        let (cfg, sets) = (self.cfg, &self.analysis.sets);
        cfg.alternatives(rule).filter(move |&production| sets.can_finish(cfg.body(production)))
    }

    /// The whole production. A group makes no node.
    pub fn alternative(&self, production: ProductionId) -> Alternative<'a> {
        let mut ending = Vec::new();
        if self.grammar.helper(self.cfg.head(production)).is_none() {
            ending.push(Step::Close(production));
        }
        Alternative {
            production,
            symbols: self.cfg.body(production),
            position: 0,
            right_power: 0,
            ending,
            repeats: false,
            is_preferred: self.cfg.is_preferred(production),
            only_on: None,
        }
    }

    /// The steps of a rule or group that is not left-recursive.
    fn rule(&mut self, rule: RuleId, depth: usize) -> Vec<Step> {
        let mut alternatives: Vec<Alternative> = self.productive(rule).map(|it| self.alternative(it)).collect();
        if self.grammar.helper(rule).is_some() {
            for alternative in &mut alternatives {
                if let Some(round) = alternative.symbols.strip_suffix(&[Symbol::Rule(rule)]) {
                    (alternative.symbols, alternative.repeats) = (round, true);
                }
            }
        }
        self.choice(alternatives, depth)
    }

    /// The steps that read one of the alternatives.
    pub fn choice(&mut self, mut alternatives: Vec<Alternative<'a>>, depth: usize) -> Vec<Step> {
        if let [only] = &alternatives[..] {
            return self.sequence(only, depth);
        }
        alternatives.sort_by_key(|alternative| !alternative.is_preferred);
        let groups = match depth < DEEPEST {
            true => self.prefixes.group(alternatives),
            false => alternatives.into_iter().map(|alternative| (vec![alternative], 0)).collect(),
        };
        if let [(members, shared)] = &groups[..] {
            return self.factored(members, *shared, depth);
        }
        let mut arms = Vec::new();
        for (members, shared) in groups {
            let steps = self.factored(&members, shared, depth + 1);
            arms.push(self.arm(steps, &members));
        }
        vec![self.add_choice(Choice::new(arms))]
    }

    /// Reads the first `shared` symbols once, and then chooses among the rests.
    fn factored(&mut self, members: &[Alternative<'a>], shared: usize, depth: usize) -> Vec<Step> {
        let first = &members[0];
        if members.len() == 1 {
            return self.sequence(first, depth);
        }
        let prefix =
            Alternative { symbols: &first.symbols[..shared], ending: Vec::new(), right_power: 0, ..first.clone() };
        let mut steps = self.sequence(&prefix, depth);
        let rest = |member: &Alternative<'a>| Alternative {
            symbols: &member.symbols[shared..],
            position: member.position + shared,
            repeats: false,
            ..member.clone()
        };
        steps.extend(self.choice(members.iter().map(rest).collect(), depth));
        steps
    }

    /// Its tokens are narrowed down once the network is there.
    pub fn arm(&mut self, steps: Vec<Step>, members: &[Alternative]) -> Arm {
        // A set of this many tokens takes about as much memory as a step does.
        const TOKENS_PER_STEP: usize = 512;
        self.size += 1 + self.cfg.token_count() / TOKENS_PER_STEP;
        let only_on = members.first().and_then(|first| first.only_on.as_ref());
        Arm {
            steps,
            repeats: members.iter().any(|member| member.repeats),
            guard: Guard::NONE,
            tokens: if self.is_too_large() { TokenSet::new(0) } else { only_on.unwrap_or(&self.every_token).clone() },
            productions: members.iter().map(|member| member.production).collect(),
            target: 0,
        }
    }

    pub fn add_choice(&mut self, choice: Choice) -> Step {
        self.choices.push(choice);
        Step::Choice(self.choices.len() - 1)
    }

    pub fn sequence(&mut self, alternative: &Alternative, depth: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        self.size += alternative.symbols.len() + alternative.ending.len();
        if self.is_too_large() {
            return steps;
        }
        for (index, &symbol) in alternative.symbols.iter().enumerate() {
            let field = self.fields.at(alternative.production, alternative.position + index);
            match symbol {
                Symbol::Token(token) => {
                    steps.push(Step::Token(token));
                    steps.extend(field.filter(|_| token != crate::grammar::END).map(Step::LabelToken));
                }
                Symbol::Rule(group) if self.is_written_in_place(group, depth) => steps.extend(self.rule(group, depth)),
                Symbol::Rule(rule) => {
                    let is_last = index + 1 == alternative.symbols.len();
                    steps.push(self.call(rule, if is_last { alternative.right_power } else { 0 }));
                    steps.extend(field.map(Step::LabelNode));
                }
            }
        }
        steps.extend(&alternative.ending);
        steps
    }

    fn call(&mut self, rule: RuleId, power: Power) -> Step {
        if !std::mem::replace(&mut self.is_called[rule.index()], true) {
            self.pending.push(rule);
        }
        Step::Call { rule, power }
    }

    fn is_written_in_place(&self, rule: RuleId, depth: usize) -> bool {
        if self.grammar.helper(rule).is_none() || self.recursion_of[rule.index()].is_some() || depth >= DEEPEST {
            return false;
        }
        // The operand of `x+` is used twice. If it holds other groups, writing both out would double at each level.
        let users = self.analysis.sets.users.of(rule.index()).iter();
        let is_used_twice = users.filter(|&&user| self.cfg.head(user) != rule).count() > 1;
        let is_other_group =
            |symbol: &Symbol| symbol.rule().is_some_and(|it| it != rule && self.grammar.helper(it).is_some());
        !(is_used_twice && self.cfg.symbols_of(rule).iter().any(is_other_group))
    }
}
