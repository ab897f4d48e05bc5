//! Runs the binary, and applies the protocol's edits as an editor would.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_ll1");

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON: {}{}", self.out, self.err))
    }

    /// The codes in the output of `ll1 check --format json`.
    pub fn codes(&self) -> Vec<String> {
        codes(self.json().as_array().unwrap())
    }
}

pub fn codes(diagnostics: &[Value]) -> Vec<String> {
    diagnostics.iter().map(|diagnostic| diagnostic["code"].as_str().unwrap().to_owned()).collect()
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Ran {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ran { status: output.status.code().unwrap_or_else(|| panic!("ended by a signal: {err}")), out, err }
}

/// The arguments are split at spaces, and the grammar is standard input.
pub fn ll1(arguments: &str, grammar: &str) -> Ran {
    run(Command::new(BINARY).args(arguments.split(' ')), grammar)
}

pub fn ll1_in(folder: &Path, arguments: &str) -> Ran {
    run(Command::new(BINARY).current_dir(folder).args(arguments.split(' ')), "")
}

pub fn project_file(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The byte offset of a position, clamped as the protocol says.
pub fn offset(text: &str, position: &Value, utf8: bool) -> usize {
    let mut start = 0;
    for _ in 0..position["line"].as_u64().unwrap() {
        let Some(end) = text[start..].find(['\n', '\r']) else { return text.len() };
        start += end + if text[start + end..].starts_with("\r\n") { 2 } else { 1 };
    }
    let mut left = position["character"].as_u64().unwrap() as usize;
    let fits =
        |c: &char| left.checked_sub(if utf8 { c.len_utf8() } else { c.len_utf16() }).map(|rest| left = rest).is_some();
    start
        + text[start..].chars().take_while(|c| !"\r\n".contains(*c)).take_while(fits).map(char::len_utf8).sum::<usize>()
}

/// Applies a list of text edits, or a workspace edit of either form.
pub fn apply(text: &str, edit: &Value, utf8: bool) -> String {
    let edits = [edit, &edit["documentChanges"][0]["edits"], &edit["changes"][crate::client::URI]]
        .into_iter()
        .find_map(Value::as_array);
    let mut result = text.to_owned();
    for edit in edits.unwrap_or_else(|| panic!("no edits in {edit}")).iter().rev() {
        let [start, end] = ["start", "end"].map(|side| offset(text, &edit["range"][side], utf8));
        result.replace_range(start..end, edit["newText"].as_str().unwrap());
    }
    result
}
