//! Classes in folders and zips that the tests lay out.

use super::*;

/// Each student with their file, or `?`, when `arguments` are named among `files`.
fn found(files: &[&str], arguments: &[&str]) -> Vec<String> {
    let root = tempfile::tempdir().unwrap();
    for file in files {
        let path = root.path().join(file);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, "").unwrap();
    }
    let paths: Vec<_> = arguments.iter().map(|path| root.path().join(path)).collect();
    let describe = |one: Submission| {
        let file = if one.content == Content::File { one.path } else { "?".into() };
        let line = format!("{}: {}", one.student, file.display());
        line.replace(&format!("{}/", root.path().display()), "")
    };
    Class::find(&paths, "fun.ml").unwrap().submissions.into_iter().map(describe).collect()
}

#[test]
fn files_and_subfolders_are_students() {
    let files = ["c/과제.ML", "c/a/src/hw.ml", "c/a/._hw.ml", "c/notes.txt", "c/__MACOSX/a.ml"];
    assert_eq!(found(&files, &["c"]), ["a: c/a/src/hw.ml", "과제: c/과제.ML"]);
}

#[test]
fn does_not_guess_among_several_files() {
    let files = ["c/a/fun.ml", "c/a/try.ml", "c/b/one.ml", "c/b/two.ml", "c/d/report.pdf"];
    assert_eq!(found(&files, &["c"]), ["a: c/a/fun.ml", "b: ?", "d: ?"]);
}

#[test]
fn every_language_is_taken_but_none_is_preferred() {
    let files = ["c/a.N", "c/b.nml", "c/d/Cargo.toml", "c/d/src/main.rs", "c/d/target/out.rs"];
    assert_eq!(found(&files, &["c"]), ["a: c/a.N", "b: c/b.nml", "d: c/d/src/main.rs"]);
    let files = ["c/a/fun.n", "c/a/try.ml", "c/b/fun.ml", "c/b/fun.rs"];
    assert_eq!(found(&files, &["c"]), ["a: c/a/fun.n", "b: ?"]);
    assert_eq!(Class::extensions("sum.proc"), ["proc"]);
}

#[test]
fn namesakes_are_told_apart_and_repeats_dropped() {
    let files = ["a/hw.ml", "b/hw.ml"];
    assert_eq!(found(&files, &["a", "b/hw.ml", "a/../b"]), ["a: a/hw.ml", "b: b/hw.ml"]);
    assert_eq!(found(&["c/x.ml", "c/x.ML"], &["c"]), ["c/x.ML: c/x.ML", "c/x.ml: c/x.ml"]);
}
