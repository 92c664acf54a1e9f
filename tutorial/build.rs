//! A new lesson is a reason to build again.

fn main() {
    println!("cargo::rerun-if-changed=lessons");
}
