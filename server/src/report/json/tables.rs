//! The JSON of `ll1 sets` and `ll1 table`.

use ll1_syntax::analysis::{Addition, Decision, Path, Round, Rounds, SetsK};
use ll1_syntax::grammar::{END, ProductionId, RuleId, TokenId};
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, Value, json};

use super::names::{indexes, rule_name, token_name, tokens};
use crate::model::snapshot::Snapshot;
use crate::model::{cells, status};
use crate::report::parse_table::TableOptions;

/// The entries of an array or an object, made one at a time, because a whole table can be far larger than its grammar.
struct Streamed<'a> {
    is_object: bool,
    entries: Box<dyn Fn() -> Entries<'a> + 'a>,
}

type Entries<'a> = Box<dyn Iterator<Item = (String, Value)> + 'a>;

impl Serialize for Streamed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.is_object {
            serializer.collect_map((self.entries)())
        } else {
            serializer.collect_seq((self.entries)().map(|entry| entry.1))
        }
    }
}

/// An object with some small fields and some streamed ones.
pub struct StreamedObject<'a> {
    fields: Value,
    streamed: Vec<(&'static str, Streamed<'a>)>,
}

impl Serialize for StreamedObject<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (key, value) in self.fields.as_object().into_iter().flatten() {
            map.serialize_entry(key, value)?;
        }
        for (key, value) in &self.streamed {
            map.serialize_entry(key, value)?;
        }
        map.end()
    }
}

fn productions(snapshot: &Snapshot) -> Streamed<'_> {
    let cfg = snapshot.cfg();
    let entry = move |production: ProductionId| {
        let body: Value = cfg.body(production).iter().map(|&symbol| snapshot.grammar.name(symbol)).collect();
        let predict = tokens(snapshot, snapshot.sets().predict(cfg, production));
        (String::new(), json!({"head": rule_name(snapshot, cfg.head(production)), "body": body, "predict": predict}))
    };
    Streamed { is_object: false, entries: Box::new(move || Box::new(cfg.productions().map(entry))) }
}

pub fn sets<'a>(snapshot: &'a Snapshot, long: Option<&'a SetsK>, rounds: Option<&Rounds>) -> StreamedObject<'a> {
    let sets = snapshot.sets();
    let entry = move |rule: RuleId| {
        let [first, follow] = [sets.first(rule), sets.follow(rule)].map(|set| tokens(snapshot, set.iter()));
        let mut entry = json!({"nullable": sets.is_nullable(rule), "first": first, "follow": follow});
        if let Some(long) = long {
            let strings = |strings: Vec<&[TokenId]>| {
                strings.into_iter().map(|string| tokens(snapshot, string.iter().copied())).collect()
            };
            (entry["first_k"], entry["follow_k"]) = (strings(long.first(rule)), strings(long.follow(rule)));
        }
        (rule_name(snapshot, rule), entry)
    };
    let mut fields =
        json!({"start": rule_name(snapshot, snapshot.cfg().start()), "notation": status::status(snapshot).notation});
    if let Some(rounds) = rounds {
        let round = |round: &Round| {
            let added = |added: &Addition| {
                let token = added.member.map(|token| token_name(snapshot, token));
                json!({"rule": rule_name(snapshot, added.rule), "token": token})
            };
            round.iter().map(added).collect::<Value>()
        };
        fields["steps"] = json!({"first": rounds.first.iter().map(round).collect::<Value>(), "follow": rounds.follow.iter().map(round).collect::<Value>()});
    }
    let nonterminals =
        Streamed { is_object: true, entries: Box::new(move || Box::new(snapshot.grammar.named_rules().map(entry))) };
    StreamedObject { fields, streamed: vec![("productions", productions(snapshot)), ("nonterminals", nonterminals)] }
}

pub fn table(snapshot: &Snapshot, options: TableOptions) -> StreamedObject<'_> {
    let cfg = snapshot.cfg();
    let row = move |rule: RuleId| {
        let cells = snapshot
            .sets()
            .row(cfg, rule)
            .into_iter()
            .map(|(token, cell)| (token_name(snapshot, token), indexes(&cell)));
        (rule_name(snapshot, rule), Value::Object(cells.collect()))
    };
    let mut fields = json!({"ll1": status::is_ll1(snapshot)});
    for rule in cfg.rules().filter(|&rule| cfg.alternatives(rule).any(|production| cfg.is_preferred(production))) {
        for (token, cell) in snapshot.sets().row(cfg, rule).into_iter().filter(|(_, cell)| cell.len() > 1) {
            if let Some(Decision::Prefer(winner)) = snapshot.analysis.choose(cfg, token, &cell).as_deref()
                && snapshot.analysis.decision(rule, token).is_none()
            {
                fields["preferred"][rule_name(snapshot, rule)][token_name(snapshot, token)] = winner.index().into();
            }
        }
    }
    for (rule, token, decision) in snapshot.analysis.decisions() {
        let path = |path: Path| {
            let ahead: Value = path.ahead.iter().map(|options| tokens(snapshot, options.iter().copied())).collect();
            json!({"ahead": ahead, "production": path.production.index(), "preferred": path.by_preference})
        };
        let paths = decision.paths().into_iter().map(path).collect();
        fields["lookahead"][rule_name(snapshot, rule)][token_name(snapshot, token)] = paths;
    }
    if options.synch {
        let entry = |rule: RuleId| (rule_name(snapshot, rule), tokens(snapshot, cells::synch_tokens(snapshot, rule)));
        fields["synch"] = Value::Object(cfg.rules().map(entry).collect());
    }
    if options.actions {
        let action =
            |token: TokenId| (token_name(snapshot, token), json!(if token == END { "Accept" } else { "Match" }));
        fields["actions"] = Value::Object(cfg.tokens().map(action).collect::<Map<_, _>>());
    }
    let table = Streamed { is_object: true, entries: Box::new(move || Box::new(cfg.rules().map(row))) };
    StreamedObject { fields, streamed: vec![("table", table), ("productions", productions(snapshot))] }
}
