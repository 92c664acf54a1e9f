//! Gives the grader a version that changes with any source that a verdict may depend on.
//!
//! It also rebuilds the crate when a built-in assignment changes, which `include_dir!` does not notice.

use std::hash::{DefaultHasher, Hash, Hasher};

use walkdir::WalkDir;

const SOURCES: [&str; 8] = [
    "../../assignments",
    "../../lambda/src",
    "../../langs",
    "../../typesys/src",
    "../runner/src",
    "../subject/src",
    "../term/src",
    "src",
];

fn main() -> std::io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for folder in SOURCES {
        println!("cargo::rerun-if-changed={folder}");
        for entry in WalkDir::new(folder).sort_by_file_name() {
            let entry = entry?;
            if entry.file_type().is_file() {
                std::fs::read(entry.path())?.hash(&mut hasher);
            }
        }
    }
    println!("cargo::rustc-env=PLKIT_SOURCES={:016x}", hasher.finish());
    Ok(())
}
