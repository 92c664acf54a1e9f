//! The private readers, for the fuzz targets alone.

use plkit_term::{Interface, Type};

use crate::{command, ocaml, rust, wire};

/// Reads bytes as the answer of a compiled submission, and as that of a command.
pub fn read_answer(interface: &Interface, ty: &Type, bytes: &[u8]) {
    wire::Reader(bytes).term(interface, ty, 0);
    command::json::reply(interface, ty, &String::from_utf8_lossy(bytes), String::new());
}

/// Reads a text as a file of OCaml, and as one of Rust.
pub fn read_solution(text: &str) {
    let source = ocaml::source::Source::new(text);
    ocaml::literal::constants(&source.tokens);
    source.render();
    ocaml::outline(text);
    rust::outline::Outline::of(text);
    rust::uses::outline(text);
}
