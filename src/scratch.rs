//! The one folder that holds all temporary files of a run, and the clearing of abandoned ones.
//!
//! A run keeps a lock on a marker file in its folder, and the kernel releases the lock however the
//! run ends. So a folder whose marker can be locked belongs to no living run.

use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

const PREFIX: &str = "plkit-run-";
const MARKER: &str = "lock";
/// What a marker says. It is written only once the lock is held.
const SIGNATURE: &str =
    "This is a scratch folder of plkit. It may be removed if this file is not locked.\n";
/// How often removal is tried, since other threads may still be adding files.
const ATTEMPTS: usize = 20;

pub(crate) struct RunFolder {
    path: PathBuf,
    marker: File,
}

impl RunFolder {
    /// Makes a folder in `parent`.
    pub(crate) fn new(parent: &Path) -> io::Result<RunFolder> {
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent)?;
        // A submission that runs as another user must pass through it.
        fs::set_permissions(&folder, Permissions::from_mode(0o711))?;
        let mut marker = File::create_new(folder.path().join(MARKER))?;
        // Where files cannot be locked the marker stays empty, and no run clears the folder.
        if marker.lock().is_ok() {
            marker.write_all(SIGNATURE.as_bytes())?;
        }
        Ok(RunFolder { path: folder.keep(), marker })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Removes the folders beside this one that killed runs of the same user have left.
    pub(crate) fn clear_abandoned(&self) {
        let (Some(parent), Ok(own)) = (self.path.parent(), self.marker.metadata()) else { return };
        for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
            if entry.file_name().as_encoded_bytes().starts_with(PREFIX.as_bytes())
                && entry.file_name() != self.path.file_name().unwrap_or_default()
                && let Some(abandoned) = RunFolder::abandoned(entry.path(), own.uid())
            {
                abandoned.remove();
            }
        }
    }

    /// Takes over a folder of this owner, if it was a run's and that run has ended.
    fn abandoned(path: PathBuf, owner: u32) -> Option<RunFolder> {
        let marker = path.join(MARKER);
        let (folder, file) = (path.symlink_metadata().ok()?, marker.symlink_metadata().ok()?);
        if !(folder.is_dir() && file.is_file() && folder.uid() == owner && file.uid() == owner) {
            return None;
        }
        // Over NFS, only a file that is open for writing can be locked.
        let marker = File::options().read(true).write(true).open(marker).ok()?;
        marker.try_lock().ok()?;
        let mut text = String::new();
        (&marker).take(2 * SIGNATURE.len() as u64).read_to_string(&mut text).ok()?;
        (text == SIGNATURE).then_some(RunFolder { path, marker })
    }

    /// Removes the folder. The marker goes last, so that a later run can finish the work.
    pub(crate) fn remove(self) {
        let attempt = |_| self.remove_contents().inspect_err(|_| open_up(&self.path)).is_ok();
        if (0..ATTEMPTS).any(attempt) {
            // Over NFS, an open file cannot be removed in full.
            drop(self.marker);
            let _ = (0..ATTEMPTS).find(|_| fs::remove_dir_all(&self.path).is_ok());
        }
    }

    fn remove_contents(&self) -> io::Result<()> {
        for entry in fs::read_dir(&self.path)? {
            let entry = entry?;
            if entry.file_type()?.is_dir() {
                fs::remove_dir_all(entry.path())?;
            } else if entry.file_name() != MARKER {
                fs::remove_file(entry.path())?;
            }
        }
        Ok(())
    }
}

/// Lets us into every folder under this one, since a submission can make some that we cannot list.
fn open_up(root: &Path) {
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                let _ = fs::set_permissions(entry.path(), Permissions::from_mode(0o700));
                folders.push(entry.path());
            }
        }
    }
}
