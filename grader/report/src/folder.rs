//! The result folder: the stored results, and the reports that are made from them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use plkit_base::{Category, Diagnostic};
use plkit_grader::{Damage, write_whole};
use serde_json::Value;

use crate::results::FORMAT;
use crate::{Results, junit, pages};

const RESULTS: &str = "results.json";
const STUDENTS: &str = "students";
const STORE: &str = "store";
const REPORTS: [&str; 5] = [RESULTS, "grades.csv", "junit.xml", "index.html", STUDENTS];

/// A folder that is ours to write.
pub struct Folder {
    path: PathBuf,
}

impl Folder {
    /// Refuses a folder in which our reports would replace anything but this assignment's.
    pub fn open(path: &Path, assignment: &str) -> Result<Folder, Diagnostic> {
        let folder = Folder { path: path.to_owned() };
        let refuse = |cause: String| {
            Diagnostic::new(Category::Usage, format!("{} {cause}", path.display()))
                .help("give `--out` another folder")
        };
        let bytes = fs::read(path.join(RESULTS)).unwrap_or_default();
        let header: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        let foreign = REPORTS.iter().find(|name| path.join(name).exists());
        match (header["format"].as_u64(), header["assignment"].as_str(), foreign) {
            (Some(format), ..) if format > FORMAT.into() => {
                Err(refuse("was written by a newer plkit".to_owned()))
            }
            (_, Some(other), _) if other != assignment => {
                Err(refuse(format!("holds the results of `{other}`")))
            }
            (None, _, Some(name)) if !folder.store().is_dir() => {
                Err(refuse(format!("has a {name} that is not plkit's")))
            }
            _ => Ok(folder),
        }
    }

    /// The files and folders that a run writes in a result folder at this path.
    pub fn outputs(path: &Path) -> Vec<PathBuf> {
        REPORTS.into_iter().chain([STORE]).map(|name| path.join(name)).collect()
    }

    /// Where the results are stored one by one.
    pub fn store(&self) -> PathBuf {
        self.path.join(STORE)
    }

    /// Waits until no other run is writing the reports, and keeps others waiting until it is dropped.
    pub fn lock(&self) -> io::Result<File> {
        let file = File::create(self.store().join("lock"))?;
        // Some network disks have no locks. Each file is still replaced whole there.
        file.lock().ok();
        Ok(file)
    }

    /// What the last run reported. A damaged `results.json` counts as absent.
    pub fn earlier(&self) -> Results {
        self.read().unwrap_or_default()
    }

    /// The same, but a damaged one is set aside and reported.
    pub fn load(&self) -> Result<Results, Damage> {
        self.read().map_err(|cause| Damage::set_aside(&self.path.join(RESULTS), cause))
    }

    fn read(&self) -> Result<Results, String> {
        match fs::read(self.path.join(RESULTS)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Results::default()),
            Err(error) => Err(error.to_string()),
            Ok(bytes) => Results::parse(&bytes),
        }
    }

    /// Writes every report. Students' pages show hidden tests only if the instructor `releases` them.
    pub fn write(&self, results: &Results, gradebook: &[u8], releases: bool) -> io::Result<()> {
        let write =
            |name: &Path, bytes: &[u8]| write_whole(&self.path.join(name), bytes, &self.store());
        let names = pages::file_names(results);
        // Only pages that an earlier run made are removed, and before that run is forgotten.
        let earlier = self.load().or_else(|damage| damage.kept_as.map(|_| Results::default()))?;
        let present: std::collections::HashSet<_> = names.values().collect();
        for name in pages::file_names(&earlier).values().filter(|name| !present.contains(name)) {
            fs::remove_file(self.path.join(STUDENTS).join(name)).ok();
        }
        write(RESULTS.as_ref(), results.json().as_bytes())?;
        write("grades.csv".as_ref(), gradebook)?;
        write("junit.xml".as_ref(), junit::xml(results).as_bytes())?;
        fs::create_dir_all(self.path.join(STUDENTS))?;
        for record in &results.results {
            let shown = if releases { record.clone() } else { record.clone().for_student() };
            let name = Path::new(STUDENTS).join(&names[record.outcome.student.as_str()]);
            write(&name, pages::student(results, &shown).as_bytes())?;
        }
        write("index.html".as_ref(), pages::class(results).as_bytes())
    }
}
