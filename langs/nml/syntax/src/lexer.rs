//! From text to tokens.

use std::ops::Range;

use plkit_base::{Diagnostic, Source};

use crate::scanner::{Lexed, Scanner};
use crate::{Constant, PhraseError, cursor};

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

pub(crate) type Token<'a> = cursor::Token<'a, Kind>;

/// All the tokens, of which the last is [`Kind::End`].
pub(crate) fn tokens(source: &Source, range: Range<usize>) -> Lexed<Vec<Token<'_>>> {
    Scanner::new(source, range, unclosed).tokens(Kind::End, |scan, first, last| {
        token(scan, first, last.is_some_and(|last| last.text == "."))
    })
}

fn unclosed(error: Diagnostic, rest: &str) -> Diagnostic {
    let is_operator = rest.trim_start_matches('*').starts_with(')');
    if is_operator { error.help("for the operator, put in spaces: `( * )`") } else { error }
}

/// The offset of the first `/` from `start` on that is outside strings, characters, comments and
/// brackets. There is none if the text ends first, or closes a bracket that was open before.
pub fn closing_slash(source: &Source, start: usize) -> Result<Option<usize>, PhraseError> {
    let scan = &mut Scanner::new(source, start..source.text().len(), unclosed);
    let mut depth = 0_usize;
    loop {
        let follows_dot = scan.lexeme() == ".";
        let Some(first) = scan.start_token()? else { return Ok(None) };
        match (token(scan, first, follows_dot)?, scan.lexeme()) {
            (Kind::Operator, text) if let (0, Some(slash)) = (depth, text.find('/')) => {
                return Ok(Some(scan.start + slash));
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

fn token(scan: &mut Scanner, first: char, follows_dot: bool) -> Lexed<Kind> {
    match first {
        _ if is_letter(first) => name(scan),
        '0'..='9' if follows_dot => {
            let digits = scan.take_while(|c| c.is_ascii_digit());
            integer(scan, digits, 10)
        }
        '0'..='9' => number(scan),
        '"' => string(scan),
        '\'' => quote(scan),
        '[' | '|' | '.' if scan.eat("[|") || scan.eat("|]") || scan.eat("...") => {
            Ok(Kind::Reserved)
        }
        '.' if starts_with_digit(&scan.rest()[1..])
            && scan.text[..scan.at].ends_with(char::is_whitespace) =>
        {
            scan.at += 2;
            Err(scan.error("a real needs a digit before its point", "write `0.5`, not `.5`"))
        }
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '.' => {
            scan.at += 1;
            Ok(Kind::Reserved)
        }
        _ if is_symbol(first) => {
            operator(scan);
            let is_reserved = matches!(scan.lexeme(), "->" | "<-" | "=>" | "|" | ":");
            Ok(if is_reserved { Kind::Reserved } else { Kind::Operator })
        }
        _ => Err(scan.stray(first)),
    }
}

fn operator(scan: &mut Scanner) {
    while continues_operator(scan.rest()) {
        scan.at += 1;
    }
}

fn name(scan: &mut Scanner) -> Lexed<Kind> {
    loop {
        let word = scan.take_while(is_alphanumeric);
        if word == "_" || is_keyword(word) {
            if word.len() == scan.lexeme().len() {
                return Ok(Kind::Reserved);
            }
            let message = format!("`{word}` is reserved, so no structure has it");
            return Err(scan.error(&message, "check the name after the dot"));
        }
        if word.starts_with(is_lower) {
            return Ok(Kind::Lower);
        }
        match scan.rest().strip_prefix('.') {
            Some(next) if next.starts_with(is_letter) => scan.at += 1,
            Some(next) if continues_operator(next) => {
                scan.at += 1;
                operator(scan);
                return Ok(Kind::Operator);
            }
            _ => return Ok(Kind::Upper),
        }
    }
}

fn number(scan: &mut Scanner) -> Lexed<Kind> {
    let radix = match scan.rest().as_bytes() {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'b' | b'B', ..] => 2,
        _ => 10,
    };
    if radix != 10 && scan.rest()[2..].starts_with(|c: char| c.is_digit(radix)) {
        scan.at += 2;
        let digits = scan.take_while(|c| c.is_digit(radix));
        return integer(scan, digits, radix);
    }
    let digits = scan.take_while(|c| c.is_ascii_digit());
    if scan.eat(".") && scan.take_while(|c| c.is_ascii_digit()).is_empty() {
        return Err(scan.error("a real needs a digit after its point", "write `1.0`, not `1.`"));
    }
    if let Some(exponent) = scan.rest().strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if starts_with_digit(unsigned) {
            scan.at = scan.text.len() - unsigned.len();
            scan.take_while(|c| c.is_ascii_digit());
        }
    }
    match scan.lexeme().parse() {
        Ok(real) if scan.lexeme() != digits => Ok(Kind::Constant(Constant::Real(real))),
        _ => integer(scan, digits, 10),
    }
}

fn integer(scan: &Scanner, digits: &str, radix: u32) -> Lexed<Kind> {
    match i64::from_str_radix(digits, radix) {
        Ok(value) if value <= LARGEST_INT => Ok(Kind::Constant(Constant::Int(value))),
        _ => {
            let help = format!("the largest is `max_int`, which is {LARGEST_INT}");
            Err(scan.error("this integer is too large", &help))
        }
    }
}

fn string(scan: &mut Scanner) -> Lexed<Kind> {
    scan.at += 1;
    let mut bytes = Vec::new();
    loop {
        bytes.extend(scan.take_while(|c| c != '"' && c != '\\').bytes());
        if scan.eat("\"") {
            return Ok(Kind::Constant(Constant::Str(bytes.into())));
        } else if scan.eat("\\\n") || scan.eat("\\\r\n") {
            scan.take_while(|c| c == ' ' || c == '\t');
        } else if scan.rest().len() > 1 {
            bytes.push(escape(scan)?);
        } else {
            scan.at = scan.start + 1;
            let error = scan.error("this string never ends", "close it with `\"`");
            return Err(PhraseError { is_incomplete: true, ..error });
        }
    }
}

fn escape(scan: &mut Scanner) -> Lexed<u8> {
    let rest = &scan.rest()[1..];
    let decimal = rest.get(..3).filter(|_| starts_with_digit(rest));
    let (byte, length) = match rest.bytes().next() {
        Some(byte @ (b'\\' | b'"' | b'\'')) => (byte, 2),
        Some(b'n') => (b'\n', 2),
        Some(b't') => (b'\t', 2),
        Some(b'r') => (b'\r', 2),
        Some(b'b') => (8, 2),
        _ if let Some(Ok(code)) = decimal.map(str::parse) => (code, 4),
        _ => {
            scan.start = scan.at;
            scan.at += 1 + rest.chars().next().map_or(0, char::len_utf8);
            let help = r#"the escapes are \\ \" \' \n \t \r \b, and \000 to \255"#;
            return Err(scan.error("this is not an escape", help));
        }
    };
    scan.at += length;
    Ok(byte)
}

/// A character or a type variable.
fn quote(scan: &mut Scanner) -> Lexed<Kind> {
    scan.at += 1;
    let mut ahead = scan.rest().chars();
    match (ahead.next(), ahead.next()) {
        (Some('\\'), _) => {
            let byte = escape(scan)?;
            if scan.eat("'") {
                return Ok(Kind::Constant(Constant::Char(byte)));
            }
        }
        (Some(c), Some('\'')) if c != '\'' => {
            scan.at += c.len_utf8() + 1;
            if c.is_ascii() {
                return Ok(Kind::Constant(Constant::Char(c as u8)));
            }
            let help = format!("write it as a string: \"{c}\"");
            return Err(scan.error("a character is one byte, and this takes several", &help));
        }
        (Some(c), _) if is_lower(c) => {
            scan.take_while(is_alphanumeric);
            return Ok(Kind::TypeVariable);
        }
        _ => {}
    }
    Err(scan.error(
        "this quote starts neither a character nor a type variable",
        "a character is written `'a'`, a string `\"abc\"` and a type variable `'a`",
    ))
}
