//! Finds each student's file among the files and folders that an instructor names.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

use plkit_base::{Category, Diagnostic};
use plkit_runner::Language;
use walkdir::WalkDir;

/// Which files are solutions.
struct Wanted<'a> {
    /// The name that the assignment gives the file.
    expected: &'a str,
    /// If there are none, any file is one.
    extensions: &'a [&'a str],
}

/// What one student handed in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Submission {
    pub(crate) student: String,
    /// The file, or else the student's folder.
    pub(crate) path: PathBuf,
    pub(crate) content: Content,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    File,
    /// There is no file, or several; the text says which.
    Missing(String),
    /// We could not look, which is no fault of the student's.
    Unreadable(String),
}

impl Submission {
    /// The submission in one file, under the name of its stem.
    pub fn file(path: &Path) -> Submission {
        Submission { student: text(path.file_stem()), path: path.into(), content: Content::File }
    }

    /// The file to be graded, unless none was found.
    pub fn path(&self) -> Option<&Path> {
        (self.content == Content::File).then_some(&self.path)
    }

    /// The submission in a student's folder. Among several files only the expected one is trusted.
    fn folder(path: &Path, wanted: &Wanted) -> Submission {
        let student = text(path.file_name());
        let (path, content) = match solutions_under(path, wanted) {
            Err(error) => (path.into(), Content::Unreadable(error.to_string())),
            Ok(files) => match choose(&files, wanted.expected) {
                Some(file) => (file.clone(), Content::File),
                None => (path.into(), Content::Missing(unclear(path, &files, wanted))),
            },
        };
        Submission { student, path, content }
    }
}

/// The submissions of a class.
#[derive(Debug, Default)]
pub struct Class {
    /// One for each student, ordered by name. No two have the same name.
    pub submissions: Vec<Submission>,
    /// The files in the class's folders that are nobody's submission.
    pub ignored: Vec<PathBuf>,
}

impl Class {
    /// Takes each file as one student's. In a folder, each subfolder is one, and so is each file
    /// in a [`Language`] or, if `expected` is in none, with the extension of `expected`.
    pub fn find(paths: &[PathBuf], expected: &str) -> Result<Class, Diagnostic> {
        Class::find_among(paths, expected, &Class::extensions(expected))
    }

    /// The extensions that [`Class::find`] looks for.
    pub fn extensions(expected: &str) -> Vec<&str> {
        match expected.rsplit_once('.') {
            Some((_, extension)) if Language::of(expected).is_none() => vec![extension],
            _ => Language::ALL.iter().flat_map(|language| language.extensions()).copied().collect(),
        }
    }

    /// Like [`Class::find`], for files with these extensions; if there are none, for all files.
    pub fn find_among(
        paths: &[PathBuf],
        expected: &str,
        extensions: &[&str],
    ) -> Result<Class, Diagnostic> {
        let wanted = Wanted { expected, extensions };
        let mut class = Class::default();
        for path in paths {
            class.add(path, &wanted).map_err(|error| crate::unreadable(path, &error))?;
        }
        let mut seen = HashSet::new();
        class.submissions.retain(|one| seen.insert(identity(&one.path)));
        class.tell_apart();
        class.submissions.sort_by(|a, b| a.student.cmp(&b.student));
        if class.submissions.is_empty() {
            return Err(Diagnostic::new(Category::Usage, "found no submission").help(format!(
                "name files, or a folder with a {} or a subfolder per student",
                wanted.kind()
            )));
        }
        Ok(class)
    }

    fn add(&mut self, path: &Path, wanted: &Wanted) -> io::Result<()> {
        if !path.metadata()?.is_dir() {
            if has_extension(path, "zip") {
                return Err(io::Error::other("it is an archive; unpack it and name the folder"));
            }
            self.submissions.push(Submission::file(path));
            return Ok(());
        }
        for entry in WalkDir::new(path).min_depth(1).max_depth(1).sort_by_file_name() {
            let path = entry?.into_path();
            if is_clutter(&path) {
                continue;
            } else if path.is_dir() {
                self.submissions.push(Submission::folder(&path, wanted));
            } else if wanted.is_solution(&path) {
                self.submissions.push(Submission::file(&path));
            } else {
                self.ignored.push(path);
            }
        }
        Ok(())
    }

    /// Renames namesakes: `a/hw.ml` and `b/hw.ml` by their folders, any others by their paths.
    fn tell_apart(&mut self) {
        let folder =
            |one: &Submission| text(identity(&one.path).parent().and_then(Path::file_name));
        let mut namesakes: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, one) in self.submissions.iter().enumerate() {
            namesakes.entry(one.student.clone()).or_default().push(index);
        }
        let mut uses: HashMap<String, usize> =
            namesakes.keys().map(|name| (name.clone(), 1)).collect();
        let clashing: Vec<usize> =
            namesakes.into_values().filter(|all| all.len() > 1).flatten().collect();
        for &index in &clashing {
            *uses.entry(folder(&self.submissions[index])).or_default() += 1;
        }
        for index in clashing {
            let one = &mut self.submissions[index];
            let is_loose =
                one.content == Content::File && text(one.path.file_stem()) == one.student;
            let name = folder(one);
            one.student =
                if is_loose && uses[&name] == 1 { name } else { one.path.display().to_string() };
        }
    }
}

