//! `ll1 generate`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::files::{self, is_standard_input};
use super::{Context, Failure, Outcome, Status, remark, require_parser};
use crate::generate::{self, Language, Options};

#[derive(clap::Args)]
pub struct Generate {
    pub file: PathBuf,
    #[arg(long)]
    pub lang: Language,
    /// The file to write; it is left alone if it would not change [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Write nothing, and exit with 1 if the file that -o names is out of date
    #[arg(long, requires = "output")]
    pub check: bool,
    /// In C a prefix for all names, such as `lua`; in Java the class, such as `org.example.LuaParser`
    #[arg(long)]
    pub name: Option<String>,
    /// Write only the header of a C parser
    #[arg(long)]
    pub header: bool,
}

pub fn generate(context: &mut Context, arguments: &Generate) -> Outcome {
    let options = Options { language: arguments.lang, name: arguments.name.as_deref(), is_header: arguments.header };
    options.check().map_err(Failure::usage)?;
    let (snapshot, source) = context.load_whole(&arguments.file)?;
    let generated =
        require_parser(&snapshot, &source, "no parser was written", generate::generate(&snapshot, &options))?;
    for note in &generated.notes {
        remark(&format!("ll1: {note}"));
    }
    let Some(path) = arguments.output.as_deref().filter(|path| !is_standard_input(path)) else {
        context.out.write_all(generated.source.as_bytes())?;
        return Ok(Status::Fine);
    };
    if is_same_file(path, &arguments.file) {
        return Err(Failure::usage(format!("the parser would overwrite its grammar, {}", source.name)));
    }
    // Git on Windows may have changed the line ends.
    let is_current = std::fs::read_to_string(path).is_ok_and(|text| text.replace("\r\n", "\n") == generated.source);
    match (is_current, arguments.check) {
        (true, _) => {}
        (false, true) => {
            return Err(Failure::errors(format!("{} is out of date with {}", path.display(), source.name)));
        }
        (false, false) => files::write(path, generated.source.as_bytes())?,
    }
    Ok(Status::Fine)
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}
