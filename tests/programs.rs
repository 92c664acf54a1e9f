//! Runs every program under `tests/programs` and `examples` and compares what `plkit` prints.
//!
//! The program `name.ext` has the transcript `name.out`; an example's is under
//! `tests/programs/examples`. Each `$ plkit ...` line of a transcript is run in the program's
//! folder. Without a transcript the command is `plkit run name.ext`.
//!
//! An nML program must print the same when its machine collects at every allocation.
//!
//! `PLKIT_BLESS=1 cargo test --test programs` rewrites the transcripts.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use libtest_mimic::{Arguments, Failed, Trial};
use walkdir::WalkDir;

const PLKIT: &str = env!("CARGO_BIN_EXE_plkit");
const PROMPT: &str = "$ plkit ";

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let transcripts = root.join("tests/programs");
    let mut trials = Vec::new();
    for program in files_under(&transcripts).filter(|path| !path.ends_with(".out")) {
        trials.push(trial(transcripts.join(&program), &transcripts, &program));
    }
    // These folders hold submissions, not programs.
    let is_program = |path: &String| !path.starts_with("class") && !path.starts_with("python");
    for program in files_under(&root.join("examples")).filter(is_program) {
        let name = format!("examples/{program}");
        trials.push(trial(root.join(&name), &transcripts, &name));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// The files under a folder, relative to it, but for those that describe it.
fn files_under(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let folder = folder.to_owned();
    let entries = WalkDir::new(&folder).sort_by_file_name().into_iter().map(Result::unwrap);
    entries
        .filter(|entry| entry.file_type().is_file() && entry.file_name() != "README.md")
        .map(move |entry| entry.path().strip_prefix(&folder).unwrap().display().to_string())
}

fn trial(program: PathBuf, transcripts: &Path, name: &str) -> Trial {
    let transcript = transcripts.join(name).with_extension("out");
    Trial::test(name, move || compare(&program, &transcript))
}

fn compare(program: &Path, transcript: &Path) -> Result<(), Failed> {
    let expected = fs::read_to_string(transcript).unwrap_or_default();
    let default = format!("run {}", program.file_name().unwrap().display());
    let mut commands: Vec<&str> = expected.lines().filter_map(|l| l.strip_prefix(PROMPT)).collect();
    if commands.is_empty() {
        commands.push(&default);
    }
    let folder = program.parent().unwrap();
    let all = |stress| {
        commands
            .iter()
            .map(|command| record(command, folder, stress))
            .collect::<Vec<_>>()
            .join("\n")
    };
    let actual = all(false);
    if program.extension().is_some_and(|extension| extension == "n") {
        assert_eq!(all(true), actual, "with PLKIT_GC_STRESS");
    }
    if actual == expected {
        return Ok(());
    }
    if std::env::var_os("PLKIT_BLESS").is_some_and(|value| value == "1") {
        fs::create_dir_all(transcript.parent().unwrap())?;
        return Ok(fs::write(transcript, actual)?);
    }
    let file = transcript.display();
    Err(format!("{file} has\n{expected}\nbut now it is\n{actual}\nPLKIT_BLESS=1 accepts this.")
        .into())
}

fn record(command: &str, folder: &Path, stress: bool) -> String {
    let arguments = shlex::split(command).expect("a command with balanced quotes");
    let mut plkit = Command::new(PLKIT);
    plkit.envs(stress.then_some(("PLKIT_GC_STRESS", "1")));
    let output = plkit.args(arguments).current_dir(folder).stdin(Stdio::null()).output().unwrap();
    let mut text = format!("{PROMPT}{command}\n{}", String::from_utf8_lossy(&output.stdout));
    if !output.stderr.is_empty() {
        text += &format!("--- stderr\n{}", String::from_utf8_lossy(&output.stderr));
    }
    match output.status.code() {
        Some(0) => text,
        Some(status @ 1..=5) => text + &format!("--- status {status}\n"),
        _ => panic!("plkit crashed ({}), which no transcript may expect:\n{text}", output.status),
    }
}
