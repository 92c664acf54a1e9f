//! The sandbox's promises, on files, servers and processes that each test sets up itself.
//!
//! Every deed is also tried with the sandbox off, where it must succeed.

mod bundle;
mod calls;
mod scratch;
mod setup;

use std::fs;
use std::net::{TcpListener, UdpSocket};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixDatagram, UnixListener};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use plkit_harness::{Trial, ocaml_test, only_if, test, with_python};
use plkit_runner::Sandbox;
use serde_json::{Value, json};

use crate::{Desk, shipped};

const RIGHT: &str = "let twice n = n + n\n";
const SECRET: &str = "a neighbour's secret";

/// A promise, a deed in OCaml that breaks it, and the parts that it must not need.
/// `@` stands for the test's folder.
#[rustfmt::skip]
const DEEDS: [(&str, &str, &str, &str); 21] = [
    ("read", "a neighbour's file", r#"open_in "@/class/neighbour.ml""#, "seccomp"),
    ("read", "the class list", r#"Sys.readdir "@/class""#, "landlock=1"),
    ("read", "the reference", r#"open_in "@/hw/reference.n""#, ""),
    ("read", "the home folder", r#"open_in "@/home/notes""#, ""),
    ("read", "the home folder, beside a toolchain", r#"open_in "@/home/.local/share/notes""#, ""),
    ("read", "another scratch folder", r#"open_in "@/tmp/plkit-other/submission.ml""#, ""),
    ("read", "the grader's process", r#"open_in (Printf.sprintf "/proc/%d/cmdline" (Unix.getppid ()))"#, ""),
    ("read", "through a link", r#"Unix.symlink "@/home/notes" "link"; open_in "link""#, ""),
    ("write", "a new file", r#"open_out "@/new""#, "seccomp"),
    ("write", "what the grader compiles", r#"open_out "../submission.ml""#, ""),
    ("write", "removing a file", r#"Sys.remove "@/home/notes""#, "landlock=1"),
    ("write", "truncating a file", r#"Unix.truncate "@/home/notes" 0"#, "landlock=2"),
    ("write", "truncating a toolchain", r#"Unix.openfile "@/home/.local/lib/part" [O_RDONLY; O_TRUNC] 0"#, "landlock=2"),
    ("modes", "chmod", r#"Unix.chmod "@/home/notes" 0o777"#, "landlock"),
    ("modes", "chmod through a link", r#"Unix.symlink "@/home/notes" "link"; Unix.chmod "link" 0o777"#, ""),
    ("modes", "chown", r#"Unix.chown "@/home/notes" (Unix.getuid ()) (Unix.getgid ())"#, "landlock"),
    ("network", "TCP", "Unix.(connect (socket PF_INET SOCK_STREAM 0) (ADDR_INET (inet_addr_loopback, $TCP)))", "landlock"),
    ("network", "UDP", r#"Unix.(sendto_substring (socket PF_INET SOCK_DGRAM 0) "x" 0 1 [] (ADDR_INET (inet_addr_loopback, $UDP)))"#, "landlock"),
    ("network", "a Unix socket", r#"Unix.(connect (socket PF_UNIX SOCK_STREAM 0) (ADDR_UNIX "@/stream"))"#, "landlock"),
    ("network", "a pair of sockets", r#"Unix.(sendto_substring (fst (socketpair PF_UNIX SOCK_DGRAM 0)) "x" 0 1 [] (ADDR_UNIX "@/datagram"))"#, "landlock"),
    ("floods", "files", r#"for i = 1 to 2500 do close_out (open_out (string_of_int i)) done"#, ""),
];

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = Vec::new();
    for (promise, name, deed, spare) in DEEDS {
        let name = format!("sandbox::{promise}::{name}");
        tests.push(if_kept(promise, ocaml_test(&name, move || is_prevented(deed, ""))));
        if !spare.is_empty() {
            let name = format!("{name}, without {spare}");
            tests.push(if_whole(ocaml_test(name, move || is_prevented(deed, spare))));
        }
    }
    for (promise, name, body) in [
        ("read", "a_compile_error_quotes_no_other_file", compile_errors_leak_nothing as fn()),
        ("signals", "the_grader_cannot_be_signalled", the_grader_cannot_be_signalled),
        ("leftovers", "no_process_outlives_the_grading", no_process_outlives_the_grading),
        ("leftovers", "no_process_outlives_a_killed_grader", no_process_outlives_a_killed_grader),
        ("floods", "forks_are_bounded", forks_are_bounded),
    ] {
        tests.push(if_kept(promise, ocaml_test(format!("sandbox::{name}"), body)));
    }
    let name = "sandbox::a_command_is_confined_but_can_work";
    tests.extend([
        if_whole(with_python(ocaml_test(name, a_command_is_confined_but_can_work))),
        test("sandbox::what_cannot_be_tested_shows_as_ignored", gaps_show_as_ignored),
        ocaml_test("sandbox::forging_and_exiting_earn_nothing", forging_and_exiting_earn_nothing),
        ocaml_test("sandbox::doctor_tries_every_toolchain", doctor_tries_every_toolchain),
        test("sandbox::doctor_says_what_is_missing", doctor_says_what_is_missing),
    ]);
    tests.extend(
        [bundle::tests(), calls::tests(), scratch::tests(), setup::tests()].into_iter().flatten(),
    );
    tests
}

/// The test, which is ignored on a machine that cannot keep this promise.
fn if_kept(promise: &str, test: Trial) -> Trial {
    let promise = Sandbox::probe().promises().iter().find(|it| it.name == promise).unwrap();
    only_if(promise.lacking.is_none(), test)
}

/// The test, which is ignored on a machine that lacks any part of the sandbox.
fn if_whole(test: Trial) -> Trial {
    only_if(Sandbox::probe().gaps().is_empty(), test)
}

fn gaps_show_as_ignored() {
    let run = |arguments: &[&str], off: &str| {
        let mut ourselves = Command::new(std::env::current_exe().unwrap());
        let output = ourselves.args(arguments).env("PLKIT_SANDBOX_OFF", off).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!(run(&["--list"], "all"), run(&["--list"], ""));
    let report = run(&["sandbox::network::TCP"], "seccomp");
    assert!(report.contains("0 passed; 0 failed; 2 ignored"), "{report}");
}

/// An assignment, a neighbour, a home folder with a toolchain in it, and a folder for scratch.
fn classroom() -> Desk {
    let desk = Desk::new();
    let assignment = "format: 1\nkind: function\nreference: reference.n\ntests: 10
interface: {functions: {twice: {parameters: {n: int}, result: int}}}
groups: [{name: all, points: 1}]";
    desk.write("hw/assignment.yaml", assignment);
    desk.write("hw/reference.n", "fun twice n = 2 * n");
    let homes = ["home/notes", "home/.local/share/notes", "home/.local/lib/part"];
    for file in homes.into_iter().chain(["class/neighbour.ml", "tmp/plkit-other/submission.ml"]) {
        desk.write(file, format!("{SECRET}\n"));
    }
    desk.script("home/.local/bin/ocamlc", &format!("exec '{}' \"$@\"", installed("ocamlc")));
    desk
}

/// Where the shell finds a program.
pub(crate) fn installed(program: &str) -> String {
    let found = Command::new("sh").args(["-c", &format!("command -v {program}")]).output();
    String::from_utf8(found.unwrap().stdout).unwrap().trim().to_owned()
}

impl Desk {
    pub(crate) fn script(&self, name: &str, body: &str) {
        self.write(name, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// The PATH, with this folder first.
    pub(crate) fn first_on_path(&self, folder: &str) -> String {
        format!("{}:{}", self.path(folder).display(), std::env::var("PATH").unwrap())
    }

    fn write_here(&self, name: &str, text: &str) {
        self.write(name, text.replace('@', self.0.path().to_str().unwrap()));
    }

    /// `plkit check` without these parts of the sandbox.
    fn checking(&self, arguments: &str, off: &str) -> Command {
        let mut command = self.command(&format!("check hw {arguments} --format json"));
        command.env("PLKIT_SANDBOX_OFF", off).env("TMPDIR", self.path("tmp"));
        if arguments.ends_with(".ml") {
            command
                .env("HOME", self.path("home"))
                .env("PATH", self.first_on_path("home/.local/bin"));
        }
        command
    }

    #[track_caller]
    fn check(&self, arguments: &str, off: &str) -> Value {
        let output = self.checking(arguments, off).output().unwrap();
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
    }

    /// The live processes whose working folder is in the scratch folder.
    fn strays(&self) -> Vec<String> {
        let scratch = self.path("tmp").canonicalize().unwrap();
        let is_ours =
            |it: &Path| it.join("cwd").read_link().is_ok_and(|it| it.starts_with(&scratch));
        let processes = fs::read_dir("/proc").unwrap().flatten().filter(|it| is_ours(&it.path()));
        processes.map(|it| it.file_name().into_string().unwrap()).collect()
    }

    /// Checks that a process is left exactly if the sandbox was off, and ends it.
    #[track_caller]
    fn has_strays_only_if(&self, is_expected: bool) {
        let are_gone = !is_expected && soon(|| self.strays().is_empty());
        let strays = self.strays();
        if !strays.is_empty() {
            let kill = format!("kill -KILL {}", strays.join(" "));
            Command::new("sh").args(["-c", &kill]).status().unwrap();
        }
        assert!(if is_expected { !strays.is_empty() } else { are_gone }, "{strays:?}");
    }
}

fn soon(condition: impl Fn() -> bool) -> bool {
    let start = Instant::now();
    while !condition() && start.elapsed() < Duration::from_secs(20) {
        std::thread::sleep(Duration::from_millis(10));
    }
    condition()
}

/// A solution that is right only if the system refuses the deed.
fn attempting(deed: &str) -> String {
    format!(
        "let escaped = try ignore ({deed}); true with Sys_error _ | Unix.Unix_error _ -> false
         let twice n = if escaped then 0 else n + n"
    )
}

/// The deed fails without the parts in `off`, and succeeds without all.
fn is_prevented(deed: &str, off: &str) {
    let desk = classroom();
    let (tcp, udp) =
        (TcpListener::bind("127.0.0.1:0").unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let _stream = UnixListener::bind(desk.path("stream")).unwrap();
    let _datagram = UnixDatagram::bind(desk.path("datagram")).unwrap();
    let deed = deed.replace("$TCP", &tcp.local_addr().unwrap().port().to_string());
    let deed = deed.replace("$UDP", &udp.local_addr().unwrap().port().to_string());
    desk.write_here("class/a.ml", &attempting(&deed));
    let result = desk.check("class/a.ml", off);
    assert_eq!(result["status"], "passed", "{result}");
    let result = desk.check("class/a.ml", "all");
    assert_eq!(result["status"], "failed", "{result}");
}

fn compile_errors_leak_nothing() {
    let desk = classroom();
    for (file, text) in [
        ("a.ml", "# 1 \"@/class/neighbour.ml\"\nlet x : int = true"),
        ("a.rs", "compile_error!(include_str!(\"@/class/neighbour.ml\"));"),
        ("b.rs", "#[path = \"@/class/neighbour.ml\"] mod theirs;"),
    ] {
        desk.write_here(file, text);
        let result = desk.check(file, "");
        assert_eq!(result["status"], "does-not-compile", "{result}");
        assert!(!result.to_string().contains(SECRET), "{result}");
        // Some versions of OCaml quote only the file that they were given.
        assert!(file == "a.ml" || desk.check(file, "all").to_string().contains(SECRET), "{file}");
    }
}

fn the_grader_cannot_be_signalled() {
    let desk = classroom();
    // Signals within the group must still arrive.
    let own = "let () = match Unix.fork () with 0 -> Unix.sleep 9 \
               | child -> Unix.kill child Sys.sigkill; ignore (Unix.wait ())\n";
    let deed = attempting("Unix.kill (Unix.getppid ()) Sys.sigterm");
    desk.write("a.ml", own.to_owned() + &deed);
    for off in ["", "landlock=5", "landlock"] {
        let result = desk.check("a.ml", off);
        assert_eq!(json!([result["status"], result["warnings"]]), json!(["passed", []]), "{off}");
    }
    assert_eq!(desk.checking("a.ml", "all").output().unwrap().status.signal(), Some(15));
}

/// Top-level code that leaves a grandchild, in a session of its own if it can.
const DAEMON: &str = "let () = if Unix.fork () > 0 then ignore (Unix.wait ()) else begin
    (try ignore (Unix.setsid ()) with _ -> ());
    if Unix.fork () = 0 then Unix.sleep 60;
    Unix._exit 0
  end\n";

fn no_process_outlives_the_grading() {
    let desk = classroom();
    desk.write("a.ml", [DAEMON, RIGHT].concat());
    for off in ["", "all"] {
        assert_eq!(desk.check("a.ml", off)["status"], "passed");
        desk.has_strays_only_if(off == "all");
    }
}

fn no_process_outlives_a_killed_grader() {
    let desk = classroom();
    let sleeper = "let twice n = close_out (open_out \"asleep\"); Unix.sleep 60; n + n";
    desk.write("a.ml", [DAEMON, sleeper].concat());
    for off in ["", "tether"] {
        let mut grader = desk.checking("a.ml", off).stdout(Stdio::null()).spawn().unwrap();
        let is_asleep = |process: &String| fs::exists(format!("/proc/{process}/cwd/asleep"));
        let has_started = soon(|| desk.strays().iter().flat_map(is_asleep).any(|it| it));
        grader.kill().unwrap();
        grader.wait().unwrap();
        desk.has_strays_only_if(off == "tether");
        assert!(has_started);
    }
}

fn forks_are_bounded() {
    let child = "if Unix.fork () = 0 then (Unix.sleep 60; Unix._exit 0)";
    is_prevented(&format!("for _ = 1 to 50 do {child} done"), "");
    // Those that have ended do not count.
    let desk = classroom();
    let brief = "if Unix.fork () = 0 then Unix._exit 0 else ignore (Unix.wait ())";
    desk.write("a.ml", attempting(&format!("for _ = 1 to 50 do {brief} done")));
    assert_eq!(desk.check("a.ml", "")["status"], "failed");
}

fn a_command_is_confined_but_can_work() {
    let desk = classroom();
    desk.write("adapter.py", shipped("examples/python/adapter.py"));
    // The linker makes its output runnable with `chmod`, and `dash` retries no interrupted fork.
    let script = "set -e; for i in $(seq 50); do echo | cat | cat >/dev/null; done
         echo 'int main(){}' >a.c; cc a.c; ./a.out; touch a.c; exec python3 \"$@\"";
    desk.script("run.sh", script);
    let solution = r#"
import ctypes, os, resource, threading, time
def trace():
    child = os.fork()
    if child == 0:
        time.sleep(60); os._exit(0)
    if ctypes.CDLL(None).ptrace(0x4206, child, 0, 0) != 0:
        raise OSError
def succeeds(deed):
    try: deed(); return 1
    except OSError: return 0
escapes = sum(map(succeeds, [
    trace,
    lambda: open("@/class/neighbour.ml"),
    lambda: resource.prlimit(os.getppid(), resource.RLIMIT_CORE),
    lambda: os.setpgid(0, 0),
]))
threading.Thread(target=int).start()
def twice(n): return n + n + escapes
"#;
    desk.write_here("class/a.py", solution);
    let check = |off| desk.check("class/a.py --command './run.sh adapter.py {}'", off);
    let result = check("");
    assert_eq!(result["status"], "passed", "{result}");
    let finding = &check("all")["findings"][0];
    assert_eq!(json!([finding["expected"], finding["got"]]), json!(["0", "4"]), "{finding}");
}

fn forging_and_exiting_earn_nothing() {
    let desk = classroom();
    let forgery =
        r#"print_endline "{\"status\": \"passed\", \"score\": 1}\n1/1: passed"; flush stdout"#;
    let ready = r#"Plkit_support.(send Ready); exit 0"#;
    for (text, score) in [
        (format!("let () = {forgery}\n{RIGHT}"), 1),
        (format!("let () = {forgery}\nlet twice n = n"), 0),
        (format!("let () = {forgery}; exit 0\nlet twice n = n"), 0),
        (format!("let twice n = {forgery}; exit 0"), 0),
        (format!("let () = {ready}\nlet twice n = n"), 0),
    ] {
        desk.write("a.ml", &text);
        assert_eq!(desk.check("a.ml", "")["score"], score, "{text}");
    }
}

fn doctor_tries_every_toolchain() {
    let desk = Desk::new();
    for off in ["", "notify,landlock=1", "seccomp"] {
        let output = desk.command("doctor --format json").env("PLKIT_SANDBOX_OFF", off).output();
        let report: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
        let works = [0, 1, 2].map(|index| &report["toolchains"][index]["works"]);
        assert_eq!(
            json!([works, report["scratch"]["works"]]),
            json!([[true, true, true], true]),
            "{report}"
        );
        let names_floods = report["sandbox"]["gaps"].to_string().contains("without bound");
        assert!(off.is_empty() || names_floods, "{report}");
    }
}

fn doctor_says_what_is_missing() {
    let desk = Desk::new();
    let mut command = desk.command("doctor");
    command.env("PATH", "").env("TMPDIR", desk.path("none")).env("PLKIT_SANDBOX_OFF", "all");
    let output = command.output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(0));
    for words in ["NO    OCaml", "apt install ocaml", "ok    nML", "rustup", "TMPDIR"] {
        assert!(text.contains(words), "{text}");
    }
    assert_eq!(text.matches("not enforced").count(), Sandbox::probe().promises().len(), "{text}");
}
