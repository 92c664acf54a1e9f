//! The words of an interface's texts, and the errors that point at them.

use plkit_base::nearest;

/// How deeply a type or a call may nest, so that nothing that walks one needs a deep stack.
pub(super) const NESTING: usize = 32;

/// A fault in one of the texts that describe an interface.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InterfaceError {
    /// The byte of that text at which the fault starts.
    pub offset: usize,
    /// The cause.
    pub message: String,
    /// The remedy.
    pub help: String,
}

impl InterfaceError {
    pub(super) fn new(offset: usize, message: String, help: impl Into<String>) -> InterfaceError {
        InterfaceError { offset, message, help: help.into() }
    }

    pub(super) fn unknown<'a>(
        offset: usize,
        kind: &str,
        word: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> InterfaceError {
        let known: Vec<&str> = known.into_iter().collect();
        let help = match nearest(word, known.iter().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None if known.is_empty() => "declare it among the types".to_owned(),
            None => format!("the {kind}s are {}", known.join(", ")),
        };
        InterfaceError::new(offset, format!("there is no {kind} `{word}`"), help)
    }
}

/// A cursor over words and one-character signs. It skips white space and `(* comments *)`.
pub(super) struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    /// A well-formed text of this kind, shown as the remedy for a syntax error.
    example: &'static str,
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: &'a str, example: &'static str) -> Reader<'a> {
        Reader { text, rest: skip_blank(text), example }
    }

    pub(super) fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    /// The next word or sign; empty at the end.
    pub(super) fn peek(&self) -> &'a str {
        let word = self.rest.find(|c| !is_word_character(c)).unwrap_or(self.rest.len());
        let sign = self.rest.chars().next().map_or(0, char::len_utf8);
        &self.rest[..word.max(sign)]
    }

    pub(super) fn take(&mut self) -> &'a str {
        let word = self.peek();
        self.rest = skip_blank(&self.rest[word.len()..]);
        word
    }

    pub(super) fn accept(&mut self, word: &str) -> bool {
        let found = self.peek() == word;
        if found {
            self.take();
        }
        found
    }

    /// Takes a sign of several characters, such as `->`, or a word.
    pub(super) fn accept_signs(&mut self, signs: &str) -> bool {
        match self.rest.strip_prefix(signs) {
            _ if signs.starts_with(is_word_character) => self.accept(signs),
            Some(rest) => {
                self.rest = skip_blank(rest);
                true
            }
            None => false,
        }
    }

    /// Takes the string or character at hand, and gives its text.
    pub(super) fn quoted(&mut self, quote: char) -> Result<String, InterfaceError> {
        let refuse = |message: &str, help| InterfaceError::new(self.offset(), message.into(), help);
        let escapes = "the escapes are \\\\, \\\", \\', \\n, \\t and a decimal code such as \\065";
        let (mut rest, mut bytes) = (&self.rest.as_bytes()[1..], Vec::new());
        loop {
            let (byte, length) = match rest {
                [] => return Err(refuse("this quote is never closed", "close it")),
                [end, ..] if *end == quote as u8 => break,
                [b'\\', b'n', ..] => (Some(b'\n'), 2),
                [b'\\', b't', ..] => (Some(b'\t'), 2),
                [b'\\', same @ (b'\\' | b'"' | b'\''), ..] => (Some(*same), 2),
                [b'\\', code @ ..] => {
                    (code.get(..3).and_then(|code| str::from_utf8(code).ok()?.parse().ok()), 4)
                }
                [byte, ..] => (Some(*byte), 1),
            };
            bytes.push(byte.ok_or_else(|| refuse("this has an unknown escape", escapes))?);
            rest = &rest[length..];
        }
        self.rest = skip_blank(&self.rest[self.rest.len() - rest.len() + 1..]);
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    pub(super) fn expect(&mut self, word: &str) -> Result<(), InterfaceError> {
        if self.accept(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    pub(super) fn finish(&self) -> Result<(), InterfaceError> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.expected("the end")) }
    }

    pub(super) fn expected(&self, what: &str) -> InterfaceError {
        let found = self.peek();
        let message = match found {
            "" => format!("expected {what}, but the text ends"),
            _ => format!("expected {what}, but found `{found}`"),
        };
        let help = match nearest(found, ["type", "and", "list"]) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("write it like `{}`", self.example),
        };
        InterfaceError::new(self.offset(), message, help)
    }

    /// One level below `depth`, if that is allowed.
    pub(super) fn deeper(&self, depth: usize) -> Result<usize, InterfaceError> {
        self.deeper_than(depth, NESTING)
    }

    pub(super) fn deeper_than(&self, depth: usize, most: usize) -> Result<usize, InterfaceError> {
        if depth < most {
            return Ok(depth + 1);
        }
        let message = format!("this is nested more than {most} deep");
        Err(InterfaceError::new(self.offset(), message, "write it more simply"))
    }
}

fn skip_blank(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        match text.strip_prefix("(*").and_then(|comment| comment.split_once("*)")) {
            Some((_, after)) => text = after,
            None => return text,
        }
    }
}

fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '\'' | '.')
}

fn is_plain_word(word: &str) -> bool {
    word.chars().all(|c| is_word_character(c) && c != '.')
}

pub(super) fn is_constructor(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_uppercase()) && is_plain_word(word)
}

pub(super) fn is_type_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_lowercase())
        && is_plain_word(word)
        && !matches!(word, "type" | "and" | "of")
}
