//! Dates and times as people, spreadsheets and course systems write them.

use std::fmt;

use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone, TimeZoneDatabase};
use plkit_base::nearest;

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// A day, a minute or a second, with or without a time zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Moment {
    start: DateTime,
    /// How long it lasts: what is due at 23:59 is in time at 23:59:59.
    seconds: i64,
    /// Seconds ahead of UTC.
    offset: Option<i64>,
}

impl Moment {
    /// Reads a date whose order is beyond doubt: the year comes first, or the month has a name.
    pub(crate) fn parse(text: &str) -> Result<Moment, String> {
        let (moment, zone) = Moment::parse_with_zone(text)?;
        Ok(zone.map_or(moment, |zone| moment.placed_in(&zone)))
    }

    /// The same, with the zone that the text names, or else the one of its fixed offset.
    pub(super) fn parse_with_zone(text: &str) -> Result<(Moment, Option<TimeZone>), String> {
        let (time, zone) = split_zone(text.trim())?;
        let moment = read(&time.trim().to_lowercase())
            .ok_or_else(|| format!("`{text}` is not a date in a form such as 2026-03-01 23:59"))?;
        let fixed = moment.offset.and_then(|offset| Offset::from_seconds(offset as i32).ok());
        Ok((moment, zone.or(fixed.map(TimeZone::fixed))))
    }

    /// Whether a change of the clocks skips or repeats this time of day.
    pub(super) fn is_ambiguous_in(self, zone: &TimeZone) -> bool {
        self.offset.is_none()
            && self.seconds != super::DAY
            && zone.to_ambiguous_timestamp(self.start).is_ambiguous()
    }

    /// Its first second since 1970. Without an offset of its own it is a time in `zone`.
    pub(super) fn first_second(self, zone: &TimeZone) -> i64 {
        let epoch = jiff::civil::date(1970, 1, 1).at(0, 0, 0, 0);
        let offset = self.offset.unwrap_or_else(|| offset_at(self.start, zone));
        self.start.duration_since(epoch).as_secs() - offset
    }

    pub(super) fn last_second(self, zone: &TimeZone) -> i64 {
        self.first_second(zone) + self.placed_in(zone).seconds - 1
    }

    /// The same moment with the offset that it has in a zone. A day there may last 23 or 25 hours.
    fn placed_in(self, zone: &TimeZone) -> Moment {
        if self.offset.is_some() {
            return self;
        }
        let offset = offset_at(self.start, zone);
        let next_day = self.start.tomorrow().ok().filter(|_| self.seconds == super::DAY);
        let change = next_day.map_or(0, |next_day| offset - offset_at(next_day, zone));
        Moment { seconds: self.seconds + change, offset: Some(offset), ..self }
    }
}

/// Seconds ahead of UTC. A time that the clocks skip or repeat has the offset from before.
fn offset_at(time: DateTime, zone: &TimeZone) -> i64 {
    let (AmbiguousOffset::Unambiguous { offset }
    | AmbiguousOffset::Gap { before: offset, .. }
    | AmbiguousOffset::Fold { before: offset, .. }) = zone.to_ambiguous_timestamp(time).offset();
    offset.seconds().into()
}

/// Takes a name such as `America/New_York` or `[Asia/Seoul]` off the end.
fn split_zone(text: &str) -> Result<(&str, Option<TimeZone>), String> {
    let is_name = |(_, name): &(&str, &str)| {
        name.contains('/') && name.split('/').all(|part| part.starts_with(char::is_alphabetic))
    };
    let Some((time, name)) = text.trim_end_matches(']').rsplit_once([' ', '[']).filter(is_name)
    else {
        return Ok((text, None));
    };
    let zones = TimeZoneDatabase::bundled();
    let zone = zones.get(name).ok().filter(|zone| !zone.is_unknown()).ok_or_else(|| {
        let known: Vec<String> = zones.available().map(|name| name.to_string()).collect();
        let guess = nearest(name, known.iter().map(String::as_str));
        let guess = guess.map(|name| format!("; the nearest is `{name}`")).unwrap_or_default();
        format!("there is no time zone `{name}`{guess}")
    })?;
    Ok((time, Some(zone)))
}

fn read(text: &str) -> Option<Moment> {
    let (text, offset) = split_offset(text)?;
    let mut numbers: Vec<&str> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
    let (mut month, mut half) = (None, None);
    for word in text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()) {
        let is_weekday = word.ends_with("요일") || WEEKDAYS.iter().any(|day| word.starts_with(day));
        match word {
            "am" | "오전" => half = Some(0),
            "pm" | "오후" => half = Some(12),
            "t" | "at" | "년" | "월" | "일" | "시" | "분" | "초" => {}
            _ if is_weekday => {}
            _ => month = Some(MONTHS.iter().position(|name| word.starts_with(name))? + 1),
        }
    }
    let month = month.map(|month| month.to_string());
    if let Some(month) = &month {
        let (day, year) = (*numbers.first()?, *numbers.get(1)?);
        let date = if day.len() == 4 { [day, month, year] } else { [year, month, day] };
        numbers.splice(..2, date);
    }
    let seconds = match numbers.len() {
        3 => super::DAY,
        5 => 60,
        // The seventh is a fraction of a second.
        6 | 7 => 1,
        _ => return None,
    };
    let field = |index: usize| numbers.get(index).map_or(Some(0), |run| run.parse::<i8>().ok());
    let year = Some(numbers[0]).filter(|year| year.len() == 4)?.parse().ok()?;
    let hour = match (field(3)?, half) {
        (hour @ 1..=12, Some(half)) => hour % 12 + half,
        (hour, _) => hour,
    };
    let start = DateTime::new(year, field(1)?, field(2)?, hour, field(4)?, field(5)?, 0).ok()?;
    Some(Moment { start, seconds, offset })
}

/// Takes `Z`, `UTC`, `KST`, `+09:00` or `-0800` off the end.
fn split_offset(text: &str) -> Option<(&str, Option<i64>)> {
    for (name, hours) in [("z", 0), ("utc", 0), ("gmt", 0), ("kst", 9)] {
        if let Some(rest) = text.strip_suffix(name) {
            return Some((rest, Some(hours * 3600)));
        }
    }
    let Some(at) = text.rfind(['+', '-']) else { return Some((text, None)) };
    let (rest, sign, digits) = (&text[..at], &text[at..=at], &text[at + 1..]);
    // Any other hyphen is part of the date.
    if sign == "-" && !rest.contains(':') && !rest.ends_with(' ') {
        return Some((text, None));
    }
    let (hours, minutes) = match digits.split_once(':') {
        Some(both) => both,
        None if digits.len() == 4 => digits.split_at_checked(2)?,
        None => (digits, "0"),
    };
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok()?);
    let seconds = i64::from(hours) * 3600 + i64::from(minutes) * 60;
    let rest = rest.trim_end_matches("utc").trim_end_matches("gmt");
    (hours <= 14 && minutes < 60)
        .then_some((rest, Some(if sign == "-" { -seconds } else { seconds })))
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.start.date())?;
        let (hour, minute, second) = (self.start.hour(), self.start.minute(), self.start.second());
        match self.seconds {
            1 => write!(f, " {hour:02}:{minute:02}:{second:02}")?,
            60 => write!(f, " {hour:02}:{minute:02}")?,
            _ => {}
        }
        let Some(offset) = self.offset else { return Ok(()) };
        let (sign, minutes) = (if offset < 0 { '-' } else { '+' }, offset.abs() / 60);
        write!(f, " {sign}{:02}:{:02}", minutes / 60, minutes % 60)
    }
}
