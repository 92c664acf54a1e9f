//! Runs `rustc`, and reads its messages.

use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use plkit_base::abbreviate;
use plkit_term::GraderFault;
use rustix::process::Signal;
use tempfile::TempDir;

use crate::process::{self, Confinement, Finished, printed, unwritable};
use crate::sandbox::Reach;
use crate::{Limits, Rejection, ToolchainMissing};

/// The name under which every submission is compiled, since its own may not suit a crate.
pub(super) const FILE: &str = "submission.rs";
pub(super) const PROGRAM: &str = "submission";
const DRIVER: &str = "plkit_driver.rs";
/// A lone file names no edition, so one that the first refuses is tried under the second.
const EDITIONS: [&str; 2] = ["2021", "2024"];
const OLDEST: (u32, u32) = (1, 85);
/// The compiler and its linker reserve far more than they use.
const MEMORY: u64 = 4 << 30;

pub(super) struct Compiler {
    path: PathBuf,
    pub(super) version: String,
    pub(super) reach: Arc<Reach>,
}

impl Compiler {
    pub(super) fn find() -> Result<Compiler, ToolchainMissing> {
        let missing = |message: String| ToolchainMissing {
            message,
            help: "install Rust 1.85 or later with rustup, or run `rustup update`".to_owned(),
        };
        let found = process::on_path("rustc")
            .ok_or_else(|| missing("the Rust compiler, `rustc`, is not on the PATH".into()))?;
        // What is on the PATH may be rustup's proxy, which needs the user's home folder. A
        // toolchain file among the submissions must not choose the compiler, hence the folder.
        let root = printed(Command::new(&found).args(["--print", "sysroot"]).current_dir("/"));
        let real = PathBuf::from(root).join("bin/rustc");
        let path = if real.is_absolute() && real.is_file() { real } else { found };
        let version = printed(process::command(&path).arg("--version").current_dir("/"));
        let mut numbers = version.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse);
        match numbers.next().zip(numbers.next()) {
            Some(found) if found >= OLDEST => {
                let version = version.split(' ').nth(1).unwrap_or(&version).to_owned();
                Ok(Compiler { reach: Arc::new(reach(&path)), path, version })
            }
            Some(_) => Err(missing(format!("{version} is too old"))),
            None => Err(missing(format!("`{} --version` does not work", path.display()))),
        }
    }

    /// Fails unless a right file still compiles.
    pub(super) fn check_health(&self) -> Result<(), GraderFault> {
        let (text, limits) = ("pub fn one() -> Vec<u8> { vec![1] }", Limits::default());
        Workshop::new(self, FILE, text, &limits)?.check().map(drop).map_err(|why| match why {
            Rejection::Fault(fault) => fault,
            Rejection::DoesNotCompile(message) | Rejection::Mismatch(message) => broken(&message),
        })
    }
}

/// The compiler, and the C toolchain that it links with.
fn reach(compiler: &Path) -> Reach {
    let mut reach = Reach::system();
    reach.add_program(compiler);
    let linkers = ["cc", "gcc", "ld"].into_iter().filter_map(process::on_path);
    linkers.for_each(|linker| reach.add_program(&linker));
    reach
}

/// One submission's scratch folder, and the compilations in it.
pub(super) struct Workshop<'a> {
    pub(super) compiler: &'a Compiler,
    pub(super) folder: TempDir,
    name: &'a str,
    text: &'a str,
    limits: &'a Limits,
    /// The edition in which the file is known to compile alone.
    edition: Option<&'static str>,
}

