//! From characters to tokens.

use logos::Logos;
use plkit_base::{
    Category, Diagnostic, Source, Span, comment_length, stray_character, unclosed_comment,
};

const RESERVED: [&str; 18] = [
    "true", "false", "and", "or", "if", "ifzero", "ifp", "then", "else", "let", "in", "end", "fn",
    "rec", "val", "read", "write", "malloc",
];

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n]+")]
pub(crate) enum Kind {
    #[regex("[A-Za-z][A-Za-z0-9_']*")]
    Name,
    #[regex("~?[0-9]+")]
    Integer,
    #[regex(r#""[^"\n]*""#)]
    Text,
    /// A sign or a reserved word.
    #[regex(r"[-+=;,.!()\\]|:=|=>")]
    Symbol,
    #[token("(*")]
    Comment,
    End,
}

#[derive(Clone, Copy)]
pub(crate) struct Token<'s> {
    pub(crate) kind: Kind,
    pub(crate) text: &'s str,
    pub(crate) span: Span,
}

pub(crate) struct Lexer<'s> {
    source: &'s Source,
    inner: logos::Lexer<'s, Kind>,
    /// The end of the last token, where a message about the end of the file points.
    end: usize,
}

impl<'s> Lexer<'s> {
    pub(crate) fn new(source: &'s Source) -> Lexer<'s> {
        Lexer { source, inner: Kind::lexer(source.text()), end: 0 }
    }

    pub(crate) fn token(&mut self) -> Result<Token<'s>, Box<Diagnostic>> {
        while let Some(kind) = self.inner.next() {
            let range = self.inner.span();
            let kind = kind.map_err(|()| self.stray(range.start))?;
            let (text, span) = (self.inner.slice(), self.source.span(range.clone()));
            if kind == Kind::Comment {
                let length = comment_length(self.inner.remainder(), |_| true);
                self.inner.bump(length.ok_or_else(|| unclosed_comment(span))?);
                continue;
            }
            self.end = range.end;
            let kind = if RESERVED.contains(&text) { Kind::Symbol } else { kind };
            return Ok(Token { kind, text, span });
        }
        Ok(Token { kind: Kind::End, text: "", span: self.source.span(self.end..self.end) })
    }

    fn stray(&self, at: usize) -> Diagnostic {
        let c = self.source.text()[at..].chars().next().unwrap_or_default();
        let span = self.source.span(at..at + c.len_utf8());
        match c {
            '"' => Diagnostic::new(Category::Syntax, "this string never ends")
                .label(span, "it starts here")
                .help("close it with `\"` on the same line"),
            '*' | '/' | '<' | '>' => stray_character(c, span)
                .help("the operators of M are `+`, `-`, `=`, `and` and `or`"),
            '~' => stray_character(c, span).help("`~` negates only digits; write `0 - E`"),
            _ => stray_character(c, span),
        }
    }
}
