//! Rebuilds the crate when a built-in assignment changes, which `include_dir!` does not notice.

fn main() {
    println!("cargo::rerun-if-changed=../../assignments");
}
