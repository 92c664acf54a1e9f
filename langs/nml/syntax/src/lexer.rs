//! From text to tokens.

use std::ops::Range;

use plkit_base::{
    Category, Diagnostic, Source, Span, comment_length, stray_character, unclosed_comment,
};

use crate::{Constant, PhraseError};

const LARGEST_INT: i64 = (1 << 62) - 1;

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// A keyword, or punctuation.
    Reserved,
    /// A name, perhaps long, whose last part starts in lower case.
    Lower,
    Upper,
    /// An operator, perhaps long.
    Operator,
    TypeVariable,
    Constant(Constant),
    End,
}

pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    pub(crate) text: &'a str,
    pub(crate) span: Span,
}

struct Lexer<'a> {
    source: &'a Source,
    text: &'a str,
    start: usize,
    at: usize,
}

type Lexed<T> = Result<T, PhraseError>;

/// All the tokens, of which the last is [`Kind::End`].
pub(crate) fn tokens(source: &Source, range: Range<usize>) -> Lexed<Vec<Token<'_>>> {
    let mut lexer = Lexer::new(source, range);
    let mut tokens: Vec<Token> = Vec::new();
    loop {
        let end_of_last = lexer.at;
        lexer.skip_blanks()?;
        let Some(first) = lexer.rest().chars().next() else {
            let span = source.span(end_of_last..end_of_last);
            tokens.push(Token { kind: Kind::End, text: "", span });
            return Ok(tokens);
        };
        let kind = lexer.token(first, tokens.last().is_some_and(|last| last.text == "."))?;
        tokens.push(Token { kind, text: lexer.lexeme(), span: lexer.span() });
    }
}

/// The offset of the first `/` from `start` on that is outside strings, characters, comments and
/// brackets. There is none if the text ends first, or closes a bracket that was open before.
pub fn closing_slash(source: &Source, start: usize) -> Result<Option<usize>, PhraseError> {
    let mut lexer = Lexer::new(source, start..source.text().len());
    let mut depth = 0_usize;
    loop {
        let follows_dot = lexer.lexeme() == ".";
        lexer.skip_blanks()?;
        let Some(first) = lexer.rest().chars().next() else { return Ok(None) };
        match (lexer.token(first, follows_dot)?, lexer.lexeme()) {
            (Kind::Operator, text) if let (0, Some(slash)) = (depth, text.find('/')) => {
                return Ok(Some(lexer.start + slash));
            }
            (_, "(" | "[" | "[|" | "{") => depth += 1,
            (_, ")" | "]" | "|]" | "}") if depth == 0 => return Ok(None),
            (_, ")" | "]" | "|]" | "}") => depth -= 1,
            _ => {}
        }
    }
}

#[rustfmt::skip]
pub(crate) fn is_keyword(word: &str) -> bool {
    matches!(word,
        "and" | "andalso" | "as" | "case" | "do" | "else" | "end" | "exception" | "false" | "fn"
        | "for" | "fun" | "functor" | "handle" | "if" | "in" | "include" | "let" | "local" | "nil"
        | "not" | "of" | "open" | "orelse" | "raise" | "rec" | "ref" | "sig" | "signature"
        | "struct" | "structure" | "then" | "true" | "type" | "val" | "where" | "while")
}

fn is_lower(c: char) -> bool {
    matches!(c, 'a'..='z' | '가'..='힣')
}

fn is_letter(c: char) -> bool {
    is_lower(c) || matches!(c, 'A'..='Z' | '_')
}

fn is_alphanumeric(c: char) -> bool {
    is_letter(c) || matches!(c, '0'..='9' | '\'')
}

