//! Reads a table as spreadsheets save it: in any encoding, with any separator, under any title.

use std::path::Path;

use encoding_rs::WINDOWS_1252;
use plkit_base::{Diagnostic, Source, decode};
use unicode_normalization::UnicodeNormalization;

use super::{Column, usage};
use crate::Refusal;
use crate::intake::legacy_text;

/// How many rows may stand above the header.
const LONGEST_TITLE: usize = 20;

pub(super) struct Sheet {
    source: Source,
    pub(super) header: Record,
    /// The rows under the header that are not blank.
    pub(super) records: Vec<Record>,
}

pub(super) struct Record {
    pub(super) cells: Vec<String>,
    /// The cells before they were tidied.
    pub(super) original: Vec<String>,
    /// Its first byte in the text.
    start: usize,
}

impl Sheet {
    pub(super) fn read(path: &Path) -> Result<Sheet, Refusal> {
        let bytes = crate::read(path).map_err(|error| crate::unreadable(path, &error))?;
        let source = Source::new(path.display().to_string(), text(path, &bytes)?);
        // The header is the row with the most known headings, under whichever separator.
        let mut best = None;
        for separator in *b",;\t|" {
            let first = records(source.text(), separator).take(LONGEST_TITLE);
            for (index, record) in first.enumerate() {
                let columns: Vec<_> = record.cells.iter().map(|cell| Column::of(cell)).collect();
                let known = columns.iter().filter(|&&column| column != Column::Other).count();
                let rank = (known, columns.len());
                let is_better = best.is_none_or(|(best, _, _)| known > 0 && rank > best);
                if is_better && columns.iter().any(|column| column.identifies()) {
                    best = Some((rank, separator, index));
                }
            }
        }
        let mut rows: Vec<_> = best.map_or_else(Vec::new, |(_, separator, index)| {
            records(source.text(), separator).skip(index).collect()
        });
        if rows.is_empty() {
            let message = format!("found no column of names or ids in {}", path.display());
            let help = "begin it with a row of headings, such as `id,name` or `학번,이름`";
            return Err(usage(message, help).into());
        }
        Ok(Sheet { header: rows.remove(0), records: rows, source })
    }

    /// A refusal that points at a row.
    pub(super) fn refuse(&self, record: &Record, diagnostic: Diagnostic) -> Refusal {
        let text = self.source.text();
        let rest = text.get(record.start..).unwrap_or_default().trim_start_matches(['\r', '\n']);
        let start = text.len() - rest.len();
        let span = self.source.span(start..start + rest.find(['\r', '\n']).unwrap_or(rest.len()));
        Refusal { diagnostic: diagnostic.label(span, "").into(), source: Some(self.source.clone()) }
    }
}

fn text(path: &Path, bytes: &[u8]) -> Result<String, Diagnostic> {
    let refuse = |cause: String| {
        usage(format!("cannot read {}: {cause}", path.display()), "save it as \"CSV UTF-8\"")
    };
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(refuse("it is a workbook, not text".to_owned()));
    }
    // `decode` changes line ends, and those inside a worksheet's comments must go back as they came.
    if let Ok(text) = str::from_utf8(bytes)
        && text.contains('\n')
        && !text.contains('\0')
    {
        return Ok(text.trim_start_matches('\u{feff}').to_owned());
    }
    // Western text has few accented letters in a row, unlike that of any other code page.
    let is_western = !bytes.contains(&0)
        && legacy_text(bytes).is_none()
        && !bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    let western = is_western.then(|| WINDOWS_1252.decode_without_bom_handling(bytes).0);
    decode(western.as_ref().map_or(bytes, |text| text.as_bytes()))
        .map_err(|error| refuse(error.to_string()))
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = Record> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator);
    // Text in memory, with rows of any length, gives no errors.
    let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    let records = records.map(|record| Record {
        cells: record.iter().map(cell).collect(),
        original: record.iter().map(str::to_owned).collect(),
        start: record.position().map_or(0, |position| position.byte() as usize),
    });
    records.filter(|record| record.cells.iter().any(|cell| !cell.is_empty()))
}

/// A cell's text, without the padding and the marks that make a spreadsheet keep leading zeros.
fn cell(text: &str) -> String {
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
    let text = text.trim_matches(is_padding);
    let quoted = text.strip_prefix("=\"").or_else(|| text.strip_prefix('"'));
    let number = text.strip_prefix('\'').filter(|rest| rest.starts_with(char::is_numeric));
    let text = quoted.and_then(|rest| rest.strip_suffix('"')).or(number).unwrap_or(text);
    text.replace('\u{a0}', " ").nfc().collect()
}
