//! Checks claims such as `FIRST(E) = {id, (}` and `M[E, id] = E -> T X`. A wrong one says what is missing or extra,
//! and why.

use ll1_syntax::grammar::{Claim, END, ProductionId, RuleId, SetName, Statement, Symbol, TokenId};
use ll1_syntax::problem::{Code, Problem};
use ll1_syntax::text::code;
use rustc_hash::FxHashSet;

use super::members::{Member, Members, label};
use super::prose::{production_label, symbol_label, symbol_string};
use super::snapshot::Snapshot;
use super::why::{self, Inference, SetKind};

/// A reason takes a search of the grammar, so only the first so many wrong claims get reasons.
const EXPLAINED_CLAIMS: usize = 100;

/// The missing members, and the extra ones, that a message names and that it gives reasons for.
const LISTED: usize = 8;
const EXPLAINED: usize = 2;

/// Of a longer chain of reasons, the middle is left out.
const LONGEST_CHAIN: usize = 4;

/// The claims that are wrong, or that name what the grammar does not have.
pub fn failures(snapshot: &Snapshot) -> Vec<Problem> {
    if snapshot.grammar.reading_error().is_some() {
        return Vec::new();
    }
    let resolved = snapshot.grammar.claims();
    let mut problems = resolved.problems;
    for Claim { span, statement } in &resolved.claims {
        let checker = Checker { snapshot, explains: problems.len() < EXPLAINED_CLAIMS };
        let subject = code(span.of(snapshot.text()));
        let message = match statement {
            Statement::Set(name, members) => checker.set(&subject, name, members),
            Statement::Cell(rule, token, entries) => checker.cell(&subject, *rule, *token, entries),
        };
        problems.extend(message.map(|message| Problem::new(Code::WrongClaim, *span, message)));
    }
    problems
}

struct Checker<'a> {
    snapshot: &'a Snapshot,
    explains: bool,
}

