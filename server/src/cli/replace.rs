//! Replaces a file's content. It keeps its owner and its links, and a failure leaves the old content.
//!
//! The safest way is to write a new file and rename it. Where that would break a hard link or change the owner, the
//! file is overwritten in place, with a backup copy.

mod signals;

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use signals::HeldSignals;
use tempfile::NamedTempFile;

/// More links than this in a row must be a loop. It is Linux's own limit.
const LINKS: usize = 40;

pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let _held = HeldSignals::new();
            let target = link_target(path);
            return rename_into_place(create_beside(&target)?, bytes, &target);
        }
        old => old?,
    };
    if !old.is_file() {
        return fs::write(path, bytes);
    }
    if old.permissions().readonly() {
        return Err(io::Error::other("the file is read-only"));
    }
    // A rename asks only for the right to write in the folder, so the right to write the file is tried first.
    let file = File::options().write(true).open(path)?;
    let (target, _held) = (link_target(path), HeldSignals::new());
    match create_beside(&target) {
        Ok(new) if copy_owner_and_mode(new.as_file(), &old) => rename_into_place(new, bytes, &target),
        _ => overwrite(&file, &fs::read(path)?, bytes),
    }
}

/// Where symbolic links lead, whether or not a file is there.
fn link_target(path: &Path) -> PathBuf {
    let mut target = path.to_owned();
    for _ in 0..LINKS {
        let Ok(next) = fs::read_link(&target) else { break };
        target.pop();
        target.push(next);
    }
    target
}

fn create_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    tempfile::Builder::new().prefix(".ll1-").make_in(folder, create)
}

/// Gives the new file the owner and the permissions of the old. Returns whether nobody could then tell them apart.
#[cfg(unix)]
fn copy_owner_and_mode(new: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    old.nlink() == 1
        && fchown(new, Some(old.uid()), Some(old.gid())).is_ok()
        && new.set_permissions(old.permissions()).is_ok()
}

/// Elsewhere the standard library can neither count a file's links nor copy its access list.
#[cfg(not(unix))]
fn copy_owner_and_mode(_: &File, _: &Metadata) -> bool {
    false
}

fn rename_into_place(new: NamedTempFile, bytes: &[u8], target: &Path) -> io::Result<()> {
    fill(new.as_file(), bytes)?;
    new.persist(target).map(drop).map_err(|failure| failure.error)
}

fn overwrite(file: &File, old: &[u8], new: &[u8]) -> io::Result<()> {
    let copy = NamedTempFile::with_prefix("ll1-copy-")?;
    fill(copy.as_file(), old)?;
    let Err(error) = fill(file, new) else { return Ok(()) };
    if fill(file, old).is_ok() {
        return Err(error);
    }
    let (_, kept) = copy.keep()?;
    Err(io::Error::other(format!("{}; its old content is in {}", error.kind(), kept.display())))
}

fn fill(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}
