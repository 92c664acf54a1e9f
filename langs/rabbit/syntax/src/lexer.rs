//! From text to tokens. A fragment of nML is one token, whose end nML's own lexer finds.

use std::ops::Range;

use plkit_base::{Diagnostic, Source, word};
use plkit_nml_syntax::scanner::{Lexed, Scanner};
use plkit_nml_syntax::{PhraseError, cursor, fragment};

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

pub(crate) type Token<'a> = cursor::Token<'a, Kind>;

/// Whether it is an expression, and also a pattern, all by itself.
pub(crate) fn is_atom(token: &Token) -> bool {
    matches!(token.kind, Kind::Name | Kind::Int(_) | Kind::Fragment(_))
        || matches!(token.text, "true" | "false" | "top" | "^" | "bottom" | "bot" | "__")
}

fn can_end_expression(token: &Token) -> bool {
    is_atom(token) || matches!(token.text, ")" | "]" | "}" | "end")
}

/// All the tokens, of which the last is [`Kind::End`].
pub(crate) fn tokens(source: &Source) -> Lexed<Vec<Token<'_>>> {
    let unclosed =
        |error: Diagnostic, _: &str| error.note("a fold after a bracket needs a space: `( *s)`");
    let mut tokens = Scanner::new(source, 0..source.text().len(), unclosed)
        .tokens(Kind::End, |scan, first, last| {
            token(scan, first, last.is_some_and(can_end_expression))
        })?;
    tokens.iter_mut().filter(|token| token.text == "..").for_each(|token| token.text = "...");
    Ok(tokens)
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

fn token(scan: &mut Scanner, first: char, follows_operand: bool) -> Lexed<Kind> {
    if is_letter(first) {
        let word = scan.take_while(|c| is_letter(c) || matches!(c, '0'..='9' | '\''));
        let is_reserved = is_keyword(word) || matches!(word, "_" | "__");
        return Ok(if is_reserved { Kind::Reserved } else { Kind::Name });
    }
    if first.is_ascii_digit() {
        return integer(scan, 1);
    }
    if is_symbol(first) {
        let run = scan.take_while(is_symbol);
        let precedes_digit = scan.rest().starts_with(|c: char| c.is_ascii_digit());
        return Ok(match run {
            "-" if precedes_digit && !follows_operand => integer(scan, -1)?,
            _ if is_reserved_symbol(run) => Kind::Reserved,
            _ if run.len() >= 3 && run.bytes().all(|byte| byte == b'-') => Kind::Bar,
            _ => Kind::Name,
        });
    }
    scan.at += first.len_utf8();
    match first {
        '/' => fragment(scan),
        '.' if scan.eat("..") || scan.eat(".") => Ok(Kind::Reserved),
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | '.' => Ok(Kind::Reserved),
        '"' | '\'' => Err(scan.error(
            "Rabbit has no strings or characters of its own",
            "write one of nML between slashes: `/\"x\"/`",
        )),
        ';' => Err(scan.error("Rabbit has no `;`", "leave it out, or separate items by `,`")),
        _ => Err(scan.stray(first)),
    }
}

fn integer(scan: &mut Scanner, sign: i64) -> Lexed<Kind> {
    let radix = match scan.rest().as_bytes() {
        [b'0', b'x' | b'X', b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F', ..] => 16,
        [b'0', b'o' | b'O', b'0'..=b'7', ..] => 8,
        [b'0', b'b' | b'B', b'0' | b'1', ..] => 2,
        _ => 10,
    };
    scan.at += if radix == 10 { 0 } else { 2 };
    match i64::from_str_radix(scan.take_while(|c| c.is_digit(radix)), radix) {
        Ok(size) if (word::MIN..=word::MAX).contains(&(sign * size)) => Ok(Kind::Int(sign * size)),
        _ => {
            let help = format!("integers run from {} to {}", word::MIN, word::MAX);
            Err(scan.error("this integer does not fit in 63 bits", &help))
        }
    }
}

fn fragment(scan: &mut Scanner) -> Lexed<Kind> {
    let slash = fragment::closing_slash(scan.source, scan.at).map_err(|error| {
        let diagnostic = error.diagnostic.label(scan.span(), "nML starts here");
        PhraseError { diagnostic, ..error }
    })?;
    let Some(slash) = slash else {
        let help = "close it with `/`; to divide, write `/(a / b)/`";
        let mut error = scan.error("this `/` opens nML that never ends", help);
        if scan.rest().lines().next().is_some_and(|line| line.contains("//")) {
            error.diagnostic = error.diagnostic.note("`//` starts a comment in nML too");
        }
        return Err(PhraseError { is_incomplete: true, ..error });
    };
    Ok(Kind::Fragment(std::mem::replace(&mut scan.at, slash + 1)..slash))
}
