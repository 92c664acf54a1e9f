//! From the counts of passed tests to points.

use plkit_subject::Tally;

use crate::assignment::Group;
use crate::{GroupScore, Points};

/// A group is all or nothing unless it is proportional. Skipped tests earn nothing.
pub(crate) fn score(group: &Group, tally: Tally, is_attempt: bool) -> GroupScore {
    let Tally { passed, failed, skipped } = tally;
    let score = match failed + skipped {
        _ if !is_attempt => Points::default(),
        0 => group.points,
        lost if group.proportional => group.points.share(passed, passed + lost),
        _ => Points::default(),
    };
    let (name, hidden) = (group.name.clone(), group.plan.hidden);
    GroupScore { name, score, max_score: group.points, passed, failed, skipped, hidden }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_are_all_or_nothing_unless_proportional() {
        for (proportional, (passed, failed, skipped), is_attempt, expected) in [
            (false, (4, 0, 0), true, "20"),
            (false, (3, 1, 0), true, "0"),
            (false, (3, 0, 1), true, "0"),
            (true, (2, 1, 1), true, "10"),
            (true, (4, 0, 0), false, "0"),
        ] {
            let points = serde_yaml::from_str("20").unwrap();
            let mut group = Group::default();
            (group.points, group.proportional) = (points, proportional);
            let earned = score(&group, Tally { passed, failed, skipped }, is_attempt).score;
            assert_eq!(earned.to_string(), expected);
        }
    }
}
