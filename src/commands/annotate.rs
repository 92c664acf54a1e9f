//! `plkit analyze --annotate`: the results at each label, under the line that it comes from.

use plkit_base::{Source, Span, abbreviate, printable};
use plkit_rabbit::Finding;
use plkit_rabbit_program::Point;
use serde_json::{Value, json};

use super::analyze;
use crate::terminal::WIDTH;

/// The position of the line in which a point starts. The end of the text is in the last.
fn line_of(lines: &[(Span, &str)], point: &Point) -> usize {
    lines.partition_point(|(span, _)| span.start <= point.span.start).saturating_sub(1)
}

/// The program with the results, and after it those that belong to no label.
pub(super) fn text(source: &Source, points: &[Point], findings: &[Finding]) -> String {
    let (mut at_label, mut others) = (vec![Vec::new(); points.len()], Vec::new());
    let position = |point: &String| {
        point.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < points.len())
    };
    for finding in findings {
        match finding.points.iter().map(position).collect::<Option<Vec<_>>>() {
            Some(positions) if !positions.is_empty() => {
                positions.into_iter().for_each(|at| at_label[at].push(finding));
            }
            _ => others.push(finding),
        }
    }
    let lines = source.lines();
    let mut at_line = vec![Vec::new(); lines.len()];
    for at in (0..points.len()).filter(|&at| !at_label[at].is_empty()) {
        at_line[line_of(&lines, &points[at])].push(at);
    }
    let (mut text, margin) = (String::new(), lines.len().to_string().len());
    for (number, ((_, line), positions)) in (1..).zip(lines.iter().zip(&mut at_line)) {
        text += format!("{number:margin$} | {}", printable(line.trim_end())).trim_end();
        text += "\n";
        positions.sort_by_key(|&at| points[at].span.start);
        for &at in &*positions {
            let node = abbreviate(&points[at].node, WIDTH - 20);
            text += &format!("{:margin$} :   label {}: {node}\n", "", at + 1);
            for finding in &at_label[at] {
                text += &format!("{:margin$} :     {}\n", "", remark(finding));
            }
        }
    }
    if others.is_empty() { text } else { text + "\n" + &analyze::lines(others) }
}

fn remark(Finding { kind, name, value, .. }: &Finding) -> String {
    match kind.as_str() {
        "query" => format!("{name} holds"),
        "pre" | "post" => format!("{kind:4} {name} = {value}"),
        _ => format!("{name} = {value}"),
    }
}

/// The node of each label, and where it comes from.
pub(super) fn places(source: &Source, points: &[Point]) -> Value {
    let lines = source.lines();
    let place = |(label, point): (usize, &Point)| {
        let line = line_of(&lines, point) + 1;
        json!({ "label": label, "line": line, "span": point.span, "node": point.node })
    };
    (1..).zip(points).map(place).collect()
}
