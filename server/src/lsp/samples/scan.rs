//! Finds and reads a grammar's samples: from the disk in the binary, and through the client in WebAssembly.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use ll1_syntax::problem::Problem;
use lsp_types::Url;
use lsp_types::notification::Notification;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::check;
use crate::lsp::sample_set::{FileKey, Signals, StoredSample};
use crate::lsp::session::Session;
use crate::lsp::{runtime, uri};
use crate::model::sample_files::Patterns;

const ESCAPED_IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

struct Scan {
    /// Each path from the grammar's folder, with its text.
    files: Vec<(String, String)>,
    problems: Vec<Problem>,
    /// When to look again unasked.
    next: Option<Duration>,
}

/// It is never dropped in the middle of a scan, which may be waiting for the client.
pub async fn keep_scanning(session: Session, grammar: Url, signals: Arc<Signals>) {
    let Ok(base) = Url::parse(&uri::unescape(grammar.as_str())) else { return };
    while !signals.closed.is_cancelled() {
        let Some(patterns) = session.workspace().sample_sets.get(&grammar).map(|set| set.patterns.clone()) else {
            return;
        };
        let scan = read(&session, &base, &patterns).await;
        let next = scan.as_ref().and_then(|scan| scan.next);
        if let Some(scan) = scan.filter(|_| !signals.closed.is_cancelled()) {
            store(&session, &grammar, &base, &patterns, scan);
        }
        tokio::select! {
            biased;
            () = signals.closed.cancelled() => {}
            () = signals.rescan.notified() => {}
            () = runtime::sleep(next.unwrap_or_default()), if next.is_some() => {}
        }
    }
}

/// A file whose text is the same keeps its result.
fn store(session: &Session, grammar: &Url, base: &Url, patterns: &Patterns, scan: Scan) -> Option<()> {
    let mut workspace = session.workspace();
    let set = workspace.sample_sets.get_mut(grammar)?;
    let mut has_new_names = set.files.is_none();
    let (mut old, mut new, mut has_new_texts) = (set.files.take().unwrap_or_default(), BTreeMap::new(), false);
    for (path, saved_text) in scan.files {
        let Ok(uri) = base.join(&utf8_percent_encode(&path, ESCAPED_IN_PATHS).to_string()) else { continue };
        let key = FileKey::of(&uri);
        if key == FileKey::of(grammar) || new.contains_key(&key) {
            continue;
        }
        let file = match old.remove(&key) {
            Some(file) if file.saved_text == saved_text => file,
            previous => {
                (has_new_names, has_new_texts) = (has_new_names || previous.is_none(), true);
                let diagnostics = previous.map(|file| file.diagnostics).unwrap_or_default();
                StoredSample { uri, path, saved_text, checked: None, diagnostics }
            }
        };
        new.insert(key, file);
    }
    has_new_names |= !old.is_empty();
    let index_of = |problem: &Problem| patterns.valid.iter().position(|pattern| pattern.span == problem.span);
    let problems: Vec<_> =
        scan.problems.into_iter().filter_map(|problem| Some((index_of(&problem)?, problem))).collect();
    if has_new_names || has_new_texts || problems != set.scan_problems {
        set.signals.recheck.notify_one();
    }
    let names = new.values().map(|file| file.uri.clone()).collect();
    (set.files, set.scan_problems) = (Some(new), problems);
    drop(workspace);
    for removed in old.values().filter(|file| !file.diagnostics.is_empty()) {
        check::publish_file(session, &removed.uri);
    }
    if has_new_names {
        announce(session, grammar, names);
    }
    Some(())
}

enum SamplesFound {}

impl Notification for SamplesFound {
    type Params = Value;
    const METHOD: &'static str = "ll1/samples";
}

/// Tells the client which files are this grammar's samples, so that it can send those that are open.
pub fn announce(session: &Session, grammar: &Url, samples: Vec<Url>) {
    let (client, params) = (session.client.clone(), json!({"uri": grammar, "samples": samples}));
    runtime::spawn_eagerly(async move { client.send_notification::<SamplesFound>(params).await });
}

