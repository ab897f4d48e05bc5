//! The rows that time a keystroke in a grammar that has sample files, and in a sample.

use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::ratio;
use crate::client::{Client, capabilities_of, frame, range};
use crate::{median, megabytes, row};

const GRAMMAR: &str = include_str!("../../../examples/plot/plot.ll1");
const STATEMENT: &str = "if size < 100 { size = size + 2 * 3; } else { turn(90); }\n";

const FILES: usize = 200;
const FILE_LINES: usize = 500;
const OPEN_LINES: usize = 10_000;
const KEYSTROKES: i64 = 60;

/// Long enough for the samples to be under way when the next key comes.
const BETWEEN_KEYS: Duration = Duration::from_millis(50);

struct Project {
    client: Client,
    folder: TempDir,
}

impl Project {
    fn new(files: usize) -> Project {
        let mut capabilities = capabilities_of("vscode-1.139");
        capabilities["textDocument"]["publishDiagnostics"]["versionSupport"] = true.into();
        let mut project = Project { client: Client::start(capabilities), folder: TempDir::new().unwrap() };
        for file in 0..files {
            std::fs::write(project.folder.path().join(format!("{file}.plot")), STATEMENT.repeat(FILE_LINES)).unwrap();
        }
        let directive = GRAMMAR.lines().find(|line| line.starts_with("%accept-file")).unwrap();
        project.open("plot.ll1", "ll1", &GRAMMAR.replace(directive, if files == 0 { "" } else { directive }));
        if files > 0 {
            project.client.wait(|message| message["method"] == "ll1/samples");
        }
        project
    }

    fn uri(&self, name: &str) -> String {
        lsp_types::Url::from_file_path(self.folder.path().join(name)).unwrap().into()
    }

    fn open(&mut self, name: &str, language: &str, text: &str) {
        let document = json!({"uri": self.uri(name), "languageId": language, "version": 0, "text": text});
        self.client.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// An odd version types `text` at the start of the line, and an even one takes it away.
    fn time_key(&mut self, name: &str, line: usize, text: &str, version: i64, is_done: impl Fn(&Value) -> bool) -> f64 {
        let (uri, (end, text)) = (self.uri(name), if version % 2 == 1 { (0, text) } else { (text.len(), "") });
        let change = json!({"range": range(line, 0, line, end), "text": text});
        let params = json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]});
        let message = frame(&json!({"method": "textDocument/didChange", "params": params}));
        std::thread::sleep(BETWEEN_KEYS);
        self.client.inbox.clear();
        let began = Instant::now();
        self.client.write(message);
        self.client.wait(|message| message["params"]["uri"] == uri && is_done(&message["params"]));
        (self.client.arrived - began).as_secs_f64() * 1e3
    }
}

pub fn keystrokes() {
    let [without, with] = [0, FILES].map(|files| {
        let mut project = Project::new(files);
        let line = GRAMMAR.lines().position(|line| line.ends_with("# Number")).unwrap();
        let key = |version| project.time_key("plot.ll1", line, " | 'pi'", version, |sent| sent["version"] == version);
        median((1..=KEYSTROKES).map(key).collect())
    });
    row("keystroke in a grammar with 200 samples of 500 lines", with, None);
    ratio("that, against no samples", with / without);

    let mut project = Project::new(1);
    project.open("0.plot", "ll1-sample", &STATEMENT.repeat(OPEN_LINES));
    let key = |version: i64| {
        let has_error = |sent: &Value| sent["diagnostics"] != json!([]);
        project.time_key("0.plot", OPEN_LINES / 2, ")", version, |sent| has_error(sent) == (version % 2 == 1))
    };
    let time = median((1..=KEYSTROKES).map(key).collect());
    row("keystroke in a sample of 10000 lines", time, megabytes(project.client.process.id(), "VmHWM"));
}
