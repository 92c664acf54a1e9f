//! `plkit bundle`

use std::fs;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use plkit_grader::{Assignment, unreadable, write_whole};
use serde_json::json;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::homework::{Named, Tests};
use super::{Finish, Output};
use crate::failure::Failure;
use crate::terminal::{self, one_line};

const SCRIPTS: [(&str, &str); 2] = [
    ("setup.sh", include_str!("bundle/setup.sh")),
    ("run_autograder", include_str!("bundle/run_autograder")),
];

#[derive(clap::Args)]
#[command(after_help = "\
The zip holds the reference and the hidden tests: give it to Gradescope alone.

Example:
  plkit bundle hw3 autograder.zip")]
pub(crate) struct Arguments {
    #[command(flatten)]
    named: Named,

    /// The zip to write
    #[arg(default_value = "autograder.zip")]
    zip: PathBuf,

    /// Install Rust too, for solutions that are written in it
    #[arg(long)]
    rust: bool,

    /// Show the hidden tests once the grades are published
    #[arg(long)]
    release_hidden: bool,

    /// A plkit for x86-64 Linux that runs on Ubuntu 22.04 [default: this one, with its libraries]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,

    #[command(flatten)]
    tests: Tests,

    #[command(flatten)]
    pub(super) output: Output,
}

type Files = Vec<(String, Vec<u8>)>;

pub(super) fn run(arguments: Arguments) -> Finish {
    let path = &arguments.zip;
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip")) {
        return Err(Failure::usage(
            format!("{} is not the name of a zip", path.display()),
            "end it in .zip",
        ));
    }
    let grader = arguments.tests.grader(arguments.named.load()?)?;
    let mut programs: Files =
        SCRIPTS.iter().map(|&(name, text)| (name.to_owned(), text.into())).collect();
    programs.extend(match &arguments.binary {
        Some(binary) => vec![("plkit".to_owned(), read(binary)?)],
        None => ourselves()?,
    });
    let archive = pack(programs, data(&arguments, grader.assignment())).map_err(io::Error::other);
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    archive.and_then(|bytes| write_whole(path, &bytes, folder)).map_err(|error| {
        Failure::usage(format!("cannot write {}: {error}", path.display()), "choose another file")
    })?;

    let points = grader.assignment().max_score();
    if arguments.output.is_json() {
        terminal::print_json(
            json!({ "written": [path.display().to_string()], "max_score": points }),
        )?;
    } else {
        let name = one_line(&path.display().to_string());
        terminal::print(&format!(
            "wrote {name}\n\nUpload it under Configure Autograder, and set the autograder points to {points}.\n"
        ))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The assignment, and the lists that the scripts read, a word on each line.
fn data(arguments: &Arguments, assignment: &Assignment) -> Files {
    let needs_ocaml = assignment.program_language().is_none();
    let tools = [(needs_ocaml, "ocaml\n"), (arguments.rust, "rust\n")];
    let tools: String =
        tools.iter().filter(|(is_needed, _)| *is_needed).map(|(_, line)| *line).collect();
    let options = if arguments.release_hidden { "--release-hidden\n" } else { "" };
    let own = assignment
        .portable()
        .into_iter()
        .map(|(name, bytes)| (format!("assignment/{name}"), bytes));
    own.chain([("tools".to_owned(), tools.into()), ("options".to_owned(), options.into())])
        .collect()
}

/// This program with the loader and libraries that it runs on, since Gradescope's may be too old.
fn ourselves() -> Result<Files, Failure> {
    if !cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        let help = "build one there, or for the target x86_64-unknown-linux-musl, and name it with `--binary`";
        return Err(Failure::usage("Gradescope needs a plkit for x86-64 Linux", help));
    }
    let mut files = vec![("plkit".to_owned(), read(Path::new("/proc/self/exe"))?)];
    let maps = String::from_utf8_lossy(&read(Path::new("/proc/self/maps"))?).into_owned();
    for path in maps.lines().filter_map(|line| Some(Path::new(&line[line.find('/')?..]))) {
        let Some(name) = library_name(path).map(|name| format!("lib/{name}")) else { continue };
        if files.iter().all(|(known, _)| *known != name) {
            files.push((name, read(path)?));
        }
    }
    Ok(files)
}

/// The name under which a shared library is asked for, which may be that of a link to it.
fn library_name(path: &Path) -> Option<String> {
    let own = path.file_name()?.to_str().filter(|name| name.contains(".so"))?;
    if own.starts_with("ld-") {
        return Some("ld.so".to_owned());
    }
    let is_asked_for = |name: &String| {
        name.rsplit_once(".so.").is_some_and(|(_, major)| major.parse::<u32>().is_ok())
    };
    let neighbours = fs::read_dir(path.parent()?).ok()?.flatten();
    let links =
        neighbours.filter(|entry| entry.path().canonicalize().is_ok_and(|target| target == path));
    links.filter_map(|entry| entry.file_name().into_string().ok()).find(is_asked_for)
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    Ok(fs::read(path).map_err(|error| unreadable(path, &error))?)
}

fn pack(programs: Files, data: Files) -> zip::result::ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (files, mode) in [(programs, 0o755), (data, 0o600)] {
        for (name, bytes) in files {
            zip.start_file(
                name,
                SimpleFileOptions::default().unix_permissions(mode).compression_level(Some(1)),
            )?;
            zip.write_all(&bytes)?;
        }
    }
    Ok(zip.finish()?.into_inner())
}
