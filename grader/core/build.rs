//! Gives the grader a version that changes with any source that a verdict may depend on.
//!
//! It also rebuilds the crate when a built-in assignment changes, which `include_dir!` does not notice.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use walkdir::WalkDir;

/// `../../src` has the runner of whole programs, and the lock file stands for other people's crates.
const SOURCES: [&str; 11] = [
    "../../Cargo.lock",
    "../../Cargo.toml",
    "../../assignments",
    "../../lambda/src",
    "../../langs",
    "../../src",
    "../../typesys/src",
    "../runner/src",
    "../subject/src",
    "../term/src",
    "src",
];

fn main() -> std::io::Result<()> {
    let mut hasher = DefaultHasher::new();
    // A copy of the sources may lack the lock file.
    for source in SOURCES.into_iter().filter(|source| Path::new(source).exists()) {
        println!("cargo::rerun-if-changed={source}");
        for entry in WalkDir::new(source).sort_by_file_name() {
            let entry = entry?;
            if entry.file_type().is_file() {
                (entry.path(), std::fs::read(entry.path())?).hash(&mut hasher);
            }
        }
    }
    println!("cargo::rustc-env=PLKIT_SOURCES={:016x}", hasher.finish());
    Ok(())
}
