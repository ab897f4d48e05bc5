//! Finds and reads a grammar's sample files. A grammar may be a stranger's, so nothing outside a given folder is read.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use ll1_syntax::problem::{Code, Problem};
use ll1_syntax::text::code;
use walkdir::WalkDir;

use crate::model::sample_files::{ALL_SAMPLE_BYTES, MOST_SAMPLES, Patterns, SAMPLE_BYTES, SampleFile, SamplePattern};

/// The files and folders that are looked at for one grammar.
const MOST_ENTRIES: usize = 200_000;

/// Whether the file is in `root` once all links are followed.
pub fn is_inside(path: &Path, root: &Path) -> bool {
    matches!((path.canonicalize(), root.canonicalize()), (Ok(path), Ok(root)) if path.starts_with(&root))
}

/// The files that the patterns match from `folder`, sorted, and for each pattern the first reason why one was left out.
pub fn samples(folder: &Path, root: &Path, patterns: &Patterns) -> (Vec<SampleFile>, Vec<Problem>) {
    let mut finder = Finder { folder, root, found: BTreeMap::new(), entries: 0, bytes: 0 };
    let problems = patterns.valid.iter().filter_map(|pattern| finder.search(pattern)).collect();
    (finder.found.into_iter().map(|(path, text)| SampleFile { path, text: text.into() }).collect(), problems)
}

struct Finder<'a> {
    folder: &'a Path,
    root: &'a Path,
    found: BTreeMap<String, Vec<u8>>,
    entries: usize,
    bytes: usize,
}

impl Finder<'_> {
    fn search(&mut self, pattern: &SamplePattern) -> Option<Problem> {
        let ((base, depth), mut first_problem) = (pattern.base(), None);
        let problem = |code: Code, message: String| Some(Problem::new(code, pattern.span, message));
        let top: PathBuf = self.folder.join(&base);
        if !is_inside(&top, self.root) {
            // The answer must not tell whether a folder outside exists.
            let leaves = base.split('/').any(|part| part == "..") || top.symlink_metadata().is_ok();
            return problem(Code::NoSamples, OUTSIDE.to_owned()).filter(|_| leaves);
        }
        // Links to folders are not followed, so the search stays inside and ends.
        for entry in WalkDir::new(&top).min_depth(1).max_depth(depth).sort_by_file_name().into_iter().flatten() {
            self.entries += 1;
            if self.entries > MOST_ENTRIES {
                return problem(
                    Code::Limit,
                    format!("the search for samples is over the limit of {MOST_ENTRIES} files and folders"),
                );
            }
            let parts: Vec<_> =
                entry.path().strip_prefix(&top).ok()?.iter().map(|part| part.to_string_lossy()).collect();
            let path = base.clone() + &parts.join("/");
            if !pattern.matches(&path) || self.found.contains_key(&path) || !entry.path().is_file() {
                continue;
            }
            if self.found.len() == MOST_SAMPLES || self.bytes > ALL_SAMPLE_BYTES {
                let megabytes = ALL_SAMPLE_BYTES >> 20;
                return problem(
                    Code::Limit,
                    format!("the samples are over the limit of {MOST_SAMPLES} files or {megabytes} MiB"),
                );
            }
            if let Err((kind, cause)) = self.read(entry.path(), &path) {
                first_problem = first_problem.or(problem(kind, format!("{} is left out: {cause}", code(&path))));
            }
        }
        first_problem
    }

    fn read(&mut self, file: &Path, path: &str) -> Result<(), (Code, String)> {
        if !is_inside(file, self.root) {
            return Err((Code::NoSamples, OUTSIDE.to_owned()));
        }
        let mut text = Vec::new();
        let read = std::fs::File::open(file).and_then(|file| file.take(SAMPLE_BYTES as u64 + 1).read_to_end(&mut text));
        read.map_err(|error| (Code::NoSamples, error.kind().to_string()))?;
        self.bytes += text.len();
        if text.len() > SAMPLE_BYTES {
            return Err((Code::Limit, format!("it is over the limit of {} MiB", SAMPLE_BYTES >> 20)));
        }
        self.found.insert(path.to_owned(), text);
        Ok(())
    }
}

const OUTSIDE: &str = "samples are not read from outside the workspace, or the grammar's folder where there is none";
