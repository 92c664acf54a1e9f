//! What an interrupted or killed run leaves behind, and what a later run clears.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use plkit_harness::{Trial, ocaml_test, test};

use super::{RIGHT, classroom, if_kept, soon};
use crate::Desk;

pub(super) fn tests() -> Vec<Trial> {
    let killed = "sandbox::scratch::only_what_a_killed_run_left_is_cleared";
    let nml = "sandbox::scratch::no_process_of_nml_outlives_the_grader";
    vec![
        if_kept("leftovers", test(nml, no_process_of_nml_outlives_the_grader)),
        ocaml_test("sandbox::scratch::a_signal_leaves_nothing", a_signal_leaves_nothing),
        ocaml_test("sandbox::scratch::an_ignored_signal_stays_ignored", ignored_stays_ignored),
        if_kept("leftovers", ocaml_test(killed, only_what_a_killed_run_left_is_cleared)),
    ]
}

/// A solution that makes a folder which cannot be listed, and waits in its first call until told.
const WAITING: &str = r#"let twice n =
  if not (Sys.file_exists "waiting") then begin
    Unix.mkdir "closed" 0o300;
    close_out (open_out "closed/file");
    close_out (open_out "waiting")
  end;
  while not (Sys.file_exists "go") do Unix.sleepf 0.01 done;
  n + n"#;

/// A classroom whose tests may take a minute, with an empty folder for scratch.
fn slow_classroom() -> Desk {
    let desk = classroom();
    let assignment = fs::read_to_string(desk.path("hw/assignment.yaml")).unwrap();
    desk.write("hw/assignment.yaml", assignment + "\nlimits: {test_seconds: 60}");
    desk.write("a.ml", WAITING);
    fs::remove_dir_all(desk.path("tmp/plkit-other")).unwrap();
    desk
}

impl Desk {
    /// Starts a grader, and waits until so many solutions are in their first call.
    fn start_until_waiting(&self, mut command: Command, count: usize) -> Child {
        command.env("TMPDIR", self.path("tmp")).stdout(Stdio::null()).stderr(Stdio::null());
        let grader = command.spawn().unwrap();
        assert!(soon(|| self.waiting().len() == count));
        grader
    }

    /// The working folders of the solutions that wait.
    fn waiting(&self) -> Vec<String> {
        let folders = self.strays().into_iter().map(|process| format!("/proc/{process}/cwd"));
        folders.filter(|it| fs::exists(format!("{it}/waiting")).unwrap_or(false)).collect()
    }

    fn let_go(&self) {
        self.waiting().iter().for_each(|folder| fs::write(format!("{folder}/go"), "").unwrap());
    }

    fn in_tmp(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path("tmp")).unwrap().flatten();
        let mut names: Vec<_> = entries.map(|it| it.file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

fn send(signal: i32, grader: &Child) {
    let kill = format!("kill -{signal} {}", grader.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// `plkit` with these arguments, started by `env` with this option about signals.
fn with_signals(desk: &Desk, option: &str, line: &str) -> Command {
    let mut command = Command::new("env");
    command.args([option, env!("CARGO_BIN_EXE_plkit")]).args(line.split(' '));
    command.current_dir(desk.path(""));
    command
}

fn a_signal_leaves_nothing() {
    let desk = slow_classroom();
    desk.write("two/a.ml", WAITING);
    desk.write("two/b.ml", format!("{WAITING} "));
    let grade = "grade hw two --jobs 2 --out out";
    for (signal, line, count) in [(2, "check hw a.ml", 1), (15, grade, 2), (1, grade, 2)] {
        let mut command = with_signals(&desk, "--default-signal", line);
        // Otherwise the kernel would end the solutions, whatever plkit does.
        command.env("PLKIT_SANDBOX_OFF", "tether");
        let mut grader = desk.start_until_waiting(command, count);
        send(signal, &grader);
        assert_eq!(grader.wait().unwrap().signal(), Some(signal));
        desk.has_strays_only_if(false);
        assert_eq!(desk.in_tmp(), [""; 0]);
    }
    // Their deaths were not stored as results: both start again, and pass.
    let mut grader = desk.start_until_waiting(desk.command(grade), 2);
    desk.let_go();
    assert!(grader.wait().unwrap().success());
    let results = &desk.json(grade, 0)["results"];
    assert_eq!([&results[0]["status"], &results[1]["status"]], ["passed"; 2]);
    assert_eq!(desk.in_tmp(), [""; 0]);
}

/// The living children of a process.
fn children(parent: u32) -> Vec<u32> {
    let processes = fs::read_dir("/proc").unwrap().flatten();
    let numbers = processes.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    numbers.filter(|&process| parent_if_alive(process) == Some(parent)).collect()
}

fn parent_if_alive(process: u32) -> Option<u32> {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = stat.rsplit(") ").next()?.split(' ');
    fields.next().filter(|&state| state != "Z").and(fields.next()?.parse().ok())
}

fn no_process_of_nml_outlives_the_grader() {
    let desk = slow_classroom();
    desk.write("a.n", "fun twice n = twice n");
    for signal in [2, 9] {
        let mut command = with_signals(&desk, "--default-signal", "check hw a.n");
        let mut grader = command.env("TMPDIR", desk.path("tmp")).spawn().unwrap();
        // The fork server and its child.
        let both = || {
            let servers = children(grader.id()).into_iter();
            servers.flat_map(|server| [vec![server], children(server)].concat()).collect::<Vec<_>>()
        };
        let (has_started, processes) = (soon(|| both().len() == 2), both());
        send(signal, &grader);
        assert_eq!(grader.wait().unwrap().signal(), Some(signal));
        assert!(has_started && soon(|| processes.iter().all(|&it| parent_if_alive(it).is_none())));
    }
}

fn ignored_stays_ignored() {
    let desk = slow_classroom();
    let command = with_signals(&desk, "--ignore-signal=HUP", "check hw a.ml");
    let mut grader = desk.start_until_waiting(command, 1);
    send(1, &grader);
    desk.let_go();
    assert!(grader.wait().unwrap().success());
}

fn only_what_a_killed_run_left_is_cleared() {
    let desk = slow_classroom();
    let mut alive = desk.start_until_waiting(desk.command("check hw a.ml"), 1);
    let of_the_living = desk.in_tmp();
    let mut killed = desk.start_until_waiting(desk.command("check hw a.ml"), 2);
    killed.kill().unwrap();
    killed.wait().unwrap();
    assert!(soon(|| desk.waiting().len() == 1));
    assert_eq!(desk.in_tmp().len(), 2);

    // Folders that only look like ours: by their name, or as the target of a link.
    let marker = fs::read(desk.path(&format!("tmp/{}/lock", of_the_living[0]))).unwrap();
    desk.write("tmp/plkit-run-notes/lock", "mine");
    desk.write("tmp/thesis/lock", marker);
    std::os::unix::fs::symlink("thesis", desk.path("tmp/plkit-run-link")).unwrap();
    desk.write("b.ml", RIGHT);
    assert_eq!(desk.check("b.ml", "")["status"], "passed");
    let mut kept = vec!["plkit-run-link", "plkit-run-notes", "thesis", &of_the_living[0]];
    kept.sort();
    assert_eq!(desk.in_tmp(), kept);
    assert!(desk.path("tmp/thesis/lock").exists());

    desk.let_go();
    assert!(alive.wait().unwrap().success());
}
