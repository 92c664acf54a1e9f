//! `plkit new`

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use plkit_base::{Category, Diagnostic, printable};
use plkit_grader::{Assignment, Grader};
use plkit_runner::{Declared, Dependencies, Language, Rejection};
use serde_json::json;

use super::{Finish, Output};
use crate::authoring::draft::Draft;
use crate::authoring::papers::{self, SCHEMA};
use crate::failure::Failure;
use crate::program;
use crate::terminal::{self, one_line};

#[derive(clap::Args)]
#[command(after_help = "\
Students are to write the function called NAME, or if there is none, those that
no other function of the solution uses. No file is ever overwritten.

Examples:
  plkit new filter --from solution.ml
  plkit new hw2 --from solution.n --function insert --function member")]
pub(crate) struct Arguments {
    /// The folder to make, whose name is the assignment's
    name: PathBuf,

    /// The model solution, in OCaml or nML
    #[arg(long, value_name = "FILE")]
    from: PathBuf,

    /// A function that students are to write; repeat it for more
    #[arg(long, value_name = "NAME")]
    function: Vec<String>,

    #[command(flatten)]
    pub(super) output: Output,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let Arguments { name: folder, from, function: wanted, output } = arguments;
    let language = Language::of(&from).filter(|it| matches!(it, Language::Ocaml | Language::Nml));
    let language = language.ok_or_else(|| {
        let message = format!("{} is not a file of OCaml or nML", from.display());
        Failure::usage(message, "a reference ends in `.ml`, `.n` or `.nml`")
    })?;
    let source = program::read_file(&from)?;
    let declared = Declared::of(language, source.name(), source.text()).map_err(unusable)?;
    let whole = std::path::absolute(&folder).unwrap_or_default();
    let name = whole.file_name().unwrap_or("assignment".as_ref()).to_string_lossy();
    let draft = Draft::new(&declared, &Dependencies::of(language, source.text()), &name, &wanted)?;

    let reference = format!("solution.{}", language.extensions()[0]);
    let mut files = vec![
        (folder.join("assignment.yaml"), papers::specification(&name, &reference, &draft)),
        (folder.join(SCHEMA), Assignment::schema()),
        (folder.join("handout.md"), papers::handout(&name, &draft)),
    ];
    let copy = folder.join(&reference);
    if fs::canonicalize(&copy).ok() != fs::canonicalize(&from).ok() {
        files.push((copy, source.text().to_owned()));
    }
    write_all(&folder, &files)?;
    for why in &draft.left_out {
        terminal::warn(why.clone(), "it is left out of the assignment");
    }
    Grader::new(Assignment::load(&files[0].0.to_string_lossy())?)?;

    let written: Vec<String> = files.iter().map(|(path, _)| path.display().to_string()).collect();
    if output.is_json() {
        let functions: Vec<&str> = draft.functions.iter().map(|it| it.name.as_str()).collect();
        terminal::print_json(
            json!({ "assignment": name, "functions": functions, "written": written }),
        )?;
    } else {
        terminal::print(&text(&written, &draft, &Path::new(".").join(&folder)))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn unusable(rejection: Rejection) -> Failure {
    let (message, cause) = match rejection {
        Rejection::DoesNotCompile(cause) => ("the solution does not compile", cause),
        Rejection::Mismatch(cause) | Rejection::Fault(plkit_term::GraderFault(cause)) => {
            ("the solution's types cannot be read", cause)
        }
    };
    let diagnostic = Diagnostic::new(Category::Usage, message).note(printable(cause.trim_end()));
    diagnostic.help("mend that, and run this command again").into()
}

/// Writes the files, unless any of them is there already.
fn write_all(folder: &Path, files: &[(PathBuf, String)]) -> Result<(), Failure> {
    if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        let message = format!("{} is there already", path.display());
        return Err(Failure::usage(message, "choose another name, or move that file away"));
    }
    let write = |path, text: &str| -> io::Result<()> {
        fs::create_dir_all(folder)?;
        File::create_new(path)?.write_all(text.as_bytes())
    };
    files.iter().try_for_each(|(path, text)| {
        write(path, text).map_err(|error| {
            let message = format!("cannot write {}: {error}", path.display());
            Failure::usage(message, "choose another folder")
        })
    })
}

fn text(written: &[String], draft: &Draft, folder: &Path) -> String {
    let folder = one_line(&shlex::try_quote(&folder.to_string_lossy()).unwrap_or_default());
    let mut text: String =
        written.iter().map(|path| format!("wrote {}\n", one_line(path))).collect();
    text += "\nStudents are to write:\n";
    text.extend(draft.functions.iter().map(|it| format!("  {}\n", it.ways[0].text)));
    text + &format!(
        "\nNext, say in handout.md what to compute, and read assignment.yaml.\n\
         To see how sharp the tests are:  plkit validate {folder}\n\
         To grade a class:                plkit grade {folder} FOLDER\n"
    )
}
