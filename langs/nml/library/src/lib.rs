//! The library of nML, written in nML. Names, types and behaviour follow OCaml's.
//!
//! `primitive "name"` is a function of the machine, at whatever type is written beside it.

/// The whole library, in the order in which its parts build on each other.
pub const SOURCE: &str = concat!(
    include_str!("basics.n"),
    include_str!("list.n"),
    include_str!("array.n"),
    include_str!("text.n"),
    include_str!("containers.n"),
    include_str!("ordered.n"),
);
