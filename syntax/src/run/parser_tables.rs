//! Flattens a plan into the runtime's tables, which are the same for every target.
//!
//! A token's kind is its place in [`Cfg::tokens`], where the end marker is last. A node's kind is its production.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::runtime::tables::{Arm, Call, Choice, NONE, Op, State, Tables};
use crate::analysis::Sets;
use crate::grammar::{Cfg, END, Grammar, RuleId, TokenId};
use crate::plan::{Action, Automaton, LookaheadState, Plan, Power};
use crate::text::{code, shorten};

/// The characters of a name that a message shows.
const LONGEST_NAME: usize = 80;

#[derive(Clone, Debug, Default)]
pub struct ParserTables {
    /// The network's states under their own numbers, and then those of the lookahead automata.
    pub states: Vec<State>,
    pub calls: Vec<Call>,
    pub choices: Vec<Choice>,
    pub arms: Vec<Arm>,
    pub sets: Vec<u32>,
    pub end: u32,
    pub openers: Vec<u32>,
    pub repair_order: Vec<u32>,
    pub phrases: Vec<String>,
}

pub fn kind_of(cfg: &Cfg, token: TokenId) -> u32 {
    (if token == END { cfg.token_count() } else { token.index() }) as u32 - 1
}

pub fn token_of(cfg: &Cfg, kind: u32) -> TokenId {
    TokenId::new((kind as usize + 1) % cfg.token_count())
}

impl ParserTables {
    pub fn new(grammar: &Grammar, sets: &Sets, plan: &Plan) -> ParserTables {
        let cfg = grammar.cfg();
        let (tables, known_sets, known_calls, known_automata) = Default::default();
        let mut writer = Writer { grammar, sets, plan, tables, known_sets, known_calls, known_automata };
        writer.tokens();
        writer.tables.states = vec![State(Op::Return, 0, 0); plan.network.states.len()];
        for (index, state) in plan.network.states.iter().enumerate() {
            let (op, value) = match state.action {
                Action::Token(token) => (Op::Token, kind_of(cfg, token)),
                Action::AtEnd => (Op::AtEnd, 0),
                Action::Call { rule, power } => (Op::Call, writer.call(rule, power)),
                Action::LabelToken(field) => (Op::LabelToken, field),
                Action::LabelNode(field) => (Op::LabelNode, field),
                Action::Close(production) => (Op::Close, production.index() as u32),
                Action::Choice { choice, left } => (Op::Choice, writer.choice(&plan.choices[choice], left)),
                Action::Return(_) => (Op::Return, writer.set(plan.network.next_tokens(index as u32).iter())),
            };
            writer.tables.states[index] = State(op, value, state.next);
        }
        let highest_power = writer.tables.calls.iter().map(|call| call.1).max().unwrap_or_default();
        for arm in &mut writer.tables.arms {
            arm.1 = arm.1.min(highest_power);
        }
        writer.tables
    }

    /// Runs `work` with the tables in the runtime's form.
    pub fn with_view<T>(&self, work: impl FnOnce(Tables) -> T) -> T {
        let ParserTables { states, calls, choices, arms, sets, end, openers, repair_order, phrases } = self;
        let phrases = &phrases.iter().map(String::as_str).collect::<Vec<_>>();
        work(Tables { states, calls, choices, arms, sets, end: *end, openers, repair_order, phrases })
    }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    plan: &'a Plan,
    tables: ParserTables,
    known_sets: FxHashMap<Vec<u32>, u32>,
    known_calls: FxHashMap<(RuleId, Power), u32>,
    known_automata: FxHashMap<&'a Automaton, u32>,
}

impl<'a> Writer<'a> {
    fn tokens(&mut self) {
        let (grammar, cfg, brackets) = (self.grammar, self.grammar.cfg(), &self.plan.brackets);
        let phrase = |token| match token {
            END => "end of input".to_owned(),
            _ => code(&shorten(&grammar.token_label(token), LONGEST_NAME)),
        };
        self.tables.phrases = cfg.tokens().map(phrase).chain(["an unknown token".to_owned()]).collect();
        self.tables.openers =
            cfg.tokens().map(|it| brackets.opener_of(it).map_or(NONE, |it| kind_of(cfg, it))).collect();
        self.tables.end = kind_of(cfg, END);
        // What people most often leave out comes first: closing brackets, separators, and then names and numbers.
        let rank = |&token: &TokenId| match (&*grammar.terminal(token).text, grammar.terminal(token).pattern) {
            _ if token == END => 4,
            _ if brackets.opener_of(token).is_some() => 0,
            (";" | ",", _) => 1,
            (_, Some(pattern)) if pattern.of(grammar.text()).contains(['+', '*']) => 2,
            _ => 3,
        };
        let mut order: Vec<TokenId> = cfg.tokens().collect();
        order.sort_by_key(rank);
        self.tables.repair_order = order.into_iter().map(|token| kind_of(cfg, token)).collect();
    }

