//! The readers of what instructors and students hand to the grader.

use std::fs;
use std::io::{Cursor, Write};
use std::sync::LazyLock;

use plkit_grader::{Assignment, Class, Refusal, Roster};
use plkit_term::Interface;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::languages::show;

fn refused(Refusal { diagnostic, source }: Refusal) {
    show(&diagnostic, source.as_slice());
}

pub(crate) fn specification(bytes: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("assignment.yaml"), bytes).unwrap();
    fs::write(folder.path().join("reference.n"), "").unwrap();
    Assignment::load(folder.path().to_str().unwrap()).map_or_else(refused, drop);
}

/// Either a zip, or else a roster, a line `---`, and the names of the files in a zip.
pub(crate) fn download(bytes: &[u8]) {
    let parting = bytes.windows(5).position(|window| window == b"\n---\n");
    let (roster, zip) = match parting {
        Some(at) => (&bytes[..at], zip_of(&String::from_utf8_lossy(&bytes[at + 5..]))),
        None => (&[][..], bytes.to_vec()),
    };
    let folder = tempfile::tempdir().unwrap();
    let [download, gradebook] = ["download.zip", "gradebook.csv"].map(|it| folder.path().join(it));
    fs::write(&download, zip).and_then(|()| fs::write(&gradebook, roster)).unwrap();
    let Ok(mut class) = Class::find(&[download], "proc.ml") else { return };
    Roster::read(&gradebook).map_or_else(refused, |roster| drop(roster.enrol(&mut class)));
    let mut students = Vec::from_iter(class.submissions.iter().map(|it| it.student()));
    students.sort_unstable();
    students.dedup();
    assert_eq!(students.len(), class.submissions.len(), "two students have one name");
}

fn zip_of(names: &str) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for name in names.lines() {
        // A name that comes twice is left out.
        if zip.start_file(name, options).is_ok() {
            zip.write_all(name.as_bytes()).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}

/// What a running submission sends back, and what a specification lists as an answer.
pub(crate) fn answer(bytes: &[u8]) {
    const TYPES: &str = "type point = {x: int; tags: string list}
        type t = Leaf | Node of t * t | Text of string | Flags of bool list | At of point * unit";
    static INTERFACE: LazyLock<Interface> = LazyLock::new(|| Interface::parse(TYPES).unwrap());
    let ty = INTERFACE.parse_type("t * int list").unwrap();
    plkit_runner::fuzzing::read_answer(&INTERFACE, &ty, bytes);
    drop(INTERFACE.parse_value(&String::from_utf8_lossy(bytes), &ty));
}

/// A student's file, which is outlined before any compiler has accepted it.
pub(crate) fn solution(bytes: &[u8]) {
    plkit_runner::fuzzing::read_solution(&String::from_utf8_lossy(bytes));
}
