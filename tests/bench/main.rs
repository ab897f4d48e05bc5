//! The benchmark: `cargo bench`. It drives the release binary on generated grammars. Memory is read on Linux only.

#[path = "../e2e/client.rs"]
#[allow(dead_code, reason = "the tests use the rest of it")]
mod client;
mod grammars;

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

use client::{Client, URI, at, range, within};
use serde_json::{Value, json};

const SAMPLES: usize = 101;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// `VmHWM` is the peak, and `VmRSS` the present size.
fn megabytes(process: u32, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    Some(status.lines().find(|line| line.starts_with(field))?.split_whitespace().nth(1)?.parse::<f64>().ok()? / 1024.0)
}

fn row(work: &str, milliseconds: f64, memory: Option<f64>) {
    println!("| {work} | {milliseconds:.2} ms | {} |", memory.map_or(String::new(), |size| format!("{size:.0} MB")));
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

/// Each edit adds a conflict to a rule, or takes it away again, and counts only if the diagnostics show that.
fn time_keystrokes(client: &mut Client, lines: &[String]) -> f64 {
    let (before, mut times) = (client.diagnostics().len(), Vec::new());
    for line in (0..SAMPLES / 2).map(|sample| sample * 7_919 % lines.len()) {
        let (end, clash) = (lines[line].encode_utf16().count(), " | new | new one");
        for (removed, inserted, expected) in [(0, clash, before + 1), (clash.len(), "", before)] {
            let (frame, began) = (client.edit_frame(range(line, end, line, end + removed), inserted), Instant::now());
            client.write(frame);
            assert_eq!(client.diagnostics().len(), expected);
            times.push((client.arrived - began).as_secs_f64() * 1e3);
            client.inbox.clear();
        }
    }
    median(times)
}

fn editing() {
    let unopened = json!({"textDocument": {"uri": "untitled:none"}, "position": {"line": 0, "character": 0}});
    row(
        "floor: a request that does nothing",
        time_request(&mut Client::editing("S -> a"), "textDocument/hover", |_| unopened.clone()),
        None,
    );
    for rules in [100, 1_000, 10_000] {
        let lines = grammars::deterministic(rules);
        let mut client = Client::editing(&lines.join("\n"));
        row(
            &format!("keystroke, {rules} rules"),
            time_keystrokes(&mut client, &lines),
            megabytes(client.process.id(), "VmHWM"),
        );
    }
    let lines = grammars::tangled();
    let mut client = Client::editing(&lines.join("\n"));
    row("keystroke, tangled grammar", time_keystrokes(&mut client, &lines), megabytes(client.process.id(), "VmHWM"));
    let line = |sample: usize| sample * 7 % lines.len();
    row("hover there", time_request(&mut client, "textDocument/hover", |sample| at(line(sample), 0)), None);
    row(
        "hints for 50 lines there",
        time_request(&mut client, "textDocument/inlayHint", |sample| {
            within(range(line(sample), 0, line(sample) + 50, 0))
        }),
        None,
    );
    row(
        "code actions there",
        time_request(&mut client, "textDocument/codeAction", |sample| within(range(line(sample), 0, line(sample), 0))),
        None,
    );
}

/// The median time of a whole run, and its peak memory, which is sampled in a further run so as not to disturb the clock.
fn time_command(work: &str, arguments: &[&str], folder: &std::path::Path) {
    let start = || {
        Command::new(env!("CARGO_BIN_EXE_ll1"))
            .args(arguments)
            .current_dir(folder)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap()
    };
    let timed = |_| {
        let (began, mut child) = (Instant::now(), start());
        child.stdout.take().unwrap().read_to_end(&mut Vec::new()).unwrap();
        assert!(child.wait().unwrap().success());
        began.elapsed().as_secs_f64() * 1e3
    };
    let (time, mut child) = (median((0..9).map(timed).collect()), start());
    let peak = std::iter::from_fn(|| megabytes(child.id(), "VmHWM")).last();
    assert!(child.wait().unwrap().success());
    row(work, time, peak);
}

fn commands() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    for rules in [10_000, 100_000] {
        write("rules.ll1", &grammars::deterministic(rules).join("\n"));
        time_command(&format!("`ll1 check`, {rules} rules"), &["check", "rules.ll1"], folder.path());
    }
    write("json.ll1", include_str!("../../examples/json.ll1"));
    for megabytes in [1, 10] {
        write("input.json", &grammars::json(megabytes * 1_000_000));
        time_command(
            &format!("`ll1 parse`, {megabytes} MB of JSON"),
            &["parse", "json.ll1", "--input-file", "input.json", "--no-trace"],
            folder.path(),
        );
    }
}

/// Every edit brings a name that has not been seen before, and is analysed.
fn memory_over_many_edits() {
    let lines = grammars::deterministic(100);
    let mut client = Client::editing(&lines.join("\n"));
    for edit in 1..=100_000 {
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
        if [10_000, 100_000].contains(&edit) {
            println!(
                "| memory after {edit} edits | | {:.1} MB |",
                megabytes(client.process.id(), "VmRSS").unwrap_or(f64::NAN)
            );
        }
    }
}

fn main() {
    println!("| work | time | peak memory |\n| --- | --- | --- |");
    editing();
    commands();
    memory_over_many_edits();
}
