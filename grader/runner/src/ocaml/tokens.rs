//! OCaml's tokens, as far as we need them to tell code from comments and strings.
//!
//! Any text has tokens. Whether it is a program is for the compiler to say.

use std::ops::Range;

/// A token of OCaml source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    /// What it is.
    pub kind: Kind,
    /// Its text.
    pub text: &'a str,
    /// The offset of its first byte.
    pub start: usize,
}

/// The kinds of [`Token`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The name of a value, type or field, or `_`.
    Lower,
    /// The name of a constructor or module.
    Upper,
    /// A reserved word.
    Keyword,
    /// An integer or a float, without its sign.
    Number,
    /// A string, with its delimiters.
    Str,
    /// A character, with its quotes.
    Char,
    /// An operator, a bracket, or any other sign.
    Sign,
}

const KEYWORDS: &str = "and as assert asr begin class constraint do done downto else end \
    exception external false for fun function functor if in include inherit initializer land lazy \
    let lor lsl lsr lxor match method mod module mutable new nonrec object of open or private rec \
    sig struct then to true try type val virtual when while with";
const OPERATOR: &str = "!$%&*+-./:<=>?@^|~";

impl Token<'_> {
    /// The bytes that it covers.
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Whether it opens a bracket, as `(` and `begin` do.
    pub fn opens(&self) -> bool {
        matches!(self.text, "(" | "[" | "{" | "begin" | "struct" | "sig" | "object" | "do")
    }

    /// Whether it closes a bracket.
    pub fn closes(&self) -> bool {
        matches!(self.text, ")" | "]" | "}" | "end" | "done")
    }

    /// Whether an expression or a type can end with it.
    pub fn can_end(&self) -> bool {
        !matches!(self.kind, Kind::Keyword | Kind::Sign)
            || self.closes()
            || matches!(self.text, "true" | "false" | "..")
    }
}

/// The tokens of a text, without its comments.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let length = if rest.starts_with("(*") {
            comment_length(rest)
        } else {
            let (kind, length) = first_token(rest);
            tokens.push(Token { kind, text: &rest[..length], start: text.len() - rest.len() });
            length
        };
        rest = rest[length..].trim_start();
    }
    tokens
}

fn first_token(text: &str) -> (Kind, usize) {
    let run = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    let first = text.chars().next().unwrap_or_default();
    if let Some(length) = string_length(text) {
        return (Kind::Str, length);
    }
    if let Some(length) = char_length(text) {
        return (Kind::Char, length);
    }
    match first {
        '0'..='9' => (Kind::Number, run(|c| c.is_ascii_alphanumeric() || c == '_' || c == '.')),
        'A'..='Z' => (Kind::Upper, run(is_name_character)),
        'a'..='z' | '_' => {
            let word = &text[..run(is_name_character)];
            let reserved = KEYWORDS.split(' ').any(|keyword| keyword == word);
            (if reserved { Kind::Keyword } else { Kind::Lower }, word.len())
        }
        _ if text.starts_with(";;") => (Kind::Sign, 2),
        _ if OPERATOR.contains(first) => (Kind::Sign, run(|c| OPERATOR.contains(c))),
        _ => (Kind::Sign, first.len_utf8()),
    }
}

fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

/// Comments nest, and a `*)` in a string inside one does not end it.
fn comment_length(text: &str) -> usize {
    let (mut length, mut depth) = (2, 1);
    while depth > 0 && length < text.len() {
        let rest = &text[length..];
        length += if rest.starts_with("(*") {
            depth += 1;
            2
        } else if rest.starts_with("*)") {
            depth -= 1;
            2
        } else if rest.starts_with(|c| OPERATOR.contains(c)) {
            1
        } else {
            first_token(rest).1
        };
    }
    length
}

fn string_length(text: &str) -> Option<usize> {
    if let Some(inside) = text.strip_prefix('"') {
        let mut escaped = false;
        let end = inside.find(|c| {
            let ends = c == '"' && !escaped;
            escaped = c == '\\' && !escaped;
            ends
        });
        return Some(end.map_or(text.len(), |end| end + 2));
    }
    let inside = text.strip_prefix('{')?;
    let (label, rest) =
        inside.split_at(inside.find(|c: char| !c.is_ascii_lowercase() && c != '_')?);
    let end = rest.strip_prefix('|')?.find(&format!("|{label}}}"));
    Some(end.map_or(text.len(), |end| end + 2 * label.len() + 4))
}

fn char_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'\'', b'\\', _, rest @ ..] => {
            rest.iter().take(4).position(|&byte| byte == b'\'').map(|end| end + 4)
        }
        [b'\'', _, b'\'', ..] => Some(3),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(text: &str) -> Vec<&str> {
        tokens(text).iter().map(|token| token.text).collect()
    }

    #[test]
    fn comments_and_strings_hide_code() {
        let text = r#"a (* b (* "*)" *) it's '"' **) "c\\" {x|d|}|x} '\'' e' 'f list;;"#;
        let expected = ["a", r#""c\\""#, "{x|d|}|x}", r"'\''", "e'", "'", "f", "list", ";;"];
        assert_eq!(texts(text), expected);
    }

    #[test]
    fn any_text_has_tokens() {
        let text = "let 가 = '가' '\\가' (* \"나\\다\" {a|라|a} *) {|마|} \"바\"";
        for (cut, _) in text.char_indices() {
            for part in [&text[..cut], &text[cut..]] {
                assert!(tokens(part).iter().all(|token| &part[token.span()] == token.text));
            }
        }
    }
}
