//! The files behind one assignment: its own, and those that it extends.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use plkit_base::{Category, Diagnostic, Source, decode, nearest};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Refusal;
use super::schema::{File, Header};
use super::yaml::{self, Step};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../assignments");

const SPECIFICATION: &str = "assignment.yaml";
const FORMAT: u64 = 1;
/// No sensible chain of `extend` is longer, so a longer one is taken for a circle.
const LONGEST_CHAIN: usize = 16;

/// The ids of the built-in assignments.
pub(super) fn built_in() -> impl Iterator<Item = &'static str> {
    BUILT_IN.dirs().filter_map(|folder| folder.path().to_str())
}

/// Where a specification is kept.
#[derive(Debug)]
pub(super) enum Home {
    BuiltIn(&'static str),
    /// The path of the YAML file.
    Disk(PathBuf),
}

impl Home {
    /// A built-in id, or else a path from `base` to a specification or its folder.
    fn find(name: &str, base: &Path) -> Result<Home, Diagnostic> {
        if let Some(id) = built_in().find(|&id| id == name) {
            return Ok(Home::BuiltIn(id));
        }
        let path = base.join(name);
        if path.is_dir() {
            return Ok(Home::Disk(path.join(SPECIFICATION)));
        }
        let is_solution = plkit_runner::Language::of(&path).is_some();
        let help = match nearest(name, built_in()) {
            _ if is_solution => "name the assignment first, then the solution".to_owned(),
            _ if path.exists() => return Ok(Home::Disk(path)),
            Some(id) => format!("did you mean `{id}`?"),
            None => format!("give the path of an {SPECIFICATION}, or an id from `plkit list`"),
        };
        Err(Diagnostic::new(Category::Usage, format!("there is no assignment `{name}`")).help(help))
    }

    pub(super) fn id(&self) -> String {
        let path = match self {
            Home::BuiltIn(id) => return (*id).to_owned(),
            Home::Disk(path) => path.canonicalize().unwrap_or_else(|_| path.clone()),
        };
        let folder =
            path.parent().and_then(Path::file_name).filter(|_| path.ends_with(SPECIFICATION));
        folder.or(path.file_stem()).unwrap_or_default().to_string_lossy().into_owned()
    }

    /// A file beside the specification.
    pub(super) fn beside(&self, name: &str) -> Option<Vec<u8>> {
        match self {
            Home::BuiltIn(id) => {
                Some(BUILT_IN.get_file(Path::new(id).join(name))?.contents().into())
            }
            Home::Disk(path) => crate::read(&path.with_file_name(name)).ok(),
        }
    }

    fn folder(&self) -> &Path {
        match self {
            Home::BuiltIn(_) => Path::new(""),
            Home::Disk(path) => path.parent().unwrap_or(path),
        }
    }

    fn source(&self) -> Result<Source, Diagnostic> {
        let (path, bytes) = match self {
            Home::BuiltIn(id) => {
                (Path::new(id).join(SPECIFICATION), self.beside(SPECIFICATION).unwrap_or_default())
            }
            Home::Disk(path) => {
                (path.clone(), crate::read(path).map_err(|error| crate::unreadable(path, &error))?)
            }
        };
        let text = decode(&bytes).map_err(|error| {
            let message = format!("cannot read {}: {error}", path.display());
            Diagnostic::new(Category::Usage, message).help("save it as UTF-8")
        })?;
        Ok(Source::new(path.display().to_string(), text))
    }
}

/// One YAML file.
#[derive(Debug)]
pub(super) struct Layer {
    pub(super) home: Home,
    pub(super) file: File,
    source: Source,
}

impl Layer {
    fn read(home: Home) -> Result<Layer, Refusal> {
        let source = home.source()?;
        match parse(&source) {
            Ok(file) => Ok(Layer { home, file, source }),
            Err(diagnostic) => Err(Refusal { diagnostic: diagnostic.into(), source: Some(source) }),
        }
    }

