//! Lays out a function of the plan as the plainest control flow: an `if`, a `while`, a switch on the next token, or a
//! switch on what lookahead predicts.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use indexmap::IndexMap;
use ll1_syntax::grammar::{END, RuleId, TokenId};
use ll1_syntax::plan::{Choice, Function, Step};
use ll1_syntax::run::{Interpreter, TailCycles};
use rustc_hash::{FxHashMap, FxHashSet};

use super::node_kinds::NodeKinds;
use super::op::{Label, Line, Op, Subject, TokenTest};

pub struct Layout<'a> {
    pub parser: &'a Interpreter,
    pub kinds: &'a NodeKinds<'a>,
    pub tail_cycles: TailCycles,
    /// No branch gets more arms than this.
    pub most_arms: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Statement {
    Do(Op),
    /// A choice of the plan, and the statements of each of its arms.
    Choose(usize, Vec<Vec<Statement>>),
}

/// One way on from a branch.
struct Case {
    labels: Vec<Label>,
    statements: Vec<Statement>,
}

impl Layout<'_> {
    /// The lines of each function that the entry points can come to call, by its index in the plan. A rule that only the
    /// chart parser can reach has none. None if the lines and the tokens that they name are over `largest`.
    pub fn bodies(&self, largest: usize) -> Option<BTreeMap<usize, Vec<Line>>> {
        let plan = &self.parser.plan;
        let indexes: FxHashMap<RuleId, usize> =
            plan.functions.iter().enumerate().map(|(at, it)| (it.rule, at)).collect();
        let (mut bodies, mut pending, mut size) = (BTreeMap::new(), plan.entries.clone(), 0);
        while let Some(rule) = pending.pop() {
            let Entry::Vacant(body) = bodies.entry(indexes[&rule]) else { continue };
            for line in body.insert(self.lines(&plan.functions[indexes[&rule]])) {
                size += 1 + line.op.size();
                if let Op::Call { rule, .. } | Op::TailCall { rule, .. } = line.op {
                    pending.push(rule);
                }
            }
            if size > largest {
                return None;
            }
        }
        Some(bodies)
    }

    fn lines(&self, function: &Function) -> Vec<Line> {
        let keeps_left =
            function.steps.iter().any(|step| matches!(*step, Step::Choice(id) if !self.choice(id).can_ignore_left));
        let mut statements = self.statements(&function.steps, keeps_left);
        self.mark_tail_calls(function.rule, &mut statements);
        let mut writer = Writer { layout: self, lines: Vec::new(), depth: 0 };
        writer.block(&self.hoisted(statements));
        writer.lines
    }

    fn choice(&self, id: usize) -> &Choice {
        &self.parser.plan.choices[id]
    }

    fn is_loop(&self, id: usize) -> bool {
        self.choice(id).arms.iter().any(|arm| arm.repeats)
    }

    fn statements(&self, steps: &[Step], keeps_left: bool) -> Vec<Statement> {
        let statement = |&step: &Step| {
            Some(Statement::Do(match step {
                Step::Token(END) => Op::ExpectEnd,
                Step::Token(token) => Op::Expect(token),
                Step::Call { rule, power } => Op::Call { rule, power },
                Step::LabelToken(field) => Op::LabelToken(field),
                Step::LabelNode(field) => Op::LabelNode(field),
                Step::Close(production) => Op::Close(self.kinds.of(production)),
                Step::SetLeft(left) if keeps_left => Op::SetLeft(left),
                Step::SetLeft(_) => return None,
                Step::Choice(id) => {
                    let arms = self.choice(id).arms.iter().map(|arm| self.statements(&arm.steps, keeps_left));
                    return Some(Statement::Choose(id, arms.collect()));
                }
            }))
        };
        steps.iter().filter_map(statement).collect()
    }

    /// Finds the calls that only a `Close` follows. Returns whether there are any.
    fn mark_tail_calls(&self, caller: RuleId, statements: &mut Vec<Statement>) -> bool {
        match &mut statements[..] {
            [.., Statement::Do(Op::Call { rule, power: 0 }), Statement::Do(Op::Close(kind))] => {
                let functions = &self.parser.plan.functions;
                let is_tail = self.tail_cycles.join(caller, *rule)
                    && !functions
                        .binary_search_by_key(&(*rule, *rule), |it| (it.owner, it.rule))
                        .is_ok_and(|at| functions[at].takes_power);
                if is_tail {
                    let call = Op::TailCall { rule: *rule, kind: *kind };
                    statements.splice(statements.len() - 2.., [Statement::Do(call)]);
                }
                is_tail
            }
            [.., Statement::Choose(id, arms), close @ Statement::Do(Op::Close(_))] if !self.is_loop(*id) => {
                let mut closed: Vec<Vec<Statement>> =
                    arms.iter().map(|arm| [arm, &[close.clone()][..]].concat()).collect();
                let has_any = closed.iter_mut().fold(false, |any, arm| self.mark_tail_calls(caller, arm) | any);
                if has_any {
                    *arms = closed;
                    statements.pop();
                }
                has_any
            }
            [.., Statement::Choose(id, arms)] if !self.is_loop(*id) => {
                arms.iter_mut().fold(false, |any, arm| self.mark_tail_calls(caller, arm) | any)
            }
            _ => false,
        }
    }

    /// What all arms of a choice end with is written once, after it.
    fn hoisted(&self, statements: Vec<Statement>) -> Vec<Statement> {
        let mut result = Vec::new();
        for statement in statements {
            let Statement::Choose(id, arms) = statement else {
                result.push(statement);
                continue;
            };
            let mut arms: Vec<Vec<Statement>> = arms.into_iter().map(|arm| self.hoisted(arm)).collect();
            let mut common = Vec::new();
            while let Some(last @ Statement::Do(Op::Close(_) | Op::SetLeft(_))) = arms[0].last().cloned()
                && !self.is_loop(id)
                && arms.iter().all(|arm| arm.last() == Some(&last))
            {
                arms.iter_mut().for_each(|arm| _ = arm.pop());
                common.push(last);
            }
            result.push(Statement::Choose(id, arms));
            result.extend(common.into_iter().rev());
        }
        result
    }

    /// For each arm, the tokens on which it is the first that applies. None if more than the next token matters.
    fn deciding_tokens(&self, choice: &Choice) -> Option<Vec<Vec<TokenId>>> {
        let has_one_rule = choice.arms.iter().all(|arm| arm.guard.lefts.end == choice.arms[0].guard.lefts.end);
        if !has_one_rule || choice.lookahead.automata().next().is_some() {
            return None;
        }
        let has_operators = choice.arms.iter().any(|arm| arm.guard.power.is_some());
        let (mut seen, mut all) = (FxHashSet::default(), Vec::new());
        for (index, arm) in choice.arms.iter().enumerate() {
            let own: Vec<TokenId> = arm.tokens.view().iter().filter(|&token| seen.insert(token)).collect();
            // An operator can decline its token, which only the way out of the loop can then be trusted to get.
            if has_operators && index + 1 < choice.arms.len() && own.len() < arm.tokens.view().len() {
                return None;
            }
            all.push(own);
        }
        Some(all)
    }

    /// The index in the tables of the choice for a value of `left`.
    fn table_index(&self, choice: &Choice, left: u32) -> u32 {
        self.parser.tables.states[(choice.state + left) as usize].1
    }
}

