//! An assignment: its `assignment.yaml`, checked, with its handout and starter.

mod conform;
mod groups;
mod interface;
mod layers;
mod schema;
mod yaml;

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use plkit_base::{Diagnostic, Source};
use plkit_runner::Limits;
use plkit_subject::{Exam, Place, Plan, PlanError};
use plkit_term::Interface;

pub(crate) use groups::Group;
use layers::Layers;
use schema::{File, Kind};
use yaml::Step::{self, Key, Value};

use crate::Points;

const MEGABYTE: f64 = (1 << 20) as f64;

/// Why an assignment cannot be used.
#[derive(Debug)]
pub struct Refusal {
    /// The cause, with its place and remedy.
    pub diagnostic: Box<Diagnostic>,
    /// The file that the diagnostic points into.
    pub source: Option<Source>,
}

impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Refusal {
        Refusal { diagnostic: diagnostic.into(), source: None }
    }
}

/// A piece of homework, and how it is tested and scored.
#[derive(Debug)]
pub struct Assignment {
    /// The built-in id, or else the name of the specification's folder or file.
    pub id: String,
    /// What it asks for, in a few words.
    pub title: String,
    /// The name of the file that a student writes.
    pub file: String,
    pub(crate) interface: Interface,
    pub(crate) groups: Vec<Group>,
    pub(crate) limits: Limits,
    pub(crate) plan: Plan,
    layers: Layers,
}

impl Assignment {
    /// The most tests that can be asked for.
    pub const MOST_TESTS: u64 = 1_000_000;

    /// The ids of the assignments inside the binary.
    pub fn built_in() -> impl Iterator<Item = &'static str> {
        layers::built_in()
    }

    /// Loads a built-in id, or the path of a specification or of its folder.
    pub fn load(name: &str) -> Result<Assignment, Refusal> {
        let layers = Layers::load(name)?;
        let (Kind::Interpreter, _) = layers.require(&[], "kind: interpreter", |file| file.kind)?;
        let id = layers.own().home.id();
        let interface = interface::build(&layers)?;
        let groups = groups::build(&layers, &interface)?;
        Ok(Assignment {
            title: layers.get(|file| file.title.clone()).map_or(id.clone(), |(title, _)| title),
            file: file_name(&layers)?.unwrap_or(format!("{id}.ml")),
            limits: limits(&layers)?,
            plan: plan(&layers, &groups)?,
            id,
            interface,
            groups,
            layers,
        })
    }

    /// The same assignment with another seed or number of generated tests.
    pub fn with(mut self, seed: Option<u64>, tests: Option<usize>) -> Assignment {
        self.plan.seed = seed.unwrap_or(self.plan.seed);
        self.plan.tests = tests.unwrap_or(self.plan.tests);
        self
    }

    /// The seed of the generated tests.
    pub fn seed(&self) -> u64 {
        self.plan.seed
    }

    /// The language of the test programs.
    pub fn language(&self) -> &str {
        &self.plan.language
    }

    /// The points of all groups.
    pub fn max_score(&self) -> Points {
        self.groups.iter().map(|group| group.points).sum()
    }

    /// The handout, in Markdown.
    pub fn handout(&self) -> Option<Vec<u8>> {
        self.layers.iter().find_map(|layer| layer.home.beside("handout.md"))
    }

    /// The file that students start from. It is not inherited past a change of interface.
    pub fn starter(&self) -> Option<Vec<u8>> {
        for layer in self.layers.iter() {
            let starter = layer.home.beside("starter.ml");
            if starter.is_some() || layer.file.interface != schema::Interface::default() {
                return starter;
            }
        }
        None
    }

    /// Makes the tests, with their right answers.
    pub(crate) fn exam(&self) -> Result<Exam, Refusal> {
        let exam = Exam::new(&self.plan).map_err(|error| self.place(error))?;
        conform::check(self)?;
        Ok(exam)
    }

    fn place(&self, PlanError { place, message, help }: PlanError) -> Refusal {
        let at = |path: &[Step], gives: &dyn Fn(&File) -> bool| {
            let layer = self.layers.iter().find(|layer| gives(&layer.file));
            layer.unwrap_or(self.layers.own()).refuse(path, &message, &help)
        };
        let in_group = |group: usize, item| {
            groups::refuse(
                &self.layers,
                &self.groups[group].name,
                item,
                message.clone(),
                help.clone(),
            )
        };
        match place {
            Place::Subject => at(&[Value("subject")], &|file| file.subject.is_some()),
            Place::Language => at(&[Value("language")], &|file| file.language.is_some()),
            Place::Option(key) => {
                // The fault may lie in the key or in its value; the message quotes the one.
                let step =
                    if message.contains(&format!("`{key}`")) { Key(&key) } else { Value(&key) };
                at(&[Value("options"), step], &|file| file.options.contains_key(&key))
            }
            Place::Group(group) => in_group(group, None),
            Place::Construct(group, item) => in_group(group, Some(("constructs", item))),
            Place::Use(group, item) => in_group(group, Some(("uses", item))),
            Place::Program(group, item) => in_group(group, Some(("programs", item))),
        }
    }
}

