//! The commands that the README and the docs show, each page's in order, on a desk of its own.

use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::Path;
use std::process::Stdio;

use plkit_harness::{Trial, ocaml_test, test, with_python};
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{Desk, shipped};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const DOUBLE_N: &str = "fun double n = n + n\n";
const DOUBLE_ML: &str = "let double n = n + n\n";

pub(crate) fn tests() -> Vec<Trial> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let docs = docs.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let pages = docs.filter(|page| page.ends_with(".md")).chain(["README.md".to_owned()]);
    let trial = |page: String| {
        let (name, shown) = (format!("manual::{page}"), shown_in(&shipped(&page)));
        let needs_ocaml = shown.iter().any(|it| it.line.contains(".ml"));
        let needs_python = shown.iter().any(|it| it.line.contains("python3"));
        let is_worth_it = shown.iter().any(|it| it.line.contains("plkit "));
        let body = move || follow(&shown);
        let trial = if needs_ocaml { ocaml_test(name, body) } else { test(name, body) };
        is_worth_it.then(|| if needs_python { with_python(trial) } else { trial })
    };
    pages.filter_map(trial).collect()
}

struct Shown {
    line: String,
    /// What the page says that it prints.
    transcript: Option<String>,
}

/// The lines of the blocks marked `sh`, and the blocks marked `text` that start with a prompt.
fn shown_in(page: &str) -> Vec<Shown> {
    let mut shown = Vec::new();
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(script) = block.strip_prefix("sh\n") {
            let lines = script.lines().map(|it| it.replace("cargo run --release --", "plkit"));
            shown.extend(lines.map(|line| Shown { line, transcript: None }));
        } else if let Some(session) = block.strip_prefix("text\n$ ") {
            let (line, printed) = session.split_once('\n').unwrap();
            shown.push(Shown { line: line.to_owned(), transcript: Some(printed.to_owned()) });
        }
    }
    shown
}

/// The examples, and the files that the pages suppose their reader to have.
fn furnished() -> Desk {
    let desk = Desk::new();
    for entry in WalkDir::new(Path::new(ROOT).join("examples")) {
        let path = entry.unwrap().into_path();
        if let Ok(bytes) = fs::read(&path) {
            desk.write(path.strip_prefix(ROOT).unwrap().to_str().unwrap(), bytes);
        }
    }
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("example_1_2_double.n", SimpleFileOptions::default()).unwrap();
    zip.write_all(DOUBLE_N.as_bytes()).unwrap();
    let zip = zip.finish().unwrap().into_inner();
    desk.write("download.zip", &zip);
    desk.write("submissions.zip", &zip);
    desk.write("gradebook.csv", "Student,ID,Section\nExample,1,A\n");
    desk.write("solution.ml", DOUBLE_ML);
    desk.write("solution.n", DOUBLE_N);
    desk.write("ast.n", DOUBLE_N);
    desk.write("main.n", "val _ = print_int 1\n");
    desk.write("sum.k--", "write (1 + 2)\n");
    desk.write("class/example.py", shipped("examples/python/proc.py"));
    desk.text("new hw3 --from solution.n", 0);
    desk
}

/// The arguments of the line's `plkit`, wherever that stands, without what a shell would take.
fn arguments(line: &str) -> Option<Vec<String>> {
    let words = shlex::split(&line.replace("$SLURM_ARRAY_TASK_ID", "1"))?;
    if let [quoted] = &words[..] {
        return quoted.starts_with("plkit ").then(|| arguments(quoted))?;
    }
    let own = words.split(|word| word == "|").find_map(|it| it.strip_prefix(&["plkit".into()]))?;
    Some(own.iter().take_while(|word| *word != ">").cloned().collect())
}

fn follow(page: &[Shown]) {
    let desk = furnished();
    let mut folder = desk.path("");
    for Shown { line, transcript } in page {
        if let Some(inner) = line.strip_prefix("cd examples/") {
            folder = desk.path("examples").join(inner);
        }
        let Some(arguments) = arguments(line) else { continue };
        let has = |word: &str| arguments.iter().any(|it| it == word);
        let mut command = desk.command("");
        command.args(&arguments).current_dir(&folder).env("PLKIT_HOME", desk.path("home"));
        if has("serve") || has("--watch") {
            let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
            let spoke = child.stdout.as_mut().unwrap().read_exact(&mut [0]);
            child.kill().and_then(|()| child.wait()).unwrap();
            assert!(spoke.is_ok(), "{line}");
            continue;
        }
        let Some(transcript) = transcript else {
            let ended = command.output().unwrap();
            // A starter that is checked scores 0.
            let is_starter =
                has("check") && String::from_utf8_lossy(&ended.stdout).contains("\n0/");
            assert!(ended.status.success() || is_starter, "{line}\n{ended:?}");
            continue;
        };
        desk.write("proc.n", with_dynamic_scope());
        let (typed, expected): (Vec<_>, Vec<_>) = (transcript.lines())
            .partition(|it| has("repl") && (it.starts_with("# ") || it.starts_with("  ")));
        desk.write("typed", String::from_iter(typed.iter().map(|it| format!("{}\n", &it[2..]))));
        let ended = command.stdin(fs::File::open(desk.path("typed")).unwrap()).output().unwrap();
        let printed = String::from_utf8(ended.stdout).unwrap();
        assert_eq!(Vec::from_iter(printed.lines()), expected, "{line}\n{printed}");
    }
}

/// The solution whose report the page for students explains.
fn with_dynamic_scope() -> String {
    let right = plkit_tutorial::exercise("proc-eval").unwrap().solution(&Desk::new());
    right
        .replace(":: saved)", ":: env)")
        .replace("raise NoRule\n  | lookup", "raise Not_found\n  | lookup")
}
