//! What the lexers share: nested comments, and messages about stray characters.

use crate::{Category, Diagnostic, Span};

/// The length of the rest of a comment whose `(*` was just read, or `None` if it never closes.
///
/// `opens` is given the text after an inner `(*`, and says whether a nested comment starts there.
pub fn comment_length(rest: &str, opens: impl Fn(&str) -> bool) -> Option<usize> {
    let (mut depth, mut at) = (1_usize, 0);
    while depth > 0 {
        match rest.as_bytes().get(at..at + 2)? {
            b"(*" if opens(&rest[at + 2..]) => (depth, at) = (depth + 1, at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

/// The error for a comment that opens at `span` and never closes.
pub fn unclosed_comment(span: Span) -> Diagnostic {
    Diagnostic::new(Category::Syntax, "this comment never ends")
        .label(span, "it starts here")
        .help("close it with `*)`; comments nest, so each `(*` needs its own")
}

/// The character of ASCII that a word processor or a keyboard has replaced by this one.
fn look_alike(c: char) -> Option<char> {
    match c {
        '‘' | '’' | '′' => Some('\''),
        '“' | '”' => Some('"'),
        '×' | '∗' => Some('*'),
        '÷' => Some('/'),
        '−' | '‐'..='—' => Some('-'),
        // The full-width forms of ASCII, which East Asian keyboards can type.
        '！'..='～' => char::from_u32(c as u32 - '！' as u32 + '!' as u32),
        _ => None,
    }
}

fn is_invisible(c: char) -> bool {
    c.is_control() || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// Whether a character cannot be seen, or passes for another. No name should have one.
pub fn is_deceptive(c: char) -> bool {
    is_invisible(c) || look_alike(c).is_some()
}

/// The error for a character with which no token starts.
pub fn stray_character(c: char, span: Span) -> Diagnostic {
    let help = match (look_alike(c), c) {
        (Some(plain), _) => {
            format!("it looks like `{plain}`, but is another character: type `{plain}`")
        }
        (_, '\0') => "the file is binary, or in UTF-32: save it as UTF-8 text".to_owned(),
        (_, '\u{a0}' | '\u{202f}') => "it is a no-break space: type an ordinary space".to_owned(),
        _ if c.is_whitespace() => "it is an unusual blank: type an ordinary space".to_owned(),
        _ if is_invisible(c) => "it is invisible, and may have been pasted: delete it".to_owned(),
        _ => "remove it; comments are written `(* like this *)`".to_owned(),
    };
    let named = match c {
        _ if c.is_ascii_graphic() => format!("`{c}`"),
        _ if c.is_whitespace() || is_invisible(c) => format!("U+{:04X}", c as u32),
        _ => format!("`{c}` (U+{:04X})", c as u32),
    };
    Diagnostic::new(Category::Syntax, format!("the character {named} has no meaning here"))
        .label(span, "")
        .help(help)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_nest() {
        assert_eq!(comment_length(" (* 안 *) *) x", |_| true), Some(13));
        assert_eq!(comment_length(" (* *)", |_| true), None);
        assert_eq!(comment_length(" (*x *)", |rest| rest.starts_with(' ')), Some(7));
    }
}
