//! Chooses the file to grade among all that one student handed in, or says why there is none.

use std::io::{self, Cursor, ErrorKind};
use std::path::{Path, PathBuf};

use plkit_base::{Limits, abbreviate};

use super::archive::{self, Location, invalid};
use super::attempts::without_number;
use super::listing::{self, Entry, Kind, has_extension, text};
use super::{Content, Submission};

/// The most files and folders in all of one student's zips.
const MOST_ENTRIES: usize = 20_000;
/// The most bytes in all of one student's zips, the inner ones too.
const MOST_BYTES: usize = 2 * Limits::SOURCE;
/// How deep a student's zips may lie in each other.
const DEEPEST: usize = 3;
/// The most files that are compared, to see whether they are copies of one.
const MOST_COPIES: usize = 4;

/// Which files are solutions.
pub(super) struct Wanted<'a> {
    /// The name that the assignment gives the file.
    pub(super) expected: &'a str,
    /// If there are none, any file is one.
    pub(super) extensions: &'a [&'a str],
}

impl Wanted<'_> {
    fn is_solution(&self, entry: &Entry) -> bool {
        let name = Path::new(entry.name());
        let is_named = self.extensions.iter().any(|extension| has_extension(name, extension));
        let is_any = self.extensions.is_empty() && !entry.is_zip() && !entry.path.is_empty();
        entry.is_file() && (is_named || is_any)
    }

    pub(super) fn may_hold_solution(&self, entry: &Entry) -> bool {
        self.is_solution(entry) || entry.is_zip()
    }

    pub(super) fn is_expected(&self, name: &str) -> bool {
        let stem = |name| text(Path::new(name).file_stem());
        stem(name).eq_ignore_ascii_case(&stem(self.expected))
    }

    /// `.n or .nml file`.
    pub(super) fn kind(&self) -> String {
        match self.extensions {
            [] => "file".to_owned(),
            [only] => format!(".{only} file"),
            [others @ .., last] => format!(".{} or .{last} file", others.join(", .")),
        }
    }
}

/// The submission among a student's entries, which lie in `place`.
pub(super) fn submission(
    student: String,
    place: PathBuf,
    entries: Vec<Entry>,
    wanted: &Wanted,
) -> Submission {
    let mut search = Search {
        wanted,
        candidates: Vec::new(),
        others: Vec::new(),
        refusals: Vec::new(),
        refused_expected: false,
        failure: None,
        entries_left: MOST_ENTRIES,
        bytes_left: MOST_BYTES,
    };
    search.look(entries, "", 0);
    match search.conclude(&place) {
        Err(content) => Submission::new(student, place, content),
        Ok(chosen) => Submission {
            remarks: search.remarks(&chosen),
            file: Some((chosen.name, chosen.location)),
            ..Submission::new(student, chosen.shown, Content::File)
        },
    }
}

#[derive(Clone)]
struct Candidate {
    name: String,
    /// Its path among the student's files.
    path: String,
    shown: PathBuf,
    location: Location,
}

struct Search<'a> {
    wanted: &'a Wanted<'a>,
    candidates: Vec<Candidate>,
    /// The paths of the files that are no solutions.
    others: Vec<String>,
    /// A sentence for each file that might have held a solution, but was not read.
    refusals: Vec<String>,
    /// Whether a solution of the expected name was among them. No other stands in for it.
    refused_expected: bool,
    /// What we failed to read through no fault of the student's.
    failure: Option<String>,
    entries_left: usize,
    bytes_left: usize,
}