    fn set(&mut self, tokens: impl Iterator<Item = TokenId>) -> u32 {
        let cfg = self.grammar.cfg();
        // There is room for one more kind, that of an unknown token.
        let mut words = vec![0; cfg.token_count() / 32 + 1];
        for kind in tokens.map(|token| kind_of(cfg, token)) {
            words[kind as usize / 32] |= 1 << (kind % 32);
        }
        *self.known_sets.entry(words).or_insert_with_key(|words| {
            self.tables.sets.extend(words);
            (self.tables.sets.len() - words.len()) as u32
        })
    }

    fn call(&mut self, rule: RuleId, power: Power) -> u32 {
        *self.known_calls.entry((rule, power)).or_insert_with(|| {
            // A rule that starts with one token is better named by that, and one that can vanish is never missed.
            let is_named =
                self.grammar.helper(rule).is_none() && !self.sets.is_nullable(rule) && self.sets.first(rule).len() > 1;
            let mut phrase = NONE;
            if is_named {
                phrase = self.tables.phrases.len() as u32;
                self.tables.phrases.push(rule_phrase(&self.grammar.rule_name(rule)));
            }
            self.tables.calls.push(Call(self.plan.network.first_state(rule), power, phrase));
            self.tables.calls.len() as u32 - 1
        })
    }

    /// An arm that does not apply to `left` gets no tokens, so that the arms keep their numbers.
    fn choice(&mut self, choice: &'a crate::plan::Choice, left: u32) -> u32 {
        let first = self.tables.arms.len() as u32;
        for arm in &choice.arms {
            let set = self.set(arm.tokens.view().iter().take_while(|_| arm.guard.lefts.contains(&left)));
            self.tables.arms.push(Arm(set, arm.guard.power.unwrap_or(NONE), arm.target));
        }
        let automaton = choice.lookahead.automaton(left).map_or(NONE, |automaton| self.automaton(automaton));
        self.tables.choices.push(Choice(first, choice.arms.len() as u32, automaton));
        self.tables.choices.len() as u32 - 1
    }

    /// Each state of the automaton becomes a run of tests.
    fn automaton(&mut self, automaton: &'a Automaton) -> u32 {
        if let Some(&known) = self.known_automata.get(automaton) {
            return known;
        }
        let (first, mut starts) = (self.tables.states.len(), Vec::new());
        for state in &automaton.states {
            starts.push(self.tables.states.len() as u32);
            let last = match *state {
                LookaheadState::Take(arm) => State(Op::Take, arm as u32, 0),
                LookaheadState::Jump { closer, next } => {
                    State(Op::Jump, kind_of(self.grammar.cfg(), closer), next as u32)
                }
                LookaheadState::Peek { ref edges, otherwise } => {
                    let mut by_target = IndexMap::<usize, Vec<TokenId>, FxBuildHasher>::default();
                    for &(token, target) in edges {
                        by_target.entry(target).or_default().push(token);
                    }
                    for (target, tokens) in by_target {
                        let set = self.set(tokens.into_iter());
                        self.tables.states.push(State(Op::Peek, set, target as u32));
                    }
                    State(Op::Take, otherwise as u32, 0)
                }
            };
            self.tables.states.push(last);
        }
        for state in self.tables.states[first..].iter_mut().filter(|state| state.0 != Op::Take) {
            state.2 = starts[state.2 as usize];
        }
        self.known_automata.insert(automaton, first as u32);
        first as u32
    }
}

/// A name made of words reads as English, as "an expression" or "a type name". Any other is quoted.
fn rule_phrase(name: &str) -> String {
    const SHORTEST_WORD: usize = 3;
    let (mut words, mut previous) = (String::new(), ' ');
    for c in name.trim_start_matches('<').trim_end_matches('>').chars() {
        if c.is_ascii_uppercase() && previous.is_ascii_lowercase() {
            words.push(' ');
        }
        words.push(if c == '_' || c == '-' { ' ' } else { c.to_ascii_lowercase() });
        previous = c;
    }
    let words = words.trim();
    let is_english = (SHORTEST_WORD..=LONGEST_NAME).contains(&words.len())
        && words.chars().all(|c| c.is_ascii_lowercase() || c == ' ');
    if !is_english {
        code(&shorten(name, LONGEST_NAME))
    } else if words.ends_with('s') && !words.ends_with("ss") {
        words.to_owned()
    } else if words.starts_with(['a', 'e', 'i', 'o', 'u']) && !words.starts_with("uni") && !words.starts_with("us") {
        format!("an {words}")
    } else {
        format!("a {words}")
    }
}
