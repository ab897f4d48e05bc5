//! `ll1 parse`.

use std::path::{Path, PathBuf};

use ll1_syntax::limits::FILE_BYTES;

use super::files::{self, is_standard_input};
use super::output::{Format, print};
use super::{Context, Failure, Outcome, Status, remark, start_rule};
use crate::model::attempt::{self, Attempt, LONGEST_TRACE, MOST_STEPS_KEPT, Options};
use crate::report::escape::printable;
use crate::report::{json, trace};

#[derive(clap::Args)]
pub struct Parse {
    pub file: PathBuf,
    /// The text to parse; put `--` before one that starts with a hyphen
    #[arg(required_unless_present = "input_file")]
    pub input: Vec<String>,
    /// Read the text from a file, or from standard input for `-`
    #[arg(long, value_name = "PATH", conflicts_with = "input")]
    pub input_file: Option<PathBuf>,
    /// Start from this rule, and not from the start symbol
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
    /// Go on after an error in the textbook's panic mode, and show what is popped or skipped
    #[arg(long)]
    pub recover: bool,
    /// Print only the verdict
    #[arg(long)]
    pub no_trace: bool,
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

pub fn parse(context: &mut Context, arguments: &Parse) -> Outcome {
    if is_standard_input(&arguments.file) && arguments.input_file.as_deref().is_some_and(is_standard_input) {
        return Err(Failure::usage("the grammar and the input cannot both come from standard input".to_owned()));
    }
    let (snapshot, _) = context.load_whole(&arguments.file)?;
    let start = Some(start_rule(&snapshot, arguments.start.as_deref())?);
    let (input, file) = match &arguments.input_file {
        Some(path) => read_input(context, path).map(|(text, name)| (text, Some(name)))?,
        None => (arguments.input.join(" "), None),
    };
    let refusal = |cause: String| {
        Failure::usage(match &file {
            Some(file) => format!("{file}: {cause}"),
            None => cause,
        })
    };
    if input.len() > FILE_BYTES {
        return Err(refusal(format!("the input is over the limit of {} MiB", FILE_BYTES >> 20)));
    }
    let with_trace = !arguments.no_trace;
    let steps_kept = match arguments.format {
        _ if !with_trace => 0,
        // Only JSON gives the derivation of a long input.
        Format::Json => MOST_STEPS_KEPT,
        _ => LONGEST_TRACE,
    };
    let mut budget = attempt::budget(&snapshot, &input);
    let mut attempt = Attempt::with(&snapshot, &input, Options { start, steps_kept }, &mut budget);
    if arguments.recover {
        attempt = attempt.and_then(|attempt| attempt.recover(steps_kept, &mut budget));
    }
    let mut attempt = attempt.map_err(|overrun| refusal(overrun.to_string()))?;
    attempt.file = file.as_deref();
    print(context, arguments.format, || json::parse(&attempt, with_trace), || trace::parse(&attempt, with_trace))?;
    Ok(Status::of(attempt.is_accepted()))
}

/// The text and the name of a file of input. It warns if the encoding is a guess.
pub fn read_input(context: &Context, path: &Path) -> Result<(String, String), Failure> {
    let (text, source) = files::read(path, context.encoding)?;
    if source.saved.is_assumed {
        let (name, encoding) = (printable(&source.name), source.saved.encoding.name());
        remark(&format!(
            "ll1: {name} is not UTF-8, and is read as {encoding}; if that is wrong, pass --encoding or save it as UTF-8"
        ));
    }
    Ok((text, source.name))
}
