//! What the commands write: to a pipe, as a patch, and over a file.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::command::{BINARY, ll1_in, run};

#[test]
fn a_closed_pipe_keeps_the_status() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("good.ll1"), "S -> x S | y\n").unwrap();
    // Its errors fill the output buffer several times.
    let undefined: String = (0..1_000).map(|at| format!("<s> ::= x{at} <r{at}>\n")).collect();
    fs::write(folder.path().join("bad.ll1"), undefined).unwrap();
    fs::write(folder.path().join("messy.ll1"), "S->a\n").unwrap();
    let cases = [
        ("check good.ll1", 0),
        ("check bad.ll1", 1),
        ("check good.ll1 bad.ll1 --format json", 1),
        ("check bad.ll1 missing.ll1", 2),
        ("parse good.ll1 x x x", 1),
        ("fmt --check messy.ll1", 1),
    ];
    for (arguments, status) in cases {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = Command::new(BINARY);
        command.args(arguments.split(' ')).current_dir(folder.path()).stdout(closed).stderr(Stdio::null());
        assert_eq!(command.status().unwrap().code(), Some(status), "{arguments}");
    }
}

#[test]
fn a_hard_link_stays_one_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("g.ll1"), folder.path().join("link.ll1"));
    fs::write(&path, "S   ->   a\n").unwrap();
    fs::hard_link(&path, &link).unwrap();
    assert_eq!(ll1_in(folder.path(), "fmt g.ll1").status, 0);
    assert_eq!(fs::read_to_string(&link).unwrap(), "S -> a\n");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_hard_link_that_cannot_grow_keeps_its_text() {
    let folder = tempfile::tempdir().unwrap();
    // The limit below is 512 bytes, which the file is within and its repair is not.
    let text = format!("// {}\nE -> E + n | n\n", "x".repeat(490));
    fs::write(folder.path().join("g.ll1"), &text).unwrap();
    fs::hard_link(folder.path().join("g.ll1"), folder.path().join("link.ll1")).unwrap();
    // Passing the limit sends a signal in the middle of the write.
    let script = format!("ulimit -f 1; exec '{BINARY}' fix g.ll1");
    let ran = run(Command::new("sh").args(["-c", &script]).current_dir(folder.path()), "");
    assert!(ran.status == 2 && ran.err.contains("cannot write g.ll1"), "{}", ran.err);
    assert_eq!(fs::read_to_string(folder.path().join("link.ll1")).unwrap(), text);
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_a_hard_link_whole() {
    use std::io::Write;

    let folder = tempfile::tempdir().unwrap();
    let (path, comment) = (folder.path().join("g.ll1"), format!("// {}\n", "x".repeat(8 << 20)));
    fs::write(&path, format!("S     -> a\n{comment}")).unwrap();
    fs::hard_link(&path, folder.path().join("link.ll1")).unwrap();
    // The shell is started first, so that it can send the signal at once.
    let mut sender = Command::new("sh").args(["-c", "read id && kill -INT $id"]).stdin(Stdio::piped()).spawn().unwrap();
    let mut child = Command::new(BINARY).arg("fmt").arg(&path).env("TMPDIR", folder.path()).spawn().unwrap();
    // A third file appears when the writing begins.
    let files = || fs::read_dir(folder.path()).unwrap().count();
    while files() == 2 && child.try_wait().unwrap().is_none() {}
    let mut pipe = sender.stdin.take().unwrap();
    if child.try_wait().unwrap().is_none() {
        writeln!(pipe, "{}", child.id()).unwrap();
    }
    drop(pipe);
    sender.wait().unwrap();
    child.wait().unwrap();
    assert!(fs::read_to_string(&path).unwrap() == format!("S -> a\n{comment}"), "the write was cut short");
    assert_eq!(files(), 2);
}

#[cfg(unix)]
#[test]
fn a_dangling_link_gets_its_target() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.ll1"), "S -> a\n").unwrap();
    fs::create_dir(folder.path().join("site")).unwrap();
    std::os::unix::fs::symlink("page.html", folder.path().join("site/link.html")).unwrap();
    assert_eq!(ll1_in(folder.path(), "report g.ll1 -o site/link.html").status, 0);
    assert!(folder.path().join("site/link.html").is_symlink());
    assert!(fs::read_to_string(folder.path().join("site/page.html")).unwrap().starts_with("<!DOCTYPE html>"));
}

