//! The library's functions that are written in Rust.
//!
//! Each reads its arguments and says what its result is to be. The caller then allocates that, so
//! nothing here can be upset by a collection.

use std::io::{BufRead, Read};

use plkit_base::Limit;
use plkit_nml_compiler::Native;
use plkit_nml_core::Exception;

use crate::heap::Word;
use crate::{Effort, Host, Trap, Value, compare, format, parse};

/// The longest array or string, as in OCaml. Memory runs out long before.
const LONGEST: i64 = (1 << 54) - 1;

pub(crate) enum Made {
    Word(Word),
    Real(f64),
    Str(Vec<u8>),
    /// An array of this many copies of the second argument.
    Array(usize),
}

fn invalid(what: &'static str) -> Trap {
    Trap::Raise(Exception::INVALID_ARGUMENT, what)
}

fn int(value: i64) -> Made {
    Made::Word(Word::int(value))
}

fn shift(count: Value, what: &'static str) -> Result<i64, Trap> {
    Some(count.int()).filter(|count| (0..=62).contains(count)).ok_or(invalid(what))
}

/// Applies a native function. No string that it makes may be longer than `memory`.
pub(crate) fn call(
    native: Native,
    [a, b, c]: [Value; 3],
    host: &mut Host,
    memory: usize,
    effort: &mut Effort,
) -> Result<Made, Trap> {
    use Native::*;
    let fits =
        |length: usize| if length <= memory / 2 { Ok(()) } else { Err(Limit::Memory(memory)) };
    Ok(match native {
        Power => int(power(a.int(), b.int())?),
        ShiftLeft => int(a.int() << shift(b, "<<")?),
        ShiftRight => int(a.int() >> shift(b, ">>")?),
        LogicalShift => int((a.int() & i64::MAX) >> shift(b, "lsr")?),
        And => int(a.int() & b.int()),
        Or => int(a.int() | b.int()),
        Xor => int(a.int() ^ b.int()),
        PowerReal => Made::Real(a.real().powf(b.real())),
        NegateReal => Made::Real(-a.real()),
        Float => Made::Real(a.int() as f64),
        Truncate => int(a.real() as i64),
        Abs => Made::Real(a.real().abs()),
        Floor => Made::Real(a.real().floor()),
        Ceil => Made::Real(a.real().ceil()),
        Sqrt => Made::Real(a.real().sqrt()),
        Exp => Made::Real(a.real().exp()),
        Log => Made::Real(a.real().ln()),
        Sin => Made::Real(a.real().sin()),
        Cos => Made::Real(a.real().cos()),
        Tan => Made::Real(a.real().tan()),
        Atan => Made::Real(a.real().atan()),
        Atan2 => Made::Real(a.real().atan2(b.real())),
        // As in OCaml, `compare` puts a `nan` below all other reals, so that sorting ends.
        Compare => int(compare::order(a, b, effort)?
            .unwrap_or(b.real().is_nan().cmp(&a.real().is_nan())) as i64),
        Hash => int(compare::hash(a)),
        Identity => Made::Word(a.word()),
        ArrayMake if (0..=LONGEST).contains(&a.int()) => Made::Array(a.int() as usize),
        ArrayMake => return Err(invalid("Array.make")),
        Concat => {
            fits(a.bytes().len() + b.bytes().len())?;
            Made::Str([a.bytes(), b.bytes()].concat())
        }
        StringLength => int(a.bytes().len() as i64),
        StringGet => {
            int((*a.bytes().get(b.int() as usize).ok_or(Trap::Raise(Exception::BOUND, ""))?).into())
        }
        StringSub => {
            let part =
                a.bytes().get(b.int() as usize..).and_then(|rest| rest.get(..c.int() as usize));
            Made::Str(part.ok_or(invalid("String.sub / Bytes.sub"))?.to_vec())
        }
        Join => {
            let parts: Vec<&[u8]> = b.elements().map(Value::bytes).collect();
            fits(parts.iter().map(|part| part.len() + a.bytes().len()).sum())?;
            Made::Str(parts.join(a.bytes()))
        }
        Implode => {
            Made::Str(a.fields().take(b.int() as usize).map(|code| code.int() as u8).collect())
        }
        StringOfInt => Made::Str(a.int().to_string().into_bytes()),
        IntOfString => {
            int(parse::integer(a.bytes())
                .ok_or(Trap::Raise(Exception::FAILURE, "int_of_string"))?)
        }
        StringOfFloat => Made::Str(format::show_real(a.real()).into_bytes()),
        FloatOfString => Made::Real(
            parse::real(a.bytes()).ok_or(Trap::Raise(Exception::FAILURE, "float_of_string"))?,
        ),
        Format => {
            let conversion = format::Conversion::read(a.bytes());
            fits(conversion.longest())?;
            Made::Str(conversion.apply(b))
        }
        Print | PrintError => write(host, a.bytes(), native == Print)?,
        Flush => host.output.flush().map(|()| int(0)).map_err(Trap::Io)?,
        ReadLine => read_line(host, memory)?,
        Exit => return Err(Trap::Exit(a.int())),
    })
}

fn power(base: i64, exponent: i64) -> Result<i64, Trap> {
    let result = match (base, exponent) {
        (_, ..=-1) => return Err(invalid("**")),
        (-1..=1, 1..) => Some(if exponent % 2 == 0 { base.abs() } else { base }),
        _ => u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent)),
    };
    result
        .filter(|&result| Word::int(result).as_int() == result)
        .ok_or(Trap::Raise(Exception::OVERFLOW, ""))
}

fn write(host: &mut Host, bytes: &[u8], is_output: bool) -> Result<Made, Trap> {
    if let Some(room) = &mut host.room {
        *room = room.checked_sub(bytes.len()).ok_or(Limit::Output)?;
    }
    let written =
        if is_output { host.output.write_all(bytes) } else { host.errors.write_all(bytes) };
    written.map(|()| int(0)).map_err(Trap::Io)
}

fn read_line(host: &mut Host, memory: usize) -> Result<Made, Trap> {
    host.output.flush().map_err(Trap::Io)?;
    let (mut line, most) = (Vec::new(), memory / 2);
    match (&mut *host.input).take(most as u64).read_until(b'\n', &mut line).map_err(Trap::Io)? {
        0 => return Err(Trap::Raise(Exception::END_OF_FILE, "")),
        length if length == most => return Err(Limit::Memory(memory).into()),
        _ => {}
    }
    if line.pop_if(|last| *last == b'\n').is_some() {
        line.pop_if(|last| *last == b'\r');
    }
    Ok(Made::Str(line))
}
