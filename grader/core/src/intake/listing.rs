//! Lists what a folder or a zip holds, in one form for both, with names in composed Unicode.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use encoding_rs::{EUC_KR, WINDOWS_1252};
use plkit_base::counted;
use unicode_normalization::UnicodeNormalization;
use walkdir::WalkDir;
use zip::ZipArchive;

use super::archive::{Location, invalid};

/// No file system has longer paths, and every entry's path is kept in memory.
const LONGEST_PATH: usize = 4096;

/// A file or folder.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// Its path below the folder in hand, with `/`.
    pub(super) path: String,
    /// Its whole path, for display.
    pub(super) shown: PathBuf,
    pub(super) kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    File(Location),
    Folder,
    /// A symbolic link on disk.
    Link(PathBuf),
    /// It will not be read; the text says why.
    Refused(&'static str),
    /// We could not look into it.
    Unreadable(String),
}

impl Entry {
    /// A file that the instructor named.
    pub(super) fn named(path: &Path) -> Entry {
        let kind = Kind::File(Location::Disk(path.into()));
        Entry { path: text(path.file_name()), shown: shown(path), kind }
    }

    pub(super) fn name(&self) -> &str {
        self.path.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    /// The first name in its path.
    pub(super) fn top(&self) -> &str {
        self.path.split('/').next().unwrap_or_default()
    }

    /// Whether the first name in its path is a folder's.
    pub(super) fn has_folder(&self) -> bool {
        self.path.contains('/') || matches!(self.kind, Kind::Folder | Kind::Unreadable(_))
    }

    /// The whole path of the first name in its path.
    pub(super) fn top_shown(&self) -> PathBuf {
        let depth = self.path.matches('/').count();
        self.shown.ancestors().nth(depth).unwrap_or(&self.shown).into()
    }

    /// The same entry as seen from inside its first folder.
    pub(super) fn descend(self) -> Entry {
        let path = self.path.split_once('/').map_or("", |(_, rest)| rest).to_owned();
        Entry { path, ..self }
    }

    pub(super) fn is_file(&self) -> bool {
        !matches!(self.kind, Kind::Folder | Kind::Unreadable(_))
    }

    pub(super) fn is_zip(&self) -> bool {
        self.is_file() && has_extension(Path::new(&self.path), "zip")
    }
}

/// Everything under a folder. Only the links directly in it are followed: they are the instructor's.
pub(super) fn folder(root: &Path) -> io::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let root_shown = shown(root);
    let mut add = |path: &Path, kind| {
        let below = path.strip_prefix(root).unwrap_or(path).iter().map(|name| text(Some(name)));
        let path = below.collect::<Vec<_>>().join("/");
        entries.push(Entry { shown: root_shown.join(&path), path, kind });
    };
    let is_left = |path: &Path| {
        is_clutter(&text(path.file_name()), || path.with_file_name("Cargo.toml").exists())
    };
    for top in WalkDir::new(root).min_depth(1).max_depth(1).sort_by_file_name() {
        let top = top?.into_path();
        if is_left(&top) {
            continue;
        } else if !top.is_dir() {
            // A broken link counts, so that its student is not lost. Reading a pipe may not end.
            let is_file = top.is_file() || !top.exists();
            add(&top, if is_file { Kind::File(Location::Disk(top.clone())) } else { SPECIAL });
            continue;
        }
        add(&top, Kind::Folder);
        let walk = WalkDir::new(&top).min_depth(1).sort_by_file_name().into_iter();
        for found in walk.filter_entry(|found| !is_left(found.path())) {
            match found {
                Ok(found) => add(found.path(), kind(&found)),
                Err(error) => {
                    add(error.path().unwrap_or(&top), Kind::Unreadable(error.to_string()));
                }
            }
        }
    }
    Ok(entries)
}

const SPECIAL: Kind = Kind::Refused("it is not a plain file");

fn kind(found: &walkdir::DirEntry) -> Kind {
    match found.file_type() {
        kind if kind.is_dir() => Kind::Folder,
        kind if kind.is_file() => Kind::File(Location::Disk(found.path().into())),
        kind if kind.is_symlink() => Kind::Link(found.path().into()),
        _ => SPECIAL,
    }
}

