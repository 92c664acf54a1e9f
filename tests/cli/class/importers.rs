//! Small models of what the course systems do with `grades.csv`.
//!
//! Each takes the export, which stands for the gradebook as it is, and our file. It returns every
//! change that the import makes, and panics where the real import would stop or go wrong.

use std::collections::BTreeMap;

/// The cells of a row by their headings.
type Row = BTreeMap<String, String>;

fn rows(text: &str) -> Vec<Row> {
    let text = text.trim_start_matches('\u{feff}');
    let separator = if text.lines().next().unwrap().contains(';') { b';' } else { b',' };
    let mut reader = csv::ReaderBuilder::new().delimiter(separator).from_reader(text.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

#[track_caller]
fn row_with<'a>(rows: &'a [Row], key: &str, ours: &Row) -> &'a Row {
    let found = rows.iter().find(|row| row[key] == ours[key] && !row[key].is_empty());
    found.unwrap_or_else(|| panic!("the import stops at {ours:?}"))
}

/// Canvas chooses a column by its number, or else by its title, and posts each cell that differs,
/// an empty one too. A grade reaches everyone in its student's group.
pub(super) fn canvas(export: &str, file: &str, groups: &[&[&str]]) -> Vec<String> {
    let (before, after) = (rows(export), rows(file));
    let is_points = |row: &&Row| row["Student"].trim() == "Points Possible";
    let points = before.iter().find(is_points).unwrap();
    // Where the decimal mark is a comma, a point separates thousands.
    let has_comma = points.values().any(|cell| cell.ends_with(",00"));
    let number = |cell: &str| match has_comma {
        true => cell.replace('.', "").replace(',', ".").parse::<f64>().ok(),
        false => cell.parse().ok(),
    };
    let split =
        |heading: &str| heading.rsplit_once(" (").map(|(a, b)| (a.to_owned(), b.to_owned()));
    let mut grades = BTreeMap::new();
    for row in after.iter().filter(|row| !is_points(row)) {
        let old = row_with(&before, "ID", row);
        let is_grade =
            |heading: &&String| !["Student", "ID", "Section"].contains(&heading.as_str());
        for heading in row.keys().filter(is_grade) {
            let column = old.keys().find(|known| match (split(known), split(heading)) {
                (Some((_, known)), Some((_, id))) => known == id,
                (Some((title, _)), None) => title == *heading,
                _ => false,
            });
            let (was, cell) = (column.map_or("", |column| &old[column]), &row[heading]);
            if was == cell || (number(was).is_some() && number(was) == number(cell)) {
                continue;
            }
            let max = column
                .map_or_else(|| &after.iter().find(is_points).unwrap()[heading], |it| &points[it]);
            let grade = number(cell).map_or("nothing".to_owned(), |grade| grade.to_string());
            let change =
                format!("{} = {grade}/{}", column.unwrap_or(heading), number(max).unwrap());
            let alone = [row["ID"].as_str()];
            let group = groups.iter().copied().find(|group| group.contains(&alone[0]));
            for member in group.unwrap_or(&alone) {
                grades.insert(member.to_string(), change.clone());
            }
        }
    }
    grades.iter().map(|(id, change)| format!("{id}: {change}")).collect()
}

/// Moodle's worksheet skips an empty grade and one above the maximum, and saves any changed comment.
pub(super) fn worksheet(export: &str, file: &str) -> Vec<String> {
    let before = rows(export);
    let mut changes = Vec::new();
    for row in rows(file) {
        let old = row_with(&before, "Identifier", &row);
        let number = |cell: &str| cell.replace(',', ".").parse::<f64>().ok();
        for (heading, was) in old.iter().filter(|(heading, was)| row[*heading] != **was) {
            assert_eq!(heading, "Grade", "`{was}` came back as `{}`", row[heading]);
            let grade = number(&row[heading]).unwrap();
            assert!(Some(grade) <= number(&old["Maximum grade"]), "{grade} is skipped");
            changes.push(format!("{} = {grade}", row["Identifier"]));
        }
    }
    changes
}

/// Moodle's gradebook and Blackboard match rows by `key`, and take the cells of the column `from`
/// as the grades of the column `to`. An empty cell clears a grade.
pub(super) fn by_key(export: &str, file: &str, key: &str, from: &str, to: &str) -> Vec<String> {
    let before = rows(export);
    let is_changed = |row: &&Row| row_with(&before, key, row)[to] != row[from];
    rows(file)
        .iter()
        .filter(is_changed)
        .map(|row| format!("{} = {}", row[key], row[from]))
        .collect()
}
