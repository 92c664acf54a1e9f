//! Landlock's rules: which files a process may read, and which it may change.

use std::io;
use std::os::fd::{AsRawFd, OwnedFd};

use landlock::{
    ABI, Access, AccessFs, AccessNet, Ruleset, RulesetAttr, RulesetCreated, RulesetCreatedAttr,
    RulesetError, Scope, path_beneath_rules,
};
use rustix::fs::{Mode, OFlags};

use super::{Cell, checked, forbid_new_privileges, succeeds};
use crate::sandbox::LANDLOCK_SIGNALS;

/// The version of Landlock that works here, or 0. We use nothing of those after signals.
pub(super) fn version() -> u8 {
    const ASK_VERSION: usize = 1;
    // SAFETY: with this flag the call reads no memory.
    let version =
        unsafe { libc::syscall(libc::SYS_landlock_create_ruleset, 0_usize, 0_usize, ASK_VERSION) };
    let version = version.clamp(0, LANDLOCK_SIGNALS.into()) as u8;
    let works = |rules: OwnedFd| {
        let can_list = || rustix::fs::open(c"/", OFlags::RDONLY, Mode::empty()).is_ok();
        succeeds(|| enforce(&rules).is_ok() && !can_list())
    };
    let nothing = forbid_all(version).ok().and_then(Option::<OwnedFd>::from);
    if nothing.is_some_and(works) { version } else { 0 }
}

fn forbid_all(version: u8) -> Result<RulesetCreated, RulesetError> {
    let abi = ABI::from(i32::from(version));
    let mut rules = Ruleset::default().handle_access(AccessFs::from_all(abi))?;
    if !AccessNet::from_all(abi).is_empty() {
        rules = rules.handle_access(AccessNet::from_all(abi))?;
    }
    if !Scope::from_all(abi).is_empty() {
        rules = rules.scope(Scope::from_all(abi))?;
    }
    rules.create()
}

pub(super) fn rules(version: u8, cell: Option<&Cell>) -> io::Result<OwnedFd> {
    let abi = ABI::from(i32::from(version));
    let read = AccessFs::from_read(abi);
    let change = AccessFs::from_all(abi) & !(AccessFs::MakeChar | AccessFs::MakeBlock);
    let rules = || {
        let rules = forbid_all(version)?.add_rules(path_beneath_rules(["/dev/null"], change))?;
        let Some(cell) = cell else { return Ok(rules) };
        rules
            .add_rules(path_beneath_rules(cell.reach.paths().iter(), read))?
            .add_rules(path_beneath_rules([cell.folder], read))?
            .add_rules(path_beneath_rules([cell.home], change))
    };
    let rules: Option<OwnedFd> = rules().map_err(io::Error::other)?.into();
    rules.ok_or_else(|| io::Error::other("Landlock has stopped working"))
}

/// Binds this process and its descendants by the rules.
pub(super) fn enforce(rules: &OwnedFd) -> io::Result<()> {
    forbid_new_privileges()?;
    // SAFETY: the call takes no pointer.
    checked(unsafe { libc::syscall(libc::SYS_landlock_restrict_self, rules.as_raw_fd(), 0) })
        .map(drop)
}
