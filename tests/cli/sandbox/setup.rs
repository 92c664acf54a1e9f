//! The bundle's `setup.sh`, on images that are played by scripts on a PATH of the test's own.

use std::fs;
use std::process::Command;

use plkit_harness::{Trial, test};

use super::{classroom, installed};
use crate::Desk;

pub(super) fn tests() -> Vec<Trial> {
    vec![test("sandbox::setup_gets_a_new_enough_rust_or_says_why_not", rust_is_new_enough)]
}

/// A command that writes a `rustc` of this version to a path.
fn writing_rustc(path: &str, version: &str) -> String {
    format!(r#"printf '#!/bin/sh\necho rustc {version}\n' >"{path}"; chmod +x "{path}""#)
}

/// An `apt-get` that has one package, whose program has the same name.
fn apt_with(package: &str, version: &str) -> String {
    let install = writing_rustc(&format!("$PATH/{package}"), version);
    format!("case \"$*\" in update*) ;; *' {package}') {install} ;; *) exit 100 ;; esac")
}

/// The version of the compiler that the autograder will use, or else why the setup failed.
fn set_up(desk: &Desk, programs: &[(&str, &str)]) -> Result<String, String> {
    let _ = fs::remove_dir_all(desk.path("image"));
    fs::create_dir(desk.path("image")).unwrap();
    for tool in "bash sh chmod cp dirname find ln mkdir readlink rm".split(' ') {
        std::os::unix::fs::symlink(installed(tool), desk.path("image").join(tool)).unwrap();
    }
    programs.iter().for_each(|(name, body)| desk.script(&format!("image/{name}"), body));
    let mut setup = Command::new(desk.path("autograder/source/setup.sh"));
    let output = setup.env("PATH", desk.path("image")).output().unwrap();
    if !output.status.success() {
        return Err(String::from_utf8(output.stderr).unwrap());
    }
    let mut rustc = Command::new(desk.path("autograder/rust/bin/rustc"));
    Ok(String::from_utf8(rustc.arg("--version").output().unwrap().stdout).unwrap())
}

fn rust_is_new_enough() {
    let desk = classroom();
    desk.unpack_bundle("--rust");
    let (ocaml, old) = (("ocamlc", ""), ("rustc", "echo rustc 1.84.1"));
    let (versioned, plain) = (apt_with("rustc-1.85", "1.85.1"), apt_with("rustc", "1.100.0"));
    let too_old = apt_with("rustc", "1.75.0");
    let folder = "$RUSTUP_HOME/toolchains/stable/bin";
    let installer =
        format!("mkdir -p {folder}; {}", writing_rustc(&format!("{folder}/rustc"), "1.90.0"));
    let curl = format!("printf '%s\\n' {}", shlex::try_quote(&installer).unwrap());
    let no_linker = "[ \"$1\" = --version ] && echo rustc 1.85.0";

    for (programs, reason) in [
        (&[ocaml, old][..], "needs Rust 1.85 or later"),
        (&[ocaml], "this image has no rustc"),
        (&[ocaml, ("apt-get", &too_old), ("curl", "exit 6")], "this image has rustc 1.75.0"),
        (&[ocaml, ("rustc", no_linker)], "cannot link"),
        (&[old], "this image has no ocamlc"),
    ] {
        let errors = set_up(&desk, programs).unwrap_err();
        assert!(errors.contains(reason) && errors.contains("\nhelp: "), "{errors}");
    }
    for (programs, version) in [
        (&[ocaml, ("rustc", "echo rustc 1.85.0")][..], "1.85.0"),
        (&[ocaml, old, ("apt-get", &versioned)], "1.85.1"),
        (&[ocaml, ("apt-get", &plain)], "1.100.0"),
        (&[ocaml, old, ("curl", &curl)], "1.90.0"),
    ] {
        assert_eq!(set_up(&desk, programs), Ok(format!("rustc {version}\n")));
    }
    // The script and plkit must draw the line at the same version.
    let doctor = desk.command("doctor").env("PATH", desk.path("image")).output().unwrap().stdout;
    assert!(String::from_utf8(doctor).unwrap().contains("install Rust 1.85 or later"));
}
