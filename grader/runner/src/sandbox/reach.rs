//! The files that a toolchain needs, which are all that its processes may read.
//!
//! No folder that may also hold people's work is opened whole: not `/usr`, `/opt` or a home
//! folder, but only the `bin`, `lib` and the like of each installation.

use std::env;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use crate::process::on_path;

/// What any program may need in order to start.
const SYSTEM: &str = "/bin /lib /lib32 /lib64 /usr/bin /usr/lib /usr/lib32 /usr/lib64 \
    /usr/libexec /usr/local/lib /usr/local/lib64 /nix/store /gnu/store /etc/ld.so.cache \
    /etc/ld.so.conf /etc/ld.so.conf.d /etc/ld.so.preload /etc/localtime /dev/zero /dev/random \
    /dev/urandom /proc/cpuinfo /proc/meminfo /proc/stat /sys/devices/system/cpu";
/// What the runtimes of other languages read besides.
const RUNTIMES: &str = "/usr/share /usr/include /etc/passwd /etc/group /etc/nsswitch.conf \
    /etc/os-release /etc/timezone /etc/ssl/openssl.cnf /etc/ssl/certs /etc/pki/tls/openssl.cnf \
    /etc/crypto-policies /proc/sys/vm /sys/fs/cgroup /sys/kernel/mm /snap";
/// How the names of their settings in `/etc` begin.
const SETTINGS: &str = "java jvm python perl ruby php racket mono dotnet clang ghc erlang julia";
/// The parts of an installation that any toolchain needs, and those that other runtimes may.
const PARTS: &str = "bin lib lib64 libexec pyvenv.cfg";
const MORE_PARTS: &str = "share include conf jre pkg src collects etc/racket ssl/openssl.cnf";
/// The variables that list folders to read. The first is the user's way to add some.
const LISTS: [&str; 4] =
    ["PLKIT_SANDBOX_READ", "LD_LIBRARY_PATH", "OCAMLLIB", "CAML_LD_LIBRARY_PATH"];

static HIDDEN: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub(super) fn hide(path: &Path) {
    // A result folder may not exist yet.
    let real = path.canonicalize().or_else(|_| std::path::absolute(path));
    HIDDEN.lock().unwrap_or_else(PoisonError::into_inner).extend(real);
}

/// The files and folders that the processes of one toolchain may read and run.
#[derive(Debug, Default)]
pub(crate) struct Reach {
    wanted: Vec<PathBuf>,
    is_broad: bool,
    /// The last answer of `paths`, and how many paths were hidden then.
    granted: Mutex<Option<(usize, Arc<[PathBuf]>)>>,
}

impl Reach {
    /// What every toolchain needs.
    pub(crate) fn system() -> Reach {
        let mut wanted: Vec<PathBuf> = SYSTEM.split(' ').map(PathBuf::from).collect();
        wanted.extend(LISTS.into_iter().flat_map(listed));
        Reach { wanted, ..Reach::default() }
    }

    /// What a command of which we know nothing may need: all that is installed on the PATH.
    pub(crate) fn any_runtime() -> Reach {
        let mut reach = Reach { is_broad: true, ..Reach::system() };
        reach.wanted.extend(RUNTIMES.split(' ').map(PathBuf::from));
        let is_setting = |name: &str| SETTINGS.split(' ').any(|start| name.starts_with(start));
        reach.wanted.extend(entries(Path::new("/etc")).filter(|path| is_setting(name(path))));
        listed("PATH").iter().for_each(|folder| reach.add_programs(folder));
        reach
    }

    pub(crate) fn add(&mut self, path: &Path) {
        self.wanted.push(path.to_owned());
    }

    /// Adds a program, its interpreter, and the installations that they belong to.
    pub(crate) fn add_program(&mut self, program: &Path) {
        // The kernel itself follows no longer a chain of interpreters.
        for program in std::iter::successors(Some(program.to_owned()), |it| interpreter(it)).take(5)
        {
            for path in [program.canonicalize().unwrap_or_default(), program] {
                self.add_programs(path.parent().unwrap_or(&path));
                self.wanted.push(path);
            }
        }
    }

    /// Adds the installation whose programs are in this folder, if it looks like one.
    pub(crate) fn add_programs(&mut self, folder: &Path) {
        let Some(root) = folder.parent() else { return };
        // Homebrew's packages use each other's libraries.
        if let Some(cellar) = folder.ancestors().find(|folder| name(folder) == "Cellar") {
            self.wanted.extend([cellar.to_owned(), cellar.with_file_name("lib")]);
        }
        match name(folder) {
            // A version manager, such as pyenv, keeps its installations beside its shims.
            "shims" if !is_personal(root) => self.add(root),
            "bin" | "sbin" | "shims" => {
                self.add(folder);
                self.add_installation(root);
            }
            _ => {}
        }
    }

