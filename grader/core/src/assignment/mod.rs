//! An assignment: its `assignment.yaml`, checked, with its handout and starter.

mod analysis;
mod compiler;
mod conform;
mod copy;
mod exercise;
mod groups;
mod interface;
mod kinds;
mod layers;
mod portable;
mod schema;
mod settings;
mod yaml;

use std::path::PathBuf;

use plkit_base::{Diagnostic, Source};
use plkit_runner::{Language, Limits, Rabbit, Runner};
use plkit_subject::{Exam, Place, Plan, PlanError, Settings};
use plkit_term::Interface;

pub(crate) use copy::specification as students_copy;
pub(crate) use groups::Group;
use layers::Layers;
use schema::{File, Kind};
use settings::{bounded, file_name, late, limits, only_listed, plan, reference};
use yaml::Step::{self, Key, Value};

use crate::Points;
use crate::late::Policy;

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
    kind: Kind,
    pub(crate) interface: Interface,
    /// The interface by which tests are made and read. A program's has the parts of its input.
    generated: Interface,
    /// The name and the bytes of the model solution.
    reference: Option<(String, Vec<u8>)>,
    /// In a students' copy, the points of the groups that it lacks.
    pub(crate) withheld: Option<f64>,
    pub(crate) groups: Vec<Group>,
    pub(crate) limits: Limits,
    pub(crate) late: Option<Policy>,
    compilers: Vec<compiler::Requirement>,
    pub(crate) plan: Plan,
    pub(crate) settings: Settings,
    layers: Layers,
}

impl Assignment {
    /// The most tests that can be asked for.
    pub const MOST_TESTS: u64 = 1_000_000;

