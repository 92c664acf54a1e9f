//! Deals the entries of a class's folders and zips out to its students.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use plkit_base::Diagnostic;

use super::archive::{Download, Location};
use super::attempts::{self, Piece};
use super::choice::{self, Wanted};
use super::listing::{self, Entry, Kind, has_extension, identity, shown, text};
use super::naming::{Account, Label, classroom_prefix};
use super::{Class, Submission, Users};

/// The most files and folders in a class's zip.
const MOST_ENTRIES: usize = 200_000;
/// The most folders round a download that are looked through.
const MOST_WRAPPERS: usize = 8;
/// Where nothing says whose they are, more solutions than this are taken for those of a class.
const MOST_OF_ONE_STUDENT: usize = 3;

pub(super) struct Dealer<'a> {
    wanted: &'a Wanted<'a>,
    users: &'a Users,
    class: Class,
    /// What each account of a download handed in, perhaps in several downloads.
    accounts: IndexMap<Account, Vec<Piece>>,
}

impl Dealer<'_> {
    pub(super) fn deal(
        paths: &[PathBuf],
        wanted: &Wanted,
        users: &Users,
    ) -> Result<Class, Diagnostic> {
        let mut dealer =
            Dealer { wanted, users, class: Class::default(), accounts: IndexMap::new() };
        let mut seen = HashSet::new();
        let paths: Vec<_> = paths.iter().filter(|path| seen.insert(identity(path))).collect();
        let named: Vec<_> = paths.iter().map(|path| Entry::named(path)).collect();
        let labels = dealer.labels(&named);
        for ((path, entry), label) in paths.iter().zip(named).zip(labels) {
            let added = dealer.add(path, entry, label, paths.len() == 1);
            added.map_err(|error| crate::unreadable(path, &error))?;
        }
        let Dealer { mut class, accounts, .. } = dealer;
        class.submissions.extend(attempts::submissions(accounts, wanted));
        Ok(class)
    }

    fn add(
        &mut self,
        path: &Path,
        entry: Entry,
        label: Option<Label>,
        is_alone: bool,
    ) -> io::Result<()> {
        if path.metadata()?.is_dir() {
            let name = text(path.canonicalize()?.file_name());
            let entries = listing::folder(path)?;
            let inner = self.unwrapped(&name, &entries);
            let is_download = self.is_download(&inner);
            self.level(if is_download {
                inner
            } else {
                Level { name, entries, ..Level::default() }
            });
        } else if let Some(label) = label {
            self.piece(label, entry);
        } else if !has_extension(path, "zip") {
            self.class.submissions.push(Submission::file(path));
        } else {
            match self.open(path) {
                Ok(level) if self.is_class(&level) => self.level(level),
                Err(error) if is_alone => return Err(error),
                _ => self.loose(entry),
            }
        }
        Ok(())
    }

    fn open(&self, path: &Path) -> io::Result<Level> {
        let download = Download::open(path)?;
        let locate = |index| Location::Download(download.clone(), index);
        let entries = listing::zip(&download.zip, &shown(path), MOST_ENTRIES, locate)?;
        Ok(self.unwrapped(&text(path.file_stem()), &entries))
    }

    /// What lies inside the folders that merely wrap everything.
    fn unwrapped(&self, name: &str, entries: &[Entry]) -> Level {
        let (entries, outside) = entries.iter().cloned().partition(|entry| entry.top() != "..");
        let mut level = Level { name: name.to_owned(), entries, outside };
        for _ in 0..MOST_WRAPPERS {
            let mut work = level.entries.iter().filter(|entry| self.could_be_work(entry));
            let Some(first) = work.next().filter(|first| first.has_folder()) else { break };
            let name = first.top().to_owned();
            if work.any(|entry| entry.top() != name) || self.is_download(&level) {
                break;
            }
            let (inside, beside): (Vec<_>, Vec<_>) =
                level.entries.into_iter().partition(|entry| entry.top() == name);
            let inside = inside.into_iter().map(Entry::descend);
            level.entries = inside.filter(|entry| !entry.path.is_empty()).collect();
            level.outside.extend(beside);
            level.name = name;
        }
        level
    }

    fn could_be_work(&self, entry: &Entry) -> bool {
        entry.has_folder() || self.wanted.may_hold_solution(entry)
    }

    /// The label on the first name of each entry's path.
    fn labels(&self, entries: &[Entry]) -> Vec<Option<Label>> {
        let mut labels: Vec<_> =
            entries.iter().map(|entry| Label::parse(entry.top(), self.users)).collect();
        if !self.believes_canvas(entries, &labels) {
            for label in &mut labels {
                label.take_if(|label| matches!(label.account, Account::Canvas { .. }));
            }
        }
        labels
    }

    /// Anyone may call a file `hw_1_2_final.ml`, and a whole class `hw3_2026_12345_name.ml`. So the
    /// labels must explain most of the solutions, and must not give most of them to one name.
    fn believes_canvas(&self, entries: &[Entry], labels: &[Option<Label>]) -> bool {
        let (mut explained, mut others) = (HashSet::new(), HashSet::new());
        let mut shares: HashMap<&str, HashSet<&str>> = HashMap::new();
        for (entry, label) in entries.iter().zip(labels) {
            let is_work = self.wanted.may_hold_solution(entry);
            if let Some(label) = label {
                explained.insert(entry.top());
                if let (Account::Canvas { name, .. }, true) = (&label.account, is_work) {
                    shares.entry(name).or_default().insert(entry.top());
                }
            } else if is_work {
                others.insert(entry.top());
            }
        }
        let largest = shares.values().map(HashSet::len).max().unwrap_or(0);
        let is_one_name = largest > MOST_OF_ONE_STUDENT && 4 * largest > 3 * explained.len();
        explained.len() >= others.len() && !is_one_name
    }

    fn is_download(&self, level: &Level) -> bool {
        self.labels(&level.entries).iter().any(Option::is_some) || level.prefix().is_some()
    }

    /// Whether a zip that the instructor named holds a class, rather than one student's work.
    fn is_class(&self, level: &Level) -> bool {
        let work: Vec<_> =
            level.entries.iter().filter(|entry| self.wanted.may_hold_solution(entry)).collect();
        let expected: Vec<_> =
            work.iter().filter(|entry| self.wanted.is_expected(entry.name())).collect();
        let is_manifest = |entry: &Entry| ["Cargo.toml", "dune-project"].contains(&&*entry.path);
        let is_one_students = level.entries.iter().any(is_manifest)
            || (work.len() <= 1 && level.folders().len() < 2)
            || (work.len() <= MOST_OF_ONE_STUDENT
                && matches!(expected[..], [only] if !only.has_folder()));
        self.is_download(level) || !is_one_students
    }

    fn level(&mut self, level: Level) {
        let prefix = level.prefix().unwrap_or_default();
        let labels = self.labels(&level.entries);
        let is_download = labels.iter().any(Option::is_some);
        self.ignore(level.outside);
        let mut folders: IndexMap<String, Vec<Entry>> = IndexMap::new();
        for (entry, label) in level.entries.into_iter().zip(labels) {
            // Where any file is a solution, one without a label among labelled ones is not.
            let is_stray = is_download && self.wanted.extensions.is_empty();
            match label {
                Some(label) => self.piece(label, entry),
                None if entry.has_folder() => {
                    folders.entry(entry.top().to_owned()).or_default().push(entry);
                }
                None if is_stray || !self.wanted.may_hold_solution(&entry) => self.ignore([entry]),
                None => self.loose_or_download(entry),
            }
        }
        for (name, entries) in folders {
            if is_download && !entries.iter().any(|entry| self.wanted.may_hold_solution(entry)) {
                self.ignore(entries);
                continue;
            }
            let (student, folder) = (name[prefix.len()..].to_owned(), entries[0].top_shown());
            let entries = entries.into_iter().map(Entry::descend).collect();
            self.class.submissions.push(choice::submission(student, folder, entries, self.wanted));
        }
    }

    /// A zip in the class's folder is a student's, unless it is itself a download.
    fn loose_or_download(&mut self, entry: Entry) {
        let level = match &entry.kind {
            Kind::File(Location::Disk(path)) if entry.is_zip() => self.open(path).ok(),
            _ => None,
        };
        let has_several = |level: &Level| {
            let accounts = self.labels(&level.entries).into_iter().flatten();
            accounts.map(|label| label.account).collect::<HashSet<_>>().len() > 1
        };
        match level.filter(has_several) {
            Some(level) => self.level(level),
            None => self.loose(entry),
        }
    }

    /// A file that is all of one student's work.
    fn loose(&mut self, entry: Entry) {
        let (student, place) = (text(Path::new(&entry.path).file_stem()), entry.shown.clone());
        self.class.submissions.push(choice::submission(student, place, vec![entry], self.wanted));
    }

    fn piece(&mut self, label: Label, entry: Entry) {
        let place = entry.top_shown();
        let entry = match entry.has_folder() {
            true => entry.descend(),
            false => Entry { path: label.own.clone(), ..entry },
        };
        self.accounts.entry(label.account.clone()).or_default().push(Piece { label, entry, place });
    }

    fn ignore(&mut self, entries: impl IntoIterator<Item = Entry>) {
        let files = entries.into_iter().filter(Entry::is_file);
        self.class.ignored.extend(files.map(|entry| entry.shown));
    }
}

/// The folder in which each file or subfolder belongs to one student.
#[derive(Default)]
struct Level {
    name: String,
    entries: Vec<Entry>,
    /// What lies beside its wrappers, or would be unpacked outside the zip's folder.
    outside: Vec<Entry>,
}

impl Level {
    fn folders(&self) -> Vec<&str> {
        let folders = self.entries.iter().filter(|entry| entry.has_folder());
        let mut names: Vec<_> = folders.map(Entry::top).collect();
        names.dedup();
        names
    }

    /// What stands before the student's name in the name of each folder.
    fn prefix(&self) -> Option<String> {
        classroom_prefix(&self.name, &self.folders())
    }
}
