//! The domains and solvers that a translated Rabbit analysis uses, written in nML.

/// The signature `RABBIT`, which says what the library offers.
pub const INTERFACE: &str = include_str!("interface.n");

/// The body of a structure that matches it, in the order in which its parts build on each other.
pub const BODY: &str = concat!(
    include_str!("basics.n"),
    include_str!("show.n"),
    include_str!("tree.n"),
    include_str!("finite.n"),
    include_str!("kinds.n"),
    include_str!("set.n"),
    include_str!("domain.n"),
    include_str!("sum.n"),
    include_str!("pointwise.n"),
    include_str!("map.n"),
    include_str!("listing.n"),
    include_str!("order.n"),
    include_str!("progress.n"),
    include_str!("rounds.n"),
    include_str!("solver.n"),
    include_str!("constraints.n"),
    include_str!("query.n"),
    include_str!("output.n"),
);