fn plan(layers: &Layers, groups: &[Group]) -> Result<Plan, Refusal> {
    let tests = 1.0..=Assignment::MOST_TESTS as f64;
    let tests = bounded(layers, &["tests"], tests, |file| Some(file.tests? as f64))?;
    let time = bounded(layers, &["limits", "test_seconds"], 0.05..=600.0, |file| {
        file.limits.test_seconds
    })?;
    Ok(Plan {
        subject: layers.require(&[], "subject: eval", |file| file.subject.clone())?.0,
        language: layers.require(&[], "language: proc", |file| file.language.clone())?.0,
        options: layers.iter().rev().flat_map(|layer| layer.file.options.clone()).collect(),
        exception: exception(layers)?,
        groups: groups.iter().map(|group| group.plan.clone()).collect(),
        seed: layers.get(|file| file.seed).map_or(0, |(seed, _)| seed),
        tests: tests.map_or(1000, |tests| tests as usize),
        time: Duration::from_secs_f64(time.unwrap_or(1.0)),
    })
}

fn exception(layers: &Layers) -> Result<Option<String>, Refusal> {
    let Some((name, layer)) = layers.get(|file| file.exception.as_ref()) else { return Ok(None) };
    let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || "_'".contains(c));
    if !is_word || !name.starts_with(|c: char| c.is_ascii_uppercase()) {
        let help = "write its constructor alone, as in `exception: UndefinedSemantics`";
        return Err(layer.refuse(
            &[Value("exception")],
            format!("no exception is named `{name}`"),
            help,
        ));
    }
    Ok(Some(name.clone()))
}

fn file_name(layers: &Layers) -> Result<Option<String>, Refusal> {
    let Some((name, layer)) = layers.get(|file| file.file.as_ref()) else { return Ok(None) };
    if Path::new(name).file_name() != Some(name.as_ref()) || !name.ends_with(".ml") {
        let message = format!("`{name}` is not the name of an OCaml file");
        return Err(layer.refuse(
            &[Value("file")],
            message,
            "write a name without a folder, such as `hw3.ml`",
        ));
    }
    Ok(Some(name.clone()))
}

fn limits(layers: &Layers) -> Result<Limits, Refusal> {
    let limit = |key, range, get: fn(&schema::Limits) -> Option<f64>| {
        bounded(layers, &["limits", key], range, |file| get(&file.limits))
    };
    let compile = limit("compile_seconds", 1.0..=600.0, |limits| limits.compile_seconds)?;
    let start = limit("start_seconds", 0.1..=600.0, |limits| limits.start_seconds)?;
    let memory = limit("memory_mb", 128.0..=65536.0, |limits| limits.memory_mb)?;
    let output = limit("output_mb", 0.01..=256.0, |limits| limits.output_mb)?;
    let default = Limits::default();
    Ok(Limits {
        compile_time: compile.map_or(default.compile_time, Duration::from_secs_f64),
        start_time: start.map_or(default.start_time, Duration::from_secs_f64),
        memory: memory.map_or(default.memory, |size| (size * MEGABYTE) as u64),
        output: output.map_or(default.output, |size| (size * MEGABYTE) as usize),
    })
}

/// The number under some keys, if there is one. It must lie in `range`.
fn bounded(
    layers: &Layers,
    keys: &[&str],
    range: RangeInclusive<f64>,
    get: impl Fn(&File) -> Option<f64>,
) -> Result<Option<f64>, Refusal> {
    let Some((number, layer)) = layers.get(get) else { return Ok(None) };
    if range.contains(&number) {
        return Ok(Some(number));
    }
    let path: Vec<Step> = keys.iter().copied().map(Value).collect();
    let help = format!("give a number from {} to {}", range.start(), range.end());
    Err(layer.refuse(&path, format!("`{}` cannot be {number}", keys.join(".")), help))
}

#[cfg(test)]
mod tests;
