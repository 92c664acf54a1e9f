//! Classes to grade: model solutions of `fun` and their mutants, of which none loops.

use std::collections::HashMap;
use std::process::Command;

use plkit_mutate::{Mutant, nml, ocaml};
use rayon::prelude::*;
use serde_json::Value;

use crate::measuring::{PLKIT, Scratch, project, read};

pub(crate) const CLASS: usize = 200;
/// One submission in so many is a model solution as it stands.
const CORRECT: usize = 8;
/// One proposed mutant in so many is tried, which spreads the faults over the rules.
const STRIDE: usize = 5;

/// Texts in OCaml, from the four model solutions.
pub(crate) fn mixed(scratch: &Scratch) -> Vec<String> {
    let models = ["continuation", "direct", "from-right", "function-env"]
        .map(|name| read(&project(&format!("tests/solutions/fun/{name}.ml"))));
    let mutated = |text: &String| -> Vec<String> {
        let all = ocaml::mutants(text);
        let typed = ocaml::well_typed(text, &all.iter().step_by(STRIDE).collect::<Vec<_>>());
        typed.expect("ocamlc").iter().map(|mutant| mutant.applied(text, 0..text.len())).collect()
    };
    let candidates = models.par_iter().flat_map(mutated);
    let faulty: Vec<_> = candidates.filter(|text| score(scratch, text, "ml").is_some()).collect();
    class(&models, &faulty)
}

/// Pairs of texts in OCaml and nML. Both have the same change, and get the same score.
pub(crate) fn twins(scratch: &Scratch) -> Vec<[String; 2]> {
    let model = ["tests/solutions/fun/direct.ml", "benches/fun/direct.n"].map(project);
    let model = model.map(|path| read(&path));
    let in_nml: HashMap<_, _> = numbered(&model[1], nml::mutants(&model[1])).into_iter().collect();
    let pairs: Vec<_> = numbered(&model[0], ocaml::mutants(&model[0]))
        .into_iter()
        .filter_map(|(change, text)| Some([text, in_nml.get(&change)?.clone()]))
        .collect();
    let alike = |[ocaml, nml]: &[String; 2]| {
        score(scratch, nml, "n").is_some_and(|it| Some(it) == score(scratch, ocaml, "ml"))
    };
    class(&[model], &pairs.into_par_iter().filter(alike).collect::<Vec<_>>())
}

/// The text of each mutant, under a name for its change: the 3rd `e1` that becomes `e2`.
fn numbered(text: &str, mutants: Vec<Mutant>) -> Vec<((usize, String, String), String)> {
    let named = |mutant: Mutant| {
        let old = &text[mutant.span.clone()];
        let place = text[..mutant.span.start].matches(old).count();
        ((place, old.to_owned(), mutant.replacement.clone()), mutant.applied(text, 0..text.len()))
    };
    mutants.into_iter().map(named).collect()
}

/// The score of a solution that compiles, fails a test, and ends on all of them.
fn score(scratch: &Scratch, text: &str, extension: &str) -> Option<Value> {
    let own = rayon::current_thread_index().unwrap_or_default();
    let hasty = "{format: 1, extend: fun, limits: {test_seconds: 0.05}}";
    let assignment = scratch.write(&format!("hasty{own}.yaml"), hasty);
    let file = scratch.write(&format!("candidate{own}.{extension}"), text);
    let check = ["check", &assignment, &file, "--all", "--format", "json"];
    let printed = Command::new(PLKIT).args(check).output().expect("plkit starts").stdout;
    let result: Value = serde_json::from_slice(&printed).expect("a result");
    let ends = !String::from_utf8_lossy(&printed).contains("no answer");
    (result["status"] == "failed" && ends).then(|| result["score"].clone())
}

fn class<T: Clone>(models: &[T], faulty: &[T]) -> Vec<T> {
    assert!(faulty.len() >= CLASS / 4, "only {} mutants fail and end", faulty.len());
    let member = |index: usize| match index % CORRECT {
        0 => models[index / CORRECT % models.len()].clone(),
        _ => faulty[index * faulty.len() / CLASS].clone(),
    };
    (0..CLASS).map(member).collect()
}
