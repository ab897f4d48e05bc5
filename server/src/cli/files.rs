//! Finds files, and reads and writes their text.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use ll1_syntax::limits::FILE_BYTES;
use ll1_syntax::problem::Code;
use ll1_syntax::text::Span;

use super::Failure;
use super::encoding::{Saved, decode, encode};
use super::replace::replace;
use crate::features::diagnostics::Diagnostic;

pub struct Source {
    pub path: PathBuf,
    /// As it is shown in messages.
    pub name: String,
    pub saved: Saved,
}

/// The system's words for an error, without its number. The commonest has the same words on every system.
pub fn cause(error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::NotFound && error.raw_os_error().is_some() {
        return "no such file or directory".to_owned();
    }
    error.to_string().split(" (os error").next().unwrap_or_default().trim_end_matches('.').to_lowercase()
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The files among `paths`, and the `*.ll1` in its folders. Hidden folders are passed over.
pub fn expand(paths: &[PathBuf]) -> Vec<Result<PathBuf, Failure>> {
    let mut found = Vec::new();
    for path in paths {
        if !path.is_dir() {
            found.push(Ok(path.clone()));
            continue;
        }
        let (before, walk) = (found.len(), walkdir::WalkDir::new(path).sort_by_file_name().into_iter());
        for entry in
            walk.filter_entry(|entry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b"."))
        {
            match entry {
                Ok(entry)
                    if entry.path().extension().is_some_and(|ending| ending == "ll1") && entry.path().is_file() =>
                {
                    found.push(Ok(entry.into_path()))
                }
                Ok(_) => {}
                Err(error) => found.push(Err(Failure::usage(format!("cannot search {}: {error}", path.display())))),
            }
        }
        if found.len() == before {
            found.push(Err(Failure::usage(format!("there are no .ll1 files in {}", path.display()))));
        }
    }
    found
}

/// Of a file that is over the size limit, only enough is read for the parser to refuse it.
pub fn read(path: &Path, encoding: Option<&'static Encoding>) -> Result<(String, Source), Failure> {
    let (mut bytes, name) = read_up_to_limit(path)?;
    if bytes.len() > FILE_BYTES {
        bytes.fill(b' ');
    }
    let (text, saved) =
        decode(bytes, encoding).map_err(|cause| Failure::usage(format!("cannot read {name}: {cause}")))?;
    Ok((text, Source { path: path.to_owned(), name, saved }))
}

/// The bytes of a file as they are, and its name.
pub fn read_bytes(path: &Path) -> Result<(Vec<u8>, String), Failure> {
    match read_up_to_limit(path)? {
        (bytes, name) if bytes.len() > FILE_BYTES => {
            Err(Failure::usage(format!("{name} is over the limit of {} MiB", FILE_BYTES >> 20)))
        }
        read => Ok(read),
    }
}

fn read_up_to_limit(path: &Path) -> Result<(Vec<u8>, String), Failure> {
    let name = if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() };
    let (mut bytes, most) = (Vec::new(), FILE_BYTES as u64 + 1);
    let read = match is_standard_input(path) {
        true => io::stdin().take(most).read_to_end(&mut bytes),
        // Windows would say only that access is denied.
        false if path.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        false => fs::File::open(path).and_then(|file| {
            // `take` hides the size, and growing step by step would hold a large input twice.
            bytes.reserve_exact(file.metadata()?.len().min(most) as usize + 1);
            file.take(most).read_to_end(&mut bytes)
        }),
    };
    read.map_err(|error| Failure::usage(format!("cannot read {name}: {}", cause(&error))))?;
    Ok((bytes, name))
}

impl Source {
    /// The bytes of the file, if it had this text.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, Failure> {
        encode(text, self.saved).ok_or_else(|| {
            Failure::usage(format!(
                "cannot write {}: the result has a character that {} lacks; save the file as UTF-8 first",
                self.name,
                self.saved.encoding.name()
            ))
        })
    }

    /// Replaces the file, or prints the text if it came from standard input.
    pub fn write(&self, text: &str, out: &mut impl Write) -> Result<(), Failure> {
        let bytes = self.encode(text)?;
        if is_standard_input(&self.path) { Ok(out.write_all(&bytes)?) } else { write(&self.path, &bytes) }
    }
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    replace(path, bytes).map_err(|error| Failure::usage(format!("cannot write {}: {}", path.display(), cause(&error))))
}

pub fn assumed_encoding(source: &Source) -> Option<Diagnostic> {
    let message = format!(
        "this file is not UTF-8, and is read as {}; if that is wrong, pass --encoding or save it as UTF-8",
        source.saved.encoding.name()
    );
    source.saved.is_assumed.then(|| Diagnostic::new(Code::Notation, Span::empty(0), message))
}
