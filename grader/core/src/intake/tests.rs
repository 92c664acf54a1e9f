//! Classes in folders and zips that the tests lay out.

mod downloads;
mod zips;

use std::io::{Cursor, Write};

use tempfile::TempDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::*;

/// A scratch folder.
pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Desk {
        Desk(tempfile::tempdir().unwrap())
    }

    /// A scratch folder with files that each hold their own path.
    pub(crate) fn with(files: &[impl AsRef<str>]) -> Desk {
        let desk = Desk::new();
        for file in files {
            desk.write(file.as_ref(), file.as_ref());
        }
        desk
    }

    pub(crate) fn write(&self, file: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(file);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    pub(crate) fn class(&self, arguments: &[&str]) -> Class {
        let paths: Vec<_> = arguments.iter().map(|path| self.0.path().join(path)).collect();
        Class::find(&paths, "fun.ml").unwrap()
    }
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A zip of files that each hold their own path.
fn zip_of(names: &[impl AsRef<str>]) -> Vec<u8> {
    zip(&names.iter().map(|name| (name.as_ref(), name.as_ref().as_bytes())).collect::<Vec<_>>())
}

/// Each student with the name of their file, or `?`.
fn names(class: &Class) -> Vec<String> {
    let describe = |one: &Submission| match one.content {
        Content::File => format!("{}: {}", one.student, one.name()),
        _ => format!("{}: ?", one.student),
    };
    class.submissions.iter().map(describe).collect()
}

fn contents(one: &Submission) -> String {
    String::from_utf8(one.read().unwrap()).unwrap()
}

#[track_caller]
fn assert_missing(one: &Submission, words: &str) {
    assert!(matches!(&one.content, Content::Missing(why) if why.contains(words)), "{one:?}");
}

/// Each student with their file, or `?`, when `arguments` are named among `files`.
fn found(files: &[&str], arguments: &[&str]) -> Vec<String> {
    let desk = Desk::with(files);
    let describe = |one: Submission| {
        let line = format!("{}: {}", one.student, one.path().unwrap_or(Path::new("?")).display());
        line.replace(&format!("{}/", desk.0.path().display()), "")
    };
    desk.class(arguments).submissions.into_iter().map(describe).collect()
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

#[test]
fn names_that_merely_look_like_canvas_are_left_alone() {
    let files = ["c/a.ml", "c/b.ml", "c/hw_1_2_final.ml"];
    assert_eq!(found(&files, &["c"])[2], "hw_1_2_final: c/hw_1_2_final.ml");
    let numbered = [1, 2, 3, 4].map(|number| format!("c/hw3_2026_1000{number}_fun.ml"));
    assert_eq!(Desk::with(&numbered).class(&["c"]).submissions.len(), 4);
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_only_inside_its_students_folder() {
    let desk = Desk::with(&["c/owner/fun.ml", "c/inside/v2.txt", "c/outside/try.ml", "c/up/x.pdf"]);
    let links =
        [("v2.txt", "inside/fun.ml"), ("../owner/fun.ml", "outside/fun.ml"), ("..", "up/c")];
    for (target, link) in links {
        std::os::unix::fs::symlink(target, desk.0.path().join("c").join(link)).unwrap();
    }
    let class = desk.class(&["c"]);
    assert_eq!(names(&class), ["inside: fun.ml", "outside: ?", "owner: fun.ml", "up: ?"]);
    assert_eq!(contents(&class.submissions[0]), "c/inside/v2.txt");
    assert_missing(&class.submissions[1], "fun.ml was not read: it is a link");
}

#[cfg(target_os = "linux")]
#[test]
fn korean_names_on_disk_are_decoded_and_composed() {
    use std::os::unix::ffi::OsStrExt;
    let desk = Desk::with(&["c/\u{1100}\u{1161}/\u{1102}\u{1161}.ml"]);
    desk.write(std::ffi::OsStr::from_bytes(&encoding_rs::EUC_KR.encode("c/똠방/과제.ml").0), "949");
    let class = desk.class(&["c"]);
    assert_eq!(names(&class), ["가: 나.ml", "똠방: 과제.ml"]);
    assert_eq!(contents(&class.submissions[1]), "949");
    assert!(class.submissions[1].path.ends_with("똠방/과제.ml"));
}
