//! Runs the seeded property tests beside this file. They are in nML, and see only the interface.

use std::io;

use plkit_base::{Limits, Source};
use plkit_nml::{Host, Session};
use plkit_rabbit_library::{BODY, INTERFACE};

/// A test fails by an exception, or by a warning about it or the library.
fn passes(test: &str) {
    let library = format!("{INTERFACE}\nstructure Rabbit : RABBIT = struct\n{BODY}\nend");
    let test = format!("open Rabbit\n{}{test}", include_str!("support.n"));
    let mut session = Session::new();
    for (name, text) in [("library", library), ("test", test)] {
        let complaint = match session.load(Source::new(name, text)) {
            Ok(loaded) => loaded.warnings().first().cloned(),
            Err(error) => Some(error),
        };
        assert!(complaint.is_none(), "{}", complaint.unwrap().render(session.sources(), false));
    }
    let (input, output, errors) = (&mut io::empty(), &mut io::sink(), &mut io::sink());
    let limits = Limits { steps: Some(200_000_000), ..Limits::default() };
    if let Err(stopped) = session.run(limits, &mut Host { input, output, errors, room: None }) {
        panic!("{}", stopped.diagnostic().render(session.sources(), false));
    }
}

#[test]
fn every_kind_of_domain_obeys_the_laws() {
    passes(include_str!("laws.n"));
}

#[test]
fn values_print_and_fail_as_the_manual_says() {
    passes(include_str!("values.n"));
}

#[test]
fn the_worklist_gives_the_tables_of_the_rounds() {
    passes(include_str!("rounds.n"));
}

#[test]
fn path_operators_are_their_fixpoints() {
    passes(include_str!("paths.n"));
}

#[test]
fn a_closure_is_the_least_closed_superset() {
    passes(include_str!("closure.n"));
}

#[test]
fn the_body_can_be_given_any_name() {
    assert!(!BODY.contains("Rabbit") && !BODY.contains("RABBIT"));
}
