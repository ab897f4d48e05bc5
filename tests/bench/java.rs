//! Generated Java against ANTLR's, warmed up in one process. It needs `javac`, and ANTLR 4's complete jar in `ANTLR_JAR`.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{grammars, row};

const INPUT_BYTES: usize = 4_000_000;

/// Returns what it prints.
fn run(program: &str, arguments: &str, jar: &OsStr, folder: &Path) -> String {
    let class_path = std::env::join_paths([jar, OsStr::new(".")]).unwrap();
    let output =
        Command::new(program).args(arguments.split(' ')).env("CLASSPATH", class_path).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run `{program}`: {error}"));
    assert!(output.status.success(), "{program} {arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub fn parse() {
    let Some(jar) = std::env::var_os("ANTLR_JAR") else {
        println!("| generated Java: not measured, as `ANTLR_JAR` is not set | | |");
        return;
    };
    let jar = std::path::absolute(jar).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let run = |program: &str, arguments: &str| run(program, arguments, jar.as_os_str(), folder.path());
    let lua = format!("do\n{}end\n", include_str!("java/sample.lua"));
    for (name, content) in [
        ("input.json", grammars::json(INPUT_BYTES).as_str()),
        ("input.lua", &lua.repeat(INPUT_BYTES / lua.len())),
        ("json.ll1", include_str!("../../examples/json.ll1")),
        ("lua.ll1", include_str!("../../examples/lua.ll1")),
        ("Json.g4", include_str!("java/Json.g4")),
        ("Lua.g4", include_str!("java/Lua.g4")),
        ("Race.java", include_str!("java/Race.java")),
    ] {
        fs::write(folder.path().join(name), content).unwrap();
    }
    run(env!("CARGO_BIN_EXE_ll1"), "generate json.ll1 --lang java --name OurJson -o OurJson.java");
    run(env!("CARGO_BIN_EXE_ll1"), "generate lua.ll1 --lang java --name OurLua -o OurLua.java");
    run("java", "org.antlr.v4.Tool -no-listener Json.g4 Lua.g4");
    run("javac", "Race.java");
    for (language, ending) in [("JSON", "json"), ("Lua", "lua")] {
        let printed = run("java", &format!("-Xms1g Race {ending} input.{ending}"));
        let times: Vec<f64> = printed.lines().map(|line| line.parse().unwrap()).collect();
        let input = format!("{} MB of {language}", INPUT_BYTES / 1_000_000);
        row(&format!("{input}, ANTLR's Java, with its tree"), times[0], None);
        row(
            &format!("{input}, generated Java, with its tree: {:.1} times as fast", times[0] / times[1]),
            times[1],
            None,
        );
    }
}
