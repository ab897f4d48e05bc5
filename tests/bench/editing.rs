//! The rows that time the language server.

mod samples;

use std::time::Instant;

use serde_json::{Value, json};

use crate::client::{Client, URI, at, range, within};
use crate::{grammars, median, megabytes, row};

const SAMPLES: usize = 101;

/// A prime, so that successive edits are far apart in a grammar of any size.
const LINE_STRIDE: usize = 7_919;

const LARGE: usize = 10_000;
const SMALL: usize = 100;
const SAMPLE_BYTES: usize = 20_000;

/// What is typed at the end of a rule, and then taken away again.
#[derive(Clone, Copy)]
struct Typing {
    text: &'static str,
    new_diagnostics: usize,
}

const CONFLICT: Typing = Typing { text: " | 'new' | 'new' 'one'", new_diagnostics: 1 };
const SPACE: Typing = Typing { text: " ", new_diagnostics: 0 };
const COMMENT: Typing = Typing { text: " /* a remark */", new_diagnostics: 0 };

pub fn keystrokes() {
    let unopened = json!({"textDocument": {"uri": "untitled:none"}, "position": {"line": 0, "character": 0}});
    let floor = time_request(&mut Client::editing("S -> a"), "textDocument/hover", |_| unopened.clone());
    row("floor: a request that does nothing", floor, None);

    let plain = keystroke_row("keystroke, 100 rules", &grammars::deterministic(SMALL), "");
    let sample = format!("%token id /\\w{{1,50}}/\n%reject {}", "word ".repeat(SAMPLE_BYTES / "word ".len()));
    let with_sample = keystroke_row("the same, with a pattern and a sample", &grammars::deterministic(SMALL), &sample);
    ratio("that, against the plain one", with_sample / plain);

    keystroke_row("keystroke, 1000 rules", &grammars::deterministic(1_000), "");
    let large = grammars::deterministic(LARGE);
    let rows = [("keystroke, 10000 rules", CONFLICT), ("a space there", SPACE), ("a comment there", COMMENT)];
    let [real_edit, space, comment] = keystroke_rows(&large, "", rows);
    ratio("the slower of those, against a real edit", space.max(comment) / real_edit);
    samples::keystrokes();
}

pub fn tangled_grammar() {
    let lines = grammars::tangled();
    keystroke_row("keystroke, tangled grammar", &lines, "");
    let mut client = Client::editing(&lines.join("\n"));
    let line = |sample: usize| sample * LINE_STRIDE % lines.len();
    let lines_from = |sample: usize, count: usize| within(range(line(sample), 0, line(sample) + count, 0));
    row("hover there", time_request(&mut client, "textDocument/hover", |sample| at(line(sample), 0)), None);
    let hints = time_request(&mut client, "textDocument/inlayHint", |sample| lines_from(sample, 50));
    row("hints for 50 lines there", hints, None);
    let actions = time_request(&mut client, "textDocument/codeAction", |sample| lines_from(sample, 0));
    row("code actions there", actions, None);
}

/// Every edit brings a name that has not been seen before, and is analysed.
pub fn memory_over_many_edits() {
    let lines = grammars::deterministic(SMALL);
    let mut client = Client::editing(&lines.join("\n"));
    for edit in 1..=30_000 {
        let line = edit % lines.len();
        client.edit(
            range(line, 0, line, 999),
            &format!("{} | name{edit} '😀' | name{}", lines[line], edit - usize::from(edit % 50 > 0)),
        );
        client.diagnostics();
        if edit % 10 == 0 {
            client.request(["textDocument/hover", "textDocument/completion", "ll1/status"][edit % 3], at(line, 0));
            client.request(
                "textDocument/semanticTokens/range",
                json!({"textDocument": {"uri": URI}, "range": range(line, 0, line + 1, 0)}),
            );
        }
        client.inbox.clear();
        if [10_000, 30_000].contains(&edit) {
            println!(
                "| memory after {edit} edits | | {:.1} MB |",
                megabytes(client.process.id(), "VmRSS").unwrap_or(f64::NAN)
            );
        }
    }
}

fn ratio(work: &str, times: f64) {
    println!("| {work} | {times:.2} times | |");
}

fn keystroke_row(work: &str, rules: &[String], directives: &str) -> f64 {
    keystroke_rows(rules, directives, [(work, CONFLICT)])[0]
}

/// Prints the median time of each kind of keystroke. They take turns, so that a busy moment does not skew their ratio.
fn keystroke_rows<const N: usize>(rules: &[String], directives: &str, rows: [(&str, Typing); N]) -> [f64; N] {
    let mut client = Client::editing(&format!("{}\n{directives}", rules.join("\n")));
    let (before, mut times) = (client.diagnostics().len(), rows.map(|_| Vec::new()));
    for line in (0..SAMPLES / 2).map(|sample| sample * LINE_STRIDE % rules.len()) {
        let end = rules[line].encode_utf16().count();
        for ((_, typing), times) in rows.iter().zip(&mut times) {
            let (empty, typed) = (range(line, end, line, end), range(line, end, line, end + typing.text.len()));
            times.push(time_edit(&mut client, empty, typing.text, before + typing.new_diagnostics));
            times.push(time_edit(&mut client, typed, "", before));
        }
    }
    let times = times.map(median);
    rows.iter().zip(times).for_each(|((work, _), time)| row(work, time, megabytes(client.process.id(), "VmHWM")));
    times
}

/// An edit counts only if the diagnostics show what it did.
fn time_edit(client: &mut Client, range: Value, text: &str, diagnostics: usize) -> f64 {
    let (frame, began) = (client.edit_frame(range, text), Instant::now());
    client.write(frame);
    assert_eq!(client.diagnostics().len(), diagnostics);
    client.inbox.clear();
    (client.arrived - began).as_secs_f64() * 1e3
}

/// From the write of a request to the last byte of its answer. An edit comes before each, so that nothing is cached.
fn time_request(client: &mut Client, method: &str, params: impl Fn(usize) -> Value) -> f64 {
    let timed = |sample: usize| {
        client.edit(range(0, 0, 0, 0), "");
        client.diagnostics();
        let (params, began) = (params(sample), Instant::now());
        client.request(method, params);
        (client.arrived - began).as_secs_f64() * 1e3
    };
    median((0..SAMPLES).map(timed).collect())
}
