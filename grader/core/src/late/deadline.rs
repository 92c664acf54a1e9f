//! A deadline, and days counted from it on the calendar of its time zone.

use jiff::tz::TimeZone;
use jiff::{Span, Timestamp};

use super::{DAY, Extension, Moment};

/// The key `due` of an assignment. Times here are seconds since 1970.
#[derive(Debug)]
pub(crate) struct Deadline {
    moment: Moment,
    /// Also the zone of any time that names none.
    pub(super) zone: TimeZone,
}

impl Deadline {
    /// Reads a time that ends in a zone's name or in an offset from UTC.
    pub(crate) fn parse(text: &str) -> Result<Deadline, String> {
        match Moment::parse_with_zone(text)? {
            (_, None) => Err(format!("`{text}` does not say in which time zone it is")),
            (moment, Some(zone)) if moment.is_ambiguous_in(&zone) => {
                Err(format!("`{text}` happens twice or never, because the clocks change then"))
            }
            (moment, Some(zone)) => Ok(Deadline { moment, zone }),
        }
    }

    /// The last second that is in time without an extension.
    pub(super) fn usual(&self) -> i64 {
        self.moment.last_second(&self.zone)
    }

    /// The last second that an extension allows.
    pub(super) fn extended(&self, extension: Extension) -> i64 {
        match extension {
            Extension::Seconds(seconds) => self.after(self.usual(), seconds),
            Extension::Until(moment) | Extension::Granted(moment) => moment.last_second(&self.zone),
            Extension::Excused => i64::MAX,
        }
    }

    /// The time that lies `seconds` after `start`. Each whole day among them leads to the same
    /// time on the next date, which is 23 or 25 hours later when the clocks change.
    pub(super) fn after(&self, start: i64, seconds: i64) -> i64 {
        let by_calendar = || -> Result<i64, jiff::Error> {
            let start = Timestamp::from_second(start)?.to_zoned_datetime(self.zone.clone());
            let end = start.checked_add(Span::new().try_days(seconds / DAY)?)?;
            Ok(end.timestamp().as_second() + seconds % DAY)
        };
        // The calendar ends with the year 9999.
        by_calendar().unwrap_or(start.saturating_add(seconds))
    }

    /// How many days have started between `start` and the later `time`.
    pub(super) fn started_days(&self, start: i64, time: i64) -> i64 {
        let mut days = ((time - start) / DAY - 1).max(1);
        while self.after(start, days * DAY) < time {
            days += 1;
        }
        days
    }
}
