//! The benchmark: `cargo bench`. It drives the release binary on generated grammars. Memory is read on Linux only.

#[path = "../e2e/client.rs"]
#[allow(dead_code, reason = "the tests use the rest of it")]
mod client;
mod commands;
mod editing;
mod grammars;
mod java;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// `VmHWM` is the peak, and `VmRSS` the present size.
fn megabytes(process: u32, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    Some(status.lines().find(|line| line.starts_with(field))?.split_whitespace().nth(1)?.parse::<f64>().ok()? / 1024.0)
}

fn row(work: &str, milliseconds: f64, memory: Option<f64>) {
    println!("| {work} | {milliseconds:.2} ms | {} |", memory.map_or(String::new(), |size| format!("{size:.0} MB")));
}

fn main() {
    println!("| work | time | peak memory |\n| --- | --- | --- |");
    editing::keystrokes();
    editing::tangled_grammar();
    commands::check();
    commands::parse();
    commands::lua();
    commands::nesting();
    java::parse();
    editing::memory_over_many_edits();
}
