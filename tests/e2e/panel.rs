//! The requests that the editors' panel makes. `tests/editors` has the panel itself.

use serde_json::{Value, json};

use crate::client::{Client, URI};

const GRAMMAR: &str = "S -> A b | A c\nA -> a | ε\n";

fn about_grammar(mut parameters: Value) -> Value {
    parameters["textDocument"] = json!({"uri": URI});
    parameters
}

#[test]
fn an_outline_names_the_items_that_are_then_asked_for() {
    let mut client = Client::editing(GRAMMAR);
    let outline = client.request("ll1/panel", about_grammar(json!({"part": "outline"})));
    assert_eq!(outline["rules"], json!(["S", "A"]));
    assert_eq!(outline["problems"], json!([{"rule": 0, "conflict": 0}]));

    let sets = client.request("ll1/panel", about_grammar(json!({"part": "sets", "items": [1, 99]})));
    let sets = sets.as_str().unwrap();
    assert_eq!(sets.matches("<tr ").count(), 1, "{sets}");
    assert!(sets.contains("data-source=\"1:0:1:1\"") && sets.contains(">a</button> <button>ε<"), "{sets}");
}

#[test]
fn a_trace_starts_from_the_rule_that_is_named() {
    let mut client = Client::editing(GRAMMAR);
    let trace_from = |start: &str| about_grammar(json!({"view": "traceHtml", "input": "a", "start": start}));
    for (start, outcome) in [("S", "Rejected"), ("A", "Accepted")] {
        let trace = client.request("ll1/render", trace_from(start));
        assert!(trace["content"].as_str().unwrap().contains(outcome), "{trace}");
    }
    let id = client.ask("ll1/render", trace_from("B"));
    assert_eq!(client.reply(id)["error"]["message"], "there is no rule `B` to start from; the grammar has `S` and `A`");
}
