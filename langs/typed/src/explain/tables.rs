//! A worksheet as the book's tables, folded if they are long.

use plkit_base::derivation::{Row, Table};
use plkit_base::{abbreviate, counted};

use super::worksheet::{Done, Entry, Given, Worked, Worksheet};

/// A table with more rows than this is folded.
const MOST_ROWS: usize = 60;
/// The rows that a folded table keeps at its start.
const HEAD: usize = 20;
/// The rows that it keeps before the one that matters most.
const TAIL: usize = 5;
/// The most changes to the substitution that one step shows.
const MOST_CHANGES: usize = 6;

impl Worksheet {
    /// The equations, the steps, the comparisons and the solution, as far as there are any.
    /// Unless they are wanted `whole`, long tables are folded and long texts cut.
    pub fn tables(&self, whole: bool) -> Vec<Table> {
        let layout = Layout { whole };
        let comparison = |one: &super::worksheet::Comparison| {
            let verdict = if one.holds { "yes" } else { "no" };
            Row::Cells(vec![
                layout.code(&one.expression),
                layout.entry(&one.operands),
                verdict.to_owned(),
            ])
        };
        let failing_comparison = self.comparisons.iter().position(|one| !one.holds);
        let solved =
            |entry: &Entry| Row::Cells(vec![entry.variable.clone(), layout.cut(&entry.ty)]);
        let tables = [
            Table {
                title: "Equations",
                header: &["", "equation", "rule", "from"],
                rows: self.equation_rows(layout),
            },
            Table {
                title: "Unification",
                header: &["", "equation, as now known", "new in the substitution"],
                rows: self.step_rows(layout),
            },
            Table {
                title: "Comparisons",
                header: &["from", "type of the operands", "equality type"],
                rows: layout.fold(&self.comparisons, failing_comparison, "comparison", |one| {
                    vec![comparison(one)]
                }),
            },
            Table {
                title: "Solution",
                header: &["variable", "type"],
                rows: layout.fold(&self.solution, None, "variable", |entry| vec![solved(entry)]),
            },
        ];
        tables.into_iter().filter(|table| !table.rows.is_empty()).collect()
    }

    fn equation_rows(&self, layout: Layout) -> Vec<Row> {
        let listed =
            self.equations.iter().zip(1..).take_while(|(given, at)| given.number == *at).count();
        let (listed, beyond) = self.equations.split_at(listed);
        let failing = self.failing.map(|number| number - 1);
        let mut rows = layout.fold(listed, failing, "equation", |given| self.given(given, layout));
        let mut last = listed.len();
        for given in beyond {
            rows.extend(unlisted(given.number - 1 - last));
            rows.extend(self.given(given, layout));
            last = given.number;
        }
        rows.extend(unlisted(self.equation_count - last));
        rows
    }

    /// An equation, and what is generalised once it is solved.
    fn given(&self, given: &Given, layout: Layout) -> Vec<Row> {
        let equation = layout.equation(&given.left, &given.right);
        let cells = vec![
            given.number.to_string(),
            equation,
            given.rule.clone(),
            layout.code(&given.expression),
        ];
        let generalised = self.generalisations.iter().filter(|one| one.after == given.number);
        let remarks = generalised
            .map(|one| format!("(solved so far, {} : {})", one.name, layout.cut(&one.scheme)));
        std::iter::once(Row::Cells(cells)).chain(remarks.map(Row::Remark)).collect()
    }

    fn step_rows(&self, layout: Layout) -> Vec<Row> {
        let mut rows = layout.fold(&self.steps, None, "step", |step| vec![layout.step(step)]);
        if !self.complete {
            rows.push(Row::Remark("… the rest is too long to work through".to_owned()));
            rows.extend(
                self.failing
                    .map(|number| Row::Remark(format!("equation {number} has no solution"))),
            );
        }
        rows
    }
}

fn unlisted(count: usize) -> Option<Row> {
    (count > 0).then(|| Row::Remark(format!("… {} not listed", counted(count, "equation"))))
}

#[derive(Clone, Copy)]
struct Layout {
    whole: bool,
}

impl Layout {
    /// The rows of the first items, and of those that lead up to the `focus` or else to the end.
    fn fold<T>(
        self,
        items: &[T],
        focus: Option<usize>,
        noun: &str,
        rows: impl Fn(&T) -> Vec<Row>,
    ) -> Vec<Row> {
        let end = focus.map_or(items.len(), |focus| items.len().min(focus + 1));
        let is_kept = |index: usize| {
            self.whole
                || items.len() <= MOST_ROWS
                || index < HEAD
                || (index < end && end - index <= TAIL)
        };
        let numbered: Vec<_> = items.iter().enumerate().collect();
        let runs = numbered.chunk_by(|one, next| is_kept(one.0) == is_kept(next.0));
        let show = |run: &[(usize, &T)]| match is_kept(run[0].0) {
            true => run.iter().flat_map(|(_, item)| rows(item)).collect(),
            false => vec![Row::Remark(format!(
                "… {} folded (--full for more)",
                counted(run.len(), noun)
            ))],
        };
        runs.flat_map(show).collect()
    }

    fn step(self, step: &Worked) -> Row {
        let outcome = match step.action {
            Done::Drop => "(holds already)".to_owned(),
            Done::Split => "(split into its parts)".to_owned(),
            Done::Occurs => "fails: the variable occurs in the type".to_owned(),
            Done::Clash => "fails: the types differ".to_owned(),
            Done::Extend => {
                let shown = if self.whole { usize::MAX } else { MOST_CHANGES };
                let mut lines: Vec<_> =
                    step.substitution.iter().take(shown).map(|entry| self.entry(entry)).collect();
                let hidden = step.substitution.len() - lines.len();
                lines.extend((hidden > 0).then(|| format!("… {}", counted(hidden, "more change"))));
                lines.join("\n")
            }
        };
        let number = if step.part { String::new() } else { step.equation.to_string() };
        Row::Cells(vec![number, self.equation(&step.left, &step.right), outcome])
    }

    fn entry(self, entry: &Entry) -> String {
        self.equation(&entry.variable, &entry.ty)
    }

    fn equation(self, left: &str, right: &str) -> String {
        format!("{} = {}", self.cut(left), self.cut(right))
    }

    fn cut(self, ty: &str) -> String {
        abbreviate(ty, if self.whole { usize::MAX } else { 120 })
    }

    fn code(self, expression: &str) -> String {
        abbreviate(expression, if self.whole { usize::MAX } else { 36 })
    }
}