impl Search<'_> {
    /// Sorts the entries, which lie in `depth` zips, the innermost at the path `within`.
    fn look(&mut self, entries: Vec<Entry>, within: &str, depth: usize) {
        for entry in entries {
            let path = format!("{within}{}", entry.path);
            let location = match &entry.kind {
                Kind::Folder => continue,
                Kind::Unreadable(why) => {
                    self.failure = Some(why.clone());
                    continue;
                }
                _ if !self.wanted.may_hold_solution(&entry) => {
                    self.others.extend((!path.is_empty()).then_some(path));
                    continue;
                }
                Kind::File(location) => Ok(location.clone()),
                Kind::Link(link) => follow(link, &entry.path),
                Kind::Refused(why) => Err(invalid(*why)),
            };
            self.refused_expected |= location.is_err() && self.wanted.is_expected(entry.name());
            let added = location.and_then(|location| {
                if !self.wanted.is_solution(&entry) {
                    return self.open(location, &entry.shown, &path, depth);
                }
                let (name, path) = (entry.name().to_owned(), path.clone());
                self.candidates.push(Candidate { name, path, shown: entry.shown, location });
                Ok(())
            });
            added.unwrap_or_else(|error| self.refuse(&path, &error));
        }
    }

    fn open(&mut self, zip: Location, shown: &Path, path: &str, depth: usize) -> io::Result<()> {
        let too_many = || invalid(format!("the zips hold more than {} MB", MOST_BYTES >> 20));
        if depth == DEEPEST {
            return Err(invalid(format!("it lies inside {DEEPEST} other zips")));
        } else if self.bytes_left == 0 {
            return Err(too_many());
        }
        // To read an inner zip is to unpack those round it again, so even a failure is paid for.
        let bytes = zip.read();
        let cost = bytes.as_ref().map_or(Limits::SOURCE / 2, |bytes| bytes.len().max(1 << 20));
        let fits = cost <= self.bytes_left;
        self.bytes_left = self.bytes_left.saturating_sub(cost);
        let archive = archive::open(Cursor::new(bytes?))?;
        if !fits {
            return Err(too_many());
        }
        let locate = |index| Location::Packed(zip.clone().into(), index);
        let entries = listing::zip(&archive, shown, self.entries_left, locate)?;
        self.entries_left -= archive.len();
        drop(archive);
        self.look(entries, &format!("{path}/"), depth + 1);
        Ok(())
    }

    fn refuse(&mut self, path: &str, error: &io::Error) {
        let path = abbreviate(path, 200);
        let cause = match error.kind() {
            ErrorKind::FileTooLarge => format!("it is larger than {} MB", Limits::SOURCE >> 20),
            ErrorKind::InvalidData => error.to_string(),
            _ => return self.failure = Some(format!("cannot read {path}: {error}")),
        };
        self.refusals.push(format!("{path} was not read: {cause}."));
    }

    fn conclude(&mut self, place: &Path) -> Result<Candidate, Content> {
        let chosen = self.choose().cloned();
        if let Some(chosen) = &chosen
            && !matches!(chosen.location, Location::Disk(_))
            && let Err(error) = chosen.location.read()
        {
            self.refuse(&chosen.path, &error);
            self.candidates.clear();
        }
        match (self.failure.take(), chosen) {
            (Some(why), _) => Err(Content::Unreadable(why)),
            (None, Some(chosen)) if !self.candidates.is_empty() => Ok(chosen),
            _ => Err(Content::Missing(self.why_none(place))),
        }
    }

    /// Among several files only the expected one is trusted. A zip beside it is taken for a backup.
    fn choose(&self) -> Option<&Candidate> {
        let is_expected = |one: &Candidate| self.wanted.is_expected(&one.name);
        // A download that puts all files in one folder may have renamed `fun.ml` to `fun-1.ml`.
        let is_renumbered = |one: &Candidate| {
            one.shown.file_name() != Some(one.name.as_ref())
                && without_number(&one.name).is_some_and(|name| self.wanted.is_expected(&name))
        };
        let is_loose = |one: &Candidate| !matches!(one.location, Location::Packed(..));
        let mut best: Vec<_> = self.candidates.iter().collect();
        if self.refused_expected {
            best.retain(|one| is_expected(one));
        }
        for test in [&is_expected as &dyn Fn(&Candidate) -> bool, &is_renumbered, &is_loose] {
            if best.iter().any(|one| test(one)) {
                best.retain(|one| test(one));
            }
        }
        let (first, others) = best.split_first()?;
        let is_copy = |other: &&Candidate| {
            other.name == first.name
                && first.location.read().is_ok_and(|a| other.location.read().is_ok_and(|b| a == b))
        };
        (others.len() < MOST_COPIES && others.iter().all(is_copy)).then_some(first)
    }

    fn remarks(&self, chosen: &Candidate) -> Vec<String> {
        let others = self.candidates.iter().map(|one| &one.path);
        let others: Vec<_> = others.filter(|path| **path != chosen.path).cloned().collect();
        let passed_over = format!("{} was graded, and not {}.", chosen.path, list(&others));
        let refusals = self.refusals.iter().take(5).cloned();
        (!others.is_empty()).then_some(passed_over).into_iter().chain(refusals).collect()
    }

    fn why_none(&self, place: &Path) -> String {
        let (expected, kind, place) = (self.wanted.expected, self.wanted.kind(), place.display());
        let paths: Vec<_> = self.candidates.iter().map(|one| one.path.clone()).collect();
        let cause = if !paths.is_empty() {
            format!(
                "It is unclear which file in {place} is the submission: {}. Leave one, or name one \
                 {expected}. If they are a whole class, name that folder itself.",
                list(&paths)
            )
        } else if !self.refusals.is_empty() {
            format!("{place} holds no {kind} that can be graded.")
        } else if self.others.is_empty() {
            format!("{place} holds no {kind}.")
        } else {
            format!("{place} holds no {kind}. What was handed in is {}.", list(&self.others))
        };
        [cause].iter().chain(self.refusals.iter().take(5)).cloned().collect::<Vec<_>>().join(" ")
    }
}

/// The file behind a link at `path` in a student's folder, if it lies in that folder too.
fn follow(link: &Path, path: &str) -> io::Result<Location> {
    let folder = link.ancestors().nth(path.split('/').count()).unwrap_or(link).canonicalize()?;
    match link.canonicalize() {
        Ok(file) if file.starts_with(folder) && file.is_file() => Ok(Location::Disk(link.into())),
        _ => Err(invalid("it is a link that leads to no file in the student's folder")),
    }
}

fn list(paths: &[String]) -> String {
    abbreviate(&paths.join(", "), 300)
}
