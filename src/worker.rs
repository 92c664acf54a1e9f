//! Doing a job of a lesson or a page, as a command of this very binary.
//!
//! A process for each job gives it limits of its own, and whatever it does ends with it.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use plkit_base::{Category, Diagnostic, Limit, decode};
use plkit_grader::Assignment;
use plkit_tutorial::{Command, Format, Job, Reply, Toolkit};
use serde_json::json;

use crate::failure::Failure;
use crate::languages::{Language, Method};

const MEMORY: &str = "512MB";
/// The most bytes that a job may print.
const OUTPUT: u64 = 16 << 20;
/// A limit on steps stands for about so many seconds.
const SECONDS: f64 = 2.0;
/// What the limit on steps does not stop, the clock does. A check runs a thousand programs.
const DEADLINE: Duration = Duration::from_secs(20);
const CHECK_DEADLINE: Duration = Duration::from_secs(120);

pub(crate) struct Worker;

impl Toolkit for Worker {
    fn perform(&self, job: &Job, format: Format) -> Reply {
        perform(job, format).unwrap_or_else(|failure| {
            let diagnostic = match failure {
                Failure::Diagnosed { diagnostic, .. } => *diagnostic,
                _ => Diagnostic::new(Category::Usage, "the command ended early"),
            };
            let document = json!({ "error": diagnostic.locate(&[]) });
            Reply {
                status: diagnostic.category.status(),
                output: if format == Format::Json { document.to_string() } else { String::new() },
                errors: diagnostic.render(&[], false),
            }
        })
    }
}

/// A built-in assignment. Any other name would be read as a path.
pub(crate) fn built_in(id: &str) -> Result<Assignment, Failure> {
    if !Assignment::built_in().any(|known| known == id) {
        return Err(Failure::usage(
            format!("there is no assignment `{id}`"),
            "`plkit list` names them",
        ));
    }
    Ok(Assignment::load(id)?)
}

/// The language in which a solution is checked here: nML, unless the assignment has its own.
pub(crate) fn solution_language(assignment: &Assignment) -> Result<&'static Language, Failure> {
    Language::named(assignment.program_language().unwrap_or("nml"))
}

fn cannot_start(error: io::Error) -> Failure {
    Failure::usage(
        format!("cannot run the program: {error}"),
        "`plkit doctor` tries the scratch folder",
    )
}

/// The words of a job's command. Its files are written to `folder`, under names of our choice.
fn arguments(job: &Job, folder: &Path) -> Result<Vec<String>, Failure> {
    if let Some(option) = job.forbidden_option() {
        return Err(Failure::usage(
            format!("there is no option `{option}` here"),
            "use the command line",
        ));
    }
    let write = |stem: &str, language: &Language, text: &str| {
        let name = format!("{stem}.{}", language.extensions[0]);
        fs::write(folder.join(&name), text).map(|()| name).map_err(cannot_start)
    };
    let mut words = vec![job.command.name().to_owned()];
    if job.command == Command::Check {
        let language = solution_language(&built_in(&job.language)?)?;
        words.extend([job.language.clone(), write("program", language, &job.source)?]);
        return Ok(words);
    }
    let language = Language::named(&job.language)?;
    words.push(write("program", language, &job.source)?);
    if let Some((language, text)) = &job.program {
        words.push(format!("--program={}", write("analysed", Language::named(language)?, text)?));
    }
    let option = |(name, value): &(String, String)| match value.is_empty() {
        true => format!("--{name}"),
        false => format!("--{name}={value}"),
    };
    words.extend(job.options.iter().map(option));
    if matches!(job.command, Command::Run | Command::Explain | Command::Reduce) {
        words.push(format!("--max-memory={MEMORY}"));
        // Reductions have a low limit of their own.
        if job.command != Command::Reduce && language.tools.method() != Method::Reduction {
            words.push(format!("--max-steps={:.0}", SECONDS * language.tools.steps_per_second()));
        }
    }
    Ok(words)
}

fn perform(job: &Job, format: Format) -> Result<Reply, Failure> {
    let folder = tempfile::Builder::new().prefix("plkit-job-").tempdir().map_err(cannot_start)?;
    let mut words = arguments(job, folder.path())?;
    words.extend((format == Format::Json).then(|| "--format=json".to_owned()));
    let [input, output, errors] =
        ["input", "output", "errors"].map(|name| folder.path().join(name));
    let start = || {
        fs::write(&input, &job.input)?;
        let mut command = std::process::Command::new(std::env::current_exe()?);
        command.args(&words).current_dir(folder.path()).stdin(Stdio::from(File::open(&input)?));
        // If we have to kill the job, its own scratch folder is then removed with this one.
        command.env("TMPDIR", folder.path());
        command.stdout(File::create(&output)?).stderr(File::create(&errors)?).spawn()
    };
    let mut child = start().map_err(cannot_start)?;
    let deadline = if job.command == Command::Check { CHECK_DEADLINE } else { DEADLINE };
    let ended = wait(&mut child, deadline, [&output, &errors]);
    // It has ended already, unless a limit was reached.
    drop(child.kill().and_then(|()| child.wait()));
    let read = |path| {
        let bytes = fs::read(path).map_err(cannot_start)?;
        Ok::<_, Failure>(
            String::from_utf8(bytes)
                .unwrap_or_else(|it| decode(it.as_bytes()).unwrap_or_else(|it| it.lossy)),
        )
    };
    Ok(Reply { status: ended?, output: read(&output)?, errors: read(&errors)? })
}

/// The exit status of a process, unless it takes too long or fills its files too much.
fn wait(child: &mut Child, deadline: Duration, files: [&Path; 2]) -> Result<u8, Failure> {
    let start = Instant::now();
    loop {
        let status = child.try_wait().map_err(cannot_start)?;
        if files.iter().any(|file| file.metadata().is_ok_and(|it| it.len() > OUTPUT)) {
            return Err(Limit::Output.diagnostic().into());
        }
        let message = match status.map(|status| status.code()) {
            Some(Some(code)) => return Ok(code as u8),
            Some(None) => "the run was stopped from outside".to_owned(),
            None if start.elapsed() > deadline => {
                format!("no result after {} seconds", deadline.as_secs())
            }
            None => {
                std::thread::sleep(
                    (start.elapsed() / 10)
                        .clamp(Duration::from_millis(1), Duration::from_millis(50)),
                );
                continue;
            }
        };
        return Err(Diagnostic::new(Category::Limit, message).help("try a smaller program").into());
    }
}
