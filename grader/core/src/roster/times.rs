//! Reads what a row of a roster says of when its student handed in, and of when they had to.

use plkit_base::Diagnostic;

use super::{Column, Roster, Row, usage};
use crate::late::{Extension, Moment};

impl Roster {
    /// Fills in the row's `timing`. A time that the instructor wrote must be readable. One of
    /// Moodle's may be in another language, and then only Moodle's late mark counts.
    pub(super) fn read_times(&self, row: &mut Row) -> Result<(), Diagnostic> {
        let (timing, mut modified) = (&mut row.timing, None);
        let mut moodles = |text: &str| {
            Moment::parse(text).inspect_err(|_| row.unread_time = Some(text.to_owned())).ok()
        };
        let filled =
            |(_, cell): &(_, &String)| !["", "-", "NA", "N/A", "n/a"].contains(&cell.as_str());
        for (column, cell) in self.columns.iter().zip(&row.cells).filter(filled) {
            match column {
                Column::Extension => {
                    let help = "write a number of days, a date such as 2026-03-04, or `excused`";
                    let extension = Extension::parse(cell).map_err(|why| usage(why, help))?;
                    timing.extensions.extend(extension);
                }
                Column::Submitted => {
                    let help = "give the column the format yyyy-mm-dd hh:mm, and save it again";
                    timing.submitted = Some(Moment::parse(cell).map_err(|why| usage(why, help))?);
                }
                Column::Modified => modified = moodles(cell),
                Column::Due => timing.extensions.extend(moodles(cell).map(Extension::Granted)),
                Column::Status => {
                    timing.is_marked = cell.split_whitespace().any(|word| word == "late");
                    let until = extension_in(cell).and_then(&mut moodles);
                    timing.extensions.extend(until.map(Extension::Granted));
                }
                _ => {}
            }
        }
        timing.submitted = timing.submitted.or(modified.filter(|_| row.unread_time.is_none()));
        Ok(())
    }
}

/// The date in `Submitted for grading - Extension granted until: Friday, 6 March 2026, 11:59 PM`.
fn extension_in(status: &str) -> Option<&str> {
    let is_extension =
        |part: &&str| part.to_lowercase().contains("extension") || part.contains("연장");
    let part = status.split(" - ").find(is_extension)?;
    let labelled = part.split_once(':').filter(|(label, _)| !label.contains(char::is_numeric));
    Some(labelled.map_or(part, |(_, date)| date.trim()))
}
