//! What it costs to hand in late. Only what a download or a roster says counts, never a clock.

mod deadline;
mod moment;

use plkit_base::counted;
use serde::Serialize;
use unicode_normalization::UnicodeNormalization;

use crate::intake::Content;
use crate::{Assignment, Points, Submission};
pub(crate) use deadline::Deadline;
pub(crate) use moment::Moment;

const DAY: i64 = 24 * 60 * 60;

/// The key `late` of an assignment.
#[derive(Debug, Default)]
pub(crate) struct Policy {
    pub(crate) due: Option<Deadline>,
    pub(crate) per_day: f64,
    pub(crate) at_most: f64,
    pub(crate) cutoff_days: Option<f64>,
    pub(crate) grace_minutes: f64,
    pub(crate) marked: f64,
}

/// What is known of when a submission came, and of when it had to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Timing {
    /// Whether the download calls it late.
    pub(crate) is_marked: bool,
    pub(crate) submitted: Option<Moment>,
    /// The one that allows most counts. A group has those of all its members.
    pub(crate) extensions: Vec<Extension>,
}

/// More time for one student.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extension {
    Seconds(i64),
    Until(Moment),
    /// The student's deadline in the course system, whose late mark allows for it already.
    Granted(Moment),
    Excused,
}

impl Extension {
    /// Reads a number of days, a date or `excused`. No days are no extension.
    pub(crate) fn parse(text: &str) -> Result<Option<Extension>, String> {
        let lower = text.nfkc().collect::<String>().to_lowercase();
        if ["excused", "ex", "면제"].contains(&lower.as_str()) {
            return Ok(Some(Extension::Excused));
        }
        let number = ["days", "day", "d", "일"].iter().find_map(|unit| lower.strip_suffix(unit));
        match number.unwrap_or(&lower).trim().replace(',', ".").parse::<f64>() {
            Ok(0.0) => Ok(None),
            Ok(days @ 0.0..=366.0) => Ok(Some(Extension::Seconds((days * DAY as f64) as i64))),
            Ok(_) => Err(format!("`{text}` is not a number of days from 0 to 366")),
            Err(_) => Moment::parse(text).map(|moment| Some(Extension::Until(moment))),
        }
    }
}

/// What lateness takes off a score.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Penalty {
    /// The share of the earned points that is lost, from 0 to 100.
    pub percent: f64,
    /// One sentence that says how late it was and what that costs.
    pub reason: String,
}

impl Penalty {
    /// The points that are left.
    pub fn apply(&self, points: Points) -> Points {
        reduced(points, self.percent)
    }

    fn new(percent: f64, cause: &str) -> Penalty {
        let percent = (percent * 100.0).round() / 100.0;
        let cost = if percent == 0.0 { "nothing".to_owned() } else { format!("{percent}%") };
        Penalty { percent, reason: format!("{cause}: {cost} is taken off.") }
    }
}

/// The points that are left when a percentage is taken off.
pub(crate) fn reduced(points: Points, percent: f64) -> Points {
    let lost = (percent.clamp(0.0, 100.0) * 100.0).round() as usize;
    points.share(10_000 - lost, 10_000)
}

impl Assignment {
    /// What a submission loses, if it is late. [`Roster::enrol`](crate::Roster::enrol) gives it
    /// its extension.
    pub fn penalty(&self, submission: &Submission) -> Option<Penalty> {
        let timing = Some(&submission.timing).filter(|_| submission.content == Content::File)?;
        match &self.late {
            Some(policy) => policy.penalty(timing),
            None => timing
                .is_marked
                .then(|| Penalty::new(0.0, "Marked late, but the assignment has no late policy")),
        }
    }
}

impl Policy {
    fn penalty(&self, timing: &Timing) -> Option<Penalty> {
        let is_excused = timing.extensions.contains(&Extension::Excused);
        let Some((due, submitted)) = self.due.as_ref().zip(timing.submitted) else {
            let is_extended =
                timing.extensions.iter().any(|it| !matches!(it, Extension::Granted(_)));
            return timing.is_marked.then(|| match (is_excused, is_extended) {
                (true, _) => Penalty::new(0.0, "Marked late, but excused"),
                (_, true) => {
                    Penalty::new(0.0, "Marked late, with an extension but no time to check")
                }
                _ => Penalty::new(self.marked, "Marked late"),
            });
        };
        let (time, usual) = (submitted.first_second(&due.zone), due.usual());
        let deadline = timing.extensions.iter().map(|&it| due.extended(it)).fold(usual, i64::max);
        let handed_in = format!("Handed in {submitted}");
        let late = time.saturating_sub(deadline);
        if time <= usual {
            // An earlier deadline in the course system may be an old one that `due` has replaced.
            let is_missed =
                |it: &Extension| matches!(it, Extension::Granted(_)) && due.extended(*it) < time;
            let cause = format!("{handed_in}, marked late but before the assignment's `due`");
            let is_marked = timing.is_marked && timing.extensions.iter().any(is_missed);
            return is_marked.then(|| Penalty::new(0.0, &cause));
        } else if is_excused {
            return Some(Penalty::new(0.0, &format!("{handed_in}, late but excused")));
        } else if late <= 0 {
            return Some(Penalty::new(0.0, &format!("{handed_in}, within an extension")));
        } else if late as f64 <= self.grace_minutes * 60.0 {
            return Some(Penalty::new(0.0, &format!("{handed_in}, within the grace period")));
        }
        let days = due.started_days(deadline, time);
        let after = if deadline > usual { " after an extension" } else { "" };
        let cause = format!("{handed_in}, {} late{after}", counted(days, "day"));
        Some(match self.cutoff_days {
            Some(cutoff) if time > due.after(deadline, (cutoff * DAY as f64) as i64) => {
                Penalty::new(100.0, &format!("{cause}, past the cut-off"))
            }
            _ => Penalty::new((self.per_day * days as f64).min(self.at_most), &cause),
        })
    }
}

#[cfg(test)]
mod tests;
