//! How this program starts another copy of itself.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

use crate::process;

/// On Linux, the file that this process runs, even if it has been removed since.
const OWN_EXECUTABLE: &str = "/proc/self/exe";

/// The command, without arguments of ours.
pub(super) fn command() -> io::Result<Command> {
    let path = env::current_exe()?;
    // The path is gone if plkit has been upgraded since it started.
    let mut command = process::command(if path.exists() { &path } else { OWN_EXECUTABLE.as_ref() });
    if is_loader(&path) {
        command.args(loader_arguments()?);
    }
    // Otherwise plkit's allocator takes a gigabyte at once, and the limit on memory counts it all.
    command.env("MIMALLOC_ARENA_RESERVE", "0");
    Ok(command)
}

/// Whether the kernel has run a dynamic loader that was given plkit, as in the Gradescope bundle.
fn is_loader(executable: &Path) -> bool {
    let name = executable.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with("ld") && name.contains(".so")
}

/// The words between the loader's name and our own arguments: its options, and plkit's path.
fn loader_arguments() -> io::Result<Vec<OsString>> {
    let line = fs::read("/proc/self/cmdline")?;
    let words = line.strip_suffix(&[0]).unwrap_or(&line).split(|&byte| byte == 0);
    let mut words: Vec<OsString> =
        words.skip(1).map(|word| OsStr::from_bytes(word).into()).collect();
    words.truncate(words.len().saturating_sub(env::args_os().skip(1).count()));
    Ok(words)
}