struct Writer<'a> {
    layout: &'a Layout<'a>,
    lines: Vec<Line>,
    depth: usize,
}

impl Writer<'_> {
    fn line(&mut self, op: Op) {
        self.lines.push(Line { depth: self.depth, op });
    }

    fn indented(&mut self, fill: impl FnOnce(&mut Self)) {
        let before = self.lines.len();
        self.depth += 1;
        fill(self);
        if self.lines.len() == before {
            self.line(Op::Nothing);
        }
        self.depth -= 1;
    }

    fn block(&mut self, statements: &[Statement]) {
        self.indented(|writer| writer.statements(statements));
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Do(op) => self.line(op.clone()),
                Statement::Choose(id, arms) => self.choose(self.layout.choice(*id), arms),
            }
        }
    }

    fn choose(&mut self, choice: &Choice, arms: &[Vec<Statement>]) {
        let Some(tokens) = self.layout.deciding_tokens(choice) else {
            let (adds_left, widest) = (!choice.can_ignore_left, choice.lefts.max(1) - 1);
            let index = self.layout.table_index(choice, if adds_left { 0 } else { widest });
            let case = |(index, arm): (usize, &Vec<Statement>)| Case {
                labels: vec![Label::Arm(index)],
                statements: with_continue(arm.clone(), choice.arms[index].repeats),
            };
            let cases = merged(arms.iter().enumerate().map(case));
            return self.repeated(
                choice,
                Subject::Prediction { choice: index, adds_left },
                &cases,
                &[Statement::Do(Op::Fail)],
            );
        };
        if let ([body, rest], [first, _]) = (arms, &choice.arms[..])
            && rest.is_empty()
            && !body.is_empty()
            && first.guard.power.is_none()
            && !tokens[0].is_empty()
            && !choice.arms[1].repeats
        {
            let first_arm = self.layout.parser.tables.choices[self.layout.table_index(choice, 0) as usize].0;
            let test =
                TokenTest { tokens: tokens[0].clone(), set: self.layout.parser.tables.arms[first_arm as usize].0 };
            self.line(if first.repeats { Op::While(test) } else { Op::If(test) });
            self.block(body);
            return self.line(Op::End);
        }
        // An arm that reads nothing needs no test. If it was wrong, a later one fails.
        let reads_nothing =
            |arm: &[Statement]| arm.iter().all(|it| matches!(it, Statement::Do(Op::Close(_) | Op::SetLeft(_))));
        let fallback = (0..arms.len()).find(|&index| !choice.arms[index].repeats && reads_nothing(&arms[index]));
        let mut cases = Vec::new();
        for (index, (arm, tokens)) in choice.arms.iter().zip(tokens).enumerate() {
            if Some(index) == fallback || tokens.is_empty() {
                continue;
            }
            let mut statements = with_continue(arms[index].clone(), arm.repeats);
            if let Some(first @ Statement::Do(Op::Expect(_))) = statements.first_mut() {
                *first = Statement::Do(Op::Advance);
            }
            if let Some(power) = arm.guard.power {
                statements.insert(0, Statement::Do(Op::StopUnless { power, tests_left: !choice.can_ignore_left }));
            }
            cases.push(Case { labels: tokens.into_iter().map(Label::Token).collect(), statements });
        }
        let otherwise = fallback.map_or(vec![Statement::Do(Op::Fail)], |index| arms[index].clone());
        self.repeated(choice, Subject::NextToken, &merged(cases.into_iter()), &otherwise);
    }

    /// The branch, in a loop if some arm comes back to it.
    fn repeated(&mut self, choice: &Choice, subject: Subject, cases: &[Case], otherwise: &[Statement]) {
        let continues = |case: &Case| case.statements.last() == Some(&Statement::Do(Op::Continue));
        if !choice.arms.iter().any(|arm| arm.repeats) || !cases.iter().any(continues) {
            return self.branch(subject, cases, otherwise);
        }
        self.line(Op::Loop);
        self.indented(|writer| {
            writer.branch(subject, cases, otherwise);
            writer.line(Op::Break);
        });
        self.line(Op::End);
    }

    /// Where there are too many cases, each arm has a branch for a part of them.
    fn branch(&mut self, subject: Subject, cases: &[Case], otherwise: &[Statement]) {
        if cases.is_empty() {
            return self.statements(otherwise);
        }
        let inner = if subject == Subject::NextToken { subject } else { Subject::SamePrediction };
        self.line(Op::Branch(subject));
        for (index, part) in cases.chunks(cases.len().div_ceil(self.layout.most_arms)).enumerate() {
            let labels = part.iter().flat_map(|case| case.labels.iter().copied()).collect();
            self.line(Op::Arm { labels, is_first: index == 0 });
            let (others, last) = (&part[..part.len() - 1], &part[part.len() - 1]);
            self.indented(|writer| writer.branch(inner, others, &last.statements));
            self.line(Op::EndArm);
        }
        self.line(Op::Otherwise);
        self.block(otherwise);
        self.line(Op::EndArm);
        self.line(Op::EndBranch);
    }
}

fn with_continue(mut statements: Vec<Statement>, repeats: bool) -> Vec<Statement> {
    if repeats {
        statements.push(Statement::Do(Op::Continue));
    }
    statements
}

/// Cases that do the same become one, as those of `'+' | '-'` do.
fn merged(cases: impl Iterator<Item = Case>) -> Vec<Case> {
    let mut labels_of = IndexMap::<Vec<Statement>, Vec<Label>>::new();
    for case in cases {
        labels_of.entry(case.statements).or_default().extend(case.labels);
    }
    labels_of.into_iter().map(|(statements, labels)| Case { labels, statements }).collect()
}
