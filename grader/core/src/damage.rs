//! Notices a saved result that no grading can have given, and keeps its file out of the way.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::late::reduced;
use crate::{GroupScore, Outcome, Points, Status};

/// A file of results that cannot be trusted.
#[derive(Debug)]
#[non_exhaustive]
pub struct Damage {
    /// Where the file was.
    pub path: PathBuf,
    /// What is wrong with it. It may quote the file, so it is untrusted.
    pub cause: String,
    /// Where the file is now, or why it could not be moved.
    pub kept_as: io::Result<PathBuf>,
}

impl Damage {
    /// Renames the file to `NAME.damaged`, or to `NAME.damaged-2` if that exists, and so on.
    pub fn set_aside(path: &Path, cause: String) -> Damage {
        let (mut aside, mut number) = (path.with_added_extension("damaged"), 1);
        while aside.symlink_metadata().is_ok() {
            number += 1;
            aside = path.with_added_extension(format!("damaged-{number}"));
        }
        Damage { path: path.to_owned(), cause, kept_as: fs::rename(path, &aside).map(|()| aside) }
    }
}

impl Outcome {
    /// Says what is impossible about this result, from whose score `late_percent` was taken off.
    pub fn verify(&self, late_percent: f64) -> Result<(), String> {
        let (status, max) = (self.status.words(), self.max_score);
        let Some(score) = self.score else {
            let is_error = self.status == Status::GraderError;
            return if is_error {
                Ok(())
            } else {
                Err(format!("`{status}` comes without a score"))
            };
        };
        let sum = |part: fn(&GroupScore) -> Points| self.groups.iter().map(part).sum::<Points>();
        let (earned, worth) = (sum(|group| group.score), sum(|group| group.max_score));
        let is_impossible = |group: &&GroupScore| {
            let has_failures = group.failed > 0 || group.skipped > 0;
            group.score > group.max_score || (group.score == group.max_score && has_failures)
        };
        let fits_status = match self.status {
            Status::Passed => earned == max,
            Status::Failed => earned < max,
            Status::DoesNotCompile | Status::Missing => earned == Points::default(),
            Status::GraderError => false,
        };
        Err(if score > max {
            format!("the score is {score} of {max}")
        } else if !(0.0..=100.0).contains(&late_percent) {
            format!("the late penalty is {late_percent}%")
        } else if let Some(group) = self.groups.iter().find(is_impossible) {
            let GroupScore { name, score, max_score, .. } = group;
            let although =
                if score == max_score { ", although not all its tests passed" } else { "" };
            format!("the group `{name}` has {score} of {max_score} points{although}")
        } else if !self.groups.is_empty() && worth != max {
            format!("the groups are worth {worth} points, not {max}")
        } else if reduced(earned, late_percent) != score {
            format!("the score is {score}, but the groups give {}", reduced(earned, late_percent))
        } else if !fits_status {
            format!("`{status}` comes with {earned} of {max} points")
        } else {
            return Ok(());
        })
    }
}
