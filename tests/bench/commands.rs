//! Whole runs of the command line, and of generated parsers. It needs `flex`, `bison`, `cc` and `rustc`.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::{grammars, median, megabytes, row};

const LL1: &str = env!("CARGO_BIN_EXE_ll1");
const RUNS: usize = 9;

/// The words of `line` are split at spaces. The first is `ll1`, a tool, or `./name` for a program in the folder.
fn command(line: &str, folder: &Path) -> Command {
    let (program, arguments) = line.split_once(' ').unwrap();
    let mut command = match program.strip_prefix("./") {
        Some(name) => Command::new(folder.join(name)),
        None => Command::new(if program == "ll1" { LL1 } else { program }),
    };
    command.args(arguments.split(' ')).current_dir(folder);
    command
}

/// It must fail just if its input is called wrong.
fn run(line: &str, folder: &Path) {
    let output = command(line, folder).output().unwrap_or_else(|error| panic!("cannot run `{line}`: {error}"));
    assert_eq!(output.status.success(), !line.contains("wrong"), "{line}: {}", String::from_utf8_lossy(&output.stderr));
}

/// The median for each line. They take turns, so that a busy moment does not skew their ratio.
fn milliseconds<const N: usize>(lines: [&str; N], folder: &Path) -> [f64; N] {
    let timed = |line: &str| {
        let began = Instant::now();
        run(line, folder);
        began.elapsed().as_secs_f64() * 1e3
    };
    let rounds: Vec<[f64; N]> = (0..RUNS).map(|_| lines.map(timed)).collect();
    std::array::from_fn(|index| median(rounds.iter().map(|round| round[index]).collect()))
}

/// It is sampled in a run of its own, so as not to disturb the clock.
fn peak_memory(line: &str, folder: &Path) -> Option<f64> {
    let mut child = command(line, folder).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let peak = std::iter::from_fn(|| megabytes(child.id(), "VmHWM")).last();
    child.wait().unwrap();
    peak
}

pub fn check() {
    let (folder, line) = (tempfile::tempdir().unwrap(), "ll1 check rules.ll1");
    for rules in [10_000, 100_000] {
        fs::write(folder.path().join("rules.ll1"), grammars::deterministic(rules).join("\n")).unwrap();
        let [time] = milliseconds([line], folder.path());
        row(&format!("`ll1 check`, {rules} rules"), time, peak_memory(line, folder.path()));
    }
}

/// `ll1 parse` and the generated parsers, against a recogniser from flex and Bison.
pub fn parse() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    let write = |name: &str, content: &[u8]| fs::write(folder.join(name), content).unwrap();
    write("input.json", grammars::json(10_000_000).as_bytes());
    write("json.l", include_bytes!("json/json.l"));
    write("json.y", include_bytes!("json/json.y"));
    build_parsers(include_str!("../../examples/json.ll1"), folder);
    for line in ["flex json.l", "bison -d json.y", "cc -O2 lex.yy.c json.tab.c -o from-bison"] {
        run(line, folder);
    }
    let works = [
        "flex and Bison, no tree",
        "`ll1 parse --no-trace`",
        "generated C, with its tree",
        "generated Rust, with its tree",
    ];
    let lines = [
        "./from-bison input.json",
        "ll1 parse grammar.ll1 --no-trace --input-file input.json",
        "./from-c input.json",
        "./from-rust input.json",
    ];
    compare("10 MB of JSON", works, lines, folder);
}

/// Writes `parser.c` and `parser.rs`, and builds them as `from-c` and `from-rust`.
fn build_parsers(grammar: &str, folder: &Path) {
    fs::write(folder.join("grammar.ll1"), grammar).unwrap();
    for line in [
        "ll1 generate grammar.ll1 --lang c -o parser.c",
        "ll1 generate grammar.ll1 --lang rust -o parser.rs",
        "cc -O2 parser.c -o from-c",
        "rustc --edition 2021 -O parser.rs -o from-rust",
    ] {
        run(line, folder);
    }
}

/// The parsers of `examples/lua.ll1` against `luac -p`, on Neovim's runtime. `tests/languages/run` installs both.
pub fn lua() {
    const BYTES: usize = 8_000_000;
    let tools = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/languages");
    let files = walkdir::WalkDir::new(tools.join("nvim/share/nvim/runtime")).sort_by_file_name().into_iter().flatten();
    let sources = files.filter(|file| file.path().extension().is_some_and(|ending| ending == "lua"));
    let functions: Vec<String> =
        sources.map(|file| format!("_ = function(...) {}\nend\n", fs::read_to_string(file.path()).unwrap())).collect();
    if functions.is_empty() {
        return println!("| Lua: not measured, as `tests/languages/run` has not installed its tools | | |");
    }
    let temporary = tempfile::tempdir().unwrap();
    let (folder, mut text) = (temporary.path(), String::new());
    while text.len() < BYTES {
        text.extend(functions.iter().map(String::as_str));
    }
    text.truncate(text[..BYTES].rfind("\nend\n_ = function").unwrap() + "\nend\n".len());
    fs::write(folder.join("input.lua"), &text).unwrap();
    fs::write(folder.join("wrong.lua"), text + "x = (1").unwrap();
    fs::copy(tools.join("lua/bin/luac"), folder.join("luac")).unwrap();
    build_parsers(include_str!("../../examples/lua.ll1"), folder);
    let lines = ["./luac -p input.lua", "./from-c input.lua", "./from-rust input.lua", "./from-c wrong.lua"];
    let works = [
        "`luac -p`",
        "generated C, with its tree",
        "generated Rust, with its tree",
        "with an error, by the C chart parser",
    ];
    compare("8 MB of Lua", works, lines, folder);
}

/// Brackets that could be a cast, a tuple or a lambda's parameters to the last token, so the chart parser reads them.
pub fn nesting() {
    const GRAMMAR: &str = "%adaptive
        e ::= '(' type ')' e | '(' pattern (',' pattern)* ')' '=>' e | '(' e (',' e)* ')' | 'x'
        pattern ::= 'x' | '(' pattern (',' pattern)* ')'
        type ::= 'x' | '(' type (',' type)* ')'";
    let temporary = tempfile::tempdir().unwrap();
    build_parsers(GRAMMAR, temporary.path());
    for depth in [1_000, 10_000, 100_000] {
        fs::write(temporary.path().join("input"), format!("{}x{}", "(".repeat(depth), ")".repeat(depth))).unwrap();
        let [time] = milliseconds(["./from-c input"], temporary.path());
        row(&format!("{depth} nested brackets, generated C"), time, peak_memory("./from-c input", temporary.path()));
    }
}

/// A row for each line, with its time against the first's.
fn compare<const N: usize>(input: &str, works: [&str; N], lines: [&str; N], folder: &Path) {
    let times = milliseconds(lines, folder);
    for (index, (work, line)) in works.into_iter().zip(lines).enumerate() {
        let ratio = if index == 0 { String::new() } else { format!(": {:.2} times that", times[index] / times[0]) };
        row(&format!("{input}, {work}{ratio}"), times[index], peak_memory(line, folder));
    }
}
