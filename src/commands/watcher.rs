//! Noticing that a file has been saved.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// How long to wait between two looks at the file.
pub(super) const GLANCE: Duration = Duration::from_millis(100);

/// What differs after any save.
type Version = Option<(u64, u64, i64, i64)>;

pub(super) struct Watcher {
    file: PathBuf,
    reported: Version,
    seen: Version,
}

impl Watcher {
    pub(super) fn new(file: &Path) -> Watcher {
        let now = version(file);
        Watcher { file: file.to_owned(), reported: now, seen: now }
    }

    /// Takes a look, and is true once for each save. An editor may remove the file, or empty it,
    /// before it writes, so two looks must find it at rest.
    pub(super) fn is_saved(&mut self) -> bool {
        let earlier = std::mem::replace(&mut self.seen, version(&self.file));
        let is_saved = self.seen.is_some() && self.seen != self.reported && self.seen == earlier;
        if is_saved {
            self.reported = self.seen;
        }
        is_saved
    }
}

/// The file is looked up by name, since many editors replace it.
fn version(file: &Path) -> Version {
    file.metadata().ok().map(|file| (file.ino(), file.len(), file.ctime(), file.ctime_nsec()))
}
