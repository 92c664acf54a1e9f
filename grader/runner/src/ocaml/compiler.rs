//! Runs `ocamlc`, and reads its messages.

use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use plkit_term::GraderFault;
use rustix::process::Signal;
use tempfile::TempDir;

use crate::process::{self, Confinement, Finished, on_path, unwritable};
use crate::sandbox::Reach;
use crate::{Limits, ToolchainMissing};

/// The name under which every submission is compiled, since its own may not suit a module.
pub(super) const FILE: &str = "submission.ml";
pub(super) const PROGRAM: &str = "submission.byte";
const SUPPORT: &str = include_str!("support.ml");
const OLDEST: (u32, u32) = (4, 13);
const MEMORY: u64 = 1 << 30;

pub(super) struct Compiler {
    path: PathBuf,
    pub(super) version: String,
    pub(super) reach: Reach,
    /// The files that `support.ml` compiles to, which are the same for every submission.
    support: OnceLock<Vec<(&'static str, Vec<u8>)>>,
}

/// What the compiler printed when it refused a file.
pub(super) struct Refusal(pub(super) String);

impl Compiler {
    pub(super) fn find() -> Result<Compiler, ToolchainMissing> {
        let missing = |message: String| ToolchainMissing {
            message,
            help: "install OCaml 4.13 or later: `sudo apt install ocaml` on Debian and Ubuntu, \
                   `brew install ocaml` on macOS; with opam, run `eval $(opam env)` first"
                .to_owned(),
        };
        let path = on_path("ocamlc")
            .ok_or_else(|| missing("the OCaml compiler, `ocamlc`, is not on the PATH".into()))?;
        let version = process::printed(process::command(&path).arg("-version"));
        let mut numbers = version.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse);
        match numbers.next().zip(numbers.next()) {
            Some(found) if found >= OLDEST => {
                Ok(Compiler { reach: reach(&path), path, version, support: OnceLock::new() })
            }
            Some(_) => Err(missing(format!("OCaml {version} is too old"))),
            None => Err(missing(format!("`{} -version` does not work", path.display()))),
        }
    }

    /// A new scratch folder that holds the support module.
    pub(super) fn scratch(&self) -> Result<TempDir, GraderFault> {
        let folder = process::scratch()?;
        let Some(files) = self.support.get() else {
            let files = self.compile_support(folder.path())?;
            self.support.get_or_init(|| files);
            return Ok(folder);
        };
        for (name, bytes) in files {
            std::fs::write(folder.path().join(name), bytes).map_err(unwritable)?;
        }
        Ok(folder)
    }

    fn compile_support(&self, folder: &Path) -> Result<Vec<(&'static str, Vec<u8>)>, GraderFault> {
        std::fs::write(folder.join("plkit_support.ml"), SUPPORT).map_err(unwritable)?;
        let arguments = ["-no-alias-deps", "-c", "plkit_support.ml"];
        let finished = self.run(folder, &arguments, &Limits::default())?;
        if !finished.status.success() {
            return Err(broken(&finished.stderr));
        }
        let read = |name| Ok((name, std::fs::read(folder.join(name)).map_err(unwritable)?));
        ["plkit_support.cmi", "plkit_support.cmo"].into_iter().map(read).collect()
    }

    /// Fails unless a right program still compiles, with all the libraries that others may use.
    pub(super) fn check_health(&self) -> Result<(), GraderFault> {
        let text = b"open Plkit_support let _ = List.map, Printf.printf, Unix.time, Str.regexp";
        let linked = self.link(self.scratch()?.path(), text, true, &Limits::default())?;
        linked.map(drop).map_err(|refusal| broken(&refusal.0))
    }

    /// Compiles and links `text` into [`PROGRAM`].
    pub(super) fn link(
        &self,
        folder: &Path,
        text: &[u8],
        uses_str: bool,
        limits: &Limits,
    ) -> Result<Result<String, Refusal>, GraderFault> {
        let mut arguments = vec!["-o", PROGRAM, "unix.cma"];
        arguments.extend(uses_str.then_some("str.cma"));
        arguments.extend(["plkit_support.cmo", FILE]);
        self.compile(folder, text, &arguments, limits)
    }