fn is_symbol(c: char) -> bool {
    "!%&$#+-/:<=>?@\\~`^|*".contains(c)
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

fn continues_operator(text: &str) -> bool {
    text.starts_with(is_symbol) && !text.starts_with("//") && !text.starts_with("|]")
}

impl<'a> Lexer<'a> {
    fn new(source: &'a Source, Range { start, end }: Range<usize>) -> Lexer<'a> {
        Lexer { source, text: &source.text()[..end], start, at: start }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn lexeme(&self) -> &'a str {
        &self.text[self.start..self.at]
    }

    fn span(&self) -> Span {
        self.source.span(self.start..self.at)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn error(&self, message: &str, help: &str) -> PhraseError {
        let diagnostic = Diagnostic::new(Category::Syntax, message).label(self.span(), "");
        PhraseError { diagnostic: diagnostic.help(help), is_incomplete: false }
    }

    fn skip_blanks(&mut self) -> Lexed<()> {
        loop {
            self.take_while(|c| c.is_ascii_whitespace());
            self.start = self.at;
            if self.eat("//") {
                self.take_while(|c| c != '\n');
            } else if self.eat("(*") {
                self.at += comment_length(self.rest(), |_| true).ok_or_else(|| {
                    let mut diagnostic = unclosed_comment(self.span());
                    if self.rest().trim_start_matches('*').starts_with(')') {
                        diagnostic = diagnostic.help("for the operator, put in spaces: `( * )`");
                    }
                    PhraseError { diagnostic, is_incomplete: true }
                })?;
            } else {
                return Ok(());
            }
        }
    }

    fn token(&mut self, first: char, follows_dot: bool) -> Lexed<Kind> {
        match first {
            _ if is_letter(first) => self.name(),
            '0'..='9' if follows_dot => {
                let digits = self.take_while(|c| c.is_ascii_digit());
                self.integer(digits, 10)
            }
            '0'..='9' => self.number(),
            '"' => self.string(),
            '\'' => self.quote(),
            '[' | '|' | '.' if self.eat("[|") || self.eat("|]") || self.eat("...") => {
                Ok(Kind::Reserved)
            }
            '.' if starts_with_digit(&self.rest()[1..])
                && self.text[..self.at].ends_with(char::is_whitespace) =>
            {
                self.at += 2;
                Err(self.error("a real needs a digit before its point", "write `0.5`, not `.5`"))
            }
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '.' => {
                self.at += 1;
                Ok(Kind::Reserved)
            }
            _ if is_symbol(first) => {
                self.operator();
                let is_reserved = matches!(self.lexeme(), "->" | "<-" | "=>" | "|" | ":");
                Ok(if is_reserved { Kind::Reserved } else { Kind::Operator })
            }
            _ => {
                self.at += first.len_utf8();
                let diagnostic = stray_character(first, self.span());
                Err(PhraseError { diagnostic, is_incomplete: false })
            }
        }
    }

    fn operator(&mut self) {
        while continues_operator(self.rest()) {
            self.at += 1;
        }
    }

    fn name(&mut self) -> Lexed<Kind> {
        loop {
            let word = self.take_while(is_alphanumeric);
            if word == "_" || is_keyword(word) {
                if word.len() == self.lexeme().len() {
                    return Ok(Kind::Reserved);
                }
                let message = format!("`{word}` is reserved, so no structure has it");
                return Err(self.error(&message, "check the name after the dot"));
            }
            if word.starts_with(is_lower) {
                return Ok(Kind::Lower);
            }
            match self.rest().strip_prefix('.') {
                Some(next) if next.starts_with(is_letter) => self.at += 1,
                Some(next) if continues_operator(next) => {
                    self.at += 1;
                    self.operator();
                    return Ok(Kind::Operator);
                }
                _ => return Ok(Kind::Upper),
            }
        }
    }

    fn number(&mut self) -> Lexed<Kind> {
        let radix = match self.rest().as_bytes() {
            [b'0', b'x' | b'X', ..] => 16,
            [b'0', b'o' | b'O', ..] => 8,
            [b'0', b'b' | b'B', ..] => 2,
            _ => 10,
        };
        if radix != 10 && self.rest()[2..].starts_with(|c: char| c.is_digit(radix)) {
            self.at += 2;
            let digits = self.take_while(|c| c.is_digit(radix));
            return self.integer(digits, radix);
        }
        let digits = self.take_while(|c| c.is_ascii_digit());
        if self.eat(".") && self.take_while(|c| c.is_ascii_digit()).is_empty() {
            return Err(self.error("a real needs a digit after its point", "write `1.0`, not `1.`"));
        }
        if let Some(exponent) = self.rest().strip_prefix(['e', 'E']) {
            let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if starts_with_digit(unsigned) {
                self.at = self.text.len() - unsigned.len();
                self.take_while(|c| c.is_ascii_digit());
            }
        }
        match self.lexeme().parse() {
            Ok(real) if self.lexeme() != digits => Ok(Kind::Constant(Constant::Real(real))),
            _ => self.integer(digits, 10),
        }
    }

    fn integer(&self, digits: &str, radix: u32) -> Lexed<Kind> {
        match i64::from_str_radix(digits, radix) {
            Ok(value) if value <= LARGEST_INT => Ok(Kind::Constant(Constant::Int(value))),
            _ => {
                let help = format!("the largest is `max_int`, which is {LARGEST_INT}");
                Err(self.error("this integer is too large", &help))
            }
        }
    }

    fn string(&mut self) -> Lexed<Kind> {
        self.at += 1;
        let mut bytes = Vec::new();
        loop {
            bytes.extend(self.take_while(|c| c != '"' && c != '\\').bytes());
            if self.eat("\"") {
                return Ok(Kind::Constant(Constant::Str(bytes.into())));
            } else if self.eat("\\\n") || self.eat("\\\r\n") {
                self.take_while(|c| c == ' ' || c == '\t');
            } else if self.rest().len() > 1 {
                bytes.push(self.escape()?);
            } else {
                self.at = self.start + 1;
                let error = self.error("this string never ends", "close it with `\"`");
                return Err(PhraseError { is_incomplete: true, ..error });
            }
        }
    }

    fn escape(&mut self) -> Lexed<u8> {
        let rest = &self.rest()[1..];
        let decimal = rest.get(..3).filter(|_| starts_with_digit(rest));
        let (byte, length) = match rest.bytes().next() {
            Some(byte @ (b'\\' | b'"' | b'\'')) => (byte, 2),
            Some(b'n') => (b'\n', 2),
            Some(b't') => (b'\t', 2),
            Some(b'r') => (b'\r', 2),
            Some(b'b') => (8, 2),
            _ if let Some(Ok(code)) = decimal.map(str::parse) => (code, 4),
            _ => {
                self.start = self.at;
                self.at += 1 + rest.chars().next().map_or(0, char::len_utf8);
                let help = r#"the escapes are \\ \" \' \n \t \r \b, and \000 to \255"#;
                return Err(self.error("this is not an escape", help));
            }
        };
        self.at += length;
        Ok(byte)
    }

    /// A character or a type variable.
    fn quote(&mut self) -> Lexed<Kind> {
        self.at += 1;
        let mut ahead = self.rest().chars();
        match (ahead.next(), ahead.next()) {
            (Some('\\'), _) => {
                let byte = self.escape()?;
                if self.eat("'") {
                    return Ok(Kind::Constant(Constant::Char(byte)));
                }
            }
            (Some(c), Some('\'')) if c != '\'' => {
                self.at += c.len_utf8() + 1;
                if c.is_ascii() {
                    return Ok(Kind::Constant(Constant::Char(c as u8)));
                }
                let help = format!("write it as a string: \"{c}\"");
                return Err(self.error("a character is one byte, and this takes several", &help));
            }
            (Some(c), _) if is_lower(c) => {
                self.take_while(is_alphanumeric);
                return Ok(Kind::TypeVariable);
            }
            _ => {}
        }
        Err(self.error(
            "this quote starts neither a character nor a type variable",
            "a character is written `'a'`, a string `\"abc\"` and a type variable `'a`",
        ))
    }
}