/// Everything in a zip of at most `most` entries, ordered by path.
pub(super) fn zip<R: Read + Seek>(
    zip: &ZipArchive<R>,
    shown: &Path,
    most: usize,
    locate: impl Fn(usize) -> Location,
) -> io::Result<Vec<Entry>> {
    if zip.len() > most {
        return Err(invalid(format!("it holds more than {}", counted(most, "file"))));
    } else if zip.has_duplicate_names() {
        return Err(invalid("it holds two files of one name"));
    }
    let mut entries = Vec::new();
    for index in 0..zip.len() {
        let found = zip.by_index_data(index)?;
        let raw = found.name_raw();
        let name = match legacy_text(raw) {
            Some(name) => name,
            None => found.name().map_or_else(|_| String::from_utf8_lossy(raw).into(), Into::into),
        };
        let name: String = name.replace('\\', "/").nfc().take(LONGEST_PATH).collect();
        let parts: Vec<_> = name.split('/').filter(|part| !["", "."].contains(part)).collect();
        let has_drive = parts.first().is_some_and(|first| first.len() == 2 && first.ends_with(':'));
        let (path, kind) = if name.starts_with('/') || has_drive {
            (format!("../{}", parts.join("/")), LEAVES)
        } else if parts.contains(&"..") {
            (parts.join("/"), LEAVES)
        } else if found.is_symlink() {
            (parts.join("/"), Kind::Refused("it is a symbolic link"))
        } else if name.ends_with('/') {
            (parts.join("/"), Kind::Folder)
        } else {
            (parts.join("/"), Kind::File(locate(index)))
        };
        if !parts.is_empty() {
            entries.push(Entry { shown: shown.join(&path), path, kind });
        }
    }
    entries.sort_by(|a, b| a.path.split('/').cmp(b.path.split('/')));
    Ok(without_clutter(entries))
}

const LEAVES: Kind = Kind::Refused("its path leaves the folder");

fn without_clutter(mut entries: Vec<Entry>) -> Vec<Entry> {
    let manifests = entries.iter().filter_map(|entry| entry.path.strip_suffix("Cargo.toml"));
    let projects: HashSet<String> = manifests.map(str::to_owned).collect();
    entries.retain(|entry| {
        let mut start = 0;
        !entry.path.split('/').any(|name| {
            let folder = &entry.path[..start];
            start += name.len() + 1;
            is_clutter(name, || projects.contains(folder))
        })
    });
    entries
}

/// What editors, build tools and archivers leave behind.
fn is_clutter(name: &str, is_in_cargo_project: impl Fn() -> bool) -> bool {
    let known = ["__MACOSX", "__pycache__", "_build", "_opam", "Thumbs.db", "desktop.ini"];
    (name.starts_with('.') && name != "..")
        || known.contains(&name)
        || (name == "target" && is_in_cargo_project())
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The same for two spellings of one path, but not for two students' links to one file.
pub(super) fn identity(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let folder = absolute.parent().and_then(|folder| folder.canonicalize().ok());
    folder.zip(path.file_name()).map_or(absolute, |(folder, name)| folder.join(name))
}

/// A path as people read it.
pub(super) fn shown(path: &Path) -> PathBuf {
    path.iter().map(|name| text(Some(name))).collect()
}

/// A name on disk as people read it.
pub(super) fn text(name: Option<&OsStr>) -> String {
    let bytes = name.unwrap_or_default().as_encoded_bytes();
    let western = || WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned();
    legacy_text(bytes).unwrap_or_else(western).nfc().collect()
}

/// Bytes that are UTF-8 or CP949. Western text may be valid CP949 too: `ü` and the letter after it,
/// or the `úñ` of `Núñez`. But it has no common Korean syllable, and its other bytes are letters.
pub(crate) fn legacy_text(bytes: &[u8]) -> Option<String> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Some(text.to_owned());
    }
    let korean = EUC_KR.decode_without_bom_handling_and_without_replacement(bytes)?;
    // The letters of CP437, and those of Windows-1252.
    let is_letter = |byte: &u8| matches!(byte, 0x80..=0xa7 | 0xc0..);
    let is_korean = |pair: &[u8]| match pair {
        [0xb0..=0xc8, 0xa1..=0xff] => true,
        _ => pair.iter().all(|byte| !byte.is_ascii()) && !pair.iter().all(is_letter),
    };
    bytes.windows(2).any(is_korean).then(|| korean.into())
}
