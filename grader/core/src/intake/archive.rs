//! Reads files inside zips, in memory and within limits.

use std::fs::File;
use std::io::{self, BufReader, Cursor, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use plkit_base::Limits;
use zip::CompressionMethod::{Deflated, Stored};
use zip::ZipArchive;
use zip::result::ZipError;

/// Where a file's bytes are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Location {
    Disk(PathBuf),
    /// An entry of a class's zip.
    Download(Download, usize),
    /// An entry of a student's own zip. That is opened anew for each read, so it takes no memory.
    Packed(Box<Location>, usize),
}

impl Location {
    /// Its number in the innermost zip.
    pub(super) fn index(&self) -> Option<usize> {
        match self {
            Location::Disk(_) => None,
            Location::Download(_, index) | Location::Packed(_, index) => Some(*index),
        }
    }

    pub(super) fn read(&self) -> io::Result<Vec<u8>> {
        match self {
            Location::Disk(path) => crate::read(path),
            Location::Download(download, index) => {
                // Damage to the class's zip is not the student's fault.
                unpack(&mut download.zip.clone(), *index).map_err(|error| match error.kind() {
                    ErrorKind::InvalidData => io::Error::other(error.to_string()),
                    _ => error,
                })
            }
            Location::Packed(zip, index) => unpack(&mut open(Cursor::new(zip.read()?))?, *index),
        }
    }
}

/// A zip on disk, whose directory is read once and shared by all clones.
#[derive(Clone, Debug)]
pub(super) struct Download {
    path: PathBuf,
    pub(super) zip: ZipArchive<LazyFile>,
}

impl Download {
    pub(super) fn open(path: &Path) -> io::Result<Download> {
        let zip = open(LazyFile { path: path.into(), file: None })?;
        // The clone has no file open.
        Ok(Download { path: path.into(), zip: zip.clone() })
    }
}

impl PartialEq for Download {
    fn eq(&self, other: &Download) -> bool {
        self.path == other.path
    }
}

impl Eq for Download {}

/// A file that each clone opens for itself when it first reads, so that threads share no position.
#[derive(Debug)]
pub(super) struct LazyFile {
    path: PathBuf,
    file: Option<BufReader<File>>,
}

impl LazyFile {
    fn file(&mut self) -> io::Result<&mut BufReader<File>> {
        let file = match self.file.take() {
            Some(file) => file,
            None => BufReader::new(File::open(&self.path)?),
        };
        Ok(self.file.insert(file))
    }
}

impl Clone for LazyFile {
    fn clone(&self) -> LazyFile {
        LazyFile { path: self.path.clone(), file: None }
    }
}

impl Read for LazyFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file()?.read(buffer)
    }
}

impl Seek for LazyFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file()?.seek(to)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.file()?.stream_position()
    }
}

pub(super) fn open<R: Read + Seek>(reader: R) -> io::Result<ZipArchive<R>> {
    ZipArchive::new(reader).map_err(|error| match error {
        ZipError::Io(error) if error.raw_os_error().is_some() => error,
        _ => invalid("it is damaged, or not a zip"),
    })
}

/// The bytes of an entry. They are counted as they come, since the size in a header may lie.
fn unpack<R: Read + Seek>(zip: &mut ZipArchive<R>, index: usize) -> io::Result<Vec<u8>> {
    let damaged = |error: io::Error| match error.raw_os_error() {
        Some(_) => error,
        None => invalid("it is damaged"),
    };
    let header = zip.by_index_data(index)?;
    if header.encrypted() {
        return Err(invalid("it is encrypted"));
    } else if ![Stored, Deflated].contains(&header.compression()) {
        return Err(io::Error::other("it is packed by another method than Deflate"));
    }
    let entry = zip.by_index(index).map_err(|error| damaged(error.into()))?;
    let mut bytes = Vec::new();
    entry.take(Limits::SOURCE as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() > Limits::SOURCE {
        return Err(ErrorKind::FileTooLarge.into());
    }
    Ok(bytes)
}

/// An error that lies in what was handed in, rather than in our reading of it.
pub(super) fn invalid(cause: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause.into())
}
