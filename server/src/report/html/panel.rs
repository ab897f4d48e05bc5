//! The report in pieces, for the panel in `editors/panel`.
//!
//! The panel first asks for an outline, which only names the rules and the problems, and then for the few that are in
//! view. Nothing here waits for a search: a conflict's example is shown if it has been found, and the panel asks
//! again when diagnostics are published.

use ll1_syntax::grammar::RuleId;
use minijinja::{Error, Value, context};
use serde::{Deserialize, Serialize};

use super::problems::problem;
use super::rules::RuleViews;
use super::template::{Locate, render, verdict};
use crate::features::diagnostics::diagnostics;
use crate::model::snapshot::Snapshot;
use crate::model::why::{self, Inference, SetKind};
use crate::report::escape::printable;

/// Every request builds the messages of all diagnostics anew, so their number is limited.
const DIAGNOSTICS: usize = 2_000;

/// The items that one question gets an answer for: several screens of them.
const ITEMS: usize = 100;

/// `items` are places in the outline's list of problems, or of rules. One that is no longer there is passed over.
#[derive(Clone, Deserialize, Serialize)]
#[serde(tag = "part", rename_all = "camelCase")]
pub enum Question {
    Outline,
    Problems {
        items: Vec<usize>,
    },
    Sets {
        items: Vec<usize>,
    },
    Table {
        items: Vec<usize>,
    },
    Diagrams {
        items: Vec<usize>,
    },
    /// Why a token, or with none ε, is in a set of a rule.
    Why {
        rule: usize,
        set: SetKind,
        token: Option<usize>,
    },
}

impl Question {
    /// Whether the answer is another once [`Snapshot::explain`] has run.
    pub fn shows_slow_work(&self) -> bool {
        matches!(self, Question::Outline | Question::Problems { .. })
    }
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Answer {
    Outline(Outline),
    Html(String),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Outline {
    /// HTML: the verdict, and each section with no items in it.
    frame: String,
    rules: Vec<String>,
    start: Option<String>,
    problems: Vec<ProblemEntry>,
    /// The first rule whose rows of the table have a conflict.
    first_conflict: Option<usize>,
}

#[derive(Serialize)]
struct ProblemEntry {
    rule: Option<usize>,
    conflict: Option<usize>,
}

pub fn answer(snapshot: &Snapshot, question: &Question, locate: Locate) -> Result<Answer, Error> {
    let rules = RuleViews::new(snapshot, locate).for_panel();
    let values = match question {
        Question::Outline => return outline(snapshot, &rules).map(Answer::Outline),
        Question::Problems { items } => {
            let all = diagnostics(snapshot, DIAGNOSTICS);
            let asked = items.iter().take(ITEMS).filter_map(|&item| all.get(item));
            context! { problems => asked.map(|diagnostic| problem(snapshot, diagnostic, locate)).collect::<Value>() }
        }
        Question::Sets { items } => context! { sets => each_rule(snapshot, items, |rule| rules.sets(rule)) },
        Question::Table { items } => {
            let table = each_rule(snapshot, items, |rule| rules.table(rule, 0..snapshot.cfg().token_count()));
            context! { table, columns => rules.columns() }
        }
        Question::Diagrams { items } => context! { diagrams => each_rule(snapshot, items, |rule| rules.diagram(rule)) },
        &Question::Why { rule, set, token } => context! { why => inferences(snapshot, rule, set, token, locate) },
    };
    render("panel.html", values).map(Answer::Html)
}

fn each_rule(snapshot: &Snapshot, items: &[usize], show: impl Fn(RuleId) -> Value) -> Value {
    items.iter().take(ITEMS).filter_map(|&item| snapshot.grammar.named_rules().nth(item)).map(show).collect()
}

/// It is empty if the ids are those of an earlier version.
fn inferences(snapshot: &Snapshot, rule: usize, set: SetKind, token: Option<usize>, locate: Locate) -> Vec<Value> {
    let member = token.and_then(|token| snapshot.cfg().tokens().find(|each| each.index() == token));
    let Some(rule) = snapshot.grammar.named_rules().nth(rule) else { return Vec::new() };
    if token.is_some() && member.is_none() {
        return Vec::new();
    }
    let show = |inference: &Inference| {
        context! {
            claim => printable(&inference.claim),
            production => inference.production.as_deref().map(printable),
            reason => printable(&inference.reason),
            source => locate(inference.span),
        }
    };
    why::explain(snapshot, set, rule, member).iter().take(ITEMS).map(show).collect()
}

fn outline(snapshot: &Snapshot, rules: &RuleViews) -> Result<Outline, Error> {
    let grammar = &snapshot.grammar;
    let problems = diagnostics(snapshot, DIAGNOSTICS).into_iter().map(|diagnostic| ProblemEntry {
        rule: diagnostic.rule.map(|rule| grammar.owner(rule).index()),
        conflict: diagnostic.conflict,
    });
    let conflicts = snapshot.analysis.conflicts.iter().map(|conflict| snapshot.cfg().head(conflict.production));
    let recursions = snapshot.analysis.recursions.iter().map(|recursion| recursion.rules[0]);
    Ok(Outline {
        first_conflict: conflicts.chain(recursions).map(|rule| grammar.owner(rule).index()).min(),
        frame: render("panel.html", context! { status => verdict(snapshot), columns => rules.columns() })?,
        rules: grammar.named_rules().map(|rule| grammar.rule_name(rule).into_owned()).collect(),
        start: (!grammar.is_empty()).then(|| grammar.rule_name(snapshot.cfg().start()).into_owned()),
        problems: problems.collect(),
    })
}