    fn add_installation(&mut self, root: &Path) {
        self.wanted.extend(PARTS.split(' ').map(|part| root.join(part)));
        if !is_personal(root) {
            // A C compiler may keep its own C library in a folder named for its target.
            self.wanted.extend(entries(root).filter(|path| name(path).contains("-linux-")));
            let more = MORE_PARTS.split(' ').filter(|&part| part != "src" || root.ends_with("go"));
            let is_broad = self.is_broad;
            self.wanted.extend(more.filter(|_| is_broad).map(|part| root.join(part)));
        }
        // A virtual environment of Python names the installation that it was made from.
        let settings = fs::read_to_string(root.join("pyvenv.cfg")).unwrap_or_default();
        let home = settings.lines().find_map(|line| line.strip_prefix("home = "));
        if let Some(base) = home.and_then(|home| Path::new(home).parent()) {
            self.wanted.extend(PARTS.split(' ').map(|part| base.join(part)));
        }
    }

    /// What is wanted and exists, less what is hidden.
    pub(super) fn paths(&self) -> Arc<[PathBuf]> {
        let hidden = HIDDEN.lock().unwrap_or_else(PoisonError::into_inner);
        let mut granted = self.granted.lock().unwrap_or_else(PoisonError::into_inner);
        granted.take_if(|(count, _)| *count != hidden.len());
        granted.get_or_insert_with(|| (hidden.len(), self.resolve(&hidden).into())).1.clone()
    }

    fn resolve(&self, hidden: &[PathBuf]) -> Vec<PathBuf> {
        // The home folder of a system account may be `/bin`.
        let home = env::home_dir().filter(|home| !matches!(name(home), "bin" | "sbin"));
        let private = home.into_iter().chain([env::temp_dir()]).flat_map(fs::canonicalize);
        let hidden: Vec<PathBuf> = private.chain(hidden.iter().cloned()).collect();
        let mut paths: Vec<PathBuf> = (self.wanted.iter().flat_map(fs::canonicalize))
            .flat_map(|path| around(path, &hidden))
            .collect();
        paths.sort();
        paths.dedup_by(|inner, outer| inner.starts_with(outer));
        paths
    }
}

/// Paths that cover all of `path` but what is hidden, since Landlock can only allow.
fn around(path: PathBuf, hidden: &[PathBuf]) -> Vec<PathBuf> {
    if hidden.contains(&path) {
        Vec::new()
    } else if hidden.iter().any(|hidden| hidden.starts_with(&path)) {
        let entries = entries(&path).filter(|entry| !entry.is_symlink());
        entries.flat_map(|entry| around(entry, hidden)).collect()
    } else {
        vec![path]
    }
}

/// Whether a folder with a `bin` in it holds a person's data too.
fn is_personal(root: &Path) -> bool {
    name(root) == ".local" || env::home_dir().is_some_and(|home| home == root)
}

/// The program that a script's first line names.
fn interpreter(script: &Path) -> Option<PathBuf> {
    let mut start = Vec::new();
    File::open(script).ok()?.take(256).read_to_end(&mut start).ok()?;
    let start = String::from_utf8_lossy(start.strip_prefix(b"#!")?);
    let mut words = start.lines().next()?.split_whitespace();
    on_path(words.find(|word| !word.ends_with("/env") && !word.starts_with('-'))?)
}

/// The absolute paths in a variable such as PATH.
fn listed(variable: &str) -> Vec<PathBuf> {
    let list = env::var_os(variable).unwrap_or_default();
    env::split_paths(&list).filter(|path| path.is_absolute()).collect()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn name(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_installation_is_opened_in_part_and_around_what_is_hidden() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        for part in ["bin", "lib/runtime", "lib/class", "notes"] {
            fs::create_dir_all(root.join(part)).unwrap();
        }
        std::os::unix::fs::symlink("class", root.join("lib/link")).unwrap();
        let mut reach = Reach::default();
        reach.add_program(&root.join("bin/compiler"));
        assert_eq!(*reach.paths(), ["bin", "lib"].map(|part| root.join(part)));
        hide(&root.join("lib/class"));
        assert_eq!(*reach.paths(), ["bin", "lib/runtime"].map(|part| root.join(part)));
    }
}
