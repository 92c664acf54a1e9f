//! From text to tokens. A fragment of nML is one token, whose end nML's own lexer finds.

use std::ops::Range;

use plkit_base::{
    Category, Diagnostic, Source, Span, comment_length, stray_character, unclosed_comment, word,
};
use plkit_nml_syntax::{PhraseError, fragment};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    /// A keyword, or punctuation.
    Reserved,
    /// A name, of letters or of symbols.
    Name,
    Int(i64),
    /// nML, with the range of the text between its slashes.
    Fragment(Range<usize>),
    /// The line between the premises and the conclusions of a rule.
    Bar,
    End,
}

pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    pub(crate) text: &'a str,
    pub(crate) span: Span,
}

impl Token<'_> {
    /// Whether it is an expression, and also a pattern, all by itself.
    pub(crate) fn is_atom(&self) -> bool {
        matches!(self.kind, Kind::Name | Kind::Int(_) | Kind::Fragment(_))
            || matches!(self.text, "true" | "false" | "top" | "^" | "bottom" | "bot" | "__")
    }

    fn can_end_expression(&self) -> bool {
        self.is_atom() || matches!(self.text, ")" | "]" | "}" | "end")
    }
}

struct Lexer<'a> {
    source: &'a Source,
    start: usize,
    at: usize,
}

type Lexed<T> = Result<T, PhraseError>;

/// All the tokens, of which the last is [`Kind::End`].
pub(crate) fn tokens(source: &Source) -> Lexed<Vec<Token<'_>>> {
    let mut lexer = Lexer { source, start: 0, at: 0 };
    let mut tokens: Vec<Token> = Vec::new();
    loop {
        let end_of_last = lexer.at;
        lexer.skip_blanks()?;
        let Some(first) = lexer.rest().chars().next() else {
            let span = source.span(end_of_last..end_of_last);
            tokens.push(Token { kind: Kind::End, text: "", span });
            return Ok(tokens);
        };
        let kind = lexer.token(first, tokens.last().is_some_and(Token::can_end_expression))?;
        let text = if lexer.lexeme() == ".." { "..." } else { lexer.lexeme() };
        tokens.push(Token { kind, text, span: lexer.span() });
    }
}

#[rustfmt::skip]
pub(crate) fn is_keyword(word: &str) -> bool {
    matches!(word,
        "AF" | "AG" | "AU" | "AX" | "EF" | "EG" | "EU" | "EX" | "ana" | "analysis" | "and" | "arrow"
        | "as" | "atomic" | "bool" | "bot" | "bottom" | "case" | "ccr" | "cim" | "constraint"
        | "else" | "end" | "eqn" | "false" | "flat" | "fn" | "from" | "fun" | "if" | "in" | "index"
        | "int" | "integer" | "join" | "lattice" | "let" | "map" | "meet" | "mp" | "narrow" | "not"
        | "of" | "or" | "order" | "post" | "power" | "pre" | "product" | "query" | "rec" | "rhs"
        | "set" | "sig" | "signature" | "sum" | "syntree" | "then" | "top" | "true" | "val" | "var"
        | "widen" | "with")
}

#[rustfmt::skip]
pub(crate) fn is_reserved_symbol(text: &str) -> bool {
    matches!(text,
        ":" | "|" | "*" | "+" | "-" | "->" | "<-" | "<" | ">" | "=>" | "!" | "?" | "=" | "<=" | ">="
        | "<->" | "@" | "^")
}

fn is_letter(c: char) -> bool {
    matches!(c, 'a'..='z' | 'A'..='Z' | '_' | '가'..='힣')
}

fn is_symbol(c: char) -> bool {
    "!%&$#+-:<=>?@\\~`^|*".contains(c)
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.source.text()[self.at..]
    }

    fn lexeme(&self) -> &'a str {
        &self.source.text()[self.start..self.at]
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
                    let note = "a fold after a bracket needs a space: `( *s)`";
                    let diagnostic = unclosed_comment(self.span()).note(note);
                    PhraseError { diagnostic, is_incomplete: true }
                })?;
            } else {
                return Ok(());
            }
        }
    }

    fn token(&mut self, first: char, follows_operand: bool) -> Lexed<Kind> {
        if is_letter(first) {
            let word = self.take_while(|c| is_letter(c) || matches!(c, '0'..='9' | '\''));
            let is_reserved = is_keyword(word) || matches!(word, "_" | "__");
            return Ok(if is_reserved { Kind::Reserved } else { Kind::Name });
        }
        if first.is_ascii_digit() {
            return self.integer(1);
        }
        if is_symbol(first) {
            let run = self.take_while(is_symbol);
            let precedes_digit = self.rest().starts_with(|c: char| c.is_ascii_digit());
            return Ok(match run {
                "-" if precedes_digit && !follows_operand => self.integer(-1)?,
                _ if is_reserved_symbol(run) => Kind::Reserved,
                _ if run.len() >= 3 && run.bytes().all(|byte| byte == b'-') => Kind::Bar,
                _ => Kind::Name,
            });
        }
        self.at += first.len_utf8();
        match first {
            '/' => self.fragment(),
            '.' if self.eat("..") || self.eat(".") => Ok(Kind::Reserved),
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '.' => Ok(Kind::Reserved),
            '"' | '\'' => Err(self.error(
                "Rabbit has no strings or characters of its own",
                "write one of nML between slashes: `/\"x\"/`",
            )),
            ';' => Err(self.error("Rabbit has no `;`", "leave it out, or separate items by `,`")),
            _ => {
                let diagnostic = stray_character(first, self.span());
                Err(PhraseError { diagnostic, is_incomplete: false })
            }
        }
    }

    fn integer(&mut self, sign: i64) -> Lexed<Kind> {
        let radix = match self.rest().as_bytes() {
            [b'0', b'x' | b'X', b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F', ..] => 16,
            [b'0', b'o' | b'O', b'0'..=b'7', ..] => 8,
            [b'0', b'b' | b'B', b'0' | b'1', ..] => 2,
            _ => 10,
        };
        self.at += if radix == 10 { 0 } else { 2 };
        match i64::from_str_radix(self.take_while(|c| c.is_digit(radix)), radix) {
            Ok(size) if (word::MIN..=word::MAX).contains(&(sign * size)) => {
                Ok(Kind::Int(sign * size))
            }
            _ => {
                let help = format!("integers run from {} to {}", word::MIN, word::MAX);
                Err(self.error("this integer does not fit in 63 bits", &help))
            }
        }
    }

    fn fragment(&mut self) -> Lexed<Kind> {
        let slash = fragment::closing_slash(self.source, self.at).map_err(|error| {
            let diagnostic = error.diagnostic.label(self.span(), "nML starts here");
            PhraseError { diagnostic, ..error }
        })?;
        let Some(slash) = slash else {
            let help = "close it with `/`; to divide, write `/(a / b)/`";
            let mut error = self.error("this `/` opens nML that never ends", help);
            if self.rest().lines().next().is_some_and(|line| line.contains("//")) {
                error.diagnostic = error.diagnostic.note("`//` starts a comment in nML too");
            }
            return Err(PhraseError { is_incomplete: true, ..error });
        };
        Ok(Kind::Fragment(std::mem::replace(&mut self.at, slash + 1)..slash))
    }
}
