//! System calls that OCaml has no function for, made from Python.

use plkit_harness::{Trial, test, with_python};
use serde_json::Value;

use super::{classroom, if_kept};
use crate::shipped;

pub(super) fn tests() -> Vec<Trial> {
    let tests = [
        test("sandbox::clone_makes_no_namespace", clone_makes_no_namespace),
        test("sandbox::no_folder_can_be_watched", no_folder_can_be_watched),
    ];
    // The network needs seccomp and nothing else, as these do.
    tests.map(|test| if_kept("network", with_python(test))).into()
}

/// For each call of the C library in a Python list, `ok` or the name of its error.
fn outcomes(calls: &str, off: &str) -> String {
    let desk = classroom();
    desk.write("adapter.py", shipped("examples/python/adapter.py"));
    let solution = format!(
        "import ctypes, errno, os
c = ctypes.CDLL(None, use_errno=True)
CLONE, CLONE3 = 56 if os.uname().machine == 'x86_64' else 220, 435
def of(result): return 'ok' if result >= 0 else errno.errorcode[ctypes.get_errno()]
raise Exception('<' + ' '.join({calls}) + '>')"
    );
    desk.write_here("class/a.py", &solution);
    let result: Value = desk.check("class/a.py --command 'python3 adapter.py {}'", off);
    let last = result["message"].as_str().unwrap().trim_end().rsplit('<').next().unwrap();
    last.strip_suffix('>').unwrap_or_else(|| panic!("{result}")).to_owned()
}

fn clone_makes_no_namespace() {
    // With CLONE_THREAD and no CLONE_SIGHAND, a call that passes the filter is invalid. So none
    // makes a process, and the error tells who refused it.
    let flags = "[0, 1 << 17] + [1 << bit for bit in range(25, 31)]";
    let clones = format!("[of(c.syscall(CLONE, flag | 1 << 16, 0, 0, 0, 0)) for flag in {flags}]");
    let calls = format!("{clones} + [of(c.syscall(CLONE3, 0, 0))]");
    for off in ["", "notify"] {
        assert_eq!(outcomes(&calls, off), format!("EINVAL {}ENOSYS", "EPERM ".repeat(7)));
    }
}

fn no_folder_can_be_watched() {
    let inotify =
        "of(c.inotify_init()), of(c.inotify_add_watch(c.inotify_init1(0), b'@/class', 0x100))";
    assert_eq!(outcomes(&format!("[{inotify}]"), "all"), "ok ok");
    // With these flags, fanotify reports names and needs no privilege.
    let fanotify = "of(c.fanotify_init(0xc00, 0))";
    assert_eq!(outcomes(&format!("[{inotify}, {fanotify}]"), ""), "EPERM EPERM EPERM");
}
