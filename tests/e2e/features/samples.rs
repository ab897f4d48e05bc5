//! Sample files in an editor.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::client::{Client, capabilities_of, range};

const GRAMMAR: &str = "%accept-file \"*.x\"\nlist ::= item*\nitem ::= 'say' n ';' | 'stop' ';' | '{' list '}'\n%token n /[0-9]+/\n%skip /\\s+/\n";

struct Project {
    client: Client,
    folder: TempDir,
}

impl Project {
    /// With `in/g.ll1` open, and the files beside it.
    fn new(grammar: &str, files: &[(&str, &str)], options: Value) -> Project {
        let mut project = Project { client: Client::spawn(), folder: TempDir::new().unwrap() };
        fs::create_dir(project.folder.path().join("in")).unwrap();
        for (name, text) in files {
            project.save(name, text);
        }
        let params = json!({"capabilities": capabilities_of("vscode-1.139"), "initializationOptions": options});
        project.client.request("initialize", params);
        project.open("g.ll1", "ll1", grammar);
        project
    }

    fn save(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join("in").join(name), text).unwrap();
    }

    fn uri(&self, name: &str) -> String {
        lsp_types::Url::from_file_path(self.folder.path().join("in").join(name)).unwrap().into()
    }

    fn open(&mut self, name: &str, language: &str, text: &str) {
        let document = json!({"uri": self.uri(name), "languageId": language, "version": 1, "text": text});
        self.client.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    fn replace(&mut self, name: &str, text: &str) {
        let params = json!({"textDocument": {"uri": self.uri(name), "version": 2}, "contentChanges": [{"text": text}]});
        self.client.notify("textDocument/didChange", params);
    }

    fn close(&mut self, name: &str) {
        self.client.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// Waits for diagnostics of the file that have this part, or for none at all if it is empty.
    fn shows(&mut self, name: &str, part: &str) {
        let uri = self.uri(name);
        self.client.wait(|message| {
            let found = &message["params"]["diagnostics"];
            let is_wanted = if part.is_empty() { *found == json!([]) } else { found.to_string().contains(part) };
            message["params"]["uri"] == uri && is_wanted
        });
    }

    fn ask(&mut self, method: &str, name: &str, line: usize, character: usize) -> Value {
        let position = json!({"line": line, "character": character});
        let params = json!({
            "textDocument": {"uri": self.uri(name)}, "position": position, "positions": [position],
            "range": range(line, character, line + 1, 0), "context": {"diagnostics": [], "triggerKind": 1},
        });
        self.client.request(method, params)
    }
}

#[test]
fn an_edit_of_the_grammar_marks_the_samples_that_it_breaks_and_unsaved_text_counts() {
    let mut project = Project::new(GRAMMAR, &[("a b.x", "say 1;"), ("c.x", "stop;")], Value::Null);
    let found = project.client.wait(|message| message["method"] == "ll1/samples");
    assert_eq!(found["params"]["samples"], json!([project.uri("a b.x"), project.uri("c.x")]));
    project.replace("g.ll1", &GRAMMAR.replace("'say'", "'print'"));
    project.shows("a b.x", "example-failed");
    project.shows("g.ll1", "1 of 2 samples pass");
    project.client.inbox.clear();
    project.open("a b.x", "ll1-sample", "print 1;");
    project.shows("a b.x", "");
    project.shows("g.ll1", "");
    assert_eq!(project.ask("textDocument/inlayHint", "g.ll1", 0, 0)[0]["label"], "  2 of 2 samples pass");
    project.close("a b.x");
    project.shows("a b.x", "example-failed");
    project.close("g.ll1");
    project.shows("a b.x", "");
}

#[test]
fn a_file_that_is_added_changed_or_removed_on_disk_is_noticed() {
    let mut project = Project::new(GRAMMAR, &[], Value::Null);
    project.shows("g.ll1", "matches no file");
    project.save("new.x", "say;");
    project.shows("new.x", "example-failed");
    project.save("new.x", "say 1 2;");
    project.client.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    project.shows("new.x", "`2`");
    project.client.inbox.clear();
    fs::remove_file(project.folder.path().join("in/new.x")).unwrap();
    project.shows("new.x", "");
}

#[test]
fn an_open_sample_is_served_also_while_the_grammar_is_half_typed() {
    let mut project = Project::new(GRAMMAR, &[("a.x", "say;")], Value::Null);
    project.shows("a.x", "example-failed");
    project.replace("g.ll1", &format!("{GRAMMAR}next ::= ('a'"));
    project.client.inbox.clear();
    project.open("a.x", "ll1-sample", "{\n  say 1;\n}\nstop\n");
    project.shows("a.x", "example-failed");
    assert!(project.ask("textDocument/hover", "a.x", 1, 3)["contents"]["value"].as_str().unwrap().contains("item"));
    let definition = project.ask("textDocument/definition", "a.x", 1, 3)[0].take();
    assert_eq!(definition, json!({"uri": project.uri("g.ll1"), "range": range(2, 9, 2, 20)}));
    assert_eq!(project.ask("textDocument/foldingRange", "a.x", 0, 0)[0]["endLine"], 2);
    assert_eq!(project.ask("textDocument/selectionRange", "a.x", 1, 3)[0]["range"], range(1, 2, 1, 5));
    assert_eq!(project.ask("textDocument/completion", "a.x", 1, 4)["items"][0]["label"], "say");
    assert_eq!(project.ask("textDocument/semanticTokens/full", "a.x", 0, 0)["data"].as_array().unwrap().len(), 6 * 5);
    assert!(project.ask("textDocument/codeAction", "a.x", 3, 0)[0]["title"].as_str().unwrap().contains(';'));
    assert_eq!(project.ask("ll1/sampleTree", "a.x", 0, 0)[0]["depth"], 0);
}

#[test]
fn the_first_fix_for_a_renamed_keyword_is_its_new_name() {
    // Inserting `if` before the old keyword would also give a sentence.
    let grammar =
        "%accept-file \"*.x\"\nS ::= ('if' n '{' '}' ('otherwise' '{' '}')?)*\n%token n /[a-z]+/\n%skip / /\n";
    let mut project = Project::new(grammar, &[("a.x", "")], Value::Null);
    project.open("a.x", "ll1-sample", "if x { } else { }");
    project.shows("a.x", "example-failed");
    assert_eq!(project.ask("textDocument/codeAction", "a.x", 0, 8)[0]["title"], "Replace `else` with `otherwise`");
}

#[test]
fn coverage_counts_the_unsaved_text() {
    let mut project = Project::new(GRAMMAR, &[("a.x", "say 1;")], Value::Null);
    project.client.wait(|message| message["method"] == "ll1/samples");
    assert_eq!(project.ask("ll1/coverage", "g.ll1", 0, 0).as_array().unwrap().len(), 2);
    project.open("a.x", "ll1-sample", "{ say 1; }");
    let unused = project.ask("ll1/coverage", "g.ll1", 0, 0);
    assert_eq!((&unused[0]["range"], &unused[1]), (&range(2, 23, 2, 33), &Value::Null));
}

#[test]
fn nothing_is_read_outside_the_grammars_folder_or_in_an_untrusted_workspace() {
    let mut project = Project::new(&GRAMMAR.replace("*.x", "../*.x"), &[("../secret.x", "secret")], Value::Null);
    project.shows("g.ll1", "not read from outside");
    assert!(project.client.inbox.iter().all(|message| !message.to_string().contains("secret")));

    let mut project = Project::new(GRAMMAR, &[("secret.x", "secret")], json!({"untrusted": true}));
    // The first diagnostics, and those of the background analysis, which starts together with the samples.
    project.shows("g.ll1", "");
    project.shows("g.ll1", "");
    assert!(project.ask("textDocument/inlayHint", "g.ll1", 0, 0)[0]["label"].as_str().unwrap().contains("untrusted"));
    let coverage = project.client.ask("ll1/coverage", json!({"textDocument": {"uri": project.uri("g.ll1")}}));
    assert_eq!(project.client.reply(coverage)["error"]["message"], "The sample files have not been read.");
    assert!(project.client.inbox.iter().all(|message| !message.to_string().contains("secret")));
}
