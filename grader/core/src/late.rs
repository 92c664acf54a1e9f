//! What it costs to hand in late. Only what a download or a roster says counts, never a clock.

mod moment;

use plkit_base::counted;
use serde::Serialize;
use unicode_normalization::UnicodeNormalization;

use crate::intake::Content;
use crate::{Assignment, Points, Submission};
pub(crate) use moment::Moment;

const DAY: i64 = 24 * 60 * 60;

/// The key `late` of an assignment.
#[derive(Debug, Default)]
pub(crate) struct Policy {
    /// It has an offset, which is also that of any time without one.
    pub(crate) due: Option<Moment>,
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
    pub(crate) extension: Option<Extension>,
}

/// More time for one student.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extension {
    Seconds(i64),
    Until(Moment),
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
        let lost = (self.percent.clamp(0.0, 100.0) * 100.0).round() as usize;
        points.share(10_000 - lost, 10_000)
    }

    fn new(percent: f64, cause: &str) -> Penalty {
        let percent = (percent * 100.0).round() / 100.0;
        let cost = if percent == 0.0 { "nothing".to_owned() } else { format!("{percent}%") };
        Penalty { percent, reason: format!("{cause}: {cost} is taken off.") }
    }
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
        let Some((due, submitted)) = self.due.zip(timing.submitted) else {
            return timing.is_marked.then(|| match timing.extension {
                None => Penalty::new(self.marked, "Marked late"),
                Some(Extension::Excused) => Penalty::new(0.0, "Marked late, but excused"),
                Some(_) => Penalty::new(0.0, "Marked late, with an extension but no time to check"),
            });
        };
        let (time, usual) = (submitted.first_second(due), due.last_second(due));
        let deadline = match timing.extension {
            Some(Extension::Seconds(seconds)) => usual + seconds,
            Some(Extension::Until(moment)) => moment.last_second(due).max(usual),
            Some(Extension::Excused) => i64::MAX,
            None => usual,
        };
        let handed_in = format!("Handed in {submitted}");
        let late = time.saturating_sub(deadline);
        if time <= usual {
            return None;
        } else if timing.extension == Some(Extension::Excused) {
            return Some(Penalty::new(0.0, &format!("{handed_in}, late but excused")));
        } else if late <= 0 {
            return Some(Penalty::new(0.0, &format!("{handed_in}, within an extension")));
        } else if late as f64 <= self.grace_minutes * 60.0 {
            return Some(Penalty::new(0.0, &format!("{handed_in}, within the grace period")));
        }
        let days = (late + DAY - 1) / DAY;
        let after = if timing.extension.is_some() { " after an extension" } else { "" };
        let cause = format!("{handed_in}, {} late{after}", counted(days, "day"));
        Some(match self.cutoff_days {
            Some(cutoff) if late as f64 > cutoff * DAY as f64 => {
                Penalty::new(100.0, &format!("{cause}, past the cut-off"))
            }
            _ => Penalty::new((self.per_day * days as f64).min(self.at_most), &cause),
        })
    }
}

#[cfg(test)]
mod tests;
