//! Which exercises a learner has solved, in a file that the terminal and the server share.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use plkit_base::{Category, Diagnostic};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// The version of the file.
const FORMAT: u64 = 1;

/// The progress file, as it was when last read.
#[derive(Debug)]
pub struct Progress {
    folder: PathBuf,
    stored: Stored,
}

#[derive(Debug, Serialize, Deserialize)]
struct Stored {
    format: u64,
    done: Vec<String>,
    #[serde(flatten)]
    others: Map<String, Value>,
}

impl Progress {
    /// Reads the file. Where there is none yet, nothing is done and nothing is written.
    pub fn open() -> Result<Progress, Diagnostic> {
        let variable =
            |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let data = (variable("XDG_DATA_HOME").filter(|path| path.is_absolute()))
            .or_else(|| Some(std::env::home_dir()?.join(".local/share")));
        let folder = variable("PLKIT_HOME").or_else(|| Some(data?.join("plkit")));
        Progress::within(
            folder.ok_or_else(|| problem("there is no folder for your progress".into()))?,
        )
    }

    fn within(folder: PathBuf) -> Result<Progress, Diagnostic> {
        Ok(Progress { stored: read(&file(&folder))?, folder })
    }

    /// The ids of the solved exercises, the latest last. Some may be of another version's lessons.
    pub fn done(&self) -> Vec<String> {
        self.stored.done.clone()
    }

    /// Adds an exercise to all that the file holds by now.
    pub fn record(&mut self, id: &str) -> Result<(), Diagnostic> {
        let path = file(&self.folder);
        let unwritable = |error| problem(format!("cannot write {}: {error}", path.display()));
        let _turn = self.lock().map_err(unwritable)?;
        self.stored = read(&path)?;
        self.stored.done.retain(|earlier| earlier != id);
        self.stored.done.push(id.to_owned());
        self.write(&path).map_err(unwritable)
    }

    /// The lock is on a file of its own, since the progress file is replaced at each write.
    fn lock(&self) -> io::Result<File> {
        fs::create_dir_all(&self.folder)?;
        let lock = File::create(self.folder.join("progress.lock"))?;
        lock.lock().map(|()| lock)
    }

    fn write(&self, path: &Path) -> io::Result<()> {
        let mut draft = tempfile::NamedTempFile::new_in(&self.folder)?;
        writeln!(draft, "{}", serde_json::to_string_pretty(&self.stored)?)?;
        draft.as_file().sync_all()?;
        draft.persist(path)?;
        Ok(())
    }
}

fn file(folder: &Path) -> PathBuf {
    folder.join("progress.json")
}

fn problem(message: String) -> Diagnostic {
    Diagnostic::new(Category::Usage, message).help("set PLKIT_HOME to a folder that you can write")
}

fn read(path: &Path) -> Result<Stored, Diagnostic> {
    let name = path.display();
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return Ok(Stored { format: FORMAT, done: Vec::new(), others: Map::new() });
        }
        other => other.map_err(|error| problem(format!("cannot read {name}: {error}")))?,
    };
    let refusal = |message, help| Diagnostic::new(Category::Usage, message).help(help);
    let damaged = |cause: String| {
        refusal(format!("{name} is damaged: {cause}"), "mend it, or move it away to start afresh")
    };
    let document: Value = serde_json::from_slice(&bytes).map_err(|it| damaged(it.to_string()))?;
    match document["format"].as_u64() {
        Some(FORMAT) => serde_json::from_value(document).map_err(|it| damaged(it.to_string())),
        Some(format) if format > FORMAT => Err(refusal(
            format!("{name} has format {format}, and this plkit reads format {FORMAT}"),
            "update plkit, or set PLKIT_HOME to another folder",
        )),
        _ => Err(damaged("it does not state a known `format`".to_owned())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writers_at_once_lose_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let open = || Progress::within(folder.path().join("new")).unwrap();
        std::thread::scope(|scope| {
            for (number, mut progress) in [(); 8].map(|()| open()).into_iter().enumerate() {
                scope.spawn(move || progress.record(&number.to_string()).unwrap());
            }
        });
        assert_eq!(open().done().len(), 8);
    }

    #[test]
    fn a_file_that_turns_damaged_or_newer_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let mut progress = Progress::within(folder.path().into()).unwrap();
        for (text, word) in [
            ("", "damaged"),
            ("[]", "damaged"),
            (r#"{"format": 1, "done": 3}"#, "damaged"),
            (r#"{"format": 2}"#, "format 2"),
        ] {
            fs::write(file(folder.path()), text).unwrap();
            assert!(progress.record("a").unwrap_err().message.contains(word), "{text}");
            assert_eq!(fs::read_to_string(file(folder.path())).unwrap(), text);
        }
    }
}
