//! The state of the sample files that a grammar names with `%accept-file` and `%reject-file`.

use std::collections::BTreeMap;
use std::sync::Arc;

use ll1_syntax::problem::Problem;
use lsp_types::{Diagnostic, Url};
use percent_encoding::percent_decode_str;
use tokio::sync::Notify;
use tokio_util::sync::CancellationToken;

use super::positions::Positions;
use super::uri;
use super::view::View;
use crate::model::sample_files::{Patterns, Tally};

/// The `languageId` with which a client opens a sample. Any other document is a grammar.
pub const SAMPLE_LANGUAGE: &str = "ll1-sample";

/// A URI without its percent-encoding, in which clients differ: `c%3A` and `c:` name the same file.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileKey(String);

impl FileKey {
    pub fn of(url: &Url) -> FileKey {
        FileKey(percent_decode_str(&uri::unescape(url.as_str())).decode_utf8_lossy().into_owned())
    }
}

/// A sample that is open in the editor. Its text counts in place of the one on disk.
pub struct OpenSample {
    pub uri: Url,
    pub version: i32,
    pub revision: u64,
    pub positions: Positions,
}

/// The revisions of the grammar and of the open text, if any, that a result was computed from.
pub type Stamp = (u64, Option<u64>);

pub struct StoredSample {
    pub uri: Url,
    /// From the grammar's folder.
    pub path: String,
    pub saved_text: String,
    pub checked: Option<Stamp>,
    pub diagnostics: Vec<Diagnostic>,
}

/// How the handlers reach the two background tasks of a set.
#[derive(Default)]
pub struct Signals {
    pub rescan: Notify,
    pub recheck: Notify,
    pub closed: CancellationToken,
}

pub struct SampleSet {
    /// The last version that could be read. It serves while the grammar is half typed.
    pub grammar: View,
    pub patterns: Patterns,
    /// `None` until the files have been looked for.
    pub files: Option<BTreeMap<FileKey, StoredSample>>,
    /// Why files were left out, each with the index of its pattern.
    pub scan_problems: Vec<(usize, Problem)>,
    /// The counts that the client was last asked to show.
    pub shown_counts: Vec<(usize, usize)>,
    pub signals: Arc<Signals>,
}

impl SampleSet {
    pub fn file(&self, key: &FileKey) -> Option<&StoredSample> {
        self.files.as_ref()?.get(key)
    }

    /// How many files pass for each pattern, and the patterns that match nothing. `None` until each file has a result.
    pub fn tally(&self, patterns: &Patterns) -> Option<(Vec<Tally>, Vec<Problem>)> {
        let files = self.files.as_ref()?.values();
        let results: Option<Vec<(&str, bool)>> =
            files.map(|file| file.checked.map(|_| (file.path.as_str(), file.diagnostics.is_empty()))).collect();
        Some(patterns.tally(&results?))
    }
}

impl Drop for SampleSet {
    fn drop(&mut self) {
        self.signals.closed.cancel();
    }
}
