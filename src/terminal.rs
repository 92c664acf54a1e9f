//! Standard output and standard error: colour, wrapping, and JSON documents.

use std::io::{self, IsTerminal, Write};

use plkit_base::{Category, Diagnostic, Source, printable};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

/// The columns that text is laid out for.
pub(crate) const WIDTH: usize = 80;
/// The version of our JSON documents.
const FORMAT: u32 = 1;

fn takes_colour(stream: &impl IsTerminal) -> bool {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal()
        && !is_refused
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub(crate) fn choose_colour() {
    colored::control::set_override(takes_colour(&io::stdout()));
}

/// Unlike `print!`, this does not panic on a closed pipe.
pub(crate) fn print(text: &str) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(text.as_bytes())?;
    output.flush()
}

/// Prints the keys of an object as one document, after its version.
pub(crate) fn print_json(object: Value) -> io::Result<()> {
    let mut document = json!({ "format": FORMAT });
    if let (Value::Object(all), Value::Object(keys)) = (&mut document, object) {
        all.extend(keys);
    }
    print(&format!("{document:#}\n"))
}

pub(crate) fn diagnose(diagnostic: &Diagnostic, sources: &[Source]) {
    let text = diagnostic.render(sources, takes_colour(&io::stderr()));
    // There is nowhere left to report a failure of standard error.
    drop(io::stderr().write_all(text.as_bytes()));
}

pub(crate) fn warn(message: String, help: impl Into<String>) {
    diagnose(&Diagnostic::new(Category::Warning, message).help(help), &[]);
}

/// Untrusted prose as lines of at most [`WIDTH`] columns, each after `indent` spaces.
pub(crate) fn paragraph(indent: usize, text: &str) -> String {
    let indent = " ".repeat(indent);
    let options = textwrap::Options::new(WIDTH)
        .initial_indent(&indent)
        .subsequent_indent(&indent)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .break_words(false);
    textwrap::fill(printable(text).trim_end(), options) + "\n"
}

/// Untrusted text that must stay on one line.
pub(crate) fn one_line(text: &str) -> String {
    printable(text).replace('\n', "\\n").replace('\t', "\\t")
}

/// The text on one line, with spaces after it up to `columns`.
pub(crate) fn cell(text: &str, columns: usize) -> String {
    let text = one_line(text);
    let padding = " ".repeat(columns.saturating_sub(text.width()));
    text + &padding
}

/// The columns of the widest [`cell`].
pub(crate) fn widest<'a>(texts: impl IntoIterator<Item = &'a str>) -> usize {
    texts.into_iter().map(|text| one_line(text).width()).max().unwrap_or(0)
}
