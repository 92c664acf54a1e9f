//! From text to tokens.

use logos::Logos;
use plkit_base::{Diagnostic, Source, Span, comment_length, stray_character, unclosed_comment};

use crate::Language;

/// The sorts of text. Blanks include those that come along when a program is pasted.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200b}\u{feff}]+")]
enum Lexeme {
    #[regex("[0-9]+")]
    Number,
    #[regex(r"[\p{L}_][\p{L}\p{M}0-9_']*")]
    Word,
    #[regex(r"[+*/=<>@;:!&.,(){}\[\]]|::|:=|->")]
    Symbol,
    /// The hyphen, and the signs that a PDF has in its place.
    #[regex("[-−–]")]
    Minus,
}

/// The sorts of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Number,
    Name,
    /// A keyword of the language, or a symbol.
    Fixed,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'s> {
    pub(crate) sort: Sort,
    pub(crate) text: &'s str,
    pub(crate) span: Span,
}

impl<'s> Token<'s> {
    /// The text of a keyword or symbol, and otherwise nothing.
    pub(crate) fn fixed(self) -> &'s str {
        if self.sort == Sort::Fixed { self.text } else { "" }
    }
}

/// All tokens of the source. The last is `End`, placed just after the one before it.
pub(crate) fn tokens(source: &Source, language: Language) -> Result<Vec<Token<'_>>, Diagnostic> {
    let keywords: Vec<&str> = language.keywords().collect();
    // In `ptr`, `(*x := 1)` is a store.
    let opens = |rest: &str| language != Language::Ptr || rest.starts_with(char::is_whitespace);
    let mut lexer = Lexeme::lexer(source.text());
    let mut tokens = Vec::new();
    let mut end = 0;
    while let Some(lexeme) = lexer.next() {
        let (text, start) = (lexer.slice(), lexer.span().start);
        if let Some(rest) = source.text()[start..].strip_prefix("(*").filter(|rest| opens(rest)) {
            let length = comment_length(rest, opens);
            lexer.bump(1 + length.ok_or_else(|| unclosed_comment(source.span(start..start + 2)))?);
            continue;
        }
        let span = source.span(lexer.span());
        let (sort, text) = match lexeme {
            Ok(Lexeme::Number) => (Sort::Number, text),
            Ok(Lexeme::Word) if !keywords.contains(&text) => (Sort::Name, text),
            Ok(Lexeme::Word | Lexeme::Symbol) => (Sort::Fixed, text),
            Ok(Lexeme::Minus) => (Sort::Fixed, "-"),
            Err(()) => return Err(stray_character(text.chars().next().unwrap_or_default(), span)),
        };
        tokens.push(Token { sort, text, span });
        end = lexer.span().end;
    }
    tokens.push(Token { sort: Sort::End, text: "", span: source.span(end..end) });
    Ok(tokens)
}

/// Whether the word can be a name in every language.
pub fn is_name(word: &str) -> bool {
    let mut lexer = Lexeme::lexer(word);
    lexer.next() == Some(Ok(Lexeme::Word))
        && lexer.slice() == word
        && Language::reserving(word).is_none()
}
