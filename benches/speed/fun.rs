//! The programs of `benches/fun` under `plkit run`, and under a model solution of the homework.

use crate::measuring::{PLKIT, Scratch, compare, fastest, measure, project, read};

pub(crate) fn run(scratch: &Scratch) {
    let interpreter = read(&project("tests/solutions/fun/direct.ml"));
    for name in ["calls", "lists", "closures"] {
        let file = project(&format!("benches/fun/{name}.fun"));
        let tree = measure(&[PLKIT, "translate", &file, "--to", "ocaml"]).output;
        let main =
            format!("let () = print_endline (show (run ({})))", String::from_utf8_lossy(&tree));
        let (source, native) =
            (scratch.write("book.ml", &format!("{interpreter}\n{main}")), scratch.path("book"));
        measure(&["ocamlopt", &source, "-o", &native]);
        let [ours, theirs] = fastest([&[PLKIT, "run", &file], &[&native]]);
        assert_eq!(ours.output, theirs.output, "the two interpreters differ on {name}");
        compare(name, [ours.seconds, theirs.seconds], "s", Some(1.0));
    }
}
