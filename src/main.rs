//! The `plkit` command line.

fn main() {}
