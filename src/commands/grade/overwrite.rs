//! Tells whether writing to a path would replace an input, however the two paths are spelled.

use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

use crate::failure::Failure;

/// Refuses an output, a file or a folder, that is one of the inputs or holds one.
pub(crate) fn spare_inputs<'a>(
    outputs: &[PathBuf],
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Failure> {
    let outputs: Vec<_> = outputs.iter().map(|path| resolved(path)).collect();
    let is_replaced = |input: &&Path| {
        let input = resolved(input);
        outputs.iter().any(|output| input.starts_with(output) || is_same_file(&input, output))
    };
    let Some(input) = inputs.into_iter().find(is_replaced) else { return Ok(()) };
    let message = format!("`--out` would overwrite {}, which this command reads", input.display());
    Err(Failure::usage(message, "give `--out` another name, or move that input elsewhere"))
}

/// The absolute path without links, as it will be once any missing folders on it are made.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_else(|_| path.into()).components() {
        if part == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(part);
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
    }
    resolved
}

/// Finds hard links, and names that differ only in case on a disk that ignores it.
fn is_same_file(a: &Path, b: &Path) -> bool {
    let identity = |path: &Path| path.metadata().map(|file| (file.dev(), file.ino())).ok();
    identity(b).is_some_and(|b| identity(a) == Some(b))
}
