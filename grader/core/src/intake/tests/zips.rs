//! Students' own zips, and zips that must be refused.

use plkit_base::Limits;

use super::*;

/// The submission of a student who handed in this zip. It is the same in a download and in a plain
/// folder, and a classmate is not harmed.
fn handed_in(bytes: &[u8]) -> (Desk, Submission) {
    let desk = Desk::with(&["c/other.ml"]);
    desk.write("c/own.zip", bytes);
    desk.write("c.zip", zip(&[("other_1_2_other.ml", b"fine"), ("own_3_4_own.zip", bytes)]));
    let (plain, mut download) = (desk.class(&["c"]), desk.class(&["c.zip"]));
    assert_eq!(names(&plain), names(&download));
    assert_eq!(contents(&download.submissions[0]), "fine");
    (desk, download.submissions.remove(1))
}

fn replace(mut bytes: Vec<u8>, from: &[u8], to: &[u8]) -> Vec<u8> {
    while let Some(at) = bytes.windows(from.len()).position(|window| window == from) {
        bytes[at..at + from.len()].copy_from_slice(to);
    }
    bytes
}

/// Overwrites a field of the first entry, which lies two bytes later in the central header.
fn with_field(mut bytes: Vec<u8>, local_offset: usize, value: &[u8]) -> Vec<u8> {
    let central = bytes.windows(4).rposition(|window| window == b"PK\x01\x02").unwrap();
    for at in [local_offset, central + local_offset + 2] {
        bytes[at..at + value.len()].copy_from_slice(value);
    }
    bytes
}

#[test]
fn the_solution_is_found_among_an_archivers_leavings() {
    let files = ["hw/a.ml", "hw/.DS_Store", "__MACOSX/hw/._a.ml", "hw/_build/default/a.ml"];
    let (_desk, one) = handed_in(&zip_of(&files));
    assert_eq!((contents(&one), one.remarks().len()), ("hw/a.ml".into(), 0));
    assert!(one.path().unwrap().ends_with("c.zip/own_3_4_own.zip/hw/a.ml"));
    let (_desk, one) = handed_in(&zip_of(&["p/Cargo.toml", "p/src/main.rs", "p/target/out.rs"]));
    assert_eq!(one.name(), "main.rs");
}

#[test]
fn a_named_zip_is_one_students_or_a_class() {
    let class = |files: &[&str]| {
        let desk = Desk::new();
        desk.write("z.zip", zip_of(files));
        names(&desk.class(&["z.zip"]))
    };
    assert_eq!(class(&["hw/a.ml", "hw/report.pdf"]), ["z: a.ml"]);
    assert_eq!(class(&["fun.ml", "tests.ml"]), ["z: fun.ml"]);
    assert_eq!(class(&["report.pdf"]), ["z: ?"]);
    assert_eq!(class(&["가.ml", "\u{1100}\u{1161}.ml"]).len(), 2);
    assert_eq!(class(&["c/a.ml", "c/b.ml"]), ["a: a.ml", "b: b.ml"]);
    assert_eq!(class(&["a/fun.ml", "b/report.pdf"]), ["a: fun.ml", "b: ?"]);
}

#[test]
fn names_without_the_unicode_flag_are_korean_or_western() {
    let named = |raw: &[u8]| {
        let blank = "#".repeat(raw.len());
        let bytes = zip(&[(&format!("{blank}.ml"), b"")]);
        handed_in(&replace(bytes, blank.as_bytes(), raw)).1.name()
    };
    assert_eq!(named(&encoding_rs::EUC_KR.encode("똠 과제").0), "똠 과제.ml");
    assert_eq!(named("\u{1100}\u{1161}".as_bytes()), "가.ml");
    assert_eq!(named(b"Pr\x81fung"), "Prüfung.ml");
    assert_eq!(named(b"N\xa3\xa4ez"), "Núñez.ml");
    assert_eq!(named(b"G\x94\xe1mann"), "Gößmann.ml");
    assert_eq!(named(b"P\x84\x84kk\x94nen"), "Pääkkönen.ml");
    assert_eq!(named(&encoding_rs::EUC_KR.encode("한").0), "한.ml");
}

