//! The fuzzer's entry point. `LL1_FUZZ` names the check to run, or the format to import. With `text`, the format is detected.
#![no_main]

#[path = "../../syntax/tests/suite/invariants.rs"]
mod invariants;
#[path = "../../syntax/tests/suite/reference.rs"]
#[allow(dead_code, reason = "the tests use the rest of it")]
mod reference;

use std::sync::LazyLock;

use ll1_syntax::analysis::Analysis;
use ll1_syntax::grammar::Grammar;
use ll1_syntax::import::format_named;
use ll1_syntax::lexer::Scanner;
use ll1_syntax::limits::Budget;
use ll1_syntax::plan::Plan;
use ll1_syntax::run::Interpreter;
use ll1_syntax::run::runtime::tree::NodeType;

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("LL1_FUZZ").unwrap_or_default());

/// The bytes are a grammar, and then after the last `%accept` an input for it.
fn has_lossless_tree(bytes: &[u8]) {
    let split = bytes.windows(7).rposition(|word| word == b"%accept").unwrap_or(bytes.len());
    let (grammar, input) =
        (Grammar::parse(String::from_utf8_lossy(&bytes[..split])), &bytes[bytes.len().min(split + 7)..]);
    let analysis = Analysis::new(grammar.cfg());
    let (Ok(mut plan), Ok(tokens)) = (Plan::new(&grammar, &analysis), Scanner::new(&grammar).tokenize(input)) else {
        return;
    };
    plan.add_lookahead(&mut Budget::new(100_000));
    let tree = Interpreter::new(&grammar, &analysis.sets, plan)
        .parse(&grammar, grammar.cfg().start(), input, &tokens)
        .unwrap();
    let mut at = 0;
    tree.walk(tree.root(), |element, _| {
        assert_eq!(element.start, at);
        if element.node_type != NodeType::Rule {
            at = element.end;
        }
    });
    assert_eq!(at as usize, input.len());
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    match invariants::CHECKS.iter().find(|(name, _)| *name == *TARGET) {
        Some((_, check)) => check(&text),
        None if *TARGET == "tree" => has_lossless_tree(bytes),
        None if *TARGET == "text" => invariants::imports_cleanly(None, &text),
        None => invariants::imports_cleanly(Some(format_named(&TARGET).expect("LL1_FUZZ names no target")), &text),
    }
});
