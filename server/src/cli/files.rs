//! Finds, reads and replaces files.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use ll1_syntax::limits::FILE_BYTES;

use super::Failure;
use super::encoding::{Saved, decode, encode};

pub struct Source {
    pub path: PathBuf,
    /// As it is shown in messages.
    pub name: String,
    pub saved: Saved,
}

/// The system's words for an error, without its number.
pub fn cause(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase()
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
    let name = if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() };
    let (mut bytes, most) = (Vec::new(), FILE_BYTES as u64 + 1);
    let read = match is_standard_input(path) {
        true => io::stdin().take(most).read_to_end(&mut bytes),
        false => fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    if bytes.len() > FILE_BYTES {
        bytes.fill(b' ');
    }
    let decoded = read.map_err(|error| cause(&error)).and_then(|_| decode(&bytes, encoding));
    let (text, saved) = decoded.map_err(|cause| Failure::usage(format!("cannot read {name}: {cause}")))?;
    Ok((text, Source { path: path.to_owned(), name, saved }))
}

impl Source {
    /// Replaces the file, or prints the text if it came from standard input.
    pub fn write(&self, text: &str, out: &mut impl Write) -> Result<(), Failure> {
        let encoding = self.saved.encoding.name();
        let lacking = || {
            Failure::usage(format!(
                "cannot write {}: the result has a character that {encoding} lacks; save the file as UTF-8 first",
                self.name
            ))
        };
        let bytes = encode(text, self.saved).ok_or_else(lacking)?;
        if is_standard_input(&self.path) { Ok(out.write_all(&bytes)?) } else { replace(&self.path, &bytes) }
    }
}

/// Writes beside the file and renames, so that a failure leaves the file as it was.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let attempt = || {
        // Through a link, it is the target that is replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&target).ok();
        match &old {
            Some(old) if !old.is_file() => return fs::write(path, bytes),
            Some(old) if old.permissions().readonly() => return Err(io::Error::other("the file is read-only")),
            _ => {}
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let create = |path: &Path| fs::File::options().write(true).create_new(true).open(path);
        let mut file = tempfile::Builder::new().prefix(".ll1-").make_in(folder, create)?;
        if let Some(old) = old {
            keep_owner(file.as_file(), &old);
            file.as_file().set_permissions(old.permissions())?;
        }
        file.as_file_mut().write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|error| Failure::usage(format!("cannot write {}: {}", path.display(), cause(&error))))
}

/// Only a privileged user can give a file away, and for others it is theirs already.
#[cfg(unix)]
fn keep_owner(file: &fs::File, old: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    _ = fchown(file, Some(old.uid()), Some(old.gid()));
}

#[cfg(not(unix))]
fn keep_owner(_: &fs::File, _: &fs::Metadata) {}
