//! Finds each student's file among the files, folders and zips that an instructor names.
//!
//! Folders and zips are first listed alike (`listing`). The list is dealt out to students (`deal`)
//! by what the names say (`naming`), and in each student's share one file is chosen (`choice`).

mod archive;
mod attempts;
mod canvas;
mod choice;
mod deal;
mod listing;
mod naming;

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use plkit_base::{Category, Diagnostic};
use plkit_runner::Language;

use crate::late::{Extension, Moment, Timing};
use archive::Location;
pub(crate) use canvas::Users;
use choice::Wanted;
use deal::Dealer;
pub(crate) use listing::legacy_text;
use listing::{identity, shown, text};
pub(crate) use naming::{Account, is_participant};

/// What one student handed in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Submission {
    pub(crate) student: String,
    /// The file, or else the student's folder, for display. It may lead through a zip.
    pub(crate) path: PathBuf,
    pub(crate) content: Content,
    /// The file's own name, and where its bytes are.
    file: Option<(String, Location)>,
    pub(crate) remarks: Vec<String>,
    pub(crate) account: Account,
    pub(crate) timing: Timing,
    /// The rows of the roster that get its score: one, or one for each member of a group.
    pub(crate) rows: Vec<usize>,
    /// Set if it only stands for a student of the roster for whom nothing was found.
    pub(crate) absence: Option<Absence>,
}

/// What is known of a student without a submission.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Absence {
    /// Nothing suggests that they handed in.
    Certain,
    /// They may have handed in through a teammate, or something that is not in the download.
    Likely,
    /// A submission may or may not be theirs.
    Unclear,
    Excused,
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
        let file = Some((text(path.file_name()), Location::Disk(path.into())));
        Submission { file, ..Submission::new(text(path.file_stem()), shown(path), Content::File) }
    }

    /// The submission in one student's folder, chosen as [`Class::find_among`] would.
    pub fn within(folder: &Path, expected: &str, extensions: &[&str]) -> io::Result<Submission> {
        let (student, entries) = (text(folder.file_name()), listing::folder(folder)?);
        Ok(choice::submission(student, shown(folder), entries, &Wanted { expected, extensions }))
    }

    pub(crate) fn new(student: String, path: PathBuf, content: Content) -> Submission {
        Submission {
            account: Account::Plain(student.clone()),
            student,
            path,
            content,
            file: None,
            remarks: Vec::new(),
            timing: Timing::default(),
            rows: Vec::new(),
            absence: None,
        }
    }

    /// The same submission, handed in at a time such as `2026-03-01T23:59:07-08:00`.
    pub fn submitted_at(mut self, iso8601: &str) -> Result<Submission, String> {
        self.timing.submitted = Some(Moment::parse(iso8601)?);
        Ok(self)
    }

    /// The same submission, from a student whom the course system gave until this time.
    pub fn extended_until(mut self, iso8601: &str) -> Result<Submission, String> {
        self.timing.extensions.push(Extension::Granted(Moment::parse(iso8601)?));
        Ok(self)
    }

    /// The student's name, which no other submission of the class has.
    pub fn student(&self) -> &str {
        &self.student
    }

    /// The name that the student gave the file, without what a download puts before it.
    pub fn name(&self) -> String {
        self.file.as_ref().map_or_else(|| text(self.path.file_name()), |(name, _)| name.clone())
    }

    /// What the instructor should know of how the file was chosen.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The file to be graded, unless none was found. For a file in a zip, the zip stands in the
    /// path as if it were a folder.
    pub fn path(&self) -> Option<&Path> {
        match &self.file.as_ref()?.1 {
            Location::Disk(path) => Some(path),
            _ => Some(&self.path),
        }
    }

    /// The file, or else the folder in which none was found.
    pub fn place(&self) -> &Path {
        &self.path
    }

    /// The bytes of the file to be graded.
    pub(crate) fn read(&self) -> io::Result<Vec<u8>> {
        self.file.as_ref().ok_or(io::ErrorKind::NotFound)?.1.read()
    }
}

/// The submissions of a class.
#[derive(Debug, Default)]
pub struct Class {
    /// One for each student, ordered by name. No two have the same name.
    pub submissions: Vec<Submission>,
    /// The files in the class's folders and zips that are nobody's submission.
    pub ignored: Vec<PathBuf>,
}

impl Class {
    /// Takes each file as one student's. In a folder, each subfolder is one, and so is each zip and
    /// each file in a [`Language`] or, if `expected` is in none, with the extension of `expected`.
    /// A download of Canvas, Moodle or Blackboard, zipped or not, is read by its naming scheme.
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
        Class::find_for(&Users::new(), paths, expected, extensions)
    }

    /// Like [`Class::find_among`], where these users of Canvas are known.
    pub(crate) fn find_for(
        users: &Users,
        paths: &[PathBuf],
        expected: &str,
        extensions: &[&str],
    ) -> Result<Class, Diagnostic> {
        let wanted = Wanted { expected, extensions };
        let mut class = Dealer::deal(paths, &wanted, users)?;
        let mut seen = HashSet::new();
        class.submissions.retain(|one| {
            let index = one.file.as_ref().and_then(|(_, location)| location.index());
            !matches!(one.account, Account::Plain(_))
                || seen.insert((identity(one.path().unwrap_or(&one.path)), index))
        });
        class.tell_apart();
        class.sort();
        if class.submissions.is_empty() {
            return Err(Diagnostic::new(Category::Usage, "found no submission").help(format!(
                "name files, or a folder or zip with a {} or a subfolder per student",
                wanted.kind()
            )));
        }
        Ok(class)
    }

    pub(crate) fn sort(&mut self) {
        self.submissions.sort_by(|a, b| a.student.cmp(&b.student));
    }

    /// Renames namesakes: those of a download by their numbers, `a/hw.ml` and `b/hw.ml` by their
    /// folders, any others by their paths.
    fn tell_apart(&mut self) {
        let better = |one: &Submission| match &one.account {
            Account::Plain(_) if text(one.path.file_stem()) == one.student => {
                let file = identity(one.path()?);
                Some(text(file.parent().and_then(Path::file_name)))
            }
            account => account.full_name(),
        };
        let mut uses: HashMap<String, usize> = HashMap::new();
        for one in &self.submissions {
            *uses.entry(one.student.clone()).or_default() += 1;
        }
        let clashing = self.submissions.iter_mut().filter(|one| uses[&one.student] > 1);
        let clashing: Vec<_> = clashing.map(|one| (better(one), one)).collect();
        for name in clashing.iter().filter_map(|(name, _)| name.clone()) {
            *uses.entry(name).or_default() += 1;
        }
        for (name, one) in clashing {
            let name = name.filter(|name| uses[name] == 1);
            one.student = name.unwrap_or_else(|| one.path.display().to_string());
        }
        // Two spellings of one name have the same path once they are composed.
        let mut taken = HashSet::new();
        for one in &mut self.submissions {
            one.student = unused(&one.student, &mut taken);
        }
    }
}

/// Takes `name`, or else the first of `name (2)`, `name (3)`... that is free.
pub(crate) fn unused(name: &str, taken: &mut HashSet<String>) -> String {
    let (mut candidate, mut number) = (name.to_owned(), 1);
    while !taken.insert(candidate.clone()) {
        number += 1;
        candidate = format!("{name} ({number})");
    }
    candidate
}

#[cfg(test)]
pub(crate) mod tests;
