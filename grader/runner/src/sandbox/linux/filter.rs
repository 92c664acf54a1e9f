//! The seccomp filter: the system calls that are refused, or put to the warden.
//!
//! It lists what is forbidden, since the runtime behind `--command` may need any other call. The
//! program is assembled here because `seccompiler` cannot notify, and has one verdict per filter.

use std::io;
use std::os::fd::{FromRawFd, OwnedFd};

use libc::*;

use super::{Means, Role, checked, forbid_new_privileges};
use crate::sandbox::{LANDLOCK_SIGNALS, LANDLOCK_TRUNCATION};

#[cfg(target_arch = "x86_64")]
mod architecture {
    use libc::*;
    pub(super) const AUDIT: u32 = 0xc000_003e;
    // The older forms of calls, which later architectures do without.
    pub(super) const OPEN: &[c_long] = &[SYS_open];
    pub(super) const CREATE: &[c_long] = &[SYS_creat, SYS_mkdir, SYS_mknod, SYS_link, SYS_symlink];
    pub(super) const FORK: &[c_long] = &[SYS_fork, SYS_vfork];
    pub(super) const CHMOD: &[c_long] = &[SYS_chmod];
    pub(super) const CHOWN: &[c_long] = &[SYS_chown, SYS_lchown];
    pub(super) const TOUCH: &[c_long] = &[SYS_utime, SYS_utimes, SYS_futimesat];
    pub(super) const WATCH: &[c_long] = &[SYS_inotify_init];
}

#[cfg(target_arch = "aarch64")]
mod architecture {
    use libc::c_long;
    pub(super) const AUDIT: u32 = 0xc000_00b7;
    pub(super) const OPEN: &[c_long] = &[];
    pub(super) use self::{OPEN as FORK, OPEN as TOUCH, OPEN as WATCH};
    pub(super) use self::{OPEN as CHMOD, OPEN as CHOWN, OPEN as CREATE};
}

pub(super) const OLD_CHMOD: &[c_long] = architecture::CHMOD;
pub(super) const OLD_FORK: &[c_long] = architecture::FORK;
pub(super) const SIGNAL: &[c_long] =
    &[SYS_kill, SYS_tkill, SYS_tgkill, SYS_rt_sigqueueinfo, SYS_rt_tgsigqueueinfo];

#[rustfmt::skip]
const FORBIDDEN: &[c_long] = &[
    // Connections.
    SYS_socket, SYS_connect, SYS_bind,
    // Leaving the process group.
    SYS_setsid, SYS_setpgid,
    // Reaching into other processes.
    SYS_ptrace, SYS_process_vm_readv, SYS_process_vm_writev, SYS_pidfd_getfd, SYS_perf_event_open,
    SYS_setpriority, SYS_ioprio_set,
    // What Landlock does not govern.
    SYS_fchown, SYS_fchownat, SYS_open_by_handle_at, SYS_unshare, SYS_setns, SYS_bpf,
    // Watching folders and the kernel's log, which shows the names in folders that cannot be read.
    SYS_inotify_init1, SYS_inotify_add_watch, SYS_fanotify_init, SYS_fanotify_mark, SYS_syslog,
    // What is shared with other processes, and outlives them.
    SYS_shmget, SYS_shmat, SYS_shmctl, SYS_semget, SYS_semop, SYS_semtimedop, SYS_semctl,
    SYS_msgget, SYS_msgsnd, SYS_msgrcv, SYS_msgctl, SYS_mq_open, SYS_mq_unlink,
    SYS_add_key, SYS_request_key, SYS_keyctl,
];
/// The flags with which `clone` does what `unshare` does.
const NEW_NAMESPACES: c_int = CLONE_NEWCGROUP
    | CLONE_NEWIPC
    | CLONE_NEWNET
    | CLONE_NEWNS
    | CLONE_NEWPID
    | CLONE_NEWUSER
    | CLONE_NEWUTS;
