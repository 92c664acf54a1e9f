//! The text of a judgement, in pieces that each renderer sets in its own way.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::printable;

/// A part of a [`Phrase`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Piece {
    /// Mathematical notation of ours, with its spaces: ` ⊢ `, `{`, ` ↦ `.
    Notation(&'static str),
    /// A variable, a number or another word, which is always shown whole.
    Word(String),
    /// Program text, which may be cut short.
    Code(String),
    /// An entry of the legend: its letter and number.
    Name(char, usize),
}

impl Piece {
    /// The piece as plain text, with code cut to `columns`.
    pub(super) fn plain(&self, columns: usize) -> String {
        match self {
            Piece::Notation(notation) => (*notation).to_owned(),
            Piece::Word(word) => printable(word),
            Piece::Code(code) => cut(&printable(code), columns),
            Piece::Name(letter, number) => format!("{letter}{number}"),
        }
    }
}

/// A judgement, or a part of one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Phrase(pub(super) Vec<Piece>);

impl Phrase {
    /// Adds notation at the end.
    pub fn notation(self, notation: &'static str) -> Phrase {
        self.then(Piece::Notation(notation))
    }

    /// Adds a word at the end.
    pub fn word(self, word: impl ToString) -> Phrase {
        self.then(Piece::Word(word.to_string()))
    }

    /// Adds program text at the end, on one line.
    pub fn code(self, code: &str) -> Phrase {
        self.then(Piece::Code(code.split_whitespace().collect::<Vec<_>>().join(" ")))
    }

    /// Adds a piece or another phrase at the end.
    pub fn then(mut self, more: impl Into<Phrase>) -> Phrase {
        self.0.extend(more.into().0);
        self
    }

    /// The columns that it takes in a terminal.
    pub fn width(&self) -> usize {
        self.plain(usize::MAX).width()
    }

    /// The phrase as plain text, with each piece of code cut to `columns`.
    pub(super) fn plain(&self, columns: usize) -> String {
        self.0.iter().map(|piece| piece.plain(columns)).collect()
    }
}

impl From<Piece> for Phrase {
    fn from(piece: Piece) -> Phrase {
        Phrase(vec![piece])
    }
}

/// At most `columns` columns of the code. A cut is marked, and falls between words if it can.
pub(super) fn cut(code: &str, columns: usize) -> String {
    if code.width() <= columns {
        return code.to_owned();
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used < columns
    };
    let kept: String = code.chars().take_while(fits).collect();
    match kept.rfind(' ') {
        Some(space) if space * 2 > kept.len() => format!("{} …", &kept[..space]),
        _ => kept + "…",
    }
}