    /// The ids of the assignments inside the binary.
    pub fn built_in() -> impl Iterator<Item = &'static str> {
        layers::built_in()
    }

    /// The JSON Schema of `assignment.yaml`, for editors.
    pub fn schema() -> String {
        schema::json()
    }

    /// Loads a built-in id, or the path of a specification or of its folder.
    pub fn load(name: &str) -> Result<Assignment, Refusal> {
        let layers = Layers::load(name)?;
        let (kind, _) = layers.require(&[], "kind: function", |file| file.kind)?;
        kinds::check(&layers, kind)?;
        let id = layers.own().home.id();
        let (interface, generated) = match kind {
            Kind::Program | Kind::Analysis => interface::of_program(&layers)?,
            _ => {
                let interface = interface::build(&layers, kind)?;
                (interface.clone(), interface::with_inherited_ways(&layers, &interface))
            }
        };
        let mut groups = groups::build(&layers, kind, &interface)?;
        let reference = reference(&layers, kind)?;
        if !kind.has_subject() && reference.is_none() {
            only_listed(&layers, &mut groups)?;
        }
        let plan = plan(&layers, kind, &groups)?;
        let extension = match kind {
            Kind::Program => &plan.language,
            Kind::Analysis => analysis::EXTENSION,
            _ => "ml",
        };
        Ok(Assignment {
            title: layers.get(|file| file.title.clone()).map_or(id.clone(), |(title, _)| title),
            file: file_name(&layers, kind)?.unwrap_or(format!("{id}.{extension}")),
            limits: limits(&layers)?,
            late: late(&layers)?,
            compilers: compiler::requirements(&layers)?,
            withheld: bounded(&layers, &["withheld"], 0.0..=1e9, |file| file.withheld)?,
            settings: settings::running(&layers, &interface)?,
            plan,
            id,
            kind,
            generated,
            reference,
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

    /// What the student writes: `interpreter`, `function`, `program` or `analysis`.
    pub fn kind(&self) -> &'static str {
        self.kind.name()
    }

    /// What a submission must define.
    pub fn interface(&self) -> &Interface {
        &self.interface
    }

    /// The file name and the bytes of the model solution, if right answers come from one.
    pub fn reference(&self) -> Option<(String, Vec<u8>)> {
        let is_ours = self.kind == Kind::Analysis && self.withheld.is_none();
        self.reference.clone().or_else(|| is_ours.then(analysis::reference))
    }

    /// The language of the submissions, if they are whole programs.
    pub fn program_language(&self) -> Option<&str> {
        match self.kind {
            Kind::Analysis => Some("rabbit"),
            _ => (self.kind == Kind::Program).then_some(&self.plan.language),
        }
    }

    /// What runs the submissions, if they are analyses.
    pub fn analyser(&self) -> Option<Rabbit> {
        (self.kind == Kind::Analysis).then(analysis::runner)
    }

    /// Whether it is a copy for students, made by [`Grader::students_copy`](crate::Grader::students_copy).
    pub fn is_students_copy(&self) -> bool {
        self.withheld.is_some() && self.reference.is_none()
    }

    /// Whether its tests are all listed, so that none can be generated or shrunk.
    pub(crate) fn is_frozen(&self) -> bool {
        !self.kind.has_subject() && self.reference.is_none()
    }

    /// The language of the test programs; empty where the tests are calls.
    pub fn language(&self) -> &str {
        &self.plan.language
    }

    /// The points of all groups.
    pub fn max_score(&self) -> Points {
        self.groups.iter().map(|group| group.points).sum()
    }

    /// The names and contents of what students get beside their starter: the handout and `support.ml`.
    pub fn enclosures(&self) -> Vec<(String, Vec<u8>)> {
        let support = Some(self.interface.support()).filter(|text| !text.is_empty());
        let files = [("handout.md", self.handout()), ("support.ml", support.map(Vec::from))];
        files.into_iter().filter_map(|(name, bytes)| Some((name.to_owned(), bytes?))).collect()
    }

    /// The files of the specification and of what it extends, and its reference.
    pub fn secrets(&self) -> Vec<PathBuf> {
        let on_disk = self.layers.iter().filter_map(|layer| match &layer.home {
            layers::Home::Disk(path) => Some((path, &layer.file.reference)),
            layers::Home::BuiltIn(_) => None,
        });
        on_disk
            .flat_map(|(path, reference)| {
                reference.iter().map(|name| path.with_file_name(name)).chain([path.clone()])
            })
            .collect()
    }

    /// The handout, in Markdown.
    pub fn handout(&self) -> Option<Vec<u8>> {
        self.layers.iter().find_map(|layer| layer.home.beside("handout.md"))
    }

    /// The OCaml file that students start from: the author's, or else one derived from the interface.
    /// For an analysis it is the author's file in Rabbit.
    pub fn starter(&self) -> Option<Vec<u8>> {
        if self.kind == Kind::Analysis {
            return self.starter_file(analysis::EXTENSION);
        }
        let derived = || {
            plkit_runner::starter(Language::Ocaml, &self.interface, &[])
                .ok()
                .map(String::into_bytes)
        };
        self.starter_file("ml").or_else(derived).filter(|_| self.kind != Kind::Program)
    }

    /// The author's own starter with this extension. It is not inherited past a change of interface.
    pub fn starter_file(&self, extension: &str) -> Option<Vec<u8>> {
        for layer in self.layers.iter() {
            let starter = layer.home.beside(&format!("starter.{extension}"));
            if starter.is_some() || layer.file.interface != schema::Interface::default() {
                return starter;
            }
        }
        None
    }

    /// Makes the tests, with their right answers.
    pub(crate) fn exam(&self, runner: &dyn Runner) -> Result<Exam, Refusal> {
        if self.kind == Kind::Analysis {
            let reference = analysis::start_reference(&self.interface)?;
            return Exam::of_analysis(&self.plan, reference).map_err(|error| self.place(error));
        }
        if !self.kind.has_subject() {
            let exercise = exercise::build(self, runner)?;
            return Exam::of_exercise(&self.plan, exercise).map_err(|error| self.place(error));
        }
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
                &self.groups[group].keys,
                item,
                message.clone(),
                help.clone(),
            )
        };
        match place {
            Place::Subject if !self.kind.has_subject() => {
                at(&[Value("reference")], &|file| file.reference.is_some())
            }
            Place::Option(function) if !self.kind.has_subject() => {
                exercise::refuse(self, &function, &[], message, &help)
            }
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
            Place::Program(group, item) => in_group(group, Some((self.kind.listing_key(), item))),
        }
    }
}

#[cfg(test)]
mod tests;