    /// A refusal that points at the node at `path`, or at as much of the path as this file has.
    pub(super) fn refuse(
        &self,
        path: &[Step],
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Refusal {
        self.refuse_within(path, None, Diagnostic::new(Category::Usage, message).help(help))
    }

    /// The same, pointing at one byte of the text that the node holds.
    pub(super) fn refuse_within(
        &self,
        path: &[Step],
        within: Option<(&str, usize)>,
        diagnostic: Diagnostic,
    ) -> Refusal {
        let mut spans = (0..=path.len()).rev().map(|end| yaml::locate(&self.source, &path[..end]));
        let node = spans.find_map(|span| span).unwrap_or_default();
        let span = within.and_then(|(text, offset)| yaml::within(&self.source, node, text, offset));
        let diagnostic = diagnostic.label(span.unwrap_or(node), "").into();
        Refusal { diagnostic, source: Some(self.source.clone()) }
    }
}

fn parse(source: &Source) -> Result<File, Diagnostic> {
    let place = || yaml::locate(source, &[Step::Value("format")]).unwrap_or_default();
    let refuse = |message: String| Diagnostic::new(Category::Usage, message).label(place(), "");
    match yaml::parse::<Header>(source)?.format {
        Some(FORMAT) => yaml::parse(source),
        Some(other) => Err(refuse(format!("this plkit does not read format {other}"))
            .help(format!("write `format: {FORMAT}`, or use a newer plkit"))),
        None => {
            yaml::parse::<File>(source)?;
            Err(refuse("the key `format` is missing".to_owned())
                .help(format!("begin the file with `format: {FORMAT}`")))
        }
    }
}

/// For each key, the value of the first of these that gives it.
pub(super) fn merged<'a, T>(sets: impl IntoIterator<Item = &'a T>) -> T
where
    T: Serialize + DeserializeOwned + 'a,
{
    let mut keys = serde_json::Map::new();
    for set in sets {
        let serde_json::Value::Object(given) = serde_json::json!(set) else { continue };
        for (key, value) in given.into_iter().filter(|(_, value)| !value.is_null()) {
            keys.entry(key).or_insert(value);
        }
    }
    serde_json::from_value(keys.into()).expect("each key was read once before")
}

/// An assignment's own file, then the one that it extends, and so on. Never empty.
#[derive(Debug)]
pub(super) struct Layers(Vec<Layer>);

impl Layers {
    pub(super) fn load(name: &str) -> Result<Layers, Refusal> {
        const EXTEND: &[Step] = &[Step::Value("extend")];
        let mut layers = vec![Layer::read(Home::find(name, Path::new(""))?)?];
        while let Some(layer) = layers.last()
            && let Some(name) = &layer.file.extend
        {
            if layers.len() > LONGEST_CHAIN {
                let help = "end the chain of `extend` at an assignment that stands alone";
                return Err(layers[0].refuse(EXTEND, "this assignment extends itself", help));
            }
            let home = Home::find(name, layer.home.folder());
            layers.push(Layer::read(
                home.map_err(|error| layer.refuse_within(EXTEND, None, error))?,
            )?);
        }
        Ok(Layers(layers))
    }

    pub(super) fn own(&self) -> &Layer {
        &self.0[0]
    }

    /// The layers, the assignment's own first.
    pub(super) fn iter(&self) -> std::slice::Iter<'_, Layer> {
        self.0.iter()
    }

    /// The value that counts for a key, and the file that gives it.
    pub(super) fn get<'a, T>(
        &'a self,
        key: impl Fn(&'a File) -> Option<T>,
    ) -> Option<(T, &'a Layer)> {
        self.iter().find_map(|layer| Some((key(&layer.file)?, layer)))
    }

    /// The same for a key that must be there; `example` shows how it is written.
    pub(super) fn require<'a, T>(
        &'a self,
        path: &[Step],
        example: &str,
        key: impl Fn(&'a File) -> Option<T>,
    ) -> Result<(T, &'a Layer), Refusal> {
        self.get(key).ok_or_else(|| {
            let name = example.split(':').next().unwrap_or_default();
            self.own().refuse(
                path,
                format!("the key `{name}` is missing"),
                format!("add it, as in `{example}`"),
            )
        })
    }
}
