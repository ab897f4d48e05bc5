//! The commands of the tutorial, in a copy of its example. They need a POSIX shell.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::command::{BINARY, project_file, run};

#[test]
fn each_command_prints_what_the_tutorial_shows() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["draft.ll1", "plot.ll1", "spiral.plot", "run.py"] {
        std::fs::write(folder.path().join(name), project_file(&format!("examples/plot/{name}"))).unwrap();
    }
    let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let page = project_file("docs/tutorial.md");
    let sessions: String = page.split("```").filter_map(|block| block.strip_prefix("console")).collect();
    let steps: Vec<&str> = sessions.split("\n$ ").skip(1).collect();
    assert!(!steps.is_empty());
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let script = format!("exec 2>&1; {command}");
        let printed = run(Command::new("sh").args(["-c", &script]).env("PATH", &path).current_dir(&folder), "").out;
        assert!(is_shown(printed.trim(), shown.trim()), "`{command}` printed\n{printed}\nand not\n{shown}");
    }
}

/// `...` in `shown` stands for any text.
fn is_shown(printed: &str, shown: &str) -> bool {
    let Some((start, later)) = shown.split_once("...") else { return printed == shown };
    let Some(rest) = printed.strip_prefix(start) else { return false };
    later.is_empty() || rest.char_indices().any(|(at, _)| is_shown(&rest[at..], later))
}
