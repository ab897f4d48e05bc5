//! The parsers of one grammar, built in a folder of their own. A warning fails the build.

use std::process::Command;

use tempfile::TempDir;

use crate::command::{Ran, ll1, run};

pub const CC: &str = "cc -std=c99 -Wall -Wextra -Wpedantic -Wshadow -Werror -O1";
pub const RUSTC: &str = "rustc --edition 2021 -D warnings";
pub const JAVAC: &str = "javac --release 17 -encoding ascii -Xlint:all -Werror";

/// The command lines of C, Rust and Python. Java runs apart, in the tests that have `javac`.
const PROGRAMS: [&str; 3] = ["./from-c", "./from-rust", "python3 -S -W error parser.py"];
const JAVA_PROGRAM: &str = "java -XX:TieredStopAtLevel=1 -cp . Parser";

pub struct Parsers {
    folder: TempDir,
    programs: &'static [&'static str],
}

impl Parsers {
    /// Writes `grammar.ll1`, `parser.py`, `parser.c` and `parser.rs`.
    pub fn generate(grammar: &str) -> Parsers {
        let parsers = Parsers { folder: tempfile::tempdir().unwrap(), programs: &PROGRAMS };
        parsers.write("grammar.ll1", grammar);
        for (language, name) in [("python", "parser.py"), ("c", "parser.c"), ("rust", "parser.rs")] {
            let ran = ll1(&format!("generate - --lang {language}"), grammar);
            assert_eq!(ran.status, 0, "{}", ran.err);
            parsers.write(name, ran.out);
        }
        parsers
    }

    pub fn build(grammar: &str) -> Parsers {
        let parsers = Parsers::generate(grammar);
        parsers.must_run(&format!("{CC} parser.c -o from-c"));
        parsers.must_run(&format!("{RUSTC} parser.rs -o from-rust"));
        parsers
    }

    /// Only the Java parser.
    pub fn build_java(grammar: &str) -> Parsers {
        let parsers = Parsers { folder: tempfile::tempdir().unwrap(), programs: &[JAVA_PROGRAM] };
        let ran = ll1("generate - --lang java", grammar);
        assert_eq!(ran.status, 0, "{}", ran.err);
        parsers.write("grammar.ll1", grammar);
        parsers.write("Parser.java", ran.out);
        parsers.must_run(&format!("{JAVAC} Parser.java"));
        parsers
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.folder.path().join(name), content).unwrap();
    }

    /// A program that starts with `./` is in the folder.
    pub fn command(&self, program: &str) -> Command {
        let path = program.strip_prefix("./").map_or(program.into(), |name| self.folder.path().join(name));
        let mut command = Command::new(path);
        command.current_dir(self.folder.path()).env("PYTHONUTF8", "1");
        command
    }

    /// Runs words that are split at spaces, and returns what they print. They must succeed with no warning.
    pub fn must_run(&self, line: &str) -> String {
        let mut words = line.split(' ');
        let ran = run(self.command(words.next().unwrap()).args(words), "");
        assert!(ran.status == 0 && ran.err.is_empty(), "{line}: {}{}", ran.out, ran.err);
        ran.out.replace("\r\n", "\n")
    }

    pub fn run_each(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Vec<Ran> {
        let run_one = |line: &&str| {
            let mut words = line.split(' ');
            let ran = run(self.command(words.next().unwrap()).args(words).args(arguments), &input);
            Ran { out: ran.out.replace("\r\n", "\n"), err: ran.err.replace("\r\n", "\n"), ..ran }
        };
        self.programs.iter().map(run_one).collect()
    }

    /// What all of them do, to the letter.
    pub fn run(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
        let mut others = self.run_each(arguments, &input);
        let c = others.remove(0);
        let input = String::from_utf8_lossy(input.as_ref());
        for (name, other) in self.programs[1..].iter().zip(others) {
            assert_eq!((other.status, &other.err), (c.status, &c.err), "{name} and C on {arguments:?} {input:.80}");
            assert!(other.out == c.out, "{name} builds another tree than C on {arguments:?} {input:.80}");
        }
        c
    }
}
