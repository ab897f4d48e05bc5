//! The examples and the docs say what the binary does.

use serde_json::Value;

use crate::command::{ll1, project_file};

#[test]
fn the_readme_shows_what_its_first_command_prints() {
    let readme = project_file("README.md");
    let blocks: Vec<&str> = readme.split("```").skip(1).step_by(2).collect();
    let ran = ll1("fix -", &format!("{}\n", blocks[0].split('\'').nth(1).unwrap()));
    assert_eq!((ran.status, ran.out.as_str()), (0, blocks[1].strip_prefix("ll1\n").unwrap()));
}

#[test]
fn each_diagnostics_example_gives_its_code() {
    let page = project_file("docs/diagnostics.md");
    let sections: Vec<&str> = page.split("\n## `").skip(1).collect();
    assert_eq!(sections.len(), 21);
    for section in sections.into_iter().filter(|section| !section.starts_with("limit`")) {
        let (code, example) = (section.split('`').next().unwrap(), section.split("```").nth(1).unwrap());
        assert_eq!(ll1("check - --format json", example.strip_prefix("ll1").unwrap()).codes(), [code]);
    }
}

#[test]
fn the_lexer_examples_take_their_samples() {
    let page = project_file("docs/lexer.md");
    let examples: Vec<&str> = page.split("```ll1\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert_eq!(examples.len(), 6);
    for example in examples {
        let ran = ll1("check -", example);
        assert!(
            example.contains("%accept") && ran.status == 0 && !ran.out.contains("warning["),
            "{example}{}",
            ran.out
        );
    }
}

#[test]
fn the_examples_are_formatted_and_have_only_the_problems_that_they_announce() {
    let examples = [
        ("expressions", &[][..]),
        ("json", &[]),
        ("textbook", &[]),
        ("dangling-else", &["first-follow"]),
        ("statements", &["first-first", "left-recursion"]),
    ];
    for (name, codes) in examples {
        let text = project_file(&format!("examples/{name}.ll1"));
        assert_eq!(ll1("check - --format json", &text).codes(), codes, "{name}");
        assert_eq!(ll1("fmt -", &text).out, text, "{name}");
    }
}

/// `tests/languages/run` compares them with the languages' own parsers. Both languages are ambiguous.
#[test]
fn the_whole_languages_are_formatted_and_take_their_samples() {
    for (name, ambiguities) in [("lua", 2), ("python", 1)] {
        let text = project_file(&format!("examples/{name}.ll1"));
        let ran = ll1("check -", &text);
        assert_eq!((ran.status, ran.out.matches("warning[").count()), (0, ambiguities), "{}", ran.out);
        assert_eq!(ll1("fmt -", &text).out, text, "{name}");
    }
}

#[test]
fn every_setting_of_the_extension_is_documented_with_its_default() {
    let (manifest, page) = (
        serde_json::from_str::<Value>(&project_file("editors/vscode/package.json")).unwrap(),
        project_file("docs/editors.md"),
    );
    for (name, setting) in manifest["contributes"]["configuration"]["properties"].as_object().unwrap() {
        assert!(page.contains(&format!("| `{name}` | `{}` |", setting["default"])), "{name}");
    }
}