#[cfg(unix)]
#[test]
fn a_file_is_rewritten_only_by_those_who_may_write_it_and_keeps_its_owner() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;
    const NOBODY: u32 = 65_534;
    let folder = tempfile::tempdir().unwrap();
    let (path, binary) = (folder.path().join("g.ll1"), folder.path().join("ll1"));
    // Another process makes the copy: one that this process had open for writing might still be busy when it is run.
    assert_eq!(run(Command::new("cp").arg(BINARY).arg(&binary), "").status, 0);
    fs::write(&path, "S->a\n").unwrap();
    fs::set_permissions(folder.path(), fs::Permissions::from_mode(0o777)).unwrap();
    let owner = fs::metadata(&path).unwrap().uid();
    let format_with_mode = |mode: u32| {
        fs::set_permissions(&path, fs::Permissions::from_mode(mode)).unwrap();
        let mut command = Command::new(&binary);
        // Root may write anything, so it runs the command as a stranger.
        if owner == 0 {
            command.uid(NOBODY).gid(NOBODY);
        }
        run(command.arg("fmt").arg(&path), "")
    };
    // Only the group may write, which is neither the owner's right nor a stranger's.
    let refused = format_with_mode(0o464);
    assert!(refused.status == 2 && refused.err.contains("permission denied"), "{}", refused.err);
    assert_eq!(fs::read_to_string(&path).unwrap(), "S->a\n");
    assert_eq!(format_with_mode(0o666).status, 0);
    assert_eq!((fs::read_to_string(&path).unwrap().as_str(), fs::metadata(&path).unwrap().uid()), ("S -> a\n", owner));
}

const REPAIRABLE: &str = "// café\nE -> E + n | n\n";

/// Paths, and the bytes of a grammar that `ll1 fix` changes.
fn awkward_files() -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = format!("\u{feff}{REPAIRABLE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    vec![
        ("sub/g.ll1", REPAIRABLE.into()),
        ("sub/my grammar é.ll1", REPAIRABLE.into()),
        ("marked.ll1", format!("\u{feff}{REPAIRABLE}").into()),
        ("legacy.ll1", b"// caf\xe9\nE -> E + n | n\n".into()),
        ("utf16.ll1", utf16),
        ("crlf.ll1", REPAIRABLE.replace('\n', "\r\n").into()),
        ("cr.ll1", REPAIRABLE.replace('\n', "\r").into()),
        ("unended.ll1", REPAIRABLE.trim_end().into()),
        #[cfg(unix)]
        ("a\"b\tc.ll1", REPAIRABLE.into()),
    ]
}

fn diff(folder: &Path, path: impl AsRef<Path>) -> Vec<u8> {
    Command::new(BINARY).args(["fix", "--diff"]).arg(path.as_ref()).current_dir(folder).output().unwrap().stdout
}

#[test]
fn a_diff_names_the_file_from_the_working_folder_and_has_its_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let (sub, other) = (folder.path().join("sub"), folder.path().join("other"));
    [&sub, &other].into_iter().for_each(|made| fs::create_dir(made).unwrap());
    fs::write(sub.join("my g.ll1"), b"// caf\xe9\nE -> E + n | n\n").unwrap();
    let start = b"--- ./sub/my g.ll1\t\n+++ ./sub/my g.ll1\t\n@@ -1,2 +1,3 @@\n // caf\xe9\n-E -> E + n | n\n";
    for path in ["sub/my g.ll1".into(), "./sub/../sub/my g.ll1".into(), sub.join("my g.ll1")] {
        assert!(diff(folder.path(), &path).starts_with(start), "{path:?}");
    }
    assert!(diff(&other, sub.join("my g.ll1")).starts_with(b"--- ./../sub/my g.ll1\t\n"));
}

#[test]
#[ignore = "needs git and patch"]
fn applying_a_diff_gives_what_fix_writes() {
    for (path, bytes) in awkward_files() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join(path);
        fs::create_dir(folder.path().join("sub")).unwrap();
        fs::write(&file, &bytes).unwrap();
        let patch = diff(folder.path(), path);
        assert_eq!(run(Command::new(BINARY).arg("fix").arg(&file), "").status, 0);
        let fixed = fs::read(&file).unwrap();
        for [tool, flag] in [["git", "apply"], ["patch", "-p0"], ["patch", "-p1"]] {
            fs::write(&file, &bytes).unwrap();
            let ran = run(Command::new(tool).arg(flag).current_dir(folder.path()), &patch);
            assert_eq!(fs::read(&file).unwrap(), fixed, "{tool} {flag} on {path}: {}{}", ran.out, ran.err);
        }
    }
}
