//! Values as they pass between Rust and a program.

use std::fmt::{self, Display, Formatter, Write};

use plkit_base::{Name, grow};
use plkit_nml_machine::show_real;

/// A value of nML, apart from any machine. It prints as nML source.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Data {
    /// An `int`.
    Int(i64),
    /// A `real`.
    Real(f64),
    /// A `bool`.
    Bool(bool),
    /// A `char`.
    Char(u8),
    /// A `string`.
    Str(Vec<u8>),
    /// A tuple; the empty one is `()`.
    Tuple(Vec<Data>),
    /// Any other record, with its labels in any order.
    Record(Vec<(Name, Data)>),
    /// A list.
    List(Vec<Data>),
    /// An array.
    Array(Vec<Data>),
    /// A reference, with what it holds.
    Ref(Box<Data>),
    /// A constructor or an exception, with its argument if it takes one.
    Constructor(Name, Option<Box<Data>>),
    /// A function. It can be read but not handed in, as can the next two.
    Function,
    /// A value of an abstract type.
    Abstract,
    /// The part of a value that is too large or too deep to read.
    Elided,
}

fn sequence<T>(
    f: &mut Formatter<'_>,
    [open, close]: [&str; 2],
    items: &[T],
    show: impl Fn(&mut Formatter<'_>, &T) -> fmt::Result,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { ", " })?;
        show(f, item)?;
    }
    f.write_str(close)
}

fn quoted(f: &mut Formatter<'_>, quote: char, bytes: &[u8]) -> fmt::Result {
    let coded = |f: &mut Formatter<'_>, bytes: &[u8]| {
        bytes.iter().try_for_each(|byte| write!(f, "\\{byte:03}"))
    };
    f.write_char(quote)?;
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\n' | '\t' | '\r' | '\\' => write!(f, "{}", c.escape_default())?,
                _ if c == quote => write!(f, "\\{c}")?,
                _ if c.is_control() => coded(f, c.to_string().as_bytes())?,
                _ => f.write_char(c)?,
            }
        }
        coded(f, chunk.invalid())?;
    }
    f.write_char(quote)
}

/// A value as the argument of a constructor.
fn argument(f: &mut Formatter<'_>, data: &Data) -> fmt::Result {
    match data {
        Data::Int(..0) | Data::Ref(_) | Data::Constructor(_, Some(_)) => write!(f, " ({data})"),
        Data::Real(real) if real.is_sign_negative() => write!(f, " ({data})"),
        _ => write!(f, " {data}"),
    }
}

impl Display for Data {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let plain = |f: &mut Formatter<'_>, data: &Data| data.fmt(f);
        grow(|| match self {
            Data::Int(value) => value.fmt(f),
            Data::Real(real) => f.write_str(&show_real(*real)),
            Data::Bool(value) => value.fmt(f),
            Data::Char(code) => quoted(f, '\'', &[*code]),
            Data::Str(bytes) => quoted(f, '"', bytes),
            Data::Tuple(parts) => sequence(f, ["(", ")"], parts, plain),
            Data::Record(fields) => {
                sequence(f, ["{", "}"], fields, |f, (label, data)| write!(f, "{label} = {data}"))
            }
            Data::List(elements) => sequence(f, ["[", "]"], elements, plain),
            Data::Array(elements) => sequence(f, ["[|", "|]"], elements, plain),
            Data::Ref(content) => f.write_str("ref").and_then(|()| argument(f, content)),
            Data::Constructor(name, inner) => {
                f.write_str(name)?;
                inner.iter().try_for_each(|inner| argument(f, inner))
            }
            Data::Function => f.write_str("<fun>"),
            Data::Abstract => f.write_str("<abstr>"),
            Data::Elided => f.write_str("..."),
        })
    }
}
