//! Work that nobody wants any more really stops. The reply says nothing about that, as it is sent without waiting for
//! the thread, so these tests compare the server's processor time with that of the same work left to finish.

use std::fs;
use std::time::Duration;

use serde_json::{Value, json};

use super::hard_conflicts;
use crate::client::{Client, URI, range};

/// The work is interrupted when it has had this fraction of its time, and must end before three times that.
const INTERRUPTED_AFTER_ONE_IN: u64 = 8;

const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// So many polls in a row must find every thread asleep, which is longer than the pause before the background analysis.
const IDLE_POLLS: usize = 100;

/// The fields of a `stat` file from the third on: the second is a name, which may hold spaces.
fn stat_fields(path: &str) -> Vec<String> {
    let text = fs::read_to_string(path).unwrap_or_default();
    text.rsplit(')').next().unwrap().split_whitespace().map(str::to_owned).collect()
}

/// User and system time of all threads, in clock ticks.
fn processor_time(client: &Client) -> u64 {
    let fields = stat_fields(&format!("/proc/{}/stat", client.process.id()));
    fields[11].parse::<u64>().unwrap() + fields[12].parse::<u64>().unwrap()
}

/// A thread that waits for a processor counts as running, so a busy machine does not end this early.
fn wait_until_idle(client: &Client) -> u64 {
    let mut idle_polls = 0;
    while idle_polls < IDLE_POLLS {
        std::thread::sleep(POLL_INTERVAL);
        let mut threads = fs::read_dir(format!("/proc/{}/task", client.process.id())).unwrap().flatten();
        let is_busy = threads.any(|thread| {
            stat_fields(&format!("{}/stat", thread.path().display())).first().is_some_and(|state| state != "S")
        });
        idle_polls = if is_busy { 0 } else { idle_polls + 1 };
    }
    processor_time(client)
}

type Interruption = (&'static str, fn(&mut Client, i64));

const CANCEL: Interruption = ("a cancellation", |client, id| client.notify("$/cancelRequest", json!({"id": id})));
const EDIT: Interruption = ("an edit", |client, _| client.edit(Value::Null, "S -> a"));
const CLOSE: Interruption =
    ("closing", |client, _| client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}})));

/// `start` begins some work on the open `text`, and returns its request's id.
fn assert_stops(text: &str, start: impl Fn(&mut Client) -> i64, interruptions: &[Interruption]) {
    let mut client = Client::editing(text);
    let before = wait_until_idle(&client);
    start(&mut client);
    let whole = wait_until_idle(&client) - before;
    let share = whole / INTERRUPTED_AFTER_ONE_IN;
    assert!(share >= 2, "{whole} ticks are too few to measure: the test needs harder work");
    for (name, interrupt) in interruptions {
        client.open(text);
        let before = wait_until_idle(&client);
        let id = start(&mut client);
        while processor_time(&client) < before + share {
            std::thread::sleep(POLL_INTERVAL);
        }
        let interrupted = processor_time(&client);
        interrupt(&mut client, id);
        let afterwards = wait_until_idle(&client) - interrupted;
        assert!(afterwards <= 2 * share, "after {name}, the work went on for {afterwards} of its {whole} ticks");
    }
}

#[test]
fn the_search_for_a_repair_stops() {
    let fix = json!({"command": "ll1.fix", "arguments": [URI]});
    assert_stops(
        &hard_conflicts(3),
        |client| client.ask("workspace/executeCommand", fix.clone()),
        &[CANCEL, EDIT, CLOSE],
    );
}

#[test]
fn the_background_analysis_stops() {
    let text = hard_conflicts(20);
    let paste = |client: &mut Client| {
        client.edit(range(0, 0, 1, 0), &text);
        0
    };
    assert_stops("S -> a\n", paste, &[EDIT, CLOSE]);
}

#[test]
fn a_parse_of_a_long_input_stops() {
    let trace = json!({"textDocument": {"uri": URI}, "view": "trace", "input": "a ".repeat(2_000)});
    assert_stops("S -> S S | a\n", |client| client.ask("ll1/render", trace.clone()), &[CANCEL]);
}

#[test]
fn a_report_stops() {
    let rules: String = (0..600).map(|at| format!("r{at} ::= 't{}' ('a' r{})* | 'z'\n", at % 50, at + 1)).collect();
    let page = json!({"textDocument": {"uri": URI}, "view": "page"});
    assert_stops(&format!("{rules}r600 ::= 'z'\n"), |client| client.ask("ll1/render", page.clone()), &[CANCEL]);
}
