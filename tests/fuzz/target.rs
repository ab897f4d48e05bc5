//! The fuzzer's entry point. `LL1_FUZZ` names the check to run.
#![no_main]

#[path = "../../syntax/tests/suite/invariants.rs"]
mod invariants;
#[path = "../../syntax/tests/suite/reference.rs"]
#[allow(dead_code, reason = "the tests use the rest of it")]
mod reference;

use std::sync::LazyLock;

static CHECK: LazyLock<fn(&str)> = LazyLock::new(|| {
    let name = std::env::var("LL1_FUZZ").unwrap_or_default();
    invariants::CHECKS.iter().find(|check| check.0 == name).expect("LL1_FUZZ names no check").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| CHECK(&String::from_utf8_lossy(bytes)));
