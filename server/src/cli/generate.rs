//! `ll1 generate`.

use std::io::Write;
use std::path::PathBuf;

use ll1_syntax::run::Overrun;

use super::{Context, Failure, Outcome, Status, complain_of_conflicts, remark};
use crate::generate::{self, Language};

#[derive(clap::Args)]
pub struct Generate {
    pub file: PathBuf,
    #[arg(long)]
    pub lang: Language,
}

pub fn generate(context: &mut Context, arguments: &Generate) -> Outcome {
    let (snapshot, source) = context.load_whole(&arguments.file)?;
    if !snapshot.analysis.is_deterministic() {
        complain_of_conflicts(&snapshot, &source);
        return Err(Failure::errors(format!(
            "no parser was written, as {} is not LL(1); try `ll1 fix`, or settle a conflict with `%prefer` or `%lookahead`",
            source.name
        )));
    }
    if !snapshot.sets().is_productive(snapshot.cfg().start()) {
        return Err(Failure::errors(format!("no parser was written, as the language of {} is empty", source.name)));
    }
    let generated = generate::generate(&snapshot, arguments.lang)
        .map_err(|cause| Failure::errors(format!("no parser was written, as {cause}")))?;
    if !generated.has_lexer {
        remark(&format!("ll1: the parser reads only the tokens that it is given, as {}", Overrun::Lexer));
    }
    context.out.write_all(generated.source.as_bytes())?;
    Ok(Status::Fine)
}