impl<'a> Workshop<'a> {
    pub(super) fn new(
        compiler: &'a Compiler,
        name: &'a str,
        text: &'a str,
        limits: &'a Limits,
    ) -> Result<Workshop<'a>, GraderFault> {
        Ok(Workshop { compiler, folder: process::scratch()?, name, text, limits, edition: None })
    }

    /// Compiles the file and a driver into [`PROGRAM`], or gives the errors, one a line.
    pub(super) fn link(&self, driver: &str) -> Result<Option<String>, Rejection> {
        // The file stays the crate's root, for its `crate::` paths, and keeps its line numbers.
        self.write(FILE, &format!("#![no_main] {}\nmod plkit;\nmod plkit_driver;\n", self.text))?;
        self.write("plkit.rs", include_str!("support.rs"))?;
        self.write(DRIVER, driver)?;
        let arguments =
            ["--error-format=short", "-Cstrip=symbols", "-Ccodegen-units=1", "-o", PROGRAM];
        self.run(self.edition.unwrap_or(EDITIONS[0]), &arguments)
    }

    /// Refuses a file that does not compile alone. Tells whether it needs another edition.
    pub(super) fn check(&mut self) -> Result<bool, Rejection> {
        if self.edition.is_some() {
            return Ok(false);
        }
        self.write(FILE, self.text)?;
        let mut refusals = Vec::new();
        for edition in EDITIONS {
            match self.run(edition, &["--crate-type=lib", "--emit=metadata"])? {
                Some(errors) => refusals.push(errors),
                None => {
                    self.edition = Some(edition);
                    return Ok(!refusals.is_empty());
                }
            }
        }
        // The edition that it was written for finds no errors but the real ones.
        let errors = refusals.into_iter().min_by_key(|errors| errors.matches("\nerror").count());
        Err(self.refuse(&errors.unwrap_or_default()))
    }

    fn refuse(&self, message: &str) -> Rejection {
        let lines: Vec<_> = message.lines().take(60).map(|line| abbreviate(line, 300)).collect();
        Rejection::DoesNotCompile(lines.join("\n").replace(FILE, self.name))
    }

    fn write(&self, name: &str, text: &str) -> Result<(), GraderFault> {
        std::fs::write(self.folder.path().join(name), text).map_err(unwritable)
    }

    fn run(&self, edition: &str, arguments: &[&str]) -> Result<Option<String>, Rejection> {
        let mut command = process::command(&self.compiler.path);
        command.args([FILE, "--edition", edition, "--cap-lints=allow", "--color=never"]);
        command.args(arguments);
        let (folder, time) = (self.folder.path(), self.limits.compile_time);
        let Finished { status, stderr, .. } = process::run(
            command,
            Confinement::compiler(&self.compiler.reach, folder, MEMORY, time),
        )
        .map_err(|error| broken(&error.to_string()))?;
        let exhausted =
            |what| Err(self.refuse(&format!("The compiler runs out of {what} on {FILE}.")));
        match status.signal().and_then(Signal::from_named_raw) {
            _ if status.success() => Ok(None),
            Some(Signal::XCPU) => exhausted("time"),
            Some(Signal::SEGV) => exhausted("stack"),
            Some(Signal::ABORT) if stderr.contains("overflowed its stack") => exhausted("stack"),
            Some(Signal::ABORT) if stderr.contains("memory") => exhausted("memory"),
            None if status.code() == Some(1)
                && (stderr.contains(FILE) || stderr.contains(DRIVER)) =>
            {
                Ok(Some(stderr))
            }
            _ => Err(broken(&format!("{stderr} ({status})")).into()),
        }
    }
}

/// The line of the driver that an error in the short format is about.
pub(super) fn line_in_driver(error: &str) -> Option<usize> {
    error.strip_prefix(DRIVER)?.split(':').nth(1)?.parse().ok()
}

/// Whose fault it is that a file which compiles alone does not with a fitting driver.
pub(super) fn blame(errors: &str) -> Rejection {
    // Some errors, such as a generic function that instantiates itself for ever, show only in use.
    if errors.starts_with(FILE) {
        Rejection::DoesNotCompile(errors.replace(FILE, "line").replace("line:", "line "))
    } else {
        broken(errors).into()
    }
}

fn broken(cause: &str) -> GraderFault {
    let cause = abbreviate(cause.trim(), 2000);
    GraderFault(format!("rustc failed for a reason outside the submission: {cause}"))
}