impl Checker<'_> {
    fn set(&self, subject: &str, name: &SetName, claimed: &[Member]) -> Option<String> {
        let snapshot = self.snapshot;
        let actual = match name {
            SetName::First(symbols) => Members::first(snapshot, symbols),
            SetName::Follow(rule) => Members::follow(snapshot, *rule),
            SetName::Predict(production) => {
                Members { tokens: snapshot.sets().predict(snapshot.cfg(), *production), has_epsilon: false }
            }
        };
        let actual: Vec<Member> = actual.shown(actual.len()).collect();
        let reason = |member: Member, is_missing: bool| match (name, member, is_missing) {
            (SetName::First(symbols), Some(token), true) => self.why_starts(symbols, token),
            (SetName::First(symbols), Some(token), false) => self.why_not_starts(symbols, token),
            (SetName::First(symbols), None, true) => self.why_empty(symbols),
            (SetName::First(symbols), None, false) => self.why_not_empty(symbols),
            (SetName::Follow(rule), Some(token), true) => self.why_follows(*rule, token),
            (SetName::Follow(rule), Some(token), false) => self.why_not_follows(*rule, token),
            (SetName::Predict(production), Some(token), true) => self.why_predicted(*production, token),
            (SetName::Predict(production), Some(token), false) => self.why_not_predicted(*production, token),
            (_, None, _) => "this set holds only terminals and $, and never ε".to_owned(),
        };
        self.difference(subject, claimed, &actual, |member| code(&label(&snapshot.grammar, member)), reason)
    }

    /// Where `%prefer` settles the cell, the preferred alternative alone is right too.
    fn cell(&self, subject: &str, rule: RuleId, token: TokenId, claimed: &[ProductionId]) -> Option<String> {
        let (grammar, cfg) = (&self.snapshot.grammar, self.snapshot.cfg());
        let applies = |&production: &ProductionId| self.snapshot.sets().predicts(cfg, production, token);
        let actual: Vec<ProductionId> = cfg.alternatives(rule).filter(applies).collect();
        if matches!(claimed, [only] if cfg.is_preferred(*only) && actual.contains(only)) {
            return None;
        }
        let reason = |production: ProductionId, is_missing: bool| match is_missing {
            true => self.why_predicted(production, token),
            false if cfg.head(production) != rule => format!("it is not an alternative of {}", self.rule(rule)),
            false => self.why_not_predicted(production, token),
        };
        self.difference(subject, claimed, &actual, |production| code(&production_label(grammar, production)), reason)
    }

    /// None if they have the same members. `reason` is told whether a member is missing, or else extra.
    fn difference<T: Copy + Eq + std::hash::Hash>(
        &self,
        subject: &str,
        claimed: &[T],
        actual: &[T],
        name: impl Fn(T) -> String,
        reason: impl Fn(T, bool) -> String,
    ) -> Option<String> {
        let without = |all: &[T], others: &[T]| {
            let mut seen: FxHashSet<T> = others.iter().copied().collect();
            all.iter().copied().filter(|&member| seen.insert(member)).collect::<Vec<T>>()
        };
        let (mut faults, mut reasons) = (Vec::new(), String::new());
        for (members, is_missing) in [(without(actual, claimed), true), (without(claimed, actual), false)] {
            if members.is_empty() {
                continue;
            }
            let mut listed: Vec<String> = members.iter().take(LISTED).map(|&member| name(member)).collect();
            if members.len() > LISTED {
                listed.push(format!("{} more", members.len() - LISTED));
            }
            let (fault, verb) =
                if is_missing { ("is missing", "belongs") } else { ("should not have", "does not belong") };
            faults.push(format!("{fault} {}", listed.join(", ")));
            for &member in members.iter().take(if self.explains { EXPLAINED } else { 0 }) {
                reasons += &format!("\n{} {verb}: {}", name(member), reason(member, is_missing));
            }
        }
        (!faults.is_empty()).then(|| format!("{subject} {}{reasons}", faults.join(", and ")))
    }

    fn rule(&self, rule: RuleId) -> String {
        code(&symbol_label(&self.snapshot.grammar, Symbol::Rule(rule)))
    }

    fn token(&self, token: TokenId) -> String {
        code(&symbol_label(&self.snapshot.grammar, Symbol::Token(token)))
    }

    fn string(&self, symbols: &[Symbol]) -> String {
        code(&symbol_string(&self.snapshot.grammar, symbols))
    }

    fn why_starts(&self, symbols: &[Symbol], token: TokenId) -> String {
        let sets = self.snapshot.sets();
        let supplier = symbols.iter().position(|&symbol| sets.starts_with(&[symbol], token)).unwrap_or(0);
        let steps =
            symbols[supplier].rule().map_or(Vec::new(), |rule| why::chain(self.snapshot, SetKind::First, rule, token));
        let opening = match supplier {
            0 if symbols.len() == 1 && !steps.is_empty() => format!("{} can start with it", self.string(symbols)),
            0 => format!("{} comes first", self.string(&symbols[..1])),
            _ => format!(
                "{} comes first, as {} can be empty",
                self.string(&symbols[supplier..=supplier]),
                self.string(&symbols[..supplier])
            ),
        };
        opening + &chain(steps)
    }

    /// Looks for the usual slips: a FOLLOW token in FIRST, or one from behind a symbol that cannot be empty.
    fn why_not_starts(&self, symbols: &[Symbol], token: TokenId) -> String {
        let (cfg, sets) = (self.snapshot.cfg(), self.snapshot.sets());
        let bodies = match symbols {
            &[Symbol::Rule(rule)] => cfg.alternatives(rule).map(|production| cfg.body(production)).collect(),
            _ => vec![symbols],
        };
        for body in bodies {
            let (leading, rest) = body.split_at(sets.leading(body).len());
            if sets.starts_with(rest, token) {
                let blocker = self.string(&leading[leading.len() - 1..]);
                return format!("in {} it can only come after {blocker}, which cannot be empty", self.string(body));
            }
        }
        match symbols {
            &[Symbol::Rule(rule)] if sets.follow(rule).contains(token) => {
                format!("it can follow {}, but no alternative can start with it", self.rule(rule))
            }
            _ => format!("nothing that {} derives starts with it", self.string(symbols)),
        }
    }

    fn why_empty(&self, symbols: &[Symbol]) -> String {
        match symbols {
            &[Symbol::Rule(rule)] => {
                format!("{} can be empty{}", self.rule(rule), chain(why::vanishing(self.snapshot, rule)))
            }
            _ => format!("every symbol of {} can be empty", self.string(symbols)),
        }
    }

    fn why_not_empty(&self, symbols: &[Symbol]) -> String {
        match (symbols, self.snapshot.sets().leading(symbols).last()) {
            (&[Symbol::Rule(rule)], _) => {
                format!("every alternative of {} has a symbol that cannot be empty", self.rule(rule))
            }
            (_, blocker) => format!("{} cannot be empty", self.string(blocker.map_or(symbols, std::slice::from_ref))),
        }
    }

    fn why_follows(&self, rule: RuleId, token: TokenId) -> String {
        let opening = match token {
            END => format!("the input can end after {}", self.rule(rule)),
            _ => format!("{} can follow {}", self.token(token), self.rule(rule)),
        };
        opening + &chain(why::chain(self.snapshot, SetKind::Follow, rule, token))
    }

    /// Looks for the usual slip: a token from further on in an alternative, behind a symbol that cannot be empty.
    fn why_not_follows(&self, rule: RuleId, token: TokenId) -> String {
        let (grammar, cfg, sets) = (&self.snapshot.grammar, self.snapshot.cfg(), self.snapshot.sets());
        for production in cfg.productions() {
            let body = cfg.body(production);
            let Some(at) = body.iter().rposition(|&symbol| symbol == Symbol::Rule(rule)) else { continue };
            let (leading, rest) = body[at + 1..].split_at(sets.leading(&body[at + 1..]).len());
            let is_inherited = sets.can_vanish(rest) && sets.follow(cfg.head(production)).contains(token);
            if !leading.is_empty() && (sets.starts_with(rest, token) || is_inherited) {
                let (production, blocker) =
                    (code(&production_label(grammar, production)), self.string(&leading[leading.len() - 1..]));
                return format!(
                    "in {production}, {blocker} stands between {} and {}, and cannot be empty",
                    self.rule(rule),
                    self.token(token)
                );
            }
        }
        format!("no use of {} can be followed by {}", self.rule(rule), self.token(token))
    }

    fn why_predicted(&self, production: ProductionId, token: TokenId) -> String {
        let (head, body) = (self.snapshot.cfg().head(production), self.snapshot.cfg().body(production));
        match self.snapshot.sets().starts_with(body, token) {
            true => format!("the alternative can start with {}: {}", self.token(token), self.why_starts(body, token)),
            false => format!("the alternative can be empty, and {}", self.why_follows(head, token)),
        }
    }

    fn why_not_predicted(&self, production: ProductionId, token: TokenId) -> String {
        let (head, body) = (self.snapshot.cfg().head(production), self.snapshot.cfg().body(production));
        let token_name = self.token(token);
        match self.snapshot.sets().can_vanish(body) {
            true => {
                format!("the alternative cannot start with {token_name}, and {}", self.why_not_follows(head, token))
            }
            false => format!("the alternative cannot start with {token_name}, and cannot be empty"),
        }
    }
}

/// The steps of `ll1 why`, each on an indented line.
fn chain(steps: Vec<Inference>) -> String {
    let line = |step: &Inference| match &step.production {
        Some(production) => format!("\n  in {production}: {}", step.reason),
        None => format!("\n  {}", step.reason),
    };
    let mut lines: Vec<String> = steps.iter().map(line).collect();
    if lines.len() > LONGEST_CHAIN {
        lines.splice(LONGEST_CHAIN / 2..lines.len() - LONGEST_CHAIN / 2, ["\n  …".to_owned()]);
    }
    lines.concat()
}
