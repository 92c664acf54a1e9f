//! Running compilers and submissions as another user, so that the modes of files confine them.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{PermissionsExt, chown};
use std::path::Path;

use serde::{Deserialize, Serialize};

/// The variable that holds the user's number.
const USER: &str = "PLKIT_SANDBOX_USER";

/// The number of a user, which also serves as the number of its only group. It needs no account.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct User(pub(crate) u32);

impl User {
    /// The user that submissions are to run as, if it is not the grader's own.
    pub(crate) fn chosen() -> io::Result<Option<User>> {
        let Some(text) = std::env::var_os(USER).filter(|text| !text.is_empty()) else {
            return Ok(None);
        };
        let number = text.to_str().and_then(|text| text.parse().ok());
        let problem = match number.filter(|number| (1..u32::MAX).contains(number)) {
            Some(number) if rustix::process::geteuid().is_root() => return Ok(Some(User(number))),
            Some(_) => "only root can change the user; run plkit as root, or unset the variable",
            None => "it must be the number of a user other than root, such as 65534",
        };
        Err(io::Error::other(format!("{USER} is `{}`, but {problem}", text.display())))
    }

    /// Lets the user read a folder of ours.
    pub(crate) fn let_read(self, folder: &Path) -> io::Result<()> {
        self.share(folder, 0o750)
    }

    /// Lets the user add files to a folder of ours. The sticky bit keeps it from replacing a
    /// file of ours with a link, through which we would later write as root.
    pub(crate) fn let_write(self, folder: &Path) -> io::Result<()> {
        self.share(folder, 0o1770)
    }

    fn share(self, folder: &Path, mode: u32) -> io::Result<()> {
        chown(folder, None, Some(self.0)).map_err(|error| {
            io::Error::other(format!("cannot open a folder to user {} of {USER}: {error}", self.0))
        })?;
        fs::set_permissions(folder, Permissions::from_mode(mode))
    }

    /// Makes this process the user's, with no way back.
    pub(crate) fn assume(self) -> io::Result<()> {
        // SAFETY: the only pointer is to a list of length 0.
        #[allow(unsafe_code)]
        let has_changed = unsafe {
            libc::setgroups(0, std::ptr::null()) == 0
                && libc::setgid(self.0) == 0
                && libc::setuid(self.0) == 0
        };
        if has_changed { Ok(()) } else { Err(io::Error::last_os_error()) }
    }
}