#[test]
fn a_bad_zip_is_explained() {
    let good = zip_of(&["a.ml"]);
    assert_missing(&handed_in(&good[..good.len() / 2]).1, "own.zip was not read: it is damaged");
    assert_missing(&handed_in(b"").1, "not a zip");
    assert_missing(&handed_in(&with_field(good.clone(), 6, &[1])).1, "it is encrypted");
    assert_missing(&handed_in(&with_field(good.clone(), 14, b"sum?")).1, "a.ml was not read");
    assert_missing(&handed_in(&zip_of(&["a.ml", "b.ml"])).1, "own.zip/a.ml, own.zip/b.ml");
    let twice = replace(zip(&[("one.ml", b"1"), ("two.ml", b"2")]), b"two.ml", b"one.ml");
    assert_missing(&handed_in(&twice).1, "two files of one name");
    // That we lack a method is no reason for a 0.
    let (_desk, one) = handed_in(&with_field(good, 8, &[12]));
    assert!(matches!(&one.content, Content::Unreadable(why) if why.contains("Deflate")), "{one:?}");
}

#[test]
fn a_broken_download_is_refused_unless_it_is_one_of_many() {
    let desk = Desk::with(&["a.zip", "b.ml"]);
    let error = Class::find(&[desk.0.path().join("a.zip")], "fun.ml").unwrap_err();
    assert!(error.message.ends_with("it is damaged, or not a zip"), "{error:?}");
    assert_eq!(names(&desk.class(&["a.zip", "b.ml"])), ["a: ?", "b: b.ml"]);
}

#[test]
fn entries_that_leave_the_folder_are_refused() {
    for name in ["../a.ml", "hw/../../a.ml", "..\\a.ml", "/tmp/a.ml", "C:\\a.ml"] {
        assert_missing(&handed_in(&zip_of(&[name])).1, "its path leaves the folder");
    }
    let (_desk, one) = handed_in(&zip_of(&["a.ml", "../b.ml"]));
    assert_eq!(one.remarks(), ["own.zip/../b.ml was not read: its path leaves the folder."]);

    let desk = Desk::new();
    desk.write("c.zip", zip_of(&["a/fun.ml", "b/../a/fun.ml", "../c/fun.ml", "/d.ml"]));
    let class = desk.class(&["c.zip"]);
    assert_eq!((names(&class), class.ignored.len()), (vec!["a: fun.ml".into(), "b: ?".into()], 2));
}

#[test]
fn a_link_in_a_zip_is_refused() {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    writer.add_symlink("fun.ml", "../other.ml", SimpleFileOptions::default()).unwrap();
    assert_missing(&handed_in(&writer.finish().unwrap().into_inner()).1, "a symbolic link");
}

#[test]
fn zips_are_opened_within_limits() {
    let nested = |depth| (1..depth).fold(zip_of(&["a.ml"]), |inner, _| zip(&[("in.zip", &inner)]));
    assert_eq!(contents(&handed_in(&nested(3)).1), "a.ml");
    assert_missing(&handed_in(&nested(4)).1, "it lies inside 3 other zips");

    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for number in 0..=20_000 {
        writer.add_directory(number.to_string(), SimpleFileOptions::default()).unwrap();
    }
    assert_missing(&handed_in(&writer.finish().unwrap().into_inner()).1, "more than 20,000 files");

    let large = zip(&[("a.ml", &vec![b' '; Limits::SOURCE + 1])]);
    assert_missing(&handed_in(&large).1, "larger than 64 MB");
    let understated = with_field(large, 22, &10_u32.to_le_bytes());
    assert_missing(&handed_in(&understated).1, "a.ml was not read");
}

#[test]
fn a_zip_beside_a_solution_is_a_backup() {
    let desk = Desk::with(&["c/a/hw.ml", "c/b/hw.ml", "c/b/broken.zip", "c/d/tests.ml"]);
    desk.write("c/a/old.zip", zip_of(&["hw.ml"]));
    desk.write("c/d/work.zip", zip_of(&["fun.ml"]));
    let class = desk.class(&["c"]);
    let graded: Vec<_> = class.submissions.iter().map(contents).collect();
    assert_eq!(graded, ["c/a/hw.ml", "c/b/hw.ml", "fun.ml"]);
    assert_eq!(class.submissions[0].remarks(), ["hw.ml was graded, and not old.zip/hw.ml."]);
}
