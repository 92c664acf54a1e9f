//! Results that are kept on disk, each under a hash of everything that decides it.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::intake::Content;
use crate::{Assignment, Outcome, Status, Submission};

const FORMAT: u32 = 1;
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
    /// The language that the file was run as.
    pub language: String,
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
        Graded { format: FORMAT, outcome, language, sandbox_gaps, seconds: time.as_secs_f64() }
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
        Some(self.folder.join(format!("{}.json", &hasher.finalize().to_hex()[..32])))
    }

    /// The result in a slot, as this submission's. A damaged one counts as absent.
    pub fn get(&self, slot: &Path, submission: &Submission) -> Option<Graded> {
        let mut graded: Graded = serde_json::from_slice(&fs::read(slot).ok()?).ok()?;
        graded.outcome.student.clone_from(&submission.student);
        graded.outcome.file = submission.path.display().to_string();
        (graded.format == FORMAT).then_some(graded)
    }

    /// Keeps a result. One that is our own failure is not kept, so the next run tries again.
    pub fn put(&self, slot: &Path, graded: &Graded) -> io::Result<()> {
        if graded.outcome.status == Status::GraderError {
            return Ok(());
        }
        write_whole(slot, &serde_json::to_vec(graded)?, &self.folder)
    }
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
