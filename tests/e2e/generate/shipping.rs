//! A generated parser in a larger program: its typed views, its tokens, C++, prefixes, and files that stay up to date.

use std::process::Command;

use super::parsers::{CC, Parsers, RUSTC};
use super::trees::LANGUAGE;
use crate::command::{BINARY, ll1, project_file, run};

const CXX: &str = "c++ -x c++ -std=c++17 -Wall -Wextra -pedantic -Werror";

fn with_caller(parsers: &Parsers, name: &str) {
    parsers.write(name, project_file(&format!("tests/e2e/generate/callers/{name}")));
}

/// The callers assert what they find. They must not notice a new operator.
#[test]
fn callers_walk_the_tree_and_bring_their_own_tokens() {
    for grammar in [LANGUAGE.to_owned(), format!("{LANGUAGE}            | expr '*' expr # Multiply\n")] {
        let parsers = Parsers::generate(&grammar);
        with_caller(&parsers, "tree.rs");
        with_caller(&parsers, "tree.c");
        parsers.must_run(&format!("{RUSTC} tree.rs -o from-rust"));
        parsers.must_run(&format!("{CC} tree.c -o from-c"));
        assert_eq!(["./from-rust", "./from-c"].map(|program| parsers.must_run(program)), ["done\n"; 2]);
    }
}

#[test]
fn two_c_parsers_link_into_one_cpp_program() {
    let parsers = Parsers::generate(&project_file("examples/json.ll1"));
    parsers.must_run(&format!("{CXX} -fsyntax-only parser.c"));
    parsers.write("other.ll1", LANGUAGE.replace("'if'", "'ll1_if'"));
    for (grammar, name) in [("grammar.ll1", "json"), ("other.ll1", "my_lang")] {
        parsers.must_run(&format!("{BINARY} generate {grammar} --lang c --name {name} -o {name}.c"));
        parsers.must_run(&format!("{BINARY} generate {grammar} --lang c --name {name} --header -o {name}.h"));
    }
    with_caller(&parsers, "two.cpp");
    parsers.must_run(&format!("{CC} -DPARSER_NO_MAIN -c json.c"));
    parsers.must_run(&format!("{CXX} -DPARSER_NO_MAIN my_lang.c two.cpp -x none json.o -o two"));
    assert_eq!(parsers.must_run("./two"), "0 0 ll1_if\n");
}

#[test]
fn a_stale_file_fails_the_check_and_a_grammar_is_never_overwritten() {
    let parsers = Parsers::generate("S -> a");
    let status = |flags: &str| {
        let ran =
            run(parsers.command(BINARY).args(["generate", "grammar.ll1", "--lang", "c"]).args(flags.split(' ')), "");
        assert!(ran.out.is_empty());
        (ran.status, ran.err)
    };
    assert_eq!(status("-o parser.c --check"), (0, String::new()));
    parsers.write("grammar.ll1", "S -> b");
    assert_eq!(status("-o parser.c --check"), (1, "ll1: parser.c is out of date with grammar.ll1\n".to_owned()));
    assert_eq!(
        ["-o parser.c", "-o parser.c --check", "-o ./grammar.ll1", "--name 1st"].map(|it| status(it).0),
        [0, 0, 2, 2]
    );
    assert!(ll1("generate - --lang rust --header", "S -> a").err.contains("only a C parser has a header"));
}

/// The fenced block of the manual that follows a line which ends with `name`.
fn block_of_manual(name: &str) -> String {
    let manual = project_file("docs/parsers.md");
    let (_, rest) = manual.split_once(&format!("`{name}`:\n\n```")).unwrap_or_else(|| panic!("no block for {name}"));
    rest.split_once('\n').unwrap().1.split_once("```").unwrap().0.to_owned()
}

#[test]
#[cfg(unix)]
fn the_build_script_and_the_makefile_of_the_manual_work() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    std::fs::create_dir(folder.path().join("src")).unwrap();
    write("json.ll1", &project_file("examples/json.ll1"));
    write("Cargo.toml", "[package]\nname = \"user\"\nedition = \"2024\"\n[workspace]\n");
    write("main.c", "#include \"json.h\"\nint main(void) { return (int)json_parse_tree(\"[1]\", 3)->error_count; }\n");
    for name in ["build.rs", "src/main.rs", "Makefile"] {
        write(name, &block_of_manual(name));
    }
    let path =
        format!("{}:{}", std::path::Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let script = "cargo run --quiet --offline --target-dir built && make --silent && ./main";
    let ran = run(Command::new("sh").args(["-c", script]).env("PATH", path).current_dir(&folder), "");
    assert_eq!((ran.status, &*ran.out, &*ran.err), (0, "line 1, column 3: missing `,` before `2`\n", ""));
}