    /// Checks `text`, and gives its inferred signature.
    pub(super) fn infer(
        &self,
        folder: &Path,
        text: &[u8],
        limits: &Limits,
    ) -> Result<Result<String, Refusal>, GraderFault> {
        self.compile(folder, text, &["-i", FILE], limits)
    }

    fn compile(
        &self,
        folder: &Path,
        text: &[u8],
        arguments: &[&str],
        limits: &Limits,
    ) -> Result<Result<String, Refusal>, GraderFault> {
        std::fs::write(folder.join(FILE), text).map_err(unwritable)?;
        let Finished { status, stdout, stderr } = self.run(folder, arguments, limits)?;
        let exhausted = |what| Ok(Err(Refusal(format!("The compiler {what} on {FILE}."))));
        let fatal = stderr.to_lowercase().replace('_', " ");
        let fatal = fatal.lines().rfind(|line| line.starts_with("fatal error")).unwrap_or_default();
        match status.signal().and_then(Signal::from_named_raw) {
            _ if status.success() => Ok(Ok(stdout)),
            Some(Signal::XCPU) => exhausted("runs out of time"),
            _ if fatal.contains("stack overflow") => exhausted("runs out of stack"),
            _ if fatal.contains("memory") || fatal.contains("alloc") => {
                exhausted("runs out of memory")
            }
            None if stderr.starts_with("File ") && !stderr.contains("\nError: I/O error") => {
                Ok(Err(Refusal(stderr)))
            }
            _ => Err(broken(&format!("{stderr} ({status})"))),
        }
    }

    fn run(
        &self,
        folder: &Path,
        arguments: &[&str],
        limits: &Limits,
    ) -> Result<Finished, GraderFault> {
        let mut command = process::command(&self.path);
        command.args(["-w", "-a", "-alert", "-all", "-color", "never"]);
        // OCaml 5 keeps these libraries in folders of their own; OCaml 4 ignores the options.
        command.args(["-I", "+unix", "-I", "+str"]).args(arguments);
        process::run(
            command,
            Confinement::compiler(&self.reach, folder, MEMORY, limits.compile_time),
        )
        .map_err(|error| broken(&error.to_string()))
    }
}

/// The compiler, its library, and the `ocamlrun` that was installed with them.
fn reach(compiler: &Path) -> Reach {
    let mut reach = Reach::system();
    reach.add_program(compiler);
    on_path("ocamlrun").iter().for_each(|runtime| reach.add_program(runtime));
    // What is on the PATH may be a script that runs a compiler elsewhere.
    let library = PathBuf::from(process::printed(process::command(compiler).arg("-where")));
    reach.add(&library);
    if let Some(parent) = library.ancestors().find(|folder| folder.ends_with("lib")) {
        reach.add_programs(&parent.with_file_name("bin"));
    }
    reach
}

impl Refusal {
    /// The line and column of the error, if it is in this file.
    pub(super) fn place_in(&self, file: &str) -> Option<(usize, usize)> {
        let place = self.0.lines().next()?.strip_prefix(&format!("File \"{file}\", line"))?;
        let number =
            |text: &str| text.split(|c: char| !c.is_ascii_digit()).find_map(|n| n.parse().ok());
        let column = place.split_once("characters").and_then(|(_, columns)| number(columns));
        Some((number(place)?, column.unwrap_or(0)))
    }

    /// Whether the compiler gave up, so that another attempt would only waste as much again.
    pub(super) fn is_exhaustion(&self) -> bool {
        !self.0.starts_with("File ")
    }

    pub(super) fn is_redeclaration(&self) -> bool {
        self.0.contains("\nError: Multiple definition of the ")
    }
}

pub(super) fn broken(cause: &str) -> GraderFault {
    GraderFault(format!("ocamlc failed for a reason outside the submission: {}", cause.trim()))
}
