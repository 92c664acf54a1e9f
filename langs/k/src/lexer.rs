//! From text to tokens.

use plkit_base::{Diagnostic, Source, Span, comment_length, stray_character, unclosed_comment};

use crate::Stage;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Name,
    Number,
    /// A reserved word or a symbol.
    Fixed,
    End,
}

#[derive(Clone, Copy)]
pub(crate) struct Token {
    pub(crate) class: Class,
    pub(crate) span: Span,
}

/// The first stage in which a word is reserved.
pub(crate) fn reserved_from(word: &str) -> Option<Stage> {
    match word {
        "unit" | "skip" | "true" | "false" | "not" | "if" | "then" | "else" | "let" | "in"
        | "end" | "proc" | "while" | "do" | "for" | "to" | "read" | "write" => {
            Some(Stage::MinusMinus)
        }
        "malloc" | "free" => Some(Stage::Minus),
        "type" | "int" | "bool" | "loc" => Some(Stage::Typed),
        _ => None,
    }
}

/// The tokens of a file. The last is [`Class::End`], which stands right after the one before.
pub(crate) fn tokens(source: &Source, stage: Stage) -> Result<Vec<Token>, Diagnostic> {
    let text = source.text();
    let (mut tokens, mut at, mut end) = (Vec::new(), 0, 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let run = |part: fn(char) -> bool| rest.find(|c| !part(c)).unwrap_or(rest.len());
        let (class, length) = match first {
            ' ' | '\t' | '\r' | '\n' => (None, 1),
            '(' if rest.starts_with("(*") => match comment_length(&rest[2..], |_| true) {
                Some(length) => (None, length + 2),
                None if stage > Stage::MinusMinus
                    && !rest[2..].starts_with(char::is_whitespace) =>
                {
                    let note = "`(*` always opens a comment: for a pointer's cell write `( *p)`";
                    return Err(unclosed_comment(source.span(at..at + 2)).note(note));
                }
                None => return Err(unclosed_comment(source.span(at..at + 2))),
            },
            '0'..='9' => (Some(Class::Number), run(|c| c.is_ascii_digit())),
            'a'..='z' | 'A'..='Z' => {
                let length = run(|c| c.is_ascii_alphanumeric() || c == '_' || c == '\'');
                let is_reserved = reserved_from(&rest[..length]).is_some_and(|from| from <= stage);
                (Some(if is_reserved { Class::Fixed } else { Class::Name }), length)
            }
            ':' if rest.starts_with(":=") => (Some(Class::Fixed), 2),
            _ if "+-*/=<>(){},;.&:".contains(first) => (Some(Class::Fixed), 1),
            _ => return Err(stray_character(first, source.span(at..at + first.len_utf8()))),
        };
        if let Some(class) = class {
            end = at + length;
            tokens.push(Token { class, span: source.span(at..end) });
        }
        at += length;
    }
    tokens.push(Token { class: Class::End, span: source.span(end..end) });
    Ok(tokens)
}
