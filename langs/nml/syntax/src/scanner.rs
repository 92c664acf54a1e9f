//! Moving through the characters of a text: what the lexers of nML and Rabbit share.

use std::ops::Range;

use plkit_base::{
    Category, Diagnostic, Source, Span, comment_length, stray_character, unclosed_comment,
};

use crate::PhraseError;
use crate::cursor::Token;

/// A token, or why the text has none here.
pub type Lexed<T> = Result<T, PhraseError>;

/// A place in a text, and the start of the token that is being read.
pub struct Scanner<'a> {
    /// The file.
    pub source: &'a Source,
    /// The file's text, as far as it is to be read.
    pub text: &'a str,
    /// The offset of the token.
    pub start: usize,
    /// The offset of the next character.
    pub at: usize,
    /// Adds to the error for an unclosed comment, given the text after its `(*`.
    unclosed: fn(Diagnostic, &str) -> Diagnostic,
}

impl<'a> Scanner<'a> {
    /// Stands at the start of a range of [`Source::text`].
    pub fn new(
        source: &'a Source,
        Range { start, end }: Range<usize>,
        unclosed: fn(Diagnostic, &str) -> Diagnostic,
    ) -> Scanner<'a> {
        Scanner { source, text: &source.text()[..end], start, at: start, unclosed }
    }

    /// All the tokens, of which the last is `end`.
    ///
    /// `read` reads one token, given its first character and the token before it.
    pub fn tokens<K>(
        mut self,
        end: K,
        read: impl Fn(&mut Self, char, Option<&Token<K>>) -> Lexed<K>,
    ) -> Lexed<Vec<Token<'a, K>>> {
        let mut tokens = Vec::new();
        loop {
            let end_of_last = self.at;
            let Some(first) = self.start_token()? else {
                let span = self.source.span(end_of_last..end_of_last);
                tokens.push(Token { kind: end, text: "", span });
                return Ok(tokens);
            };
            let kind = read(&mut self, first, tokens.last())?;
            tokens.push(Token { kind, text: self.lexeme(), span: self.span() });
        }
    }

    /// Skips blanks and comments, and gives the first character of the next token.
    pub(crate) fn start_token(&mut self) -> Lexed<Option<char>> {
        loop {
            self.take_while(|c| c.is_ascii_whitespace());
            self.start = self.at;
            if self.eat("//") {
                self.take_while(|c| c != '\n');
            } else if self.eat("(*") {
                self.at += comment_length(self.rest(), |_| true).ok_or_else(|| PhraseError {
                    diagnostic: (self.unclosed)(unclosed_comment(self.span()), self.rest()),
                    is_incomplete: true,
                })?;
            } else {
                return Ok(self.rest().chars().next());
            }
        }
    }

    /// The text not yet read.
    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The token so far.
    #[inline]
    pub fn lexeme(&self) -> &'a str {
        &self.text[self.start..self.at]
    }

    /// The place of the token so far.
    pub fn span(&self) -> Span {
        self.source.span(self.start..self.at)
    }

    /// Reads this text, if it comes next.
    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    /// Reads as many wanted characters as come next.
    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// An error at the token so far.
    pub fn error(&self, message: &str, help: &str) -> PhraseError {
        let diagnostic = Diagnostic::new(Category::Syntax, message).label(self.span(), "");
        PhraseError { diagnostic: diagnostic.help(help), is_incomplete: false }
    }

    /// The error for a character with which no token starts.
    pub fn stray(&self, first: char) -> PhraseError {
        let span = self.source.span(self.start..self.start + first.len_utf8());
        PhraseError { diagnostic: stray_character(first, span), is_incomplete: false }
    }
}
