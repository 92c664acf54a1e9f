//! Shows that the generated tests are fair and sharp: see docs/testing.md.
//!
//! Every model solution gets full marks, and every mechanical mutant of one loses some, unless
//! a list in `survivors` says why no fair test can tell it from a correct solution.

mod compiled;
mod figures;
mod model;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

use plkit_grader::{Assignment, Grader, Outcome, Points, Status, Submission};
use plkit_harness::ocaml_test;
use plkit_mutate::Mutant;
use plkit_mutate::ocaml::{mutants, well_typed};
use plkit_runner::{Ocaml, Runner};
use rayon::prelude::*;

use model::Model;

static OCAML: LazyLock<Ocaml> = LazyLock::new(|| Ocaml::find().unwrap());
static FULL: LazyLock<bool> =
    LazyLock::new(|| std::env::var("PLKIT_PROOF").as_deref() == Ok("full"));

static ONLY: LazyLock<Option<String>> = LazyLock::new(|| std::env::var("PLKIT_MUTANTS").ok());

/// It has a folder for each assignment.
const SOLUTIONS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/solutions");
const SURVIVORS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/proof/survivors");
/// The quick proof tries one in so many of the proposed mutants.
const SAMPLE: usize = 118;
/// The full proof shrinks and diagnoses one in so many mutants, for its figures.
const DIAGNOSED: usize = 8;

/// An assignment, with its tests under each seed.
struct Course {
    id: String,
    graders: OnceLock<Vec<Grader>>,
}

impl Course {
    fn graders(&self) -> &[Grader] {
        let seeded = |seed| Grader::new(Assignment::load(&self.id).unwrap().with(Some(seed), None));
        let seeds = 1..=if *FULL { 20 } else { 2 };
        self.graders.get_or_init(|| seeds.map(|seed| seeded(seed).unwrap()).collect())
    }

    fn solutions(&self) -> BTreeSet<PathBuf> {
        entries(&Path::new(SOLUTIONS).join(&self.id))
    }

    /// An assignment's solutions are mutated if it has this list, which may be empty.
    fn survivors(&self) -> PathBuf {
        Path::new(SURVIVORS).join(&self.id).with_extension("txt")
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap().display().to_string()
}

fn entries(folder: &Path) -> BTreeSet<PathBuf> {
    std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn grade(grader: &Grader, runner: &dyn Runner, path: &Path) -> Outcome {
    let outcome = grader.grade(runner, &Submission::file(path));
    assert!(matches!(outcome.status, Status::Passed | Status::Failed), "{outcome:#?}");
    outcome
}

fn gets_full_marks(course: &Course, solution: &Path) {
    for grader in course.graders() {
        let outcome = grade(grader, &*OCAML, solution);
        let flawless = outcome.status == Status::Passed && outcome.warnings.is_empty();
        assert!(flawless, "seed {}: {outcome:#?}", grader.assignment().seed());
    }
}

/// With a comment added, so that it is judged by its answers and not recognised by its text.
fn starter_gets_nothing(course: &Course) {
    let grader = &course.graders()[0];
    let file = tempfile::NamedTempFile::new().unwrap();
    let starter = grader.assignment().starter().unwrap();
    std::fs::write(&file, [b"(* begun *)", &starter[..]].concat()).unwrap();
    assert_eq!(grade(grader, &*OCAML, file.path()).score, Some(Points::default()));
}

/// `PLKIT_MUTANTS` narrows the proof to the mutants whose names start in one of its ways.
fn is_selected(name: &str) -> bool {
    ONLY.as_ref().is_none_or(|starts| starts.split(' ').any(|start| name.starts_with(start)))
}

fn mutants_are_killed(course: &Course) {
    let figures = Mutex::default();
    let mut faults = Vec::new();
    let list = std::fs::read_to_string(course.survivors()).unwrap();
    let lines = list.strip_prefix("format 1\n").expect("the list starts with its format").lines();
    let mut unseen: BTreeSet<_> =
        lines.filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    for path in course.solutions() {
        let model = Model::new(course.graders(), &path);
        let name =
            |mutant: &Mutant| format!("{}:{}", file_name(&path), mutant.describe(&model.text));
        let proposed = mutants(&model.text);
        let sampled = proposed.iter().step_by(if *FULL { 1 } else { SAMPLE });
        let sample: Vec<_> = sampled.filter(|mutant| is_selected(&name(mutant))).collect();
        let checked =
            sample.par_chunks(200).flat_map(|some| well_typed(&model.text, some).unwrap());
        let typed: Vec<&Mutant> = checked.collect();
        let judge = |(index, mutant): (usize, &&Mutant)| {
            let diagnose = !*FULL || index % DIAGNOSED == 0;
            let (name, kills) = (name(mutant), model.kills(mutant, diagnose, &figures)?);
            let listed = unseen.contains(name.as_str());
            let expected = if listed { 0 } else { model.graders.len() };
            let status = if listed { "listed" } else { "not listed" };
            (kills != expected).then(|| format!("{status}, killed under {kills} seeds: {name}"))
        };
        faults.par_extend(typed.par_iter().enumerate().with_max_len(1).filter_map(judge));
        for mutant in if *FULL && ONLY.is_none() { typed } else { proposed.iter().collect() } {
            unseen.remove(name(mutant).as_str());
        }
    }
    faults.extend(unseen.iter().map(|line| format!("listed, but there is no such mutant: {line}")));
    print!("\n{}, {} seeds:\n{}", course.id, course.graders().len(), figures.lock().unwrap());
    assert!(faults.is_empty(), "see {}\n{}", course.survivors().display(), faults.join("\n"));
}

fn main() -> ExitCode {
    let mut tests = Vec::new();
    for folder in entries(Path::new(SOLUTIONS)) {
        let id = file_name(&folder);
        let course = Arc::new(Course { id: id.clone(), graders: OnceLock::new() });
        let mut add = |name: String, check: Box<dyn FnOnce(&Course) + Send>| {
            let course = Arc::clone(&course);
            tests.push(ocaml_test(name, move || check(&course)));
        };
        for path in course.solutions() {
            let name = format!("full marks: {id}/{}", file_name(&path));
            add(name, Box::new(move |course| gets_full_marks(course, &path)));
        }
        add(format!("starter: {id}"), Box::new(starter_gets_nothing));
        if course.survivors().exists() {
            add(format!("mutants: {id}"), Box::new(mutants_are_killed));
        }
    }
    plkit_harness::run(tests)
}
