//! Large and deep programs simply work.

use super::ana;

const DEEP: usize = 3_000;

#[test]
fn long_chains_are_checked_and_run() {
    let sum = vec!["1"; DEEP].join(" + ");
    let set = (0..DEEP).map(|n| n.to_string()).collect::<Vec<_>>().join(", ");
    let nested = format!("{}0{}", "(1, ".repeat(DEEP), ")".repeat(DEEP));
    ana(&format!(
        "lattice N = flat /int/ val a = ({sum} : N) val b = +{{{set}}} val c = {nested}.2.1"
    ))
    .prints(&[&format!("a = {DEEP}"), &format!("b = {}", DEEP * (DEEP - 1) / 2), "c = 1"]);
}

#[test]
fn a_type_may_double_at_each_declaration() {
    let domains: String = (1..60).map(|n| format!("lattice L{n} = L{0} * L{0}\n", n - 1)).collect();
    ana(&format!("lattice L0 = flat /int/\n{domains}fun id (x : L59) = x val a = 1"))
        .prints(&["a = 1"]);
}
