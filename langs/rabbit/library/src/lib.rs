//! The domains and solvers that a translated Rabbit analysis uses, written in nML.

/// The signature `RABBIT`, which says what the library offers.
pub const INTERFACE: &str = include_str!("interface.n");