/// Calls that would get round the filter or a limit: the flags of `clone3`, for one, are in memory,
/// which a filter cannot read. Programs have older calls to fall back on.
const ABSENT: &[c_long] = &[SYS_io_uring_setup, SYS_clone3, SYS_openat2, SYS_memfd_create];
#[rustfmt::skip]
const UNSUPPORTED: &[c_long] = &[
    SYS_setxattr, SYS_lsetxattr, SYS_fsetxattr, SYS_removexattr, SYS_lremovexattr, SYS_fremovexattr,
    SYS_fallocate,
];
/// Calls whose first argument is a process, or 0 for the caller.
#[rustfmt::skip]
const ON_A_PROCESS: &[c_long] = &[
    SYS_prlimit64, SYS_sched_setaffinity, SYS_sched_setscheduler, SYS_sched_setparam,
    SYS_sched_setattr,
];
/// Calls from this number on are newer than Linux 6.5, or of the x32 interface. They are absent.
const FIRST_UNKNOWN: u32 = 452;
/// `F_SETOWN` and its likes, which choose a process to be signalled.
const SET_OWNER: [(c_long, u32); 4] =
    [(SYS_fcntl, 8), (SYS_fcntl, 15), (SYS_ioctl, 0x8901), (SYS_ioctl, 0x8902)];
/// `TIOCSTI`, which types into a terminal, and `FS_IOC_SETFLAGS` and `FS_IOC_FSSETXATTR`.
const CONTROLS: [u32; 3] = [0x5412, 0x4008_6602, 0x401c_5820];

const ALLOW: u32 = SECCOMP_RET_ALLOW;
const ASK: u32 = SECCOMP_RET_USER_NOTIF;
const REFUSE: u32 = error(EPERM);

const fn error(number: c_int) -> u32 {
    SECCOMP_RET_ERRNO | number as u32
}

/// A program of classic BPF, in which the first rule that matches decides.
pub(super) struct Filter {
    program: Vec<sock_filter>,
    notifies: bool,
}

impl Filter {
    pub(super) fn new(means: Means, role: Role) -> Filter {
        let mut filter = Filter { program: Vec::new(), notifies: means.notify };
        filter.refuse_unknown_calls();
        filter.always(&[FORBIDDEN, architecture::CHOWN, architecture::WATCH], REFUSE);
        filter.when_any(SYS_clone, 0, NEW_NAMESPACES as u32, REFUSE);
        filter.always(&[ABSENT], error(ENOSYS));
        filter.always(&[UNSUPPORTED], error(EOPNOTSUPP));
        // Tools such as `touch` and `cp` must not fail, so times only seem to be set.
        filter.always(&[&[SYS_utimensat], architecture::TOUCH], error(0));
        // Runtimes talk to their children through pairs, but a datagram can go to any address.
        for kind in [SOCK_STREAM, SOCK_SEQPACKET] {
            filter.when(SYS_socketpair, 1, 0xf, kind as u32, ALLOW);
        }
        ON_A_PROCESS.iter().for_each(|&call| filter.when(call, 0, !0, 0, ALLOW));
        filter.always(&[&[SYS_socketpair], ON_A_PROCESS], REFUSE);
        for (call, request) in SET_OWNER.into_iter().chain(CONTROLS.map(|it| (SYS_ioctl, it))) {
            filter.when(call, 1, !0, request, REFUSE);
        }
        if means.landlock < LANDLOCK_TRUNCATION {
            filter.always(&[&[SYS_truncate]], REFUSE);
            // Linux empties a file even if it is not opened for writing.
            let emptying = O_TRUNC | O_WRONLY | O_RDWR;
            filter.when_opening(emptying, O_TRUNC | O_RDONLY, REFUSE);
            filter.when_opening(emptying, emptying, REFUSE);
        }
        if means.notify {
            filter.ask_the_warden(means, role);
        }
        filter.push(BPF_RET, ALLOW, 0, 0);
        filter
    }

    fn ask_the_warden(&mut self, means: Means, role: Role) {
        self.always(&[&[SYS_fchmod, SYS_fchmodat], OLD_CHMOD], ASK);
        if means.landlock < LANDLOCK_SIGNALS {
            self.always(&[SIGNAL], ASK);
            self.always(&[&[SYS_pidfd_send_signal]], error(ENOSYS));
        }
        if role != Role::Compiler {
            let create = [SYS_mkdirat, SYS_mknodat, SYS_linkat, SYS_symlinkat];
            self.always(&[&[SYS_clone], OLD_FORK, &create, architecture::CREATE], ASK);
            self.when(SYS_rt_sigaction, 0, !0, SIGCHLD as u32, ASK);
            self.when_opening(O_CREAT, O_CREAT, ASK);
            self.when_opening(O_TMPFILE, O_TMPFILE, error(EOPNOTSUPP));
        }
    }

