//! `ll1 sentences`.

use std::io::Write;
use std::path::PathBuf;

use ll1_syntax::grammar::Symbol;
use ll1_syntax::limits::DERIVATION_STEPS;
use ll1_syntax::run::shortest_sentences;
use ll1_syntax::text::code;

use super::{Context, Failure, Outcome, Status, remark, start_rule};
use crate::report::escape::printable;

const SENTENCE_STEPS: usize = 100_000_000;

#[derive(clap::Args)]
pub struct Sentences {
    pub file: PathBuf,
    /// How many
    #[arg(short, default_value_t = 10, value_parser = clap::value_parser!(u32).range(..=100_000))]
    pub n: u32,
    /// Start from this rule, and not from the start symbol
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
}

pub fn sentences(context: &mut Context, arguments: &Sentences) -> Outcome {
    let (path, count) = (&arguments.file, arguments.n as usize);
    let (snapshot, _, status) = context.load(path)?;
    let (cfg, grammar) = (snapshot.cfg(), &snapshot.grammar);
    let start = start_rule(&snapshot, arguments.start.as_deref())?;
    if !snapshot.sets().is_productive(start) {
        return Err(Failure::errors(format!(
            "the language is empty: {} derives no string of terminals",
            code(&grammar.rule_name(start))
        )));
    }
    let sentences = shortest_sentences(cfg, snapshot.sets(), start, count, &mut snapshot.budget(SENTENCE_STEPS));
    let sentences = sentences.map_err(|_| {
        Failure::errors("finding these sentences is over the limit on steps and memory; try a smaller -n")
    })?;
    for sentence in &sentences.found {
        let names: Vec<_> = sentence.iter().map(|&token| grammar.name(Symbol::Token(token))).collect();
        writeln!(context.out, "{}", if names.is_empty() { "ε".to_owned() } else { printable(&names.join(" ")) })?;
    }
    context.out.flush()?;
    if sentences.cut {
        remark(&format!("ll1: the next sentence is over the limit of {DERIVATION_STEPS} tokens"));
    }
    Ok(status.max(Status::of(!sentences.cut)))
}