/// The disk is polled, because not every editor can watch files: Neovim on Linux does not.
#[cfg(not(target_family = "wasm"))]
async fn read(session: &Session, grammar: &Url, patterns: &Patterns) -> Option<Scan> {
    const MIN_POLL_INTERVAL: Duration = Duration::from_secs(2);
    /// The pause between two scans is at least this many times a scan, so that polling takes 1% of a processor at most.
    const PAUSE_FACTOR: u32 = 100;

    let to_path = |url: &Url| url.to_file_path().ok().filter(|_| url.scheme() == "file");
    let folder = to_path(grammar)?.parent()?.to_owned();
    let roots: Vec<_> = session.workspace().roots.iter().filter_map(to_path).collect();
    let (patterns, permit) = (patterns.clone(), session.job_permit().await);
    let scan = tokio::task::spawn_blocking(move || {
        let (_permit, began) = (permit, std::time::Instant::now());
        let root = roots.iter().find(|root| crate::disk::is_inside(&folder, root)).unwrap_or(&folder);
        let (files, problems) = crate::disk::samples(&folder, root, &patterns);
        let files = files.into_iter().map(|file| (file.path, as_in_an_editor(&file.text))).collect();
        Scan { files, problems, next: Some(MIN_POLL_INTERVAL.max(began.elapsed() * PAUSE_FACTOR)) }
    });
    scan.await.ok()
}

/// Editors do not count a byte-order mark in their columns.
#[cfg(not(target_family = "wasm"))]
fn as_in_an_editor(bytes: &[u8]) -> String {
    crate::model::sample_files::shown_text(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes))
}

/// The client lists the folders, the patterns are matched here, and the client reads the matches. It is the client that
/// keeps both inside the workspace. One that has no files, as the web page, answers with an error.
#[cfg(target_family = "wasm")]
async fn read(session: &Session, grammar: &Url, patterns: &Patterns) -> Option<Scan> {
    use ll1_syntax::problem::Code;
    use lsp_types::request::Request;

    use crate::model::sample_files::{ALL_SAMPLE_BYTES, MOST_SAMPLES, SAMPLE_BYTES};

    enum ListFiles {}
    impl Request for ListFiles {
        type Params = Value;
        type Result = Vec<String>;
        const METHOD: &'static str = "ll1/listFiles";
    }
    enum ReadFiles {}
    impl Request for ReadFiles {
        type Params = Value;
        type Result = Vec<Option<String>>;
        const METHOD: &'static str = "ll1/readFiles";
    }

    let mut scan = Scan { files: Vec::new(), problems: Vec::new(), next: None };
    for pattern in &patterns.valid {
        let (folder, depth) = pattern.base();
        let params = json!({"uri": grammar, "folder": folder, "depth": depth});
        let mut paths = session.client.send_request::<ListFiles>(params).await.ok()?;
        paths.retain(|path| pattern.matches(path) && scan.files.iter().all(|(known, _)| known != path));
        let wanted = scan.files.len() + paths.len();
        paths.truncate(MOST_SAMPLES - scan.files.len());
        let room = ALL_SAMPLE_BYTES.saturating_sub(scan.files.iter().map(|(_, text)| text.len()).sum());
        let params = json!({"uri": grammar, "paths": paths, "maxBytes": SAMPLE_BYTES, "maxTotalBytes": room});
        let texts = session.client.send_request::<ReadFiles>(params).await.ok()?;
        scan.files.extend(paths.into_iter().zip(texts).filter_map(|(path, text)| Some((path, text?))));
        if scan.files.len() < wanted {
            let message = "some samples are left out, as they cannot be read or are over the limits";
            scan.problems.push(Problem::new(Code::Limit, pattern.span, message));
        }
    }
    Some(scan)
}
