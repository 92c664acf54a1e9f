//! Tables of a calculation, for the terminal and for LaTeX.

use unicode_width::UnicodeWidthStr;

use super::latex::escape;
use crate::printable;

/// The columns between two cells.
const GAP: usize = 2;

/// Rows of plain text under a title.
#[derive(Clone, Debug)]
pub struct Table {
    /// What the table shows.
    pub title: &'static str,
    /// What each column holds.
    pub header: &'static [&'static str],
    /// The rows, from the top.
    pub rows: Vec<Row>,
}

/// A row of a [`Table`].
#[derive(Clone, Debug)]
pub enum Row {
    /// One text for each column, which may have several lines.
    Cells(Vec<String>),
    /// A remark across all the columns.
    Remark(String),
}

impl Table {
    /// The table in lines of at most `width` columns. The widest cells are wrapped.
    pub fn to_text(&self, width: usize) -> String {
        let widths = self.column_widths(width);
        let header = Row::Cells(self.header.iter().map(ToString::to_string).collect());
        let rule = Row::Cells(widths.iter().map(|&columns| "─".repeat(columns)).collect());
        let rows = [&header, &rule].into_iter().chain(&self.rows);
        let lines = rows.flat_map(|row| match row {
            Row::Cells(cells) => side_by_side(cells, &widths),
            Row::Remark(remark) => wrap(remark, width),
        });
        lines.fold(format!("{}\n", self.title), |text, line| text + line.trim_end() + "\n")
    }

    /// A whole document with these tables, which may run over several pages.
    pub fn to_latex(tables: &[Table]) -> String {
        let body: String = tables.iter().map(Table::long_table).collect();
        let hangul = if body.is_ascii() { "" } else { "\\usepackage{kotex}\n" };
        format!(
            "\\documentclass{{article}}\n\\usepackage[margin=2cm]{{geometry}}\n\
             \\usepackage{{longtable}}\n{hangul}\\begin{{document}}\n\\small\n{body}\\end{{document}}\n"
        )
    }

    fn long_table(&self) -> String {
        /// The characters of small typewriter type that fit between the margins.
        const PAGE: usize = 96;
        let widths = self.column_widths(PAGE);
        let typed = |text: &str, columns| {
            let line = |line: &String| format!("\\texttt{{{}}}", escape(line));
            wrap(text, columns).iter().map(line).collect::<Vec<_>>()
        };
        let mut text = format!(
            "\\subsection*{{{}}}\n\\begin{{longtable}}[l]{{{}}}\n{} \\\\ \\hline \\endhead\n",
            escape(self.title),
            vec!["l"; widths.len()].join("|"),
            self.header.iter().map(|title| escape(title)).collect::<Vec<_>>().join(" & ")
        );
        for row in &self.rows {
            let lines: Vec<String> = match row {
                Row::Cells(cells) => {
                    let cells = cells.iter().zip(&widths).map(|(cell, &wide)| typed(cell, wide));
                    transpose(cells.collect()).iter().map(|line| line.join(" & ")).collect()
                }
                Row::Remark(remark) => {
                    let across = |line| format!("\\multicolumn{{{}}}{{l}}{{{line}}}", widths.len());
                    typed(remark, PAGE).into_iter().map(across).collect()
                }
            };
            text.extend(lines.iter().map(|line| format!("{line} \\\\\n")));
        }
        text + "\\end{longtable}\n"
    }

    /// Each column gets what it needs, and the widest give way until all fit.
    fn column_widths(&self, width: usize) -> Vec<usize> {
        let mut widths: Vec<usize> = self.header.iter().map(|title| title.width()).collect();
        for row in &self.rows {
            let Row::Cells(cells) = row else { continue };
            for (columns, cell) in widths.iter_mut().zip(cells) {
                *columns =
                    cell.lines().map(|line| line.width().min(width)).fold(*columns, usize::max);
            }
        }
        while widths.iter().map(|columns| columns + GAP).sum::<usize>() > width + GAP
            && let Some(widest) = widths.iter_mut().max().filter(|widest| **widest > 1)
        {
            *widest -= 1;
        }
        widths
    }
}

fn side_by_side(cells: &[String], widths: &[usize]) -> Vec<String> {
    let cells = cells.iter().zip(widths).map(|(cell, &columns)| wrap(cell, columns));
    let pad = |(text, &columns): (&String, &usize)| {
        text.clone() + &" ".repeat((columns + GAP).saturating_sub(text.width()))
    };
    transpose(cells.collect())
        .iter()
        .map(|line| line.iter().zip(widths).map(pad).collect())
        .collect()
}

/// From the lines of each cell to the cells of each line.
fn transpose(cells: Vec<Vec<String>>) -> Vec<Vec<String>> {
    let height = cells.iter().map(Vec::len).max().unwrap_or(0);
    let line = |at| cells.iter().map(|cell| cell.get(at).cloned().unwrap_or_default()).collect();
    (0..height).map(line).collect()
}

fn wrap(text: &str, columns: usize) -> Vec<String> {
    let options = textwrap::Options::new(columns)
        .subsequent_indent("  ")
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    let text = printable(text);
    text.lines().flat_map(|line| textwrap::wrap(line, &options)).map(Into::into).collect()
}