    /// Binds this process and its descendants. Gives the descriptor on which the warden is asked.
    pub(super) fn install(&self) -> io::Result<Option<OwnedFd>> {
        forbid_new_privileges()?;
        let program =
            sock_fprog { len: self.program.len() as u16, filter: self.program.as_ptr().cast_mut() };
        // SAFETY: the kernel only reads the program, which outlives the call.
        let install = |flags: c_ulong| unsafe {
            checked(syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &raw const program))
        };
        if !self.notifies {
            return install(0).map(|_| None);
        }
        // Since Linux 5.19, a signal need not interrupt a call that the warden has begun to judge.
        let listener =
            install(SECCOMP_FILTER_FLAG_NEW_LISTENER | SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV)
                .or_else(|_| install(SECCOMP_FILTER_FLAG_NEW_LISTENER))?;
        // SAFETY: the kernel has just made this descriptor, so nothing else owns it.
        Ok(Some(unsafe { OwnedFd::from_raw_fd(listener as c_int) }))
    }

    /// Leaves the call's number in the accumulator, as every rule does.
    fn refuse_unknown_calls(&mut self) {
        self.load(std::mem::offset_of!(seccomp_data, arch));
        self.push(BPF_JMP | BPF_JEQ, architecture::AUDIT, 1, 0);
        self.push(BPF_RET, error(ENOSYS), 0, 0);
        self.load(std::mem::offset_of!(seccomp_data, nr));
        self.push(BPF_JMP | BPF_JGE, FIRST_UNKNOWN, 0, 1);
        self.push(BPF_RET, error(ENOSYS), 0, 0);
    }

    fn always(&mut self, calls: &[&[c_long]], verdict: u32) {
        for call in calls.concat() {
            self.push(BPF_JMP | BPF_JEQ, call as u32, 0, 1);
            self.push(BPF_RET, verdict, 0, 0);
        }
    }

    /// A rule for when the low word of an argument, masked, has a value.
    fn when(&mut self, call: c_long, argument: usize, mask: u32, value: u32, verdict: u32) {
        self.compare(call, argument, (mask, value), true, verdict);
    }

    /// A rule for when the low word of an argument has any of these bits.
    fn when_any(&mut self, call: c_long, argument: usize, bits: u32, verdict: u32) {
        self.compare(call, argument, (bits, 0), false, verdict);
    }

    fn compare(
        &mut self,
        call: c_long,
        argument: usize,
        (mask, value): (u32, u32),
        if_equal: bool,
        verdict: u32,
    ) {
        self.push(BPF_JMP | BPF_JEQ, call as u32, 0, 5);
        self.load(std::mem::offset_of!(seccomp_data, args) + 8 * argument);
        self.push(BPF_ALU | BPF_AND, mask, 0, 0);
        self.push(BPF_JMP | BPF_JEQ, value, u8::from(!if_equal), u8::from(if_equal));
        self.push(BPF_RET, verdict, 0, 0);
        self.load(std::mem::offset_of!(seccomp_data, nr));
    }

    fn when_opening(&mut self, mask: c_int, flags: c_int, verdict: u32) {
        let old = architecture::OPEN.iter().map(|&call| (call, 1));
        for (call, argument) in old.chain([(SYS_openat, 2)]) {
            self.when(call, argument, mask as u32, flags as u32, verdict);
        }
    }

    fn load(&mut self, offset: usize) {
        self.push(BPF_LD | BPF_W | BPF_ABS, offset as u32, 0, 0);
    }

    /// A jump skips `then` instructions if its test holds, and `otherwise` if not.
    fn push(&mut self, code: u32, operand: u32, then: u8, otherwise: u8) {
        self.program.push(sock_filter { code: code as u16, jt: then, jf: otherwise, k: operand });
    }
}
