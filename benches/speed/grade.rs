//! Grading a class: beside only compiling it, in nML beside OCaml, and ten times over.

use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::class::{self, CLASS};
use crate::measuring::{PLKIT, Scratch, compare};

/// A folder of submissions. No two are the same text, or one would be graded for both.
struct Folder {
    path: String,
    files: Vec<String>,
}

impl Folder {
    fn new<'t>(
        scratch: &Scratch,
        name: &str,
        extension: &str,
        texts: impl Iterator<Item = &'t String>,
    ) -> Folder {
        let write = |(index, text)| {
            let file = format!("{name}/s{index:04}.{extension}");
            scratch.write(&file, &format!("{text}\n(* {index} *)\n"))
        };
        Folder { path: scratch.path(name), files: texts.enumerate().map(write).collect() }
    }

    /// The seconds that grading takes with no earlier results, and the grader's own megabytes.
    fn grade(&self) -> (f64, f64) {
        std::fs::remove_dir_all(format!("{}-results", self.path)).ok();
        self.grade_again()
    }

    fn grade_again(&self) -> (f64, f64) {
        let (start, out) = (Instant::now(), format!("{}-results", self.path));
        let mut command = Command::new(PLKIT);
        command.args(["grade", "fun", &self.path, "--out", &out]).stdout(Stdio::null());
        let (mut child, mut peak) = (command.spawn().expect("plkit starts"), f64::NAN);
        while child.try_wait().expect("plkit runs").is_none() {
            peak = peak_megabytes(child.id()).map_or(peak, |now| now.max(peak));
            std::thread::sleep(Duration::from_millis(10));
        }
        assert!(child.wait().expect("plkit ends").success());
        (start.elapsed().as_secs_f64(), peak)
    }

    fn compile_and_start(&self) -> f64 {
        let start = Instant::now();
        self.files.par_iter().with_max_len(1).for_each(|file| {
            let folder = tempfile::tempdir().expect("a scratch folder");
            std::fs::copy(file, folder.path().join("a.ml")).expect("a scratch file");
            for words in [&["ocamlc", "-w", "-a", "a.ml"][..], &["ocamlrun", "./a.out"]] {
                let status = Command::new(words[0]).args(&words[1..]).current_dir(&folder).status();
                assert!(status.expect("OCaml is installed").success());
            }
        });
        start.elapsed().as_secs_f64()
    }
}

/// GNU `time` would count the compilers too.
fn peak_megabytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}

/// The fastest of three turns each.
fn in_turns(both: impl Fn() -> [f64; 2]) -> [f64; 2] {
    (0..3).map(|_| both()).fold([f64::INFINITY; 2], |[a, b], [c, d]| [a.min(c), b.min(d)])
}

fn mixed(scratch: &Scratch, size: usize) -> Folder {
    static TEXTS: OnceLock<Vec<String>> = OnceLock::new();
    let texts = TEXTS.get_or_init(|| class::mixed(scratch));
    Folder::new(scratch, &format!("class-{size}"), "ml", texts.iter().cycle().take(size))
}

pub(crate) fn ocaml(scratch: &Scratch) {
    let class = mixed(scratch, CLASS);
    compare("200 files", in_turns(|| [class.grade().0, class.compile_and_start()]), "s", Some(3.0));
}

pub(crate) fn twins(scratch: &Scratch) {
    let pairs = class::twins(scratch);
    let [ocaml, nml] = [(0, "ml"), (1, "n")].map(|(side, extension)| {
        Folder::new(scratch, extension, extension, pairs.iter().map(|pair| &pair[side]))
    });
    compare("200 files", in_turns(|| [nml.grade().0, ocaml.grade().0]), "s", Some(1.0));
}

pub(crate) fn scale(scratch: &Scratch) {
    let classes = [10 * CLASS, CLASS].map(|size| mixed(scratch, size));
    let runs = classes.each_ref().map(Folder::grade);
    compare("time", runs.map(|run| run.0), "s", Some(11.0));
    compare("the grader's memory", runs.map(|run| run.1), "MB", None);
    compare("again, with no file changed", classes.map(|it| it.grade_again().0), "s", None);
}
