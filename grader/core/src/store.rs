//! Results that are kept on disk, each under a hash of everything that decides it.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::intake::Content;
use crate::{Assignment, Damage, Details, Outcome, Status, Submission};

const FORMAT: u32 = 1;
/// What begins the last key of an entry.
const CHECKSUM: &str = ",\"checksum\":";
const UNFINISHED: &str = "unfinished-";
/// No living run takes this long to write a file.
const ABANDONED: Duration = Duration::from_secs(600);

/// The results of one assignment, seed and way of running, among those in a folder.
pub struct Store {
    folder: PathBuf,
    conditions: blake3::Hasher,
}

/// What grading one file gave.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Graded {
    format: u32,
    /// The verdict, before any penalty.
    pub outcome: Outcome,
    /// What else is known of its findings.
    #[serde(default)]
    pub details: Details,
    /// The language that the file was run as.
    pub language: String,
    /// The compiler and its version, such as `OCaml 4.14.1`, if one outside plkit was used.
    pub compiler: Option<String>,
    /// What the sandbox could not enforce while it ran.
    pub sandbox_gaps: Vec<String>,
    /// How long it took.
    pub seconds: f64,
}

impl Graded {
    /// The record of an outcome.
    pub fn new(
        outcome: Outcome,
        language: &str,
        sandbox_gaps: &[String],
        time: Duration,
    ) -> Graded {
        let (language, sandbox_gaps) = (language.to_owned(), sandbox_gaps.to_vec());
        let (details, seconds) = (Details::default(), time.as_secs_f64());
        Graded { format: FORMAT, outcome, details, language, compiler: None, sandbox_gaps, seconds }
    }

    /// Two students who hand in the same file share an entry.
    fn of(mut self, submission: &Submission) -> Graded {
        self.outcome.student.clone_from(&submission.student);
        self.outcome.file = submission.path.display().to_string();
        self
    }
}

impl Store {
    /// Opens a folder, or makes it. `means` is whatever else decides how files are run.
    pub fn open(folder: &Path, assignment: &Assignment, means: &[u8]) -> io::Result<Store> {
        fs::create_dir_all(folder)?;
        let mut conditions = blake3::Hasher::new();
        conditions
            .update(assignment.fingerprint().as_bytes())
            .update(blake3::hash(means).as_bytes());
        let store = Store { folder: folder.to_owned(), conditions };
        store.sweep()?;
        Ok(store)
    }

    /// Removes what killed runs left half written.
    fn sweep(&self) -> io::Result<()> {
        for entry in fs::read_dir(&self.folder)?.flatten() {
            let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
            if entry.file_name().to_string_lossy().starts_with(UNFINISHED)
                && age().is_some_and(|age| age > ABANDONED)
            {
                // Another shard may have been quicker.
                fs::remove_file(entry.path()).ok();
            }
        }
        Ok(())
    }

    /// Where a submission's result belongs, unless the submission cannot be read.
    ///
    /// Ask before grading, so that a file that is saved meanwhile does not get the old one's result.
    pub fn slot(&self, submission: &Submission) -> Option<PathBuf> {
        self.slot_with(submission, "")
    }

    /// The same, for the result that some compilers give. `compilers` names them with their versions.
    pub fn slot_with(&self, submission: &Submission, compilers: &str) -> Option<PathBuf> {
        let compilers = &blake3::hash(compilers.as_bytes()).to_hex()[..16];
        Some(self.folder.join(format!("{}-{compilers}.json", self.key(submission)?)))
    }

    /// Where a submission's result is, whatever compilers gave it, if there is exactly one.
    pub fn only_slot(&self, submission: &Submission) -> Option<PathBuf> {
        let key = self.key(submission)?;
        let is_slot = |name: &str| name.starts_with(&key) && name.ends_with(".json");
        let entries = fs::read_dir(&self.folder).ok()?.flatten();
        let mut slots = entries.filter(|entry| entry.file_name().to_str().is_some_and(is_slot));
        slots.next().filter(|_| slots.next().is_none()).map(|entry| entry.path())
    }

    /// A hash of all that decides a submission's result, apart from the compilers.
    fn key(&self, submission: &Submission) -> Option<String> {
        let bytes = match &submission.content {
            Content::Missing(why) => why.clone().into_bytes(),
            Content::Unreadable(_) => return None,
            _ => match submission.read() {
                Err(error) if error.kind() == io::ErrorKind::FileTooLarge => {
                    error.to_string().into_bytes()
                }
                read => read.ok()?,
            },
        };
        // Messages quote the file's name, and its extension picks the runner.
        let mut hasher = self.conditions.clone();
        hasher.update(blake3::hash(submission.name().as_bytes()).as_bytes()).update(&bytes);
        Some(hasher.finalize().to_hex()[..32].to_owned())
    }

    /// The result in a slot, as this submission's. A damaged one counts as absent.
    pub fn get(&self, slot: &Path, submission: &Submission) -> Option<Graded> {
        Some(read(slot).ok()??.of(submission))
    }

    /// The same, but a damaged one is set aside and reported.
    pub fn load(&self, slot: &Path, submission: &Submission) -> Result<Option<Graded>, Damage> {
        let graded = read(slot).map_err(|cause| Damage::set_aside(slot, cause))?;
        Ok(graded.map(|graded| graded.of(submission)))
    }

    /// Keeps a result. One that is our own failure is not kept, so the next run tries again.
    pub fn put(&self, slot: &Path, graded: &Graded) -> io::Result<()> {
        if graded.outcome.status == Status::GraderError {
            return Ok(());
        }
        let text = serde_json::to_string(graded)?;
        let keys = text.strip_suffix('}').unwrap_or(&text);
        write_whole(slot, with_checksum(slot, keys).as_bytes(), &self.folder)
    }
}

/// The entry in a slot, if there is one, or what is wrong with it.
fn read(slot: &Path) -> Result<Option<Graded>, String> {
    let text = match fs::read_to_string(slot) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        text => text.map_err(|error| error.to_string())?,
    };
    let graded: Graded = serde_json::from_str(&text).map_err(|error| error.to_string())?;
    graded.outcome.verify(0.0)?;
    match text.rsplit_once(CHECKSUM) {
        Some((keys, _)) if with_checksum(slot, keys) == text => Ok(Some(graded)),
        _ => Err("it differs from what plkit stored under this name".to_owned()),
    }
}

/// Closes a JSON object with a hash of its text and of its slot's name. That shows damage which
/// leaves a possible result, and an entry that was copied over another.
fn with_checksum(slot: &Path, keys: &str) -> String {
    let mut hasher = blake3::Hasher::new();
    hasher.update(slot.file_name().unwrap_or_default().as_encoded_bytes()).update(keys.as_bytes());
    format!("{keys}{CHECKSUM}\"{}\"}}", &hasher.finalize().to_hex()[..32])
}

/// Replaces a file in one step, by way of a folder on the same disk. One that is right already stays.
pub fn write_whole(path: &Path, bytes: &[u8], by_way_of: &Path) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    if fs::read(path).is_ok_and(|present| present == bytes) {
        return Ok(());
    }
    let as_the_umask_allows = fs::Permissions::from_mode(0o666);
    let mut file = tempfile::Builder::new()
        .prefix(UNFINISHED)
        .permissions(as_the_umask_allows)
        .tempfile_in(by_way_of)?;
    file.write_all(bytes)?;
    // A full disk may show only now, and the old file must outlive that.
    file.as_file().sync_data()?;
    file.persist(path)?;
    Ok(())
}
