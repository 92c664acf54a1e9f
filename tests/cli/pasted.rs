//! Programs as people save and paste them: the same result, or a message that names the cause.

use plkit_harness::{Trial, test};

use crate::Desk;

/// For each extension, a program with a space before its first `-`.
const PROGRAMS: [(&str, &str); 16] = [
    ("int", "5 - 2"),
    ("let", "let x = 5\nin x - 2"),
    ("proc", "(fun x (x - 2))\n5"),
    ("fun", "(5 - 2)\n:: nil"),
    ("ref", "!(ref 5)\n - 2"),
    ("mut", "let x = 5\nin x - 2"),
    ("ptr", "let x = 5\nin x - 2"),
    ("typed", "let x = 5\nin x - 2"),
    ("logic", "a\n -> a"),
    ("k--", "write\n(5 - 2)"),
    ("k-", "write\n(5 - 2)"),
    ("k", "write\n(5 - 2)"),
    ("sm5", "[push -3;\nput]"),
    ("m", "write\n(5 - 2)"),
    ("n", "val _ =\nprint_int (5 - 2)"),
    ("rab", "analysis A = ana\nval x = 5 - 2 end"),
];

pub(crate) fn tests() -> Vec<Trial> {
    vec![
        test("every_encoding_gives_the_same_result", every_encoding_gives_the_same_result),
        test("a_pasted_character_is_read_or_named", a_pasted_character_is_read_or_named),
    ]
}

/// The exit status, the output and the messages of a run.
fn run(name: &str, bytes: impl AsRef<[u8]>) -> (Option<i32>, String, String) {
    let desk = Desk::new();
    desk.write(name, bytes);
    let output = desk.command(&format!("run {name}")).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code(), stdout, stderr)
}

fn every_encoding_gives_the_same_result() {
    for (extension, program) in PROGRAMS.into_iter().chain([("lam", "(\\x. x)\ny")]) {
        let plain = run(&format!("a.{extension}"), program);
        assert_eq!(plain.0, Some(0), "{plain:?}");
        let marked = format!("\u{feff}(* 한 *) {}", program.replace('\n', "\r\n"));
        for bytes in [
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.into_bytes(),
            [b"(* \xc7\xd1 *) ", program.as_bytes()].concat(),
        ] {
            assert_eq!(run(&format!("A.{}", extension.to_uppercase()), bytes), plain);
        }
    }
}

fn a_pasted_character_is_read_or_named() {
    for (extension, program) in PROGRAMS {
        let name = format!("a.{extension}");
        let plain = run(&name, program);
        for (pasted, cause) in [
            ("\u{a0}-", "no-break space"),
            ("\u{3000}-", "ordinary space"),
            (" \u{200b}-", "invisible"),
            (" −", "type `-`"),
            (" “-", "type `\"`"),
        ] {
            let found = run(&name, program.replacen(" -", pasted, 1));
            let is_named = found.0 == Some(3) && found.2.contains(cause);
            assert!(found == plain || is_named, "{name} with {pasted:?}: {found:?}");
        }
    }
}
