//! Completion.

use serde_json::Value;

use super::marked;
use crate::client::at;
use crate::command::offset;

fn items(text: &str) -> Vec<Value> {
    let (mut client, line, column) = marked(text);
    client.request("textDocument/completion", at(line, column))["items"].as_array().cloned().unwrap_or_default()
}

fn labels(text: &str) -> String {
    items(text).iter().map(|item| item["label"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

/// The text after the first item is taken. Editors keep an item only if its filter starts like what it replaces.
fn completed(marked: &str) -> String {
    let (item, mut text) = (items(marked).remove(0), marked.replace("$0", ""));
    let edit = &item["textEdit"];
    let replaced = offset(&text, &edit["range"]["start"], false)..offset(&text, &edit["range"]["end"], false);
    assert!(item["filterText"].as_str().unwrap().starts_with(&text[replaced.clone()]), "{item}");
    text.replace_range(replaced, edit["newText"].as_str().unwrap());
    text
}

#[test]
fn each_place_gets_what_can_stand_there() {
    assert_eq!(labels("Sum -> '+' $0\nTerm -> n"), "ε Sum Term '+' n %empty %prefer %prec");
    let directives = "%start %token %skip %mode %indent %ignore-case %left %right %nonassoc %lookahead %adaptive %epsilon %notation %accept %reject %accept-file %reject-file";
    assert_eq!(labels("S -> a\n%$0"), directives);
    assert_eq!(labels("%start $0\nS -> a"), "S");
    assert_eq!(labels("S -> a + a\n%left $0"), "a +");
    assert_eq!(labels("S -> a // no$0"), "");
}

#[test]
fn only_what_matches_is_offered() {
    assert_eq!(labels("Sum -> '+' te$0\nTerm -> n"), "Term");
    assert_eq!(labels("S -> a | ep$0"), "ε");
    assert_eq!(labels("S -> a\n%token 'a' %p$0"), "%push %pop");
    assert_eq!(labels("S -> a\n%l$0"), "%left %lookahead");
    assert_eq!(completed("S -> 'begin' | be$0"), "S -> 'begin' | 'begin'");
}

#[test]
fn signs_are_typed_by_their_names() {
    for typed in ["\\eps", "\\e", "\\varepsilon", "eps"] {
        assert_eq!(completed(&format!("S -> a S | {typed}$0\n")), "S -> a S | ε\n");
    }
    for typed in ["", "-", "\\to", "\\right", "\\-"] {
        assert_eq!(completed(&format!("S → a T\nT {typed}$0\n")), "S → a T\nT →\n");
    }
    assert_eq!(completed("<list item> $0"), "<list item> →");
    assert_eq!(labels("S -> a | \\$0"), "→ ε");
}
