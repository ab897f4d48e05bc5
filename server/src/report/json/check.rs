//! The JSON of `ll1 check`.

use super::names::{indexes, rule_name, token_name, tokens};
use crate::features::diagnostics::Diagnostic;
use crate::model::snapshot::Snapshot;
use crate::report::lines::Lines;
use ll1_syntax::analysis::{Explanation, Verdict};
use serde_json::{Value, json};

pub fn diagnostic(file: &str, snapshot: &Snapshot, lines: &Lines, diagnostic: &Diagnostic) -> Value {
    let ((line, column), (end_line, end_column)) =
        (lines.locate(diagnostic.span.start()), lines.locate(diagnostic.span.end()));
    let related = diagnostic.related.iter().map(|(span, message)| {
        let (line, column) = lines.locate(span.start());
        json!({"line": line, "column": column, "message": message})
    });
    let mut entry = json!({
        "file": file, "line": line, "column": column, "end_line": end_line, "end_column": end_column,
        "severity": diagnostic.severity.name(), "code": diagnostic.code.name(), "message": diagnostic.message,
        "related": related.collect::<Value>(),
    });
    if let Some(rule) = diagnostic.rule {
        entry["rule"] = rule_name(snapshot, rule).into();
    }
    if let Some(index) = diagnostic.conflict {
        entry["tokens"] = tokens(snapshot, snapshot.analysis.conflicts[index].tokens.iter().copied());
        if let Some(Explanation { example: Ok(example), verdict, .. }) = snapshot.explanation(index) {
            let sentences =
                example.derivations.each_ref().map(|derivation| tokens(snapshot, derivation.sentence(snapshot.cfg())));
            entry["example"] = json!({"prefix": tokens(snapshot, example.prefix.iter().copied()), "token": token_name(snapshot, example.token), "sentences": sentences});
            entry["verdict"] = self::verdict(snapshot, verdict);
        }
    }
    if let Some(sentence) = &diagnostic.lost_sentence {
        entry["sentence"] = tokens(snapshot, sentence.iter().copied());
    }
    entry
}

fn verdict(snapshot: &Snapshot, verdict: &Verdict) -> Value {
    match verdict {
        Verdict::Lookahead(k) => json!({"kind": "lookahead", "k": k}),
        Verdict::Ambiguous(ambiguity) => {
            let derivations = ambiguity.derivations.each_ref().map(|tree| indexes(&tree.0));
            let sentence = tokens(snapshot, ambiguity.derivations[0].sentence(snapshot.cfg()));
            json!({"kind": "ambiguous", "sentence": sentence, "derivations": derivations})
        }
        Verdict::Unbounded(unbounded) => {
            let [prefix, repeat] = [&unbounded.prefix, &unbounded.repeat].map(|part| tokens(snapshot, part.clone()));
            json!({"kind": "unbounded", "prefix": prefix, "repeat": repeat})
        }
        Verdict::Undecided { .. } => json!({"kind": "undecided"}),
    }
}
