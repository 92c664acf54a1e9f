//! Dates, policies and extensions.

use super::*;
use crate::Refusal;
use crate::intake::tests::Desk;

const POLICY: &str = "{due: 2026-03-01 23:59 +09:00, percent_per_day: 10, percent_at_most: 25, \
                      grace_minutes: 15, cutoff_days: 5}";

fn assignment(late: &str) -> Result<Assignment, Refusal> {
    let desk = Desk::new();
    let path = desk.write("hw.yaml", format!("format: 1\nextend: int\nlate: {late}"));
    Assignment::load(path.to_str().unwrap())
}

/// The percentage lost by what was handed in at a time, or is merely marked `LATE`.
fn cost(late: &str, time: &str, extension: &str) -> Option<f64> {
    let mut one = Submission::file("a.ml".as_ref());
    match time {
        "LATE" => one.timing.is_marked = true,
        time => one = one.submitted_at(time).unwrap(),
    }
    one.timing.extensions.extend(Extension::parse(extension).unwrap());
    assignment(late).unwrap().penalty(&one).map(|penalty| penalty.percent)
}

#[test]
fn each_started_day_costs_up_to_the_cap_and_the_cut_off() {
    let costs = [
        ("2026-03-01 23:59:59", None),
        ("2026-03-01T06:59:59.999999-08:00", None),
        ("2026-03-01T15:00:00Z", Some(0.0)),
        ("2026-03-02 00:14:59", Some(0.0)),
        ("2026-03-02 00:15:00", Some(10.0)),
        ("2026-03-02 23:59:59", Some(10.0)),
        ("2026-03-03 00:00:00", Some(20.0)),
        ("2026-03-06 23:59", Some(25.0)),
        ("2026-03-07 00:00", Some(100.0)),
    ];
    for (time, percent) in costs {
        assert_eq!(cost(POLICY, time, "0"), percent, "{time}");
    }
}

#[test]
fn an_extension_moves_the_deadline() {
    let extensions =
        [("2", 10.0), ("３ days", 0.0), ("2026-03-04", 0.0), ("2026-03-03 09:00", 20.0)];
    for (extension, percent) in extensions.into_iter().chain([("Excused", 0.0), ("2,5", 0.0)]) {
        assert_eq!(cost(POLICY, "2026-03-04 11:00", extension), Some(percent), "{extension}");
    }
    assert!(["-1", "soon", "46085", "nan"].iter().all(|text| Extension::parse(text).is_err()));
}

#[test]
fn in_a_named_zone_days_are_the_calendars() {
    let policy = |due| format!("{{due: {due}, percent_per_day: 10, cutoff_days: 2}}");
    let (autumn, spring) =
        ("2026-10-31 20:00 America/New_York", "2026-03-07 23:59 america/new_york");
    for (due, time, extension, percent) in [
        (autumn, "2026-11-01 19:30 -05:00", "1", Some(0.0)),
        ("2026-10-31 20:00 -04:00", "2026-11-01 19:30 -05:00", "1", Some(10.0)),
        (autumn, "2026-11-01 20:00:59", "0", Some(10.0)),
        (autumn, "2026-11-01 20:01", "0", Some(20.0)),
        (autumn, "2026-11-02 20:00", "0", Some(20.0)),
        (autumn, "2026-11-02 20:01", "0", Some(100.0)),
        (autumn, "2026-11-01 23:30 -05:00", "2026-11-01", Some(0.0)),
        (autumn, "2026-11-02 13:59 +09:00", "2026-11-01 America/New_York", Some(0.0)),
        (spring, "2026-03-08T04:59:59Z", "0", None),
        (spring, "2026-03-08 23:59", "0", Some(10.0)),
        (spring, "2026-03-09 00:30", "0", Some(20.0)),
        (spring, "2026-03-09 00:30", "1", Some(10.0)),
        (spring, "9999-12-31 23:59", "366", Some(100.0)),
        ("2026-03-08 America/New_York", "2026-03-09T04:00:00Z", "0", Some(10.0)),
    ] {
        assert_eq!(cost(&policy(due), time, extension), percent, "{due}, {time}, {extension}");
    }
}

#[test]
fn a_bare_mark_costs_what_the_policy_says() {
    assert_eq!(cost(POLICY, "LATE", "0"), Some(10.0));
    assert_eq!(cost(POLICY, "LATE", "1"), Some(0.0));
    assert_eq!(cost("{percent_if_marked: 33.3}", "LATE", "0"), Some(33.3));
    assert_eq!(cost("{}", "LATE", "0"), Some(0.0));
    assert_eq!(cost("{}", "2030-01-01", "0"), None);
}

#[test]
fn a_penalty_is_explained_and_taken_off() {
    let one = Submission::file("a.ml".as_ref()).submitted_at("2026-03-03T01:00:00+09:00").unwrap();
    let assignment = assignment(POLICY).unwrap();
    let penalty = assignment.penalty(&one).unwrap();
    assert_eq!(
        penalty.reason,
        "Handed in 2026-03-03 01:00:00 +09:00, 2 days late: 20% is taken off."
    );
    assert_eq!(penalty.apply(assignment.max_score().share(5, 8)).to_string(), "50");
}

#[test]
fn a_policy_in_doubt_is_refused() {
    let faults = [
        ("{due: 2026-03-01 23:59}", "time zone"),
        ("{due: 2026-02-30 23:59 +09:00}", "not a date"),
        ("{due: 2026-03-01 23:59 America/New_Yrok}", "the nearest is `America/New_York`"),
        ("{due: 2026-03-08 02:30 America/New_York}", "twice or never"),
        ("{due: 2026-11-01 01:30 America/New_York}", "twice or never"),
        ("{percent_per_day: 10}", "`due` is missing"),
        ("{percent_if_marked: 101}", "cannot be 101"),
    ];
    for (late, words) in faults {
        let message = assignment(late).unwrap_err().diagnostic.message;
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn dates_are_read_only_where_their_order_is_certain() {
    let spellings = [
        "2026/3/1 13:05",
        "2026. 3. 1. 오후 1:05",
        "2026년 3월 1일 일요일, 오후 1:05",
        "Sunday, 1 March 2026, 1:05 PM",
        "Mar 1, 2026 at 1:05pm",
        "01-Mar-2026 13:05",
    ];
    for text in spellings {
        assert_eq!(Moment::parse(text).unwrap().to_string(), "2026-03-01 13:05", "{text}");
    }
    assert_eq!(
        Moment::parse("2026-03-01 12:05 AM -0330").unwrap().to_string(),
        "2026-03-01 00:05 -03:30"
    );
    for text in ["03/01/2026", "1.3.26", "2026-03-01 25:00", "2026-03-01 10:00 PST", "", "+", "May"]
    {
        assert!(Moment::parse(text).is_err(), "{text}");
    }
}