impl Wanted<'_> {
    /// A broken link counts, so that its student is not lost. A pipe does not: reading it may not end.
    fn is_solution(&self, path: &Path) -> bool {
        let is_named = self.extensions.iter().any(|extension| has_extension(path, extension));
        (is_named || self.extensions.is_empty()) && (path.is_file() || !path.exists())
    }

    /// `.n or .nml file`.
    fn kind(&self) -> String {
        match self.extensions {
            [] => "file".to_owned(),
            [only] => format!(".{only} file"),
            [others @ .., last] => format!(".{} or .{last} file", others.join(", .")),
        }
    }
}

fn solutions_under(folder: &Path, wanted: &Wanted) -> Result<Vec<PathBuf>, walkdir::Error> {
    let walk = WalkDir::new(folder).sort_by_file_name().into_iter();
    walk.filter_entry(|entry| !is_clutter(entry.path()))
        .map(|entry| entry.map(walkdir::DirEntry::into_path))
        .filter(|path| path.as_ref().map_or(true, |path| wanted.is_solution(path)))
        .collect()
}

fn choose<'a>(files: &'a [PathBuf], expected: &str) -> Option<&'a PathBuf> {
    let stem = text(Path::new(expected).file_stem());
    let is_expected = |file: &&PathBuf| text(file.file_stem()).eq_ignore_ascii_case(&stem);
    match (files, &files.iter().filter(is_expected).collect::<Vec<_>>()[..]) {
        ([only], _) | (_, &[only]) => Some(only),
        _ => None,
    }
}

fn unclear(folder: &Path, files: &[PathBuf], wanted: &Wanted) -> String {
    let expected = wanted.expected;
    let names: Vec<_> = files
        .iter()
        .map(|file| file.strip_prefix(folder).unwrap_or(file).display().to_string())
        .collect();
    if names.is_empty() {
        return format!("{} holds no {}.", folder.display(), wanted.kind());
    }
    format!(
        "It is unclear which file in {} is the submission: {}. Leave one, or name one {expected}. \
         If they are a whole class, name that folder itself.",
        folder.display(),
        plkit_base::abbreviate(&names.join(", "), 300)
    )
}

/// What editors, build tools and archivers leave behind.
fn is_clutter(path: &Path) -> bool {
    let name = text(path.file_name());
    let known = ["__MACOSX", "__pycache__", "_build", "_opam", "Thumbs.db"];
    let is_cargos = name == "target" && path.with_file_name("Cargo.toml").exists();
    name.starts_with('.') || known.contains(&name.as_str()) || is_cargos
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The same for two spellings of one path, but not for two students' links to one file.
fn identity(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let folder = absolute.parent().and_then(|folder| folder.canonicalize().ok());
    folder.zip(path.file_name()).map_or(absolute, |(folder, name)| folder.join(name))
}

fn text(name: Option<&OsStr>) -> String {
    name.unwrap_or_default().to_string_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each student with their file, or `?`, when `arguments` are named among `files`.
    fn found(files: &[&str], arguments: &[&str]) -> Vec<String> {
        let root = tempfile::tempdir().unwrap();
        for file in files {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "").unwrap();
        }
        let paths: Vec<_> = arguments.iter().map(|path| root.path().join(path)).collect();
        let describe = |one: Submission| {
            let file = if one.content == Content::File { one.path } else { "?".into() };
            let line = format!("{}: {}", one.student, file.display());
            line.replace(&format!("{}/", root.path().display()), "")
        };
        Class::find(&paths, "fun.ml").unwrap().submissions.into_iter().map(describe).collect()
    }

    #[test]
    fn files_and_subfolders_are_students() {
        let files = ["c/과제.ML", "c/a/src/hw.ml", "c/a/._hw.ml", "c/notes.txt", "c/__MACOSX/a.ml"];
        assert_eq!(found(&files, &["c"]), ["a: c/a/src/hw.ml", "과제: c/과제.ML"]);
    }

    #[test]
    fn does_not_guess_among_several_files() {
        let files = ["c/a/fun.ml", "c/a/try.ml", "c/b/one.ml", "c/b/two.ml", "c/d/report.pdf"];
        assert_eq!(found(&files, &["c"]), ["a: c/a/fun.ml", "b: ?", "d: ?"]);
    }

    #[test]
    fn every_language_is_taken_but_none_is_preferred() {
        let files = ["c/a.N", "c/b.nml", "c/d/Cargo.toml", "c/d/src/main.rs", "c/d/target/out.rs"];
        assert_eq!(found(&files, &["c"]), ["a: c/a.N", "b: c/b.nml", "d: c/d/src/main.rs"]);
        let files = ["c/a/fun.n", "c/a/try.ml", "c/b/fun.ml", "c/b/fun.rs"];
        assert_eq!(found(&files, &["c"]), ["a: c/a/fun.n", "b: ?"]);
        assert_eq!(Class::extensions("sum.proc"), ["proc"]);
    }

    #[test]
    fn namesakes_are_told_apart_and_repeats_dropped() {
        let files = ["a/hw.ml", "b/hw.ml"];
        assert_eq!(found(&files, &["a", "b/hw.ml", "a/../b"]), ["a: a/hw.ml", "b: b/hw.ml"]);
        assert_eq!(found(&["c/x.ml", "c/x.ML"], &["c"]), ["c/x.ML: c/x.ML", "c/x.ml: c/x.ml"]);
    }
}
